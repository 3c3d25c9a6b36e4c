//! Sums over all periods of the proof tests, for a part that is slow to forget its start.
//!
//! R is linear in the probabilities of the part's states. So those are summed first, by doubling, and
//! the sum is then followed through one period.

use itertools::Itertools;

use super::Regime;
use super::course::Course;
use super::first_failure::{FirstFailure, Part};
use crate::budget::Budget;
use crate::error::Result;
use crate::numeric::Probability;

/// A share of the survivors that adds no digit, even to the variance of the life.
const NEGLIGIBLE: f64 = 1e-20;

/// A part that has not failed by some time, summed over all later periods of the tests.
pub(crate) struct Survivors<'a> {
    first: &'a FirstFailure<'a>,
    part: usize,
    course: &'a Course,
    /// When the first of those periods starts.
    pub since: f64,
    /// The probabilities of its working states at the start of each period, summed plainly and with
    /// the period's number as a weight.
    sums: [Vec<f64>; 2],
}

impl FirstFailure<'_> {
    /// The number of parts in series.
    pub fn parts(&self) -> usize {
        self.parts.iter().flatten().count()
    }

    /// R and Q of one of them.
    pub fn chance_of(&self, part: usize, time: f64) -> Result<Probability> {
        let mut chance = Probability::certain(false);
        if let Some(parts) = &self.parts {
            parts[part].follow(&[time], |_, own| chance = own.chance, self.budget)?;
        }
        Ok(chance)
    }

    /// One part's survivors from about a time on, if the other parts have `hazard` in each `period`.
    /// None for a chain too large to hold its states.
    pub fn survivors(
        &self,
        part: usize,
        from: f64,
        period: f64,
        hazard: f64,
    ) -> Result<Option<Survivors<'_>>> {
        let Some(Part::Small(course, _)) = self.parts.iter().flatten().nth(part) else {
            return Ok(None);
        };
        let since = course.restart_after(from);
        let mut plain = Vec::new();
        course.follow(
            &[since],
            Regime::FromNew,
            |_, now| plain = working(now, 1.0),
            self.budget,
        )?;
        let mut weighted = vec![0.0; plain.len()];

        // The sums over 2n periods are those over n, and the same again n periods later.
        let mut periods = 1.0;
        while (periods * period).is_finite() {
            let later = |sum: &[f64]| {
                let mut later = vec![0.0; sum.len()];
                let scale = (-periods * hazard).exp();
                let show =
                    &mut |_, now: &[f64]| later = now.iter().map(|chance| chance * scale).collect();
                carry(course, sum, &[periods * period], show, self.budget).map(|()| later)
            };
            let [more, more_weighted] = [later(&plain)?, later(&weighted)?];
            for state in 0..plain.len() {
                plain[state] += more[state];
                weighted[state] += more_weighted[state] + periods * more[state];
            }
            if more.iter().sum::<f64>() <= NEGLIGIBLE * plain.iter().sum::<f64>() {
                let sums = [plain, weighted];
                return Ok(Some(Survivors {
                    first: self,
                    part,
                    course,
                    since,
                    sums,
                }));
            }
            periods *= 2.0;
        }
        Ok(None)
    }
}

impl Survivors<'_> {
    /// For each time within the first period, the system's R summed over that time of all periods:
    /// plainly, and with their numbers as weights.
    pub fn at(&self, times: &[f64]) -> Result<Vec<[f64; 2]>> {
        let budget = self.first.budget;
        let offsets = times.iter().map(|time| time - self.since).collect_vec();
        let mut all = vec![[0.0; 2]; times.len()];
        for (kind, sum) in self.sums.iter().enumerate() {
            carry(
                self.course,
                sum,
                &offsets,
                &mut |place, now| all[place][kind] = now.iter().sum(),
                budget,
            )?;
        }
        let parts = self.first.parts.iter().flatten().enumerate();
        for (_, other) in parts.filter(|&(part, _)| part != self.part) {
            other.follow(
                times,
                |place, own| all[place] = all[place].map(|sum| sum * own.chance.p),
                budget,
            )?;
        }
        Ok(all)
    }
}

/// The weights of the working states, multiplied by `scale`, with none for the end.
fn working(states: &[f64], scale: f64) -> Vec<f64> {
    let weights = states[..states.len() - 1]
        .iter()
        .map(|weight| weight * scale);
    weights.chain([0.0]).collect()
}

/// Follows weights of the working states that need not add up to 1.
fn carry(
    course: &Course,
    weights: &[f64],
    times: &[f64],
    show: &mut dyn FnMut(usize, &[f64]),
    budget: &Budget,
) -> Result<()> {
    let total: f64 = weights.iter().sum();
    if total < f64::MIN_POSITIVE {
        return Ok(());
    }
    let scaled = &mut |place, now: &[f64]| show(place, &working(now, total));
    course.resume(&working(weights, total.recip()), times, scaled, budget)
}
