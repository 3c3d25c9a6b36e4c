//! The mean and the deviation of the time to first failure under proof tests.
//!
//! A life may span billions of tests, but the system soon forgets its start. From then on, each common
//! period of the tests takes the same share of the survivors. So only the start and one period are
//! integrated, and that period is doubled until it covers the life. One of the parts in series may be slow
//! to forget, as a standby pair is whose members change roles at each failure.

use itertools::Itertools;

use super::decline::Decline;
use super::survival::{NEVER, Survival};
use crate::analysis::repair::{FirstFailure, Survivors};
use crate::error::Result;
use crate::numeric::calculus::Quadrature;
use crate::numeric::{Differentiable, Probability};

/// The tests within which a part must forget its start, and the most that are integrated one by one.
const FEW_TESTS: f64 = 3000.0;
const MOST_TESTS: f64 = 50_000.0;
/// How closely each period must take the same share, and how closely it is integrated.
const ACCURACY: f64 = 1e-10;
const CLOSELY: Quadrature = Quadrature {
    relative: ACCURACY,
    ..Quadrature::FINE
};
/// The share of a probability that may be rounding.
const ROUNDING: f64 = 1e-13;
/// Once R has fallen by e to this power, the rest adds no digit.
const LAST_HAZARD: f64 = 50.0;

/// A stretch of time, for a system that works at its start.
#[derive(Clone, Copy)]
struct Leg {
    length: f64,
    /// Whether the system works at its end.
    outcome: Probability,
    /// The mean time that it lives within the leg, and the mean time that it does not.
    lived: f64,
    lost: f64,
    variance: f64,
}

impl Leg {
    fn instant(outcome: Probability) -> Self {
        Self {
            length: 0.0,
            outcome,
            lived: 0.0,
            lost: 0.0,
            variance: 0.0,
        }
    }

    /// This leg and then another. Nothing is subtracted, however rare a failure is.
    fn then(self, next: Self) -> Self {
        let Probability { p, q } = self.outcome;
        let mut outcome = self.outcome.both(&next.outcome, true);
        // Each doubling would double the rounding of a p near 1.
        if outcome.q < 0.5 {
            outcome.p = 1.0 - outcome.q;
        }
        Self {
            length: self.length + next.length,
            outcome,
            lived: self.lived + p * next.lived,
            lost: self.lost + q * next.length + p * next.lost,
            variance: self.variance
                + p * (next.variance + next.lived * (q * next.lived + 2.0 * self.lost)),
        }
    }

    /// This leg a whole number of times, or for ever.
    fn repeated(mut self, mut times: f64) -> Self {
        let mut all = Self::instant(Probability::certain(true));
        while times >= 1.0 {
            if self.outcome.p == 0.0 || self.length > NEVER {
                return all.then(self);
            }
            if times % 2.0 == 1.0 {
                all = all.then(self);
            }
            self = self.then(self);
            times = (times / 2.0).floor();
        }
        all
    }
}

/// The mean and the deviation, up to the horizon if there is one. None without tests that have a
/// common period, or if too much of the system does not forget its start.
pub(super) fn moments(survival: &Survival, horizon: Option<f64>) -> Result<Option<(f64, f64)>> {
    let Decline::Repaired(first) = &survival.decline else {
        return Ok(None);
    };
    let Some(period) = first.calendar.period() else {
        return Ok(None);
    };
    // From this time on, all parts but the slow ones have this hazard in each period.
    let mut since = first.calendar.origin();
    let mut hazard = 0.0;
    let mut slow = Vec::new();
    for part in 0..first.parts() {
        match steady(first, part, period)? {
            Some((from, own)) => (since, hazard) = (since.max(from), hazard + own),
            None => slow.push(part),
        }
    }

    let age = survival.age;
    let horizon = horizon.unwrap_or(f64::INFINITY);
    let start = Leg::instant(survival.chances(&[0.0])?[0]);
    let life = match slow[..] {
        [] => start.then(by_doubling(first, age, horizon, since, period, hazard)?),
        _ if first.calendar.count_within(horizon) <= MOST_TESTS => {
            start.then(integrate(first, age, horizon)?)
        }
        [part] if horizon.is_infinite() => {
            let Some(survivors) = first.survivors(part, since.max(age), period, hazard)? else {
                return Ok(None);
            };
            let head = integrate(first, age, (survivors.since - age).max(0.0))?;
            start.then(head).then(for_ever(first, &survivors, period)?)
        }
        _ => return Ok(None),
    };
    let moments = (life.lived, life.variance.sqrt());
    Ok(moments.1.is_finite().then_some(moments))
}

