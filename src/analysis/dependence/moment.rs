//! Probabilities at the mission time, with every rule and duty cycle followed.

use std::sync::OnceLock;

use itertools::Itertools;
use petgraph::unionfind::UnionFind;

use super::classes::Classes;
use super::dependency_groups::DependencyGroups;
use super::rewrite::Rewrite;
use super::states::{Joint, States};
use crate::analysis::System;
use crate::cache::cached;
use crate::error::{Error, Result};
use crate::model::Wiring;
use crate::numeric::{Probability, Semiring};
use crate::sorting::Arranged;

/// Common causes, tied to each other, whose outcomes one set's probability may add up.
const MOST_CAUSES: usize = 20;
/// States of a group that one step looks through.
const STATES_PER_STEP: usize = 4;

/// A system at its mission time.
pub(crate) struct Moment<'a> {
    system: &'a System,
    dependencies: &'a DependencyGroups,
    time: f64,
    /// Each unit by itself.
    pub units: Vec<Probability>,
    joints: Vec<OnceLock<Joint>>,
    /// For each unit, a number that it shares with all those on which it depends.
    clusters: Vec<usize>,
}

impl System {
    pub(crate) fn moment(&self) -> Result<Moment<'_>> {
        let dependencies = self.dependencies()?;
        let time = dependencies
            .timed()
            .map_or(Ok(self.time.unwrap_or(0.0)), |component| {
                self.time_for(component)
            })?;
        let units = dependencies
            .units
            .iter()
            .map(|unit| Ok(unit.trend(time)?.chance))
            .collect::<Result<_>>()?;
        let mut clusters = UnionFind::new(dependencies.units.len());
        let struck = dependencies
            .strikes
            .iter()
            .enumerate()
            .flat_map(|(cause, members)| members.iter().map(move |&m| (cause, m)));
        for (a, b) in struck.chain(
            dependencies
                .groups
                .iter()
                .flat_map(|group| group.ids.iter().copied().tuple_windows()),
        ) {
            clusters.union(a, b);
        }
        let joints = dependencies
            .groups
            .iter()
            .map(|_| OnceLock::new())
            .collect();
        Ok(Moment {
            system: self,
            dependencies,
            time,
            units,
            joints,
            clusters: clusters.into_labeling(),
        })
    }
}

