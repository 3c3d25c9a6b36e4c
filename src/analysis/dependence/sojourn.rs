//! A *sojourn*: a time during which no member of a group changes its pace, so that all fail
//! independently.

use fixedbitset::FixedBitSet;
use itertools::Itertools;

use super::group::{Group, Pace};
use super::states::States;
use crate::model::law::Law;
use crate::numeric::Probability;

/// The most members that can fail during one sojourn.
const MOST_WEARING: usize = 12;
/// A difference below this share of its terms has lost too many digits.
const CANCELLED: f64 = 1e-3;
/// The same share for a law that starts from 0. There it only keeps noise out of a double integral.
const FAINT: f64 = 1e-7;
/// What rounding may have done to such a difference, as a share of its terms.
const ROUNDING: f64 = 1e-11;

#[derive(Clone, Copy, Debug)]
pub(super) enum Output {
    /// The probability of a state.
    Chance(usize),
    /// The flow through an exit.
    Flow(usize),
}

/// The speeds at which a member has aged before a sojourn: up to the take-over before the last, and
/// from then on. Mostly they are the same, and its age follows from the sojourn's beginning alone.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Past {
    pub early: f64,
    pub late: f64,
}

impl Past {
    fn is_steady(&self) -> bool {
        self.early == self.late
    }
}

#[derive(Debug)]
pub(super) struct Sojourn {
    /// The state in which it begins.
    pub state: usize,
    /// For a sojourn that begins at time 0, the probability that it does.
    pub opening: Option<f64>,
    pub outputs: Vec<Output>,
    /// The outputs that end it, each with its exit.
    pub endings: Vec<(usize, usize)>,
    /// Each member's speed of ageing before it began, and within it.
    speeds: Vec<(Past, f64)>,
    /// The members that wear.
    wearing: Vec<Wearing>,
    /// For each output, which of the wearing have failed, as bits, and which of them is failing.
    recipes: Vec<(usize, Option<usize>)>,
}

/// A member that can fail during a sojourn.
#[derive(Debug)]
struct Wearing {
    law: Law,
    pace: Pace,
    past: Past,
    landmarks: Vec<f64>,
    /// The cumulative hazard at age 0.
    new: f64,
}

impl Wearing {
    /// The cumulative hazard gained over `span` from `age`, given its values at both ends.
    ///
    /// The difference cancels over a short span, and however early it is taken if the law has failures
    /// at time 0. Two Gauss points on the hazard then give the lost digits, unless they miss a kink.
    fn gain(&self, age: f64, span: f64, then: f64, now: f64) -> f64 {
        let difference = (now - then).max(0.0);
        let cancelled = if self.new == 0.0 { FAINT } else { CANCELLED };
        if difference >= cancelled * then {
            return difference;
        }
        let rate = |side: f64| self.law.at(age + span * (0.5 + side / 12_f64.sqrt())).rate;
        let integral = span * rate(-1.0).midpoint(rate(1.0));
        if (integral - difference).abs() <= ROUNDING * then {
            integral
        } else {
            difference
        }
    }
}

impl Sojourn {
    /// `None` if it would have more than `room` outputs.
    pub fn new(
        group: &Group,
        states: &States,
        state: usize,
        pasts: Vec<Past>,
        opening: Option<f64>,
        room: usize,
    ) -> Option<Self> {
        let paces = &states.paces[state];
        let order = states.exits[states.exits_of(state)]
            .iter()
            .map(|exit| exit.member)
            .collect_vec();
        if order.len() > MOST_WEARING {
            return None;
        }
        // For each set of the wearing, as bits, the state that their failures lead to if they change
        // nobody's pace, in whatever order they come.
        let mut reached = vec![Some(state); 1 << order.len()];
        for lost in 1..reached.len() {
            let places = (0..order.len()).filter(|place| lost >> place & 1 == 1);
            let mut ways = places
                .map(|place| states.after_quiet_failure(reached[lost ^ 1 << place]?, order[place]));
            reached[lost] = ways.all_equal_value().ok().flatten();
        }

        let mut outputs = Vec::new();
        let mut recipes = Vec::new();
        let mut endings = Vec::new();
        for (lost, &within) in reached.iter().enumerate() {
            let Some(within) = within else { continue };
            outputs.push(Output::Chance(within));
            recipes.push((lost, None));
            for exit in states.exits_of(within) {
                let place = order
                    .iter()
                    .position(|&member| member == states.exits[exit].member)?;
                if reached[lost | 1 << place].is_none() {
                    endings.push((outputs.len(), exit));
                }
                outputs.push(Output::Flow(exit));
                recipes.push((lost, Some(place)));
            }
        }
        if outputs.len() > room {
            return None;
        }
        let wearing = order.iter().filter_map(|&member| {
            let unit = &group.members[member];
            let pace = paces[member];
            let law = unit.law()?;
            let landmarks = unit.landmarks(pace.factor / unit.share);
            Some(Wearing {
                law: law.clone(),
                pace,
                past: pasts[member],
                landmarks,
                new: law.at(0.0).cumulative,
            })
        });
        let speeds = pasts
            .iter()
            .zip(paces)
            .map(|(&past, pace)| (past, pace.speed))
            .collect();
        Some(Self {
            state,
            opening,
            outputs,
            endings,
            speeds,
            wearing: wearing.collect(),
            recipes,
        })
    }

