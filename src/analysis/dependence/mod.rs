//! Dependent components, rewritten over independent variables.

/// What is built once for a scenario, and shared by all its times.
#[derive(Debug, Default)]
pub(crate) struct Cache {}
