//! Counts in two words. A count that does not fit is put together from its residues, by the Chinese
//! remainder theorem (Garner 1959).

use num_bigint::BigUint;
use num_integer::Integer;
use num_traits::{FromPrimitive, ToPrimitive};

use super::{Count, Semiring};

/// Every modulus is 2 to this power, less a small offset.
const BITS: u32 = 120;
/// The value may pass the modulus by a little. Above it stand the offset and a flag.
const VALUE: u128 = (1 << (BITS + 1)) - 1;
const OFFSET_SHIFT: u32 = BITS + 1;
const OFFSETS: u8 = 64;
const WRAPPED: u128 = 1 << 127;

/// A count modulo 2¹²⁰ − c, which knows c and whether it ever wrapped around. Zero and one suit any
/// modulus.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Residue([u64; 2]);

fn modulus(offset: u8) -> BigUint {
    BigUint::from((1_u128 << BITS) - u128::from(offset))
}

impl Residue {
    #[inline(always)]
    fn from_bits(bits: u128) -> Self {
        // Two words and not a `u128`, whose alignment would pad the tables.
        Self([bits as u64, (bits >> 64) as u64])
    }

    #[inline(always)]
    fn bits(self) -> u128 {
        u128::from(self.0[0]) | u128::from(self.0[1]) << 64
    }

    fn new(count: &Count, offset: u8) -> Self {
        let (wraps, value) = count.0.div_rem(&modulus(offset));
        let flag = if wraps.bits() > 0 { WRAPPED } else { 0 };
        Self::from_bits(value.to_u128().unwrap_or(0) | u128::from(offset) << OFFSET_SHIFT | flag)
    }

    #[cold]
    fn wrapped(mut value: u128, tags: u128) -> Self {
        while value >> BITS > 0 {
            value = value - (1 << BITS) + ((tags & !WRAPPED) >> OFFSET_SHIFT);
        }
        Self::from_bits(value | tags | WRAPPED)
    }

    /// The count that `sum` makes of these, by sums and products alone. It is called once, if the
    /// count fits. Otherwise `estimate` must give the same in doubles, and `sum` is called once for
    /// each 120 bits. None if the count passes the range of a double.
    pub fn count<E>(
        counts: &[Count],
        sum: &dyn Fn(Vec<Self>) -> Result<Self, E>,
        estimate: &dyn Fn(Vec<f64>) -> Result<f64, E>,
    ) -> Result<Option<Count>, E> {
        /// The leading bits of an estimate that are sure, after billions of roundings.
        const SURE_BITS: u64 = 20;
        let residue = |offset: u8| {
            sum(counts
                .iter()
                .map(|count| Self::new(count, offset))
                .collect())
        };
        let first = residue(0)?.bits();
        let mut known = BigUint::from(first & VALUE);
        if first & WRAPPED == 0 {
            return Ok(Some(Count(known)));
        }
        let Some(about) = BigUint::from_f64(estimate(counts.iter().map(Count::to_f64).collect())?)
        else {
            return Ok(None);
        };

        // The count is `known` and a multiple of `period`.
        let mut period = modulus(0);
        for offset in 1..OFFSETS {
            if period.bits() + SURE_BITS > about.bits() {
                let periods = (about + (&period >> 1_u8) + &period - &known) / &period;
                return Ok(Some(Count(known + periods * &period - period)));
            }
            let modulus = modulus(offset);
            if let Some(inverse) = period.modinv(&modulus) {
                let gap =
                    BigUint::from(residue(offset)?.bits() & VALUE) + &modulus - &known % &modulus;
                known += gap * inverse % &modulus * &period;
                period *= modulus;
            }
        }
        Ok(None)
    }
}

impl Semiring for Residue {
    #[inline(always)]
    fn zero() -> Self {
        Self::from_bits(0)
    }

    #[inline(always)]
    fn one() -> Self {
        Self::from_bits(1)
    }

    #[inline(always)]
    fn plus(&self, other: &Self) -> Self {
        // Most counts never wrap, and have no tags.
        if (self.bits() | other.bits()) >> BITS == 0 {
            return Self::from_bits(self.bits() + other.bits());
        }
        let value = (self.bits() & VALUE) + (other.bits() & VALUE);
        let tags = (self.bits() | other.bits()) & !VALUE;
        if value >> BITS == 0 {
            Self::from_bits(value | tags)
        } else {
            Self::wrapped(value, tags)
        }
    }

    #[inline(always)]
    fn times(&self, other: &Self) -> Self {
        let tagged = Self::from_bits(self.bits() | other.bits() & !VALUE);
        // Most links stand for one set, and the others for few.
        match other.bits() & VALUE {
            1 => tagged,
            factor => by_doubling(tagged, factor),
        }
    }
}

#[inline(never)]
fn by_doubling(value: Residue, factor: u128) -> Residue {
    let mut product = Residue::from_bits(value.bits() & !VALUE);
    for bit in (0..u128::BITS - factor.leading_zeros()).rev() {
        product = product.plus(&product);
        if factor >> bit & 1 == 1 {
            product = product.plus(&value);
        }
    }
    product
}

#[cfg(test)]
mod tests {
    use super::*;

    fn product<T: Semiring>(factors: Vec<T>) -> Result<T, ()> {
        Ok(factors
            .iter()
            .fold(T::one(), |all, factor| all.times(factor)))
    }

    #[test]
    fn a_count_of_any_size_comes_back_whole() {
        for (base, power) in [
            (3_u8, 75),
            (3, 76),
            (2, 120),
            (2, 141),
            (3, 90),
            (7, 200),
            (2, 1000),
        ] {
            let factors = vec![Count(base.into()); power];
            let count = Residue::count(&factors, &product, &product)
                .unwrap()
                .unwrap();
            assert_eq!(
                count.0,
                BigUint::from(base).pow(power as u32),
                "{base}^{power}"
            );
        }
        let beyond = vec![Count(2_u8.into()); 1100];
        assert_eq!(Residue::count(&beyond, &product, &product), Ok(None));
    }
}
