//! Failure records from a table.
