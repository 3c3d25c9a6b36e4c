//! Life data: estimators, fits, intervals, tests of fit and probability paper.

mod estimators;
mod field_data;
mod field_tables;
mod laws;
mod reading;
mod statistics;

use serde_json::Value;

use crate::command::{Scratch, json};

/// The JSON of `pathcut fit` on this table, without the tests of fit.
#[track_caller]
fn fit(table: &str, options: &[&str]) -> Value {
    json(
        &[
            &[
                "fit",
                &Scratch::new().file("records.csv", table),
                "--no-test",
            ],
            options,
        ]
        .concat(),
    )
}
