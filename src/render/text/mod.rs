//! Results as terminal text: the `Display` of each, with one file for each question.

mod availability;
mod bounds;
mod compare;
mod fit;
mod importance;
mod lifetime;
mod modules;
mod overview;
mod pairs;
mod plant;
mod reliability;
mod sets;
mod signature;
mod style;
mod supply;
mod uncertainty;

pub(crate) use style::{Listing, number, probability, probability_to, set, table};

pub(crate) use crate::text::plain;
