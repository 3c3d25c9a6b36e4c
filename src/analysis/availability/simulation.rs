//! Availability by simulation, for laws that age and for chains that are too large.
//!
//! Each history starts from new. Its early part gives the curve and the mission's mean, and a window
//! after its start is forgotten gives the long run. The histories are independent, so the intervals
//! come from their spread.

use std::ops::ControlFlow;

use super::{Availability, AvailabilityOptions, AvailabilityPoint};
use crate::analysis::dependence::{Random, uniform};
use crate::analysis::monte_carlo::{Estimate, Z};
use crate::analysis::repair::Simulator;
use crate::analysis::{Interval, System};
use crate::error::Result;

/// The window starts after so many times the system's memory, and is so many times as long.
const WARM_UP: f64 = 10.0;
const WINDOW: f64 = 30.0;
/// It is also long enough for about so many events.
const EVENTS_IN_WINDOW: f64 = 200.0;
/// With fewer histories than this in which something happened, their spread says too little.
const ENOUGH: u64 = 30;

/// A mean over histories, of a value that is mostly 0 where failures are rare.
#[derive(Clone, Copy, Default)]
struct Tally {
    count: u64,
    hits: u64,
    sum: f64,
    squares: f64,
    largest: f64,
}

impl Tally {
    fn add(&mut self, value: f64) {
        self.count += 1;
        self.hits += u64::from(value > 0.0);
        self.sum += value;
        self.squares += value * value;
        self.largest = self.largest.max(value);
    }

    fn mean(&self) -> f64 {
        self.sum / self.count as f64
    }

    fn standard_error(&self) -> f64 {
        let count = self.count as f64;
        ((self.squares / count - self.mean().powi(2)).max(0.0) / (count - 1.0)).sqrt()
    }

    /// After few hits, it allows that each history with a hit might have had the value `worst`.
    fn interval(&self, worst: f64) -> Interval {
        let margin = Z * self.standard_error();
        let upper = if self.hits < ENOUGH.min(self.count) {
            Estimate::counted(self.hits, self.count).interval.1 * worst.max(self.largest)
        } else {
            self.mean() + margin
        };
        Interval {
            lower: (self.mean() - margin).max(0.0),
            upper,
        }
    }

    fn interval_of_share(&self) -> Interval {
        let interval = self.interval(1.0);
        Interval {
            upper: interval.upper.min(1.0),
            ..interval
        }
    }
}

/// The times at which the system goes down and comes back in one history.
struct Outages(Vec<(f64, f64)>);

impl Outages {
    fn draw(simulator: &Simulator, end: f64, random: &mut Random) -> Result<Self> {
        let mut outages: Vec<(f64, f64)> = Vec::new();
        simulator.follow(end, random, |time, works| {
            match outages.last_mut() {
                Some(last) if works => last.1 = time,
                _ if works => {}
                _ => outages.push((time, f64::INFINITY)),
            }
            ControlFlow::Continue(())
        })?;
        Ok(Self(outages))
    }

    fn is_down_at(&self, time: f64) -> bool {
        let next = self.0.partition_point(|&(_, end)| end < time);
        self.0.get(next).is_some_and(|&(start, _)| start <= time)
    }

    /// The share of a span for which it is down, and its failures there.
    fn within(&self, from: f64, length: f64) -> [f64; 2] {
        let to = from + length;
        let down = self.0.iter().fold(0.0, |sum, &(start, end)| {
            sum + (end.min(to) - start.max(from)).max(0.0)
        });
        let failures = self
            .0
            .iter()
            .filter(|&&(start, _)| from < start && start <= to);
        [down / length, failures.count() as f64]
    }
}

impl System {
    /// `times` are those of the curve.
    pub(super) fn simulate_availability(
        &self,
        simulator: &Simulator,
        options: &AvailabilityOptions,
        times: &[f64],
    ) -> Result<Availability> {
        let calendar = simulator.calendar();
        let memory = simulator.memory();
        let mut window = (WINDOW * memory).max(EVENTS_IN_WINDOW / simulator.event_rate());
        if !window.is_finite() {
            window = 1.0;
        }
        let warm_up = calendar.origin() + WARM_UP * memory;
        let asked = times
            .iter()
            .copied()
            .chain(self.time)
            .chain(options.horizon);
        let latest = asked.fold(0.0, f64::max);

        let judge = |random: &mut Random| {
            // A random start keeps the window from favouring one place among the tests.
            let from = warm_up + uniform(random) * calendar.period().unwrap_or(memory);
            let outages = Outages::draw(simulator, latest.max(from + window).next_up(), random)?;
            let are_down: Vec<bool> = times
                .iter()
                .chain(&self.time)
                .map(|&time| outages.is_down_at(time))
                .collect();
            let mission = options
                .horizon
                .map_or([0.0; 2], |horizon| outages.within(0.0, horizon));
            Ok(([outages.within(from, window), mission], are_down))
        };
        let mut tallies = [Tally::default(); 4];
        let mut downs = vec![0; times.len() + usize::from(self.time.is_some())];
        simulator.each(judge, |(values, are_down)| {
            tallies
                .iter_mut()
                .zip(values.as_flattened())
                .for_each(|(tally, &value)| tally.add(value));
            downs
                .iter_mut()
                .zip(are_down)
                .for_each(|(count, is_down)| *count += u64::from(is_down));
        })?;

        let [down, failures, mission_down, mission_failures] = tallies;
        let counted = |count: u64| {
            let estimate = Estimate::counted(count, simulator.samples);
            let (lower, upper) = estimate.interval;
            (
                estimate.chance.q,
                Interval { lower, upper },
                estimate.standard_error,
            )
        };
        let (now, interval, error) = match downs.get(times.len()) {
            Some(&count) => counted(count),
            None => (down.mean(), down.interval_of_share(), down.standard_error()),
        };
        let point = |(&time, &count): (&f64, &u64)| {
            let (q, interval, _) = counted(count);
            AvailabilityPoint {
                time,
                availability: 1.0 - q,
                unavailability: q,
                interval: Some(interval),
            }
        };
        let per_window = failures.interval(1.0);
        let few = (down.hits < ENOUGH).then(|| {
            format!(
                "the system was down in only {} histories, so the long run says little",
                down.hits
            )
        });
        Ok(Availability {
            availability: 1.0 - now,
            unavailability: now,
            long_run_availability: 1.0 - down.mean(),
            long_run_unavailability: down.mean(),
            failure_frequency: Some(failures.mean() / window),
            mean_unavailability: options.horizon.map(|_| mission_down.mean()),
            expected_failures: options.horizon.map(|_| mission_failures.mean()),
            points: times.iter().zip(&downs).map(point).collect(),
            samples: Some(simulator.samples),
            interval: Some(interval),
            standard_error: Some(error),
            long_run_interval: Some(down.interval_of_share()),
            frequency_interval: Some(Interval {
                lower: per_window.lower / window,
                upper: per_window.upper / window,
            }),
            mean_interval: options.horizon.map(|_| mission_down.interval_of_share()),
            failures_interval: options.horizon.map(|_| mission_failures.interval(1.0)),
            notes: Vec::from_iter(few),
            ..Availability::default()
        })
    }
}
