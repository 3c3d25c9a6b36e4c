//! Structure-function and cut-set analysis.

mod analysis;
mod budget;
mod error;
pub mod explain;
mod formats;
pub mod life_data;
mod model;
mod numeric;
mod render;
mod structure;

pub use analysis::{Method, Scenario, System, design, time};
pub use budget::{Budget, Progress};
pub use error::{Error, ErrorKind, Result};
pub use formats::exports::*;
pub use model::{Component, Model};
pub use numeric::Chance;
pub use render::{pictures, save};
