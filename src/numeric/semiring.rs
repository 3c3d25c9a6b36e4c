//! Semirings: anything with a sum and a product, in which a decision diagram can be evaluated.
//!
//! The semiring decides what the evaluation means. Probabilities give a reliability, whole numbers
//! a count of sets, and [`MinPlus`] the lightest set (Mohri 2002).

/// What a diagram can add up: probabilities, exact decimals, counts, polynomials, SIMD lanes.
///
/// There is no subtraction, so nothing cancels.
pub(crate) trait Semiring: Clone + Send + Sync {
    fn zero() -> Self;
    fn one() -> Self;
    fn plus(&self, other: &Self) -> Self;
    fn times(&self, other: &Self) -> Self;

    /// The sum in place, which spares a long number a copy.
    #[inline(always)]
    fn add(&mut self, other: Self) {
        *self = self.plus(&other);
    }

    /// Bytes held on the heap, for the memory budget.
    fn heap_bytes(&self) -> usize {
        0
    }
}

impl Semiring for f64 {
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
impl Semiring for bool {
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

/// The tropical semiring: a product adds costs, and a sum keeps the lower one. Zero is an infinite
/// cost.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct MinPlus(pub u128);

impl Semiring for MinPlus {
    fn zero() -> Self {
        Self(u128::MAX)
    }

    fn one() -> Self {
        Self(0)
    }

    fn plus(&self, other: &Self) -> Self {
        Self(self.0.min(other.0))
    }

    fn times(&self, other: &Self) -> Self {
        Self(self.0.saturating_add(other.0))
    }
}

/// A probability that falls like t^−α in the end, as its α: a tropical semiring. Zero falls faster
/// than any power.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Power(pub f64);

impl Power {
    pub fn of(constant: f64) -> Self {
        if constant > 0.0 {
            Self::one()
        } else {
            Self::zero()
        }
    }

    pub fn over(&self, other: &Self) -> Self {
        if other.0.is_finite() {
            Self(self.0 - other.0)
        } else {
            Self::one()
        }
    }
}

impl Semiring for Power {
    fn zero() -> Self {
        Self(f64::INFINITY)
    }
    fn one() -> Self {
        Self(0.0)
    }
    fn plus(&self, other: &Self) -> Self {
        Self(self.0.min(other.0))
    }
    fn times(&self, other: &Self) -> Self {
        Self(self.0 + other.0)
    }
}
