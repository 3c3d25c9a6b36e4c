//! Units counted by time: what likelihoods, ranks and tests work on.

use itertools::Itertools;

use crate::model::law::Law;

/// Failures at one time are told apart only as far as that makes about so many in all.
const MOST_SINGLE_FAILURES: f64 = 1e6;

/// Running units are pooled in so many bins for each factor of e in their cumulative hazard.
const BINS_PER_LOG_HAZARD: f64 = 200.0;

/// What happened at one time, or in the interval that ends there. Failures come before
/// withdrawals.
#[derive(Clone, Copy, Debug)]
pub(super) struct Event {
    /// The interval's start; equal to `time` where failure times are exact.
    pub from: f64,
    pub time: f64,
    pub failed: f64,
    /// Units last seen running at `time`.
    pub running: f64,
}

impl Event {
    pub fn at(time: f64, failed: f64, running: f64) -> Self {
        Self {
            from: time,
            time,
            failed,
            running,
        }
    }

    /// Whether the time of its failures is known, and not only their interval.
    pub fn is_exact(&self) -> bool {
        self.from == self.time
    }
}

/// Units that were first seen at an age above 0. Those that had failed before it are in no record,
/// so their lives are left-truncated. They are at risk only after that age.
#[derive(Clone, Copy, Debug)]
pub(super) struct Entry {
    pub time: f64,
    pub count: f64,
}

/// How the times of failure are known.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Timing {
    Exact,
    /// By intervals that all units share from new, so that the failures have an order.
    Grouped,
    /// By any intervals, and some perhaps exactly.
    Inspected,
}

/// Events in rising order of time.
#[derive(Clone, Debug)]
pub(super) struct Sample {
    pub events: Vec<Event>,
    /// In rising order of time too.
    pub entries: Vec<Entry>,
    pub timing: Timing,
    pub units: f64,
    pub failures: f64,
}

impl Sample {
    /// Exact times in any order. Equal times become one event.
    pub fn exact(mut events: Vec<Event>) -> Self {
        events.retain(|event| event.failed + event.running > 0.0);
        events.sort_unstable_by(|a, b| a.time.total_cmp(&b.time));
        events.dedup_by(|next, kept| {
            let same = next.time == kept.time;
            if same {
                kept.failed += next.failed;
                kept.running += next.running;
            }
            same
        });
        Self::counted(events, Timing::Exact)
    }

    /// Intervals in order, without overlap.
    pub fn grouped(events: Vec<Event>) -> Self {
        Self::counted(events, Timing::Grouped)
    }

    /// Any events and entries in any order, with the simplest timing that describes them.
    pub fn new(mut events: Vec<Event>, mut entries: Vec<Entry>) -> Self {
        entries.retain(|entry| entry.time > 0.0 && entry.count > 0.0);
        entries.sort_unstable_by(|a, b| a.time.total_cmp(&b.time));
        entries.dedup_by(|next, kept| {
            let same = next.time == kept.time;
            if same {
                kept.count += next.count;
            }
            same
        });

        let sample = if events.iter().all(|at| at.is_exact() || at.failed == 0.0) {
            for event in &mut events {
                event.from = event.time;
            }
            Self::exact(events)
        } else {
            merge_equal_intervals(&mut events);
            let are_apart = events.array_windows().all(|[a, b]| a.time <= b.from);
            if are_apart && entries.is_empty() && !events.iter().any(Event::is_exact) {
                return Self::grouped(events);
            }
            events.retain(|event| event.failed + event.running > 0.0);
            Self::counted(events, Timing::Inspected)
        };
        Self { entries, ..sample }
    }

    fn counted(events: Vec<Event>, timing: Timing) -> Self {
        let failures = events.iter().map(|event| event.failed).sum();
        let mut units = failures;
        for event in &events {
            units += event.running;
        }
        Self {
            events,
            entries: Vec::new(),
            timing,
            units,
            failures,
        }
    }

    pub fn is_grouped(&self) -> bool {
        self.timing == Timing::Grouped
    }

    pub fn is_truncated(&self) -> bool {
        !self.entries.is_empty()
    }

    /// Whether the failures have a known order among all units, as ranks need.
    pub fn has_ranks(&self) -> bool {
        self.timing != Timing::Inspected && !self.is_truncated()
    }

    /// Whether grouped records lose running units before their last interval ends.
    pub fn has_grouped_withdrawals(&self) -> bool {
        let mut earlier = self.events.iter().rev().skip(1);
        self.is_grouped() && earlier.any(|event| event.running > 0.0)
    }

