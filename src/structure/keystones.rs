//! The components on which to split a hard problem by pivotal decomposition. Scoring them all takes
//! linear time.

use super::Structure;
use super::diagram::Input;
use super::network::{Effort, Network, Order};
use super::preprocess::{Body, Logic};
use crate::budget::Budget;
use crate::error::Result;
use crate::numeric::{DoubleDouble, Probability};

/// About how much each vertex of the frontier multiplies a sweep's states.
const GROWTH: f64 = 3.0;

/// A variable, or an independent series-parallel part, which works if all its variables do and
/// fails if all do.
pub(crate) struct Keystone {
    pub variables: Vec<usize>,
    pub chance: Probability<DoubleDouble>,
}

impl Structure {
    /// The most telling input of the hardest module; none if the reductions have solved all.
    pub fn keystone(
        &self,
        variables: &[Probability<DoubleDouble>],
        budget: &Budget,
    ) -> Result<Option<Keystone>> {
        // The chance of each module that is made of votes alone.
        let mut simple: Vec<Option<Probability<DoubleDouble>>> =
            Vec::with_capacity(self.modules.len());
        let mut best = None;
        for (index, module) in self.modules.iter().enumerate() {
            let chance = |input: &Input| match *input {
                Input::Variable(index) => Some(variables[index]),
                Input::Module(index) => simple[index],
            };
            let (work, scores) = match &module.body {
                Body::Vote(_) => {
                    let inputs: Option<Vec<_>> = module.inputs.iter().map(chance).collect();
                    simple.push(
                        inputs
                            .map(|inputs| self.chance_of(index, &inputs, budget))
                            .transpose()?,
                    );
                    continue;
                }
                Body::Network(network) => {
                    let order = network.order(Effort::Quick, budget)?;
                    (order.work, crowding(network, order, module.inputs.len()))
                }
                Body::Gates(logic) => (
                    (logic.terms.len() as f64).powi(2),
                    sharing(logic, module.inputs.len()),
                ),
            };
            for (input, score) in module.inputs.iter().zip(scores) {
                let is_best = best.is_none_or(|(rank, _, _)| (work, score) > rank);
                if is_best && let Some(chance) = chance(input) {
                    best = Some(((work, score), *input, chance));
                }
            }
            simple.push(None);
        }
        Ok(best.map(|(_, input, chance)| Keystone {
            variables: self.variables_under(input),
            chance,
        }))
    }

    pub(super) fn variables_under(&self, input: Input) -> Vec<usize> {
        let mut pending = vec![input];
        let mut variables = Vec::new();
        while let Some(input) = pending.pop() {
            match input {
                Input::Variable(index) => variables.push(index),
                Input::Module(index) => pending.extend(&self.modules[index].inputs),
            }
        }
        variables
    }
}

/// For each input, roughly the states of the steps whose frontier narrows once that input is known.
fn crowding(network: &Network, order: &Order, inputs: usize) -> Vec<f64> {
    let count = network.vertices.len();
    let mut enters = vec![0; count];
    for (step, &vertex) in order.vertices.iter().enumerate() {
        enters[vertex] = step;
    }
    // The steps of each vertex's last two links. It leaves the frontier at the last.
    let mut last: Vec<[usize; 2]> = enters.iter().map(|&step| [step; 2]).collect();
    for link in &network.links {
        let step = enters[link.from].max(enters[link.to]);
        for end in [link.from, link.to] {
            last[end] = [
                last[end][0].max(step.min(last[end][1])),
                step.max(last[end][1]),
            ];
        }
    }
    let mut leaving = vec![0; count];
    for &[_, step] in last.iter() {
        leaving[step] += 1;
    }
    let mut before = vec![0.0];
    let mut width = 0;
    for (step, leaving) in leaving.into_iter().enumerate() {
        width += 1 - leaving;
        before.push(before[step] + GROWTH.powi(width - order.width as i32));
    }
    let states = |from: usize, to: usize| before[to.max(from)] - before[from];

    let mut scores = vec![0.0; inputs];
    for (vertex, condition) in network.vertices.iter().enumerate() {
        if let Some(input) = *condition {
            scores[input] = states(enters[vertex], last[vertex][1]);
        }
    }
    for link in &network.links {
        let (old, new) = if enters[link.from] < enters[link.to] {
            (link.from, link.to)
        } else {
            (link.to, link.from)
        };
        // Without the link its older end may leave sooner, and with it the two ends are one.
        let failed = states(last[old][0], enters[new]);
        let working = states(enters[new], last[old][1].min(last[new][1]));
        if let Some(input) = link.condition {
            scores[input] = failed + working;
        }
    }
    scores
}

/// For each input, how many gates use it.
fn sharing(logic: &Logic, inputs: usize) -> Vec<f64> {
    let mut scores = vec![0.0; inputs];
    for (term, uses) in logic.terms.iter().zip(logic.uses()) {
        if let Some(input) = term.variable() {
            scores[input] = f64::from(uses);
        }
    }
    scores
}
