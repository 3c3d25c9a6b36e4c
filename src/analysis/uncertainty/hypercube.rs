//! A Latin hypercube (McKay, Beckman and Conover 1979) that is never stored.
//!
//! Each parameter's range is cut into as many equally likely strata as there are samples, and each
//! stratum is drawn once. A keyed permutation tells which sample takes which, and a hash where in
//! it. So any sample can be found by itself in constant time, on any thread or machine.

use serde::{Deserialize, Serialize};

/// Rounds of the Feistel network. Small ones need more than the usual four to mix.
const ROUNDS: u64 = 6;

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Hypercube {
    pub samples: u64,
    pub seed: u64,
}

/// One parameter's place in each sample.
#[derive(Clone, Copy)]
pub(super) struct Column {
    samples: u64,
    key: u64,
    /// The bits of a stratum's number, in two halves.
    bits: [u32; 2],
}

/// The output function of SplitMix64 (Steele, Lea and Flood 2014).
#[inline(always)]
fn scramble(value: u64) -> u64 {
    let value = (value ^ value >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let value = (value ^ value >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
    value ^ value >> 31
}

impl Hypercube {
    pub(super) fn column(self, parameter: usize) -> Column {
        const GOLDEN: u64 = 0x9e37_79b9_7f4a_7c15;
        let bits = self.samples.next_power_of_two().ilog2().max(2);
        let place = GOLDEN.wrapping_mul(parameter as u64 + 1);
        Column {
            samples: self.samples,
            key: scramble(scramble(self.seed).wrapping_add(place)),
            bits: [bits / 2, bits - bits / 2],
        }
    }
}

impl Column {
    /// A sample's stratum. The network permutes up to a power of two, and is run again on what lands
    /// past the last stratum.
    #[inline]
    pub fn stratum(self, sample: u64) -> u64 {
        let [low_bits, high_bits] = self.bits;
        let mut at = sample;
        loop {
            let mut low = at & ((1 << low_bits) - 1);
            let mut high = at >> low_bits;
            for round in (0..ROUNDS).step_by(2) {
                low ^= self.hash(high, round) >> (64 - low_bits);
                high ^= self.hash(low, round + 1) >> (64 - high_bits);
            }
            at = high << low_bits | low;
            if at < self.samples {
                return at;
            }
        }
    }

    /// A sample's level of probability, strictly between 0 and 1.
    #[inline]
    pub fn level(self, sample: u64) -> f64 {
        /// Few enough that the sum with any stratum's number is exact.
        const FRACTION_BITS: u32 = 20;
        let fraction = self.hash(sample, ROUNDS) >> (64 - FRACTION_BITS);
        let within = (fraction as f64 + 0.5) / f64::from(1 << FRACTION_BITS);
        (self.stratum(sample) as f64 + within) / self.samples as f64
    }

    #[inline(always)]
    fn hash(self, value: u64, round: u64) -> u64 {
        scramble(self.key ^ (value << 3 | round))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_stratum_is_drawn_once() {
        for samples in [2, 3, 5, 64, 65, 1000] {
            let column = Hypercube { samples, seed: 7 }.column(3);
            let mut strata: Vec<u64> = (0..samples)
                .map(|sample| (column.level(sample) * samples as f64) as u64)
                .collect();
            strata.sort_unstable();
            assert!(strata.into_iter().eq(0..samples), "{samples}");
        }
    }

    #[test]
    fn the_columns_are_independent() {
        const CELLS: usize = 10;
        let cube = Hypercube {
            samples: 20_000,
            seed: 0,
        };
        for other in 1..20 {
            let mut counts = [[0.0_f64; CELLS]; CELLS];
            for sample in 0..cube.samples {
                let cell = |column| (cube.column(column).level(sample) * CELLS as f64) as usize;
                counts[cell(0)][cell(other)] += 1.0;
            }
            let square = |count: &f64| (count - 200.0).powi(2) / 200.0;
            let chi_square: f64 = counts.as_flattened().iter().map(square).sum();
            // With 81 degrees of freedom, these are about the 0.01 % points.
            assert!((42.0..137.0).contains(&chi_square), "{chi_square}");
        }
    }
}
