//! Splits a graph at its cut vertices into biconnected blocks (Hopcroft and Tarjan 1973), in linear
//! time. Directions do not count.

use super::Link;

/// A part of a graph that no single vertex disconnects.
pub(crate) struct Block<G> {
    /// Its vertices, the one nearest to the root first.
    pub members: Vec<usize>,
    /// Its links, between places in `members`.
    pub links: Vec<Link<G>>,
}

/// The blocks that hang together with any of the roots, each after those that lie beyond it.
pub(crate) fn blocks<G: Copy>(
    count: usize,
    links: &[Link<G>],
    roots: impl IntoIterator<Item = usize>,
) -> Vec<Block<G>> {
    let mut around = vec![Vec::new(); count];
    for (index, link) in links.iter().enumerate() {
        around[link.from].push((link.to, index));
        around[link.to].push((link.from, index));
    }

    // The search's depth at each vertex, and the least depth that a link from its subtree leads
    // back to.
    let mut depth = vec![0; count];
    let mut lowest = vec![0; count];
    let mut local = vec![usize::MAX; count];
    let mut blocks = Vec::new();
    let mut passed = Vec::new();
    for root in roots {
        if depth[root] > 0 {
            continue;
        }
        // Each vertex on the way down, with the place in `passed` where its subtree's links begin.
        let mut trail = vec![(root, 0)];
        depth[root] = 1;
        while let Some(&(vertex, first_link)) = trail.last() {
            if let Some((next, link)) = around[vertex].pop() {
                if depth[next] == 0 {
                    trail.push((next, passed.len()));
                    depth[next] = trail.len();
                    lowest[next] = trail.len();
                } else if depth[next] < depth[vertex] {
                    lowest[vertex] = lowest[vertex].min(depth[next]);
                    passed.push(links[link]);
                }
                continue;
            }
            trail.pop();
            let Some(&(parent, _)) = trail.last() else {
                break;
            };
            lowest[parent] = lowest[parent].min(lowest[vertex]);
            if lowest[vertex] >= depth[parent] {
                blocks.push(renumbered(parent, passed.split_off(first_link), &mut local));
            }
        }
    }
    blocks
}

/// `local` is scratch space for the vertices' new numbers.
fn renumbered<G>(first: usize, mut links: Vec<Link<G>>, local: &mut [usize]) -> Block<G> {
    let mut members = Vec::new();
    let mut renumber = |vertex: usize| {
        if members.get(local[vertex]) != Some(&vertex) {
            local[vertex] = members.len();
            members.push(vertex);
        }
        local[vertex]
    };
    renumber(first);
    for link in &mut links {
        link.from = renumber(link.from);
        link.to = renumber(link.to);
    }
    Block { members, links }
}
