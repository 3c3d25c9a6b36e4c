//! Tree decompositions: in which order to join many small tables, so that none grows large.
//!
//! A sum of products of small tables, the *factors*, is found by joining two tables at a time. An
//! index is summed out as soon as no other table has it. The indices of a table are its *scope*,
//! and those of a join's two operands its *bag*. A join costs exponentially in its bag, and the
//! best tree of joins is NP-hard to find (Arnborg, Corneil and Proskurowski 1987). So a `greedy`
//! order gives a first tree, and `anneal` improves it for as long as that pays.

mod anneal;
mod candidate;
mod greedy;
#[cfg(test)]
mod tests;
mod window;

pub(super) use anneal::Search;

use itertools::{EitherOrBoth, Itertools};
use serde::{Deserialize, Serialize};

/// The indices of a table, in rising order.
pub(super) type Scope = Vec<u32>;

/// Which indices each factor has.
#[derive(Clone, Debug, Default)]
pub(super) struct Hypergraph {
    pub factors: Vec<Scope>,
    /// For each index, whether it has a [`Price`] of its own.
    pub marked: Vec<bool>,
    /// The indices that are never summed out.
    pub open: Scope,
    /// An open index that takes no room, and only shows which tables hold certain factors.
    pub flag: Option<u32>,
}

/// The numbers of indices in a join. They count the flag too.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Counts {
    pub smaller_operand: u32,
    pub larger_operand: u32,
    pub bag: u32,
    pub result: u32,
    pub marked_in_bag: u32,
    pub marked_in_result: u32,
    /// Those in both operands and in the result.
    pub marked_throughout: u32,
    pub is_flagged: bool,
}

/// What a method pays for a join, in steps of the budget.
pub(super) trait Price: Sync {
    /// What any join costs, however small.
    const PER_JOIN: f64;

    /// What this one costs beside that.
    fn of(&self, counts: Counts) -> f64;
}

/// The tables are numbered: first the factors, then the result of each join. The last is the root.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Tree {
    /// The two operands of each join, which come before it.
    pub joins: Vec<[u32; 2]>,
}

impl Tree {
    /// Whether it joins so many factors, and uses each table once.
    pub fn fits(&self, factors: usize) -> bool {
        let is_in_order = |(join, operands): (usize, &[u32; 2])| {
            operands
                .iter()
                .all(|&table| (table as usize) < factors + join)
        };
        self.joins.len() + 1 == factors
            && self.joins.iter().enumerate().all(is_in_order)
            && self.joins.as_flattened().iter().all_unique()
    }
}

impl Hypergraph {
    /// The scope of each table of a tree.
    pub fn scopes(&self, tree: &Tree) -> Vec<Scope> {
        // An index stays until all the factors that have it are joined. An open one waits for one
        // more, which never comes.
        let mut uses = vec![0; self.marked.len()];
        for &index in self.factors.iter().flatten().chain(&self.open) {
            uses[index as usize] += 1;
        }
        let once = |scope: &Scope| scope.iter().map(|&index| (index, 1)).collect();
        let mut joined: Vec<Vec<(u32, u32)>> = self.factors.iter().map(once).collect();
        let mut scopes = self.factors.clone();
        for operands in &tree.joins {
            let [left, right] = operands.map(|table| std::mem::take(&mut joined[table as usize]));
            let kept: Vec<(u32, u32)> = left
                .into_iter()
                .merge_join_by(right, |a, b| a.0.cmp(&b.0))
                .map(|either: EitherOrBoth<_>| either.reduce(|a, b| (a.0, a.1 + b.1)))
                .filter(|&(index, count)| count < uses[index as usize])
                .collect();
            scopes.push(kept.iter().map(|&(index, _)| index).collect());
            joined.push(kept);
        }
        scopes
    }

    /// The counts of a join, from the scopes of its operands and of its result.
    pub fn counts(&self, [left, right]: [&Scope; 2], result: &Scope) -> Counts {
        let is_marked = |index: &&u32| self.marked[**index as usize];
        let in_both = |index: &&u32| left.contains(index) && right.contains(index);
        let bag = || left.iter().merge(right).dedup();
        Counts {
            smaller_operand: left.len().min(right.len()) as u32,
            larger_operand: left.len().max(right.len()) as u32,
            bag: bag().count() as u32,
            result: result.len() as u32,
            marked_in_bag: bag().filter(is_marked).count() as u32,
            marked_in_result: result.iter().filter(is_marked).count() as u32,
            marked_throughout: result.iter().filter(is_marked).filter(in_both).count() as u32,
            is_flagged: self.flag.is_some_and(|flag| result.contains(&flag)),
        }
    }
}
