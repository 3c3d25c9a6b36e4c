//! Barlow and Proschan's importance (1975): the chance that a component's failure is the one that
//! fails the system.
//!
//! Where R is smooth, it is the integral of the component's density times its Birnbaum measure. But
//! R jumps where a law starts below 1 or a table falls to 0, and a density can be too steep for
//! doubles. Each such instant is left out of the integral and crossed in straight steps, which
//! takes the components that fail together in a random order (Owen 1972).

use itertools::Itertools;

use crate::analysis::System;
use crate::analysis::dependence::Evolution;
use crate::analysis::lifetime::{Survival, TimeAxis};
use crate::error::{Error, Result};

/// How far an instant reaches before and after its time, as a share of that time.
const BEFORE: f64 = 1e-13;
const AFTER: f64 = 1e-6;
/// Shares add up to 1, so an error below this does not matter however small the share.
const ACCEPTED_ERROR: f64 = 1e-14;

impl System {
    /// For each component, the probability that its failure is the one that fails the system.
    pub(crate) fn failure_shares(&self) -> Result<Vec<f64>> {
        let survival = Survival::new(self, None, false)?;
        let evolution = &self.evolution()?;
        let count = self.model.components.len();
        self.refuse_dependent_start(evolution)?;
        let instants = instants(evolution);
        let mut axis = TimeAxis::new(&survival, None)?;
        axis.mark(
            instants
                .iter()
                .flat_map(|steps| [steps[0], steps[steps.len() - 1]]),
        );
        let is_inside = |time: f64| {
            let begun = instants.partition_point(|steps| steps[0] <= time);
            instants[..begun]
                .last()
                .is_some_and(|steps| time < steps[steps.len() - 1])
        };
        let mut shares = axis.integrate(None, count, ACCEPTED_ERROR, |times| {
            let mut rates = evolution.failure_rates(times)?;
            for (row, _) in rates
                .chunks_mut(count.max(1))
                .zip(times)
                .filter(|(_, time)| is_inside(**time))
            {
                row.fill(0.0);
            }
            Ok(rates)
        })?;
        let steps = instants.iter().flat_map(|steps| {
            steps
                .iter()
                .tuple_windows()
                .map(|(&from, &to)| (Some(from), to))
        });
        for (from, to) in steps.chain([(None, 0.0)]) {
            for (share, more) in shares.iter_mut().zip(evolution.failures_across(from, to)?) {
                *share += more;
            }
        }
        Ok(shares)
    }

    /// A group's states do not tell in which order its members failed at the start.
    fn refuse_dependent_start(&self, evolution: &Evolution) -> Result<()> {
        for group in &evolution.dependencies.groups {
            let is_given = |member: usize| {
                self.forced
                    .get(group.ids[member])
                    .is_some_and(Option::is_some)
            };
            if (0..group.members.len())
                .any(|member| group.start(member).q > NEGLIGIBLE && !is_given(member))
            {
                return Err(Error::input(format!(
                    "members of the group of {} may have failed at time 0",
                    group.title
                ))
                .help(
                    "under standby or load sharing, Barlow-Proschan needs laws that start at R = 1",
                ));
            }
        }
        Ok(())
    }
}

/// Below the accuracy to which a group that ages is solved.
const NEGLIGIBLE: f64 = 1e-9;

/// The instants after 0 at which some hazard is infinite, in order, each as the times of its steps.
fn instants(evolution: &Evolution) -> Vec<Vec<f64>> {
    let mut instants: Vec<Vec<f64>> = Vec::new();
    for time in evolution
        .poles()
        .into_iter()
        .sorted_by(f64::total_cmp)
        .dedup()
    {
        // The steps grow with their distance from the pole, as a steep density falls.
        let offsets = std::iter::successors(Some(BEFORE), |offset| Some(2.0 * offset))
            .take_while(|&offset| offset < AFTER);
        let steps = [-BEFORE]
            .into_iter()
            .chain(offsets)
            .map(|offset| time * (1.0 + offset))
            .collect_vec();
        match instants.last_mut() {
            Some(earlier) if earlier[earlier.len() - 1] >= steps[0] => {
                earlier.extend(steps);
                earlier.sort_by(f64::total_cmp);
            }
            _ => instants.push(steps),
        }
    }
    instants
}
