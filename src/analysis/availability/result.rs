//! What `availability` answers.

use serde::Serialize;

use crate::analysis::Interval;
use crate::analysis::lifetime::LifetimeMethod;
use crate::numeric::json;

/// How much of the time a system works, and how often it stops.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct Availability {
    /// The probability of working: at the mission time from an all-working start if there is one,
    /// else in the long run.
    pub availability: f64,
    /// The probability of being down, likewise.
    pub unavailability: f64,
    /// Failures of the system per unit of time, in the long run. There is none if the system has
    /// negations, or if a component with a fixed probability has no `mttr`.
    pub failure_frequency: Option<f64>,
    /// The mean time from a repair of the system to its next failure.
    #[serde(serialize_with = "json::extended")]
    pub mean_up_time: Option<f64>,
    /// The mean time from a failure of the system to its repair.
    #[serde(serialize_with = "json::extended")]
    pub mean_down_time: Option<f64>,
    /// The availability in the long run, also when there is a mission time.
    pub long_run_availability: f64,
    /// The unavailability in the long run. With proof tests it is the average over time, PFDavg.
    pub long_run_unavailability: f64,
    /// With proof tests, the safety integrity levels in whose bands the long run lies.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub sil: Option<Sil>,
    /// The end of the mission that the next two figures are for.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub horizon: Option<f64>,
    /// The share of that mission for which the system is down, on average.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub mean_unavailability: Option<f64>,
    /// How often it fails in that mission, on average.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub expected_failures: Option<f64>,
    /// The curve from an all-working start, if asked for.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub points: Vec<AvailabilityPoint>,
    /// The mission time.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub time: Option<f64>,
    /// The label of the time axis.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub unit: Option<String>,
    /// How it was found.
    pub method: LifetimeMethod,
    /// The histories that a simulation drew.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub samples: Option<u64>,
    /// From a simulation, the 95 % interval of `unavailability`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub interval: Option<Interval>,
    /// Its standard error.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub standard_error: Option<f64>,
    /// The 95 % interval of `long_run_unavailability`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub long_run_interval: Option<Interval>,
    /// That of `failure_frequency`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub frequency_interval: Option<Interval>,
    /// That of `mean_unavailability`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub mean_interval: Option<Interval>,
    /// That of `expected_failures`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub failures_interval: Option<Interval>,
    /// What was left out or assumed, and why.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub notes: Vec<String>,
}

/// A repaired system at one time.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct AvailabilityPoint {
    /// The time since new. A proof test at this time has not yet acted.
    pub time: f64,
    /// The probability of working.
    pub availability: f64,
    /// The probability of being down.
    pub unavailability: f64,
    /// From a simulation, the 95 % interval of the unavailability.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub interval: Option<Interval>,
}

/// The bands of IEC 61508-1, from 1 to 4, or 0 for none. A band is no certification.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Sil {
    /// By the average probability of failure on demand, PFDavg.
    pub low_demand: usize,
    /// By the failures in an hour, PFH. There is none without a frequency, or if the unit is no time.
    pub high_demand: Option<usize>,
}

impl Sil {
    pub(super) fn of(unavailability: f64, per_hour: Option<f64>) -> Self {
        let level = |value: f64, tops: [f64; 4]| tops.iter().filter(|&&top| value < top).count();
        Self {
            low_demand: level(unavailability, [1e-1, 1e-2, 1e-3, 1e-4]),
            high_demand: per_hour.map(|rate| level(rate, [1e-5, 1e-6, 1e-7, 1e-8])),
        }
    }
}
