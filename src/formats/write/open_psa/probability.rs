//! A component's probability of having failed, as an Open-PSA expression.

use itertools::Itertools;

use crate::error::{Error, Result, Setting, say};
use crate::formats::write::text::{Names, cannot_hold};
use crate::model::data::write::decimal;
use crate::model::expression::{Expression, Operation, Step};
use crate::model::law::Law;
use crate::model::{Failure, Value};
use crate::numeric::{Decimal, Semiring};

pub(super) const FORMAT: &str = "Open-PSA";

const TIME: &str = "<system-mission-time/>";

fn exact(number: &Decimal) -> String {
    format!(r#"<float value="{number}"/>"#)
}

fn float(number: f64) -> String {
    exact(&decimal(number))
}

fn apply(operation: &str, arguments: &[&str]) -> String {
    format!("<{operation}>{}</{operation}>", arguments.concat())
}

/// The definitions of the parameters that expressions need.
#[derive(Default)]
pub(super) struct Parameters {
    names: Names,
    pub text: String,
}

impl Parameters {
    /// The expression of what fails with this `share` of the hazard, or of a fixed probability.
    /// None without data.
    pub fn probability(
        &mut self,
        name: &str,
        failure: &Failure,
        share: &Decimal,
    ) -> Result<Option<String>> {
        let fixed = |q: &Decimal| {
            if !q.is_probability() {
                let cause = format!("the probability of `{name}` does not lie from 0 to 1");
                return Err(Error::input(cause));
            }
            Ok(exact(&(share * q)))
        };
        Ok(Some(match failure {
            Failure::Unknown if *share == Decimal::one() => return Ok(None),
            Failure::Unknown => {
                let cause =
                    format!("{FORMAT} cannot hold a common cause of `{name}`, which has no data");
                let remedy = say!(
                    "give it data with {}, {} or {}",
                    Setting::P,
                    Setting::Q,
                    Setting::Rate
                );
                return Err(Error::input(cause).advise(remedy));
            }
            Failure::Works(p) => fixed(&(&Decimal::one() - number(p)?))?,
            Failure::Fails(q) => fixed(number(q)?)?,
            Failure::Rate(rate) => exponential(&exact(&(share * number(rate)?))),
            Failure::Mttf(mean) => exponential(&apply("div", &[&exact(share), &exact(mean)])),
            Failure::Law(law) => lifetime(law, share).ok_or_else(|| {
                let what = format!("the {} law of `{name}`", law.name());
                cannot_hold(FORMAT, &what, ".toml or .graphml")
            })?,
            Failure::Weibull(law) => {
                number(&law.shape).and(number(&law.scale))?;
                return Err(Error::input(format!(
                    "the Weibull law of `{name}` needs a shape and a scale above 0"
                )));
            }
            Failure::Curve(curve) => self.curve(curve),
        }))
    }

    /// Each operation but the last becomes a parameter, since steps may be shared.
    fn curve(&mut self, curve: &Expression) -> String {
        let mut written: Vec<String> = Vec::new();
        for (index, step) in curve.steps.iter().enumerate() {
            let text = match step {
                Step::Constant(number) => constant(number.value),
                Step::Time => TIME.into(),
                Step::Apply(operation, arguments) => {
                    let arguments = arguments.iter().map(|&step| &*written[step]).collect_vec();
                    let whole = operate(*operation, &arguments);
                    if index + 1 == curve.steps.len() {
                        return whole;
                    }
                    self.define(&whole)
                }
            };
            written.push(text);
        }
        written.pop().unwrap_or_default()
    }

    /// Defines a parameter, and gives the reference to it.
    fn define(&mut self, expression: &str) -> String {
        let name = self.names.like("term");
        self.text +=
            &format!("    <define-parameter name=\"{name}\">{expression}</define-parameter>\n");
        format!("<parameter name=\"{name}\"/>")
    }
}

fn number(value: &Value) -> Result<&Decimal> {
    let Some(symbol) = &value.symbol else {
        return Ok(&value.factor);
    };
    let cause = format!("{FORMAT} cannot hold the symbol `{symbol}` without its value");
    let assignment = Setting::Set.to(format!("{symbol}=VALUE"));
    Err(Error::input(cause).advise(say!("give it one with {}", assignment)))
}

/// Any double. The format has no words for those that are not finite, but a division by 0 gives
/// them.
fn constant(value: f64) -> String {
    if value.is_finite() {
        return float(value);
    }
    let dividend = if value.is_nan() { 0.0 } else { value.signum() };
    apply("div", &[&float(dividend), &float(0.0)])
}

/// An operation, with the arguments of a `switch` or a `histogram` put back into pairs.
fn operate(operation: Operation, arguments: &[&str]) -> String {
    let pairs = |tag, flat: &[&str]| flat.chunks(2).map(|pair| apply(tag, pair)).join("");
    match (operation.name(), arguments) {
        ("switch", [cases @ .., otherwise]) => apply("switch", &[&pairs("case", cases), otherwise]),
        ("histogram", [start, bins @ ..]) => apply("histogram", &[start, &pairs("bin", bins)]),
        (name, _) => apply(name, arguments),
    }
}

fn exponential(rate: &str) -> String {
    apply("exponential", &[rate, TIME])
}

/// A built-in law where there is one, and otherwise 1 − exp(−share · cumulative hazard) where that
/// can be spelt out.
fn lifetime(law: &Law, share: &Decimal) -> Option<String> {
    if let Law::Uniform { min, max } = *law
        && *share == Decimal::one()
    {
        let ratio = apply(
            "div",
            &[&time_since(min), &apply("sub", &[&float(max), &float(min)])],
        );
        return Some(apply("min", &[&ratio, &float(1.0)]));
    }
    if let Law::Weibull {
        shape,
        scale,
        location,
    } = *law
        && location >= 0.0
        && *share == Decimal::one()
    {
        let [scale, shape, location] = [scale, shape, location].map(float);
        return Some(apply("Weibull", &[&scale, &shape, &location, TIME]));
    }
    Some(apply(
        "exponential",
        &[&exact(share), &cumulative_hazard(law)?],
    ))
}

fn cumulative_hazard(law: &Law) -> Option<String> {
    Some(match *law {
        Law::Weibull {
            shape,
            scale,
            location,
        } => power(location, scale, shape),
        Law::NhppPower { lambda, delta } => {
            let growth = apply("pow", &[TIME, &float(delta)]);
            apply("mul", &[&float(lambda), &growth])
        }
        Law::Loglogistic { shape, scale } => {
            let odds = power(0.0, scale, shape);
            apply("log", &[&apply("add", &[&float(1.0), &odds])])
        }
        Law::NhppLoglinear { alpha0, alpha1 } if alpha1 != 0.0 => loglinear(alpha0, alpha1),
        Law::Table {
            ref times,
            ref reliability,
        } if !reliability.contains(&0.0) => piecewise(law, times),
        _ => apply("mul", &[&float(law.constant_rate()?), TIME]),
    })
}

/// max(t − from, 0).
fn time_since(from: f64) -> String {
    apply("max", &[&apply("sub", &[TIME, &float(from)]), &float(0.0)])
}

/// (max(t − from, 0) / scale)^shape.
fn power(from: f64, scale: f64, shape: f64) -> String {
    let ratio = apply("div", &[&time_since(from), &float(scale)]);
    apply("pow", &[&ratio, &float(shape)])
}

/// (e^(a + bt) − e^a)/b, as e^(a + max(b, 0)·t) (1 − e^(−|b|t))/|b| so that nothing cancels at
/// small times.
fn loglinear(a: f64, b: f64) -> String {
    let growth = apply("mul", &[&float(b.max(0.0)), TIME]);
    let exponent = apply("add", &[&float(a), &growth]);
    let size = float(b.abs());
    let spread = apply("div", &[&exponential(&size), &size]);
    apply("mul", &[&apply("exp", &[&exponent]), &spread])
}

/// The sum of each hazard of a table times the time spent under it.
fn piecewise(law: &Law, times: &[f64]) -> String {
    let mut starts = [&[0.0], times].concat();
    starts.dedup();
    let mut pieces = String::new();
    for (piece, &from) in starts.iter().enumerate() {
        let mut spent = time_since(from);
        if let Some(to) = starts.get(piece + 1) {
            spent = apply("min", &[&spent, &float(to - from)]);
        }
        pieces += &apply("mul", &[&float(law.at(from).rate), &spent]);
    }
    apply("add", &[&float(law.at(0.0).cumulative), &pieces])
}
