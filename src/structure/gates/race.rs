//! Builds a BDD under several variable orders at once, with ever more steps, until one is done.
//!
//! All take the gates in the same sequence, so their costs so far can be compared. The cheapest
//! gets most of the steps; the others go on slowly, as a lead can turn. The whole costs a small
//! multiple of what the leader does. Steps and not time decide, so the same order wins on any
//! machine.

use std::cmp::Reverse;
use std::collections::VecDeque;
use std::ops::Range;

use super::functions::{Functions, networks};
use super::order;
use crate::budget::Budget;
use crate::error::Result;
use crate::sorting::Arrange;
use crate::structure::apply::{BddManager, Halt, Id};
use crate::structure::diagram::{Bdd, Input, TRUE};
use crate::structure::preprocess::{Kind, Logic, Term};

/// The first order runs alone for so many steps, and so many more for each term. That finishes most
/// modules. An input of a huge gate counts twice for each round of joins that it goes through.
const HEAD_START: u64 = 8192;
const HEAD_START_PER_TERM: u64 = 8;
/// What divides the leader's steps, by rank.
const SHARES: [u64; 4] = [1, 4, 16, 64];
/// Each round gives the leader this share more steps, as a divisor.
const ROUND_GROWTH: u64 = 8;
/// Past so many steps, only as many orders go on as there are shares.
const FINALS: u64 = 1 << 21;
/// The length of a race that only picks an order.
const SHORT_RACE: u64 = 1 << 20;
/// Nodes below which garbage is not worth collecting.
const FEW_NODES: usize = 100_000;
/// More inputs than this join in pairs, so that none is walked more than a few times.
const WIDE_GATE: usize = 8;
/// In a gate of more inputs than this, the orders are compared after each join.
const HUGE_GATE: usize = 200;

/// Is told the steps that all orders have taken so far and the share of the terms that one has
/// built, and says whether to give up.
type Referee<'a> = &'a mut (dyn FnMut(f64, f64) -> Result<bool> + Send);

/// The diagram of a module's gates, whose variables are the module's inputs by position.
pub(crate) fn compile(logic: &Logic, budget: &Budget) -> Result<Bdd> {
    let networks = networks(logic, budget)?;
    Ok(race(logic, &networks, u64::MAX, &mut |_, _| Ok(false), budget)?.into_diagram(logic))
}

/// The same; none if the referee ends the race first.
pub(crate) fn compile_unless(
    logic: &Logic,
    gives_up: Referee,
    budget: &Budget,
) -> Result<Option<Bdd>> {
    let leader = race(logic, &networks(logic, budget)?, u64::MAX, gives_up, budget)?;
    Ok((leader.functions.len() == logic.terms.len()).then(|| leader.into_diagram(logic)))
}

/// The diagram that a logic's [`Kind::Outputs`] share, and the node of each.
pub(crate) fn compile_outputs(logic: &Logic, budget: &Budget) -> Result<(Bdd, Vec<u32>)> {
    let networks = networks(logic, budget)?;
    let mut winner = race(logic, &networks, u64::MAX, &mut |_, _| Ok(false), budget)?;
    let inputs: Vec<Input> = winner.order.into_iter().map(Input::Variable).collect();
    winner.bdds.manager.close();
    Ok(winner.bdds.manager.freeze_all(&winner.outputs, &inputs))
}

/// The order that leads after a short race.
pub(super) fn promising_order(
    logic: &Logic,
    networks: &[Option<Bdd>],
    budget: &Budget,
) -> Result<Vec<usize>> {
    race(logic, networks, SHORT_RACE, &mut |_, _| Ok(false), budget).map(|leader| leader.order)
}

