//! Integrals over very many cycles, each with kinks.
//!
//! The integral over cycle n is a smooth function of n, so its sum over a long run follows from a
//! few of the cycles.
//!
//! A run then costs as much as 17 cycles, however long it is.

use std::f64::consts::PI;

use itertools::Itertools;

use super::{Panel, Span};

/// Cycles that stand for a run. Every other one of them makes the coarse rule.
const SAMPLES: usize = 17;
/// From this many cycles on, the samples are distinct.
const LONG_RUN: f64 = 128.0;

/// A part of the time axis.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Stretch<'a> {
    Smooth(Span),
    /// `count` whole cycles from number `first`. `edges` are the kinks of cycle 0, from 0 to the
    /// period.
    Cycles {
        edges: &'a [f64],
        first: f64,
        count: f64,
    },
}

impl<'a> Stretch<'a> {
    /// Stretches that cover an interval and have no edge inside a smooth one.
    pub fn covering(from: f64, to: f64, edges: &'a [f64]) -> Vec<Self> {
        let period = edges[edges.len() - 1];
        let first = (from / period).ceil();
        let end = (to / period).floor();
        let pieces = |from: f64, to: f64| {
            let start = (from / period).floor();
            let cycles = (0..=((to / period).floor() - start) as usize)
                .map(move |cycle| start + cycle as f64);
            let inner =
                cycles.flat_map(|cycle| edges[1..].iter().map(move |edge| cycle * period + edge));
            let points = [from]
                .into_iter()
                .chain(inner.filter(move |&edge| from < edge && edge < to))
                .chain([to]);
            points
                .tuple_windows()
                .filter(|(from, to)| from < to)
                .map(|(from, to)| Self::Smooth(Span::new(from, to)))
        };
        if end - first < LONG_RUN {
            return pieces(from, to).collect();
        }
        let run = Self::Cycles {
            edges,
            first,
            count: end - first,
        };
        pieces(from, first * period)
            .chain([run])
            .chain(pieces(end * period, to))
            .collect()
    }
}

impl Panel for Stretch<'_> {
    fn nodes(&self, mut visit: impl FnMut(f64, f64, f64)) {
        let (edges, first, count) = match *self {
            Self::Smooth(span) => return span.nodes(visit),
            Self::Cycles {
                edges,
                first,
                count,
            } => (edges, first, count),
        };
        let cycles = samples_of(count);
        let fine = sum_weights(&cycles, count);
        let coarse = sum_weights(&cycles.iter().copied().step_by(2).collect_vec(), count);
        for (sample, cycle) in cycles.iter().enumerate() {
            let start = (first + cycle) * edges[edges.len() - 1];
            let outer = (
                fine[sample],
                if sample % 2 == 0 {
                    coarse[sample / 2]
                } else {
                    0.0
                },
            );
            for (&from, &to) in edges.iter().tuple_windows() {
                Span::Linear(from, to)
                    .nodes(|x, fine, coarse| visit(start + x, outer.0 * fine, outer.1 * coarse));
            }
        }
    }

    fn split(&self) -> Vec<Self> {
        match *self {
            Self::Smooth(span) => span.split().into_iter().map(Self::Smooth).collect(),
            Self::Cycles {
                edges,
                first,
                count,
            } if count < 2.0 * LONG_RUN => {
                let [from, middle, to] = [0.0, 0.5, 1.0]
                    .map(|share| (first + (share * count).floor()) * edges[edges.len() - 1]);
                [
                    Self::covering(from, middle, edges),
                    Self::covering(middle, to, edges),
                ]
                .concat()
            }
            Self::Cycles {
                edges,
                first,
                count,
            } => {
                let half = (0.5 * count).floor();
                vec![
                    Self::Cycles {
                        edges,
                        first,
                        count: half,
                    },
                    Self::Cycles {
                        edges,
                        first: first + half,
                        count: count - half,
                    },
                ]
            }
        }
    }
}

/// Cycles with weights that stand for all of the first `count`, in a sum of exponential decays.
///
/// Each run is short beside its distance from the start, so whatever changes fast within it has
/// already died away.
pub(crate) fn sampled_cycles(count: f64) -> Vec<(f64, f64)> {
    let mut all = Vec::new();
    let mut first = 0.0;
    while first < count {
        let mut length = (0.5 * first).floor().max(LONG_RUN).min(count - first);
        if first < LONG_RUN || length < LONG_RUN {
            length = 1.0;
            all.push((first, 1.0));
        } else {
            let cycles = samples_of(length);
            let weights = sum_weights(&cycles, length);
            all.extend(cycles.iter().map(|cycle| first + cycle).zip(weights));
        }
        first += length;
    }
    all
}

/// The cycles that stand for a run, at Chebyshev's points.
fn samples_of(count: f64) -> Vec<f64> {
    let angle = |sample| PI * sample as f64 / (SAMPLES - 1) as f64;
    let place = |sample| (0.5 * (count - 1.0) * (1.0 - angle(sample).cos())).round();
    (0..SAMPLES).map(place).collect()
}

/// Weights with which values at `samples` give the sum of a polynomial over 0, 1, … `count` − 1.
fn sum_weights(samples: &[f64], count: f64) -> Vec<f64> {
    // Gram's polynomials are orthogonal over those points, so all but the first sum to zero. Each
    // row says that.
    let size = samples.len();
    let points = samples
        .iter()
        .map(|sample| (2.0 * sample - (count - 1.0)) / count)
        .collect_vec();
    let mut rows = vec![vec![1.0; size], points.clone()];
    for degree in 1..size - 1 {
        let k = degree as f64;
        let back = k * (1.0 - (k / count).powi(2));
        let next = |i: usize| {
            ((2.0 * k + 1.0) * points[i] * rows[degree][i] - back * rows[degree - 1][i]) / (k + 1.0)
        };
        rows.push((0..size).map(next).collect());
    }
    for (degree, row) in rows.iter_mut().enumerate() {
        row.push(if degree == 0 { count } else { 0.0 });
    }
    solve(rows)
}

/// The solution of linear equations, each a row with its right side last, by Gauss–Jordan
/// elimination.
fn solve(mut rows: Vec<Vec<f64>>) -> Vec<f64> {
    let size = rows.len();
    for column in 0..size {
        let pivot =
            (column..size).max_by(|&a, &b| rows[a][column].abs().total_cmp(&rows[b][column].abs()));
        rows.swap(column, pivot.unwrap_or(column));
        let lead = rows[column]
            .iter()
            .map(|entry| entry / rows[column][column])
            .collect_vec();
        for row in &mut rows {
            let factor = row[column];
            for (entry, lead) in row.iter_mut().zip(&lead) {
                *entry -= factor * lead;
            }
        }
        rows[column] = lead;
    }
    rows.iter().map(|row| row[size]).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sampled_cycles_sum_a_geometric_series() {
        for count in [0.0, 5.0, 300.0, 1e4, 1e30] {
            for decay in [1.0, 1e-2, 1e-3, 1e-7, 1e-25_f64] {
                let term = |(cycle, weight): (f64, f64)| weight * (-decay * cycle).exp();
                let sum: f64 = sampled_cycles(count).into_iter().map(term).sum();
                let exact = (-decay * count).exp_m1() / (-decay).exp_m1();
                assert!((sum - exact).abs() <= 1e-13 * exact, "{count}, {decay}");
            }
        }
    }
}
