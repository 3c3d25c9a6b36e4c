//! Fixed-point numbers of many words, for sums that cancel further than a double-double can follow.
//!
//! A sum is exact, and a product takes time quadratic in the words.

use super::{DoubleDouble, Semiring};

const WORD_BITS: i32 = u64::BITS as i32;

/// A signed number in two's complement, the lowest word first. The last word is the whole part.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct FixedPoint<const WORDS: usize>([u64; WORDS]);

impl<const WORDS: usize> FixedPoint<WORDS> {
    const FRACTION_BITS: i32 = WORD_BITS * (WORDS as i32 - 1);

    /// The binary logarithm of what a product may be off by.
    pub const LOG_ERROR: i32 = (2 * WORDS).ilog2() as i32 + 1 - Self::FRACTION_BITS;

    fn is_negative(&self) -> bool {
        self.0[WORDS - 1].cast_signed() < 0
    }

    fn negated_if(mut self, negate: bool) -> Self {
        if negate {
            let mut carry = true;
            for word in &mut self.0 {
                (*word, carry) = (!*word).overflowing_add(carry.into());
            }
        }
        self
    }

    fn magnitude(&self) -> [u64; WORDS] {
        self.negated_if(self.is_negative()).0
    }

    /// The exact product with a whole number.
    pub fn scaled(&self, factor: i64) -> Self {
        let mut carry = 0;
        let mut words = self.0;
        for word in &mut words {
            (*word, carry) = word.carrying_mul(factor.unsigned_abs(), carry);
        }
        Self(words).negated_if(factor < 0)
    }
}

impl<const WORDS: usize> From<f64> for FixedPoint<WORDS> {
    /// Cuts off what lies below the last word.
    fn from(value: f64) -> Self {
        let mut rest = value.abs();
        let mut words = [0; WORDS];
        for word in words.iter_mut().rev() {
            *word = rest as u64;
            rest = libm::scalbn(rest.fract(), WORD_BITS);
        }
        Self(words).negated_if(value < 0.0)
    }
}

impl<const WORDS: usize> From<DoubleDouble> for FixedPoint<WORDS> {
    fn from(value: DoubleDouble) -> Self {
        let (high, low) = value.parts();
        Self::from(high).plus(&Self::from(low))
    }
}

impl<const WORDS: usize> From<FixedPoint<WORDS>> for DoubleDouble {
    fn from(value: FixedPoint<WORDS>) -> Self {
        // Half a word is exact in a double.
        const HALF: i32 = WORD_BITS / 2;
        let sign = if value.is_negative() { -1.0 } else { 1.0 };
        let halves = value
            .magnitude()
            .map(|word| [word as u32, (word >> HALF) as u32]);
        let mut sum = Self::zero();
        for (&half, place) in halves.as_flattened().iter().zip(0..) {
            let exponent = HALF * place - FixedPoint::<WORDS>::FRACTION_BITS;
            sum.add(libm::scalbn(sign * f64::from(half), exponent).into());
        }
        sum
    }
}

impl<const WORDS: usize> Semiring for FixedPoint<WORDS> {
    fn zero() -> Self {
        Self([0; WORDS])
    }

    fn one() -> Self {
        Self(std::array::from_fn(|word| u64::from(word == WORDS - 1)))
    }

    fn plus(&self, other: &Self) -> Self {
        let mut carry = false;
        let mut words = self.0;
        for (word, &other) in words.iter_mut().zip(&other.0) {
            (*word, carry) = word.carrying_add(other, carry);
        }
        Self(words)
    }

    /// Long multiplication, without the partial products that lie below the last word.
    fn times(&self, other: &Self) -> Self {
        let right = other.magnitude();
        let mut words = [0; WORDS];
        for (row, left) in self.magnitude().into_iter().enumerate() {
            if left == 0 {
                continue;
            }
            let (dropped, kept) = right.split_at(WORDS - 1 - row);
            let mut carry = dropped
                .last()
                .map_or(0, |&right| left.carrying_mul(right, 0).1);
            for (word, &right) in words.iter_mut().zip(kept) {
                (*word, carry) = left.carrying_mul_add(right, *word, carry);
            }
            if let Some(word) = words.get_mut(row + 1) {
                *word = carry;
            }
        }
        Self(words).negated_if(self.is_negative() != other.is_negative())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_difference_keeps_what_doubles_lose() {
        // (1 + x)(1 − x) − 1 = −x², and x² is far below the last digit of 1.
        let x = FixedPoint::<8>::from(3e-50);
        let one = FixedPoint::one();
        let rest = one
            .plus(&x)
            .times(&one.plus(&x.scaled(-1)))
            .plus(&one.scaled(-1));
        assert_eq!(DoubleDouble::from(rest).get(), -(3e-50 * 3e-50));
    }

    #[test]
    fn signs_and_whole_parts_multiply() {
        let product = FixedPoint::<4>::from(-1234.5).times(&(-0.375).into());
        assert_eq!(product.scaled(-8), FixedPoint::from(-3703.5));
    }
}
