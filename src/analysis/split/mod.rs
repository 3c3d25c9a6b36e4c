//! One question as independent pieces, for other processes or machines. Scheduling them is left to
//! the caller.
//!
//! ```
//! use pathcut::{Model, ReliabilityOptions, Scenario, System};
//!
//! let system = System::new(Model::load("fixtures/bridge.toml")?, &Scenario::default().p(0.9))?;
//! let split = system.split_reliability(&ReliabilityOptions::default(), Some(1))?;
//! let shares = split.pieces().iter().map(|piece| system.solve(piece));
//! let shares = shares.collect::<Result<Vec<_>, _>>()?;
//! assert_eq!(shares.len(), 2);
//! assert_eq!(split.join(shares)?.reliability, 0.97848);
//! # Ok::<(), pathcut::Error>(())
//! ```
//!
//! A [`Piece`], a [`Share`] and a [`Model`](crate::Model) serialize, for a binary format that keeps
//! every double. That form is only for the trip between processes that run one version.

mod cases;
mod slices;

#[cfg(test)]
mod tests;

use crate::structure::{Algorithm, Slices};
use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use itertools::Itertools;
use serde::{Deserialize, Serialize};

use super::{Method, Pairs, PairsOptions, Reliability, ReliabilityOptions, Scenario, System};
use crate::analysis::monte_carlo::{SamplingPlan, Tally};
use crate::analysis::uncertainty::{Clamps, Hypercube, Uncertainty, UncertaintyOptions};
use crate::budget::cost;
use crate::error::{Error, Result, Setting, say};
use crate::numeric::Probability;

/// Enough pieces to even out a few dozen workers, and few enough that sending them costs little.
const MOST_PIECES: u64 = 128;
/// The keystones that split the exact method unless a number is given.
const DEFAULT_KEYSTONES: u32 = 2;

/// Work for [`System::solve`], on the system that was split or on a copy of it.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Piece(Work);

#[derive(Clone, Debug, Serialize, Deserialize)]
enum Work {
    /// The reliability with these independent variables forced, by this method or the best.
    Case(Vec<(usize, bool)>, Option<Algorithm>),
    Rounds(Arc<SamplingPlan>, Range<u64>),
    Slices(Arc<Slices>, Range<u64>),
    Samples(Hypercube, Range<u64>),
    Pairs {
        wanted: Vec<(usize, usize)>,
        together: bool,
    },
}

/// A piece's part of the answer.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Share {
    chances: Vec<Probability>,
    tallies: Vec<Tally>,
    sums: Vec<f64>,
    clamps: Clamps,
    algorithm: Algorithm,
}

/// A question in pieces, and the way back to its answer.
pub struct Split<T> {
    pieces: Vec<Piece>,
    /// How many chances, tallies and sums the pieces give in all.
    size: [usize; 3],
    finish: Box<dyn Fn(Share) -> T + Send + Sync>,
}

impl<T> Split<T> {
    /// The pieces. They may be solved in any order, and more than once.
    pub fn pieces(&self) -> &[Piece] {
        &self.pieces
    }

    /// The answer, from one share for each piece, in the order of the pieces.
    ///
    /// # Errors
    ///
    /// - [`Input`](crate::ErrorKind::Input) if the shares are not those of the pieces.
    pub fn join(&self, shares: impl IntoIterator<Item = Share>) -> Result<T> {
        let mut all = Share::default();
        for share in shares {
            all.chances.extend(share.chances);
            all.tallies.extend(share.tallies);
            all.sums.extend(share.sums);
            for (name, count) in share.clamps {
                *all.clamps.entry(name).or_default() += count;
            }
            all.algorithm = all.algorithm.max(share.algorithm);
        }
        if [all.chances.len(), all.tallies.len(), all.sums.len()] != self.size {
            return Err(Error::input("the shares do not match the pieces")
                .help("give one share for each piece"));
        }
        Ok((self.finish)(all))
    }
}

impl<T> fmt::Debug for Split<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Split")
            .field("pieces", &self.pieces)
            .finish_non_exhaustive()
    }
}

/// At most so many consecutive ranges of about equal length that cover `0..count`.
fn ranges(count: u64, most: u64) -> impl Iterator<Item = Range<u64>> {
    let length = count.div_ceil(most).max(1);
    (0..count.div_ceil(length)).map(move |piece| piece * length..count.min((piece + 1) * length))
}

