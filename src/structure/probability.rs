//! R and Q at one set of probabilities, by the fastest exact way for each module.

use super::Structure;
use super::diagram::Bdd;
use super::elimination::{Digits, Elimination};
use super::frontier::Sweep;
use super::network::Network;
use super::planner::{Algorithm, ForGates, ForNetwork, Forecast, Plans};
use super::preprocess::Body;
use super::vote::Vote;
use crate::budget::Budget;
use crate::error::Result;
use crate::numeric::{Precise, Probability};

/// Up to this many states, twice the digits cost little beside starting a process.
pub(super) const CHEAP: f64 = 3e5;

/// A sweep is given up once it has taken so many times what elimination would.
const OVERRUN: u64 = 2;

impl Structure {
    /// R and Q, rounded correctly unless a module is so large that it takes plain doubles.
    pub fn chance(&self, variables: &[Probability], budget: &Budget) -> Result<Probability> {
        Ok(self.chance_by(None, variables, budget)?.0)
    }

    /// The same, with one method for all modules to which it applies; and the method to report.
    pub fn chance_by(
        &self,
        forced: Option<Algorithm>,
        variables: &[Probability],
        budget: &Budget,
    ) -> Result<(Probability, Algorithm)> {
        let mut reported = Algorithm::Diagram;
        let chance = self.fold(&Probability::widen(variables), &mut |module, inputs| {
            let (chance, algorithm) = self.solve(module, inputs, forced, budget)?;
            reported = reported.max(algorithm);
            Ok(chance)
        })?;
        Ok((chance.rounded(), forced.unwrap_or(reported)))
    }

    /// The last module's chance, if each follows so from those of its inputs.
    pub(super) fn fold(
        &self,
        variables: &[Precise],
        chance_of: &mut dyn FnMut(usize, &[Precise]) -> Result<Precise>,
    ) -> Result<Precise> {
        let mut modules = Vec::with_capacity(self.modules.len());
        for (index, module) in self.modules.iter().enumerate() {
            let inputs: Vec<Precise> = module
                .inputs
                .iter()
                .map(|input| *input.pick(variables, &modules))
                .collect();
            modules.push(chance_of(index, &inputs)?);
        }
        Ok(modules[modules.len() - 1])
    }

    /// One module's R and Q, from those of its inputs.
    pub(super) fn chance_of(
        &self,
        module: usize,
        inputs: &[Precise],
        budget: &Budget,
    ) -> Result<Precise> {
        Ok(self.solve(module, inputs, None, budget)?.0)
    }

    pub(super) fn solve(
        &self,
        module: usize,
        inputs: &[Precise],
        forced: Option<Algorithm>,
        budget: &Budget,
    ) -> Result<(Precise, Algorithm)> {
        match &self.modules[module].body {
            &Body::Vote(needs) => Ok((Vote { needs, inputs }.chance(budget)?, Algorithm::Diagram)),
            Body::Network(network) => match network.as_undirected(&rounded(inputs)) {
                Some(undirected) => {
                    of_network(&undirected, inputs, &Plans::default(), forced, budget)
                }
                None => of_network(network, inputs, &self.plans[module], forced, budget),
            },
            Body::Gates(logic) => Ok(match self.plan_gates(module, logic, forced, budget)? {
                ForGates::Diagram(bdd) => (of_diagram(bdd, inputs, budget)?, Algorithm::Diagram),
                ForGates::Contraction(contraction) => (
                    contraction.chance(logic, &rounded(inputs), budget)?,
                    Algorithm::Contraction,
                ),
            }),
        }
    }
}

pub(super) fn rounded(chances: &[Precise]) -> Vec<Probability> {
    chances.iter().map(Precise::rounded).collect()
}

fn of_diagram(bdd: &Bdd, inputs: &[Precise], budget: &Budget) -> Result<Precise> {
    if (bdd.nodes.len() as f64) < CHEAP {
        return bdd.evaluate(|input| inputs[input.index()], budget);
    }
    bdd.evaluate(|input| inputs[input.index()].rounded(), budget)
        .map(Probability::from_smaller)
}

fn of_network(
    network: &Network,
    inputs: &[Precise],
    plans: &Plans,
    forced: Option<Algorithm>,
    budget: &Budget,
) -> Result<(Precise, Algorithm)> {
    match forced {
        Some(Algorithm::Elimination) => {
            let elimination = Forecast::elimination(network, false, budget)?;
            let chance =
                elimination.chance(network, inputs, Digits::FULL, f64::INFINITY, budget)?;
            return Ok((chance, Algorithm::Elimination));
        }
        Some(Algorithm::Twins) => {
            let twins = ForNetwork::forced_twins(network, inputs)?;
            return Ok((twins.chance(budget)?, Algorithm::Twins));
        }
        _ => {}
    }
    let sweep_or = |elimination: &Elimination, allowed: &Budget| {
        Ok(
            match budget.if_affordable(by_sweep(network, inputs, true, allowed))? {
                Some(chance) => (chance, Algorithm::Diagram),
                None => (
                    elimination.chance(network, inputs, Digits::FULL, f64::INFINITY, budget)?,
                    Algorithm::Elimination,
                ),
            },
        )
    };
    let chance = match plans.for_network(network, inputs, forced, budget)? {
        ForNetwork::Twins(twins) => return Ok((twins.chance(budget)?, Algorithm::Twins)),
        ForNetwork::Elimination(elimination, sweep) => {
            match elimination.chance(network, inputs, Digits::FULL, sweep, budget) {
                Ok(chance) => return Ok((chance, Algorithm::Elimination)),
                Err(error) if !budget.is_stated_limit(&error) => return Err(error),
                Err(_) => return sweep_or(elimination, budget),
            }
        }
        ForNetwork::Subsets(work) if work < CHEAP => network.by_subsets(inputs, budget)?,
        ForNetwork::Subsets(_) => {
            Probability::from_smaller(network.by_subsets(&rounded(inputs), budget)?)
        }
        ForNetwork::Sweep(None) => by_sweep(network, inputs, forced.is_none(), budget)?,
        ForNetwork::Sweep(Some(elimination)) => {
            return sweep_or(
                elimination,
                &budget.with_step_limit(OVERRUN * elimination.work as u64),
            );
        }
    };
    Ok((chance, Algorithm::Diagram))
}

fn by_sweep(
    network: &Network,
    inputs: &[Precise],
    is_watched: bool,
    budget: &Budget,
) -> Result<Precise> {
    let sweep = Sweep::best(network, budget)?;
    let sweep = if is_watched { sweep.watched() } else { sweep };
    if sweep.work() < CHEAP {
        return Ok(sweep.flow(inputs, 0.0, budget)?.ends);
    }
    Ok(Probability::from_smaller(
        sweep.flow(&rounded(inputs), 0.0, budget)?.ends,
    ))
}
