//! A wiring of dependent components, rewritten over independent variables.

use itertools::Itertools;
use petgraph::graph::{DiGraph, NodeIndex};

use super::classes::{Classes, marks};
use super::states::States;
use super::ties::Ties;
use crate::budget::Budget;
use crate::error::Result;
use crate::model::{Block, Link, Part, Style, SuccessGraph, Terminals, Vertex, Wiring};
use crate::structure::Structure;

/// A group with more states than this is worth a search for those that the structure cannot tell apart.
const FEW_STATES: usize = 8;

/// The variables are the units outside groups, by their own numbers, and after all units those of the classes.
#[derive(Debug)]
pub(crate) struct Rewrite {
    pub wiring: Wiring,
    pub structure: Structure,
    pub classes: Vec<Classes>,
    pub variables: usize,
}

impl Rewrite {
    pub fn new(wiring: &Wiring, forced: &[Option<bool>], ties: &Ties, budget: &Budget) -> Result<Self> {
        let mut forced = forced.to_vec();
        forced.resize(ties.units.len(), None);
        let with_causes = (0..ties.causes.len()).filter(|&component| !ties.causes[component].is_empty());
        let over_units =
            substitute(wiring, with_causes.map(|c| (c, series(ties.causes[c].iter().copied().chain([c])))));
        let unit_structure = Structure::new(&over_units, &forced, budget)?;
        let used = unit_structure.used().into_iter().zip(&ties.place);
        let grouped = used.filter_map(|(used, place)| place.filter(|_| used)).sorted().collect_vec();
        let (mut all, mut formulas, mut variables) = (Vec::new(), Vec::new(), ties.units.len());
        for members in grouped.chunk_by(|a, b| a.0 == b.0) {
            let group = members[0].0;
            let (ids, states) = (&ties.groups[group].ids, &ties.solution(group, budget)?.states);
            let marks = match states.failed.len() {
                count @ ..=FEW_STATES => (0..count as u64).collect(),
                _ => marks(unit_structure.circuit(budget)?, ties.units.len(), ids, states, budget)?,
            };
            let classes = Classes::new(group, states, &marks, variables);
            formulas.extend(members.iter().map(|&(_, member)| (ids[member], choice(&classes, states, member))));
            variables = classes.variables.end;
            all.push(classes);
        }
        if all.is_empty() {
            return Ok(Self { wiring: over_units, structure: unit_structure, classes: all, variables });
        }
        forced.resize(variables, None);
        let wiring = substitute(&over_units, formulas);
        Ok(Self { structure: Structure::new(&wiring, &forced, budget)?, wiring, classes: all, variables })
    }
}

/// The wiring with a formula in the place of each of some variables.
fn substitute(wiring: &Wiring, formulas: impl IntoIterator<Item = (usize, SuccessGraph)>) -> Wiring {
    let (replaced, graphs): (Vec<usize>, Vec<SuccessGraph>) = formulas.into_iter().unzip();
    let block_of: std::collections::HashMap<usize, usize> = replaced.into_iter().zip(0..).collect();
    let renumbered = |old: &SuccessGraph| {
        let mut new = old.clone();
        let change = |part: &mut Option<Part>| {
            *part = part.map(|part| match part {
                Part::Component(variable) => block_of.get(&variable).map_or(part, |&block| Part::Block(block)),
                Part::Block(block) => Part::Block(block + block_of.len()),
            });
        };
        new.graph.node_weights_mut().for_each(|vertex| change(&mut vertex.part));
        new.graph.edge_weights_mut().for_each(|link| change(&mut link.part));
        new
    };
    let graphs = graphs.into_iter().chain(wiring.blocks.iter().map(|block| renumbered(&block.graph)));
    Wiring {
        blocks: graphs.map(|graph| Block { name: String::new(), graph }).collect(),
        system: renumbered(&wiring.system),
    }
}

/// A formula under construction. Its first vertex is the source.
struct Logic(DiGraph<Vertex, Link>);

impl Logic {
    fn new() -> Self {
        let mut graph = DiGraph::new();
        graph.add_node(Vertex::junction(0));
        Self(graph)
    }

    fn add(&mut self, vertex: Vertex, inputs: &[NodeIndex]) -> NodeIndex {
        let node = self.0.add_node(vertex);
        for &input in inputs {
            self.0.add_edge(input, node, Link::default());
        }
        node
    }

    fn variables(&mut self, variables: impl IntoIterator<Item = usize>) -> Vec<NodeIndex> {
        let leaf = |variable| self.add(Vertex::new("", Some(Part::Component(variable))), &[NodeIndex::new(0)]);
        variables.into_iter().map(leaf).collect()
    }

    fn all(&mut self, inputs: &[NodeIndex], inverts: bool) -> NodeIndex {
        self.add(Vertex { inverts, ..Vertex::junction(inputs.len()) }, inputs)
    }

    fn finish(self, sink: NodeIndex) -> SuccessGraph {
        let terminals = Some(Terminals { source: NodeIndex::new(0), sinks: vec![sink] });
        SuccessGraph { graph: self.0, terminals, style: Style::Logic }
    }
}

/// Works when all these do.
fn series(variables: impl IntoIterator<Item = usize>) -> SuccessGraph {
    let mut logic = Logic::new();
    let inputs = logic.variables(variables);
    let sink = logic.all(&inputs, false);
    logic.finish(sink)
}

/// Whether a member works in the class that the first failed variable picks. It negates only where it must.
fn choice(classes: &Classes, states: &States, member: usize) -> SuccessGraph {
    let works = classes.examples.iter().map(|&state| !states.failed[state][member]).collect_vec();
    let (mut logic, mut later, mut end) = (Logic::new(), None, classes.variables.end + 1);
    for run in works.chunk_by(|a, b| a == b).rev() {
        let variables = end - run.len()..end;
        end = variables.start;
        if variables.end > classes.variables.end {
            // The last run needs no variable: it is what remains.
            continue;
        }
        let mut inputs = logic.variables(variables);
        later = Some(match (run[0], later) {
            (true, Some(later)) => {
                let in_run = logic.all(&inputs, true);
                logic.add(Vertex::junction(1), &[in_run, later])
            }
            (works, later) => {
                inputs.extend(later);
                logic.all(&inputs, works)
            }
        });
    }
    let sink = later.unwrap_or_else(|| logic.all(&[NodeIndex::new(0)], !works[0]));
    logic.finish(sink)
}
