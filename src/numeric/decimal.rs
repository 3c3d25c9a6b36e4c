//! Exact decimals. Every input is one, and sums and products of them need no greatest common
//! divisor.

use std::cmp::Ordering;
use std::fmt;
use std::ops::{Add, Mul, Neg, Sub};

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{Signed, ToPrimitive, Zero};

use super::Semiring;
use crate::budget::cost;

/// `digits` × 10^−`places`.
#[derive(Clone, Debug, Default)]
pub(crate) struct Decimal {
    digits: BigInt,
    places: u64,
}

/// Longer numbers and larger exponents are far outside the range of a double, and are not read.
const LONGEST: usize = 1000;
/// Ten to this power fits a `u64`, and is an exact double.
const MOST_EXACT_PLACES: u64 = 18;

fn power_of_ten(exponent: u64) -> BigInt {
    num_traits::pow(BigInt::from(10), exponent as usize)
}

impl Decimal {
    /// Reads `12`, `-0.5`, `.5` or `1e-9`, exactly as written.
    pub fn parse(text: &str) -> Option<Self> {
        let (mantissa, exponent) = match text.split_once(['e', 'E']) {
            Some((mantissa, exponent)) => (mantissa, exponent.parse::<i32>().ok()?),
            None => (text, 0),
        };
        let unsigned = mantissa.strip_prefix(['+', '-']).unwrap_or(mantissa);
        let (whole, fraction) = unsigned.split_once('.').unwrap_or((unsigned, ""));
        let figures: Vec<u8> = whole
            .bytes()
            .chain(fraction.bytes())
            .map(|byte| byte.wrapping_sub(b'0'))
            .collect();
        if figures.is_empty() || figures.len().max(exponent.unsigned_abs() as usize) > LONGEST {
            return None;
        }
        let sign = if mantissa.starts_with('-') {
            num_bigint::Sign::Minus
        } else {
            num_bigint::Sign::Plus
        };
        let digits = BigInt::from_radix_be(sign, &figures, 10)?;
        let places = fraction.len() as i64 - i64::from(exponent);
        Some(match u64::try_from(places) {
            Ok(places) => Self { digits, places },
            Err(_) => Self {
                digits: digits * power_of_ten(places.unsigned_abs()),
                places: 0,
            },
        })
    }

    /// The shortest decimal that reads back as this double; none for infinities and NaN.
    pub fn from_f64(value: f64) -> Option<Self> {
        Self::parse(&format!("{value:e}"))
    }

    /// The nearest double.
    pub fn to_f64(&self) -> f64 {
        match self.as_doubles() {
            Some((digits, power)) => digits / power,
            None => BigRational::new_raw(self.digits.clone(), power_of_ten(self.places))
                .to_f64()
                .unwrap_or(f64::NAN),
        }
    }

    /// How far this number lies above `nearest`, its nearest double.
    pub fn above(&self, nearest: f64) -> f64 {
        if let Some((digits, power)) = self.as_doubles() {
            return nearest.mul_add(-power, digits) / power;
        }
        let (mantissa, exponent, _) = num_traits::Float::integer_decode(nearest);
        let shift = exponent.min(0).unsigned_abs();
        let power = power_of_ten(self.places);
        let gap = (&self.digits << shift) - (&power << exponent.max(0)) * mantissa;
        BigRational::new_raw(gap, power << shift)
            .to_f64()
            .unwrap_or(0.0)
    }

    /// The digits and the power of ten, if both are exact doubles, so that one division rounds
    /// correctly.
    fn as_doubles(&self) -> Option<(f64, f64)> {
        let digits = self.digits.to_i64().filter(|digits| {
            digits.unsigned_abs() < 1 << f64::MANTISSA_DIGITS && self.places <= MOST_EXACT_PLACES
        })?;
        Some((digits as f64, 10_u64.pow(self.places as u32) as f64))
    }

    /// The quotient by a number that is not 0: exact for 1, and else the shortest decimal that
    /// reads as its nearest double. None if that is infinite.
    pub fn over(&self, divisor: &Self) -> Option<Self> {
        if *divisor == Self::one() {
            return Some(self.clone());
        }
        let quotient = self.aligned(divisor, |a, b| BigRational::new_raw(a.clone(), b.clone()));
        Self::from_f64(quotient.to_f64()?)
    }

    /// The same number as a fraction in lowest terms.
    pub fn to_fraction(&self) -> BigRational {
        BigRational::new(self.digits.clone(), power_of_ten(self.places))
    }

    /// Digits after the point, which is what exact arithmetic on probabilities pays for.
    pub fn places(&self) -> u64 {
        self.places
    }

