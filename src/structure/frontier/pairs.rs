//! All pairs.
pub(crate) struct AllPairs;
