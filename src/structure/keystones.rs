//! The components on which to split a hard problem.
