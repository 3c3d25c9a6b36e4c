//! A prediction of how many states a sweep will have, from the width of its frontier.

use super::Network;

/// What an order is for. The states of each grow in their own way.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Purpose {
    Sweep,
    /// A sweep for simple paths.
    Paths,
    /// The diagrams of the unions of cuts, which must also tell which parts hang on one vertex.
    Unions,
}

/// The graph without directions, and how fast states multiply with the frontier.
pub(super) struct Shape {
    pub(super) around: Vec<Vec<u32>>,
    /// In a topological sweep, the vertices that must come before each.
    pub(super) before: Option<Vec<Vec<u32>>>,
    /// Terminals that go on marking states after they have left the frontier.
    pub(super) marks: Vec<bool>,
    /// States by width and by terminals left behind.
    states: Vec<[f64; 3]>,
    /// A further factor, by the number of vertices in the frontier that have several links to come.
    forks: Vec<f64>,
}

/// Wider frontiers all count as this wide.
const WIDEST: usize = 200;

/// What multiplies the states once no, one and two terminals have left the frontier.
const BY_TERMINALS: [f64; 3] = [1.0, 3.0, 6.0];
const PATHS_BY_TERMINALS: [f64; 3] = [1.0, 1.7, 2.5];

/// The same for each vertex at which a path could still fork.
const PATHS_BY_FORK: f64 = 1.25;

/// By how much each vertex of the frontier multiplies the states, as measured on grids and
/// backbones.
fn growth(network: &Network, topological: bool) -> f64 {
    match (network.is_undirected(), network.has_failing_vertices()) {
        _ if topological => 2.0,
        _ if network.purpose == Purpose::Unions => 6.0,
        (true, _) if network.purpose == Purpose::Paths => 2.8,
        (false, _) if network.purpose == Purpose::Paths => 3.5,
        (false, _) => 6.0,
        (true, true) if network.has_perfect_links() => 2.4,
        (true, true) => 3.8,
        // By Euler's formula, this is far from planar, and nearly all partitions occur.
        (true, false) if network.links.len() > 3 * network.vertices.len() => 4.5,
        (true, false) => 3.0,
    }
}

impl Shape {
    pub(super) fn new(network: &Network, topological: bool) -> Self {
        let count = network.vertices.len();
        let mut around = vec![Vec::new(); count];
        let mut before = vec![Vec::new(); count];
        for link in &network.links {
            around[link.from].push(link.to as u32);
            around[link.to].push(link.from as u32);
            before[link.to].push(link.from as u32);
        }
        for neighbours in &mut around {
            neighbours.sort_unstable();
            neighbours.dedup();
        }
        let mut marks = vec![false; count];
        if !network.is_all_terminal() && !topological {
            for &terminal in network.sinks.iter().chain([&network.source]) {
                marks[terminal] = true;
            }
        }

        let growth = growth(network, topological);
        let (by_terminals, by_fork) = if network.purpose == Purpose::Paths {
            (PATHS_BY_TERMINALS, PATHS_BY_FORK)
        } else {
            (BY_TERMINALS, 1.0)
        };
        let states = |width: i32| {
            let plain = (growth.powi(width) / 4.0).max(1.0);
            by_terminals.map(|factor| plain * factor)
        };
        let widths = 0..=WIDEST as i32;
        Self {
            around,
            before: topological.then_some(before),
            marks,
            states: widths.clone().map(states).collect(),
            forks: widths.map(|forks| by_fork.powi(forks)).collect(),
        }
    }

    /// The states of a frontier so wide, once so many terminals have left it.
    pub(super) fn states(&self, width: usize, passed: usize, forks: usize) -> f64 {
        self.states[width.min(WIDEST)][passed.min(2)] * self.forks[forks.min(WIDEST)]
    }

    /// The vertex that a breadth-first search from `start` finds last.
    pub(super) fn farthest(&self, start: usize) -> usize {
        let mut queue = vec![start];
        let mut seen = vec![false; self.around.len()];
        let mut next = 0;
        seen[start] = true;
        while let Some(&vertex) = queue.get(next) {
            next += 1;
            let around = self.around[vertex].iter().map(|&other| other as usize);
            queue.extend(around.filter(|&other| !std::mem::replace(&mut seen[other], true)));
        }
        queue[next - 1]
    }
}
