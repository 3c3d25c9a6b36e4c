//! A lifetime by Monte Carlo, for the groups that nothing else can solve: statistics of random
//! histories.

use std::ops::ControlFlow;

use itertools::Itertools;

use super::survival::cannot_reach;
use super::times::Times;
use super::{Between, Lifetime, LifetimeOptions, Point};
use crate::analysis::dependence::{History, Random};
use crate::analysis::monte_carlo::{Estimate, Histories, Z};
use crate::analysis::repair::Simulator;
use crate::analysis::{Interval, System};
use crate::error::{Error, Result, Setting, say};

/// The histories that are drawn unless a number is given.
const DEFAULT_SAMPLES: u64 = 100_000;
/// Words of histories between two reports of progress.
const ROUND: u64 = 256;
/// A history's life and its production, in lists that may have doubled.
const BYTES_PER_SAMPLE: u64 = 32;

/// The histories in which the system reached the age.
pub(super) struct Sample {
    /// From the age, in rising order.
    lives: Vec<f64>,
    productions: Vec<f64>,
    /// For each producer, the sum of its running times.
    running: Vec<f64>,
    /// How long the histories were followed. A longer life counts as infinite.
    end: f64,
}

impl Sample {
    pub fn draw(system: &System, options: &LifetimeOptions) -> Result<Self> {
        system.require_lifetime(options.repair)?;
        let samples = options.samples.unwrap_or(DEFAULT_SAMPLES);
        let bytes = samples.saturating_mul(BYTES_PER_SAMPLE);
        system
            .budget
            .make_room(usize::try_from(bytes).unwrap_or(usize::MAX))?;
        if options.repair {
            return Self::draw_repaired(system, options);
        }
        let histories = Histories::new(system, samples, options.seed.unwrap_or(0))?;
        let age = options.age.unwrap_or(0.0);
        let horizon = options
            .horizon
            .map_or(f64::INFINITY, |horizon| age + horizon);
        let producers = system.producers(options);
        let units = &system.dependencies()?.units;

        // For each history that reaches the age: the life after it, and each producer's running
        // time.
        let outcomes = |word: &[History]| {
            let mut outcomes = Vec::new();
            for (history, life) in word.iter().zip(histories.lives(word)?) {
                if options.age.is_none_or(|age| life > age) {
                    let running = |&component: &usize| {
                        let by = |time| history.worked(component, units[component].duty, time);
                        by(life.min(horizon)) - by(age)
                    };
                    outcomes.push((life - age, producers.iter().map(running).collect_vec()));
                }
            }
            Ok(outcomes)
        };
        let mut sample = Self {
            lives: Vec::new(),
            productions: Vec::new(),
            running: vec![0.0; producers.len()],
            end: f64::INFINITY,
        };
        for first in (0..histories.words()).step_by(ROUND as usize) {
            system
                .budget
                .report("simulating", first as f64, Some(histories.words() as f64));
            for (life, running) in histories
                .judge(first..first + ROUND, outcomes)?
                .into_iter()
                .flatten()
            {
                let outputs = producers
                    .iter()
                    .zip(&running)
                    .map(|(&component, &time)| system.production(component, time));
                sample.lives.push(life);
                sample.productions.push(outputs.sum());
                for (sum, time) in sample.running.iter_mut().zip(running) {
                    *sum += time;
                }
            }
        }
        sample.sorted(age)
    }

    /// Each history runs until the system first fails. With a horizon, it ends at the last time that
    /// is asked about.
    fn draw_repaired(system: &System, options: &LifetimeOptions) -> Result<Self> {
        let simulator = Simulator::new(system, options.samples, options.seed)?;
        let age = options.age.unwrap_or(0.0);
        let ends = [
            system.time,
            options.until,
            options.between.map(|(_, to)| to),
        ];
        let asked = options.time.iter().chain(ends.iter().flatten());
        let end = options.horizon.map_or(f64::INFINITY, |horizon| {
            age + asked.fold(horizon, |a, &b| a.max(b))
        });
        let life = |random: &mut Random| {
            let mut life = f64::INFINITY;
            simulator.follow(end, random, |time, works| {
                if works {
                    return ControlFlow::Continue(());
                }
                life = time;
                ControlFlow::Break(())
            })?;
            Ok(life)
        };
        let mut lives = Vec::new();
        simulator.each(life, |life| {
            lives.extend(
                options
                    .age
                    .is_none_or(|age| life > age)
                    .then_some(life - age),
            )
        })?;
        let sample = Self {
            lives,
            productions: Vec::new(),
            running: Vec::new(),
            end: end - age,
        };
        sample.sorted(age)
    }

