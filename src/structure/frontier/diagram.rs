//! Keeps every state of a sweep, and reduces them to a diagram.

use super::table::Index;
use super::{Machine, Move, Plan, State};
use crate::budget::Budget;
use crate::error::{Error, Result};
use crate::structure::circuit::{Diagram, Input, Node, Reading};

/// The two terminals come before a level's states.
pub(super) const FIRST_STATE: u32 = 2;

/// A level that is being filled.
#[derive(Default)]
pub(super) struct Layer<const N: usize> {
    pub states: Vec<State<N>>,
    index: Index,
}

impl<const N: usize> Layer<N> {
    pub fn with_room(count: usize) -> Self {
        let mut layer = Self { states: Vec::new(), index: Index::default() };
        layer.index.reset::<N>(&[], count);
        layer
    }

    /// Where each of `states` goes under `moves`.
    pub fn take(&mut self, machine: &dyn Machine<N>, states: &[State<N>], moves: &[Move], taken: bool) -> Vec<u32> {
        let (mut places, mut next) = (Vec::with_capacity(states.len()), Vec::new());
        for batch in states.chunks(256) {
            batch.clone_into(&mut next);
            machine.advance(&mut next, moves, taken);
            places.extend(next.iter().map(|&state| match state.is_final() {
                true => u32::from(state.is(State::WORKS)),
                false => FIRST_STATE + self.index.place(&mut self.states, state) as u32,
            }));
        }
        places
    }
}

pub(super) fn build<const N: usize>(
    machine: &dyn Machine<N>,
    plan: &Plan,
    reading: Reading,
    budget: &Budget,
) -> Result<Diagram> {
    let mut layer = Layer::with_room(1);
    let root = layer.take(machine, &[machine.first()], plan.opening(), true)[0];
    let (mut levels, mut total) = (Vec::new(), 0);
    for (input, moves) in plan.levels() {
        let states = layer.states;
        total += states.len();
        if total > i32::MAX as usize {
            return Err(Error::limit("the diagram would have more than two billion nodes"));
        }
        budget.hold(16 * total + states.len() * (40 + 4 * size_of::<State<N>>()))?;
        budget.spend(states.len())?;
        budget.report("nodes", total as f64, Some(plan.work.max(total as f64)));
        layer = Layer::with_room(2 * states.len());
        levels.push((input, [false, true].map(|taken| layer.take(machine, &states, moves, taken))));
    }

    let (mut diagram, mut index) = (Diagram::constant(false), Index::default());
    let mut below = vec![Diagram::FAILS, Diagram::WORKS];
    below.resize(2 + layer.states.len(), Diagram::FAILS);
    while let Some((input, [low, high])) = levels.pop() {
        budget.check()?;
        index.reset::<1>(&[], low.len());
        let (mut distinct, first) = (Vec::new(), diagram.nodes.len());
        let nodes =
            low.iter().zip(&high).map(|(&low, &high)| Node { low: below[low as usize], high: below[high as usize] });
        let reduced = nodes.map(|node| match reading.skips(node) {
            true => node.low,
            false => {
                (first + index.place(&mut distinct, State([u64::from(node.low) << 32 | u64::from(node.high)]))) as u32
            }
        });
        below = [Diagram::FAILS, Diagram::WORKS].into_iter().chain(reduced).collect();
        let nodes = distinct.iter().map(|State([both])| Node { low: (both >> 32) as u32, high: *both as u32 });
        diagram.push_level(Input::Variable(input), nodes);
    }
    diagram.root = below[root as usize];
    Ok(diagram)
}
