//! The importance measures by name.

use crate::options::choice;

/// A measure of a component's importance. Q1 and Q0 are the system's Q when it has failed and when
/// it works.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Measure {
    /// Q1 − Q0.
    Birnbaum,
    /// Birnbaum's measure with every p at ½.
    Structural,
    /// Given that the system has failed, the chance that it has too and that the system would work
    /// if it alone did. For an independent component, that is Birnbaum's measure times q/Q.
    Criticality,
    /// The chance that some minimal cut that holds it has failed, over Q.
    FussellVesely,
    /// The chance that it has failed, given that the system has: q·Q1/Q for an independent
    /// component.
    Diagnostic,
    /// Q − Q0.
    Improvement,
    /// Risk achievement worth, Q1/Q.
    Raw,
    /// Risk reduction worth, Q/Q0.
    Rrw,
    /// The chance that its failure is the one that fails the system.
    BarlowProschan,
}

/// Each measure with its usual name and what it tells an engineer.
const MEASURES: [(Measure, &str, &str); 9] = [
    (
        Measure::Birnbaum,
        "Birnbaum",
        "how much R rises for each unit of reliability that the component gains",
    ),
    (
        Measure::Structural,
        "structural",
        "the share of the others' states in which it decides; needs no data",
    ),
    (
        Measure::Criticality,
        "criticality",
        "the chance that its failure is critical, if the system has failed",
    ),
    (
        Measure::FussellVesely,
        "Fussell-Vesely",
        "the chance that a minimal cut with it has failed, if the system has",
    ),
    (
        Measure::Diagnostic,
        "diagnostic",
        "the chance that it has failed, if the system has",
    ),
    (
        Measure::Improvement,
        "improvement",
        "how much Q falls if it never fails",
    ),
    (
        Measure::Raw,
        "RAW",
        "risk achievement worth: the factor by which Q grows if it has failed",
    ),
    (
        Measure::Rrw,
        "RRW",
        "risk reduction worth: the factor by which Q shrinks if it never fails",
    ),
    (
        Measure::BarlowProschan,
        "Barlow-Proschan",
        "the chance that its failure is the one that ends the system's life",
    ),
];

impl Measure {
    pub(crate) fn all() -> impl Iterator<Item = Self> {
        MEASURES.iter().map(|entry| entry.0)
    }

    /// Its usual name, such as `Fussell-Vesely`.
    pub fn title(self) -> &'static str {
        MEASURES[self as usize].1
    }

    /// One line on what it tells an engineer.
    pub fn meaning(self) -> &'static str {
        MEASURES[self as usize].2
    }

    /// Whether it needs each component's probability at one moment.
    pub(super) fn is_momentary(self) -> bool {
        !matches!(self, Self::Structural | Self::BarlowProschan)
    }
}

choice!(
    Measure,
    "measure",
    [
        Birnbaum = "birnbaum",
        Structural = "structural",
        Criticality = "criticality",
        FussellVesely = "fussell_vesely",
        Diagnostic = "diagnostic",
        Improvement = "improvement",
        Raw = "raw",
        Rrw = "rrw",
        BarlowProschan = "barlow_proschan",
    ]
);
