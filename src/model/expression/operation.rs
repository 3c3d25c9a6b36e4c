//! The arithmetic, the built-in laws and the random deviates of Open-PSA.

use std::ops::RangeInclusive;

use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

use super::deviate::Deviate;
use super::repaired::{self, PeriodicTest};
use crate::numeric::Probability;

/// A value, and 1 minus it. Carrying both keeps the digits of `1 − exp(−λt)` and of its complement.
///
/// Unlike a [`Probability`], it is any real number, such as a rate, a time or an exponent, so that
/// either half may be negative or NaN. Only the last step of an expression must be a probability.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Number {
    pub value: f64,
    pub rest: f64,
}

impl Number {
    const ONE: Self = Self {
        value: 1.0,
        rest: 0.0,
    };

    /// The product. That of two probabilities has a complement in which nothing cancels.
    fn times(self, other: Self) -> Self {
        let value = self.value * other.value;
        if self.rest >= 0.0 && other.rest >= 0.0 && self.value >= 0.0 {
            Self {
                value,
                rest: self.rest + self.value * other.rest,
            }
        } else {
            value.into()
        }
    }
}

impl From<f64> for Number {
    fn from(value: f64) -> Self {
        Self {
            value,
            rest: 1.0 - value,
        }
    }
}

impl From<Probability> for Number {
    fn from(pair: Probability) -> Self {
        Self {
            value: pair.q.min(1.0),
            rest: pair.p,
        }
    }
}

/// An operation, by the name of its element.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Operation(&'static str);

/// No limit on the number of arguments.
const ANY: usize = usize::MAX;

/// The operations, by their numbers of arguments. A `switch` and a `histogram` take their pairs in
/// one flat list.
const OPERATIONS: [(RangeInclusive<usize>, &[&str]); 8] = [
    (0..=0, &["pi"]),
    (
        1..=1,
        &[
            "neg", "abs", "exp", "log", "log10", "sqrt", "ceil", "floor", "not",
        ],
    ),
    (
        1..=1,
        &[
            "sin", "cos", "tan", "asin", "acos", "atan", "sinh", "cosh", "tanh",
        ],
    ),
    (
        1..=ANY,
        &[
            "add",
            "sub",
            "mul",
            "div",
            "min",
            "max",
            "mean",
            "and",
            "or",
            "switch",
            "histogram",
            "periodic-test",
        ],
    ),
    (
        2..=2,
        &[
            "mod",
            "pow",
            "eq",
            "df",
            "lt",
            "gt",
            "leq",
            "geq",
            "exponential",
        ],
    ),
    (
        2..=3,
        &[
            "uniform-deviate",
            "normal-deviate",
            "lognormal-deviate",
            "gamma-deviate",
            "beta-deviate",
        ],
    ),
    (3..=3, &["ite"]),
    (4..=4, &["GLM", "Weibull"]),
];

impl Operation {
    pub const ADD: Self = Self("add");
    pub const SUB: Self = Self("sub");
    pub const MUL: Self = Self("mul");
    pub const DIV: Self = Self("div");
    pub const EXPONENTIAL: Self = Self("exponential");

    pub fn all() -> impl Iterator<Item = Self> {
        OPERATIONS
            .into_iter()
            .flat_map(|(_, names)| names)
            .map(|&name| Self(name))
    }

