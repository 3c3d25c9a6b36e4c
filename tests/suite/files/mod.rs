//! Readers and writers.

mod builder;
mod component_data;
mod convert;
mod graphs;
mod limits;
mod model_file;
mod open_psa;
mod serial;

use pathcut::{Error, ErrorKind, Model, Result, Scenario, System};

/// Q at a time, with 0.9 for components without data.
#[track_caller]
fn unreliability(model: Result<Model>, time: f64) -> f64 {
    let model = model.unwrap_or_else(|error| panic!("{error}"));
    System::new(model, &Scenario::default().p(0.9).time(time))
        .unwrap()
        .reliability()
        .unwrap()
        .unreliability
}

#[track_caller]
fn reliability(model: Result<Model>) -> f64 {
    1.0 - unreliability(model, 0.0)
}

#[track_caller]
fn names(model: Result<Model>) -> Vec<String> {
    model
        .unwrap()
        .components()
        .iter()
        .map(|component| component.name().to_owned())
        .collect()
}

/// Asserts a refusal of wrong input whose message holds these words.
#[track_caller]
fn wrong<T>(result: Result<T>, words: &str) -> Error {
    let error = result
        .err()
        .unwrap_or_else(|| panic!("no error with `{words}`"));
    assert!(
        error.kind() == ErrorKind::Input && error.to_string().contains(words),
        "no `{words}` in {error}"
    );
    error
}

/// Seeded numbers below a bound.
pub fn dice(mut state: u64) -> impl FnMut(usize) -> usize {
    move |bound| {
        state = state
            .wrapping_mul(6_364_136_223_846_793_005)
            .wrapping_add(1_442_695_040_888_963_407);
        (state >> 33) as usize % bound
    }
}
