//! Averages over time of a repaired system's Q and of its rate of failing.
//!
//! It is the system's Q that is averaged, and never the components': two channels that are tested
//! together are at their worst together. Between two tests Q is smooth, so quadrature is exact there
//! to about ten digits.

use crate::analysis::repair::{Calendar, Joint, Moment, Regime};
use crate::error::{Error, Result, Setting, say};
use crate::numeric::Probability;
use crate::numeric::calculus::{Quadrature, Span};

/// The tests that an average may pass.
const MOST_TESTS: f64 = 50_000.0;
/// Without a common period, the long run is an average over about so many tests. It starts after so
/// many of the longest intervals or repairs.
const TESTS_IN_WINDOW: f64 = 2000.0;
const WARM_UP: f64 = 30.0;

const ACCURACY: Quadrature = Quadrature {
    relative: 1e-9,
    ..Quadrature::FINE
};

/// A stretch of time that stands for the long run.
pub(super) struct Window {
    pub from: f64,
    pub length: f64,
    /// Whether all the tests recur after it.
    pub is_period: bool,
}

impl Window {
    pub fn of(calendar: &Calendar, longest_repair: f64) -> Self {
        let longest = calendar.longest_interval();
        match calendar.period() {
            Some(length) => Self {
                from: calendar.origin(),
                length,
                is_period: true,
            },
            None => Self {
                from: calendar.origin() + WARM_UP * longest.max(longest_repair),
                length: longest * (TESTS_IN_WINDOW / calendar.count_within(longest)).ceil(),
                is_period: false,
            },
        }
    }
}

impl Joint<'_> {
    /// The system in the long run, with the window that was averaged if it has tests.
    pub(super) fn long_run(&self) -> Result<(Moment, Option<Window>)> {
        if self.calendar.is_empty() {
            return Ok((self.stationary()?, None));
        }
        let window = Window::of(&self.calendar, self.time_scales().1);
        Ok((
            self.average(window.from, window.length, Regime::Settled)?,
            Some(window),
        ))
    }

    /// Times with weights that stand for the long run, of this system and of its parts. `calendar` has
    /// all their tests.
    pub(in crate::analysis) fn long_run_times(
        &self,
        calendar: &Calendar,
    ) -> Result<Vec<(f64, f64)>> {
        if calendar.is_empty() {
            return Ok(vec![(0.0, 1.0)]);
        }
        let Window { from, length, .. } = Window::of(calendar, self.time_scales().1);
        let nodes = ACCURACY.rule(self.spans(calendar, from, length)?, 2, |times| {
            let chances = self.settled_chances(times)?.into_iter();
            Ok(chances.flat_map(|chance| [chance.p, chance.q]).collect())
        })?;
        let share = |(time, weight)| (time, weight / length);
        Ok(nodes.into_iter().map(share).collect())
    }

    /// R and Q at some times, once the start is long past.
    pub(in crate::analysis) fn settled_chances(&self, times: &[f64]) -> Result<Vec<Probability>> {
        if self.calendar.is_empty() {
            return Ok(vec![self.stationary()?.chance; times.len()]);
        }
        let moments = self.moments(times, Regime::Settled)?;
        Ok(moments.iter().map(|moment| moment.chance).collect())
    }

    fn spans(&self, calendar: &Calendar, from: f64, length: f64) -> Result<Vec<Span>> {
        if calendar.count_within(length) > MOST_TESTS {
            let cause = format!("the average would pass more than {MOST_TESTS} proof tests");
            let remedy = say!(
                "give a shorter {}, or test intervals that are more alike",
                Setting::Horizon
            );
            return Err(Error::limit(cause).advise(remedy));
        }
        let (instant, _) = self.time_scales();
        Ok(calendar.spans(from, from + length, instant))
    }

    pub(super) fn average(&self, from: f64, length: f64, regime: Regime) -> Result<Moment> {
        let spans = self.spans(&self.calendar, from, length)?;
        let mut is_counted = true;
        let sums = ACCURACY.vector(spans, 3, |times| {
            let moments = self.moments(times, regime)?;
            is_counted &= moments.iter().all(|moment| !moment.intensity.is_nan());
            // The maximum turns NaN into 0.
            Ok(moments
                .iter()
                .flat_map(|moment| [moment.chance.p, moment.chance.q, moment.intensity.max(0.0)])
                .collect())
        })?;
        Ok(Moment {
            chance: Probability {
                p: sums[0] / length,
                q: sums[1] / length,
            },
            intensity: if is_counted {
                sums[2] / length
            } else {
                f64::NAN
            },
        })
    }
}
