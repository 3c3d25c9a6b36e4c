//! Pushes weight through the states of a sweep, in the memory of one level: the reverse pass of a
//! diagram that is never stored. Takes constant time for each state.
//!
//! A level is split by hash into *shards* that fit the cache. Most moves leave a state as it is on
//! one branch, and that weight stays in place. Only the rest is a *transfer*: it goes into the
//! shard's outbox, and from there to the shard of its new state. The shards and the order of all
//! sums follow from the states alone, so the result does not depend on the number of threads.

use std::cell::RefCell;
use std::sync::{Mutex, PoisonError};

use super::growth::Growth;
use super::plan::{Move, Plan};
use super::spec::Machine;
use super::state::State;
use super::table::Index;
use crate::budget::{Budget, cost};
use crate::error::Result;
use crate::numeric::{DoubleDouble, Probability, Residue, Semiring};
use crate::structure::memory::{prefetch, prefetch_all};

/// A weight of fixed size.
pub(crate) trait Mass: Semiring + Copy + PartialEq {
    /// Whether the weight that fails is summed too.
    const SUMS_FAILURES: bool = true;

    /// The probability that it stands for, if any.
    fn probability(&self) -> f64 {
        f64::INFINITY
    }

    /// Each weight times a factor, in `room` unless the factor is one, as it is in most counts.
    #[inline(always)]
    fn scaled<'a>(weights: &'a [Self], factor: Self, room: &'a mut [Self]) -> &'a [Self] {
        if factor == Self::one() {
            return weights;
        }
        for (product, weight) in room.iter_mut().zip(weights) {
            *product = weight.times(&factor);
        }
        &room[..weights.len()]
    }

    /// Itself or zero, without a branch.
    #[inline(always)]
    fn only_if(self, condition: bool) -> Self {
        std::hint::select_unpredictable(condition, self, Self::zero())
    }
}

impl Mass for f64 {
    #[inline(always)]
    fn probability(&self) -> f64 {
        *self
    }

    #[inline(always)]
    fn only_if(self, condition: bool) -> Self {
        f64::from_bits(self.to_bits() & u64::from(condition).wrapping_neg())
    }
}

impl Mass for DoubleDouble {}

/// Only what is in a family is counted.
impl Mass for Residue {
    const SUMS_FAILURES: bool = false;
}

/// Where the weight went.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Flow<W> {
    /// The weight of working and of having failed.
    pub ends: Probability<W>,
    /// The weight of the states below the floor.
    pub dropped: f64,
    pub states: u64,
    /// A bound on the roundings behind any one result.
    pub roundings: u64,
}

impl<W: Mass> Flow<W> {
    fn new() -> Self {
        Self {
            ends: Probability {
                p: W::zero(),
                q: W::zero(),
            },
            dropped: 0.0,
            states: 0,
            roundings: 0,
        }
    }

    fn add(&mut self, other: &Self) {
        self.ends = Probability {
            p: self.ends.p.plus(&other.ends.p),
            q: self.ends.q.plus(&other.ends.q),
        };
        self.dropped += other.dropped;
        self.states += other.states;
    }
}

/// States that fit the second-level cache, with their weights and their index.
const SHARD_SIZE: usize = 12_000;
/// States from which a second thread gains more than the transfers cost.
const WORTH_SHARING: usize = 3000;
/// Each shard reads every outbox, so more would cost more than the cache gains.
const MOST_SHARDS: usize = 512;
/// How many outboxes ahead the loads from memory are started.
const AHEAD: usize = 3;
/// States that are moved in one call of the machine.
const BATCH: usize = 256;
/// A state that is not kept costs less than a node.
const STATES_PER_STEP: usize = 4;

struct Shard<const N: usize, W> {
    states: Vec<State<N>>,
    weights: Vec<W>,
}

/// What one shard sends, sorted by the shard that it goes to.
struct Outbox<const N: usize, W> {
    transfers: Vec<(State<N>, W)>,
    starts: Vec<u32>,
}

