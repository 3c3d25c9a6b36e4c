//! What `supply` answers.

use serde::Serialize;

use crate::numeric::json;

/// How well each load of a network is served, and which links that depends on.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Supply {
    /// The vertices from which any load may be served.
    pub sources: Vec<String>,
    /// The loads, the weakest first.
    pub loads: Vec<Load>,
    /// The sum of each load's demand times its chance of being cut off. There is none if no load has
    /// a demand.
    pub unserved_demand: Option<f64>,
    /// The same for the customers, of whom each load has one if no load has any.
    pub unserved_customers: f64,
    /// Under repair, the interruptions of an average customer in a year.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub saifi: Option<f64>,
    /// Under repair, the hours in a year for which an average customer is cut off.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub saidi: Option<f64>,
    /// Under repair, the hours that an average interruption lasts.
    #[serde(
        skip_serializing_if = "Option::is_none",
        serialize_with = "json::extended"
    )]
    pub caidi: Option<f64>,
    /// The links and other components that put something at risk, the most first.
    pub links: Vec<RiskyLink>,
    /// What the answer takes for granted.
    pub assumption: String,
    /// The mission time.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub time: Option<f64>,
    /// The unit of the times, and what the frequencies are per.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub unit: Option<String>,
    /// The unit of the demands.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub demand_unit: Option<String>,
    /// What was left out or assumed, and why.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub notes: Vec<String>,
}

/// One vertex that is to be served.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct Load {
    /// Its name.
    pub vertex: String,
    /// Without repair, the probability that some source reaches it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reliability: Option<f64>,
    /// Without repair, the probability that none does.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub unreliability: Option<f64>,
    /// Under repair, the share of the time for which it is served in the long run.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub availability: Option<f64>,
    /// Under repair, the share for which it is cut off.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub unavailability: Option<f64>,
    /// Under repair, its outages per unit of time.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub failure_frequency: Option<f64>,
    /// Under repair, how long an outage lasts on average. There is none if it is never cut off.
    #[serde(
        skip_serializing_if = "Option::is_none",
        serialize_with = "json::extended"
    )]
    pub mean_down_time: Option<f64>,
    /// Its customers.
    pub customers: f64,
    /// Its demand.
    pub demand: f64,
    /// For the weakest loads, their likeliest minimal cuts.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub cuts: Vec<LikelyCut>,
}

impl Load {
    /// The chance that it is cut off: its unreliability, or under repair its unavailability.
    pub fn risk(&self) -> f64 {
        self.unreliability
            .or(self.unavailability)
            .unwrap_or_default()
    }
}

/// Components whose joint failure cuts a load off.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct LikelyCut {
    /// Their names.
    pub members: Vec<String>,
    /// The probability that they have all failed.
    pub probability: f64,
}

/// A link, a failing vertex or a shared risk, with what it puts at risk.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct RiskyLink {
    /// The component's name.
    pub name: String,
    /// By how much the unserved demand would fall if it never failed. If no load has a demand, it is
    /// the unserved customers.
    pub at_risk: f64,
    /// The same as a share of all that is unserved. Links in parallel each have the whole share.
    pub share: f64,
}
