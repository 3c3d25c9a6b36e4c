//! One join of two tables of binary indices, as products of a sparse matrix with a dense one.
//!
//! The smaller table becomes the sparse matrix. The larger is read in *tiles*: rows over a few of
//! the indices that it alone has, which fill the processor's registers. Each entry of the matrix
//! then costs one fused multiply-add for each register.

use itertools::Itertools;

use crate::numeric::vectorised;
use crate::structure::decomposition::{Counts, Price, Scope};

/// The indices of a tile's row.
const TILE_INDICES: usize = 5;
const TILE: usize = 1 << TILE_INDICES;

/// The steps for each multiplication of a tile's row, for each entry that the matrix
/// is made from, and for each entry of a large table that is read or written.
const PER_ROW: f64 = 0.08;
const PER_MATRIX_ENTRY: f64 = 0.2;
const PER_ENTRY: f64 = 0.025;

#[derive(Clone, Copy)]
pub(super) struct Prices;

impl Price for Prices {
    const PER_JOIN: f64 = 5.0;

    #[inline(always)]
    fn of(&self, counts: Counts) -> f64 {
        const LARGEST: u32 = 500;
        let two_to = |power: u32| {
            let exponent = u64::from(power.min(LARGEST)) + (f64::MAX_EXP - 1) as u64;
            f64::from_bits(exponent << (f64::MANTISSA_DIGITS - 1))
        };
        // Of the four ways in which an accumulator's two parts combine, the matrix keeps three.
        const THREE_HALVES_TO: [f64; 8] = [1.0, 1.5, 2.25, 3.4, 5.1, 7.6, 11.4, 17.1];
        let merged = counts.marked_throughout;
        let tiles = (counts.bag - counts.smaller_operand).saturating_sub(TILE_INDICES as u32);
        let rows = two_to(counts.smaller_operand + tiles) * THREE_HALVES_TO[merged.min(7) as usize];
        PER_ROW * rows
            + PER_MATRIX_ENTRY * two_to(counts.smaller_operand + merged)
            + PER_ENTRY * (two_to(counts.larger_operand) + two_to(counts.result))
    }
}

/// A table's indices, from the lowest bit of an offset up.
#[derive(Clone, Debug, Default)]
pub(super) struct Layout {
    pub indices: Vec<u32>,
    /// The accumulators that it reads. It feeds the others.
    pub reads: Vec<u32>,
}

impl Layout {
    /// The offset at which only this index is 1; 0 if it is not here.
    fn bit(&self, index: u32) -> usize {
        let place = self.indices.iter().position(|&own| own == index);
        place.map_or(0, |place| 1 << place)
    }

    fn bits(&self, indices: &[u32]) -> Vec<usize> {
        indices.iter().map(|&index| self.bit(index)).collect()
    }
}

/// The offsets for all values of some indices, with the first counting fastest.
fn offsets(bits: &[usize]) -> Vec<usize> {
    let mut all = vec![0];
    for bit in bits {
        for earlier in 0..all.len() {
            all.push(all[earlier] + bit);
        }
    }
    all
}

/// The offset for one value of them.
#[inline(always)]
fn offset(bits: &[usize], value: usize) -> usize {
    let chosen = bits
        .iter()
        .enumerate()
        .map(|(place, bit)| bit * (value >> place & 1));
    chosen.sum()
}

/// All offsets within a mask, in rising order.
#[inline(always)]
fn within(mask: usize) -> impl Iterator<Item = usize> {
    std::iter::successors(Some(0), move |&last: &usize| {
        (last != mask).then(|| last.wrapping_sub(mask) & mask)
    })
}

#[derive(Clone, Copy)]
#[repr(align(64))]
struct Row([f64; TILE]);

/// What one thread's products work in.
#[derive(Default)]
pub(super) struct Scratch {
    tile: Vec<Row>,
    /// The matrix by rows: each entry's column and value, and where each row ends.
    entries: Vec<(u32, f64)>,
    ends: Vec<usize>,
}

/// Where an entry of the matrix stands, and which entries of the smaller table add up to it: those
/// at an offset and any bits of a mask.
#[derive(Clone, Copy, Debug, Default)]
struct Pattern {
    column: u32,
    offset: u32,
    either: u32,
}

#[derive(Debug)]
pub(super) struct Product {
    /// In the larger table: the offsets within a tile's row, and the mask of the tiles.
    tile: Vec<usize>,
    tiles: usize,
    /// In the larger table, the mask of the matrix's columns.
    columns: usize,
    /// In the smaller table, the mask of the indices that it alone has.
    own: usize,
    /// The matrix's entries for each value of the accumulators that stay.
    rows: Vec<Vec<Pattern>>,
    /// In each table, the bits of the values that both have and that stay. Each has its own matrix.
    batch: [Vec<usize>; 2],
    pub size: usize,
}

