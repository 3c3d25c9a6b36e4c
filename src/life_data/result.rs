//! What a fit gives.

use serde::ser::SerializeMap;
use serde::{Serialize, Serializer};

use super::goodness_of_fit::Test;
use super::likelihood_ratio::{Confidence, Region};
use super::nonparametric::{Interval, Point};
use super::options::{Distribution, Estimator, FitMethod};
use super::probability_paper::PlottingPosition;
use crate::model::law::Law;
use crate::numeric::json::extended;

/// Estimates without a law, and the laws fitted.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Fit {
    /// The number of units; unknown for a table of R(t).
    pub n: Option<u64>,
    /// How many of them have failed.
    pub failures: Option<u64>,
    /// The unit of time, if the table's header gave one.
    pub unit: Option<String>,
    /// What gave `points`; none for a table of R(t), which is its own estimate.
    pub estimator: Option<Estimator>,
    /// The earliest age at entry, if no unit was seen from new. Then `points` and `intervals` are
    /// those of units that reach this age.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub earliest_entry: Option<f64>,
    /// One at each failure time or interval's end.
    pub points: Vec<Point>,
    /// The spans that end at the points.
    pub intervals: Vec<Interval>,
    /// How the laws were fitted.
    pub method: FitMethod,
    /// The level of the confidence intervals.
    pub confidence: f64,
    /// The best first: by AICc or, for a table of R(t), by straightness with a penalty for each
    /// parameter. Those that their test rejects come last.
    #[serde(serialize_with = "by_name")]
    pub laws: Vec<LawFit>,
    /// The laws that could not be fitted, each with the reason.
    #[serde(serialize_with = "as_map")]
    pub unfitted: Vec<(Distribution, String)>,
    /// The first of `laws`. If its test rejects it, no law fits.
    pub best: Option<Distribution>,
    /// What was left out or assumed.
    pub notes: Vec<String>,
    #[serde(skip)]
    pub(super) positions: Vec<PlottingPosition>,
    /// What gave `positions`.
    #[serde(skip)]
    pub(crate) plotted: Option<Estimator>,
    /// The kind of records that these are, if no test of fit holds for it.
    #[serde(skip)]
    pub(crate) untestable: Option<&'static str>,
}

impl Fit {
    /// The fit of one law, if there is one.
    pub fn law(&self, law: Distribution) -> Option<&LawFit> {
        self.laws.iter().find(|fit| fit.law == law)
    }

    /// The interval that ends at the point of this index. A point at time 0 ends none.
    pub(crate) fn interval_ending_at(&self, point: usize) -> Option<Interval> {
        let index = (point + self.intervals.len()).checked_sub(self.points.len())?;
        Some(self.intervals[index])
    }
}

/// One law, fitted.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct LawFit {
    /// Which law.
    #[serde(skip)]
    pub law: Distribution,
    /// The parameters, by their names in a model file.
    #[serde(flatten, serialize_with = "values_and_intervals")]
    pub parameters: Vec<(&'static str, Estimate)>,
    /// The log-likelihood at these parameters; none for a table of R(t).
    #[serde(serialize_with = "extended")]
    pub log_likelihood: Option<f64>,
    /// Akaike's criterion, corrected for small samples. It needs two more units than parameters.
    #[serde(serialize_with = "extended")]
    pub aicc: Option<f64>,
    /// After regression, r²: the share of the straightened ranks' variance that the line explains.
    pub straightness: Option<f64>,
    /// The mean life, ∫R from 0.
    pub mean_life: Estimate,
    /// The standard deviation of the life.
    pub sd_life: Estimate,
    /// The age by which a tenth have failed.
    pub b10: Estimate,
    /// Whether the law fits; none if there are too few failures to tell, or no test holds for such
    /// records.
    pub test: Option<Test>,
    /// The law as a component's value in a model file.
    pub component: String,
    #[serde(skip)]
    pub(super) fitted: Law,
    #[serde(skip)]
    pub(super) region: Region,
}

impl LawFit {
    /// A parameter by its name in a model file.
    pub fn parameter(&self, name: &str) -> Option<Estimate> {
        let (_, estimate) = self.parameters.iter().find(|(known, _)| *known == name)?;
        Some(*estimate)
    }

    /// The law itself, with all the digits of its parameters.
    pub(crate) fn fitted_law(&self) -> &Law {
        &self.fitted
    }

    /// Whether its test found that the records depart from it.
    pub(crate) fn is_rejected(&self) -> bool {
        self.test.is_some_and(|test| !test.fits)
    }

    /// Whether some parameter lies outside its own likelihood-ratio interval, as one found by
    /// regression can.
    pub(crate) fn strays_from_likelihood(&self) -> bool {
        self.parameters
            .iter()
            .any(|(_, estimate)| estimate.is_outside_interval())
    }

    /// The confidence interval of the cumulative hazard at a time.
    pub(super) fn hazard_interval(&self, time: f64) -> Option<Confidence> {
        self.region.range(&|law| law.at(time).cumulative)
    }
}

/// A number that was estimated.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Estimate {
    /// The estimate.
    #[serde(serialize_with = "extended")]
    pub value: f64,
    /// Its likelihood-ratio interval; none for a table of R(t).
    #[serde(flatten)]
    pub interval: Option<Confidence>,
}

impl Estimate {
    fn is_outside_interval(&self) -> bool {
        self.interval
            .is_some_and(|ends| !(ends.lower..=ends.upper).contains(&self.value))
    }
}

fn by_name<S: Serializer>(laws: &[LawFit], to: S) -> Result<S::Ok, S::Error> {
    to.collect_map(laws.iter().map(|fit| (fit.law, fit)))
}

fn as_map<S: Serializer>(
    pairs: &[(impl Serialize, impl Serialize)],
    to: S,
) -> Result<S::Ok, S::Error> {
    to.collect_map(pairs.iter().map(|(key, value)| (key, value)))
}

/// Each parameter under its own name, and then all their intervals under one.
fn values_and_intervals<S: Serializer>(
    parameters: &[(&'static str, Estimate)],
    to: S,
) -> Result<S::Ok, S::Error> {
    #[derive(Serialize)]
    struct Intervals(#[serde(serialize_with = "as_map")] Vec<(&'static str, Option<Confidence>)>);

    let mut map = to.serialize_map(None)?;
    for (name, estimate) in parameters {
        map.serialize_entry(name, &estimate.value)?;
    }
    let intervals = parameters
        .iter()
        .map(|(name, estimate)| (*name, estimate.interval));
    map.serialize_entry("confidence_intervals", &Intervals(intervals.collect()))?;
    map.end()
}
