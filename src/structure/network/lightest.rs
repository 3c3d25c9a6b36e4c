//! The lightest path set and cut set of a network, without building either family.
//!
//! They are a shortest path (Dijkstra 1959), a minimum spanning tree (Kruskal 1956) and a maximum
//! flow (Dinic 1970), and so take polynomial time.

use petgraph::algo::{astar, dinics};
use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::unionfind::UnionFind;
use petgraph::visit::{Dfs, EdgeRef};

use super::{Condition, Link, Network};
use crate::sorting::Arrange;

impl Network {
    /// Each vertex as an arc from 2v to 2v + 1, so that vertices and links are alike.
    pub fn split_vertices(&self) -> DiGraph<(), Condition> {
        let vertices = self
            .vertices
            .iter()
            .enumerate()
            .map(|(vertex, &condition)| (2 * vertex, 2 * vertex + 1, condition));
        let links = self
            .links
            .iter()
            .flat_map(Link::arcs)
            .map(|(from, to, condition)| (2 * from + 1, 2 * to, condition));
        DiGraph::from_edges(
            vertices
                .chain(links)
                .map(|(from, to, condition)| (from as u32, to as u32, condition)),
        )
    }

    /// A shortest path or a minimum spanning tree; none for other terminals, where the problem is
    /// hard.
    pub fn lightest_path(&self, weights: &[u128]) -> Option<Vec<usize>> {
        let weight = |condition: &Condition| condition.map_or(0, |input| weights[input]);
        if let [sink] = self.sinks[..] {
            let graph = self.split_vertices();
            let source = NodeIndex::new(2 * self.source);
            let (_, route) = astar(
                &graph,
                source,
                |at| at.index() == 2 * sink,
                |arc| weight(arc.weight()),
                |_| 0,
            )?;
            let condition = |ends: &[NodeIndex]| {
                graph
                    .edges_connecting(ends[0], ends[1])
                    .map(|a| *a.weight())
                    .min_by_key(weight)
            };
            return Some(route.windows(2).filter_map(condition).flatten().collect());
        }
        (self.is_all_terminal() && self.is_undirected()).then(|| {
            let mut links = self.links.clone();
            let mut joined = UnionFind::new(self.vertices.len());
            links.arrange_by_key(|link| weight(&link.condition));
            links
                .iter()
                .filter(|link| joined.union(link.from, link.to))
                .filter_map(|link| link.condition)
                .collect()
        })
    }

    /// A minimum cut between the source and one sink, by maximum flow.
    pub fn lightest_cut(&self, sink: usize, weights: &[u128]) -> Vec<usize> {
        let conditions = self.split_vertices();
        let unbreakable = weights.iter().sum::<u128>() + 1;
        let graph = conditions.map(
            |_, ()| (),
            |_, condition| condition.map_or(unbreakable, |input| weights[input]),
        );
        let source = NodeIndex::new(2 * self.source + 1);
        let (_, flows) = dinics(&graph, source, NodeIndex::new(2 * sink));

        let mut residual = graph.filter_map(
            |_, ()| Some(()),
            |arc, &room| (flows[arc.index()] < room).then_some(()),
        );
        for arc in graph
            .edge_references()
            .filter(|arc| flows[arc.id().index()] > 0)
        {
            residual.add_edge(arc.target(), arc.source(), ());
        }
        let mut search = Dfs::new(&residual, source);
        while search.next(&residual).is_some() {}
        let crosses = |from: NodeIndex, to: NodeIndex| {
            search.discovered[from.index()] && !search.discovered[to.index()]
        };
        conditions
            .edge_references()
            .filter(|arc| crosses(arc.source(), arc.target()))
            .filter_map(|arc| *arc.weight())
            .collect()
    }
}
