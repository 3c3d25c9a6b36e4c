//! What to ask about a reliability.

use serde::{Deserialize, Serialize};

use super::Method;
use crate::error::{Error, Result, Setting, say};
use crate::options::setters;

/// How to find a reliability.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct ReliabilityOptions {
    /// The method.
    pub method: Method,
    /// Also give R as a fraction in lowest terms, reading decimals as written.
    pub fraction: bool,
    /// Allow stopping short of exact, once a sure interval for Q is at most this share of its upper
    /// end wide.
    pub tolerance: Option<f64>,
    /// Samples for a simulation; a million unless given.
    pub samples: Option<u64>,
    /// The seed of a simulation; 0 unless given.
    pub seed: Option<u64>,
}

setters!(ReliabilityOptions {
    method: Method,
    fraction: bool,
    tolerance: f64,
    samples: u64,
    seed: u64
});

impl ReliabilityOptions {
    /// Refuses values out of range, and options that do not go together.
    pub(crate) fn validate(&self) -> Result<()> {
        let simulates = self.method == Method::Simulation;
        let simulation = || Setting::Method.to(Method::Simulation);
        if let Some(tolerance) = self.tolerance {
            if !(tolerance > 0.0 && tolerance < 1.0) {
                return Err(Error::invalid(
                    Setting::Tolerance.subject(),
                    tolerance,
                    "it is a share between 0 and 1",
                )
                .help("give one such as 1e-3"));
            }
            if !matches!(self.method, Method::Auto | Method::Diagram) {
                let cause = say!(
                    "{} does not go with {}",
                    Setting::Tolerance,
                    Setting::Method.to(self.method)
                );
                return Err(Error::refused(cause).help("leave one of them out"));
            }
        }
        if self.fraction && (simulates || self.tolerance.is_some()) {
            let cause = say!("{} needs an exact answer", Setting::Fraction);
            return Err(Error::refused(cause).advise(say!(
                "leave out {} or {}",
                Setting::Tolerance,
                simulation()
            )));
        }
        if self.fraction && self.method != Method::Diagram && self.method.algorithm().is_some() {
            let cause = say!(
                "{} does not go with {}",
                Setting::Fraction,
                Setting::Method.to(self.method)
            );
            return Err(Error::refused(cause).help("leave one of them out"));
        }
        if self.samples == Some(0) {
            return Err(
                Error::invalid(Setting::Samples.subject(), 0, "an estimate needs some")
                    .help("give at least 1"),
            );
        }
        if !simulates && self.samples.or(self.seed).is_some() {
            let cause = say!(
                "{} and {} are for simulation",
                Setting::Samples,
                Setting::Seed
            );
            return Err(Error::refused(cause).advise(say!("add {}", simulation())));
        }
        Ok(())
    }
}
