//! The system as it was described: components, their data, and the success-path graph.
//!
//! A [`Model`] is made in `builder`, whatever it comes from, and every rule of validity is in this
//! folder. Readers add only their syntax, and the place of an error.

pub(crate) mod builder;
mod component;
pub(crate) mod copies;
pub(crate) mod data;
pub(crate) mod dependence;
pub(crate) mod expression;
mod graph;
pub(crate) mod law;
mod logic;
pub(crate) mod loops;
pub(crate) mod names;
pub(crate) mod order;
pub(crate) mod plant;
pub(crate) mod range;
mod remarks;
mod shared_risk;
mod slips;
mod stored;
mod terminals;
pub(crate) mod trains;
pub(crate) mod units;
mod value;

use std::cell::LazyCell;
use std::collections::BTreeMap;
use std::sync::Arc;

pub use component::Component;
pub(crate) use component::{Duty, Failure, ProofTest};
use dependence::{Dependence, Rule};
use expression::Deviate;
use foldhash::HashMap;
pub(crate) use graph::{Block, Link, Load, Part, Style, SuccessGraph, Terminals, Vertex, Wiring};
use itertools::Itertools;
pub(crate) use logic::Logic;
use plant::Plant;
pub(crate) use remarks::Remarks;
use serde::Serialize;
pub(crate) use shared_risk::SharedRisk;
pub(crate) use terminals::TerminalChoice;
pub(crate) use value::Value;

use crate::error::{Error, FrontEnd, Result};
use crate::numeric::Decimal;
use crate::text::some_of;

/// A valid system description. It never changes; a [`System`](crate::System) answers questions
/// about it.
///
/// It is read from a file by a [`Reader`](crate::Reader), or made by calls with a
/// [`ModelBuilder`](crate::ModelBuilder). Its serde form carries it to another process that runs
/// the same version, and is checked as it is read. To keep a model, [`convert`](Self::convert) it.
#[derive(Clone, Debug, Serialize)]
pub struct Model {
    pub(crate) title: Option<String>,
    pub(crate) unit: Option<String>,
    /// The label of the vertices' demands, such as `MW`.
    pub(crate) demand_unit: Option<String>,
    pub(crate) components: Vec<Component>,
    /// Shared, so that a copy with other data costs only its components.
    pub(crate) wiring: Arc<Wiring>,
    pub(crate) parameters: BTreeMap<String, Decimal>,
    /// The distributions of those parameters that are uncertain. Their values are the means.
    pub(crate) deviates: BTreeMap<String, Deviate>,
    pub(crate) plant: Arc<Plant>,
    pub(crate) dependence: Dependence,
    /// How the input was understood, such as which attribute gave the failure data.
    pub(crate) notes: Remarks,
    pub(crate) warnings: Remarks,
    /// The files that it was read from, with those that they name.
    pub(crate) files: Vec<String>,
    /// The columns or attributes of a graph file's links that were not read, and may hold data.
    pub(crate) unread: Vec<String>,
    /// Whether each component was placed so that it matters. A real network or plant is full of
    /// parts that do not.
    pub(crate) is_bespoke: bool,
}

impl Model {
    /// A model that an analysis derives from a valid one. Nothing is checked, so input never comes
    /// this way.
    pub(crate) fn new(components: Vec<Component>, wiring: impl Into<Arc<Wiring>>) -> Self {
        Self {
            title: None,
            unit: None,
            demand_unit: None,
            components,
            wiring: wiring.into(),
            parameters: BTreeMap::new(),
            deviates: BTreeMap::new(),
            plant: Arc::default(),
            dependence: Dependence::default(),
            notes: Remarks::default(),
            warnings: Remarks::default(),
            files: Vec::new(),
            unread: Vec::new(),
            is_bespoke: false,
        }
    }

    /// The title, if the input gave one.
    pub fn title(&self) -> Option<&str> {
        self.title.as_deref()
    }

    /// The unit of its times and of its results, such as `h`, or a label such as `km`.
    pub fn unit(&self) -> Option<&str> {
        self.unit.as_deref()
    }

    /// The components, in the order of the input; by name for a formula, or a model file that does
    /// not list them.
    pub fn components(&self) -> &[Component] {
        &self.components
    }

