//! The exponential law. The first coordinate is ln(rate × exposure); the second only stays at 0.

use super::newton::{Expansion, Likelihood};
use crate::life_data::attempt::{Attempt, Unfit};
use crate::life_data::sample::{Event, Sample};
use crate::model::law::Law;

/// An exposure below this share of the time before entry is what rounding has left of 0.
const ROUNDING: f64 = 1e-12;

pub(super) struct ExponentialLikelihood<'a> {
    sample: &'a Sample,
    /// The time that all units together are known to have run.
    exposure: f64,
    exact_failures: f64,
}

impl<'a> ExponentialLikelihood<'a> {
    pub fn new(sample: &'a Sample) -> Attempt<Self> {
        let mut exposure = 0.0;
        for event in &sample.events {
            exposure += event.failed * event.from.max(0.0) + event.running * event.time;
        }
        let unseen: f64 = sample.entries.iter().map(|at| at.count * at.time).sum();
        exposure -= unseen;
        if exposure <= ROUNDING * unseen {
            let reason = "the likelihood has no maximum: no unit is known to have run for any time";
            return Err(Unfit::Because(reason));
        }
        let exact = sample.failing().filter(|event| event.is_exact());
        Ok(Self {
            sample,
            exposure,
            exact_failures: exact.map(|event| event.failed).sum(),
        })
    }
}

/// The length of an event's interval, from time 0 on.
fn length(event: &Event) -> f64 {
    event.time - event.from.max(0.0)
}

impl Likelihood for ExponentialLikelihood<'_> {
    /// As if each unit had failed in the middle of its interval. For exact times this is the
    /// maximum already.
    fn start(&self) -> [f64; 2] {
        let mut within = 0.0;
        for event in self.sample.failing() {
            within += event.failed * length(event);
        }
        let expected = self.sample.failures / (1.0 + 0.5 * within / self.exposure);
        [expected.ln(), 0.0]
    }

    fn expansion(&self, [ln_expected, _]: [f64; 2]) -> Expansion {
        let expected = ln_expected.exp();
        let rate = expected / self.exposure;
        let mut value = -expected;
        let mut score = -expected;
        let mut information = expected;

        if self.exact_failures < self.sample.failures {
            for event in self.sample.failing().filter(|event| !event.is_exact()) {
                let rise = rate * length(event);
                let share = rise / rise.exp_m1();
                value += event.failed * (-(-rise).exp_m1()).ln();
                score += event.failed * share;
                information += event.failed * share * (rise + share - 1.0);
            }
        }
        if self.exact_failures > 0.0 {
            value += self.exact_failures * rate.ln();
            score += self.exact_failures;
        }
        Expansion {
            value,
            score: [score, 0.0],
            information: [information, 0.0, 1.0],
        }
    }

    fn law(&self, [ln_expected, _]: [f64; 2]) -> Law {
        Law::Exponential {
            rate: ln_expected.exp() / self.exposure,
        }
    }
}
