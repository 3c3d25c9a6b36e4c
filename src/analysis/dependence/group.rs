//! Units that standby and load sharing tie together, and what those rules mean.

use fixedbitset::FixedBitSet;
use itertools::Itertools;

use super::train::Train;
use super::unit::Unit;
use crate::model::Duty;
use crate::model::dependence::{LoadSharing, Standby};
use crate::numeric::Probability;

/// Members are numbered within the group. A state is the set of those that have failed, and says
/// all: the first `running` members of a standby rule that are left run, and the others wait.
#[derive(Debug, Default)]
pub(crate) struct Group {
    /// Each member's number among all units.
    pub ids: Vec<usize>,
    pub members: Vec<Unit>,
    pub standby: Vec<Standby<Train>>,
    pub load_sharing: Vec<LoadSharing>,
    /// For each member that is a common cause, those that it fails.
    pub strikes: Vec<Vec<usize>>,
    /// Members that are taken as working. No switch loses them.
    pub sure: FixedBitSet,
    /// The first few names, for messages.
    pub title: String,
}

/// How a member wears in one state.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Pace {
    /// How fast it ages.
    pub speed: f64,
    /// What multiplies its law's hazard.
    pub factor: f64,
    /// The duty cycle that it still follows.
    pub duty: Option<Duty>,
    /// It is a spare, or its train has stopped.
    pub waits: bool,
}

impl Pace {
    pub fn wears(&self) -> bool {
        self.speed * self.factor > 0.0
    }

    pub fn activity(&self, time: f64) -> f64 {
        self.duty.map_or(1.0, |duty| duty.activity(time))
    }
}

/// A state on its way to rest after a failure, while spares are tried one by one.
#[derive(Clone)]
pub(super) struct Handover {
    pub failed: FixedBitSet,
    started: Vec<Spare>,
}

/// A standby rule of a group, and a place among that rule's members.
pub(super) type Spare = (usize, usize);

impl Standby<Train> {
    /// The places of the members that have not failed, in the order in which they run.
    fn left(&self, failed: &FixedBitSet) -> impl Iterator<Item = usize> {
        self.members
            .iter()
            .positions(|train| train.works(|member| failed[member]))
    }
}

impl Group {
    /// The state in which no member has failed.
    pub fn intact(&self) -> FixedBitSet {
        FixedBitSet::with_capacity(self.members.len())
    }

    /// Each member's pace. Those that have failed, or never will, do not age.
    pub fn paces(&self, failed: &FixedBitSet) -> Vec<Pace> {
        let own = |(member, unit): (usize, &Unit)| Pace {
            speed: if failed[member] || unit.law().is_none() {
                0.0
            } else {
                1.0
            },
            factor: unit.share,
            duty: unit.duty,
            waits: false,
        };
        let mut paces: Vec<Pace> = self.members.iter().enumerate().map(own).collect();
        for rule in &self.standby {
            let mut speeds = vec![Some(0.0); rule.members.len()];
            for (rank, place) in rule.left(failed).enumerate() {
                speeds[place] = (rank >= rule.running).then_some(rule.dormant);
            }
            for (train, speed) in rule.members.iter().zip(speeds) {
                let Some(speed) = speed else { continue };
                for &member in train.own.iter().filter(|&&member| !failed[member]) {
                    paces[member].speed *= speed;
                    paces[member].waits = true;
                }
            }
        }
        for rule in self
            .load_sharing
            .iter()
            .filter(|rule| rule.failed.iter().all(|&member| failed[member]))
        {
            let pace = &mut paces[rule.member];
            pace.factor *= rule.factor;
            pace.duty = pace.duty.filter(|_| rule.rests);
        }
        paces
    }

    /// Whether a member will never wear again, since it or its train has failed.
    pub fn is_retired(&self, member: usize, failed: &FixedBitSet) -> bool {
        let mut trains = self.standby.iter().flat_map(|rule| &rule.members);
        failed[member]
            || trains.any(|train| train.own.contains(&member) && !train.works(|part| failed[part]))
    }

    /// Whether the members are positively associated, as far as can be shown.
    ///
    /// They are if every time of failure rises with each of some independent variables. A common
    /// cause and a standby keep to that, and so does a load that only grows, unless it meets a
    /// member whose ageing another rule moves. In a train, one failure saves the other components.
    pub fn is_associated(&self) -> bool {
        let mut trains = self.standby.iter().flat_map(|rule| &rule.members);
        !trains.any(Train::is_block)
            && self.load_sharing.iter().all(|rule| {
                let unit = &self.members[rule.member];
                let stands_by = self
                    .standby
                    .iter()
                    .any(|standby| standby.components().contains(&rule.member));
                let wakes = |other: &LoadSharing| {
                    other.member == rule.member && !other.rests && other != rule
                };
                let is_woken = unit.duty.is_some() && self.load_sharing.iter().any(wakes);
                rule.factor >= 1.0 && !(unit.ages() && (stands_by || is_woken))
            })
    }

    /// Whether a member's life begins only when it takes over. If its R(0) is below 1, it may fail
    /// right then.
    fn is_cold(&self, member: usize) -> bool {
        let is_it = |train: &Train| !train.is_block() && train.own == [member];
        let cold = |rule: &Standby<Train>| {
            rule.dormant == 0.0 && rule.members[rule.running..].iter().any(is_it)
        };
        self.members[member].law().is_some() && self.standby.iter().any(cold)
    }

    /// Whether a member works at time 0, before any take-over.
    pub fn start(&self, member: usize) -> Probability {
        if self.is_cold(member) {
            Probability::certain(true)
        } else {
            self.members[member].start()
        }
    }

    /// The members of the standby rules that are to run.
    fn running(&self, failed: &FixedBitSet) -> impl Iterator<Item = Spare> {
        self.standby
            .iter()
            .enumerate()
            .flat_map(move |(index, rule)| {
                rule.left(failed)
                    .take(rule.running)
                    .map(move |place| (index, place))
            })
    }

    /// The moment at which these members fail.
    pub(super) fn after(
        &self,
        failed: &FixedBitSet,
        failing: impl IntoIterator<Item = usize>,
    ) -> Handover {
        let mut handover = Handover {
            failed: failed.clone(),
            started: self.running(failed).collect(),
        };
        for member in failing {
            handover.failed.insert(member);
            handover.failed.extend(self.strikes[member].iter().copied());
        }
        handover
    }

    /// The next spare that must take over, and its chance of doing so.
    pub(super) fn next_spare(&self, handover: &Handover) -> Option<(Spare, Probability)> {
        let spare @ (rule, place) = self
            .running(&handover.failed)
            .find(|spare| !handover.started.contains(spare))?;
        let own = &self.standby[rule].members[place].own;
        let is_sure = own.iter().all(|&member| self.sure[member]);
        let switch = if is_sure {
            1.0
        } else {
            self.standby[rule].switch
        };
        let sound = match own[..] {
            [only] if self.is_cold(only) => self.members[only].start(),
            _ => Probability::certain(true),
        };
        Some((
            spare,
            Probability {
                p: switch * sound.p,
                q: (1.0 - switch) + switch * sound.q,
            },
        ))
    }

    /// Notes whether a spare has started, or is lost.
    pub(super) fn record(
        &self,
        handover: &mut Handover,
        spare @ (rule, place): Spare,
        starts: bool,
    ) {
        handover.started.push(spare);
        if !starts {
            let own = self.standby[rule].members[place].own.iter().copied();
            handover
                .failed
                .extend(own.filter(|&member| !self.sure[member]));
        }
    }
}
