//! The distribution of Q, against closed forms.

use pathcut::plant::{Uncertainty, UncertaintyOptions};
use pathcut::{Budget, Model, Reader, Scenario, System};

use super::{basic_event, float, read, system, wrong};
use crate::command::{Scratch, close, json_and_remarks, refused};

/// The 95 % point of the standard normal distribution.
const Z: f64 = 1.644_853_626_951_472_2;

fn sampled(system: &System, samples: u64) -> Uncertainty {
    system
        .uncertainty_with(&UncertaintyOptions::default().samples(samples))
        .unwrap()
}

/// A tree that fails when all of these events occur.
fn all_of(expressions: &[&str], data: &str) -> String {
    let numbered = || expressions.iter().enumerate();
    let inputs: String = numbered()
        .map(|(event, _)| format!("<event name='e{event}'/>"))
        .collect();
    let events: String = numbered()
        .map(|(event, own)| basic_event(&format!("e{event}"), own))
        .collect();
    format!(
        "<opsa-mef><define-fault-tree name='F'><define-gate name='top'><and>{inputs}</and></define-gate>\
         {events}{data}</define-fault-tree></opsa-mef>"
    )
}

fn deviate(law: &str, arguments: &[f64]) -> String {
    let arguments: String = arguments.iter().copied().map(float).collect();
    format!("<{law}-deviate>{arguments}</{law}-deviate>")
}

#[test]
fn each_law_has_its_moments_and_quantiles() {
    let histogram = "<histogram><float value='0'/><bin><float value='1'/><float value='0.1'/></bin>\
                     <bin><float value='4'/><float value='0.5'/></bin></histogram>";
    let sigma = 2_f64.ln() / Z;
    let laws = [
        (
            deviate("uniform", &[0.1, 0.3]),
            0.2,
            0.2 / 12_f64.sqrt(),
            0.29,
        ),
        (deviate("normal", &[0.5, 0.05]), 0.5, 0.05, 0.5 + 0.05 * Z),
        (
            deviate("lognormal", &[0.01, 2.0, 0.95]),
            0.01,
            0.01 * (sigma * sigma).exp_m1().sqrt(),
            0.02 / (sigma * sigma / 2.0).exp(),
        ),
        (
            deviate("gamma", &[1.0, 0.01]),
            0.01,
            0.01,
            0.01 * 20_f64.ln(),
        ),
        (
            deviate("beta", &[2.0, 1.0]),
            2.0 / 3.0,
            18_f64.sqrt().recip(),
            0.95_f64.sqrt(),
        ),
        (histogram.to_owned(), 0.4, 0.03_f64.sqrt(), 0.5),
    ];
    for (law, mean, sd, p95) in laws {
        let answer = sampled(&system(&all_of(&[&law], "")), 5000);
        close(answer.at_means, mean, 1e-14);
        close(answer.mean, mean, 1e-3);
        close(answer.sd, sd, 1e-2);
        close(answer.quantiles.p95, p95, 2e-3);
        close(
            answer.histogram.iter().map(|bin| bin.share).sum::<f64>(),
            1.0,
            1e-12,
        );
        assert!(
            answer.parameters[0].share > 0.95 && answer.clamped == 0,
            "{law}"
        );
    }
}

#[test]
fn a_parameter_is_drawn_once_for_all_who_use_it() {
    let uniform = deviate("uniform", &[0.0, 1.0]);
    let data = format!("<define-parameter name='x'>{uniform}</define-parameter>");
    let shared = system(&all_of(&["<parameter name='x'/>"; 2], &data));
    close(sampled(&shared, 4000).mean, 1.0 / 3.0, 1e-4);
    assert_eq!(sampled(&shared, 10).parameters[0].name, "x");
    close(
        sampled(&system(&all_of(&[&uniform, &uniform], "")), 20_000).mean,
        0.25,
        1e-2,
    );

    let known = sampled(
        &shared.under(&Scenario::default().set("x", 0.5)).unwrap(),
        100,
    );
    assert!(
        (known.mean, known.sd) == (0.25, 0.0)
            && known.warnings[0].contains("no uncertain parameter")
    );
}

#[test]
fn a_deviate_may_be_a_rate_or_another_deviates_argument() {
    // With a gamma rate, R is (1 + scale t) to the power of minus the shape.
    let law = format!(
        "<exponential>{}<system-mission-time/></exponential>",
        deviate("gamma", &[3.0, 0.01])
    );
    let by_hand = "parameters.x = { law = 'gamma', shape = 3, scale = 0.005 }\ncomponents.A.rate = '2*x'\nsystem.formula = 'A'";
    for text in [&all_of(&[&law], ""), by_hand] {
        wrong(system(text).uncertainty(), "--time");
        close(
            sampled(&system(text).at(50.0).unwrap(), 2000).mean,
            1.0 - 1.5_f64.powi(-3),
            1e-4,
        );
    }
    let nested = format!(
        "<uniform-deviate>{}{}</uniform-deviate>",
        float(0.0),
        deviate("uniform", &[0.0, 1.0])
    );
    close(
        sampled(&system(&all_of(&[&nested], "")), 20_000).sd,
        (7.0_f64 / 144.0).sqrt(),
        2e-2,
    );
}

