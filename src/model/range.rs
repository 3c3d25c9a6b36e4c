//! The values that a model's numbers may take, and why one is refused.

use std::borrow::Cow;

use super::units::Dimension;
use super::value::Value;
use crate::error::{Error, Result, Sentence};
use crate::numeric::Decimal;

/// How many bytes of a refused value a message quotes.
const LONGEST_QUOTE: usize = 80;

/// Why a value is refused, and what to do about it. The caller knows what the value is of.
pub(crate) struct Fault {
    rule: Cow<'static, str>,
    remedy: Cow<'static, str>,
}

impl Fault {
    pub fn new(rule: impl Into<Cow<'static, str>>, remedy: impl Into<Cow<'static, str>>) -> Self {
        Self {
            rule: rule.into(),
            remedy: remedy.into(),
        }
    }

    /// The error: "`p` of `A` is `90`, but a probability lies between 0 and 1".
    pub fn of(self, what: impl Into<Sentence>, value: &str) -> Error {
        let quote = &value[..value.floor_char_boundary(LONGEST_QUOTE)];
        Error::invalid(what, format!("`{quote}`"), self.rule).help(self.remedy)
    }
}

/// The values that a number may take. All of them are finite.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Range {
    Any,
    Positive,
    NotNegative,
    Probability,
}

impl Range {
    /// Reads a number in this range, or a symbol. A decimal comma is read where it cannot be a
    /// separator of thousands.
    pub fn value(self, text: &str) -> Result<Value, Fault> {
        let value = match text.trim().split_once(',') {
            None => Value::parse(text),
            Some((whole, rest)) if self != Self::Probability && may_be_thousands(whole, rest) => {
                return Err(Fault::new(
                    "its comma may mark decimals or thousands",
                    "write a decimal point, or no separator",
                ));
            }
            Some((whole, rest)) => Value::parse(&format!("{whole}.{rest}")),
        };
        value
            .filter(|value| self.admits(value))
            .ok_or_else(|| self.fault())
    }

    /// The same where no symbol may stand.
    pub fn number(self, text: &str) -> Result<Decimal, Fault> {
        let value = self.value(text)?;
        if value.symbol.is_some() {
            return Err(self.fault());
        }
        Ok(value.factor)
    }

    fn admits(self, value: &Value) -> bool {
        match value.number() {
            Some(number) => self.holds(number),
            // Symbols are never negative, and the rest is known only once they have values.
            None => !value.factor.is_negative(),
        }
    }

    pub fn holds(self, number: &Decimal) -> bool {
        match self {
            Self::Any => number.to_f64().is_finite(),
            Self::Positive => (f64::MIN_POSITIVE..f64::INFINITY).contains(&number.to_f64()),
            Self::NotNegative => !number.is_negative() && number.to_f64().is_finite(),
            Self::Probability => number.is_probability(),
        }
    }

    fn fault(self) -> Fault {
        const PLAIN: &str = "write a plain number, such as 1250 or 1e-4";
        match self {
            Self::Any => Fault::new("it must be a finite number", PLAIN),
            Self::Positive => Fault::new("it must be a finite number above 0", PLAIN),
            Self::NotNegative => Fault::new("it must be a finite number of 0 or more", PLAIN),
            Self::Probability => Fault::new(
                "a probability lies between 0 and 1",
                "write it like 0.95 or \"95%\"",
            ),
        }
    }
}

/// Whether a comma between these two parts could group thousands, as in `1,250`.
fn may_be_thousands(whole: &str, rest: &str) -> bool {
    let lead = whole.trim_start_matches(['+', '-']);
    let is_group = rest.len() == 3 && rest.bytes().all(|byte| byte.is_ascii_digit());
    is_group && (1..=3).contains(&lead.len()) && !lead.starts_with('0')
}

/// Reads a whole number from 1 to `most`.
pub(crate) fn whole_number(text: &str, most: usize, remedy: &str) -> Result<usize, Fault> {
    let rule = match text.parse() {
        Ok(count) if (1..=most).contains(&count) => return Ok(count),
        _ if most == usize::MAX => "it must be a whole number of 1 or more".to_owned(),
        _ => format!("it must be a whole number from 1 to {most}"),
    };
    Err(Fault::new(rule, remedy.to_owned()))
}

/// A number under a key of the model file, such as a law's parameter.
#[derive(Clone, Copy)]
pub(crate) struct Quantity {
    pub key: &'static str,
    pub range: Range,
    /// Its value where it is left out, if it may be.
    pub default: Option<f64>,
    pub dimension: Dimension,
}

impl Quantity {
    pub const fn new(key: &'static str, range: Range) -> Self {
        Self {
            key,
            range,
            default: None,
            dimension: Dimension::None,
        }
    }

    pub const fn or(self, default: f64) -> Self {
        Self {
            default: Some(default),
            ..self
        }
    }

    /// The same for a time.
    pub const fn time(key: &'static str, range: Range) -> Self {
        Self::new(key, range).measuring(Dimension::Time)
    }

    pub const fn measuring(self, dimension: Dimension) -> Self {
        Self { dimension, ..self }
    }

    /// Refuses a value outside its range.
    pub fn check(self, value: f64) -> Result<()> {
        let text = value.to_string();
        match self.range.number(&text) {
            Ok(_) => Ok(()),
            Err(fault) => Err(fault.of(format!("`{}`", self.key), &text)),
        }
    }
}
