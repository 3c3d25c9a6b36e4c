//! Floating point with more digits, and with more range, than a double.

use super::{Decimal, Pair, Weight};

/// A non-negative sum of two doubles, good to about 31 digits, so that a result rounds correctly to one double.
#[derive(Clone, Copy, Debug, Default, PartialEq, PartialOrd)]
pub(crate) struct Wide {
    high: f64,
    low: f64,
}

impl Wide {
    /// `large` must be at least as large as `small` in magnitude.
    #[inline(always)]
    fn sum(large: f64, small: f64) -> Self {
        let high = large + small;
        Self { high, low: small - (high - large) }
    }

    #[inline(always)]
    pub fn get(self) -> f64 {
        self.high
    }

    /// What is left of 1.
    fn rest(self) -> Self {
        let rest = Self::sum(1.0, -self.high);
        Self::sum(rest.high, rest.low - self.low)
    }
}

impl From<f64> for Wide {
    fn from(high: f64) -> Self {
        Self { high, low: 0.0 }
    }
}

/// Two halves whose products are exact (Dekker). A fused multiply-add would be a library call on older processors.
#[inline(always)]
fn halves(value: f64) -> (f64, f64) {
    let scaled = value * 134_217_729.0;
    let high = scaled - (scaled - value);
    (high, value - high)
}

impl Weight for Wide {
    #[inline(always)]
    fn zero() -> Self {
        0.0.into()
    }
    #[inline(always)]
    fn one() -> Self {
        1.0.into()
    }
    #[inline(always)]
    fn plus(&self, other: &Self) -> Self {
        let high = self.high + other.high;
        let part = high - self.high;
        Self::sum(high, (self.high - (high - part)) + (other.high - part) + self.low + other.low)
    }
    #[inline(always)]
    fn times(&self, other: &Self) -> Self {
        let ((a, b), (c, d), high) = (halves(self.high), halves(other.high), self.high * other.high);
        let error = (a * c - high) + a * d + b * c + b * d;
        Self::sum(high, error + self.high * other.low + self.low * other.high)
    }
}

impl Pair<Wide> {
    /// The pair in which working (or having failed) has this probability, and the other side exactly the rest.
    pub fn completing(works: bool, probability: Wide) -> Self {
        let rest = probability.rest();
        if works { Self { p: probability, q: rest } } else { Self { p: rest, q: probability } }
    }

    /// Takes each smaller side as the shortest decimal that it stands for: 0.1 as a tenth.
    pub fn widen(pairs: &[Pair]) -> Vec<Self> {
        let mut last = (Pair::certain(true), Self::certain(true));
        let widen = |pair: &Pair| {
            if *pair != last.0 {
                let works = pair.p < pair.q;
                let high = *pair.of(works);
                let low = Decimal::from_f64(high).map_or(0.0, |decimal| decimal.above(high));
                last = (*pair, Self::completing(works, Wide { high, low }));
            }
            last.1
        };
        pairs.iter().map(widen).collect()
    }

    /// Trusts the smaller side of a result in doubles, whose error is the smaller.
    pub fn from_smaller(pair: Pair) -> Self {
        Self::completing(pair.p < pair.q, pair.p.min(pair.q).into())
    }

    pub fn rounded(&self) -> Pair {
        Pair { p: self.p.high, q: self.q.high }
    }
}

/// `value` × 2^(400 × `scale`), for sums over more sets, each less likely, than a double can express.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Ranged {
    value: f64,
    scale: i32,
}

const STEP: f64 = f64::from_bits((1023 + 400) << 52);

impl Ranged {
    #[inline(always)]
    fn new(mut value: f64, mut scale: i32) -> Self {
        if value == 0.0 {
            return Self { value, scale: i32::MIN / 4 };
        }
        while value > STEP && value.is_finite() {
            (value, scale) = (value / STEP, scale + 1);
        }
        while value < 1.0 / STEP {
            (value, scale) = (value * STEP, scale - 1);
        }
        Self { value, scale: scale.max(i32::MIN / 4) }
    }

    /// The nearest double, which may be 0 or infinite.
    pub fn get(self) -> f64 {
        libm::scalbn(self.value, self.scale.clamp(-9, 9) * 400)
    }
}

impl From<f64> for Ranged {
    fn from(value: f64) -> Self {
        Self::new(value, 0)
    }
}

impl Weight for Ranged {
    fn zero() -> Self {
        0.0.into()
    }
    fn one() -> Self {
        1.0.into()
    }
    #[inline(always)]
    fn plus(&self, other: &Self) -> Self {
        let (large, small) = if self.scale >= other.scale { (self, other) } else { (other, self) };
        let shift = [1.0, 1.0 / STEP, 1.0 / STEP / STEP, 0.0][(large.scale - small.scale).min(3) as usize];
        Self::new(large.value + small.value * shift, large.scale)
    }
    #[inline(always)]
    fn times(&self, other: &Self) -> Self {
        Self::new(self.value * other.value, self.scale + other.scale)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_long_product_rounds_correctly() {
        let p = Pair::widen(&[Pair { p: 0.999, q: 0.001 }])[0].p;
        let exact = Decimal::parse("0.999").unwrap();
        let (wide, exact) = (0..2000).fold((Wide::one(), Decimal::one()), |(a, b), _| (a.times(&p), &b * &exact));
        assert_eq!(wide.get(), exact.to_f64());
    }

    #[test]
    fn a_product_returns_from_outside_the_range_of_a_double() {
        let power = |base: f64| (0..5000).fold(Ranged::one(), |product, _| product.times(&base.into()));
        assert_eq!((power(0.5).get(), power(2.0).get()), (0.0, f64::INFINITY));
        assert_eq!(power(0.5).plus(&power(0.5)).times(&power(2.0)).get(), 2.0);
    }
}
