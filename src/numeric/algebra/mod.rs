//! Exact polynomials and sums of exponentials.
