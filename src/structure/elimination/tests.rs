//! Elimination against truth tables and against the sweep, at chances from 1e-15 to 1 − 1e-15.

use itertools::Itertools;

use super::{Digits, Elimination};
use crate::budget::Budget;
use crate::numeric::{Precise, Probability};
use crate::structure::frontier::Sweep;
use crate::structure::network::samples::{Dice, assert_agree};
use crate::structure::network::{Link, Network};
use crate::structure::planner::Forecast;

fn plan(network: &Network, to_each: bool) -> Elimination {
    Forecast::elimination(network, to_each, &Budget::default()).unwrap()
}

fn chance(network: &Network, chances: &[Precise], budget: &Budget) -> Precise {
    plan(network, false)
        .chance(network, chances, Digits::FULL, f64::INFINITY, budget)
        .unwrap()
}

#[test]
fn r_and_q_agree_with_truth_tables() {
    for seed in 0..300 {
        let mut dice = Dice::new(seed);
        let (network, inputs) = dice.network(4 + seed as usize % 3, 7);
        let chances = dice.chances(inputs);
        assert_agree(
            chance(&network, &chances, &Budget::default()),
            network.by_truth_table(&chances),
            seed,
        );
    }
}

#[test]
fn each_inputs_effect_agrees_with_truth_tables() {
    let digits = Digits {
        of_each_measure: true,
        ..Digits::FULL
    };
    for seed in 0..80 {
        let mut dice = Dice::new(seed);
        let (network, inputs) = dice.network(5, 5);
        let chances = dice.chances(inputs);
        let (whole, inputs, doubt) = plan(&network, false)
            .conditionals(&network, &chances, digits, &Budget::default())
            .unwrap();
        assert_agree(whole, network.by_truth_table(&chances), seed);
        assert!(doubt < 1e-300, "seed {seed}");
        network.assert_conditionals(&chances, &inputs, doubt);
    }
}

#[test]
fn each_vertex_is_reached_as_truth_tables_say() {
    for seed in 0..100 {
        let mut dice = Dice::new(seed);
        let (network, inputs) = dice.network(6, 5);
        let chances = dice.chances(inputs);
        let reached = plan(&network, true)
            .reach(&network, &chances, &Budget::default())
            .unwrap();
        for (sink, &chance) in reached.iter().enumerate().skip(1) {
            let to_it = Network::new(
                network.vertices.clone(),
                network.links.clone(),
                0,
                vec![sink],
            );
            assert_agree(chance, to_it.by_truth_table(&chances), seed);
        }
    }
}

#[test]
fn larger_networks_agree_with_the_sweep() {
    let budget = Budget::default();
    for seed in 0..60 {
        let mut dice = Dice::new(seed);
        let (network, inputs) = dice.network(18, 16);
        let chances = dice.chances(inputs);
        if network.is_undirected() {
            let swept = Sweep::best(&network, &budget)
                .unwrap()
                .flow(&chances, 0.0, &budget)
                .unwrap();
            assert_agree(chance(&network, &chances, &budget), swept.ends, seed);
        }
    }
}

#[test]
fn a_large_bag_gives_the_same_bits_on_any_threads() {
    let ends = (0..10).array_combinations().zip(0..);
    let links = ends.map(|([from, to], input)| Link {
        from,
        to,
        two_way: true,
        condition: Some(input),
    });
    let network = Network::new(vec![None; 10], links.collect(), 0, vec![9]);
    let chance_of = |input: usize| Probability {
        p: 0.3 + input as f64 / 128.0,
        q: 0.7 - input as f64 / 128.0,
    };
    let chances = Probability::widen(&(0..45).map(chance_of).collect_vec());

    let [alone, together] =
        [1, 3].map(|threads| chance(&network, &chances, &Budget::default().threads(threads)));
    assert_eq!(alone, together);
    assert_agree(
        alone,
        network.by_subsets(&chances, &Budget::default()).unwrap(),
        0,
    );
}
