//! The functions of a module's terms while its gates are applied. Each is dropped after its last
//! use.

use crate::budget::Budget;
use crate::error::Result;
use crate::structure::apply::{BddManager, Id, not};
use crate::structure::diagram::{Bdd, FALSE};
use crate::structure::frontier::Sweep;
use crate::structure::preprocess::{Kind, Literal, Logic, Term};

/// Garbage is collected again once the nodes have grown by this factor.
const GROWTH: usize = 3;

/// For each term that is done, `N` functions: the exact one, or a lower and an upper bound.
pub(super) struct Functions<const N: usize> {
    done: Vec<[Id; N]>,
    uses_left: Vec<u32>,
    collect_above: usize,
}

/// The negation of a function, or of bounds, which then change places.
pub(super) fn negated<const N: usize>(mut bounds: [Id; N]) -> [Id; N] {
    bounds.reverse();
    bounds.map(not)
}

impl<const N: usize> Functions<N> {
    /// Garbage is first collected above so many nodes.
    pub fn new(logic: &Logic, collect_above: usize) -> Self {
        Self {
            done: Vec::new(),
            uses_left: logic.uses(),
            collect_above,
        }
    }

    /// How many terms are done.
    pub fn len(&self) -> usize {
        self.done.len()
    }

    pub fn of(&self, literal: Literal) -> [Id; N] {
        let function = self.done[literal.term()];
        if literal.is_negated() {
            negated(function)
        } else {
            function
        }
    }

    /// A term's inputs. A gate's come in the order in which to join them, and any others keep
    /// their places.
    pub fn inputs(&self, term: &Term, bdds: &BddManager) -> Vec<[Id; N]> {
        let mut inputs: Vec<_> = term.inputs.iter().map(|&input| self.of(input)).collect();
        if matches!(term.kind, Kind::All | Kind::AtLeast(_)) {
            bdds.sort_from_bottom(&mut inputs);
        }
        inputs
    }

    /// Adds the next term's function. Tells whether garbage was collected, which renumbers the
    /// nodes.
    pub fn push(&mut self, term: &Term, function: [Id; N], bdds: &mut BddManager) -> bool {
        self.done.push(function);
        for input in &term.inputs {
            self.uses_left[input.term()] -= 1;
            if self.uses_left[input.term()] == 0 {
                self.done[input.term()] = [FALSE; N];
            }
        }
        let is_due = bdds.manager.len() > self.collect_above && self.len() < self.uses_left.len();
        if is_due {
            bdds.collect_garbage(self.done.as_flattened_mut());
            self.collect_above = self.collect_above.max(GROWTH * bdds.manager.len());
        }
        is_due
    }
}

/// For each term that is a network, its diagram over its own inputs.
pub(super) fn networks(logic: &Logic, budget: &Budget) -> Result<Vec<Option<Bdd>>> {
    let bdd = |term: &Term| match &term.kind {
        Kind::Network(network) => Sweep::best(network, budget)?.diagram(budget).map(Some),
        _ => Ok(None),
    };
    logic.terms.iter().map(bdd).collect()
}
