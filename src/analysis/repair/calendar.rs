//! The times of proof tests.
//!
//! A test at time t acts just after t, so the figures at t are the worst of its interval.

use itertools::Itertools;

use super::Regime;
use crate::model::ProofTest;
use crate::numeric::calculus::{Span, graded};
use crate::sorting::Arrange;

/// The tests that one common period may hold.
const MOST_IN_PERIOD: f64 = 5000.0;
/// Times closer than this share count as one.
const SAME_TIME: f64 = 1e-13;

/// How many of these tests come before a time. Earlier than the first, that goes on below 0.
fn count_before(test: ProofTest, time: f64) -> f64 {
    ((time * (1.0 - SAME_TIME) - test.start()) / test.every).ceil()
}

/// The time since the last of these tests, or since new.
pub(super) fn since_last(test: ProofTest, time: f64, regime: Regime) -> f64 {
    match count_before(test, time) {
        ..=0.0 if regime == Regime::FromNew => time,
        count => (time - test.start() - (count - 1.0) * test.every).clamp(0.0, test.every),
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Calendar {
    /// Each distinct one.
    pub tests: Vec<ProofTest>,
}

impl Calendar {
    pub fn of(tests: impl IntoIterator<Item = ProofTest>) -> Self {
        let tests = tests.into_iter();
        Self {
            tests: tests
                .unique_by(|test| (test.every.to_bits(), test.start().to_bits()))
                .collect(),
        }
    }

    pub fn is_empty(&self) -> bool {
        self.tests.is_empty()
    }

    /// The time from which every test recurs.
    pub fn origin(&self) -> f64 {
        self.tests.iter().map(ProofTest::start).fold(0.0, f64::max)
    }

    pub fn longest_interval(&self) -> f64 {
        self.tests.iter().map(|test| test.every).fold(0.0, f64::max)
    }

    /// About how many tests fall into so long a time.
    pub fn count_within(&self, length: f64) -> f64 {
        self.tests.iter().map(|test| length / test.every).sum()
    }

    /// The shortest time after which all the tests recur together, if that is soon.
    pub fn period(&self) -> Option<f64> {
        let longest = Some(self.longest_interval()).filter(|&longest| longest > 0.0)?;
        let is_whole = |count: f64| (count - count.round()).abs() <= SAME_TIME * count;
        let multiples = (1..).map(|count| f64::from(count) * longest);
        let mut short = multiples
            .take_while(|&period| period == longest || self.count_within(period) <= MOST_IN_PERIOD);
        short.find(|period| self.tests.iter().all(|test| is_whole(period / test.every)))
    }

    /// The tests from one time until just before another, each with its place in `tests`. Those at
    /// one time keep that order.
    pub fn between(&self, from: f64, to: f64) -> Vec<(f64, usize)> {
        let mut all = Vec::new();
        for (index, test) in self.tests.iter().enumerate() {
            let before = |time: f64| count_before(*test, time).max(0.0) as u64;
            all.extend(
                (before(from)..before(to))
                    .map(|count| (test.start() + count as f64 * test.every, index)),
            );
        }
        all.arrange_by(|a, b| a.0.total_cmp(&b.0));
        for together in all.chunk_by_mut(|a, b| b.0 - a.0 <= SAME_TIME * b.0) {
            let time = together[0].0;
            together.arrange_by_key(|&(_, index)| index);
            together.iter_mut().for_each(|(own, _)| *own = time);
        }
        all
    }

    /// The same times, each once, with both ends.
    pub fn edges(&self, from: f64, to: f64) -> Vec<f64> {
        let inner = self.between(from, to).into_iter().map(|(time, _)| time);
        let inner = inner.filter(|&time| time > from * (1.0 + SAME_TIME));
        [from]
            .into_iter()
            .chain(inner)
            .chain([to])
            .dedup()
            .collect()
    }

    /// Spans in which a chain is smooth, if `instant` is the shortest time in which it can change.
    pub fn spans(&self, from: f64, to: f64, instant: f64) -> Vec<Span> {
        const GROWTH: f64 = 16.0;
        let cuts = graded(&self.edges(from, to), 4.0 * instant, GROWTH);
        let ends = cuts.into_iter().tuple_windows();
        ends.map(|(from, to)| Span::Linear(from, to)).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn calendar(tests: &[(f64, f64)]) -> Calendar {
        Calendar::of(tests.iter().map(|&(every, first)| ProofTest {
            every,
            first: Some(first),
        }))
    }

    #[test]
    fn weeks_and_years_meet_and_others_do_not() {
        assert_eq!(
            calendar(&[(168.0, 5.0), (8760.0, 0.0)]).period(),
            Some(61_320.0)
        );
        assert_eq!(calendar(&[(0.1, 0.1), (0.3, 0.3)]).period(), Some(0.3));
        assert_eq!(
            calendar(&[(1.0, 1.0), (std::f64::consts::PI, 1.0)]).period(),
            None
        );
    }

    #[test]
    fn a_test_belongs_to_the_span_that_starts_with_it() {
        let tenths = calendar(&[(0.1, 0.1)]);
        assert_eq!(
            [
                tenths.between(0.0, 0.3).len(),
                tenths.between(0.3, 0.4).len()
            ],
            [2, 1]
        );
    }
}
