//! One probability, by the fastest exact way for each module.

use super::Structure;
use super::circuit::{Diagram, Input};
use super::frontier::{Question, Sweep, feasible_order};
use super::logic::Body;
use super::network::{Effort, Network};
use crate::budget::Budget;
use crate::error::Result;
use crate::numeric::{Pair, Weight, Wide};

/// Up to this many states, twice the digits cost little beside starting a process.
const CHEAP: f64 = 3e5;

impl Structure {
    /// R and Q, rounded correctly unless a module is so large that it takes plain doubles.
    pub fn chance(&self, variables: &[Pair], budget: &Budget) -> Result<Pair> {
        let (variables, mut modules) = (Pair::widen(variables), Vec::with_capacity(self.modules.len()));
        for (index, module) in self.modules.iter().enumerate() {
            let chance = |input: &Input| match *input {
                Input::Variable(index) => variables[index],
                Input::Module(index) => modules[index],
            };
            let inputs: Vec<Pair<Wide>> = module.inputs.iter().map(chance).collect();
            modules.push(self.chance_of(index, &inputs, budget)?);
        }
        Ok(modules[modules.len() - 1].rounded())
    }

    pub(super) fn chance_of(&self, module: usize, inputs: &[Pair<Wide>], budget: &Budget) -> Result<Pair<Wide>> {
        match &self.modules[module].body {
            Body::Vote(needs) => vote(*needs, inputs, budget),
            Body::Network(network) => of_network(network, inputs, budget),
            Body::Gates(_) => of_diagram(self.diagram(module, budget)?, inputs, budget),
        }
    }
}

fn of_diagram(diagram: &Diagram, inputs: &[Pair<Wide>], budget: &Budget) -> Result<Pair<Wide>> {
    if (diagram.nodes.len() as f64) < CHEAP {
        return diagram.evaluate(|input| inputs[input.index()], &mut Vec::new(), |_| budget.check());
    }
    diagram
        .evaluate(|input| inputs[input.index()].rounded(), &mut Vec::new(), |_| budget.check())
        .map(Pair::from_smaller)
}

/// Keeps, for each j that can still matter, the chance that j of the inputs so far work, and that fewer do.
fn vote(needs: usize, inputs: &[Pair<Wide>], budget: &Budget) -> Result<Pair<Wide>> {
    let mut at_least = vec![Pair::certain(false); needs + 1];
    at_least[0] = Pair::certain(true);
    for (done, Pair { p, q }) in inputs.iter().enumerate() {
        let counts = needs.saturating_sub(inputs.len() - done - 1).max(1)..needs.min(done + 1) + 1;
        budget.spend(counts.len() / 4)?;
        for count in counts.rev() {
            let side = |works| p.times(at_least[count - 1].of(works)).plus(&q.times(at_least[count].of(works)));
            at_least[count] = Pair { p: side(true), q: side(false) };
        }
    }
    Ok(at_least[needs])
}

fn of_network(network: &Network, inputs: &[Pair<Wide>], budget: &Budget) -> Result<Pair<Wide>> {
    let rounded: Vec<Pair> = inputs.iter().map(Pair::<Wide>::rounded).collect();
    let undirected = network.as_undirected(&rounded);
    let network = undirected.as_ref().unwrap_or(network);
    if let Some(work) = network.subset_work()
        && (work < 1e3 || 2.0 * work < network.order(Effort::Glance, budget)?.work)
    {
        return match work < CHEAP {
            true => network.by_subsets(inputs, budget),
            false => network.by_subsets(&rounded, budget).map(Pair::from_smaller),
        };
    }
    let order = feasible_order(network, budget)?;
    let sweep = Sweep::new(network, order, Question::Works)?;
    Ok(match order.work < CHEAP {
        true => sweep.flow(inputs, 0.0, budget)?.ends,
        false => Pair::from_smaller(sweep.flow(&rounded, 0.0, budget)?.ends),
    })
}
