//! What real files and real mistakes bring: each gives the right answer, a warning or a clear
//! refusal.

mod assumptions;
mod budgets;
mod copies;
mod coverage;
mod features;
mod graphs;
mod matrix;
mod output;
mod records;
mod unused;

use serde_json::Value;

use crate::command::{Scratch, close, json_and_remarks, refused};

/// A saved file, and the calls that are made on it. In a call, `{}` stands for the file.
pub struct Case {
    pub scratch: Scratch,
    pub path: String,
}

pub fn case(name: &str, contents: impl AsRef<[u8]>) -> Case {
    let scratch = Scratch::new();
    Case {
        path: scratch.file(name, contents),
        scratch,
    }
}

/// A model file with these components and this formula. Further tables may follow the components.
pub fn model(components: &str, formula: &str) -> Case {
    case(
        "model.toml",
        format!("[system]\nformula = \"{formula}\"\n[components]\n{components}"),
    )
}

impl Case {
    pub fn words<'a>(&'a self, call: &'a str) -> Vec<&'a str> {
        call.split_whitespace()
            .map(|word| if word == "{}" { &self.path } else { word })
            .collect()
    }

    #[track_caller]
    pub fn ask(&self, call: &str) -> Answer {
        let (json, remarks) = json_and_remarks(&self.words(call));
        Answer { json, remarks }
    }

    /// The reliability from s to t.
    #[track_caller]
    pub fn across(&self, options: &str) -> Answer {
        self.ask(&format!("reliability {{}} --source s --sink t {options}"))
    }

    #[track_caller]
    pub fn refuses(&self, call: &str, words: &[&str]) {
        refused(&self.words(call), 2, words);
    }
}

pub struct Answer {
    pub json: Value,
    pub remarks: String,
}

impl Answer {
    #[track_caller]
    pub fn is(self, reliability: f64) -> Self {
        self.has("/reliability", reliability, 1e-12)
    }

    #[track_caller]
    pub fn has(self, pointer: &str, value: f64, tolerance: f64) -> Self {
        close(self.json.pointer(pointer).cloned(), value, tolerance);
        self
    }

    /// Asserts that just one line holds all these words.
    #[track_caller]
    pub fn says(self, words: &[&str]) -> Self {
        let lines = self
            .remarks
            .lines()
            .filter(|line| words.iter().all(|word| line.contains(word)));
        assert_eq!(lines.count(), 1, "{words:?} in {:?}", self.remarks);
        self
    }

    #[track_caller]
    pub fn has_no_warning(self) -> Self {
        assert!(!self.remarks.contains("warning"), "{}", self.remarks);
        self
    }

    #[track_caller]
    pub fn is_quiet(&self) {
        assert_eq!(self.remarks, "");
    }
}

/// An Open-PSA file with this top gate, whose basic events have these probabilities.
fn tree(top: &str, events: &[(impl std::fmt::Display, f64)]) -> String {
    let define = |(name, q): &(_, f64)| {
        format!(r#"<define-basic-event name="{name}"><float value="{q}"/></define-basic-event>"#)
    };
    let events: String = events.iter().map(define).collect();
    format!(
        r#"<opsa-mef><define-fault-tree name="F"><define-gate name="top">{top}</define-gate>{events}</define-fault-tree></opsa-mef>"#
    )
}

fn event(name: impl std::fmt::Display) -> String {
    format!(r#"<event name="{name}"/>"#)
}
