//! The system as it was described: components, their data, and the success-path graph.

pub(crate) mod choice;
mod component;
pub(crate) mod dependence;
pub(crate) mod expression;
mod graph;
pub(crate) mod law;
mod logic;
mod value;

use std::collections::BTreeMap;

pub use component::Component;
pub(crate) use component::{Duty, Failure};
pub(crate) use graph::{Block, Link, Part, Style, SuccessGraph, Terminals, Vertex, Wiring};
pub(crate) use logic::Logic;
pub(crate) use value::Value;

use crate::error::{Error, Result};
use crate::numeric::Decimal;
use dependence::Dependence;

/// A valid system description. It never changes; a [`System`](crate::System) answers questions about it.
#[derive(Clone, Debug)]
pub struct Model {
    pub(crate) title: Option<String>,
    pub(crate) unit: Option<String>,
    pub(crate) components: Vec<Component>,
    pub(crate) wiring: Wiring,
    pub(crate) parameters: BTreeMap<String, Decimal>,
    pub(crate) dependence: Dependence,
    /// How the input was understood, such as which attribute gave the failure data.
    pub(crate) notes: Vec<String>,
    pub(crate) warnings: Vec<String>,
}

impl Model {
    pub(crate) fn new(components: Vec<Component>, wiring: Wiring) -> Self {
        Self {
            title: None,
            unit: None,
            components,
            wiring,
            parameters: BTreeMap::new(),
            dependence: Dependence::default(),
            notes: Vec::new(),
            warnings: Vec::new(),
        }
    }

    /// The title, if the input gave one.
    pub fn title(&self) -> Option<&str> {
        self.title.as_deref()
    }

    /// The label of the time axis, such as `h` or `km`.
    pub fn unit(&self) -> Option<&str> {
        self.unit.as_deref()
    }

    /// The components, in the order of the input; by name for a formula, or a model file that does not list them.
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

    /// The index of the component with this name.
    pub(crate) fn find(&self, name: &str) -> Result<usize> {
        let names = || self.components.iter().map(Component::name);
        let unknown = || {
            let error = Error::input(format!("no component is named `{name}`"));
            match name.contains(',') && name.split(',').all(|part| names().any(|known| known == part.trim())) {
                true => error.help("give one name at a time, repeating the option"),
                false => error.suggest(name, names()),
            }
        };
        names().position(|known| known == name).ok_or_else(unknown)
    }
}
