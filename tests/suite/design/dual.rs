//! `--dual`, against 1 − φ(1 − x).

use itertools::Itertools;
use pathcut::{Model, Scenario, System};

use super::oracle::{Random, Table, grid};
use crate::command::{Scratch, close, json, refused, text};

fn sorted(sets: Vec<Vec<String>>) -> Vec<Vec<String>> {
    sets.into_iter()
        .map(|set| set.into_iter().sorted().collect())
        .sorted()
        .collect()
}

#[test]
fn the_dual_works_where_the_opposite_state_has_failed() {
    let mut random = Random::new(1);
    for _ in 0..100 {
        let table = Table::random(&mut random);
        let q = (0..table.size).map(|_| random.chance()).collect_vec();
        let model = table.system(|i| format!("q = {}", q[i])).model().clone();
        let dual = System::new(model, &Scenario::default().dual(true)).unwrap();
        close(
            dual.reliability().unwrap().reliability,
            table.chance(&q, |state| !table.works(!state)),
            1e-12,
        );
    }
}

#[test]
fn paths_and_cuts_change_places_however_the_system_is_written() {
    for name in [
        "bridge", "bypass", "car", "computer", "race-car", "six-pack",
    ] {
        let model = Model::load(format!("fixtures/{name}.toml")).unwrap();
        let [plain, dual] = [false, true]
            .map(|dual| System::new(model.clone(), &Scenario::default().dual(dual)).unwrap());
        assert_eq!(
            sorted(dual.paths().unwrap().sets),
            sorted(plain.cuts().unwrap().sets),
            "{name}"
        );
        assert_eq!(
            sorted(dual.cuts().unwrap().sets),
            sorted(plain.paths().unwrap().sets),
            "{name}"
        );
    }
}

#[test]
fn a_network_with_many_cuts_has_a_dual_too() {
    let scratch = Scratch::new();
    let network = scratch.file("grid.edges", grid(5));
    let ask = |words: &[&str]| {
        json(&[&[words[0], &network, "--terminals", "0,24"], &words[1..]].concat())
    };
    let opposite = ask(&["reliability", "--p", "0.3"])["unreliability"]
        .as_f64()
        .unwrap();
    close(
        ask(&["reliability", "--p", "0.7", "--dual"])["reliability"].take(),
        opposite,
        1e-12,
    );
    // The corner-to-corner paths of this grid are sequence A007764 of the OEIS.
    let cuts = ask(&["cuts", "--count", "--dual"]);
    assert_eq!(
        (&cuts["count"], &cuts["coherent_approximation"]),
        (&"8512".into(), &false.into())
    );
}

#[test]
fn a_written_dual_opens_as_the_dual() {
    let scratch = Scratch::new();
    let written = text(&["convert", "fixtures/bypass.toml", "--dual", "--to", "toml"]);
    let dual = json(&["reliability", "fixtures/bypass.toml", "--dual"])["reliability"]
        .as_f64()
        .unwrap();
    close(
        json(&["reliability", &scratch.file("dual.toml", written)])["reliability"].take(),
        dual,
        1e-14,
    );
}

#[test]
fn trains_in_standby_are_refused() {
    let model = "blocks.one.formula = 'A & B'\nblocks.two.formula = 'C & D'\n\
                 system.formula = 'one | two'\nstandby = [{ members = ['one', 'two'] }]";
    let scratch = Scratch::new();
    refused(
        &[
            "lifetime",
            &scratch.file("a.toml", model),
            "--rate",
            "1",
            "--dual",
        ],
        2,
        &["--dual", "standby"],
    );
}

#[test]
fn a_question_about_many_sinks_or_sequences_has_no_dual() {
    refused(
        &["sequences", "fixtures/cooling.xml", "--dual"],
        2,
        &["--dual", "one top event"],
    );
    refused(
        &[
            "sequences",
            "fixtures/cooling.xml",
            "--dual",
            "--sequence",
            "release",
        ],
        2,
        &["event tree"],
    );
    refused(
        &["supply", "fixtures/town.inp", "--p", "0.9", "--dual"],
        2,
        &["--dual", "terminals"],
    );
}
