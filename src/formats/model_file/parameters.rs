//! `[parameters]`: a value for each symbol, or the distribution of an uncertain one.

use std::collections::BTreeMap;

use super::item::Item;
use crate::error::{Error, Result};
use crate::model::builder::draft::check_symbol;
use crate::model::expression::Deviate;
use crate::model::range::Range;
use crate::model::units::Clock;
use crate::numeric::Decimal;

/// Each law, with its keys.
const LAWS: [(&str, &[&str]); 4] = [
    ("lognormal", &["law", "median", "mean", "error_factor"]),
    ("gamma", &["law", "shape", "scale"]),
    ("beta", &["law", "alpha", "beta"]),
    ("uniform", &["law", "min", "max"]),
];

#[derive(Default)]
pub(super) struct Parameters {
    /// An uncertain one stands at its mean.
    pub values: BTreeMap<String, Decimal>,
    pub deviates: BTreeMap<String, Deviate>,
}

pub(super) fn read(file: Item, clock: &Clock) -> Result<Parameters> {
    let mut parameters = Parameters::default();
    for entry in file.entries_at("parameters")? {
        check_symbol(entry.key).map_err(|error| entry.blame_key(error))?;
        let value = if entry.value().is_table() {
            let deviate = deviate(entry, clock)?;
            let mean = Decimal::from_f64(deviate.mean());
            parameters.deviates.insert(entry.key.to_owned(), deviate);
            let error = || {
                Error::input(format!("the mean of `{}` is too large", entry.key))
                    .help("narrow its spread")
            };
            mean.ok_or_else(|| entry.blame(error()))?
        } else {
            quantity(entry, clock)?
        };
        parameters.values.insert(entry.key.to_owned(), value);
    }
    Ok(parameters)
}

fn quantity(item: Item, clock: &Clock) -> Result<Decimal> {
    clock
        .parameter(&item.scalar()?)
        .map_err(|fault| item.wrong(fault))
}

fn deviate(entry: Item, clock: &Clock) -> Result<Deviate> {
    let law = entry.required("law")?;
    let name = law.text()?;
    let Some((_, keys)) = LAWS.iter().find(|(known, _)| *known == name) else {
        let error = Error::input(format!("`{name}` is no law of an uncertain parameter"))
            .help("the laws are lognormal, gamma, beta and uniform")
            .suggest(name, LAWS.map(|(known, _)| known));
        return Err(law.blame(error));
    };
    entry.only(keys)?;
    let size = |key| Ok::<_, Error>(quantity(entry.required(key)?, clock)?.to_f64());
    let shape = |key| Ok::<_, Error>(entry.required(key)?.number(Range::Positive)?.to_f64());
    let wrong = |rule: &str| {
        entry.blame(Error::input(format!("the law of `{}` is wrong", entry.key)).help(rule))
    };

    let deviate = match name {
        "gamma" => Deviate::Gamma {
            shape: shape("shape")?,
            scale: size("scale")?,
        },
        "beta" => Deviate::Beta {
            alpha: shape("alpha")?,
            beta: shape("beta")?,
        },
        "uniform" => Deviate::Uniform {
            min: size("min")?,
            max: size("max")?,
        },
        _ => {
            let sigma = Deviate::sigma_of(shape("error_factor")?);
            if sigma < 0.0 {
                return Err(wrong(
                    "`error_factor` is the 95th percentile over the median, and so 1 or more",
                ));
            }
            let mean = match (entry.get("median"), entry.get("mean")) {
                (Some(_), None) => size("median")? * (sigma * sigma / 2.0).exp(),
                (None, Some(_)) => size("mean")?,
                _ => return Err(wrong("give either `median` or `mean`")),
            };
            Deviate::Lognormal { mean, sigma }
        }
    };
    deviate.check().map_err(wrong)?;
    Ok(deviate)
}
