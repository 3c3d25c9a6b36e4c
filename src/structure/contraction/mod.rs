//! The probability of gates, by contracting a network of tensors (Markov and Shi 2008).
//!
//! The gates become small `factors`, a `search` finds a tree of joins, and each join is a `product`
//! of matrices. The work is exponential in the width of that tree, and is known before it starts.
//! No entry is negative, so nothing cancels, and the smaller of R and Q keeps its digits.
//!
//! A few indices are *sliced*: each of their values gives a smaller problem, and the answers add
//! up. That bounds the memory, and the slices can run on any threads or machines.

mod factors;
mod product;
mod search;
mod slices;
#[cfg(test)]
mod tests;

use std::mem::take;

use factors::{Factor, ROOT, Source};
use itertools::Itertools;
use product::{Layout, Prices, Product};
use rand_xoshiro::Xoshiro256PlusPlus;
use rand_xoshiro::rand_core::{Rng, SeedableRng};
pub(super) use search::Search;
use serde::{Deserialize, Serialize};

use super::decomposition::{Price, Scope, Tree};

use super::preprocess::Logic;
use crate::budget::Budget;
use crate::error::Result;
use crate::numeric::{DoubleDouble, Probability};
use crate::sorting::Arrange;

/// No table and no matrix may have more indices.
const WIDEST: usize = 31;

/// What a search has found, and all that another process needs to do the same work.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Slicing {
    tree: Tree,
    sliced: Vec<u32>,
}

impl Slicing {
    pub fn slices(&self) -> u64 {
        1 << self.sliced.len()
    }
}

#[derive(Debug)]
struct Step {
    /// The larger first.
    operands: [usize; 2],
    product: Product,
    cost: f64,
}

/// One module's gates, ready to run at any probabilities.
#[derive(Debug)]
pub(crate) struct Contraction {
    pub slicing: Slicing,
    factors: Vec<(Factor, Scope)>,
    steps: Vec<Step>,
    /// For each table, whether it differs from slice to slice.
    varies: Vec<bool>,
    /// The most entries that one slice holds at once, and those that all slices share.
    peak: usize,
    shared: usize,
}

impl Contraction {
    /// Whether these gates have factors: they hold no network and no large vote.
    pub(super) fn applies(logic: &Logic) -> bool {
        factors::factors(logic).is_some()
    }

    /// None if the slicing is not for these gates, or leaves a table too large.
    pub(super) fn new(logic: &Logic, slicing: Slicing, budget: &Budget) -> Result<Option<Self>> {
        let Some((factors, mut hypergraph)) = factors::factors(logic) else {
            return Ok(None);
        };
        let Slicing { tree, sliced } = &slicing;
        let is_value =
            |&index: &u32| index != ROOT && hypergraph.marked.get(index as usize) == Some(&false);
        let can_slice = sliced.len() < u64::BITS as usize
            && sliced.iter().all(is_value)
            && sliced.iter().all_unique();
        if !tree.fits(factors.len()) || !can_slice {
            return Ok(None);
        }
        for scope in &mut hypergraph.factors {
            scope.retain(|index| !sliced.contains(index));
        }
        let scopes = hypergraph.scopes(tree);

        let layout = |(factor, scope): (&Factor, &Scope)| Layout {
            indices: scope.clone(),
            reads: match factor.source {
                Source::Index(index) if hypergraph.marked[index as usize] => vec![index],
                _ => Vec::new(),
            },
        };
        let mut layouts = factors.iter().zip(&scopes).map(layout).collect_vec();
        let is_sliced = |factor: &Factor| factor.indices().any(|index| sliced.contains(&index));
        let mut varies = factors.iter().map(is_sliced).collect_vec();
        let mut steps = Vec::with_capacity(tree.joins.len());
        for (join, result) in tree.joins.iter().zip(&scopes[factors.len()..]) {
            let mut operands = join.map(|table| table as usize);
            operands.arrange_by_key(|&table| std::cmp::Reverse(scopes[table].len()));
            let counts = hypergraph.counts(operands.map(|table| &scopes[table]), result);
            let matrix = counts.smaller_operand + counts.marked_throughout;
            if counts.result.max(matrix) as usize > WIDEST {
                return Ok(None);
            }
            budget.make_room((2 * size_of::<(u32, f64)>()) << matrix)?;
            let [large, small] = operands.map(|table| take(&mut layouts[table]));
            let (product, layout) = Product::new([&large, &small], result, &hypergraph.marked);
            layouts.push(layout);
            varies.push(operands.iter().any(|&table| varies[table]));
            steps.push(Step {
                operands,
                product,
                cost: Prices::PER_JOIN + Prices.of(counts),
            });
        }

        let (peak, shared) = entries_held(&steps, &scopes, &varies);
        let factors = factors.into_iter().zip(scopes).collect();
        Ok(Some(Self {
            slicing,
            factors,
            steps,
            varies,
            peak,
            shared,
        }))
    }

    /// R and Q.
    pub(super) fn chance(
        &self,
        logic: &Logic,
        inputs: &[Probability],
        budget: &Budget,
    ) -> Result<Probability<DoubleDouble>> {
        let works = rarer_state(logic, inputs);
        let sum = self.sum(inputs, works, 0..self.slicing.slices(), budget)?;
        Ok(Probability::completing(works, sum))
    }
}

/// The most entries that one slice holds at once, and those that all slices share.
fn entries_held(steps: &[Step], scopes: &[Scope], varies: &[bool]) -> (usize, usize) {
    let first = scopes.len() - steps.len();
    let size = |table: usize| 1 << scopes[table].len();
    let mut held = 0;
    let mut peak = 0;
    let mut shared = 0;
    for (step, result) in steps.iter().zip(first..) {
        held += size(result);
        peak = held.max(peak);
        for &operand in step.operands.iter().filter(|&&operand| operand >= first) {
            held -= size(operand);
            if varies[result] && !varies[operand] {
                shared += size(operand);
            }
        }
    }
    (peak, shared)
}

/// The state of the gates that a sample shows less often. The other is then so likely that it keeps
/// its digits as the rest of 1.
pub(super) fn rarer_state(logic: &Logic, inputs: &[Probability]) -> bool {
    const WORDS: usize = 2;
    let mut random = Xoshiro256PlusPlus::seed_from_u64(0);
    let mut word = |chance: &Probability| {
        let least = (chance.q * u64::MAX as f64) as u64;
        (0..u64::BITS).fold(0, |word, _| {
            word << 1 | u64::from(random.next_u64() >= least)
        })
    };
    let states: Vec<[u64; WORDS]> = inputs
        .iter()
        .map(|chance| [(); WORDS].map(|()| word(chance)))
        .collect();
    let working: u32 = logic
        .sample(|input| states[input])
        .iter()
        .map(|word| word.count_ones())
        .sum();
    2 * working < WORDS as u32 * u64::BITS
}
