//! A small chain's matrix of one step, and its powers by squaring. Each takes n³ products for n
//! states, and any number of steps then takes n² for each of its binary digits.

use std::sync::{Arc, Mutex, PoisonError};

use super::{Generator, Jump, PRODUCTS_PER_STEP, ROUNDING, change, normalise};
use crate::budget::{Budget, cost};
use crate::error::Result;
use crate::numeric::vectorised;

/// The most states of a chain whose whole matrix is held.
pub(in crate::analysis::repair) const MOST_DENSE: usize = 1000;

#[derive(Debug)]
pub(in crate::analysis::repair) struct Powers {
    states: usize,
    known: Mutex<Known>,
}

#[derive(Debug)]
struct Known {
    /// The powers 1, 2, 4, …, each row after row.
    matrices: Vec<Arc<[f64]>>,
    /// Whether all further ones equal the last.
    have_settled: bool,
}

/// A row times a matrix.
fn product(row: &[f64], matrix: &[f64]) -> Vec<f64> {
    let mut sums = vec![0.0; row.len()];
    vectorised(
        #[inline(always)]
        || {
            for (&weight, entries) in row.iter().zip(matrix.chunks_exact(row.len())) {
                if weight > 0.0 {
                    sums.iter_mut()
                        .zip(entries)
                        .for_each(|(sum, entry)| *sum += weight * entry);
                }
            }
        },
    );
    sums
}

impl Powers {
    /// `step` gives the probabilities after one step, from those before.
    pub fn of(states: usize, step: impl Fn(Vec<f64>) -> Result<Vec<f64>>) -> Result<Self> {
        let mut matrix = Vec::with_capacity(states * states);
        for state in 0..states {
            matrix.extend(step(
                (0..states).map(|other| f64::from(other == state)).collect(),
            )?);
        }
        let known = Known {
            matrices: vec![matrix.into()],
            have_settled: false,
        };
        Ok(Self {
            states,
            known: Mutex::new(known),
        })
    }

    /// A chain in continuous time that has the same long run.
    pub fn generator(&self) -> Generator {
        let known = self.known.lock().unwrap_or_else(PoisonError::into_inner);
        let jump = |(place, &rate): (usize, &f64)| Jump {
            from: (place / self.states) as u32,
            to: (place % self.states) as u32,
            rate,
        };
        Generator::new(self.states, known.matrices[0].iter().enumerate().map(jump))
    }

    /// The probabilities after a whole number of steps.
    pub fn advance(&self, mut chances: Vec<f64>, steps: f64, budget: &Budget) -> Result<Vec<f64>> {
        let mut steps = steps.min(f64::MAX);
        let mut products = 0;
        while steps >= 1.0 {
            let level = libm::ilogb(steps);
            let (matrix, is_the_limit) = self.power(level as usize, budget)?;
            chances = product(&chances, &matrix);
            products += matrix.len();
            steps = if is_the_limit {
                0.0
            } else {
                steps - libm::ldexp(1.0, level)
            };
        }
        budget.spend(products / PRODUCTS_PER_STEP)?;
        Ok(chances)
    }

    /// The matrix to the power 2^`level`, and whether further steps change nothing.
    fn power(&self, level: usize, budget: &Budget) -> Result<(Arc<[f64]>, bool)> {
        let mut known = self.known.lock().unwrap_or_else(PoisonError::into_inner);
        while known.matrices.len() <= level && !known.have_settled {
            let last = &known.matrices[known.matrices.len() - 1];
            budget.hold(cost::bytes::<f64>(last.len() * (known.matrices.len() + 1)))?;
            budget.spend(last.len() * self.states / PRODUCTS_PER_STEP)?;
            let mut square = Vec::with_capacity(last.len());
            for row in last.chunks_exact(self.states) {
                let mut row = product(row, last);
                // Squaring doubles any drift of a row's sum from 1.
                normalise(&mut row);
                square.extend(row);
            }
            known.have_settled = change(last, &square) < ROUNDING;
            known.matrices.push(square.into());
        }
        let last = known.matrices.len() - 1;
        Ok((
            known.matrices[level.min(last)].clone(),
            known.have_settled && level >= last,
        ))
    }
}
