//! The innermost intervals (Turnbull 1976): the only spans in which the likeliest R(t) can fall.
//! They are found by one sort and one sweep.
//!
//! Each runs from an age at which some unit was last seen running to the next age at which one was
//! found failed. Under left truncation an entry ends one too (Frydman 1994).

use std::ops::Range;

use super::sample::Sample;

pub(super) struct Innermost {
    pub from: f64,
    pub to: f64,
    /// The units that are known to have run through it.
    pub survivors: f64,
}

/// Failures that are known to lie in a run of the innermost intervals.
#[derive(Clone)]
pub(super) struct Failures {
    pub within: Range<usize>,
    pub count: f64,
}

/// What changes at an age. Changes at one age happen in this order, since an interval holds its
/// end but not its start. An index is that of the failures.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Change {
    FailingExactly(usize),
    FoundFailed(usize),
    Entered,
    LastSeenRunning(usize),
    Withdrawn,
}

struct Edge {
    time: f64,
    change: Change,
    count: f64,
}

/// The innermost intervals in order, and where each event's failures lie among them.
pub(super) fn intervals(sample: &Sample) -> (Vec<Innermost>, Vec<Failures>) {
    let mut innermost = Vec::new();
    let mut failures = Vec::new();
    for event in sample.failing() {
        failures.push(Failures {
            within: 0..0,
            count: event.failed,
        });
    }

    let mut survivors = sample.units_from_new();
    let mut open_intervals = 0_usize;
    let mut start = None;
    for Edge {
        time,
        change,
        count,
    } in edges(sample)
    {
        if matches!(change, Change::FoundFailed(_) | Change::Entered) {
            if let Some(from) = start.take().filter(|_| open_intervals > 0) {
                innermost.push(Innermost {
                    from,
                    to: time,
                    survivors,
                });
            }
        } else {
            start = Some(time);
            survivors -= count;
        }

        match change {
            Change::FailingExactly(index) | Change::LastSeenRunning(index) => {
                failures[index].within.start = innermost.len();
                open_intervals += 1;
            }
            Change::FoundFailed(index) => {
                failures[index].within.end = innermost.len();
                open_intervals -= 1;
            }
            Change::Entered => survivors += count,
            Change::Withdrawn => {}
        }
    }
    (innermost, failures)
}

fn edges(sample: &Sample) -> Vec<Edge> {
    let mut edges = Vec::new();
    let mut add = |time, change, count| {
        edges.push(Edge {
            time,
            change,
            count,
        })
    };
    for (index, event) in sample.failing().enumerate() {
        let start = if event.is_exact() {
            Change::FailingExactly(index)
        } else {
            Change::LastSeenRunning(index)
        };
        add(event.from, start, event.failed);
        add(event.time, Change::FoundFailed(index), event.failed);
    }
    for event in sample.events.iter().filter(|event| event.running > 0.0) {
        add(event.time, Change::Withdrawn, event.running);
    }
    for entry in &sample.entries {
        add(entry.time, Change::Entered, entry.count);
    }
    edges.sort_unstable_by(|a, b| a.time.total_cmp(&b.time).then(a.change.cmp(&b.change)));
    edges
}
