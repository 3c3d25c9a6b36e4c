//! The Weibull, normal, lognormal and log-logistic laws.
//!
//! With z = a + b·x their log-likelihoods are concave in (a, b), censored and grouped too, so the
//! maximum is unique and Newton's method finds it from anywhere. Late entry spoils that, and gets
//! [other coordinates](super::truncated).

use super::newton::{Expansion, Likelihood};
use super::terms::ln_failing_between;
use crate::life_data::location_scale::LocationScale;
use crate::life_data::sample::{Event, Sample};
use crate::model::law::Law;

/// No z starts above this, where e^z would make the first steps tiny.
const LARGEST_FIRST_Z: f64 = 4.0;

/// A sample on its law's straightened time axis, centred and scaled.
pub(super) struct LocationScaleLikelihood {
    family: LocationScale,
    centre: f64,
    spread: f64,
    /// x and count.
    failed: Vec<(f64, f64)>,
    /// An entry divides by R where a running unit multiplies by it, so it counts negatively here.
    running: Vec<(f64, f64)>,
    /// The x of both ends, and count.
    grouped: Vec<([f64; 2], f64)>,
    exact_failures: f64,
    /// Σ ln(dx/dt) over exact failures, which turns densities in x into densities in time.
    ln_jacobian: f64,
}

impl LocationScaleLikelihood {
    pub fn new(family: LocationScale, sample: &Sample) -> Self {
        let place = |event: Option<&Event>| event.map_or(0.0, |at| family.straightened(at.time));
        let range = place(sample.events.last()) - place(sample.failing().next());
        let mut likelihood = Self {
            family,
            centre: family.straightened(sample.median_failure()),
            spread: range / LARGEST_FIRST_Z,
            failed: Vec::new(),
            running: Vec::new(),
            grouped: Vec::new(),
            exact_failures: 0.0,
            ln_jacobian: 0.0,
        };
        for event in &sample.events {
            likelihood.add_event(event);
        }
        for entry in &sample.entries {
            likelihood.add_running(entry.time, -entry.count);
        }
        likelihood.ln_jacobian -= likelihood.exact_failures * likelihood.spread.ln();
        likelihood
    }

    fn add_event(&mut self, event: &Event) {
        let straightened = self.family.straightened(event.time);
        let x = (straightened - self.centre) / self.spread;
        if event.failed > 0.0 && !event.is_exact() {
            let start = (self.family.straightened(event.from) - self.centre) / self.spread;
            self.grouped.push(([start, x], event.failed));
        } else if event.failed > 0.0 {
            self.failed.push((x, event.failed));
            self.exact_failures += event.failed;
            if self.family != LocationScale::Normal {
                self.ln_jacobian -= event.failed * straightened;
            }
        }
        if event.running > 0.0 {
            self.add_running(event.time, event.running);
        }
    }

    fn add_running(&mut self, time: f64, count: f64) {
        let x = (self.family.straightened(time) - self.centre) / self.spread;
        if x.is_finite() {
            self.running.push((x, count));
        }
    }

    /// Adds `count` failures between two x. Each end's density gives its share of the derivatives.
    fn add_interval(&self, sum: &mut Expansion, [a, b]: [f64; 2], ends: [f64; 2], count: f64) {
        let [start, end] = ends.map(|x| self.family.hazard(a + b * x).0.cumulative);
        let ln_chance = ln_failing_between(start, end);

        let mut by_a = 0.0;
        let mut by_b = 0.0;
        for (x, sign) in [(ends[0], -1.0), (ends[1], 1.0)] {
            if !x.is_finite() {
                continue;
            }
            let [ln_density, ln_slope, _] = self.family.ln_density(a + b * x);
            let first = sign * (ln_density - ln_chance).exp();
            if first != 0.0 {
                add_term(sum, x, count, [0.0, first, first * ln_slope]);
                by_a += first;
                by_b += first * x;
            }
        }

        sum.value += count * ln_chance;
        sum.information[0] += count * by_a * by_a;
        sum.information[1] += count * by_a * by_b;
        sum.information[2] += count * by_b * by_b;
    }
}

/// Adds a term, given with its first two derivatives by z.
fn add_term(sum: &mut Expansion, x: f64, count: f64, [value, first, second]: [f64; 3]) {
    sum.value += count * value;
    sum.score[0] += count * first;
    sum.score[1] += count * first * x;
    sum.information[0] -= count * second;
    sum.information[1] -= count * second * x;
    sum.information[2] -= count * second * x * x;
}

impl Likelihood for LocationScaleLikelihood {
    fn start(&self) -> [f64; 2] {
        [0.0, 1.0]
    }

    fn expansion(&self, [a, b]: [f64; 2]) -> Expansion {
        let mut sum = Expansion {
            value: self.exact_failures * b.ln() + self.ln_jacobian,
            score: [0.0, self.exact_failures / b],
            information: [0.0, 0.0, self.exact_failures / (b * b)],
        };
        for &(x, count) in &self.failed {
            add_term(&mut sum, x, count, self.family.ln_density(a + b * x));
        }
        for &(x, count) in &self.running {
            let (hazard, growth) = self.family.hazard(a + b * x);
            let ln_reliability = [-hazard.cumulative, -hazard.rate, -hazard.rate * growth];
            add_term(&mut sum, x, count, ln_reliability);
        }
        for &(ends, count) in &self.grouped {
            self.add_interval(&mut sum, [a, b], ends, count);
        }
        sum
    }

    fn law(&self, [a, b]: [f64; 2]) -> Law {
        self.family
            .law(self.centre - self.spread * a / b, self.spread / b)
    }
}
