//! Does this law fit? Every test allows for the parameters having come from the same records.

mod anderson_darling;
mod bootstrap;
mod chi_square;

use serde::Serialize;

use super::options::Distribution;
use super::sample::{Sample, Timing};
use crate::budget::Budget;
use crate::error::Result;
use crate::model::law::Law;
use crate::numeric::json::extended;

/// The r² from which a plot counts as straight. A table of R(t) tells no sample size, so no formal
/// test applies.
const STRAIGHT: f64 = 0.95;

/// A p-value must pass the level by this share, so that 0.05 does not pass at 1 − 0.95.
const MARGIN: f64 = 1e-9;

/// The answer to "does this law fit?".
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Test {
    /// What was measured.
    pub kind: TestKind,
    /// A², χ² or r².
    #[serde(serialize_with = "extended")]
    pub statistic: f64,
    /// The chance of so large a statistic if the law is right. A simulated one is never below
    /// 0.001.
    pub p_value: Option<f64>,
    /// Whether the records are consistent with the law.
    pub fits: bool,
}

/// A measure of fit.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum TestKind {
    /// For exact times, with a p-value from simulated samples that are fitted in their turn.
    AndersonDarling,
    /// Pearson's, for grouped records.
    ChiSquare,
    /// A rule of thumb on r², for a table of R(t).
    Straightness,
}

/// The kind of records that these are, if neither test holds for it. The bootstrap would have to
/// know when each unit was to be watched, and χ² needs cells that all units share.
pub(super) fn untestable(sample: &Sample) -> Option<&'static str> {
    if sample.is_truncated() {
        Some("units that enter late")
    } else if sample.timing == Timing::Inspected {
        Some("units with different times of inspection")
    } else if sample.has_grouped_withdrawals() {
        Some("grouped records with withdrawals")
    } else {
        None
    }
}

/// Tests the kind of law, given its likeliest member. None if the records are too few to tell, or
/// [`untestable`].
pub(super) fn test(
    law: Distribution,
    best: &Law,
    sample: &Sample,
    level: f64,
    budget: &Budget,
) -> Result<Option<Test>> {
    if untestable(sample).is_some() {
        return Ok(None);
    }
    if sample.is_grouped() {
        let outcome = chi_square::test(law, best, sample, budget)?;
        return Ok(outcome.map(|outcome| judged(TestKind::ChiSquare, outcome, level)));
    }
    // The least p-value that simulation can give rejects at any level.
    let level = level.max(anderson_darling::LEAST_P);
    let outcome = anderson_darling::test(law, best, sample, budget)?;
    Ok(outcome.map(|outcome| judged(TestKind::AndersonDarling, outcome, level)))
}

fn judged(kind: TestKind, (statistic, p_value): (f64, f64), level: f64) -> Test {
    Test {
        kind,
        statistic,
        p_value: Some(p_value),
        fits: p_value > level * (1.0 + MARGIN),
    }
}

pub(super) fn by_straightness(straightness: f64) -> Test {
    Test {
        kind: TestKind::Straightness,
        statistic: straightness,
        p_value: None,
        fits: straightness >= STRAIGHT,
    }
}
