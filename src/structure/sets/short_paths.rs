//! The short minimal paths of a network that is too wide for all of them.
//!
//! The walks from a vertex to the sink within some length are those of its neighbours within what
//! is left, each with one more arc (Bellman 1958). Only vertices near a shortest path can be on a
//! short one, and their families share their nodes. So the work follows how far the length passes
//! the shortest, and not the network's width.

use std::cmp::Reverse;

use foldhash::HashMap;
use itertools::Itertools;
use petgraph::algo::{dijkstra, toposort};
use petgraph::graph::NodeIndex;
use petgraph::visit::{EdgeRef, Reversed};

use crate::budget::Budget;
use crate::error::Result;
use crate::sorting::{Arrange, Arranged};
use crate::structure::apply::{Halt, Id, ZddManager, with_stack};
use crate::structure::diagram::{FALSE, Input, TRUE, Zdd};
use crate::structure::network::{Condition, Network};

/// A vertex with a length, in a list and in a hash table.
const BYTES_PER_FAMILY: usize = 80;

/// The minimal paths whose inputs' `lengths` add up to at most `most`. None if the network has
/// several sinks, or a loop that never fails.
pub(crate) fn short_paths(
    network: &Network,
    lengths: &[usize],
    most: usize,
    budget: &Budget,
) -> Result<Option<Zdd>> {
    let graph = network.split_vertices();
    let perfect = graph.filter_map(
        |_, ()| Some(()),
        |_, condition| condition.is_none().then_some(()),
    );
    let (&[sink], Ok(sorted)) = (&network.sinks[..], toposort(&perfect, None)) else {
        return Ok(None);
    };
    let [source, sink] = [network.source, sink].map(|vertex| NodeIndex::new(2 * vertex));
    let length = |condition: &Condition| condition.map_or(0, |input| lengths[input]);
    let from_source = dijkstra(&graph, source, None, |arc| length(arc.weight()));
    let to_sink = dijkstra(Reversed(&graph), sink, None, |arc| length(arc.weight()));

    // Each vertex with each length that may be left there, after all that it leads to.
    let mut tasks = Vec::new();
    for vertex in sorted.into_iter().rev() {
        if let (Some(behind), Some(&ahead)) = (from_source.get(&vertex), to_sink.get(&vertex)) {
            let left = ahead..(most + 1).saturating_sub(*behind);
            budget.hold(BYTES_PER_FAMILY.saturating_mul(tasks.len() + left.len()))?;
            tasks.extend(left.map(|left| (vertex, left)));
        }
    }
    tasks.arrange_by_key(|&(_, left)| left);

    // The inputs far from the sink stand on top, where an arc is cheap to add.
    let arcs = graph.edge_references().filter_map(|arc| {
        let ends = [arc.source(), arc.target()].map(|end| to_sink.get(&end).copied().unwrap_or(0));
        Some((Reverse(ends[0] + ends[1]), (*arc.weight())?))
    });
    let inputs = arcs
        .arranged()
        .map(|(_, input)| input)
        .unique()
        .collect_vec();
    let levels: HashMap<usize, u32> = inputs.iter().copied().zip(0..).collect();

    let walks = |zdds: &mut ZddManager| {
        let mut families = HashMap::<(NodeIndex, usize), Id>::default();
        for &(vertex, left) in &tasks {
            zdds.manager.step()?;
            let mut family = if vertex == sink { TRUE } else { FALSE };
            for arc in graph.edges(vertex).filter(|_| vertex != sink) {
                let rest = left.checked_sub(length(arc.weight()));
                if let Some(&rest) = rest.and_then(|rest| families.get(&(arc.target(), rest))) {
                    let through = arc
                        .weight()
                        .map_or(Ok(rest), |input| zdds.with(rest, levels[&input]))?;
                    family = zdds.union(family, through)?;
                }
            }
            families.insert((vertex, left), family);
        }
        Ok(families.get(&(source, most)).copied().unwrap_or(FALSE))
    };
    with_stack(inputs.len(), || {
        let mut zdds = ZddManager::new(budget);
        let root = walks(&mut zdds).map_err(|Halt| zdds.manager.failure())?;
        let walks = zdds.freeze(
            root,
            &inputs.iter().copied().map(Input::Variable).collect_vec(),
        );
        minimal(&walks, budget).map(Some)
    })
}

/// The sets of a family that hold no other.
fn minimal(family: &Zdd, budget: &Budget) -> Result<Zdd> {
    let mut zdds = ZddManager::new(budget);
    let families = family.fold([FALSE, TRUE], |mut level| {
        let depth = level.depth as u32;
        level.try_each(|&without, &with| {
            let with = zdds.without::<true>(with, without)?;
            zdds.node(depth, without, with)
        })
    });
    let root = families.map_err(|Halt| zdds.manager.failure())?[family.root as usize];
    Ok(zdds.freeze(root, &family.inputs_from_top()))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::structure::network::samples::Dice;

    #[test]
    fn they_are_the_short_minimal_paths_of_the_truth_table() {
        let budget = Budget::default();
        let mut found = 0.0;
        for seed in 0..200 {
            let mut dice = Dice::new(seed);
            let (network, inputs) = dice.network(6, 6);
            let lengths = (0..inputs).map(|_| 1 + dice.below(2)).collect_vec();
            let most = dice.below(9);
            let Some(paths) = short_paths(&network, &lengths, most, &budget).unwrap() else {
                continue;
            };
            // Each set gets a fingerprint: the product of its members' weights.
            let weight =
                |input: usize| [2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37, 41, 43][input] as f64;
            let works =
                |set: usize| network.sample(|input| [(set >> input & 1) as u64])[0] & 1 == 1;
            let members = |set: usize| (0..inputs).filter(move |input| set >> input & 1 == 1);
            let is_wanted = |&set: &usize| {
                members(set).map(|input| lengths[input]).sum::<usize>() <= most
                    && works(set)
                    && members(set).all(|input| !works(set ^ 1 << input))
            };
            let wanted = (0..1 << inputs).filter(is_wanted);
            let want: f64 = wanted
                .map(|set| members(set).map(weight).product::<f64>())
                .sum();
            assert_eq!(
                paths.sum(|input| weight(input.index()), &budget).unwrap(),
                want,
                "seed {seed}"
            );
            found += want.min(1.0);
        }
        assert!(found > 50.0);
    }
}
