//! From the success-path graph to decision diagrams and families of sets.
//!
//! The graph is shrunk and split into independent modules by `preprocess`. A module is a k-out-of-n
//! vote, a `network` that the `frontier` sweeps, or `gates` that `apply` joins. Each gives a
//! `diagram`, and the diagrams give the `sets`.
//!
//! A probability needs no diagram. For each module, the `planner` may instead choose to count its
//! `twins`, or to work on a tree `decomposition`: by `elimination` for a network, and by
//! `contraction` for gates. The `evaluator` and the other files here each answer one question about
//! a [`Structure`], module by module.

mod apply;
mod contraction;
mod decomposition;
mod diagram;
mod elimination;
mod evaluator;
mod families;
mod frontier;
mod gates;
mod interval;
mod keystones;
mod likeliest;
mod memory;
mod modules;
mod network;
mod outputs;
mod pairs;
mod parts;
mod planner;
mod preprocess;
mod probability;
mod sets;
mod slices;
mod small_sets;
mod supply;
mod twins;
mod vote;
mod witness;

use std::sync::{Arc, Mutex, OnceLock};

use diagram::{Bdd, Diagram, Modular, Program, Reduction};
pub(crate) use diagram::{Effect, Input, ModularBdd, ReliabilityPolynomial, Zdd};
pub(crate) use evaluator::{Effects, Evaluator, OverTime};
use frontier::Sweep;
pub(crate) use modules::{Joining, ModuleTree};
pub(crate) use outputs::Outputs;
pub(crate) use planner::Algorithm;
use planner::Plans;
use preprocess::{Body, Logic, Module};
pub use sets::SetKind;
pub(crate) use sets::{ByOrder, ByWeight, Family, weight_of};
pub(crate) use slices::Slices;
use small_sets::SmallSets;
pub(crate) use supply::{Served, SupplyQuestion};
pub(crate) use witness::{Networks, Witness, Witnesses};

use crate::budget::Budget;
use crate::cache::cached;
use crate::error::Result;
use crate::model::Wiring;
use crate::numeric::Probability;

/// What a vertex or a link takes on its way through the reductions.
const BYTES_TO_PREPROCESS: usize = 150;

/// A structure function. What is built from it is kept; what ran out of budget can be tried again.
#[derive(Debug)]
pub(crate) struct Structure {
    logic: Logic,
    modules: Vec<Module>,
    variables: usize,
    coherent: bool,
    /// Each module's diagram, over the positions of its inputs.
    diagrams: Vec<OnceLock<Bdd>>,
    /// What the planner has found out about each module.
    plans: Vec<Plans>,
    bdd: OnceLock<ModularBdd>,
    program: OnceLock<Program>,
    families: [OnceLock<Arc<Family>>; 2],
    /// For each kind, the last family of small sets.
    small_sets: [Mutex<Option<SmallSets>>; 2],
}

impl Structure {
    /// `forced` has an entry for each variable. Takes about linear time.
    pub fn new(wiring: &Wiring, forced: &[Option<bool>], budget: &Budget) -> Result<Self> {
        budget.make_room(BYTES_TO_PREPROCESS * wiring.size())?;
        Self::of(
            preprocess::lower(wiring, forced, budget)?,
            forced.len(),
            budget,
        )
    }

    fn of(logic: Logic, variables: usize, budget: &Budget) -> Result<Self> {
        let logic = preprocess::simplify(logic, budget)?;
        let modules = preprocess::split(&logic);
        Ok(Self {
            coherent: logic.is_coherent(),
            diagrams: modules.iter().map(|_| OnceLock::new()).collect(),
            plans: modules.iter().map(|_| Plans::default()).collect(),
            logic,
            modules,
            variables,
            bdd: OnceLock::new(),
            program: OnceLock::new(),
            families: Default::default(),
            small_sets: Default::default(),
        })
    }

    /// Whether no repair can fail the system. Negations that happen to cancel out count as
    /// negations.
    pub fn is_coherent(&self) -> bool {
        self.coherent
    }

    /// For each variable, whether the reductions left it in.
    pub fn used(&self) -> Vec<bool> {
        let mut used = vec![false; self.variables];
        for input in self.modules.iter().flat_map(|module| &module.inputs) {
            if let Input::Variable(index) = *input {
                used[index] = true;
            }
        }
        used
    }

