//! Importance sampling for a rare outcome. The words here speak of failure; a rare success is its mirror image.
//!
//! Half of the samples have one of the likeliest known cuts forced to fail (Karp and Luby), which is nearly exact
//! where a few cuts dominate. The others raise every failure probability to a power below one, which covers the
//! rest. Each sample is weighed against the whole mixture, so the estimate is unbiased whatever the search found.

use std::array::from_fn;
use std::collections::BTreeSet;

use itertools::Itertools;
use rand_xoshiro::rand_core::Rng;
use serde::{Deserialize, Serialize};

use super::{BATCH, Bits, Estimate, Purpose, Random, Sampler, WORDS, Z, count, random_bits};
use crate::error::Result;
use crate::numeric::Pair;

/// Words of each batch that are tilted, each by its own power. The other words force cuts.
const TILTS: usize = WORDS / 2;
const MOST_CUTS: usize = 4000;

fn uniform(random: &mut Random) -> f64 {
    (random.next_u64() >> 11) as f64 / (1_u64 << 53) as f64
}

fn members(mut word: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || (word != 0).then(|| word.trailing_zeros() as usize).inspect(|_| word &= word - 1))
}

/// The power at which about a third of the samples hit, or else the one at which most do.
fn steepest_power(sampler: &Sampler, logs: &[f64], works: bool) -> Result<Option<f64>> {
    let hits = |power: f64| {
        let random = &mut sampler.random(Purpose::Search, 0);
        let states: Vec<Bits> = logs.iter().map(|log| from_fn(|_| random_bits((power * log).exp(), random))).collect();
        sampler.budget.check().map(|()| count(sampler.hits(works, &states)))
    };
    let (mut best, mut power) = ((0, 1.0), 1.0);
    while best.0 < BATCH / 3 && power > 1e-5 {
        power *= 0.7;
        best = std::cmp::max_by_key((hits(power)?, power), best, |&(hits, _)| hits);
    }
    let (mut enough, mut too_few) = (best.1, best.1 / 0.7);
    for _ in 0..if best.0 < BATCH / 3 { 0 } else { 5 } {
        let middle = f64::midpoint(enough, too_few);
        *if hits(middle)? < BATCH / 3 { &mut too_few } else { &mut enough } = middle;
    }
    Ok((best.0 > 0).then_some(enough))
}

/// Repairs failed samples one variable after another, the unlikely first, for as long as they stay failed.
fn find_cuts(sampler: &Sampler, logs: &[f64], works: bool, powers: [f64; TILTS]) -> Result<BTreeSet<Vec<usize>>> {
    let batch = |_, random: &mut Random| {
        let tilted =
            |log: &f64| from_fn(|word| random_bits((powers[(word + 1).min(2 * TILTS - 1) / 2] * log).exp(), random));
        let mut states: Vec<Bits> = logs.iter().map(tilted).collect();
        let hits = sampler.hits(works, &states);
        let keys: Vec<f64> = logs.iter().map(|log| log * (0.5 + uniform(random))).collect();
        for variable in (0..logs.len()).sorted_by(|&a, &b| keys[a].total_cmp(&keys[b])) {
            sampler.budget.check()?;
            let before = std::mem::take(&mut states[variable]);
            let still = sampler.hits(works, &states);
            states[variable] = from_fn(|word| before[word] & hits[word] & !still[word]);
        }
        let mut cuts = vec![Vec::new(); BATCH as usize];
        for (variable, word) in itertools::iproduct!(0..logs.len(), 0..WORDS) {
            members(states[variable][word]).for_each(|bit| cuts[64 * word + bit].push(variable));
        }
        Ok(cuts)
    };
    // A batch costs the square of the size. The largest systems do without, and rely on the tilts.
    let (batches, mut found) = ((40_000_000 / logs.len().pow(2).max(1)).min(32), BTreeSet::new());
    sampler.run(Purpose::Search, 0..batches as u64, batch, |cuts| {
        found.extend(cuts.into_iter().filter(|cut| !cut.is_empty()))
    })?;
    Ok(found)
}

#[derive(Debug, Serialize, Deserialize)]
pub(super) struct Mixture {
    /// The rare state.
    works: bool,
    /// For each variable, its probability in each word.
    probabilities: Vec<[f64; WORDS]>,
    /// For each tilt, ln of its density over the true one when nothing fails, and what each failure adds.
    base: [f64; TILTS],
    gains: Vec<[f64; TILTS]>,
    cuts: Vec<Vec<usize>>,
    /// The running sum of the cuts' probabilities, in units.
    cumulative: Vec<f64>,
    /// ln of the unit in which weights are kept, so that their squares do not underflow.
    unit: f64,
}

impl Mixture {
    /// The mixture for a system that is rarely in the state `works`; none if it was never seen in that state.
    pub fn search(sampler: &Sampler, chances: &[Pair], works: bool) -> Result<Option<Self>> {
        let logs: Vec<f64> = chances.iter().map(|chance| chance.ln(works)).collect();
        let Some(steepest) = steepest_power(sampler, &logs, works)? else { return Ok(None) };
        let powers: [f64; TILTS] = from_fn(|tilt| 1.0 - (1.0 - steepest) * (tilt + 1) as f64 / TILTS as f64);
        Ok(Some(Self::new(works, &logs, powers, find_cuts(sampler, &logs, works, powers)?)))
    }

