//! The search for the likeliest ways in which a rare outcome comes about.
//!
//! The words here speak of failure. A variable "fails" when it takes the state that favours the
//! outcome: under a negation, or if success is what is rare, that is its working state. A cut is a
//! set of variables whose failure brings the outcome about.

use std::array::from_fn;
use std::collections::BTreeMap;

use itertools::Itertools;
use serde::{Deserialize, Serialize};

use super::{
    BATCH, Bits, Purpose, Random, Sampler, count, flip, has, members, not, random_bits, uniform,
};
use crate::error::Result;
use crate::numeric::Probability;
use crate::sorting::{Arrange, Arranged};
use crate::structure::{Networks, Witness, Witnesses};

/// How many cuts are kept. Every sample is checked against them all.
const MOST_CUTS: usize = 20_000;
/// Steps for the whole search: about a second.
const MOST_STEPS: usize = 200_000_000;
/// How strongly each batch of a round prefers likely witnesses. One more batch starts from tilted
/// samples.
const GREEDS: [f64; 3] = [1.0, 0.5, 0.2];
const ROUND: u64 = GREEDS.len() as u64 + 1;
/// The search draws one sample for so many of the estimate's.
const SAMPLES_PER_SEARCHED: u64 = 4;
/// The steps that one batch may take to draw its witnesses, and to shrink them.
const MOST_WITNESS_STEPS: usize = MOST_STEPS / 16;
const MOST_SHRINKING_STEPS: usize = MOST_STEPS / 8;
/// Each word of a tilted batch is tilted less than the one before by this share, for variety.
const TILT_PER_WORD: f64 = 1.0 / 16.0;
/// What a cut takes in the table beside its members.
const WORDS_PER_CUT: usize = 12;
/// The search ends once the cuts that it has met only once weigh less than this share of all.
const SATURATED: f64 = 1e-5;
/// The likeliest failures are left to chance, for as long as they all happen with this probability.
const BACKGROUND: f64 = 0.1;

/// The rare state of the system, and the state of each variable that favours it.
#[derive(Debug, Serialize, Deserialize)]
pub(super) struct Outcome {
    pub works: bool,
    pub favouring: Vec<bool>,
}

impl Outcome {
    /// A variable that can work both ways is taken at its less likely state, which is the one that
    /// needs help.
    fn new(works: bool, witnesses: &Witnesses, chances: &[Probability]) -> Self {
        let mut helps = vec![[false; 2]; chances.len()];
        for (variable, state) in witnesses.assignments() {
            helps[variable][usize::from(state)] = true;
        }
        let favouring = |([failed, working], chance): ([bool; 2], &Probability)| {
            if failed == working {
                chance.p < chance.q
            } else {
                working
            }
        };
        Self {
            works,
            favouring: helps.into_iter().zip(chances).map(favouring).collect(),
        }
    }

    /// The samples with this outcome, given those in which each variable has failed.
    pub fn hits(&self, sampler: &Sampler, failed: &[Bits]) -> Bits {
        let works = sampler
            .structure
            .sample(|variable| self.working(failed, variable));
        if self.works { works } else { not(works) }
    }

    /// The samples in which a variable truly works.
    pub fn working(&self, failed: &[Bits], variable: usize) -> Bits {
        if self.favouring[variable] {
            failed[variable]
        } else {
            not(failed[variable])
        }
    }
}

/// Cuts, the likeliest first, each with the logarithm of its probability.
type RankedCuts = Vec<(f64, Vec<usize>)>;

/// What the search found.
pub(super) struct Findings {
    pub outcome: Outcome,
    /// The logarithm of each variable's probability of failing.
    pub logs: Vec<f64>,
    /// The power of those probabilities at which about a third of the samples hit.
    pub steepest: f64,
    /// Each has its least likely member first.
    pub cuts: RankedCuts,
    /// An estimate of what all other cuts weigh, as a share of what these do.
    pub missed: f64,
}

/// Searches with an effort that suits so many samples. None if the outcome was never seen.
pub(super) fn search(
    sampler: &Sampler,
    chances: &[Probability],
    works: bool,
    samples: u64,
) -> Result<Option<Findings>> {
    let witnesses = GREEDS.map(|greed| {
        sampler
            .structure
            .witnesses(works, chances, greed, Networks::Forced)
    });
    let outcome = Outcome::new(works, &witnesses[0], chances);
    let logs = chances
        .iter()
        .zip(&outcome.favouring)
        .map(|(chance, &state)| chance.ln(state))
        .collect_vec();
    let steepest = steepest_power(sampler, &outcome, &logs)?;
    let background = background(&logs);
    let size = witnesses[0].size();
    let search = Search {
        sampler,
        outcome: &outcome,
        logs: &logs,
        witnesses,
        background,
        size,
    };
    let (cuts, missed) = search.run(
        steepest,
        (samples / (SAMPLES_PER_SEARCHED * ROUND * BATCH)).max(2),
    )?;
    let steepest = steepest.or((!cuts.is_empty()).then_some(0.5));
    Ok(steepest.map(|steepest| Findings {
        outcome,
        logs,
        steepest,
        cuts,
        missed,
    }))
}

