//! The parts of a system that hold its dependent components, so that each can be studied alone.

use petgraph::graph::{DiGraph, NodeIndex};

use foldhash::HashMap;

use super::Structure;
use super::diagram::Input;
use super::network::{Condition, Network};
use super::preprocess::Module;
use super::preprocess::{Body, Kind, Literal, Logic};
use super::{Family, SetKind};
use crate::budget::Budget;
use crate::model::{self, Block, Link, Part, Style, SuccessGraph, Terminals, Vertex, Wiring};

/// The first and the last place of some variables, in a depth-first walk of the modules.
type Extent = [usize; 2];
const NOWHERE: Extent = [usize::MAX, 0];

fn hull(a: Extent, b: Extent) -> Extent {
    [a[0].min(b[0]), a[1].max(b[1])]
}

impl Structure {
    /// The variables and modules that are independent of all outside them, and as small as that
    /// allows for all that stand beside them. Variables of one cluster depend on each other.
    pub fn independent_parts(&self, cluster_of: &[usize]) -> Vec<Input> {
        let root = Input::Module(self.modules.len() - 1);
        let mut places = vec![NOWHERE; self.variables];
        let mut clusters = vec![NOWHERE; self.variables];
        for (place, variable) in self.variables_under(root).into_iter().enumerate() {
            places[variable] = [place; 2];
            clusters[cluster_of[variable]] = hull(clusters[cluster_of[variable]], [place; 2]);
        }
        // For each, its own extent, and that of all the variables on which its own depend.
        let variables: Vec<_> = places
            .iter()
            .zip(cluster_of)
            .map(|(&own, &cluster)| [own, clusters[cluster]])
            .collect();
        let mut modules = Vec::with_capacity(self.modules.len());
        for module in &self.modules {
            let extents = module
                .inputs
                .iter()
                .map(|input| *input.pick(&variables, &modules));
            modules.push(extents.fold([NOWHERE; 2], |a, b| [hull(a[0], b[0]), hull(a[1], b[1])]));
        }

        let is_closed = |input: &Input| {
            let [own, tied] = input.pick(&variables, &modules);
            own == tied
        };
        let mut parts = Vec::new();
        let mut pending = vec![root];
        while let Some(input) = pending.pop() {
            match input {
                Input::Module(index) if self.modules[index].inputs.iter().all(is_closed) => {
                    pending.extend(&self.modules[index].inputs);
                }
                _ => parts.push(input),
            }
        }
        parts
    }

    /// The variables of each of the parts that are in series at the top.
    pub fn series_parts(&self) -> Vec<Vec<usize>> {
        let mut parts = Vec::new();
        let mut pending = vec![Input::Module(self.modules.len() - 1)];
        while let Some(input) = pending.pop() {
            match input {
                Input::Module(index)
                    if let Module {
                        inputs,
                        body: Body::Vote(needs),
                    } = &self.modules[index]
                        && *needs == inputs.len() =>
                {
                    pending.extend(inputs)
                }
                _ => parts.push(self.variables_under(input)),
            }
        }
        parts
    }

    /// For each variable a number, which is equal for those that stand in just the same gates. Such
    /// *twins* can change places without changing the function.
    pub fn twin_numbers(&self) -> Vec<usize> {
        let terms = &self.logic.terms;
        let mut places = vec![Vec::new(); self.variables];
        for ((gate, term), uses) in terms.iter().enumerate().zip(self.logic.uses()) {
            for (position, input) in term.inputs.iter().enumerate().filter(|_| uses > 0) {
                if let Some(variable) = terms[input.term()].variable() {
                    let position = matches!(term.kind, Kind::Network(_)).then_some(position);
                    places[variable].push((gate, input.is_negated(), position));
                }
            }
        }
        if let Some(only) = terms[self.logic.root.term()].variable() {
            places[only].push((0, false, None));
        }
        let mut numbers = HashMap::default();
        let numbered = places.into_iter().zip(0..);
        numbered
            .map(|(places, variable)| *numbers.entry(places).or_insert(variable))
            .collect()
    }

