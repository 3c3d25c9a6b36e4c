//! Results as terminal text: the `Display` of each.

mod design;
mod fit;
mod overview;
mod pairs;
mod reliability;
mod sets;
mod style;
mod time;

pub use style::plain;
pub(crate) use style::{number, probability, probability_to, set, table};
