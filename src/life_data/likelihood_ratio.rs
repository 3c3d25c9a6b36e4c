//! Likelihood-ratio confidence intervals (Wilks 1938).
//!
//! The interval of any quantity is its range over one contour of the likelihood. So the contour is
//! traced once, by finding a root along each of 16 to 512 rays from the maximum, and then serves
//! the parameters, the mean, B10 and the band on the paper.

use std::f64::consts::TAU;

use serde::Serialize;

use super::attempt::optional;
use super::law::parameters;
use super::likelihood::Maximum;
use super::options::Distribution;
use super::sample::Sample;
use crate::budget::Budget;
use crate::error::Result;
use crate::model::law::Law;
use crate::numeric::calculus::{root, special};
use crate::numeric::json::extended;

/// From so many failures on, the contour is taken as its ellipse, which moves an end by under 1 %
/// of the width.
const MANY_FAILURES: f64 = 10_000.0;

/// The same under late entry or wide intervals, where each failure may tell much less.
const MANY_FIELD_FAILURES: f64 = 1e6;

/// A sample of more events, but not of many failures, has its running units pooled.
const MANY_EVENTS: usize = 20_000;

/// A contour less far below the maximum is a single point.
const LEAST_DROP: f64 = 1e-5;

const FIRST_RAYS: usize = 8;

/// Points on a finished contour. A range then falls short by about 1e-5 of its width.
const POINTS: usize = 512;

/// A ray is followed out to this radius at most, where the ellipse has the radius 1.
const LARGEST_RADIUS: f64 = 1e9;

/// The relative error of a radius that is found, and of one that is interpolated.
const ROOT_TOLERANCE: f64 = 1e-9;
const INTERPOLATION_TOLERANCE: f64 = 1e-3;

/// A two-sided confidence interval.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Confidence {
    /// The lower end.
    #[serde(serialize_with = "extended")]
    pub lower: f64,
    /// The upper end.
    #[serde(serialize_with = "extended")]
    pub upper: f64,
}

/// The laws on the edge of a confidence region; none if it is not known.
#[derive(Clone, Debug, Default)]
pub(super) struct Region {
    pub laws: Vec<Law>,
    /// Where the region does not close: a parameter's index, and the value that it tends to.
    pub limits: Vec<(usize, f64)>,
}

impl Region {
    pub fn range(&self, quantity: &dyn Fn(&Law) -> f64) -> Option<Confidence> {
        let mut range = None;
        for law in &self.laws {
            include(&mut range, quantity(law));
        }
        range
    }

    pub fn parameter_range(&self, index: usize) -> Option<Confidence> {
        let mut range = self.range(&|law| parameters(law)[index]);
        for &(parameter, limit) in &self.limits {
            if parameter == index {
                include(&mut range, limit);
            }
        }
        range
    }
}

/// Widens a range to hold a value, unless that is NaN.
fn include(range: &mut Option<Confidence>, value: f64) {
    if value.is_nan() {
        return;
    }
    let ends = range.get_or_insert(Confidence {
        lower: value,
        upper: value,
    });
    if value < ends.lower {
        ends.lower = value;
    }
    if value >= ends.upper {
        ends.upper = value;
    }
}

/// How far the log-likelihood falls at the edge of a region whose confidence is 1 − `level`: half
/// the quantile of χ² with one degree of freedom.
pub(super) fn drop_at(level: f64) -> f64 {
    0.5 * special::normal_point(-(level / 2.0).ln()).powi(2)
}

/// The laws whose log-likelihood lies `drop` below the maximum.
pub(super) fn contour(
    law: Distribution,
    sample: &Sample,
    maximum: &Maximum,
    drop: f64,
    budget: &Budget,
) -> Result<Vec<Law>> {
    if drop < LEAST_DROP {
        return Ok(vec![maximum.law()]);
    }
    let many = if sample.has_ranks() {
        MANY_FAILURES
    } else {
        MANY_FIELD_FAILURES
    };
    let has_many_failures = sample.failures >= many;
    if has_many_failures && law != Distribution::Exponential {
        return Ok(Rays::new(maximum, drop, budget).laws(&[0.0; POINTS]));
    }

    // A large fleet with few failures would spend its time on running units that hardly differ.
    if sample.events.len() > MANY_EVENTS && !has_many_failures && sample.can_be_pooled() {
        let pooled = sample.pooled(&maximum.law());
        if let Some(coarse) = optional(Maximum::find(law, &pooled, budget))? {
            return Rays::new(&coarse, drop, budget).trace(law);
        }
    }
    Rays::new(maximum, drop, budget).trace(law)
}

