//! Bayes keystone decomposition: R = p·R(keystone works) + q·R(keystone has failed), down to
//! series-parallel systems.
//!
//! Other books call it pivotal decomposition or factoring (Moskowitz 1958). The reduced systems may
//! be exponentially many, though each is solved only once.

use std::rc::Rc;

use foldhash::HashMap;
use itertools::Itertools;

use super::series_parallel::{Family, Part, Parts, condition, connected};
use super::{Sets, pay};
use crate::budget::Budget;
use crate::error::Result;
use crate::numeric::algebra::Ring;
use crate::sorting::Arranged;

/// How keystones are picked.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Pivots<'a> {
    /// By a quick count.
    Frequent,
    /// As a person would: in a small system, by trying each. The first keystones may be given.
    Simplest { asked: &'a [usize] },
}

/// Why a keystone was picked.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Reason {
    Asked,
    Frequent,
    Simplest,
}

/// How a system is solved. The numbers are places among the parts, or among the systems.
#[derive(Clone, Debug)]
pub(crate) enum Step {
    Certain(bool),
    /// Reduction left a single part.
    Reduced(usize),
    /// Systems with no component in common.
    Split {
        series: bool,
        systems: Vec<usize>,
    },
    Pivot {
        part: usize,
        reason: Reason,
        works: usize,
        fails: usize,
    },
}

#[derive(Debug)]
pub(crate) struct Decomposition {
    pub parts: Vec<Part>,
    /// The whole system first, then each reduced system once: its minimal sets of parts, and its
    /// step.
    pub systems: Vec<(Rc<Family>, Step)>,
}

/// The reliability of each part and of each system.
pub(crate) struct Reliabilities<T> {
    pub parts: Vec<T>,
    pub systems: Vec<T>,
}

/// The most sets for which every keystone is tried.
const SMALL: usize = 40;
/// What a set takes beside its members, and what a system costs beside two passes over them.
const SET_OVERHEAD: usize = 48;
const STEPS_PER_SYSTEM: usize = 100;

/// The decomposition under way.
struct Search<'a> {
    parts: Parts,
    families: Vec<Rc<Family>>,
    known: HashMap<Rc<Family>, usize>,
    bytes: usize,
    state: bool,
    pivots: Pivots<'a>,
    budget: &'a Budget,
}

impl Decomposition {
    pub fn new(sets: &Sets, pivots: Pivots, budget: &Budget) -> Result<Self> {
        let state = sets.state();
        let whole = sets.list.iter().map(|set| set.ones().collect()).collect();
        let parts = Parts::new(sets.list.first().map_or(0, |set| set.len()), state);
        let mut search = Search {
            parts,
            families: vec![],
            known: HashMap::default(),
            bytes: 0,
            state,
            pivots,
            budget,
        };
        let mut steps = Vec::new();
        search.enter(whole)?;
        while let Some(family) = search.families.get(steps.len()).cloned() {
            steps.push(search.step(&family)?);
        }
        Ok(Self {
            parts: search.parts.list,
            systems: search.families.into_iter().zip(steps).collect(),
        })
    }

    /// The systems in an order in which they can be solved: each has fewer parts than any that
    /// leads to it.
    pub fn order(&self) -> impl Iterator<Item = usize> {
        (0..self.systems.len())
            .arranged_by_key(|&index| (index == 0, width(&self.systems[index].0)))
    }

    pub fn reliabilities<T: Ring>(&self, p: &[T], budget: &Budget) -> Result<Reliabilities<T>> {
        let mut parts: Vec<T> = Vec::with_capacity(self.parts.len());
        for part in &self.parts {
            parts.push(match part {
                Part::Component(index) => p[*index].clone(),
                Part::Group { series, members } => {
                    let value = combine(*series, members, &parts);
                    pay(&value, budget)?;
                    value
                }
            });
        }
        let mut systems = vec![T::zero(); self.systems.len()];
        let mut bytes = 0;
        for index in self.order() {
            systems[index] = self.systems[index].1.reliability(&parts, &systems);
            bytes += systems[index].heap_bytes();
            budget.hold(bytes)?;
            pay(&systems[index], budget)?;
        }
        Ok(Reliabilities { parts, systems })
    }
}

impl Step {
    pub fn reliability<T: Ring>(&self, parts: &[T], systems: &[T]) -> T {
        match *self {
            Self::Certain(works) => T::constant(i64::from(works).into()),
            Self::Reduced(part) => parts[part].clone(),
            Self::Split {
                series,
                systems: ref members,
            } => combine(series, members, systems),
            Self::Pivot {
                part, works, fails, ..
            } => parts[part].pivot(&systems[works], &systems[fails]),
        }
    }
}

