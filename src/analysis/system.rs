//! A model under a scenario: where every analysis starts.

use std::collections::BTreeMap;
use std::sync::{Arc, OnceLock};

use super::assumptions::{self, Assumptions};
use super::{Scenario, dependence};
use crate::budget::Budget;
use crate::cache::cached;
use crate::error::{Error, Result, Setting};
use crate::model::units::Clock;
use crate::model::{Failure, Model};
use crate::numeric::Decimal;
use crate::structure::{Evaluator, Family, ModularBdd, SetKind, Structure};

/// A [`Model`] under a [`Scenario`] and a [`Budget`], ready for questions.
///
/// Diagrams and families are built when first needed and kept. A clone is cheap and shares them.
#[derive(Clone, Debug)]
pub struct System {
    /// The model with the scenario's data for single components.
    pub(crate) model: Arc<Model>,
    /// The model as it was given, from which another scenario starts.
    pub(super) given: Arc<Model>,
    pub(crate) budget: Budget,
    pub(crate) time: Option<f64>,
    /// For each component, the state that the scenario forces on it.
    pub(crate) forced: Arc<[Option<bool>]>,
    pub(crate) dependent: Arc<dependence::Cache>,
    structure: Arc<OnceLock<Structure>>,
    /// What the scenario gives the components without data.
    pub(super) default: Failure,
    /// Whether the scenario gives an `mttr` to the components without one.
    pub(super) fills_repairs: bool,
    pub(super) values: Arc<BTreeMap<String, Decimal>>,
}

impl System {
    /// Checks the scenario against the model. Nothing is computed yet.
    ///
    /// ```
    /// use pathcut::{Model, Scenario, System};
    ///
    /// let model = Model::from_formula("A & B")?;
    /// assert!(System::new(model.clone(), &Scenario::default().p(0.9)).is_ok());
    /// assert!(System::new(model, &Scenario::default().down("C")).is_err());
    /// # Ok::<(), pathcut::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// - [`Input`](crate::ErrorKind::Input) if the scenario names what the model lacks, contradicts
    ///   itself, or has a value out of range.
    pub fn new(model: impl Into<Arc<Model>>, scenario: &Scenario) -> Result<Self> {
        let given = model.into();
        let Assumptions {
            model,
            default,
            values,
            time,
            forced,
        } = Assumptions::new(&given, scenario)?;
        let system = Self {
            model: model.clone(),
            given,
            budget: Budget::default(),
            time: None,
            forced: forced.into(),
            dependent: Arc::default(),
            structure: Arc::default(),
            default,
            values: Arc::new(values),
            fills_repairs: scenario.mttr.is_some(),
        };
        time.map_or(Ok(system.clone()), |time| system.at(time))
    }

    /// The same system under another scenario. What was built is shared if the same components are
    /// forced.
    ///
    /// ```
    /// use pathcut::{Model, Scenario, System};
    ///
    /// let model = Model::load("fixtures/bridge.toml")?;
    /// let bridge = System::new(model, &Scenario::default().p(0.9))?;
    /// assert_eq!(bridge.under(&Scenario::default().p(0.5))?.reliability()?.reliability, 0.5);
    /// # Ok::<(), pathcut::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As for [`new`](Self::new).
    pub fn under(&self, scenario: &Scenario) -> Result<Self> {
        let mut system = Self::new(self.given.clone(), scenario)?.within(self.budget.clone());
        if system.forced == self.forced && Arc::ptr_eq(&system.model.wiring, &self.model.wiring) {
            system.structure = self.structure.clone();
        }
        Ok(system)
    }

    /// The same system at another mission time.
    ///
    /// ```
    /// use pathcut::{Model, Scenario, System};
    ///
    /// let model = Model::from_formula("A | B")?;
    /// let pair = System::new(model, &Scenario::default().rate(0.01))?;
    /// assert_eq!(pair.at(0.0)?.reliability()?.reliability, 1.0);
    /// # Ok::<(), pathcut::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// - [`Input`](crate::ErrorKind::Input) if the time is negative or not finite.
    pub fn at(&self, time: f64) -> Result<Self> {
        check_time(Setting::Time, time)?;
        Ok(Self {
            time: Some(time),
            ..self.clone()
        })
    }

