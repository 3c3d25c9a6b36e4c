//! A group with constant rates as a Markov chain: every state that it can reach, breadth first.
//!
//! Members of one kind are lumped (Kemeny and Snell 1960), so n like members have about n states and
//! not 2ⁿ. Unlike members that queue or wait in line have a state for each order.

use foldhash::fast::RandomState;
use indexmap::IndexSet;

use super::group::Group;
use super::left_to_simulation;
use super::markov::Jump;
use super::state::Slot;
use crate::analysis::dependence::Unit;
use crate::budget::{Budget, cost};
use crate::error::{Error, Result};

/// A chain may have so many states, if those hold no more than so many members in all.
const MOST_STATES: usize = 1 << 21;
const MOST_SLOTS: usize = 50_000_000;
/// The states that are judged and left in one go.
pub(super) const BATCH: usize = 256;

pub(super) struct Chain {
    pub states: IndexSet<Box<[Slot]>, RandomState>,
    /// Whether the chain ends in each.
    pub is_final: Vec<bool>,
    /// The states at time 0, with their probabilities.
    pub starts: Vec<(u32, f64)>,
    pub failures: Vec<Jump>,
    pub repairs: Vec<Jump>,
    /// For each test of the calendar, where it takes each state.
    pub tests: Vec<Vec<u32>>,
}

/// Tells for each of at most [`BATCH`] states whether the chain ends there.
pub(super) type Judge<'a> = &'a dyn Fn(&[&[Slot]]) -> Vec<bool>;

struct Search<'a> {
    group: &'a Group,
    chain: Chain,
    /// Each member's own rate, before its pace.
    rates: Vec<f64>,
    budget: &'a Budget,
}

fn rate(unit: &Unit) -> f64 {
    unit.law()
        .and_then(|law| law.constant_rate())
        .unwrap_or(0.0)
}

impl Chain {
    pub fn of(group: &Group, judge: Judge, budget: &Budget) -> Result<Self> {
        let units = group.members.iter().map(|member| &member.unit);
        if units
            .chain(group.rules.causes.iter().map(|cause| &cause.unit))
            .any(Unit::ages)
        {
            let cause = format!(
                "no Markov chain can follow repairs with a law that ages, as in the group of {}",
                group.title
            );
            return Err(left_to_simulation(Error::limit(cause)));
        }
        if group.members.iter().any(|member| member.mttr == Some(0.0)) {
            let cause = format!(
                "no Markov chain can follow {}, since an `mttr` there is 0",
                group.title
            );
            return Err(left_to_simulation(Error::limit(cause)));
        }
        let mut search = Search {
            group,
            chain: Self {
                states: IndexSet::default(),
                is_final: Vec::new(),
                starts: Vec::new(),
                failures: Vec::new(),
                repairs: Vec::new(),
                tests: vec![Vec::new(); group.calendar.tests.len()],
            },
            rates: group
                .members
                .iter()
                .map(|member| rate(&member.unit))
                .collect(),
            budget,
        };
        search.start()?;
        while search.chain.is_final.len() < search.chain.states.len() {
            search.batch(judge)?;
        }
        Ok(search.chain)
    }
}

