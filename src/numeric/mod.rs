//! Numbers: the probability pair, exact decimals, calculus and algebra.

pub(crate) mod algebra;
pub(crate) mod calculus;
mod chance;
mod decimal;
pub(crate) mod json;

pub use chance::Chance;
pub(crate) use chance::{Pair, Weight};
pub(crate) use decimal::Decimal;
