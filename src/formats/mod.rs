//! Readers and writers, one for each format.

pub(crate) mod decode;
pub(crate) mod records;
pub(crate) mod table;

/// What the crate's root offers of this folder.
pub(crate) mod exports {}
