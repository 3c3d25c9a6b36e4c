//! Designs side by side.

use std::sync::Arc;

use itertools::Itertools;
use serde::Serialize;

use crate::analysis::{Scenario, System};
use crate::budget::Budget;
use crate::error::{Error, ErrorKind, Result, say};
use crate::model::Model;
use crate::numeric::algebra::Ring;
use crate::numeric::{Decimal, json};

/// Designs side by side, in the order given.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Comparison {
    /// One entry for each design.
    pub systems: Vec<Design>,
    /// What was left out, and why.
    pub notes: Vec<String>,
}

/// One design's figures. Each is absent where the model does not settle it.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Design {
    /// The model's title, or else the name that it was given.
    pub title: String,
    /// The mission time.
    pub time: Option<f64>,
    /// The label of the time axis.
    pub unit: Option<String>,
    /// R. A design with lifetime laws needs a mission time for it.
    pub reliability: Option<f64>,
    /// Q.
    pub unreliability: Option<f64>,
    /// The mean life, for a design with lifetime laws.
    #[serde(serialize_with = "json::extended")]
    pub mttf: Option<f64>,
    /// The sum of the prices of the components that the structure names, if each has one.
    #[serde(serialize_with = "json::extended")]
    pub price: Option<f64>,
    /// R divided by the price.
    #[serde(serialize_with = "json::extended")]
    pub reliability_per_price: Option<f64>,
}

/// A respect in which one design can beat the others.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Merit {
    Reliability,
    MeanLife,
    Price,
    ReliabilityPerPrice,
}

impl Comparison {
    /// The places of the designs that are best in one respect; none unless every design has that
    /// figure.
    pub(crate) fn best(&self, merit: Merit) -> Option<Vec<usize>> {
        /// Figures closer than this count as equal.
        const EQUAL: f64 = 1e-12;
        let score = |design: &Design| match merit {
            Merit::Reliability => design.unreliability.map(|q| -q),
            Merit::MeanLife => design.mttf,
            Merit::Price => design.price.map(|price| -price),
            Merit::ReliabilityPerPrice => design.reliability_per_price,
        };
        let scores: Vec<f64> = self.systems.iter().map(score).collect::<Option<_>>()?;
        let top = scores.iter().copied().reduce(f64::max)?;
        Some(
            scores
                .iter()
                .positions(|&score| score == top || top - score < EQUAL * top.abs())
                .collect(),
        )
    }
}

/// Sets designs side by side. Each comes with a name, which is shown if its model has no title.
///
/// ```
/// use pathcut::{Model, Scenario, System, design};
///
/// let design = |formula| System::new(Model::from_formula(formula)?, &Scenario::default().p(0.5));
/// let designs = [("series", &design("A & B")?), ("parallel", &design("A | B")?)];
/// assert_eq!(design::compare(designs)?.systems[1].reliability, Some(0.75));
/// # Ok::<(), pathcut::Error>(())
/// ```
///
/// # Errors
///
/// As for [`System::reliability`], with the name of the design at fault.
pub fn compare<'a>(designs: impl IntoIterator<Item = (&'a str, &'a System)>) -> Result<Comparison> {
    let designs = designs.into_iter().collect_vec();
    let mut systems = Vec::new();
    let mut notes = Vec::new();
    for &(name, system) in &designs {
        let title = system.model.title().unwrap_or(name).to_owned();
        let mut note = |note: String| notes.push(format!("{name}: {note}"));
        systems.push(figures(system, title, &mut note).map_err(|error| about(name, error))?);
    }
    let units = systems
        .iter()
        .filter_map(|design| design.unit.as_deref())
        .unique()
        .collect_vec();
    if units.len() > 1 {
        notes.push(format!(
            "The models measure time in different units ({}), which are not converted unless one unit is set for all.",
            units.join(", ")
        ));
    }
    Ok(Comparison { systems, notes })
}

