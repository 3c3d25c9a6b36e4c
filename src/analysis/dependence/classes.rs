//! A group's states as independent variables.
//!
//! States that the structure cannot tell apart make one class. With the classes in a row, from the
//! most failed to the least, variable k has failed when the group is in class k, given that it is
//! in no earlier one. Those variables are independent, and each member is a formula over them.

use std::cmp::Reverse;
use std::ops::Range;

use fixedbitset::FixedBitSet;
use foldhash::HashMap;
use itertools::Itertools;
use rand_xoshiro::SplitMix64;
use rand_xoshiro::rand_core::{Rng, SeedableRng};

use super::states::{Joint, States};
use crate::budget::Budget;
use crate::error::Result;
use crate::numeric::calculus::Real;
use crate::numeric::{Probability, Semiring, Trend};
use crate::sorting::Arranged;
use crate::structure::ModularBdd;

#[derive(Debug)]
pub(crate) struct Classes {
    pub group: usize,
    /// The class of each state.
    pub of_state: Vec<usize>,
    /// A state of each class.
    pub examples: Vec<usize>,
    /// One for each class but the last.
    pub variables: Range<usize>,
}

impl Classes {
    /// `failed` has who has failed in each state. States with equal `marks` share a class.
    pub fn new(group: usize, failed: &[FixedBitSet], marks: &[u64], first_variable: usize) -> Self {
        let failures = |&state: &usize| failed[state].count_ones(..);
        let mildest = (0..marks.len())
            .arranged_by_key(failures)
            .unique_by(|&state| marks[state]);
        let examples = mildest
            .arranged_by_key(|state| Reverse(failures(state)))
            .collect_vec();
        let class: HashMap<u64, usize> = examples
            .iter()
            .map(|&state| marks[state])
            .zip(0..)
            .collect();
        let variables = first_variable..first_variable + examples.len() - 1;
        Self {
            group,
            of_state: marks.iter().map(|mark| class[mark]).collect(),
            examples,
            variables,
        }
    }

    /// The weight of each class, from that of each state.
    fn gather<T: Semiring>(&self, states: &[T]) -> Vec<T> {
        let mut classes = vec![T::zero(); self.examples.len()];
        for (weight, &class) in states.iter().zip(&self.of_state) {
            classes[class] = classes[class].plus(weight);
        }
        classes
    }

    /// For each variable, the weight of the later classes as `p`, and of its own as `q`.
    pub fn splits<T: Semiring>(&self, states: &[T]) -> Vec<Probability<T>> {
        split(self.gather(states))
    }

    /// Each variable's chance, and the rate at which it changes.
    pub fn trends<T: Real>(&self, states: &States, joint: &Joint<T>) -> Vec<Trend<T>> {
        let mut growth = vec![T::zero(); self.examples.len()];
        for (exit, flow) in states.exits.iter().zip(&joint.flows) {
            let from = self.of_state[exit.from];
            for &(to, share) in exit.to.iter().filter(|(to, _)| self.of_state[*to] != from) {
                growth[from] = growth[from].minus(&flow.scaled(share));
                growth[self.of_state[to]].add(flow.scaled(share));
            }
        }
        Self::trends_of(self.gather(&joint.chances), growth)
    }

    /// The same from each class's probability, and the rate at which that grows.
    pub fn trends_of<T: Real>(chances: Vec<T>, growth: Vec<T>) -> Vec<Trend<T>> {
        let trend = |(weight, growth): (Probability<T>, Probability<T>)| {
            let whole = weight.p.plus(&weight.q);
            if whole.is_zero() {
                return Trend::steady(Probability::certain(false));
            }
            let chance = Probability {
                p: weight.p.over(&whole),
                q: weight.q.over(&whole),
            };
            Trend {
                chance,
                density: growth
                    .q
                    .times(&chance.p)
                    .minus(&growth.p.times(&chance.q))
                    .over(&whole),
            }
        };
        split(chances)
            .into_iter()
            .zip(split(growth))
            .map(trend)
            .collect()
    }

    /// For each class, how much likelier the system is to work in it than on the whole, given ∂R/∂p
    /// of the variables.
    pub fn advantages(&self, chances: &[f64], slope: impl Fn(usize) -> f64) -> Vec<f64> {
        let mut later = 0.0;
        let own = |(Probability { p, q }, variable): (Probability, usize)| {
            let whole = p + q;
            let so_far = later;
            if whole == 0.0 {
                return so_far;
            }
            later += q / whole * (slope(variable) / whole);
            so_far - p / whole * (slope(variable) / whole)
        };
        let mut advantages = self
            .splits(chances)
            .into_iter()
            .zip(self.variables.clone())
            .map(own)
            .collect_vec();
        advantages.push(later);
        advantages
    }
}

/// For each class but the last, its weight as `q` and that of the later ones as `p`.
fn split<T: Semiring>(mut classes: Vec<T>) -> Vec<Probability<T>> {
    let mut later = classes.pop().unwrap_or_else(T::zero);
    let pair = |q: T| {
        let whole = later.plus(&q);
        Probability {
            p: std::mem::replace(&mut later, whole),
            q,
        }
    };
    let mut pairs = classes.into_iter().rev().map(pair).collect_vec();
    pairs.reverse();
    pairs
}

/// A mark for each state that is equal where the rest of the structure is the same function.
///
/// The mark is R at a random point, modulo a prime. Two different functions of n variables agree
/// there with a probability of at most n / 2⁶¹ (Blum, Chandra and Wegman 1980).
pub(crate) fn marks(
    bdd: &ModularBdd,
    units: usize,
    ids: &[usize],
    states: &[FixedBitSet],
    budget: &Budget,
) -> Result<Vec<u64>> {
    let mut random = SplitMix64::seed_from_u64(0);
    let point = |_| {
        let p = random.next_u64() % PRIME;
        Probability {
            p: Residue(p),
            q: Residue((PRIME + 1 - p) % PRIME),
        }
    };
    let mut variables = (0..units).map(point).collect_vec();
    let mark = |failed: &FixedBitSet| {
        for (member, &unit) in ids.iter().enumerate() {
            variables[unit] = Probability::certain(!failed[member]);
        }
        Ok(bdd.evaluate(&variables, budget)?.p.0)
    };
    states.iter().map(mark).collect()
}

/// A Mersenne prime, so that a product reduces by a shift and a sum.
const PRIME: u64 = (1 << 61) - 1;

/// A whole number modulo [`PRIME`].
#[derive(Clone, Copy)]
struct Residue(u64);

impl Semiring for Residue {
    fn zero() -> Self {
        Self(0)
    }
    fn one() -> Self {
        Self(1)
    }
    fn plus(&self, other: &Self) -> Self {
        Self((self.0 + other.0) % PRIME)
    }
    fn times(&self, other: &Self) -> Self {
        let product = u128::from(self.0) * u128::from(other.0);
        Self(((product >> 61) as u64 + (product as u64 & PRIME)) % PRIME)
    }
}
