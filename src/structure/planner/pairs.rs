//! The pairs of one block: a shared sweep, counting twins, or elimination from each source.

use super::networks::{BOTH_WAYS, can_sweep, fits};
use super::{ForNetwork, Forecast};
use crate::budget::Budget;
use crate::error::Result;
use crate::numeric::Precise;
use crate::structure::elimination::Elimination;
use crate::structure::network::{Effort, Network};

/// Work of so few steps is not worth comparing.
const TRIFLING: f64 = 1e5;

/// Against one sweep, the work of a shared one's layers, and of its passes for each vertex.
const LAYERS: f64 = 4.0;
const PER_VERTEX: f64 = 1.0 / 40.0;
/// Against a state, the work of handing over one pair.
const PER_PAIR: f64 = 2.0;
/// Against the work of one elimination, that of the search for it.
const WITH_SEARCH: f64 = 1.3;

pub(crate) enum ForPairs {
    Sweep,
    /// With each vertex's class. Pairs of the same two classes are alike.
    Twins(Vec<usize>),
    /// With that from the first source.
    Elimination(Box<Elimination>),
    OneByOne,
}

impl ForPairs {
    /// The way from so many sources to all vertices. `first` is the network of the first source,
    /// which never fails there.
    pub fn choose(
        whole: &Network,
        first: &Network,
        sources: usize,
        inputs: &[Precise],
        budget: &Budget,
    ) -> Result<Self> {
        let count = whole.vertices.len() as f64;
        let one_sweep = whole.order(Effort::Glance, budget)?.work;
        let (otherwise, sweeps) = if whole.is_undirected() {
            // It gives all pairs, whether they are wanted or not.
            let unwanted = count * (count - sources as f64) / one_sweep;
            (
                Self::Sweep,
                LAYERS + PER_VERTEX * count + PER_PAIR * unwanted,
            )
        } else {
            (Self::OneByOne, sources as f64 * count)
        };
        let by_sweeps = sweeps * one_sweep;
        if whole.is_undirected() && by_sweeps < TRIFLING {
            return Ok(otherwise);
        }
        if let Some(twins) = ForNetwork::twins(whole, Some(inputs), by_sweeps)
            && twins.work() * twins.classes().pow(2) as f64 * 2.0 < by_sweeps
        {
            return Ok(Self::Twins(twins.class_of));
        }

        let each = sweeps / (BOTH_WAYS * WITH_SEARCH * sources as f64);
        let Forecast { sweep, elimination } = match Forecast::new(first, true, each, budget) {
            Err(error) if budget.is_stated_limit(&error) && can_sweep(whole, budget)? => {
                return Ok(otherwise);
            }
            forecast => forecast?,
        };
        Ok(match elimination {
            Some(elimination)
                if elimination.work < sweep.max(TRIFLING / sources as f64)
                    && (fits(&elimination, true, budget) || !can_sweep(whole, budget)?) =>
            {
                Self::Elimination(Box::new(elimination))
            }
            _ => otherwise,
        })
    }
}