impl Search<'_> {
    fn start(&mut self) -> Result<()> {
        let mut beginnings = vec![(self.group.intact(), 1.0)];
        for (index, member) in self.group.members.iter().enumerate() {
            for place in (0..beginnings.len()).filter(|_| member.at_start > 0.0) {
                let (mut state, chance) = beginnings[place].clone();
                self.group.fail(&mut state, index);
                beginnings[place].1 *= 1.0 - member.at_start;
                beginnings.push((state, chance * member.at_start));
            }
            beginnings.retain(|&(_, chance)| chance > 0.0);
            self.check_size(beginnings.len(), self.group.members.len())?;
        }
        for (mut state, chance) in beginnings {
            let mut reached = Vec::new();
            self.settle(&mut state, 0, chance, &mut reached);
            self.chain
                .starts
                .extend(reached.iter().map(|jump| (jump.to, jump.rate)));
        }
        Ok(())
    }

    fn check_size(&self, states: usize, slots: usize) -> Result<()> {
        let most = MOST_STATES.min(MOST_SLOTS / slots);
        if states > most {
            let cause = format!(
                "the Markov chain of {} has more than {most} states",
                self.group.title
            );
            return Err(left_to_simulation(Error::limit(cause)));
        }
        // The jumps are held once more while they are sorted for a solver.
        let jumps = self.chain.failures.len() + self.chain.repairs.len();
        self.budget.hold(
            states * (cost::LIST_OVERHEAD + cost::bytes::<Slot>(slots))
                + cost::bytes::<[Jump; 2]>(jumps),
        )
    }

    fn batch(&mut self, judge: Judge) -> Result<()> {
        let first = self.chain.is_final.len();
        let states: Vec<&[Slot]> = self.chain.states[first..]
            .iter()
            .take(BATCH)
            .map(|state| &**state)
            .collect();
        let slots = states[0].len();
        self.budget.spend(states.len() * slots)?;
        self.chain.is_final.extend(judge(&states));
        for from in first..self.chain.is_final.len() {
            if self.chain.is_final[from] {
                self.chain
                    .tests
                    .iter_mut()
                    .for_each(|test| test.push(from as u32));
            } else {
                self.leave(from as u32);
            }
            self.check_size(self.chain.states.len(), slots)?;
        }
        Ok(())
    }

    /// Adds every way out of a state.
    fn leave(&mut self, from: u32) {
        let group = self.group;
        let state = self.chain.states[from as usize].clone();
        let mut next = state.to_vec();
        let mut paces = Vec::new();
        group.paces(&state, &mut paces);
        let mut failures = std::mem::take(&mut self.chain.failures);

        for kind in &group.kinds {
            let mut member = kind.start;
            // Of like members in a like position, one stands for all.
            for alike in state[kind.clone()].chunk_by(Slot::eq) {
                let count = alike.len() as f64;
                let rate = self.rates[member] * paces[member].speed * paces[member].factor;
                next.copy_from_slice(&state);
                if rate > 0.0 {
                    group.fail(&mut next, member);
                    self.settle(&mut next, from, count * rate, &mut failures);
                } else if let Some(mttr) = group.members[member]
                    .mttr
                    .filter(|_| alike[0].is_being_repaired())
                {
                    group.mend(&mut next, member);
                    let to = self.number(&mut next);
                    self.chain.repairs.push(Jump {
                        from,
                        to,
                        rate: count / mttr,
                    });
                }
                member += alike.len();
            }
        }
        for cause in &group.rules.causes {
            let rate = cause.unit.share * rate(&cause.unit);
            next.copy_from_slice(&state);
            cause
                .members
                .iter()
                .for_each(|&member| group.fail(&mut next, member));
            if rate > 0.0 && *next != *state {
                self.settle(&mut next, from, rate, &mut failures);
            }
        }
        for (index, &test) in group.calendar.tests.iter().enumerate() {
            next.copy_from_slice(&state);
            group.inspect(&mut next, test);
            let to = self.number(&mut next);
            self.chain.tests[index].push(to);
        }
        self.chain.failures = failures;
    }

    /// Adds a jump for each way in which the spares may start or be lost.
    fn settle(&mut self, state: &mut [Slot], from: u32, mut rate: f64, jumps: &mut Vec<Jump>) {
        let mut others = Vec::new();
        loop {
            while let Some(call) = self.group.call(state) {
                if call.switch < 1.0 {
                    let mut lost = state.to_vec();
                    self.group.answer(&mut lost, &call, false);
                    others.push((lost, rate * (1.0 - call.switch)));
                }
                self.group.answer(state, &call, true);
                rate *= call.switch;
            }
            if rate > 0.0 {
                jumps.push(Jump {
                    from,
                    to: self.number(state),
                    rate,
                });
            }
            let Some((other, its_rate)) = others.pop() else {
                return;
            };
            state.copy_from_slice(&other);
            rate = its_rate;
        }
    }

    fn number(&mut self, state: &mut [Slot]) -> u32 {
        self.group.normalise(state);
        let states = &mut self.chain.states;
        states
            .get_index_of(state)
            .unwrap_or_else(|| states.insert_full((*state).into()).0) as u32
    }
}