impl Moment<'_> {
    fn group(&self, group: usize) -> Result<(&States, &Joint)> {
        let solution = self.dependencies.solution(group, &self.system.budget)?;
        Ok((
            &solution.states,
            cached(&self.joints[group], || {
                solution.at(self.time, &self.system.budget)
            })?,
        ))
    }

    fn variables_of(&self, classes: &[Classes]) -> Result<Vec<Probability>> {
        let mut variables = self.units.clone();
        for classes in classes {
            let (states, joint) = self.group(classes.group)?;
            variables.extend(
                classes
                    .trends(states, joint)
                    .iter()
                    .map(|trend| trend.chance),
            );
        }
        Ok(variables)
    }

    /// The chances of the variables of [`System::independent_structure`].
    pub fn variables(&self) -> Result<Vec<Probability>> {
        self.variables_of(
            self.system
                .rewrite()?
                .map_or(&[], |rewrite| &rewrite.classes),
        )
    }

    /// The system's R and Q.
    pub fn chance(&self) -> Result<Probability> {
        self.system
            .independent_structure()?
            .chance(&self.variables()?, &self.system.budget)
    }

    /// R and Q of another wiring of the same components, such as a block's.
    pub fn chance_of(&self, wiring: &Wiring) -> Result<Probability> {
        let rewrite = Rewrite::new(
            wiring,
            &self.system.forced,
            self.dependencies,
            &self.system.budget,
        )?;
        rewrite
            .structure
            .chance(&self.variables_of(&rewrite.classes)?, &self.system.budget)
    }

    /// A component's own R and Q.
    pub fn component(&self, component: usize) -> Result<Probability> {
        if !self.dependencies.binds(component) {
            return Ok(self.units[component]);
        }
        Ok(Probability {
            p: self.together(&[component], true)?.min(1.0),
            q: self.together(&[component], false)?.min(1.0),
        })
    }

    /// For each component a cost, such that no set is likelier than e to the minus its members'
    /// costs. `most_of` tells how many of some components a set can hold at most.
    pub(super) fn costs(
        &self,
        works: bool,
        most_of: &dyn Fn(&[usize]) -> usize,
    ) -> Result<Vec<f64>> {
        let DependencyGroups {
            causes,
            strikes,
            groups,
            ..
        } = self.dependencies;
        let components = 0..causes.len();
        let ways = |members: &[usize]| most_of(members).max(1) as f64;
        if works && groups.is_empty() {
            // Each member bears a share of its common causes.
            let shares = self
                .units
                .iter()
                .zip(strikes)
                .map(|(unit, members)| unit.ln(true) / ways(members))
                .collect_vec();
            let cost = |component: usize| {
                -self.units[component].ln(true)
                    - causes[component]
                        .iter()
                        .map(|&cause| shares[cause])
                        .sum::<f64>()
            };
            return Ok(components.map(cost).collect());
        }
        // The members of a cluster are together at most as likely as any one of them.
        let mut costs = vec![0.0; causes.len()];
        for members in components
            .into_group_map_by(|&component| self.clusters[component])
            .into_values()
        {
            let ways = ways(&members);
            for component in members {
                costs[component] = -self.component(component)?.ln(works) / ways;
            }
        }
        Ok(costs)
    }

    /// The components' own chances, if those alone put the sets in order: when all share their
    /// common causes.
    pub(super) fn ordering_chances(&self) -> Option<&[Probability]> {
        let causes = self
            .dependencies
            .causes
            .iter()
            .zip(&self.dependencies.matters)
            .filter(|(_, matters)| **matters);
        (self.dependencies.groups.is_empty() && causes.map(|(causes, _)| causes).all_equal())
            .then(|| &self.units[..self.dependencies.causes.len()])
    }

    /// The probability that all these components work, or that all have failed.
    pub fn together(&self, components: &[usize], works: bool) -> Result<f64> {
        let sorted = components
            .iter()
            .copied()
            .arranged_by_key(|&c| (self.clusters[c], self.dependencies.place[c]))
            .collect_vec();
        sorted
            .chunk_by(|&a, &b| self.clusters[a] == self.clusters[b])
            .map(|tied| self.tied(tied, works))
            .product()
    }

    /// Sums over what the common causes outside groups may have done.
    fn tied(&self, components: &[usize], works: bool) -> Result<f64> {
        let causes = components
            .iter()
            .flat_map(|&component| &self.dependencies.causes[component])
            .copied();
        let causes = causes
            .filter(|&cause| self.dependencies.place[cause].is_none())
            .sorted()
            .dedup()
            .collect_vec();
        if works {
            return Ok(causes
                .iter()
                .map(|&cause| self.units[cause].p)
                .product::<f64>()
                * self.own(components, true)?);
        }
        if causes.len() > MOST_CAUSES {
            return Err(Error::limit(format!(
                "a cut set has more than {MOST_CAUSES} overlapping common causes"
            )));
        }
        // `struck` has a bit for each cause that has struck.
        let outcome = |struck: usize| {
            self.system.budget.spend(components.len())?;
            let strikes = |cause: &usize| {
                causes
                    .binary_search(cause)
                    .is_ok_and(|place| struck >> place & 1 == 1)
            };
            let spared = components
                .iter()
                .copied()
                .filter(|&c| !self.dependencies.causes[c].iter().any(strikes))
                .collect_vec();
            let chance: f64 = causes
                .iter()
                .map(|cause| self.units[*cause].of(!strikes(cause)))
                .product();
            Ok(chance * self.own(&spared, false)?)
        };
        (0..1 << causes.len()).map(outcome).sum()
    }

    /// The same for the components' own units, which come sorted by group.
    fn own(&self, components: &[usize], works: bool) -> Result<f64> {
        let group = |component: usize| self.dependencies.place[component].map(|place| place.0);
        let of_run = |run: &[usize]| {
            let Some(group) = group(run[0]) else {
                return Ok(run
                    .iter()
                    .fold(1.0, |all, &unit| all.times(self.units[unit].of(works))));
            };
            let (states, joint) = self.group(group)?;
            self.system
                .budget
                .spend(states.failed.len() / STATES_PER_STEP)?;
            let members = || {
                run.iter()
                    .filter_map(|&component| self.dependencies.place[component])
            };
            let fitting = states
                .failed
                .iter()
                .positions(|failed| members().all(|(_, member)| failed[member] != works));
            Ok(fitting.fold(0.0, |sum, state| sum + joint.chances[state]))
        };
        components
            .chunk_by(|&a, &b| group(a) == group(b))
            .map(of_run)
            .product()
    }
}