/// The first runner to finish, or the leader once it has had `most_steps` or the referee gives up.
fn race(
    logic: &Logic,
    networks: &[Option<Bdd>],
    most_steps: u64,
    gives_up: Referee,
    budget: &Budget,
) -> Result<Runner> {
    let mut first = Runner::new(logic, order::first(logic, networks), budget);
    let widths = logic
        .terms
        .iter()
        .map(|term| term.inputs.len())
        .filter(|&width| width > HUGE_GATE);
    let rejoined: usize = widths.map(|width| width * width.ilog2() as usize).sum();
    let head_start = HEAD_START + HEAD_START_PER_TERM * (logic.terms.len() + 2 * rejoined) as u64;
    if first.run(logic, networks, head_start)? {
        return Ok(first);
    }
    budget.parallel(|| {
        let mut runners = vec![first];
        let mut orders = Vec::new();
        let is_over = refereed(&mut runners, logic, gives_up, budget, &mut |_| {
            orders = order::others(logic, networks);
        })?;
        if is_over {
            return Ok(runners.swap_remove(0));
        }
        let runner = |order| Runner::new(logic, order, budget);
        runners.extend(orders.into_iter().map(runner));
        let steps = head_start..most_steps;
        rounds(logic, networks, runners, steps, gives_up, budget)
    })
}

/// Does some work while the referee, on another thread, judges how the runners stood before it.
/// Tells whether the referee gives up.
fn refereed(
    runners: &mut [Runner],
    logic: &Logic,
    gives_up: Referee,
    budget: &Budget,
    work: &mut (dyn FnMut(&mut [Runner]) + Send),
) -> Result<bool> {
    let steps: u64 = runners.iter().map(|runner| runner.bdds.manager.steps).sum();
    let done = runners.iter().map(|runner| runner.functions.len()).max();
    let done = done.unwrap_or(0) as f64 / logic.terms.len() as f64;
    let mut verdict = Ok(false);
    budget.both(&mut || work(runners), &mut || {
        verdict = gives_up(steps as f64, done);
    });
    verdict
}

fn rounds(
    logic: &Logic,
    networks: &[Option<Bdd>],
    mut runners: Vec<Runner>,
    steps: Range<u64>,
    gives_up: Referee,
    budget: &Budget,
) -> Result<Runner> {
    let mut leaders_steps = steps.start;
    while leaders_steps < steps.end {
        let held: usize = runners.iter().map(|runner| runner.bdds.bytes()).sum();
        // Even the last keeps up with the square root of the leader.
        let fewest = (leaders_steps * HEAD_START / 4).isqrt();
        let run = |rank: usize, runner: &mut Runner| {
            let share = SHARES[rank.min(SHARES.len() - 1)];
            runner.bdds.manager.bytes_beside = held - runner.bdds.bytes();
            runner.is_done = runner.run(logic, networks, (leaders_steps / share).max(fewest));
        };
        let is_over = refereed(&mut runners, logic, gives_up, budget, &mut |runners| {
            budget.for_each_parallel(runners, run);
        });
        if let Some(winner) = runners
            .iter()
            .position(|runner| matches!(runner.is_done, Ok(true)))
        {
            return Ok(runners.swap_remove(winner));
        }

        // When memory runs out, the last makes room for the others.
        if let Some(error) = runners
            .iter()
            .find_map(|runner| runner.is_done.clone().err())
        {
            budget.spend(1)?;
            runners.pop();
            if runners.is_empty() {
                return Err(error);
            }
        }
        rank(&mut runners);
        if is_over? {
            break;
        }
        if leaders_steps > FINALS {
            runners.truncate(SHARES.len());
        }
        leaders_steps += leaders_steps / ROUND_GROWTH;
    }
    Ok(runners.swap_remove(0))
}

