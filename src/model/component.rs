//! A component and its data.

use std::collections::BTreeMap;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::expression::Expression;
use super::law::Law;
use super::units::Length;
use super::value::Value;
use crate::numeric::Decimal;

/// Something that can fail.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Component {
    pub(crate) name: String,
    /// The id of its link in a graph file, to which it answers too.
    pub(crate) id: Option<Box<str>>,
    pub(crate) label: Option<String>,
    pub(crate) failure: Failure,
    /// The plant's term from which `failure` was folded, if a parameter or a deviate can change it.
    pub(crate) term: Option<usize>,
    pub(crate) price: Option<f64>,
    /// The `type` of the survival signature.
    pub(crate) kind: Option<String>,
    pub(crate) mttr: Option<f64>,
    pub(crate) test: Option<ProofTest>,
    pub(crate) output: Option<f64>,
    pub(crate) duty: Option<Duty>,
    /// Boxed, since most components have none.
    pub(crate) length: Option<Box<Length>>,
}

impl Component {
    pub(crate) fn named(name: impl Into<String>) -> Self {
        Self {
            name: name.into(),
            ..Self::default()
        }
    }

    /// Whether the two fail, run and are repaired alike. Names, labels and lengths may differ.
    pub(crate) fn has_data_of(&self, other: &Self) -> bool {
        // Every field is named, so that a new one cannot be forgotten.
        let Self {
            name: _,
            id: _,
            label: _,
            length: _,
            term: _,
            failure,
            price,
            kind,
            mttr,
            test,
            output,
            duty,
        } = other;
        self.failure == *failure
            && self.price == *price
            && self.kind == *kind
            && self.mttr == *mttr
            && self.test == *test
            && self.output == *output
            && self.duty == *duty
    }

    /// Takes in another mention of this component, which may be the first to give its data. False
    /// if the two give different data.
    pub(crate) fn merge(&mut self, mention: Self) -> bool {
        let blank = Self::default();
        // Links of different lengths leave it open which one a rate is per.
        let length = self
            .length
            .take()
            .filter(|own| Some(own) == mention.length.as_ref());
        let agrees = if mention.has_data_of(&blank) {
            true
        } else if self.has_data_of(&blank) {
            *self = mention;
            true
        } else {
            self.has_data_of(&mention)
        };
        self.length = length;
        agrees
    }

    /// The name by which sets and options speak of it.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// A longer description, if the input gave one.
    pub fn label(&self) -> Option<&str> {
        self.label.as_deref()
    }
}

/// How a component fails, as it was written.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) enum Failure {
    #[default]
    Unknown,
    /// `p`, the probability of working.
    Works(Value),
    /// `q`, the probability of having failed.
    Fails(Value),
    Rate(Value),
    Mttf(Decimal),
    /// Any law but the exponential, which is `Rate` or `Mttf`.
    Law(Arc<Law>),
    /// Q as a function of the mission time that is no lifetime law, such as a periodic test.
    Curve(Arc<Expression>),
    /// It becomes a `Law` once its symbols have values.
    Weibull(Arc<SymbolicWeibull>),
}

/// A Weibull law whose shape or scale holds a symbol.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct SymbolicWeibull {
    pub shape: Value,
    pub scale: Value,
    pub location: f64,
}

impl SymbolicWeibull {
    /// It stays as it is if a value is out of range, so that whoever needs numbers can say so.
    fn given(&self, values: &BTreeMap<String, Decimal>) -> Failure {
        let [shape, scale] = [&self.shape, &self.scale].map(|value| value.given(values));
        let positive =
            |value: &Value| Some(value.number()?.to_f64()).filter(|x| x.is_normal() && *x > 0.0);
        let location = self.location;
        match positive(&shape).zip(positive(&scale)) {
            Some((shape, scale)) => Failure::Law(Arc::new(Law::Weibull {
                shape,
                scale,
                location,
            })),
            None => Failure::Weibull(Arc::new(Self {
                shape,
                scale,
                location,
            })),
        }
    }
}

/// Runs for `on`, rests for `off`, and so on, from time 0.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Duty {
    pub on: f64,
    pub off: f64,
}

/// A failure stays hidden until the next of these tests.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct ProofTest {
    pub every: f64,
    pub first: Option<f64>,
}

impl ProofTest {
    /// The time of the first test.
    pub fn start(&self) -> f64 {
        self.first.unwrap_or(self.every)
    }
}

impl Failure {
    /// Whether it is a lifetime law.
    pub(crate) fn is_law(&self) -> bool {
        matches!(
            self,
            Self::Rate(_) | Self::Mttf(_) | Self::Law(_) | Self::Weibull(_)
        )
    }

    /// Whether it is a probability that is the same at any time.
    pub(crate) fn is_fixed(&self) -> bool {
        matches!(self, Self::Works(_) | Self::Fails(_))
    }

    /// The symbols that it is written in.
    pub(crate) fn symbols(&self) -> impl Iterator<Item = &str> {
        let values = match self {
            Self::Works(value) | Self::Fails(value) | Self::Rate(value) => [Some(value), None],
            Self::Weibull(law) => [Some(&law.shape), Some(&law.scale)],
            _ => [None, None],
        };
        values
            .into_iter()
            .filter_map(|value| value?.symbol.as_deref())
    }

    /// The same data with these symbols' values filled in.
    pub(crate) fn given(&self, values: &BTreeMap<String, Decimal>) -> Self {
        match self {
            Self::Works(value) => Self::Works(value.given(values)),
            Self::Fails(value) => Self::Fails(value.given(values)),
            Self::Rate(value) => Self::Rate(value.given(values)),
            Self::Weibull(law) => law.given(values),
            other => other.clone(),
        }
    }
}
