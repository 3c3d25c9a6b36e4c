//! The gamma law. Its coordinates are ln shape and ln H at a typical failure time: unlike shape and
//! scale, they stay nearly independent under heavy censoring.
//!
//! Under late entry they are ln(1 + shape) and ln(t·h) there. Such records tell h but hardly H, and
//! their confidence region may reach a shape of 0.

use std::ops::Range;

use super::newton::{Expansion, Likelihood, maximise};
use super::terms::log_likelihood;
use crate::budget::Budget;
use crate::life_data::attempt::{Attempt, Unfit, optional};
use crate::life_data::law::{LARGEST_GAMMA_SHAPE, SHAPE, gamma_quantile, parameters};
use crate::life_data::sample::{Event, Sample};
use crate::model::law::Law;
use crate::numeric::calculus::{crossing, special};

/// Pooling pays from about so many distinct times of running units.
const MANY_TIMES: usize = 5000;

/// Where the likelihood is evaluated at all.
const SHAPES: Range<f64> = 1e-4..10.0 * LARGEST_GAMMA_SHAPE;
const LN_HAZARDS: Range<f64> = -600.0..10.0;

/// The step of the central differences.
const STEP: f64 = 1e-4;

/// The sufficient statistics of exact failure times t.
#[derive(Clone, Copy, Default)]
struct Sums {
    count: f64,
    /// Σ ln(t/typical).
    logs: f64,
    /// Σ (t/typical − 1).
    excess: f64,
}

pub(super) struct GammaLikelihood {
    typical: f64,
    is_truncated: bool,
    start: [f64; 2],
    exact: Sums,
    /// The entries, the running units, and the failures that are known only by their intervals.
    rest: Sample,
}

impl GammaLikelihood {
    /// Starts from the Weibull law of the same sample.
    pub fn new(sample: &Sample, weibull: &Law, budget: &Budget) -> Attempt<Self> {
        // A gamma law of about the same spread.
        let weibull_shape = parameters(weibull)[SHAPE];
        let shape = weibull_shape.max(weibull_shape.powf(1.8) * 0.8);
        if shape > LARGEST_GAMMA_SHAPE {
            return Err(Unfit::Because(
                "the times lie so close together that it is the normal law",
            ));
        }
        let typical = sample.median_failure();
        let is_truncated = sample.is_truncated();
        let hazard = weibull.at(typical);
        let start = if is_truncated {
            [shape.ln_1p(), (typical * hazard.rate).ln()]
        } else {
            [shape.ln(), hazard.cumulative.ln()]
        };

        let mut exact = Sums::default();
        let mut rest = sample.clone();
        for Event { time, failed, .. } in rest.events.iter_mut().filter(|at| at.is_exact()) {
            if *failed > 0.0 {
                exact.count += *failed;
                exact.logs += *failed * (*time / typical).ln();
                exact.excess += *failed * (*time / typical - 1.0);
                *failed = 0.0;
            }
        }
        rest.events
            .retain(|event| event.failed + event.running > 0.0);
        rest.failures -= exact.count;
        rest.units -= exact.count;
        let mut likelihood = Self {
            typical,
            is_truncated,
            start,
            exact,
            rest,
        };

        // Each running unit costs an incomplete gamma function, so the long way up is made with
        // them pooled.
        if likelihood.rest.events.len() > MANY_TIMES && sample.can_be_pooled() {
            let rough = Self {
                rest: likelihood.rest.pooled(weibull),
                ..likelihood
            };
            if let Some((top, _)) = optional(maximise(&rough, budget))? {
                likelihood.start = top;
            }
        }
        Ok(likelihood)
    }

    fn shape(&self, first: f64) -> f64 {
        if self.is_truncated {
            first.exp_m1()
        } else {
            first.exp()
        }
    }

    /// The slope and minus the curvature in a direction, at a point whose `value` is known.
    fn differences(&self, [x, y]: [f64; 2], value: f64, [dx, dy]: [f64; 2]) -> (f64, f64) {
        let ahead = self.value([x + dx, y + dy]);
        let behind = self.value([x - dx, y - dy]);
        let slope = (ahead - behind) / (2.0 * STEP);
        (slope, (2.0 * value - ahead - behind) / (STEP * STEP))
    }
}

impl Likelihood for GammaLikelihood {
    fn start(&self) -> [f64; 2] {
        self.start
    }

    fn value(&self, at: [f64; 2]) -> f64 {
        let [first, ln_hazard] = at;
        if !SHAPES.contains(&self.shape(first)) || !LN_HAZARDS.contains(&ln_hazard) {
            return f64::NAN;
        }
        let law = self.law(at);
        let [shape, scale, _] = parameters(&law);

        let x = self.typical / scale;
        let hazard = special::gamma(shape, x);
        let ln_typical_density = (hazard.rate / scale).ln() - hazard.cumulative;
        let Sums {
            count,
            logs,
            excess,
        } = self.exact;
        let exact = count * ln_typical_density + (shape - 1.0) * logs - x * excess;
        exact + log_likelihood(&law, &self.rest)
    }

    /// By differences, since the incomplete gamma function has no simple derivative by the shape.
    fn expansion(&self, at: [f64; 2]) -> Expansion {
        let value = self.value(at);
        if !value.is_finite() {
            return Expansion {
                value: f64::NAN,
                ..Expansion::default()
            };
        }
        let (by_shape, a) = self.differences(at, value, [STEP, 0.0]);
        let (by_hazard, c) = self.differences(at, value, [0.0, STEP]);
        let (_, diagonal) = self.differences(at, value, [STEP, STEP]);
        Expansion {
            value,
            score: [by_shape, by_hazard],
            information: [a, 0.5 * (diagonal - a - c), c],
        }
    }

    fn law(&self, [first, ln_hazard]: [f64; 2]) -> Law {
        let shape = self.shape(first);
        let x = if self.is_truncated {
            at_relative_rate(shape, ln_hazard.exp())
        } else {
            gamma_quantile(shape, ln_hazard.exp())
        };
        Law::Gamma {
            shape,
            scale: self.typical / x,
        }
    }
}

/// The x at which x·h(x), which rises from 0, has this value under the gamma law of scale 1.
fn at_relative_rate(shape: f64, value: f64) -> f64 {
    let relative_rate = |x: f64| {
        if x > 0.0 {
            x * special::gamma(shape, x).rate
        } else {
            0.0
        }
    };
    crossing(|x| Ok(relative_rate(x) - value)).unwrap_or(f64::NAN)
}
