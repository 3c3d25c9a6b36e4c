//! Networks as utilities keep them: units, tables, EPANET and MATPOWER, every load, and the map.

mod enumeration;
mod maps;
mod readers;
mod tables;
mod units;

use serde_json::Value;

/// The row of one load in an answer.
#[track_caller]
fn load<'a>(answer: &'a Value, vertex: &str) -> &'a Value {
    let mut loads = answer["loads"].as_array().unwrap().iter();
    loads.find(|load| load["vertex"] == vertex).unwrap()
}
