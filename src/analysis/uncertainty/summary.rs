//! What the samples of Q come to: moments, quantiles, a histogram, and each parameter's share of the
//! variance.

use std::f64::consts::PI;

use itertools::Itertools;
use serde::Serialize;

use super::{Clamps, Hypercube};
use crate::analysis::System;
use crate::sorting::{Arrange, Arranged};
use crate::text::some_of;

const BINS: usize = 16;
/// The share of the samples at each end that the first and the last bin take in beside their own.
const TAIL: f64 = 0.001;
/// The bins are equal on a scale of logarithms if they span more than this factor.
const WIDE_SPAN: f64 = 20.0;

/// The distribution of Q, the unreliability, over the uncertain parameters.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Uncertainty {
    /// The mean of Q.
    pub mean: f64,
    /// Its standard deviation.
    pub sd: f64,
    /// The standard error of the mean, as for independent samples. A hypercube's is seldom as large.
    pub standard_error: f64,
    /// The median of Q, and the ends of its 90 % range.
    pub quantiles: Quantiles,
    /// Q with each parameter at its mean, which every other question gives.
    pub at_means: f64,
    /// The samples by their Q, from the least to the largest.
    pub histogram: Vec<Bin>,
    /// Whether the bins are equal on a scale of logarithms. The outer two reach further.
    pub logarithmic: bool,
    /// The uncertain parameters on which Q depends, the most telling first.
    pub parameters: Vec<Spread>,
    /// How many samples were drawn.
    pub samples: u64,
    /// Their seed.
    pub seed: u64,
    /// How many draws were moved into their range, such as a probability above 1.
    pub clamped: u64,
    /// The mission time.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub time: Option<f64>,
    /// The unit of that time.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub unit: Option<String>,
    /// What the user should look at.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub warnings: Vec<String>,
}

/// The values that Q stays below with some probabilities.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Quantiles {
    /// With 5 %.
    pub p05: f64,
    /// With 50 %: the median.
    pub p50: f64,
    /// With 95 %.
    pub p95: f64,
}

/// One bar of a histogram.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Bin {
    /// Its least Q.
    pub lower: f64,
    /// Its largest Q.
    pub upper: f64,
    /// The share of the samples that it holds.
    pub share: f64,
}

/// An uncertain parameter, with its part in the spread.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Spread {
    /// Its name, or that of the event that it belongs to.
    pub name: String,
    /// An estimate of the share of Q's variance that would go if it were known: its first-order
    /// Sobol index.
    pub share: f64,
}

/// All that the answer needs beside the samples.
pub(crate) struct Summary {
    pub(super) system: System,
    pub cube: Hypercube,
    pub(super) parameters: Vec<String>,
    pub(super) at_means: f64,
}

impl Summary {
    /// `values` has Q in each sample.
    pub fn of(&self, mut values: Vec<f64>, clamps: &Clamps) -> Uncertainty {
        let count = values.len() as f64;
        // Measured from one of them, equal values have exactly no spread.
        let first = values[0];
        let mean = first + values.iter().map(|value| value - first).sum::<f64>() / count;
        // In this unit, the squares of tiny values do not underflow.
        let unit = mean.max(f64::MIN_POSITIVE);
        let deviations = values
            .iter()
            .map(|value| (value - mean) / unit)
            .collect_vec();
        let squares: f64 = deviations
            .iter()
            .map(|deviation| deviation * deviation)
            .sum();
        let sd = unit * (squares / (count - 1.0)).sqrt();
        let parameters = self.spreads(&deviations, squares);

        values.sort_unstable_by(f64::total_cmp);
        let [p05, p50, p95] = [0.05, 0.5, 0.95].map(|level| quantile(&values, level));
        let (histogram, logarithmic) = histogram(&values);
        Uncertainty {
            mean,
            sd,
            standard_error: sd / count.sqrt(),
            quantiles: Quantiles { p05, p50, p95 },
            at_means: self.at_means,
            histogram,
            logarithmic,
            parameters,
            samples: self.cube.samples,
            seed: self.cube.seed,
            clamped: clamps.values().sum(),
            time: self.system.time,
            unit: self.system.model.unit.clone(),
            warnings: self.warnings(clamps),
        }
    }

