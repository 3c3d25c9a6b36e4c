//! Probability paper.
