//! Graph files. Each format's reader fills a [`Network`], which names the components and becomes the model.

pub(super) mod edges;

use foldhash::HashMap;
use petgraph::graph::{DiGraph, NodeIndex};

use super::data::{Attribute, Data, Range};
use super::reader::Reader;
use super::{Locate, Span};
use crate::error::{Error, Result};
use crate::model::{Component, Failure, Link, Model, Part, Style, SuccessGraph, Vertex, Wiring};

pub(super) struct Network<'a> {
    locate: Locate<'a>,
    graph: DiGraph<Vertex, Link>,
    index: HashMap<String, NodeIndex>,
    links: Vec<Component>,
}

impl<'a> Network<'a> {
    fn new(locate: Locate<'a>) -> Self {
        Self { locate, graph: DiGraph::new(), index: HashMap::default(), links: Vec::new() }
    }

    fn vertex(&mut self, name: &str) -> NodeIndex {
        self.index.get(name).copied().unwrap_or_else(|| {
            let vertex = self.graph.add_node(Vertex::new(name, None));
            self.index.insert(name.to_owned(), vertex);
            vertex
        })
    }

    fn link(&mut self, from: &str, to: &str, attributes: &[Attribute], _span: Span) -> Result<()> {
        let name = format!("{from}-{to}");
        let (from, to) = (self.vertex(from), self.vertex(to));
        self.graph.add_edge(from, to, Link { part: Some(Part::Component(self.links.len())), two_way: true });
        self.links.push(Data { name: &name, attributes, locate: self.locate }.component()?);
        Ok(())
    }

    pub fn finish(self, options: &Reader) -> Result<Model> {
        let mut components = self.links;
        let mut seen: HashMap<String, usize> = HashMap::default();
        for component in &mut components {
            let count = seen.entry(component.name.clone()).or_default();
            *count += 1;
            if *count > 1 {
                component.name = format!("{}#{count}", component.name);
            }
        }
        let mut system = SuccessGraph { graph: self.graph, terminals: None, style: Style::Network };
        system.graph.edge_weights_mut().for_each(|link| link.two_way = !options.directed);
        options.terminals.apply(&mut system)?;
        if let Some(p) = &options.node_p {
            if options.terminals.all {
                return Err(Error::input("--node-p spares the terminals, and --terminals all leaves no other vertex"));
            }
            let p =
                Range::Probability.value(p).map_err(|help| Error::input(format!("--node-p is `{p}`")).help(help))?;
            if !options.failing_links && components.iter().all(|link| link.failure == Failure::Unknown) {
                components.clear();
                system.graph.edge_weights_mut().for_each(|link| link.part = None);
            }
            let chosen = system.terminals.clone().filter(|terminals| !terminals.sinks.is_empty());
            for i in system.graph.node_indices() {
                if chosen.as_ref().is_none_or(|ends| ends.source != i && !ends.sinks.contains(&i)) {
                    let vertex = &mut system.graph[i];
                    (vertex.part, vertex.spared_as_terminal) =
                        (Some(Part::Component(components.len())), chosen.is_none());
                    components.push(Component { failure: Failure::Works(p.clone()), ..Component::named(&vertex.name) });
                }
            }
        }
        Ok(Model::new(components, Wiring { blocks: Vec::new(), system }))
    }
}
