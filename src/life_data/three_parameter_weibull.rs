//! Maximum likelihood for the three-parameter Weibull law, on the profile likelihood of its
//! location: at each location that is tried, one two-parameter fit.
//!
//! The likelihood always grows without bound as the location nears the first failure with a shape
//! below 1. So the estimate is the highest local maximum before that, and small samples often have
//! none.

use std::f64::consts::PI;

use super::attempt::{Attempt, Unfit, optional};
use super::law::{LOCATION, SCALE, SHAPE, located, parameters};
use super::likelihood::Maximum;
use super::likelihood_ratio::{Region, contour};
use super::location_search::{DEPTHS, LocationSearch, STRIDE};
use super::options::Distribution::Weibull;
use super::sample::{Event, Sample};
use crate::budget::Budget;
use crate::error::Result;
use crate::model::law::Law;
use crate::numeric::calculus::root;

/// The intervals between the locations at which a confidence region is cut.
const SLICES: u32 = 32;

/// How near in log-likelihood the end of a region must be found.
const TOLERANCE: f64 = 1e-6;

struct ProfileLikelihood<'a> {
    sample: &'a Sample,
    search: LocationSearch,
    budget: &'a Budget,
}

/// One end of the confidence interval of the location.
struct End {
    depth: f64,
    /// Whether the profile turned or ended before it had fallen far enough.
    is_open: bool,
}

impl<'a> ProfileLikelihood<'a> {
    fn new(sample: &'a Sample, budget: &'a Budget) -> Self {
        let time = |event: Option<&Event>| event.map_or(0.0, |event| event.time);
        let first = time(sample.failing().next());
        let last = time(sample.failing().next_back());
        Self {
            sample,
            search: LocationSearch::new(first, last),
            budget,
        }
    }

    /// The log-likelihood of the best law with this location; NaN if there is none.
    fn at(&self, location: f64) -> Result<f64> {
        let shifted = self.sample.since(location);
        let maximum = optional(Maximum::find(Weibull, &shifted, self.budget))?;
        Ok(maximum.map_or(f64::NAN, |maximum| maximum.expansion.value))
    }

    /// Walks downhill from the best location, whose log-likelihood is `top`, until that has fallen
    /// by `drop`.
    fn end(&self, best: f64, top: f64, drop: f64, stride: f64) -> Result<End> {
        let room_at =
            |depth: f64| -> Result<f64> { Ok(self.at(self.search.location(depth))? - top + drop) };
        let rounded_room_at = |depth: f64| -> Result<f64> {
            let room = room_at(depth)?;
            Ok(if room.abs() < TOLERANCE { 0.0 } else { room })
        };

        let mut depth = self.search.depth(best);
        let mut room = drop;
        loop {
            let next_room = room_at(depth + stride)?;
            if next_room < 0.0 {
                let depth = root(rounded_room_at, depth, depth + stride)?;
                return Ok(End {
                    depth,
                    is_open: false,
                });
            }
            if next_room > room || next_room.is_nan() || !DEPTHS.contains(&depth) {
                return Ok(End {
                    depth,
                    is_open: true,
                });
            }
            depth += stride;
            room = next_room;
        }
    }
}

pub(super) fn likeliest(sample: &Sample, budget: &Budget) -> Attempt<Law> {
    // Three counts with a fixed sum hold only two numbers.
    if sample.is_grouped() && sample.units == sample.failures && sample.failing().count() <= 3 {
        let reason = "three intervals that hold every unit cannot settle three parameters";
        return Err(Unfit::Because(reason));
    }
    let profile = ProfileLikelihood::new(sample, budget);
    let Some(location) = profile.search.best(&|location| profile.at(location))? else {
        let reason = "the likelihood has no maximum at any location before the first failure";
        return Err(Unfit::Because(reason));
    };

    let law = Maximum::find(Weibull, &sample.since(location), budget)?.law();
    Ok(located(&law, location))
}

/// The laws whose log-likelihood lies `drop` below that of the best, as contours at a row of
/// locations.
pub(super) fn region(sample: &Sample, best: &Law, drop: f64, budget: &Budget) -> Result<Region> {
    let profile = ProfileLikelihood::new(sample, budget);
    let best_location = parameters(best)[LOCATION];
    let top = profile.at(best_location)?;
    let near = profile.end(best_location, top, drop, -STRIDE)?;
    let far = profile.end(best_location, top, drop, STRIDE)?;

    let mut region = Region::default();
    for slice in 0..=SLICES {
        // The slices crowd at the ends, where the contours shrink fastest.
        let share = 0.5 - 0.5 * (PI * f64::from(slice) / f64::from(SLICES)).cos();
        let location = profile
            .search
            .location(near.depth + share * (far.depth - near.depth));
        let shifted = sample.since(location);
        let Some(maximum) = optional(Maximum::find(Weibull, &shifted, budget))? else {
            continue;
        };
        let room = maximum.expansion.value - top + drop;
        for law in contour(Weibull, &shifted, &maximum, room, budget)? {
            region.laws.push(located(&law, location));
        }
    }

    if near.is_open {
        region.limits.push((LOCATION, profile.search.first_failure));
    }
    if far.is_open {
        region.limits.push((SHAPE, f64::INFINITY));
        region.limits.push((SCALE, f64::INFINITY));
        region.limits.push((LOCATION, f64::NEG_INFINITY));
    }
    Ok(region)
}
