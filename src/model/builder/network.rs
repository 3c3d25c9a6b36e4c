//! Networks: by calls, from petgraph, and step by step as the model file's reader makes them.

use foldhash::HashSet;
use petgraph::graph::NodeIndex;
use petgraph::visit::{
    EdgeRef, GraphProp, IntoEdgeReferences, IntoNodeReferences, NodeIndexable, NodeRef,
};

use super::draft::check_vertices;
use super::scope::Scope;
use super::vertices::{NamedGraph, strings};
use crate::error::{Error, Result};
use crate::model::data::ComponentData;
use crate::model::{Component, Link, Load, Part, Style, SuccessGraph, TerminalChoice, Vertex};

/// A network, whose links carry components or blocks. It works when its terminals are connected.
///
/// A vertex exists once a link names it. Links that carry one name fail together. A system's
/// network may go without terminals, for the questions that choose their own.
///
/// ```
/// use pathcut::{Model, Network, Scenario, System};
///
/// let bridge = Network::default()
///     .link("s", "x", "A")
///     .link("s", "y", "B")
///     .link("x", "y", "C")
///     .link("x", "t", "D")
///     .link("y", "t", "E")
///     .source("s")
///     .sink("t");
/// let model = Model::builder().system(bridge).build()?;
/// let system = System::new(model, &Scenario::default().p(0.9))?;
/// assert_eq!(system.reliability()?.reliability, 0.97848);
/// # Ok::<(), pathcut::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Network {
    /// Vertices that are listed before any link names them.
    vertices: Vec<String>,
    links: Vec<NamedLink>,
    failing: Vec<String>,
    loads: Vec<(String, Load)>,
    terminals: TerminalChoice,
    /// The components that came with a petgraph graph. A name may come several times.
    components: Vec<(String, ComponentData)>,
}

#[derive(Clone, Debug, PartialEq)]
struct NamedLink {
    ends: [String; 2],
    carries: Option<String>,
    two_way: bool,
}

impl Network {
    /// The network of a [petgraph] graph, whose links are one-way if the graph is directed. Its
    /// terminals are still to be chosen.
    ///
    /// `vertex` gives each vertex's name, and its data if it can fail. `link` gives each link's
    /// name and data, or none if it never fails. These components are thereby listed, links first,
    /// and [`ModelBuilder::component`](crate::ModelBuilder::component) lays further data over
    /// theirs.
    ///
    /// ```
    /// use pathcut::petgraph::graph::UnGraph;
    /// use pathcut::{Model, Network, Scenario, System};
    ///
    /// let ring = UnGraph::<(), f64>::from_edges([(0, 1, 0.9), (1, 2, 0.9), (2, 0, 0.5)]);
    /// let network = Network::from_graph(
    ///     &ring,
    ///     |vertex, _| (vertex.index().to_string(), None),
    ///     |link, &p| Some((format!("L{}", link.index()), p.into())),
    /// );
    /// let model = Model::builder().system(network.source(0).sink(2)).build()?;
    /// let system = System::new(model, &Scenario::default())?;
    /// assert_eq!(system.reliability()?.reliability, 0.905);
    /// # Ok::<(), pathcut::Error>(())
    /// ```
    pub fn from_graph<G>(
        graph: G,
        mut vertex: impl FnMut(G::NodeId, &G::NodeWeight) -> (String, Option<ComponentData>),
        mut link: impl FnMut(G::EdgeId, &G::EdgeWeight) -> Option<(String, ComponentData)>,
    ) -> Self
    where
        G: IntoNodeReferences + IntoEdgeReferences + NodeIndexable + GraphProp,
    {
        let mut network = Self::default();
        let mut names = vec![String::new(); graph.node_bound()];
        let mut failing_vertices = Vec::new();
        for each in graph.node_references() {
            let (name, data) = vertex(each.id(), each.weight());
            if let Some(data) = data {
                network.failing.push(name.clone());
                failing_vertices.push((name.clone(), data));
            }
            network.vertices.push(name.clone());
            names[graph.to_index(each.id())] = name;
        }

        for each in graph.edge_references() {
            let ends = [each.source(), each.target()].map(|end| names[graph.to_index(end)].clone());
            let mut carries = None;
            if let Some((name, data)) = link(each.id(), each.weight()) {
                carries = Some(name.clone());
                network.components.push((name, data));
            }
            network = network.join(ends, carries, !graph.is_directed());
        }
        network.components.append(&mut failing_vertices);
        network
    }

