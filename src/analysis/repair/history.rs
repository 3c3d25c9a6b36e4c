//! Random histories under repair, event by event, with any laws.
//!
//! Each group runs by itself, and a heap merges their events. The structure then judges the states
//! after 64 events at once.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::ControlFlow;

use itertools::Itertools;
use rand_xoshiro::rand_core::SeedableRng;

use super::Calendar;
use super::group::{Group, Ties};
use super::state::Slot;
use crate::analysis::System;
use crate::analysis::dependence::{Pace, Random, Unit, Wear, uniform};
use crate::error::{Error, Result, Setting, say};
use crate::structure::Structure;

/// The events of all histories together, which take some minutes; and those that one may always have.
const MOST_EVENTS: u64 = 2_000_000_000;
const EVENTS_FOR_ANY_HISTORY: u64 = 100_000;
/// What an event costs the budget, for each member of its group.
const STEPS_PER_MEMBER: usize = 2;
/// The histories of one job for a thread, and the jobs between two reports of progress.
const JOB: u64 = 16;
const JOBS_PER_ROUND: u64 = 64;

pub(crate) struct Simulator<'a> {
    system: &'a System,
    structure: &'a Structure,
    groups: Vec<Group>,
    pub samples: u64,
    seed: u64,
}

#[derive(Clone, Copy)]
enum Event {
    Failure(usize),
    Repair(usize),
    Cause(usize),
    Test(usize),
}

/// One group in one history.
struct Run<'a> {
    group: &'a Group,
    now: f64,
    state: Vec<Slot>,
    paces: Vec<Pace>,
    /// Of each member, and then of each common cause.
    wear: Vec<Wear>,
    /// When each member's repair ends, once it has begun.
    repairs: Vec<Option<f64>>,
    /// How often each test has been done.
    tests: Vec<f64>,
    next: Option<(f64, Event)>,
}

impl<'a> Simulator<'a> {
    pub fn new(system: &'a System, samples: Option<u64>, seed: Option<u64>) -> Result<Self> {
        /// A history under repair has many events, so fewer are drawn than without.
        const DEFAULT_SAMPLES: u64 = 10_000;
        let structure = system.structure()?;
        let ties = Ties::new(system)?;
        let twins = structure.twin_numbers();
        let leaders = ties.leaders(structure.used().into_iter().positions(|is_used| is_used));
        Ok(Self {
            system,
            structure,
            groups: leaders
                .iter()
                .map(|&leader| ties.group(&[leader], &twins, true))
                .try_collect()?,
            samples: samples.unwrap_or(DEFAULT_SAMPLES),
            seed: seed.unwrap_or(0),
        })
    }

    pub fn calendar(&self) -> Calendar {
        Calendar::of(
            self.groups
                .iter()
                .flat_map(|group| &group.calendar.tests)
                .copied(),
        )
    }

    /// The longest time that some member takes to forget its past: a repair and a test, and also a
    /// life if its law ages.
    pub fn memory(&self) -> f64 {
        let members = self
            .groups
            .iter()
            .flat_map(|group| group.members.iter().map(move |member| (group, member)));
        let memories = members.map(|(group, member)| {
            let is_ordered = !group.rules.standby.is_empty() && group.kinds.len() > 1;
            let life = member
                .unit
                .law()
                .filter(|_| member.unit.ages() || is_ordered)
                .map(|law| law.time_at(1.0));
            let queue = if group.rules.crews.is_empty() {
                1.0
            } else {
                group.members.len() as f64
            };
            life.unwrap_or(0.0)
                + queue * member.mttr.unwrap_or(0.0)
                + member.test.map_or(0.0, |test| test.every)
        });
        memories.filter(|time| time.is_finite()).fold(0.0, f64::max)
    }

