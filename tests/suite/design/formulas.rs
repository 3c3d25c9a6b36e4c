//! The printed formulas, evaluated against truth tables and the numeric engine.

use itertools::Itertools;
use pathcut::Method;
use pathcut::explain::{ExplainOptions, Formula};
use serde_json::Value;

use super::oracle::{Random, Table, grid};
use super::python::{Values, evaluate};
use crate::command::{Scratch, close, json};

const METHODS: [Method; 4] = [
    Method::Diagram,
    Method::InclusionExclusion,
    Method::Keystone,
    Method::DisjointProducts,
];

fn by(method: Method) -> ExplainOptions {
    let mut options = ExplainOptions::default();
    options.method = method;
    options
}

#[track_caller]
fn value(formula: &Option<Formula>, values: &Values) -> f64 {
    evaluate(&formula.as_ref().unwrap().python(), values)
}

fn named(letter: &str, values: impl IntoIterator<Item = f64>) -> Values {
    values
        .into_iter()
        .enumerate()
        .map(|(i, value)| (format!("{letter}_c{i}"), value))
        .collect()
}

#[test]
fn structure_functions_and_lifetimes_follow_the_truth_table() {
    let mut random = Random::new(1);
    for _ in 0..60 {
        let table = Table::random(&mut random);
        let formulas = table.system(|_| String::new()).explain().unwrap().formulas;
        for state in table.states() {
            let x = named("X", (0..table.size).map(|i| (state >> i & 1) as f64));
            for form in [
                &formulas.structure_from_paths,
                &formulas.structure_from_cuts,
                &formulas.structure_expanded,
            ] {
                assert_eq!(value(form, &x), f64::from(table.works(state)));
            }
        }
        let lives = (0..table.size).map(|_| random.chance()).collect_vec();
        let alive = |time: f64| {
            (0..table.size)
                .filter(|&i| lives[i] > time)
                .map(|i| 1 << i)
                .sum()
        };
        let end = lives
            .iter()
            .copied()
            .filter(|&time| !table.works(alive(time)))
            .fold(1.0, f64::min);
        assert_eq!(
            value(&formulas.lifetime, &named("T", lives.iter().copied())),
            end
        );
    }
}

#[test]
fn every_method_gives_the_reliability_and_the_bounds_for_mixed_data() {
    let mut random = Random::new(2);
    for _ in 0..100 {
        let table = Table::random(&mut random);
        let (a, b, time) = (random.chance(), random.chance(), 3.0 * random.chance());
        let kinds = 1 + random.below(7);
        let datum = |_| match (random.below(kinds), random.chance()) {
            (0, p) => (format!("p = {p}"), p),
            (1, _) => ("p = 'a'".into(), a),
            (2, factor) => (format!("q = '{factor}*b'"), 1.0 - factor * b),
            (3, p) => (String::new(), p),
            (4, factor) => (format!("rate = '{factor}*a'"), (-factor * a * time).exp()),
            (5, _) => ("rate = 'b'".into(), (-b * time).exp()),
            (_, mean) => (
                format!("mttf = {}", 1.0 + mean),
                (-time / (1.0 + mean)).exp(),
            ),
        };
        let (data, p): (Vec<String>, Vec<f64>) = (0..table.size).map(datum).unzip();
        let q = p.iter().map(|p| 1.0 - p).collect_vec();
        let mut values = named("p", p.iter().copied());
        values.extend([("a".into(), a), ("b".into(), b), ("t".into(), time)]);
        let likeliest = |sets: Vec<usize>, chances: &[f64]| {
            sets.into_iter()
                .map(|set| table.members(set).map(|i| chances[i]).product())
                .fold(0.0, f64::max)
        };
        let system = table.system(|i| data[i].clone());
        for method in METHODS {
            let formulas = system.explain_with(&by(method)).unwrap().formulas;
            close(
                value(&formulas.reliability, &values),
                table.chance(&q, |state| table.works(state)),
                1e-10,
            );
            close(
                value(&formulas.min_max_lower, &values),
                likeliest(table.minimal_paths(), &p),
                1e-10,
            );
            close(
                value(&formulas.min_max_upper, &values),
                1.0 - likeliest(table.minimal_cuts(), &q),
                1e-10,
            );
        }
    }
}

