//! A system's R and Q in many periods of its proof tests, at the cost of following a few.
//!
//! A part that has forgotten its start runs the same course in every period. A part that is slow to
//! forget starts each period with other probabilities of its states. But those are mixtures of a few,
//! and R is linear in them. So only those few are followed through the tests.

use itertools::Itertools;

use super::course::Course;
use super::first_failure::{FirstFailure, Part};
use crate::budget::Budget;
use crate::error::Result;
use crate::numeric::{Probability, Skeleton};

/// Below this, a probability has too few digits to be divided by.
const FAINT: f64 = 1e-290;

/// Some periods of the tests, counted from a time.
pub(crate) struct Periods<'a> {
    budget: &'a Budget,
    steady: Vec<&'a Part>,
    /// What the steady parts lose before each period starts.
    losses: Vec<Probability>,
    slow: Vec<SlowPart<'a>>,
}

struct SlowPart<'a> {
    course: &'a Course,
    /// When its own tests last start over before the first period.
    restart: f64,
    /// For each period, whether it works at such a restart.
    restarts: Vec<Probability>,
    /// The few probabilities of its states at a restart, given that it works.
    followed: Vec<Vec<f64>>,
    /// For each period, its share of each of those.
    shares: Vec<Vec<f64>>,
}

impl<'a> Periods<'a> {
    /// The periods that start these rising `delays` after `since`. All parts but the `slow` ones have
    /// together the mean `hazard` rate in each. None if a slow part's chain is too large to hold.
    pub fn new(
        first: &'a FirstFailure,
        slow: &[usize],
        hazard: f64,
        since: f64,
        delays: &[f64],
    ) -> Result<Option<Self>> {
        let loss = |delay| Probability::from_cumulative_hazard(hazard * delay);
        let mut periods = Self {
            budget: first.budget,
            steady: Vec::new(),
            losses: delays.iter().map(loss).collect(),
            slow: Vec::new(),
        };
        for (number, part) in first.parts.iter().flatten().enumerate() {
            match part {
                _ if slow.binary_search(&number).is_err() => periods.steady.push(part),
                Part::Small(course, _) => {
                    let part = SlowPart::new(course, since, delays, first.budget)?;
                    periods.slow.push(part);
                }
                Part::Large(_) => return Ok(None),
            }
        }
        Ok(Some(periods))
    }

    /// For each time of the period that starts `since`, shows the system's chance at that time of
    /// every period.
    pub fn follow(&self, times: &[f64], mut show: impl FnMut(f64, &[Probability])) -> Result<()> {
        let mut steady = vec![Probability::certain(true); times.len()];
        for part in &self.steady {
            part.follow(
                times,
                |place, own| steady[place] = steady[place].both(&own.chance, true),
                self.budget,
            )?;
        }
        let follow = |part: usize| self.slow[part].follow(times, self.budget);
        let courses = self.budget.try_map_parallel(self.slow.len(), follow)?;

        for (place, &time) in times.iter().enumerate() {
            self.budget.spend(self.losses.len() * self.slow.len())?;
            let start = |loss: &Probability| loss.both(&steady[place], true);
            let mut chances = self.losses.iter().map(start).collect_vec();
            for (part, course) in self.slow.iter().zip(&courses) {
                part.put_in_series(&course[place], &mut chances);
            }
            show(time, &chances);
        }
        Ok(())
    }
}

impl<'a> SlowPart<'a> {
    fn new(course: &'a Course, since: f64, delays: &[f64], budget: &Budget) -> Result<Self> {
        let (restart, mut states) = course.restart_before(since, budget)?;
        let mut restarts = Vec::new();
        let mut if_working = Vec::new();
        for (before, delay) in [0.0].iter().chain(delays).tuple_windows() {
            states = course.restart_after(states, delay - before, budget)?;
            let chance = Part::chance(&states);
            let scale = if chance.p < FAINT {
                0.0
            } else {
                chance.p.recip()
            };
            let working = states[..states.len() - 1].iter().map(|state| state * scale);
            if_working.push(working.chain([0.0]).collect_vec());
            restarts.push(chance);
        }
        let Skeleton { kept, shares } = Skeleton::of(&if_working);
        Ok(Self {
            course,
            restart,
            restarts,
            followed: kept.iter().map(|&row| if_working[row].clone()).collect(),
            shares,
        })
    }

    /// For each time, its chance from each of the followed starts.
    fn follow(&self, times: &[f64], budget: &Budget) -> Result<Vec<Vec<Probability>>> {
        let times = times.iter().map(|time| time - self.restart).collect_vec();
        let mut chances = vec![Vec::new(); times.len()];
        for start in &self.followed {
            let show = &mut |place: usize, now: &[f64]| chances[place].push(Part::chance(now));
            self.course.resume(start, &times, show, budget)?;
        }
        Ok(chances)
    }

    /// Joins it to the `chances` of each period, given its own from each followed start.
    fn put_in_series(&self, followed: &[Probability], chances: &mut [Probability]) {
        for ((chance, restart), shares) in chances.iter_mut().zip(&self.restarts).zip(&self.shares)
        {
            let mut mixed = Probability { p: 0.0, q: 0.0 };
            for (share, own) in shares.iter().zip(followed) {
                mixed.p += share * own.p;
                mixed.q += share * own.q;
            }
            *chance = chance.both(&restart.both(&mixed, true), true);
        }
    }
}
