//! Runs the slices of a contraction, side by side. What no slice changes is made once.

use std::mem::take;
use std::ops::Range;

use super::Contraction;
use super::product::Scratch;
use crate::budget::Budget;
use crate::error::Result;
use crate::numeric::{DoubleDouble, Probability, Semiring};
use crate::structure::memory;

/// The slices between two reports of progress.
const ROUND: u64 = 1 << 10;
/// A table of so many entries is worth keeping for the next.
const WORTH_KEEPING: usize = 1 << 12;

impl Contraction {
    /// These slices' part of the chance that the gates are in a state.
    pub fn sum(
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
