//! A first tree of joins, by bucket elimination (Dechter 1999) in a greedy order.
//!
//! Two indices are neighbours if some table has both. Eliminating an index joins all its tables,
//! which makes its neighbours each other's. The index that makes the fewest new neighbours, its
//! *fill*, goes next. At a bounded width this takes about linear time.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use foldhash::HashSet;
use itertools::Itertools;

use super::{Hypergraph, Tree};
use crate::budget::Budget;
use crate::error::Result;

/// Neighbours that one step looks up.
const LOOKUPS_PER_STEP: usize = 3;

/// An index that is eliminated, with its neighbours at that time.
type Turn = (u32, Vec<u32>);

/// The indices and their neighbours.
struct Graph {
    around: Vec<HashSet<u32>>,
    /// For each index, the pairs of its neighbours that are neighbours themselves.
    triangles: Vec<usize>,
    /// The indices whose fill has changed, and the lookups that this took.
    touched: Vec<u32>,
    lookups: usize,
}

impl Graph {
    fn connect(&mut self, clique: &[u32]) {
        for (place, &a) in clique.iter().enumerate() {
            for &b in &clique[..place] {
                self.lookups += 1;
                if !self.around[a as usize].contains(&b) {
                    self.link(a as usize, b as usize);
                }
            }
        }
    }

    fn link(&mut self, a: usize, b: usize) {
        // This looks through the smaller set, so a hub costs no more than others.
        for &common in self.around[a].intersection(&self.around[b]) {
            for corner in [a, b, common as usize] {
                self.triangles[corner] += 1;
            }
            self.touched.push(common);
        }
        self.lookups += self.around[a].len().min(self.around[b].len());
        self.around[a].insert(b as u32);
        self.around[b].insert(a as u32);
    }

    /// Takes an index out, and gives the neighbours that it had.
    fn eliminate(&mut self, index: u32) -> Vec<u32> {
        let around = self.around[index as usize]
            .iter()
            .copied()
            .sorted_unstable()
            .collect_vec();
        self.connect(&around);
        self.around[index as usize] = HashSet::default();
        for &other in &around {
            self.around[other as usize].remove(&index);
            self.triangles[other as usize] -= around.len() - 1;
        }
        self.touched.extend(&around);
        around
    }

    /// The pairs that eliminating an index would make neighbours.
    fn fill(&self, index: u32) -> usize {
        let degree = self.around[index as usize].len();
        degree * degree.saturating_sub(1) / 2 - self.triangles[index as usize]
    }
}

/// Each index that is not open, in the order of elimination. None if one would have more than
/// `widest` neighbours.
fn order(
    hypergraph: &Hypergraph,
    biases: &[f32],
    widest: usize,
    budget: &Budget,
) -> Result<Option<Vec<Turn>>> {
    let count = hypergraph.marked.len();
    let mut graph = Graph {
        around: vec![HashSet::default(); count],
        triangles: vec![0; count],
        touched: Vec::new(),
        lookups: 0,
    };
    for scope in hypergraph.factors.iter().chain([&hypergraph.open]) {
        let mut scope = scope.clone();
        scope.retain(|&index| Some(index) != hypergraph.flag);
        graph.connect(&scope);
    }
    graph.touched = (0..count as u32).collect();

    // An index that is open or gone has no score, and an entry with an old score is passed over.
    let mut scores = vec![Some(u32::MAX); count];
    for &index in &hypergraph.open {
        scores[index as usize] = None;
    }
    let mut queue = BinaryHeap::new();
    let mut order = Vec::with_capacity(count);
    loop {
        while let Some(index) = graph.touched.pop() {
            let Some(score) = &mut scores[index as usize] else {
                continue;
            };
            // Among equal fills, the lower degree goes first.
            let tie = graph.around[index as usize].len() as f32 / widest as f32;
            let new = ((graph.fill(index) as f32 + tie) * biases[index as usize]).to_bits();
            if std::mem::replace(score, new) != new {
                queue.push(Reverse((new, index)));
            }
        }
        let Some(Reverse((score, index))) = queue.pop() else {
            return Ok(Some(order));
        };
        if scores[index as usize]
            .take_if(|now| *now == score)
            .is_some()
        {
            if graph.around[index as usize].len() > widest {
                return Ok(None);
            }
            order.push((index, graph.eliminate(index)));
            budget.spend(1 + std::mem::take(&mut graph.lookups) / LOOKUPS_PER_STEP)?;
        }
    }
}

/// Each index's fill is multiplied by its bias. None if some table would have more than `widest`
/// indices.
pub(super) fn tree(
    hypergraph: &Hypergraph,
    biases: &[f32],
    widest: usize,
    budget: &Budget,
) -> Result<Option<Tree>> {
    let Some(order) = order(hypergraph, biases, widest, budget)? else {
        return Ok(None);
    };
    // A table waits in the bucket of its first index to go. The last bucket is for open indices.
    let mut turns = vec![order.len(); hypergraph.marked.len()];
    for (turn, (index, _)) in order.iter().enumerate() {
        turns[*index as usize] = turn;
    }
    let bucket_of = |scope: &[u32]| {
        let turns = scope.iter().map(|&index| turns[index as usize]);
        turns.min().unwrap_or(order.len())
    };
    let mut buckets = vec![Vec::new(); order.len() + 1];
    for (scope, factor) in hypergraph.factors.iter().zip(0..) {
        buckets[bucket_of(scope)].push((scope.len(), factor));
    }

    let mut joins = Vec::new();
    for turn in 0..buckets.len() {
        let smallest_first = std::mem::take(&mut buckets[turn]).into_iter().sorted();
        let joined = smallest_first.map(|(_, table)| table).reduce(|a, b| {
            joins.push([a, b]);
            (hypergraph.factors.len() + joins.len() - 1) as u32
        });
        if let (Some(table), Some((_, around))) = (joined, order.get(turn)) {
            buckets[bucket_of(around)].push((around.len(), table));
        }
    }
    Ok(Some(Tree { joins }))
}
