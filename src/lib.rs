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

pub use analysis::{
    Bound, BoundKind, Bounds, BoundsOptions, Interval, Method, Outline, Overview, Pairs, PairsOptions, Part,
    Reliability, ReliabilityOptions, Scenario, SetOptions, SetStream, Sets, Sort, System, VertexPair, design, time,
};
pub use budget::{Budget, Progress};
pub use error::{Error, ErrorKind, Result};
pub use formats::exports::*;
pub use model::{Component, Model};
pub use numeric::{Chance, Count};
#[doc(hidden)]
pub use render::text::plain;
pub use render::{pictures, save};
pub use structure::SetKind;
