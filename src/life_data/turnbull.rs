//! Turnbull's (1976) estimate: the likeliest R(t) of all, for failures that are known by any
//! intervals, among units that may enter late.
//!
//! The unknowns are the rises λ of the cumulative hazard in the innermost intervals. With Λ the sum
//! of those within a failure's interval, the log-likelihood is
//!
//! Σ failures · ln(1 − e^−Λ) − Σ survivors · λ,
//!
//! which is concave, and in which late entry only changes the survivors. EM alone can take very
//! many iterations, so each is followed by a step of the iterative convex minorant algorithm
//! (Wellner and Zhan 1997). By running sums, both are linear in the number of rows.

use super::innermost::{self, Failures};
use super::nonparametric::Fall;
use super::sample::Sample;
use crate::budget::Budget;
use crate::error::Result;

/// The iteration ends when the log-likelihood's slope by each λ, as a share of the interval's
/// survivors, is within this of 0, or is negative where λ is 0.
const TOLERANCE: f64 = 1e-7;

pub(super) const MOST_ITERATIONS: usize = 5000;

/// A λ that is on its way to 0 counts as 0 below this share of the sum of all.
const NEGLIGIBLE: f64 = 1e-12;

/// Stands in where the log-likelihood is linear in a cumulative hazard.
const LEAST_CURVATURE: f64 = 1e-9;

/// A step is halved so many times at most.
const MOST_HALVINGS: i32 = 12;

pub(super) struct Turnbull {
    /// The innermost intervals in which R does fall.
    pub falls: Vec<Fall>,
    pub has_converged: bool,
}

pub(super) fn estimate(sample: &Sample, budget: &Budget) -> Result<Turnbull> {
    let (innermost, failures) = innermost::intervals(sample);
    let likelihood = Likelihood::new(innermost.iter().map(|at| at.survivors), failures);
    let (hazards, has_converged) = likelihood.maximise(budget)?;

    let mut hazards = hazards.into_iter();
    let mut falls = Vec::new();
    for interval in innermost {
        let hazard = if interval.survivors > 0.0 {
            hazards.next().unwrap_or(0.0)
        } else {
            f64::INFINITY
        };
        if hazard > 0.0 {
            falls.push(Fall {
                from: interval.from,
                to: interval.to,
                hazard,
            });
        }
    }
    Ok(Turnbull {
        falls,
        has_converged,
    })
}

/// The log-likelihood over the innermost intervals that have survivors.
struct Likelihood {
    survivors: Vec<f64>,
    failures: Vec<Failures>,
}

/// A point of the search.
struct Iterate {
    /// λ in each innermost interval.
    hazards: Vec<f64>,
    /// e^Λ − 1 for each of the failures: the odds of failing in their interval.
    odds: Vec<f64>,
    /// The log-likelihood's derivative by each λ.
    slopes: Vec<f64>,
}

impl Likelihood {
    /// Where no unit is known to survive, λ is infinite. That makes the failures around it certain,
    /// so they drop out with it.
    fn new(all_survivors: impl Iterator<Item = f64>, mut failures: Vec<Failures>) -> Self {
        let mut survivors = Vec::new();
        let mut kept_before = vec![0];
        for count in all_survivors {
            if count > 0.0 {
                survivors.push(count);
            }
            kept_before.push(survivors.len());
        }
        failures.retain_mut(|Failures { within, .. }| {
            let length = within.len();
            *within = kept_before[within.start]..kept_before[within.end];
            within.len() == length
        });
        Self {
            survivors,
            failures,
        }
    }

    /// The likeliest λ, and whether the tolerance was reached.
    fn maximise(&self, budget: &Budget) -> Result<(Vec<f64>, bool)> {
        let mut at_risk = self.sums_within(self.failures.iter().map(|at| at.count));
        for (sum, survivors) in at_risk.iter_mut().zip(&self.survivors) {
            *sum += survivors;
        }

        // At first, failures are spread evenly over their innermost intervals.
        let shares = self
            .failures
            .iter()
            .map(|at| at.count / at.within.len() as f64);
        let spread = self.sums_within(shares);
        let mut here = self.at(spread.iter().zip(&at_risk).map(|(a, b)| a / b).collect());

        for _ in 0..MOST_ITERATIONS {
            budget.check()?;
            here = self.em_step(here, &at_risk);
            here = self.convex_minorant_step(here);
            if let Some(hazards) = self.settled(&here) {
                return Ok((hazards, true));
            }
        }
        Ok((here.hazards, false))
    }

    fn at(&self, hazards: Vec<f64>) -> Iterate {
        let cumulative = running_sums(&hazards);
        let mut odds = Vec::with_capacity(self.failures.len());
        for Failures { within, .. } in &self.failures {
            // A difference would lose the digits of a small λ.
            let rise = if within.len() == 1 {
                hazards[within.start]
            } else {
                cumulative[within.end] - cumulative[within.start]
            };
            odds.push(rise.exp_m1());
        }

        let gains = self
            .failures
            .iter()
            .zip(&odds)
            .map(|(at, odds)| at.count / odds);
        let mut slopes = self.sums_within(gains);
        for (slope, survivors) in slopes.iter_mut().zip(&self.survivors) {
            *slope -= survivors;
        }
        Iterate {
            hazards,
            odds,
            slopes,
        }
    }

