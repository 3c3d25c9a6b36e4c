//! A model under a scenario: where every analysis starts.

use std::collections::BTreeMap;
use std::sync::{Arc, OnceLock};

use super::{Scenario, dependence};
use crate::budget::Budget;
use crate::error::{Error, Result};
use crate::model::expression::Expression;
use crate::model::law::Law;
use crate::model::{Component, Failure, Model, Value};
use crate::numeric::{Decimal, Pair, Weight};
use crate::structure::{Circuit, Family, SetKind, Structure, cached};

/// A [`Model`] under a [`Scenario`] and a [`Budget`], ready for questions.
///
/// Diagrams and families are built when first needed and kept. A clone is cheap and shares them.
#[derive(Clone, Debug)]
pub struct System {
    pub(crate) model: Arc<Model>,
    pub(crate) budget: Budget,
    pub(crate) time: Option<f64>,
    /// For each component, the state that `--up` or `--down` gave it.
    pub(crate) forced: Arc<[Option<bool>]>,
    pub(crate) dependent: Arc<dependence::Cache>,
    structure: Arc<OnceLock<Structure>>,
    /// What `--p`, `--q` or `--rate` gives the components without data.
    pub(super) default: Failure,
    pub(super) values: Arc<BTreeMap<String, Decimal>>,
}

/// How a component fails, in numbers.
#[derive(Clone, Debug)]
pub(crate) enum Life {
    /// The same at any time. A forced component is this too.
    Fixed(Pair<Decimal>),
    Timed(Arc<Law>),
    Curve(Arc<Expression>),
}

impl System {
    /// Checks the scenario against the model. Nothing is computed yet.
    pub fn new(model: impl Into<Arc<Model>>, scenario: &Scenario) -> Result<Self> {
        let model = model.into();
        let default = default_failure(scenario)?;
        let values = Arc::new(symbol_values(&model, &default, scenario)?);
        let mut forced = vec![None; model.components.len()];
        for (name, works) in &scenario.forced {
            if forced[model.find(name)?].replace(*works) == Some(!works) {
                return Err(Error::input(format!("`{name}` is both --up and --down")).help("choose one"));
            }
        }
        let system = Self {
            model,
            budget: Budget::default(),
            time: None,
            forced: forced.into(),
            dependent: Arc::default(),
            structure: Arc::default(),
            default,
            values,
        };
        scenario.time.map_or(Ok(system.clone()), |time| system.at(time))
    }

    /// The same system under another scenario. What was built is shared if the same components are forced.
    pub fn under(&self, scenario: &Scenario) -> Result<Self> {
        let mut system = Self::new(self.model.clone(), scenario)?.within(self.budget.clone());
        if system.forced == self.forced {
            system.structure = self.structure.clone();
        }
        Ok(system)
    }

    /// The same system at another mission time.
    pub fn at(&self, time: f64) -> Result<Self> {
        check_time("--time", time)?;
        Ok(Self { time: Some(time), ..self.clone() })
    }

    /// The same system within another budget.
    #[must_use]
    pub fn within(&self, budget: Budget) -> Self {
        Self { budget, ..self.clone() }
    }

    /// The model that this system stands on.
    pub fn model(&self) -> &Model {
        &self.model
    }

    /// The same system with one more component taken as working or failed.
    pub(crate) fn forcing(&self, component: usize, works: bool) -> Self {
        let mut forced = self.forced.to_vec();
        forced[component] = Some(works);
        Self { forced: forced.into(), dependent: Arc::default(), structure: Arc::default(), ..self.clone() }
    }

    /// The same scenario on a model with the same components.
    pub(crate) fn rewired(&self, model: Model) -> Self {
        Self { model: model.into(), dependent: Arc::default(), structure: Arc::default(), ..self.clone() }
    }

    pub(crate) fn name(&self, component: usize) -> &str {
        &self.model.components[component].name
    }

    pub(crate) fn names(&self, components: &[usize]) -> Vec<String> {
        components.iter().map(|&component| self.name(component).to_owned()).collect()
    }

    /// The structure function, whose variables are the components that are not forced.
    pub(crate) fn structure(&self) -> Result<&Structure> {
        cached(&self.structure, || Structure::new(&self.model.wiring, &self.forced, &self.budget))
    }

    pub(crate) fn circuit(&self) -> Result<&Circuit> {
        self.structure()?.circuit(&self.budget)
    }

    pub(crate) fn family(&self, kind: SetKind) -> Result<&Family> {
        Ok(self.structure()?.family(kind, &self.budget)?)
    }

    /// A component's own chance at the mission time.
    pub(crate) fn chance(&self, component: usize) -> Result<Pair> {
        match self.life(component)? {
            Life::Fixed(chance) => Ok(chance.rounded()),
            Life::Timed(law) => Ok(law.chance(self.time_for(component)?)),
            Life::Curve(curve) => curve.chance(self.time_for(component)?),
        }
    }

    pub(crate) fn chances(&self) -> Result<Vec<Pair>> {
        self.each_chance(|component| self.chance(component))
    }

    /// The same in decimals: as written, or as the shortest that stands for a law's value.
    pub(crate) fn exact_chances(&self) -> Result<Vec<Pair<Decimal>>> {
        self.each_chance(|component| match self.life(component)? {
            Life::Fixed(chance) => Ok(chance),
            _ => self.chance(component).map(|chance| chance.exact()),
        })
    }

