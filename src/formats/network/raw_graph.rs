//! A graph in the terms of its file, as the reader of each format fills it in.

use std::borrow::Cow;
use std::cell::Cell;

use foldhash::HashMap;

use super::attributes::{Attributes, Role};
use super::chosen::Chosen;
use super::ledger::Ledger;
use super::options::GraphOptions;
use super::position::Position;
use crate::budget::Budget;
use crate::error::{Error, Result};
use crate::formats::missing;
use crate::model::copies;
use crate::model::data::keys::COUNT;
use crate::model::data::keys::LENGTH;
use crate::model::data::{Attribute, Locate, Span};
use crate::model::names::composed;
use crate::model::units::Clock;
use crate::model::{Component, Load, Remarks};

/// How many links a file may hold.
const MOST_LINKS: usize = 10_000_000;

/// About what a vertex or a link takes: as the file has it, and again in the model.
pub(super) const BYTES_PER_ITEM: usize = 200;

/// How many vertices and links are read between two looks at the budget.
const ITEMS_BETWEEN_LOOKS: usize = 4096;

/// How deep the lists of GML and the subgraphs of DOT may nest.
pub(super) const DEEPEST: usize = 100;

/// A vertex as the file has it.
#[derive(Default)]
pub(super) struct Node {
    pub id: String,
    /// Its `name`, or else its `label`.
    pub label: Option<String>,
    pub data: Option<Box<Component>>,
    pub position: Option<Position>,
    pub load: Load,
    pub role: Option<Box<Role>>,
    pub span: Span,
}

/// A link as the file has it.
#[derive(Clone)]
pub(super) struct Edge {
    pub ends: [usize; 2],
    /// What this link itself says about being one-way.
    pub directed: Option<bool>,
    pub carries: Carries,
    pub id: Option<Box<str>>,
    pub span: Span,
}

impl Edge {
    /// One of the parallel links that a row with a count stands for.
    fn copy(&self, number: usize) -> Self {
        let mut copy = self.clone();
        if let (Some(name), Carries::Described(component)) = (self.name(), &mut copy.carries) {
            component.name = copies::name(name, number);
        }
        copy.id = copy.id.map(|id| copies::name(&id, number).into());
        copy
    }

    /// The name that the file gave it.
    pub fn name(&self) -> Option<&str> {
        let Carries::Described(component) = &self.carries else {
            return None;
        };
        Some(component.name.as_str()).filter(|name| !name.is_empty())
    }
}

/// What a link fails with.
#[derive(Clone)]
pub(super) enum Carries {
    Nothing,
    /// A component without a name or data of its own.
    Plain,
    /// A component, whose name is empty if the file gave none.
    Described(Box<Component>),
}

/// Whether vertices go by their ids, or by their labels because the ids were made up by a program.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Naming {
    Ids,
    Labels,
}

/// The vertices and the links so far, and what the reader has remarked.
pub(super) struct RawGraph<'a> {
    pub locate: Locate<'a>,
    pub nodes: Vec<Node>,
    /// The vertices by their ids.
    pub index: HashMap<String, usize>,
    pub edges: Vec<Edge>,
    /// Whether the file says that links are one-way.
    pub directed: bool,
    /// The vertices that the file itself makes sources.
    pub sources: Vec<usize>,
    /// Each link that shares risks, with the names of their causes.
    pub risks: Vec<(usize, String)>,
    pub naming: Naming,
    /// Whether a link and a vertex may have one name, and yet be two things.
    pub has_separate_ids: bool,
    pub clock: Clock,
    pub demand_unit: Option<String>,
    pub chosen: Chosen,
    /// The files that were read beside this one.
    pub files: Vec<String>,
    /// The attributes of the whole graph.
    pub about: Vec<Attribute<'static>>,
    pub options: GraphOptions<'a>,
    pub budget: &'a Budget,
    /// Whether the links are the rows of a table.
    pub is_table: bool,
    /// Whether the file says that its links are two-way, so that their ends come in no particular
    /// order.
    pub says_undirected: bool,
    pub link_keys: Ledger,
    pub vertex_keys: Ledger,
    /// The first two spellings of a number that were taken as one vertex.
    pub respelt: Option<[String; 2]>,
    /// The number of vertices and links at which the budget is next looked at.
    next_look: Cell<usize>,
    pub notes: Vec<String>,
    pub warnings: Remarks,
}

impl<'a> RawGraph<'a> {
    pub fn new(locate: Locate<'a>, options: GraphOptions<'a>, budget: &'a Budget) -> Self {
        Self {
            sources: Vec::new(),
            risks: Vec::new(),
            has_separate_ids: false,
            clock: Clock::of(options.unit),
            demand_unit: None,
            chosen: Chosen::default(),
            files: Vec::new(),
            locate,
            nodes: Vec::new(),
            index: HashMap::default(),
            edges: Vec::new(),
            directed: false,
            naming: Naming::Ids,
            about: Vec::new(),
            options,
            budget,
            is_table: false,
            says_undirected: false,
            link_keys: Ledger::default(),
            vertex_keys: Ledger::default(),
            respelt: None,
            next_look: Cell::new(0),
            notes: Vec::new(),
            warnings: Remarks::default(),
        }
    }