    /// How the input was understood, such as which attribute gave the failure data.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// What looks like a slip but has a meaning, such as an unused block.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// The [`warnings`](Self::warnings), with the options in them spelt as this front end does.
    ///
    /// ```
    /// use pathcut::{FrontEnd, Reader};
    ///
    /// let model = Reader::default().ignore_data(true).parse("A & B")?;
    /// assert!(model.warnings()[0].starts_with("--ignore-data has no effect"));
    /// assert!(model.warnings_for(FrontEnd::Python)[0].starts_with("`ignore_data` has no effect"));
    /// # Ok::<(), pathcut::Error>(())
    /// ```
    pub fn warnings_for(&self, front_end: FrontEnd) -> &[String] {
        self.warnings.worded_for(front_end)
    }

    /// The files that it was read from, with those that they include or take records from.
    pub fn files(&self) -> &[String] {
        &self.files
    }

    /// The links of a network: the vertex that each leads from, the one that it leads to, and its
    /// component if it has one of its own. A two-way link comes once in each direction. Any other
    /// model has none.
    ///
    /// ```
    /// let model = pathcut::Reader::default().parse("s x\nx t\n")?;
    /// let (from, to, carried) = model.links().last().unwrap();
    /// assert_eq!((from, to, carried.unwrap().name()), ("t", "x", "x-t"));
    /// # Ok::<(), pathcut::Error>(())
    /// ```
    pub fn links(&self) -> impl Iterator<Item = (&str, &str, Option<&Component>)> {
        let SuccessGraph { graph, style, .. } = &self.wiring.system;
        let links = if *style == Style::Network {
            graph.raw_edges()
        } else {
            &[]
        };
        links.iter().flat_map(|link| {
            let [from, to] = [link.source(), link.target()].map(|end| graph[end].name.as_str());
            let carried = match link.weight.part {
                Some(Part::Component(component)) => Some(&self.components[component]),
                _ => None,
            };
            let back = (link.weight.two_way && from != to).then_some((to, from, carried));
            [(from, to, carried)].into_iter().chain(back)
        })
    }

    /// The first rule that contradicts its members' data, once a scenario has filled them in.
    pub(crate) fn contradiction_given(
        &self,
        failure: impl Fn(usize) -> Failure,
    ) -> Option<(Rule, Error)> {
        self.dependence
            .contradiction(&self.components, &self.wiring, &failure)
    }

    /// The index of the component with this name, or else of the link with this id.
    pub(crate) fn find(&self, name: &str) -> Result<usize> {
        let components = &self.components;
        if let Some(named) = components.iter().position(|known| known.name == name) {
            return Ok(named);
        }

        let has_id = |component: &Component| component.id.as_deref() == Some(name);
        let is_numbered = |component: &Component| {
            let rest = component.name.strip_prefix(name);
            rest.is_some_and(|rest| rest.starts_with('#'))
        };
        let meant = components
            .iter()
            .positions(|each| has_id(each) || is_numbered(each))
            .collect_vec();
        match meant[..] {
            [only] if has_id(&components[only]) => Ok(only),
            [] | [_] => Err(self.unknown(name)),
            _ => {
                let names = some_of(meant.iter().map(|&index| &components[index].name));
                Err(
                    Error::input(format!("`{name}` could mean several components"))
                        .help(format!("choose among {names}")),
                )
            }
        }
    }

    /// [`find`](Self::find) for many names, each in constant time if it is a component's own.
    pub(crate) fn finder(&self) -> impl Fn(&str) -> Result<usize> {
        let by_name = LazyCell::new(|| {
            let names = self.components.iter().map(Component::name);
            names.zip(0..).collect::<HashMap<&str, usize>>()
        });
        move |name| {
            by_name
                .get(name)
                .map_or_else(|| self.find(name), |&index| Ok(index))
        }
    }

    /// The components that are copies of the one with this name.
    pub(crate) fn copies_of(&self, name: &str) -> Vec<usize> {
        let is_copy = |each: &Component| copies::originals(&each.name).contains(&name);
        self.components.iter().positions(is_copy).collect()
    }

    /// The error for a name that no component has.
    pub(crate) fn unknown(&self, name: &str) -> Error {
        let original = copies::split(name).map_or(name, |(original, _)| original);
        if let [first, .., last] = self.copies_of(original)[..] {
            let [first, last] = [first, last].map(|copy| &self.components[copy].name);
            let cause = if original == name {
                format!("`{name}` has several copies")
            } else {
                format!("there is no copy `{name}`")
            };
            return Error::input(cause).help(format!("name one from `{first}` to `{last}`"));
        }
        let error = Error::input(format!("no component is named `{name}`"));
        let names = || self.components.iter().map(Component::name);
        let is_known = |part: &str| names().any(|known| known == part.trim());
        if name.contains(',') && name.split(',').all(is_known) {
            error.help("give one name at a time, repeating the option")
        } else {
            error.suggest(name, names())
        }
    }
}
