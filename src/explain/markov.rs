//! A small system with constant rates as a Markov chain, solved in symbols.
//!
//! Nothing is repaired, so each state follows from those before it. States with the same future are one.

use std::cmp::Reverse;

use itertools::Itertools;
use num_rational::BigRational;
use num_traits::One;

use super::data::{Data, Rate};
use super::exponentials::{Exponentials, plus};
use super::subject::Subject;
use crate::analysis::dependence::FailureChain;
use crate::budget::cost::limit;
use crate::error::{ErrorKind, Result};
use crate::model::Duty;
use crate::numeric::Decimal;
use crate::sorting::Arrange;

/// The most components and working states of a chain, and the most terms of a state's probability.
const MOST_COMPONENTS: usize = 40;
const MOST_STATES: usize = 24;
const MOST_TERMS: usize = 150;

/// The rate from one state to another.
#[derive(Clone, PartialEq)]
pub(super) struct Step {
    /// None if the system fails.
    pub to: Option<usize>,
    /// The duty cycle at whose rests the rate is 0.
    pub duty: Option<Duty>,
    pub rate: Rate,
}

pub(super) struct State {
    /// The sets of failed components that it stands for.
    pub failed: Vec<Vec<usize>>,
    pub steps: Vec<Step>,
    /// The components with an output that run in it, each with its duty cycle.
    pub producers: Vec<(usize, Option<Duty>)>,
    /// Its probability at time 0.
    pub start: BigRational,
}

pub(super) struct Chain {
    /// The working states, each after those that lead to it.
    pub states: Vec<State>,
    /// Their probabilities. None under a duty cycle, or if they are too long.
    pub chances: Option<Vec<Exponentials>>,
}

/// The decimal that a product of a few decimals stands for.
pub(super) fn exactly(number: f64) -> BigRational {
    Decimal::parse(&format!("{number:.13e}"))
        .unwrap_or_default()
        .to_fraction()
}

impl State {
    /// The rate of leaving it, by the steps that `counts`.
    pub fn leaving(&self, counts: fn(&Step) -> bool) -> Rate {
        let steps = self.steps.iter().filter(|step| counts(step));
        steps.fold(Rate::new(), |sum, step| {
            plus(&sum, &BigRational::one(), &step.rate)
        })
    }

    pub fn has_rests(&self) -> bool {
        self.steps.iter().any(|step| step.duty.is_some())
            || self.producers.iter().any(|(_, duty)| duty.is_some())
    }
}

impl Chain {
    /// None if some law ages, some probability is a symbol, or the states are too many.
    pub fn of(subject: &Subject) -> Result<Option<Self>> {
        let system = subject.system;
        let data = &subject.data;
        let is_constant =
            |&member: &usize| data.rates[member].is_some() || data.p[member].number().is_some();
        let is_plain = subject.coherent && data.is_timed() && !data.is_momentary;
        if !(is_plain
            && system.forced.len() <= MOST_COMPONENTS
            && subject.members.iter().all(is_constant))
        {
            return Ok(None);
        }
        let found = match system
            .with_step_limit(limit::EXPLAINED_CHAIN)
            .failure_chain()
        {
            Err(error) if error.kind() == ErrorKind::Input => None,
            found => system.budget.if_affordable(found)?,
        };
        let states = found.and_then(|found| lumped(subject, &found));
        Ok(states
            .filter(|states| (1..=MOST_STATES).contains(&states.len()))
            .map(|states| Self {
                chances: chances(&states, &subject.data),
                states,
            }))
    }

    pub fn reliability(&self) -> Option<Exponentials> {
        let mut sum = Exponentials::default();
        self.chances
            .as_ref()?
            .iter()
            .for_each(|own| sum.add(own.clone()));
        Some(sum)
    }
}

/// Merges the states from which the same rates lead to the same states.
fn lumped(subject: &Subject, found: &FailureChain) -> Option<Vec<State>> {
    let components = &subject.system.model.components;
    // From the last state back. They are turned round in the end.
    let mut states: Vec<State> = Vec::new();
    let mut class_of = vec![0; found.states.len()];
    for (index, state) in found.states.iter().enumerate().rev() {
        let mut steps: Vec<Step> = Vec::new();
        for exit in &state.exits {
            let (to, duty) = (exit.to.map(|to| class_of[to]), exit.duty);
            let place = steps
                .iter()
                .position(|step| (step.to, step.duty) == (to, duty))
                .unwrap_or(steps.len());
            if place == steps.len() {
                steps.push(Step {
                    to,
                    duty,
                    rate: Rate::new(),
                });
            }
            steps[place].rate = plus(
                &steps[place].rate,
                &exactly(exit.factor),
                subject.data.rates[exit.component].as_ref()?,
            );
        }
        steps.retain(|step| !step.rate.is_empty());
        steps.arrange_by_key(|step| (Reverse(step.to), step.duty.is_some()));
        let produces = |&&(component, _): &&(usize, _)| components[component].output.is_some();
        let producers = state.running.iter().filter(produces).copied().collect_vec();

        let is_like = |other: &State| other.steps == steps && other.producers == producers;
        class_of[index] = states.iter().position(is_like).unwrap_or(states.len());
        if class_of[index] == states.len() {
            states.push(State {
                failed: Vec::new(),
                steps,
                producers,
                start: BigRational::default(),
            });
        }
        states[class_of[index]]
            .failed
            .insert(0, state.failed.clone());
        if states.len() > MOST_STATES {
            return None;
        }
    }
    for &(state, chance) in &found.starts {
        states[class_of[state]].start += exactly(chance);
    }
    let count = states.len();
    for step in states.iter_mut().flat_map(|state| &mut state.steps) {
        step.to = step.to.map(|to| count - 1 - to);
    }
    states.reverse();
    Some(states)
}

fn chances(states: &[State], data: &Data) -> Option<Vec<Exponentials>> {
    let mut inflows = vec![Exponentials::default(); states.len()];
    let mut chances = Vec::new();
    for (index, state) in states.iter().enumerate() {
        if state.steps.iter().any(|step| step.duty.is_some()) || inflows[index].len() > MOST_TERMS {
            return None;
        }
        let leaving = state.leaving(|_| true);
        let mut own = Exponentials::new(state.start.clone(), leaving.clone());
        own.add(inflows[index].convolved(&leaving, data));
        for step in &state.steps {
            if let Some(to) = step.to {
                inflows[to].add(own.times(&step.rate, 1, data));
            }
        }
        chances.push(own);
    }
    Some(chances)
}
