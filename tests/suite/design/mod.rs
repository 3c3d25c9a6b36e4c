//! The classical methods, worked solutions, importance, signatures and comparisons.

mod classical;
mod compare;
mod explain;
mod formulas;
mod importance;
mod oracle;
mod python;
mod signature;
