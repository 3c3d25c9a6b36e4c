//! R and Q of many functions of the same variables, such as the sequences of an event tree.
//!
//! They are simplified together and built in one diagram, so a gate that they share is built once,
//! and one fold serves them all. But one order of the variables must then suit them all. Where that
//! costs too much, each is solved by itself, by whatever method suits it.

use super::preprocess::{self, Body, Logic};
use super::probability::{CHEAP, rounded};
use super::{BYTES_TO_PREPROCESS, Structure, gates};
use crate::budget::Budget;
use crate::error::Result;
use crate::model::Wiring;
use crate::numeric::{Precise, Probability};

/// The steps of the first turn, and the factor by which each later one is longer.
const FIRST_TURN: u64 = 8_000_000;
const GROWTH: u64 = 4;

/// A structure whose root is a [`Kind::Outputs`](preprocess::Kind::Outputs), and so no function.
pub(crate) struct Outputs(Structure);

impl Outputs {
    /// Whether each of these vertices of the system's graph passes.
    pub fn new(
        wiring: &Wiring,
        vertices: &[usize],
        forced: &[Option<bool>],
        budget: &Budget,
    ) -> Result<Self> {
        budget.make_room(BYTES_TO_PREPROCESS * wiring.size())?;
        let logic = preprocess::lower_vertices(wiring, vertices, forced, budget)?;
        Structure::of(logic, forced.len(), budget).map(Self)
    }

    /// For each variable, whether the reductions left it in.
    pub fn used(&self) -> Vec<bool> {
        self.0.used()
    }

    /// R and Q of each output.
    pub fn chances(&self, variables: &[Probability], budget: &Budget) -> Result<Vec<Probability>> {
        let Self(structure) = self;
        let mut chances = Vec::new();
        structure.fold(
            &Probability::widen(variables),
            &mut |module, inputs| match &structure.modules[module].body {
                Body::Gates(logic) if module + 1 == structure.modules.len() => {
                    chances = solve(logic, inputs, budget)?;
                    Ok(Precise::certain(true))
                }
                _ => structure.chance_of(module, inputs, budget),
            },
        )?;
        Ok(chances)
    }
}

/// The two ways take turns, with ever more steps, so the whole costs a few times the better one.
fn solve(logic: &Logic, inputs: &[Precise], budget: &Budget) -> Result<Vec<Probability>> {
    let mut chances = Vec::new();
    let mut steps = FIRST_TURN;
    while logic.terms[logic.root.term()].inputs.len() > chances.len() + 1 {
        let turn = budget.with_step_limit(steps);
        if let Some(all) = budget.if_affordable(together(logic, inputs, &turn))? {
            return Ok(all);
        }
        // More steps do not help if memory has run out, or if there are no more.
        if turn.steps_left() > 0 || steps >= budget.steps_left() {
            break;
        }
        let turn = budget.with_step_limit(steps);
        budget.if_affordable(one_by_one(logic, inputs, &mut chances, &turn))?;
        steps = steps.saturating_mul(GROWTH);
    }
    one_by_one(logic, inputs, &mut chances, budget)?;
    Ok(chances)
}

/// Adds the chances of the outputs that have none yet.
fn one_by_one(
    logic: &Logic,
    inputs: &[Precise],
    chances: &mut Vec<Probability>,
    budget: &Budget,
) -> Result<()> {
    let outputs = &logic.terms[logic.root.term()].inputs;
    for &root in &outputs[chances.len()..] {
        budget.report(
            "top events",
            chances.len() as f64,
            Some(outputs.len() as f64),
        );
        budget.spend(logic.terms.len())?;
        let own = Structure::of(
            Logic {
                root,
                ..logic.clone()
            },
            inputs.len(),
            budget,
        )?;
        let chance = own.fold(inputs, &mut |module, inputs| {
            own.chance_of(module, inputs, budget)
        })?;
        chances.push(chance.rounded());
    }
    Ok(())
}

fn together(logic: &Logic, inputs: &[Precise], budget: &Budget) -> Result<Vec<Probability>> {
    let (bdd, roots) = gates::compile_outputs(logic, budget)?;
    if (bdd.nodes.len() as f64) < CHEAP {
        let chances = bdd.evaluate_nodes(&roots, |input| inputs[input.index()], budget)?;
        return Ok(rounded(&chances));
    }
    bdd.evaluate_nodes(&roots, |input| inputs[input.index()].rounded(), budget)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Model;

    #[test]
    fn both_ways_agree() -> Result<()> {
        let model = Model::load("fixtures/cooling.xml")?;
        let budget = Budget::default();
        let vertices: Vec<usize> = (0..model.wiring.system.graph.node_count()).collect();
        let forced = vec![None; model.components.len()];
        let logic = preprocess::lower_vertices(&model.wiring, &vertices, &forced, &budget)?;
        let inputs = Probability::widen(&vec![Probability { p: 0.75, q: 0.25 }; forced.len()]);

        let mut apart = Vec::new();
        one_by_one(&logic, &inputs, &mut apart, &budget)?;
        let outputs = Outputs::new(&model.wiring, &vertices, &forced, &budget)?;
        assert_eq!(outputs.chances(&rounded(&inputs), &budget)?, apart);
        assert!(apart.iter().any(|chance| chance.q == 0.0625));
        Ok(())
    }
}
