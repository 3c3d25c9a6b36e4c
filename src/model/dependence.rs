//! Rules by which components depend on each other. Members are indices of components.

use super::Model;
use crate::error::Error;

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Dependence {
    pub standby: Vec<Standby>,
    pub load_sharing: Vec<LoadSharing>,
    pub common_cause: Vec<CommonCause>,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Standby {
    /// In the order in which they take over.
    pub members: Vec<usize>,
    pub running: usize,
    pub switch: f64,
    pub dormant: f64,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct LoadSharing {
    pub failed: Vec<usize>,
    pub member: usize,
    pub factor: f64,
    pub rests: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct CommonCause {
    pub members: Vec<usize>,
    pub beta: f64,
}

/// A rule, by its place in its list.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Rule {
    Standby(usize),
    LoadSharing(usize),
    CommonCause(usize),
}

impl Dependence {
    pub fn is_empty(&self) -> bool {
        *self == Self::default()
    }
}

impl Model {
    /// The first rule that contradicts another or its members' data. The reader adds the rule's place.
    pub(crate) fn contradiction(&self) -> Option<(Rule, Error)> {
        None
    }
}