impl System {
    /// Splits a simulation into ranges of samples, or the exact method into at most 2^`keystones`
    /// cases (by default 4). Without `keystones`, gates that are contracted split into their
    /// slices.
    ///
    /// A simulation joins to the same bits as [`reliability_with`](Self::reliability_with), and
    /// the others to within rounding.
    ///
    /// # Errors
    ///
    /// As for [`reliability_with`](Self::reliability_with), and also for any other method, a
    /// fraction, a tolerance, or more than 12 keystones. The [module](self) has an example.
    pub fn split_reliability(
        &self,
        options: &ReliabilityOptions,
        keystones: Option<u32>,
    ) -> Result<Split<Reliability>> {
        options.validate()?;
        let &ReliabilityOptions {
            method,
            fraction,
            tolerance,
            samples,
            seed,
        } = options;
        let cause = match method {
            _ if fraction || tolerance.is_some() => say!(
                "{} and {} cannot be split",
                Setting::Fraction,
                Setting::Tolerance
            ),
            Method::Simulation if keystones.is_some() => "a simulation has no keystones".into(),
            Method::Simulation => return self.split_simulation(samples, seed),
            Method::Auto
                if keystones.is_none()
                    && let Some(split) = self.split_slices()? =>
            {
                return Ok(split);
            }
            Method::Auto | Method::Diagram => {
                return self
                    .split_cases(keystones.unwrap_or(DEFAULT_KEYSTONES), method.algorithm());
            }
            _ => {
                let remedy = say!(
                    "use {} or {}",
                    Setting::Method.to(Method::Auto),
                    Setting::Method.to(Method::Simulation)
                );
                let cause = match method.algorithm() {
                    Some(_) => say!("{} cannot be split", Setting::Method.to(method)),
                    None => "the classical methods cannot be split".into(),
                };
                return Err(Error::refused(cause).advise(remedy));
            }
        };
        Err(Error::refused(cause).help("leave them out"))
    }

    fn split_simulation(
        &self,
        samples: Option<u64>,
        seed: Option<u64>,
    ) -> Result<Split<Reliability>> {
        let plan = Arc::new(SamplingPlan::of(self, samples, seed)?);
        let rounds = usize::try_from(plan.rounds()).unwrap_or(usize::MAX);
        // Each round's tally is in a share, in its packed copy and in the joined list.
        self.budget.make_room(cost::bytes::<[Tally; 3]>(rounds))?;
        Ok(Split {
            pieces: ranges(plan.rounds(), MOST_PIECES)
                .map(|rounds| Piece(Work::Rounds(plan.clone(), rounds)))
                .collect(),
            size: [0, rounds, 0],
            finish: Box::new(move |all| {
                Reliability::estimated(
                    plan.estimate(all.tallies.into_iter().fold(Tally::default(), Tally::plus)),
                )
            }),
        })
    }

    /// Splits [`pairs_with`](Self::pairs_with), which it equals bit for bit. Pairs that share their
    /// work are one piece.
    ///
    /// ```
    /// use pathcut::{Model, PairsOptions, Scenario, System};
    ///
    /// let model = Model::load("fixtures/bridge.toml")?;
    /// let bridge = System::new(model, &Scenario::default().p(0.9))?;
    /// let split = bridge.split_pairs(&PairsOptions::default().separately(true))?;
    /// assert_eq!(split.pieces().len(), 6);
    /// # Ok::<(), pathcut::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As for [`pairs_with`](Self::pairs_with).
    pub fn split_pairs(&self, options: &PairsOptions) -> Result<Split<Pairs>> {
        let (wanted, together) = self.wanted_pairs(options)?;
        let system = self.clone();
        let piece = |wanted: &[_]| {
            Piece(Work::Pairs {
                wanted: wanted.to_vec(),
                together,
            })
        };
        let part = |range: Range<u64>| piece(&wanted[range.start as usize..range.end as usize]);
        Ok(Split {
            pieces: if together {
                vec![piece(&wanted)]
            } else {
                ranges(wanted.len() as u64, MOST_PIECES).map(part).collect()
            },
            size: [wanted.len(), 0, 0],
            finish: Box::new(move |all| system.ranked_pairs(&wanted, all.chances)),
        })
    }

