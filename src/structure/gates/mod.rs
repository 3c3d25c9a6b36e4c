//! The BDD of gates that share inputs, as in a fault tree: the gates are applied one by one, from
//! the leaves up.
//!
//! Its size depends on the `order` of the variables, exponentially at worst, so several orders
//! `race`. Where no exact diagram is in reach, `truncated` ones enclose it.

mod functions;
mod order;
mod race;
#[cfg(test)]
mod tests;
mod truncated;

pub(super) use race::{compile, compile_outputs, compile_unless};
pub(super) use truncated::truncate;
