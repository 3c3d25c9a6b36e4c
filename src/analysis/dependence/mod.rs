//! Dependent components, rewritten over independent variables.
//!
//! Standby and load sharing tie units into groups. Each group's joint law is solved by itself, and
//! enters the structure as a choice among its states. A common cause is one more unit, in series
//! with each of its members.
//!
//! | word | meaning |
//! |---|---|
//! | unit | what fails by itself: a common cause (β-factor model), or the rest of a component |
//! | train | a member of a standby rule: a component, or a block |
//! | group | units that standby or load sharing tie together |
//! | state | the set of a group's members that have failed |
//! | exit | a member's failure in a state, which leads to other states |
//! | pace | how fast a member ages in a state, and what multiplies its hazard |
//! | class | states that the structure cannot tell apart |

mod chain;
mod classes;
mod clusters;
mod dependency_groups;
mod duty;
mod evolution;
mod group;
mod history;
mod markov;
mod matrix;
mod moment;
mod ranking;
mod rates;
mod renewal;
mod restate;
mod rewrite;
mod second_take_over;
mod sojourn;
mod solution;
mod states;
mod train;
mod unit;

use std::sync::OnceLock;

pub(crate) use chain::FailureChain;
pub(crate) use classes::{Classes, marks};
pub(crate) use clusters::Clusters;
pub(crate) use dependency_groups::DependencyGroups;
pub(crate) use evolution::Evolution;
use evolution::Sources;
pub(crate) use group::Pace;
pub(crate) use history::{History, Random, Wear, uniform};
pub(crate) use ranking::Ranking;
use rewrite::Rewrite;
pub(crate) use rewrite::choice;
pub(crate) use train::Train;
pub(crate) use unit::Unit;

use super::System;
use crate::analysis::Property;
use crate::cache::cached;
use crate::error::Result;
use crate::numeric::Probability;
use crate::structure::Structure;

/// What is built once for a scenario, and shared by all its times.
#[derive(Debug, Default)]
pub(crate) struct Cache {
    dependencies: OnceLock<DependencyGroups>,
    rewrite: OnceLock<Rewrite>,
    sources: OnceLock<Sources>,
}

impl System {
    /// The units and the groups that the rules make of the components.
    pub(crate) fn dependencies(&self) -> Result<&DependencyGroups> {
        cached(&self.dependent.dependencies, || DependencyGroups::of(self))
    }

    /// The chances at the mission time of the variables of
    /// [`independent_structure`](Self::independent_structure).
    pub(crate) fn independent_chances(&self) -> Result<Vec<Probability>> {
        if !self.has(Property::NoRules)? {
            self.moment()?.variables()
        } else {
            self.chances()
        }
    }

    /// Each component's probability at the mission time, whatever the others' states.
    pub(crate) fn marginal_chances(&self) -> Result<Vec<Probability>> {
        if self.has(Property::NoRules)? {
            return self.chances();
        }
        let moment = self.moment()?;
        (0..self.forced.len())
            .map(|component| moment.component(component))
            .collect()
    }

    /// The relative accuracy of its probabilities, if some group is solved by numerical
    /// integration.
    pub(crate) fn accuracy(&self) -> Result<Option<f64>> {
        let ages = |dependencies: &DependencyGroups| {
            dependencies
                .groups
                .iter()
                .flat_map(|group| &group.members)
                .any(Unit::ages)
        };
        Ok(
            (!self.has(Property::Independence)? && ages(self.dependencies()?))
                .then_some(renewal::ACCURACY),
        )
    }

    /// The structure over independent variables; none if the components are independent already.
    fn rewrite(&self) -> Result<Option<&Rewrite>> {
        let make = || {
            Rewrite::new(
                &self.model.wiring,
                &self.forced,
                self.dependencies()?,
                &self.budget,
            )
        };
        if self.has(Property::Independence)? {
            return Ok(None);
        }
        cached(&self.dependent.rewrite, make).map(Some)
    }

    /// The structure over independent variables. A component that no rule binds is the variable of
    /// its own number.
    pub(crate) fn independent_structure(&self) -> Result<&Structure> {
        self.rewrite()?
            .map_or_else(|| self.structure(), |rewrite| Ok(&rewrite.structure))
    }

    /// The system at any times.
    pub(crate) fn evolution(&self) -> Result<Evolution<'_>> {
        let dependencies = self.dependencies()?;
        let rewrite = self.rewrite()?;
        let budget = &self.budget;
        /// Units count as copies if there are so many to each kind.
        const COPIES: usize = 16;
        let units = &dependencies.units;
        let kinds = (0..units.len())
            .filter(|&unit| !units[unit.saturating_sub(COPIES)..unit].contains(&units[unit]));
        let are_copies = rewrite.is_none() && kinds.count() * COPIES <= units.len();
        let function = self
            .independent_structure()?
            .over_time_with(are_copies, budget)?;
        let variables = rewrite.map_or(dependencies.units.len(), |rewrite| rewrite.variables);
        let sources = cached(&self.dependent.sources, || {
            Ok(Sources::new(&function, dependencies, variables))
        })?;
        Ok(Evolution {
            dependencies,
            classes: rewrite.map_or(&[], |rewrite| &rewrite.classes),
            function,
            sources,
            budget,
        })
    }
}
