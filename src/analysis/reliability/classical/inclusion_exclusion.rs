//! Inclusion–exclusion: the chance that some minimal set holds, as a signed sum over unions of
//! sets.
//!
//! Equal unions merge, and their coefficients are the dominations of Satyanarayana and Prabhakar
//! (1978). The work is the sets times the terms, which may be exponentially many.

use fixedbitset::FixedBitSet;
use foldhash::HashMap;

use super::{Sets, all_of, chances_of, total};
use crate::budget::Budget;
use crate::error::{Error, Result};
use crate::numeric::algebra::Ring;
use crate::sorting::Arrange;

#[derive(Debug)]
pub(crate) struct InclusionExclusion {
    /// The state of the members of a set that holds.
    state: bool,
    /// Each union once, smallest first, with the sum of the signs of the selections that give it.
    pub terms: Vec<(FixedBitSet, i64)>,
}

/// More terms than this take too long to add up exactly.
const MOST_TERMS: usize = 500_000;
/// A new term is copied, hashed and stored.
const HASHING_STEPS: usize = 4;

impl InclusionExclusion {
    /// Takes in one set at a time and merges equal unions at once, so the cost follows the terms
    /// that survive and not the 2ⁿ selections.
    pub fn new(sets: &Sets, budget: &Budget) -> Result<Self> {
        let too_many = || Error::limit("there are too many terms");
        let mut terms: Vec<(FixedBitSet, i64)> = Vec::new();
        let mut union = FixedBitSet::new();
        for set in &sets.list {
            budget.spend(terms.len() * sets.cost())?;
            // Each term may bring a new one, in a table that has just doubled.
            budget.hold(3 * terms.len() * sets.bytes_per_set())?;
            // A union that holds the new set meets itself with the other sign.
            terms.retain(|(known, _)| !set.is_subset(known));
            let mut new: HashMap<FixedBitSet, i64> = [(set.clone(), 1)].into_iter().collect();
            for (known, coefficient) in &terms {
                union.clone_from(known);
                union.union_with(set);
                match new.get_mut(&union) {
                    Some(sum) => *sum = sum.checked_sub(*coefficient).ok_or_else(too_many)?,
                    None => {
                        new.insert(union.clone(), -coefficient);
                    }
                }
            }
            budget.spend(HASHING_STEPS * new.len() * sets.cost())?;
            terms.extend(new.into_iter().filter(|&(_, coefficient)| coefficient != 0));
            if terms.len() > MOST_TERMS {
                return Err(too_many());
            }
        }
        terms.arrange_by(|(a, _), (b, _)| {
            a.count_ones(..)
                .cmp(&b.count_ones(..))
                .then_with(|| a.ones().cmp(b.ones()))
        });
        Ok(Self {
            state: sets.state(),
            terms,
        })
    }

    /// Each term's value, with its sign.
    pub fn values<T: Ring>(&self, p: &[T]) -> impl Iterator<Item = T> {
        let chances = chances_of(self.state, p);
        self.terms
            .iter()
            .map(move |(union, times)| T::constant((*times).into()).times(&all_of(union, &chances)))
    }

    pub fn reliability<T: Ring>(&self, p: &[T], budget: &Budget) -> Result<T> {
        total(self.state, self.values(p), budget)
    }
}
