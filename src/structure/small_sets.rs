//! The sets of low order, which stay within reach when the whole family does not.
//!
//! A state with more failures than that order cannot show a small cut, so the diagram takes it as
//! working. Short paths have a search of their own.

use std::sync::{Arc, PoisonError};

use super::diagram::{Input, Zdd};
use super::frontier::Sweep;
use super::network::{Effort, Network};
use super::preprocess::Body;
use super::{Family, SetKind, Structure, gates, sets};
use crate::budget::Budget;
use crate::budget::cost::limit;
use crate::error::Result;
use crate::numeric::Probability;

/// Beyond this order of cuts, little is saved.
const HIGHEST: usize = 12;

/// A probability so small that a state's likelihood shows how many inputs have failed in it.
const RARE: f64 = 1e-20;
/// The floor lies so far below the likelihood of a state of the highest order.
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
            SetKind::Cuts => self.assemble(&|module| self.cuts_up_to(module, order, budget))?,
            SetKind::Paths => {
                let least = self.least_orders(budget)?;
                self.assemble(&|module| self.paths_up_to(module, order, &least, budget))?
            }
        };
        let family = Arc::new(Family::new(modules, self.variables, budget)?);
        *last() = Some((order, family.clone()));
        Ok(family)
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

    fn cuts_up_to(&self, module: usize, order: usize, budget: &Budget) -> Result<Zdd> {
        let whole = |budget: &Budget| self.sets_of(module, SetKind::Cuts, budget);
        let works = match &self.modules[module].body {
            Body::Vote(_) => return whole(budget),
            Body::Network(network) => {
                let quick = network.order(Effort::Quick, budget)?;
                if Sweep::finds(network, SetKind::Cuts) && quick.work < limit::ALL_CUTS as f64 {
                    return whole(budget);
                }
                Sweep::in_order(network, quick)?.diagram_up_to(order as u8, budget)?
            }
            Body::Gates(logic) => {
                if let Ok(cuts) = whole(&budget.with_step_limit(limit::ALL_CUTS)) {
                    return Ok(cuts);
                }
                let chances =
                    vec![Probability { p: 1.0, q: RARE }; self.modules[module].inputs.len()];
                let ([diagram, _], _) = gates::truncate(
                    logic,
                    &chances,
                    RARE.powi(order as i32) * MARGIN,
                    false,
                    budget,
                )?;
                diagram
            }
        };
        sets::minimal_sets(&works, SetKind::Cuts, false, budget)
    }
}

/// Whether all paths of a network would cost much.
fn is_wide(network: &Network, budget: &Budget) -> Result<bool> {
    Ok(network.order(Effort::Quick, budget)?.work > limit::ALL_PATHS as f64)
}
