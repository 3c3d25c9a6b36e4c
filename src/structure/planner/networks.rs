//! Networks: a recurrence over subsets, counting twins, the sweep, or elimination.

use super::{Algorithm, MOST_STEPS, Plans};
use crate::budget::Budget;
use crate::cache::cached;
use crate::error::{Error, Result, Setting, say};
use crate::numeric::{DoubleDouble, Precise};
use crate::structure::elimination::{Elimination, Search};
use crate::structure::frontier::feasible_order;
use crate::structure::network::{Effort, Network};
use crate::structure::twins::Twins;

/// A recurrence of so little work is not worth comparing with a sweep.
const TRIVIAL: f64 = 1e3;
/// A sweep of so few states, or so few for each link, is not worth comparing with the others.
const SMALL_SWEEP: f64 = 1e6;
const THIN_SWEEP: f64 = 300.0;
/// Up to so many states, a better order is sought before that is decided.
const MIDDLING_SWEEP: f64 = 3e7;
/// A diagram of so few states is built whatever else would cost, as it keeps every digit of every
/// derivative.
const SMALL_DIAGRAM: f64 = 2e6;
/// Against a sweep, the work of building its diagram, and that of each later pass over it.
const BUILDING: f64 = 3.0;
const EACH_PASS: f64 = 1.0 / 32.0;
/// An elimination's pass up and its pass down, against its pass up.
pub(super) const BOTH_WAYS: f64 = 3.0;
/// A state of a diagram, until that is reduced and evaluated.
const BYTES_PER_NODE: f64 = 24.0;

/// A sweep's state takes about so many of elimination's steps.
const STEPS_PER_STATE: f64 = 0.35;
/// The share of the cheaper method's work that a search for a decomposition may take, and the
/// factor beyond which it will not catch up.
const SHARE_WHILE_AHEAD: f64 = 0.12;
const SHARE_WHILE_BEHIND: f64 = 0.04;
const OUT_OF_SIGHT: f64 = 1000.0;
/// The rounds of the searches: the effort for the sweep, the most steps for each link for a
/// decomposition, and the factor by which later rounds might still shrink its largest table.
const ROUNDS: [(Effort, f64, f64); 3] = [
    (Effort::Quick, 2e3, 50.0),
    (Effort::Quick, 2e4, 4.0),
    (Effort::Thorough, 1e5, 1.0),
];
/// A larger network gets no longer search, as its dearest joins are still few.
const MOST_LINKS: usize = 2000;
/// Past this, more memory is no remedy.
const IMAGINABLE_BYTES: f64 = 1e12;

pub(crate) enum ForNetwork<'a> {
    /// With its work.
    Subsets(f64),
    Twins(Twins),
    /// With the elimination that takes over if the sweep turns out dearer than it.
    Sweep(Option<&'a Elimination>),
    /// With the work of the sweep, which takes over if wider numbers would cost more.
    Elimination(&'a Elimination, f64),
}

/// What the sweep and elimination would cost, in steps.
#[derive(Debug)]
pub(crate) struct Forecast {
    pub sweep: f64,
    /// None if it is not worth planning.
    pub elimination: Option<Elimination>,
}

/// Whether no other method is worth a thought.
fn is_narrow(network: &Network, budget: &Budget) -> Result<bool> {
    let small = SMALL_SWEEP.max(THIN_SWEEP * network.links.len() as f64);
    let work = network.order(Effort::Glance, budget)?.work;
    Ok(work < small || work < MIDDLING_SWEEP && network.order(Effort::Quick, budget)?.work < small)
}

impl ForNetwork<'_> {
    /// The twins at these chances, if counting them beats work of so many steps.
    pub fn twins(network: &Network, inputs: Option<&[Precise]>, rival: f64) -> Option<Twins> {
        /// With fewer links for each vertex, twins are few.
        const DENSE: usize = 2;
        if network.links.len() < DENSE * network.vertices.len() {
            return None;
        }
        let chance = |condition: Option<usize>| {
            condition
                .zip(inputs)
                .map_or(Precise::certain(true), |(input, inputs)| inputs[input])
        };
        Twins::find(network, &chance).filter(|twins| twins.work() < rival.min(MOST_STEPS))
    }

    /// The twins, if counting them so many times beats a diagram. Without chances, all are taken as
    /// equal.
    pub fn twins_for_passes(
        network: &Network,
        inputs: Option<&[Precise]>,
        passes: f64,
        budget: &Budget,
    ) -> Result<Option<Twins>> {
        /// Each kind of link is solved in both its states, with its ends as classes of their own.
        const FOR_DERIVATIVES: f64 = 30.0;
        let diagram = network.order(Effort::Glance, budget)?.work * (BUILDING + passes * EACH_PASS);
        Ok(Self::twins(
            network,
            inputs,
            diagram / (FOR_DERIVATIVES * passes),
        ))
    }

    /// The twins at these chances, whatever another method would cost.
    pub fn forced_twins(network: &Network, inputs: &[Precise]) -> Result<Twins> {
        let chance = |condition: Option<usize>| {
            condition.map_or(Precise::certain(true), |input| inputs[input])
        };
        let twins = Twins::find(network, &chance).filter(|twins| twins.work() < MOST_STEPS);
        twins.ok_or_else(|| {
            Error::limit("too few of the network's vertices are twins")
                .advise(say!("use {}", Setting::Method.to("auto")))
        })
    }
}

