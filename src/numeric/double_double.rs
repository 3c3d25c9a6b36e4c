//! Double-double arithmetic (Dekker 1971): twice the digits of a double, at about ten times the
//! cost.

use super::{Decimal, Probability, Semiring};

/// A sum of two doubles, good to about 31 digits, so that a result rounds correctly to one double.
#[derive(Clone, Copy, Debug, Default, PartialEq, PartialOrd)]
pub(crate) struct DoubleDouble {
    high: f64,
    low: f64,
}

impl DoubleDouble {
    /// Exact if `large` is at least as large as `small` in magnitude.
    #[inline(always)]
    pub fn sum(large: f64, small: f64) -> Self {
        let high = large + small;
        Self {
            high,
            low: small - (high - large),
        }
    }

    /// The nearest double.
    #[inline(always)]
    pub fn get(self) -> f64 {
        self.high
    }

    /// The nearest double, and what is left over.
    #[inline(always)]
    pub fn parts(self) -> (f64, f64) {
        (self.high, self.low)
    }

    pub fn minus(self, other: Self) -> Self {
        self.plus(&Self {
            high: -other.high,
            low: -other.low,
        })
    }

    /// By long division, in two digits.
    pub fn over(self, divisor: Self) -> Self {
        let first = self.high / divisor.high;
        let left = self.minus(divisor.times(&first.into()));
        Self::sum(first, left.high / divisor.high)
    }

    /// What is left of 1.
    fn rest(self) -> Self {
        let rest = Self::sum(1.0, -self.high);
        Self::sum(rest.high, rest.low - self.low)
    }
}

impl From<f64> for DoubleDouble {
    fn from(high: f64) -> Self {
        Self { high, low: 0.0 }
    }
}

/// A sum, and exactly what rounding took from it (Knuth's TwoSum).
#[inline(always)]
pub(crate) fn two_sum(a: f64, b: f64) -> (f64, f64) {
    let sum = a + b;
    let share = sum - a;
    (sum, (a - (sum - share)) + (b - share))
}

/// Two halves whose products are exact. A fused multiply-add would be a library call on older
/// processors.
#[inline(always)]
fn halves(value: f64) -> (f64, f64) {
    /// 2²⁷ + 1, which splits 53 bits into two of 26 and a sign.
    const SPLITTER: f64 = 134_217_729.0;
    let scaled = value * SPLITTER;
    let high = scaled - (scaled - value);
    (high, value - high)
}

impl Semiring for DoubleDouble {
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
        let (high, error) = two_sum(self.high, other.high);
        Self::sum(high, error + self.low + other.low)
    }
    #[inline(always)]
    fn times(&self, other: &Self) -> Self {
        let (a, b) = halves(self.high);
        let (c, d) = halves(other.high);
        let high = self.high * other.high;
        let error = (a * c - high) + a * d + b * c + b * d;
        Self::sum(high, error + self.high * other.low + self.low * other.high)
    }
}

/// R and Q with twice the digits, so that they round correctly in the end.
pub(crate) type Precise = Probability<DoubleDouble>;

/// R and Q given each state of one input.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Conditional {
    pub works: Precise,
    pub fails: Precise,
    /// The difference of the two R.
    pub birnbaum: f64,
}

impl Conditional {
    /// For an input that does not matter.
    pub fn idle(chance: Precise) -> Self {
        Self::between(chance, chance)
    }

    /// Makes the measure 0 if it is below its error. Gives that error if the measure has fewer than
    /// ten digits, and else 0.
    pub fn doubt(&mut self, error: f64) -> f64 {
        const TEN_DIGITS: f64 = 1e-10;
        if self.birnbaum < error {
            self.birnbaum = 0.0;
        }
        if self.birnbaum * TEN_DIGITS < error {
            error
        } else {
            0.0
        }
    }

    /// Takes the difference on the side that has the smaller numbers.
    pub fn between(works: Precise, fails: Precise) -> Self {
        let gap = if works.p < fails.q {
            works.p.minus(fails.p)
        } else {
            fails.q.minus(works.q)
        };
        Self {
            works,
            fails,
            birnbaum: gap.get(),
        }
    }
}

impl Probability<DoubleDouble> {
    /// The pair in which working (or having failed) has this probability, and the other side
    /// exactly the rest.
    pub fn completing(works: bool, probability: DoubleDouble) -> Self {
        let rest = probability.rest();
        if works {
            Self {
                p: probability,
                q: rest,
            }
        } else {
            Self {
                p: rest,
                q: probability,
            }
        }
    }

    /// Takes each smaller side as the shortest decimal that it stands for: 0.1 as a tenth.
    pub fn widen(pairs: &[Probability]) -> Vec<Self> {
        let mut last = (Probability::certain(true), Self::certain(true));
        let widen = |pair: &Probability| {
            if *pair != last.0 {
                let works = pair.p < pair.q;
                let high = *pair.of(works);
                let low = Decimal::from_f64(high).map_or(0.0, |decimal| decimal.above(high));
                last = (*pair, Self::completing(works, DoubleDouble { high, low }));
            }
            last.1
        };
        pairs.iter().map(widen).collect()
    }

    /// Trusts the smaller side of a result in doubles, whose error is the smaller.
    pub fn from_smaller(pair: Probability) -> Self {
        Self::completing(pair.p < pair.q, pair.p.min(pair.q).into())
    }

    pub fn rounded(&self) -> Probability {
        Probability {
            p: self.p.high,
            q: self.q.high,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_long_product_rounds_correctly() {
        let p = Probability::widen(&[Probability { p: 0.999, q: 0.001 }])[0].p;
        let exact = Decimal::parse("0.999").unwrap();
        let (wide, exact) = (0..2000).fold((DoubleDouble::one(), Decimal::one()), |(a, b), _| {
            (a.times(&p), &b * &exact)
        });
        assert_eq!(wide.get(), exact.to_f64());
    }
}
