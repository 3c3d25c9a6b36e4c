//! R(t), density and hazard without a law, in one pass over the events.
//!
//! Units that are withdrawn while running are allowed for by Kaplan and Meier's (1958) product, or
//! by Johnson's adjusted ranks.

use serde::Serialize;

use super::options::Estimator;
use super::sample::{Event, Sample, Timing};
use crate::numeric::json::extended;
use crate::numeric::{Decimal, Semiring};

/// Benard's approximation of the median rank is (rank − 0.3)/(N + 0.4).
const BENARD: RankFormula = RankFormula {
    less: 0.3,
    more: 0.4,
};

/// Samples of up to so many units get median ranks, and mean ranks.
const MOST_FOR_MEDIAN_RANKS: f64 = 20.0;
const MOST_FOR_MEAN_RANKS: f64 = 50.0;

/// R and F at a time, estimated without a law.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Point {
    /// A failure time, or an interval's end.
    pub time: f64,
    /// R just after it.
    pub reliability: f64,
    /// F, that is 1 − R.
    pub unreliability: f64,
}

/// Rates over a span of time, estimated without a law.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Interval {
    /// The start.
    pub from: f64,
    /// The end.
    pub to: f64,
    /// ΔF/Δt.
    #[serde(serialize_with = "extended")]
    pub density: f64,
    /// The density over R at the start; NaN once no unit is left.
    #[serde(serialize_with = "extended")]
    pub hazard: f64,
    /// 1/hazard.
    #[serde(serialize_with = "extended")]
    pub mean: f64,
}

/// F = (rank − `less`)/(N + `more`).
#[derive(Clone, Copy)]
pub(super) struct RankFormula {
    pub less: f64,
    pub more: f64,
}

impl RankFormula {
    /// F is 0 before the first failure.
    fn less_at(self, rank: f64) -> f64 {
        if rank > 0.0 { self.less } else { 0.0 }
    }
}

/// The estimate at the end of an interval.
pub(super) struct Step {
    from: f64,
    pub point: Point,
    /// The rise of F in the interval, kept apart because a difference would lose digits.
    rise: f64,
}

impl Estimator {
    pub(super) fn for_sample(sample: &Sample) -> Self {
        match sample.units {
            _ if sample.timing == Timing::Inspected => Self::Turnbull,
            _ if sample.is_truncated() || sample.has_grouped_withdrawals() => Self::KaplanMeier,
            units if units > sample.failures && !sample.is_grouped() => Self::KaplanMeier,
            ..=MOST_FOR_MEDIAN_RANKS => Self::MedianRanks,
            ..=MOST_FOR_MEAN_RANKS => Self::MeanRanks,
            _ => Self::Cumulative,
        }
    }

    pub(super) fn formula(self) -> RankFormula {
        match self {
            Self::MedianRanks => BENARD,
            Self::MeanRanks => RankFormula {
                less: 0.0,
                more: 1.0,
            },
            Self::Cumulative | Self::KaplanMeier | Self::Turnbull => RankFormula {
                less: 0.0,
                more: 0.0,
            },
        }
    }

    /// One step for each failure time, or for each interval of grouped records. The sample must
    /// have ranks.
    pub(super) fn steps(self, sample: &Sample) -> Vec<Step> {
        // Without a spare rank, a withdrawn unit's share of the N ranks goes to those still
        // running, and rank/N is Kaplan and Meier's F.
        let spare = if matches!(self, Self::KaplanMeier | Self::Turnbull) {
            0.0
        } else {
            JOHNSONS_SPARE
        };
        let formula = self.formula();
        let whole = sample.units + formula.more;

        let mut steps = Vec::new();
        let mut last_time = 0.0;
        for rank in ranks(sample, spare) {
            let Event {
                from, time, failed, ..
            } = *rank.event;
            if failed == 0.0 && !sample.is_grouped() {
                continue;
            }
            let rise = failed * rank.increment;
            let reached = rank.before + rise;
            let less = formula.less_at(reached);
            steps.push(Step {
                from: if sample.is_grouped() { from } else { last_time },
                point: Point {
                    time,
                    reliability: (rank.beyond + (formula.more + less)) / whole,
                    unreliability: (reached - less) / whole,
                },
                rise: (rise - (less - formula.less_at(rank.before))) / whole,
            });
            last_time = time;
        }
        steps
    }
}