#[test]
fn any_keystone_gives_the_same_answer() {
    let mut random = Random::new(3);
    for _ in 0..40 {
        let table = Table::random(&mut random);
        let q = (0..table.size)
            .map(|_| random.chance() * 1e-7)
            .collect_vec();
        let system = table.system(|i| format!("q = {:e}", q[i]));
        for keystone in table.members(
            table
                .minimal_paths()
                .into_iter()
                .fold(0, |all, path| all | path),
        ) {
            let mut options = ExplainOptions::default();
            options.keystone = Some(format!("c{keystone}"));
            let solution = system.explain_with(&options).unwrap();
            assert_eq!(solution.keystone, options.keystone);
            close(
                solution.unreliability,
                table.chance(&q, |state| !table.works(state)),
                1e-13,
            );
        }
    }
}

#[test]
fn the_mean_is_that_of_the_markov_chain() {
    let mut random = Random::new(4);
    for _ in 0..60 {
        let table = Table::random(&mut random);
        let (a, b) = (random.chance(), random.chance());
        let datum = |_| match (random.below(3), 1 + random.below(3)) {
            (0, times) => (format!("rate = '{times}*a'"), times as f64 * a),
            (1, times) => (format!("rate = '{times}*b'"), times as f64 * b),
            (_, mean) => (format!("mttf = {mean}"), 1.0 / mean as f64),
        };
        let (data, rates): (Vec<String>, Vec<f64>) = (0..table.size).map(datum).unzip();
        let mut means = vec![0.0; 1 << table.size];
        for state in table.states().filter(|&state| table.works(state)) {
            let onwards: f64 = table
                .members(state)
                .map(|i| rates[i] * means[state ^ 1 << i])
                .sum();
            means[state] = (1.0 + onwards) / table.members(state).map(|i| rates[i]).sum::<f64>();
        }
        let mean = table
            .system(|i| data[i].clone())
            .explain()
            .unwrap()
            .formulas
            .mttf;
        close(
            value(&mean, &[("a".into(), a), ("b".into(), b)].into()),
            means[means.len() - 1],
            1e-10,
        );
    }
}

/// Holds the formulas for R, the density and the hazard against the engine's numbers at a time.
#[track_caller]
fn check_curves(formulas: &Value, model: &str, time: f64) {
    let point = json(&["lifetime", model, "--time", &time.to_string()])["points"][0].take();
    let number = |key: &str| point[key].as_f64().unwrap();
    for (key, expected) in [
        ("reliability", number("reliability")),
        ("hazard", number("hazard")),
        ("density", number("hazard") * number("reliability")),
    ] {
        let formula = formulas[key]
            .as_str()
            .unwrap_or_else(|| panic!("no {key} in {formulas}"));
        let printed = evaluate(formula, &[("t".into(), time)].into());
        assert!(
            (printed - expected).abs() <= 1e-7 * expected + 1e-13,
            "{key}: {formula} is not {expected} at {time}"
        );
    }
}

#[test]
fn each_law_has_the_engines_curve() {
    let scratch = Scratch::new();
    for law in [
        "'weibull', shape = 2.2, scale = 3, location = 0.5",
        "'gamma', shape = 2.5, scale = 0.7",
        "'normal', mean = 2, sd = 1.5",
        "'lognormal', mu = -0.3, sigma = 1.1",
        "'loglogistic', shape = 3, scale = 2",
        "'nhpp-power', lambda = 2e-5, delta = 7.5",
        "'nhpp-loglinear', alpha0 = -1, alpha1 = 0.4",
        "'nhpp-loglinear', alpha0 = 0.5, alpha1 = -0.4",
        "'nhpp-loglinear', alpha0 = -1, alpha1 = 0",
        "'uniform', min = 1, max = 4.5",
        "'table', times = [1, 2, 3], reliability = [0.9, 0.6, 0.5]",
    ] {
        let text = format!(
            "[components]\nA = {{ law = {law} }}\nB = {{ law = {law} }}\n[system]\nformula = 'A | B'"
        );
        let model = scratch.file("law.toml", text);
        let formulas = json(&["explain", &model])["formulas"].take();
        for time in [0.3, 2.5, 4.0] {
            check_curves(&formulas, &model, time);
        }
    }
}

