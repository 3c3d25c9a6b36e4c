//! The likeliest path set and cut set of a coherent system, which need neither family.
//!
//! With −ln of the probabilities as weights, each is a lightest set. A module finds its own by
//! sorting, by a graph algorithm or by one fold of its BDD in the tropical semiring, and then
//! stands for that set in the module above.

use std::cmp::Reverse;
use std::collections::{BTreeSet, BinaryHeap};

use foldhash::HashSet;

use super::Structure;
use super::diagram::{Bdd, Input, TERMINALS};
use super::network::{Effort, Network};
use super::preprocess::Body;
use super::sets::{SetKind, weight_of};
use crate::budget::Budget;
use crate::error::Result;
use crate::numeric::{MinPlus, Probability, Semiring};
use crate::sorting::Arrange;

/// Up to this width, a network's diagram is linear in its length, while flows are not.
const THIN: usize = 5;

impl Structure {
    /// The variables of the likeliest set, in rising order; none if there is no set of this kind.
    pub(crate) fn likeliest(
        &self,
        kind: SetKind,
        chances: &[Probability],
        budget: &Budget,
    ) -> Result<Option<Vec<usize>>> {
        let variables: Vec<u128> = chances
            .iter()
            .map(|chance| weight_of(chance, kind.works()))
            .collect();
        let mut totals = Vec::new();
        let mut chosen = Vec::<Vec<Input>>::new();
        for (index, module) in self.modules.iter().enumerate() {
            budget.check()?;
            let weights: Vec<u128> = module
                .inputs
                .iter()
                .map(|input| *input.pick(&variables, &totals))
                .collect();
            let Some(set) = self.lightest_of(index, kind, &weights, budget)? else {
                return Ok(None);
            };
            totals.push(total(&set, &weights));
            chosen.push(
                set.into_iter()
                    .map(|position| module.inputs[position])
                    .collect(),
            );
        }

        let mut pending = chosen.pop().unwrap_or_default();
        let mut members = Vec::new();
        while let Some(input) = pending.pop() {
            match input {
                Input::Variable(index) => members.push(index),
                Input::Module(index) => pending.append(&mut chosen[index]),
            }
        }
        members.sort_unstable();
        Ok(Some(members))
    }

    /// Up to so many minimal cut sets that can occur, the likeliest first.
    ///
    /// Every other minimal cut lacks some member of the likeliest. So the next is the likeliest of
    /// those that remain when one of these members cannot fail (after Lawler 1972).
    pub(crate) fn likeliest_cuts(
        &self,
        count: usize,
        chances: &[Probability],
        budget: &Budget,
    ) -> Result<Vec<Vec<usize>>> {
        let mut cuts: Vec<Vec<usize>> = Vec::new();
        // The weight of a cut, the cut, and the variables that were kept from failing.
        let mut candidates = BinaryHeap::new();
        let mut tried = HashSet::default();
        let mut pending = vec![BTreeSet::new()];
        while cuts.len() < count {
            for spared in pending
                .drain(..)
                .filter(|spared| tried.insert(spared.clone()))
            {
                budget.spend(chances.len())?;
                let mut own = chances.to_vec();
                for &variable in &spared {
                    own[variable] = Probability::certain(true);
                }
                let cut = self.likeliest(SetKind::Cuts, &own, budget)?;
                if let Some(cut) = cut.filter(|cut| cut.iter().all(|&member| own[member].q > 0.0)) {
                    let weight: u128 = cut
                        .iter()
                        .map(|&member| weight_of(&own[member], false))
                        .sum();
                    candidates.push(Reverse((weight, cut, spared)));
                }
            }
            let Some(Reverse((_, cut, spared))) = candidates.pop() else {
                break;
            };
            for &member in &cut {
                pending.push(spared.iter().copied().chain([member]).collect());
            }
            if !cuts.contains(&cut) {
                cuts.push(cut);
            }
        }
        Ok(cuts)
    }

    /// One module's lightest set, as positions of its inputs.
    pub(super) fn lightest_of(
        &self,
        module: usize,
        kind: SetKind,
        weights: &[u128],
        budget: &Budget,
    ) -> Result<Option<Vec<usize>>> {
        let direct = match &self.modules[module].body {
            Body::Vote(needs) => {
                let mut positions: Vec<usize> = (0..weights.len()).collect();
                positions.arrange_by_key(|&position| weights[position]);
                positions.truncate(kind.order_in_vote(*needs, weights.len()));
                Some(positions)
            }
            Body::Network(network) if kind.works() => network.lightest_path(weights),
            Body::Network(network) if network.order(Effort::Glance, budget)?.width > THIN => {
                lightest_cut(network, weights, budget)?
            }
            _ => None,
        };
        if direct.is_some() {
            return Ok(direct);
        }
        Ok(lightest_route(
            self.diagram(module, budget)?,
            kind.works(),
            weights,
        ))
    }
}

fn total(set: &[usize], weights: &[u128]) -> u128 {
    set.iter().map(|&position| weights[position]).sum()
}

/// The lightest of the cuts that part the source from one of the sinks.
fn lightest_cut(
    network: &Network,
    weights: &[u128],
    budget: &Budget,
) -> Result<Option<Vec<usize>>> {
    let mut cuts = Vec::new();
    for &sink in &network.sinks {
        budget.spend(weights.len())?;
        cuts.push(network.lightest_cut(sink, weights));
    }
    Ok(cuts.into_iter().min_by_key(|cut| total(cut, weights)))
}

/// In a monotone diagram, the cheapest way to the terminal `state`, paying only for inputs in that
/// state.
fn lightest_route(bdd: &Bdd, state: bool, weights: &[u128]) -> Option<Vec<usize>> {
    let costs = bdd.sums_to(state, |input| {
        let paying = Probability {
            p: MinPlus(weights[input.index()]),
            q: MinPlus::one(),
        };
        if state { paying } else { paying.swapped() }
    });

    let mut set = Vec::new();
    let mut at = bdd.root;
    while at >= TERMINALS {
        let node = bdd.nodes[at as usize];
        let (without, with) = if state {
            (node.low, node.high)
        } else {
            (node.high, node.low)
        };
        if costs[without as usize] == costs[at as usize] {
            at = without;
        } else {
            set.push(bdd.levels[bdd.level_of(at)].0.index());
            at = with;
        }
    }
    (costs[at as usize] == MinPlus::one()).then_some(set)
}