impl Plans {
    /// The way to one probability of a network.
    pub fn for_network(
        &self,
        network: &Network,
        inputs: &[Precise],
        forced: Option<Algorithm>,
        budget: &Budget,
    ) -> Result<ForNetwork<'_>> {
        let subsets = network.subset_work();
        if let Some(work @ ..TRIVIAL) = subsets {
            return Ok(ForNetwork::Subsets(work));
        }
        let glance = network.order(Effort::Glance, budget)?.work;
        let rival = subsets.map_or(glance, |work| work.min(glance));
        let is_open = forced != Some(Algorithm::Diagram)
            && rival >= SMALL_SWEEP
            && !is_narrow(network, budget)?;
        if is_open && let Some(twins) = ForNetwork::twins(network, Some(inputs), rival) {
            return Ok(ForNetwork::Twins(twins));
        }
        // A network so dense that subsets beat the sweep has no narrow decomposition either.
        if let Some(work) = subsets
            && network.is_quicker_by_subsets(work, budget)?
        {
            return Ok(ForNetwork::Subsets(work));
        }

        let forecast = if is_open {
            self.forecast(network, budget)?
        } else {
            None
        };
        let Some(Forecast {
            sweep,
            elimination: Some(elimination),
        }) = forecast
        else {
            return Ok(ForNetwork::Sweep(None));
        };
        let fits = fits(elimination, false, budget);
        Ok(
            if elimination.work < *sweep && (fits || !can_sweep(network, budget)?) {
                ForNetwork::Elimination(elimination, *sweep)
            } else {
                ForNetwork::Sweep(fits.then_some(elimination))
            },
        )
    }

    /// The elimination that serves so many passes up and down better than a diagram would.
    pub fn for_passes(
        &self,
        network: &Network,
        passes: f64,
        budget: &Budget,
    ) -> Result<Option<&Elimination>> {
        if Self::suits_a_diagram(network, budget)? {
            return Ok(None);
        }
        let Some(Forecast {
            sweep,
            elimination: Some(elimination),
        }) = self.forecast(network, budget)?
        else {
            return Ok(None);
        };
        let is_quicker =
            BOTH_WAYS * passes * elimination.work < sweep * (BUILDING + passes * EACH_PASS);
        let has_no_room = BYTES_PER_NODE * sweep / STEPS_PER_STATE > budget.memory() as f64;
        let is_better = has_no_room || is_quicker && fits(elimination, true, budget);
        Ok((sweep / STEPS_PER_STATE > SMALL_DIAGRAM && is_better).then_some(elimination))
    }

    /// Whether a network's diagram is so small that nothing else is worth a thought.
    pub fn suits_a_diagram(network: &Network, budget: &Budget) -> Result<bool> {
        Ok(is_narrow(network, budget)?
            || network.order(Effort::Glance, budget)?.work < SMALL_DIAGRAM)
    }

    /// None if elimination does not fit the budget, and the sweep may.
    fn forecast(&self, network: &Network, budget: &Budget) -> Result<Option<&Forecast>> {
        let forecast = || Forecast::new(network, false, 1.0, budget).map(Box::new);
        match cached(&self.forecast, forecast) {
            Err(error) if budget.is_stated_limit(&error) && can_sweep(network, budget)? => Ok(None),
            found => found.map(|forecast| Some(&**forecast)),
        }
    }
}

