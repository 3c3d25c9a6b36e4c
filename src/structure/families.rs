//! The families of minimal sets, and their sizes. Each module takes the cheapest way to its own
//! ZDD.

use std::sync::Arc;

use super::Structure;
use super::diagram::{Bdd, Input, Modular, Zdd};
use super::frontier::Sweep;
use super::network::{Network, Purpose};
use super::preprocess::{Body, Module};
use super::sets::{self, Family, SetKind, Unions};
use super::vote::{self, Vote};
use crate::budget::Budget;
use crate::cache::cached;
use crate::error::Result;
use crate::numeric::{Count, Precise, Probability, Residue, Semiring};

impl Structure {
    /// The minimal sets; with negations, those of the coherent approximation.
    pub fn family(&self, kind: SetKind, budget: &Budget) -> Result<&Arc<Family>> {
        cached(&self.families[kind as usize], || {
            let zdd = if kind.works() && !self.coherent {
                let cuts = self.family(SetKind::Cuts, budget)?.flat(budget)?;
                Modular {
                    modules: vec![sets::of_coherent_approximation(cuts, budget)?],
                }
            } else {
                self.assemble(&|module| self.sets_of(module, kind, budget))?
            };
            Family::new(zdd, self.variables, budget).map(Arc::new)
        })
    }

    /// One module's minimal sets.
    pub(super) fn sets_of(&self, module: usize, kind: SetKind, budget: &Budget) -> Result<Zdd> {
        let Module { inputs, body } = &self.modules[module];
        let is_monotone = match body {
            Body::Vote(needs) => {
                return Zdd::k_out_of_n(
                    kind.order_in_vote(*needs, inputs.len()),
                    inputs.len(),
                    budget,
                );
            }
            Body::Network(network) if Sweep::finds(network, kind) => {
                return Sweep::sets(network, kind, budget)?.diagram(budget);
            }
            Body::Network(_) => true,
            Body::Gates(logic) => logic.is_coherent(),
        };
        sets::minimal_sets(self.diagram(module, budget)?, kind, is_monotone, budget)
    }

    /// The number of minimal sets. Where it can, it sweeps networks without keeping their diagrams.
    pub fn count(&self, kind: SetKind, budget: &Budget) -> Result<Count> {
        if self.families[kind as usize].get().is_some() || !self.coherent {
            return Ok(Count(self.family(kind, budget)?.count().clone()));
        }
        let mut counts = Vec::<Count>::new();
        for (index, Module { inputs, body }) in self.modules.iter().enumerate() {
            let sets_of_input = |input: &Input| match *input {
                Input::Variable(_) => Count::one(),
                Input::Module(index) => std::mem::take(&mut counts[index]),
            };
            let weights: Vec<Count> = inputs.iter().map(sets_of_input).collect();
            let swept = match body {
                Body::Network(network) => count_without_diagram(network, kind, &weights, budget)?,
                Body::Vote(needs) => {
                    vote::count_of_like(kind.order_in_vote(*needs, inputs.len()), &weights, budget)?
                }
                Body::Gates(_) => None,
            };
            counts.push(match swept {
                Some(count) => count,
                None => self
                    .sets_of(index, kind, budget)?
                    .sum(|input| weights[input.index()].clone(), budget)?,
            });
        }
        Ok(counts.pop().unwrap_or_default())
    }

