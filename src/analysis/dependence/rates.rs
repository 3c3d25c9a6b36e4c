//! Rates that belong to single components: of failing the system, and of running while it works.

use std::collections::hash_map::Entry;

use foldhash::HashMap;
use itertools::Itertools;

use super::evolution::Evolution;
use super::states::Joint;
use crate::analysis::Life;
use crate::error::Result;
use crate::numeric::calculus::{Quadrature, Span};
use crate::numeric::{Differentiable, Lanes, Probability, Semiring, Trend};

/// Over so small a fall of R, the slopes are straight lines too.
const SMALL_FALL: f64 = 1e-5;

impl Evolution<'_> {
    fn variables(&self, sources: &[Trend<Lanes>]) -> Vec<Probability<Lanes>> {
        self.source()
            .iter()
            .map(|&source| sources[source].chance)
            .collect()
    }

    /// For each time, and within it for each component, the density with which its failure is the
    /// system's.
    ///
    /// They add up to the system's density. The members of a common cause share its part equally.
    pub fn failure_rates(&self, times: &[f64]) -> Result<Vec<f64>> {
        let dependencies = self.dependencies;
        self.passes(times, |times, sources: &mut Vec<_>, values| {
            self.fill(times, sources)?;
            let (_, slopes) = self
                .function
                .gradient(times.len(), &self.variables(sources))?;
            for (lane, &time) in times.iter().enumerate() {
                let alone = |unit: usize| match slopes[unit].0[lane] {
                    0.0 => 0.0,
                    slope => slope * sources[self.source()[unit]].density.0[lane],
                };
                let mut rates = (0..dependencies.units.len()).map(alone).collect_vec();
                self.add_groups(time, |variable| slopes[variable].0[lane], &mut rates)?;
                values.extend(self.by_component(&rates));
            }
            Ok(())
        })
    }

    /// Adds the rates of the groups' members to those of the units, given ∂R/∂p of the variables.
    fn add_groups(&self, time: f64, slope: impl Fn(usize) -> f64, rates: &mut [f64]) -> Result<()> {
        for classes in self.classes {
            let solution = self.dependencies.solution(classes.group, self.budget)?;
            let joint = solution.at::<f64>(time, self.budget)?;
            let advantages = classes.advantages(&joint.chances, &slope);
            let of = |state: usize| advantages[classes.of_state[state]];
            for (exit, flow) in solution.states.exits.iter().zip(joint.flows) {
                let loss: f64 = exit
                    .to
                    .iter()
                    .map(|&(to, share)| share * (of(exit.from) - of(to)))
                    .sum();
                rates[self.dependencies.groups[classes.group].ids[exit.member]] += flow * loss;
            }
        }
        Ok(())
    }

    /// From the units' parts, each component's own and its equal share of its common causes'.
    fn by_component(&self, parts: &[f64]) -> impl Iterator<Item = f64> {
        let dependencies = self.dependencies;
        let shared = move |causes: &[usize]| {
            causes
                .iter()
                .map(|&c| parts[c] / dependencies.strikes[c].len() as f64)
                .sum::<f64>()
        };
        dependencies
            .causes
            .iter()
            .zip(parts)
            .map(move |(causes, own)| (own + shared(causes)).max(0.0))
    }

    /// For each component, the probability that its failure between two times is the system's, if
    /// the units move from their chances at the one to those at the other in a straight line.
    /// Without the first, all start as working.
    pub fn failures_across(&self, from: Option<f64>, to: f64) -> Result<Vec<f64>> {
        let dependencies = self.dependencies;
        let mut sources = Vec::new();
        self.fill(&[from.unwrap_or(to), to], &mut sources)?;
        let ends = self.variables(&sources);
        let at = |lane: usize| {
            ends.iter()
                .map(|end| Probability {
                    p: end.p.0[lane],
                    q: end.q.0[lane],
                })
                .collect_vec()
        };
        let mut start = at(0);
        let end = at(1);
        for (chance, unit) in start
            .iter_mut()
            .zip(&dependencies.units)
            .filter(|_| from.is_none())
        {
            // A fixed probability is a component that is forced, and so fails nothing.
            *chance = if matches!(unit.life, Life::Timed(_)) {
                Probability::certain(true)
            } else {
                *chance
            };
        }
        let falls = start
            .iter()
            .zip(&end)
            .take(dependencies.units.len())
            .map(|(a, b)| f64::gap(a, b).max(0.0))
            .collect_vec();
        let span = to - from.unwrap_or(to);
        if span == 0.0 && falls.iter().all(|&fall| fall == 0.0) {
            return Ok(vec![0.0; dependencies.causes.len()]);
        }
        let parts_at = |done: f64| {
            let mix = |a: f64, b: f64| a * (1.0 - done) + b * done;
            let chances = start
                .iter()
                .zip(&end)
                .map(|(a, b)| Probability {
                    p: mix(a.p, b.p),
                    q: mix(a.q, b.q),
                })
                .collect_vec();
            let (_, slopes) = self.function.evaluator.gradient(&chances)?;
            let mut parts = vec![0.0; falls.len()];
            if span > 0.0 {
                self.add_groups(to, |variable| slopes[variable], &mut parts)?;
            }
            let with_own = |((part, fall), slope): ((&f64, &f64), &f64)| part * span + fall * slope;
            Ok(self
                .by_component(
                    &parts
                        .iter()
                        .zip(&falls)
                        .zip(&slopes)
                        .map(with_own)
                        .collect_vec(),
                )
                .collect_vec())
        };

        if falls.iter().sum::<f64>() < SMALL_FALL {
            return parts_at(0.5);
        }
        let quadrature = Quadrature {
            absolute: 1e-14,
            ..Quadrature::default()
        };
        quadrature.vector(
            Span::between(vec![0.0, 1.0]),
            dependencies.causes.len(),
            |points| {
                points
                    .iter()
                    .map(|&done| parts_at(done))
                    .flatten_ok()
                    .collect()
            },
        )
    }

    /// For each time, and within it for each of these components, the probability that it runs and
    /// the system works.
    pub fn running(&self, components: &[usize], times: &[f64]) -> Result<Vec<f64>> {
        self.passes(
            times,
            |times, (sources, slots): &mut (Vec<_>, Vec<_>), values| {
                self.fill(times, sources)?;
                let variables = self.variables(sources);
                let (system, slopes) = self.function.gradient(times.len(), &variables)?;
                let mut columns = Vec::new();
                let mut joints = HashMap::default();
                for &component in components {
                    let mut given = HashMap::default();
                    let runs = self.runs(component, times, &mut joints, &mut given)?;
                    let works = if self.dependencies.binds(component) {
                        self.budget.spend(self.function.cost())?;
                        self.function
                            .chance(
                                times.len(),
                                |index| *given.get(&index).unwrap_or(&variables[index]),
                                slots,
                            )?
                            .p
                    } else {
                        system
                            .p
                            .plus(&variables[component].q.times(&slopes[component]))
                    };
                    columns.push(runs.times(&works));
                }
                values.extend(
                    (0..times.len())
                        .flat_map(|lane| columns.iter().map(move |column| column.0[lane])),
                );
                Ok(())
            },
        )
    }

    /// The probability that a component runs. `given` gets the variables that this condition
    /// changes, and `joints` keeps each group's states at these times.
    fn runs(
        &self,
        component: usize,
        times: &[f64],
        joints: &mut HashMap<usize, Vec<Joint>>,
        given: &mut HashMap<usize, Probability<Lanes>>,
    ) -> Result<Lanes> {
        let dependencies = self.dependencies;
        let mut runs = Lanes::one();
        for &id in dependencies.causes[component]
            .iter()
            .chain([&component])
            .filter(|&&id| dependencies.place[id].is_none())
        {
            given.insert(id, Probability::certain(true));
            for (runs, &time) in runs.0.iter_mut().zip(times) {
                let activity = if id == component {
                    dependencies.units[id].activity(time)
                } else {
                    1.0
                };
                *runs *= activity * dependencies.units[id].trend::<f64>(time)?.chance.p;
            }
        }
        let Some((group, member)) = dependencies.place[component] else {
            return Ok(runs);
        };
        let solution = dependencies.solution(group, self.budget)?;
        let joints = match joints.entry(group) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(place) => place.insert(
                times
                    .iter()
                    .map(|&time| solution.at(time, self.budget))
                    .try_collect()?,
            ),
        };
        let classes = self.classes.iter().find(|classes| classes.group == group);
        for (lane, (joint, &time)) in joints.iter().zip(times).enumerate() {
            let running = |(state, chance): (usize, &f64)| {
                if solution.states.in_service(state, member) {
                    chance * solution.states.paces[state][member].activity(time)
                } else {
                    0.0
                }
            };
            let weights = joint.chances.iter().enumerate().map(running).collect_vec();
            runs.0[lane] *= weights.iter().sum::<f64>();
            for (variable, split) in classes
                .iter()
                .flat_map(|classes| classes.variables.clone().zip(classes.splits(&weights)))
            {
                let chance = given.entry(variable).or_insert(Probability::certain(false));
                let whole = split.p + split.q;
                if whole > 0.0 {
                    chance.p.0[lane] = split.p / whole;
                    chance.q.0[lane] = split.q / whole;
                }
            }
        }
        Ok(runs)
    }
}
