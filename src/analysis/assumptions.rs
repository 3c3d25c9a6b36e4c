//! A scenario's texts, read against a model.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::{Scenario, what_if};
use crate::error::{Error, Result, Setting, say};
use crate::model::range::{Fault, Range};
use crate::model::units::{self, Clock, Rate};
use crate::model::{Failure, Model, Value};
use crate::numeric::Decimal;
use crate::text::some_of;

/// What a scenario comes to, in the model's unit.
pub(super) struct Assumptions {
    /// The model with the data that differ from one component to the next.
    pub model: Arc<Model>,
    /// What the components without data get.
    pub default: Failure,
    pub values: BTreeMap<String, Decimal>,
    pub time: Option<f64>,
    /// For each component, the state that is forced on it.
    pub forced: Vec<Option<bool>>,
}

impl Assumptions {
    pub fn new(given: &Arc<Model>, scenario: &Scenario) -> Result<Self> {
        let clock = Clock::of(given.unit());
        let mut model = given.clone();
        let find = given.finder();
        let symbols = set_plant_parameters(&mut model, scenario)?;
        for (name, data) in &scenario.components {
            let meant = match find(name) {
                Ok(component) => vec![component],
                Err(unknown) => Some(given.copies_of(name))
                    .filter(|all| !all.is_empty())
                    .ok_or(unknown)?,
            };
            for component in meant {
                let component = &mut Arc::make_mut(&mut model).components[component];
                let before = component.failure.clone();
                data.lay_over(component, &clock)?;
                if component.failure != before {
                    component.term = None;
                }
            }
        }
        if let Some(text) = &scenario.mttr {
            let mttr = clock.time(text, None, Range::NotNegative);
            let mttr = mttr.map_err(wrong(Setting::Mttr, text))?.to_f64();
            for component in &mut Arc::make_mut(&mut model).components {
                component.mttr.get_or_insert(mttr);
            }
        }

        let default = default_failure(scenario, &clock, &mut model)?;
        let values = symbol_values(&model, &default, &symbols, &clock)?;
        // A parameter that is given a value is no longer uncertain.
        for (symbol, _) in symbols
            .iter()
            .filter(|(symbol, _)| given.deviates.contains_key(symbol))
        {
            Arc::make_mut(&mut model).deviates.remove(symbol);
        }
        if scenario.dual {
            model = Arc::new(model.dual()?);
        }
        let forced = force(&mut model, given, scenario)?;
        let time = match &scenario.written_time {
            Some(text) => Some(time(Setting::Time, text, &clock)?),
            None => scenario.time,
        };
        settle_unit(&mut model, &clock);
        Ok(Self {
            model,
            default,
            values,
            time,
            forced,
        })
    }
}

/// The state of each component that is forced. Gates and blocks that are become constants.
fn force(model: &mut Arc<Model>, given: &Model, scenario: &Scenario) -> Result<Vec<Option<bool>>> {
    let find = given.finder();
    let mut components = vec![None; given.components.len()];
    let mut events = BTreeMap::new();
    for (name, works) in &scenario.forced {
        let before = match find(name) {
            Ok(component) => components[component].replace(*works),
            Err(unknown) => events.insert(what_if::find_event(model, name, unknown)?, *works),
        };
        if before == Some(!works) {
            let cause = say!("`{name}` is both {} and {}", Setting::Up, Setting::Down);
            return Err(Error::refused(cause).help("choose one"));
        }
    }
    if !events.is_empty() {
        what_if::fix_events(Arc::make_mut(model), &events);
    }
    Ok(components)
}

/// Sets the parameters of a plant's expressions, and gives the other values of the scenario.
fn set_plant_parameters<'a>(
    model: &mut Arc<Model>,
    scenario: &'a Scenario,
) -> Result<Vec<&'a (String, String)>> {
    let mut values = BTreeMap::new();
    let mut others = Vec::new();
    for entry @ (name, text) in &scenario.values {
        match what_if::find_parameter(model, name)? {
            Some(name) => drop(values.insert(
                name,
                Range::Any.number(text).map_err(wrong(Setting::Set, text))?,
            )),
            None => others.push(entry),
        }
    }
    if !values.is_empty() {
        what_if::set_parameters(Arc::make_mut(model), &values)?;
    }
    Ok(others)
}

/// Reads the time that an option gives. Whoever uses it checks its range.
pub(super) fn time(setting: Setting, text: &str, clock: &Clock) -> Result<f64> {
    if let Ok(bare) = text.trim().parse() {
        return Ok(bare);
    }
    let time = clock.time(text, None, Range::Any);
    Ok(time.map_err(wrong(setting, text))?.to_f64())
}

/// Gives a model without a unit the hours that the clock has assumed.
pub(super) fn settle_unit(model: &mut Arc<Model>, clock: &Clock) {
    if clock.assumes_hours() {
        let model = Arc::make_mut(model);
        model.unit = clock.settle(&mut model.notes);
    }
}

fn wrong(setting: Setting, text: &str) -> impl Fn(Fault) -> Error {
    move |fault| fault.of(setting.subject(), text)
}