impl<const N: usize, W> Outbox<N, W> {
    fn to(&self, shard: usize) -> &[(State<N>, W)] {
        &self.transfers[self.starts[shard] as usize..self.starts[shard + 1] as usize]
    }
}

/// One level's work, the same for every shard.
struct Level<'a, const N: usize, W> {
    machine: &'a dyn Machine<N>,
    moves: &'a [Move],
    weight: Probability<W>,
    floor: f64,
    inbox: &'a [Outbox<N, W>],
    /// The number of shards after this level.
    shards: usize,
}

thread_local! {
    static INDEX: RefCell<Index> = RefCell::default();
}

pub(super) fn run<const N: usize, W: Mass>(
    machine: &dyn Machine<N>,
    plan: &Plan,
    weights: &[Probability<W>],
    floor: f64,
    budget: &Budget,
) -> Result<Flow<W>> {
    let mut total = Flow::new();
    let mut first = [machine.first()];
    machine.advance(&mut first, plan.opening(), true);
    if first[0].is_final() {
        return Ok(Flow {
            ends: Probability::certain(first[0] == State::WORKS),
            ..total
        });
    }

    let mut shards = vec![Shard {
        states: first.to_vec(),
        weights: vec![W::one()],
    }];
    let mut inbox = Vec::new();
    let mut outbox = Vec::new();
    let mut size = 1;
    let mut growth = Growth::default();
    for (input, moves) in plan.levels() {
        let count = shard_count(size, shards.len());
        let level = Level {
            machine,
            moves,
            weight: weights[input],
            floor,
            inbox: &inbox,
            shards: count,
        };
        outbox.resize_with(shards.len(), || Outbox {
            transfers: Vec::new(),
            starts: Vec::new(),
        });
        let flow = level.pass_all(&mut shards, &mut outbox, budget);
        total.add(&flow);
        total.roundings += flow.roundings;
        size = flow.states as usize;
        if count != shards.len() {
            shards.clear();
            shards.resize_with(count, || Shard {
                states: Vec::new(),
                weights: Vec::new(),
            });
        }
        std::mem::swap(&mut inbox, &mut outbox);

        // The next level may add a state for each transfer, and send two for each state.
        let transfers: usize = inbox.iter().map(|sent| sent.transfers.len()).sum();
        let held: usize = shards.iter().map(|shard| shard.states.capacity()).sum();
        budget.hold(cost::bytes::<(State<N>, W)>(held + 3 * transfers + size))?;
        budget.spend(size / STATES_PER_STEP)?;
        growth.note(
            moves[0].after.occupied.count_ones() as usize,
            size,
            plan,
            budget,
        )?;
        let done = total.states as f64;
        budget.report(
            "states",
            done,
            (floor == 0.0).then_some(plan.work.max(done)),
        );
    }
    Ok(total)
}

/// The shards for a level of this size. Changing their number moves every state, so they shrink
/// only when far too many.
fn shard_count(size: usize, current: usize) -> usize {
    const FAR_TOO_MANY: usize = 8;
    let fewest = if size > WORTH_SHARING { 2 } else { 1 };
    let wanted = size
        .div_ceil(SHARD_SIZE)
        .next_power_of_two()
        .clamp(fewest, MOST_SHARDS);
    let is_tiny = size < WORTH_SHARING / 4;
    if wanted > current || wanted * FAR_TOO_MANY <= current || is_tiny {
        wanted
    } else {
        current
    }
}

