//! Options that are one of a few words.

pub(crate) use crate::model::choice::choice;
