//! The Weibull, normal and lognormal laws for units that enter late.
//!
//! Such records tell the hazard at the ages that were watched, and little about R there. So in the
//! coordinates (a, b) of z = a + b·x the likelihood has a long, bent ridge, on which Newton's
//! method crawls and rays from the maximum miss part of a contour. Here a gives way to the
//! logarithm of the hazard rate at x = 0, which is u = ln h(a) + ln b. That straightens the ridge,
//! and for exact times it makes the Weibull law's log-likelihood concave again.
//!
//! The log-logistic law keeps (a, b): its h is bounded, so its ridge is straight already.

use super::location_scale::LocationScaleLikelihood;
use super::newton::{Expansion, Likelihood};
use crate::life_data::location_scale::LocationScale;
use crate::life_data::sample::Sample;
use crate::model::law::Law;
use crate::numeric::calculus::special::{self, LN_SQRT_2PI};

/// The terms of entry and exit cancel, and beyond this cumulative hazard too few digits are left.
const LARGEST_HAZARD: f64 = 1e5;

pub(super) struct TruncatedLikelihood {
    family: LocationScale,
    plain: LocationScaleLikelihood,
}

impl TruncatedLikelihood {
    pub fn new(family: LocationScale, sample: &Sample) -> Self {
        Self {
            family,
            plain: LocationScaleLikelihood::new(family, sample),
        }
    }

    /// (a, b) at (u, b).
    fn plain_coordinates(&self, [u, b]: [f64; 2]) -> [f64; 2] {
        let ln_rate = u - b.ln();
        let a = if self.family == LocationScale::Weibull {
            ln_rate
        } else {
            normal_at_ln_rate(ln_rate)
        };
        [a, b]
    }
}

impl Likelihood for TruncatedLikelihood {
    fn start(&self) -> [f64; 2] {
        let [a, b] = self.plain.start();
        [(self.family.hazard(a).0.rate * b).ln(), b]
    }

    /// By the chain rule.
    fn expansion(&self, at: [f64; 2]) -> Expansion {
        let [a, b] = self.plain_coordinates(at);
        let (hazard, growth) = self.family.hazard(a);
        if !(0.0..LARGEST_HAZARD).contains(&hazard.cumulative) {
            return Expansion {
                value: f64::NAN,
                ..Expansion::default()
            };
        }
        let plain = self.plain.expansion([a, b]);
        let [by_a, by_b] = plain.score;
        let [aa, ab, bb] = plain.information;

        // The derivatives of a. The slope of `growth` follows from ln f = ln h − H.
        let a_u = growth.recip();
        let a_b = -a_u / b;
        let bend = self.family.ln_density(a)[2] + hazard.rate * growth;
        let a_uu = -bend * a_u.powi(3);
        let a_ub = -a_uu / b;
        let a_bb = (a_uu + a_u) / (b * b);
        Expansion {
            value: plain.value,
            score: [by_a * a_u, by_a * a_b + by_b],
            information: [
                aa * a_u * a_u - by_a * a_uu,
                (aa * a_b + ab) * a_u - by_a * a_ub,
                (aa * a_b + 2.0 * ab) * a_b + bb - by_a * a_bb,
            ],
        }
    }

    fn law(&self, at: [f64; 2]) -> Law {
        self.plain.law(self.plain_coordinates(at))
    }
}

/// The z at which the standard normal hazard rate has this logarithm.
///
/// By Newton's method, which cannot go astray since ln h is concave. It starts from the tails,
/// where h is the density or z.
fn normal_at_ln_rate(ln_rate: f64) -> f64 {
    const MOST_STEPS: usize = 50;
    const TOLERANCE: f64 = 1e-9;

    let mut z = if ln_rate < -LN_SQRT_2PI {
        -(-2.0 * (ln_rate + LN_SQRT_2PI)).sqrt()
    } else {
        ln_rate.exp()
    };
    for _ in 0..MOST_STEPS {
        let rate = special::normal(z).rate;
        let step = (ln_rate - rate.ln()) / (rate - z);
        z += step;
        if step.abs() < TOLERANCE {
            break;
        }
    }
    z
}
