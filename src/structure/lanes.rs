//! Evaluates a circuit at several times at once, in SIMD lanes.
