//! One random history: when each component fails, event by event.
//!
//! Each member draws the cumulative hazard that it can bear, and fails when its pace has used that
//! up.

use rand_xoshiro::Xoshiro256PlusPlus;
use rand_xoshiro::rand_core::Rng;

use super::dependency_groups::DependencyGroups;
use super::group::{Group, Pace};
use super::unit::Unit;
use crate::analysis::Life;
use crate::error::Result;
use crate::model::Duty;
use crate::numeric::Probability;

pub(crate) type Random = Xoshiro256PlusPlus;

/// Between 0 and 1, and neither.
pub(crate) fn uniform(random: &mut Random) -> f64 {
    const DIGITS: u32 = f64::MANTISSA_DIGITS - 1;
    ((random.next_u64() >> (u64::BITS - DIGITS)) as f64 + 0.5) / (1_u64 << DIGITS) as f64
}

fn fails(chance: Probability, random: &mut Random) -> bool {
    chance.q > 0.0 && uniform(random) < chance.q
}

/// What became of each unit in one history.
pub(crate) struct History {
    /// When it failed: 0 if from the start, infinite if never.
    pub failures: Vec<f64>,
    /// When it stopped waiting.
    starts: Vec<f64>,
    /// When it stopped resting.
    stops_resting: Vec<f64>,
}

impl History {
    /// How long a component has run by `time`.
    pub fn worked(&self, component: usize, duty: Option<Duty>, time: f64) -> f64 {
        let end = time.min(self.failures[component]);
        let start = self.starts[component].min(end);
        if start == end {
            return 0.0;
        }
        let change = self.stops_resting[component].clamp(start, end);
        let unbroken = if change < end { end - change } else { 0.0 };
        duty.map_or(end - start, |duty| {
            duty.worked(change) - duty.worked(start) + unbroken
        })
    }
}

impl Unit {
    fn draw(&self, mission: f64, random: &mut Random) -> Result<f64> {
        let Life::Timed(law) = &self.life else {
            return Ok(if fails(self.trend(mission)?.chance, random) {
                0.0
            } else {
                f64::INFINITY
            });
        };
        let age = law.time_at(-uniform(random).ln() / self.share);
        Ok(self.duty.map_or(age, |duty| duty.time_after(age)))
    }
}

impl DependencyGroups {
    /// Draws a history. A component without a time of failure takes its state at `mission` from the
    /// start.
    pub fn draw(&self, mission: f64, random: &mut Random) -> Result<History> {
        let all = |time| vec![time; self.units.len()];
        let mut history = History {
            failures: all(0.0),
            starts: all(0.0),
            stops_resting: all(f64::INFINITY),
        };
        for (id, unit) in self
            .units
            .iter()
            .enumerate()
            .filter(|(id, _)| self.place[*id].is_none())
        {
            history.failures[id] = unit.draw(mission, random)?;
        }
        for group in self.groups.iter() {
            group.draw(random, &mut history);
        }
        for (component, causes) in self.causes.iter().enumerate() {
            for &cause in causes.iter() {
                history.failures[component] =
                    history.failures[component].min(history.failures[cause]);
            }
        }
        Ok(history)
    }
}

/// A member's age, and the hazard that it can still bear.
pub(crate) struct Wear {
    age: f64,
    left: f64,
}

impl Wear {
    /// Of a new unit.
    pub fn new(random: &mut Random) -> Self {
        Self {
            age: 0.0,
            left: -uniform(random).ln(),
        }
    }

    /// When it fails if its pace holds from `now` on.
    pub fn end(&self, unit: &Unit, pace: &Pace, now: f64) -> f64 {
        let Some(law) = unit.law().filter(|_| pace.wears()) else {
            return f64::INFINITY;
        };
        let more = (law.time_at(law.at(self.age).cumulative + self.left / pace.factor) - self.age)
            .max(0.0)
            / pace.speed;
        pace.duty.map_or(now + more, |duty| {
            duty.time_after(duty.worked(now) + more).max(now)
        })
    }

    /// Ages it from one time to another.
    pub fn pass(&mut self, unit: &Unit, pace: &Pace, from: f64, to: f64) {
        let Some(law) = unit.law().filter(|_| pace.speed > 0.0) else {
            return;
        };
        let age = self.age
            + pace.speed
                * pace
                    .duty
                    .map_or(to - from, |duty| duty.worked(to) - duty.worked(from));
        self.left = (self.left
            - pace.factor * (law.at(age).cumulative - law.at(self.age).cumulative))
            .max(0.0);
        self.age = age;
    }
}

impl Group {
    fn draw(&self, random: &mut Random, history: &mut History) {
        let members = 0..self.members.len();
        let mut wear: Vec<Wear> = members.clone().map(|_| Wear::new(random)).collect();
        let mut failing: Vec<usize> = members
            .clone()
            .filter(|&member| fails(self.start(member), random))
            .collect();
        let mut failed = self.intact();
        let mut now = 0.0;
        for times in [
            &mut history.failures,
            &mut history.starts,
            &mut history.stops_resting,
        ] {
            for &id in self.ids.iter() {
                times[id] = f64::INFINITY;
            }
        }
        loop {
            let mut handover = self.after(&failed, failing.drain(..));
            while let Some((spare, starts)) = self.next_spare(&handover) {
                self.record(&mut handover, spare, !fails(starts, random));
            }
            failed = handover.failed;
            let paces = self.paces(&failed);
            for (member, &id) in self.ids.iter().enumerate() {
                let note = |time: &mut f64, happened: bool| {
                    if happened {
                        *time = time.min(now);
                    }
                };
                note(&mut history.failures[id], failed[member]);
                note(&mut history.starts[id], !paces[member].waits);
                note(&mut history.stops_resting[id], paces[member].duty.is_none());
            }
            let ends = members.clone().map(|member| {
                (
                    wear[member].end(&self.members[member], &paces[member], now),
                    member,
                )
            });
            let Some((next, first)) = ends
                .filter(|(end, _)| end.is_finite())
                .min_by(|a, b| a.0.total_cmp(&b.0))
            else {
                return;
            };
            for member in members.clone() {
                wear[member].pass(&self.members[member], &paces[member], now, next);
            }
            failing.push(first);
            now = next;
        }
    }
}