    pub fn is_zero(&self) -> bool {
        self.digits.is_zero()
    }

    pub fn is_negative(&self) -> bool {
        self.digits.is_negative()
    }

    pub fn is_probability(&self) -> bool {
        !self.is_negative() && *self <= Self::one()
    }

    /// Combines the two numbers' digits, brought to the same number of places.
    fn aligned<T>(&self, other: &Self, combine: impl FnOnce(&BigInt, &BigInt) -> T) -> T {
        match self.places.cmp(&other.places) {
            Ordering::Equal => combine(&self.digits, &other.digits),
            Ordering::Less => combine(
                &(&self.digits * power_of_ten(other.places - self.places)),
                &other.digits,
            ),
            Ordering::Greater => combine(
                &self.digits,
                &(&other.digits * power_of_ten(self.places - other.places)),
            ),
        }
    }
}

impl From<i64> for Decimal {
    fn from(whole: i64) -> Self {
        Self {
            digits: whole.into(),
            places: 0,
        }
    }
}

impl Add for &Decimal {
    type Output = Decimal;
    fn add(self, other: Self) -> Decimal {
        match (self.is_zero(), other.is_zero()) {
            (true, _) => other.clone(),
            (_, true) => self.clone(),
            _ => Decimal {
                digits: self.aligned(other, |a, b| a + b),
                places: self.places.max(other.places),
            },
        }
    }
}

impl Sub for &Decimal {
    type Output = Decimal;
    fn sub(self, other: Self) -> Decimal {
        Decimal {
            digits: self.aligned(other, |a, b| a - b),
            places: self.places.max(other.places),
        }
    }
}

impl Mul for &Decimal {
    type Output = Decimal;
    fn mul(self, other: Self) -> Decimal {
        Decimal {
            digits: &self.digits * &other.digits,
            places: self.places + other.places,
        }
    }
}

impl Neg for &Decimal {
    type Output = Decimal;
    fn neg(self) -> Decimal {
        Decimal {
            digits: -&self.digits,
            places: self.places,
        }
    }
}

impl Semiring for Decimal {
    fn zero() -> Self {
        Self::default()
    }
    fn one() -> Self {
        1.into()
    }
    fn plus(&self, other: &Self) -> Self {
        self + other
    }
    fn times(&self, other: &Self) -> Self {
        self * other
    }
    fn heap_bytes(&self) -> usize {
        self.digits.bits() as usize / 8 + cost::ALLOCATION_OVERHEAD
    }
}

impl Ord for Decimal {
    fn cmp(&self, other: &Self) -> Ordering {
        self.aligned(other, BigInt::cmp)
    }
}

impl PartialOrd for Decimal {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Decimal {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Decimal {}

/// Every digit, in a form that TOML, JSON and [`Decimal::parse`] all read.
impl fmt::Display for Decimal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let all = self.digits.magnitude().to_string();
        let figures = all.trim_end_matches('0');
        let sign = if self.is_negative() { "-" } else { "" };
        let point = all.len() as i64 - self.places as i64;
        match point {
            _ if figures.is_empty() => f.write_str("0"),
            -3..=0 => write!(f, "{sign}0.{}{figures}", "0".repeat(-point as usize)),
            1..=15 if figures.len() <= point as usize => {
                write!(f, "{sign}{}", &all[..point as usize])
            }
            1..=15 => write!(
                f,
                "{sign}{}.{}",
                &figures[..point as usize],
                &figures[point as usize..]
            ),
            _ if figures.len() == 1 => write!(f, "{sign}{figures}e{}", point - 1),
            _ => write!(f, "{sign}{}.{}e{}", &figures[..1], &figures[1..], point - 1),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reads_and_writes_every_digit() {
        for (typed, shown) in [
            ("0.90", "0.9"),
            ("+12e2", "1200"),
            ("-.5", "-0.5"),
            ("1.25E-9", "1.25e-9"),
            ("0.0", "0"),
        ] {
            let number = Decimal::parse(typed).unwrap();
            assert_eq!(number.to_string(), shown);
            assert_eq!(number.to_f64(), typed.parse::<f64>().unwrap());
        }
        for wrong in [
            "", ".", "e5", "1e", "0,9", "1.2.3", "--1", "nan", "1e99999", "1_0",
        ] {
            assert_eq!(Decimal::parse(wrong), None, "{wrong}");
        }
    }

    #[test]
    fn twenty_nines_leave_an_exact_rest() {
        let rest = &Decimal::one() - &Decimal::parse("0.99999999999999999999").unwrap();
        assert_eq!(rest.to_f64(), 1e-20);
    }
}