    /// The events in a unit of time, roughly.
    pub fn event_rate(&self) -> f64 {
        let members = self.groups.iter().flat_map(|group| &group.members);
        let cycles = members.filter_map(|member| {
            Some(member.unit.law()?.time_at(1.0) + member.mttr.unwrap_or(0.0))
        });
        let tests: f64 = self
            .groups
            .iter()
            .map(|group| group.calendar.count_within(1.0))
            .sum();
        tests + cycles.map(|cycle| 2.0 / cycle).sum::<f64>()
    }

    /// Hands on what `judge` makes of each history, in their order.
    pub fn each<T: Send>(
        &self,
        judge: impl Fn(&mut Random) -> Result<T> + Sync,
        mut take: impl FnMut(T),
    ) -> Result<()> {
        let budget = &self.system.budget;
        let jobs = self.samples.div_ceil(JOB);
        for first in (0..jobs).step_by(JOBS_PER_ROUND as usize) {
            budget.report("simulating", first as f64, Some(jobs as f64));
            let job = |index: usize| {
                // Each job has a seed of its own, so the threads do not matter.
                let job = first + index as u64;
                let mut random = Random::seed_from_u64(self.seed.rotate_left(32) ^ job);
                (0..JOB.min(self.samples - job * JOB))
                    .map(|_| judge(&mut random))
                    .collect::<Result<Vec<T>>>()
            };
            let round = budget.try_map_parallel(JOBS_PER_ROUND.min(jobs - first) as usize, job)?;
            round.into_iter().flatten().for_each(&mut take);
        }
        Ok(())
    }

    /// Tells whether the system works at time 0, and then each time before `end` at which that changes.
    pub fn follow(
        &self,
        end: f64,
        random: &mut Random,
        mut tell: impl FnMut(f64, bool) -> ControlFlow<()>,
    ) -> Result<()> {
        let mut runs = self
            .groups
            .iter()
            .map(|group| Run::new(group, random))
            .collect_vec();
        // Times are not negative, so their bits are in their order.
        let due = |index: usize, run: &Run| {
            run.next
                .filter(|&(time, _)| time < end)
                .map(|(time, _)| Reverse((time.to_bits(), index)))
        };
        let mut heap: BinaryHeap<_> = runs
            .iter()
            .enumerate()
            .filter_map(|(index, run)| due(index, run))
            .collect();
        // For each component, a bit for each of the next 64 states.
        let mut working = vec![u64::MAX; self.system.forced.len()];
        runs.iter().for_each(|run| run.note(&mut working, 0));

        let mut times = vec![0.0];
        let mut known = None;
        for _ in 0..(MOST_EVENTS / self.samples).max(EVENTS_FOR_ANY_HISTORY) / 64 {
            let mut steps = working.len();
            while times.len() < 64
                && let Some(Reverse((time, index))) = heap.pop()
            {
                runs[index].step(random);
                times.push(f64::from_bits(time));
                runs[index].note(&mut working, times.len() - 1);
                heap.extend(due(index, &runs[index]));
                steps += STEPS_PER_MEMBER * runs[index].state.len();
            }
            self.system.budget.spend(steps)?;
            let [works] = self.structure.sample(|component| [working[component]]);
            for (bit, time) in times.drain(..).enumerate() {
                let works = works >> bit & 1 == 1;
                if known.replace(works) != Some(works) && tell(time, works).is_break() {
                    return Ok(());
                }
            }
            if heap.is_empty() {
                return Ok(());
            }
            working
                .iter_mut()
                .for_each(|word| *word = (*word as i64 >> 63) as u64);
        }
        let remedy = say!(
            "give fewer {}, or ask about a shorter time",
            Setting::Samples
        );
        Err(Error::limit("a history has too many failures and repairs to simulate").advise(remedy))
    }
}

