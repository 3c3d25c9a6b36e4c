//! One-way links: the state says which slots the source reaches, and which slots reach each other.
//!
//! Lane v has a bit for each slot that reaches v. Once the source reaches v, nothing else about v
//! matters, and the lane holds only v's own bit.
//!
//! A sink may leave the frontier before it is reached. Such an *unreached* sink keeps a lane past
//! the frontier, with its *senders*: the slots that reach it. If one sink's senders include all of
//! another's, it is reached whenever that is, and can be forgotten. So the number of these lanes
//! follows the frontier's width, and not the number of sinks.
//!
//! A state is a transitive relation on the slots, and there are far more of those than partitions.
//! So one-way links cost more than two-way ones at the same width.

use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

use super::plan::Move;
use super::spec::{AnyMachine, Spec};
use super::state::{Lanes, State, from_fn};
use crate::structure::network::Network;

/// Each lane has a bit for each slot, and the widest state has 32 lanes of 32 bits.
const MOST_LANES: u64 = 32;

/// The narrowest machine with room for the frontier and the unreached sinks.
pub(super) fn machine(network: &Network, width: usize) -> Option<AnyMachine> {
    // Where every vertex is a sink, an unreached one is reached or forgotten at once.
    let width = width as u64;
    let sinks = if network.is_all_terminal() {
        1
    } else {
        network.sinks.len() as u64
    };
    // Sperner's bound on sets of which none holds another, and one for the newest. Wide frontiers
    // seldom come near it.
    let most = 1 + num_integer::binomial(u128::from(width), u128::from(width / 2)) as u64;
    let unreached = sinks.min(most).min(MOST_LANES.saturating_sub(width).max(2));
    Some(match width + unreached {
        0..=8 => AnyMachine::One(Box::new(Reachability::<1, 8>::new(width, unreached))),
        9..=10 => AnyMachine::Two(Box::new(Reachability::<2, 12>::new(width, unreached))),
        11..=16 => AnyMachine::Four(Box::new(Reachability::<4, 16>::new(width, unreached))),
        17..=MOST_LANES => {
            AnyMachine::Sixteen(Box::new(Reachability::<16, 32>::new(width, unreached)))
        }
        _ => return None,
    })
}

struct Reachability<const N: usize, const BITS: u64> {
    /// In each slot's lane, its own bit.
    own: State<N>,
    /// The lanes of the unreached sinks.
    unreached: std::ops::Range<u64>,
    /// Set once an unreached sink has found no free lane.
    overflowed: AtomicBool,
}

impl<const N: usize, const BITS: u64> Reachability<N, BITS> {
    /// In a slot's lane, that the vertex has failed; in an unreached sink's, that it is in use.
    const FLAG: u64 = 1 << (BITS - 1);

    fn new(width: u64, unreached: u64) -> Self {
        let own = (0..width).fold(State::EMPTY, |own, slot| {
            Lanes::<N, BITS>::set(own, slot, 1 << slot)
        });
        Self {
            own,
            unreached: width..width + unreached,
            overflowed: AtomicBool::new(false),
        }
    }

    /// The lanes that `slot` reaches, and its own.
    #[inline(always)]
    fn after(state: State<N>, slot: u64) -> State<N> {
        State(from_fn(|i| state.0[i] >> slot & Lanes::<N, BITS>::ONES))
            .or(Lanes::<N, BITS>::lane(slot))
    }

    /// `bits` in each of `lanes`.
    #[inline(always)]
    fn copies(lanes: State<N>, bits: u64) -> State<N> {
        Lanes::<N, BITS>::fill(State::EMPTY, lanes, bits)
    }

    /// `bits` in every lane.
    #[inline(always)]
    fn everywhere(bits: u64) -> State<N> {
        State([bits.wrapping_mul(Lanes::<N, BITS>::ONES); N])
    }

    /// The source reaches this slot, and so all that it reaches.
    #[inline(always)]
    fn reach(&self, state: State<N>, slot: u64) -> State<N> {
        let lanes = Self::copies(Self::after(state, slot), Lanes::<N, BITS>::TOP);
        state.without(lanes).or(self.own.and(lanes))
    }

    /// An arc works between two slots.
    #[inline(always)]
    fn arc(&self, state: State<N>, from: u64, to: u64) -> State<N> {
        let tail = Lanes::<N, BITS>::get(state, from);
        let head = Lanes::<N, BITS>::get(state, to);
        let joined =
            state.or(Self::copies(Self::after(state, to), tail | 1 << from).without(self.own));
        let idle = ((tail | head) & Self::FLAG != 0) | (head == 1 << to);
        State::pick(
            idle,
            state,
            State::pick(tail == 1 << from, self.reach(state, to), joined),
        )
    }

    /// Forgets whom the slot reaches, who reaches it, or both.
    #[inline(always)]
    fn forget(&self, state: State<N>, slot: u64, outwards: bool, inwards: bool) -> State<N> {
        let column = Self::everywhere(u64::from(outwards) << slot).without(self.own);
        state.without(column).without(Self::copies(
            Lanes::<N, BITS>::lane(slot),
            u64::from(inwards) * Lanes::<N, BITS>::TOP,
        ))
    }

