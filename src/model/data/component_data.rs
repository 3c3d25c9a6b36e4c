//! All that a caller can say of one component.

use serde::{Deserialize, Serialize};

use super::entries::Entries;
use super::keys::{DUTY_OFF, DUTY_ON, LENGTH, TEST_EVERY, TEST_FIRST};
use super::write::{Datum, of_law};
use crate::error::Result;
use crate::model::component::Component;
use crate::model::law::Law;
use crate::model::units::Clock;

/// A component's data: how it fails, and how it is run, repaired and priced.
///
/// Probabilities and rates are taken as text, so that `0.9`, `"0.99999999999999999999"` and
/// `"2*lambda"` all keep their exact meaning. Times and rates may carry a unit: `"8 h"`. A component fails in one way, so each of
/// [`p`](Self::p), [`q`](Self::q), [`rate`](Self::rate), [`mttf`](Self::mttf) and
/// [`law`](Self::law) replaces the others.
///
/// A wrong value is refused when a component gets it, so that the error can name the component.
/// Text and JSON have the keys of a model file's component.
///
/// ```
/// use pathcut::{ComponentData, Law};
///
/// let wear = Law::Weibull { shape: 2.0, scale: 1000.0, location: 0.0 };
/// let pump = ComponentData::from(wear).mttr(8.0);
///
/// let toml = r#"{ law = "weibull", shape = 2, scale = 1000, mttr = 8 }"#;
/// assert_eq!(pump, toml.parse()?);
/// let json = r#"{"law": "weibull", "shape": 2, "scale": 1000, "mttr": 8}"#;
/// assert_eq!(pump, serde_json::from_str(json)?);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(transparent)]
#[non_exhaustive]
pub struct ComponentData(pub(crate) Entries);

impl ComponentData {
    /// It works with this probability, at any time.
    #[must_use]
    pub fn p(self, p: impl ToString) -> Self {
        self.failing("p", p.to_string())
    }

    /// It has failed with this probability, at any time.
    #[must_use]
    pub fn q(self, q: impl ToString) -> Self {
        self.failing("q", q.to_string())
    }

    /// It fails at this constant rate.
    #[must_use]
    pub fn rate(self, rate: impl ToString) -> Self {
        self.failing("rate", rate.to_string())
    }

    /// It fails at a constant rate, with this mean time to failure.
    #[must_use]
    pub fn mttf(self, mean: impl ToString) -> Self {
        self.failing("mttf", mean.to_string())
    }

    /// Its time to failure has this distribution.
    #[must_use]
    pub fn law(mut self, law: Law) -> Self {
        if let Law::Exponential { rate } = law {
            return self.rate(rate);
        }
        self.0.set_failure(of_law(&law));
        self
    }

    /// The mean time to repair.
    #[must_use]
    pub fn mttr(self, mean: impl ToString) -> Self {
        self.with("mttr", Datum::parse(mean.to_string()))
    }

    /// Its failure stays hidden until a proof test. The first is at `first`, and then one follows
    /// after each `every`.
    #[must_use]
    pub fn test(self, every: impl ToString, first: impl ToString) -> Self {
        self.with(TEST_EVERY.key, Datum::parse(every.to_string()))
            .with(TEST_FIRST.key, Datum::parse(first.to_string()))
    }

    /// A link's length, such as `"2.5 km"`, by which a rate per length is multiplied.
    #[must_use]
    pub fn length(self, length: impl ToString) -> Self {
        self.with(LENGTH, Datum::parse(length.to_string()))
    }

    /// Its price, for comparing designs.
    #[must_use]
    pub fn price(self, price: f64) -> Self {
        self.with("price", Datum::number(price))
    }

    /// The units that it makes per unit of time while it runs.
    #[must_use]
    pub fn output(self, output: f64) -> Self {
        self.with("output", Datum::number(output))
    }

    /// It runs for `on`, rests for `off`, and so on. At rest it counts as working, but neither ages
    /// nor produces.
    #[must_use]
    pub fn duty(self, on: impl ToString, off: impl ToString) -> Self {
        self.with(DUTY_ON.key, Datum::parse(on.to_string()))
            .with(DUTY_OFF.key, Datum::parse(off.to_string()))
    }

    /// Its `type` in the survival signature.
    #[doc(alias = "type")]
    #[must_use]
    pub fn kind(self, kind: impl Into<String>) -> Self {
        self.with("type", Datum::Text(kind.into()))
    }

    /// A longer description.
    #[must_use]
    pub fn label(self, label: impl Into<String>) -> Self {
        self.with("label", Datum::Text(label.into()))
    }

    /// Checks the data, and replaces those of the component that they give. Its others stay.
    pub(crate) fn lay_over(&self, component: &mut Component, clock: &Clock) -> Result<()> {
        self.0.lay_over(component, clock)
    }

    fn failing(mut self, key: &'static str, value: String) -> Self {
        self.0.set_failure(vec![(key, Datum::parse(value))]);
        self
    }

    fn with(mut self, key: &str, datum: Datum) -> Self {
        self.0.set(key, datum);
        self
    }
}

impl From<Law> for ComponentData {
    fn from(law: Law) -> Self {
        Self::default().law(law)
    }
}

/// A bare number is the probability of working, as in a model file.
impl From<f64> for ComponentData {
    fn from(p: f64) -> Self {
        Self::default().p(p)
    }
}