    /// For each variable, whether it can matter: exactly if the diagrams are built, and else as far
    /// as they are.
    pub fn relevant(&self) -> Vec<bool> {
        let mut relevant = vec![false; self.variables];
        let mut pending = vec![Input::Module(self.modules.len() - 1)];
        while let Some(input) = pending.pop() {
            match (
                input,
                self.diagrams.get(input.index()).and_then(OnceLock::get),
            ) {
                (Input::Variable(index), _) => relevant[index] = true,
                (Input::Module(index), None) => pending.extend(&self.modules[index].inputs),
                (Input::Module(index), Some(diagram)) => {
                    pending.extend(
                        diagram
                            .inputs()
                            .map(|input| self.modules[index].inputs[input.index()]),
                    );
                }
            }
        }
        relevant
    }

    pub fn is_series_parallel(&self) -> bool {
        self.modules
            .iter()
            .all(|Module { inputs, body }| match body {
                Body::Vote(needs) => *needs == 1 || *needs == inputs.len(),
                _ => inputs.len() <= 1,
            })
    }

    /// The states in which the system works, given those in which each variable does: one state in
    /// each bit.
    pub fn sample<const N: usize>(&self, variable: impl Fn(usize) -> [u64; N]) -> [u64; N] {
        self.logic.sample(variable)
    }

    /// Whether the system works when all variables do.
    pub fn can_work(&self) -> bool {
        self.sample(|_| [u64::MAX]) != [0]
    }

    /// Random reasons for the system's being in the state `works`.
    pub fn witnesses(
        &self,
        works: bool,
        chances: &[Probability],
        greed: f64,
        networks: Networks,
    ) -> Witnesses<'_> {
        Witnesses::new(
            &self.logic,
            works,
            |variable, state| chances[variable].ln(state),
            greed,
            networks,
        )
    }

    /// The variables whose failure alone fails a system that otherwise works.
    pub fn single_points(&self) -> Vec<usize> {
        let mut pending = vec![Input::Module(self.modules.len() - 1)];
        let mut points = Vec::new();
        if !self.can_work() {
            return points;
        }
        while let Some(input) = pending.pop() {
            match input {
                Input::Variable(index) => points.push(index),
                Input::Module(index) => {
                    let Module { inputs, body } = &self.modules[index];
                    pending.extend(
                        body.single_points(inputs.len())
                            .into_iter()
                            .map(|position| inputs[position]),
                    );
                }
            }
        }
        points.sort_unstable();
        points
    }

    /// One module's BDD.
    fn diagram(&self, module: usize, budget: &Budget) -> Result<&Bdd> {
        let Module { inputs, body } = &self.modules[module];
        cached(&self.diagrams[module], || match body {
            Body::Vote(needs) => Bdd::k_out_of_n(*needs, inputs.len(), budget),
            Body::Network(network) => Sweep::best(network, budget)?.diagram(budget),
            Body::Gates(logic) => gates::compile(logic, budget),
        })
    }

    /// The whole function, for evaluating often.
    pub fn bdd(&self, budget: &Budget) -> Result<&ModularBdd> {
        cached(&self.bdd, || {
            self.assemble(&|module| self.diagram(module, budget)?.copy(budget))
        })
    }

    /// Joins the modules' diagrams from the top, so that a module that does not matter is never
    /// built.
    fn assemble<R: Reduction>(
        &self,
        diagram: &dyn Fn(usize) -> Result<Diagram<R>>,
    ) -> Result<Modular<R>> {
        let mut wanted = vec![false; self.modules.len()];
        let mut built = Vec::new();
        for (index, module) in self.modules.iter().enumerate().rev() {
            if wanted[index] || built.is_empty() {
                let mut diagram = diagram(index)?;
                for (input, _) in &mut diagram.levels {
                    *input = module.inputs[input.index()];
                    if let Input::Module(used) = *input {
                        wanted[used] = true;
                    }
                }
                built.push((index, diagram));
            }
        }
        built.reverse();

        // The modules that are kept get new numbers.
        let kept: Vec<usize> = built.iter().map(|&(index, _)| index).collect();
        for (input, _) in built
            .iter_mut()
            .flat_map(|(_, diagram)| &mut diagram.levels)
        {
            if let Input::Module(index) = input {
                *index = kept.partition_point(|earlier| earlier < index);
            }
        }
        Ok(Modular {
            modules: built.into_iter().map(|(_, diagram)| diagram).collect(),
        })
    }
}
