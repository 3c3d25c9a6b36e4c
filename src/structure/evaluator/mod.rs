//! The structure function for evaluating often, and with its derivatives.
//!
//! Nearly always that is its decision diagram. But a *wide* module, a network whose diagram would
//! cost too much, is solved anew each time by elimination or by counting twins. So is a large vote of
//! like inputs. The system is then evaluated module by module.

mod effects;
mod over_time;

pub(crate) use effects::Effects;
use foldhash::HashMap;
pub(crate) use over_time::OverTime;

use super::Structure;
use super::diagram::{Input, ModularBdd};
use super::elimination::Digits;
use super::planner::{ForNetwork, Plans};
use super::preprocess::{Body, Module};
use super::vote::{self, Vote};
use crate::budget::Budget;
use crate::error::Result;
use crate::numeric::{Conditional, Precise, Probability};

/// About how many passes importance or availability takes, and how many a lifetime does.
const FEW_PASSES: f64 = 2.0;
const MANY_PASSES: f64 = 1000.0;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Role {
    /// The system does not depend on it.
    Idle,
    Diagram,
    Wide,
}

pub(crate) struct Evaluator<'a> {
    structure: &'a Structure,
    /// For each module.
    roles: Vec<Role>,
    passes: f64,
    /// Whether a large vote may have like inputs.
    expects_copies: bool,
    /// Modules whose chances do not follow from those of their inputs.
    given: HashMap<usize, Probability>,
    budget: &'a Budget,
}

impl Structure {
    /// Ready for a few passes.
    pub fn evaluator<'a>(&'a self, budget: &'a Budget) -> Result<Evaluator<'a>> {
        Evaluator::new(self, FEW_PASSES, true, budget)
    }
}

impl<'a> Evaluator<'a> {
    /// Plans the modules from the top, so that one that does not matter is never built.
    fn new(
        structure: &'a Structure,
        passes: f64,
        expects_copies: bool,
        budget: &'a Budget,
    ) -> Result<Self> {
        let roles = vec![Role::Idle; structure.modules.len()];
        let mut evaluator = Self {
            structure,
            roles,
            passes,
            expects_copies,
            given: HashMap::default(),
            budget,
        };
        let mut pending = vec![structure.modules.len() - 1];
        while let Some(module) = pending.pop() {
            evaluator.roles[module] = if evaluator.is_wide(module)? {
                Role::Wide
            } else {
                structure.diagram(module, budget)?;
                Role::Diagram
            };
            pending.extend(evaluator.inputs(module).filter_map(|input| match input {
                Input::Module(used) => Some(used),
                Input::Variable(_) => None,
            }));
        }
        Ok(evaluator)
    }

    /// The same, but [`effects`](Self::effects) takes these chances for some modules.
    pub fn given(self, given: HashMap<usize, Probability>) -> Self {
        Self { given, ..self }
    }

    fn is_wide(&self, module: usize) -> Result<bool> {
        let Module { inputs, body } = &self.structure.modules[module];
        let network = match body {
            Body::Network(network) => network,
            Body::Vote(needs) => {
                return Ok(self.expects_copies && vote::is_large(*needs, inputs.len()));
            }
            Body::Gates(_) => return Ok(false),
        };
        if Plans::suits_a_diagram(network, self.budget)? {
            return Ok(false);
        }
        let plans = &self.structure.plans[module];
        Ok(
            ForNetwork::twins_for_passes(network, None, self.passes, self.budget)?.is_some()
                || plans
                    .for_passes(network, self.passes, self.budget)?
                    .is_some(),
        )
    }