#[test]
fn the_shares_are_sobols_indices() {
    // Q is x y. Var x = 1/12 and Var y = 1/48, and their means are 1/2 and 3/4.
    let answer = sampled(
        &system(&all_of(
            &[
                &deviate("uniform", &[0.5, 1.0]),
                &deviate("uniform", &[0.0, 1.0]),
            ],
            "",
        )),
        40_000,
    );
    let parts = [0.5625 / 12.0, 0.25 / 48.0];
    let whole = parts[0] + parts[1] + 1.0 / 576.0;
    assert_eq!(answer.parameters[0].name, "e1");
    for (parameter, part) in answer.parameters.iter().zip(parts) {
        assert!(
            (parameter.share - part / whole).abs() < 0.01,
            "{parameter:?}"
        );
    }
}

#[test]
fn networks_and_rules_are_sampled_too() {
    let law = "[parameters]\nx = { law = 'uniform', min = 0, max = 1 }\n";
    // The bridge's 2p² + 2p³ − 5p⁴ + 2p⁵ has the mean 1/2, and here the median 1/2.
    let bridge = format!(
        "{law}[system]\nsource = 's'\nsink = 't'\nlinks = ['s -[A]- a -[B]- t', 's -[C]- b -[D]- t', 'a -[E]- b']"
    );
    let answer = sampled(
        &read(&bridge, Reader::default(), &Scenario::default().p("x")).unwrap(),
        2000,
    );
    close(answer.mean, 0.5, 1e-4);
    close(
        answer.quantiles.p95,
        1.0 - (0.005 + 0.00025 - 3.125e-5 + 6.25e-7),
        1e-3,
    );

    let pair = |key, rule| {
        format!(
            "{law}[components]\nA.{key} = 'x'\nB.{key} = 'x'\n[system]\nformula = 'A | B'\n{rule}\nmembers = ['A', 'B']"
        )
    };
    // Q is x/2 + (1 − x/2) x²/4.
    let shared = system(&(pair("q", "[[common_cause]]") + "\nbeta = 0.5"));
    close(
        sampled(&shared, 500).mean,
        0.25 + 1.0 / 12.0 - 1.0 / 32.0,
        1e-3,
    );
    // Q is 1 − (1 + x) exp(−x).
    let spare = system(&pair("rate", "[[standby]]")).at(1.0).unwrap();
    close(sampled(&spare, 300).mean, 3.0 / 1_f64.exp() - 1.0, 1e-3);
}

#[test]
fn the_digits_depend_on_the_seed_alone() {
    let system = System::new(
        Model::load("fixtures/cooling.toml").unwrap(),
        &Scenario::default(),
    )
    .unwrap();
    let options = UncertaintyOptions::default().samples(3001).seed(5);
    let text = |answer: Uncertainty| serde_json::to_string(&answer).unwrap();
    let on = |threads| {
        text(
            system
                .within(Budget::default().threads(threads))
                .uncertainty_with(&options)
                .unwrap(),
        )
    };
    let split = system.split_uncertainty(&options).unwrap();
    let shares = split
        .pieces()
        .iter()
        .map(|piece| system.solve(piece).unwrap());
    assert!(split.pieces().len() > 1);
    assert_eq!(text(split.join(shares).unwrap()), on(1));
    assert_eq!(on(3), on(1));
    assert_ne!(
        sampled(&system, 3001).mean,
        system.uncertainty_with(&options).unwrap().mean
    );
}

#[test]
fn clamped_draws_are_counted() {
    let scratch = Scratch::new();
    let file = scratch.file("wide.xml", all_of(&[&deviate("uniform", &[0.0, 1.25])], ""));
    let plot = scratch.path("spread.svg");
    let (answer, remarks) =
        json_and_remarks(&["uncertainty", &file, "--samples", "1000", "--plot", &plot]);
    assert_eq!(answer["clamped"], 200);
    close(answer["mean"].clone(), 0.6, 1e-4);
    assert!(
        remarks.contains("200 draws") && remarks.contains("`e0`"),
        "{remarks}"
    );
    assert!(
        std::fs::read_to_string(plot)
            .unwrap()
            .contains("median: 0.62")
    );

    let law = format!(
        "<exponential>{}{}</exponential>",
        deviate("uniform", &[-1.0, 3.0]),
        float(1.0)
    );
    assert_eq!(sampled(&system(&all_of(&[&law], "")), 400).clamped, 100);
    refused(&["uncertainty", &file, "--samples", "1"], 2, &["--samples"]);
}

#[test]
fn a_wrong_law_is_named() {
    let law =
        |table: &str| Model::from_toml(&format!("parameters.x = {table}\nsystem.formula = 'A'"));
    wrong(
        law("{ law = 'lognormal', median = 1e-3, error_factor = 0.5 }"),
        "1 or more",
    );
    wrong(
        law("{ law = 'lognormal', error_factor = 3 }"),
        "`median` or `mean`",
    );
    wrong(law("{ law = 'uniform', min = 2, max = 1 }"), "lower bound");
    wrong(law("{ law = 'gama', shape = 2, scale = 1 }"), "`gamma`");
    wrong(law("{ law = 'beta', alpha = 2, beta = 1, max = 1 }"), "max");
}
