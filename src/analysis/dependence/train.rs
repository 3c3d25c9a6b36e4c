//! A member of a standby rule: one component, or a whole block.

use std::sync::Arc;

use crate::analysis::System;
use crate::error::Result;
use crate::model::Part;
use crate::model::dependence::Standby;
use crate::model::trains::Trains;
use crate::structure::Structure;

#[derive(Clone, Debug)]
pub(crate) struct Train {
    /// The components that wait and stop with it, and that fail if the switch loses it.
    pub own: Vec<usize>,
    /// All that it depends on, as the variables of its structure.
    pub components: Vec<usize>,
    /// None for one component.
    structure: Option<Arc<Structure>>,
}

impl Train {
    pub fn is_block(&self) -> bool {
        self.structure.is_some()
    }

    pub fn works(&self, has_failed: impl Fn(usize) -> bool) -> bool {
        let works = |variable: usize| !has_failed(self.components[variable]);
        match &self.structure {
            Some(structure) => {
                structure.sample(|variable| [u64::from(works(variable))])[0] & 1 == 1
            }
            None => works(0),
        }
    }

    pub fn renumbered(&self, number: impl Fn(usize) -> usize) -> Self {
        Self {
            own: self.own.iter().copied().map(&number).collect(),
            components: self.components.iter().copied().map(&number).collect(),
            structure: self.structure.clone(),
        }
    }
}

impl Standby<Train> {
    /// All on which its members depend. One that two trains share comes twice.
    pub(crate) fn components(&self) -> Vec<usize> {
        self.members
            .iter()
            .flat_map(|train| &train.components)
            .copied()
            .collect()
    }
}

impl System {
    /// These rules, with what their members are made of.
    pub(super) fn with_trains(&self, rules: &[&Standby<Part>]) -> Result<Vec<Standby<Train>>> {
        let wiring = &self.model.wiring;
        let trains = Trains::of(&self.model.dependence, wiring, self.forced.len());
        let train = |&member: &Part| {
            let components = wiring.components_of(member);
            let mut own = components.clone();
            let mut structure = None;
            if let Part::Block(block) = member {
                own.retain(|&component| trains.owns(block, component));
                let free = vec![None; components.len()];
                structure = Some(Arc::new(Structure::new(
                    &wiring.alone(block),
                    &free,
                    &self.budget,
                )?));
            }
            Ok(Train {
                own,
                components,
                structure,
            })
        };
        let resolved = |rule: &&Standby<Part>| {
            Ok(rule.with(rule.members.iter().map(train).collect::<Result<Vec<_>>>()?))
        };
        rules.iter().map(resolved).collect()
    }
}
