//! From a component's data back to keys and values.

use std::fmt;

use itertools::Itertools;
use serde::{Deserialize, Serialize};

use super::keys::{FIELDS, Field};
use crate::model::Load;
use crate::model::component::{Component, Failure};
use crate::model::law::Law;
use crate::model::law::catalog::{LOCATION, MTTF, RATE, RELIABILITY, SCALE, SHAPE, TIMES, WEIBULL};
use crate::model::value::Value;
use crate::numeric::Decimal;

/// The value under a key.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) enum Datum {
    Number(Decimal),
    Text(String),
    List(Vec<Decimal>),
}

/// Keys with their values, in the order in which they are written.
pub(crate) type Keyed = Vec<(&'static str, Datum)>;

impl Datum {
    /// A number if the text is one, and else the text, for the reader to judge.
    pub fn parse(text: String) -> Self {
        Decimal::parse(&text).map_or(Self::Text(text), Self::Number)
    }

    /// A double that is not finite becomes text, which no reader takes for a number.
    pub fn number(number: f64) -> Self {
        Self::parse(format!("{number:e}"))
    }

    fn list(numbers: &[f64]) -> Self {
        match numbers.iter().copied().map(Decimal::from_f64).collect() {
            Some(decimals) => Self::List(decimals),
            None => Self::Text(numbers.iter().join(" ")),
        }
    }

    fn value(value: &Value) -> Self {
        match value.number() {
            Some(number) => Self::Number(number.clone()),
            None => Self::Text(value.to_string()),
        }
    }
}

/// As an attribute's value.
impl fmt::Display for Datum {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Number(number) => number.fmt(f),
            Self::Text(text) => text.fmt(f),
            Self::List(numbers) => numbers.iter().format(" ").fmt(f),
        }
    }
}

/// The shortest decimal that reads back as this finite number.
pub(crate) fn decimal(number: f64) -> Decimal {
    Decimal::from_f64(number).unwrap_or_default()
}

/// The failure data. None for an Open-PSA expression, which has no keys.
pub(crate) fn of_failure(failure: &Failure) -> Option<Keyed> {
    Some(match failure {
        Failure::Unknown => Vec::new(),
        Failure::Works(p) => vec![("p", Datum::value(p))],
        Failure::Fails(q) => vec![("q", Datum::value(q))],
        Failure::Rate(rate) => vec![(RATE.key, Datum::value(rate))],
        Failure::Mttf(mean) => vec![(MTTF.key, Datum::Number(mean.clone()))],
        Failure::Law(law) => of_law(law),
        Failure::Weibull(law) => {
            let location = (LOCATION.key, Datum::number(law.location));
            let mut keyed = vec![
                ("law", Datum::Text(WEIBULL.name.into())),
                (SHAPE.key, Datum::value(&law.shape)),
                (SCALE.key, Datum::value(&law.scale)),
            ];
            keyed.extend((law.location != 0.0).then_some(location));
            keyed
        }
        Failure::Curve(_) => return None,
    })
}

pub(crate) fn of_law(law: &Law) -> Keyed {
    let mut keyed = vec![("law", Datum::Text(law.name().into()))];
    for (key, number) in law.parameters() {
        keyed.push((key, Datum::number(number)));
    }
    if let Law::Table { times, reliability } = law {
        keyed.push((TIMES.key, Datum::list(times)));
        keyed.push((RELIABILITY.key, Datum::list(reliability)));
    }
    keyed
}

/// Everything but the failure data: the texts, and then the numbers.
pub(crate) fn of_fields(component: &Component) -> Keyed {
    let mut texts = Vec::new();
    let mut numbers = Vec::new();
    for field in FIELDS {
        match field {
            Field::Text { key, get, .. } => {
                if let Some(text) = get(component) {
                    texts.push((*key, Datum::Text(text.to_owned())));
                }
            }
            Field::Number { quantity, get, .. } => {
                if let Some(number) = get(component) {
                    numbers.push((quantity.key, Datum::number(number)));
                }
            }
            Field::Length => {
                if let Some(length) = &component.length {
                    numbers.push((field.key(), Datum::parse(length.to_string())));
                }
            }
        }
    }
    texts.append(&mut numbers);
    texts
}

/// Those of a vertex's `customers` and `demand` that it has.
pub(crate) fn of_load(Load { customers, demand }: Load) -> Keyed {
    let amounts = [("customers", customers), ("demand", demand)].into_iter();
    amounts
        .filter(|&(_, amount)| amount > 0.0)
        .map(|(key, amount)| (key, Datum::number(amount)))
        .collect()
}
