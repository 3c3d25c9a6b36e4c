//! Typed results as text, formulas and pictures.

mod convert;
mod file;
pub mod pictures;
pub(crate) mod solution;
pub(crate) mod text;

pub use file::save;
