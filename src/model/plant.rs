//! What a plant model holds beside its success logic: named gates, event trees, and the expressions
//! behind its data.
//!
//! All its gates and sequences are vertices of the one graph of the system, and pass while they have
//! not occurred. That graph has no sink until one of them is chosen as the top event.

use std::sync::Arc;

use petgraph::graph::NodeIndex;
use serde::{Deserialize, Serialize};

use super::Model;
use super::expression::{Terms, Written};
use crate::error::{Error, Result, Sentence, Setting, say};
use crate::text::some_of;

/// Each `usize` is a vertex of the system's graph, or one of the `terms`.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Plant {
    pub gates: Vec<Gate>,
    pub initiators: Vec<Initiator>,
    pub consequences: Vec<Consequence>,
    /// Empty if nothing would read them again.
    pub terms: Vec<Written>,
    /// The terms that chose among an event tree's instructions, each with whether it held.
    pub conditions: Vec<(usize, bool)>,
}

/// Its name is its vertex's.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Gate {
    pub vertex: usize,
    pub label: Option<String>,
    /// Whether no other gate uses it.
    pub is_top: bool,
}

/// An initiating event, with its event tree and those that it links to.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Initiator {
    pub name: String,
    pub frequency: Option<usize>,
    /// The functional events, by their labels or else their names.
    pub headings: Vec<String>,
    /// From the top of the tree down.
    pub paths: Vec<Path>,
    pub sequences: Vec<Sequence>,
}

/// One way through an event tree.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Path {
    /// At each fork, the place of its functional event among the headings, and the state taken.
    pub turns: Vec<(usize, String)>,
    /// The place of the sequence in which it ends.
    pub sequence: usize,
    pub case: Case,
}

/// Its value is the probability of an event, times some collected expressions.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Case {
    pub vertex: usize,
    pub factors: Vec<usize>,
}

/// Its value is the sum of its cases'. Paths that collect the same expressions are one case, which
/// occurs when any of them does.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Sequence {
    pub name: String,
    pub label: Option<String>,
    pub cases: Vec<Case>,
}

/// Some sequences, each as the places of its initiator and of itself.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Consequence {
    pub name: String,
    pub sequences: Vec<(usize, usize)>,
}

impl Plant {
    /// The terms, with each deviate at its mean.
    pub fn folded_terms(&self) -> Result<Terms> {
        Terms::fold(&self.terms)
            .map_err(|(_, rule)| Error::input("an expression has a wrong argument").help(rule))
    }

    /// Whether every index is in range, in a graph of so many vertices.
    pub fn is_sound(&self, vertices: usize) -> bool {
        let is_term = |term: &usize| *term < self.terms.len();
        let is_case = |case: &Case| case.vertex < vertices && case.factors.iter().all(is_term);
        let is_tree = |tree: &Initiator| {
            let is_path = |path: &Path| {
                let mut turns = path.turns.iter();
                turns.all(|(heading, _)| *heading < tree.headings.len())
                    && path.sequence < tree.sequences.len()
                    && is_case(&path.case)
            };
            tree.frequency.iter().all(is_term)
                && tree.paths.iter().all(is_path)
                && tree
                    .sequences
                    .iter()
                    .flat_map(|each| &each.cases)
                    .all(is_case)
        };
        let is_sequence = |&(initiator, sequence): &(usize, usize)| {
            self.initiators
                .get(initiator)
                .is_some_and(|tree| sequence < tree.sequences.len())
        };
        let is_well_formed = |(index, term): (usize, &Written)| {
            term.arguments().iter().all(|&argument| argument < index)
                && !matches!(term, Written::Apply(operation, all) if !operation.takes(all.len()))
        };
        self.gates.iter().all(|gate| gate.vertex < vertices)
            && self.initiators.iter().all(is_tree)
            && self
                .consequences
                .iter()
                .flat_map(|each| &each.sequences)
                .all(is_sequence)
            && self.terms.iter().enumerate().all(is_well_formed)
            && self.conditions.iter().all(|(term, _)| is_term(term))
    }
}

impl Model {
    /// Whether it has several top gates or sequences, and none is chosen.
    pub(crate) fn lacks_top(&self) -> bool {
        let system = &self.wiring.system;
        system.style == super::Style::Logic && !system.has_terminals()
    }

    pub(crate) fn choose_top(&mut self, vertex: NodeIndex) {
        if let Some(terminals) = &mut Arc::make_mut(&mut self.wiring).system.terminals {
            terminals.sinks = vec![vertex];
        }
    }

    pub(crate) fn gate_name(&self, gate: &Gate) -> &str {
        &self.wiring.system.graph.raw_nodes()[gate.vertex]
            .weight
            .name
    }

    /// Refuses a question about one top event while none is chosen, and lists the choices.
    pub(crate) fn require_top(&self) -> Result<()> {
        if !self.lacks_top() {
            return Ok(());
        }
        let Plant {
            gates, initiators, ..
        } = &*self.plant;
        let tops = some_of(
            gates
                .iter()
                .filter(|gate| gate.is_top)
                .map(|gate| self.gate_name(gate)),
        );
        let sequences = initiators.iter().flat_map(|tree| &tree.sequences);
        let sequences = some_of(sequences.map(|sequence| &sequence.name));
        if sequences.is_empty() {
            let all = Sentence::call("gates", &[]);
            return Err(
                Error::input(format!("there are several top gates: {tops}")).advise(say!(
                    "choose one with {}; {} answers for all",
                    Setting::Top,
                    all
                )),
            );
        }
        let mut ways = vec![say!("choose one of {sequences} with {}", Setting::Sequence)];
        if !tops.is_empty() {
            ways.push(say!("or one of the gates {tops} with {}", Setting::Top));
        }
        ways.push(say!("{} answers for all", Sentence::call("sequences", &[])));
        Err(
            Error::input("the model has event trees, and no one top event")
                .advise(Sentence::join(&ways, "; ")),
        )
    }
}