    pub fn wrong(&self, message: impl Into<String>, help: &str, span: Span) -> Error {
        (self.locate)(Error::input(message).help(help), span)
    }

    /// The vertex with this id, which is new if there was none.
    pub fn vertex(&mut self, id: &str) -> usize {
        self.vertex_under(&composed(id), id)
    }

    fn vertex_under(&mut self, key: &str, id: &str) -> usize {
        if let Some(&known) = self.index.get(key) {
            return known;
        }
        let vertex = self.nodes.len();
        self.index.insert(key.to_owned(), vertex);
        self.nodes.push(Node {
            id: id.to_owned(),
            ..Node::default()
        });
        vertex
    }

    /// The same for a cell of a column, where `2.0` is `2`: one gap makes pandas write whole
    /// numbers so.
    pub fn vertex_in_cell(&mut self, id: &str) -> usize {
        let vertex = self.vertex_under(&composed(whole(id)), id);
        let first = &self.nodes[vertex].id;
        if first.len() != id.len() && self.respelt.is_none() && id.is_ascii() {
            self.respelt = Some([first.clone(), id.to_owned()]);
        }
        vertex
    }

    /// A new vertex, in a format that lists them.
    pub fn declare(&mut self, id: &str, attributes: &[Attribute], span: Span) -> Result<usize> {
        self.keep_to_budget(0)?;
        let vertex = self.nodes.len();
        if self.vertex(id) != vertex {
            return Err(self.wrong(
                format!("two vertices have the id `{id}`"),
                "give each its own",
                span,
            ));
        }
        self.describe(vertex, attributes, span).map(|()| vertex)
    }

    /// The vertex with this id, if there is one.
    pub fn find(&self, id: &str) -> Option<usize> {
        self.index.get(&*composed(id)).copied()
    }

    /// The end of a link, in a format that lists the vertices.
    pub fn declared(&self, id: &str, span: Span) -> Result<usize> {
        self.find(id).ok_or_else(|| {
            let error = self.wrong(
                format!("this link ends at `{id}`, which is no listed vertex"),
                "list it",
                span,
            );
            error.suggest(id, self.nodes.iter().map(|node| node.id.as_str()))
        })
    }

    /// Takes in the attributes of a vertex.
    pub fn describe(&mut self, vertex: usize, list: &[Attribute], span: Span) -> Result<()> {
        let list = self.renamed(list);
        self.nodes[vertex].span = span;
        self.add_attributes(vertex, &list, self.locate)
    }

