//! `count`: copies of components and blocks, beside the same models written out.

use itertools::Itertools;
use pathcut::{Model, Scenario, System};
use statrs::distribution::{Binomial, Discrete, DiscreteCDF};

use super::{Case, case, model};
use crate::command::{close, refused, text};

fn trains(extra: &str) -> Case {
    let components = "power = 0.99\npump = 0.8\nvalve = 0.9";
    let block = format!("[blocks.train]\nformula = 'power & pump & valve'\ncount = 3\n{extra}");
    model(&format!("{components}\n{block}"), "atleast(2, train)")
}

fn two_of_three(p: f64) -> f64 {
    p * p * (3.0 - 2.0 * p)
}

#[test]
fn a_counted_name_stands_for_all_its_copies() {
    for (formula, expected) in [
        ("atleast(2, pump)", two_of_three(0.9)),
        ("all(pump)", 0.729),
        ("any(pump)", 0.999),
        ("pump.1 & (pump.2 | pump.3)", 0.891),
    ] {
        model("pump = { p = 0.9, count = 3 }", formula)
            .ask("reliability {}")
            .is(expected)
            .is_quiet();
    }
}

#[test]
fn a_block_is_copied_but_for_what_it_shares() {
    trains("")
        .ask("reliability {}")
        .is(two_of_three(0.99 * 0.72));
    let shared = trains("shared = ['power']");
    shared.ask("reliability {}").is(0.99 * two_of_three(0.72));
    shared
        .ask("reliability {} --down train.2.pump")
        .is(0.99 * 0.72 * 0.72);
}

#[test]
fn copies_survive_each_format() {
    for to in ["toml", "graphml", "open-psa"] {
        let written = text(&trains("shared = ['power']").words(&format!("convert {{}} --to {to}")));
        case("written", written)
            .ask("reliability {}")
            .is(0.99 * two_of_three(0.72));
    }
    let fans = model("fan = { p = 0.9, count = 50 }", "atleast(45, fan)");
    assert!(text(&fans.words("convert {} --to toml")).contains("count = 50"));
}

#[test]
fn a_rule_takes_in_all_copies() {
    model(
        "pump = { rate = 0.1, count = 3 }\n[[standby]]\nmembers = ['pump']",
        "any(pump)",
    )
    .ask("lifetime {}")
    .has("/mttf", 30.0, 1e-9);
}

#[test]
fn the_builder_and_a_scenario_know_copies() {
    let model = Model::builder()
        .component("pump", 0.5)
        .copies("pump", 3, &[])
        .system(pathcut::Formula::at_least(2, ["pump"]));
    let system = System::new(
        model.build().unwrap(),
        &Scenario::default().component("pump", 0.9),
    )
    .unwrap();
    close(
        system.reliability().unwrap().reliability,
        two_of_three(0.9),
        1e-14,
    );
}

#[test]
fn a_count_in_a_table_makes_parallel_links() {
    case("lines.csv", "from,to,p,circuits\ns,t,0.9,3\n")
        .across("--column count=circuits")
        .is(0.999);
}

#[test]
fn spares_inside_a_copied_block_must_be_named_in_full() {
    let trains = |rules: &str| {
        let text = format!(
            "components = {{ a.rate = 1, b.rate = 1 }}\nsystem.formula = 'all(train)'\n\
             blocks.train = {{ formula = 'a | b', count = 2 }}\nstandby = [{rules}]"
        );
        case("model.toml", &text)
    };
    trains("{ members = ['a', 'b'] }").refuses("check {}", &["model.toml:4", "train.1.a"]);
    // Each cold pair has R = (1 + t)e⁻ᵗ.
    trains("{ members = ['train.1.a', 'train.1.b'] }, { members = ['train.2.a', 'train.2.b'] }")
        .ask("reliability {} --time 1")
        .has("/reliability", 4.0 * (-2.0_f64).exp(), 1e-12);
}

#[test]
fn slips_are_named() {
    let pumps =
        |count: &str, formula| model(&format!("pump = {{ p = 0.9, count = {count} }}"), formula);
    pumps("0", "any(pump)").refuses("check {}", &["model.toml:4", "count"]);
    pumps("2.5", "any(pump)").refuses("check {}", &["model.toml:4", "count"]);
    pumps("3", "pump.1 | pump.4").refuses("check {}", &["model.toml:2", "pump.4", "3"]);
    pumps("3", "pump & pump.1").refuses("check {}", &["model.toml:2", "any(pump)"]);
    trains("shared = ['powr']").refuses("check {}", &["model.toml:7", "powr", "power"]);
    refused(
        &pumps("3000000", "any(pump)").words("check {}"),
        3,
        &["model.toml:4", "2000000"],
    );
}

#[test]
fn a_large_vote_follows_the_binomial_law() {
    let vote = model("fan = { p = 0.905, count = 10000 }", "atleast(9000, fan)");
    let law = |count| Binomial::new(0.905, count).unwrap();
    vote.ask("reliability {}")
        .has("/unreliability", law(10_000).cdf(8999), 1e-9);
    vote.ask("importance {} --measure birnbaum").has(
        "/components/fan.77/birnbaum",
        law(9999).pmf(8999),
        1e-9,
    );
    let cuts = (9000..=10_000_u32)
        .zip(1_u32..)
        .fold(num_bigint::BigUint::from(1_u8), |ways, (above, below)| {
            ways * above / below
        });
    assert_eq!(vote.ask("cuts {} --count").json["count"], cuts.to_string());
}

/// A vote of copies is solved by counting. Using one input again sends it through the diagram.
#[test]
fn counting_agrees_with_the_diagram() {
    let fans =
        "fan = { rate = 0.01, mttr = 3, count = 80 }\nodd = { rate = 0.03, mttr = 5 }\nsure = 1";
    let [counted, expanded] = [
        "atleast(70, fan, odd) & sure",
        "atleast(70, fan, odd) & (fan.1 | sure)",
    ]
    .map(|formula| model(fans, formula));
    for (call, pointers) in [
        (
            "importance {} --time 9",
            &[
                "/components/fan.2/birnbaum",
                "/components/odd/birnbaum",
                "/components/fan.2/fussell_vesely",
            ][..],
        ),
        ("lifetime {} --time 9", &["/mttf", "/points/0/hazard"]),
        (
            "availability {}",
            &["/long_run_unavailability", "/failure_frequency"],
        ),
    ] {
        let answers = [&counted, &expanded].map(|model| model.ask(call).json);
        for pointer in pointers {
            let (got, want) = answers
                .iter()
                .map(|answer| answer.pointer(pointer).unwrap().as_f64().unwrap())
                .collect_tuple()
                .unwrap();
            close(got, want, 1e-9);
        }
    }
}
