//! A group's state under repair, and what each event does to it.
//!
//! A state has a *slot* for each member, and after those one for each block that stands by.

use super::group::{Group, RANK_BITS};
use crate::analysis::dependence::{Pace, Train};
use crate::model::ProofTest;
use crate::model::dependence::Standby;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Condition {
    Works,
    /// It has failed, and nobody knows before its next test, if it has one.
    Hidden,
    /// It is being repaired, or waits for its crew.
    InRepair,
}

/// A condition, a place in a crew's queue, and a place in a standby's line. In one word, states are
/// quick to sort and to hash.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Slot(u32);

const RANK: u32 = (1 << RANK_BITS) - 1;
/// The places in a line: out of it since it has failed, running, and the first of the spares.
const OUT: u32 = 0;
const RUNNING: u32 = 1;
const FIRST_SPARE: u32 = 2;

impl Slot {
    fn new(condition: Condition, queue: u32, line: u32) -> Self {
        Self((condition as u32) << (2 * RANK_BITS) | queue << RANK_BITS | line)
    }

    pub fn condition(self) -> Condition {
        match self.0 >> (2 * RANK_BITS) {
            0 => Condition::Works,
            1 => Condition::Hidden,
            _ => Condition::InRepair,
        }
    }

    pub fn has_failed(self) -> bool {
        self.condition() != Condition::Works
    }

    /// 0 unless it waits for its crew.
    fn queue(self) -> u32 {
        self.0 >> RANK_BITS & RANK
    }

    fn line(self) -> u32 {
        self.0 & RANK
    }

    pub fn is_being_repaired(self) -> bool {
        self.condition() == Condition::InRepair && self.queue() == 0
    }

    fn set(&mut self, condition: Condition, queue: u32) {
        *self = Self::new(condition, queue, self.line());
    }

    fn set_line(&mut self, line: u32) {
        self.0 = self.0 & !RANK | line;
    }
}

/// A spare that is called, and the chance that its switch works.
pub(super) struct Call<'a> {
    train: &'a Train,
    slot: usize,
    pub switch: f64,
}

impl Group {
    /// Each standby rule, with its trains and their slots.
    fn lines(&self) -> impl Iterator<Item = (&Standby<Train>, Vec<(&Train, usize)>)> {
        let mut next = self.members.len();
        self.rules.standby.iter().map(move |rule| {
            let mut slot = |train: &Train| {
                next += usize::from(train.is_block());
                if train.is_block() {
                    next - 1
                } else {
                    train.own[0]
                }
            };
            (
                rule,
                rule.members
                    .iter()
                    .map(|train| (train, slot(train)))
                    .collect(),
            )
        })
    }

    /// The state in which all work, and the first of each standby rule run.
    pub fn intact(&self) -> Vec<Slot> {
        let trains = self.rules.standby.iter().flat_map(|rule| &rule.members);
        let blocks = trains.filter(|train| train.is_block()).count();
        let mut state = vec![Slot::default(); self.members.len() + blocks];
        for (rule, trains) in self.lines() {
            for (place, (_, slot)) in trains.into_iter().enumerate() {
                let spares_before = place.checked_sub(rule.running);
                state[slot]
                    .set_line(spares_before.map_or(RUNNING, |before| FIRST_SPARE + before as u32));
            }
        }
        state
    }

    /// Puts the members of each kind in order, so that states that differ only in their names are equal.
    pub fn normalise(&self, state: &mut [Slot]) {
        for kind in self.kinds.iter().filter(|kind| kind.len() > 1) {
            state[kind.clone()].sort_unstable();
        }
    }

    /// How fast each member ages, and what multiplies its hazard.
    pub fn paces(&self, state: &[Slot], paces: &mut Vec<Pace>) {
        paces.clear();
        paces.extend(self.members.iter().zip(state).map(|(member, slot)| Pace {
            speed: f64::from(!slot.has_failed()),
            factor: member.unit.share,
            duty: None,
            waits: false,
        }));
        for (rule, trains) in self.lines() {
            for (train, slot) in trains {
                let speed = match state[slot].line() {
                    OUT => 0.0,
                    RUNNING => 1.0,
                    _ => rule.dormant,
                };
                train
                    .own
                    .iter()
                    .for_each(|&member| paces[member].speed *= speed);
            }
        }
        for rule in &self.rules.load_sharing {
            if rule.failed.iter().all(|&member| state[member].has_failed()) {
                paces[rule.member].factor *= rule.factor;
            }
        }
    }