/// The data that a scenario gives the components without any. A rate per length differs from link
/// to link, and so goes into the model.
fn default_failure(scenario: &Scenario, clock: &Clock, model: &mut Arc<Model>) -> Result<Failure> {
    let probability = |setting, text| {
        let rule = "a probability lies between 0 and 1";
        bare_value(setting, text, rule, Decimal::is_probability)
    };
    Ok(
        match (&scenario.p, &scenario.q, &scenario.rate, &scenario.mttf) {
            (None, None, None, None) => Failure::Unknown,
            (Some(p), None, None, None) => Failure::Works(probability(Setting::P, p)?),
            (None, Some(q), None, None) => Failure::Fails(probability(Setting::Q, q)?),
            (None, None, Some(text), None) if units::split(text).is_some() => {
                let rate = clock.rate(text, None).map_err(wrong(Setting::Rate, text))?;
                let fills = model
                    .components
                    .iter()
                    .any(|each| each.failure == Failure::Unknown);
                if rate.is_per_length() && fills {
                    fill_by_length(Arc::make_mut(model), &rate, text)?;
                    return Ok(Failure::Unknown);
                }
                Failure::Rate(rate.value)
            }
            (None, None, Some(text), None) => {
                let fits = |rate: &Decimal| !rate.is_negative();
                Failure::Rate(bare_value(
                    Setting::Rate,
                    text,
                    "a rate is 0 or more",
                    fits,
                )?)
            }
            (None, None, None, Some(text)) => {
                let mean = clock.time(text, None, Range::Positive);
                Failure::Mttf(mean.map_err(wrong(Setting::Mttf, text))?)
            }
            _ => {
                let cause = say!(
                    "{}, {}, {} and {} exclude each other",
                    Setting::P,
                    Setting::Q,
                    Setting::Rate,
                    Setting::Mttf
                );
                return Err(Error::refused(cause).help("give one of them"));
            }
        },
    )
}

/// A number that `fits` its `rule`, or a symbol.
fn bare_value(
    setting: Setting,
    text: &str,
    rule: &str,
    fits: fn(&Decimal) -> bool,
) -> Result<Value> {
    let error = match Value::parse(text) {
        Some(value) if value.number().map_or(!value.factor.is_negative(), fits) => {
            return Ok(value);
        }
        Some(_) => Error::invalid(setting.subject(), text, rule),
        None => Error::invalid(setting.subject(), format!("`{text}`"), "that is no number"),
    };
    Err(error.help("give a number with a decimal point, a percentage such as 90%, or a symbol"))
}

/// Gives each component without data this rate for its length. One without a length never fails.
fn fill_by_length(model: &mut Model, rate: &Rate, text: &str) -> Result<()> {
    let flag = Setting::Rate.subject();
    let mut without_length = Vec::new();
    let mut has_bare_lengths = false;
    let mut is_used = false;
    for component in &mut model.components {
        if component.failure != Failure::Unknown {
            continue;
        }
        component.failure = Failure::Rate(match &component.length {
            Some(length) => {
                is_used = true;
                has_bare_lengths |= !length.has_unit();
                rate.over(length).map_err(wrong(Setting::Rate, text))?
            }
            None => {
                without_length.push(component.name.clone());
                Decimal::default().into()
            }
        });
    }

    let names = some_of(&without_length);
    if !is_used {
        let cause = say!(
            "{} is per length, but there is no `length` for {names}",
            flag
        );
        return Err(Error::refused(cause).help("give the lengths, or the rate of a whole link"));
    }
    if !without_length.is_empty() {
        let warning = say!(
            "{} is per length, so these, which have no `length`, never fail: {names}",
            flag
        );
        model.warnings.say(warning);
    }
    if has_bare_lengths {
        let warning = say!("lengths without a unit are taken to be in that of {}", flag);
        model.warnings.say(warning);
    }
    Ok(())
}

/// The model's parameters, with the scenario's values over them.
fn symbol_values(
    model: &Model,
    default: &Failure,
    given: &[&(String, String)],
    clock: &Clock,
) -> Result<BTreeMap<String, Decimal>> {
    let symbols = || {
        let failures = model
            .components
            .iter()
            .map(|component| &component.failure)
            .chain([default]);
        failures
            .flat_map(Failure::symbols)
            .chain(model.parameters.keys().map(String::as_str))
            .chain(what_if::parameters(model))
    };
    let mut values = model.parameters.clone();
    for (symbol, text) in given {
        if !symbols().any(|known| known == symbol) {
            let error = Error::refused(say!(
                "{} names `{symbol}`, but the model has no such symbol",
                Setting::Set.subject()
            ));
            return Err(error
                .advise(say!(
                    "use {} for symbols in `p`, `q`, `rate` or a Weibull law, and for parameters that the top event needs",
                    Setting::Set
                ))
                .suggest(symbol, symbols()));
        }
        let number = match units::split(text) {
            Some(_) => Some(clock.parameter(text).map_err(wrong(Setting::Set, text))?),
            None => Value::parse(text).and_then(|value| value.number().cloned()),
        };
        let no_number = || {
            Error::refused(say!(
                "{} gives `{symbol}` the value `{text}`",
                Setting::Set.subject()
            ))
            .help("give a number")
        };
        values.insert(symbol.clone(), number.ok_or_else(no_number)?);
    }
    Ok(values)
}
