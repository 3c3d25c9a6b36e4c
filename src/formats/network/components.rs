//! Puts a graph file's components on its links and its vertices, and gives each a name of its own.

use foldhash::{HashMap, HashSet};
use petgraph::graph::{DiGraph, EdgeIndex, NodeIndex};

use super::names::number_repeats;
use super::options::LinkNames;
use super::raw_graph::{Carries, Edge, Node};
use crate::error::{Error, Result, Setting, say};
use crate::model::data::{Locate, Span};
use crate::model::{Component, Failure, Link, Part, SuccessGraph, Value, Vertex};

/// The components so far: those of the links, and then those of the vertices. One name is one
/// component, however often it appears.
pub(super) struct Components<'a> {
    locate: Locate<'a>,
    all: Vec<Component>,
    /// Those whose names the file gave.
    named: HashMap<String, usize>,
    /// How many belong to links.
    on_links: usize,
    /// Those that are called after their vertices.
    after_vertices: Vec<usize>,
}

impl<'a> Components<'a> {
    pub fn new(locate: Locate<'a>) -> Self {
        Self {
            locate,
            all: Vec::new(),
            named: HashMap::default(),
            on_links: 0,
            after_vertices: Vec::new(),
        }
    }

    /// Adds the links to the graph. Those that do not say otherwise are one-way if `directed`.
    /// Gives what each of them carries.
    pub fn add_links(
        &mut self,
        edges: Vec<Edge>,
        directed: bool,
        graph: &mut DiGraph<Vertex, Link>,
    ) -> Result<Vec<Option<Part>>> {
        let mut parts = Vec::with_capacity(edges.len());
        self.all.reserve(edges.len());
        let mut unnamed = Vec::new();
        let mut made_up = Vec::new();
        let mut arcs = Arcs::default();
        for edge in edges {
            let [from, to] = edge.ends.map(NodeIndex::new);
            let two_way = !edge.directed.unwrap_or(directed);
            let mut component = match edge.carries {
                Carries::Nothing => {
                    arcs.add(
                        graph,
                        from,
                        to,
                        Link {
                            part: None,
                            two_way,
                        },
                    );
                    parts.push(None);
                    continue;
                }
                Carries::Plain => Component::default(),
                Carries::Described(component) => *component,
            };
            component.id = edge.id;

            if component.name.is_empty() {
                unnamed.push(self.all.len());
                made_up.push([&*graph[from].name, &graph[to].name].join("-"));
                let part = Some(self.add(component));
                graph.add_edge(from, to, Link { part, two_way });
                parts.push(part);
            } else {
                let part = Some(self.share(component, edge.span)?);
                arcs.add(graph, from, to, Link { part, two_way });
                parts.push(part);
            }
        }

        number_repeats(&mut made_up, &|name| self.named.contains_key(name));
        for (index, name) in unnamed.into_iter().zip(made_up) {
            self.all[index].name = name;
        }
        self.on_links = self.all.len();
        Ok(parts)
    }

    /// Makes components of the vertices that have data, and gives `p` to the others but the
    /// terminals. Tells whether any vertex got `p`.
    pub fn add_vertices(
        &mut self,
        nodes: &mut [Node],
        p: Option<&Value>,
        ignore_data: bool,
        system: &mut SuccessGraph,
    ) -> Result<bool> {
        let has_terminals = system.has_terminals();
        let mut spared = HashSet::default();
        if has_terminals && let Some(ends) = &system.terminals {
            spared.extend(ends.all().map(NodeIndex::index));
        }

        let mut is_p_used = false;
        let vertices = nodes.iter_mut().zip(system.graph.node_weights_mut());
        for (index, (node, vertex)) in vertices.enumerate() {
            let shared_name = node.role.as_mut().and_then(|role| role.component.take());
            let is_replaced = ignore_data && p.is_some() && shared_name.is_none();
            let data = node.data.take().filter(|_| !is_replaced);
            match (data, shared_name, p) {
                (Some(data), Some(name), _) => {
                    let component = Component { name, ..*data };
                    vertex.part = Some(self.share(component, node.span.clone())?);
                }
                (Some(mut data), None, _) => {
                    let name = if vertex.name.is_empty() {
                        &node.id
                    } else {
                        &vertex.name
                    };
                    data.name.clone_from(name);
                    data.label.take_if(|label| *label == vertex.name);
                    self.add_to_vertex(*data, vertex);
                }
                (None, _, Some(p)) if !spared.contains(&index) => {
                    let mut component = Component::named(&vertex.name);
                    component.failure = Failure::Works(p.clone());
                    self.add_to_vertex(component, vertex);
                    vertex.spared_as_terminal = !has_terminals;
                    is_p_used = true;
                }
                _ => {}
            }
        }
        Ok(is_p_used)
    }

