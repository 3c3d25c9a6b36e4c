//! R and Q of many functions of the same variables, such as the sequences of an event tree.
//!
//! They are simplified together and built in one diagram, so a gate that they share is built once,
//! and one fold serves them all. But one order of the variables must then suit them all. Where that
//! costs too much, each is solved by itself, by whatever method suits it.

use super::preprocess::{self, Body, Logic};
use super::probability::{CHEAP, rounded};
use super::{BYTES_TO_PREPROCESS, Structure, gates};
use crate::budget::Budget;
use crate::budget::cost::limit;
use crate::error::Result;
use crate::model::Wiring;
use crate::numeric::{Precise, Probability};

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

fn solve(logic: &Logic, inputs: &[Precise], budget: &Budget) -> Result<Vec<Probability>> {
    let outputs = &logic.terms[logic.root.term()].inputs;
    if outputs.len() > 1 {
        let shared = together(
            logic,
            inputs,
            &budget.with_step_limit(limit::SHARED_DIAGRAM),
        );
        if let Some(chances) = budget.if_affordable(shared)? {
            return Ok(chances);
        }
    }

    let mut chances = Vec::with_capacity(outputs.len());
    for &root in outputs {
        budget.report(
            "top events",
            chances.len() as f64,
            Some(outputs.len() as f64),
        );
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
    Ok(chances)
}

fn together(logic: &Logic, inputs: &[Precise], budget: &Budget) -> Result<Vec<Probability>> {
    let (bdd, roots) = gates::compile_outputs(logic, budget)?;
    if (bdd.nodes.len() as f64) < CHEAP {
        let chances = bdd.evaluate_nodes(&roots, |input| inputs[input.index()], budget)?;
        return Ok(rounded(&chances));
    }
    bdd.evaluate_nodes(&roots, |input| inputs[input.index()].rounded(), budget)
}
