//! Design answers: importance, signatures and comparisons.
//!
//! See [`System::importance`], [`System::signature`] and [`compare`].

mod census;
mod compare;
mod importance;
mod measure;
mod sensitivity;
mod signature;
mod snapshot;

pub(crate) use census::Census;
pub use compare::{Comparison, Design, compare, compare_under};
pub use importance::{ComponentImportance, Importance, ImportanceOptions};
pub use measure::Measure;
pub use signature::{Fraction, Signature, Survival, SurvivalRow};

use super::System;
use super::time::LifetimeOptions;
use crate::error::Result;
use crate::structure::{Circuit, Input};

/// The variables on which a circuit depends.
pub(crate) fn relevant(circuit: &Circuit) -> impl Iterator<Item = usize> {
    let inputs = circuit.modules.iter().flat_map(|module| &module.levels);
    inputs.filter_map(|(input, _)| if let Input::Variable(variable) = *input { Some(variable) } else { None })
}

/// The mean life alone, with no curve.
pub(crate) fn mean_life(system: &System) -> Result<f64> {
    Ok(system.lifetime_with(&LifetimeOptions { time: vec![0.0], ..LifetimeOptions::default() })?.mttf)
}

/// Q from one plain pass over the built diagram: the unit in which the benchmark measures importance.
#[doc(hidden)]
pub fn one_evaluation(system: &System) -> Result<f64> {
    Ok(system.circuit()?.evaluate(&system.chances()?, &system.budget)?.q)
}