    /// Calls a failing vertex `vertex 10` if a link is called `10`.
    pub fn tell_vertices_from_links(&mut self) {
        for &index in &self.after_vertices {
            let name = &mut self.all[index].name;
            if self.named.contains_key(name) {
                name.insert_str(0, "vertex ");
            }
        }
    }

    /// All the components, with distinct names.
    pub fn finish(mut self) -> Result<Vec<Component>> {
        let (links, vertices) = self.all.split_at(self.on_links);
        let vertices: HashSet<&str> = vertices.iter().map(Component::name).collect();
        if let Some(twin) = links.iter().find(|link| vertices.contains(link.name())) {
            let cause = format!("a link and a failing vertex are both named `{}`", twin.name);
            return Err(Error::input(cause).help("rename one of them"));
        }

        // The vertices of a diagram go by their labels, which may repeat.
        if vertices.len() < self.all.len() - self.on_links {
            let own = &self.after_vertices;
            let mut names: Vec<String> = own
                .iter()
                .map(|&index| self.all[index].name.clone())
                .collect();
            number_repeats(&mut names, &|name| self.named.contains_key(name));
            for (&index, name) in own.iter().zip(names) {
                self.all[index].name = name;
            }
        }
        Ok(self.all)
    }

    fn add(&mut self, component: Component) -> Part {
        self.all.push(component);
        Part::Component(self.all.len() - 1)
    }

    fn add_to_vertex(&mut self, component: Component, vertex: &mut Vertex) {
        self.after_vertices.push(self.all.len());
        vertex.part = Some(self.add(component));
    }

    /// The component of this name, which is new if there was none.
    fn share(&mut self, component: Component, span: Span) -> Result<Part> {
        let Some(&index) = self.named.get(&component.name) else {
            self.named.insert(component.name.clone(), self.all.len());
            return Ok(self.add(component));
        };
        let known = &mut self.all[index];
        if known.merge(component) {
            return Ok(Part::Component(index));
        }
        let separate = Setting::LinkNames.to(LinkNames::Separate);
        let remedy = say!(
            "one name is one component; give both the same data, or keep links apart with {}",
            separate
        );
        let error = Error::input(format!("`{}` appears again, with other data", known.name));
        Err((self.locate)(error.advise(remedy), span))
    }
}

/// The one-way links that may yet meet their opposite, by their ends and what they carry.
#[derive(Default)]
struct Arcs(HashMap<(NodeIndex, NodeIndex, Option<Part>), EdgeIndex>);

impl Arcs {
    /// Adds a link. Opposite arcs that fail together become one two-way link.
    fn add(
        &mut self,
        graph: &mut DiGraph<Vertex, Link>,
        from: NodeIndex,
        to: NodeIndex,
        link: Link,
    ) {
        if link.two_way || from == to {
            graph.add_edge(from, to, link);
        } else if let Some(opposite) = self.0.remove(&(to, from, link.part)) {
            graph[opposite].two_way = true;
        } else {
            self.0
                .insert((from, to, link.part), graph.add_edge(from, to, link));
        }
    }
}