    fn sorted(mut self, age: f64) -> Result<Self> {
        if self.lives.len() < 2 {
            return Err(
                cannot_reach(age).advise(say!("give a lower age, or more {}", Setting::Samples))
            );
        }
        self.lives.sort_unstable_by(f64::total_cmp);
        Ok(self)
    }

    fn count(&self) -> u64 {
        self.lives.len() as u64
    }

    fn failed_by(&self, time: f64) -> u64 {
        self.lives.partition_point(|&life| life <= time) as u64
    }

    /// The first time at which at most this share is left.
    fn time_to(&self, reliability: f64) -> f64 {
        self.lives[self.lives.len()
            - 1
            - ((reliability * self.count() as f64) as usize).min(self.lives.len() - 1)]
    }

    /// A time by which nearly all failures have happened, but at most ten times the median.
    pub fn extent(&self) -> f64 {
        let ended = &self.lives[self.failed_by(0.0) as usize..self.failed_by(f64::MAX) as usize];
        let at = |share: f64| {
            ended
                .get((share * ended.len() as f64) as usize)
                .copied()
                .unwrap_or(1.0)
        };
        at(0.999).min(10.0 * at(0.5))
    }

    pub fn points(&self, times: &[f64]) -> Vec<Point> {
        let point = |&time: &f64| {
            let Estimate {
                chance,
                interval: (lower, upper),
                ..
            } = Estimate::counted(self.failed_by(time), self.count());
            Point {
                interval: Some(Interval { lower, upper }),
                ..Point::new(time, chance, None, None)
            }
        };
        times.iter().map(point).collect()
    }

    /// The lifetime, and each producer's mean running time.
    pub fn summary(
        &self,
        system: &System,
        options: &LifetimeOptions,
    ) -> Result<(Lifetime, Vec<f64>)> {
        if options.horizon.is_none() && self.lives.last().is_some_and(|life| life.is_finite()) {
            check_spread(system)?;
        }
        let horizon = options.horizon.unwrap_or(f64::INFINITY);
        let count = self.count() as f64;
        let (mttf, sd) = moments(self.lives.iter().map(|life| life.min(horizon)), count);
        let interval = |(mean, sd): (f64, f64)| {
            let margin = Z * sd / count.sqrt();
            mean.is_finite().then(|| Interval {
                lower: (mean - margin).max(0.0),
                upper: mean + margin,
            })
        };
        let between = |(from, to)| Between {
            from,
            to,
            probability: (self.failed_by(to) - self.failed_by(from)) as f64 / count,
        };
        let times = Times::new(system, options, || Ok(self.extent()))?;
        let life = Lifetime {
            mttf,
            sd,
            median: self.time_to(0.5),
            time_to_reliability: options.reliability.map(|level| self.time_to(level)),
            between: options.between.map(between),
            points: times
                .batches()
                .flat_map(|batch| self.points(&batch))
                .collect(),
            samples: Some(self.count()),
            notes: Vec::from_iter(
                (self.end.is_finite() && self.time_to(0.5).is_infinite()).then(|| {
                    format!(
                        "the histories end at {}, so a time that lies beyond shows as infinite",
                        self.end
                    )
                }),
            ),
            interval: interval((mttf, sd)),
            standard_error: mttf.is_finite().then(|| sd / count.sqrt()),
            production_interval: interval(moments(self.productions.iter().copied(), count))
                .filter(|_| !self.running.is_empty()),
            ..Lifetime::default()
        };
        Ok((life, self.running.iter().map(|sum| sum / count).collect()))
    }
}

/// Refuses a life whose variance may be infinite: no sample would show that, and its interval would
/// be false.
fn check_spread(system: &System) -> Result<()> {
    let dependencies = system.dependencies()?;
    let heavy = |component: usize| {
        dependencies.units[component]
            .law()
            .is_some_and(|law| 0.0 < law.tail() && law.tail() <= 2.0)
    };
    let Some(component) = (0..dependencies.causes.len()).find(|&component| heavy(component)) else {
        return Ok(());
    };
    let cause = format!(
        "the life of `{}` has no finite variance, so a simulated mean has no interval",
        system.name(component)
    );
    Err(Error::input(cause).advise(say!("give a {}", Setting::Horizon)))
}

/// The mean and the standard deviation of values that are 0 or more.
fn moments(values: impl Iterator<Item = f64> + Clone, count: f64) -> (f64, f64) {
    let mean = values.clone().map(|value| value / count).sum::<f64>();
    if !mean.is_normal() {
        return (mean, mean);
    }
    (
        mean,
        mean * (values
            .map(|value| (value / mean - 1.0).powi(2))
            .sum::<f64>()
            / (count - 1.0))
            .sqrt(),
    )
}
