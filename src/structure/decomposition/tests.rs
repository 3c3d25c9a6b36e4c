//! Decompositions of graphs whose treewidth is known.

use itertools::{Itertools, iproduct};

use super::{Counts, Hypergraph, Price, Search};
use crate::budget::Budget;

#[derive(Clone)]
struct Binary;

impl Price for Binary {
    const PER_JOIN: f64 = 0.0;

    fn of(&self, counts: Counts) -> f64 {
        f64::from(counts.bag).exp2()
    }
}

fn search(links: Vec<[u32; 2]>, widest: usize) -> Option<Search<Binary, 2>> {
    let hypergraph = Hypergraph {
        marked: vec![false; 1 + *links.as_flattened().iter().max().unwrap() as usize],
        factors: links.into_iter().map(Vec::from).collect(),
        ..Hypergraph::default()
    };
    Search::new(hypergraph, Binary, widest, &Budget::default()).unwrap()
}

fn grid(side: u32) -> Vec<[u32; 2]> {
    let across = iproduct!(0..side, 1..side).map(|(y, x)| [y * side + x - 1, y * side + x]);
    let down = (side..side * side).map(|vertex| [vertex - side, vertex]);
    across.chain(down).collect()
}

fn width(search: &Search<Binary, 2>) -> usize {
    let scopes = search.hypergraph().scopes(&search.tree());
    scopes.iter().map(Vec::len).max().unwrap()
}

#[test]
fn annealing_finds_the_treewidth_of_a_grid() {
    let mut search = search(grid(9), 20).unwrap();
    assert!(width(&search) > 9);
    search.improve(&|_| 3e5, &Budget::default()).unwrap();
    assert_eq!(width(&search), 9);

    // The scopes and prices that the windows kept up are those of the finished tree.
    let tree = search.tree();
    let hypergraph = search.hypergraph();
    assert!(tree.fits(hypergraph.factors.len()));
    let scopes = hypergraph.scopes(&tree);
    let price = |(operands, result): (&[u32; 2], _)| {
        Binary.of(hypergraph.counts(operands.map(|table| &scopes[table as usize]), result))
    };
    let joins = tree.joins.iter().zip(&scopes[hypergraph.factors.len()..]);
    assert_eq!(joins.map(price).sum::<f64>(), search.cost());
}

#[test]
fn hubs_do_not_widen_it() {
    let homed = iproduct!(0..3, 3..3000).map(<[u32; 2]>::from).collect_vec();
    assert!(width(&search(homed, 4).unwrap()) <= 4);
}

#[test]
fn a_clique_is_too_wide() {
    let clique = (0..12).array_combinations().collect_vec();
    assert!(search(clique.clone(), 10).is_none());
    assert!(search(clique, 11).is_some());
}
