//! The one stored form: a directed success-path graph.
//!
//! Flow starts at the sources, and the system works when every sink passes it. A link passes when
//! its tail does and its part works. A vertex passes when `needs` of its links in do (or, if it
//! `inverts`, when fewer do) and its part works. A loop does not feed itself.
//!
//! A formula or a fault tree is the acyclic case: the source feeds one vertex for each mention of a
//! component, and those feed voting junctions.

use std::borrow::Cow;

use foldhash::HashMap;
use petgraph::algo::toposort;
use petgraph::graph::{DiGraph, NodeIndex};
use serde::{Deserialize, Serialize};

use super::shared_risk::SharedRisk;
use super::stored;

/// What a vertex or a link carries.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) enum Part {
    Component(usize),
    Block(usize),
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Vertex {
    /// Empty for the junctions of a formula.
    pub name: String,
    pub part: Option<Part>,
    /// Links in that must pass; 0 always passes. Links are counted, so readers merge repeated ones.
    /// The source needs none, whatever this says.
    pub needs: usize,
    /// Negation, in acyclic graphs only.
    pub inverts: bool,
    /// Its part counts only while it is no terminal: `--node-p` on a graph whose terminals are not
    /// chosen yet.
    pub spared_as_terminal: bool,
    /// Coordinates from the input, with y upwards.
    pub position: Option<(f64, f64)>,
    pub load: Load,
}

/// What a vertex of a network draws from the sources. Neither number is negative.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Load {
    pub customers: f64,
    pub demand: f64,
}

impl Load {
    pub fn is_some(self) -> bool {
        self.customers > 0.0 || self.demand > 0.0
    }
}

impl Vertex {
    pub fn new(name: impl Into<String>, part: Option<Part>) -> Self {
        Self {
            name: name.into(),
            part,
            needs: 1,
            inverts: false,
            spared_as_terminal: false,
            position: None,
            load: Load::default(),
        }
    }

    pub fn junction(needs: usize) -> Self {
        Self {
            needs,
            ..Self::new("", None)
        }
    }
}

/// A two-way link is stored once, since its two directions fail together.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Link {
    pub part: Option<Part>,
    pub two_way: bool,
}

impl Link {
    /// A link that carries this part, from its tail to its head only.
    pub fn one_way(part: Option<Part>) -> Self {
        Self {
            part,
            two_way: false,
        }
    }
}

/// How a graph was written. Analyses ignore it; drawings and writers follow it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Style {
    /// A formula, path sets, cut sets or a fault tree.
    Logic,
    Diagram,
    Network,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Terminals {
    /// Any one of them suffices. Only a network has several.
    #[serde(with = "stored::vertices")]
    pub sources: Vec<NodeIndex>,
    /// Empty while only the sources are chosen.
    #[serde(with = "stored::vertices")]
    pub sinks: Vec<NodeIndex>,
}

impl Terminals {
    pub fn new(source: NodeIndex, sinks: Vec<NodeIndex>) -> Self {
        Self {
            sources: vec![source],
            sinks,
        }
    }

    /// The source of a graph that has [one](SuccessGraph::with_one_source).
    pub fn source(&self) -> NodeIndex {
        self.sources[0]
    }

