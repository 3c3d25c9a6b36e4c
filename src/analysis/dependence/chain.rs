//! A whole system as the states that it passes through until it fails, for a worked solution.

use fixedbitset::FixedBitSet;
use itertools::Itertools;

use super::DependencyGroups;
use super::states::States;
use crate::analysis::System;
use crate::error::Result;
use crate::model::{Duty, Failure, Model};
use crate::numeric::{Decimal, Semiring};
use crate::sorting::Arranged;

/// Its states come after those that lead to them.
pub(crate) struct FailureChain {
    /// Those in which the system works.
    pub states: Vec<ChainState>,
    /// The states at time 0, with their probabilities.
    pub starts: Vec<(usize, f64)>,
}

pub(crate) struct ChainState {
    pub failed: Vec<usize>,
    /// The components that neither wait nor have failed, each with the duty cycle that it follows.
    pub running: Vec<(usize, Option<Duty>)>,
    pub exits: Vec<ChainExit>,
}

/// It is taken at `factor` times a component's rate, while that does not rest.
pub(crate) struct ChainExit {
    pub component: usize,
    pub factor: f64,
    pub duty: Option<Duty>,
    /// None if it fails the system.
    pub to: Option<usize>,
}

impl System {
    /// Every law must be a constant rate, which may be a symbol.
    pub(crate) fn failure_chain(&self) -> Result<FailureChain> {
        // The states do not depend on the rates.
        let mut model = Model::clone(&self.model);
        for (index, component) in model.components.iter_mut().enumerate() {
            if self.failure(index).is_law() {
                component.failure = Failure::Rate(Decimal::one().into());
            }
        }
        let whole = DependencyGroups::as_one(&self.with_data_of(model))?;
        let Some(group) = whole.groups.first() else {
            return Ok(FailureChain {
                states: Vec::new(),
                starts: Vec::new(),
            });
        };
        let structure = self.structure()?;
        let count = self.forced.len();
        let components = group.ids.partition_point(|&unit| unit < count);
        let failed_in = |failed: &FixedBitSet| {
            failed
                .ones()
                .filter(|&member| member < components)
                .map(|member| group.ids[member])
                .collect_vec()
        };
        let works = |failed: &[usize]| {
            structure.sample(|component| [u64::from(!failed.contains(&component))])[0] & 1 == 1
        };
        let found = States::until(group, &|failed| !works(&failed_in(failed)), &self.budget)?;

        // A common cause that has struck leaves no mark but its members' failures.
        let failed = found.failed.iter().map(failed_in).collect_vec();
        let working = (0..failed.len()).filter(|&state| works(&failed[state]));
        let mut kept = working
            .arranged_by_key(|&state| (failed[state].len(), &failed[state]))
            .collect_vec();
        kept.dedup_by_key(|state| &failed[*state]);
        let place = |state: usize| {
            kept.iter()
                .position(|&other| failed[other] == failed[state])
        };

        let mut states = Vec::new();
        for &state in &kept {
            let paces = &found.paces[state];
            let mut exits = Vec::new();
            for exit in &found.exits[found.exits_of(state)] {
                let unit = group.ids[exit.member];
                let pace = paces[exit.member];
                let changes = exit
                    .to
                    .iter()
                    .filter(|(to, _)| failed[*to] != failed[state]);
                exits.extend(changes.map(|&(to, chance)| ChainExit {
                    component: whole.strikes[unit].first().copied().unwrap_or(unit),
                    factor: pace.speed * pace.factor * chance,
                    duty: pace.duty,
                    to: place(to),
                }));
            }
            let running = (0..components).filter(|&member| found.in_service(state, member));
            states.push(ChainState {
                failed: failed[state].clone(),
                running: running
                    .map(|member| (group.ids[member], paces[member].duty))
                    .collect(),
                exits,
            });
        }
        let starts = found
            .starts
            .iter()
            .filter_map(|&(state, chance)| Some((place(state)?, chance)));
        Ok(FailureChain {
            starts: starts.collect(),
            states,
        })
    }
}
