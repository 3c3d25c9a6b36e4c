//! Whole numbers modulo the prime 2⁶¹ − 1, in which polynomials are compared without rounding.

use std::ops::{Add, Mul, Sub};

const PRIME: u64 = (1 << 61) - 1;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Field(u64);

impl Field {
    pub const ZERO: Self = Self(0);
    pub const ONE: Self = Self(1);

    pub fn new(number: u64) -> Self {
        Self(number % PRIME)
    }

    /// From a number below twice the prime.
    #[inline(always)]
    fn reduced(number: u64) -> Self {
        Self(number.min(number.wrapping_sub(PRIME)))
    }

    /// By Fermat's little theorem.
    pub fn inverse(self) -> Self {
        (0..61).rev().fold(Self::ONE, |power, bit| {
            let square = power * power;
            if (PRIME - 2) >> bit & 1 == 1 {
                square * self
            } else {
                square
            }
        })
    }
}

impl Add for Field {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self::reduced(self.0 + other.0)
    }
}

impl Sub for Field {
    type Output = Self;

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        Self::reduced(self.0 + PRIME - other.0)
    }
}

impl Mul for Field {
    type Output = Self;

    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        let product = u128::from(self.0) * u128::from(other.0);
        Self::reduced((product as u64 & PRIME) + (product >> 61) as u64)
    }
}