pub(super) fn fits(elimination: &Elimination, goes_back: bool, budget: &Budget) -> bool {
    elimination.bytes(goes_back) <= budget.memory() as f64
}

pub(super) fn can_sweep(network: &Network, budget: &Budget) -> Result<bool> {
    Ok(budget
        .if_affordable(feasible_order(network, budget))?
        .is_some())
}

impl Forecast {
    /// Searches in rounds for each method that could still win. The question is whether the network
    /// works, or else `to_each` vertex whether the source reaches it; and it takes so many
    /// `sweeps`.
    ///
    /// It is refused if elimination is the cheaper, and yet hopeless.
    pub fn new(network: &Network, to_each: bool, sweeps: f64, budget: &Budget) -> Result<Self> {
        let sweep_with = |effort| {
            let order = || {
                network
                    .order(effort, budget)
                    .map(|order| sweeps * STEPS_PER_STATE * order.work)
            };
            if sweeps.is_finite() {
                order()
            } else {
                Ok(f64::INFINITY)
            }
        };
        let mut sweep = sweep_with(Effort::Glance)?;
        let Some(mut search) = Search::new(network, to_each, budget)? else {
            return Ok(Self {
                sweep,
                elimination: None,
            });
        };
        let passes = if to_each { BOTH_WAYS } else { 1.0 };
        for (effort, per_link, margin) in ROUNDS {
            let most = per_link * network.links.len().min(MOST_LINKS) as f64;
            let worthwhile = |work: f64| match work / sweep {
                ..1.0 => most.min(SHARE_WHILE_AHEAD * passes * work),
                1.0..OUT_OF_SIGHT => most.min(SHARE_WHILE_BEHIND * sweep),
                _ => 0.0,
            };
            search.trees.improve(&worthwhile, budget)?;
            let work = search.trees.cost();
            if effort.could_beat(sweep / STEPS_PER_STATE, work / STEPS_PER_STATE) {
                sweep = sweep_with(effort)?;
            }
            let (width, bytes) = search.largest_table();
            let is_hopeless = bytes / margin > budget.memory() as f64
                || work / margin > MOST_STEPS.min(budget.steps_left() as f64);
            if is_hopeless && work < sweep {
                return Err(too_wide(width, bytes, budget));
            }
            if is_hopeless || work > OUT_OF_SIGHT * sweep {
                return Ok(Self {
                    sweep,
                    elimination: None,
                });
            }
        }
        Ok(Self {
            sweep,
            elimination: search.finish(),
        })
    }

    /// Elimination, whatever the sweep would cost.
    pub fn elimination(network: &Network, to_each: bool, budget: &Budget) -> Result<Elimination> {
        let elimination = Self::new(network, to_each, f64::INFINITY, budget)?.elimination;
        elimination.ok_or_else(|| {
            Error::limit("the network is too wide for elimination")
                .advise(say!("use {}", Setting::Method.to("auto")))
        })
    }
}

fn too_wide(width: u32, bytes: f64, budget: &Budget) -> Error {
    let entries = bytes / size_of::<DoubleDouble>() as f64;
    let error = Error::limit(format!(
        "the network is too wide: a table of {width} vertices would take some {entries:.0e} \
         entries"
    ));
    if (budget.memory() as f64..IMAGINABLE_BYTES).contains(&bytes) {
        error.advise(say!("raise {}", Setting::MaxMemory))
    } else {
        error
    }
}
