//! The reliability between many pairs of a plain network's vertices.
//!
//! A route passes a chain of biconnected blocks, which are independent. So each block is solved
//! once for all pairs, by the cheapest method for that block, and a pair's chance is a product
//! along its chain.

use foldhash::HashMap;
use itertools::Itertools;
use petgraph::visit::EdgeRef;

use super::frontier::all_pairs;
use super::network::{Block, Condition, Link, Network, blocks};
use super::planner::{ForNetwork, ForPairs, Forecast};

use crate::budget::Budget;
use crate::error::Result;
use crate::model::{Part, SuccessGraph};
use crate::numeric::{Precise, Probability};

/// For each member of a block, the chance that one member reaches it, if both work.
type Row = Vec<Precise>;

pub(super) fn condition(part: Option<Part>) -> Condition {
    match part {
        Some(Part::Component(index)) => Some(index),
        _ => None,
    }
}

impl SuccessGraph {
    /// The chance of each of these pairs of a plain network, which are sorted. None if one-way
    /// links make it cheaper to solve each pair by itself.
    pub(crate) fn connections(
        &self,
        wanted: &[(usize, usize)],
        chances: &[Probability],
        budget: &Budget,
    ) -> Result<Option<Vec<Probability>>> {
        let vertices = self.graph.node_weights().collect_vec();
        let links = self.graph.edge_references().map(|link| Link {
            from: link.source().index(),
            to: link.target().index(),
            two_way: link.weight().two_way,
            condition: condition(link.weight().part),
        });
        let sources = wanted.iter().map(|&(from, _)| from).dedup().collect_vec();
        let blocks = blocks(vertices.len(), &links.collect_vec(), sources.clone());
        let solver = Solver {
            vertices: vertices
                .iter()
                .map(|vertex| condition(vertex.part))
                .collect(),
            chances: Probability::widen(chances),
            rounded: chances,
            budget,
        };

        // One source is the root, and enters each block at its first member.
        let mut rows = Vec::with_capacity(blocks.len());
        let mut places = vec![Vec::new(); vertices.len()];
        for (index, block) in blocks.iter().enumerate() {
            let entries = if sources.len() == 1 {
                1
            } else {
                block.members.len()
            };
            let Some(own) = solver.rows(block, entries)? else {
                return Ok(None);
            };
            rows.push(own);
            for (place, &vertex) in block.members.iter().enumerate() {
                places[vertex].push((index, place));
            }
        }

        let mut found = Vec::with_capacity(wanted.len());
        for pairs in wanted.chunk_by(|a, b| a.0 == b.0) {
            budget.spend(vertices.len())?;
            let source = pairs[0].0;
            let mut between = vec![Precise::certain(false); vertices.len()];
            // A vertex, the block from which it was reached, and the chance that flow leaves it.
            let mut pending = vec![(source, usize::MAX, Precise::certain(true))];
            while let Some((vertex, from, passes)) = pending.pop() {
                for &(block, entry) in places[vertex].iter().filter(|(block, _)| *block != from) {
                    let others = blocks[block].members.iter().zip(&rows[block][entry]);
                    for (&other, within) in others.filter(|&(&other, _)| other != vertex) {
                        between[other] = passes.both(within, true);
                        let own = solver.chance(solver.vertices[other]);
                        pending.push((other, block, between[other].both(&own, true)));
                    }
                }
            }
            found.extend(pairs.iter().map(|&(_, sink)| {
                let ends = [source, sink]
                    .into_iter()
                    .filter(|&end| !vertices[end].spared_as_terminal);
                let ends = ends.map(|end| solver.chance(solver.vertices[end]));
                ends.fold(between[sink], |all, end| all.both(&end, true))
                    .rounded()
            }));
        }
        Ok(Some(found))
    }
}

struct Solver<'a> {
    vertices: Vec<Condition>,
    chances: Vec<Precise>,
    rounded: &'a [Probability],
    budget: &'a Budget,
}

impl Solver<'_> {
    fn chance(&self, condition: Condition) -> Precise {
        condition.map_or(Precise::certain(true), |input| self.chances[input])
    }

    /// A block as a network from one member to some others. The `sure` ones never fail.
    fn network(
        &self,
        block: &Block<Condition>,
        source: usize,
        sinks: Vec<usize>,
        sure: &[usize],
    ) -> Network {
        let mut vertices = block
            .members
            .iter()
            .map(|&vertex| self.vertices[vertex])
            .collect_vec();
        for &member in sure {
            vertices[member] = None;
        }
        Network::new(vertices, block.links.clone(), source, sinks)
    }

    /// The rows of so many of a block's first members.
    fn rows(&self, block: &Block<Condition>, entries: usize) -> Result<Option<Vec<Row>>> {
        let count = block.members.len();
        if count == 2 {
            return Ok(Some(
                (0..entries)
                    .map(|entry| self.across(block, entry))
                    .collect(),
            ));
        }
        let others = |entry: usize| (0..count).filter(|&member| member != entry).collect();
        let from = |entry: usize| self.network(block, entry, others(entry), &[entry]);
        let whole = self.network(block, 0, others(0), &[]);
        let mut rows = vec![vec![Precise::certain(true); count]; entries];
        match ForPairs::choose(&whole, &from(0), entries, &self.chances, self.budget)? {
            ForPairs::OneByOne => return Ok(None),
            ForPairs::Sweep => {
                for (a, b, chance) in all_pairs(&whole, self.rounded, self.budget)? {
                    for (from, to) in [(a, b), (b, a)]
                        .into_iter()
                        .filter(|&(from, _)| from < entries)
                    {
                        rows[from][to] = Precise::from_smaller(chance);
                    }
                }
            }
            ForPairs::Twins(class_of) => {
                let mut known = HashMap::default();
                for (a, b) in itertools::iproduct!(0..entries, 0..count).filter(|(a, b)| a != b) {
                    let kind = (class_of[a], class_of[b]);
                    rows[a][b] = match known.get(&kind) {
                        Some(&like) => like,
                        None => {
                            let network = self.network(block, a, vec![b], &[a, b]);
                            ForNetwork::forced_twins(&network, &self.chances)?
                                .chance(self.budget)?
                        }
                    };
                    known.insert(kind, rows[a][b]);
                }
            }
            ForPairs::Elimination(first) => {
                rows[0] = first.reach(&from(0), &self.chances, self.budget)?;
                for (entry, row) in rows.iter_mut().enumerate().skip(1) {
                    self.budget
                        .report("sources", entry as f64, Some(entries as f64));
                    let network = from(entry);
                    let elimination = Forecast::elimination(&network, true, self.budget)?;
                    *row = elimination.reach(&network, &self.chances, self.budget)?;
                }
            }
        }
        Ok(Some(rows))
    }

    /// The row of a block of two vertices.
    fn across(&self, block: &Block<Condition>, entry: usize) -> Row {
        let arcs = block.links.iter().flat_map(Link::arcs);
        let out = arcs
            .filter(|&(from, ..)| from == entry)
            .map(|(.., condition)| self.chance(condition));
        vec![out.fold(Precise::certain(false), |any, arc| any.both(&arc, false)); 2]
    }
}
