//! Every pair of vertices from one sweep, over two-way links.
//!
//! The states come in three layers, with no, one and two terminals marked, and any vertex may be
//! marked as it arrives. One backward pass over the last layer then serves all pairs, and one
//! forward pass over the middle layer serves all pairs that share their first vertex.

use std::array::from_fn;

use super::connectivity::Connectivity;
use super::diagram::{BYTES_PER_NODE, Layer, STATE_COPIES};
use super::plan::{Action, Decision, Manner, Move, Plan, feasible_order, too_wide};
use super::spec::{AnyMachine, Machine, narrowest, with_machine};
use super::state::State;
use crate::budget::Budget;
use crate::error::Result;
use crate::numeric::Probability;
use crate::structure::diagram::TERMINALS;
use crate::structure::network::Network;

/// Two vertices, and the chance that they are connected if both of them work.
type Connection = (usize, usize, Probability);

/// First vertices that share a forward pass.
const LANES: usize = 8;
/// From so many predicted states on, the forward passes run side by side.
const WORTH_THREADS: f64 = 1e5;
/// What the three layers' indices take for a state of the level at hand.
const INDEX_BYTES: usize = 60;

struct Level {
    chance: Probability,
    /// For each layer, where each state goes when the input fails and when it works.
    next: [[Vec<u32>; 2]; 3],
    /// For each layer, the states after this level, terminals included.
    sizes: [usize; 3],
    /// The vertex that arrives, and where marking it takes the states of the first two layers.
    arrival: Option<(usize, [Vec<u32>; 2])>,
    /// For each state of the middle layer, the outcome if the arriving vertex is the second of the
    /// pair.
    outcomes: Vec<Probability>,
}

/// Every pair of the network's vertices. Costs about as much as one sweep for each eight vertices.
pub(crate) fn all_pairs(
    network: &Network,
    chances: &[Probability],
    budget: &Budget,
) -> Result<Vec<Connection>> {
    let plan = Plan::new(network, feasible_order(network, budget)?, Manner::Pairs)?;
    let machine = narrowest!(
        Connectivity,
        plan.width,
        network.has_failing_vertices(),
        false
    );
    let machine = machine.ok_or_else(|| too_wide(plan.width))?;
    let mut levels = with_machine!(machine, machine => build(&*machine, &plan, chances, budget))?;
    look_back(&mut levels, budget)?;

    // The weight of each unmarked state, moved to the middle layer at each arrival.
    let mut unmarked = vec![[0.0], [0.0], [1.0]];
    let mut starts = Vec::new();
    for (index, level) in levels.iter().enumerate() {
        if let Some((vertex, [marked, _])) = &level.arrival {
            starts.push((
                index,
                *vertex,
                marked
                    .iter()
                    .zip(&unmarked[2..])
                    .map(|(&to, [weight])| (to, *weight))
                    .collect(),
            ));
        }
        unmarked = level.push(0, &unmarked);
    }
    let batches: Vec<&[Start]> = starts.chunks(LANES).collect();
    let pass = |batch: usize| look_ahead(&levels, batches[batch], budget);
    let pairs = if plan.work < WORTH_THREADS {
        (0..batches.len()).map(pass).collect()
    } else {
        budget.try_map_parallel(batches.len(), pass)
    };
    Ok(pairs?.concat())
}