/// Compares named models under one scenario. Its symbols and components apply to the models that
/// have them.
///
/// ```
/// use pathcut::{Budget, Model, Scenario, design};
///
/// let models = vec![
///     ("two".to_owned(), Model::from_formula("A | B")?),
///     ("three".to_owned(), Model::from_formula("A | B | C")?),
/// ];
/// let scenario = Scenario::default().p(0.5).down("C");
/// let designs = design::compare_under(models, &scenario, &Budget::default())?.systems;
/// assert_eq!(designs[0].reliability, designs[1].reliability);
/// # Ok::<(), pathcut::Error>(())
/// ```
///
/// # Errors
///
/// As for [`compare`], and also if the scenario names a symbol or a component that no model has.
pub fn compare_under(
    models: Vec<(String, Model)>,
    scenario: &Scenario,
    budget: &Budget,
) -> Result<Comparison> {
    let (names, models): (Vec<String>, Vec<Arc<Model>>) =
        models.into_iter().map(|(a, b)| (a, b.into())).unzip();
    let bare = Scenario {
        values: Vec::new(),
        forced: Vec::new(),
        ..scenario.clone()
    };
    // What fits no model is kept, so that it is refused.
    let data_for = |model: &Model| {
        let mut data = scenario.components.clone();
        data.retain(|(name, _)| {
            model.find(name).is_ok() || models.iter().all(|other| other.find(name).is_err())
        });
        data
    };
    let mut systems = Vec::new();
    for model in &models {
        let applies = |alone: Scenario| {
            let fits = |model: &Arc<Model>| {
                // The data of single components may bring a symbol.
                let alone = Scenario {
                    components: data_for(model),
                    ..alone.clone()
                };
                System::new(model.clone(), &alone).is_ok()
            };
            fits(model) || !models.iter().any(fits)
        };
        let mut own = scenario.clone();
        own.components = data_for(model);
        own.values.retain(|value| {
            applies(Scenario {
                values: vec![value.clone()],
                ..bare.clone()
            })
        });
        own.forced.retain(|forced| {
            applies(Scenario {
                forced: vec![forced.clone()],
                ..bare.clone()
            })
        });
        systems.push(System::new(model.clone(), &own)?.within(budget.clone()));
    }
    compare(names.iter().map(String::as_str).zip(&systems))
}

/// Says which design is at fault.
fn about(name: &str, error: Error) -> Error {
    if error.kind() == ErrorKind::Interrupted {
        return error;
    }
    error.map_cause(|cause| say!("{name}: {}", cause))
}

fn figures(system: &System, title: String, note: &mut impl FnMut(String)) -> Result<Design> {
    let ages = |component| system.failure(component).is_law();
    let any_ages = (0..system.forced.len()).any(ages);
    let timed = any_ages && system.evaluator()?.variables().any(ages);
    let chance = (!timed || system.time.is_some())
        .then(|| system.reliability())
        .transpose()?;
    let mttf = match timed.then(|| system.mean_life()).transpose() {
        Err(error) if error.kind() == ErrorKind::Input && chance.is_some() => {
            note(format!("no mean life, since {}.", error.message()));
            None
        }
        other => other?,
    };
    if chance.is_none() {
        note("its reliability depends on time; give the mission time with --time.".into());
    }
    let price = price(system, note);
    let reliability = chance.as_ref().map(|chance| chance.reliability);
    Ok(Design {
        title,
        time: system.time,
        unit: system.model.unit.clone(),
        reliability,
        unreliability: chance.map(|chance| chance.unreliability),
        mttf,
        price,
        reliability_per_price: reliability
            .zip(price)
            .map(|(reliability, price)| reliability / price),
    })
}

/// The sum of the prices of the components that the structure names, if each has one.
fn price(system: &System, note: &mut impl FnMut(String)) -> Option<f64> {
    let placed = system.model.wiring.placed(system.forced.len());
    let components = placed
        .into_iter()
        .positions(|placed| placed)
        .map(|index| &system.model.components[index]);
    let (priced, unpriced): (Vec<_>, Vec<_>) = components.partition(|own| own.price.is_some());
    if priced.is_empty() {
        return None;
    }
    if let Some(first) = unpriced.first() {
        note(format!(
            "no price, since `{}` has none; write price = 0 if it is free.",
            first.name
        ));
        return None;
    }
    let prices = priced
        .iter()
        .filter_map(|own| own.price.and_then(Decimal::from_f64));
    Some(Decimal::sum(prices).to_f64())
}
