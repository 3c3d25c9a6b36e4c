//! Dependent components, rewritten over independent variables.
//!
//! Standby and load sharing tie units into groups. Each group's joint law is solved by itself, and enters the
//! structure as a choice among its states. A common cause is one more unit, in series with each of its members.

mod classes;
mod course;
mod draw;
mod duty;
mod epoch;
mod group;
mod markov;
mod matrix;
mod moment;
mod ranking;
mod rates;
mod renewal;
mod restate;
mod rewrite;
mod solution;
mod states;
mod ties;
mod unit;

use std::sync::OnceLock;

use course::Compiled;
pub(crate) use course::Course;
pub(crate) use draw::{History, Random};
pub(crate) use ranking::Ranking;
use rewrite::Rewrite;
pub(crate) use ties::Ties;
pub(crate) use unit::{Fate, Unit};

use super::System;
use crate::error::Result;
use crate::numeric::Pair;
use crate::structure::{Structure, cached};

/// What is built once for a scenario, and shared by all its times.
#[derive(Debug, Default)]
pub(crate) struct Cache {
    ties: OnceLock<Ties>,
    rewrite: OnceLock<Rewrite>,
    compiled: OnceLock<Compiled>,
}

impl System {
    pub(crate) fn ties(&self) -> Result<&Ties> {
        cached(&self.dependent.ties, || Ties::of(self))
    }

    /// Whether some rule ties components together. A duty cycle alone does not, nor a rule that changes nothing.
    pub(crate) fn is_dependent(&self) -> Result<bool> {
        if self.model.dependence.is_empty() {
            return Ok(false);
        }
        self.ties().map(|ties| !ties.groups.is_empty() || ties.units.len() > ties.causes.len())
    }

    /// Whether the components' own laws do not tell all: there is a rule, or a duty cycle.
    pub(crate) fn has_rules(&self) -> bool {
        !self.model.dependence.is_empty() || self.model.components.iter().any(|component| component.duty.is_some())
    }

    /// The chances at the mission time of the variables of [`independent_structure`](Self::independent_structure).
    pub(crate) fn independent_chances(&self) -> Result<Vec<Pair>> {
        if self.has_rules() { self.moment()?.variables() } else { self.chances() }
    }

    /// Each component's probability at the mission time, whatever the others' states.
    pub(crate) fn marginal_chances(&self) -> Result<Vec<Pair>> {
        if !self.has_rules() {
            return self.chances();
        }
        let moment = self.moment()?;
        (0..self.forced.len()).map(|component| moment.component(component)).collect()
    }

    /// The relative accuracy of its probabilities, if some group is solved by numerical integration.
    pub(crate) fn accuracy(&self) -> Result<Option<f64>> {
        let ages = |ties: &Ties| ties.groups.iter().flat_map(|group| &group.members).any(Unit::ages);
        Ok((self.is_dependent()? && ages(self.ties()?)).then_some(renewal::ACCURACY))
    }

    fn rewrite(&self) -> Result<Option<&Rewrite>> {
        let make = || Rewrite::new(&self.model.wiring, &self.forced, self.ties()?, &self.budget);
        self.is_dependent()?.then(|| cached(&self.dependent.rewrite, make)).transpose()
    }

    /// The structure over independent variables. A component that no rule binds is the variable of its own number.
    pub(crate) fn independent_structure(&self) -> Result<&Structure> {
        self.rewrite()?.map_or_else(|| self.structure(), |rewrite| Ok(&rewrite.structure))
    }

    /// The system at any times.
    pub(crate) fn course(&self) -> Result<Course<'_>> {
        let (ties, rewrite, budget) = (self.ties()?, self.rewrite()?, &self.budget);
        let circuit = self.independent_structure()?.circuit(budget)?;
        let variables = rewrite.map_or(ties.units.len(), |rewrite| rewrite.variables);
        let compiled = cached(&self.dependent.compiled, || Compiled::new(circuit, ties, variables, budget))?;
        Ok(Course { ties, classes: rewrite.map_or(&[], |rewrite| &rewrite.classes), circuit, compiled, budget })
    }
}
