//! Sets, reliability and bounds.
