//! Markov chains in continuous time, solved without subtraction.
//!
//! Failures can be a billion times rarer than repairs, so a state's probability must keep its digits
//! however small it is. Every method here only adds, multiplies and divides positive numbers.

mod absorption;
mod powers;
mod stationary;

use std::sync::OnceLock;

pub(super) use absorption::Absorption;
pub(super) use powers::{MOST_DENSE, Powers};

use crate::budget::Budget;
use crate::cache::cached;
use crate::error::{Error, Result};

/// Products of two numbers that take one step of the budget.
const PRODUCTS_PER_STEP: usize = 16;
/// The products after which an iteration is given up: about a minute's.
const MOST_PRODUCTS: f64 = 6e10;
/// The clock of uniformisation is faster than any state by this factor, so that each may stay.
const SLACK: f64 = 1.0625;
/// The most ticks of that clock that are expected in one series.
const LONGEST_SERIES: f64 = 256.0;
/// A share that changes no digit, and one that is only rounding.
const NEGLIGIBLE: f64 = 1e-17;
const ROUNDING: f64 = 1e-14;
/// A chain of up to so many states always passes a long time by squaring.
const FEW_STATES: usize = 64;
/// A thread takes so many states of a product at once.
const STATES_PER_JOB: usize = 1 << 14;

#[derive(Clone, Copy, Debug)]
pub(super) struct Jump {
    pub from: u32,
    pub to: u32,
    pub rate: f64,
}

/// The rates between states, by the state that they lead to.
#[derive(Debug)]
pub(super) struct Generator {
    /// Where each state's part of the next two lists ends.
    ends: Vec<usize>,
    sources: Vec<u32>,
    rates: Vec<f64>,
    /// The rate of leaving each state.
    leaving: Vec<f64>,
    /// The rate of the clock at whose ticks the uniformised chain moves.
    clock: f64,
    /// The matrix of one `step`, and its powers.
    steps: OnceLock<Powers>,
}

/// The largest change of a probability, as a share of it.
pub(super) fn change(before: &[f64], after: &[f64]) -> f64 {
    /// Below this, doubles lose digits.
    const FAINT: f64 = 1e-290;
    let share = |(a, b): (&f64, &f64)| (a - b).abs() / a.max(*b).max(FAINT);
    before.iter().zip(after).map(share).fold(0.0, f64::max)
}

/// Whether a change that repeats so many more times would still be too small to matter.
pub(super) fn has_settled(change: f64, repeats: f64) -> bool {
    const UNSEEN: f64 = 1e-11;
    change < ROUNDING || change * repeats < UNSEEN
}

pub(super) fn unsettled() -> Error {
    super::left_to_simulation(Error::limit("a large Markov chain settles too slowly"))
}

/// Makes probabilities add up to 1, and gives what they did.
pub(super) fn normalise(chances: &mut [f64]) -> f64 {
    let sum: f64 = chances.iter().sum();
    chances.iter_mut().for_each(|chance| *chance /= sum);
    sum
}

impl Generator {
    pub fn new(states: usize, jumps: impl Iterator<Item = Jump> + Clone) -> Self {
        let jumps = jumps.filter(|jump| jump.from != jump.to && jump.rate > 0.0);
        let mut ends = vec![0; states];
        let mut leaving = vec![0.0; states];
        for jump in jumps.clone() {
            ends[jump.to as usize] += 1;
            leaving[jump.from as usize] += jump.rate;
        }
        // Each part's start, which moves on to its end as the part is filled.
        let mut count = 0;
        for end in &mut ends {
            count += std::mem::replace(end, count);
        }
        let mut sources = vec![0; count];
        let mut rates = vec![0.0; count];
        for jump in jumps {
            let at = &mut ends[jump.to as usize];
            sources[*at] = jump.from;
            rates[*at] = jump.rate;
            *at += 1;
        }
        Self {
            ends,
            sources,
            rates,
            clock: SLACK * leaving.iter().copied().fold(1e-300, f64::max),
            leaving,
            steps: OnceLock::new(),
        }
    }

    pub fn len(&self) -> usize {
        self.leaving.len()
    }

    /// The products in one pass over the chain.
    pub fn size(&self) -> usize {
        self.len() + self.rates.len()
    }

    /// The shortest time in which something can happen.
    pub fn instant(&self) -> f64 {
        self.clock.recip()
    }

    /// The states that lead to one, with their rates.
    fn ways_into(&self, state: usize) -> impl Iterator<Item = (usize, f64)> {
        let part = state.checked_sub(1).map_or(0, |before| self.ends[before])..self.ends[state];
        let sources = self.sources[part.clone()]
            .iter()
            .map(|&source| source as usize);
        sources.zip(self.rates[part].iter().copied())
    }

    /// The probability per unit of time that flows into a state.
    fn inflow(&self, state: usize, chances: &[f64]) -> f64 {
        self.ways_into(state)
            .fold(0.0, |sum, (source, rate)| sum + chances[source] * rate)
    }

