//! The sets of low order and the likely cuts, which stay within reach when the whole family does not.
//!
//! A state with more failures than that order cannot show a small cut, so the diagram takes it as
//! working. Short paths have a search of their own.

use std::sync::{Arc, PoisonError};

use itertools::Itertools;

use super::diagram::{Input, Zdd};
use super::frontier::Sweep;
use super::network::{Effort, Network};
use super::preprocess::Body;
use super::{Family, SetKind, Structure, gates, sets};
use crate::budget::Budget;
use crate::budget::cost::limit;
use crate::error::Result;
use crate::numeric::Probability;
use crate::sorting::Arranged;

/// Beyond this order of cuts, little is saved.
const HIGHEST: usize = 12;

/// A probability so small that a state's likelihood shows how many inputs have failed in it.
const RARE: f64 = 1e-20;
/// The floor lies so far below the likelihood of the least likely cut that is wanted.
const MARGIN: f64 = 1e-3;

/// An order, and the family up to it.
pub(super) type SmallSets = (usize, Arc<Family>);

impl Structure {
    /// A family whose sets of up to `order` members are just the minimal ones. Its larger sets mean
    /// nothing.
    pub fn family_up_to(
        &self,
        kind: SetKind,
        order: usize,
        budget: &Budget,
    ) -> Result<Arc<Family>> {
        let is_whole = match kind {
            SetKind::Cuts => order > HIGHEST,
            SetKind::Paths => {
                order >= self.variables || !self.coherent || !self.has_wide_network(budget)?
            }
        };
        if is_whole {
            return self.family(kind, budget).cloned();
        }
        let last = || {
            self.small_sets[kind as usize]
                .lock()
                .unwrap_or_else(PoisonError::into_inner)
        };
        if let Some((_, family)) = last().clone().filter(|(known, _)| *known == order) {
            return Ok(family);
        }
        let modules = match kind {
            SetKind::Cuts => self.assemble(&|module| {
                let rare = vec![RARE; self.modules[module].inputs.len()];
                self.likely_cuts_of(module, &rare, RARE.powi(order as i32), budget)
            })?,
            SetKind::Paths => {
                let least = self.least_orders(budget)?;
                self.assemble(&|module| self.paths_up_to(module, order, &least, budget))?
            }
        };
        let family = Arc::new(Family::new(modules, self.variables, budget)?);
        *last() = Some((order, family.clone()));
        Ok(family)
    }

    /// A family whose cuts of at least this probability are just the minimal ones. Its others mean
    /// nothing.
    pub fn likely_cuts(
        &self,
        chances: &[Probability],
        cutoff: f64,
        budget: &Budget,
    ) -> Result<Arc<Family>> {
        if let Some(whole) = self.families[SetKind::Cuts as usize].get() {
            return Ok(whole.clone());
        }
        // For each module, and each of its inputs, what no cut of that is likelier than.
        let mut likeliest: Vec<Vec<f64>> = Vec::new();
        for module in &self.modules {
            let of_input = |input: &Input| match *input {
                Input::Variable(index) => chances[index].q,
                Input::Module(index) => likeliest[index].iter().copied().fold(0.0, f64::max),
            };
            likeliest.push(module.inputs.iter().map(of_input).collect());
        }
        let modules = self
            .assemble(&|module| self.likely_cuts_of(module, &likeliest[module], cutoff, budget))?;
        Family::new(modules, self.variables, budget).map(Arc::new)
    }

    fn has_wide_network(&self, budget: &Budget) -> Result<bool> {
        for module in &self.modules {
            if let Body::Network(network) = &module.body
                && is_wide(network, budget)?
            {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// For each module, the order of its smallest path.
    fn least_orders(&self, budget: &Budget) -> Result<Vec<usize>> {
        let mut least = Vec::with_capacity(self.modules.len());
        for index in 0..self.modules.len() {
            let orders = self.orders_of_inputs(index, &least);
            let weights: Vec<u128> = orders.iter().map(|&order| order as u128).collect();
            let path = self.lightest_of(index, SetKind::Paths, &weights, budget)?;
            least.push(
                path.into_iter()
                    .flatten()
                    .map(|position| orders[position])
                    .sum(),
            );
        }
        Ok(least)
    }

    fn orders_of_inputs(&self, module: usize, least: &[usize]) -> Vec<usize> {
        let order = |input: &Input| input.variable().map_or_else(|| least[input.index()], |_| 1);
        self.modules[module].inputs.iter().map(order).collect()
    }

    /// A module's path can pass its smallest by no more than the system's may.
    fn paths_up_to(
        &self,
        module: usize,
        order: usize,
        least: &[usize],
        budget: &Budget,
    ) -> Result<Zdd> {
        let most = least[module] + order.saturating_sub(least[least.len() - 1]);
        if let Body::Network(network) = &self.modules[module].body
            && is_wide(network, budget)?
            && let Some(paths) =
                sets::short_paths(network, &self.orders_of_inputs(module, least), most, budget)?
        {
            return Ok(paths);
        }
        self.sets_of(module, SetKind::Paths, budget)
    }

    /// A module's cuts, which are right down to `cutoff` if its inputs fail with these chances.
    fn likely_cuts_of(
        &self,
        module: usize,
        fails: &[f64],
        cutoff: f64,
        budget: &Budget,
    ) -> Result<Zdd> {
        let whole = |budget: &Budget| self.sets_of(module, SetKind::Cuts, budget);
        let works = match &self.modules[module].body {
            Body::Vote(_) => return whole(budget),
            Body::Network(network) => {
                let quick = network.order(Effort::Quick, budget)?;
                let order = highest_order(fails, cutoff);
                let is_cheap =
                    Sweep::finds(network, SetKind::Cuts) && quick.work < limit::ALL_CUTS as f64;
                if is_cheap || order > HIGHEST {
                    return whole(budget);
                }
                Sweep::in_order(network, quick)?.diagram_up_to(order as u8, budget)?
            }
            Body::Gates(logic) => {
                if let Ok(cuts) = whole(&budget.with_step_limit(limit::ALL_CUTS)) {
                    return Ok(cuts);
                }
                // With p = 1, no state is less likely than the cut that it shows.
                let chances = fails
                    .iter()
                    .map(|&q| Probability { p: 1.0, q })
                    .collect_vec();
                let ([diagram, _], _) =
                    gates::truncate(logic, &chances, cutoff * MARGIN, false, budget)?;
                diagram
            }
        };
        sets::minimal_sets(&works, SetKind::Cuts, false, budget)
    }
}

/// The most inputs that can fail together with at least this probability.
fn highest_order(fails: &[f64], cutoff: f64) -> usize {
    const ROUNDING: f64 = 1e-9;
    let likeliest_first = fails.iter().arranged_by(|a, b| b.total_cmp(a));
    let products = likeliest_first.scan(1.0, |product, q| {
        *product *= q;
        Some(*product)
    });
    products
        .take_while(|&product| product >= cutoff * (1.0 - ROUNDING))
        .count()
}

/// Whether all paths of a network would cost much.
fn is_wide(network: &Network, budget: &Budget) -> Result<bool> {
    Ok(network.order(Effort::Quick, budget)?.work > limit::ALL_PATHS as f64)
}