    pub fn variables(&self) -> usize {
        self.gains.len()
    }

    pub fn batch(&self, sampler: &Sampler, random: &mut Random) -> [(f64, f64); WORDS] {
        let states = self.draw(random);
        self.weigh(&states, sampler.hits(self.works, &states))
    }

    /// From the sums of so many batches.
    pub fn estimate(&self, sums: [(f64, f64); WORDS], batches: u64) -> Estimate {
        // Each word is a stratum of its own.
        let each = (64 * batches) as f64;
        let mean = sums.iter().map(|(sum, _)| sum / each).sum::<f64>() / WORDS as f64;
        let variance: f64 =
            sums.iter().map(|(sum, squares)| (squares - sum * sum / each).max(0.0) / (each - 1.0) / each).sum();
        // A sample that was never drawn may still weigh as much as the typical one.
        let error = (variance / (WORDS * WORDS) as f64 + (mean / (each * WORDS as f64)).powi(2)).sqrt();
        let (rare, standard_error) = ((mean * self.unit.exp()).min(1.0), error * self.unit.exp());
        let chance = if self.works { Pair { p: rare, q: 1.0 - rare } } else { Pair { p: 1.0 - rare, q: rare } };
        let interval = ((chance.q - Z * standard_error).max(0.0), (chance.q + Z * standard_error).min(1.0));
        Estimate { chance, standard_error, interval, samples: batches * BATCH }
    }

    fn new(works: bool, logs: &[f64], powers: [f64; TILTS], cuts: BTreeSet<Vec<usize>>) -> Self {
        let weighed = cuts.into_iter().map(|cut| (cut.iter().map(|&variable| logs[variable]).sum::<f64>(), cut));
        let (weights, cuts): (Vec<f64>, _) = weighed.sorted_by(|a, b| b.0.total_cmp(&a.0)).take(MOST_CUTS).unzip();
        let unit = weights.first().map_or(0.0, |likeliest| likeliest.max(-300.0));
        let cumulative = weights.iter().scan(0.0, |sum, weight| {
            *sum += (weight - unit).exp();
            Some(*sum)
        });
        // What is certain is the same under every tilt.
        let ratios = |log: f64, power: f64| match log.is_finite() && log < 0.0 {
            true => (((power * log).exp_m1() / log.exp_m1()).ln(), (power - 1.0) * log),
            false => (0.0, 0.0),
        };
        Self {
            works,
            probabilities: logs
                .iter()
                .map(|log| from_fn(|word| (powers.get(word).unwrap_or(&1.0) * log).exp()))
                .collect(),
            base: powers.map(|power| logs.iter().map(|&log| ratios(log, power).0).sum()),
            gains: logs
                .iter()
                .map(|&log| powers.map(|power| ratios(log, power)).map(|(spared, hit)| hit - spared))
                .collect(),
            cumulative: cumulative.collect(),
            cuts,
            unit,
        }
    }

    fn total(&self) -> f64 {
        self.cumulative.last().copied().unwrap_or(0.0)
    }

    fn draw(&self, random: &mut Random) -> Vec<Bits> {
        let mut states: Vec<Bits> =
            self.probabilities.iter().map(|words| words.map(|p| random_bits(p, random))).collect();
        for sample in (64 * TILTS..64 * WORDS).filter(|_| self.total() > 0.0) {
            let target = uniform(random) * self.total();
            for &variable in &self.cuts[self.cumulative.partition_point(|&sum| sum < target)] {
                states[variable][sample / 64] |= 1 << (sample % 64);
            }
        }
        states
    }

    /// For each word, the sum of the hits' weights and of their squares.
    fn weigh(&self, states: &[Bits], hits: Bits) -> [(f64, f64); WORDS] {
        from_fn(|word| {
            let (mut tilts, mut covering) = ([self.base; 64], [0.0; 64]);
            for (state, gains) in states.iter().zip(&self.gains) {
                members(state[word] & hits[word]).for_each(|bit| tilts[bit] = from_fn(|i| tilts[bit][i] + gains[i]));
            }
            for cut in &self.cuts {
                let failed =
                    cut.iter().try_fold(hits[word], |all, &v| Some(all & states[v][word]).filter(|&all| all != 0));
                members(failed.unwrap_or(0)).for_each(|bit| covering[bit] += 1.0);
            }
            members(hits[word]).fold((0.0, 0.0), |(sum, squares), bit| {
                let forced = if self.total() > 0.0 { covering[bit] / self.total() } else { self.unit.exp() };
                let tilted: f64 = tilts[bit].iter().map(|log| (log + self.unit).exp()).sum();
                let weight = WORDS as f64 / (tilted + (WORDS - TILTS) as f64 * forced);
                (sum + weight, squares + weight * weight)
            })
        })
    }
}
