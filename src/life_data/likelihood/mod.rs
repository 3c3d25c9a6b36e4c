//! The likelihood of each law of one or two parameters, and its maximum.
//!
//! Each law has coordinates in which its log-likelihood is near a parabola, so that Newton's method
//! takes a few steps. A step is one pass over the events.

mod exponential;
mod gamma;
mod location_scale;
mod newton;
mod terms;
mod truncated;

use exponential::ExponentialLikelihood;
use gamma::GammaLikelihood;
use location_scale::LocationScaleLikelihood;
use newton::{Expansion, Likelihood, maximise};
pub(super) use terms::log_likelihood;
use truncated::TruncatedLikelihood;

use super::attempt::{Attempt, FAILURE_AT_ZERO, Unfit};
use super::law::has_finite_parameters;
use super::location_scale::LocationScale;
use super::options::Distribution;
use super::sample::{Event, Sample};
use crate::budget::Budget;
use crate::model::law::Law;

/// A likelihood with its maximum.
pub(super) struct Maximum<'a> {
    pub likelihood: Box<dyn Likelihood + 'a>,
    pub at: [f64; 2],
    pub expansion: Expansion,
}

impl<'a> Maximum<'a> {
    /// A Weibull law's location stays 0.
    pub fn find(law: Distribution, sample: &'a Sample, budget: &Budget) -> Attempt<Self> {
        if law != Distribution::Exponential {
            require_spread(law, sample)?;
        }
        let likelihood: Box<dyn Likelihood> = match LocationScale::of(law) {
            Some(family) if sample.is_truncated() && family != LocationScale::Loglogistic => {
                Box::new(TruncatedLikelihood::new(family, sample))
            }
            Some(family) => Box::new(LocationScaleLikelihood::new(family, sample)),
            None if law == Distribution::Gamma => {
                let weibull = match Self::find(Distribution::Weibull, sample, budget) {
                    // Under late entry one of the two may have a maximum, and the other none.
                    Err(Unfit::Because(_)) if sample.is_truncated() => {
                        let exponential = Self::find(Distribution::Exponential, sample, budget)?;
                        LocationScale::Weibull.law(exponential.law().mean().ln(), 1.0)
                    }
                    weibull => weibull?.law(),
                };
                Box::new(GammaLikelihood::new(sample, &weibull, budget)?)
            }
            None => Box::new(ExponentialLikelihood::new(sample)?),
        };

        let (at, expansion) = maximise(&*likelihood, budget)?;
        if !has_finite_parameters(&likelihood.law(at)) {
            return Err(Unfit::Because("its scale would pass the largest number"));
        }
        if law != Distribution::Exponential {
            require_entrants(&likelihood.law(at), sample)?;
        }
        Ok(Self {
            likelihood,
            at,
            expansion,
        })
    }

    pub fn law(&self) -> Law {
        self.likelihood.law(self.at)
    }
}

/// Refuses a law that only its far tail ties to the records. Under late entry the likelihood may
/// rise towards such laws without end, so slowly that the search takes it for level.
fn require_entrants(law: &Law, sample: &Sample) -> Attempt<()> {
    const LEAST_SHARE_ENTERING: f64 = 1e-9;
    let Some(age) = sample.earliest_entry() else {
        return Ok(());
    };
    if (-law.at(age).cumulative).exp() >= LEAST_SHARE_ENTERING {
        return Ok(());
    }
    Err(Unfit::Because(
        "the fit runs off to where next to no unit would live to the earliest entry",
    ))
}

/// Whether no unit is known to have run for longer than some other unit lasted.
fn may_fail_at_once(sample: &Sample) -> bool {
    let first_failed = sample.failing().next().map_or(0.0, |event| event.time);
    sample.events.iter().all(|event| {
        (event.failed == 0.0 || event.from <= first_failed)
            && (event.running == 0.0 || event.time <= first_failed)
    })
}

/// Refuses the samples whose likelihood only grows as the law narrows to one instant.
fn require_spread(law: Distribution, sample: &Sample) -> Attempt<()> {
    const NARROWS: Unfit =
        Unfit::Because("the likelihood has no maximum: it grows as the spread shrinks to 0");
    let first_failures: Vec<&Event> = sample.failing().take(3).collect();
    let all_failed = sample.units == sample.failures;
    match first_failures[..] {
        [first, ..] if first.time <= 0.0 && law != Distribution::Normal => Err(FAILURE_AT_ZERO),
        _ if !sample.has_ranks() || sample.has_grouped_withdrawals() => {
            if may_fail_at_once(sample) {
                Err(NARROWS)
            } else {
                Ok(())
            }
        }
        [_] if sample.outlasts_failures() => Ok(()),
        [] | [_] => Err(NARROWS),
        // All may have failed at the instant at which two intervals meet.
        [first, second] if first.time == second.from && all_failed => Err(NARROWS),
        _ => Ok(()),
    }
}
