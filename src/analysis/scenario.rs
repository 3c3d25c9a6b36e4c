//! What is assumed on top of a model.

use serde::{Deserialize, Serialize};

use crate::model::data::ComponentData;

/// Data and conditions that the model leaves open: the options that every command shares.
///
/// Probabilities and rates are taken as text, so that `0.9`, `"0.99999999999999999999"` and
/// `"2*lambda"` all keep their exact meaning. Times and rates may carry a unit: `"2/year"`, `"8 h"`.
///
/// ```
/// use pathcut::{Model, Scenario, System};
///
/// let scenario = Scenario::default().p(0.5).component("A", 0.9).down("C");
/// let system = System::new(Model::from_formula("A & (B | C)")?, &scenario)?;
/// assert_eq!(system.reliability()?.reliability, 0.45);
/// # Ok::<(), pathcut::Error>(())
/// ```
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Scenario {
    pub(super) p: Option<String>,
    pub(super) q: Option<String>,
    pub(super) rate: Option<String>,
    #[serde(default)]
    pub(super) mttf: Option<String>,
    #[serde(default)]
    pub(super) mttr: Option<String>,
    #[serde(default)]
    pub(super) components: Vec<(String, ComponentData)>,
    pub(super) values: Vec<(String, String)>,
    pub(super) time: Option<f64>,
    /// The mission time as text, in place of `time`.
    #[serde(default)]
    pub(super) written_time: Option<String>,
    pub(super) forced: Vec<(String, bool)>,
    #[serde(default)]
    pub(super) dual: bool,
}

impl Scenario {
    /// Components without data work with this probability.
    #[must_use]
    pub fn p(mut self, p: impl ToString) -> Self {
        self.p = Some(p.to_string());
        self
    }

    /// Components without data have failed with this probability.
    #[must_use]
    pub fn q(mut self, q: impl ToString) -> Self {
        self.q = Some(q.to_string());
        self
    }

    /// Components without data fail at this constant rate. One such as `"0.1/year/km"` is multiplied
    /// by each link's length.
    #[must_use]
    pub fn rate(mut self, rate: impl ToString) -> Self {
        self.rate = Some(rate.to_string());
        self
    }

    /// Components without data fail at a constant rate, with this mean time to failure.
    #[must_use]
    pub fn mttf(mut self, mean: impl ToString) -> Self {
        self.mttf = Some(mean.to_string());
        self
    }

    /// Components without a mean time to repair have this one.
    #[must_use]
    pub fn mttr(mut self, mean: impl ToString) -> Self {
        self.mttr = Some(mean.to_string());
        self
    }

    /// Gives one component, or all copies of one, these data. They replace what the model or an
    /// earlier call says of the same things, so a new law keeps the component's `mttr`. A bare number
    /// is the probability of working.
    #[must_use]
    pub fn component(mut self, name: impl Into<String>, data: impl Into<ComponentData>) -> Self {
        self.components.push((name.into(), data.into()));
        self
    }

    /// Gives a symbol its value, in place of the one in `[parameters]`; or an Open-PSA parameter.
    #[must_use]
    pub fn set(mut self, symbol: impl Into<String>, value: impl ToString) -> Self {
        self.values.push((symbol.into(), value.to_string()));
        self
    }

    /// The mission time.
    #[must_use]
    pub fn time(mut self, time: f64) -> Self {
        self.time = Some(time);
        self.written_time = None;
        self
    }

    /// The mission time as text, which may carry a unit.
    ///
    /// ```
    /// use pathcut::{Model, Scenario, System};
    ///
    /// let scenario = Scenario::default().rate("2/year").mission_time("6 months");
    /// let system = System::new(Model::from_formula("pump")?, &scenario)?;
    /// assert!((system.reliability()?.reliability - (-1.0_f64).exp()).abs() < 1e-15);
    /// # Ok::<(), pathcut::Error>(())
    /// ```
    #[must_use]
    pub fn mission_time(mut self, time: impl ToString) -> Self {
        self.time = None;
        self.written_time = Some(time.to_string());
        self
    }

    /// Takes the dual structure, 1 − φ(1 − x), with the same components. Its minimal paths are the
    /// model's minimal cuts, and its cuts are the model's paths.
    ///
    /// ```
    /// use pathcut::{Model, Scenario, System};
    ///
    /// let dual = System::new(Model::from_formula("A & (B | C)")?, &Scenario::default().dual(true))?;
    /// assert_eq!(dual.paths()?.sets, [vec!["A"], vec!["B", "C"]]);
    /// # Ok::<(), pathcut::Error>(())
    /// ```
    #[must_use]
    pub fn dual(mut self, dual: bool) -> Self {
        self.dual = dual;
        self
    }

    /// Takes a component as working from time 0. It leaves the sets. A block, a gate, a house event or
    /// a member of a common-cause group may be named too, and has then not occurred.
    #[must_use]
    pub fn up(mut self, component: impl Into<String>) -> Self {
        self.forced.push((component.into(), true));
        self
    }

    /// The same as [`up`](Self::up), but it has failed, or occurred.
    #[must_use]
    pub fn down(mut self, component: impl Into<String>) -> Self {
        self.forced.push((component.into(), false));
        self
    }
}
