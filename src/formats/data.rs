//! A component's data from keys and values, alike in the model file and in the attributes of a graph file.

use std::borrow::Cow;
use std::sync::Arc;

use super::{Locate, Span};
use crate::error::{Error, Result};
use crate::model::law::Law;
use crate::model::{Component, Duty, Failure, Value};
use crate::numeric::Decimal;

/// A key with its value as written. A list is its numbers with spaces between them.
#[derive(Clone, Debug)]
pub(super) struct Attribute<'a> {
    pub key: Cow<'a, str>,
    pub value: Cow<'a, str>,
    pub span: Span,
}

impl<'a> Attribute<'a> {
    pub fn new(key: impl Into<Cow<'a, str>>, value: impl Into<Cow<'a, str>>, span: Span) -> Self {
        Self { key: key.into(), value: value.into(), span }
    }
}

/// The keys that give failure data.
pub(super) const FAILURE_KEYS: [&str; 5] = ["p", "q", "rate", "mttf", "law"];

/// The keys that any component may have.
pub(super) const OTHER_KEYS: [&str; 7] = ["label", "price", "type", "mttr", "output", "duty.on", "duty.off"];

/// Each law with its parameters.
pub(super) const LAWS: [(&str, &[&str]); 9] = [
    ("exponential", &["rate", "mttf"]),
    ("weibull", &["shape", "scale", "location"]),
    ("gamma", &["shape", "scale"]),
    ("normal", &["mean", "sd"]),
    ("lognormal", &["mu", "sigma"]),
    ("loglogistic", &["shape", "scale"]),
    ("nhpp-power", &["lambda", "delta"]),
    ("nhpp-loglinear", &["alpha0", "alpha1"]),
    ("table", &["times", "reliability"]),
];

/// The values that a number may take.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Range {
    Any,
    Positive,
    NotNegative,
    Probability,
}

impl Range {
    fn holds(self, number: &Decimal) -> bool {
        match self {
            Self::Any => number.to_f64().is_finite(),
            Self::Positive => (f64::MIN_POSITIVE..f64::INFINITY).contains(&number.to_f64()),
            Self::NotNegative => !number.is_negative() && number.to_f64().is_finite(),
            Self::Probability => number.is_probability(),
        }
    }

    fn remedy(self) -> &'static str {
        match self {
            Self::Any => "give a finite number",
            Self::Positive => "give a finite number above 0",
            Self::NotNegative => "give a finite number of 0 or more",
            Self::Probability => "give a probability from 0 to 1, such as 0.95 or \"95%\"",
        }
    }

    /// Reads a number in this range, or a symbol; the error is the remedy. A decimal comma is read where it cannot
    /// be a separator of thousands.
    pub fn value(self, text: &str) -> Result<Value, &'static str> {
        let value = match text.trim().split_once(',') {
            None => Value::parse(text),
            Some((whole, rest)) => {
                let grouped = rest.len() == 3 && rest.bytes().all(|byte| byte.is_ascii_digit());
                let lead = whole.trim_start_matches(['+', '-']);
                if grouped && (1..=3).contains(&lead.len()) && !lead.starts_with('0') && self != Self::Probability {
                    return Err("the comma may mark decimals or thousands; write a decimal point, or no separator");
                }
                Value::parse(&format!("{whole}.{rest}"))
            }
        };
        let fits = |value: &Value| value.number().map_or(!value.factor.is_negative(), |number| self.holds(number));
        value.filter(fits).ok_or(self.remedy())
    }

    pub fn number(self, text: &str) -> Result<Decimal, &'static str> {
        let value = self.value(text)?;
        if value.symbol.is_none() { Ok(value.factor) } else { Err(self.remedy()) }
    }
}

/// The attributes of one component. Those that do not apply are left alone.
pub(super) struct Data<'a> {
    pub name: &'a str,
    pub attributes: &'a [Attribute<'a>],
    pub locate: Locate<'a>,
}