    /// Splits [`uncertainty_with`](Self::uncertainty_with) into ranges of samples. It joins to the
    /// same bits.
    ///
    /// ```
    /// use pathcut::{Model, Scenario, System};
    ///
    /// let system = System::new(Model::load("fixtures/cooling.toml")?, &Scenario::default())?;
    /// let split = system.split_uncertainty(&Default::default())?;
    /// let shares = split.pieces().iter().map(|piece| system.solve(piece));
    /// let joined = split.join(shares.collect::<Result<Vec<_>, _>>()?)?;
    /// assert_eq!(joined.mean, system.uncertainty()?.mean);
    /// # Ok::<(), pathcut::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As for [`uncertainty_with`](Self::uncertainty_with).
    pub fn split_uncertainty(&self, options: &UncertaintyOptions) -> Result<Split<Uncertainty>> {
        /// Fewer samples are not worth a piece.
        const FEWEST: u64 = 1000;
        let summary = self.plan_samples(options)?;
        let cube = summary.cube;
        let pieces = ranges(cube.samples, MOST_PIECES.min(cube.samples.div_ceil(FEWEST)));
        Ok(Split {
            pieces: pieces
                .map(|samples| Piece(Work::Samples(cube, samples)))
                .collect(),
            size: [0, 0, cube.samples as usize],
            finish: Box::new(move |all| summary.of(all.sums, &all.clamps)),
        })
    }

    /// Works out one piece of a [`Split`] of this system.
    ///
    /// # Errors
    ///
    /// - [`Input`](crate::ErrorKind::Input) if the piece is from another system.
    /// - [`Limit`](crate::ErrorKind::Limit) if the budget runs out.
    pub fn solve(&self, piece: &Piece) -> Result<Share> {
        let mut share = Share::default();
        match &piece.0 {
            Work::Case(known, forced) => {
                let (chance, algorithm) = self.solve_case(known, *forced)?;
                share.chances.push(chance);
                share.algorithm = algorithm;
            }
            Work::Rounds(plan, rounds) => {
                plan.run(self, rounds.clone(), |tally| share.tallies.push(tally))?
            }
            Work::Slices(slices, range) => {
                share.sums.push(self.solve_slices(slices, range.clone())?)
            }
            Work::Samples(cube, samples) => {
                (share.sums, share.clamps) = self.draw_samples(*cube, samples.clone())?
            }
            Work::Pairs { wanted, together } => {
                share.chances = self.solve_pairs(wanted, *together)?
            }
        }
        Ok(share)
    }

    /// Asks one question [`under`](Self::under) each scenario, side by side on the budget's threads
    /// and memory.
    ///
    /// ```
    /// use pathcut::{Model, Scenario, System};
    ///
    /// let model = Model::load("fixtures/bridge.toml")?;
    /// let bridge = System::new(model, &Scenario::default().p(0.9))?;
    /// let scenarios = [0.5, 0.9].map(|p| Scenario::default().p(p));
    /// let answers = bridge.sweep(&scenarios, System::reliability);
    /// assert_eq!(answers[0].clone()?.reliability, 0.5);
    /// # Ok::<(), pathcut::Error>(())
    /// ```
    pub fn sweep<T: Send>(
        &self,
        scenarios: &[Scenario],
        question: impl Fn(&Self) -> Result<T> + Sync,
    ) -> Vec<Result<T>> {
        self.budget.parallel(|| {
            let system = self.within(
                self.budget
                    .shared(rayon::current_num_threads().min(scenarios.len()).max(1)),
            );
            let ask = |scenario| {
                system
                    .budget
                    .check()
                    .and_then(|()| question(&system.under(scenario)?))
            };
            // The first goes alone, so that what the others share is built once.
            let mut answers = scenarios.iter().take(1).map(ask).collect_vec();
            let others = scenarios.len().saturating_sub(1);
            answers.extend(
                self.budget
                    .map_parallel(others, |index| ask(&scenarios[1 + index])),
            );
            answers
        })
    }
}

/// The refusal of a piece that names what this system lacks.
pub(super) fn foreign() -> Error {
    Error::input("the piece is from another system").help("solve it on the system that was split")
}