/// The leg from an age up to a horizon, if each period has this hazard `since` some time.
fn by_doubling(
    first: &FirstFailure,
    age: f64,
    horizon: f64,
    since: f64,
    period: f64,
    hazard: f64,
) -> Result<Leg> {
    let head = integrate(first, age, (since - age).clamp(0.0, horizon))?;
    let rest = horizon - head.length;
    if rest == 0.0 || head.outcome.p == 0.0 {
        return Ok(head);
    }
    // The earliest steady time with the same place among the tests, where Q has most digits.
    let start = since + (age - since).max(0.0) % period;
    let last = if rest.is_finite() { rest % period } else { 0.0 };
    let whole = Leg {
        outcome: Probability::from_cumulative_hazard(hazard),
        ..integrate(first, start, period)?
    };
    let periods = ((rest - last) / period).round();
    Ok(head
        .then(whole.repeated(periods))
        .then(integrate(first, start, last)?))
}

/// The leg that never ends.
fn for_ever(first: &FirstFailure, survivors: &Survivors, period: f64) -> Result<Leg> {
    let since = survivors.since;
    let alive = first.trends(&[since])?[0].chance.p.max(f64::MIN_POSITIVE);
    let spans = first.calendar.spans(since, since + period, first.instant());
    let sums = CLOSELY.vector(spans, 2, |times| {
        let moments = |(time, [plain, weighted]): (&f64, [f64; 2])| {
            [
                plain / alive,
                2.0 * ((time - since) * plain + period * weighted) / alive,
            ]
        };
        Ok(times
            .iter()
            .zip(survivors.at(times)?)
            .flat_map(moments)
            .collect())
    })?;
    Ok(Leg {
        lived: sums[0],
        variance: sums[1] - sums[0] * sums[0],
        ..Leg::instant(Probability::certain(false))
    })
}

/// The time from which a part has the same hazard in each period, and that hazard.
fn steady(first: &FirstFailure, part: usize, period: f64) -> Result<Option<(f64, f64)>> {
    let calendar = &first.calendar;
    let mut wait = calendar.longest_interval();
    while calendar.count_within(wait) <= FEW_TESTS {
        let since = calendar.origin() + wait;
        if let Some(hazard) = hazard_per_period(first, part, since, period)? {
            return Ok(Some((since, hazard)));
        }
        wait *= 2.0;
    }
    Ok(None)
}

/// The hazard of a period, if 1, 2, 4, … periods after a time have 1, 2, 4, … times as much.
fn hazard_per_period(
    first: &FirstFailure,
    part: usize,
    since: f64,
    period: f64,
) -> Result<Option<f64>> {
    let cumulative = |time| first.chance_of(part, time).map(|now| -now.ln(true));
    let before = cumulative(since)?;
    if before.is_infinite() {
        return Ok(Some(before));
    }
    let mut hazards = Vec::new();
    let mut periods = 1.0;
    while periods * period < NEVER {
        let hazard = cumulative(since + periods * period)? - before;
        hazards.push((periods, hazard));
        if hazard > LAST_HAZARD {
            break;
        }
        periods *= 2.0;
    }

    // The longest run has the most digits.
    let Some(&(periods, hazard)) = hazards.last() else {
        return Ok(None);
    };
    let each = hazard / periods;
    let agrees = |&(periods, hazard): &(f64, f64)| {
        hazard == periods * each
            || (hazard - periods * each).abs() <= ACCURACY * hazard + ROUNDING * before
    };
    Ok(hazards.iter().all(agrees).then_some(each))
}

/// A leg by quadrature between its tests.
fn integrate(first: &FirstFailure, from: f64, length: f64) -> Result<Leg> {
    let ends = first.trends(&[from, from + length])?;
    let before = ends[0].chance;
    if length == 0.0 || before.p == 0.0 {
        return Ok(Leg::instant(Probability::certain(before.p > 0.0)));
    }
    let given = |now: Probability| Probability {
        p: now.p / before.p,
        q: f64::gap(&before, &now).max(0.0) / before.p,
    };
    let quadrature = Quadrature {
        absolute: ROUNDING * length * before.q + f64::MIN_POSITIVE,
        ..CLOSELY
    };
    let spans = first.calendar.spans(from, from + length, first.instant());
    let sums = quadrature.vector(spans, 4, |times| {
        let values = times
            .iter()
            .zip(first.trends(times)?)
            .flat_map(|(time, trend)| {
                let Probability { p, q } = given(trend.chance);
                let share = (time - from) / length;
                [p, 2.0 * share * p, q, 2.0 * (1.0 - share) * q]
            });
        Ok(values.collect_vec())
    })?;

    // The time lived and the time lost have one variance. The shorter of them cancels less.
    let (lived, lost) = (sums[0], sums[2]);
    let variance = if lived < lost {
        sums[1] * length - lived * lived
    } else {
        sums[3] * length - lost * lost
    };
    Ok(Leg {
        length,
        outcome: given(ends[1].chance),
        lived,
        lost,
        variance: variance.max(0.0),
    })
}