    /// Whether some member's age depends on the times of two take-overs.
    pub fn is_second(&self) -> bool {
        self.speeds.iter().any(|(past, _)| !past.is_steady())
    }

    /// Each member's past when this sojourn ends with these failures. It must not be a second one.
    pub fn pasts_after(&self, group: &Group, failed: &FixedBitSet) -> Vec<Past> {
        let past = |(member, &(before, late)): (usize, &(Past, f64))| {
            if group.is_retired(member, failed) || !group.members[member].ages() {
                return Past::default();
            }
            let early = if self.opening.is_some() {
                late
            } else {
                before.late
            };
            Past { early, late }
        };
        self.speeds.iter().enumerate().map(past).collect()
    }

    /// Each member's past and speed, with each age at which its life has a kink or a sharp turn.
    pub fn turns(&self) -> impl Iterator<Item = (Past, f64, f64)> {
        self.wearing.iter().flat_map(|member| {
            let sharp = member
                .landmarks
                .iter()
                .filter(|_| super::unit::is_sharp(&member.landmarks));
            sharp
                .step_by(2)
                .copied()
                .chain(member.law.kinks().into_owned())
                .map(|age| (member.past, member.pace.speed, age))
        })
    }

    /// Writes the outputs, times `weight`, for a sojourn that has gone on `since`. The time before it is in
    /// two parts, as its members' pasts are.
    pub fn spread(&self, weight: f64, [early, late]: [f64; 2], since: f64, row: &mut [f64]) {
        if weight == 0.0 {
            return row.fill(0.0);
        }
        let began = early + late;
        let mut fates = [(Probability::certain(true), 0.0); MOST_WEARING];
        for (member, fate) in self.wearing.iter().zip(&mut fates) {
            let age = member.past.early * early + member.past.late * late;
            let Pace { speed, factor, .. } = member.pace;
            let then = if age > 0.0 {
                member.law.at(age).cumulative
            } else {
                member.new
            };
            let now = member.law.at(age + speed * since);
            let chance = Probability::from_cumulative_hazard(
                factor * member.gain(age, speed * since, then, now.cumulative),
            );
            *fate = (chance, factor * speed * now.rate * (began + since));
        }
        let fates = &fates[..self.wearing.len()];
        let mut chance = 0.0;
        for (&(lost, failing), value) in self.recipes.iter().zip(row) {
            if failing.is_none() {
                chance = fates.iter().enumerate().fold(weight, |all, (place, fate)| {
                    all * fate.0.of(lost >> place & 1 == 0)
                });
            }
            // A hazard is infinite at single moments only, which have no weight.
            *value = failing.map_or(chance, |place| {
                if fates[place].1.is_finite() {
                    chance * fates[place].1
                } else {
                    0.0
                }
            });
        }
    }

    /// About how long it lasts.
    pub fn scale(&self) -> Option<f64> {
        let medians = self
            .wearing
            .iter()
            .map(|member| member.landmarks[member.landmarks.len() / 2] / member.pace.speed);
        medians.filter(|time| time.is_normal()).reduce(f64::min)
    }

    /// The times that mark out lives so sharp that samples could miss their ends.
    pub fn narrow_marks(&self) -> impl Iterator<Item = f64> {
        let narrow = self
            .wearing
            .iter()
            .filter(|member| super::unit::is_sharp(&member.landmarks));
        narrow.flat_map(|member| member.landmarks.iter().map(|age| age / member.pace.speed))
    }

    /// The times at which its outputs are not smooth, given those at which the rate of entering it
    /// is not.
    pub fn kinks(&self, entering: &[f64]) -> Vec<f64> {
        let own = self.wearing.iter().flat_map(|member| {
            let starts = entering
                .iter()
                .chain(&[0.0])
                .cartesian_product(member.law.kinks().into_owned());
            let later = starts.map(|(began, age)| {
                began + (age - member.past.late * began).max(0.0) / member.pace.speed
            });
            let kinks = member.law.kinks().into_owned().into_iter();
            later.chain(kinks.map(|age| age / member.past.late))
        });
        own.chain(entering.iter().copied()).collect()
    }

    /// The beginnings, each with the time since, that put some member at a kink or a landmark at
    /// `time`.
    pub fn moments(&self, time: f64) -> impl Iterator<Item = (f64, f64)> {
        self.wearing.iter().flat_map(move |member| {
            let before = member.past.late;
            let speed = member.pace.speed;
            let kinks = member.law.kinks().into_owned().into_iter();
            let ends = member.landmarks.iter().copied().chain(kinks.clone());
            let ends = ends
                .map(move |age| (age - before * time) / (speed - before))
                .map(move |since| (time - since, since));
            ends.chain(kinks.map(move |age| (age / before, time - age / before)))
        })
    }
}
