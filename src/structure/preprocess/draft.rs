//! A network on its way through the reductions.

use super::Literal;
use crate::structure::network::{Block, Link, Network, blocks};

/// A network whose vertices and links have any literals as their conditions.
#[derive(Clone, Debug, Default)]
pub(crate) struct Draft {
    pub vertices: Vec<Literal>,
    pub links: Vec<Link<Literal>>,
    pub source: usize,
    pub sinks: Vec<usize>,
}

impl Draft {
    /// The blocks that lie between the source and a sink, each with its own terminals. All of them
    /// must work.
    pub fn blocks(&self) -> Vec<Self> {
        // A vertex is needed if it is a sink, or the way into a block that is.
        let mut needed = vec![false; self.vertices.len()];
        for &sink in &self.sinks {
            needed[sink] = true;
        }
        let mut parts = Vec::new();
        for Block { members, links } in blocks(self.vertices.len(), &self.links, [self.source]) {
            let sinks: Vec<usize> = (1..members.len())
                .filter(|&place| needed[members[place]])
                .collect();
            if !sinks.is_empty() {
                needed[members[0]] = true;
                let vertices = members
                    .iter()
                    .map(|&vertex| self.vertices[vertex])
                    .collect();
                parts.push(Self {
                    vertices,
                    links,
                    source: 0,
                    sinks,
                });
            }
        }
        parts
    }

    /// The finished network, and the literal behind each of its inputs.
    pub fn freeze(&self) -> (Network, Vec<Literal>) {
        let mut inputs = Vec::new();
        let mut condition = |literal: Literal| {
            (literal != Literal::TRUE).then(|| {
                inputs.push(literal);
                inputs.len() - 1
            })
        };
        let vertices = self
            .vertices
            .iter()
            .map(|&literal| condition(literal))
            .collect();
        let links = self.links.iter().map(|l| Link {
            from: l.from,
            to: l.to,
            two_way: l.two_way,
            condition: condition(l.condition),
        });
        (
            Network::new(vertices, links.collect(), self.source, self.sinks.clone()),
            inputs,
        )
    }
}
