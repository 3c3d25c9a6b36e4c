//! The parts of a report.

use super::options::ReportOptions;
use crate::analysis::{Bounds, Reliability, Sets, System};
use crate::design::Importance;
use crate::error::Error;
use crate::explain::Solution;
use crate::figures::drawing::{Drawing, failures};
use crate::figures::plot::Plot;
use crate::figures::sweep::Sweep;
use crate::model::{Failure, Model};
use crate::time::{Availability, Lifetime};

/// The most components whose data are listed.
const MOST_INPUTS: usize = 2000;

/// All that a report says. A part is missing if it does not apply, or if it is among the
/// `omissions`.
pub(crate) struct Report<'a> {
    pub model: &'a Model,
    pub options: &'a ReportOptions,
    /// For each component, whether it is taken as working or as failed.
    pub forced: &'a [Option<bool>],
    /// The time of which the probabilities speak, if time matters.
    pub time: Option<f64>,
    /// Whether the report picked that time, since none was given.
    pub is_time_picked: bool,
    /// Whether the data come to numbers. If not, sets and importance go by the structure alone.
    pub has_numbers: bool,
    pub reliability: Option<Reliability>,
    pub lifetime: Option<Lifetime>,
    /// If the model has repairs: its availability with a curve, and its life while they go on.
    pub availability: Option<Availability>,
    pub repaired_lifetime: Option<Lifetime>,
    pub drawing: Option<Drawing<'a>>,
    /// The path sets, then the cut sets.
    pub sets: Vec<LeadingSets>,
    pub single_points: Vec<String>,
    /// The members of each common cause that alone fails the system.
    pub fatal_common_causes: Vec<Vec<String>>,
    pub bounds: Option<Bounds>,
    pub curves: Option<Curves>,
    pub importance: Option<Importance>,
    pub solution: Option<Solution>,
    pub inputs: Inputs<'a>,
    /// In the order of their topics.
    pub omissions: Vec<Omission>,

    /// The system at the report's time.
    pub(super) system: System,
    pub(super) is_coherent: bool,
    /// Whether its decision diagram could be built.
    pub(super) has_bdd: bool,
    /// The axis of the curves and of the slider.
    pub(super) sweep: Option<Sweep>,
}

/// What a report was made from.
pub(crate) struct Inputs<'a> {
    pub model: &'a Model,
    pub forced: &'a [Option<bool>],
    /// The data of the first components, as many as a page lists.
    pub failures: Vec<Failure>,
}

impl<'a> Inputs<'a> {
    pub(super) fn of(system: &'a System) -> Self {
        Self {
            model: system.model(),
            forced: &system.forced,
            failures: failures(system, MOST_INPUTS),
        }
    }
}

/// The likeliest sets of one kind or, without numbers, the smallest.
pub(crate) struct LeadingSets {
    pub sets: Sets,
    /// The components of each listed set, by index.
    pub members: Vec<Vec<usize>>,
}

pub(crate) enum Curves {
    /// R(t) and the hazard.
    Lifetime(Plot),
    /// For a system that has no lifetime: R against p, or against time where a failure may be
    /// mended.
    Sweep(Plot),
}

/// A part that was left out.
#[derive(Clone, Debug)]
pub(crate) struct Omission {
    pub topic: Topic,
    pub why: Error,
}

/// What can be left out, in the order in which a page owns up to it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Topic {
    /// The decision diagram, and with it all that needs one.
    Bdd,
    Lifetime,
    Availability,
    RepairedLifetime,
    Numbers,
    Reliability,
    Slider,
    Drawing,
    Paths,
    Cuts,
    Bounds,
    LifetimeCurves,
    SweepCurve,
    Importance,
    Solution,
    /// Failing components by a click.
    Clicks,
    NumbersAfterClick,
}

impl Report<'_> {
    pub fn has_repairs(&self) -> bool {
        self.system.has_repairs()
    }
}
