//! A chain's probabilities over time, through its proof tests.
//!
//! Between tests the chain runs, and a test moves each state to another. Once the tests recur with a
//! common period, whole periods are passed by squaring that period's matrix.

use std::sync::OnceLock;

use itertools::Itertools;

use super::markov::{Generator, MOST_DENSE, Powers, change, has_settled, unsettled};
use super::{Calendar, left_to_simulation};
use crate::budget::Budget;
use crate::cache::cached;
use crate::error::{Error, Result};
use crate::sorting::Arranged;

/// The tests that are passed one by one.
const MOST_TESTS: f64 = 2e5;
/// A larger chain first tries whether a few periods let it settle.
const FEW_STATES: usize = 32;
const FEW_PERIODS: usize = 40;

/// Where a time counts from.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Regime {
    FromNew,
    /// The start is long past, and only the place among the tests matters.
    Settled,
}

#[derive(Debug)]
pub(super) struct Course {
    pub generator: Generator,
    pub start: Vec<f64>,
    pub calendar: Calendar,
    /// For each test of the calendar, where it takes each state.
    tests: Vec<Vec<u32>>,
    period: Option<f64>,
    periods: OnceLock<Powers>,
    /// The probabilities at the calendar's origin, from new and in the long run.
    at_origin: [OnceLock<Vec<f64>>; 2],
}

impl Course {
    pub fn new(
        generator: Generator,
        starts: impl Iterator<Item = (u32, f64)>,
        calendar: Calendar,
        tests: Vec<Vec<u32>>,
    ) -> Self {
        let mut start = vec![0.0; generator.len()];
        for (state, chance) in starts {
            start[state as usize] += chance;
        }
        Self {
            generator,
            start,
            period: calendar.period(),
            calendar,
            tests,
            periods: OnceLock::new(),
            at_origin: Default::default(),
        }
    }

    /// Shows the probabilities at each time, with that time's place. Without a common period, the
    /// chain is always followed from new.
    pub fn follow(
        &self,
        times: &[f64],
        regime: Regime,
        mut show: impl FnMut(usize, &[f64]),
        budget: &Budget,
    ) -> Result<()> {
        self.follow_from(None, times, regime, &mut show, budget)
    }

    /// The same for times since a [restart](Self::restart_before) at which the chain had these probabilities.
    pub fn resume(
        &self,
        chances: &[f64],
        times: &[f64],
        show: &mut dyn FnMut(usize, &[f64]),
        budget: &Budget,
    ) -> Result<()> {
        let times = times
            .iter()
            .map(|time| self.calendar.origin() + time)
            .collect_vec();
        self.follow_from(Some(chances), &times, Regime::FromNew, show, budget)
    }

    /// The last restart of the tests up to a time, and the probabilities then. The time must not be
    /// before the calendar's origin.
    pub fn restart_before(&self, time: f64, budget: &Budget) -> Result<(f64, Vec<f64>)> {
        let since = time - self.calendar.origin();
        let lead = self.period.map_or(0.0, |period| since % period);
        let first = self.at_origin(Regime::FromNew, budget)?.clone();
        Ok((
            time - lead,
            self.restart_after(first, since - lead, budget)?,
        ))
    }

    /// From one restart to another so much later. No sum of times is rounded, so that keeps its place
    /// among the tests however late it is.
    pub fn restart_after(&self, chances: Vec<f64>, time: f64, budget: &Budget) -> Result<Vec<f64>> {
        match self.period {
            Some(period) => self.skip(chances, (time / period).round(), budget),
            None => self.generator.advance(chances, time, budget),
        }
    }

