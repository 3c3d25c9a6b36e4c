//! A component's data under a scenario, from how it was written to numbers.

use std::sync::Arc;

use super::System;
use crate::error::{Error, Result, Setting, say};
use crate::model::expression::Expression;
use crate::model::law::Law;
use crate::model::{Component, Failure, Value};
use crate::numeric::{Decimal, Probability, Semiring};
use crate::text::some_of;

/// How a component fails, in numbers: a [`Failure`] whose symbols have their values.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Life {
    /// The same at any time. A forced component is this too.
    Fixed(Probability),
    Timed(Arc<Law>),
    /// A probability that varies with time, but is no lifetime law.
    Curve(Arc<Expression>),
}

impl System {
    /// A component's own data as numbers, before any dependence or duty cycle.
    pub(crate) fn life(&self, component: usize) -> Result<Life> {
        if let Some(exact) = self.fixed_probability(component)? {
            return Ok(Life::Fixed(exact.rounded()));
        }
        let name = self.name(component);
        let exponential = |rate: f64| match rate {
            0.0..f64::INFINITY => Ok(Life::Timed(Arc::new(Law::Exponential { rate }))),
            _ => Err(
                Error::input(format!("the rate of `{name}` comes to {rate}"))
                    .help("a rate is 0 or more"),
            ),
        };
        match self.failure(component) {
            Failure::Rate(value) => exponential(number(name, value)?.to_f64()),
            Failure::Mttf(mean) => exponential(mean.to_f64().recip()),
            Failure::Law(law) => Ok(Life::Timed(law)),
            Failure::Weibull(law) => {
                let [shape, scale] = [
                    number(name, law.shape.clone())?,
                    number(name, law.scale.clone())?,
                ];
                let cause = format!(
                    "the Weibull law of `{name}` comes to the shape {shape} and the scale {scale}"
                );
                Err(Error::input(cause).help("give their symbols values above 0"))
            }
            Failure::Curve(curve) => Ok(Life::Curve(curve)),
            _ => Err(self.lack_of_data(name)),
        }
    }

    fn lack_of_data(&self, name: &str) -> Error {
        let mut remedy = say!(
            "give components without data a value with {}, {} or {}, or give it data in the file",
            Setting::P,
            Setting::Q,
            Setting::Rate
        );
        let lacks = |component: &Component| component.failure == Failure::Unknown;
        if let [first, ..] = &self.model.unread[..]
            && self.model.components.iter().all(lacks)
        {
            let columns = some_of(&self.model.unread);
            let choice = Setting::Column.to(format!("rate={first}"));
            remedy = say!(
                "the file also has {columns}; say which of them holds `p`, `q`, `rate` or `mttf`, \
                 as in {}; or else {}",
                choice,
                remedy
            );
        }
        Error::input(format!("`{name}` has no failure data")).advise(remedy)
    }

    /// A component's R and Q with every digit that was written, if they are the same at any time.
    pub(crate) fn fixed_probability(
        &self,
        component: usize,
    ) -> Result<Option<Probability<Decimal>>> {
        if let Some(works) = self.forced[component] {
            return Ok(Some(Probability::certain(works)));
        }
        let name = self.name(component);
        let (works, value) = match self.failure(component) {
            Failure::Works(value) => (true, number(name, value)?),
            Failure::Fails(value) => (false, number(name, value)?),
            _ => return Ok(None),
        };
        if !value.is_probability() {
            let cause = format!(
                "the probability of `{name}` comes to {value}, which is not between 0 and 1"
            );
            return Err(Error::input(cause).help("change the symbol's value"));
        }
        Ok(Some(Probability::with(works, value)))
    }

    /// A component's own chance at the mission time.
    pub(crate) fn chance(&self, component: usize) -> Result<Probability> {
        match self.life(component)? {
            Life::Fixed(chance) => Ok(chance),
            Life::Timed(law) => Ok(law.chance(self.time_for(component)?)),
            Life::Curve(curve) => curve.chance(self.time_for(component)?),
        }
    }

    pub(crate) fn chances(&self) -> Result<Vec<Probability>> {
        self.each_chance(|component| self.chance(component))
    }

    /// The same in decimals: as written, or as the shortest that stands for a law's value.
    pub(crate) fn exact_chances(&self) -> Result<Vec<Probability<Decimal>>> {
        self.each_chance(|component| match self.fixed_probability(component)? {
            Some(chance) => Ok(chance),
            None => self.chance(component).map(|chance| chance.exact()),
        })
    }

    /// A component that cannot affect the system needs no data, and is then taken as working.
    fn each_chance<T: Semiring>(
        &self,
        of: impl Fn(usize) -> Result<Probability<T>>,
    ) -> Result<Vec<Probability<T>>> {
        let used = self.structure()?.used().into_iter().enumerate();
        used.map(|(component, used)| {
            of(component).or_else(|error| {
                if used {
                    Err(error)
                } else {
                    Ok(Probability::certain(true))
                }
            })
        })
        .collect()
    }

    /// A component's data, with the scenario's default and the symbols' values filled in. Other
    /// symbols stay.
    pub(crate) fn failure(&self, component: usize) -> Failure {
        self.written(&self.model.components[component])
            .given(&self.values)
    }

    /// A component's own data, or else the scenario's default, with all their symbols.
    pub(super) fn written<'a>(&'a self, component: &'a Component) -> &'a Failure {
        if matches!(component.failure, Failure::Unknown) {
            &self.default
        } else {
            &component.failure
        }
    }

    /// The mission time, which `component` needs.
    pub(crate) fn time_for(&self, component: usize) -> Result<f64> {
        self.time.ok_or_else(|| {
            Error::input(format!(
                "the reliability of `{}` depends on time",
                self.name(component)
            ))
            .advise(say!("give the mission time with {}", Setting::Time))
        })
    }
}

/// The value of one of a component's numbers, which must hold no symbol.
fn number(component: &str, value: Value) -> Result<Decimal> {
    let Some(symbol) = value.symbol else {
        return Ok(value.factor);
    };
    let assignment = Setting::Set.to(format!("{symbol}=VALUE"));
    Err(Error::input(format!(
        "`{component}` needs a value for the symbol `{symbol}`"
    ))
    .advise(say!("give it one with {}, or in [parameters]", assignment)))
}
