//! What can be chosen about a worked solution.

use serde::{Deserialize, Serialize};

use crate::analysis::Method;
use crate::error::{Error, Result, Setting};
use crate::options::{choice, setters};
use crate::structure::SetKind;

/// How to work a solution.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct ExplainOptions {
    /// The method whose steps are shown. By default, keystone decomposition if that is short, else
    /// the diagram.
    pub method: Method,
    /// The component on which to decompose first. It implies [`Method::Keystone`].
    pub keystone: Option<String>,
    /// Further keystones, in their order. Each is taken in every reduced system that still has it.
    pub keystones: Vec<String>,
    /// The sets from which the method works. By default, those that are fewer.
    pub over: Option<SetKind>,
    /// The sections to write. If empty, all that apply.
    pub sections: Vec<Section>,
    /// The significant digits of a rounded number, from 1 to 15; 10 unless given.
    pub digits: Option<usize>,
    /// The mean life and the production count only the time up to this.
    pub horizon: Option<f64>,
    /// Writes 1 − (1 − a)(1 − b) as a ∐ b.
    pub coproduct: bool,
}

setters!(ExplainOptions {
    method: Method,
    keystone: &str,
    keystones: Vec<String>,
    over: SetKind,
    sections: &[Section],
    digits: usize,
    horizon: f64,
    coproduct: bool,
});

impl ExplainOptions {
    pub(super) fn wants(&self, section: Section) -> bool {
        self.sections.is_empty() || self.sections.contains(&section)
    }

    pub(super) fn has_keystones(&self) -> bool {
        self.keystone.is_some() || !self.keystones.is_empty()
    }

    pub(super) fn check(&self) -> Result<()> {
        if let Some(digits) = self.digits.filter(|digits| !(1..=15).contains(digits)) {
            let error =
                Error::invalid(Setting::Digits.subject(), digits, "it must be from 1 to 15");
            return Err(error.help("a handout seldom needs more than 5"));
        }
        if let Some(horizon) = self
            .horizon
            .filter(|horizon| !(horizon.is_finite() && *horizon > 0.0))
        {
            let error = Error::invalid(
                Setting::Horizon.subject(),
                horizon,
                "it must be finite and above 0",
            );
            return Err(error.help("give a later time"));
        }
        Ok(())
    }
}

/// A part of a worked solution.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Section {
    /// The system's block diagram.
    Diagram,
    /// The components and their data.
    Components,
    /// The rules of dependence, and the states and rates that follow from them.
    Dependence,
    /// The minimal path and cut sets.
    Sets,
    /// The same as block diagrams.
    Forms,
    /// The structure function.
    Structure,
    /// The truth table.
    Table,
    /// The dual system.
    Dual,
    /// The modules and the organising structure.
    Modules,
    /// The step r = E\[φ\].
    Expectation,
    /// The steps of the method.
    Steps,
    /// The reliability.
    Result,
    /// The lifetime, its density, its hazard and its mean, and the production.
    Lifetime,
    /// Critical path vectors and Birnbaum's measure.
    Importance,
    /// Bounds from the minimal sets.
    Bounds,
}

impl Section {
    pub(crate) const ALL: [Self; 15] = [
        Self::Diagram,
        Self::Components,
        Self::Dependence,
        Self::Sets,
        Self::Forms,
        Self::Structure,
        Self::Table,
        Self::Dual,
        Self::Modules,
        Self::Expectation,
        Self::Steps,
        Self::Result,
        Self::Lifetime,
        Self::Importance,
        Self::Bounds,
    ];
}

choice!(
    Section,
    "section",
    [
        Diagram = "diagram",
        Components = "components",
        Dependence = "dependence",
        Sets = "sets",
        Forms = "forms",
        Structure = "structure",
        Table = "table" | "truth-table",
        Dual = "dual",
        Modules = "modules",
        Expectation = "expectation",
        Steps = "steps",
        Result = "result" | "reliability",
        Lifetime = "lifetime",
        Importance = "importance",
        Bounds = "bounds",
    ]
);
