//! The builder's last stage, in which every reader and deserialisation end too.
//!
//! All checks take linear time.

use std::collections::BTreeMap;

use serde::{Deserialize, Deserializer};

use crate::error::{Error, Result};
use crate::model::data::{Entries, for_serde};
use crate::model::dependence::{Dependence, Rule};
use crate::model::expression::Deviate;
use crate::model::names::first_repeated;
use crate::model::plant::Plant;
use crate::model::units::Clock;
use crate::model::{
    Component, Failure, Model, Part, Remarks, Style, SuccessGraph, Value, Wiring, slips,
};
use crate::numeric::Decimal;

/// A model whose names have become indices, and which is yet to be checked as a whole.
///
/// Its fields are those of a [`Model`], in the same order, so that it reads what a model
/// serialises.
#[derive(Deserialize)]
#[serde(rename = "Model")]
pub(crate) struct Draft {
    pub title: Option<String>,
    pub unit: Option<String>,
    pub demand_unit: Option<String>,
    pub components: Vec<Component>,
    pub wiring: Wiring,
    pub parameters: BTreeMap<String, Decimal>,
    pub deviates: BTreeMap<String, Deviate>,
    pub plant: Plant,
    pub dependence: Dependence,
    pub notes: Remarks,
    pub warnings: Remarks,
    pub files: Vec<String>,
    pub unread: Vec<String>,
    pub is_bespoke: bool,
}

impl Draft {
    /// The components must have distinct names, and data that a `DataReader` would give. Both are
    /// settled as each one is read, where an error has its place, and are not checked a second
    /// time.
    pub fn new(components: Vec<Component>, wiring: Wiring) -> Self {
        Self {
            title: None,
            unit: None,
            demand_unit: None,
            components,
            wiring,
            parameters: BTreeMap::new(),
            deviates: BTreeMap::new(),
            plant: Plant::default(),
            dependence: Dependence::default(),
            notes: Remarks::default(),
            warnings: Remarks::default(),
            files: Vec::new(),
            unread: Vec::new(),
            is_bespoke: false,
        }
    }

    /// Checks the graphs and the rules, and warns of terminals that cannot be reached.
    pub fn build(self) -> Result<Model> {
        let mut model = self.checked()?;
        model.warnings.extend(slips::islands(&model.wiring));
        model.warnings.extend(slips::sudden_ends(&model.components));
        Ok(model)
    }

    /// Warns of `train | train`. That is a slip where a person wrote it, but usual in the fault
    /// trees of programs.
    pub fn warn_of_repeated_operands(&mut self) {
        if let Some(warning) = slips::repeated_operands(&self.wiring) {
            self.warnings.push(warning);
        }
    }

    /// The first rule that is wrong, or contradicts another or its members' data.
    pub fn contradiction(&self) -> Option<(Rule, Error)> {
        let failure = |component: usize| self.components[component].failure.clone();
        self.dependence
            .contradiction(&self.components, &self.wiring, &failure)
    }

    /// The first shared risk that is wrong. The rules must be right.
    pub fn wrong_shared_risk(&self) -> Option<(usize, Error)> {
        self.wiring
            .wrong_shared_risk(&self.components, &self.dependence)
    }

    /// The first component whose probability the parameters take above 1.
    pub fn excess_probability(&self) -> Option<(usize, Error)> {
        for (index, Component { name, failure, .. }) in self.components.iter().enumerate() {
            if let Failure::Works(value) | Failure::Fails(value) = failure
                && value.symbol.is_some()
                && let Some(number) = value.given(&self.parameters).number()
                && !number.is_probability()
            {
                let cause =
                    format!("the probability of `{name}` comes to {number}, which is above 1");
                let error = Error::input(cause).help("change the symbol's value in [parameters]");
                return Some((index, error));
            }
        }
        None
    }

    fn checked(self) -> Result<Model> {
        let Wiring { blocks, system, .. } = &self.wiring;
        for (earlier, block) in blocks.iter().enumerate() {
            if !block.graph.has_terminals() {
                return Err(Error::input(format!(
                    "the block `{}` lacks its terminals",
                    block.name
                ))
                .help("give `source` and `sink`, or `terminals`"));
            }
            self.check_graph(&block.graph, earlier)?;
        }
        self.check_graph(system, blocks.len())?;
        if let Some((_, error)) = self.contradiction() {
            return Err(error);
        }
        if let Some((_, error)) = self.wrong_shared_risk() {
            return Err(error);
        }

        Ok(Model {
            title: self.title,
            unit: self.unit,
            demand_unit: self.demand_unit,
            components: self.components,
            wiring: self.wiring.into(),
            parameters: self.parameters,
            deviates: self.deviates,
            plant: self.plant.into(),
            dependence: self.dependence,
            notes: self.notes,
            warnings: self.warnings,
            files: self.files,
            unread: self.unread,
            is_bespoke: self.is_bespoke,
        })
    }

