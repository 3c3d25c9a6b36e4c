//! Probabilities with their derivatives, which differences must not rob of their digits.

use super::calculus::Real;
use super::{Lanes, Probability, ScaledFloat, Semiring};

/// A semiring in which derivatives can be taken.
pub(crate) trait Differentiable: Semiring + Copy {
    /// How much likelier `high` is to work than `low`, from the side that has the smaller numbers.
    fn gap(high: &Probability<Self>, low: &Probability<Self>) -> Self;
}

impl Differentiable for f64 {
    #[inline(always)]
    fn gap(high: &Probability, low: &Probability) -> Self {
        let by_p = high.p - low.p;
        let by_q = low.q - high.q;
        // An `if` may become a branch, and then the lanes are no longer computed together.
        std::hint::select_unpredictable(high.p < low.q, by_p, by_q)
    }
}

impl Differentiable for ScaledFloat {
    fn gap(high: &Probability<Self>, low: &Probability<Self>) -> Self {
        if high.p.value() < low.q.value() {
            high.p.minus(&low.p)
        } else {
            low.q.minus(&high.q)
        }
    }
}

impl Differentiable for Lanes {
    #[inline(always)]
    fn gap(high: &Probability<Self>, low: &Probability<Self>) -> Self {
        Self::each(|lane| f64::gap(&high.lane(lane), &low.lane(lane)))
    }
}

/// R and Q at a time, and the rate at which Q grows.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Trend<T = f64> {
    pub chance: Probability<T>,
    pub density: T,
}

impl<T: Semiring> Trend<T> {
    pub fn steady(chance: Probability<T>) -> Self {
        Self {
            chance,
            density: T::zero(),
        }
    }
}

impl<T> Trend<T> {
    /// The same in other numbers.
    pub fn map<U>(self, convert: impl Fn(T) -> U) -> Trend<U> {
        Trend {
            chance: Probability {
                p: convert(self.chance.p),
                q: convert(self.chance.q),
            },
            density: convert(self.density),
        }
    }
}

impl<T: Differentiable> Trend<T> {
    /// The Shannon expansion, with the product rule for the density.
    #[inline(always)]
    pub fn decide(&self, works: &Self, fails: &Self) -> Self {
        let inherited = self.chance.mix(&works.density, &fails.density);
        let own = self.density.times(&T::gap(&works.chance, &fails.chance));
        Self {
            chance: self.chance.decide(&works.chance, &fails.chance),
            density: inherited.plus(&own),
        }
    }
}

impl Trend<Lanes> {
    pub fn lane(&self, lane: usize) -> Trend {
        Trend {
            chance: self.chance.lane(lane),
            density: self.density.0[lane],
        }
    }

    pub fn set(&mut self, lane: usize, value: Trend) {
        self.chance.p.0[lane] = value.chance.p;
        self.chance.q.0[lane] = value.chance.q;
        self.density.0[lane] = value.density;
    }
}
