//! Crossing reduction by the barycentre heuristic: sweeps to and fro, sorts each column by where
//! its neighbours are, and keeps the order with the fewest crossings.

use super::columns::{Chain, LEFT, Layout, Neighbour, Neighbours, RIGHT};
use crate::budget::Budget;
use crate::error::Result;
use crate::sorting::Arrange;

const SWEEPS: usize = 12;

/// What a sweep costs for each slot, in steps of the budget.
const STEPS_PER_SLOT: usize = 10;

pub(super) fn reduce_crossings(
    layout: &mut Layout,
    neighbours: &Neighbours,
    budget: &Budget,
) -> Result<()> {
    // Each slot's row in its column, counted from the top.
    let mut rows = vec![0; layout.slots.len()];
    for column in &layout.columns {
        number_rows(column, &mut rows);
    }

    let mut fewest = usize::MAX;
    let mut best = Vec::new();
    for sweep in 0..SWEEPS {
        budget.spend(STEPS_PER_SLOT * layout.slots.len())?;
        let behind = &neighbours[if sweep % 2 == 0 { LEFT } else { RIGHT }];
        for index in layout.sweep_order(sweep) {
            sort_column(&mut layout.columns[index], behind, &rows);
            number_rows(&layout.columns[index], &mut rows);
        }

        let mut count = 0;
        for column in &layout.columns {
            count += crossings(column, &neighbours[RIGHT], &rows);
        }
        if count < fewest {
            fewest = count;
            best = layout.columns.clone();
        }
    }
    layout.columns = best;
    Ok(())
}

fn number_rows(column: &[Chain], rows: &mut [usize]) {
    for (row, &slot) in column.iter().flatten().enumerate() {
        rows[slot] = row;
    }
}

fn sort_column(column: &mut [Chain], neighbours: &[Vec<Neighbour>], rows: &[usize]) {
    for chain in column.iter_mut() {
        let upper_half = &chain[..chain.len() / 2];
        let lower_half = &chain[chain.len().div_ceil(2)..];
        if let Some(upper) = barycentre(upper_half, neighbours, rows)
            && let Some(lower) = barycentre(lower_half, neighbours, rows)
            && upper > lower
        {
            chain.reverse();
        }
    }
    // The bits of numbers that are not negative are in the same order as they.
    column.arrange_by_key(|chain| {
        let own_row = rows[chain[0]] as f64;
        barycentre(chain, neighbours, rows)
            .unwrap_or(own_row)
            .to_bits()
    });
}

/// The mean row of the slots' neighbours, if they have any.
fn barycentre(slots: &[usize], neighbours: &[Vec<Neighbour>], rows: &[usize]) -> Option<f64> {
    let mut sum = 0;
    let mut count = 0_usize;
    for &slot in slots {
        for neighbour in &neighbours[slot] {
            sum += rows[neighbour.slot];
            count += 1;
        }
    }
    (count > 0).then(|| sum as f64 / count as f64)
}

/// The crossings among the wires that leave a column on its right.
fn crossings(column: &[Chain], neighbours: &[Vec<Neighbour>], rows: &[usize]) -> usize {
    // The rows at which the wires from higher slots end, in rising order.
    let mut earlier: Vec<usize> = Vec::new();
    let mut count = 0;
    for &slot in column.iter().flatten() {
        let mut ends: Vec<usize> = neighbours[slot]
            .iter()
            .map(|neighbour| rows[neighbour.slot])
            .collect();
        ends.sort_unstable();
        for end in ends {
            let at = earlier.partition_point(|&other| other <= end);
            count += earlier.len() - at;
            earlier.insert(at, end);
        }
    }
    count
}