impl<'a> Run<'a> {
    fn new(group: &'a Group, random: &mut Random) -> Self {
        let units = group.members.len() + group.rules.causes.len();
        let mut run = Self {
            group,
            now: 0.0,
            state: group.intact(),
            paces: Vec::new(),
            wear: (0..units).map(|_| Wear::new(random)).collect(),
            repairs: vec![None; group.members.len()],
            tests: vec![0.0; group.calendar.tests.len()],
            next: None,
        };
        for (index, member) in group.members.iter().enumerate() {
            if member.at_start > 0.0 && uniform(random) < member.at_start {
                group.fail(&mut run.state, index);
            }
        }
        run.plan(random);
        run
    }

    fn units(&self) -> impl Iterator<Item = &'a Unit> + use<'a> {
        let own = self.group.members.iter().map(|member| &member.unit);
        own.chain(self.group.rules.causes.iter().map(|cause| &cause.unit))
    }

    /// Writes its members' states into the words, from this bit on.
    fn note(&self, working: &mut [u64], bit: usize) {
        let later = u64::MAX << bit;
        for (slot, &component) in self.state.iter().zip(&self.group.components) {
            working[component] =
                working[component] & !later | if slot.has_failed() { 0 } else { later };
        }
    }

    /// Lets the spares take over and the repairs begin, and finds the next event.
    fn plan(&mut self, random: &mut Random) {
        let group = self.group;
        while let Some(call) = group.call(&mut self.state) {
            group.answer(&mut self.state, &call, uniform(random) < call.switch);
        }
        group.paces(&self.state, &mut self.paces);
        let own = |unit: &Unit| Pace {
            speed: 1.0,
            factor: unit.share,
            duty: None,
            waits: false,
        };
        self.paces
            .extend(group.rules.causes.iter().map(|cause| own(&cause.unit)));

        let count = group.members.len();
        for (index, member) in group.members.iter().enumerate() {
            if self.state[index].is_being_repaired() && self.repairs[index].is_none() {
                self.repairs[index] = member
                    .mttr
                    .map(|mttr| self.now - mttr * uniform(random).ln());
            }
        }
        let failures = self.units().enumerate().map(|(index, unit)| {
            let event = index
                .checked_sub(count)
                .map_or(Event::Failure(index), Event::Cause);
            (
                self.wear[index].end(unit, &self.paces[index], self.now),
                event,
            )
        });
        let repairs = self
            .repairs
            .iter()
            .enumerate()
            .filter_map(|(index, end)| Some(((*end)?, Event::Repair(index))));
        let tests = group.calendar.tests.iter().zip(&self.tests).enumerate();
        let tests = tests
            .map(|(index, (test, done))| (test.start() + done * test.every, Event::Test(index)));
        let events = failures
            .chain(repairs)
            .chain(tests)
            .filter(|(time, _)| time.is_finite());
        self.next = events.min_by(|a, b| a.0.total_cmp(&b.0));
    }

    fn step(&mut self, random: &mut Random) {
        let Some((time, event)) = self.next else {
            return;
        };
        let group = self.group;
        for (index, unit) in self.units().enumerate() {
            self.wear[index].pass(unit, &self.paces[index], self.now, time);
        }
        self.now = time;
        let had_failed = self
            .state
            .iter()
            .map(|slot| slot.has_failed())
            .collect_vec();
        match event {
            Event::Failure(member) => group.fail(&mut self.state, member),
            Event::Repair(member) => {
                self.repairs[member] = None;
                group.mend(&mut self.state, member);
            }
            Event::Cause(cause) => {
                self.wear[group.members.len() + cause] = Wear::new(random);
                group.rules.causes[cause]
                    .members
                    .iter()
                    .for_each(|&member| group.fail(&mut self.state, member));
            }
            Event::Test(test) => {
                self.tests[test] += 1.0;
                group.inspect(&mut self.state, group.calendar.tests[test]);
            }
        }
        // A member that works again is as new.
        for member in (0..group.members.len())
            .filter(|&member| had_failed[member] && !self.state[member].has_failed())
        {
            self.wear[member] = Wear::new(random);
        }
        self.plan(random);
    }
}