    /// Checks a graph that may use so many of the first blocks.
    fn check_graph(&self, wired: &SuccessGraph, blocks: usize) -> Result<()> {
        for part in wired.parts() {
            match part {
                Part::Component(index) if index >= self.components.len() => {
                    return Err(damaged("a graph holds a component that is not listed"));
                }
                Part::Block(index) if index >= blocks => {
                    return Err(damaged(
                        "a graph holds a block that does not come before it",
                    ));
                }
                _ => {}
            }
        }
        if let Some(ends) = &wired.terminals {
            if ends
                .all()
                .any(|end| end.index() >= wired.graph.node_count())
            {
                return Err(damaged("a terminal is no vertex"));
            }
            if ends.sources.is_empty() || ends.sources.len() > 1 && wired.style != Style::Network {
                return Err(damaged("a graph has a wrong number of sources"));
            }
        }
        let has_choices = !self.plant.gates.is_empty() || !self.plant.initiators.is_empty();
        let may_lack_sinks =
            wired.style == Style::Logic && has_choices && wired.terminals.is_some();
        if wired.style != Style::Network && !wired.has_terminals() && !may_lack_sinks {
            return Err(damaged("a formula or a diagram lacks its ends"));
        }
        if wired.has_forbidden_loop() {
            return Err(damaged("a formula has a loop"));
        }
        Ok(())
    }

    /// Checks what readers settle one item at a time, for a draft that came from no reader.
    fn check_items(&self) -> Result<()> {
        let components = self.components.iter().map(Component::name);
        let blocks = self.wiring.blocks.iter().map(|block| block.name.as_str());
        if let Some(name) = first_repeated(components.chain(blocks)) {
            return Err(damaged(&format!("`{name}` is defined twice")));
        }
        for component in &self.components {
            check_data(component)?;
        }
        for (symbol, value) in &self.parameters {
            parameter(symbol, &value.to_string(), &Clock::default())?;
        }
        let mut terms = self
            .components
            .iter()
            .filter_map(|component| component.term);
        if !self.plant.is_sound(self.wiring.system.graph.node_count())
            || terms.any(|term| term >= self.plant.terms.len())
            || self
                .deviates
                .values()
                .any(|deviate| deviate.check().is_err())
        {
            return Err(damaged("its gates, sequences or expressions are malformed"));
        }
        self.wiring.graphs().try_for_each(check_vertices)
    }
}

/// Refuses a name that no symbol can have.
pub(crate) fn check_symbol(name: &str) -> Result<()> {
    if Value::is_symbol(name) {
        return Ok(());
    }
    Err(Error::input(format!("`{name}` cannot be a symbol"))
        .help("start with a letter, and use letters, digits and `_`"))
}

/// Reads the value of a symbol.
pub(crate) fn parameter(symbol: &str, value: &str, clock: &Clock) -> Result<Decimal> {
    check_symbol(symbol)?;
    clock
        .parameter(value)
        .map_err(|fault| fault.of(format!("`{symbol}`"), value))
}

/// Data are valid if they can be written under their keys and read again.
fn check_data(component: &Component) -> Result<()> {
    let name = component.name();
    let mut read_again = Component::named(name);
    Entries::of(component).lay_over(&mut read_again, &Clock::default())?;
    let is_sound = match &component.failure {
        Failure::Curve(curve) => curve.is_well_formed(),
        failure => *failure == read_again.failure,
    };
    if !is_sound {
        return Err(damaged(&format!(
            "the failure data of `{name}` are malformed"
        )));
    }
    Ok(())
}

pub(super) fn check_vertices(wired: &SuccessGraph) -> Result<()> {
    let mut positions = wired
        .graph
        .node_weights()
        .filter_map(|vertex| vertex.position);
    if positions.any(|(x, y)| !x.is_finite() || !y.is_finite()) {
        return Err(damaged("a vertex has no finite position"));
    }
    let mut loads = wired.graph.node_weights().map(|vertex| vertex.load);
    let is_amount = |number: f64| (0.0..f64::INFINITY).contains(&number);
    if !loads.all(|load| is_amount(load.customers) && is_amount(load.demand)) {
        return Err(
            Error::input("a vertex's customers or demand are negative or not finite")
                .help("give numbers of 0 or more"),
        );
    }
    let names = wired
        .graph
        .node_weights()
        .map(|vertex| vertex.name.as_str());
    if wired.style == Style::Network
        && let Some(name) = first_repeated(names)
    {
        return Err(damaged(&format!("two vertices are named `{name}`")));
    }
    Ok(())
}

/// An error that neither a file nor the builder's calls can cause.
fn damaged(cause: &str) -> Error {
    Error::input(format!("the model is damaged: {cause}"))
}

impl<'de> Deserialize<'de> for Model {
    fn deserialize<D: Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
        let draft = Draft::deserialize(from)?;
        let model = draft.check_items().and_then(|()| draft.checked());
        model.map_err(|error| for_serde(&error))
    }
}
