//! A system's course over time: its variables at each time, put through one compiled program.

use std::collections::HashMap;

use itertools::Itertools;
use rayon::prelude::*;

use super::classes::Classes;
use super::solution::{Precision, Solver};
use super::ties::Ties;
use super::unit::Power;
use crate::budget::Budget;
use crate::error::Result;
use crate::model::Duty;
use crate::numeric::calculus::Faint;
use crate::numeric::{Pair, Weight};
use crate::structure::Circuit;
use crate::structure::lanes::{LANES, Lanes, Program, Trend};

/// Steps of work below which threads cost more than they save.
const WORTH_THREADS: usize = 200_000;

/// The part of a [`Course`] that is kept.
#[derive(Debug)]
pub(crate) struct Compiled {
    program: Program,
    /// Units that differ from each other. Equal ones are computed once.
    distinct: Vec<usize>,
    /// For each variable, its place among the distinct units and then the variables of the classes.
    source: Vec<usize>,
}

impl Compiled {
    pub fn new(circuit: &Circuit, ties: &Ties, variables: usize, budget: &Budget) -> Result<Self> {
        let program = Program::new(circuit, budget)?;
        let (mut distinct, mut source, mut seen) = (Vec::new(), vec![0; variables], HashMap::new());
        for unit in program.variables().filter(|&variable| variable < ties.units.len()) {
            source[unit] = *seen.entry(format!("{:?}", ties.units[unit])).or_insert(distinct.len());
            distinct.extend((source[unit] == distinct.len()).then_some(unit));
        }
        source[ties.units.len()..].iter_mut().zip(distinct.len()..).for_each(|(source, place)| *source = place);
        Ok(Self { program, distinct, source })
    }
}

pub(crate) struct Course<'a> {
    pub ties: &'a Ties,
    pub classes: &'a [Classes],
    pub circuit: &'a Circuit,
    pub compiled: &'a Compiled,
    pub budget: &'a Budget,
}

