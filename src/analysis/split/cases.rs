//! Keystone decomposition into independent cases. Each case picks its own next keystone, after its
//! reductions.

use super::{Piece, Share, Split, Work, foreign};
use crate::analysis::{Method, Property, Reliability, System};
use crate::error::{Error, Result};
use crate::numeric::{DoubleDouble, Probability, Semiring};
use crate::structure::{Algorithm, Structure};

/// Each doubles the cases.
const MOST_KEYSTONES: u32 = 12;

/// Some variables' states, and the chance that they have them.
#[derive(Clone)]
struct Case {
    known: Vec<(usize, bool)>,
    weight: DoubleDouble,
}

impl System {
    pub(super) fn split_cases(
        &self,
        keystones: u32,
        forced: Option<Algorithm>,
    ) -> Result<Split<Reliability>> {
        if keystones > MOST_KEYSTONES {
            return Err(Error::limit(format!(
                "{keystones} keystones are too many, as each doubles the cases"
            ))
            .help(format!("give at most {MOST_KEYSTONES}")));
        }
        let system = self.without_rules()?;
        let accuracy = self.accuracy()?;
        let chances = Probability::widen(&system.chances()?);
        let mut cases = vec![Case {
            known: Vec::new(),
            weight: DoubleDouble::one(),
        }];
        for _ in 0..keystones {
            let branches = |case: usize| system.branches(&cases[case], &chances);
            cases = self
                .budget
                .try_map_parallel(cases.len(), branches)?
                .concat();
        }
        let weights: Vec<DoubleDouble> = cases.iter().map(|case| case.weight).collect();
        let finish = move |all: Share| {
            let chances = Probability::widen(&all.chances);
            let side = |works| {
                let terms = weights
                    .iter()
                    .zip(&chances)
                    .map(|(weight, chance)| weight.times(chance.of(works)));
                terms.fold(DoubleDouble::zero(), |sum, term| sum.plus(&term))
            };
            let exact = Reliability::exact(
                Probability {
                    p: side(true),
                    q: side(false),
                }
                .rounded(),
                Method::of(all.algorithm),
            );
            Reliability {
                exact: accuracy.is_none(),
                accuracy,
                ..exact
            }
        };
        Ok(Split {
            size: [cases.len(), 0, 0],
            pieces: cases
                .into_iter()
                .map(|case| Piece(Work::Case(case.known, forced)))
                .collect(),
            finish: Box::new(finish),
        })
    }

    pub(super) fn solve_case(
        &self,
        known: &[(usize, bool)],
        forced: Option<Algorithm>,
    ) -> Result<(Probability, Algorithm)> {
        let system = self.without_rules()?;
        system
            .knowing(known)?
            .chance_by(forced, &system.chances()?, &self.budget)
    }

    fn without_rules(&self) -> Result<Self> {
        if !self.has(Property::NoRules)? {
            self.restated()
        } else {
            Ok(self.clone())
        }
    }

    /// The structure with more variables forced.
    fn knowing(&self, known: &[(usize, bool)]) -> Result<Structure> {
        let mut forced = self.forced.to_vec();
        for &(variable, works) in known {
            *forced.get_mut(variable).ok_or_else(foreign)? = Some(works);
        }
        Structure::new(&self.model.wiring, &forced, &self.budget)
    }

    /// The case with its keystone working and failed, where that can happen; or itself, if it needs
    /// none.
    fn branches(&self, case: &Case, chances: &[Probability<DoubleDouble>]) -> Result<Vec<Case>> {
        let Some(keystone) = self.knowing(&case.known)?.keystone(chances, &self.budget)? else {
            return Ok(vec![case.clone()]);
        };
        let branch = |works| Case {
            known: case
                .known
                .iter()
                .copied()
                .chain(keystone.variables.iter().map(|&index| (index, works)))
                .collect(),
            weight: case.weight.times(keystone.chance.of(works)),
        };
        Ok([true, false]
            .into_iter()
            .filter(|&works| keystone.chance.of(works).get() > 0.0)
            .map(branch)
            .collect())
    }
}