    /// For each innermost interval, the sum of the values of the failures that may lie in it.
    fn sums_within(&self, values: impl Iterator<Item = f64>) -> Vec<f64> {
        let mut changes = vec![0.0; self.survivors.len() + 1];
        for (Failures { within, .. }, value) in self.failures.iter().zip(values) {
            changes[within.start] += value;
            changes[within.end] -= value;
        }
        changes.pop();
        let mut sum = 0.0;
        for change in &mut changes {
            sum += *change;
            // Rounding must not leave a hazard negative.
            *change = sum.max(0.0);
        }
        changes
    }

    /// Takes a failure as the first of Poisson counts of mean λ. Each λ becomes the count that is
    /// expected in its interval, over the units that may be at risk there.
    fn em_step(&self, here: Iterate, at_risk: &[f64]) -> Iterate {
        let mut hazards = here.hazards;
        for ((hazard, slope), at_risk) in hazards.iter_mut().zip(here.slopes).zip(at_risk) {
            *hazard *= 1.0 + slope / at_risk;
        }
        self.at(hazards)
    }

    /// Newton's step in the cumulative hazards, with a diagonal curvature and kept rising.
    fn convex_minorant_step(&self, here: Iterate) -> Iterate {
        let mut curvatures = vec![LEAST_CURVATURE; self.survivors.len() + 1];
        for (Failures { within, count }, odds) in self.failures.iter().zip(&here.odds) {
            let curvature = count / odds * (1.0 + odds.recip());
            curvatures[within.start] += curvature;
            curvatures[within.end] += curvature;
        }

        let cumulative = running_sums(&here.hazards);
        let targets = here.slopes.iter().enumerate().map(|(index, slope)| {
            let next_slope = here.slopes.get(index + 1).unwrap_or(&0.0);
            let weight = curvatures[index + 1];
            (
                cumulative[index + 1] + (slope - next_slope) / weight,
                weight,
            )
        });
        let aim = rises_of_isotonic_fit(targets);

        for halvings in 0..MOST_HALVINGS {
            let share = 0.5_f64.powi(halvings);
            let between = |(from, to): (&f64, &f64)| (1.0 - share) * from + share * to;
            let there = self.at(here.hazards.iter().zip(&aim).map(between).collect());
            if self.is_uphill(&here, &there) {
                return there;
            }
        }
        here
    }

    /// Near the top the gain drowns in rounding. But a concave function has also risen if it is
    /// still rising at the step's end.
    fn is_uphill(&self, here: &Iterate, there: &Iterate) -> bool {
        if there.odds.contains(&0.0) {
            return false;
        }
        let mut gain = 0.0;
        let mut final_slope = 0.0;
        for (index, survivors) in self.survivors.iter().enumerate() {
            let step = there.hazards[index] - here.hazards[index];
            gain -= survivors * step;
            final_slope += there.slopes[index] * step;
        }
        for ((failures, before), after) in self.failures.iter().zip(&here.odds).zip(&there.odds) {
            gain += failures.count * (before.recip().ln_1p() - after.recip().ln_1p());
        }
        gain > 0.0 || final_slope >= 0.0
    }

    /// The λ, if they meet the conditions of a maximum within the tolerance.
    fn settled(&self, here: &Iterate) -> Option<Vec<f64>> {
        let negligible = NEGLIGIBLE * here.hazards.iter().sum::<f64>();
        let settle = |((&hazard, slope), survivors): ((&f64, &f64), &f64)| {
            if slope.abs() <= TOLERANCE * survivors {
                Some(hazard)
            } else {
                (*slope < 0.0 && hazard <= negligible).then_some(0.0)
            }
        };
        let intervals = here.hazards.iter().zip(&here.slopes).zip(&self.survivors);
        intervals.map(settle).collect()
    }
}

/// 0, the first value, the sum of the first two, and so on.
fn running_sums(values: &[f64]) -> Vec<f64> {
    let mut sums = Vec::with_capacity(values.len() + 1);
    let mut sum = 0.0;
    sums.push(sum);
    for value in values {
        sum += value;
        sums.push(sum);
    }
    sums
}

/// The steps of the sequence that rises from 0 and is nearest to these weighted values, by pooling
/// adjacent violators.
fn rises_of_isotonic_fit(values: impl ExactSizeIterator<Item = (f64, f64)>) -> Vec<f64> {
    struct Pool {
        start: usize,
        mean: f64,
        weight: f64,
    }

    let mut rises = vec![0.0; values.len()];
    let mut pools: Vec<Pool> = Vec::new();
    for (start, (mean, weight)) in values.enumerate() {
        let mut pool = Pool {
            start,
            mean,
            weight,
        };
        while let Some(last) = pools.pop_if(|last| last.mean >= pool.mean) {
            let weight = last.weight + pool.weight;
            pool = Pool {
                start: last.start,
                mean: (last.mean * last.weight + pool.mean * pool.weight) / weight,
                weight,
            };
        }
        pools.push(pool);
    }

    let mut level = 0.0;
    for pool in pools.iter().filter(|pool| pool.mean > 0.0) {
        rises[pool.start] = pool.mean - level;
        level = pool.mean;
    }
    rises
}
