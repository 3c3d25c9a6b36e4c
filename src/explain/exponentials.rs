//! Sums of terms c·tᵐ·e^(−at), in which the rates may be symbols: what a chain of failures gives.
//!
//! A coefficient is a fraction times powers of sums of rates, which is all that convolutions make.

use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{One, Signed, ToPrimitive, Zero};

use super::data::{Data, Rate};
use crate::numeric::algebra::{Expr, Ring};
use crate::numeric::{Decimal, Semiring};
use crate::sorting::Arranged;

/// A fraction with more bits than this below the line is printed as a decimal.
const LONG_DENOMINATOR: u64 = 12;

#[derive(Clone, PartialEq)]
struct Term {
    number: BigRational,
    /// Sums of rates with their exponents, in rising order.
    factors: Vec<(Rate, i32)>,
    power: usize,
    decay: Rate,
}

#[derive(Clone, Default, PartialEq)]
pub(super) struct Exponentials(Vec<Term>);

/// The first rate plus a multiple of the second.
pub(super) fn plus(rate: &Rate, times: &BigRational, other: &Rate) -> Rate {
    let mut sum = rate.clone();
    for (&unit, factor) in other {
        *sum.entry(unit).or_default() += times * factor;
    }
    sum.retain(|_, factor| !factor.is_zero());
    sum
}

/// A rate as a number times a sum of symbols whose factors are whole and have no common divisor. The
/// first of them is positive.
pub(super) fn primitive(rate: &Rate) -> (BigRational, Rate) {
    let above = rate.values().fold(BigInt::zero(), |divisor, factor| {
        divisor.gcd(factor.numer())
    });
    let below = rate.values().fold(BigInt::one(), |multiple, factor| {
        multiple.lcm(factor.denom())
    });
    let is_negative = rate.values().next().is_some_and(Signed::is_negative);
    let scale = BigRational::new(if is_negative { -above } else { above }, below);
    (
        scale.clone(),
        rate.iter()
            .map(|(&unit, factor)| (unit, factor / &scale))
            .collect_ordered(),
    )
}

fn whole(number: usize) -> BigRational {
    BigRational::from_integer(number.into())
}

impl Term {
    /// Times a power of a rate that is not 0.
    fn times(mut self, rate: &Rate, exponent: i32, data: &Data) -> Self {
        let (scale, direction) = primitive(rate);
        self.number *= scale.pow(exponent);
        if !data.is_number(&direction) {
            let place = self.factors.partition_point(|(own, _)| *own < direction);
            match self
                .factors
                .get_mut(place)
                .filter(|(own, _)| *own == direction)
            {
                Some((_, own)) => *own += exponent,
                None => self.factors.insert(place, (direction, exponent)),
            }
            self.factors.retain(|&(_, exponent)| exponent != 0);
        }
        self
    }

    fn expr(&self, data: &Data) -> Expr {
        let side = |sign: i32| {
            let own = self
                .factors
                .iter()
                .filter(|(_, exponent)| exponent.signum() == sign);
            Expr::product(own.map(|(rate, exponent)| {
                data.rate(rate, &Expr::one())
                    .power(&Expr::whole(exponent.unsigned_abs() as usize))
            }))
        };
        let t = Expr::letter("t");
        let above = side(1).times(&t.power(&Expr::whole(self.power)));
        let size = self.number.abs();
        let near = size.to_f64().unwrap_or(f64::INFINITY);
        let is_decimal = Decimal::from_f64(near).is_some_and(|short| short.to_fraction() == size);
        let is_short = size.denom().bits() <= LONG_DENOMINATOR;
        let exact = Expr::fraction(&size, &above, &side(-1));
        let coefficient = if is_short && !(is_decimal && self.factors.is_empty()) {
            exact
        } else if is_decimal {
            Expr::float(near).times(&above).over(&side(-1))
        } else {
            data.approximately(near)
                .1
                .meaning(&Expr::float(near))
                .times(&above)
                .over(&side(-1))
        };
        let size = coefficient.times(&data.rate(&self.decay, &t).decay());
        if self.number.is_negative() {
            size.negated()
        } else {
            size
        }
    }
}

impl Exponentials {
    /// A number times e^(−`decay`·t).
    pub fn new(number: BigRational, decay: Rate) -> Self {
        let mut sum = Self::default();
        sum.push(Term {
            number,
            factors: Vec::new(),
            power: 0,
            decay,
        });
        sum
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    fn push(&mut self, term: Term) {
        let is_like = |own: &Term| {
            (own.power, &own.decay, &own.factors) == (term.power, &term.decay, &term.factors)
        };
        match self.0.iter().position(is_like) {
            Some(place) => self.0[place].number += term.number,
            None => self.0.push(term),
        }
        self.0.retain(|own| !own.number.is_zero());
    }

    pub fn add(&mut self, other: Self) {
        other.0.into_iter().for_each(|term| self.push(term));
    }

    /// Times a power of a rate. A rate of 0 gives 0.
    pub fn times(&self, rate: &Rate, exponent: i32, data: &Data) -> Self {
        let terms = self.0.iter().filter(|_| !rate.is_empty());
        Self(
            terms
                .map(|term| term.clone().times(rate, exponent, data))
                .collect(),
        )
    }

    pub fn scaled(&self, by: &BigRational) -> Self {
        let mut scaled = self.clone();
        scaled.0.iter_mut().for_each(|term| term.number *= by);
        scaled.0.retain(|own| !own.number.is_zero());
        scaled
    }

    /// The integral of this at u, times e^(−`rate`·(t − u)), over u from 0 to t.
    pub fn convolved(&self, rate: &Rate, data: &Data) -> Self {
        let mut sum = Self::default();
        for term in &self.0 {
            let gap = plus(&term.decay, &-BigRational::one(), rate);
            let mut term = term.clone();
            if gap.is_empty() {
                term.power += 1;
                term.number /= whole(term.power);
                sum.push(term);
                continue;
            }
            // By parts, once for each power of t.
            loop {
                term = term.times(&gap, -1, data);
                sum.push(Term {
                    number: -&term.number,
                    ..term.clone()
                });
                if term.power == 0 {
                    break;
                }
                term.number *= whole(term.power);
                term.power -= 1;
            }
            sum.push(Term {
                decay: rate.clone(),
                ..term
            });
        }
        sum
    }

    /// The rate at which it falls.
    pub fn fall(&self, data: &Data) -> Self {
        let mut sum = Self::default();
        for term in &self.0 {
            sum.add(Self(vec![term.clone()]).times(&term.decay, 1, data));
            sum.push(Term {
                number: -&term.number * whole(term.power),
                power: term.power.saturating_sub(1),
                ..term.clone()
            });
        }
        sum
    }

    /// Its value, if it is a plain number.
    pub fn number(&self) -> Option<f64> {
        match &self.0[..] {
            [] => Some(0.0),
            [only] if only.factors.is_empty() && only.decay.is_empty() && only.power == 0 => {
                only.number.to_f64()
            }
            _ => None,
        }
    }

    /// With a positive term first, where there is one.
    pub fn expr(&self, data: &Data) -> Expr {
        let mut terms: Vec<&Term> = self.0.iter().collect();
        if let Some(first) = terms.iter().position(|term| term.number.is_positive()) {
            terms[..=first].rotate_right(1);
        }
        Expr::sum(terms.into_iter().map(|term| term.expr(data)))
    }
}