    /// For each variable, the chance that some minimal cut that holds it has failed.
    ///
    /// Within a module, that is the variable's own failure and the failure of the rest of such a
    /// cut; and modules are independent, so these factors multiply on the way to the top.
    pub fn cut_unions(&self, variables: &[Probability], budget: &Budget) -> Result<Vec<f64>> {
        let mut is_wanted = vec![false; self.modules.len()];
        let mut families = vec![None; self.modules.len()];
        is_wanted[self.modules.len() - 1] = true;
        for (index, Module { inputs, body }) in self.modules.iter().enumerate().rev() {
            let cuts = match body {
                _ if !is_wanted[index] => continue,
                Body::Vote(needs) if vote::is_large(*needs, inputs.len()) => None,
                // The unions cost so much more than the cuts that a network is worth a better order.
                Body::Network(network) if Sweep::finds(network, SetKind::Cuts) => Some(
                    Sweep::sets(&network.ordered_for(Purpose::Unions), SetKind::Cuts, budget)?
                        .diagram(budget)?,
                ),
                _ => Some(self.sets_of(index, SetKind::Cuts, budget)?),
            };
            let used = match &cuts {
                Some(cuts) => cuts.inputs().map(|input| inputs[input.index()]).collect(),
                None => inputs.clone(),
            };
            for input in used {
                if let Input::Module(module) = input {
                    is_wanted[module] = true;
                }
            }
            families[index] = cuts;
        }

        let mut modules = Vec::new();
        let mut factors = Vec::new();
        for (index, (module, cuts)) in self.modules.iter().zip(families).enumerate() {
            let inputs: Vec<Probability> = module
                .inputs
                .iter()
                .map(|input| *input.pick(variables, &modules))
                .collect();
            let Unions { any, rests } = match (cuts, &module.body) {
                (Some(cuts), _) => Unions::of(&cuts, &inputs, budget)?,
                (None, &Body::Vote(needs)) if is_wanted[index] => {
                    unions_of_vote(needs, &inputs, budget)?
                }
                _ => Unions {
                    any: Probability::certain(true),
                    rests: Vec::new(),
                },
            };
            modules.push(any);
            factors.push(rests);
        }

        let mut above = vec![1.0; modules.len()];
        let mut unions = vec![0.0; variables.len()];
        for (index, module) in self.modules.iter().enumerate().rev() {
            for (input, rest) in module.inputs.iter().zip(&factors[index]) {
                match *input {
                    Input::Variable(own) => unions[own] = above[index] * rest * variables[own].q,
                    Input::Module(own) => above[own] = above[index] * rest,
                }
            }
        }
        Ok(unions)
    }
}

/// Once a vote has failed, each input that has failed is in a cut that has.
fn unions_of_vote(needs: usize, chances: &[Probability], budget: &Budget) -> Result<Unions> {
    let inputs: Vec<Precise> = chances.iter().copied().map(Precise::from_smaller).collect();
    let vote = Vote {
        needs,
        inputs: &inputs,
    };
    let mut rests = vec![0.0; inputs.len()];
    if let Some(each) = vote.conditionals(budget)? {
        rests = each.iter().map(|own| own.fails.q.get()).collect();
    } else {
        let bdd = Bdd::k_out_of_n(needs, inputs.len(), budget)?;
        let (_, effects) = bdd.effects(|input| chances[input.index()], false, budget)?;
        for (input, effect) in bdd.inputs().zip(effects) {
            rests[input.index()] = effect.fails;
        }
    }
    Ok(Unions {
        any: vote.chance(budget)?.rounded(),
        rests,
    })
}

/// The sets of a network whose inputs have so many each; none if that takes a diagram.
fn count_without_diagram(
    network: &Network,
    kind: SetKind,
    counts: &[Count],
    budget: &Budget,
) -> Result<Option<Count>> {
    if kind.works()
        && let Some(work) = network.path_subset_work()
        && network.is_quicker_by_subsets(work, budget)?
    {
        return Residue::count(
            counts,
            &|weights| network.paths_by_subsets(&weights, budget),
            &|weights| network.paths_by_subsets(&weights, budget),
        );
    }
    if !Sweep::finds(network, kind) {
        return Ok(None);
    }
    let sweep = Sweep::sets(network, kind, budget)?;
    Residue::count(
        counts,
        &|weights| Ok(sweep.flow(&when_taken(weights), 0.0, budget)?.ends.p),
        &|weights| Ok(sweep.flow(&when_taken(weights), 0.0, budget)?.ends.p),
    )
}

/// An input in the set weighs so much, and one outside it nothing more.
fn when_taken<T: Semiring>(weights: Vec<T>) -> Vec<Probability<T>> {
    weights
        .into_iter()
        .map(|p| Probability { p, q: T::one() })
        .collect()
}
