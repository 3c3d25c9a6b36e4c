//! Numbers: the probability pair, exact decimals, calculus and algebra.

pub(crate) mod algebra;
pub(crate) mod calculus;
mod chance;
mod count;
mod decimal;
pub(crate) mod json;
mod wide;

pub use chance::Chance;
pub(crate) use chance::{Pair, Weight};
pub use count::Count;
pub(crate) use count::Tally;
pub(crate) use decimal::Decimal;
pub(crate) use wide::{Ranged, Wide};
