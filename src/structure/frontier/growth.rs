//! Foresees that a sweep will not fit, from how its states have grown with its frontier so far.
//!
//! The prediction from an order assumes a nearly planar network. In a fabric, far more partitions
//! can occur, and that shows long before the memory runs out.

use super::plan::{BYTES_PER_STATE, Plan};
use crate::budget::Budget;
use crate::error::{Error, Result};

/// Fewer states than this say too little.
const TELLING: f64 = 2e5;
/// The growth is measured over so many widths, and taken to be at most this for each.
const SPAN: usize = 3;
const MOST_GROWTH: f64 = 6.0;
/// Only what is so many times too large is refused.
const MARGIN: f64 = 8.0;

/// The most states at each width so far.
#[derive(Default)]
pub(super) struct Growth(Vec<f64>);

impl Growth {
    /// Notes a level's width and states, and fails if the widest level is out of reach.
    pub fn note(
        &mut self,
        width: usize,
        states: usize,
        plan: &Plan,
        budget: &Budget,
    ) -> Result<()> {
        let peaks = &mut self.0;
        if peaks.len() <= width {
            peaks.resize(width + 1, peaks.last().copied().unwrap_or(1.0));
        }
        let states = states as f64;
        if states <= peaks[width] {
            return Ok(());
        }
        peaks[width] = states;
        if !plan.is_watched || states < TELLING || width < SPAN || width + 1 < peaks.len() {
            return Ok(());
        }
        let growth = libm::pow(states / peaks[width - SPAN], 1.0 / SPAN as f64).min(MOST_GROWTH);
        let widest = states * growth.powi(plan.width.saturating_sub(width) as i32);
        if BYTES_PER_STATE * widest < MARGIN * budget.memory() as f64 {
            return Ok(());
        }
        Err(Error::limit(format!(
            "the network is too wide: a frontier of {} vertices would take some {widest:.0e} \
             states at once",
            plan.width
        )))
    }
}