impl<const N: usize, W: Mass> Level<'_, N, W> {
    /// Takes every shard through the level.
    fn pass_all(
        &self,
        shards: &mut [Shard<N, W>],
        outboxes: &mut [Outbox<N, W>],
        budget: &Budget,
    ) -> Flow<W> {
        let stays = self.shards == shards.len();
        if let ([shard], [outbox]) = (&mut *shards, &mut *outboxes) {
            let flow = self.pass(0, shard, outbox, stays, &mut Vec::new());
            return Flow {
                roundings: flow.roundings + 1,
                ..flow
            };
        }

        // Each thread keeps one list for its unsorted transfers, which so stays in its cache.
        let lists = budget.parallel(|| {
            (0..rayon::current_num_threads())
                .map(|_| Mutex::new(Vec::new()))
                .collect::<Vec<_>>()
        });
        let mut work: Vec<_> = shards
            .iter_mut()
            .zip(outboxes)
            .map(|(shard, outbox)| (shard, outbox, Flow::new()))
            .collect();
        budget.for_each_parallel(&mut work, |index, (shard, outbox, flow)| {
            let list = &lists[rayon::current_thread_index().unwrap_or(0) % lists.len()];
            let mut sent = list.lock().unwrap_or_else(PoisonError::into_inner);
            *flow = self.pass(index, shard, outbox, stays, &mut sent);
        });
        let mut sum = Flow::new();
        for (_, _, flow) in &work {
            sum.add(flow);
            sum.roundings = sum.roundings.max(flow.roundings);
        }
        Flow {
            roundings: sum.roundings + work.len() as u64,
            ..sum
        }
    }

    /// Takes one shard through the level. Unless it `stays` the same shard, all its states are
    /// transfers.
    fn pass(
        &self,
        index: usize,
        shard: &mut Shard<N, W>,
        outgoing: &mut Outbox<N, W>,
        stays: bool,
        sent: &mut Vec<(State<N>, W)>,
    ) -> Flow<W> {
        let received = self.receive(index, shard);
        let mut flow = if self.shards == 1 {
            self.branch(shard, stays, &mut outgoing.transfers)
        } else {
            self.branch(shard, stays, sent)
        };
        self.sort_by_shard(sent, outgoing);
        flow.roundings = (received + BATCH) as u64 + flow.states;
        flow
    }

    /// Adds the transfers of the last level to the shard's states.
    fn receive(&self, own: usize, Shard { states, weights }: &mut Shard<N, W>) -> usize {
        let batches: Vec<&[(State<N>, W)]> =
            self.inbox.iter().map(|outgoing| outgoing.to(own)).collect();
        let count = batches.iter().map(|batch| batch.len()).sum();
        // Loads from all over memory must start well before they are needed.
        for batch in batches.iter().take(AHEAD) {
            prefetch_all(batch);
        }
        INDEX.with_borrow_mut(|index| {
            index.reset(states, count, |place| prefetch(weights, place));
            for (at, batch) in batches.iter().enumerate() {
                if let Some(later) = batches.get(at + AHEAD) {
                    prefetch_all(later);
                }
                for (state, weight) in *batch {
                    match weights.get_mut(index.place(states, *state)) {
                        Some(sum) => *sum = sum.plus(weight),
                        None => weights.push(*weight),
                    }
                }
            }
        });
        count
    }

    /// Takes both branches from every state.
    fn branch(
        &self,
        Shard { states, weights }: &mut Shard<N, W>,
        stays: bool,
        sent: &mut Vec<(State<N>, W)>,
    ) -> Flow<W> {
        let mut flow = Flow {
            states: states.len() as u64,
            ..Flow::new()
        };
        let mut kept = 0;
        if self.floor > 0.0 {
            flow.dropped = self.drop_light(states, weights);
        }
        let mut next = [State::EMPTY; BATCH];
        let mut room = [W::zero(); BATCH];
        let mut transfers = [(State::EMPTY, W::zero()); BATCH];
        sent.clear();
        for start in (0..states.len()).step_by(BATCH) {
            let batch = start..states.len().min(start + BATCH);
            let old = &states[batch.clone()];
            let weight = &weights[batch.clone()];
            let next = &mut next[..batch.len()];
            let mut staying = [W::zero(); BATCH];
            let mut lives = [false; BATCH];
            let mut all_live = false;
            for taken in [false, true] {
                let share = *self.weight.of(taken);
                next.copy_from_slice(old);
                let any_final = self.machine.advance(next, self.moves, taken);
                let shares = W::scaled(weight, share, &mut room);
                if stays && next == old {
                    for (sum, weight) in staying.iter_mut().zip(shares) {
                        *sum = sum.plus(weight);
                    }
                    all_live = true;
                    continue;
                }
                // Each transfer is written, and then counted or not, as a branch here could not be
                // predicted.
                let mut written = 0;
                for (i, ((old, next), weight)) in
                    old.iter().zip(&*next).zip(shares).enumerate().take(BATCH)
                {
                    let same = stays & next.is(*old);
                    staying[i] = staying[i].plus(&weight.only_if(same));
                    lives[i] |= same;
                    transfers[written % BATCH] = (*next, *weight);
                    written += usize::from(!same & !next.is_final());
                }
                sent.extend_from_slice(&transfers[..written]);
                if any_final {
                    let end = |end| weight_at(end, next, weight).times(&share);
                    flow.add(&Flow {
                        ends: Probability {
                            p: end(State::WORKS),
                            q: if W::SUMS_FAILURES {
                                end(State::FAILS)
                            } else {
                                W::zero()
                            },
                        },
                        ..Flow::new()
                    });
                }
            }
            if all_live && kept == start {
                weights[batch.clone()].copy_from_slice(&staying[..batch.len()]);
                kept = batch.end;
                continue;
            }
            for (i, at) in batch.enumerate() {
                states[kept] = states[at];
                weights[kept] = staying[i];
                kept += usize::from(all_live | lives[i]);
            }
        }
        states.truncate(kept);
        weights.truncate(kept);
        flow
    }

    /// Drops the states below the floor, and gives their weight.
    fn drop_light(&self, states: &mut Vec<State<N>>, weights: &mut Vec<W>) -> f64 {
        let mut dropped = 0.0;
        let mut kept = 0;
        for at in 0..states.len() {
            let light = weights[at].probability() < self.floor;
            dropped += weights[at].probability().only_if(light);
            states[kept] = states[at];
            weights[kept] = weights[at];
            kept += usize::from(!light);
        }
        states.truncate(kept);
        weights.truncate(kept);
        dropped
    }

    /// Sorts the transfers by shard, by counting.
    fn sort_by_shard(
        &self,
        sent: &[(State<N>, W)],
        Outbox { transfers, starts }: &mut Outbox<N, W>,
    ) {
        starts.clear();
        if self.shards == 1 {
            return starts.extend([0, transfers.len() as u32]);
        }
        let shard = |state: State<N>| (state.hash() >> (64 - self.shards.ilog2())) as usize;
        starts.resize(self.shards + 2, 0);
        transfers.resize(sent.len(), (State::EMPTY, W::zero()));
        for (at, transfer) in sent.iter().enumerate() {
            prefetch(transfers, at);
            starts[shard(transfer.0) + 2] += 1;
        }
        for shard in 2..starts.len() {
            starts[shard] += starts[shard - 1];
        }
        for transfer in sent {
            let next = &mut starts[shard(transfer.0) + 1];
            transfers[*next as usize] = *transfer;
            *next += 1;
        }
    }
}

/// Four sums side by side, as one would wait for each addition.
fn weight_at<const N: usize, W: Mass>(end: State<N>, states: &[State<N>], weights: &[W]) -> W {
    if !states.iter().fold(false, |any, state| any | state.is(end)) {
        return W::zero();
    }
    let mut sums = [W::zero(); 4];
    for (states, weights) in states.chunks(4).zip(weights.chunks(4)) {
        for ((sum, state), weight) in sums.iter_mut().zip(states).zip(weights) {
            *sum = sum.plus(&weight.only_if(state.is(end)));
        }
    }
    sums.iter().fold(W::zero(), |all, sum| all.plus(sum))
}
