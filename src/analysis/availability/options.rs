//! What to ask about a system's availability.

use serde::{Deserialize, Serialize};

use crate::analysis::lifetime::{LifetimeMethod, LifetimeOptions};
use crate::error::Result;
use crate::options::setters;

/// What to find beside the long run.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct AvailabilityOptions {
    /// Also the mean unavailability and the expected failures from time 0 to here.
    pub horizon: Option<f64>,
    /// Also a curve of this many points, spread evenly from time 0.
    pub points: Option<usize>,
    /// Also a curve that ends here. By default it ends at the horizon, or once its course is plain.
    pub until: Option<f64>,
    /// Markov chains, or a simulation.
    pub method: LifetimeMethod,
    /// The histories to simulate; 10,000 unless given.
    pub samples: Option<u64>,
    /// The seed of the simulation.
    pub seed: Option<u64>,
}

setters!(AvailabilityOptions {
    horizon: f64,
    points: usize,
    until: f64,
    method: LifetimeMethod,
    samples: u64,
    seed: u64
});

impl AvailabilityOptions {
    /// Each has the range that it has for a lifetime.
    pub(super) fn validate(&self) -> Result<()> {
        let options = LifetimeOptions {
            horizon: self.horizon,
            points: self.points,
            until: self.until,
            method: self.method,
            samples: self.samples,
            seed: self.seed,
            ..LifetimeOptions::default()
        };
        options.validate()
    }
}
