//! What a system is: coherent, independent, mortal, a plain network.
//!
//! Every method rests on assumptions. An analysis checks none of them itself, but asks here, so
//! that a new kind of rule or of data needs teaching in one place. They are a system's and not a
//! model's, since a scenario changes them: forcing a component can remove a negation, or leave a
//! rule nothing to act on.

use itertools::Itertools;

use super::{Life, System};
use crate::error::{Error, Result};
use crate::model::{Failure, Part, Style};

/// Something that a method may assume.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Property {
    /// No repair can fail the system, since it has no negations.
    Coherence,
    /// No rule and no duty cycle is given, so each component's own law tells all about it.
    NoRules,
    /// No rule ties components together. A duty cycle does not, nor a rule that changes nothing.
    Independence,
    /// No standby or load sharing ties components together. Common causes may.
    NoGroups,
    /// No failure makes another less likely (Esary, Proschan and Walkup 1967), as far as can be
    /// shown.
    Association,
    /// Each component that matters has a probability that is the same at any time.
    FixedProbabilities,
    /// Some component has data that change with time, whether it matters or not.
    TimeDependence,
    /// The system fails at one time, and then stays failed.
    Lifetime,
    /// It was given as vertices and links.
    Network,
    /// One vertex reaches another just when that reaches it: all links are two-way, and no vertex
    /// votes.
    Symmetry,
    /// A network without votes, rules or shared risks, whose links and vertices each have at most one component,
    /// of their own.
    PlainNetwork,
}

/// Why a system lacks a property. The text is a component's name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Obstacle<'a> {
    /// The way in which the system is built, or in which its rules interact.
    Structure,
    /// A probability that changes with time.
    Ageing(&'a str),
    /// A probability that varies with time, but is no lifetime law.
    Curve(&'a str),
}

impl System {
    pub(crate) fn has(&self, property: Property) -> Result<bool> {
        Ok(self.obstacle(property)?.is_none())
    }

    /// Fails unless the system has the property. The caller words the refusal, since it knows what
    /// else would serve.
    pub(crate) fn require(
        &self,
        property: Property,
        refusal: impl FnOnce(Obstacle) -> Error,
    ) -> Result<()> {
        self.obstacle(property)?.map(refusal).map_or(Ok(()), Err)
    }

    /// [`Property::NoRules`], where only these components' duty cycles count.
    pub(crate) fn has_no_rules_among(&self, components: impl IntoIterator<Item = usize>) -> bool {
        let runs_always = |component: usize| self.model.components[component].duty.is_none();
        self.model.dependence.is_empty() && components.into_iter().all(runs_always)
    }

    /// The first of these components whose probability varies with time, but follows no lifetime
    /// law.
    pub(crate) fn first_curve(&self, components: impl IntoIterator<Item = usize>) -> Option<usize> {
        components.into_iter().find(|&component| {
            self.forced[component].is_none() && matches!(self.failure(component), Failure::Curve(_))
        })
    }

    fn obstacle(&self, property: Property) -> Result<Option<Obstacle<'_>>> {
        let graph = &self.model.wiring.system;
        let holds = match property {
            Property::FixedProbabilities => return self.obstacle_to_fixed_probabilities(),
            Property::Lifetime => return self.obstacle_to_lifetime(),
            Property::Coherence => self.structure()?.is_coherent(),
            Property::NoRules => self.has_no_rules_among(0..self.model.components.len()),
            Property::Independence | Property::NoGroups | Property::Association
                if self.model.dependence.is_empty() =>
            {
                true
            }
            Property::Independence => {
                self.has(Property::NoGroups)? && !self.dependencies()?.has_common_causes()
            }
            Property::NoGroups => self.dependencies()?.groups.is_empty(),
            Property::Association => self
                .dependencies()?
                .groups
                .iter()
                .all(|group| group.is_associated()),
            Property::TimeDependence => (0..self.model.components.len()).any(|component| {
                matches!(self.life(component), Ok(Life::Timed(_) | Life::Curve(_)))
            }),
            Property::Network => graph.style == Style::Network,
            Property::Symmetry => {
                graph.graph.edge_weights().all(|link| link.two_way) && !graph.has_votes()
            }
            Property::PlainNetwork => {
                !graph.has_votes()
                    && self.has(Property::NoRules)?
                    && graph.parts().all(|part| matches!(part, Part::Component(_)))
                    && graph.parts().all_unique()
                    && self.model.wiring.shared_risks.is_empty()
            }
        };
        Ok((!holds).then_some(Obstacle::Structure))
    }

    fn obstacle_to_fixed_probabilities(&self) -> Result<Option<Obstacle<'_>>> {
        for component in self.structure()?.used().into_iter().positions(|used| used) {
            if !matches!(self.life(component)?, Life::Fixed(_)) {
                return Ok(Some(Obstacle::Ageing(self.name(component))));
            }
        }
        Ok(None)
    }

    fn obstacle_to_lifetime(&self) -> Result<Option<Obstacle<'_>>> {
        match self
            .dependencies()?
            .find(|unit| matches!(unit.life, Life::Curve(_)))
        {
            Some(component) => Ok(Some(Obstacle::Curve(self.name(component)))),
            None => self.obstacle(Property::Coherence),
        }
    }
}
