//! The sets of a family one after another, the smallest or the likeliest first.

use std::sync::Arc;

use super::{SetOptions, Sort};
use crate::analysis::System;
use crate::analysis::dependence::Ranking;
use crate::error::Result;
use crate::sorting::Arrange;
use crate::structure::{ByOrder, ByWeight, Family, SetKind, Zdd, weight_of};

/// A family's sets, one after another. Sorted by order, it runs in constant memory.
pub struct SetStream {
    system: System,
    source: Source,
    max_order: usize,
    left: usize,
}

/// Where a stream's sets come from.
enum Source {
    Sorted(std::vec::IntoIter<Vec<usize>>),
    ByOrder(ByOrder),
    ByWeight(ByWeight),
    Joint(Ranking),
}

/// A family with up to this many members in all is sorted whole, so that ties follow the model's
/// order.
const SORTED_WHOLE: usize = 100_000;

impl SetStream {
    pub(super) fn new(
        system: &System,
        kind: SetKind,
        family: &Family,
        options: &SetOptions,
    ) -> Result<Self> {
        let weights = match options.sort {
            Sort::Order => Some(vec![1; system.forced.len()]),
            Sort::Probability => system.ordering_chances()?.map(|chances| {
                chances
                    .iter()
                    .map(|chance| weight_of(chance, kind.works()))
                    .collect()
            }),
        };
        let max_order = options.max_order.unwrap_or(usize::MAX);
        let left = options.limit.unwrap_or(usize::MAX);
        let flat = family.flat(&system.budget)?.clone();
        let narrowed = |flat: Arc<Zdd>| match options.max_order {
            Some(order) => family
                .up_to_order(order, &system.budget)?
                .flat(&system.budget)
                .cloned(),
            None => Ok(flat),
        };
        // Joint probabilities are no products of weights.
        let Some(weights) = weights else {
            let source = Source::Joint(Ranking::new(system, narrowed(flat)?, kind.works())?);
            return Ok(Self {
                system: system.clone(),
                source,
                max_order,
                left,
            });
        };

        let mut smallest = ByOrder::new(flat.clone(), &system.budget)?;
        let mut first = Vec::new();
        let mut members = 0;
        while members <= SORTED_WHOLE
            && let Some(set) = smallest
                .next(&system.budget)?
                .filter(|set| set.len() <= max_order)
        {
            members += set.len();
            first.push((set.iter().map(|&member| weights[member]).sum::<u128>(), set));
        }
        let source = match options.sort {
            _ if members <= SORTED_WHOLE => {
                first.arrange_by(Ord::cmp);
                Source::Sorted(
                    first
                        .into_iter()
                        .map(|(_, set)| set)
                        .collect::<Vec<_>>()
                        .into_iter(),
                )
            }
            Sort::Order => Source::ByOrder(smallest.rewound()),
            Sort::Probability => Source::ByWeight(ByWeight::new(
                narrowed(flat)?,
                weights,
                left,
                &system.budget,
            )?),
        };
        Ok(Self {
            system: system.clone(),
            source,
            max_order,
            left,
        })
    }

    /// The next set, as indices into [`Model::components`](crate::Model::components).
    ///
    /// # Errors
    ///
    /// - [`Limit`](crate::ErrorKind::Limit) if the budget runs out.
    pub fn next_indices(&mut self) -> Result<Option<Vec<usize>>> {
        if self.left == 0 {
            return Ok(None);
        }
        self.left -= 1;
        // A set of a small system comes faster than the clock can be read.
        const CHECK_EVERY: usize = 256;
        const SMALL_SYSTEM: usize = 1000;
        if self.left.is_multiple_of(CHECK_EVERY) || self.system.forced.len() > SMALL_SYSTEM {
            self.system.budget.check()?;
        }
        Ok(match &mut self.source {
            Source::Sorted(sets) => sets.next(),
            Source::ByOrder(sets) => sets
                .next(&self.system.budget)?
                .filter(|set| set.len() <= self.max_order),
            Source::ByWeight(sets) => sets.next(&self.system.budget)?,
            Source::Joint(sets) => sets.next(&self.system)?,
        })
    }
}

impl Iterator for SetStream {
    type Item = Result<Vec<String>>;

    fn next(&mut self) -> Option<Self::Item> {
        let set = self
            .next_indices()
            .inspect_err(|_| self.left = 0)
            .transpose()?;
        Some(set.map(|set| self.system.names(&set)))
    }
}