/// A batch in which each word's failure probabilities are raised to a power, which makes them
/// larger.
fn tilted(logs: &[f64], power: impl Fn(usize) -> f64, random: &mut Random) -> Vec<Bits> {
    logs.iter()
        .map(|log| from_fn(|word| random_bits((power(word) * log).exp(), random)))
        .collect()
}

/// The power at which about a third of the samples hit, or else the one at which most do.
fn steepest_power(sampler: &Sampler, outcome: &Outcome, logs: &[f64]) -> Result<Option<f64>> {
    const ENOUGH: u64 = BATCH / 3;
    /// The power falls by this factor until enough hit, down to this floor, and is then refined by
    /// bisection.
    const STRIDE: f64 = 0.7;
    const LOWEST: f64 = 1e-5;
    const BISECTIONS: usize = 5;

    let hits = |power: f64| {
        let states = tilted(logs, |_| power, &mut sampler.random(Purpose::Search, 0));
        sampler
            .budget
            .check()
            .map(|()| count(outcome.hits(sampler, &states)))
    };
    let mut most = 0;
    let mut enough = 1.0;
    let mut power = 1.0;
    while most < ENOUGH && power > LOWEST {
        power *= STRIDE;
        let found = hits(power)?;
        if found > most {
            most = found;
            enough = power;
        }
    }
    let mut too_few = enough / STRIDE;
    let bisections = if most < ENOUGH { 0 } else { BISECTIONS };
    for _ in 0..bisections {
        let middle = f64::midpoint(enough, too_few);
        if hits(middle)? < ENOUGH {
            too_few = middle;
        } else {
            enough = middle;
        }
    }
    Ok((most > 0).then_some(enough))
}

/// For each variable, whether it is so likely to fail that no cut needs to name it.
fn background(logs: &[f64]) -> Vec<bool> {
    let mut background = vec![false; logs.len()];
    let mut together = 0.0;
    let likely = (0..logs.len()).filter(|&variable| logs[variable].exp() > 0.5);
    for variable in likely.arranged_by(|&a, &b| logs[b].total_cmp(&logs[a])) {
        together += logs[variable];
        background[variable] = together >= BACKGROUND.ln();
    }
    background
}

struct Search<'a> {
    sampler: &'a Sampler<'a>,
    outcome: &'a Outcome,
    logs: &'a [f64],
    witnesses: [Witnesses<'a>; GREEDS.len()],
    background: Vec<bool>,
    /// The steps of one evaluation.
    size: usize,
}

