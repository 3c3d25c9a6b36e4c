//! Worked solutions, importance, signatures and comparisons.
