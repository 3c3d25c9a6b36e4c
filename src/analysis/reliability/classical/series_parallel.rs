//! Series-parallel reduction on a list of minimal sets.
//!
//! Two parts that are in just the same path sets are in series. Two that can stand in for each
//! other in every path set are in parallel. For cut sets it is the other way round.

use std::hash::BuildHasher;

use foldhash::HashMap;
use foldhash::quality::FixedState;
use itertools::Itertools;
use petgraph::unionfind::UnionFind;

use crate::budget::Budget;
use crate::error::Result;
use crate::sorting::Arranged;

/// What a round costs beside two passes over the members.
const STEPS_PER_ROUND: usize = 16;
/// Comparisons of two sets' sketches that take one step.
const SKETCHES_PER_STEP: usize = 24;

/// Minimal sets of parts. Each set is sorted, and so is the list.
pub(super) type Family = Vec<Vec<usize>>;

/// A component, or a group of earlier parts.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Part {
    Component(usize),
    Group { series: bool, members: Vec<usize> },
}

/// Every part met so far, each once. The components come first, under their own indices.
#[derive(Debug)]
pub(super) struct Parts {
    pub list: Vec<Part>,
    /// For each part, how deeply its groups nest, and its first component.
    pub shape: Vec<(usize, usize)>,
    known: HashMap<Part, usize>,
    /// Whether the sets are paths.
    paths: bool,
}

impl Parts {
    pub fn new(components: usize, paths: bool) -> Self {
        let (list, shape) = (0..components)
            .map(|i| (Part::Component(i), (0, i)))
            .unzip();
        Self {
            list,
            shape,
            known: HashMap::default(),
            paths,
        }
    }

    /// The part that joins these, with inner groups of the same kind opened up.
    fn group(&mut self, series: bool, parts: &[usize]) -> usize {
        let flat = parts.iter().flat_map(|&part| match &self.list[part] {
            Part::Group {
                series: same,
                members,
            } if *same == series => members.clone(),
            _ => vec![part],
        });
        let members = flat
            .arranged_by_key(|&member| self.shape[member].1)
            .collect_vec();
        let depth = members
            .iter()
            .map(|&member| self.shape[member].0)
            .max()
            .unwrap_or(0);
        let shape = (depth + 1, self.shape[members[0]].1);
        *self
            .known
            .entry(Part::Group { series, members })
            .or_insert_with_key(|group| {
                self.list.push(group.clone());
                self.shape.push(shape);
                self.list.len() - 1
            })
    }

    /// Merges parts in series and in parallel until none are left. Each round is one pass over the
    /// sets.
    pub fn reduce(&mut self, mut family: Family, budget: &Budget) -> Result<Family> {
        // Rounds look in turn for parts that are always together and for stand-ins, until both have
        // found none.
        let mut together = true;
        let mut idle = 0;
        while idle < 2 {
            budget.spend(STEPS_PER_ROUND + 2 * family.iter().map(Vec::len).sum::<usize>())?;
            let mut merged = HashMap::default();
            for class in alike(&family, together) {
                let group = self.group(together == self.paths, &class);
                merged.extend(class.into_iter().map(|part| (part, group)));
            }
            idle = if merged.is_empty() { idle + 1 } else { 1 };
            together = !together;
            if !merged.is_empty() {
                for set in &mut family {
                    *set = set
                        .iter()
                        .map(|part| *merged.get(part).unwrap_or(part))
                        .sorted_unstable()
                        .dedup()
                        .collect();
                }
                family.sort_unstable();
                family.dedup();
            }
        }
        family.sort_unstable();
        Ok(family)
    }
}

/// Classes of parts that are always `together`, or else that stand in for each other.
fn alike(family: &Family, together: bool) -> Vec<Vec<usize>> {
    let hash = |value: u64| FixedState::default().hash_one(value);
    let mut prints = HashMap::<usize, u64>::default();
    for set in family {
        let whole = set
            .iter()
            .fold(0_u64, |sum, &part| sum.wrapping_add(hash(part as u64)));
        for &part in set {
            let print = prints.entry(part).or_default();
            *print = print.wrapping_add(hash(if together {
                whole
            } else {
                whole.wrapping_sub(hash(part as u64))
            }));
        }
    }
    let suspects = prints
        .into_iter()
        .arranged()
        .map(|(part, print)| (print, part))
        .into_group_map();
    let mut classes = suspects
        .into_values()
        .filter(|class| class.len() > 1)
        .arranged()
        .collect_vec();
    // Equal fingerprints only suggest a class, so each is checked in full.
    let mut places: HashMap<usize, Vec<usize>> = classes
        .iter()
        .flatten()
        .map(|&part| (part, Vec::new()))
        .collect();
    for (place, set) in family.iter().enumerate().filter(|_| !classes.is_empty()) {
        for part in set {
            places.entry(*part).and_modify(|places| places.push(place));
        }
    }
    let companions = |part: &usize| {
        let others = |&place: &usize| {
            family[place]
                .iter()
                .filter(|&other| other != part)
                .collect_vec()
        };
        places[part].iter().map(others).arranged().collect_vec()
    };
    classes.retain(|class| {
        if together {
            class.iter().map(|part| &places[part]).all_equal()
        } else {
            class.iter().map(companions).all_equal()
        }
    });
    classes
}

/// The minimal sets that are left when `part` is in the sets' own state, and when it is not.
pub(super) fn condition(family: &Family, part: usize, budget: &Budget) -> Result<(Family, Family)> {
    let (mut with, without): (Family, Family) =
        family.iter().cloned().partition(|set| set.contains(&part));
    for set in with.iter_mut() {
        set.retain(|&other| other != part);
    }
    // A set's sketch is its members modulo 64, which rules out most pairs at once.
    let sketch = |set: &[usize]| set.iter().fold(0_u64, |bits, part| bits | 1 << (part % 64));
    let sketches = with.iter().map(|set| sketch(set)).collect_vec();
    let mut kept = Vec::new();
    for set in &without {
        let outside = !sketch(set);
        let inside = |i: usize| {
            sketches[i] & outside == 0 && with[i].iter().all(|own| set.binary_search(own).is_ok())
        };
        let absorbed = (0..with.len()).position(inside);
        budget.spend(2 + absorbed.unwrap_or(with.len()) / SKETCHES_PER_STEP)?;
        if absorbed.is_none() {
            kept.push(set.clone());
        }
    }
    with.append(&mut kept);
    Ok((with, without))
}

/// Sorts sets into groups that have no member in common, in the order of each group's first set.
pub(crate) fn connected(sets: &[Vec<usize>]) -> Vec<Vec<Vec<usize>>> {
    let mut joined = UnionFind::<usize>::new(sets.len());
    let mut first = HashMap::default();
    for (place, set) in sets.iter().enumerate() {
        for member in set {
            joined.union(place, *first.entry(member).or_insert(place));
        }
    }
    let groups = (0..sets.len())
        .into_group_map_by(|&place| joined.find_mut(place))
        .into_values()
        .arranged();
    groups
        .map(|places| {
            places
                .into_iter()
                .map(|place| sets[place].clone())
                .collect()
        })
        .collect()
}