    /// The sources, and then the sinks.
    pub fn all(&self) -> impl Iterator<Item = NodeIndex> {
        self.sources.iter().chain(&self.sinks).copied()
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct SuccessGraph {
    #[serde(with = "stored::graph")]
    pub graph: DiGraph<Vertex, Link>,
    /// None only for a network whose terminals are not chosen yet.
    pub terminals: Option<Terminals>,
    pub style: Style,
}

impl SuccessGraph {
    /// What the vertices and the links carry, each time that they do.
    pub fn parts(&self) -> impl Iterator<Item = Part> {
        let on_vertices = self.graph.node_weights().map(|vertex| vertex.part);
        on_vertices
            .chain(self.graph.edge_weights().map(|link| link.part))
            .flatten()
    }

    /// Changes what each vertex and link carries.
    pub fn replace_parts(&mut self, replacement: &dyn Fn(Part) -> Part) {
        for vertex in self.graph.node_weights_mut() {
            vertex.part = vertex.part.map(replacement);
        }
        for link in self.graph.edge_weights_mut() {
            link.part = link.part.map(replacement);
        }
    }

    /// Whether it has a source and at least one sink.
    pub fn has_terminals(&self) -> bool {
        self.terminals
            .as_ref()
            .is_some_and(|ends| !ends.sinks.is_empty())
    }

    /// The same system, in which a new vertex feeds the sources if there are several. It is for
    /// methods and formats that know only one, and is shown to nobody.
    pub fn with_one_source(&self) -> Cow<'_, Self> {
        let Some(ends) = self
            .terminals
            .as_ref()
            .filter(|ends| ends.sources.len() > 1)
        else {
            return Cow::Borrowed(self);
        };
        // Two-way links keep a two-way network so, and flow back to the source changes nothing.
        let two_way = !self.has_votes();
        let mut graph = self.graph.clone();
        let feeder = graph.add_node(Vertex::junction(1));
        for &source in &ends.sources {
            let vertex = &mut graph[source];
            vertex.needs = 1;
            vertex.inverts = false;
            if vertex.spared_as_terminal {
                vertex.part = None;
            }
            graph.add_edge(
                feeder,
                source,
                Link {
                    part: None,
                    two_way,
                },
            );
        }
        Cow::Owned(Self {
            graph,
            terminals: Some(Terminals::new(feeder, ends.sinks.clone())),
            style: self.style,
        })
    }

    /// Whether it is a formula or negates, and yet has a loop or a two-way link. Negation in a loop
    /// has no meaning.
    pub fn has_forbidden_loop(&self) -> bool {
        let graph = &self.graph;
        if self.style != Style::Logic && graph.node_weights().all(|vertex| !vertex.inverts) {
            return false;
        }
        if graph.edge_weights().any(|link| link.two_way) {
            return true;
        }
        let is_in_order = graph
            .raw_edges()
            .iter()
            .all(|link| link.source() < link.target());
        !is_in_order && toposort(graph, None).is_err()
    }

    /// Whether some vertex does more than pass on what any one link brings.
    pub fn has_votes(&self) -> bool {
        self.graph
            .node_weights()
            .any(|vertex| vertex.needs != 1 || vertex.inverts)
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Block {
    pub name: String,
    pub graph: SuccessGraph,
}

/// The system's graph and the blocks that it uses. A block uses only blocks that come before it.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Wiring {
    pub blocks: Vec<Block>,
    pub system: SuccessGraph,
    pub shared_risks: Vec<SharedRisk>,
}

impl Wiring {
    pub fn new(blocks: Vec<Block>, system: SuccessGraph) -> Self {
        Self {
            blocks,
            system,
            shared_risks: Vec::new(),
        }
    }

    /// The graphs of the blocks, and then the system's.
    pub fn graphs(&self) -> impl Iterator<Item = &SuccessGraph> {
        let blocks = self.blocks.iter().map(|block| &block.graph);
        blocks.chain([&self.system])
    }

    /// The vertices and the links of the system and of all its blocks.
    pub fn size(&self) -> usize {
        self.graphs()
            .map(|each| each.graph.node_count() + each.graph.edge_count())
            .sum()
    }

    /// For each of so many components, whether the system or one of its blocks names it, or
    /// something that it fails.
    pub fn placed(&self, components: usize) -> Vec<bool> {
        let mut placed = vec![false; components];
        for part in self.graphs().flat_map(SuccessGraph::parts) {
            if let Part::Component(component) = part {
                placed[component] = true;
            }
        }
        for risk in &self.shared_risks {
            placed[risk.cause] |= risk.members.iter().any(|&member| placed[member]);
        }
        placed
    }

    /// The same wiring with a new block, which has no name, in the place of each of some
    /// components. It must have no shared risks.
    pub fn substitute(&self, blocks: impl IntoIterator<Item = (usize, SuccessGraph)>) -> Self {
        let (replaced, graphs): (Vec<usize>, Vec<SuccessGraph>) = blocks.into_iter().unzip();
        let block_of: HashMap<usize, usize> = replaced.into_iter().zip(0..).collect();
        let mut wiring = Self::new(self.blocks.clone(), self.system.clone());
        wiring.replace_parts(|part| match part {
            Part::Component(component) => block_of
                .get(&component)
                .map_or(part, |&block| Part::Block(block)),
            Part::Block(block) => Part::Block(block + graphs.len()),
        });
        let unnamed = |graph| Block {
            name: String::new(),
            graph,
        };
        wiring.blocks.splice(..0, graphs.into_iter().map(unnamed));
        wiring
    }

    /// Changes what each vertex and link carries, in the system and in every block. Shared risks
    /// stay as they are.
    pub fn replace_parts(&mut self, replacement: impl Fn(Part) -> Part) {
        let blocks = self.blocks.iter_mut().map(|block| &mut block.graph);
        for each in blocks.chain([&mut self.system]) {
            each.replace_parts(&replacement);
        }
    }
}

impl Style {
    pub const ALL: [Self; 3] = [Self::Network, Self::Diagram, Self::Logic];

    /// Its name in a GraphML file.
    pub fn name(self) -> &'static str {
        match self {
            Self::Logic => "logic",
            Self::Diagram => "diagram",
            Self::Network => "network",
        }
    }
}