    /// A two-way link that carries a component or a block: `a -[name]- b`.
    #[must_use]
    pub fn link(self, a: impl ToString, b: impl ToString, name: impl ToString) -> Self {
        self.join([a.to_string(), b.to_string()], Some(name.to_string()), true)
    }

    /// A one-way link that carries a component or a block: `from -[name]-> to`.
    #[must_use]
    pub fn one_way_link(self, from: impl ToString, to: impl ToString, name: impl ToString) -> Self {
        self.join(
            [from.to_string(), to.to_string()],
            Some(name.to_string()),
            false,
        )
    }

    /// A two-way link that never fails: `a -- b`.
    #[must_use]
    pub fn perfect_link(self, a: impl ToString, b: impl ToString) -> Self {
        self.join([a.to_string(), b.to_string()], None, true)
    }

    /// A one-way link that never fails: `from -> to`.
    #[must_use]
    pub fn perfect_one_way_link(self, from: impl ToString, to: impl ToString) -> Self {
        self.join([from.to_string(), to.to_string()], None, false)
    }

    /// Lists a vertex, which may be without links. Listed vertices come before the others.
    #[must_use]
    pub fn vertex(mut self, name: impl ToString) -> Self {
        self.vertices.push(name.to_string());
        self
    }

    /// This vertex can fail. It is the component or the block of its name, which no link may carry.
    #[must_use]
    pub fn failing(mut self, vertex: impl ToString) -> Self {
        self.failing.push(vertex.to_string());
        self
    }

    /// The vertex where flow starts.
    #[must_use]
    pub fn source(mut self, vertex: impl ToString) -> Self {
        self.terminals.source = Some(vertex.to_string());
        self
    }

    /// In place of one source, several of which any one suffices.
    #[must_use]
    pub fn sources(mut self, vertices: impl IntoIterator<Item = impl ToString>) -> Self {
        self.terminals.sources = Some(strings(vertices));
        self
    }

    /// This vertex serves so many customers, and has this demand. See
    /// [`System::supply`](crate::System::supply).
    #[must_use]
    pub fn load(mut self, vertex: impl ToString, customers: f64, demand: f64) -> Self {
        self.loads
            .push((vertex.to_string(), Load { customers, demand }));
        self
    }

    /// The vertex that flow must reach.
    #[must_use]
    pub fn sink(mut self, vertex: impl ToString) -> Self {
        self.terminals.sink = Some(vertex.to_string());
        self
    }

    /// In place of a sink, vertices that must all be reached: from the sources, or else from the first.
    #[must_use]
    pub fn terminals(mut self, vertices: impl IntoIterator<Item = impl ToString>) -> Self {
        self.terminals.several = Some(strings(vertices));
        self
    }

    /// Every vertex must be reached, from the [`source`](Self::source) or else from the first
    /// vertex.
    #[must_use]
    pub fn all_terminals(mut self) -> Self {
        self.terminals.all = true;
        self
    }

    fn join(mut self, ends: [String; 2], carries: Option<String>, two_way: bool) -> Self {
        self.links.push(NamedLink {
            ends,
            carries,
            two_way,
        });
        self
    }

    /// Whether its components came with a graph, and so were not each placed by hand.
    pub(super) fn is_from_graph(&self) -> bool {
        !self.components.is_empty()
    }

