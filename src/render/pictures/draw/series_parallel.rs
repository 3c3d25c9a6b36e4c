//! Finds the series, parallel, voting and bridge parts of a block diagram, by repeated reductions
//! (after Valdes, Tarjan and Lawler 1982). A round takes O(n log n) on a sparse diagram, and takes
//! one level of nesting apart.
//!
//! The reductions in `structure` look alike, but serve the answer and not the reader. These keep
//! every block, dead ends too, in the order in which it was written.

use std::collections::BTreeSet;

use foldhash::{HashMap, HashSet};
use itertools::Itertools;
use petgraph::unionfind::UnionFind;

use super::decomposition::{Decomposition, Graph, Link, Vertex};
use super::stages;
use crate::sorting::Arranged;

/// What is nested more deeply is drawn as it was written.
const ROUNDS: usize = 200;

/// A vertex of the diagram that is being reduced.
#[derive(Clone, Default)]
struct Node {
    vertex: Vertex,
    /// Its neighbours by one-way links.
    before: BTreeSet<usize>,
    after: BTreeSet<usize>,
    /// A terminal, or an end of a two-way link: it keeps its links.
    is_pinned: bool,
    is_removed: bool,
}

impl Node {
    fn new(vertex: Vertex) -> Self {
        Self {
            vertex,
            ..Self::default()
        }
    }

    /// Whether it can be merged with others.
    fn is_plain(&self) -> bool {
        !self.is_pinned && !self.is_removed && self.vertex.needs == 1
    }
}

struct Reducer<'a> {
    parts: &'a mut Decomposition,
    nodes: Vec<Node>,
    two_way: Vec<(usize, usize)>,
}

/// The item for a block diagram, or `None` if it has no direction to be drawn in.
pub(super) fn reduce(parts: &mut Decomposition, graph: &Graph) -> Option<usize> {
    let [source, out] = graph.terminals[..] else {
        return None;
    };
    let has_items_on_links = graph.links.iter().any(|link| link.item.is_some());
    if source == out || graph.vertices[source].item.is_some() || has_items_on_links {
        return None;
    }

    let nodes = graph.vertices.iter().cloned().map(Node::new).collect();
    let mut reducer = Reducer {
        parts,
        nodes,
        two_way: Vec::new(),
    };
    // `out` may vote, so it becomes an ordinary junction before a new end.
    let sink = reducer.add_junction();
    reducer.link(out, sink);
    reducer.nodes[source].is_pinned = true;
    reducer.nodes[sink].is_pinned = true;
    reducer.add_links(graph, source, out)?;

    for _ in 0..ROUNDS {
        let mut has_changed = reducer.merge_series();
        has_changed |= reducer.merge_votes();
        has_changed |= reducer.merge_parallel();
        if !has_changed {
            break;
        }
    }
    reducer.find_bridges();
    Some(reducer.finish(source, sink))
}

