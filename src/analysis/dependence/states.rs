//! The states that a group can reach, and the failures that lead from one to another.

use fixedbitset::FixedBitSet;
use foldhash::HashMap;

use super::group::{Group, Handover, Pace};
use crate::budget::Budget;
use crate::error::{Error, Result};

/// A larger group is left to simulation.
const MOST_STATES: usize = 4096;

#[derive(Debug, Default)]
pub(crate) struct States {
    /// Who has failed in each state.
    pub failed: Vec<FixedBitSet>,
    /// Each member's pace in each state.
    pub paces: Vec<Vec<Pace>>,
    /// The states at time 0, with their probabilities.
    pub starts: Vec<(usize, f64)>,
    /// In order of state, then of member.
    pub exits: Vec<Exit>,
    numbers: HashMap<FixedBitSet, usize>,
}

/// A member's failure in a state, and where it leads with what probability.
#[derive(Debug)]
pub(crate) struct Exit {
    pub from: usize,
    pub member: usize,
    pub to: Vec<(usize, f64)>,
}

/// A group at one time.
pub(crate) struct Joint<T = f64> {
    /// The probability of each state.
    pub chances: Vec<T>,
    /// The probability per unit of time that goes through each exit.
    pub flows: Vec<T>,
}

fn too_many() -> Error {
    Error::limit(format!("it has more than {MOST_STATES} states"))
}

impl States {
    pub fn of(group: &Group, budget: &Budget) -> Result<Self> {
        Self::until(group, &|_| false, budget)
    }

    /// The same without the exits of the states that are final.
    pub fn until(
        group: &Group,
        is_final: &dyn Fn(&FixedBitSet) -> bool,
        budget: &Budget,
    ) -> Result<Self> {
        let mut states = Self::default();
        // Each way in which members may have failed at time 0, with its probability.
        let mut beginnings = vec![(Vec::new(), 1.0)];
        for member in 0..group.members.len() {
            let start = group.start(member);
            let both = |(failing, chance): (Vec<usize>, f64)| {
                [
                    ([&failing[..], &[member]].concat(), chance * start.q),
                    (failing, chance * start.p),
                ]
            };
            beginnings = beginnings
                .into_iter()
                .flat_map(both)
                .filter(|(_, chance)| *chance > 0.0)
                .collect();
            if beginnings.len() > MOST_STATES {
                return Err(too_many());
            }
        }
        for (failing, chance) in beginnings {
            let reached = states.settle(group, group.after(&group.intact(), failing), budget)?;
            states.starts.extend(
                reached
                    .into_iter()
                    .map(|(state, share)| (state, share * chance)),
            );
        }
        while let Some(failed) = states.failed.get(states.paces.len()).cloned() {
            let from = states.paces.len();
            let paces = group.paces(&failed);
            budget.hold(
                states.failed.len() * paces.len() * (size_of::<Pace>() + size_of::<Exit>()),
            )?;
            let goes_on = !is_final(&failed);
            for member in (0..paces.len()).filter(|&member| goes_on && paces[member].wears()) {
                let to = states.settle(group, group.after(&failed, [member]), budget)?;
                states.exits.push(Exit { from, member, to });
            }
            states.paces.push(paces);
        }
        Ok(states)
    }

    /// Every way in which the spares may start or be lost.
    fn settle(
        &mut self,
        group: &Group,
        handover: Handover,
        budget: &Budget,
    ) -> Result<Vec<(usize, f64)>> {
        let mut open = vec![(handover, 1.0)];
        let mut reached = Vec::new();
        while let Some((handover, chance)) = open.pop() {
            budget.spend(group.members.len())?;
            if let Some((spare, starts)) = group.next_spare(&handover) {
                for outcome in [false, true]
                    .into_iter()
                    .filter(|&outcome| *starts.of(outcome) > 0.0)
                {
                    let mut next = handover.clone();
                    group.record(&mut next, spare, outcome);
                    open.push((next, chance * starts.of(outcome)));
                }
                continue;
            }
            let state = *self
                .numbers
                .entry(handover.failed.clone())
                .or_insert(self.failed.len());
            if state == MOST_STATES {
                return Err(too_many());
            }
            if state == self.failed.len() {
                self.failed.push(handover.failed);
            }
            reached.push((state, chance));
        }
        Ok(reached)
    }

    /// The state after a member's failure, if that fails nobody else and changes nobody's pace.
    pub fn after_quiet_failure(&self, state: usize, member: usize) -> Option<usize> {
        let exit = self.exits[self.exits_of(state)]
            .iter()
            .find(|exit| exit.member == member)?;
        let [(next, _)] = exit.to[..] else {
            return None;
        };
        let goes_on = |other: usize| {
            let (now, then) = (self.paces[state][other], self.paces[next][other]);
            self.failed[state][other]
                || !self.failed[next][other] && (now.speed, now.factor) == (then.speed, then.factor)
        };
        (0..self.paces[state].len())
            .all(|other| other == member || goes_on(other))
            .then_some(next)
    }

    /// Whether a member has neither failed nor waits.
    pub fn in_service(&self, state: usize, member: usize) -> bool {
        !self.failed[state][member] && !self.paces[state][member].waits
    }

    /// The numbers of a state's exits.
    pub fn exits_of(&self, state: usize) -> std::ops::Range<usize> {
        self.exits.partition_point(|exit| exit.from < state)
            ..self.exits.partition_point(|exit| exit.from <= state)
    }
}
