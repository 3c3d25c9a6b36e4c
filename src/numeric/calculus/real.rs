//! Doubles, and doubles with an exponent that does not underflow.

use std::f64::consts::LN_2;

use crate::numeric::Weight;

/// A [`Weight`] that can also be subtracted and divided.
pub(crate) trait Real: Weight + Copy + From<f64> {
    /// e⁻ˣ.
    fn decay(x: f64) -> Self;
    fn minus(&self, other: &Self) -> Self;
    fn over(&self, other: &Self) -> Self;
    fn is_zero(&self) -> bool;
    /// The nearest double.
    fn value(&self) -> f64;

    fn scaled(&self, factor: f64) -> Self {
        self.times(&factor.into())
    }

    fn add(&mut self, other: Self) {
        *self = self.plus(&other);
    }
}

impl Real for f64 {
    fn decay(x: f64) -> Self {
        (-x).exp()
    }
    fn minus(&self, other: &Self) -> Self {
        self - other
    }
    fn over(&self, other: &Self) -> Self {
        self / other
    }
    fn is_zero(&self) -> bool {
        *self == 0.0
    }
    fn value(&self) -> f64 {
        *self
    }
}

/// `fraction` × 2^`exponent`, down to about e^(−10³⁰). Ratios of such numbers give a hazard long after R underflows.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Faint {
    fraction: f64,
    exponent: i128,
}

impl Faint {
    fn new(fraction: f64, exponent: i128) -> Self {
        let (fraction, shift) = libm::frexp(fraction);
        Self { fraction, exponent: if fraction == 0.0 { 0 } else { exponent + i128::from(shift) } }
    }

    fn shifted(&self, by: i128) -> f64 {
        libm::ldexp(self.fraction, (self.exponent + by).clamp(-4000, 4000) as i32)
    }

    pub fn ln(&self) -> f64 {
        self.fraction.ln() + self.exponent as f64 * LN_2
    }
}

impl From<f64> for Faint {
    fn from(value: f64) -> Self {
        Self::new(value, 0)
    }
}

impl Weight for Faint {
    fn zero() -> Self {
        0.0.into()
    }
    fn one() -> Self {
        1.0.into()
    }
    fn plus(&self, other: &Self) -> Self {
        let first_leads = other.is_zero() || !self.is_zero() && self.exponent >= other.exponent;
        let (large, small) = if first_leads { (self, other) } else { (other, self) };
        Self::new(large.fraction + small.shifted(-large.exponent), large.exponent)
    }
    fn times(&self, other: &Self) -> Self {
        Self::new(self.fraction * other.fraction, self.exponent + other.exponent)
    }
}

impl Real for Faint {
    fn decay(x: f64) -> Self {
        match x {
            ..700.0 => (-x).exp().into(),
            700.0..1e30 => Self::new((-(x % LN_2)).exp(), -(((x - x % LN_2) / LN_2).round() as i128)),
            _ => Self::zero(),
        }
    }
    fn minus(&self, other: &Self) -> Self {
        self.plus(&Self { fraction: -other.fraction, ..*other })
    }
    fn over(&self, other: &Self) -> Self {
        Self::new(self.fraction / other.fraction, self.exponent - other.exponent)
    }
    fn is_zero(&self) -> bool {
        self.fraction == 0.0
    }
    fn value(&self) -> f64 {
        self.shifted(0)
    }
}