/// Keeps the three layers' states, level by level.
fn build<const N: usize>(
    machine: &dyn Machine<N>,
    plan: &Plan,
    chances: &[Probability],
    budget: &Budget,
) -> Result<Vec<Level>> {
    let (mut layers, mut levels, mut total): ([Vec<State<N>>; 3], _, _) =
        ([vec![machine.first()], vec![], vec![]], Vec::new(), 0);
    let opens =
        |step: &Move| step.action == Action::Source || matches!(step.decision, Decision::Input(_));
    let belong_together = |last: &Move, next: &Move| {
        !opens(next) || last.action == Action::Source && next.action == Action::Vertex
    };
    for moves in plan.moves.chunk_by(belong_together) {
        let size: usize = layers.iter().map(Vec::len).sum();
        total += size;
        let each = INDEX_BYTES + STATE_COPIES * size_of::<State<N>>();
        let fits_an_index = total < i32::MAX as usize;
        budget.hold(if fits_an_index {
            BYTES_PER_NODE * total + each * size
        } else {
            usize::MAX
        })?;
        budget.spend(size)?;
        budget.report("states", total as f64, None);

        let arrives = moves[0].action == Action::Source;
        let plain = &moves[usize::from(arrives)..];
        let mut next = [0, 1, 2].map(|layer| {
            Layer::with_room(2 * layers[layer].len() + layers[layer.max(1) - 1].len())
        });
        // A marked vertex is taken as working, so its own input is passed over.
        let arrival = arrives.then(|| {
            let marked = [(0, Action::Source), (1, Action::Sink)].map(|(layer, action)| {
                let moves = [&[Move { action, ..moves[0] }], plain].concat();
                next[layer + 1].take(machine, &layers[layer], &moves, true)
            });
            (moves[0].vertex, marked)
        });
        let input = plain.first().and_then(|step| {
            if let Decision::Input(input) = step.decision {
                Some(input)
            } else {
                None
            }
        });
        let branches = from_fn(|layer| {
            [false, true].map(|taken| {
                if input.is_some() || taken {
                    next[layer].take(machine, &layers[layer], plain, taken)
                } else {
                    vec![0; layers[layer].len()]
                }
            })
        });
        layers = next.map(|layer| layer.states);
        let chance = input.map_or(Probability::certain(true), |input| chances[input]);
        let sizes = from_fn(|layer| TERMINALS as usize + layers[layer].len());
        levels.push(Level {
            chance,
            next: branches,
            sizes,
            arrival,
            outcomes: Vec::new(),
        });
    }
    Ok(levels)
}

/// The chance of success from each state of the last layer, kept where the middle layer leads into
/// it.
fn look_back(levels: &mut [Level], budget: &Budget) -> Result<()> {
    let ends = [Probability::certain(false), Probability::certain(true)];
    let mut below = ends.to_vec();
    for level in levels.iter_mut().rev() {
        budget.check()?;
        if let Some((_, [_, marked])) = &level.arrival {
            level.outcomes = marked.iter().map(|&to| below[to as usize]).collect();
        }
        let [low, high] = std::mem::take(&mut level.next[2]);
        let decide = |(&low, &high): (&u32, &u32)| {
            level
                .chance
                .decide(&below[high as usize], &below[low as usize])
        };
        below = ends
            .into_iter()
            .chain(low.iter().zip(&high).map(decide))
            .collect();
    }
    Ok(())
}

/// A level, the vertex that arrives there, and the weights with which it enters the middle layer.
type Start = (usize, usize, Vec<(u32, f64)>);

/// One forward pass over the middle layer, with a lane for each first vertex.
fn look_ahead(levels: &[Level], starts: &[Start], budget: &Budget) -> Result<Vec<Connection>> {
    let mut pairs = Vec::new();
    let mut started = 0;
    let mut weights = vec![[0.0; LANES]; TERMINALS as usize];
    for (index, level) in levels.iter().enumerate().skip(starts[0].0) {
        budget.check()?;
        if let Some((second, _)) = level.arrival {
            // What has failed so far has failed for every later vertex.
            let mut p = [0.0; LANES];
            let mut q = weights[0];
            for (weight, outcome) in weights[2..].iter().zip(&level.outcomes) {
                p = from_fn(|i| p[i] + weight[i] * outcome.p);
                q = from_fn(|i| q[i] + weight[i] * outcome.q);
            }
            pairs.extend((0..started).map(|lane| {
                (
                    starts[lane].1,
                    second,
                    Probability {
                        p: p[lane],
                        q: q[lane],
                    },
                )
            }));
        }
        weights = level.push(1, &weights);
        if let Some((_, _, entering)) = starts.get(started).filter(|start| start.0 == index) {
            for &(to, weight) in entering.iter() {
                weights[to as usize][started] += weight;
            }
            started += 1;
        }
    }
    Ok(pairs)
}

impl Level {
    /// The weights of a layer's states after this level, from those before it. The terminals come
    /// first.
    fn push<const L: usize>(&self, layer: usize, weights: &[[f64; L]]) -> Vec<[f64; L]> {
        let mut next = vec![[0.0; L]; self.sizes[layer]];
        next[0] = weights[0];
        for (places, share) in self.next[layer].iter().zip([self.chance.q, self.chance.p]) {
            for (&place, weight) in places.iter().zip(&weights[2..]) {
                next[place as usize] = from_fn(|i| next[place as usize][i] + weight[i] * share);
            }
        }
        next
    }
}
