//! A probability of failure as a function of the mission time.

use crate::error::Result;
use crate::numeric::Pair;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Expression;

impl Expression {
    /// R and Q at a time; an error if the value there is no probability.
    pub fn chance(&self, _time: f64) -> Result<Pair> {
        todo!()
    }
}
