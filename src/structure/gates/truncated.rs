//! Smaller functions that are nearly always the same as a module's gates: an apply that gives up on branches too
//! unlikely to matter.

use super::breadth::{Breadth, Pruning};
use super::store::{Halt, Id};
use super::{Bdd, order, race};
use crate::budget::Budget;
use crate::error::Result;
use crate::numeric::Pair;
use crate::structure::circuit::{Diagram, Input};
use crate::structure::logic::{Kind, Logic, Signal};

/// A function that implies the true one, and one that it implies; or twice one that may err either way.
type Between = [Id; 2];

fn not([under, over]: Between) -> Between {
    [over ^ 1, under ^ 1]
}

/// The way in which a result may err.
#[derive(Clone, Copy, PartialEq)]
enum Side {
    Either,
    Under,
    Over,
}

/// Two diagrams and the steps that they took. Each branch that is given up is less likely than about `floor`.
///
/// If `enclosing`, the first never works wrongly and the second never fails wrongly; else they are the same.
pub(crate) fn truncate(
    logic: &Logic,
    chances: &[Pair],
    floor: f64,
    enclosing: bool,
    budget: &Budget,
) -> Result<([Diagram; 2], u64)> {
    let networks = race::networks(logic, budget)?;
    let order = race::promising_order(logic, &networks, budget)?;
    let levels = order.iter().map(|&position| chances[position]).collect();
    let mut apply = Apply {
        bdd: Bdd::new(budget),
        breadth: Breadth::default(),
        levels,
        chances: vec![Pair::certain(false)],
        floor,
        enclosing,
    };
    let roots = apply.gates(logic, &order, &networks).map_err(|Halt| apply.bdd.store.failure())?;
    let inputs: Vec<Input> = order.iter().map(|&position| Input::Variable(position)).collect();
    Ok((roots.map(|root| apply.bdd.store.freeze(root, &inputs)), apply.bdd.store.steps))
}

struct Apply {
    bdd: Bdd,
    breadth: Breadth,
    levels: Vec<Pair>,
    /// The chance of each node of the store.
    chances: Vec<Pair>,
    floor: f64,
    enclosing: bool,
}

impl Apply {
    fn gates(&mut self, logic: &Logic, order: &[usize], networks: &[Option<Diagram>]) -> Result<Between, Halt> {
        let (levels, mut values) = (order::levels(order), Vec::new());
        let value = |values: &[Between], signal: Signal| {
            if signal.is_negated() { not(values[signal.term()]) } else { values[signal.term()] }
        };
        let (mut uses, mut collect_at) = (logic.uses(), 1 << 20);
        for (term, network) in logic.terms.iter().zip(networks) {
            let mut inputs: Vec<Between> = term.inputs.iter().map(|&input| value(&values, input)).collect();
            if network.is_none() {
                inputs.sort_by_key(|input| std::cmp::Reverse(self.bdd.store.entry(input[1]).level));
            }
            values.push(match (&term.kind, network) {
                (_, Some(diagram)) => self.monotone(diagram, &inputs)?,
                (Kind::Variable(variable), _) => [self.bdd.node(levels[*variable], 0, 1)?; 2],
                (Kind::AtLeast(needs), _) => {
                    let vote = self.bdd.store.vote(*needs, inputs.len())?;
                    inputs.reverse();
                    self.monotone(&vote, &inputs)?
                }
                _ => inputs.into_iter().try_fold([1, 1], |all, input| self.both(all, input))?,
            });
            for input in &term.inputs {
                uses[input.term()] -= 1;
                if uses[input.term()] == 0 {
                    values[input.term()] = [0; 2];
                }
            }
            if self.bdd.store.len() > collect_at {
                self.bdd.collect(values.as_flattened_mut());
                self.chances.truncate(1);
                collect_at = collect_at.max(3 * self.bdd.store.len());
            }
        }
        Ok(value(&values, logic.root))
    }

    fn monotone(&mut self, diagram: &Diagram, inputs: &[Between]) -> Result<Between, Halt> {
        let mut values = vec![[0, 0], [1, 1]];
        for (input, nodes) in diagram.by_level() {
            for node in nodes {
                let with = self.both(inputs[input.index()], values[node.high as usize])?;
                values.push(not(self.both(not(with), not(values[node.low as usize]))?));
            }
        }
        Ok(values[diagram.root as usize])
    }

    fn both(&mut self, f: Between, g: Between) -> Result<Between, Halt> {
        if !self.enclosing {
            return Ok([self.and(f[0], g[0], Side::Either)?; 2]);
        }
        Ok([self.and(f[0], g[0], Side::Under)?, self.and(f[1], g[1], Side::Over)?])
    }

    fn and(&mut self, f: Id, g: Id, side: Side) -> Result<Id, Halt> {
        let (f, g) = (f.min(g), f.max(g));
        if let (true, result) = super::bdd::decided(f, g) {
            return Ok(result);
        }
        let chance = |chances: &[Pair], id: Id| {
            if id % 2 == 1 { chances[id as usize / 2].swapped() } else { chances[id as usize / 2] }
        };
        while self.chances.len() < self.bdd.store.len() {
            let entry = self.bdd.store.entry(2 * self.chances.len() as Id);
            let (own, low, high) = (
                self.levels[entry.level as usize],
                chance(&self.chances, entry.low),
                chance(&self.chances, entry.high),
            );
            self.chances.push(Pair { p: own.q * low.p + own.p * high.p, q: own.q * low.q + own.p * high.q });
        }
        self.bdd.store.beside = size_of::<Pair>() * self.chances.capacity();
        let stand_in = |[f, g]: [Id; 2], weight: f64| {
            let (a, b) = (chance(&self.chances, f), chance(&self.chances, g));
            // Each comes with a bound on the chance that it differs from the conjunction.
            let (under, over) =
                ((0, a.p.min(b.p)), std::cmp::min_by((f, a.p.min(b.q)), (g, b.p.min(a.q)), |x, y| x.1.total_cmp(&y.1)));
            let (result, error) =
                if side == Side::Under || side == Side::Either && under.1 < over.1 { under } else { over };
            (weight * error < self.floor).then_some(result)
        };
        self.breadth.and(&mut self.bdd, f, g, Some(Pruning { levels: &self.levels, stand_in: &stand_in }))
    }
}
