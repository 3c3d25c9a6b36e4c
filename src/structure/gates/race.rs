//! Builds a diagram under several variable orders in turn, with a growing allowance, until one is done.

use super::store::{Halt, Id, Store, with_stack};
use super::{Bdd, order};
use crate::budget::Budget;
use crate::error::Result;
use crate::structure::circuit::{Diagram, Input};
use crate::structure::frontier::{Question, sweep};
use crate::structure::logic::{Kind, Logic, Signal};

/// For each term that is a network, its diagram over its own inputs.
pub(super) fn networks(logic: &Logic, budget: &Budget) -> Result<Vec<Option<Diagram>>> {
    let diagram = |kind: &Kind| match kind {
        Kind::Network(network) => sweep(network, Question::Works, budget)?.diagram(budget).map(Some),
        _ => Ok(None),
    };
    logic.terms.iter().map(|term| diagram(&term.kind)).collect()
}

/// The diagram of a module's gates, whose variables are the module's inputs by position.
pub(crate) fn compile(logic: &Logic, budget: &Budget) -> Result<Diagram> {
    let networks = networks(logic, budget)?;
    let mut runners: Vec<Runner> =
        order::candidates(logic, &networks).into_iter().map(|order| Runner::new(logic, order, budget)).collect();
    with_stack(runners[0].order.len(), || {
        let mut allowance = 4096;
        loop {
            for runner in &mut runners {
                runner.bdd.0.pause_at = allowance;
                match runner.resume(logic, &networks) {
                    Ok(root) => {
                        let inputs: Vec<Input> =
                            runner.order.iter().map(|&position| Input::Variable(position)).collect();
                        return Ok(runner.bdd.0.freeze(root, &inputs));
                    }
                    Err(Halt) => runner.bdd.0.error.take().map_or(Ok(()), Err)?,
                }
            }
            allowance *= 2;
        }
    })
}

struct Runner {
    order: Vec<usize>,
    levels: Vec<u32>,
    bdd: Bdd,
    /// The function of each term that is done and still needed.
    values: Vec<Id>,
    uses: Vec<u32>,
    collect_at: usize,
}

impl Runner {
    fn new(logic: &Logic, order: Vec<usize>, budget: &Budget) -> Self {
        let levels = order::levels(&order);
        Self {
            order,
            levels,
            bdd: Bdd(Store::new(budget)),
            values: Vec::new(),
            uses: logic.uses(),
            collect_at: 1 << 16,
        }
    }

    fn resume(&mut self, logic: &Logic, networks: &[Option<Diagram>]) -> Result<Id, Halt> {
        let value = |values: &[Id], signal: Signal| values[signal.term()] ^ Id::from(signal.is_negated());
        while let Some(term) = logic.terms.get(self.values.len()) {
            let mut inputs: Vec<Id> = term.inputs.iter().map(|&input| value(&self.values, input)).collect();
            let result = match (&term.kind, &networks[self.values.len()]) {
                (_, Some(diagram)) => self.bdd.compose(diagram, &inputs)?,
                (Kind::Variable(variable), _) => self.bdd.node(self.levels[*variable], 0, 1)?,
                (Kind::AtLeast(needs), _) => {
                    self.bdd.sort(&mut inputs);
                    self.bdd.at_least(*needs, &inputs)?
                }
                _ => {
                    self.bdd.sort(&mut inputs);
                    inputs.into_iter().try_fold(1, |all, input| self.bdd.and(all, input))?
                }
            };
            self.values.push(result);
            for input in &term.inputs {
                self.uses[input.term()] -= 1;
                if self.uses[input.term()] == 0 {
                    self.values[input.term()] = 0;
                }
            }
            if self.bdd.0.len() > self.collect_at {
                self.bdd.0.collect(&mut self.values);
                self.collect_at = self.collect_at.max(3 * self.bdd.0.len());
            }
        }
        Ok(value(&self.values, logic.root))
    }
}
