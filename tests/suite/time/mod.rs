//! Reliability over time.