    /// A member fails, unless it has already. Then come [`call`](Self::call)s.
    pub fn fail(&self, state: &mut [Slot], member: usize) {
        if !state[member].has_failed() {
            self.take_out(state, member, self.members[member].test.is_none());
        }
    }

    fn take_out(&self, state: &mut [Slot], member: usize, is_noticed: bool) {
        if !is_noticed || self.members[member].mttr.is_none() {
            return state[member].set(Condition::Hidden, 0);
        }
        let queue = self.crew_of[member].map_or(0, |crew| {
            let crew = &self.rules.crews[crew];
            let ahead = crew
                .members
                .iter()
                .filter(|&&other| state[other].condition() == Condition::InRepair);
            (ahead.count() + 1).saturating_sub(crew.size)
        });
        state[member].set(Condition::InRepair, queue as u32);
    }

    /// A member's repair ends, and its crew takes the next.
    pub fn mend(&self, state: &mut [Slot], member: usize) {
        state[member].set(Condition::Works, 0);
        for &other in self.crew_of[member]
            .iter()
            .flat_map(|&crew| &self.rules.crews[crew].members)
        {
            if let Some(queue) = state[other].queue().checked_sub(1) {
                state[other].set(Condition::InRepair, queue);
            }
        }
        self.update_lines(state);
    }

    /// A proof test finds the hidden failures of those who have it.
    pub fn inspect(&self, state: &mut [Slot], test: ProofTest) {
        for (index, member) in self.members.iter().enumerate() {
            let is_due = member
                .test
                .is_some_and(|own| (own.every, own.start()) == (test.every, test.start()));
            match member.mttr {
                _ if !is_due || state[index].condition() != Condition::Hidden => {}
                Some(_) => self.take_out(state, index, true),
                None => state[index].set(Condition::Works, 0),
            }
        }
        self.update_lines(state);
    }

    /// Those that have failed leave their lines. Those that work again start if a place is empty, and
    /// are otherwise the last spares.
    fn update_lines(&self, state: &mut [Slot]) {
        for (rule, trains) in self.lines() {
            let mut spares = Vec::new();
            let mut returned = Vec::new();
            let mut running = 0;
            for (train, slot) in trains {
                match (
                    train.works(|member| state[member].has_failed()),
                    state[slot].line(),
                ) {
                    (false, _) => state[slot].set_line(OUT),
                    (true, OUT) => returned.push(slot),
                    (true, RUNNING) => running += 1,
                    (true, _) => spares.push(slot),
                }
            }
            spares.sort_unstable_by_key(|&slot| state[slot].line());
            for slot in returned {
                if running < rule.running && spares.is_empty() {
                    running += 1;
                    state[slot].set_line(RUNNING);
                } else {
                    spares.push(slot);
                }
            }
            for (slot, line) in spares.into_iter().zip(FIRST_SPARE..) {
                state[slot].set_line(line);
            }
        }
    }

    /// After failures, the next spare that must take over.
    pub fn call(&self, state: &mut [Slot]) -> Option<Call<'_>> {
        self.update_lines(state);
        self.lines().find_map(|(rule, trains)| {
            let running = trains
                .iter()
                .filter(|&&(_, slot)| state[slot].line() == RUNNING);
            let &(train, slot) = trains
                .iter()
                .find(|&&(_, slot)| state[slot].line() == FIRST_SPARE)?;
            let is_sure = train.own.iter().all(|&member| self.members[member].is_sure);
            (running.count() < rule.running).then_some(Call {
                train,
                slot,
                switch: if is_sure { 1.0 } else { rule.switch },
            })
        })
    }

    /// The spare starts, or is lost and goes to repair.
    pub fn answer(&self, state: &mut [Slot], call: &Call, starts: bool) {
        state[call.slot].set_line(RUNNING);
        for &member in call.train.own.iter().filter(|_| !starts) {
            if !self.members[member].is_sure && !state[member].has_failed() {
                self.take_out(state, member, true);
            }
        }
    }
}
