//! The time to a system's first failure, while its components are repaired.
//!
//! No diagram gives this, since it depends on the whole path and not on one moment. So all the
//! components form one chain, which ends in each state in which the system is down. Only parts that
//! are in series, and share no rule, can each have their own.

use itertools::Itertools;
use petgraph::unionfind::UnionFind;

use super::chain::{BATCH, Chain};
use super::course::Course;
use super::group::{Group, Ties};
use super::markov::{Absorption, Generator, Jump, MOST_DENSE, unsettled};
use super::state::Slot;
use super::{Calendar, Regime, left_to_simulation};
use crate::analysis::System;
use crate::budget::Budget;
use crate::error::{Error, Result};
use crate::numeric::{Probability, Trend};
use crate::sorting::Arranged;
use crate::structure::Structure;

/// A chain of up to so many states is quickest by squaring.
const FEW_STATES: usize = 48;
/// With proof tests, a thread takes so many times at once.
const TIMES_PER_JOB: usize = 2048;
/// Fewer parts and times than this together are not worth threads.
const WORTH_THREADS: usize = 200;

pub(crate) struct FirstFailure<'a> {
    /// In series. None if the system never works.
    pub(super) parts: Option<Vec<Part>>,
    pub calendar: Calendar,
    pub budget: &'a Budget,
}

pub(super) enum Part {
    /// With the rate at which each state leads to the last, which is the end.
    Small(Box<Course>, Vec<f64>),
    Large(Absorption),
}

impl<'a> FirstFailure<'a> {
    /// The system must be coherent.
    pub fn new(system: &'a System) -> Result<Self> {
        let structure = system.structure()?;
        let ties = Ties::new(system)?;
        let mut sets = UnionFind::new(system.forced.len());
        let series = structure.series_parts();
        for (&a, &b) in series.iter().flat_map(|part| part.iter().tuple_windows()) {
            sets.union(ties.leader[a], ties.leader[b]);
        }
        let leaders = ties.leaders(series.into_iter().flatten());
        let leaders = leaders
            .into_iter()
            .arranged_by_key(|&leader| (sets.find(leader), leader))
            .collect_vec();

        let twins = structure.twin_numbers();
        let mut parts = Vec::new();
        let mut tests = Vec::new();
        for together in leaders.chunk_by(|&a, &b| sets.equiv(a, b)) {
            let group = ties.group(together, &twins, false)?;
            tests.extend(&group.calendar.tests);
            parts.push(Part::of(&group, structure, system)?);
        }
        Ok(Self {
            parts: structure.can_work().then_some(parts),
            calendar: Calendar::of(tests),
            budget: &system.budget,
        })
    }

    /// The shortest time in which something can follow on a proof test.
    pub fn instant(&self) -> f64 {
        let instant = |part: &Part| match part {
            Part::Small(course, _) if !course.calendar.is_empty() => course.generator.instant(),
            _ => f64::INFINITY,
        };
        self.parts
            .iter()
            .flatten()
            .map(instant)
            .fold(f64::INFINITY, f64::min)
    }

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

    /// R, Q and the density at each time.
    pub fn trends(&self, times: &[f64]) -> Result<Vec<Trend>> {
        let Some(parts) = &self.parts else {
            return Ok(vec![
                Trend::steady(Probability::certain(false));
                times.len()
            ]);
        };
        // Times in one job pass the proof tests together. Without tests, each stands by itself.
        let share = if self.calendar.is_empty() {
            1
        } else {
            TIMES_PER_JOB
        };
        let jobs = times.chunks(share).collect_vec();
        let run = |job: usize| {
            let fails = Trend::steady(Probability::certain(false));
            let mut all = vec![Trend::steady(Probability::certain(true)); jobs[job].len()];
            for part in parts {
                let show = |place: usize, own: Trend| all[place] = own.decide(&all[place], &fails);
                part.follow(jobs[job], show, self.budget)?;
            }
            Ok(all)
        };
        let trends = if parts.len() * times.len() < WORTH_THREADS {
            (0..jobs.len()).map(run).collect()
        } else {
            self.budget.try_map_parallel(jobs.len(), run)
        };
        Ok(trends?.concat())
    }
}

