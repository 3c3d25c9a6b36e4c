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
#[cfg(test)]
mod tests;

use std::mem::take;
use std::ops::Range;

use factors::{Factor, ROOT, Source};
use itertools::Itertools;
use product::{Layout, Prices, Product, Scratch};
use rand_xoshiro::Xoshiro256PlusPlus;
use rand_xoshiro::rand_core::{Rng, SeedableRng};
pub(super) use search::Search;
use serde::{Deserialize, Serialize};

use super::decomposition::{Price, Scope, Tree};
use super::memory;
use super::preprocess::Logic;
use crate::budget::Budget;
use crate::error::Result;
use crate::numeric::{DoubleDouble, Probability, Semiring};

/// No table and no matrix may have more indices.
const WIDEST: usize = 31;
/// The slices between two reports of progress.
const ROUND: u64 = 1 << 10;
/// A table of so many entries is worth keeping for the next.
const WORTH_KEEPING: usize = 1 << 12;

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
            operands.sort_by_key(|&table| std::cmp::Reverse(scopes[table].len()));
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

    /// These slices' part of the chance that the gates are in a state.
    pub(super) fn sum(
        &self,
        inputs: &[Probability],
        works: bool,
        slices: Range<u64>,
        budget: &Budget,
    ) -> Result<DoubleDouble> {
        let bytes = size_of::<f64>() * self.peak;
        budget.make_room(bytes + size_of::<f64>() * self.shared)?;
        let run = Run {
            contraction: self,
            inputs,
            works,
            budget,
        };
        let shared = run.tables(None, &[], &mut Buffers::default())?;
        if self.slicing.sliced.is_empty() {
            return Ok(shared[shared.len() - 1][0].into());
        }

        // The slices are added in their own order, whichever thread ran them.
        let mut sum = DoubleDouble::zero();
        for first in slices.clone().step_by(ROUND as usize) {
            let round = first..slices.end.min(first + ROUND);
            let threads = budget.parallel(rayon::current_num_threads);
            let threads = threads
                .min(budget.memory() / bytes.max(1))
                .clamp(1, round.clone().count());
            let share = |thread: usize| {
                let mut buffers = Buffers::default();
                let own = round.clone().skip(thread).step_by(threads);
                own.map(|slice| {
                    if thread == 0 {
                        let [done, all] =
                            [slice, slices.end].map(|end| (end - slices.start) as f64);
                        budget.report("contracting slices", done, Some(all));
                    }
                    let tables = run.tables(Some(slice), &shared, &mut buffers)?;
                    Ok(tables[tables.len() - 1][0])
                })
                .collect::<Result<Vec<f64>>>()
            };
            let shares = budget.try_map_parallel(threads, share)?;
            for place in 0..round.count() {
                sum.add(shares[place % threads][place / threads].into());
            }
        }
        Ok(sum)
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

/// One thread's memory, which it keeps from slice to slice.
#[derive(Default)]
struct Buffers {
    scratch: Scratch,
    spare: Vec<Vec<f64>>,
}

impl Buffers {
    /// An empty table with room for so many entries.
    fn table(&mut self, size: usize) -> Vec<f64> {
        let fitting = self.spare.iter().position(|table| table.capacity() == size);
        let mut table = fitting.map_or_else(Vec::new, |place| self.spare.swap_remove(place));
        table.clear();
        memory::reserve(&mut table, size);
        table
    }
}

struct Run<'a> {
    contraction: &'a Contraction,
    inputs: &'a [Probability],
    works: bool,
    budget: &'a Budget,
}

impl Run<'_> {
    /// The tables of one slice, or else those that all share. One that was joined is left empty.
    fn tables(
        &self,
        slice: Option<u64>,
        shared: &[Vec<f64>],
        buffers: &mut Buffers,
    ) -> Result<Vec<Vec<f64>>> {
        let Contraction {
            slicing,
            factors,
            steps,
            varies,
            ..
        } = self.contraction;
        let is_own = |table: usize| varies[table] == slice.is_some();
        let known = |index: u32| match slicing.sliced.iter().position(|&other| other == index) {
            Some(place) => slice.unwrap_or(0) >> place & 1 == 1,
            None => self.works,
        };
        let mut tables = vec![Vec::new(); varies.len()];
        for (table, (factor, scope)) in factors
            .iter()
            .enumerate()
            .filter(|&(table, _)| is_own(table))
        {
            tables[table] = factor.table(scope, self.inputs, known);
        }
        for (step, table) in steps
            .iter()
            .zip(factors.len()..)
            .filter(|&(_, table)| is_own(table))
        {
            self.budget.spend(step.cost as usize)?;
            let mut result = buffers.table(step.product.size);
            let operand = |table: usize| {
                if is_own(table) {
                    &tables[table]
                } else {
                    &shared[table]
                }
            };
            let operands = step.operands.map(|table| operand(table).as_slice());
            step.product
                .run(operands, &mut result, &mut buffers.scratch);
            tables[table] = result;
            let done = step.operands.map(|table| take(&mut tables[table]));
            buffers.spare.extend(
                done.into_iter()
                    .filter(|table| table.len() >= WORTH_KEEPING),
            );
        }
        Ok(tables)
    }
}
