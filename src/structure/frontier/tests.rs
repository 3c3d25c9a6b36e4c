//! Each spec on the bridge and on complete graphs, against published values.

use itertools::Itertools;

use super::*;
use crate::numeric::{Count, Semiring};
use crate::structure::network::Link;

fn network(vertices: usize, ends: &[(usize, usize)], two_way: bool, sinks: &[usize]) -> Network {
    let link = |(input, &(from, to)): (usize, &(usize, usize))| Link {
        from,
        to,
        two_way,
        condition: Some(input),
    };
    let links = ends.iter().enumerate().map(link).collect();
    Network::new(vec![None; vertices], links, 0, sinks.to_vec())
}

fn complete(vertices: usize, sinks: &[usize]) -> Network {
    let ends: Vec<_> = (0..vertices)
        .flat_map(|to| (0..to).map(move |from| (from, to)))
        .collect();
    network(vertices, &ends, true, sinks)
}

/// The states in which a network works, by its flow and by its diagram.
fn working_states(network: &Network) -> f64 {
    let budget = Budget::default();
    let even = Probability { p: 0.5, q: 0.5 };
    let sweep = Sweep::best(network, &budget).unwrap();
    let flow = sweep
        .flow(&vec![even; network.links.len()], 0.0, &budget)
        .unwrap();
    assert_eq!(
        flow.ends,
        sweep
            .diagram(&budget)
            .unwrap()
            .evaluate(|_| even, &budget)
            .unwrap()
    );
    flow.ends.p * 2_f64.powi(network.links.len() as i32)
}

/// The minimal sets, counted in the same two ways.
fn count(network: &Network, kind: SetKind) -> Count {
    let budget = Budget::default();
    let one = Probability { p: 1.0, q: 1.0 };
    let sweep = Sweep::sets(network, kind, &budget).unwrap();
    let flow = sweep
        .flow(&vec![one; network.links.len()], 0.0, &budget)
        .unwrap();
    let count = sweep
        .diagram(&budget)
        .unwrap()
        .sum(|_| Count::one(), &budget)
        .unwrap();
    assert_eq!(flow.ends.p, count.to_f64());
    count
}

const BRIDGE: [(usize, usize); 5] = [(0, 1), (0, 2), (1, 2), (1, 3), (2, 3)];

#[test]
fn the_bridge_works_in_half_of_its_states() {
    assert_eq!(working_states(&network(4, &BRIDGE, true, &[3])), 16.0);
    // With a one-way middle link, the state in which just B, C and D work is lost.
    assert_eq!(working_states(&network(4, &BRIDGE, false, &[3])), 15.0);
}

#[test]
fn opposite_one_way_links_equal_a_two_way_link_in_states_of_every_width() {
    let budget = Budget::default();
    let even = [Probability { p: 0.5, q: 0.5 }; 30];
    let arcs: Vec<_> = (0..6)
        .cartesian_product(0..6)
        .filter(|(from, to)| from != to)
        .collect();
    let one_way = network(6, &arcs, false, &[5]);
    let expected = working_states(&complete(6, &[5])) / 2_f64.powi(15);
    for slots in [6, 9, 15, 30] {
        let order = feasible_order(&one_way, &budget).unwrap();
        let plan = Plan::new(&one_way, order, Manner::Usual).unwrap();
        let sweep = Sweep::<Binary>::new(plan, reachability::machine(&one_way, slots)).unwrap();
        assert_eq!(
            sweep.flow(&even, 0.0, &budget).unwrap().ends.p,
            expected,
            "{slots} slots"
        );
    }
}

#[test]
fn all_terminals_count_the_connected_graphs() {
    // OEIS A001187.
    assert_eq!(working_states(&complete(6, &[1, 2, 3, 4, 5])), 26_704.0);
}

#[test]
fn three_terminals_of_four_need_not_reach_the_fourth() {
    // The 38 connected graphs on four vertices, and the 4 on three beside a lone vertex.
    assert_eq!(working_states(&complete(4, &[1, 2])), 42.0);
}

#[test]
fn a_complete_graph_has_its_known_paths_and_cuts() {
    // A path is any sequence of the other vertices (OEIS A000522), and a cut any subset of them.
    assert_eq!(count(&complete(7, &[6]), SetKind::Paths), 326);
    assert_eq!(count(&complete(7, &[6]), SetKind::Cuts), 32);
}

#[test]
fn one_sweep_gives_each_pair_its_own_reliability() {
    let even = [Probability { p: 0.5, q: 0.5 }; 5];
    let pairs = all_pairs(
        &network(4, &BRIDGE, true, &[1, 2, 3]),
        &even,
        &Budget::default(),
    )
    .unwrap();
    assert_eq!(pairs.len(), 6);
    for (a, b, chance) in pairs {
        let wanted = match (a.min(b), a.max(b)) {
            (0, 3) => 16.0,
            (1, 2) => 23.0,
            _ => 21.0,
        };
        assert_eq!(chance.p * 32.0, wanted, "{a} and {b}");
    }
}