    /// Lists the components that came with its graph.
    pub(super) fn declare_components(&self, scope: &mut Scope) -> Result<()> {
        for (name, data) in &self.components {
            let mut component = Component::named(name);
            data.lay_over(&mut component, &scope.clock)?;
            let Some(known) = scope.component_mut(name) else {
                scope.close();
                scope.declare(component)?;
                continue;
            };
            if !known.merge(component) {
                return Err(
                    Error::input(format!("`{name}` appears again, with other data")).help(
                        "one name is one component; give both the same data, or different names",
                    ),
                );
            }
        }
        Ok(())
    }

    pub(super) fn wire(&self, scope: &mut Scope) -> Result<SuccessGraph> {
        let mut draft = NetworkDraft::default();
        for (listed, name) in self.vertices.iter().enumerate() {
            if draft.vertex(name).index() != listed {
                return Err(Error::input(format!("two vertices are named `{name}`"))
                    .help("give each its own name"));
            }
        }
        for NamedLink {
            ends,
            carries,
            two_way,
        } in &self.links
        {
            let from = draft.vertex(&ends[0]);
            let to = draft.vertex(&ends[1]);
            let part = match carries {
                Some(name) => Some(scope.resolve(name)?),
                None => None,
            };
            draft.link(
                from,
                to,
                Link {
                    part,
                    two_way: *two_way,
                },
            );
        }
        draft.check_not_empty()?;
        for name in &self.failing {
            draft.let_fail(name, scope)?;
        }
        for (name, load) in &self.loads {
            draft.vertex_mut(name, "load")?.load = *load;
        }
        let network = draft.finish(&self.terminals)?;
        check_vertices(&network)?;
        Ok(network)
    }
}

/// A network under construction. Links come first, and failing vertices last.
#[derive(Default)]
pub(crate) struct NetworkDraft {
    named: NamedGraph,
    /// What the links carry. It is gathered only once a vertex fails.
    carried: Option<HashSet<Part>>,
}

impl NetworkDraft {
    /// The vertex of this name, which is new if there was none.
    pub fn vertex(&mut self, name: &str) -> NodeIndex {
        self.named.vertex(name, None)
    }

    pub fn link(&mut self, from: NodeIndex, to: NodeIndex, link: Link) {
        self.named.graph.add_edge(from, to, link);
    }

    pub fn check_not_empty(&self) -> Result<()> {
        if self.named.graph.node_count() == 0 {
            return Err(Error::input("`links` is empty").help("write links like \"s -[A]- t\""));
        }
        Ok(())
    }

    /// The vertex that `key`, such as `source`, names.
    pub fn find(&self, name: &str, key: &str) -> Result<NodeIndex> {
        self.named.find(name, key)
    }

    pub fn vertex_mut(&mut self, name: &str, key: &str) -> Result<&mut Vertex> {
        let vertex = self.find(name, key)?;
        Ok(&mut self.named.graph[vertex])
    }

    /// Makes a vertex the component or the block of its name.
    pub fn let_fail(&mut self, name: &str, scope: &mut Scope) -> Result<()> {
        let vertex = self.find(name, "failing")?;
        let part = scope.resolve(name)?;
        let graph = &mut self.named.graph;
        let on_links = || graph.edge_weights().filter_map(|link| link.part).collect();
        if self.carried.get_or_insert_with(on_links).contains(&part) {
            return Err(Error::input(format!(
                "`{name}` is a failing vertex, but a link carries it too"
            ))
            .help("rename the vertex or the link's component"));
        }
        graph[vertex].part = Some(part);
        Ok(())
    }

    pub fn finish(self, terminals: &TerminalChoice) -> Result<SuccessGraph> {
        let mut network = SuccessGraph {
            graph: self.named.graph,
            terminals: None,
            style: Style::Network,
        };
        terminals.apply(&mut network)?;
        Ok(network)
    }
}
