//! The log-likelihood of any law, as a sum over the events.

use crate::life_data::sample::{Event, Sample};
use crate::model::law::Law;

pub(in crate::life_data) fn log_likelihood(law: &Law, sample: &Sample) -> f64 {
    let events = sample.events.iter();
    let mut sum: f64 = events.map(|event| term(law, event)).sum();
    // A unit's chances are conditional on its having reached its entry.
    for entry in &sample.entries {
        sum += entry.count * law.at(entry.time).cumulative;
    }
    sum
}

/// A count of 0 adds nothing, even where the law makes its event impossible.
fn term(law: &Law, event: &Event) -> f64 {
    let end = law.at(event.time);
    let mut term = 0.0;
    if event.failed > 0.0 {
        let each = if event.is_exact() {
            end.rate.ln() - end.cumulative
        } else {
            ln_failing_between(law.at(event.from).cumulative, end.cumulative)
        };
        term = event.failed * each;
    }
    if event.running > 0.0 {
        term -= event.running * end.cumulative;
    }
    term
}

/// The logarithm of the chance to fail while the cumulative hazard rises from `start` to `end`.
pub(super) fn ln_failing_between(start: f64, end: f64) -> f64 {
    (-(start - end).exp_m1()).ln() - start
}
