//! A system over time: its variables at each time, put through the structure function, eight times
//! to a pass.
//!
//! Its inputs are the *sources*: each distinct unit, and then the variables of the
//! groups' classes.

use foldhash::HashMap;
use itertools::Itertools;

use super::classes::Classes;
use super::dependency_groups::DependencyGroups;
use super::solution::{Precision, Solver};
use crate::budget::Budget;
use crate::error::Result;
use crate::model::Duty;
use crate::numeric::{LANES, Lanes, Power, Probability, ScaledFloat, Semiring, Trend};
use crate::structure::OverTime;

/// Steps of work below which threads cost more than they save.
const WORTH_THREADS: usize = 200_000;
/// What a law costs at one time.
const STEPS_PER_SOURCE: usize = 4;
/// What a dependent group costs in one pass, at least.
const STEPS_PER_GROUP: usize = 400;
/// A pass in scaled floats costs so many in lanes.
const SCALED_COST: usize = 8;

/// The part of an [`Evolution`] that is kept.
#[derive(Debug)]
pub(crate) struct Sources {
    /// Units that differ from each other. Equal ones are computed once.
    distinct: Vec<usize>,
    /// For each variable, its place among the distinct units and then the variables of the classes.
    source: Vec<usize>,
}

impl Sources {
    pub fn new(function: &OverTime, dependencies: &DependencyGroups, variables: usize) -> Self {
        let mut distinct = Vec::new();
        let mut source = vec![0; variables];
        let mut seen = HashMap::default();
        for unit in function
            .evaluator
            .variables()
            .filter(|&variable| variable < dependencies.units.len())
        {
            source[unit] = *seen
                .entry(dependencies.units[unit].fingerprint())
                .or_insert(distinct.len());
            if source[unit] == distinct.len() {
                distinct.push(unit);
            }
        }
        for (source, place) in source[dependencies.units.len()..]
            .iter_mut()
            .zip(distinct.len()..)
        {
            *source = place;
        }
        Self { distinct, source }
    }
}

/// What it takes to evaluate a system at any time.
pub(crate) struct Evolution<'a> {
    pub dependencies: &'a DependencyGroups,
    pub classes: &'a [Classes],
    pub function: OverTime<'a>,
    pub sources: &'a Sources,
    pub budget: &'a Budget,
}

