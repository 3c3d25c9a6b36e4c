//! Networks of *twins*: vertices with the same neighbours and the same chances, as the leaves of a
//! leaf-spine fabric are, or the vertices of a full mesh.
//!
//! A search from the source need not know which twins it has reached, but only how many. So it is a
//! chain of binomial steps over those counts, as in the epidemic of Reed and Frost (Abbey 1952).
//! The work is polynomial in the sizes of the classes, and exponential in their number. Nothing is
//! subtracted, so R and Q both keep their digits.

mod classes;
#[cfg(test)]
mod tests;

use std::collections::BTreeMap;

use foldhash::HashMap;
use itertools::Itertools;

use super::network::{Condition, Network};
use crate::budget::{Budget, cost};
use crate::error::{Error, Result};
use crate::numeric::{Conditional, Precise};
use crate::numeric::{DoubleDouble, Probability, Semiring};

/// A state in a hash table that has just doubled, and its sorted copy.
const BYTES_PER_STATE: usize = 100;
/// The relative error of a sum in double-doubles, with room for millions of roundings.
const ROUNDING: f64 = 1e-27;

/// What a way from one state to the next takes.
const STEPS_PER_MOVE: usize = 2;

#[derive(Debug)]
struct Class {
    size: usize,
    /// That a member works.
    chance: Precise,
    is_sink: bool,
    /// Each class to which its members have arcs, with the chance of each arc.
    arcs: Vec<(usize, Precise)>,
}

#[derive(Debug)]
pub(super) struct Twins {
    classes: Vec<Class>,
    pub class_of: Vec<usize>,
    source: usize,
}

impl Twins {
    pub fn classes(&self) -> usize {
        self.classes.len()
    }

    /// About the steps that [`chance`](Self::chance) takes.
    pub fn work(&self) -> f64 {
        let others = self
            .classes
            .iter()
            .enumerate()
            .filter(|&(class, _)| class != self.source);
        let sizes = others
            .map(|(_, class)| class.size as f64 + 1.0)
            .sorted_by(f64::total_cmp)
            .collect_vec();
        // Each class has a count of those not reached. All but one may also have some that wait.
        let reached: f64 = sizes.iter().product();
        let waiting: f64 = sizes
            .iter()
            .rev()
            .skip(1)
            .map(|size| (size + 1.0) / 2.0)
            .product();
        reached * waiting * sizes.last().unwrap_or(&1.0)
    }

    /// R and Q.
    pub fn chance(&self, budget: &Budget) -> Result<Precise> {
        let mut search = Search::new(self, budget)?;
        while let Some((done, states)) = search.pending.pop_first() {
            budget.hold(
                BYTES_PER_STATE
                    * (states.len() + search.pending.values().map(HashMap::len).sum::<usize>()),
            )?;
            for (state, weight) in states.into_iter().sorted_by_key(|&(state, _)| state) {
                search.go_on(done, state, weight)?;
            }
        }
        Ok(search.ends)
    }

    /// R and Q, and each input's effect on them. One link or vertex of each kind is given each of
    /// its states, and stands for all that are like it.
    ///
    /// A Birnbaum measure is a difference. One that has lost digits is off by at most the last
    /// number, and is 0 if it is less.
    pub fn conditionals(
        &self,
        network: &Network,
        inputs: &[Precise],
        budget: &Budget,
    ) -> Result<(Precise, Vec<Conditional>, f64)> {
        let whole = self.chance(budget)?;
        let vertices = network.vertices.iter().zip(&self.class_of);
        let vertices = vertices.map(|(&condition, &class)| (condition, (class, None)));
        let links = network.links.iter().map(|link| {
            let mut ends = [self.class_of[link.from], self.class_of[link.to]];
            if link.two_way {
                ends.sort_unstable();
            }
            (link.condition, (ends[0], Some((ends[1], link.two_way))))
        });

        let mut all = vec![Conditional::idle(whole); inputs.len()];
        let mut known = HashMap::default();
        for (condition, kind) in vertices.chain(links) {
            let Some(input) = condition else {
                continue;
            };
            let given = |works: bool| {
                let chance = |other: Condition| match other {
                    Some(other) if other != input => inputs[other],
                    _ => Precise::certain(works || other.is_none()),
                };
                Self::find(network, &chance)
                    .ok_or_else(too_many)?
                    .chance(budget)
            };
            all[input] = match known.get(&kind) {
                Some(&like) => like,
                None => Conditional::between(given(true)?, given(false)?),
            };
            known.insert(kind, all[input]);
        }
        let doubts = all.iter_mut().map(|input| {
            let error = ROUNDING * input.fails.q.get().min(input.works.p.get());
            input.doubt(error)
        });
        let doubt = doubts.fold(0.0, f64::max);
        Ok((whole, all, doubt))
    }
}

fn too_many() -> Error {
    Error::limit("the network has too many kinds of vertices to count its twins")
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
        Ok(Self {
            twins,
            units,
            pending: BTreeMap::from([(0, [(first, DoubleDouble::one())].into_iter().collect())]),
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