    /// The probabilities after one tick of the clock.
    fn tick(&self, chances: &[f64], next: &mut [f64], budget: &Budget) {
        let instant = self.instant();
        let fill = |job: usize, next: &mut &mut [f64]| {
            for (next, state) in next.iter_mut().zip(job * STATES_PER_JOB..) {
                *next = (chances[state] * (self.clock - self.leaving[state])
                    + self.inflow(state, chances))
                    * instant;
            }
        };
        if self.len() <= STATES_PER_JOB {
            fill(0, &mut &mut *next);
        } else {
            budget.for_each_parallel(
                &mut next.chunks_mut(STATES_PER_JOB).collect::<Vec<_>>(),
                fill,
            );
        }
    }

    /// The probabilities after some time.
    pub fn advance(&self, mut chances: Vec<f64>, time: f64, budget: &Budget) -> Result<Vec<f64>> {
        let ticks = self.clock * time;
        let cube = (self.len() as f64).powi(3);
        let squaring_pays = self.len() <= FEW_STATES
            || self.len() <= MOST_DENSE
                && (self.steps.get().is_some() || ticks * self.size() as f64 > cube);
        if ticks > 1.0 && squaring_pays {
            // A power of two, so that the time splits exactly.
            let step = libm::ldexp(0.25, -libm::ilogb(self.clock));
            let one_step = |row| self.uniformise(row, self.clock * step, budget);
            let powers = cached(&self.steps, || Powers::of(self.len(), one_step))?;
            let chances = powers.advance(chances, (time / step).floor(), budget)?;
            return self.uniformise(chances, self.clock * (time % step), budget);
        }

        let series = (ticks / LONGEST_SERIES).ceil();
        let mut done = 0.0;
        while done < series {
            let next = self.uniformise(
                chances.clone(),
                (ticks / series).min(LONGEST_SERIES),
                budget,
            )?;
            done += 1.0;
            if done < series && has_settled(change(&chances, &next), series - done) {
                return Ok(next);
            }
            if done * LONGEST_SERIES * self.size() as f64 > MOST_PRODUCTS {
                return Err(unsettled());
            }
            chances = next;
        }
        Ok(chances)
    }

    /// Uniformisation (Jensen 1953): the chain moves at the ticks of a Poisson clock, of which so many
    /// are expected.
    fn uniformise(&self, mut term: Vec<f64>, ticks: f64, budget: &Budget) -> Result<Vec<f64>> {
        let mut sum = vec![0.0; term.len()];
        let mut next = sum.clone();
        let mut weight = (-ticks).exp();
        for count in 1_u32.. {
            let mut tells = false;
            for (sum, term) in sum.iter_mut().zip(&term) {
                *sum += weight * term;
                tells |= weight * term > NEGLIGIBLE * *sum;
            }
            weight *= ticks / f64::from(count);
            if weight == 0.0 || !tells && f64::from(count) > ticks {
                budget.spend(count as usize * self.size() / PRODUCTS_PER_STEP)?;
                break;
            }
            self.tick(&term, &mut next, budget);
            std::mem::swap(&mut term, &mut next);
        }
        normalise(&mut sum);
        Ok(sum)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// So many like units, each with its own crew. A state is the number that have failed.
    fn units(count: u32, rate: f64) -> Generator {
        let jump = |from, to, rate| Jump { from, to, rate };
        let ways = move |k| {
            [
                jump(k, k + 1, f64::from(count - k) * rate),
                jump(k + 1, k, f64::from(k + 1)),
            ]
        };
        Generator::new(count as usize + 1, (0..count).flat_map(ways))
    }

    fn assert_binomial(chances: &[f64], q: f64) {
        let count = chances.len() - 1;
        let mut expected = (1.0 - q).powi(count as i32);
        for (k, chance) in chances.iter().enumerate().take(25) {
            assert!(
                (chance / expected - 1.0).abs() < 1e-10,
                "{k} of {count}: {chance} is not {expected}"
            );
            expected *= (count - k) as f64 / (k + 1) as f64 * q / (1.0 - q);
        }
    }

    #[test]
    fn the_rarest_states_keep_their_digits_by_every_method() -> Result<()> {
        let budget = Budget::default();
        for (count, rate) in [(5, 1e-9), (100, 1e-9), (1100, 1e-4)] {
            let chain = units(count, rate);
            let mut start = vec![0.0; chain.len()];
            start[0] = 1.0;
            assert_binomial(&chain.stationary(&start, &budget)?, rate / (1.0 + rate));
            for time in [1e-3, 0.7, 1e12]
                .into_iter()
                .filter(|&time| count < 1000 || time < 1.0)
            {
                let q = rate / (1.0 + rate) * -(-(1.0 + rate) * time).exp_m1();
                assert_binomial(&chain.advance(start.clone(), time, &budget)?, q);
            }
        }
        Ok(())
    }
}