    /// `given` replaces the probabilities at the calendar's origin.
    fn follow_from(
        &self,
        given: Option<&[f64]>,
        times: &[f64],
        regime: Regime,
        show: &mut dyn FnMut(usize, &[f64]),
        budget: &Budget,
    ) -> Result<()> {
        if self.calendar.is_empty() && regime == Regime::Settled {
            let settled = self.at_origin(regime, budget)?;
            (0..times.len()).for_each(|place| show(place, settled));
            return Ok(());
        }
        let origin = self.calendar.origin();
        // Each time as whole periods after the origin, if it is after it, and a time in the first.
        let split = |&time: &f64| match self.period {
            Some(period) if time > origin || regime == Regime::Settled => {
                let rest = period - (origin - time).rem_euclid(period);
                let whole = ((time - origin - rest) / period).round();
                (
                    Some(if regime == Regime::Settled {
                        0.0
                    } else {
                        whole
                    }),
                    origin + rest,
                )
            }
            _ => (None, time),
        };
        let order = times.iter().map(split).enumerate();
        let order = order
            .arranged_by(|(_, a), (_, b)| a.partial_cmp(b).unwrap_or(std::cmp::Ordering::Equal));

        let mut chances = given.unwrap_or(&self.start).to_vec();
        let mut now = (None, given.map_or(0.0, |_| origin));
        for (place, (periods, time)) in order {
            if let Some(wanted) = periods.filter(|_| periods != now.0) {
                chances = match (now.0, self.period) {
                    (Some(done), Some(period)) => {
                        let next = self.pass(chances, now.1, origin + period, budget)?;
                        self.skip(next, wanted - done - 1.0, budget)?
                    }
                    _ if let Some(given) = given => self.skip(given.to_vec(), wanted, budget)?,
                    _ => self.skip(self.at_origin(regime, budget)?.clone(), wanted, budget)?,
                };
                now = (periods, origin);
            }
            chances = self.pass(chances, now.1, time, budget)?;
            now.1 = time;
            show(place, &chances);
        }
        Ok(())
    }

    fn at_origin(&self, regime: Regime, budget: &Budget) -> Result<&Vec<f64>> {
        cached(&self.at_origin[regime as usize], || {
            if regime == Regime::FromNew {
                return self.pass(self.start.clone(), 0.0, self.calendar.origin(), budget);
            }
            let first = self.at_origin(Regime::FromNew, budget)?;
            if self.calendar.is_empty() {
                self.generator.stationary(first, budget)
            } else if first.len() <= FEW_STATES {
                self.matrix(budget)?.generator().stationary(first, budget)
            } else {
                self.skip(first.clone(), f64::MAX, budget)
            }
        })
    }

    /// From one time to another, test by test.
    fn pass(&self, mut chances: Vec<f64>, from: f64, to: f64, budget: &Budget) -> Result<Vec<f64>> {
        if self.calendar.count_within(to - from) > MOST_TESTS {
            let cause = format!("more than {MOST_TESTS} proof tests pass without a common period");
            return Err(left_to_simulation(Error::limit(cause)));
        }
        let mut now = from;
        for (time, test) in self.calendar.between(from, to) {
            let before = self
                .generator
                .advance(chances, (time - now).max(0.0), budget)?;
            chances = vec![0.0; before.len()];
            for (chance, &after) in before.into_iter().zip(&self.tests[test]) {
                chances[after as usize] += chance;
            }
            now = time;
        }
        self.generator.advance(chances, (to - now).max(0.0), budget)
    }

    fn one_period(&self, chances: Vec<f64>, budget: &Budget) -> Result<Vec<f64>> {
        let origin = self.calendar.origin();
        self.pass(
            chances,
            origin,
            origin + self.period.unwrap_or_default(),
            budget,
        )
    }

    fn matrix(&self, budget: &Budget) -> Result<&Powers> {
        cached(&self.periods, || {
            Powers::of(self.start.len(), |row| self.one_period(row, budget))
        })
    }

    /// From the origin, over whole periods.
    fn skip(&self, mut chances: Vec<f64>, mut periods: f64, budget: &Budget) -> Result<Vec<f64>> {
        /// Without the matrix, a chain is followed for so many times as long.
        const PATIENCE: usize = 25;
        let one_by_one = match chances.len() {
            _ if self.periods.get().is_some() => 0,
            states if states <= FEW_STATES => 0,
            ..=MOST_DENSE => FEW_PERIODS,
            _ => PATIENCE * FEW_PERIODS,
        };
        for _ in 0..one_by_one.min(periods as usize) {
            let next = self.one_period(chances.clone(), budget)?;
            periods -= 1.0;
            if has_settled(change(&chances, &next), periods) {
                return Ok(next);
            }
            chances = next;
        }
        match chances.len() {
            _ if periods < 1.0 => Ok(chances),
            ..=MOST_DENSE => self.matrix(budget)?.advance(chances, periods, budget),
            _ => Err(unsettled()),
        }
    }
}