impl Data<'_> {
    pub fn component(&self) -> Result<Component> {
        self.component_with(self.failure()?)
    }

    /// The component with this way of failing, and its other keys.
    pub fn component_with(&self, failure: Failure) -> Result<Component> {
        let text = |key| self.get(key).map(|attribute| attribute.value.to_string());
        let duty = match self.get("duty.on").or(self.get("duty.off")) {
            Some(duty) => Some(Duty {
                on: self.required(duty, "duty.on", Range::Positive)?,
                off: self.required(duty, "duty.off", Range::NotNegative)?,
            }),
            None => None,
        };
        Ok(Component {
            name: self.name.to_owned(),
            label: text("label"),
            failure,
            price: self.optional("price", Range::NotNegative)?,
            kind: text("type"),
            mttr: self.optional("mttr", Range::NotNegative)?,
            output: self.optional("output", Range::NotNegative)?,
            duty,
        })
    }

    pub fn get(&self, key: &str) -> Option<&Attribute<'_>> {
        self.attributes.iter().find(|attribute| attribute.key == key)
    }

    /// The name and the parameters of the law that `law` names, if there is that key.
    pub fn law(&self) -> Result<Option<(&'static str, &'static [&'static str])>> {
        let Some(law) = self.get("law") else { return Ok(None) };
        let letters = |name: &str| name.to_ascii_lowercase().replace(['-', '_', ' '], "");
        let found = LAWS.into_iter().find(|(name, _)| letters(name) == letters(&law.value));
        found.map(Some).ok_or_else(|| {
            let names = LAWS.map(|(name, _)| name);
            self.wrong(law, &format!("the laws are {}", names.join(", "))).suggest(&law.value, names)
        })
    }

    fn failure(&self) -> Result<Failure> {
        let law = self.law()?.map(|(name, _)| name);
        let counts = |key: &str| FAILURE_KEYS.contains(&key) && (key != "law" || law != Some("exponential"));
        let mut given = self.attributes.iter().filter(|attribute| counts(&attribute.key));
        let (first, second) = (given.next(), given.next());
        let exponential = self.get("law").filter(|_| law == Some("exponential"));
        let fixed = first.filter(|first| first.key == "p" || first.key == "q");
        if let Some((one, other)) = first.zip(second).or(exponential.zip(fixed)) {
            let error = Error::input(format!("`{}` has both `{}` and `{}`", self.name, one.key, other.key));
            return Err((self.locate)(error.help("keep one of them"), other.span.clone()));
        }
        let Some(given) = first else {
            return exponential.map_or(Ok(Failure::Unknown), |law| Err(self.missing(law, "rate` or `mttf")));
        };
        let wrong = |remedy| self.wrong(given, remedy);
        Ok(match &*given.key {
            "p" => Failure::Works(Range::Probability.value(&given.value).map_err(wrong)?),
            "q" => Failure::Fails(Range::Probability.value(&given.value).map_err(wrong)?),
            "rate" => Failure::Rate(Range::NotNegative.value(&given.value).map_err(wrong)?),
            "mttf" => Failure::Mttf(Range::Positive.number(&given.value).map_err(wrong)?),
            _ => Failure::Law(Arc::new(self.parameters(given, law.unwrap_or_default())?)),
        })
    }

    fn parameters(&self, law: &Attribute, name: &str) -> Result<Law> {
        let any = |key| self.required(law, key, Range::Any);
        let positive = |key| self.required(law, key, Range::Positive);
        Ok(match name {
            "weibull" => Law::Weibull {
                shape: positive("shape")?,
                scale: positive("scale")?,
                location: self.optional("location", Range::Any)?.unwrap_or(0.0),
            },
            "gamma" => Law::Gamma { shape: positive("shape")?, scale: positive("scale")? },
            "normal" => Law::Normal { mean: any("mean")?, sd: positive("sd")? },
            "lognormal" => Law::Lognormal { mu: any("mu")?, sigma: positive("sigma")? },
            "loglogistic" => Law::Loglogistic { shape: positive("shape")?, scale: positive("scale")? },
            "nhpp-power" => Law::NhppPower { lambda: positive("lambda")?, delta: positive("delta")? },
            "nhpp-loglinear" => Law::NhppLoglinear { alpha0: any("alpha0")?, alpha1: any("alpha1")? },
            _ => self.table(law)?,
        })
    }

    fn table(&self, law: &Attribute) -> Result<Law> {
        let list = |key, range: Range| {
            let attribute = self.get(key).ok_or_else(|| self.missing(law, key))?;
            let items = attribute
                .value
                .trim_matches(['[', ']', '(', ')'])
                .split([' ', ',', ';'])
                .filter(|item| !item.is_empty());
            let numbers = items.map(|item| range.number(item).map(|number| number.to_f64()));
            Ok((attribute, numbers.collect::<Result<Vec<_>, _>>().map_err(|remedy| self.wrong(attribute, remedy))?))
        };
        let (times_at, times) = list("times", Range::NotNegative)?;
        let (reliability_at, reliability) = list("reliability", Range::Probability)?;
        if !times.is_sorted_by(|a, b| a < b) || times.last().is_none_or(|&last| last == 0.0) {
            return Err(self.wrong(times_at, "give rising times, at least one of them above 0"));
        }
        if reliability.len() != times.len() {
            return Err(self.wrong(reliability_at, &format!("give one value for each of the {} times", times.len())));
        }
        if !reliability.is_sorted_by(|a, b| a >= b) {
            return Err(self.wrong(reliability_at, "reliability cannot rise with time"));
        }
        Ok(Law::Table { times, reliability })
    }

    fn optional(&self, key: &str, range: Range) -> Result<Option<f64>> {
        let read = |given: &Attribute| range.number(&given.value).map_err(|remedy| self.wrong(given, remedy));
        Ok(self.get(key).map(read).transpose()?.map(|number| number.to_f64()))
    }

    fn required(&self, by: &Attribute, key: &str, range: Range) -> Result<f64> {
        self.optional(key, range)?.ok_or_else(|| self.missing(by, key))
    }

    fn missing(&self, by: &Attribute, key: &str) -> Error {
        let error = Error::input(format!("`{}` lacks `{key}`", self.name));
        (self.locate)(error.help(format!("`{} = {}` needs it", by.key, by.value)), by.span.clone())
    }

    fn wrong(&self, attribute: &Attribute, remedy: &str) -> Error {
        let shown = &attribute.value[..attribute.value.floor_char_boundary(80)];
        let error = Error::input(format!("`{}` of `{}` is `{shown}`", attribute.key, self.name));
        (self.locate)(error.help(remedy), attribute.span.clone())
    }
}