impl Reducer<'_> {
    /// None unless the two-way links form chains, which can be drawn upright.
    fn add_links(&mut self, graph: &Graph, source: usize, out: usize) -> Option<()> {
        let mut chains = UnionFind::new(graph.vertices.len());
        let mut degrees = vec![0; graph.vertices.len()];
        let mut two_way_seen = HashSet::default();
        for &Link {
            from, to, two_way, ..
        } in &graph.links
        {
            // Flow never enters the source or leaves the sink.
            if !two_way || from == source || to == out || from == to {
                self.link(from, to);
            } else if to == source || from == out {
                self.link(to, from);
            } else if two_way_seen.insert((from, to)) {
                degrees[from] += 1;
                degrees[to] += 1;
                let closes_ring = !chains.union(from, to);
                if closes_ring || degrees[from] > 2 || degrees[to] > 2 {
                    return None;
                }
                self.link_both_ways(from, to);
            }
        }
        Some(())
    }

    fn add_junction(&mut self) -> usize {
        self.nodes.push(Node::new(Vertex {
            needs: 1,
            ..Vertex::default()
        }));
        self.nodes.len() - 1
    }

    fn link(&mut self, from: usize, to: usize) {
        self.nodes[from].after.insert(to);
        self.nodes[to].before.insert(from);
    }

    fn link_both_ways(&mut self, one: usize, other: usize) {
        self.two_way.push((one, other));
        self.nodes[one].is_pinned = true;
        self.nodes[other].is_pinned = true;
    }

    /// Takes a node out of the diagram, and gives it as it was.
    fn remove(&mut self, at: usize) -> Node {
        let node = std::mem::take(&mut self.nodes[at]);
        self.nodes[at].is_removed = true;
        for &before in &node.before {
            self.nodes[before].after.remove(&at);
        }
        for &after in &node.after {
            self.nodes[after].before.remove(&at);
        }
        node
    }

    fn vote(&mut self, needs: usize, members: &[Node]) -> usize {
        let mut inputs = Vec::new();
        for member in members {
            inputs.push(self.parts.series(&[member.vertex.item]));
        }
        self.parts.vote(needs, inputs)
    }

    /// Merges each node with a follower that nothing else feeds.
    fn merge_series(&mut self) -> bool {
        let mut has_changed = false;
        for first in 0..self.nodes.len() {
            while let Some(next) = sole(&self.nodes[first].after)
                && next != first
                && !self.nodes[first].is_pinned
                && self.nodes[next].is_plain()
                && self.nodes[next].before.len() == 1
            {
                let second = self.remove(next);
                for &after in &second.after {
                    self.link(first, after);
                }
                let vertex = &mut self.nodes[first].vertex;
                vertex.item = self.parts.then(vertex.item, second.vertex.item);
                has_changed = true;
            }
        }
        has_changed
    }

    /// Merges each k-out-of-n group with its voter.
    fn merge_votes(&mut self) -> bool {
        let mut has_changed = false;
        for voter in 0..self.nodes.len() {
            if !self.ends_k_out_of_n(voter) {
                continue;
            }
            let mut members = Vec::new();
            for member in self.nodes[voter].before.clone() {
                members.push(self.remove(member));
            }
            for &before in &members[0].before {
                self.link(before, voter);
            }

            let vote = self.vote(self.nodes[voter].vertex.needs, &members);
            let vertex = &mut self.nodes[voter].vertex;
            vertex.needs = 1;
            vertex.item = self.parts.then(Some(vote), vertex.item);
            has_changed = true;
        }
        has_changed
    }

    /// Whether a node needs several of its inputs, and these all have the same feeds and feed
    /// nothing else.
    fn ends_k_out_of_n(&self, voter: usize) -> bool {
        let voter = &self.nodes[voter];
        let Some(&first) = voter.before.first() else {
            return false;
        };
        let is_alike = |&member: &usize| {
            let member = &self.nodes[member];
            member.is_plain()
                && member.after.len() == 1
                && member.before == self.nodes[first].before
        };
        voter.vertex.needs >= 2 && !voter.is_pinned && voter.before.iter().all(is_alike)
    }

    /// Merges the nodes that have the same neighbours, unless a voter counts them.
    fn merge_parallel(&mut self) -> bool {
        let mut by_neighbours = HashMap::<_, Vec<usize>>::default();
        let votes = |&after: &usize| self.nodes[after].vertex.needs != 1;
        for (at, node) in self.nodes.iter().enumerate() {
            if node.is_plain() && !node.after.iter().any(votes) && !node.after.contains(&at) {
                by_neighbours
                    .entry((&node.before, &node.after))
                    .or_default()
                    .push(at);
            }
        }
        let groups: Vec<Vec<usize>> = by_neighbours
            .into_iter()
            .filter(|(_, group)| group.len() > 1)
            .arranged()
            .map(|(_, group)| group)
            .collect();

        for group in &groups {
            let mut members = vec![self.nodes[group[0]].clone()];
            for &twin in &group[1..] {
                members.push(self.remove(twin));
            }
            self.nodes[group[0]].vertex.item = Some(self.vote(1, &members));
        }
        !groups.is_empty()
    }

    /// `A -> D`, `B -> E` and `A, B -> C -> D, E` say that C joins the two lines both ways.
    fn find_bridges(&mut self) {
        for middle in 0..self.nodes.len() {
            let Some(lines) = self.lines_bridged_by(middle) else {
                continue;
            };
            let vertex = self.remove(middle).vertex;
            self.nodes[middle] = Node::new(vertex);
            for (from, to) in lines {
                self.nodes[from].after.clear();
                self.nodes[to].before.clear();
                let joint = self.add_junction();
                self.link(from, joint);
                self.link(joint, to);
                self.link_both_ways(joint, middle);
            }
        }
    }

    /// The links A to D and B to E, if `middle` is the C of a bridge.
    fn lines_bridged_by(&self, middle: usize) -> Option<[(usize, usize); 2]> {
        let node = &self.nodes[middle];
        let (a, b) = node.before.iter().copied().collect_tuple()?;
        let (mut d, mut e) = node.after.iter().copied().collect_tuple()?;
        if !self.nodes[a].after.contains(&d) {
            std::mem::swap(&mut d, &mut e);
        }

        let is_line = |from: usize, to: usize| {
            self.nodes[from].after == BTreeSet::from([middle, to])
                && self.nodes[to].before == BTreeSet::from([middle, from])
                && self.nodes[to].is_plain()
        };
        let are_distinct = BTreeSet::from([a, b, d, e, middle]).len() == 5;
        let is_bridge = node.is_plain() && are_distinct && is_line(a, d) && is_line(b, e);
        is_bridge.then_some([(a, d), (b, e)])
    }

    /// The one item that is left between the terminals, or else the graph of what is left.
    fn finish(mut self, source: usize, sink: usize) -> usize {
        // An empty junction before the sink would only lengthen the wire.
        if let Some(last) = sole(&self.nodes[sink].before)
            && self.nodes[last].is_plain()
            && self.nodes[last].vertex.item.is_none()
            && self.nodes[last].after.len() == 1
        {
            for before in self.remove(last).before {
                self.link(before, sink);
            }
        }

        let graph = self.remainder(source, sink);
        if let Some(only) = sole(&self.nodes[source].after)
            && graph.vertices.len() == 3
            && graph.links.len() == 2
            && self.nodes[only].is_plain()
        {
            return self.parts.series(&[self.nodes[only].vertex.item]);
        }
        let whole = stages::in_series(self.parts, graph);
        self.parts.series(&[whole])
    }

    fn remainder(&self, source: usize, sink: usize) -> Graph {
        let kept: Vec<usize> = self
            .nodes
            .iter()
            .positions(|node| !node.is_removed)
            .collect();
        let index = |node: usize| kept.partition_point(|&other| other < node);
        let link = |from: usize, to: usize, two_way: bool| Link {
            from: index(from),
            to: index(to),
            two_way,
            item: None,
        };

        let mut vertices = Vec::new();
        let mut links = Vec::new();
        for &from in &kept {
            vertices.push(self.nodes[from].vertex.clone());
            for &to in &self.nodes[from].after {
                links.push(link(from, to, false));
            }
        }
        for &(from, to) in &self.two_way {
            links.push(link(from, to, true));
        }
        Graph {
            vertices,
            links,
            terminals: vec![index(source), index(sink)],
            source_count: 1,
        }
    }
}

/// The member of a set of one.
fn sole(set: &BTreeSet<usize>) -> Option<usize> {
    set.first().copied().filter(|_| set.len() == 1)
}