impl Course<'_> {
    /// Hands over the trend of each source in turn.
    fn sources<T: Precision>(&self, time: f64, mut take: impl FnMut(Trend<T>)) -> Result<()> {
        for &unit in &self.compiled.distinct {
            take(self.ties.units[unit].trend(time)?);
        }
        for classes in self.classes {
            let solution = self.ties.solution(classes.group, self.budget)?;
            classes.trends(&solution.states, &solution.at(time, self.budget)?).into_iter().for_each(&mut take);
        }
        Ok(())
    }

    /// Puts the sources at up to [`LANES`] times into `lanes`.
    pub(super) fn fill(&self, times: &[f64], lanes: &mut Vec<Trend<Lanes>>) -> Result<()> {
        let count = self.compiled.distinct.len() + self.compiled.source.len() - self.ties.units.len();
        lanes.resize(count.max(1), Trend::steady(Pair::certain(true)));
        for (lane, &time) in times.iter().enumerate() {
            let mut places = lanes.iter_mut();
            self.sources(time, |trend| places.next().into_iter().for_each(|place| place.set(lane, trend)))?;
        }
        self.budget.spend(self.compiled.program.cost() + 4 * count * times.len())
    }

    /// For each variable, its place among the sources. Those that the circuit does not read have any.
    pub(super) fn source(&self) -> &[usize] {
        &self.compiled.source
    }

    pub(super) fn program(&self) -> &Program {
        &self.compiled.program
    }

    /// Runs `pass` on each few times, with scratch space, on several threads if that pays.
    pub(super) fn passes<S: Default, V: Send>(
        &self,
        times: &[f64],
        pass: impl Fn(&[f64], &mut S, &mut Vec<V>) -> Result<()> + Sync,
    ) -> Result<Vec<V>> {
        let run = |times: &[f64]| {
            let (mut scratch, mut values) = (S::default(), Vec::with_capacity(times.len()));
            times.chunks(LANES).try_for_each(|few| pass(few, &mut scratch, &mut values)).map(|()| values)
        };
        let cost = self.compiled.program.cost() + 4 * LANES * self.compiled.distinct.len() + 400 * self.classes.len();
        let passes = times.len().div_ceil(LANES);
        if passes < 2 || cost * passes < WORTH_THREADS {
            return run(times);
        }
        let shares = self.budget.parallel(|| {
            let share = LANES * passes.div_ceil(rayon::current_num_threads());
            times.par_chunks(share).map(run).collect::<Vec<_>>()
        });
        shares.into_iter().flatten_ok().collect()
    }

    /// R and Q at each time.
    pub fn chances(&self, times: &[f64]) -> Result<Vec<Pair>> {
        self.passes(times, |times, (sources, slots): &mut (Vec<_>, Vec<_>), values| {
            self.fill(times, sources)?;
            let system = self.compiled.program.chance(|variable| sources[self.source()[variable]].chance, slots);
            values.extend((0..times.len()).map(|lane| system.lane(lane)));
            Ok(())
        })
    }

    /// R, Q and the density at each time. The density is not finite where that of some component is not.
    pub fn trends(&self, times: &[f64]) -> Result<Vec<Trend>> {
        self.passes(times, |times, (sources, slots): &mut (Vec<_>, Vec<_>), values| {
            self.fill(times, sources)?;
            let system = self.compiled.program.trend(|variable| sources[self.source()[variable]], slots);
            values.extend((0..times.len()).map(|lane| system.lane(lane)));
            Ok(())
        })
    }

    /// The same at one time, past underflow.
    pub fn faint_trend(&self, time: f64) -> Result<Trend<Faint>> {
        let mut sources = Vec::new();
        self.sources(time, |trend| sources.push(trend))?;
        self.budget.spend(8 * self.compiled.program.cost())?;
        Ok(self.compiled.program.trend(|variable| sources[self.source()[variable]], &mut Vec::new()))
    }

    /// The α with which, in the end, the chance falls like t^−α that the system works, and a component runs if one
    /// is given.
    pub fn tail(&self, running: Option<usize>) -> Result<f64> {
        let (ties, mut given) = (self.ties, Power::one());
        let mut variables = ties.units.iter().map(|unit| unit.tail()).collect_vec();
        let needed = running.iter().flat_map(|component| ties.causes[*component].iter().chain([component]));
        for &unit in needed.filter(|&&unit| ties.place[unit].is_none()) {
            given = given.times(&std::mem::replace(&mut variables[unit], Pair::certain(true)).p);
        }
        let place = running.and_then(|component| ties.place[component]);
        let tails_of = |group: usize| {
            let member = place.filter(|place| place.0 == group).map(|place| place.1);
            ties.solution(group, self.budget).map(|solution| solution.tails(&ties.groups[group], member))
        };
        if let Some((group, _)) = place {
            given = given.times(&tails_of(group)?.iter().fold(Power::zero(), |sum, tail| sum.plus(tail)));
        }
        for classes in self.classes {
            let shares = |Pair { p, q }: Pair<Power>| Pair { p: p.over(&p.plus(&q)), q: q.over(&p.plus(&q)) };
            variables.extend(classes.splits(&tails_of(classes.group)?).into_iter().map(shares));
        }
        Ok(given.times(&self.circuit.evaluate(&variables, self.budget)?.p).0)
    }

    /// The times, but for duty cycles, at which R has a kink or may drop sharply.
    pub fn marks(&self) -> Result<Vec<f64>> {
        let mut marks = self.compiled.distinct.iter().flat_map(|&unit| self.ties.units[unit].marks()).collect_vec();
        for classes in self.classes {
            if let Solver::Renewal(renewal) = &self.ties.solution(classes.group, self.budget)?.solver {
                marks.extend(&renewal.marks);
            }
        }
        Ok(marks)
    }

    /// The times after 0 at which a unit outside the groups has an infinite hazard.
    pub fn poles(&self) -> Vec<f64> {
        self.compiled.distinct.iter().flat_map(|&unit| self.ties.units[unit].poles()).collect()
    }

    pub fn duties(&self) -> Vec<Duty> {
        Duty::distinct(self.ties.units.iter().filter_map(|unit| unit.duty))
    }
}
