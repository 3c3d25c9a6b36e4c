//! Results as terminal text: the `Display` of each, with one file for each question.

mod availability;
mod bounds;
mod compare;
mod fit;
mod importance;
mod lifetime;
mod overview;
mod pairs;
mod reliability;
mod sets;
mod signature;
mod style;
mod supply;

pub(crate) use style::{number, probability, set, table};

pub(crate) use crate::text::plain;
