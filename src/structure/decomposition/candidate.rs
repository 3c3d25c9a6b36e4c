//! A tree of joins whose parts can be replaced, with each table's scope and each join's price.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;

use foldhash::HashSet;

use super::{Hypergraph, Price, Scope, Tree};

/// The parent of the root, and the operands of a factor.
const NONE: u32 = u32::MAX;

/// A factor, or the result of a join.
#[derive(Clone, Debug)]
struct Table {
    scope: Scope,
    operands: [u32; 2],
    parent: u32,
    /// The price of the join that makes it.
    cost: f64,
}

/// The factors come first and the root last. The other joins stand in any order.
#[derive(Clone, Debug)]
pub(super) struct Candidate {
    tables: Vec<Table>,
    cost: f64,
}

impl Candidate {
    pub fn new(hypergraph: &Hypergraph, tree: &Tree, price: &impl Price) -> Self {
        let table = |scope| Table {
            scope,
            operands: [NONE; 2],
            parent: NONE,
            cost: 0.0,
        };
        let tables = hypergraph.scopes(tree).into_iter().map(table).collect();
        let mut candidate = Self { tables, cost: 0.0 };
        for (&operands, join) in tree.joins.iter().zip(candidate.joins()) {
            let scopes = operands.map(|operand| &candidate.table(operand).scope);
            let cost = price.of(hypergraph.counts(scopes, &candidate.table(join).scope));
            candidate.attach(join, operands, cost);
        }
        candidate.replace(std::iter::empty());
        candidate
    }

    /// The price of all joins.
    pub fn cost(&self) -> f64 {
        self.cost
    }

    pub fn cost_of(&self, joins: &[u32]) -> f64 {
        joins.iter().map(|&join| self.table(join).cost).sum()
    }

    pub fn joins(&self) -> Range<u32> {
        let count = self.tables.len() as u32;
        count.div_ceil(2)..count
    }

    /// A table's scope and operands.
    pub fn describe(&self, table: u32) -> (&Scope, [u32; 2]) {
        (&self.table(table).scope, self.table(table).operands)
    }

    /// For each join, the scopes of its operands and of its result, and its price.
    pub fn priced_joins(&self) -> impl Iterator<Item = ([&Scope; 2], &Scope, f64)> {
        self.joins().map(|join| {
            let table = self.table(join);
            let operands = table.operands.map(|operand| &self.table(operand).scope);
            (operands, &table.scope, table.cost)
        })
    }

    /// Gives these joins new operands, scopes and prices.
    pub fn replace(&mut self, joins: impl Iterator<Item = (u32, [u32; 2], Scope, f64)>) {
        for (join, operands, scope, cost) in joins {
            self.attach(join, operands, cost);
            self.tables[join as usize].scope = scope;
        }
        self.cost = self.tables.iter().map(|table| table.cost).sum();
    }

    /// The join at which this share of the whole cost is reached.
    pub fn join_at(&self, share: f64) -> u32 {
        let mut left = share * self.cost;
        let found = self.joins().find(|&join| {
            left -= self.table(join).cost;
            left <= 0.0
        });
        found.unwrap_or(self.joins().start)
    }

    /// Joins that hang together, from the seed towards the dearest, up to so many joins and
    /// indices.
    pub fn dearest_around(&self, seed: u32, most_joins: usize, most_indices: usize) -> Vec<u32> {
        let mut joins = Vec::new();
        let mut indices = HashSet::<u32>::default();
        // Each comes with the join from which it was reached.
        let mut reached = BinaryHeap::from([(0, seed, NONE)]);
        while joins.len() < most_joins
            && let Some((_, join, from)) = reached.pop()
        {
            let Table {
                operands, parent, ..
            } = *self.table(join);
            for operand in operands {
                indices.extend(&self.table(operand).scope);
            }
            if indices.len() > most_indices {
                break;
            }
            joins.push(join);
            let around = operands.into_iter().chain([parent]);
            let around = around.filter(|&other| other != from && self.joins().contains(&other));
            reached.extend(around.map(|other| (self.table(other).cost.to_bits(), other, join)));
        }
        joins
    }

    /// The joins in an order that keeps few large tables at once: the dearer operand is finished
    /// before the other is begun.
    pub fn tree(&self) -> Tree {
        let root = self.tables.len() as u32 - 1;
        let operands = |table: u32| {
            self.table(table)
                .operands
                .into_iter()
                .filter(|&operand| operand != NONE)
        };
        let mut top_down = vec![root];
        let mut next = 0;
        while let Some(&table) = top_down.get(next) {
            top_down.extend(operands(table));
            next += 1;
        }
        let mut totals = vec![0.0; top_down.len()];
        for &table in top_down.iter().rev() {
            let below: f64 = operands(table)
                .map(|operand| totals[operand as usize])
                .sum();
            totals[table as usize] = self.table(table).cost + below;
        }

        let mut renamed: Vec<u32> = (0..=root).collect();
        let mut joins = Vec::with_capacity(self.joins().len());
        let mut pending = vec![(root, false)];
        while let Some((table, is_ready)) = pending.pop() {
            if !self.joins().contains(&table) {
                continue;
            }
            let mut both = self.table(table).operands;
            both.sort_by_key(|&operand| Reverse(totals[operand as usize].to_bits()));
            if is_ready {
                renamed[table as usize] = self.joins().start + joins.len() as u32;
                joins.push(both.map(|operand| renamed[operand as usize]));
            } else {
                pending.extend([(table, true), (both[1], false), (both[0], false)]);
            }
        }
        Tree { joins }
    }

    fn table(&self, table: u32) -> &Table {
        &self.tables[table as usize]
    }

    fn attach(&mut self, join: u32, operands: [u32; 2], cost: f64) {
        self.tables[join as usize].operands = operands;
        self.tables[join as usize].cost = cost;
        for operand in operands {
            self.tables[operand as usize].parent = join;
        }
    }
}
