//! The search for a tree of joins, and for the indices by which to slice it.
//!
//! Giving an index each of its values in turn halves every table that has it, and doubles the work
//! of the joins that do not. So the index to slice is the one that the dearest joins share, and the
//! tree is then annealed again for what is left (Gray and Kourtis 2021).

use foldhash::HashMap;
use itertools::Itertools;

use super::factors::factors;
use super::product::Prices;
use super::{Contraction, Slicing};
use crate::budget::Budget;
use crate::error::Result;
use crate::structure::decomposition;
use crate::structure::preprocess::Logic;

/// A greedy tree with a wider table than this is past saving.
const WIDEST_AT_FIRST: usize = 64;
/// A thread holds about so many of the largest tables at once.
const TABLES_AT_ONCE: usize = 4;
/// Tables are sliced down to so many indices, until that has multiplied the work by so much. Small
/// ones stay in a core's own cache and give each thread a slice, and larger ones in the shared cache.
const WORTH_THE_CACHE: [(usize, f64); 2] = [(18, 1.2), (21, 3.0)];
/// More slices than this could not be counted.
const MOST_SLICED: usize = 40;

pub(crate) struct Search {
    trees: decomposition::Search<Prices, 8>,
    sliced: Vec<u32>,
}

impl Search {
    /// None if contraction does not apply, or the gates are far too tangled.
    pub fn new(logic: &Logic, budget: &Budget) -> Result<Option<Self>> {
        let Some((_, hypergraph)) = factors(logic) else {
            return Ok(None);
        };
        let trees = decomposition::Search::new(hypergraph, Prices, WIDEST_AT_FIRST, budget)?;
        Ok(trees.map(|trees| Self {
            trees,
            sliced: Vec::new(),
        }))
    }

    /// The steps of all slices, by the best tree so far.
    pub fn work(&self) -> f64 {
        self.trees.cost() * self.slices()
    }

    fn slices(&self) -> f64 {
        (1_u64 << self.sliced.len()) as f64
    }

    /// Goes on until it has taken as many steps in all as `worthwhile` allows for the work.
    pub fn improve(&mut self, worthwhile: &dyn Fn(f64) -> f64, budget: &Budget) -> Result<()> {
        let slices = self.slices();
        self.trees
            .improve(&|cost| worthwhile(cost * slices), budget)
    }

    /// Slices the tree to fit the memory budget, and the cache if that costs little. For each
    /// index, the search goes on for this share of the steps that it had taken. None if a table
    /// stays too large, or the slices would take over `most_steps`.
    pub fn finish(
        mut self,
        logic: &Logic,
        share: f64,
        most_steps: f64,
        budget: &Budget,
    ) -> Result<Option<Contraction>> {
        let fitting = (budget.memory() / TABLES_AT_ONCE / size_of::<f64>())
            .max(1)
            .ilog2() as usize;
        let searched = self.trees.steps();
        let mut least = self.work();
        while self.work() <= most_steps && self.sliced.len() < MOST_SLICED {
            least = least.min(self.work());
            let cache = WORTH_THE_CACHE
                .iter()
                .find(|(_, factor)| self.work() < factor * least);
            let widest = cache.map_or(fitting, |&(indices, _)| indices.min(fitting));
            let Some(index) = self.best_slice(widest) else {
                break;
            };
            self.trees.remove(index);
            self.sliced.push(index);
            let steps = searched * (1.0 + share * self.sliced.len() as f64);
            self.improve(&|_| steps, budget)?;
        }
        if self.work() > most_steps {
            return Ok(None);
        }
        let slicing = Slicing {
            tree: self.trees.tree(),
            sliced: self.sliced,
        };
        Contraction::new(logic, slicing, budget)
    }

    /// Of the values in the tables that are too wide, the one whose joins cost the most.
    fn best_slice(&self, widest: usize) -> Option<u32> {
        let is_accumulator = &self.trees.hypergraph().marked;
        let mut shares = HashMap::<u32, f64>::default();
        for (operands, _, cost) in self.trees.priced_joins() {
            for &index in operands[0].iter().merge(operands[1]).dedup() {
                *shares.entry(index).or_default() += cost;
            }
        }
        let results = self.trees.priced_joins().map(|(_, result, _)| result);
        let too_wide = results
            .filter(|result| result.len() > widest)
            .flatten()
            .copied();
        too_wide
            .filter(|&index| !is_accumulator[index as usize])
            .max_by(|a, b| shares[a].total_cmp(&shares[b]).then(a.cmp(b)))
    }
}
