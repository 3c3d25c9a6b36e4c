//! Which minimal sets to give, and in what order.

use serde::{Deserialize, Serialize};

use crate::analysis::Scope;
use crate::options::{choice, setters};

/// Which sets come first.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Sort {
    /// The smallest.
    #[default]
    Order,
    /// The likeliest.
    Probability,
}

choice!(Sort, "sort", [Order = "order", Probability = "probability"]);

/// Which sets to give.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct SetOptions {
    /// Count the sets, and list none.
    pub count: bool,
    /// Also count the sets of each order.
    pub by_order: bool,
    /// Narrow the family, and its count, to sets of at most this many components.
    pub max_order: Option<usize>,
    /// Narrow the family, and its count, to sets of at least this probability.
    pub cutoff: Option<f64>,
    /// Also estimate Q from the narrowed cuts, as the tools do that have no exact value.
    pub approximations: bool,
    /// Which sets come first.
    pub sort: Sort,
    /// List at most this many. Unless given, a list stops at 1,000 and a stream goes on to the end.
    pub limit: Option<usize>,
}

setters!(SetOptions {
    count: bool,
    by_order: bool,
    max_order: usize,
    cutoff: f64,
    approximations: bool,
    sort: Sort,
    limit: usize
});

impl SetOptions {
    /// What these options make the question read. A list shows probabilities, and a count does not.
    pub fn scope(&self) -> Scope {
        if self.count && self.sort == Sort::Order && self.cutoff.is_none() && !self.approximations {
            Scope::Structure
        } else {
            Scope::Moment
        }
    }
}
