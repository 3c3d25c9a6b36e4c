//! Rates that belong to single components: of failing the system, and of running while it works.

use itertools::Itertools;

use super::course::Course;
use crate::error::Result;
use crate::numeric::Pair;
use crate::structure::lanes::{Lanes, Trend};

impl Course<'_> {
    fn variables(&self, sources: &[Trend<Lanes>]) -> Vec<Pair<Lanes>> {
        self.source().iter().map(|&source| sources[source].chance).collect()
    }

    /// For each time, and within it for each component, the density with which its failure is the system's.
    ///
    /// They add up to the system's density. The members of a common cause share its part equally.
    pub fn failure_rates(&self, times: &[f64]) -> Result<Vec<f64>> {
        let ties = self.ties;
        self.passes(times, |times, sources: &mut Vec<_>, values| {
            self.fill(times, sources)?;
            let (_, slopes) = self.circuit.gradient(&self.variables(sources), self.budget)?;
            for (lane, &time) in times.iter().enumerate() {
                let alone = |unit: usize| match slopes[unit].0[lane] {
                    0.0 => 0.0,
                    slope => slope * sources[self.source()[unit]].density.0[lane],
                };
                let mut rates = (0..ties.units.len()).map(alone).collect_vec();
                for classes in self.classes {
                    let solution = ties.solution(classes.group, self.budget)?;
                    let joint = solution.at::<f64>(time, self.budget)?;
                    let advantages = classes.advantages(&joint.chances, |variable| slopes[variable].0[lane]);
                    let of = |state: usize| advantages[classes.of_state[state]];
                    for (exit, flow) in solution.states.exits.iter().zip(joint.flows) {
                        let loss: f64 = exit.to.iter().map(|&(to, share)| share * (of(exit.from) - of(to))).sum();
                        rates[ties.groups[classes.group].ids[exit.member]] += flow * loss;
                    }
                }
                let shared =
                    |causes: &[usize]| causes.iter().map(|&c| rates[c] / ties.strikes[c].len() as f64).sum::<f64>();
                values.extend(ties.causes.iter().zip(&rates).map(|(causes, own)| (own + shared(causes)).max(0.0)));
            }
            Ok(())
        })
    }

    /// For each time, and within it for each of these components, the probability that it runs and the system works.
    pub fn running(&self, components: &[usize], times: &[f64]) -> Result<Vec<f64>> {
        let ties = self.ties;
        let outer_causes = |component: usize| {
            ties.causes[component].iter().copied().filter(|&cause| ties.place[cause].is_none()).collect_vec()
        };
        let by_causes = components.iter().copied().enumerate().into_group_map_by(|&(_, c)| outer_causes(c));
        self.passes(times, |times, sources: &mut Vec<_>, values| {
            self.fill(times, sources)?;
            let first = values.len();
            values.resize(first + times.len() * components.len(), 0.0);
            for (causes, members) in &by_causes {
                let mut variables = self.variables(sources);
                causes.iter().for_each(|&cause| variables[cause] = Pair::certain(true));
                let (system, slopes) = self.circuit.gradient(&variables, self.budget)?;
                for (lane, &time) in times.iter().enumerate() {
                    let spared: f64 = causes
                        .iter()
                        .map(|&c| Ok(ties.units[c].trend::<f64>(time)?.chance.p))
                        .product::<Result<_>>()?;
                    for &(column, component) in members {
                        let runs = self.runs(component, time, system.p.0[lane], |variable| slopes[variable].0[lane])?;
                        values[first + lane * components.len() + column] = spared * runs.max(0.0);
                    }
                }
            }
            Ok(())
        })
    }

    /// The probability that a component's own unit runs and the system works, from R and its slopes.
    fn runs(&self, component: usize, time: f64, reliability: f64, slope: impl Fn(usize) -> f64) -> Result<f64> {
        let Some((group, member)) = self.ties.place[component] else {
            let unit = &self.ties.units[component];
            let Pair { p, q } = unit.trend::<f64>(time)?.chance;
            return Ok(unit.activity(time) * p * (reliability + q * slope(component)));
        };
        let solution = self.ties.solution(group, self.budget)?;
        let (states, chances) = (&solution.states, solution.at::<f64>(time, self.budget)?.chances);
        let classes = self.classes.binary_search_by_key(&group, |classes| classes.group).ok().map(|i| &self.classes[i]);
        let advantages = classes.map(|classes| (classes, classes.advantages(&chances, slope)));
        let advantage = |state: usize| advantages.as_ref().map_or(0.0, |(classes, of)| of[classes.of_state[state]]);
        let share = |state: usize| chances[state] * states.paces[state][member].activity(time);
        let in_service = (0..chances.len()).filter(|&state| states.in_service(state, member));
        Ok(in_service.map(|state| share(state) * (reliability + advantage(state))).sum())
    }
}