    pub fn name(self) -> &'static str {
        self.0
    }

    /// Whether it can have so many arguments.
    pub fn takes(self, count: usize) -> bool {
        match self.0 {
            "periodic-test" => [4, 5, 11].contains(&count),
            "switch" => count % 2 == 1,
            "histogram" => count % 2 == 1 && count > 1,
            name if name.ends_with("-deviate") && name != "lognormal-deviate" => count == 2,
            name => OPERATIONS
                .iter()
                .any(|(counts, names)| names.contains(&name) && counts.contains(&count)),
        }
    }

    /// Whether it is a law of failure, whose last argument is the time.
    pub fn is_law(self) -> bool {
        ["exponential", "GLM", "Weibull", "periodic-test"].contains(&self.0)
    }

    /// Whether its value is drawn at random.
    pub fn is_deviate(self) -> bool {
        self.0.ends_with("-deviate") || self.0 == "histogram"
    }

    /// The value, or what the arguments must satisfy. A deviate gives its mean.
    pub fn apply(self, arguments: &[Number]) -> Result<Number, &'static str> {
        // Sampling runs these two most, and they need no list.
        match (self, arguments) {
            (Self::MUL, _) => {
                return Ok(arguments.iter().copied().fold(Number::ONE, Number::times));
            }
            (Self::EXPONENTIAL, [rate, time]) if !(rate.value + time.value).is_nan() => {
                return self.law(&[rate.value, time.value]).map(Number::from);
            }
            _ => {}
        }
        let values: Vec<f64> = arguments.iter().map(|argument| argument.value).collect();
        Ok(match (self.0, arguments) {
            ("ite" | "switch", [cases @ .., otherwise]) => first_case(cases).unwrap_or(*otherwise),
            _ if values.iter().any(|value| value.is_nan()) => f64::NAN.into(),

            // These keep the digits of 1 minus their result.
            ("exp", [x]) => Number {
                value: x.value.exp(),
                rest: -x.value.exp_m1(),
            },
            ("sub", [Number::ONE, x]) => Number {
                value: x.rest,
                rest: x.value,
            },
            ("add", [Number::ONE, x]) => Number {
                value: 1.0 + x.value,
                rest: -x.value,
            },
            ("log", [x]) if x.rest.abs() < 0.5 => (-x.rest).ln_1p().into(),

            _ if self.is_law() => self.law(&values)?.into(),
            _ if self.is_deviate() => Deviate::of(self, &values)?.mean().into(),
            _ => self.arithmetic(&values).into(),
        })
    }

    /// Moves the arguments of a law to the nearest that it can take, as far as there are such.
    pub fn clamp(self, arguments: &mut [Number]) {
        for (place, argument) in arguments.iter_mut().enumerate() {
            let most = if (self.0, place) == ("GLM", 0) {
                1.0
            } else {
                f64::MAX
            };
            *argument = argument.value.clamp(0.0, most).into();
        }
    }

    fn arithmetic(self, x: &[f64]) -> f64 {
        let fold =
            |combine: fn(f64, f64) -> f64| x.iter().copied().reduce(combine).unwrap_or(f64::NAN);
        match (self.0, x) {
            ("pi", _) => std::f64::consts::PI,
            ("add", _) => fold(|a, b| a + b),
            ("sub", _) => fold(|a, b| a - b),
            ("div", _) => fold(|a, b| a / b),
            ("min", _) => fold(f64::min),
            ("max", _) => fold(f64::max),
            ("mean", _) => fold(|a, b| a + b) / x.len() as f64,
            ("and", _) => x.iter().all(|&x| x != 0.0).into(),
            ("or", _) => x.iter().any(|&x| x != 0.0).into(),
            ("not", [x]) => (*x == 0.0).into(),
            ("neg", [x]) => -x,
            ("abs", [x]) => x.abs(),
            ("log", [x]) => x.ln(),
            ("log10", [x]) => x.log10(),
            ("sqrt", [x]) => x.sqrt(),
            ("ceil", [x]) => x.ceil(),
            ("floor", [x]) => x.floor(),
            ("sin", [x]) => x.sin(),
            ("cos", [x]) => x.cos(),
            ("tan", [x]) => x.tan(),
            ("asin", [x]) => x.asin(),
            ("acos", [x]) => x.acos(),
            ("atan", [x]) => x.atan(),
            ("sinh", [x]) => x.sinh(),
            ("cosh", [x]) => x.cosh(),
            ("tanh", [x]) => x.tanh(),
            ("mod", [a, b]) => a % b,
            ("pow", [a, b]) => a.powf(*b),
            ("eq", [a, b]) => (a == b).into(),
            ("df", [a, b]) => (a != b).into(),
            ("lt", [a, b]) => (a < b).into(),
            ("gt", [a, b]) => (a > b).into(),
            ("leq", [a, b]) => (a <= b).into(),
            ("geq", [a, b]) => (a >= b).into(),
            _ => f64::NAN,
        }
    }

    /// R and Q by one of the built-in laws.
    fn law(self, x: &[f64]) -> Result<Probability, &'static str> {
        if !x.iter().all(|x| (0.0..f64::INFINITY).contains(x)) {
            return Err("its arguments must be finite, and 0 or more");
        }
        match (self.0, x) {
            ("exponential", &[rate, time]) => Ok(Probability::from_cumulative_hazard(rate * time)),
            ("Weibull", &[scale, shape, shift, time]) if scale > 0.0 && shape > 0.0 => Ok(
                Probability::from_cumulative_hazard(((time - shift).max(0.0) / scale).powf(shape)),
            ),
            ("Weibull", _) => Err("its scale and its shape must be above 0"),
            ("GLM", &[on_demand @ 0.0..=1.0, rate, repair, time]) => {
                Ok(repaired::at_once(on_demand, rate, repair, time))
            }
            ("GLM", _) => Err("its first argument must be a probability"),
            _ => PeriodicTest::chance(x),
        }
    }
}

/// The value after the first condition that holds, in a list of conditions and values in turn.
fn first_case(cases: &[Number]) -> Option<Number> {
    let (pairs, _) = cases.as_chunks();
    let &[condition, value] = pairs.iter().find(|[condition, _]| condition.value != 0.0)?;
    Some(if condition.value.is_nan() {
        condition
    } else {
        value
    })
}

impl Serialize for Operation {
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        to.serialize_str(self.0)
    }
}

impl<'de> Deserialize<'de> for Operation {
    fn deserialize<D: Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
        let name = String::deserialize(from)?;
        let known = Self::all().find(|known| known.name() == name);
        known.ok_or_else(|| de::Error::custom("an operation is unknown"))
    }
}
