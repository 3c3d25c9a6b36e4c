//! Narrows a family to its sets of at most some weight, without listing any: those of a low order,
//! or those above a probability.
//!
//! Each result is kept with the whole interval of bounds that would give it (Minato and others
//! 2022), so the work follows the result's size and not the number of distinct weights.

use std::collections::BTreeMap;

use crate::budget::Budget;
use crate::error::Result;
use crate::numeric::MinPlus;
use crate::structure::apply::{Halt, Id, ZddManager, with_stack};
use crate::structure::diagram::{FALSE, TRUE, Zdd};

/// A result in its tree, and the node that it made.
const BYTES_PER_RESULT: usize = 120;

/// The sets under a node that are within a bound. Any bound from `heaviest_kept` to below
/// `lightest_dropped` keeps the same ones.
#[derive(Clone, Copy)]
struct Kept {
    family: Id,
    heaviest_kept: u128,
    lightest_dropped: u128,
}

struct Narrowing<'a> {
    family: &'a Zdd,
    weights: &'a [u128],
    /// For each node, the weight of its lightest set.
    lightest: Vec<MinPlus>,
    /// By node, and then by the heaviest set that is kept.
    known: BTreeMap<(u32, u128), (Id, u128)>,
    zdds: ZddManager,
}

impl Zdd {
    /// The family's sets whose members' `weights` add up to at most `bound`.
    pub(crate) fn up_to_weight(
        &self,
        weights: &[u128],
        bound: u128,
        budget: &Budget,
    ) -> Result<Self> {
        budget.make_room(self.bytes_for::<MinPlus>())?;
        let mut narrowing = Narrowing {
            family: self,
            weights,
            lightest: self.lightest(|input| weights[input.index()]),
            known: BTreeMap::new(),
            zdds: ZddManager::new(budget),
        };
        with_stack(self.levels.len(), || {
            match narrowing.keep(self.root, Some(bound)) {
                Ok(kept) => Ok(narrowing.zdds.freeze(kept.family, &self.inputs_from_top())),
                Err(Halt) => Err(narrowing.zdds.manager.failure()),
            }
        })
    }
}

impl Narrowing<'_> {
    /// There is no bound once the members above have used up more than all of it.
    fn keep(&mut self, at: u32, bound: Option<u128>) -> Result<Kept, Halt> {
        let kept = |family, heaviest_kept, lightest_dropped| {
            Ok(Kept {
                family,
                heaviest_kept,
                lightest_dropped,
            })
        };
        let lightest = if at == FALSE {
            u128::MAX
        } else {
            self.lightest[at as usize].0
        };
        let Some(bound) = bound.filter(|&bound| at != FALSE && lightest <= bound) else {
            return kept(FALSE, 0, lightest);
        };
        if at == TRUE {
            return kept(TRUE, 0, u128::MAX);
        }
        if let Some((&(_, heaviest), &(family, dropped))) =
            self.known.range((at, 0)..=(at, bound)).next_back()
            && bound < dropped
        {
            return kept(family, heaviest, dropped);
        }

        self.zdds.manager.step()?;
        let node = self.family.nodes[at as usize];
        let level = self.family.level_of(at);
        let weight = self.weights[self.family.levels[level].0.index()];
        let without = self.keep(node.low, Some(bound))?;
        let with = self.keep(node.high, bound.checked_sub(weight))?;

        let depth = self.family.levels.len() - 1 - level;
        let family = self.zdds.node(depth as u32, without.family, with.family)?;
        let with_member = if with.family == FALSE {
            0
        } else {
            with.heaviest_kept + weight
        };
        let heaviest = without.heaviest_kept.max(with_member);
        let dropped = without
            .lightest_dropped
            .min(with.lightest_dropped.saturating_add(weight));
        self.known.insert((at, heaviest), (family, dropped));
        self.zdds
            .manager
            .reserve(BYTES_PER_RESULT * self.known.len())?;
        kept(family, heaviest, dropped)
    }
}
