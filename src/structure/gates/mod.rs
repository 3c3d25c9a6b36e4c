//! Decision diagrams of gates that share inputs, built by the usual apply with a computed table.

mod bdd;
mod breadth;
mod order;
mod race;
mod store;
mod truncated;

pub(crate) use bdd::Bdd;
pub(crate) use race::compile;
pub(crate) use store::{Entry, Halt, Id, Store, with_stack};
pub(crate) use truncated::truncate;

#[cfg(test)]
mod tests;
