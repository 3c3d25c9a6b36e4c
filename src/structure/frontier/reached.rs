//! One-way links: the state says which slots the source reaches, and which slots reach each other.
//!
//! Row v has a bit for each slot that reaches v. Once the source reaches v, nothing else about v matters, and the
//! row holds only v's own bit. The rows past the frontier are debts: for each sink that has left unreached, the
//! slots that reach it.

use bytemuck::{Pod, cast};
use num_traits::{AsPrimitive, PrimInt};

use super::{Move, Sized, Spec, State};
use crate::structure::network::Network;

pub(super) fn machine(network: &Network, width: usize) -> Option<Sized> {
    // Where every vertex is a sink, a debt is settled or passed on at once.
    let debts = if network.is_all_terminal() { 1 } else { network.sinks.len() };
    Some(match width + debts {
        0..=8 => Sized::One(Box::new(Reached::<u8, 8>::new(width, debts))),
        9..=16 => Sized::Four(Box::new(Reached::<u16, 16>::new(width, debts))),
        17..=32 => Sized::Sixteen(Box::new(Reached::<u32, 32>::new(width, debts))),
        _ => return None,
    })
}

struct Reached<Row, const ROWS: usize> {
    /// Each slot's own bit; 0 for the other rows.
    own: [Row; ROWS],
    debts: std::ops::Range<usize>,
}

impl<Row: PrimInt + 'static, const ROWS: usize> Reached<Row, ROWS>
where
    u64: AsPrimitive<Row>,
{
    fn new(width: usize, debts: usize) -> Self {
        Self { own: std::array::from_fn(|row| (u64::from(row < width) << row).as_()), debts: width..width + debts }
    }

    /// In a slot's row, that the vertex has failed; in a debt's, that it is owed.
    #[inline(always)]
    fn flag() -> Row {
        Row::one() << (ROWS - 1)
    }

    /// Changes the rows that `bit` is set in. `change` is given the row and the row's own bit.
    #[inline(always)]
    fn having(&self, rows: [Row; ROWS], bit: Row, change: impl Fn(Row, Row) -> Row) -> [Row; ROWS] {
        std::array::from_fn(|i| if rows[i] & bit != Row::zero() { change(rows[i], self.own[i]) } else { rows[i] })
    }

    #[inline(always)]
    fn reach(&self, rows: [Row; ROWS], slot: usize) -> [Row; ROWS] {
        let mut rows = self.having(rows, self.own[slot], |_, own| own);
        rows[slot] = self.own[slot];
        rows
    }

    #[inline(always)]
    fn arc(&self, mut rows: [Row; ROWS], from: usize, to: usize) -> [Row; ROWS] {
        if (rows[from] | rows[to]) & Self::flag() != Row::zero() || rows[to] == self.own[to] {
            return rows;
        }
        if rows[from] == self.own[from] {
            return self.reach(rows, to);
        }
        let senders = rows[from] | self.own[from];
        rows[to] = (rows[to] | senders) & !self.own[to];
        self.having(rows, self.own[to], |row, own| (row | senders) & !own)
    }

    /// Forgets whom the slot reaches, who reaches it, or both.
    #[inline(always)]
    fn forget(&self, mut rows: [Row; ROWS], slot: usize, outwards: bool, inwards: bool) -> [Row; ROWS] {
        let (own, bit) = (rows[slot], self.own[slot]);
        if outwards {
            rows = rows.map(|row| row & !bit);
        }
        rows[slot] = if inwards { Row::zero() } else { own };
        rows
    }

    /// Drops what can no longer matter, and decides the state if it can be decided.
    #[inline(always)]
    fn settle<const N: usize>(&self, mut rows: [Row; ROWS], step: &Move) -> State<N>
    where
        [Row; ROWS]: Pod,
        [u64; N]: Pod,
    {
        let [awaiting, leading_on, sinks] =
            [step.after.awaiting, step.after.leading_on, step.after.sinks].map(u64::as_);
        let zero = Row::zero();
        for (row, &own) in rows.iter_mut().zip(&self.own) {
            let kept = if own & !leading_on == zero { *row } else { *row & Self::flag() };
            *row = kept;
        }
        let reached = rows.iter().zip(&self.own).fold(zero, |reached, (&row, &own)| reached | (row & own));
        let debts = &mut rows[self.debts.clone()];
        debts.iter_mut().filter(|debt| **debt & sinks != zero).for_each(|debt| *debt = zero);
        let useful = awaiting & !reached | Self::flag();
        let mut rows: [Row; ROWS] = std::array::from_fn(|i| rows[i] & (useful | self.own[i]));
        let debts = &mut rows[self.debts.clone()];
        if debts.len() > 1 {
            debts.sort_unstable_by(|a, b| b.cmp(a));
        }
        match () {
            () if debts[0] == zero && step.after.sinks_left == 0 => State::WORKS,
            () if debts.contains(&Self::flag()) || step.after.source_seen && reached == zero => State::FAILS,
            () => State(cast(rows)),
        }
    }
}

impl<Row: PrimInt + Send + Sync + 'static, const ROWS: usize, const N: usize> Spec<N> for Reached<Row, ROWS>
where
    u64: AsPrimitive<Row>,
    [Row; ROWS]: Pod,
    [u64; N]: Pod,
{
    fn start(&self) -> State<N> {
        State::EMPTY
    }

    #[inline(always)]
    fn vertex(&self, state: State<N>, step: &Move, works: bool) -> State<N> {
        if works {
            return state;
        }
        let mut rows = self.forget(cast(state.0), step.slot as usize, true, true);
        rows[step.slot as usize] = Self::flag();
        self.settle(rows, step)
    }

    #[inline(always)]
    fn link(&self, state: State<N>, step: &Move, works: bool) -> State<N> {
        let (mut rows, a, b) = (cast(state.0), step.slot as usize, step.other as usize);
        if works && step.forward {
            rows = self.arc(rows, a, b);
        }
        if works && step.backward {
            rows = self.arc(rows, b, a);
        }
        self.settle(rows, step)
    }

    #[inline(always)]
    fn hand_over(&self, state: State<N>, step: &Move, works: bool) -> State<N> {
        let (mut rows, slot): ([Row; ROWS], _) = (cast(state.0), step.slot as usize);
        rows[slot] = rows[slot] & !Self::flag();
        self.settle(self.forget(rows, slot, !works && step.backward, !works && step.forward), step)
    }

    #[inline(always)]
    fn terminal(&self, state: State<N>, step: &Move, is_source: bool) -> State<N> {
        let (mut rows, slot): ([Row; ROWS], _) = (cast(state.0), step.slot as usize);
        if is_source {
            rows = self.reach(rows, slot);
        } else if rows[slot] != self.own[slot] {
            rows[self.debts.end - 1] = rows[slot] | self.own[slot] | Self::flag();
        }
        self.settle(rows, step)
    }

    #[inline(always)]
    fn leave(&self, state: State<N>, step: &Move) -> State<N> {
        self.settle(self.forget(cast(state.0), step.slot as usize, true, true), step)
    }
}
