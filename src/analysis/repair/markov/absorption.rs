//! When a large chain comes to its end, at any number of times for the price of one.
//!
//! The uniformised chain is followed tick by tick, and only the chance of having ended is kept. Soon
//! the states that are left keep their proportions (Darroch and Seneta 1965), and each tick ends the
//! same share of them. The rest of time is then a geometric series.

use super::{Generator, MOST_PRODUCTS, PRODUCTS_PER_STEP};
use crate::budget::Budget;
use crate::error::Result;
use crate::numeric::{Probability, Trend};

/// The share that ends has settled once it has changed by less than this over the last fifth of the
/// ticks.
const SETTLED: f64 = 1e-11;
const FEWEST_TICKS: usize = 100;
/// Each time sums over up to so many.
const MOST_TICKS: usize = 200_000;
/// A Poisson count is within so many standard deviations of its mean, give or take `FEWEST_TICKS`.
const DEVIATIONS: f64 = 10.0;

#[derive(Debug)]
pub(in crate::analysis::repair) struct Absorption {
    clock: f64,
    /// After each number of ticks: ln R, and the share of those left that the next tick ends.
    ticks: Vec<(f64, f64)>,
}

impl Absorption {
    /// The last state is the end. None if the share does not settle in time.
    pub fn of(chain: &Generator, start: &[f64], budget: &Budget) -> Result<Option<Self>> {
        let end = chain.len() - 1;
        let mut chances = start.to_vec();
        let mut next = chances.clone();
        let mut ticks: Vec<(f64, f64)> = Vec::new();
        let mut ln_left = 0.0;
        let most = MOST_TICKS.min((MOST_PRODUCTS / chain.size() as f64) as usize);
        while ticks.len() < most {
            budget.spend(chain.size() / PRODUCTS_PER_STEP)?;
            let ended = std::mem::take(&mut chances[end]);
            let left = super::normalise(&mut chances);
            ln_left += Probability { p: left, q: ended }.ln(true);
            chain.tick(&chances, &mut next, budget);
            std::mem::swap(&mut chances, &mut next);

            let share = chances[end];
            ticks.push((ln_left, share));
            let is_same = |&(_, earlier): &(f64, f64)| (earlier - share).abs() < SETTLED * share;
            if ticks.len() > FEWEST_TICKS && ticks[ticks.len() / 5 * 4..].iter().all(is_same) {
                return Ok(Some(Self {
                    clock: chain.clock,
                    ticks,
                }));
            }
        }
        Ok(None)
    }

    pub fn at(&self, time: f64) -> Trend {
        let expected = self.clock * time;
        let last = self.ticks.len() - 1;
        let (ln_last, share) = self.ticks[last];
        let reach = |mean: f64| DEVIATIONS * mean.sqrt() + FEWEST_TICKS as f64;
        let among_survivors = (expected * (1.0 - share)).min(f64::MAX);
        if among_survivors - reach(among_survivors) > last as f64 {
            let hazard = self.clock * share;
            let ln_left = ln_last - last as f64 * (-share).ln_1p() - hazard * time;
            let chance = Probability::from_cumulative_hazard(-ln_left);
            return Trend {
                chance,
                density: hazard * chance.p,
            };
        }

        let mut sums = [0.0; 3];
        let mut add = |count: usize, weight: f64| {
            let (ln_known, share) = self.ticks[count.min(last)];
            let ln_left = ln_known + count.saturating_sub(last) as f64 * (-share).ln_1p();
            let Probability { p, q } = Probability::from_cumulative_hazard(-ln_left);
            for (sum, value) in sums.iter_mut().zip([p, q, p * share]) {
                *sum += weight * value;
            }
        };
        // Poisson's weights, from the largest outwards.
        let mode = expected as usize;
        let mut weight = 1.0;
        for count in (0..mode).rev() {
            weight *= (count + 1) as f64 / expected;
            if weight < f64::MIN_POSITIVE {
                break;
            }
            add(count, weight);
        }
        weight = 1.0;
        for count in mode..mode + reach(expected) as usize {
            add(count, weight);
            weight *= expected / (count + 1) as f64;
        }
        let [p, q, flow] = sums.map(|sum| sum / (sums[0] + sums[1]));
        Trend {
            chance: Probability { p, q },
            density: self.clock * flow,
        }
    }
}
