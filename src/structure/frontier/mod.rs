//! Frontier-based search: sweeps a network link by link, and remembers of the part behind it only
//! what the vertices on the *frontier* need to know (Hardy, Lucet and Limnios 2007; Kawahara,
//! Inoue, Iwashita and Minato 2017).
//!
//! The work is linear in the links, and exponential in the width of the frontier. A `plan` lists
//! the moves, and gives each vertex of the frontier a *slot*. A `spec` says what each move does to
//! a packed `state`, for one question. Then `flow` pushes weight through the states in the memory
//! of one level, or `diagram` keeps them all.

mod connectivity;
mod diagram;
mod flow;
mod growth;
mod k_terminal;
mod minimal_cuts;
mod pairs;
mod plan;
mod reachability;
mod simple_paths;
mod spec;
mod state;
mod table;
#[cfg(test)]
mod tests;

use std::marker::PhantomData;

use connectivity::Connectivity;
pub(crate) use flow::{Flow, Mass};
use k_terminal::KTerminal;
use minimal_cuts::MinimalCuts;
pub(crate) use pairs::all_pairs;
pub(crate) use plan::feasible_order;
use plan::{Manner, Plan, too_wide};
use simple_paths::SimplePaths;
use spec::{AnyMachine, narrowest, with_machine};

use super::diagram::{Bdd, Binary, Diagram, Reduction, ZeroSuppressed};
use super::network::{Network, Order, Purpose};
use super::sets::SetKind;
use crate::budget::Budget;
use crate::error::{Error, Result};
use crate::numeric::Probability;

/// From so many predicted states on, a flow starts the threads.
const WORTH_THREADS: f64 = 2e5;

/// One question about one network, ready to run. Its answer is a function, or a family of sets.
pub(crate) struct Sweep<R> {
    plan: Plan,
    machine: AnyMachine,
    reduction: PhantomData<fn() -> R>,
}

impl Sweep<Binary> {
    /// Whether the network works, in the best order that is worth finding.
    pub fn best(network: &Network, budget: &Budget) -> Result<Self> {
        Self::in_order(network, feasible_order(network, budget)?)
    }

    /// Whether the network works.
    pub fn in_order(network: &Network, order: &Order) -> Result<Self> {
        let undirected = network.is_undirected();
        let all_terminal = undirected && network.is_all_terminal();
        let plan = Plan::new(
            network,
            order,
            if all_terminal {
                Manner::Unmarked
            } else {
                Manner::Usual
            },
        )?;
        let machine = if !undirected {
            reachability::machine(network, plan.width)
        } else if all_terminal || network.sinks.len() == 1 {
            narrowest!(
                Connectivity,
                plan.width,
                network.has_failing_vertices(),
                all_terminal
            )
        } else {
            narrowest!(KTerminal, plan.width)
        };
        Self::new(plan, machine)
    }

    /// The same, but its flow is given up as soon as it is seen to outgrow the memory.
    pub fn watched(mut self) -> Self {
        self.plan.is_watched = true;
        self
    }

    /// A diagram that never fails wrongly, and is right wherever at most `order` inputs have
    /// failed.
    pub fn diagram_up_to(&self, order: u8, budget: &Budget) -> Result<Bdd> {
        self.build(Some(order), budget)
    }
}

impl Sweep<ZeroSuppressed> {
    /// Whether a sweep can find these sets. Others are drawn from the network's BDD.
    pub fn finds(network: &Network, kind: SetKind) -> bool {
        let one_way = network.links.iter().all(|link| !link.two_way);
        match kind {
            _ if network.has_perfect_links() => false,
            SetKind::Paths => network.sinks.len() == 1 && (network.is_undirected() || one_way),
            SetKind::Cuts => network.is_undirected() && !network.has_failing_vertices(),
        }
    }

    /// The minimal sets, if it [`finds`](Self::finds) them.
    pub fn sets(network: &Network, kind: SetKind, budget: &Budget) -> Result<Self> {
        if kind == SetKind::Cuts {
            let plan = Plan::new(network, feasible_order(network, budget)?, Manner::Usual)?;
            let machine = narrowest!(MinimalCuts, plan.width);
            return Self::new(plan, machine);
        }
        let network = &network.ordered_for(Purpose::Paths);
        let plan = Plan::new(
            network,
            feasible_order(network, budget)?,
            Manner::VerticesLast,
        )?;
        let machine = narrowest!(
            SimplePaths,
            plan.width,
            !network.is_undirected(),
            network.has_failing_vertices()
        );
        Self::new(plan, machine)
    }
}

impl<R: Reduction> Sweep<R> {
    fn new(plan: Plan, machine: Option<AnyMachine>) -> Result<Self> {
        let machine = machine.ok_or_else(|| too_wide(plan.width))?;
        Ok(Self {
            plan,
            machine,
            reduction: PhantomData,
        })
    }

    /// The predicted number of states.
    pub fn work(&self) -> f64 {
        self.plan.work
    }

    /// The weight that reaches each end. States lighter than `floor` are dropped on the way.
    pub fn flow<W: Mass>(
        &self,
        weights: &[Probability<W>],
        floor: f64,
        budget: &Budget,
    ) -> Result<Flow<W>> {
        let run = || {
            with_machine!(&self.machine, machine => {
                flow::run(&**machine, &self.plan, weights, floor, budget)
            })
        };
        // From outside the pool, each wide level would wait for the threads to wake.
        let flow = if self.work() > WORTH_THREADS {
            budget.parallel(run)
        } else {
            run()
        };
        self.refuse_overflow().and(flow)
    }

    /// The reduced diagram, whose variables are the network's inputs.
    pub fn diagram(&self, budget: &Budget) -> Result<Diagram<R>> {
        self.build(None, budget)
    }

    fn build(&self, order: Option<u8>, budget: &Budget) -> Result<Diagram<R>> {
        let states = with_machine!(&self.machine, machine => {
            diagram::build(&**machine, &self.plan, order, budget)
        });
        self.refuse_overflow().and(states)?.reduce(budget)
    }

    fn refuse_overflow(&self) -> Result<()> {
        if !with_machine!(&self.machine, machine => machine.is_void()) {
            return Ok(());
        }
        let width = self.plan.width;
        Err(Error::limit(format!(
            "the network has too many terminals for its one-way frontier of {width} vertices"
        )))
    }
}
