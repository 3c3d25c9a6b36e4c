//! R and Q side by side, so that the small one is never found as 1 minus the large one.

use serde::Serialize;

use super::Decimal;

/// The probabilities of working and of having failed, each with its own relative precision.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Chance {
    /// R, the probability of working.
    pub reliability: f64,
    /// Q, the probability of having failed.
    pub unreliability: f64,
}

impl From<Pair> for Chance {
    fn from(pair: Pair) -> Self {
        Self { reliability: pair.p.min(1.0), unreliability: pair.q.min(1.0) }
    }
}

/// What a diagram can add up: probabilities, exact decimals, counts, polynomials, SIMD lanes.
///
/// There is no subtraction, so nothing cancels.
pub(crate) trait Weight: Clone + Send + Sync {
    fn zero() -> Self;
    fn one() -> Self;
    fn plus(&self, other: &Self) -> Self;
    fn times(&self, other: &Self) -> Self;

    /// Bytes held on the heap, for the memory budget.
    fn heap_bytes(&self) -> usize {
        0
    }
}

impl Weight for f64 {
    #[inline(always)]
    fn zero() -> Self {
        0.0
    }
    #[inline(always)]
    fn one() -> Self {
        1.0
    }
    #[inline(always)]
    fn plus(&self, other: &Self) -> Self {
        self + other
    }
    #[inline(always)]
    fn times(&self, other: &Self) -> Self {
        self * other
    }
}

/// Whether something is possible at all. Unlike a probability, that cannot underflow.
impl Weight for bool {
    fn zero() -> Self {
        false
    }
    fn one() -> Self {
        true
    }
    fn plus(&self, other: &Self) -> Self {
        self | other
    }
    fn times(&self, other: &Self) -> Self {
        self & other
    }
}

/// The weight `p` of working and the weight `q` of having failed.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Pair<T = f64> {
    pub p: T,
    pub q: T,
}

impl<T: Weight> Pair<T> {
    pub fn certain(works: bool) -> Self {
        if works { Self { p: T::one(), q: T::zero() } } else { Self { p: T::zero(), q: T::one() } }
    }

    pub fn of(&self, works: bool) -> &T {
        if works { &self.p } else { &self.q }
    }

    pub fn swapped(self) -> Self {
        Self { p: self.q, q: self.p }
    }

    /// Both in the state `works`: series if true, parallel if false.
    pub fn both(&self, other: &Self, works: bool) -> Self {
        let own = self.of(works);
        let pair = Self { p: own.times(other.of(works)), q: self.of(!works).plus(&own.times(other.of(!works))) };
        if works { pair } else { pair.swapped() }
    }
}

impl Pair {
    pub fn from_cumulative_hazard(hazard: f64) -> Self {
        Self { p: (-hazard).exp(), q: -(-hazard).exp_m1() }
    }

    /// The natural logarithm of one side, taken from the other where that is the more precise.
    pub fn ln(&self, works: bool) -> f64 {
        let (own, other) = (*self.of(works), *self.of(!works));
        if own < 0.5 { own.ln() } else { (-other).ln_1p() }
    }

    /// The smaller side as its shortest decimal, and the larger as exactly what is left of 1.
    pub fn exact(&self) -> Pair<Decimal> {
        let works = self.p < self.q;
        Pair::with(works, Decimal::from_f64(*self.of(works)).unwrap_or_default())
    }
}

impl Pair<Decimal> {
    /// The pair in which working (or having failed) has this probability.
    pub fn with(works: bool, probability: Decimal) -> Self {
        let rest = &Decimal::one() - &probability;
        if works { Self { p: probability, q: rest } } else { Self { p: rest, q: probability } }
    }

    pub fn rounded(&self) -> Pair {
        Pair { p: self.p.to_f64(), q: self.q.to_f64() }
    }
}