/// Sorts by the steps taken, against those that the runner furthest ahead took to get as far.
fn rank(runners: &mut [Runner]) {
    /// Ratios are whole numbers, in units of one over this.
    const UNIT: u64 = 1024;
    let progress = |runner: &&Runner| (runner.splits.len(), Reverse(runner.splits.last().copied()));
    let Some(furthest) = runners.iter().max_by_key(progress) else {
        return;
    };
    let pace = furthest.splits.clone();
    let steps = |splits: &[u64]| splits.last().unwrap_or(&0) + HEAD_START;

    runners.arrange_by_key(|runner| {
        let done = runner.splits.len();
        let so_far = UNIT * steps(&runner.splits) / steps(&pace[..done]);
        let with_next_term = pace.get(done).map_or(0, |next| {
            UNIT * (runner.bdds.manager.steps + HEAD_START) / (next + HEAD_START)
        });
        // A lead early on says less than a lead near the end.
        let doubt = 1 + u64::from((steps(&pace) / steps(&pace[..done])).ilog2());
        so_far.max(with_next_term) * doubt
    });
}

/// The build under one order, which can be paused.
struct Runner {
    order: Vec<usize>,
    /// For each variable, its place in the order.
    levels: Vec<u32>,
    bdds: BddManager,
    functions: Functions<1>,
    /// The steps taken by the end of each term, and of each join in a huge gate.
    splits: Vec<u64>,
    /// What is left to join in the gate at hand, the next two first.
    pending: VecDeque<Id>,
    /// The functions of the [`Kind::Outputs`], which is the last term if there is one.
    outputs: Vec<Id>,
    /// How its last round ended.
    is_done: Result<bool>,
}

impl Runner {
    fn new(logic: &Logic, order: Vec<usize>, budget: &Budget) -> Self {
        Self {
            levels: order::levels(&order),
            order,
            bdds: BddManager::new(budget),
            functions: Functions::new(logic, FEW_NODES),
            splits: Vec::new(),
            pending: VecDeque::new(),
            outputs: Vec::new(),
            is_done: Ok(false),
        }
    }

    fn into_diagram(mut self, logic: &Logic) -> Bdd {
        let inputs: Vec<Input> = self.order.iter().copied().map(Input::Variable).collect();
        let [root] = self.functions.of(logic.root);
        self.bdds.manager.close();
        self.bdds.freeze(root, &inputs)
    }

    /// Whether it is done within so many steps in all.
    fn run(&mut self, logic: &Logic, networks: &[Option<Bdd>], steps: u64) -> Result<bool> {
        self.bdds.manager.pause_at = steps;
        for (term, network) in logic.terms.iter().zip(networks).skip(self.functions.len()) {
            if self.bdds.manager.steps >= steps || self.build(term, network.as_ref()).is_err() {
                return self.bdds.manager.paused().map(|()| false);
            }
        }
        Ok(true)
    }

    fn build(&mut self, term: &Term, network: Option<&Bdd>) -> Result<(), Halt> {
        let inputs = self.functions.inputs(term, &self.bdds).into_flattened();
        let function = match (&term.kind, network) {
            (_, Some(bdd)) => self.bdds.compose(bdd, &inputs)?,
            (Kind::Variable(variable), _) => self.bdds.variable(self.levels[*variable])?,
            (Kind::AtLeast(needs), _) => self.bdds.at_least(*needs, &inputs)?,
            (Kind::Outputs, _) => {
                self.outputs = inputs;
                TRUE
            }
            _ => self.all(inputs)?,
        };
        self.splits.push(self.bdds.manager.steps);
        self.functions.push(term, [function], &mut self.bdds);
        Ok(())
    }

    fn all(&mut self, inputs: Vec<Id>) -> Result<Id, Halt> {
        let in_pairs = inputs.len() > WIDE_GATE;
        let is_timed = inputs.len() > HUGE_GATE;
        if self.pending.is_empty() {
            self.pending.extend(inputs);
        }
        while self.pending.len() > 1 {
            let both = self.bdds.and(self.pending[0], self.pending[1])?;
            self.pending.drain(..2);
            if is_timed {
                self.splits.push(self.bdds.manager.steps);
            }
            if in_pairs {
                self.pending.push_back(both);
            } else {
                self.pending.push_front(both);
            }
        }
        Ok(self.pending.pop_front().unwrap_or(TRUE))
    }
}
