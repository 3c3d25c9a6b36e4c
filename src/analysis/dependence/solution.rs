//! A group's joint law over time, by whichever method its laws allow.

use super::group::Group;
use super::markov::Markov;
use super::renewal::Renewal;
use super::states::{Joint, States};
use super::unit::Unit;
use crate::budget::Budget;
use crate::error::{Error, Result, Setting, say};
use crate::numeric::calculus::Real;
use crate::numeric::{Power, ScaledFloat};

#[derive(Debug)]
pub(crate) struct Solution {
    pub states: States,
    pub solver: Solver,
    /// The group's, for messages.
    title: String,
}

#[derive(Debug)]
pub(crate) enum Solver {
    Markov(Box<(Markov<f64>, Markov<ScaledFloat>)>),
    Renewal(Renewal),
}

/// A kind of number in which a chain is kept.
pub(crate) trait Precision: Real {
    fn chain(both: &(Markov<f64>, Markov<ScaledFloat>)) -> &Markov<Self>;
}

impl Precision for f64 {
    fn chain(both: &(Markov<f64>, Markov<ScaledFloat>)) -> &Markov<Self> {
        &both.0
    }
}

impl Precision for ScaledFloat {
    fn chain(both: &(Markov<f64>, Markov<ScaledFloat>)) -> &Markov<Self> {
        &both.1
    }
}

impl Solution {
    pub fn of(group: &Group, budget: &Budget) -> Result<Self> {
        let solve = || {
            let states = States::of(group, budget)?;
            let solver = if group.members.iter().any(Unit::ages) {
                Solver::Renewal(Renewal::new(group, &states, budget)?)
            } else {
                Solver::Markov(Box::new((
                    Markov::new(group, &states)?,
                    Markov::new(group, &states)?,
                )))
            };
            Ok(Self {
                states,
                solver,
                title: group.title.clone(),
            })
        };
        solve().map_err(|error| left_to_simulation(error, &group.title, budget))
    }

    pub fn at<T: Precision>(&self, time: f64, budget: &Budget) -> Result<Joint<T>> {
        match &self.solver {
            Solver::Markov(both) => T::chain(both).at(&self.states, time, budget),
            Solver::Renewal(renewal) => {
                let Joint { chances, flows } = renewal
                    .at(&self.states, time, budget)
                    .map_err(|error| left_to_simulation(error, &self.title, budget))?;
                let convert = |values: Vec<f64>| values.into_iter().map(T::from).collect();
                Ok(Joint {
                    chances: convert(chances),
                    flows: convert(flows),
                })
            }
        }
    }

    /// For each state, how the chance of staying in it falls in the end. Given a member, only the
    /// states count in which it is in service.
    pub fn tails(&self, group: &Group, serving: Option<usize>) -> Vec<Power> {
        let counts = |state| serving.is_none_or(|member| self.states.in_service(state, member));
        let mut tails: Vec<Power> = (0..self.states.failed.len())
            .map(|state| Power::of(f64::from(counts(state))))
            .collect();
        for exit in &self.states.exits {
            let tail = group.members[exit.member]
                .law()
                .map_or(0.0, |law| law.tail());
            tails[exit.from].0 += tail * self.states.paces[exit.from][exit.member].factor;
        }
        tails
    }
}

fn left_to_simulation(error: Error, title: &str, budget: &Budget) -> Error {
    if !budget.is_stated_limit(&error) {
        return error;
    }
    let remedy = say!(
        "run `reliability` or `lifetime` with {}, which gives an interval",
        Setting::Method.to("simulation")
    );
    error
        .map_cause(|cause| {
            say!(
                "only simulation can answer for the group of {title}: {}",
                cause
            )
        })
        .advise(remedy)
}
