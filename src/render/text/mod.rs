//! Results as terminal text: the `Display` of each.

mod design;
mod fit;
mod style;
mod time;

pub(crate) use style::{number, plain, probability, set, table};
