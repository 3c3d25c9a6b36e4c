//! Each evaluation of a small diagram, against a closed form.

use super::*;
use crate::numeric::{Count, MinPlus, Probability, Semiring, Trend};

const P: [f64; 4] = [0.9, 0.8, 0.7, 0.6];

fn chances() -> [Probability; 4] {
    P.map(|p| Probability { p, q: 1.0 - p })
}

/// Two out of the first three variables, as a module, in series with the fourth.
fn voter<R: Reduction>() -> Modular<R> {
    let budget = Budget::default();
    let mut top = Diagram::k_out_of_n(2, 2, &budget).unwrap();
    top.levels[0].0 = Input::Module(0);
    top.levels[1].0 = Input::Variable(3);
    Modular {
        modules: vec![Diagram::k_out_of_n(2, 3, &budget).unwrap(), top],
    }
}

fn reliability([a, b, c, d]: [f64; 4]) -> f64 {
    (a * b + a * c + b * c - 2.0 * a * b * c) * d
}

fn reliability_given(variable: usize, works: bool) -> f64 {
    let mut p = P;
    p[variable] = works.into();
    reliability(p)
}

fn birnbaum(variable: usize) -> f64 {
    reliability_given(variable, true) - reliability_given(variable, false)
}

#[track_caller]
fn assert_close(found: f64, wanted: f64) {
    assert!(
        (found - wanted).abs() <= 1e-14 * wanted.abs(),
        "{found} and {wanted}"
    );
}

#[test]
fn the_fold_and_its_reverse_agree() {
    let bdd = Bdd::k_out_of_n(2, 3, &Budget::default()).unwrap();
    let chance = |input: Input| chances()[input.index()];
    let down = bdd.evaluate(chance, &Budget::default()).unwrap();
    assert_close(down.p, reliability_given(3, true));
    assert_close(bdd.sums_to(true, chance)[bdd.root as usize], down.p);
    assert_close(bdd.sums_to(false, chance)[bdd.root as usize], down.q);
}

#[test]
fn the_gradient_and_the_effects_are_birnbaums_measure() {
    let bdd: ModularBdd = voter();
    let (chance, slopes) = bdd.gradient(&chances(), &Budget::default()).unwrap();
    assert_close(chance.p, reliability(P));
    for (variable, slope) in slopes.into_iter().enumerate() {
        assert_close(slope, birnbaum(variable));
    }

    // The vote alone is the system whose fourth variable works.
    let vote = &bdd.modules[0];
    let (q, effects) = vote
        .effects(|input| chances()[input.index()], false, &Budget::default())
        .unwrap();
    assert_close(q, 1.0 - reliability_given(3, true));
    for (input, effect) in vote.inputs().zip(effects) {
        let variable = input.index();
        assert_close(effect.birnbaum, birnbaum(variable) / P[3]);
        assert_close(1.0 - effect.works, reliability_given(variable, true) / P[3]);
        assert_close(
            1.0 - effect.fails,
            reliability_given(variable, false) / P[3],
        );
    }
}

#[test]
fn a_tiny_effect_keeps_its_digits() {
    let bdd = Bdd::k_out_of_n(2, 3, &Budget::default()).unwrap();
    let sure = Probability { p: 1.0, q: 1e-40 };
    let chances = [Probability { p: 0.5, q: 0.5 }, sure, sure];
    let (_, effects) = bdd
        .effects(|input| chances[input.index()], false, &Budget::default())
        .unwrap();
    assert_close(effects[2].birnbaum, 2e-40);
}

#[test]
fn a_program_follows_the_chain_rule() {
    let program = Program::new(&voter(), &Budget::default()).unwrap();
    let density = |variable: usize| 1.0 + variable as f64;
    let trend = |variable: usize| Trend {
        chance: chances()[variable],
        density: density(variable),
    };
    let system = program.trend(trend, &mut Vec::new());
    assert_close(system.chance.p, reliability(P));
    assert_close(
        system.density,
        (0..P.len()).map(|i| density(i) * birnbaum(i)).sum(),
    );
}

#[test]
fn a_program_holds_about_one_level() {
    let bdd = Modular {
        modules: vec![Bdd::k_out_of_n(10, 200, &Budget::default()).unwrap()],
    };
    let mut slots = Vec::new();
    Program::new(&bdd, &Budget::default())
        .unwrap()
        .chance(|_| chances()[0], &mut slots);
    assert!(
        bdd.size() > 1900 && slots.len() < 25,
        "{} slots",
        slots.len()
    );
}

#[test]
fn the_polynomial_counts_working_states() {
    // (3p² − 2p³) p works in three states with three components up, and in one with all four.
    let polynomial =
        ReliabilityPolynomial::new(&voter(), &[0; 4], &[4], &Budget::default()).unwrap();
    assert_eq!(polynomial.coefficients, [0, 0, 0, 3, -2].map(Into::into));
    assert_eq!(polynomial.working_states(), [0, 0, 0, 3, 1].map(Into::into));
}

#[test]
fn the_semiring_decides_what_a_sum_over_sets_means() {
    let budget = Budget::default();
    let family: ModularZdd = voter();
    let [a, b, c, d] = P;
    assert_eq!(family.sum(&|_| Count::one(), &budget).unwrap(), 3);
    assert_close(
        family.sum(&|variable| P[variable], &budget).unwrap(),
        (a * b + a * c + b * c) * d,
    );
    assert_eq!(
        family
            .sum(&|variable| MinPlus([5, 1, 2, 10][variable]), &budget)
            .unwrap(),
        MinPlus(13)
    );

    let triples = Zdd::k_out_of_n(3, 10, &budget).unwrap();
    assert_eq!(triples.sum(|_| Count::one(), &budget).unwrap(), 120);
    assert_eq!(
        triples.lightest(|input| input.index() as u128)[triples.root as usize],
        MinPlus(3)
    );
}
