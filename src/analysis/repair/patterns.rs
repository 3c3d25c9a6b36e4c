//! From a chain's states to what the structure sees of them: the *patterns* of failed members.
//!
//! A state only counts the failed members of each kind, and any choice of so many is equally likely.
//! Among twins, which the structure cannot tell apart, one choice stands for all.

use fixedbitset::FixedBitSet;
use foldhash::fast::RandomState;
use indexmap::IndexSet;
use itertools::Itertools;
use statrs::function::factorial::ln_binomial;

use super::chain::Chain;
use super::group::Group;
use super::left_to_simulation;
use super::state::Slot;
use crate::error::{Error, Result};
use crate::sorting::Arranged;

const MOST_PATTERNS: usize = 1 << 16;

pub(super) struct Patterns {
    /// For each state, its *tally*: the counts of its failed members.
    pub tally_of: Vec<usize>,
    /// For each tally, its patterns, each with its probability.
    pub of_tally: Vec<Vec<(usize, f64)>>,
    pub failed: Vec<FixedBitSet>,
}

impl Patterns {
    /// `twins` has a number for each of the system's components.
    pub fn of(group: &Group, chain: &Chain, twins: &[usize]) -> Result<Self> {
        let mut tallies: IndexSet<Vec<usize>, RandomState> = IndexSet::default();
        let tally = |state: &[Slot]| {
            let failed = |kind: &std::ops::Range<usize>| {
                state[kind.clone()]
                    .iter()
                    .filter(|slot| slot.has_failed())
                    .count()
            };
            group.kinds.iter().map(failed).collect()
        };
        let tally_of = chain
            .states
            .iter()
            .map(|state| tallies.insert_full(tally(state)).0)
            .collect();

        let twins_in = |kind: &std::ops::Range<usize>| {
            let twin = |&member: &usize| twins[group.components[member]];
            let sorted = kind.clone().arranged_by_key(twin).collect_vec();
            sorted
                .chunk_by(|a, b| twin(a) == twin(b))
                .map(<[usize]>::to_vec)
                .collect_vec()
        };
        let kinds = group.kinds.iter().map(twins_in).collect_vec();

        let mut patterns = Self {
            tally_of,
            of_tally: Vec::new(),
            failed: Vec::new(),
        };
        for tally in tallies {
            let room = MOST_PATTERNS - patterns.failed.len();
            let choices = choices(&kinds, &tally, group.members.len(), room).ok_or_else(|| {
                let cause = format!("the members of {} can fail in more than {MOST_PATTERNS} ways that the structure tells apart", group.title);
                left_to_simulation(Error::limit(cause))
            })?;
            let largest = choices.iter().map(|choice| choice.1).fold(0.0, f64::max);
            let all: f64 = choices
                .iter()
                .map(|choice| (choice.1 - largest).exp())
                .sum();
            let mut own = Vec::new();
            for (failed, ln_ways) in choices {
                own.push((patterns.failed.len(), (ln_ways - largest).exp() / all));
                patterns.failed.push(failed);
            }
            patterns.of_tally.push(own);
        }
        Ok(patterns)
    }
}

/// Each way to share out a tally among the sets of twins, with the logarithm of the number of choices
/// that it stands for. None if there are more than `most`.
fn choices(
    kinds: &[Vec<Vec<usize>>],
    tally: &[usize],
    members: usize,
    most: usize,
) -> Option<Vec<(FixedBitSet, f64)>> {
    // Each has how many of the kind at hand are still to be placed.
    let mut open = vec![(FixedBitSet::with_capacity(members), 0.0, 0)];
    for (sets, &failed) in kinds.iter().zip(tally) {
        open.iter_mut().for_each(|choice| choice.2 = failed);
        let mut later: usize = sets.iter().map(Vec::len).sum();
        for twins in sets {
            later -= twins.len();
            let mut longer = Vec::new();
            for (pattern, ln_ways, left) in open {
                for count in left.saturating_sub(later)..=left.min(twins.len()) {
                    let mut pattern = pattern.clone();
                    pattern.extend(twins[..count].iter().copied());
                    longer.push((
                        pattern,
                        ln_ways + ln_binomial(twins.len() as u64, count as u64),
                        left - count,
                    ));
                }
                if longer.len() > most {
                    return None;
                }
            }
            open = longer;
        }
    }
    Some(
        open.into_iter()
            .map(|(pattern, ln_ways, _)| (pattern, ln_ways))
            .collect(),
    )
}
