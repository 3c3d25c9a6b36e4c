//! One component that fails by its law, is repaired at a constant rate, and is then as new.
//!
//! At a time, a constant rate has a closed form. For any other law, the first repair is one
//! integral, and the later ones come from the renewal equation: by inverting its Laplace transform
//! (Abate and Whitt 1995), or else on a `lattice`.

use std::f64::consts::PI;

use itertools::Itertools;
use num_complex::Complex64 as Complex;

use super::lattice;
use crate::budget::Budget;
use crate::error::{Error, Result};
use crate::model::law::Law;
use crate::numeric::Probability;
use crate::numeric::calculus::{Quadrature, Span};

/// The inversion's error from later times is e to the minus this; its rounding grows as e to half
/// of it.
const DAMPING: f64 = 20.0;
/// Partial sums that Euler's method averages.
const AVERAGED: usize = 16;
/// The terms of the inversion double from the first of these up to the second.
const FEWEST_TERMS: usize = 32;
const MOST_TERMS: usize = 4096;
/// The same for a law with kinks, where further terms gain little.
const MOST_TERMS_WITH_KINKS: usize = 256;
/// The lattices that are tried then, as powers of two.
const LATTICES: std::ops::RangeInclusive<u32> = 12..=21;
/// The relative accuracy of the chance of being in repair.
const ACCURACY: f64 = 3e-7;
/// A share that is far below that accuracy.
const NEGLIGIBLE: f64 = 1e-12;
/// In mean repair times. The chance of a longer one underflows.
const LONGEST_REPAIR: f64 = 700.0;
/// The transform is integrated up to this multiple of the time, past which the damping has left
/// nothing.
const REACH: f64 = 3.5;
/// Cumulative hazards that mark out a life, from almost none failed to almost none left.
const LANDMARKS: [f64; 5] = [1e-14, 1e-4, 0.7, 8.0, 40.0];

pub(super) struct Repairable<'a> {
    pub law: &'a Law,
    pub mttr: f64,
}

