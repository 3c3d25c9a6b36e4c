//! What was read, in figures.

use std::fmt;

use serde::Serialize;

use crate::model::{Failure, Model, Style};

/// The size of a valid model, and what its reader remarked.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Inventory {
    /// The title, if the input gave one.
    pub title: Option<String>,
    /// How many components there are.
    pub components: usize,
    /// How many of them have no failure data.
    pub without_data: usize,
    /// How many blocks the system uses.
    pub blocks: usize,
    /// How many rules of dependence there are, with the shared risks.
    pub rules: usize,
    /// For a network, how many vertices it has.
    pub vertices: Option<usize>,
    /// For a network, how many links it has.
    pub links: Option<usize>,
    /// For a fault tree without one top event, how many top gates it has.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub top_gates: Option<usize>,
    /// How many sequences its event trees have, if it has any.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub sequences: Option<usize>,
    /// See [`Model::notes`].
    pub notes: Vec<String>,
    /// See [`Model::warnings`].
    pub warnings: Vec<String>,
}

impl Model {
    /// Counts what the model holds, and computes nothing.
    ///
    /// ```
    /// let model = pathcut::Model::from_formula("A & (B | C)")?;
    /// assert_eq!(model.inventory().to_string(), "valid: 3 components (3 without data)\n");
    /// # Ok::<(), pathcut::Error>(())
    /// ```
    pub fn inventory(&self) -> Inventory {
        let system = &self.wiring.system;
        let rules = &self.dependence;
        let network = (system.style == Style::Network).then_some(&system.graph);
        Inventory {
            title: self.title.clone(),
            components: self.components.len(),
            without_data: self
                .components
                .iter()
                .filter(|component| component.failure == Failure::Unknown)
                .count(),
            blocks: self.wiring.blocks.len(),
            rules: rules.standby.len()
                + rules.crews.len()
                + rules.load_sharing.len()
                + rules.common_cause.len()
                + self.wiring.shared_risks.len(),
            vertices: network.map(|graph| graph.node_count()),
            links: network.map(|graph| graph.edge_count()),
            top_gates: self
                .lacks_top()
                .then(|| self.plant.gates.iter().filter(|gate| gate.is_top).count()),
            sequences: self
                .plant
                .initiators
                .iter()
                .map(|tree| tree.sequences.len())
                .reduce(|a, b| a + b),
            notes: self.notes.to_vec(),
            warnings: self.warnings.to_vec(),
        }
    }
}

impl fmt::Display for Inventory {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let plural = if self.components == 1 { "" } else { "s" };
        write!(f, "valid: {} component{plural}", self.components)?;
        if self.without_data > 0 {
            write!(f, " ({} without data)", self.without_data)?;
        }
        let counts = [
            (self.vertices.unwrap_or(0), "vertex", "vertices"),
            (self.links.unwrap_or(0), "link", "links"),
            (self.top_gates.unwrap_or(0), "top gate", "top gates"),
            (self.sequences.unwrap_or(0), "sequence", "sequences"),
            (self.blocks, "block", "blocks"),
            (self.rules, "rule of dependence", "rules of dependence"),
        ];
        for (count, one, many) in counts.into_iter().filter(|&(count, ..)| count > 0) {
            write!(f, ", {count} {}", if count == 1 { one } else { many })?;
        }
        writeln!(f)
    }
}
