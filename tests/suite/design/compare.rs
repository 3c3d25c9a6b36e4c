//! Designs side by side.

use crate::command::{Scratch, close, json, refused, text};

#[test]
fn each_design_gets_the_figures_that_its_model_settles() {
    let scratch = Scratch::new();
    let model = |name, second, formula| {
        scratch.file(
            name,
            format!("[components]\nA = {{ rate = 'r', price = 0.1 }}\n{second}\n[system]\nformula = '{formula}'"),
        )
    };
    let pair = model("pair.toml", "B = { rate = 'r', price = 0.2 }", "A | B");
    let unpriced = model("unpriced.toml", "B = { rate = 1.5 }", "A & B");
    let call = [
        "compare",
        &pair,
        &unpriced,
        "fixtures/computer.toml",
        "--set",
        "r=0.5",
    ];
    let found = json(&[&call[..], &["--time", "2"]].concat());
    let (systems, reliability) = (&found["systems"], 1.0 - (-1.0_f64).exp_m1().powi(2));
    assert_eq!(systems[0]["price"], 0.3);
    close(
        systems[0]["reliability_per_price"].clone(),
        reliability / 0.3,
        1e-13,
    );
    close(systems[0]["mttf"].clone(), 3.0, 1e-9);
    close(systems[1]["mttf"].clone(), 0.5, 1e-9);
    assert!(systems[1]["price"].is_null() && found["notes"].to_string().contains("`B` has none"));
    assert!(systems[2]["title"] == "Desktop computer" && systems[2]["mttf"].is_null());
    assert!(json(&call)["systems"][0]["reliability"].is_null() && text(&call).contains("--time"));
}

#[test]
fn a_refusal_names_the_design() {
    refused(
        &["compare", "fixtures/computer.toml", "fixtures/bridge.toml"],
        2,
        &["bridge.toml", "--p"],
    );
    refused(
        &[
            "compare",
            "fixtures/computer.toml",
            "fixtures/bypass.toml",
            "--up",
            "D",
        ],
        2,
        &["`D`"],
    );
}

#[test]
fn data_and_symbols_go_to_the_designs_that_have_them() {
    use pathcut::{Budget, ComponentData, Model, Scenario, design};

    let models = ["A", "B"].map(|name| (name.to_owned(), Model::from_formula(name).unwrap()));
    let scenario = Scenario::default()
        .component("A", 0.9)
        .component("B", ComponentData::default().p("x"))
        .set("x", 0.5);
    let compare = |scenario| design::compare_under(models.to_vec(), scenario, &Budget::default());
    let designs = compare(&scenario).unwrap().systems;
    assert_eq!(
        [designs[0].reliability, designs[1].reliability],
        [Some(0.9), Some(0.5)]
    );
    let stray = scenario.clone().component("C", 0.9);
    assert!(compare(&stray).unwrap_err().message().contains("`C`"));
}