    /// A component that cannot affect the system needs no data, and is then taken as working.
    fn each_chance<T: Weight>(&self, of: impl Fn(usize) -> Result<Pair<T>>) -> Result<Vec<Pair<T>>> {
        let used = self.structure()?.used().into_iter().enumerate();
        used.map(|(component, used)| {
            of(component).or_else(|error| if used { Err(error) } else { Ok(Pair::certain(true)) })
        })
        .collect()
    }

    /// A component's data, with the scenario's default and the symbols' values filled in. Other symbols stay.
    pub(crate) fn failure(&self, component: usize) -> Failure {
        self.written(&self.model.components[component]).given(&self.values)
    }

    /// A component's own data, or else the scenario's default, with all their symbols.
    pub(super) fn written<'a>(&'a self, component: &'a Component) -> &'a Failure {
        if matches!(component.failure, Failure::Unknown) { &self.default } else { &component.failure }
    }

    /// A component's own data as numbers, before any dependence or duty cycle.
    pub(crate) fn life(&self, component: usize) -> Result<Life> {
        if let Some(works) = self.forced[component] {
            return Ok(Life::Fixed(Pair::certain(works)));
        }
        let name = self.name(component);
        let number = |value: Value| match value.symbol {
            None => Ok(value.factor),
            Some(symbol) => Err(Error::input(format!("`{name}` needs a value for the symbol `{symbol}`"))
                .help(format!("give it one with --set {symbol}=VALUE, or in [parameters]"))),
        };
        let fixed = |works, value| match number(value)? {
            value if value.is_probability() => Ok(Life::Fixed(Pair::with(works, value))),
            value => {
                Err(Error::input(format!("the probability of `{name}` comes to {value}, which is not between 0 and 1"))
                    .help("change the symbol's value"))
            }
        };
        let exponential = |rate: f64| match rate {
            0.0..f64::INFINITY => Ok(Life::Timed(Arc::new(Law::Exponential { rate }))),
            _ => Err(Error::input(format!("the rate of `{name}` comes to {rate}")).help("a rate is 0 or more")),
        };
        match self.failure(component) {
            Failure::Unknown => Err(Error::input(format!("`{name}` has no failure data"))
                .help("give components without data a value with --p, --q or --rate, or give it data in the file")),
            Failure::Works(value) => fixed(true, value),
            Failure::Fails(value) => fixed(false, value),
            Failure::Rate(value) => exponential(number(value)?.to_f64()),
            Failure::Mttf(mean) => exponential(mean.to_f64().recip()),
            Failure::Law(law) => Ok(Life::Timed(law)),
            Failure::Curve(curve) => Ok(Life::Curve(curve)),
        }
    }

    /// The mission time, which `component` needs.
    pub(crate) fn time_for(&self, component: usize) -> Result<f64> {
        self.time.ok_or_else(|| {
            Error::input(format!("the reliability of `{}` depends on time", self.name(component)))
                .help("give the mission time with --time")
        })
    }
}

pub(super) fn check_time(flag: &str, time: f64) -> Result<()> {
    match time {
        0.0..f64::INFINITY => Ok(()),
        _ => Err(Error::invalid(flag, time, "a time is finite and 0 or more").help("give the time since new")),
    }
}

fn default_failure(scenario: &Scenario) -> Result<Failure> {
    let read = |flag: &str, text: &str, rule: &str, fits: fn(&Decimal) -> bool| {
        let remedy = "give a number with a decimal point, a percentage such as 90%, or a symbol";
        match Value::parse(text) {
            Some(value) if value.number().map_or(!value.factor.is_negative(), fits) => Ok(value),
            Some(_) => Err(Error::invalid(flag, text, rule).help(remedy)),
            None => Err(Error::invalid(flag, format!("`{text}`"), "that is no number").help(remedy)),
        }
    };
    let probability = |flag, text| read(flag, text, "a probability lies between 0 and 1", Decimal::is_probability);
    Ok(match (&scenario.p, &scenario.q, &scenario.rate) {
        (None, None, None) => Failure::Unknown,
        (Some(p), None, None) => Failure::Works(probability("--p", p)?),
        (None, Some(q), None) => Failure::Fails(probability("--q", q)?),
        (None, None, Some(rate)) => {
            Failure::Rate(read("--rate", rate, "a rate is 0 or more", |rate| !rate.is_negative())?)
        }
        _ => return Err(Error::input("--p, --q and --rate exclude each other").help("give one of them")),
    })
}

fn symbol_values(model: &Model, default: &Failure, scenario: &Scenario) -> Result<BTreeMap<String, Decimal>> {
    let symbols = || {
        let failures = model.components.iter().map(|component| &component.failure).chain([default]);
        failures.filter_map(Failure::symbol).chain(model.parameters.keys().map(String::as_str))
    };
    let mut values = model.parameters.clone();
    for (symbol, text) in &scenario.values {
        if !symbols().any(|known| known == symbol) {
            let error = Error::input(format!("--set names `{symbol}`, but the model has no such symbol"));
            return Err(error.help("use --set for symbols in `p`, `q` or `rate`").suggest(symbol, symbols()));
        }
        let number = Value::parse(text).and_then(|value| value.number().cloned());
        let wrong = || Error::input(format!("--set gives `{symbol}` the value `{text}`")).help("give a number");
        values.insert(symbol.clone(), number.ok_or_else(wrong)?);
    }
    Ok(values)
}