impl Product {
    /// The product that leaves this scope, and the layout of its result.
    pub fn new(
        [large, small]: [&Layout; 2],
        scope: &Scope,
        is_accumulator: &[bool],
    ) -> (Self, Layout) {
        let in_both = |index: &u32| small.bit(*index) > 0 && large.bit(*index) > 0;
        let (shared, own): (Vec<u32>, Vec<u32>) =
            large.indices.iter().partition(|index| in_both(index));
        let new = small
            .indices
            .iter()
            .copied()
            .filter(|index| !in_both(index))
            .collect_vec();
        let (columns, batch): (Vec<u32>, Vec<u32>) = shared
            .iter()
            .partition(|&&index| is_accumulator[index as usize] || !scope.contains(&index));
        let merged = columns
            .iter()
            .copied()
            .filter(|index| scope.contains(index))
            .collect_vec();
        let (tile, tiles) = own.split_at(own.len().min(TILE_INDICES));

        let product = Self {
            tile: offsets(&large.bits(tile)),
            tiles: large.bits(tiles).iter().sum(),
            columns: large.bits(&columns).iter().sum(),
            own: small.bits(&new).iter().sum(),
            rows: rows([large, small], &columns, &merged),
            batch: [large.bits(&batch), small.bits(&batch)],
            size: 1 << scope.len(),
        };
        let reads = large.reads.iter().chain(&small.reads).copied();
        let layout = Layout {
            indices: [tile, &merged, &new, tiles, &batch].concat(),
            reads: reads.filter(|index| scope.contains(index)).collect(),
        };
        (product, layout)
    }

    /// Appends the result's entries.
    pub fn run(&self, [large, small]: [&[f64]; 2], result: &mut Vec<f64>, scratch: &mut Scratch) {
        scratch
            .tile
            .resize(1 << self.columns.count_ones(), Row([0.0; TILE]));
        for batch in 0..1 << self.batch[0].len() {
            self.make_matrix(&small[offset(&self.batch[1], batch)..], scratch);
            let large = &large[offset(&self.batch[0], batch)..];
            vectorised(
                #[inline(always)]
                || {
                    for tile in within(self.tiles) {
                        self.load_tile(&large[tile..], &mut scratch.tile);
                        self.multiply(scratch, result);
                    }
                },
            );
        }
    }

    fn make_matrix(&self, small: &[f64], Scratch { entries, ends, .. }: &mut Scratch) {
        entries.clear();
        ends.clear();
        for own in within(self.own) {
            for row in &self.rows {
                for pattern in row {
                    let first = own + pattern.offset as usize;
                    let value = match pattern.either {
                        0 => small[first],
                        mask => within(mask as usize).map(|bits| small[first + bits]).sum(),
                    };
                    if value != 0.0 {
                        entries.push((pattern.column, value));
                    }
                }
                ends.push(entries.len());
            }
        }
    }

    #[inline(always)]
    fn load_tile(&self, large: &[f64], tile: &mut [Row]) {
        let is_contiguous = self.tile.last() == Some(&(TILE - 1));
        for (Row(row), column) in tile.iter_mut().zip(within(self.columns)) {
            if is_contiguous {
                row.copy_from_slice(&large[column..][..TILE]);
            } else {
                for (entry, offset) in row.iter_mut().zip(&self.tile) {
                    *entry = large[column + offset];
                }
            }
        }
    }

    #[inline(always)]
    fn multiply(
        &self,
        Scratch {
            tile,
            entries,
            ends,
        }: &Scratch,
        result: &mut Vec<f64>,
    ) {
        let mut start = 0;
        for &end in ends {
            let mut sums = [0.0; TILE];
            for &(column, value) in &entries[start..end] {
                for (sum, entry) in sums.iter_mut().zip(&tile[column as usize].0) {
                    *sum = entry.mul_add(value, *sum);
                }
            }
            if self.tile.len() == TILE {
                result.extend_from_slice(&sums);
            } else {
                let few = sums;
                result.extend_from_slice(&few[..self.tile.len()]);
            }
            start = end;
        }
    }
}

/// The pattern of the matrix. An index that is summed out has one value in both tables. Of an
/// accumulator that stays, what is read is the OR of two parts that are fed.
fn rows([large, small]: [&Layout; 2], columns: &[u32], merged: &[u32]) -> Vec<Vec<Pattern>> {
    // The index's value in the larger table, in the smaller, and whether it has either there.
    type Ways = &'static [[u32; 3]];
    const SAME: Ways = &[[0, 0, 0], [1, 1, 0]];
    let mut rows = vec![vec![Pattern::default()]];
    for (place, index) in columns.iter().enumerate() {
        let by_result: &[Ways] = match merged.contains(index) {
            false => &[SAME],
            true if large.reads.contains(index) => &[SAME, &[[1, 0, 1]]],
            true if small.reads.contains(index) => &[SAME, &[[0, 1, 0], [1, 1, 0]]],
            true => &[&[[0, 0, 0]], &[[0, 1, 0], [1, 0, 1]]],
        };
        let bit = small.bit(*index) as u32;
        let extended = |(ways, row): (&Ways, &Vec<Pattern>)| {
            let entries = ways
                .iter()
                .cartesian_product(row)
                .map(|(way, entry)| Pattern {
                    column: entry.column + (way[0] << place),
                    offset: entry.offset + way[1] * bit,
                    either: entry.either + way[2] * bit,
                });
            entries.collect()
        };
        rows = by_result
            .iter()
            .cartesian_product(&rows)
            .map(extended)
            .collect();
    }
    rows
}
