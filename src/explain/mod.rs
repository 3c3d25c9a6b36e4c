//! Worked solutions: the sets, the structure function, the reliability step by step, bounds and the
//! mean life.
//!
//! [`System::explain`] gives a [`Solution`]. It prints as terminal text, and can be written as
//! Markdown, LaTeX or HTML. Probabilities and rates may be symbols.

mod bounds;
mod closed_form;
mod components;
mod data;
pub(crate) mod document;
mod exercise;
mod exponentials;
mod hazard;
mod importance;
mod keystone;
mod laws;
mod life;
mod markov;
mod mean;
mod modules;
mod names;
mod options;
mod production;
mod reduction;
mod rules;
mod sojourn;
mod states;
mod steps;
mod structure;
mod subject;
mod truth_table;

use std::collections::BTreeMap;

use document::{Block, Chapter};
pub use exercise::{Exercise, ExerciseOptions, exercise};
pub use options::{ExplainOptions, Section};
use serde::Serialize;
use subject::Subject;
use truth_table::TruthTable;

use crate::analysis::{Method, System};
use crate::error::Result;
use crate::numeric::algebra::Expr;
use crate::options::choice;

/// A way to write a [`Solution`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// For a terminal.
    #[default]
    Text,
    /// Markdown, with formulas between dollar signs.
    Markdown,
    /// A whole LaTeX document.
    Latex,
    /// An HTML fragment, with formulas in MathML.
    Html,
    /// The same as a whole page.
    Page,
}

choice!(
    Format,
    "format",
    [
        Text = "text",
        Markdown = "markdown",
        Latex = "latex",
        Html = "html",
        Page = "page"
    ]
);

/// A worked solution.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct Solution {
    /// The model's title.
    pub title: Option<String>,
    /// The method whose steps are shown.
    pub method: Method,
    /// The first keystone, if there is one.
    pub keystone: Option<String>,
    /// R, if the data come to a number.
    pub reliability: Option<f64>,
    /// Q, if the data come to a number.
    pub unreliability: Option<f64>,
    /// The results.
    pub formulas: Formulas,
    /// The names that had to change for Python, with what they stand for: `pump_1` for `pump 1`.
    pub renamed: BTreeMap<String, String>,
    /// What was shortened or left out, and why.
    pub notes: Vec<String>,
    #[serde(skip)]
    pub(crate) sections: Vec<Chapter>,
}

/// The results of a solution. Each is present where it applies and is not too large.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct Formulas {
    /// The structure function, with one factor for each minimal path.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub structure_from_paths: Option<Formula>,
    /// The structure function, with one factor for each minimal cut.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub structure_from_cuts: Option<Formula>,
    /// The structure function, multiplied out so that it is linear in each state.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub structure_expanded: Option<Formula>,
    /// The system's lifetime from those of its components.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub lifetime: Option<Formula>,
    /// R, in the data's symbols and the time `t`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reliability: Option<Formula>,
    /// The reliability of the likeliest path.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub min_max_lower: Option<Formula>,
    /// The chance that the weakest cut has not failed.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub min_max_upper: Option<Formula>,
    /// The mean life, if it is finite; up to the horizon if there is one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub mttf: Option<Formula>,
    /// Birnbaum's measure of each component, by its name.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub birnbaum: BTreeMap<String, Formula>,
    /// The density of the system's lifetime.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub density: Option<Formula>,
    /// The density over R.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub hazard: Option<Formula>,
}

/// A formula. It prints as terminal text, and is serialized in Python's syntax.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Formula(pub(crate) Expr);

impl Formula {
    fn new(expr: &Expr) -> Option<Self> {
        (!expr.is_oversized()).then(|| Self(expr.clone()))
    }
}

impl System {
    /// A worked solution, by the method that suits the system.
    ///
    /// ```
    /// use pathcut::{Model, Scenario, System};
    ///
    /// let model = Model::from_formula("A | B")?;
    /// let system = System::new(model, &Scenario::default().p("p"))?;
    /// let formula = system.explain()?.formulas.reliability.unwrap();
    /// assert_eq!(serde_json::to_string(&formula).unwrap(), r#""p*(2 - p)""#);
    /// # Ok::<(), pathcut::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// - [`Input`](crate::ErrorKind::Input) if a component's data are out of range.
    /// - [`Limit`](crate::ErrorKind::Limit) if the budget runs out.
    pub fn explain(&self) -> Result<Solution> {
        self.explain_with(&ExplainOptions::default())
    }

    /// A worked solution. On a large system the steps are shortened, and [`Solution::notes`] says
    /// where.
    ///
    /// ```
    /// use pathcut::{Model, Scenario, System, explain::ExplainOptions};
    ///
    /// let model = Model::load("fixtures/bridge.toml")?;
    /// let bridge = System::new(model, &Scenario::default().p(0.9))?;
    /// let solution = bridge.explain_with(&ExplainOptions::default().keystone("C"))?;
    /// assert_eq!(solution.keystone.as_deref(), Some("C"));
    /// # Ok::<(), pathcut::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As for [`explain`](Self::explain), and also if the method does not suit the system, a
    /// keystone is in no minimal set, or an option is out of range.
    pub fn explain_with(&self, options: &ExplainOptions) -> Result<Solution> {
        let subject = Subject::new(self, options)?;
        let mut solution = Solution {
            title: self.model.title.clone(),
            method: subject.method(),
            renamed: subject.names.renamed.clone(),
            ..Solution::default()
        };
        let out = &mut solution;
        components::write(&subject, out)?;
        rules::write(&subject, out);
        structure::sets(&subject, out);
        let expanded = structure::function(&subject, out)?;
        let table = TruthTable::of(&subject)?;
        truth_table::write(&subject, table.as_ref(), out);
        structure::dual(&subject, out);
        modules::write(&subject, out);
        structure::expectation(&subject, expanded.as_deref(), out);
        if subject.independent && (subject.members.len() > 1 || options.has_keystones()) {
            steps::write(&subject, out)?;
        }
        let chain = states::write(&subject, out)?;
        let reliability = closed_form::write(&subject, chain.as_ref(), out)?;
        if life::write(&subject, out) {
            hazard::write(&subject, &reliability, chain.as_ref(), out);
            mean::write(&subject, &reliability, chain.as_ref(), out)?;
        }
        importance::write(&subject, table.as_ref(), out)?;
        bounds::write(&subject, out)?;

        // No symbol goes without its legend.
        let has_legend =
            (subject.members.iter()).any(|&own| subject.names.shown(own) != self.name(own));
        let is_wanted = |kind| options.wants(kind) || has_legend && kind == Section::Components;
        solution
            .sections
            .retain(|section| is_wanted(section.kind) && !section.blocks.is_empty());
        solution.gather_notes();
        Ok(solution)
    }
}

impl Solution {
    fn gather_notes(&mut self) {
        let blocks = self.sections.iter().flat_map(|section| &section.blocks);
        let notes = blocks.filter_map(|block| match block {
            Block::Note(note) => Some(note.clone()),
            _ => None,
        });
        self.notes = notes.collect();
    }
}