impl Evolution<'_> {
    /// Hands over the trend of each source in turn.
    fn each_source<T: Precision>(&self, time: f64, mut take: impl FnMut(Trend<T>)) -> Result<()> {
        for &unit in &self.sources.distinct {
            take(self.dependencies.units[unit].trend(time)?);
        }
        for classes in self.classes {
            let solution = self.dependencies.solution(classes.group, self.budget)?;
            classes
                .trends(&solution.states, &solution.at(time, self.budget)?)
                .into_iter()
                .for_each(&mut take);
        }
        Ok(())
    }

    /// Puts the sources at up to [`LANES`] times into `lanes`.
    pub(super) fn fill(&self, times: &[f64], lanes: &mut Vec<Trend<Lanes>>) -> Result<()> {
        let count =
            self.sources.distinct.len() + self.sources.source.len() - self.dependencies.units.len();
        lanes.resize(count.max(1), Trend::steady(Probability::certain(true)));
        for (lane, &time) in times.iter().enumerate() {
            let mut source = 0;
            self.each_source(time, |trend| {
                lanes[source].set(lane, trend);
                source += 1;
            })?;
        }
        self.budget
            .spend(self.function.cost() + STEPS_PER_SOURCE * count * times.len())
    }

    /// For each variable, its place among the sources. Those that the circuit does not read have
    /// any.
    pub(super) fn source(&self) -> &[usize] {
        &self.sources.source
    }

    /// Runs `pass` on each few times, with scratch space, on several threads if that pays.
    pub(super) fn passes<S: Default, V: Send>(
        &self,
        times: &[f64],
        pass: impl Fn(&[f64], &mut S, &mut Vec<V>) -> Result<()> + Sync,
    ) -> Result<Vec<V>> {
        let run = |times: &[f64]| {
            let mut scratch = S::default();
            let mut values = Vec::with_capacity(times.len());
            times
                .chunks(LANES)
                .try_for_each(|few| pass(few, &mut scratch, &mut values))
                .map(|()| values)
        };
        let cost = self.function.cost()
            + STEPS_PER_SOURCE * LANES * self.sources.distinct.len()
            + STEPS_PER_GROUP * self.classes.len();
        let passes = times.len().div_ceil(LANES);
        if passes < 2 || cost * passes < WORTH_THREADS {
            return run(times);
        }
        let shares = self.budget.parallel(|| {
            let share = LANES * passes.div_ceil(rayon::current_num_threads());
            let shares = times.chunks(share).collect_vec();
            self.budget
                .map_parallel(shares.len(), |index| run(shares[index]))
        });
        shares.into_iter().flatten_ok().collect()
    }

    /// R and Q at each time.
    pub fn chances(&self, times: &[f64]) -> Result<Vec<Probability>> {
        self.passes(
            times,
            |times, (sources, slots): &mut (Vec<Trend<Lanes>>, Vec<_>), values| {
                self.fill(times, sources)?;
                let system = self.function.chance(
                    times.len(),
                    |variable| sources[self.source()[variable]].chance,
                    slots,
                )?;
                values.extend((0..times.len()).map(|lane| system.lane(lane)));
                Ok(())
            },
        )
    }

    /// R, Q and the density at each time. The density is not finite where that of some component is
    /// not.
    pub fn trends(&self, times: &[f64]) -> Result<Vec<Trend>> {
        self.passes(
            times,
            |times, (sources, slots): &mut (Vec<Trend<Lanes>>, Vec<_>), values| {
                self.fill(times, sources)?;
                let system = self.function.trend(
                    times.len(),
                    |variable| sources[self.source()[variable]],
                    slots,
                )?;
                values.extend((0..times.len()).map(|lane| system.lane(lane)));
                Ok(())
            },
        )
    }

    /// The same at one time, past underflow.
    pub fn scaled_trend(&self, time: f64) -> Result<Trend<ScaledFloat>> {
        let mut sources = Vec::new();
        self.each_source(time, |trend| sources.push(trend))?;
        self.budget.spend(SCALED_COST * self.function.cost())?;
        self.function
            .scaled_trend(|variable| sources[self.source()[variable]])
    }

    /// The α with which, in the end, the chance falls like t^−α that the system works, and a
    /// component runs if one is given.
    pub fn tail(&self, running: Option<usize>) -> Result<f64> {
        let dependencies = self.dependencies;
        let mut given = Power::one();
        let mut variables = dependencies
            .units
            .iter()
            .map(|unit| unit.tail())
            .collect_vec();
        let needed = running
            .iter()
            .flat_map(|component| dependencies.causes[*component].iter().chain([component]));
        for &unit in needed.filter(|&&unit| dependencies.place[unit].is_none()) {
            given =
                given.times(&std::mem::replace(&mut variables[unit], Probability::certain(true)).p);
        }
        let place = running.and_then(|component| dependencies.place[component]);
        let tails_of = |group: usize| {
            let member = place.filter(|place| place.0 == group).map(|place| place.1);
            dependencies
                .solution(group, self.budget)
                .map(|solution| solution.tails(&dependencies.groups[group], member))
        };
        if let Some((group, _)) = place {
            given = given.times(
                &tails_of(group)?
                    .iter()
                    .fold(Power::zero(), |sum, tail| sum.plus(tail)),
            );
        }
        for classes in self.classes {
            let shares = |Probability { p, q }: Probability<Power>| Probability {
                p: p.over(&p.plus(&q)),
                q: q.over(&p.plus(&q)),
            };
            variables.extend(
                classes
                    .splits(&tails_of(classes.group)?)
                    .into_iter()
                    .map(shares),
            );
        }
        Ok(given.times(&self.function.tail(&variables)?).0)
    }

    /// The times, but for duty cycles, at which R has a kink or may drop sharply.
    pub fn marks(&self) -> Result<Vec<f64>> {
        let mut marks = self
            .sources
            .distinct
            .iter()
            .flat_map(|&unit| self.dependencies.units[unit].marks())
            .collect_vec();
        for classes in self.classes {
            if let Solver::Renewal(renewal) = &self
                .dependencies
                .solution(classes.group, self.budget)?
                .solver
            {
                marks.extend(&renewal.marks);
            }
        }
        Ok(marks)
    }

    /// The times after 0 at which a unit outside the groups has an infinite hazard.
    pub fn poles(&self) -> Vec<f64> {
        self.sources
            .distinct
            .iter()
            .flat_map(|&unit| self.dependencies.units[unit].poles())
            .collect()
    }

    pub fn duties(&self) -> Vec<Duty> {
        Duty::distinct(self.dependencies.units.iter().filter_map(|unit| unit.duty))
    }
}