/// The reliability of some of `values` in series, or in parallel.
pub(crate) fn combine<T: Ring>(series: bool, members: &[usize], values: &[T]) -> T {
    let values = members.iter().map(|&member| values[member].clone());
    if series {
        T::product(values)
    } else {
        T::coproduct(values)
    }
}

/// The number of different parts in a family.
fn width(family: &Family) -> usize {
    family
        .iter()
        .flatten()
        .copied()
        .sorted_unstable()
        .dedup()
        .count()
}

impl Search<'_> {
    /// Reduces a system and gives its place. One that was met before is not solved again.
    fn enter(&mut self, family: Family) -> Result<usize> {
        // A keystone that is still to come must not be merged into a group.
        let family = Rc::new(match self.asked_in(&family) {
            Some(_) => family,
            None => self.parts.reduce(family, self.budget)?,
        });
        let place = *self
            .known
            .entry(family.clone())
            .or_insert(self.families.len());
        if place == self.families.len() {
            self.bytes += family
                .iter()
                .map(|set| SET_OVERHEAD + size_of_val(&set[..]))
                .sum::<usize>();
            self.budget.hold(self.bytes)?;
            self.families.push(family);
        }
        Ok(place)
    }

    /// The first of the given keystones that a system still has.
    fn asked_in(&self, family: &Family) -> Option<usize> {
        let Pivots::Simplest { asked } = self.pivots else {
            return None;
        };
        asked
            .iter()
            .copied()
            .find(|component| family.iter().flatten().contains(component))
    }

    /// How to solve a reduced system.
    fn step(&mut self, family: &Family) -> Result<Step> {
        if let Some(component) = self.asked_in(family) {
            return self.pivot(family, component, Reason::Asked);
        }
        if let [only] = &family[..] {
            return Ok(only
                .first()
                .map_or(Step::Certain(self.state), |&part| Step::Reduced(part)));
        }
        self.budget
            .spend(STEPS_PER_SYSTEM + 2 * family.iter().map(Vec::len).sum::<usize>())?;
        let groups = connected(family);
        if groups.len() > 1 {
            let systems = groups
                .into_iter()
                .map(|group| self.enter(group))
                .try_collect()?;
            return Ok(Step::Split {
                series: !self.state,
                systems,
            });
        }

        // A part scores for each set that holds it, and half as much for each further member of
        // that set.
        let mut scores = HashMap::<usize, f64>::default();
        let least = family.iter().map(Vec::len).min().unwrap_or(0);
        for set in family {
            let weight = 0.5_f64.powi((set.len() - least) as i32);
            for &part in set.iter() {
                *scores.entry(part).or_default() += weight;
            }
        }
        let ranked = scores
            .into_iter()
            .arranged_by(|a, b| b.1.total_cmp(&a.1).then(a.0.cmp(&b.0)))
            .map(|(part, _)| part)
            .collect_vec();
        let Some(&frequent) = ranked.first() else {
            return Ok(Step::Certain(!self.state));
        };
        if self.pivots == Pivots::Frequent || family.len() > SMALL || self.families.len() > SMALL {
            return self.pivot(family, frequent, Reason::Frequent);
        }
        let mut best = ((usize::MAX, 0), frequent);
        for part in ranked {
            let left = self.difficulty(family, part)?;
            if left < best.0 {
                best = (left, part);
            }
        }
        self.pivot(family, best.1, Reason::Simplest)
    }

    /// What a keystone leaves: the parts that do not reduce, and how deeply the others nest.
    fn difficulty(&mut self, family: &Family, part: usize) -> Result<(usize, usize)> {
        let mut unreduced = 0;
        let mut nesting = 0;
        for side in <[Family; 2]>::from(condition(family, part, self.budget)?) {
            let side = self.parts.reduce(side, self.budget)?;
            unreduced += width(&side).saturating_sub(1);
            nesting += side
                .iter()
                .flatten()
                .map(|&part| self.parts.shape[part].0)
                .max()
                .unwrap_or(0);
        }
        Ok((unreduced, nesting))
    }

    fn pivot(&mut self, family: &Family, part: usize, reason: Reason) -> Result<Step> {
        let (with, without) = condition(family, part, self.budget)?;
        let (works, fails) = if self.state {
            (with, without)
        } else {
            (without, with)
        };
        Ok(Step::Pivot {
            part,
            reason,
            works: self.enter(works)?,
            fails: self.enter(fails)?,
        })
    }
}
