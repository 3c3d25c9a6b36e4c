//! The times at which a curve is evaluated: those that were given, or even steps to an end.

use super::LifetimeOptions;
use crate::analysis::System;
use crate::error::Result;

/// Times that are worked on together.
pub(super) const BATCH: usize = 4096;
/// The steps from 0 to a given end, unless a number of points is given.
const DEFAULT_STEPS: usize = 10;

/// The most steps, where round ones are picked.
const MOST_ROUND_STEPS: f64 = 12.0;

/// The times that some options ask for.
pub(crate) enum Times<'a> {
    Given(&'a [f64]),
    /// So many steps from 0 to an end.
    Even(usize, f64),
}

impl<'a> Times<'a> {
    /// `extent` finds a time by which nearly all failures have happened.
    pub fn new(
        system: &'a System,
        options: &'a LifetimeOptions,
        extent: impl FnOnce() -> Result<f64>,
    ) -> Result<Self> {
        if !options.time.is_empty() {
            return Ok(Self::Given(&options.time));
        }
        if system.time.is_some() && options.points.is_none() && options.until.is_none() {
            return Ok(Self::Given(system.time.as_slice()));
        }
        let (steps, end) = match options.until.or(options.horizon) {
            Some(end) => (DEFAULT_STEPS, end),
            None => round_up(extent()?),
        };
        Ok(Self::Even(
            options.points.map_or(steps, |points| points - 1),
            end,
        ))
    }

    pub fn len(&self) -> usize {
        match *self {
            Self::Given(times) => times.len(),
            Self::Even(steps, _) => steps + 1,
        }
    }

    pub fn batches(&self) -> impl Iterator<Item = Vec<f64>> {
        let time = |index: usize| match *self {
            Self::Given(times) => times[index],
            Self::Even(steps, end) => rounded(end / steps as f64 * index as f64),
        };
        (0..self.len())
            .step_by(BATCH)
            .map(move |first| (first..self.len().min(first + BATCH)).map(time).collect())
    }
}

/// Without the last digits of rounding, so that 0.3 prints as that.
fn rounded(time: f64) -> f64 {
    format!("{time:.14e}").parse().unwrap_or(time)
}

/// About ten round steps that reach `extent`, and their end.
pub(crate) fn round_up(extent: f64) -> (usize, f64) {
    let power = 10_f64.powf((extent / MOST_ROUND_STEPS).log10().floor());
    let step = [1.0, 2.0, 5.0]
        .map(|digit| digit * power)
        .into_iter()
        .find(|step| MOST_ROUND_STEPS * step >= extent);
    let step = step.unwrap_or(10.0 * power);
    let steps = (extent / step).ceil();
    (steps as usize, rounded(steps * step))
}