    /// An item's attributes under the keys that the user chose. A table's have them already.
    fn renamed<'l, 'v>(&mut self, list: &'l [Attribute<'v>]) -> Cow<'l, [Attribute<'v>]> {
        if self.is_table || self.chosen.choices.is_empty() {
            return list.into();
        }
        self.chosen.rename(list).into()
    }

    /// Adds to what is known of a vertex, from the file that `locate` points into.
    pub fn add_attributes(
        &mut self,
        vertex: usize,
        list: &[Attribute],
        locate: Locate,
    ) -> Result<()> {
        let attributes = Attributes {
            list,
            locate,
            clock: &self.clock,
        };
        let node = &mut self.nodes[vertex];
        if node.label.is_none() {
            let label = attributes.name("name").or(attributes.name("label"));
            node.label = label.map(str::to_owned);
        }
        let source = attributes.failure_key();
        if source.is_some() || attributes.text("pathcut.component").is_some() {
            let name = node.label.as_ref().unwrap_or(&node.id);
            let described = attributes.component(name);
            node.data = if self.options.ignore_data {
                // Numbers that could not be failure data never made the vertex a component.
                let without_data = attributes.component_without_data(name);
                described.is_ok().then_some(without_data)
            } else {
                Some(described?)
            };
        }
        node.position = attributes.position().or(node.position);
        node.load = Load {
            customers: attributes
                .amount("customers")
                .unwrap_or(node.load.customers),
            demand: attributes.amount("demand").unwrap_or(node.load.demand),
        };
        node.role = attributes.role()?.or(node.role.take());
        self.vertex_keys.enter(source, list);
        Ok(())
    }

    /// Adds a link with its attributes.
    pub fn link(&mut self, ends: [usize; 2], list: &[Attribute], span: Span) -> Result<()> {
        self.make_room(1, span.clone())?;
        let ids = ends.map(|end| &*self.nodes[end].id);
        if let Some(id) = ids.into_iter().find(|id| missing::is_no_name(id)) {
            let message = format!(
                "this link ends at `{id}`, which stands for a missing value and is no vertex"
            );
            return Err(self.wrong(message, "fill in the vertex, or remove the link", span));
        }

        let mut edge = Edge {
            ends,
            directed: None,
            carries: Carries::Plain,
            id: None,
            span,
        };
        let mut count = 1;
        if !list.is_empty() {
            let list = &*self.renamed(list);
            let attributes = Attributes {
                list,
                locate: self.locate,
                clock: &self.clock,
            };
            if self.chosen.get(COUNT).is_some() {
                count = attributes.count()?;
            }
            let source = attributes.failure_key();
            edge.carries = self.carried(ends, attributes, source.is_some())?;
            edge.id = attributes.name("id").map(Into::into);
            edge.directed = attributes.directed()?;
            if self.options.srlg_q.is_some()
                && let Some(causes) = attributes.name("srlg")
            {
                let links = self.edges.len()..self.edges.len() + count;
                self.risks
                    .extend(links.map(|link| (link, causes.to_owned())));
            }
            let lacks_data = source.is_none() || self.options.ignore_data;
            if lacks_data
                && matches!(&edge.carries, Carries::Described(link) if link.length.is_some())
            {
                attributes.text(LENGTH);
            }
            self.link_keys.enter(source, list);
            if source.is_none() && attributes.has_service() {
                self.link_keys.enter_service(list);
            }
        }
        if count == 1 {
            self.edges.push(edge);
        } else {
            self.make_room(count, edge.span.clone())?;
            self.edges
                .extend((1..=count).map(|number| edge.copy(number)));
        }
        Ok(())
    }

    fn carried(&self, ends: [usize; 2], attributes: Attributes, has_data: bool) -> Result<Carries> {
        let name = attributes
            .name("name")
            .filter(|name| !missing::is_doubtful_name(name));
        let described = if has_data && self.options.ignore_data {
            Some(attributes.component_without_data(""))
        } else if has_data {
            let shown = match name {
                Some(name) => name.to_owned(),
                None => ends.map(|end| &*self.nodes[end].id).join("-"),
            };
            Some(attributes.component(&shown)?)
        } else if attributes.has_service() {
            attributes.service("")
        } else {
            None
        };

        if described.is_some() || name.is_some() {
            let mut component = described.unwrap_or_default();
            component.name = name.unwrap_or_default().to_owned();
            return Ok(Carries::Described(component));
        }
        let is_perfect = attributes.flag("pathcut.perfect")? == Some(true);
        Ok(if is_perfect {
            Carries::Nothing
        } else {
            Carries::Plain
        })
    }

    /// Takes a link as it is drawn, from the arrowheads at its two ends. Gives the value of
    /// `directed`.
    pub fn follow_arrows(&mut self, heads: [bool; 2], ends: &mut [usize; 2]) -> &'static str {
        const NOTE: &str = "links follow their arrowheads: one with none or with two is two-way";
        if (heads != [false, true] || !self.directed) && !self.notes.iter().any(|note| note == NOTE)
        {
            self.notes.push(NOTE.into());
        }
        if heads == [true, false] {
            ends.reverse();
        }
        if heads[0] == heads[1] {
            "false"
        } else {
            "true"
        }
    }

    /// Asks for room for so many more links.
    pub fn make_room(&self, links: usize, span: Span) -> Result<()> {
        if links <= MOST_LINKS - self.edges.len() {
            return self.keep_to_budget(self.edges.len() + links);
        }
        Err((self.locate)(
            Error::limit(format!("the graph has more than {MOST_LINKS} links")),
            span,
        ))
    }

    fn keep_to_budget(&self, links: usize) -> Result<()> {
        let items = links + self.nodes.len();
        if items >= self.next_look.get() {
            self.next_look.set(items + ITEMS_BETWEEN_LOOKS);
            self.budget.check()?;
            self.budget.hold(items * BYTES_PER_ITEM)?;
        }
        Ok(())
    }

    pub fn too_deep(&self, span: Span) -> Error {
        (self.locate)(
            Error::limit(format!("brackets nest more than {DEEPEST} deep")),
            span,
        )
    }

    /// Adds attributes of the whole graph.
    pub fn set_about(&mut self, attributes: Vec<Attribute>) {
        let owned = |each: Attribute| {
            Attribute::new(each.key.into_owned(), each.value.into_owned(), each.span)
        };
        self.about.extend(attributes.into_iter().map(owned));
        if let Some(unit) = Attribute::take(&self.about, "pathcut.unit") {
            self.clock = Clock::of(Some(unit.value.trim()));
        }
    }
}

/// `2` for `2.0`, and any other id as it is.
pub(super) fn whole(id: &str) -> &str {
    let is_whole =
        |digits: &str| !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit());
    id.strip_suffix(".0")
        .filter(|number| is_whole(number.trim_start_matches('-')))
        .unwrap_or(id)
}
