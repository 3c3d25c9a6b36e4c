//! Numerical expressions: as they were written, folded to a way of failing, and as a function of the
//! mission time.

mod deviate;
mod operation;
mod repaired;
mod terms;
mod upkeep;

pub(crate) use deviate::Deviate;
pub(crate) use operation::{Number, Operation};
use serde::{Deserialize, Serialize};
pub(crate) use terms::{Terms, Written};
pub(crate) use upkeep::Rhythm;

use super::law::Law;
use crate::error::{Error, Result};
use crate::numeric::Probability;

/// A straight-line program, whose last step gives Q.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Expression {
    /// The event that it belongs to, for messages.
    pub name: String,
    pub steps: Vec<Step>,
    /// For a common-cause event whose Q is a share of a law's: the law with that share of the hazard.
    pub as_share_of_hazard: Option<Law>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) enum Step {
    Constant(Number),
    Time,
    /// The arguments are earlier steps.
    Apply(Operation, Vec<usize>),
}

impl Expression {
    /// R and Q at a time; an error if the value there is no probability.
    pub fn chance(&self, time: f64) -> Result<Probability> {
        let Number { value, rest } = self.evaluate(time);
        if !(0.0..=1.0).contains(&value) {
            let cause = format!(
                "the probability of `{}` comes to {value} at time {time}",
                self.name
            );
            return Err(Error::input(cause).help("its expression must stay between 0 and 1"));
        }
        Ok(Probability {
            p: rest.clamp(0.0, 1.0),
            q: value,
        })
    }

    /// Whether there is a last step, and each operation has the right number of earlier ones.
    pub fn is_well_formed(&self) -> bool {
        for (index, step) in self.steps.iter().enumerate() {
            if let Step::Apply(operation, arguments) = step {
                let are_earlier = arguments.iter().all(|&argument| argument < index);
                if !are_earlier || !operation.takes(arguments.len()) {
                    return false;
                }
            }
        }
        !self.steps.is_empty()
    }

    pub fn evaluate(&self, time: f64) -> Number {
        let mut values: Vec<Number> = Vec::with_capacity(self.steps.len());
        for step in &self.steps {
            let value = match step {
                Step::Constant(number) => *number,
                Step::Time => time.into(),
                Step::Apply(operation, arguments) => {
                    let arguments: Vec<Number> = arguments.iter().map(|&i| values[i]).collect();
                    // A fault in a branch that is not taken does no harm.
                    operation.apply(&arguments).unwrap_or(f64::NAN.into())
                }
            };
            values.push(value);
        }
        values.pop().unwrap_or(f64::NAN.into())
    }
}
