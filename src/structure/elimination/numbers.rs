//! The numbers in a table, and the inner loop of a join.

use pulp::{Simd, WithSimd};

use crate::numeric::{DoubleDouble, FixedPoint, LANES, Semiring};

/// For each lane, a place in a table.
pub(super) type Offsets = [u16; LANES];
/// For each lane, a whole number.
pub(super) type Weights = [f64; LANES];

/// Many sums of scale × weight × left × right, each to be added to an entry of the target. They
/// come in groups, with a lane for each sum and a row for each of its terms.
pub(super) struct Sums<'a, T> {
    /// For each group, its rows and its entries.
    pub groups: &'a [usize],
    pub entries: &'a [Offsets],
    /// Whether the lanes of a group have different entries, but for spare ones that repeat the
    /// first lane's.
    pub are_distinct: bool,
    /// For each row.
    pub weights: &'a [Weights],
    pub offsets: [&'a [Offsets]; 2],
    pub scale: f64,
    pub operands: [&'a [T]; 2],
    pub target: &'a mut [T],
}

/// A number with a sign, wide enough for sums that cancel.
pub(super) trait Signed: Semiring + Copy + From<DoubleDouble> + Into<DoubleDouble> {
    fn minus(self, other: Self) -> Self;

    fn add_up(sums: Sums<Self>);
}

impl Signed for DoubleDouble {
    fn minus(self, other: Self) -> Self {
        self.minus(other)
    }

    fn add_up(sums: Sums<Self>) {
        pulp::Arch::new().dispatch(sums);
    }
}

/// The high parts of some double-doubles, and their low parts.
#[derive(Clone, Copy)]
struct Parts([[f64; LANES]; 2]);

impl Parts {
    #[inline(always)]
    fn gather(table: &[DoubleDouble], offsets: &Offsets) -> Self {
        let mut parts = [[0.0; LANES]; 2];
        for lane in 0..LANES {
            (parts[0][lane], parts[1][lane]) = table[usize::from(offsets[lane])].parts();
        }
        Self(parts)
    }

    /// Adds scale × weight × left × right as Ogita, Rump and Oishi (2005) do: each rounding error
    /// is caught, and goes into the low part.
    #[inline(always)]
    fn add_terms<S: Simd>(
        &mut self,
        simd: S,
        scale: f64,
        weights: &Weights,
        left: &Self,
        right: &Self,
    ) {
        let [highs, lows] = &mut self.0;
        let (highs, lows) = (S::as_mut_simd_f64s(highs).0, S::as_mut_simd_f64s(lows).0);
        for register in 0..highs.len() {
            let weight =
                simd.mul_f64s(simd.splat_f64s(scale), S::as_simd_f64s(weights).0[register]);
            let a = S::as_simd_f64s(&left.0[0]).0[register];
            let b = S::as_simd_f64s(&right.0[0]).0[register];
            let product = simd.mul_f64s(a, b);
            let lost = simd.mul_add_f64s(a, b, simd.neg_f64s(product));
            let lost = simd.mul_add_f64s(S::as_simd_f64s(&left.0[1]).0[register], b, lost);
            let lost = simd.mul_add_f64s(a, S::as_simd_f64s(&right.0[1]).0[register], lost);
            let term = simd.mul_f64s(weight, product);
            let lost = simd.mul_add_f64s(
                weight,
                lost,
                simd.mul_add_f64s(weight, product, simd.neg_f64s(term)),
            );

            let before = highs[register];
            let sum = simd.add_f64s(before, term);
            let share = simd.sub_f64s(sum, before);
            let error = simd.add_f64s(
                simd.sub_f64s(before, simd.sub_f64s(sum, share)),
                simd.sub_f64s(term, share),
            );
            highs[register] = sum;
            lows[register] = simd.add_f64s(lows[register], simd.add_f64s(error, lost));
        }
    }
}

impl WithSimd for Sums<'_, DoubleDouble> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let [left, right] = self.operands;
        let at_left = &self.offsets[0][..self.weights.len()];
        let at_right = &self.offsets[1][..self.weights.len()];
        let mut first = 0;
        for (&rows, entries) in self.groups.iter().zip(self.entries) {
            let mut sums = Parts([[0.0; LANES]; 2]);
            if self.are_distinct {
                sums = Parts::gather(self.target, entries);
            }
            for row in first..first + rows {
                let left = Parts::gather(left, &at_left[row]);
                let right = Parts::gather(right, &at_right[row]);
                sums.add_terms(simd, self.scale, &self.weights[row], &left, &right);
            }
            first += rows;

            let sums: [DoubleDouble; LANES] =
                std::array::from_fn(|lane| DoubleDouble::sum(sums.0[0][lane], sums.0[1][lane]));
            if self.are_distinct {
                // The first lane goes last, over any spare ones.
                for lane in (0..LANES).rev() {
                    self.target[usize::from(entries[lane])] = sums[lane];
                }
            } else {
                for lane in (0..LANES).rev() {
                    let entry = &mut self.target[usize::from(entries[lane])];
                    *entry = entry.plus(&sums[lane]);
                }
            }
        }
    }
}

impl<const WORDS: usize> Signed for FixedPoint<WORDS> {
    fn minus(self, other: Self) -> Self {
        self.plus(&other.scaled(-1))
    }

    fn add_up(sums: Sums<Self>) {
        let groups = sums.groups.iter().zip(sums.entries);
        let rows = groups.flat_map(|(&rows, entries)| std::iter::repeat_n(entries, rows));
        for (row, (entries, weights)) in rows.zip(sums.weights).enumerate() {
            for lane in (0..LANES).filter(|&lane| weights[lane] != 0.0) {
                let operand =
                    |side: usize| &sums.operands[side][usize::from(sums.offsets[side][row][lane])];
                let weight = sums.scale as i64 * weights[lane] as i64;
                sums.target[usize::from(entries[lane])]
                    .add(operand(0).times(operand(1)).scaled(weight));
            }
        }
    }
}
