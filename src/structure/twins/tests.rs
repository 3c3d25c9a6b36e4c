//! Counted twins against truth tables, at chances from 1e-15 to 1 − 1e-15.

use itertools::{Itertools, iproduct};

use super::Twins;
use crate::budget::Budget;
use crate::numeric::Precise;
use crate::structure::network::samples::{Dice, assert_agree};
use crate::structure::network::{Link, Network};

/// Three classes in a row, of which the middle one may be a mesh and may fail; and the chances.
fn fabric(dice: &mut Dice) -> (Network, Vec<Precise>) {
    let kinds = dice.chances(4);
    let [first, middle, last] = [
        0..1 + dice.below(2),
        2..4 + dice.below(2),
        5..6 + dice.below(2),
    ];
    let [is_mesh, is_one_way, can_fail] = [(); 3].map(|()| dice.below(3) == 0);
    let mut chances = Vec::new();
    let mut input = |kind: usize| {
        chances.push(kinds[kind]);
        Some(chances.len() - 1)
    };
    let fails = |vertex: &usize| can_fail && !is_mesh && middle.contains(vertex);
    let vertices = (0..last.end)
        .map(|vertex| fails(&vertex).then(|| input(3)).flatten())
        .collect();
    let mesh = middle
        .clone()
        .array_combinations()
        .filter(|_| is_mesh)
        .map(|[a, b]| (a, b, 2));
    let ends =
        iproduct!(first, middle.clone(), [0]).chain(iproduct!(middle.clone(), last.clone(), [1]));
    let link = |(from, to, kind)| Link {
        from,
        to,
        two_way: !is_one_way || kind != 1,
        condition: input(kind),
    };
    let links = ends.chain(mesh).map(link).collect();
    let sinks = last.clone().skip(dice.below(last.len())).collect();
    (Network::new(vertices, links, 0, sinks), chances)
}

fn twins(network: &Network, chances: &[Precise]) -> Option<Twins> {
    Twins::find(network, &|condition| {
        condition.map_or(Precise::certain(true), |input| chances[input])
    })
}

#[test]
fn counts_agree_with_truth_tables() {
    for seed in 0..120 {
        let (network, chances) = fabric(&mut Dice::new(seed));
        let twins = twins(&network, &chances).unwrap();
        assert_eq!(twins.class_of[2], twins.class_of[3], "seed {seed}");
        let (whole, inputs, doubt) = twins
            .conditionals(&network, &chances, &Budget::default())
            .unwrap();
        assert_agree(whole, network.by_truth_table(&chances), seed);
        if chances.len() <= 9 {
            network.assert_conditionals(&chances, &inputs, doubt);
        }
    }
}

#[test]
fn any_network_can_be_counted_vertex_by_vertex() {
    let mut counted = 0;
    for seed in 0..150 {
        let mut dice = Dice::new(seed);
        let (network, inputs) = dice.network(6, 4);
        let chances = dice.chances(inputs);
        if let Some(twins) = twins(&network, &chances) {
            assert_agree(
                twins.chance(&Budget::default()).unwrap(),
                network.by_truth_table(&chances),
                seed,
            );
            counted += 1;
        }
    }
    assert!(counted > 20);
}
