//! Exact algebra: polynomials, and expressions that keep the shape in which they were built.

mod expr;
mod polynomial;

pub(crate) use expr::{Expr, Function, Node, Symbol};
use itertools::Itertools;
pub(crate) use polynomial::{Monomial, Polynomial};

use super::{Decimal, Semiring};

/// What an oversized value claims to weigh, so that work under a limit of steps stops as soon as it
/// meets one.
const OVERSIZED_BYTES: usize = 1 << 30;

/// Exact arithmetic, in which subtraction is safe.
pub(crate) trait Ring: Semiring {
    fn constant(value: Decimal) -> Self;
    fn minus(&self, other: &Self) -> Self;

    /// What is left of 1.
    fn rest(&self) -> Self {
        Self::one().minus(self)
    }

    /// Pivotal decomposition, with this as the pivot's reliability.
    fn pivot(&self, works: &Self, fails: &Self) -> Self {
        self.times(works).plus(&self.rest().times(fails))
    }

    fn sum(terms: impl IntoIterator<Item = Self>) -> Self {
        balanced(&mut terms.into_iter(), Self::plus).unwrap_or_else(Self::zero)
    }

    /// Multiplies in a balanced tree, since exact values grow with each factor.
    fn product(factors: impl IntoIterator<Item = Self>) -> Self {
        balanced(&mut factors.into_iter(), Self::times).unwrap_or_else(Self::one)
    }

    /// The chance that at least one of several independent events happens.
    fn coproduct(chances: impl IntoIterator<Item = Self>) -> Self {
        Self::product(chances.into_iter().map(|chance| chance.rest())).rest()
    }
}

impl Ring for Decimal {
    fn constant(value: Decimal) -> Self {
        value
    }

    fn minus(&self, other: &Self) -> Self {
        self - other
    }
}

/// Joins the items in a balanced tree. Behind a reference, that is compiled once for all iterators.
fn balanced<T>(items: &mut dyn Iterator<Item = T>, join: fn(&T, &T) -> T) -> Option<T> {
    items.tree_reduce(|a, b| join(&a, &b))
}
