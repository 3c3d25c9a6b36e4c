//! How R falls from new: without repair, or until the first failure while components are repaired.

use super::survival::NEVER;
use crate::analysis::System;
use crate::analysis::dependence::Evolution;
use crate::analysis::repair::FirstFailure;
use crate::budget::Budget;
use crate::error::Result;
use crate::model::{Duty, ProofTest};
use crate::numeric::{Probability, ScaledFloat, Trend};

pub(crate) enum Decline<'a> {
    Unrepaired(Evolution<'a>),
    Repaired(FirstFailure<'a>),
}

impl<'a> Decline<'a> {
    pub fn of(system: &'a System, is_repaired: bool) -> Result<Self> {
        system.require_lifetime(is_repaired)?;
        if is_repaired {
            FirstFailure::new(system).map(Self::Repaired)
        } else {
            system.evolution().map(Self::Unrepaired)
        }
    }

    /// None under repair.
    pub fn evolution(&self) -> Option<&Evolution<'a>> {
        match self {
            Self::Unrepaired(evolution) => Some(evolution),
            Self::Repaired(_) => None,
        }
    }

    pub fn budget(&self) -> &Budget {
        match self {
            Self::Unrepaired(evolution) => evolution.budget,
            Self::Repaired(first) => first.budget,
        }
    }

    /// Whether it is a wide network's, which has few digits to spare.
    pub fn is_wide(&self) -> bool {
        self.evolution()
            .is_some_and(|evolution| evolution.function.is_wide())
    }

    pub fn chances(&self, times: &[f64]) -> Result<Vec<Probability>> {
        match self {
            Self::Unrepaired(evolution) => evolution.chances(times),
            Self::Repaired(first) => Ok(first
                .trends(times)?
                .iter()
                .map(|trend| trend.chance)
                .collect()),
        }
    }

    pub fn trends(&self, times: &[f64]) -> Result<Vec<Trend>> {
        match self {
            Self::Unrepaired(evolution) => evolution.trends(times),
            Self::Repaired(first) => first.trends(times),
        }
    }

    /// The same at one time, and without repair past underflow.
    pub fn scaled_trend(&self, time: f64) -> Result<Trend<ScaledFloat>> {
        match self {
            Self::Unrepaired(evolution) => evolution.scaled_trend(time),
            Self::Repaired(first) => Ok(first.trends(&[time])?[0].map(ScaledFloat::from)),
        }
    }

    /// The α with which R falls like t^−α in the end.
    pub fn tail(&self) -> Result<f64> {
        match self {
            Self::Unrepaired(evolution) => evolution.tail(None),
            Self::Repaired(_) if self.chances(&[NEVER])?[0].p > 0.0 => Ok(0.0),
            Self::Repaired(_) => Ok(f64::INFINITY),
        }
    }

    /// The times, but for cycles, at which R has a kink or may drop sharply.
    pub fn marks(&self) -> Result<Vec<f64>> {
        match self {
            Self::Unrepaired(evolution) => evolution.marks(),
            Self::Repaired(first) => {
                Ok(first.calendar.tests.iter().map(ProofTest::start).collect())
            }
        }
    }

    /// The shortest time in which R can bend after the edge of a cycle.
    pub fn shortest_bend(&self) -> f64 {
        match self {
            Self::Unrepaired(_) => f64::INFINITY,
            Self::Repaired(first) => first.instant(),
        }
    }

    /// The cycles at whose edges R has kinks: duty cycles, or the intervals between proof tests.
    pub fn cycles(&self) -> Vec<Duty> {
        let cycle = |test: &ProofTest| {
            let phase = Some(test.start() % test.every).filter(|&phase| phase > 0.0);
            let on = phase.unwrap_or(test.every / 2.0);
            Duty {
                on,
                off: test.every - on,
            }
        };
        match self {
            Self::Unrepaired(evolution) => evolution.duties(),
            Self::Repaired(first) => Duty::distinct(first.calendar.tests.iter().map(cycle)),
        }
    }
}