impl Search<'_> {
    /// The likeliest cuts, and the share that was missed.
    fn run(&self, steepest: Option<f64>, rounds: u64) -> Result<(RankedCuts, f64)> {
        let batch = |batch: u64, random: &mut Random| {
            let (states, steps) = match (self.witnesses.get((batch % ROUND) as usize), steepest) {
                (None, Some(power)) => (
                    tilted(
                        self.logs,
                        |word| power * (1.0 + word as f64 * TILT_PER_WORD),
                        random,
                    ),
                    0,
                ),
                (witnesses, _) => self.witnessed(witnesses.unwrap_or(&self.witnesses[0]), random),
            };
            self.shrink(states, random)
                .map(|(cuts, more)| (cuts, steps + more))
        };
        // Each cut with the logarithm of its probability, and whether it was met more than once.
        let mut found = BTreeMap::<Vec<usize>, (f64, bool)>::new();
        let mut steps = 0;
        let mut members = 0;
        for round in 0..rounds {
            self.sampler.run(
                Purpose::Search,
                round * ROUND..(round + 1) * ROUND,
                batch,
                |(cuts, more)| {
                    steps += more;
                    for cut in cuts {
                        let log = cut.iter().map(|&variable| self.logs[variable]).sum();
                        members += cut.len() + WORDS_PER_CUT;
                        found
                            .entry(cut)
                            .and_modify(|(_, again)| *again = true)
                            .or_insert((log, false));
                    }
                },
            )?;
            self.sampler.budget.hold(size_of::<usize>() * members)?;
            steps += 4 * found.len();
            let is_saturated = || missed(found.values().copied(), usize::MAX) < SATURATED;
            let has_tried_enough = round >= rounds / 8;
            if steps > MOST_STEPS || has_tried_enough && is_saturated() {
                break;
            }
        }
        let ranked = found
            .into_iter()
            .arranged_by(|a, b| b.1.0.total_cmp(&a.1.0))
            .collect_vec();
        let missed = missed(ranked.iter().map(|(_, seen)| *seen), MOST_CUTS);
        Ok((
            ranked
                .into_iter()
                .take(MOST_CUTS)
                .map(|(cut, (log, _))| (log, cut))
                .collect(),
            missed,
        ))
    }

    /// A batch of states that are each a witness, and the steps that they took.
    fn witnessed(&self, witnesses: &Witnesses, random: &mut Random) -> (Vec<Bits>, usize) {
        let mut states = vec![Bits::default(); self.logs.len()];
        let mut witness = Witness::default();
        for sample in 0..BATCH as usize {
            if witness.steps < MOST_WITNESS_STEPS
                && witnesses.draw(|| uniform(random), &mut witness)
            {
                let failing = witness
                    .assignments
                    .iter()
                    .filter(|&&(variable, state)| state == self.outcome.favouring[variable]);
                let possible = failing.filter(|(variable, _)| self.logs[*variable].is_finite());
                for &(variable, _) in possible {
                    flip(&mut states[variable], sample);
                }
            }
        }
        (states, witness.steps)
    }

    /// Repairs each sample that hits one variable after another, the unlikely first, for as long as
    /// it still hits.
    ///
    /// Each sample follows an order of its own, so a batch takes as many evaluations as its longest
    /// sample.
    fn shrink(
        &self,
        mut states: Vec<Bits>,
        random: &mut Random,
    ) -> Result<(Vec<Vec<usize>>, usize)> {
        let mut failed = vec![Vec::new(); BATCH as usize];
        let longest = MOST_SHRINKING_STEPS / self.size;
        for (state, _) in states
            .iter_mut()
            .zip(&self.background)
            .filter(|(_, likely)| **likely)
        {
            state.fill(!0);
        }
        let hits = self.outcome.hits(self.sampler, &states);
        for variable in (0..states.len()).filter(|&variable| !self.background[variable]) {
            for sample in members(from_fn(|word| states[variable][word] & hits[word])) {
                if failed[sample].len() <= longest {
                    failed[sample].push((self.logs[variable] * (0.5 + uniform(random)), variable));
                }
            }
        }
        // The largest systems do without cuts, and rely on the tilts.
        let samples = members(hits)
            .filter(|&sample| failed[sample].len() <= longest)
            .collect_vec();
        for &sample in samples.iter() {
            failed[sample].arrange_by(|a, b| a.0.total_cmp(&b.0));
        }
        let turns = samples.iter().map(|&sample| failed[sample].len()).max();
        let mut cuts = vec![Vec::new(); failed.len()];
        for turn in 0..turns.unwrap_or(0) {
            self.sampler.budget.check()?;
            let tried = || {
                samples
                    .iter()
                    .filter_map(|&sample| Some((sample, failed[sample].get(turn)?.1)))
            };
            for (sample, variable) in tried() {
                flip(&mut states[variable], sample);
            }
            let still = self.outcome.hits(self.sampler, &states);
            for (sample, variable) in tried().filter(|(sample, _)| !has(&still, *sample)) {
                flip(&mut states[variable], sample);
                cuts[sample].push(variable);
            }
        }
        let by_rarity =
            |a: &usize, b: &usize| self.logs[*a].total_cmp(&self.logs[*b]).then(a.cmp(b));
        let sorted = samples.iter().map(|&sample| {
            cuts[sample]
                .iter()
                .copied()
                .arranged_by(by_rarity)
                .collect()
        });
        Ok((
            sorted.collect(),
            (1 + turns.unwrap_or(0)) * (self.size + 4 * samples.len()),
        ))
    }
}

/// What the cuts weigh that are not among the first `kept`, as a share of what those do.
///
/// Those that were met just once stand for those that were never met (Good 1953).
fn missed(cuts: impl Iterator<Item = (f64, bool)> + Clone, kept: usize) -> f64 {
    let likeliest = cuts
        .clone()
        .map(|(log, _)| log)
        .fold(f64::NEG_INFINITY, f64::max);
    let mut known = 0.0;
    let mut missed = 0.0;
    for (place, (log, met_again)) in cuts.enumerate() {
        let weight = (log - likeliest).exp();
        if place < kept {
            known += weight;
        } else {
            missed += weight;
        }
        if !met_again {
            missed += weight;
        }
    }
    if known > 0.0 { missed / known } else { 1.0 }
}