impl Repairable<'_> {
    /// The shares of time up and down in the long run, and the failures per unit of time.
    pub fn long_run(&self) -> (Probability, f64) {
        match self.law.mean() {
            f64::INFINITY => (Probability::certain(true), 0.0),
            mean => {
                let cycle = mean + self.mttr;
                (
                    Probability {
                        p: mean / cycle,
                        q: self.mttr / cycle,
                    },
                    cycle.recip(),
                )
            }
        }
    }

    /// The chances of being up and down at a time, from new.
    pub fn at(&self, time: f64, budget: &Budget) -> Result<Probability> {
        if self.mttr == 0.0 || time == 0.0 {
            return Ok(if self.mttr == 0.0 {
                Probability::certain(true)
            } else {
                self.law.chance(0.0)
            });
        }
        if let Some(rate) = self.law.constant_rate() {
            let end = self.long_run().0;
            let settled = Probability::from_cumulative_hazard((rate + self.mttr.recip()) * time);
            return Ok(Probability {
                p: end.p + end.q * settled.p,
                q: end.q * settled.q,
            });
        }
        let first = self.first_repair(time)?;
        let unrepaired = self.law.chance(time);
        // A second repair needs two failures.
        let later = match unrepaired.q.powi(2) {
            most if most <= NEGLIGIBLE * first => 0.0,
            most => self.later_repairs(time, first, budget)?.clamp(0.0, most),
        };
        let q = (first + later).min(1.0);
        Ok(Probability {
            p: (1.0 - q).max(unrepaired.p),
            q,
        })
    }

    /// Times from 0 to `end` between which the law is smooth.
    fn cuts(&self, end: f64) -> impl Iterator<Item = f64> {
        let stages = LANDMARKS.map(|hazard| self.law.time_at(hazard));
        stages
            .into_iter()
            .chain(self.law.kinks().into_owned())
            .filter(move |&cut| cut < end)
            .chain([0.0, end])
    }

    /// The probability of being in the first repair: it takes longer than the time since the
    /// failure.
    fn first_repair(&self, time: f64) -> Result<f64> {
        let now = self.law.chance(time);
        let end = time.min(LONGEST_REPAIR * self.mttr);
        let recent = [1.0, 8.0, 40.0]
            .map(|repairs| repairs * self.mttr)
            .into_iter()
            .chain([0.0]);
        let cuts = self
            .cuts(time)
            .map(|cut| time - cut)
            .chain(recent)
            .filter(|&cut| cut < end)
            .chain([end]);
        let noise = 16.0 * f64::EPSILON * now.q.min(1.0);
        let quadrature = Quadrature {
            absolute: noise.max(1e-300),
            ..Quadrature::default()
        };
        let failed_within = |span: f64| now.q - self.law.chance((time - span).max(0.0)).q;
        let inner = quadrature.scalar(Span::between(cuts.collect()), |span| {
            failed_within(span) * (-span / self.mttr).exp() / self.mttr
        })?;
        Ok(inner + now.q * (-time / self.mttr).exp())
    }

    /// The probability of being in a later repair, to a small share of that and the `first`
    /// together.
    fn later_repairs(&self, time: f64, first: f64, budget: &Budget) -> Result<f64> {
        let allowed = |later: f64| ACCURACY * (first + later) + NEGLIGIBLE * self.long_run().0.q;
        if let Some(later) = self.by_inversion(time, allowed, budget)? {
            return Ok(later);
        }
        let mut coarse = f64::NAN;
        let mut estimate = f64::NAN;
        for power in LATTICES {
            let fine = lattice::later_repairs(self.law, self.mttr, time, 1 << power, budget)?;
            // Richardson's extrapolation takes out the error in the square of the step.
            let earlier = std::mem::replace(&mut estimate, fine + (fine - coarse) / 3.0);
            if (estimate - earlier).abs() <= allowed(estimate) {
                return Ok(estimate);
            }
            coarse = fine;
        }
        Err(Error::limit(
            "its availability at this time does not settle to the stated accuracy",
        ))
    }

    /// The same by inverting its Laplace transform (Abate and Whitt's Euler method), if that
    /// settles.
    fn by_inversion(
        &self,
        time: f64,
        allowed: impl Fn(f64) -> f64,
        budget: &Budget,
    ) -> Result<Option<f64>> {
        // The terms must reach the pitch of the cycles, unless their phase has long been forgotten.
        let cycles = time / (self.law.time_at(0.7) + self.mttr);
        let spread =
            (self.law.time_at(2.0) - self.law.time_at(0.15) + self.mttr) / (time / cycles) / 3.0;
        let mut terms = FEWEST_TERMS
            + if cycles * spread * spread < 2.0 {
                (4.0 * cycles).min(MOST_TERMS as f64) as usize
            } else {
                0
            };
        let mut estimate = f64::NAN;
        let most = if self.law.kinks().is_empty() {
            MOST_TERMS
        } else {
            MOST_TERMS_WITH_KINKS
        };
        while terms <= most {
            let transform = self.transform(time, terms + AVERAGED, budget)?;

            let earlier = std::mem::replace(
                &mut estimate,
                (0.5 * DAMPING).exp() * euler_sum(&transform, terms),
            );
            if (estimate - earlier).abs() <= allowed(estimate) {
                return Ok(Some(estimate));
            }
            terms *= 2;
        }
        Ok(None)
    }

    /// The real part of that transform at s = DAMPING/2 + kπi for each k, with `time` as the unit
    /// of time.
    fn transform(&self, time: f64, count: usize, budget: &Budget) -> Result<Vec<f64>> {
        // Of R and Q, the smaller is integrated, and the other follows from it.
        let works = self.law.chance(time).q > 0.5;
        let end = if works {
            self.law.time_at(45.0).min(REACH * time)
        } else {
            REACH * time
        };
        let waves = (count as f64 * end / time / 2.0).ceil();
        let even = (1..waves as usize).map(|wave| end * wave as f64 / waves);
        let spans = Span::between(self.cuts(end).chain(even).map(|cut| cut / time).collect());
        let size = Quadrature::default().scalar(spans.clone(), |x| {
            self.law.chance(x * time).of(works) * (-0.5 * DAMPING * x).exp()
        })?;
        let quadrature = Quadrature {
            relative: 0.0,
            absolute: (NEGLIGIBLE * size).max(1e-300),
            ..Quadrature::default()
        };
        let waves = |&x: &f64| {
            let turn = Complex::cis(-PI * x);
            let height = self.law.chance(x * time).of(works) * (-0.5 * DAMPING * x).exp();
            let waves =
                std::iter::successors(Some(Complex::from(height)), move |wave| Some(wave * turn));
            waves.take(count).flat_map(|wave| [wave.re, wave.im])
        };
        let mut parts = vec![0.0; 2 * count];
        for span in spans {
            budget.spend(4 * count)?;
            let more = quadrature.vector(vec![span], 2 * count, |points| {
                Ok(points.iter().flat_map(waves).collect())
            })?;
            for (part, more) in parts.iter_mut().zip(more) {
                *part += more;
            }
        }
        let repairs = time / self.mttr;
        let value = |(k, part): (usize, &[f64])| {
            let s = Complex::new(0.5 * DAMPING, k as f64 * PI);
            let known = Complex::new(part[0], part[1]);
            let (r, q) = if works {
                (known, s.finv() - known)
            } else {
                (s.finv() - known, known)
            };
            // All repairs have the transform Q / (1 + μR). Those after the first come one cycle
            // later.
            let all = q.fdiv(1.0 + repairs * r);
            repairs * (all * (s * q).fdiv(s + repairs)).re
        };
        Ok(parts.chunks(2).enumerate().map(value).collect())
    }
}

/// The sum of an alternating series with half its first term, by averaging the partial sums from
/// number `first` on.
fn euler_sum(terms: &[f64], first: usize) -> f64 {
    let mut sums = Vec::with_capacity(terms.len());
    let mut sum = 0.0;
    for (k, term) in terms.iter().enumerate() {
        sum += term * if k == 0 { 0.5 } else { [1.0, -1.0][k % 2] };
        sums.push(sum);
    }
    sums.drain(..first);
    while sums.len() > 1 {
        sums = sums
            .iter()
            .tuple_windows()
            .map(|(a, b)| f64::midpoint(*a, *b))
            .collect();
    }
    sums[0]
}