    /// The inputs on which a module depends. In a wide one, those are taken to be all.
    fn inputs(&self, module: usize) -> impl Iterator<Item = Input> + use<'a> {
        let inputs = &self.structure.modules[module].inputs;
        let (diagram, all) = match self.roles[module] {
            Role::Idle => (None, 0),
            Role::Diagram => (self.structure.diagrams[module].get(), 0),
            Role::Wide => (None, inputs.len()),
        };
        let positions = diagram
            .into_iter()
            .flat_map(|diagram| diagram.inputs().map(Input::index));
        positions.chain(0..all).map(|position| inputs[position])
    }

    /// The variables on which the system depends.
    pub fn variables(&self) -> impl Iterator<Item = usize> {
        let inputs = (0..self.roles.len()).flat_map(|module| self.inputs(module));
        inputs.filter_map(Input::variable)
    }

    /// The diagram of the whole; none if a module is wide.
    fn whole(&self) -> Result<Option<&'a ModularBdd>> {
        let has_one = !self.roles.contains(&Role::Wide);
        has_one.then(|| self.structure.bdd(self.budget)).transpose()
    }

    /// R and Q.
    pub fn chance(&self, variables: &[Probability]) -> Result<Probability> {
        match self.whole()? {
            Some(bdd) => bdd.evaluate(variables, self.budget),
            None => self.chance_by_modules(variables, Digits::FULL),
        }
    }

    /// R and Q, and ∂R/∂p for each variable.
    pub fn gradient(&self, variables: &[Probability]) -> Result<(Probability, Vec<f64>)> {
        match self.whole()? {
            Some(bdd) => bdd.gradient(variables, self.budget),
            None => self.gradient_by_modules(variables, Digits::FULL),
        }
    }

    fn chance_by_modules(&self, variables: &[Probability], digits: Digits) -> Result<Probability> {
        self.upwards(variables, self.roles.len(), &mut |module, inputs| {
            let network = match &self.structure.modules[module].body {
                Body::Network(network) => network,
                &Body::Vote(needs) => return Vote { needs, inputs }.by_classes(self.budget),
                Body::Gates(_) => return Ok(None),
            };
            if let Some(twins) =
                ForNetwork::twins_for_passes(network, Some(inputs), self.passes, self.budget)?
            {
                return twins.chance(self.budget).map(Some);
            }
            let elimination =
                self.structure.plans[module].for_passes(network, self.passes, self.budget)?;
            let chance = elimination
                .map(|own| own.chance(network, inputs, digits, f64::INFINITY, self.budget));
            chance.transpose()
        })
        .map(|modules| modules[modules.len() - 1])
    }

    fn gradient_by_modules(
        &self,
        variables: &[Probability],
        digits: Digits,
    ) -> Result<(Probability, Vec<f64>)> {
        let Effects {
            chance, variables, ..
        } = self.effects_to(variables, digits)?;
        let slopes = variables
            .into_iter()
            .map(|effect| effect.map_or(0.0, |effect| effect.birnbaum));
        Ok((chance, slopes.collect()))
    }

    /// A wide module's chance, its inputs' effects, and the doubt about their smallest measures.
    /// None if its chances leave it no twins or like inputs, and its diagram is the best way after all.
    fn conditionals(
        &self,
        module: usize,
        inputs: &[Precise],
        digits: Digits,
    ) -> Result<Option<(Precise, Vec<Conditional>, f64)>> {
        let network = match &self.structure.modules[module].body {
            Body::Network(network) => network,
            &Body::Vote(needs) => {
                let each = Vote { needs, inputs }.conditionals(self.budget)?;
                return Ok(
                    each.map(|each| (inputs[0].decide(&each[0].works, &each[0].fails), each, 0.0))
                );
            }
            Body::Gates(_) => return Ok(None),
        };
        if let Some(twins) =
            ForNetwork::twins_for_passes(network, Some(inputs), self.passes, self.budget)?
        {
            return twins.conditionals(network, inputs, self.budget).map(Some);
        }
        let elimination =
            self.structure.plans[module].for_passes(network, self.passes, self.budget)?;
        elimination
            .map(|own| own.conditionals(network, inputs, digits, self.budget))
            .transpose()
    }

    /// R and Q of so many modules. `wide` gives a wide module's, or leaves it to its diagram.
    fn upwards(
        &self,
        variables: &[Probability],
        count: usize,
        wide: Solver,
    ) -> Result<Vec<Probability>> {
        let mut modules = Vec::with_capacity(self.roles.len());
        for (index, module) in self.structure.modules[..count].iter().enumerate() {
            let chance = |input: &Input| *input.pick(variables, &modules);
            let solved = match self.roles[index] {
                Role::Idle => Some(Precise::certain(true)),
                _ if let Some(&chance) = self.given.get(&index) => {
                    Some(Precise::from_smaller(chance))
                }
                Role::Wide => {
                    let inputs = module
                        .inputs
                        .iter()
                        .map(|input| Precise::from_smaller(chance(input)));
                    wide(index, &inputs.collect::<Vec<_>>())?
                }
                _ => None,
            };
            modules.push(match solved {
                Some(chance) => chance.rounded(),
                None => {
                    let diagram = self.structure.diagram(index, self.budget)?;
                    diagram.evaluate(|input| chance(&module.inputs[input.index()]), self.budget)?
                }
            });
        }
        Ok(modules)
    }
}

type Solver<'a> = &'a mut dyn FnMut(usize, &[Precise]) -> Result<Option<Precise>>;
