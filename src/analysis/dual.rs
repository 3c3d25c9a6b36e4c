//! The dual structure, 1 − φ(1 − x): series and parallel change places, and so do paths and cuts.
//!
//! The dual of a system of blocks is the dual of its graph over the duals of its blocks. A formula
//! keeps its gates. Any other graph is first reduced, so that its dual can be drawn and written.

use std::sync::Arc;

use foldhash::HashMap;
use itertools::Itertools;
use petgraph::Direction::Incoming;

use crate::budget::Budget;
use crate::budget::cost::limit;
use crate::error::{Error, Result, Setting, say};
use crate::model::dependence::Standby;
use crate::model::{Block, Logic, Model, Part, Style, SuccessGraph, Wiring};
use crate::structure::Structure;

impl Model {
    /// The model with the dual structure, and the same components and rules.
    pub(crate) fn dual(&self) -> Result<Self> {
        if self.dependence.standby.iter().any(Standby::has_trains) {
            let cause = say!(
                "{} would change when a train in standby has failed",
                Setting::Dual.subject()
            );
            return Err(
                Error::refused(cause).help("let single components stand by, or leave it out")
            );
        }
        // Each gate has a dual, but the duals of an event tree's sequences would not exclude each other.
        if !self.plant.initiators.is_empty() && self.lacks_top() {
            let cause = say!(
                "{} needs one top event, and the model has event trees",
                Setting::Dual.subject()
            );
            return Err(Error::refused(cause).advise(say!(
                "choose one with {} or {}",
                Setting::Sequence,
                Setting::Top
            )));
        }
        if self.wiring.system.style == Style::Network && !self.wiring.system.has_terminals() {
            let cause = say!(
                "{} needs the terminals of the network",
                Setting::Dual.subject()
            );
            return Err(Error::refused(cause).advise(say!(
                "ask about one load with {}, or leave it out",
                Setting::Sink
            )));
        }
        let wiring = self.wiring.without_shared_risks();
        let mut duals = Duals::default();
        for block in &wiring.blocks {
            let graph = duals.of(&block.graph)?;
            let dual = duals.add(&block.name, graph);
            duals.of_blocks.push(dual);
        }
        let system = duals.of(&wiring.system)?;
        let mut plant = (*self.plant).clone();
        plant.initiators.clear();
        plant.consequences.clear();
        Ok(Self {
            plant: Arc::new(plant),
            title: self
                .title
                .as_ref()
                .map(|title| format!("{title}: the dual")),
            wiring: Arc::new(Wiring::new(duals.blocks, system)),
            ..self.clone()
        })
    }
}

#[derive(Default)]
struct Duals {
    blocks: Vec<Block>,
    /// The dual of each block so far.
    of_blocks: Vec<Part>,
}

impl Duals {
    fn add(&mut self, name: &str, graph: SuccessGraph) -> Part {
        let name = match name {
            "" => format!("dual part {}", self.blocks.len() + 1),
            name => name.to_owned(),
        };
        self.blocks.push(Block { name, graph });
        Part::Block(self.blocks.len() - 1)
    }

    fn of(&mut self, graph: &SuccessGraph) -> Result<SuccessGraph> {
        let mut graph = graph.clone();
        graph.replace_parts(&|part| match part {
            Part::Block(block) => self.of_blocks[block],
            component => component,
        });
        if let Some(dual) = with_gates_turned(&graph) {
            return Ok(dual);
        }

        let parts = graph.parts().unique().collect_vec();
        let places: HashMap<Part, usize> = parts.iter().copied().zip(0..).collect();
        let mut alone = graph.clone();
        alone.replace_parts(&|part| Part::Component(places[&part]));
        let budget = Budget::default();
        let structure = Structure::new(
            &Wiring::new(Vec::new(), alone),
            &vec![None; parts.len()],
            &budget,
        )?;
        if let Some(dual) = structure.dual(&parts, &budget.with_step_limit(limit::DUAL_BY_CUTS)) {
            return Ok(dual);
        }

        // What has too many cuts follows the definition.
        let failed = parts
            .iter()
            .map(|&part| self.add("", negation(part)))
            .collect_vec();
        graph.replace_parts(&|part| failed[places[&part]]);
        Ok(negation(self.add("", graph)))
    }
}

fn negation(part: Part) -> SuccessGraph {
    let mut logic = Logic::new();
    let input = logic.mention("", part);
    let top = logic.not_all(&[input]);
    logic.finish(top)
}

/// Makes each k-out-of-n gate one of n − k + 1 out of n. None if the graph is no formula.
fn with_gates_turned(formula: &SuccessGraph) -> Option<SuccessGraph> {
    let graph = &formula.graph;
    let ends = formula.terminals.as_ref()?;
    let source = ends.source();
    let is_plain = formula.style == Style::Logic
        && ends.sinks.len() <= 1
        && !ends.sinks.contains(&source)
        && graph[source].part.is_none()
        && graph.edge_weights().all(|link| link.part.is_none());
    if !is_plain {
        return None;
    }

    let mut dual = formula.clone();
    for at in graph.node_indices().filter(|&at| at != source) {
        let vertex = &graph[at];
        let inputs = graph.neighbors_directed(at, Incoming);
        // A link from the source always passes, in the dual too.
        let sure = inputs.clone().filter(|&input| input == source).count();
        let others = inputs.count() - sure;
        let needs = vertex.needs.saturating_sub(sure).min(others + 1);
        if vertex.part.is_none() {
            dual.graph[at].needs = sure + others + 1 - needs;
        } else if others + needs > 0 || vertex.inverts {
            return None;
        }
    }
    Some(dual)
}
