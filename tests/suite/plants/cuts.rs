//! Cut-offs, shares, labels and the estimates from cuts.

use itertools::Itertools;
use pathcut::{SetKind, SetOptions, Sort};

use super::system;
use crate::command::{close, json, refused, text};
use crate::files::dice;

/// A random tree by hand, in which some components may share a cause.
fn tree(seed: u64, has_rule: bool) -> String {
    let mut dice = dice(seed);
    let mut text = String::from("[components]\ne0 = { q = 0.1 }\n");
    for event in 1..10 {
        let q = if event == 1 {
            0.1
        } else {
            [0.0, 1.0, 0.5, 0.1, 0.1, 0.03, 1e-3][dice(7)]
        };
        text += &format!("e{event} = {{ q = {q} }}\n");
    }
    text += "[system]\ntop = 'e17'\n[gates]\n";
    for gate in 10..18 {
        let inputs = (0..3)
            .map(|_| dice(gate))
            .chain([gate - 1])
            .unique()
            .collect_vec();
        let names = inputs.iter().map(|input| format!("e{input}")).join(", ");
        text += &format!("e{gate} = 'atleast({}, {names})'\n", 1 + dice(inputs.len()));
    }
    if has_rule {
        text += "[[common_cause]]\nmembers = ['e0', 'e1']\nbeta = 0.2\n";
    }
    text
}

#[test]
fn a_cutoff_keeps_what_a_filter_of_the_whole_list_does() {
    let mut narrowed = 0;
    for (seed, kind) in (0..150).cartesian_product([SetKind::Cuts, SetKind::Paths]) {
        let text = tree(seed, seed % 3 == 0);
        let whole = system(&text).sets(kind, &SetOptions::default()).unwrap();
        let probabilities = whole.probabilities.unwrap();
        for (cutoff, order) in [(1e-3, 10), (0.01, 10), (0.8, 10), (1.0, 10), (1e-4, 2)] {
            let fits = |(set, own): &(&Vec<String>, &f64)| {
                **own >= cutoff * (1.0 - 1e-13) && set.len() <= order
            };
            let (sets, chances): (Vec<_>, Vec<f64>) =
                whole.sets.iter().zip(&probabilities).filter(fits).unzip();
            let mut options = SetOptions::default().cutoff(cutoff);
            options.max_order = (order < 10).then_some(order);
            options.approximations = kind == SetKind::Cuts && seed % 3 != 0;
            let got = system(&text).sets(kind, &options).unwrap();
            assert!(
                got.sets.iter().eq(sets.iter().copied()),
                "seed {seed} at {cutoff}"
            );
            assert!(got.count == sets.len() as u64);
            narrowed += usize::from(!sets.is_empty() && sets.len() < whole.sets.len());

            if let Some(estimates) = got.approximations {
                close(estimates.rare_event, chances.iter().sum(), 1e-12);
                let none: f64 = chances.iter().map(|own| (-own).ln_1p()).sum();
                close(estimates.min_cut_upper_bound, -none.exp_m1(), 1e-12);
            }
        }
    }
    assert!(narrowed > 200, "{narrowed}");
}

#[test]
fn a_cutoff_counts_without_listing() {
    // The 2^60 cuts take one event from each pair, and those with at most 20 rare ones pass.
    let events = (0..60)
        .map(|pair| format!("a{pair} = {{ q = 0.5 }}\nb{pair} = {{ q = 0.25 }}\n"))
        .join("");
    let top = (0..60)
        .map(|pair| format!("(a{pair} | b{pair})"))
        .join(" & ");
    let system = system(&format!("[components]\n{events}[gates]\ntop = '{top}'"));
    let counted = system.cuts_with(&SetOptions::default().count(true).cutoff(0.5_f64.powi(80)));
    let choose = |k: u128| (0..k).fold(1, |ways, i| ways * (60 - i) / (i + 1));
    assert_eq!(
        counted.unwrap().count.to_string(),
        (0..=20).map(choose).sum::<u128>().to_string()
    );
}

#[test]
fn labels_shares_and_csv() {
    const TREE: &str = "fixtures/cooling.toml";
    let cuts = json(&["cuts", TREE, "--sort", "probability"]);
    close(cuts["shares"][0].clone(), 8e-4 / (8e-4 + 0.9992e-4), 1e-14);
    assert_eq!(cuts["labels"]["grid"], "The grid is lost");
    assert!(text(&["cuts", TREE]).contains("Pump A fails"));
    for more in [&[][..], &["--all"]] {
        let csv = text(&[&["cuts", TREE, "--csv"], more].concat());
        assert!(
            csv.starts_with("order,probability,share,set,labels\n2,0.0008,0.88"),
            "{csv}"
        );
        assert!(
            csv.ends_with(",\"pump_a; pump_b\",\"Pump A fails; Pump B fails\"\n"),
            "{csv}"
        );
    }
    let csv = text(&[
        "importance",
        "-e",
        "A & B",
        "--p",
        "0.5",
        "--measure",
        "birnbaum,raw",
        "--csv",
    ]);
    assert!(
        csv.starts_with("rank,component,birnbaum,raw\n1,A,0.5,1.33"),
        "{csv}"
    );
    refused(
        &["cuts", TREE, "--cutoff", "3"],
        2,
        &["--cutoff", "between 0 and 1"],
    );
    refused(
        &["cuts", "-e", "A", "--cutoff", "0.1"],
        2,
        &["no failure data"],
    );
    refused(&["paths", TREE, "--approximations"], 2, &["for cuts"]);
}

#[test]
fn the_overview_is_honest_about_events_that_do_not_count() {
    let text = "[components]\nnever = { q = 0 }\nidle = { rate = 0 }\na = 0.9\nb = 0.9\nc = 0.9\n\
                [gates]\ntop = 'never | idle | a | (b & !c)'";
    let overview = system(text).at(1.0).unwrap().analyze().unwrap();
    assert_eq!(overview.single_points_of_failure, ["a", "b"]);
    // The function depends on `c`, but only through its working.
    assert_eq!(overview.structure.irrelevant, ["c"]);
    assert!(overview.structure.irrelevant_complete && overview.sort == Sort::Probability);
}
