//! Numbers: probabilities, semirings, exact decimals, wide floats, calculus and algebra.

pub(crate) mod algebra;
pub(crate) mod calculus;
mod count;
mod decimal;
mod double_double;
mod fixed_point;
pub(crate) mod json;
mod lanes;
mod probability;
mod residue;
mod scaled_float;
mod semiring;
mod skeleton;
mod trend;

pub use count::Count;

pub(crate) use decimal::Decimal;
pub(crate) use double_double::{Conditional, DoubleDouble, Precise, two_sum};
pub(crate) use fixed_point::FixedPoint;
pub(crate) use lanes::{LANES, Lanes, vectorised};
pub use probability::Chance;
pub(crate) use probability::Probability;
pub(crate) use residue::Residue;
pub(crate) use scaled_float::ScaledFloat;
pub(crate) use semiring::{MinPlus, Power, Semiring};
pub(crate) use skeleton::Skeleton;
pub(crate) use trend::{Differentiable, Trend};
