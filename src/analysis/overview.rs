//! The first look at a system: everything that comes quickly.

use serde::{Serialize, Serializer};

use super::{Bounds, Part, Reliability, SetOptions, Sets, Sort, System};
use crate::error::Result;
use crate::structure::SetKind;

/// A system's structure, reliability, weak points, leading sets and bounds.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Overview {
    /// The model's title.
    pub title: Option<String>,
    /// The mission time.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub time: Option<f64>,
    /// The label of the time axis.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub unit: Option<String>,
    /// What kind of structure it is.
    pub structure: Outline,
    /// R and Q. In JSON they stand at the top, as `null` if skipped, with the reason in `reliability_skipped`.
    #[serde(flatten, serialize_with = "at_the_top")]
    pub reliability: Part<Reliability>,
    /// The components whose failure alone fails the system.
    pub single_points_of_failure: Vec<String>,
    /// The leading path sets: the likeliest, or the smallest if there are no data.
    pub paths: Part<Sets>,
    /// The leading cut sets.
    pub cuts: Part<Sets>,
    /// The bounds.
    pub bounds: Part<Bounds>,
    /// Whether the sets are sorted by order or by probability.
    pub sort: Sort,
}

/// The size and the kind of a structure.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Outline {
    /// The model's components.
    pub components: usize,
    /// Whether it is built from series and parallel parts alone, with each component in one place.
    pub series_parallel: bool,
    /// Whether it has no negations.
    pub coherent: bool,
    /// Components that were not forced and yet cannot affect the system, as far as is known.
    pub irrelevant: Vec<String>,
}

fn at_the_top<S: Serializer>(part: &Part<Reliability>, to: S) -> Result<S::Ok, S::Error> {
    match part {
        Part::Done(reliability) => reliability.serialize(to),
        skipped => {
            to.collect_map([("reliability", None), ("unreliability", None), ("reliability_skipped", Some(skipped))])
        }
    }
}

/// Steps for the reliability and for each other part: about a second in all.
const RELIABILITY_STEPS: u64 = 25_000_000;
const PART_STEPS: u64 = 6_000_000;
const LEADING: usize = 10;

impl System {
    /// An overview that stays quick: a part that costs too much, or lacks data, is skipped with the reason.
    pub fn analyze(&self) -> Result<Overview> {
        let structure = self.structure()?;
        let allowing = |steps| self.within(self.budget.allowing(steps));
        let ask = "ask for it with `pathcut reliability`, which also has --tolerance and --method simulation";
        let reliability = Part::new(allowing(RELIABILITY_STEPS).reliability(), ask)?;
        let sort = if self.chances().is_ok() { Sort::Probability } else { Sort::Order };
        let options = SetOptions { sort, limit: Some(LEADING), ..SetOptions::default() };
        let paths =
            Part::new(allowing(PART_STEPS).sets(SetKind::Paths, &options), "ask for them with `pathcut paths`")?;
        let cuts = allowing(PART_STEPS).sets(SetKind::Cuts, &options);
        let cuts = Part::new(cuts, "ask for them with `pathcut cuts`, or for the small ones with --max-order 3")?;

        let relevant = structure.relevant();
        let irrelevant: Vec<usize> =
            (0..relevant.len()).filter(|&i| !relevant[i] && self.forced[i].is_none()).collect();
        Ok(Overview {
            title: self.model.title.clone(),
            time: self.time,
            unit: self.model.unit.clone(),
            structure: Outline {
                components: relevant.len(),
                series_parallel: structure.is_series_parallel(),
                coherent: structure.is_coherent(),
                irrelevant: self.names(&irrelevant),
            },
            reliability,
            single_points_of_failure: self.names(&structure.single_points()),
            paths,
            cuts,
            bounds: Part::new(self.bounds_allowing(None, PART_STEPS), "ask for them with `pathcut bounds`")?,
            sort,
        })
    }
}
