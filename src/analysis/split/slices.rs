//! The slices of a contraction as pieces. Unlike cases, they share the work without repeating it.

use std::ops::Range;
use std::sync::Arc;

use super::{Piece, Share, Split, Work, foreign, ranges};
use crate::analysis::{Method, Reliability, System};
use crate::error::Result;
use crate::numeric::{DoubleDouble, Semiring};
use crate::structure::Slices;

/// Each piece makes the tables that all slices share, so there are fewer than of other kinds.
const MOST_PIECES: u64 = 16;

impl System {
    /// None unless the planner chooses a contraction in slices.
    pub(super) fn split_slices(&self) -> Result<Option<Split<Reliability>>> {
        let chances = self.independent_chances()?;
        let Some((slices, outcome)) = self
            .independent_structure()?
            .slices(&chances, &self.budget)?
        else {
            return Ok(None);
        };
        let accuracy = self.accuracy()?;
        let slices = Arc::new(slices);
        let piece = |range| Piece(Work::Slices(slices.clone(), range));
        let pieces: Vec<Piece> = ranges(slices.count(), MOST_PIECES).map(piece).collect();
        let finish = move |all: Share| {
            let sum = all
                .sums
                .iter()
                .fold(DoubleDouble::zero(), |sum, &part| sum.plus(&part.into()));
            Reliability {
                exact: accuracy.is_none(),
                accuracy,
                ..Reliability::exact(outcome.of(sum), Method::Contraction)
            }
        };
        Ok(Some(Split {
            size: [0, 0, pieces.len()],
            pieces,
            finish: Box::new(finish),
        }))
    }

    pub(super) fn solve_slices(&self, slices: &Slices, range: Range<u64>) -> Result<f64> {
        let sum = self
            .independent_structure()?
            .sum_of(slices, range, &self.budget)?;
        sum.map(DoubleDouble::get).ok_or_else(foreign)
    }
}
