//! What can be chosen about a report.

use serde::{Deserialize, Serialize};

use crate::analysis::{Scope, System};
use crate::error::{Error, Result, Sentence, Setting, say};
use crate::figures::map::Map;
use crate::options::setters;

/// Steps for each part of a report: about a second.
const STEPS_PER_PART: u64 = 40_000_000;

/// The most sets of each kind that a report can list.
const MOST_SETS: usize = 10_000;

/// What to put in a report.
///
/// ```
/// use pathcut::pictures::ReportOptions;
/// use pathcut::{Model, Scenario, System};
///
/// let system = System::new(Model::from_formula("A & (B | C)")?, &Scenario::default().p(0.9))?;
/// let page = system.report_with(&ReportOptions::default().title("Pumps").limit(1))?;
/// assert!(page.contains("<h1>Pumps</h1>") && page.contains("The 1 likeliest of 2"));
/// # Ok::<(), pathcut::Error>(())
/// ```
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct ReportOptions {
    /// The heading, in place of the model's title.
    pub title: Option<String>,
    /// How many path sets and cut sets to list, or loads and links of a supply network; 12 of each
    /// unless given.
    pub limit: Option<usize>,
    /// Where the time axis ends.
    pub until: Option<f64>,
    /// Computes the costly parts too, however long they take. For a supply network, lists every load
    /// and link.
    pub full: bool,
}

setters!(ReportOptions {
    limit: usize,
    until: f64,
    full: bool
});

impl ReportOptions {
    /// Sets the field `title`.
    #[must_use]
    pub fn title(mut self, title: impl Into<String>) -> Self {
        self.title = Some(title.into());
        self
    }

    /// What the report reads of a system.
    pub fn scope(&self, system: &System) -> Scope {
        if system.model().is_supply_network() {
            Map::scope(system)
        } else if system.model().lacks_top() {
            Scope::Plant
        } else if system.has_repairs() {
            Scope::Repair
        } else {
            Scope::Life
        }
    }

    pub(super) fn check(&self) -> Result<()> {
        if let Some(end) = self.until
            && !(end.is_finite() && end > 0.0)
        {
            let rule = "it must be finite and above 0";
            let error = Error::invalid(Setting::Until.subject(), end, rule);
            return Err(error.help("give a later time"));
        }
        if self.limit > Some(MOST_SETS) {
            let error = Error::limit(format!("a report lists up to {MOST_SETS} sets"));
            let call = Sentence::for_each_front_end([
                "`pathcut cuts --all`",
                "iterating over `cuts()`",
                "`System::stream`",
            ]);
            return Err(error.advise(say!("{} lists any number", call)));
        }
        Ok(())
    }

    /// The steps that each part may take.
    pub(super) fn steps(&self) -> u64 {
        if self.full { u64::MAX } else { STEPS_PER_PART }
    }
}
