//! Contraction against truth tables and against the diagram, at chances from 1e-15 to 1 − 1e-15.

use super::{Contraction, Search, Slicing};
use crate::budget::Budget;
use crate::structure::gates;
use crate::structure::network::samples::{Dice, assert_agree, by_truth_table};
use crate::structure::preprocess::{Body, Builder, Literal, Logic, Module, simplify, split};
use crate::structure::probability::rounded;

/// Gates of every kind, with negations.
fn random_logic(dice: &mut Dice, variables: usize, gates: usize) -> Logic {
    let mut builder = Builder::new();
    let mut literals: Vec<Literal> = (0..variables)
        .map(|index| builder.variable(index))
        .collect();
    for _ in 0..gates {
        let count = 2 + dice.below(4);
        let inputs = (0..count)
            .map(|_| literals[dice.below(literals.len())].negated_if(dice.below(5) == 0))
            .collect();
        literals.push(builder.at_least([1, count, 1, count, 2][dice.below(5)], inputs));
    }
    let root = builder.at_least(2, literals.split_off(literals.len() - gates / 3));
    builder.finish(root)
}

/// In so many bytes, which slices all but the smallest.
fn plan(logic: &Logic, bytes: usize) -> Option<Contraction> {
    let budget = Budget::default().max_memory(bytes);
    let mut search = Search::new(logic, &budget).unwrap()?;
    search.improve(&|_| 1.0, &budget).unwrap();
    search.finish(logic, 0.0, f64::INFINITY, &budget).unwrap()
}

#[test]
fn slices_add_up_to_the_truth_table() {
    let mut sliced = 0;
    for seed in 0..150 {
        let mut dice = Dice::new(seed);
        let logic = random_logic(&mut dice, 9, 15);
        let chances = dice.chances(9);
        let Some(contraction) = plan(&logic, [512, 1 << 20][seed as usize % 2]) else {
            continue;
        };
        sliced += usize::from(contraction.slicing.slices() > 2);
        let got = contraction
            .chance(&logic, &rounded(&chances), &Budget::default())
            .unwrap();
        assert_agree(
            got,
            by_truth_table(&chances, |states| logic.sample(states)),
            seed,
        );
    }
    assert!(sliced > 20, "{sliced}");
}

#[test]
fn wide_tables_agree_with_the_diagram_on_any_threads() {
    let budget = Budget::default();
    let mut wide = 0;
    for seed in 0..12 {
        let mut dice = Dice::new(seed);
        let whole = simplify(random_logic(&mut dice, 14, 33), &budget).unwrap();
        let Some(Module {
            inputs,
            body: Body::Gates(logic),
        }) = split(&whole).pop()
        else {
            continue;
        };
        let chances = dice.chances(inputs.len());
        let Some(contraction) = plan(&logic, 1 << 16) else {
            continue;
        };
        wide += usize::from(contraction.peak > 1 << 10);
        let on = |threads| {
            contraction
                .chance(
                    &logic,
                    &rounded(&chances),
                    &Budget::default().threads(threads),
                )
                .unwrap()
        };
        assert_eq!(on(1), on(3));

        let bdd = gates::compile(&logic, &budget).unwrap();
        assert_agree(
            on(1),
            bdd.evaluate(|input| chances[input.index()], &budget)
                .unwrap(),
            seed,
        );
    }
    assert!(wide > 2, "{wide}");
}

#[test]
fn a_slicing_of_other_gates_is_refused() {
    let [own, other] = [15, 21].map(|gates| random_logic(&mut Dice::new(1), 9, gates));
    let slicing = plan(&own, 1 << 20).unwrap().slicing;
    let is_taken = |logic, slicing| {
        Contraction::new(logic, slicing, &Budget::default())
            .unwrap()
            .is_some()
    };
    assert!(is_taken(&own, slicing.clone()));
    assert!(!is_taken(&other, slicing.clone()));
    assert!(!is_taken(
        &own,
        Slicing {
            sliced: vec![u32::MAX],
            ..slicing
        }
    ));
}