    /// Sorts the samples into classes by each parameter in turn. The variance between the classes,
    /// less what chance would put there, is that parameter's (Kelley 1935).
    fn spreads(&self, deviations: &[f64], squares: f64) -> Vec<Spread> {
        let count = deviations.len();
        let classes = (count.isqrt() / 2).max(1);
        // The classes narrow towards the tails, where a skewed law changes fastest.
        let first_stratum = |class: usize| {
            let level = (1.0 - libm::cos(PI * class as f64 / classes as f64)) / 2.0;
            (level * count as f64).round() as usize
        };
        let sizes = (0..=classes)
            .map(first_stratum)
            .tuple_windows()
            .map(|(a, b)| b - a)
            .collect_vec();
        let class_of: Vec<u16> = (0..)
            .zip(&sizes)
            .flat_map(|(class, &size)| std::iter::repeat_n(class, size))
            .collect();

        let share = |parameter: usize| {
            let column = self.cube.column(parameter);
            let mut sums = vec![0.0; classes];
            for (sample, deviation) in (0..).zip(deviations) {
                sums[usize::from(class_of[column.stratum(sample) as usize])] += deviation;
            }
            let between: f64 = sums
                .iter()
                .zip(&sizes)
                .map(|(sum, &size)| sum * sum / size as f64)
                .sum();
            let by_chance = (squares - between) * (classes - 1) as f64 / (count - classes) as f64;
            // The maximum also turns the NaN of no spread at all into 0.
            ((between - by_chance) / squares).max(0.0)
        };
        let shares = self
            .system
            .budget
            .map_parallel(self.parameters.len(), share);
        let spread = |(name, share): (&String, f64)| Spread {
            name: name.clone(),
            share,
        };
        let mut spreads = self.parameters.iter().zip(shares).map(spread).collect_vec();
        spreads.arrange_by(|a, b| b.share.total_cmp(&a.share));
        spreads
    }

    fn warnings(&self, clamps: &Clamps) -> Vec<String> {
        let mut warnings = Vec::new();
        if self.parameters.is_empty() {
            warnings.push(
                "Q depends on no uncertain parameter, so it has no spread; give a law in \
                 [parameters], or a deviate in Open-PSA"
                    .to_owned(),
            );
        }
        if !clamps.is_empty() {
            let names = clamps
                .iter()
                .arranged_by_key(|(_, count)| std::cmp::Reverse(**count));
            warnings.push(format!(
                "{} draws in {} samples were clamped, since they put a probability outside [0, 1] \
                 or a rate below 0: those of {}; this shifts the mean, and a beta law would not",
                clamps.values().sum::<u64>(),
                self.cube.samples,
                some_of(names.map(|(name, _)| name))
            ));
        }
        warnings
    }
}

/// Each sample stands for the middle of its share, and values between two are interpolated.
fn quantile(sorted: &[f64], level: f64) -> f64 {
    let place = (level * sorted.len() as f64 - 0.5).clamp(0.0, (sorted.len() - 1) as f64);
    let [below, above] = [place.floor(), place.ceil()].map(|index| sorted[index as usize]);
    below + place.fract() * (above - below)
}

/// The bins, and whether they are equal on a scale of logarithms.
fn histogram(sorted: &[f64]) -> (Vec<Bin>, bool) {
    let [low, high] = [TAIL, 1.0 - TAIL].map(|level| quantile(sorted, level));
    let logarithmic = low > 0.0 && high > WIDE_SPAN * low;
    let edge = |bin: usize| match bin as f64 / BINS as f64 {
        part if logarithmic => low * libm::pow(high / low, part),
        part => low + part * (high - low),
    };
    let inner = (1..BINS).filter(|_| low < high).map(edge);
    let inner = inner.map(|edge| (edge, sorted.partition_point(|&value| value < edge)));
    let last = (sorted[sorted.len() - 1], sorted.len());
    let edges = [(sorted[0], 0)].into_iter().chain(inner).chain([last]);
    let bin = |((lower, before), (upper, after)): ((f64, usize), (f64, usize))| Bin {
        lower,
        upper,
        share: (after - before) as f64 / sorted.len() as f64,
    };
    (edges.tuple_windows().map(bin).collect(), logarithmic)
}
