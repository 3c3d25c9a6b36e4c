//! Many rows as mixtures of a few of them, by Gaussian elimination with full pivoting (the cross
//! approximation of Bebendorf 2000). It takes one pass over the matrix for each row that is kept.

use itertools::Itertools;

/// A share of a column's largest entry that may be left unexplained.
const TOLERANCE: f64 = 1e-12;

pub(crate) struct Skeleton {
    /// The numbers of the rows that are kept.
    pub kept: Vec<usize>,
    /// For each row, its share of each kept one. A share may be negative.
    pub shares: Vec<Vec<f64>>,
}

impl Skeleton {
    /// The entries must not be negative. Each column keeps its digits, however small it is.
    pub fn of(rows: &[Vec<f64>]) -> Self {
        let width = rows.first().map_or(0, Vec::len);
        let mut rest = rows.to_vec();
        for column in 0..width {
            let entries = rows.iter().map(|row| row[column]);
            let largest = entries.fold(f64::MIN_POSITIVE, f64::max);
            rest.iter_mut().for_each(|row| row[column] /= largest);
        }

        let mut kept = Vec::new();
        let mut shares = vec![Vec::new(); rows.len()];
        loop {
            let size = |&(row, column): &(usize, usize)| rest[row][column].abs();
            let places = (0..rows.len()).cartesian_product(0..width);
            let largest = places.max_by(|a, b| size(a).total_cmp(&size(b)));
            let Some((pivot, column)) = largest.filter(|place| size(place) > TOLERANCE) else {
                return Self { kept, shares };
            };
            kept.push(pivot);
            let lead = rest[pivot].clone();
            let lead_shares = shares[pivot].clone();
            for (row, shares) in rest.iter_mut().zip(&mut shares) {
                let factor = row[column] / lead[column];
                subtract(row, factor, &lead);
                subtract(shares, factor, &lead_shares);
                shares.push(factor);
            }
        }
    }
}

fn subtract(row: &mut [f64], factor: f64, other: &[f64]) {
    for (entry, other) in row.iter_mut().zip(other) {
        *entry -= factor * other;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn mixtures_of_two_rows_keep_two_and_their_smallest_digits() {
        let mixture = |share: f64| vec![share, 1.0 - share, 1e-30 * (2.0 - share), 0.0];
        let rows = (0..50).map(|n| mixture(0.9_f64.powi(n))).collect_vec();
        let Skeleton { kept, shares } = Skeleton::of(&rows);
        assert_eq!(kept.len(), 2);
        for (row, shares) in rows.iter().zip(shares) {
            let mixed = shares[0] * rows[kept[0]][2] + shares[1] * rows[kept[1]][2];
            assert!((mixed / row[2] - 1.0).abs() < 1e-14);
        }
    }
}
