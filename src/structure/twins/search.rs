//! The search from the source, as a chain of binomial steps over the counts of each class.

use std::collections::BTreeMap;

use foldhash::HashMap;
use itertools::Itertools;

use super::{Twins, too_many};
use crate::budget::{Budget, cost};
use crate::error::Result;
use crate::numeric::{DoubleDouble, Precise, Probability, Semiring};
use crate::sorting::Arranged;

/// A state in a hash table that has just doubled, and its sorted copy.
const BYTES_PER_STATE: usize = 100;
/// What a way from one state to the next takes.
const STEPS_PER_MOVE: usize = 2;

impl Twins {
    /// R and Q.
    pub fn chance(&self, budget: &Budget) -> Result<Precise> {
        let mut search = Search::new(self, budget)?;
        while let Some((done, states)) = search.pending.pop_first() {
            budget.hold(
                BYTES_PER_STATE
                    * (states.len() + search.pending.values().map(HashMap::len).sum::<usize>()),
            )?;
            for (state, weight) in states.into_iter().arranged_by_key(|&(state, _)| state) {
                search.go_on(done, state, weight)?;
            }
        }
        Ok(search.ends)
    }
}

/// For each class, two counts in one number: the members that are not reached, and those that are
/// reached and wait for their arcs to be tried.
type State = u128;

struct Search<'a> {
    twins: &'a Twins,
    /// For each class, the value of one member that is not reached, and of one that waits.
    units: Vec<[State; 2]>,
    /// The weight of each state, by the number of vertices whose arcs have been tried.
    pending: BTreeMap<usize, HashMap<State, DoubleDouble>>,
    ends: Precise,
    /// By a class, and one of its arcs with the number of members that try it; or none, for the
    /// members themselves.
    binomials: HashMap<(usize, Option<(usize, usize)>), Binomials>,
    budget: &'a Budget,
}

impl<'a> Search<'a> {
    fn new(twins: &'a Twins, budget: &'a Budget) -> Result<Self> {
        let mut units = Vec::new();
        let mut next: State = 1;
        for class in &twins.classes {
            let radix = class.size as State + 1;
            let after = next.checked_mul(radix * radix).ok_or_else(too_many)?;
            units.push([next, next * radix]);
            next = after;
        }
        let unreached = twins
            .classes
            .iter()
            .zip(&units)
            .map(|(class, unit)| class.size as State * unit[0]);
        let [leaves, waits] = units[twins.source];
        let first = unreached.sum::<State>() - leaves + waits;
        let start = HashMap::from_iter([(first, DoubleDouble::one())]);
        Ok(Self {
            twins,
            units,
            pending: std::iter::once((0, start)).collect_ordered(),
            ends: Probability {
                p: DoubleDouble::zero(),
                q: DoubleDouble::zero(),
            },
            binomials: HashMap::default(),
            budget,
        })
    }

    /// Tries the arcs of all that wait in one class.
    fn go_on(&mut self, done: usize, state: State, weight: DoubleDouble) -> Result<()> {
        let classes = &self.twins.classes;
        let count = |class: usize, waiting: usize| {
            (state / self.units[class][waiting] % (classes[class].size as State + 1)) as usize
        };
        let counts = (0..classes.len())
            .map(|class| [count(class, 0), count(class, 1)])
            .collect_vec();
        if classes
            .iter()
            .zip(&counts)
            .all(|(class, counts)| !class.is_sink || counts[0] == 0)
        {
            self.ends.p.add(weight);
            return Ok(());
        }
        let Some(from) = counts.iter().position(|counts| counts[1] > 0) else {
            self.ends.q.add(weight);
            return Ok(());
        };
        let waiting = counts[from][1];
        let state = state - waiting as State * self.units[from][1];

        let workers = self.binomials((from, None), waiting)?.to_vec();
        for (working, share) in workers
            .iter()
            .enumerate()
            .filter(|(_, share)| share.get() > 0.0)
        {
            let mut outcomes = vec![(state, weight.times(share))];
            for (arc, &(to, _)) in classes[from].arcs.iter().enumerate() {
                let [leaves, waits] = self.units[to];
                let budget = self.budget;
                let hits = self.binomials((from, Some((arc, working))), counts[to][0])?;
                budget.make_room(cost::bytes::<(State, DoubleDouble)>(
                    outcomes.len() * hits.len(),
                ))?;
                let with_hits =
                    |((state, weight), (hit, share)): (&(State, DoubleDouble), (usize, _))| {
                        (state + hit as State * (waits - leaves), weight.times(share))
                    };
                outcomes = outcomes
                    .iter()
                    .cartesian_product(hits.iter().enumerate())
                    .map(with_hits)
                    .collect();
            }
            self.budget.spend(STEPS_PER_MOVE * outcomes.len())?;
            let next = self.pending.entry(done + waiting).or_default();
            for (state, weight) in outcomes
                .into_iter()
                .filter(|(_, weight)| weight.get() > 0.0)
            {
                next.entry(state).or_default().add(weight);
            }
        }
        Ok(())
    }

    /// The chance of each number of successes in so many trials.
    fn binomials(
        &mut self,
        key: (usize, Option<(usize, usize)>),
        trials: usize,
    ) -> Result<&[DoubleDouble]> {
        let class = &self.twins.classes[key.0];
        let binomials = self.binomials.entry(key).or_insert_with(|| {
            let any = |(arc, tries): (usize, usize)| {
                (0..tries).fold(Precise::certain(false), |any, _| {
                    any.both(&class.arcs[arc].1, false)
                })
            };
            Binomials::new(key.1.map_or(class.chance, any))
        });
        binomials.row(trials, self.budget)
    }
}

/// Pascal's triangle, weighed by one chance.
struct Binomials {
    chance: Precise,
    rows: Vec<Vec<DoubleDouble>>,
}

impl Binomials {
    fn new(chance: Precise) -> Self {
        Self {
            chance,
            rows: vec![vec![DoubleDouble::one()]],
        }
    }

    fn row(&mut self, trials: usize, budget: &Budget) -> Result<&[DoubleDouble]> {
        if self.rows.len() <= trials {
            budget.make_room(cost::bytes::<DoubleDouble>(trials * trials / 2))?;
        }
        while self.rows.len() <= trials {
            budget.spend(self.rows.len())?;
            let zero = DoubleDouble::zero();
            let last = [&zero]
                .into_iter()
                .chain(&self.rows[self.rows.len() - 1])
                .chain([&zero]);
            let row = last
                .tuple_windows()
                .map(|(fewer, same)| self.chance.mix(fewer, same));
            self.rows.push(row.collect());
        }
        Ok(&self.rows[trials])
    }
}
