//! Questions about a whole plant: every sequence of its event trees, and every gate.

mod gates;
mod sequences;

pub use gates::{GateChance, Gates, GatesOptions};
use itertools::Itertools;
use petgraph::graph::NodeIndex;
pub(crate) use sequences::Values;
pub use sequences::{EventSequence, Sequences, Total};

use super::{Property, System};
use crate::error::Result;
use crate::model::Model;
use crate::numeric::Probability;
use crate::structure::Outputs;

impl System {
    /// R and Q of some gates or sequences, given as vertices of the system's graph.
    pub(crate) fn chances_of_vertices(&self, vertices: &[usize]) -> Result<Vec<Probability>> {
        if !self.has(Property::NoRules)? {
            return vertices
                .iter()
                .map(|&vertex| self.chance_as_top(vertex))
                .collect();
        }
        let own = (0..self.forced.len())
            .map(|component| self.chance(component))
            .collect_vec();
        // Plants switch whole branches off by events that are certain or impossible.
        let certain = |chance: &Result<Probability>| match chance {
            Ok(Probability { q: 0.0, .. }) => Some(true),
            Ok(Probability { p: 0.0, .. }) => Some(false),
            _ => None,
        };
        let forced = own.iter().map(certain).collect_vec();
        let outputs = Outputs::new(&self.model.wiring, vertices, &forced, &self.budget)?;

        let needed = |(chance, is_used)| {
            if is_used {
                chance
            } else {
                Ok(Probability::certain(true))
            }
        };
        let variables: Vec<_> = own
            .into_iter()
            .zip(outputs.used())
            .map(needed)
            .try_collect()?;
        outputs.chances(&variables, &self.budget)
    }

    fn chance_as_top(&self, vertex: usize) -> Result<Probability> {
        let mut model = Model::clone(&self.model);
        model.choose_top(NodeIndex::new(vertex));
        self.rewired(model).moment()?.chance()
    }
}
