//! What a lecturer can choose about a worked solution, and what it draws and says.

use super::oracle::{Random, Table};
use crate::command::{Scratch, close, json, refused, text};
use itertools::Itertools;
use pathcut::explain::ExplainOptions;
use pathcut::{Method, SetKind};

fn explain(call: &str) -> String {
    text(&[&["explain"], &call.split(' ').collect_vec()[..]].concat())
}

#[test]
fn the_system_and_each_reduced_system_are_drawn() {
    for (format, picture) in [
        ("latex", "\\begin{tikzpicture}"),
        ("html", "<svg"),
        ("markdown", "<svg"),
    ] {
        let handout = explain(&format!(
            "fixtures/bridge.toml --sections diagram,steps --format {format}"
        ));
        let lines = handout
            .lines()
            .filter(|line| line.contains(picture) && !line.contains("</svg>"));
        assert_eq!(lines.count(), 3, "{format}");
    }
}

#[test]
fn names_stay_text_in_tikz() {
    let name = r"\input{x}$%#&_^~};";
    let model = format!("system.paths = [['{name}', 'A'], ['B']]");
    let handout = text(&[
        "explain",
        &Scratch::new().file("a.toml", model),
        "--format",
        "latex",
    ]);
    assert!(handout.contains("tikzpicture") && !handout.contains("\\input{"));
    assert!(handout.contains(r"\$\%\#\&\_"));
}

#[test]
fn long_names_get_symbols_and_a_legend() {
    let handout = explain("-e feed_water_pump&main_steam_valve --p 0.9 --sections structure");
    let legend = handout
        .lines()
        .find(|line| line.contains("feed_water_pump"))
        .unwrap();
    assert_eq!(
        legend.split_whitespace().collect_vec(),
        ["FWP", "feed_water_pump"]
    );
    assert!(handout.contains("X_FWP·X_MSV"), "{handout}");
    let mixed = explain("-e feed_water_pump&tank --sections components");
    assert!(mixed.contains("FWP") && !mixed.contains("tank"), "{mixed}");
}

#[test]
fn sections_digits_and_notation_are_as_asked() {
    let handout =
        explain("fixtures/bridge.toml --p 0.87 --sections structure,result --digits 3 --coproduct");
    assert!(
        handout.contains("1. Structure function")
            && handout.contains("2. Result")
            && !handout.contains("3. ")
    );
    assert!(
        handout.contains('∐') && handout.contains("≈ 0.963\n"),
        "{handout}"
    );
    refused(
        &["explain", "-e", "A", "--sections", "bonds"],
        2,
        &["bounds"],
    );
    refused(
        &["explain", "-e", "A", "--digits", "0"],
        2,
        &["--digits", "1 to 15"],
    );
}

#[test]
fn a_horizon_cuts_the_mean_short() {
    let mean =
        json(&["explain", "-e", "A & B", "--rate", "0.1", "--horizon", "5"])["formulas"]["mttf"]
            .take();
    let value = super::python::evaluate(mean.as_str().unwrap(), &[].into());
    close(value, 5.0 * (1.0 - (-1.0_f64).exp()), 1e-9);
}

#[test]
fn any_keystones_and_either_family_give_the_same_answer() {
    let mut random = Random::new(1);
    for round in 0..60 {
        let table = Table::random(&mut random);
        let q = (0..table.size).map(|_| random.chance()).collect_vec();
        let relevant = table
            .minimal_paths()
            .into_iter()
            .fold(0, |all, path| all | path);
        let keystones = table
            .members(relevant)
            .filter(|_| random.below(2) == 0)
            .map(|i| format!("c{i}"));
        let options = ExplainOptions::default().over([SetKind::Paths, SetKind::Cuts][round % 2]);
        let options = match round % 3 {
            0 => options.method(Method::InclusionExclusion),
            _ => options.keystones(keystones.collect()),
        };
        let solution = table
            .system(|i| format!("q = {}", q[i]))
            .explain_with(&options)
            .unwrap();
        close(
            solution.reliability,
            table.chance(&q, |state| table.works(state)),
            1e-12,
        );
    }
}

#[test]
fn a_vote_of_like_components_has_the_binomial_formula() {
    assert!(explain("-e atleast(2,A,B,C,D) --p p --sections steps").contains("binomial"));
}

/// The figures are those of the textbook's solution.
#[test]
fn the_resin_plant_reaches_its_mean_life_and_its_production() {
    let handout = explain("fixtures/resin-plant.toml --digits 5");
    assert!(
        handout.contains("10.98") && handout.contains("380.36"),
        "{handout}"
    );
}

#[test]
fn other_books_words_are_understood() {
    let bridge = |words: &[&str]| {
        json(
            &[
                &[words[0], "fixtures/bridge.toml", "--p", "0.9"],
                &words[1..],
            ]
            .concat(),
        )
    };
    for (word, own) in [
        ("pivotal", "keystone"),
        ("factoring", "keystone"),
        ("bdd", "diagram"),
    ] {
        assert_eq!(bridge(&["reliability", "--method", word])["method"], own);
    }
    assert_eq!(
        bridge(&["bounds", "--kind", "esary-proschan"]),
        bridge(&["bounds", "--kind", "product"])
    );
}

#[test]
fn birnbaums_measure_shows_its_working_with_or_without_data() {
    let measures = |call: &str| explain(&format!("fixtures/{call} --sections importance"));
    let factored = "I_FRB = p_FS·p_BS·p_GB·p_EN·(1 − p_FLB)(p_BRB + p_BLB − p_BRB·p_BLB)";
    assert!(measures("race-car.toml").contains(factored));
    assert!(measures("six-pack.toml").contains("I₄ = p₁(p₂p₆ + p₅p₃ − "));
    // With 4 working the bridge is 0.99², and with it failed 1 − 0.19², each behind 0.9.
    assert!(measures("six-pack.toml --p 0.9").contains("I₄ = 0.88209 − 0.86751 = 0.01458"));
    assert!(measures("six-pack.toml --p 0.9 --digits 4").contains("0.8821 − 0.8675 ≈ 0.01458"));
    assert!(measures("bridge.toml --p 0.9").contains("largest for A, B, D and E."));
}