#[test]
fn a_large_polynomial_can_be_evaluated_in_floating_point() {
    let scratch = Scratch::new();
    let network = scratch.file("grid.edges", grid(5));
    let run = |command, p| json(&[command, &network, "--terminals", "0,24", "--p", p]);
    let solution = run("explain", "p");
    let at = |key: &str| {
        evaluate(
            solution["formulas"][key].as_str().unwrap(),
            &[("p".into(), 0.9)].into(),
        )
    };
    close(
        run("reliability", "0.9")["reliability"].take(),
        at("reliability"),
        1e-13,
    );
    close(at("min_max_lower"), 0.9_f64.powi(8), 1e-13);
    close(at("min_max_upper"), 0.99, 1e-13);
    assert!(
        solution["notes"]
            .to_string()
            .contains("Only the 10 smallest path sets")
    );
}

#[test]
fn birnbaums_formula_is_the_chance_of_being_critical() {
    let mut random = Random::new(5);
    for _ in 0..60 {
        let table = Table::random(&mut random);
        let q = (0..table.size).map(|_| random.chance()).collect_vec();
        let values = named("p", q.iter().map(|q| 1.0 - q));
        let formulas = table.system(|_| String::new()).explain().unwrap().formulas;
        for i in 0..table.size {
            let is_critical =
                |state: usize| table.works(state | 1 << i) && !table.works(state & !(1 << i));
            let formula = formulas.birnbaum.get(&format!("c{i}"));
            let printed = formula.map_or(0.0, |formula| evaluate(&formula.python(), &values));
            close(printed, table.chance(&q, is_critical), 1e-10);
        }
    }
}

#[test]
fn formulas_under_rules_are_the_engines_curves_and_mean() {
    let (mut random, scratch) = (Random::new(6), Scratch::new());
    for round in 0..24 {
        let rates = ["A", "B", "C", "D"]
            .map(|name| format!("{name} = {{ rate = 0.{} }}\n", 1 + random.below(3)));
        let shared =
            "A = { rate = 0.2 }\nB = { rate = 0.2 }\nC = { rate = 0.2 }\nD = { rate = 0.3 }\n";
        let (data, rule) = match round % 4 {
            0 => (
                rates.concat(),
                "[[standby]]\nmembers = ['A', 'B', 'C']".into(),
            ),
            1 => (
                rates.concat(),
                format!(
                    "[[standby]]\nmembers = ['A', 'B']\nswitch = {}\ndormant = {}",
                    random.chance(),
                    random.chance()
                ),
            ),
            2 => (
                rates.concat(),
                format!(
                    "[[load_sharing]]\nfailed = ['A']\nmember = 'B'\nfactor = {}",
                    2 + random.below(3)
                ),
            ),
            _ => (
                shared.into(),
                format!(
                    "[[common_cause]]\nmembers = ['A', 'B', 'C']\nbeta = {}",
                    random.chance()
                ),
            ),
        };
        let structure = [
            "(A | B | C) & D",
            "A | B | C | D",
            "(A | B) & (C | D)",
            "atleast(2, A, B, C, D)",
        ][random.below(4)];
        let text = format!("[components]\n{data}[system]\nformula = '{structure}'\n{rule}");
        println!("{text}");
        let model = scratch.file("rule.toml", text);
        let formulas = json(&["explain", &model])["formulas"].take();
        check_curves(&formulas, &model, 10.0 * random.chance());
        let mean = evaluate(formulas["mttf"].as_str().unwrap(), &Values::new());
        close(json(&["lifetime", &model])["mttf"].take(), mean, 1e-8);
    }
}

#[test]
fn a_symbolic_weibull_pair_has_its_textbook_formulas() {
    let law = "{ law = 'weibull', shape = 'b', scale = 'eta' }";
    let text = format!("[components]\nA = {law}\nB = {law}\n[system]\nformula = 'A | B'");
    let scratch = Scratch::new();
    let model = scratch.file("weibull.toml", text);
    let formulas = json(&["explain", &model])["formulas"].take();
    let (b, eta, t) = (1.7_f64, 3.0, 2.0_f64);
    let values = [("b".into(), b), ("eta".into(), eta), ("t".into(), t)].into();
    let at = |key: &str| evaluate(formulas[key].as_str().unwrap(), &values);
    let one = (-(t / eta).powf(b)).exp();
    close(at("reliability"), one * (2.0 - one), 1e-12);
    close(
        at("density"),
        2.0 * (1.0 - one) * one * b / eta * (t / eta).powf(b - 1.0),
        1e-12,
    );
    let settled = json(&[
        "reliability",
        &model,
        "--set",
        "b=1.7",
        "--set",
        "eta=3",
        "--time",
        "2",
    ]);
    close(settled["reliability"].clone(), one * (2.0 - one), 1e-12);
}
