//! Minimal path and cut sets, as ZDDs: a family is counted, weighed and searched without being
//! listed.

mod by_order;
mod by_weight;
mod flatten;
mod minimal;
mod short_paths;
mod sums;
mod unions;
mod up_to_weight;

use std::sync::{Arc, OnceLock};

pub(crate) use by_order::ByOrder;
pub(crate) use by_weight::{ByWeight, weight_of};
use fixedbitset::FixedBitSet;
pub(crate) use minimal::{minimal_sets, of_coherent_approximation};
pub(crate) use short_paths::short_paths;
pub(super) use unions::Unions;

use super::apply::{Halt, ZddManager, with_stack};
use super::diagram::{FALSE, Input, Modular, ModularZdd, TRUE, Zdd};
use crate::budget::{Budget, cost};
use crate::cache::cached;
use crate::error::Result;
use crate::numeric::{Count, Semiring};
use crate::options::choice;
use crate::sorting::Arrange;

/// The two families of minimal sets.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum SetKind {
    /// Sets whose working keeps the system working.
    Paths,
    /// Sets whose failure fails the system.
    Cuts,
}

choice!(SetKind, "kind of sets", [Paths = "paths", Cuts = "cuts"]);

impl SetKind {
    /// The state of a set's members.
    pub(crate) fn works(self) -> bool {
        self == Self::Paths
    }

    /// The size of these sets in a k-out-of-n system.
    pub(crate) fn order_in_vote(self, k: usize, n: usize) -> usize {
        if self.works() { k } else { n + 1 - k }
    }
}

/// A family of minimal sets of variables, with what has been found out about it.
#[derive(Debug)]
pub(crate) struct Family {
    zdd: ModularZdd,
    variables: usize,
    count: Count,
    flat: OnceLock<Arc<Zdd>>,
}

impl Family {
    pub fn new(zdd: ModularZdd, variables: usize, budget: &Budget) -> Result<Self> {
        let count = zdd.sum(&|_| Count::one(), budget)?;
        Ok(Self {
            zdd,
            variables,
            count,
            flat: OnceLock::new(),
        })
    }

    pub(super) fn of_flat(zdd: Zdd, variables: usize, budget: &Budget) -> Result<Self> {
        Self::new(Modular { modules: vec![zdd] }, variables, budget)
    }

    /// The family of these sets, each with its members in rising order.
    pub fn of_sets(sets: &[Vec<usize>], variables: usize, budget: &Budget) -> Result<Self> {
        let mut zdds = ZddManager::new(budget);
        let root = with_stack(variables, || {
            let all = sets.iter().try_fold(FALSE, |all, set| {
                let mut members = set.iter().rev();
                let set = members
                    .try_fold(TRUE, |rest, &member| zdds.node(member as u32, FALSE, rest))?;
                zdds.union(all, set)
            });
            all.map_err(|Halt| zdds.manager.failure())
        })?;
        let inputs: Vec<Input> = (0..variables).map(Input::Variable).collect();
        Self::of_flat(zdds.freeze(root, &inputs), variables, budget)
    }

    /// Its sets of at most `order` members.
    pub fn up_to_order(&self, order: usize, budget: &Budget) -> Result<Self> {
        self.up_to_weight(&vec![1; self.variables], order as u128, budget)
    }

    /// Its sets whose members' `weights` add up to at most `bound`.
    pub fn up_to_weight(&self, weights: &[u128], bound: u128, budget: &Budget) -> Result<Self> {
        let zdd = self.flat(budget)?.up_to_weight(weights, bound, budget)?;
        Self::of_flat(zdd, self.variables, budget)
    }

    pub fn count(&self) -> &num_bigint::BigUint {
        &self.count.0
    }

    /// Σ over the sets of ∏ over their members of `weight`, in one pass.
    pub fn sum<T: Semiring>(&self, weight: impl Fn(usize) -> T, budget: &Budget) -> Result<T> {
        self.zdd.sum(&weight, budget)
    }

    /// The same family as one diagram over the variables.
    pub fn flat(&self, budget: &Budget) -> Result<&Arc<Zdd>> {
        cached(&self.flat, || {
            flatten::flatten(&self.zdd, budget).map(Arc::new)
        })
    }

    /// The `limit` smallest sets, by order and then by members.
    pub fn list(&self, limit: usize, budget: &Budget) -> Result<Vec<FixedBitSet>> {
        let mut stream = ByOrder::new(self.flat(budget)?.clone(), budget)?;
        let mut sets = Vec::new();
        while sets.len() < limit
            && let Some(set) = stream.next(budget)?
        {
            budget.check()?;
            budget.hold(
                sets.len() * (self.variables / 8 + size_of_val(&set[..]) + cost::LIST_OVERHEAD),
            )?;
            sets.push(set);
        }
        sets.arrange_by(|a, b| (a.len(), a).cmp(&(b.len(), b)));
        let bits = |members: Vec<usize>| {
            let mut set = FixedBitSet::with_capacity(self.variables);
            set.extend(members);
            set
        };
        Ok(sets.into_iter().map(bits).collect())
    }
}
