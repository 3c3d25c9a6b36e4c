//! The fold of a BDD, compiled for running very often, as a curve over time does.
//!
//! The plain fold keeps a value for every node. A program keeps them in slots, and reuses a slot
//! once its last reader is done, as a compiler allocates registers. So a pass holds about one level
//! of the diagram, and stays in the cache. Compiling and running each take time linear in the
//! diagram's size.

use std::ops::Range;

use super::{Bdd, FALSE, Input, ModularBdd, TERMINALS, TRUE};
use crate::budget::{Budget, cost};
use crate::error::Result;
use crate::numeric::{Differentiable, Lanes, Probability, Trend, vectorised};

/// One node's decision, as the slots of its children and of its result.
#[derive(Clone, Copy, Debug)]
struct Step {
    high: u32,
    low: u32,
    target: u32,
}

#[derive(Debug)]
pub(crate) struct Program {
    /// What decides, with a module given by its slot, and the steps that it decides.
    levels: Vec<(Input, Range<usize>)>,
    steps: Vec<Step>,
    slots: usize,
    root: usize,
}

/// Where a node's value is kept while it is compiled, and the last node that reads it.
#[derive(Clone, Copy)]
struct Place {
    slot: u32,
    last_reader: u32,
}

impl Program {
    pub fn new(bdd: &ModularBdd, budget: &Budget) -> Result<Self> {
        budget.make_room(cost::bytes::<(Step, Place, usize)>(bdd.size()))?;
        let mut program = Self {
            levels: Vec::new(),
            steps: Vec::with_capacity(bdd.size()),
            slots: TERMINALS as usize,
            root: TRUE as usize,
        };
        let mut free = Vec::new();
        let mut roots = Vec::new();
        for diagram in &bdd.modules {
            budget.spend(diagram.nodes.len())?;
            program.root = program.compile(diagram, &roots, &mut free);
            roots.push(program.root);
        }
        budget.make_room(cost::bytes::<Trend<Lanes>>(program.slots))?;
        Ok(program)
    }

    /// Adds a module's steps, and gives the slot of its root. `roots` are the slots of the earlier
    /// modules.
    fn compile(&mut self, diagram: &Bdd, roots: &[usize], free: &mut Vec<u32>) -> usize {
        let mut last_readers = vec![0; diagram.nodes.len()];
        for (node, index) in diagram.nodes.iter().zip(0..).skip(TERMINALS as usize) {
            last_readers[node.low as usize] = index;
            last_readers[node.high as usize] = index;
        }

        // The terminals' slots are never freed.
        let terminals = [FALSE, TRUE].map(|slot| Place {
            slot,
            last_reader: u32::MAX,
        });
        let mut index = TERMINALS;
        let places = diagram.values(terminals, |mut level| {
            let first = self.steps.len();
            level.each(|low, high| {
                let done = [high, low]
                    .into_iter()
                    .filter(|child| child.last_reader == index);
                free.extend(done.map(|child| child.slot));
                let target = free.pop().unwrap_or(self.slots as u32);
                self.slots = self.slots.max(target as usize + 1);
                self.steps.push(Step {
                    high: high.slot,
                    low: low.slot,
                    target,
                });
                let place = Place {
                    slot: target,
                    last_reader: last_readers[index as usize],
                };
                index += 1;
                place
            });
            let input = match level.input {
                Input::Module(module) => Input::Module(roots[module]),
                variable => variable,
            };
            self.levels.push((input, first..self.steps.len()));
        });
        places[diagram.root as usize].slot as usize
    }

    /// The work of one pass, in steps of the budget.
    pub fn cost(&self) -> usize {
        /// A pass in lanes does more for each node than one in doubles.
        const NODES_PER_STEP: usize = cost::EVALUATIONS_PER_STEP / 2;
        self.steps.len() / NODES_PER_STEP + self.levels.len()
    }

    /// The system's trend from those of its variables. `slots` is scratch space.
    pub fn trend<T: Differentiable>(
        &self,
        variable: impl Fn(usize) -> Trend<T>,
        slots: &mut Vec<Trend<T>>,
    ) -> Trend<T> {
        let terminals = [false, true].map(|works| Trend::steady(Probability::certain(works)));
        self.run(
            terminals,
            variable,
            slots,
            #[inline(always)]
            |by, high, low| by.decide(high, low),
        )
    }

    /// R and Q alone.
    pub fn chance<T: Differentiable>(
        &self,
        variable: impl Fn(usize) -> Probability<T>,
        slots: &mut Vec<Probability<T>>,
    ) -> Probability<T> {
        let terminals = [false, true].map(Probability::certain);
        self.run(
            terminals,
            variable,
            slots,
            #[inline(always)]
            |by, high, low| by.decide(high, low),
        )
    }

    fn run<V: Copy>(
        &self,
        terminals: [V; 2],
        variable: impl Fn(usize) -> V,
        slots: &mut Vec<V>,
        decide: impl Fn(&V, &V, &V) -> V,
    ) -> V {
        slots.resize(self.slots, terminals[0]);
        slots[..terminals.len()].copy_from_slice(&terminals);
        let slots = slots.as_mut_slice();
        vectorised(
            #[inline(always)]
            || {
                for (input, steps) in &self.levels {
                    let by = match *input {
                        Input::Variable(index) => variable(index),
                        Input::Module(slot) => slots[slot],
                    };
                    for &Step { high, low, target } in &self.steps[steps.clone()] {
                        slots[target as usize] =
                            decide(&by, &slots[high as usize], &slots[low as usize]);
                    }
                }
                slots[self.root]
            },
        )
    }
}
