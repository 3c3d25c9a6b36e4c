//! What the records say without a law, by the estimator that suits them.

use super::nonparametric::{self, Fall, Step};
use super::options::Estimator;
use super::probability_paper::PlottingPosition;
use super::records::Data;
use super::sample::{Sample, Timing};
use super::{product_limit, turnbull};
use crate::budget::Budget;
use crate::error::{Error, Result, Setting, say};

/// Memory for one distinct time: its point, interval and plotting position, and its share of the
/// likelihoods of the laws that are being fitted.
const BYTES_PER_TIME: usize = 300;

pub(super) struct Empirical {
    pub estimator: Option<Estimator>,
    pub steps: Vec<Step>,
    /// What gave the positions.
    pub plotted: Option<Estimator>,
    pub positions: Vec<PlottingPosition>,
    /// Where the estimate is not to be trusted.
    pub notes: Vec<String>,
}

impl Empirical {
    pub fn new(data: &Data, asked: Option<Estimator>, budget: &Budget) -> Result<Self> {
        let sample = match data {
            Data::Sample(sample) => sample,
            Data::Curve(points) => {
                budget.make_room(BYTES_PER_TIME * points.len())?;
                let steps = nonparametric::tabulated(points);
                return Ok(Self {
                    estimator: None,
                    plotted: None,
                    positions: PlottingPosition::of_table(&steps),
                    steps,
                    notes: Vec::new(),
                });
            }
        };

        budget.make_room(BYTES_PER_TIME * (sample.events.len() + sample.entries.len()))?;
        let estimator = asked.unwrap_or(Estimator::for_sample(sample));
        if sample.timing == Timing::Inspected {
            return Self::of_inspections(sample, estimator, budget);
        }
        if sample.is_truncated() {
            return Ok(Self::of_entries(sample, estimator));
        }
        Ok(Self {
            estimator: Some(estimator),
            steps: estimator.steps(sample),
            plotted: Some(Estimator::MedianRanks),
            positions: PlottingPosition::of_sample(sample),
            notes: Vec::new(),
        })
    }

    fn of_entries(sample: &Sample, estimator: Estimator) -> Self {
        let medians = product_limit::falls(Estimator::MedianRanks, sample);
        Self {
            plotted: Some(Estimator::MedianRanks),
            positions: PlottingPosition::of_falls(&medians, sample),
            ..Self::of_falls(&product_limit::falls(estimator, sample), sample, estimator)
        }
    }

    fn of_inspections(sample: &Sample, estimator: Estimator, budget: &Budget) -> Result<Self> {
        if estimator != Estimator::Turnbull {
            let cause = format!(
                "the estimator `{estimator}` needs the units at risk at each failure, and these \
                 intervals leave them unknown"
            );
            let remedy = say!(
                "leave out {} to get Turnbull's estimate",
                Setting::Estimator
            );
            return Err(Error::input(cause).advise(remedy));
        }

        let estimate = turnbull::estimate(sample, budget)?;
        let mut empirical = Self::of_falls(&estimate.falls, sample, estimator);
        if !estimate.has_converged {
            empirical.notes.push(format!(
                "Turnbull's estimate was still moving after {} iterations, so it is approximate; \
                 the laws do not depend on it",
                turnbull::MOST_ITERATIONS
            ));
        }
        Ok(empirical)
    }

    fn of_falls(falls: &[Fall], sample: &Sample, estimator: Estimator) -> Self {
        let start = sample.earliest_entry().unwrap_or(0.0);
        Self {
            estimator: Some(estimator),
            steps: nonparametric::falling(falls, start),
            plotted: Some(estimator),
            positions: PlottingPosition::of_falls(falls, sample),
            notes: early_end(falls, sample)
                .or_else(|| first_gap(sample))
                .into_iter()
                .collect(),
        }
    }
}

/// Late entry can leave so few at risk that all of them fail, though others go on to live longer.
fn early_end(falls: &[Fall], sample: &Sample) -> Option<String> {
    let end = falls.iter().find(|fall| fall.hazard.is_infinite())?.to;
    (sample.entries.last()?.time >= end).then(|| {
        format!(
            "without a law, R falls to 0 at {end}, since none of the units seen until then is \
             known to outlive that age; the laws also count the units that enter later"
        )
    })
}

fn first_gap(sample: &Sample) -> Option<String> {
    let (from, to) = *sample.gaps().first()?;
    Some(format!(
        "no unit was watched from age {from} to {to}, so the estimate without a law misses the \
         failures at those ages; the laws allow for them"
    ))
}