/// Polar coordinates around a maximum, in which the contour of a quadratic log-likelihood would be
/// the unit circle.
struct Rays<'a> {
    maximum: &'a Maximum<'a>,
    drop: f64,
    /// The information matrix over twice the drop.
    curvature: [f64; 3],
    budget: &'a Budget,
}

impl<'a> Rays<'a> {
    fn new(maximum: &'a Maximum<'a>, drop: f64, budget: &'a Budget) -> Self {
        let curvature = maximum
            .expansion
            .information
            .map(|part| part / (2.0 * drop));
        Self {
            maximum,
            drop,
            curvature,
            budget,
        }
    }

    /// The likelihood's own coordinates, by the Cholesky factor of the curvature.
    fn place(&self, angle: f64, radius: f64) -> [f64; 2] {
        let [a, b, c] = self.curvature;
        let along = radius * angle.cos() * a.sqrt().recip();
        let up = radius * angle.sin() * (c - b * b / a).sqrt().recip();
        let [x, y] = self.maximum.at;
        [x + along - up * b / a, y + up]
    }

    /// Negative inside the contour and positive outside, and nearly linear in the radius.
    fn excess(&self, angle: f64, radius: f64) -> Result<f64> {
        self.budget.check()?;
        if radius == 0.0 {
            return Ok(-1.0);
        }
        let value = self.maximum.likelihood.value(self.place(angle, radius));
        let fall = self.maximum.expansion.value - value;
        if fall.is_nan() {
            return Ok(f64::INFINITY);
        }
        let excess = (fall.max(0.0) / self.drop).sqrt() - 1.0;
        Ok(if excess.abs() < ROOT_TOLERANCE {
            0.0
        } else {
            excess
        })
    }

    /// Where the ray of this index, among `count` evenly spread ones, meets the contour.
    fn ln_radius(&self, index: usize, count: usize) -> Result<f64> {
        let excess = |radius: f64| self.excess(angle(index, count), radius);
        let mut outside = 2.0;
        while outside < LARGEST_RADIUS && excess(outside)? < 0.0 {
            outside *= 2.0;
        }
        Ok(root(excess, 0.0, outside)?.ln())
    }

    fn ln_radii(&self, count: usize) -> Result<Vec<f64>> {
        let mut ln_radii = Vec::new();
        for index in 0..count {
            ln_radii.push(self.ln_radius(index, count)?);
        }
        Ok(ln_radii)
    }

    /// Rays are doubled until those in hand predict the new ones; the rest is interpolated.
    fn trace(&self, law: Distribution) -> Result<Vec<Law>> {
        // With one parameter, the contour is two points.
        if law == Distribution::Exponential {
            return Ok(self.laws(&self.ln_radii(2)?));
        }

        let mut known = self.ln_radii(FIRST_RAYS)?;
        let mut is_smooth = false;
        while known.len() < POINTS {
            let mut doubled = Vec::new();
            let mut all_predicted = true;
            for index in 0..known.len() {
                let mut between = midway(&known, index);
                if !is_smooth {
                    let found = self.ln_radius(2 * index + 1, 2 * known.len())?;
                    all_predicted &= (between - found).abs() < INTERPOLATION_TOLERANCE;
                    between = found;
                }
                doubled.extend([known[index], between]);
            }
            known = doubled;
            is_smooth = all_predicted;
        }
        Ok(self.laws(&known))
    }

    /// The laws at these radii on evenly spread rays.
    fn laws(&self, ln_radii: &[f64]) -> Vec<Law> {
        let mut laws = Vec::with_capacity(ln_radii.len());
        for (index, ln_radius) in ln_radii.iter().enumerate() {
            let place = self.place(angle(index, ln_radii.len()), ln_radius.exp());
            laws.push(self.maximum.likelihood.law(place));
        }
        laws
    }
}

fn angle(index: usize, count: usize) -> f64 {
    TAU * index as f64 / count as f64
}

/// The value halfway after that of `index` in a periodic row, by the polynomial through the six
/// nearest.
fn midway(values: &[f64], index: usize) -> f64 {
    let count = values.len();
    let pair = |reach: usize| {
        values[(index + count - reach) % count] + values[(index + 1 + reach) % count]
    };
    (150.0 * pair(0) - 25.0 * pair(1) + 3.0 * pair(2)) / 256.0
}
