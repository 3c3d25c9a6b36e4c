//! A worked solution as terminal text, Markdown, LaTeX and HTML, and its formulas in Python's
//! syntax.

mod html;
mod latex;
mod latex_document;
mod markdown;
mod notation;
mod python;
mod symbols;
mod terminal;

use std::fmt;

use notation::write;
use serde::{Serialize, Serializer};

use crate::explain::{Exercise, Format, Formula, Solution};

impl Solution {
    /// The whole solution in one of the formats.
    ///
    /// ```
    /// use pathcut::explain::Format;
    /// use pathcut::{Model, Scenario, System};
    ///
    /// let system = System::new(Model::from_formula("A & B")?, &Scenario::default().p(0.9))?;
    /// let markdown = system.explain()?.render(Format::Markdown);
    /// assert!(markdown.starts_with("# Worked solution") && markdown.contains("0.81"));
    /// # Ok::<(), pathcut::Error>(())
    /// ```
    pub fn render(&self, format: Format) -> String {
        match format {
            Format::Text => terminal::document(self),
            Format::Markdown => markdown::document(self),
            Format::Latex => latex_document::document(self),
            Format::Html => html::document(self, true),
            Format::Page => html::page(self),
        }
    }

    /// For a page that has the rules of style for pictures.
    pub(super) fn html_for_report(&self) -> String {
        html::document(self, false)
    }

    fn heading(&self) -> &str {
        self.title.as_deref().unwrap_or("Worked solution")
    }
}

impl fmt::Display for Solution {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.render(Format::Text))
    }
}

impl fmt::Display for Exercise {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.question.fmt(f)
    }
}

impl Formula {
    /// In Python's syntax, which SymPy reads.
    pub fn python(&self) -> String {
        write(&python::Python, &self.0)
    }

    /// For LaTeX's math mode, without delimiters.
    pub fn latex(&self) -> String {
        write(&latex::Latex::Portable, &self.0)
    }
}

impl fmt::Display for Formula {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&write(&terminal::Terminal, &self.0))
    }
}

impl Serialize for Formula {
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        to.serialize_str(&self.python())
    }
}