    /// Reads a time for one of a question's options, such as `"2 years"` for
    /// [`Setting::Horizon`], into the model's unit. If the model has none, a time with a unit makes
    /// it hours, and adds to its [`notes`](Model::notes).
    ///
    /// ```
    /// use pathcut::{Model, Scenario, Setting, System};
    ///
    /// let mut system = System::new(Model::from_formula("A")?, &Scenario::default().rate(0.01))?;
    /// assert_eq!(system.read_time(Setting::Horizon, "2 days")?, 48.0);
    /// assert_eq!(system.model().unit(), Some("h"));
    /// # Ok::<(), pathcut::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// - [`Input`](crate::ErrorKind::Input) if the text is no time, or does not convert to the
    ///   model's unit.
    pub fn read_time(&mut self, option: Setting, text: &str) -> Result<f64> {
        let clock = Clock::of(self.model.unit());
        let time = assumptions::time(option, text, &clock)?;
        assumptions::settle_unit(&mut self.model, &clock);
        Ok(time)
    }

    /// The same system within another budget.
    #[must_use]
    pub fn within(&self, budget: Budget) -> Self {
        Self {
            budget,
            ..self.clone()
        }
    }

    /// The model that this system stands on, with the scenario's data for single components.
    pub fn model(&self) -> &Model {
        &self.model
    }

    /// The same system with a fresh limit of steps, for optional work.
    pub(crate) fn with_step_limit(&self, steps: u64) -> Self {
        self.within(self.budget.with_step_limit(steps))
    }

    /// The same system with one more component taken as working or failed.
    pub(crate) fn forcing(&self, component: usize, works: bool) -> Self {
        let mut forced = self.forced.to_vec();
        forced[component] = Some(works);
        Self {
            forced: forced.into(),
            dependent: Arc::default(),
            structure: Arc::default(),
            ..self.clone()
        }
    }

    /// The same scenario on a model with the same components.
    pub(crate) fn rewired(&self, model: Model) -> Self {
        let model = Arc::new(model);
        Self {
            given: model.clone(),
            model,
            dependent: Arc::default(),
            structure: Arc::default(),
            ..self.clone()
        }
    }

    /// The same scenario on a model with the same wiring, whose diagram it shares.
    pub(crate) fn with_data_of(&self, model: Model) -> Self {
        Self {
            structure: self.structure.clone(),
            ..self.rewired(model)
        }
    }

    pub(crate) fn name(&self, component: usize) -> &str {
        &self.model.components[component].name
    }

    pub(crate) fn names(&self, components: &[usize]) -> Vec<String> {
        components
            .iter()
            .map(|&component| self.name(component).to_owned())
            .collect()
    }

    /// The structure function, whose variables are the components that are not forced.
    pub(crate) fn structure(&self) -> Result<&Structure> {
        cached(&self.structure, || {
            self.model.require_top()?;
            Structure::new(&self.model.wiring, &self.forced, &self.budget)
        })
    }

    pub(crate) fn bdd(&self) -> Result<&ModularBdd> {
        self.structure()?.bdd(&self.budget)
    }

    pub(crate) fn evaluator(&self) -> Result<Evaluator<'_>> {
        self.structure()?.evaluator(&self.budget)
    }

    pub(crate) fn family(&self, kind: SetKind) -> Result<&Family> {
        Ok(self.structure()?.family(kind, &self.budget)?)
    }
}

pub(super) fn check_time(setting: Setting, time: f64) -> Result<()> {
    match time {
        0.0..f64::INFINITY => Ok(()),
        _ => Err(
            Error::invalid(setting.subject(), time, "a time is finite and 0 or more")
                .help("give the time since new"),
        ),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_forcing_a_component_builds_another_diagram() -> Result<()> {
        let scenario = Scenario::default().p(0.9);
        let bridge = System::new(Model::load("fixtures/bridge.toml")?, &scenario)?;
        let shares = |scenario: Scenario| -> Result<bool> {
            Ok(std::ptr::eq(bridge.bdd()?, bridge.under(&scenario)?.bdd()?))
        };
        assert!(shares(scenario.clone().component("C", 0.5))?);
        assert!(shares(Scenario::default().rate(0.1).time(5.0))?);
        assert!(!shares(scenario.down("C"))?);
        Ok(())
    }
}
