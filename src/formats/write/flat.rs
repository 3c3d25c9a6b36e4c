//! One graph for a system and its blocks, for the formats that have no blocks.

use std::borrow::Cow;

use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::visit::EdgeRef;

use crate::model::{Link, Load, Part, Style, SuccessGraph, Terminals, Vertex, Wiring};

/// A link in one direction: its tail, its head and what it carries.
pub(super) type Arc = (NodeIndex, NodeIndex, Option<Part>);

/// The arcs that can matter: none from a vertex to itself, and none into the source.
pub(super) fn arcs(of: &SuccessGraph) -> impl Iterator<Item = Arc> {
    let source = of.terminals.as_ref().map(|terminals| terminals.source());
    let both = of.graph.edge_references().flat_map(|link| {
        let from = link.source();
        let to = link.target();
        let &Link { part, two_way } = link.weight();
        [(from, to, part)]
            .into_iter()
            .chain(two_way.then_some((to, from, part)))
    });
    both.filter(move |&(from, to, _)| from != to && Some(to) != source)
}

/// Each block is written once, fed from a new source, and its places become junctions that need it.
pub(super) fn without_blocks(wiring: &Wiring) -> Cow<'_, SuccessGraph> {
    if wiring.blocks.is_empty() && wiring.shared_risks.is_empty() {
        return Cow::Borrowed(&wiring.system);
    }
    let wiring = wiring.without_shared_risks();
    let mut flat = Flat {
        graph: DiGraph::new(),
        blocks: Vec::new(),
    };
    let source = flat.graph.add_node(Vertex::junction(0));
    for block in &wiring.blocks {
        let sinks = flat.copy(&block.graph.with_one_source(), source);
        let works = flat.all(&block.name, &sinks);
        flat.blocks.push(works);
    }
    let terminals = Some(Terminals::new(
        source,
        flat.copy(&wiring.system.with_one_source(), source),
    ));
    Cow::Owned(SuccessGraph {
        graph: flat.graph,
        terminals,
        style: Style::Diagram,
    })
}

struct Flat {
    graph: DiGraph<Vertex, Link>,
    /// For each block so far, the vertex that passes when it works.
    blocks: Vec<NodeIndex>,
}

impl Flat {
    /// A new junction that needs all the inputs.
    fn all(&mut self, name: &str, inputs: &[NodeIndex]) -> NodeIndex {
        let junction = self.graph.add_node(Vertex {
            needs: inputs.len(),
            ..Vertex::new(name, None)
        });
        for &input in inputs {
            self.graph.add_edge(input, junction, Link::default());
        }
        junction
    }

    /// What flow from `vertex` passes through next, and the component that is left to carry.
    fn through(&mut self, vertex: NodeIndex, part: Option<Part>) -> (NodeIndex, Option<Part>) {
        match part {
            Some(Part::Block(block)) => (self.all("", &[vertex, self.blocks[block]]), None),
            _ => (vertex, part),
        }
    }

    /// Adds a graph, and gives its sinks.
    fn copy(&mut self, of: &SuccessGraph, source: NodeIndex) -> Vec<NodeIndex> {
        // For each vertex, where its links in end, and where its links out start.
        let mut entries = Vec::new();
        let mut exits = Vec::new();
        for vertex in of.graph.node_weights() {
            let entry = self.graph.add_node(Vertex {
                position: None,
                load: Load::default(),
                ..vertex.clone()
            });
            let (exit, part) = self.through(entry, vertex.part);
            self.graph[entry].part = part;
            entries.push(entry);
            exits.push(exit);
        }

        for (from, to, part) in arcs(of) {
            let (from, part) = self.through(exits[from.index()], part);
            self.graph
                .add_edge(from, entries[to.index()], Link::one_way(part));
        }

        let Some(terminals) = &of.terminals else {
            return Vec::new();
        };
        let start = entries[terminals.source().index()];
        self.graph[start].needs = 1;
        self.graph.add_edge(source, start, Link::default());
        terminals
            .sinks
            .iter()
            .map(|sink| exits[sink.index()])
            .collect()
    }
}
