//! Importance, signatures and comparisons as text.
