//! Sums over all sets of a family, in time linear in its diagram, however many sets it holds (Knuth
//! 2011, 7.1.4).

use std::mem::replace;

use super::{FALSE, Input, ModularZdd, TRUE, Zdd};
use crate::budget::Budget;
use crate::error::Result;
use crate::numeric::{MinPlus, Probability, Semiring};

impl Zdd {
    /// Σ over the sets of ∏ over their members of `weight`.
    pub fn sum<T: Semiring>(
        &self,
        mut weight: impl FnMut(Input) -> T,
        budget: &Budget,
    ) -> Result<T> {
        budget.make_room(self.bytes_for::<T>())?;
        let mut reach = self.reverse(T::one(), |mut level| {
            let weight = weight(level.input);
            level.pay(budget)?;
            level.each(|node, reach| {
                let with = reach.times(&weight);
                // What leads to no set need not be added up.
                let without = if node.low == FALSE { T::zero() } else { reach };
                [without, with]
            });
            Ok(())
        })?;
        Ok(reach.swap_remove(TRUE as usize))
    }

    /// The most members of some kind that one set has.
    pub fn most_of(&self, is_of_kind: &dyn Fn(usize) -> bool) -> usize {
        let counts = self.values([None, Some(0)], |mut level| {
            let own = usize::from(is_of_kind(level.input.index()));
            level.each(|&without, &with| without.max(with.map(|count| count + own)));
        });
        counts[self.root as usize].unwrap_or(0)
    }

    /// For each node, the least total `weight` of one of its sets.
    pub fn lightest(&self, weight: impl Fn(Input) -> u128) -> Vec<MinPlus> {
        self.sums_to(true, |input| Probability {
            p: MinPlus(weight(input)),
            q: MinPlus::one(),
        })
    }
}

impl ModularZdd {
    /// Σ over the sets of ∏ over their variables of `weight`.
    pub fn sum<T: Semiring>(&self, weight: &dyn Fn(usize) -> T, budget: &Budget) -> Result<T> {
        let mut modules = Vec::with_capacity(self.modules.len());
        for diagram in &self.modules {
            let weight = |input| match input {
                Input::Variable(index) => weight(index),
                Input::Module(index) => replace(&mut modules[index], T::zero()),
            };
            let sum = diagram.sum(weight, budget)?;
            modules.push(sum);
        }
        Ok(modules.pop().unwrap_or_else(T::zero))
    }
}
