//! The mean and the deviation of the time to first failure under proof tests.
//!
//! A life may span billions of tests, but the system soon forgets its start. From then on, each common
//! period of the tests takes the same share of the survivors. So only the start and one period are
//! integrated, and that period is doubled until it covers the life. Some parts in series may be slow to
//! forget, as a standby pair is whose members change roles at each failure. Then a sample of the periods
//! stands for them all.

use itertools::Itertools;

use super::decline::Decline;
use super::survival::{NEVER, Survival};
use crate::analysis::repair::{FirstFailure, Periods};
use crate::error::Result;
use crate::numeric::calculus::{Quadrature, sampled_cycles};
use crate::numeric::{Differentiable, Probability};

/// The tests within which a part must forget its start.
const FEW_TESTS: f64 = 3000.0;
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

/// What repeats in a system under proof tests.
struct Rhythm {
    /// The tests' common period.
    period: f64,
    /// From this time on, all parts but the slow ones have together this `hazard` in each period.
    since: f64,
    hazard: f64,
    slow: Vec<usize>,
}

/// The four functions of time whose integrals describe a leg.
struct Integrands {
    from: f64,
    length: f64,
    /// The system's chance at the start of the leg.
    before: Probability,
}

impl Integrands {
    /// The system's chance, given that it worked at the start.
    fn given(&self, now: Probability) -> Probability {
        Probability {
            p: now.p / self.before.p,
            q: f64::gap(&self.before, &now).max(0.0) / self.before.p,
        }
    }

    /// They give the time lived and the time lost, each with its square over the leg's length.
    fn at(&self, time: f64, now: Probability) -> [f64; 4] {
        let Probability { p, q } = self.given(now);
        let share = (time - self.from) / self.length;
        [p, 2.0 * share * p, q, 2.0 * (1.0 - share) * q]
    }
}

/// The mean and the deviation, up to the horizon if there is one. None without tests that have a
/// common period, or if a very large part is slow to forget its start. Life after `end` adds no digit.
pub(super) fn moments(
    survival: &Survival,
    horizon: Option<f64>,
    end: f64,
) -> Result<Option<(f64, f64)>> {
    let Decline::Repaired(first) = &survival.decline else {
        return Ok(None);
    };
    let Some(period) = first.calendar.period() else {
        return Ok(None);
    };
    let mut rhythm = Rhythm {
        period,
        since: first.calendar.origin(),
        hazard: 0.0,
        slow: Vec::new(),
    };
    for part in 0..first.parts() {
        match steady(first, part, period)? {
            Some((since, hazard)) => {
                rhythm.since = rhythm.since.max(since);
                rhythm.hazard += hazard;
            }
            None => rhythm.slow.push(part),
        }
    }

    let age = survival.age;
    let horizon = horizon.unwrap_or(f64::INFINITY);
    let start = Leg::instant(survival.chances(&[0.0])?[0]);
    let head = integrate(first, age, (rhythm.since - age).clamp(0.0, horizon))?;
    let from = age + head.length;
    let rest = if horizon == head.length || head.outcome.p == 0.0 {
        Some(Leg::instant(Probability::certain(true)))
    } else if rhythm.slow.is_empty() {
        Some(by_doubling(first, &rhythm, from, horizon - head.length)?)
    } else {
        let length = horizon.min(end) - head.length;
        by_samples(first, &rhythm, from.max(rhythm.since), length.max(0.0))?
    };
    let life = rest.map(|rest| start.then(head).then(rest));
    let moments = life.map(|life| (life.lived, life.variance.sqrt()));
    Ok(moments.filter(|(_, deviation)| deviation.is_finite()))
}

/// A leg in which every period has the same hazard. It may have no end.
fn by_doubling(first: &FirstFailure, rhythm: &Rhythm, from: f64, length: f64) -> Result<Leg> {
    let Rhythm { period, since, .. } = *rhythm;
    // The earliest steady time with the same place among the tests, where Q has most digits.
    let start = since + (from - since).max(0.0) % period;
    let last = if length.is_finite() {
        length % period
    } else {
        0.0
    };
    let whole = Leg {
        outcome: Probability::from_cumulative_hazard(rhythm.hazard),
        ..integrate(first, start, period)?
    };
    let count = ((length - last) / period).round();
    Ok(whole.repeated(count).then(integrate(first, start, last)?))
}

/// A leg in which the slow parts' hazard changes from period to period.
fn by_samples(
    first: &FirstFailure,
    rhythm: &Rhythm,
    from: f64,
    length: f64,
) -> Result<Option<Leg>> {
    let period = rhythm.period;
    let last = length % period;
    let samples = sampled_cycles(((length - last) / period).round());
    let delays = samples.iter().map(|(number, _)| number * period);
    let delays = delays.collect_vec();
    let rate = rhythm.hazard / period;
    let Some(periods) = Periods::new(first, &rhythm.slow, rate, from, &delays)? else {
        return Ok(None);
    };
    let whole = by_quadrature(first, from, length - last, period, |integrands, times| {
        let mut all = Vec::new();
        periods.follow(times, |time, chances| {
            let mut sums = [0.0; 4];
            for ((chance, delay), (_, weight)) in chances.iter().zip(&delays).zip(&samples) {
                for (sum, value) in sums.iter_mut().zip(integrands.at(time + delay, *chance)) {
                    *sum += weight * value;
                }
            }
            all.extend(sums);
        })?;
        Ok(all)
    })?;
    Ok(Some(whole.then(integrate(
        first,
        from + whole.length,
        last,
    )?)))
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

/// A leg whose tests are passed one by one.
fn integrate(first: &FirstFailure, from: f64, length: f64) -> Result<Leg> {
    by_quadrature(first, from, length, length, |integrands, times| {
        let trends = times.iter().zip(first.trends(times)?);
        let values = trends.flat_map(|(&time, trend)| integrands.at(time, trend.chance));
        Ok(values.collect())
    })
}

/// A leg by quadrature between the tests of its first `period`. For times in that period, `sums` gives
/// the integrands summed over that time of all the leg's periods.
fn by_quadrature(
    first: &FirstFailure,
    from: f64,
    length: f64,
    period: f64,
    sums: impl Fn(&Integrands, &[f64]) -> Result<Vec<f64>>,
) -> Result<Leg> {
    let ends = first.trends(&[from, from + length])?;
    let before = ends[0].chance;
    if length == 0.0 || before.p == 0.0 {
        return Ok(Leg::instant(Probability::certain(before.p > 0.0)));
    }
    let integrands = Integrands {
        from,
        length,
        before,
    };
    let quadrature = Quadrature {
        absolute: ROUNDING * length * before.q + f64::MIN_POSITIVE,
        ..CLOSELY
    };
    let spans = first.calendar.spans(from, from + period, first.instant());
    let sums = quadrature.vector(spans, 4, |times| sums(&integrands, times))?;

    // The time lived and the time lost have one variance. The shorter of them cancels less.
    let (lived, lost) = (sums[0], sums[2]);
    let variance = if lived < lost {
        sums[1] * length - lived * lived
    } else {
        sums[3] * length - lost * lost
    };
    Ok(Leg {
        length,
        outcome: integrands.given(ends[1].chance),
        lived,
        lost,
        variance: variance.max(0.0),
    })
}