    /// The units that were seen from new.
    pub fn units_from_new(&self) -> f64 {
        self.units - self.entries.iter().map(|entry| entry.count).sum::<f64>()
    }

    /// The age from which the first unit was seen, unless that is 0.
    pub fn earliest_entry(&self) -> Option<f64> {
        let first = self.entries.first()?;
        (self.units_from_new() == 0.0).then_some(first.time)
    }

    /// The spans of age after the earliest entry in which no unit was watched.
    pub fn gaps(&self) -> Vec<(f64, f64)> {
        let mut gaps = Vec::new();
        let mut watched = self.units_from_new();
        let mut last_exit = None;
        let mut events = self.events.iter().peekable();
        for entry in &self.entries {
            while let Some(event) = events.next_if(|event| event.time < entry.time) {
                watched -= event.failed + event.running;
                last_exit = Some(event.time);
            }
            if watched == 0.0 {
                gaps.extend(last_exit.map(|exit| (exit, entry.time)));
            }
            watched += entry.count;
        }
        gaps
    }

    /// The events that hold failures.
    pub fn failing(&self) -> impl DoubleEndedIterator<Item = &Event> + Clone {
        self.events.iter().filter(|event| event.failed > 0.0)
    }

    /// Whether some unit outlived the last failure. That bounds the spread from below, as a later
    /// failure would.
    pub fn outlasts_failures(&self) -> bool {
        !self.is_grouped() && self.events.last().is_some_and(|last| last.failed == 0.0)
    }

    /// Into how many parts the failures of one event may be split.
    pub fn most_parts_per_event(&self) -> f64 {
        (MOST_SINGLE_FAILURES / self.failing().count() as f64).ceil()
    }

    /// The time by which half of the failures have happened.
    pub fn median_failure(&self) -> f64 {
        let mut left = self.failures / 2.0;
        for event in &self.events {
            left -= event.failed;
            if left <= 0.0 {
                return event.time;
            }
        }
        0.0
    }

    /// Each event, with its risk set: the units that had entered and ran until just before it.
    pub fn at_risk(&self) -> impl Iterator<Item = (&Event, f64)> {
        let mut left = self.units_from_new();
        let mut entries = self.entries.iter().peekable();
        self.events.iter().map(move |event| {
            while let Some(entry) = entries.next_if(|entry| entry.time < event.time) {
                left += entry.count;
            }
            let at_risk = left;
            left = at_risk - event.failed - event.running;
            (event, at_risk)
        })
    }

    /// Whether it holds only exact times of units that were seen from new.
    pub fn can_be_pooled(&self) -> bool {
        self.timing == Timing::Exact && !self.is_truncated()
    }

    /// The same exact times, but running units are pooled where their cumulative hazards agree
    /// within 0.5 %.
    pub fn pooled(&self, law: &Law) -> Self {
        let mut events = Vec::new();
        for event in self.failing() {
            events.push(Event::at(event.time, event.failed, 0.0));
        }

        let bin =
            |event: &&Event| (BINS_PER_LOG_HAZARD * law.at(event.time).cumulative.ln()).floor();
        let withdrawals = self.events.iter().filter(|event| event.running > 0.0);
        for (_, pool) in &withdrawals.chunk_by(bin) {
            let mut count = 0.0;
            let mut sum_of_times = 0.0;
            for event in pool {
                count += event.running;
                sum_of_times += event.running * event.time;
            }
            events.push(Event::at(sum_of_times / count, 0.0, count));
        }
        Self::exact(events)
    }

    /// The same units, with time counted from `origin`.
    pub fn since(&self, origin: f64) -> Self {
        let moved = |event: &Event| Event {
            from: event.from - origin,
            time: event.time - origin,
            ..*event
        };
        let moved_entry = |entry: &Entry| Entry {
            time: entry.time - origin,
            ..*entry
        };
        Self {
            events: self.events.iter().map(moved).collect(),
            entries: self.entries.iter().map(moved_entry).collect(),
            ..*self
        }
    }
}

/// Sorts by the ends. Units that only run until a time join an interval that ends there.
fn merge_equal_intervals(events: &mut Vec<Event>) {
    events.sort_unstable_by(|a, b| a.time.total_cmp(&b.time).then(a.from.total_cmp(&b.from)));
    events.dedup_by(|next, kept| {
        let only_runs = next.is_exact() && next.failed == 0.0;
        let same = next.time == kept.time && (next.from == kept.from || only_runs);
        if same {
            kept.failed += next.failed;
            kept.running += next.running;
        }
        same
    });
}
