//! Graph files. Each format's reader fills a [`Network`], which names the components and becomes the model.

mod attributes;
mod dot;
mod edges;
mod finish;
mod gml;
mod graphml;
mod json;
mod names;
mod position;
mod table;

use std::collections::BTreeSet;

use foldhash::HashMap;

use super::data::Attribute;
use super::format::Format;
use super::reader::Reader;
use super::{Locate, Span, composed};
use crate::error::{Error, Result, Source};
use crate::model::{Component, Model};
use attributes::Attributes;
use names::Naming;
pub(super) use table::read as read_table;

/// How many links a file may hold.
const MOST_LINKS: usize = 10_000_000;

/// How deep the lists of GML and the subgraphs of DOT may nest.
const DEEPEST: usize = 100;

/// Reads a graph file that is text.
pub(super) fn read(source: &Source, format: Format, options: &Reader) -> Result<Model> {
    if format == Format::Edges && edges::has_header(&source.text) {
        return read_table(&source.name, source.text.clone().into(), options);
    }
    let locate = |error: Error, span| error.at(source, span);
    let mut network = Network::new(&locate);
    match format {
        Format::Json => json::read(&source.text, &mut network)?,
        Format::Graphml => graphml::read(source, &mut network)?,
        Format::Gml => gml::read(&source.text, &mut network)?,
        Format::Dot => dot::read(&source.text, &mut network)?,
        _ => edges::read(&source.text, &mut network)?,
    }
    network.finish(&source.name, options)
}

/// A vertex as the file has it.
#[derive(Default)]
struct Node {
    id: String,
    /// Its `name`, or else its `label`.
    label: Option<String>,
    data: Option<Box<Component>>,
    position: Option<position::Position>,
    wiring: Option<Box<attributes::Role>>,
    span: Span,
}

/// A link as the file has it.
struct Edge {
    ends: [usize; 2],
    /// What this link itself says about being one-way.
    directed: Option<bool>,
    carries: Carries,
    span: Span,
}

enum Carries {
    Nothing,
    /// A component without a name or data of its own.
    Plain,
    /// A component, whose name is empty if the file gave none.
    Described(Box<Component>),
}

/// A graph in the file's own terms.
struct Network<'a> {
    locate: Locate<'a>,
    nodes: Vec<Node>,
    index: HashMap<String, usize>,
    edges: Vec<Edge>,
    directed: bool,
    naming: Naming,
    /// The attributes of the whole graph.
    about: Vec<Attribute<'static>>,
    /// The attributes that gave failure data, to links and to vertices.
    used: [BTreeSet<String>; 2],
    notes: Vec<String>,
    warnings: Vec<String>,
}

impl<'a> Network<'a> {
    fn new(locate: Locate<'a>) -> Self {
        Self {
            locate,
            nodes: Vec::new(),
            index: HashMap::default(),
            edges: Vec::new(),
            directed: false,
            naming: Naming::Ids,
            about: Vec::new(),
            used: Default::default(),
            notes: Vec::new(),
            warnings: Vec::new(),
        }
    }

    fn wrong(&self, message: impl Into<String>, help: &str, span: Span) -> Error {
        (self.locate)(Error::input(message).help(help), span)
    }

    /// The vertex with this id, which is new if there was none.
    fn vertex(&mut self, id: &str) -> usize {
        self.index.get(&*composed(id)).copied().unwrap_or_else(|| {
            self.index.insert(composed(id).into_owned(), self.nodes.len());
            self.nodes.push(Node { id: id.to_owned(), ..Node::default() });
            self.nodes.len() - 1
        })
    }

    /// A new vertex, in a format that lists them.
    fn declare(&mut self, id: &str, attributes: &[Attribute], span: Span) -> Result<usize> {
        let vertex = self.nodes.len();
        if self.vertex(id) != vertex {
            return Err(self.wrong(format!("two vertices have the id `{id}`"), "give each its own", span));
        }
        self.describe(vertex, attributes, span).map(|()| vertex)
    }

    /// The end of a link, in a format that lists the vertices.
    fn declared(&self, id: &str, span: Span) -> Result<usize> {
        self.index.get(&*composed(id)).copied().ok_or_else(|| {
            let error = self.wrong(format!("this link ends at `{id}`, which is no listed vertex"), "list it", span);
            error.suggest(id, self.nodes.iter().map(|node| node.id.as_str()))
        })
    }

    fn describe(&mut self, vertex: usize, list: &[Attribute], span: Span) -> Result<()> {
        let attributes = Attributes { list, locate: self.locate };
        let node = &mut self.nodes[vertex];
        node.label = attributes.text("name").or(attributes.text("label")).map(str::to_owned);
        node.data = attributes.component(node.label.as_ref().unwrap_or(&node.id), &mut self.used[1])?;
        (node.position, node.wiring, node.span) = (attributes.position(), attributes.role()?, span);
        Ok(())
    }

    fn link(&mut self, ends: [usize; 2], list: &[Attribute], span: Span) -> Result<()> {
        self.make_room(1, span.clone())?;
        let mut edge = Edge { ends, directed: None, carries: Carries::Plain, span };
        if !list.is_empty() {
            let attributes = Attributes { list, locate: self.locate };
            let name = attributes.text("name");
            let shown = name.map_or_else(|| ends.map(|end| &*self.nodes[end].id).join("-"), str::to_owned);
            let data = attributes.component(&shown, &mut self.used[0])?;
            if let Some(mut component) = data.or_else(|| name.map(|_| Box::default())) {
                component.name = name.unwrap_or_default().to_owned();
                edge.carries = Carries::Described(component);
            } else if attributes.flag("pathcut.perfect")? == Some(true) {
                edge.carries = Carries::Nothing;
            }
            edge.directed = attributes.directed()?;
        }
        self.edges.push(edge);
        Ok(())
    }

    /// Takes a link as it is drawn, from the arrowheads at its two ends. Gives the value of `directed`.
    fn follow_arrows(&mut self, heads: [bool; 2], ends: &mut [usize; 2]) -> &'static str {
        const NOTE: &str = "links follow their arrowheads: one with none or with two is two-way";
        if (heads != [false, true] || !self.directed) && !self.notes.iter().any(|note| note == NOTE) {
            self.notes.push(NOTE.into());
        }
        if heads == [true, false] {
            ends.reverse();
        }
        if heads[0] == heads[1] { "false" } else { "true" }
    }

    fn make_room(&self, links: usize, span: Span) -> Result<()> {
        if links <= MOST_LINKS - self.edges.len() {
            return Ok(());
        }
        Err((self.locate)(Error::limit(format!("the graph has more than {MOST_LINKS} links")), span))
    }

    fn too_deep(&self, span: Span) -> Error {
        (self.locate)(Error::limit(format!("brackets nest more than {DEEPEST} deep")), span)
    }

    fn set_about(&mut self, attributes: Vec<Attribute>) {
        let owned = |each: Attribute| Attribute::new(each.key.into_owned(), each.value.into_owned(), each.span);
        self.about.extend(attributes.into_iter().map(owned));
    }
}