    /// The dual as a formula over these parts, one for each variable. A module that is no vote has its
    /// minimal cuts as paths. None if those are too many, or if there are negations.
    pub fn dual(&self, parts: &[Part], budget: &Budget) -> Option<SuccessGraph> {
        const MOST_CUTS: usize = 200;
        if !self.coherent {
            return None;
        }
        let mut logic = model::Logic::new();
        let variables: Vec<NodeIndex> = parts.iter().map(|&part| logic.mention("", part)).collect();
        let mut modules = Vec::new();
        for (index, Module { inputs, body }) in self.modules.iter().enumerate() {
            let inputs: Vec<NodeIndex> = inputs
                .iter()
                .map(|input| *input.pick(&variables, &modules))
                .collect();
            if let Body::Vote(needs) = body {
                modules.push(logic.junction(inputs.len() + 1 - needs, &inputs));
                continue;
            }
            let cuts = self.sets_of(index, SetKind::Cuts, budget);
            let cuts = cuts.and_then(|cuts| {
                Family::of_flat(cuts, inputs.len(), budget)?.list(MOST_CUTS + 1, budget)
            });
            let cuts = cuts.ok().filter(|cuts| cuts.len() <= MOST_CUTS)?;
            let mut paths = Vec::new();
            for cut in cuts {
                paths.push(logic.all(&cut.ones().map(|member| inputs[member]).collect::<Vec<_>>()));
            }
            modules.push(logic.any(&paths));
        }
        Some(logic.finish(modules.pop()))
    }

    /// A variable or a module as a system of its own; none if it has a network among gates.
    pub fn wiring_of(&self, input: Input) -> Option<Wiring> {
        let mut modules = Vec::new();
        let mut pending = vec![input];
        while let Some(input) = pending.pop() {
            if let Input::Module(index) = input {
                modules.push(index);
                pending.extend(&self.modules[index].inputs);
            }
        }
        modules.sort_unstable();
        let part = |input: &Input| match *input {
            Input::Variable(index) => Part::Component(index),
            Input::Module(index) => Part::Block(modules.partition_point(|&other| other < index)),
        };

        let block = |&index: &usize| {
            let parts: Vec<Part> = self.modules[index].inputs.iter().map(part).collect();
            let graph = match &self.modules[index].body {
                Body::Vote(needs) => vote(*needs, &parts),
                Body::Network(network) => links(network, &parts),
                Body::Gates(logic) => gates(logic, &parts)?,
            };
            Some(Block {
                name: String::new(),
                graph,
            })
        };
        Some(Wiring::new(
            modules.iter().map(block).collect::<Option<_>>()?,
            vote(1, &[part(&input)]),
        ))
    }
}

fn vote(needs: usize, parts: &[Part]) -> SuccessGraph {
    let mut logic = model::Logic::new();
    let inputs: Vec<NodeIndex> = parts.iter().map(|&part| logic.mention("", part)).collect();
    let top = logic.junction(needs, &inputs);
    logic.finish(top)
}

fn links(network: &Network, parts: &[Part]) -> SuccessGraph {
    let part = |condition: Condition| condition.map(|input| parts[input]);
    let mut graph = DiGraph::new();
    for &condition in &network.vertices {
        graph.add_node(Vertex::new("", part(condition)));
    }
    for link in &network.links {
        let weight = Link {
            part: part(link.condition),
            two_way: link.two_way,
        };
        graph.add_edge(NodeIndex::new(link.from), NodeIndex::new(link.to), weight);
    }
    let terminals = Terminals::new(
        NodeIndex::new(network.source),
        network.sinks.iter().copied().map(NodeIndex::new).collect(),
    );
    SuccessGraph {
        graph,
        terminals: Some(terminals),
        style: Style::Network,
    }
}

fn gates(own: &Logic, parts: &[Part]) -> Option<SuccessGraph> {
    let mut logic = model::Logic::new();
    let mut vertices: Vec<NodeIndex> = Vec::with_capacity(own.terms.len());
    let vertex = |logic: &mut model::Logic, vertices: &[NodeIndex], literal: Literal| {
        let plain = vertices[literal.term()];
        if literal.is_negated() {
            logic.not_all(&[plain])
        } else {
            plain
        }
    };
    for term in &own.terms {
        let inputs: Vec<NodeIndex> = term
            .inputs
            .iter()
            .map(|&input| vertex(&mut logic, &vertices, input))
            .collect();
        vertices.push(match term.kind {
            Kind::True => logic.constant(true),
            Kind::Variable(input) => logic.mention("", parts[input]),
            Kind::All => logic.all(&inputs),
            Kind::AtLeast(needs) => logic.junction(needs, &inputs),
            Kind::Network(_) | Kind::Outputs => return None,
        });
    }
    let top = vertex(&mut logic, &vertices, own.root);
    Some(logic.finish(top))
}
