//! Design answers: importance, signatures and comparisons.
