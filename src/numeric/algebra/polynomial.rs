//! Sparse polynomials in many variables, with exact coefficients.

use std::collections::BTreeMap;

use itertools::{EitherOrBoth, Itertools};

use super::{OVERSIZED_BYTES, Ring};
use crate::numeric::{Decimal, Semiring};
use crate::sorting::Arranged;

/// A product of variables: each with its exponent, in the order of the variables.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Monomial(pub Vec<(usize, usize)>);

impl Monomial {
    pub fn degree(&self) -> usize {
        self.0.iter().map(|&(_, exponent)| exponent).sum()
    }

    /// Combines the two exponents of each variable.
    fn merge(&self, other: &Self, combine: fn(usize, usize) -> usize) -> Self {
        let merged = self
            .0
            .iter()
            .merge_join_by(&other.0, |a, b| a.0.cmp(&b.0))
            .map(|both| match both {
                EitherOrBoth::Both(a, b) => (a.0, combine(a.1, b.1)),
                EitherOrBoth::Left(a) => (a.0, combine(a.1, 0)),
                EitherOrBoth::Right(b) => (b.0, combine(0, b.1)),
            });
        Self(merged.filter(|&(_, exponent)| exponent > 0).collect())
    }
}

/// A sum of monomials, or a mark that there were too many. The mark spreads through arithmetic, as
/// NaN does.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Polynomial(Option<BTreeMap<Monomial, Decimal>>);

/// The most terms of a polynomial, and the most pairs of terms in one product.
const MOST_TERMS: usize = 5000;
const MOST_PRODUCTS: usize = 200_000;
/// A term's place in its tree, and the allocations of its two parts.
const BYTES_PER_TERM: usize = 256;

impl Polynomial {
    pub const OVERSIZED: Self = Self(None);

    pub fn variable(index: usize) -> Self {
        Self::from_terms([(Monomial(vec![(index, 1)]), Decimal::one())])
    }

    /// Adds up like terms.
    pub fn from_terms(terms: impl IntoIterator<Item = (Monomial, Decimal)>) -> Self {
        let mut sum = BTreeMap::<Monomial, Decimal>::new();
        for (monomial, coefficient) in terms {
            sum.entry(monomial)
                .and_modify(|known| *known = &*known + &coefficient)
                .or_insert(coefficient);
        }
        sum.retain(|_, coefficient| !coefficient.is_zero());
        Self((sum.len() <= MOST_TERMS).then_some(sum))
    }

    pub fn is_oversized(&self) -> bool {
        self.0.is_none()
    }

    /// The number of terms; the largest number there is if it is oversized.
    pub fn len(&self) -> usize {
        self.0.as_ref().map_or(usize::MAX, BTreeMap::len)
    }

    pub fn terms(&self) -> impl Iterator<Item = (&Monomial, &Decimal)> + Clone {
        self.0.iter().flatten()
    }

    /// Its value, if it has no variables.
    pub fn number(&self) -> Option<Decimal> {
        let constant =
            !self.is_oversized() && self.terms().all(|(monomial, _)| monomial.0.is_empty());
        constant.then(|| Decimal::sum(self.terms().map(|(_, coefficient)| coefficient.clone())))
    }

    /// The largest single term that divides it, and the quotient.
    pub fn split_common(&self) -> (Self, Self) {
        let common = self
            .terms()
            .map(|(monomial, _)| monomial.clone())
            .reduce(|a, b| a.merge(&b, usize::min));
        match common {
            _ if self.len() <= 1 => (self.clone(), Self::one()),
            None => (Self::one(), self.clone()),
            Some(common) => {
                let divided = self
                    .terms()
                    .map(|(own, c)| (own.merge(&common, usize::saturating_sub), c.clone()));
                let quotient = Self::from_terms(divided);
                (Self::from_terms([(common, Decimal::one())]), quotient)
            }
        }
    }
}

impl Semiring for Polynomial {
    fn zero() -> Self {
        Self(Some(BTreeMap::new()))
    }

    fn one() -> Self {
        Self::constant(Decimal::one())
    }

    fn plus(&self, other: &Self) -> Self {
        if self.is_oversized() || other.is_oversized() {
            return Self::OVERSIZED;
        }
        Self::from_terms(
            self.terms()
                .chain(other.terms())
                .map(|(monomial, c)| (monomial.clone(), c.clone())),
        )
    }

    fn times(&self, other: &Self) -> Self {
        if self.len().saturating_mul(other.len()) > MOST_PRODUCTS {
            return Self::OVERSIZED;
        }
        let pairs = self.terms().cartesian_product(other.terms());
        Self::from_terms(pairs.map(|(a, b)| (a.0.merge(b.0, usize::saturating_add), a.1 * b.1)))
    }

    fn heap_bytes(&self) -> usize {
        let bytes = self
            .terms()
            .map(|(monomial, c)| BYTES_PER_TERM + size_of_val(&monomial.0[..]) + c.heap_bytes());
        if self.is_oversized() {
            OVERSIZED_BYTES
        } else {
            bytes.sum()
        }
    }
}

impl Ring for Polynomial {
    fn constant(value: Decimal) -> Self {
        Self::from_terms([(Monomial::default(), value)])
    }

    fn minus(&self, other: &Self) -> Self {
        self.plus(&Self(other.0.as_ref().map(|terms| {
            terms.iter().map(|(m, c)| (m.clone(), -c)).collect_ordered()
        })))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn like_terms_cancel_and_common_factors_come_out() {
        let p = Polynomial::variable(0);
        let parallel = Polynomial::coproduct([p.clone(), p.clone()]);
        assert_eq!(
            parallel.split_common(),
            (p.clone(), Polynomial::constant(2.into()).minus(&p))
        );
        assert_eq!(p.plus(&p.rest()).number(), Some(Decimal::one()));
    }

    #[test]
    fn too_many_terms_leave_a_mark() {
        let wide = Polynomial::coproduct((0..40).map(Polynomial::variable));
        assert!(wide.is_oversized() && wide.plus(&Polynomial::one()).number().is_none());
    }
}
