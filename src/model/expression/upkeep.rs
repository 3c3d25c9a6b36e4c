//! What an expression of the time says about tests and repairs.

use super::{Expression, Step};
use crate::model::ProofTest;

/// After so many mean times, or so many tests, a start has long been forgotten.
const MEAN_TIMES_TO_SETTLE: f64 = 50.0;
const TESTS_TO_SETTLE: f64 = 4096.0;

/// A `GLM` or a `periodic-test` as the data of a repaired component.
pub(crate) struct Upkeep {
    /// The probability that it has failed at time 0.
    pub at_start: f64,
    pub rate: f64,
    pub mttr: Option<f64>,
    pub test: Option<ProofTest>,
}

/// How an expression comes to repeat itself.
#[derive(Default)]
pub(crate) struct Rhythm {
    /// The times at which it may jump.
    pub tests: Vec<ProofTest>,
    /// A time after which only those matter.
    pub settles_by: f64,
}

fn test(every: f64, first: f64) -> ProofTest {
    ProofTest {
        every,
        first: Some(first),
    }
}

impl Expression {
    /// The name and the other arguments of a step that applies a law to the mission time.
    fn law_at(&self, step: &Step) -> Option<(&str, Vec<f64>)> {
        let Step::Apply(operation, arguments) = step else {
            return None;
        };
        let (&time, others) = arguments.split_last()?;
        let constant = |&argument: &usize| match self.steps[argument] {
            Step::Constant(number) => Some(number.value),
            _ => None,
        };
        let others = others.iter().map(constant).collect::<Option<_>>()?;
        (self.steps[time] == Step::Time).then_some((operation.name(), others))
    }

    /// None unless it is just one such law, whose tests take no time and find everything.
    pub fn as_upkeep(&self) -> Option<Upkeep> {
        let (name, arguments) = self.law_at(self.steps.last()?)?;
        let (at_start, rate, repair, test) = match (name, &arguments[..]) {
            ("GLM", &[at_start, rate, repair]) => (at_start, rate, repair, None),
            ("periodic-test", &[rate, every, first]) => {
                (0.0, rate, f64::INFINITY, Some(test(every, first)))
            }
            ("periodic-test", &[rate, repair, every, first]) => {
                (0.0, rate, repair, Some(test(every, first)))
            }
            _ => return None,
        };
        (repair > 0.0).then(|| Upkeep {
            at_start,
            rate,
            mttr: Some(repair.recip()).filter(|&mttr| mttr > 0.0),
            test,
        })
    }

    /// None unless it depends on the time through such laws alone.
    pub fn rhythm(&self) -> Option<Rhythm> {
        let mut rhythm = Rhythm::default();
        for step in &self.steps {
            let is_time = |&argument: &usize| self.steps[argument] == Step::Time;
            if !matches!(step, Step::Apply(_, arguments) if arguments.iter().any(is_time)) {
                continue;
            }
            let (name, arguments) = self.law_at(step)?;
            let (every, first, duration) = match (name, &arguments[..]) {
                ("GLM", &[_, rate, repair]) if rate + repair > 0.0 => {
                    rhythm.settles_by = rhythm
                        .settles_by
                        .max(MEAN_TIMES_TO_SETTLE / (rate + repair));
                    continue;
                }
                ("periodic-test", &[.., every, first]) if arguments.len() <= 4 => {
                    (every, first, 0.0)
                }
                ("periodic-test", &[_, _, _, every, first, _, duration, ..]) => {
                    (every, first, duration)
                }
                _ => return None,
            };
            rhythm
                .tests
                .extend([test(every, first), test(every, first + duration)]);
            rhythm.settles_by = rhythm.settles_by.max(first + TESTS_TO_SETTLE * every);
        }
        (rhythm.settles_by > 0.0).then_some(rhythm)
    }
}