    /// Drops what can no longer matter, and decides the state if it can be decided.
    #[inline(always)]
    fn settle(&self, state: State<N>, step: &Move) -> State<N> {
        let after = step.after;
        let slots = (1 << self.unreached.start) - 1;
        let spent = Self::copies(
            Lanes::<N, BITS>::spread(!after.leading_on & slots),
            Self::FLAG - 1,
        );
        let mut state = state
            .without(spent)
            .without(Self::everywhere(!after.awaiting & slots).without(self.own));
        let mut hopeless = after.source_seen & state.and(self.own).is(State::EMPTY);

        let first = Lanes::<N, BITS>::get(state, self.unreached.start);
        let waiting = if self.unreached.end - self.unreached.start > 1 {
            (state, hopeless) = self.tidy_unreached(state, after.sinks, hopeless);
            Lanes::<N, BITS>::get(state, self.unreached.start)
        } else {
            // If a sink in the frontier is among the senders, reaching that one reaches this one
            // too.
            let waiting = if first & after.sinks == 0 { first } else { 0 };
            state = Lanes::<N, BITS>::set(state, self.unreached.start, waiting);
            hopeless |= waiting == Self::FLAG;
            waiting
        };
        State::pick(
            (waiting == 0) & (after.sinks_left == 0),
            State::WORKS,
            State::pick(hopeless, State::FAILS, state),
        )
    }

    /// The same for several unreached sinks, which are kept sorted.
    fn tidy_unreached(&self, state: State<N>, sinks: u64, hopeless: bool) -> (State<N>, bool) {
        let mut unreached = [0; MOST_LANES as usize];
        let count = (self.unreached.end - self.unreached.start) as usize;
        let waiting = self
            .unreached
            .clone()
            .map(|lane| Lanes::<N, BITS>::get(state, lane))
            .filter(|senders| senders & sinks == 0);
        for (place, senders) in unreached.iter_mut().zip(waiting) {
            *place = senders;
        }
        unreached[..count].sort_unstable_by(descending);
        let in_use = unreached
            .iter()
            .take_while(|&&senders| senders != 0)
            .count();
        for larger in 0..in_use {
            if unreached[larger + 1..in_use]
                .iter()
                .any(|smaller| smaller & !unreached[larger] == 0)
            {
                unreached[larger] = 0;
            }
        }
        unreached[..in_use].sort_unstable_by(descending);
        let sorted = self
            .unreached
            .clone()
            .zip(unreached)
            .fold(state, |state, (lane, senders)| {
                Lanes::<N, BITS>::set(state, lane, senders)
            });
        (sorted, hopeless || unreached[..count].contains(&Self::FLAG))
    }
}

impl<const N: usize, const BITS: u64> Spec<N> for Reachability<N, BITS> {
    fn start(&self) -> State<N> {
        State::EMPTY
    }

    fn has_overflowed(&self) -> bool {
        self.overflowed.load(Relaxed)
    }

    #[inline(always)]
    fn vertex(&self, state: State<N>, step: &Move, works: bool) -> State<N> {
        let failed = Lanes::<N, BITS>::set(
            self.forget(state, step.slot, true, true),
            step.slot,
            Self::FLAG,
        );
        if works {
            state
        } else {
            self.settle(failed, step)
        }
    }

    #[inline(always)]
    fn link(&self, mut state: State<N>, step: &Move, works: bool) -> State<N> {
        if works && step.forward {
            state = self.arc(state, step.slot, step.other);
        }
        if works && step.backward {
            state = self.arc(state, step.other, step.slot);
        }
        self.settle(state, step)
    }

    #[inline(always)]
    fn hand_over(&self, state: State<N>, step: &Move, works: bool) -> State<N> {
        let state = state.without(Self::copies(Lanes::<N, BITS>::lane(step.slot), Self::FLAG));
        self.settle(
            self.forget(
                state,
                step.slot,
                !works && step.backward,
                !works && step.forward,
            ),
            step,
        )
    }

    #[inline(always)]
    fn terminal(&self, state: State<N>, step: &Move, is_source: bool) -> State<N> {
        let own = 1 << step.slot;
        let senders = Lanes::<N, BITS>::get(state, step.slot);
        let is_full = self.unreached.end - self.unreached.start > 1
            && Lanes::<N, BITS>::get(state, self.unreached.end - 1) != 0;
        if is_full && !is_source && senders != own && !state.is_final() {
            self.overflowed.store(true, Relaxed);
        }
        let recorded =
            Lanes::<N, BITS>::set(state, self.unreached.end - 1, senders | own | Self::FLAG);
        self.settle(
            if is_source {
                self.reach(state, step.slot)
            } else {
                State::pick(senders == own, state, recorded)
            },
            step,
        )
    }

    #[inline(always)]
    fn leave(&self, state: State<N>, step: &Move) -> State<N> {
        self.settle(self.forget(state, step.slot, true, true), step)
    }
}

/// A closure in its place would have the sort compiled again for every size of state.
fn descending(a: &u64, b: &u64) -> std::cmp::Ordering {
    b.cmp(a)
}
