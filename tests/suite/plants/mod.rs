//! Whole plants: event trees, gates, what-if, cut-offs and uncertainty.

mod cuts;
mod event_trees;
mod gates;
mod pictures;
mod random;
mod uncertainty;

use pathcut::{Reader, Result, Scenario, System};

fn read(text: &str, reader: Reader, scenario: &Scenario) -> Result<System> {
    System::new(reader.parse(text)?, scenario)
}

#[track_caller]
fn system(text: &str) -> System {
    read(text, Reader::default(), &Scenario::default()).unwrap_or_else(|error| panic!("{error}"))
}

/// Asserts a refusal whose text holds these words.
#[track_caller]
fn wrong<T>(result: Result<T>, words: &str) {
    let message = result
        .err()
        .map(|error| error.to_string())
        .unwrap_or_default();
    assert!(message.contains(words), "no `{words}` in `{message}`");
}

fn float(value: f64) -> String {
    format!("<float value='{value}'/>")
}

fn basic_event(name: &str, expression: &str) -> String {
    format!("<define-basic-event name='{name}'>{expression}</define-basic-event>")
}
