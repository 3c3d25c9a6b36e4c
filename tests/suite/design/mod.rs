//! The classical methods, worked solutions, importance, signatures and comparisons.

mod classical;
mod compare;
mod dual;
mod exercises;
mod explain;
mod formulas;
mod handouts;
mod importance;
mod modules;
mod oracle;
mod python;
mod signature;
