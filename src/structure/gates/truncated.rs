//! Two smaller functions that enclose a module's gates: an apply that gives up on branches too unlikely to matter.

use super::store::{Halt, Id, with_stack};
use super::{Bdd, order};
use crate::budget::Budget;
use crate::error::Result;
use crate::numeric::Pair;
use crate::structure::circuit::{Diagram, Input};
use crate::structure::logic::{Kind, Logic, Signal};

/// A function that implies the true one, and one that it implies.
type Between = [Id; 2];

fn not([lower, upper]: Between) -> Between {
    [upper ^ 1, lower ^ 1]
}

/// The diagrams of a lower and an upper function, and the steps that they took. Any `floor` gives true bounds.
pub(crate) fn enclose(logic: &Logic, chances: &[Pair], floor: f64, budget: &Budget) -> Result<([Diagram; 2], u64)> {
    let networks = super::race::networks(logic, budget)?;
    let order = super::race::promising_order(logic, &networks, budget)?;
    with_stack(order.len(), || {
        let mut apply = Apply {
            bdd: Bdd::new(budget),
            levels: order.iter().map(|&position| chances[position]).collect(),
            chances: vec![Pair::certain(false)],
            computed: vec![Default::default(); 1024],
            floor,
        };
        let roots = apply.gates(logic, &order, &networks).map_err(|Halt| apply.bdd.store.failure())?;
        let inputs: Vec<Input> = order.iter().map(|&position| Input::Variable(position)).collect();
        Ok((roots.map(|root| apply.bdd.store.freeze(root, &inputs)), apply.bdd.store.steps))
    })
}

struct Apply {
    bdd: Bdd,
    levels: Vec<Pair>,
    /// The chance of each node of the store.
    chances: Vec<Pair>,
    /// Operands, side, result, and the weight of the branch that it was good enough for.
    computed: Vec<((Id, Id, bool), Id, f64)>,
    floor: f64,
}

impl Apply {
    fn gates(&mut self, logic: &Logic, order: &[usize], networks: &[Option<Diagram>]) -> Result<Between, Halt> {
        let levels = order::levels(order);
        let mut values = Vec::<Between>::new();
        let value =
            |values: &[Between], s: Signal| if s.is_negated() { not(values[s.term()]) } else { values[s.term()] };
        for (term, network) in logic.terms.iter().zip(networks) {
            let mut inputs: Vec<Between> = term.inputs.iter().map(|&input| value(&values, input)).collect();
            if network.is_none() {
                inputs.sort_by_key(|input| std::cmp::Reverse(self.bdd.store.entry(input[1]).level));
            }
            values.push(match (&term.kind, network) {
                (_, Some(diagram)) => self.monotone(diagram, &inputs)?,
                (Kind::Variable(variable), _) => [self.node(levels[*variable], 0, 1)?; 2],
                (Kind::AtLeast(needs), _) => {
                    let vote = self.bdd.store.vote(*needs, inputs.len())?;
                    inputs.reverse();
                    self.monotone(&vote, &inputs)?
                }
                _ => inputs.into_iter().try_fold([1, 1], |all, input| self.both(all, input))?,
            });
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
        Ok([self.and(f[0], g[0], false, 1.0)?, self.and(f[1], g[1], true, 1.0)?])
    }

    fn chance(&self, id: Id) -> Pair {
        let chance = self.chances[id as usize / 2];
        if id % 2 == 1 { chance.swapped() } else { chance }
    }

    fn node(&mut self, level: u32, low: Id, high: Id) -> Result<Id, Halt> {
        let id = self.bdd.node(level, low, high)?;
        if id as usize / 2 == self.chances.len() {
            let (own, low, high) = (self.levels[level as usize], self.chance(low ^ id & 1), self.chance(high ^ id & 1));
            self.chances.push(Pair { p: own.q * low.p + own.p * high.p, q: own.q * low.q + own.p * high.q });
            if self.chances.len() > self.computed.len() {
                self.bdd.store.reserve(160 * self.chances.len())?;
                self.computed = vec![Default::default(); 2 * self.computed.len()];
            }
        }
        Ok(id)
    }

    /// A bound on `f` and `g`, on a branch that is reached with about this `weight`.
    fn and(&mut self, f: Id, g: Id, upper: bool, weight: f64) -> Result<Id, Halt> {
        let (f, g) = (f.min(g), f.max(g));
        if f < 2 || f / 2 == g / 2 {
            return self.bdd.and(f, g);
        }
        let (a, b) = (self.chance(f), self.chance(g));
        let loss = if upper { a.p.min(b.p).min(a.q).min(b.q) } else { a.p.min(b.p) };
        if weight * loss < self.floor {
            return Ok(if upper { if (a.p, b.q) < (b.p, a.q) { f } else { g } } else { 0 });
        }
        let slot = |size: usize| super::store::mix(f, g, upper.into()) & (size - 1);
        let (key, known, good_for) = self.computed[slot(self.computed.len())];
        if key == (f, g, upper) && weight <= good_for {
            return Ok(known);
        }
        self.bdd.store.step()?;
        // Rounding the weight up lets the result serve the next branches too.
        let weight = if key == (f, g, upper) { (16.0 * weight).min(1.0) } else { weight };
        let (level, [f0, f1], [g0, g1]) = self.bdd.cofactors(f, g);
        let Pair { p, q } = self.levels[level as usize];
        let (low, high) = (self.and(f0, g0, upper, weight * q)?, self.and(f1, g1, upper, weight * p)?);
        let (result, at) = (self.node(level, low, high)?, slot(self.computed.len()));
        self.computed[at] = ((f, g, upper), result, 4.0 * weight);
        Ok(result)
    }
}
