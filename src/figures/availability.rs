//! What the plot of a repaired system shows.

use crate::analysis::System;
use crate::analysis::availability::Sampling;
use crate::error::Result;
use crate::time::{Availability, AvailabilityOptions};

/// The even points of the plot, beside those at the tests.
const POINTS: usize = 301;

/// The answer with a curve that is fine enough to draw.
pub(crate) fn availability_curve(
    system: &System,
    options: &AvailabilityOptions,
) -> Result<Availability> {
    let options = AvailabilityOptions {
        points: Some(POINTS),
        until: options.until.or(options.horizon),
        horizon: None,
        ..options.clone()
    };
    system.sampled_availability(&options, Sampling::WithTeeth)
}