/// Johnson's method has one rank beyond the last unit.
pub(super) const JOHNSONS_SPARE: f64 = 1.0;

/// Where an event's failures stand among all N units.
pub(super) struct Rank<'a> {
    pub event: &'a Event,
    /// The rank of the last failure before them.
    before: f64,
    /// What each of them adds: 1 until a unit is withdrawn.
    increment: f64,
    /// N minus the rank of the last of them.
    beyond: f64,
}

impl Rank<'_> {
    /// The median rank of the failure at this place among the event's, counted from 1.
    pub fn median(&self, place: f64, units: f64) -> Point {
        let below = self.before + place * self.increment;
        let above = self.beyond + (self.event.failed - place) * self.increment;
        let whole = units + BENARD.more;
        Point {
            time: self.event.time,
            reliability: (above + (BENARD.less + BENARD.more)) / whole,
            unreliability: (below - BENARD.less) / whole,
        }
    }
}

/// Ranks adjusted for withdrawn units, with so many `spare` ranks beyond the last unit.
pub(super) fn ranks(sample: &Sample, spare: f64) -> impl Iterator<Item = Rank<'_>> {
    let mut before = 0.0;
    let mut increment = 1.0;
    sample.at_risk().map(move |(event, at_risk)| {
        let left = at_risk - event.failed + spare;
        let rank = Rank {
            event,
            before,
            increment,
            beyond: left * increment - spare,
        };
        before += event.failed * increment;
        if event.running > 0.0 {
            increment *= left / (left - event.running);
        }
        rank
    })
}

/// A span of time, or an instant, in which the estimate of R falls.
#[derive(Clone, Copy, Debug)]
pub(super) struct Fall {
    pub from: f64,
    pub to: f64,
    /// The rise of the cumulative hazard −ln R. It is infinite if no unit at risk is left.
    pub hazard: f64,
}

/// The steps of an estimate that is 1 at the time `start`.
pub(super) fn falling(falls: &[Fall], start: f64) -> Vec<Step> {
    let mut steps = Vec::with_capacity(falls.len());
    let mut last_time = start;
    let mut cumulative = 0.0_f64;
    for &Fall { from, to, hazard } in falls {
        let rise = -(-cumulative).exp() * (-hazard).exp_m1();
        cumulative += hazard;
        steps.push(Step {
            from: if from < to { from } else { last_time },
            point: Point {
                time: to,
                reliability: (-cumulative).exp(),
                unreliability: -(-cumulative).exp_m1(),
            },
            rise,
        });
        last_time = to;
    }
    steps
}

/// The steps of a table of R(t), which starts from 1 at time 0 unless it says otherwise.
pub(super) fn tabulated(points: &[(f64, Decimal)]) -> Vec<Step> {
    let one = Decimal::one();
    let mut steps = Vec::with_capacity(points.len());
    let mut last_time = 0.0;
    let mut last_r = &one;
    for (time, r) in points {
        steps.push(Step {
            from: last_time,
            point: Point {
                time: *time,
                reliability: r.to_f64(),
                unreliability: (&one - r).to_f64(),
            },
            rise: (last_r - r).to_f64(),
        });
        last_time = *time;
        last_r = r;
    }
    steps
}

/// The rates over each step that takes some time.
pub(super) fn intervals(steps: &[Step]) -> Vec<Interval> {
    let mut intervals = Vec::with_capacity(steps.len());
    let mut r_at_start = 1.0;
    for &Step { from, point, rise } in steps {
        if point.time > from {
            let density = rise / (point.time - from);
            intervals.push(Interval {
                from,
                to: point.time,
                density,
                hazard: density / r_at_start,
                mean: r_at_start / density,
            });
        }
        r_at_start = point.reliability;
    }
    intervals
}
