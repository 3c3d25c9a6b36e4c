//! Finds the twins of a network in linear time.
//!
//! A vertex's signature is a sum of hashes, one for each of its arcs. Twins have equal signatures,
//! once the link between them is taken out. The classes are then checked arc by arc, so a collision
//! cannot give a wrong answer.

use std::hash::BuildHasher;

use foldhash::HashMap;
use foldhash::quality::FixedState;
use itertools::Itertools;
use petgraph::unionfind::UnionFind;

use super::{Class, Twins};
use crate::numeric::Precise;
use crate::sorting::Arranged;
use crate::structure::network::{Condition, Link, Network};

/// Tells chances apart by all their digits.
fn bits(chance: &Precise) -> [[u64; 2]; 2] {
    [chance.p, chance.q].map(|side| <[f64; 2]>::from(side.parts()).map(f64::to_bits))
}

impl Twins {
    /// The classes at these chances; none if some vertices are joined twice.
    pub fn find(network: &Network, chance: &dyn Fn(Condition) -> Precise) -> Option<Self> {
        let count = network.vertices.len();
        let mut is_sink = vec![false; count];
        for &sink in &network.sinks {
            is_sink[sink] = true;
        }
        let hash = |value: (u8, usize, Condition)| {
            FixedState::default().hash_one((value.0, value.1, bits(&chance(value.2))))
        };
        let own = |vertex: usize| {
            let role = usize::from(is_sink[vertex]) + 2 * usize::from(vertex == network.source);
            hash((0, role, network.vertices[vertex]))
        };
        let mut signatures = (0..count).map(own).collect_vec();
        for (from, to, condition) in network.links.iter().flat_map(Link::arcs) {
            signatures[from] = signatures[from].wrapping_add(hash((1, to, condition)));
            signatures[to] = signatures[to].wrapping_add(hash((2, from, condition)));
        }

        let mut twins = UnionFind::new(count);
        let mut firsts = HashMap::default();
        for (vertex, signature) in signatures.iter().enumerate() {
            twins.union(*firsts.entry(signature).or_insert(vertex), vertex);
        }
        for link in network.links.iter().filter(|link| link.two_way) {
            let without = |own: usize, other: usize| {
                let arcs = [1, 2].map(|way| hash((way, other, link.condition)));
                signatures[own].wrapping_sub(arcs[0]).wrapping_sub(arcs[1])
            };
            if without(link.from, link.to) == without(link.to, link.from) {
                twins.union(link.from, link.to);
            }
        }

        let mut numbers = HashMap::default();
        let mut classes = Vec::new();
        let mut class_of = Vec::with_capacity(count);
        for (vertex, label) in twins.into_labeling().into_iter().enumerate() {
            let own = chance(network.vertices[vertex]);
            let number = *numbers
                .entry((label, is_sink[vertex], vertex == network.source, bits(&own)))
                .or_insert(classes.len());
            if number == classes.len() {
                classes.push(Class {
                    size: 0,
                    chance: own,
                    is_sink: is_sink[vertex],
                    arcs: Vec::new(),
                });
            }
            classes[number].size += 1;
            class_of.push(number);
        }
        let source = class_of[network.source];
        Self {
            classes,
            class_of,
            source,
        }
        .with_arcs(network, chance)
    }

    /// Adds the arcs between the classes, if each joins every two of their members once.
    fn with_arcs(
        mut self,
        network: &Network,
        chance: &dyn Fn(Condition) -> Precise,
    ) -> Option<Self> {
        let arcs = || network.links.iter().flat_map(Link::arcs);
        if !arcs().map(|(from, to, _)| (from, to)).all_unique() {
            return None;
        }
        let ends =
            |&(from, to, _): &(usize, usize, Condition)| (self.class_of[from], self.class_of[to]);
        let arcs = arcs().arranged_by_key(ends).collect_vec();
        for bundle in arcs.chunk_by(|a, b| ends(a) == ends(b)) {
            let (from, to) = ends(&bundle[0]);
            let pairs = self.classes[from].size * (self.classes[to].size - usize::from(from == to));
            let each = bundle
                .iter()
                .map(|arc| chance(arc.2))
                .all_equal_value()
                .ok()?;
            if bundle.len() != pairs {
                return None;
            }
            self.classes[from].arcs.push((to, each));
        }
        Some(self)
    }
}