impl Part {
    fn of(group: &Group, structure: &Structure, system: &System) -> Result<Self> {
        let budget = &system.budget;
        let chain = Chain::of(
            group,
            &|states| are_down(group, structure, system.forced.len(), states),
            budget,
        )?;
        let Chain {
            is_final,
            starts,
            failures,
            repairs,
            tests,
            states,
        } = chain;
        drop(states);

        // The states in which the system works keep their order, and all others become the last.
        let end = is_final.iter().filter(|&&is_final| !is_final).count() as u32;
        let mut working = 0..;
        let number = |&is_final: &bool| {
            if is_final {
                end
            } else {
                working.next().unwrap_or(end)
            }
        };
        let numbers = is_final.iter().map(number).collect_vec();
        let renumbered = |jump: &Jump| Jump {
            from: numbers[jump.from as usize],
            to: numbers[jump.to as usize],
            rate: jump.rate,
        };
        let jumps = failures.iter().chain(&repairs).map(renumbered);
        let count = end as usize + 1;
        let mut fatal = vec![0.0; count];
        for jump in jumps.clone().filter(|jump| jump.to == end) {
            fatal[jump.from as usize] += jump.rate;
        }
        let generator = Generator::new(count, jumps);
        drop((failures, repairs));

        let moves = |test: Vec<u32>| {
            let kept = test
                .into_iter()
                .zip(&is_final)
                .filter(|(_, is_final)| !**is_final);
            kept.map(|(to, _)| numbers[to as usize])
                .chain([end])
                .collect()
        };
        let starts = starts
            .into_iter()
            .map(|(state, chance)| (numbers[state as usize], chance));
        let course = Course::new(
            generator,
            starts,
            group.calendar.clone(),
            tests.into_iter().map(moves).collect(),
        );
        if count > FEW_STATES
            && group.calendar.is_empty()
            && let Some(absorption) = Absorption::of(&course.generator, &course.start, budget)?
        {
            return Ok(Self::Large(absorption));
        }
        match count {
            ..=MOST_DENSE => Ok(Self::Small(Box::new(course), fatal)),
            _ if group.calendar.is_empty() => Err(unsettled()),
            _ => {
                let cause = format!(
                    "with proof tests, the Markov chain of {} may have {MOST_DENSE} states, and it has {count}",
                    group.title
                );
                Err(left_to_simulation(Error::limit(cause)))
            }
        }
    }

    /// R and Q from the probabilities of a small chain's states.
    pub(super) fn chance(states: &[f64]) -> Probability {
        let (working, ended) = states.split_at(states.len() - 1);
        Probability {
            p: working.iter().sum(),
            q: ended[0],
        }
    }

    /// Shows R, Q and the density at each time, with that time's place.
    pub(super) fn follow(
        &self,
        times: &[f64],
        mut show: impl FnMut(usize, Trend),
        budget: &Budget,
    ) -> Result<()> {
        let (course, fatal) = match self {
            Self::Large(absorption) => {
                times
                    .iter()
                    .enumerate()
                    .for_each(|(place, &time)| show(place, absorption.at(time)));
                return Ok(());
            }
            Self::Small(course, fatal) => (course, fatal),
        };
        let show = |place, states: &[f64]| {
            let trend = Trend {
                chance: Self::chance(states),
                density: states
                    .iter()
                    .zip(fatal)
                    .map(|(chance, rate)| chance * rate)
                    .sum(),
            };
            show(place, trend);
        };
        course.follow(times, Regime::FromNew, show, budget)
    }
}

/// Whether the system is down in each state, while all components outside the group work.
fn are_down(
    group: &Group,
    structure: &Structure,
    components: usize,
    states: &[&[Slot]],
) -> Vec<bool> {
    const WORDS: usize = BATCH / 64;
    let mut working = vec![[u64::MAX; WORDS]; components];
    for (place, state) in states.iter().enumerate() {
        for (slot, &component) in state.iter().zip(&group.components) {
            working[component][place / 64] ^= u64::from(slot.has_failed()) << (place % 64);
        }
    }
    let works = structure.sample(|component| working[component]);
    (0..states.len())
        .map(|place| works[place / 64] >> (place % 64) & 1 == 0)
        .collect()
}
