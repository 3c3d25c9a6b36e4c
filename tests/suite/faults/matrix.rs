//! Every command against every feature of a model. Each cell agrees with brute force, or is refused
//! with its reason.

use itertools::Itertools;
use serde_json::Value;

use super::features::{self, Feature, MTTR, NAMES, STATES};
use super::{Case, case};
use crate::command::{close, text};

const TIME: f64 = 1.2;

/// A command, and the check of its answer.
type Column = (&'static str, fn(&Feature, &Value));

const COMMANDS: [Column; 26] = [
    ("check", |_, answer| assert_eq!(answer["components"], 3)),
    ("analyze", exact),
    ("reliability", exact),
    ("reliability --tolerance 1e-6", exact),
    ("reliability --method keystone", exact),
    ("reliability --method inclusion-exclusion", exact),
    ("reliability --method disjoint-products", exact),
    ("reliability --method simulation", |feature, answer| {
        close(
            answer["reliability"].clone(),
            reliability(feature, TIME),
            0.03,
        )
    }),
    ("paths", |feature, answer| sets(feature, answer, true)),
    ("cuts", |feature, answer| sets(feature, answer, false)),
    ("bounds", bounds),
    ("pairs", pairs),
    ("supply", supply),
    ("lifetime", |feature, answer| {
        lifetime(feature, answer, 1e-5)
    }),
    ("lifetime --method simulation", |feature, answer| {
        lifetime(feature, answer, 0.04)
    }),
    ("availability", availability),
    ("importance", importance),
    ("importance --measure barlow_proschan", barlow_proschan),
    ("signature", signature),
    ("modules", modules),
    ("reliability --dual", dual),
    ("explain", explain),
    ("compare", compare),
    ("convert --to toml", converted),
    ("convert --to graphml", converted),
    ("convert --to open-psa", converted),
];

fn check_cell(feature: &Feature, file: &Case, (command, check): Column) {
    println!("{command} on {}", feature.name);
    let samples = if command.ends_with("simulation") {
        "--samples 20000"
    } else {
        ""
    };
    let call = format!("{command} {{}} --time {TIME} {samples}");
    match feature
        .refusals
        .iter()
        .find(|(refusing, _)| *refusing == command)
    {
        Some((_, reason)) => file.refuses(&call, &[reason]),
        None => check(feature, &file.ask(&call).json),
    }
}

#[test]
fn every_command_on_every_feature() {
    for feature in features::all() {
        let file = case(feature.file, &feature.text);
        COMMANDS
            .into_iter()
            .for_each(|column| check_cell(&feature, &file, column));
        let drawing = text(&file.words("draw {}"));
        assert!(
            NAMES
                .iter()
                .all(|name| drawing.contains(&format!("<title>{name}"))),
            "{}",
            feature.name
        );
        let digits = format!("{:.9}", reliability(&feature, TIME));
        assert!(
            text(&file.words(&format!("report {{}} --time {TIME}"))).contains(&digits[..6]),
            "{}",
            feature.name
        );
    }
}

fn reliability(feature: &Feature, time: f64) -> f64 {
    feature.chance(time, |state| feature.works(state))
}

fn has_lifetime(feature: &Feature) -> bool {
    feature
        .refusals
        .iter()
        .all(|(command, _)| *command != "lifetime")
}

/// The steps of a fine grid over all lives. Kinks and jumps lie on it.
fn steps() -> impl Iterator<Item = (f64, f64)> {
    (0..=30_000)
        .map(|step| f64::from(step) / 500.0)
        .tuple_windows()
}

fn area(curve: impl Fn(f64) -> f64) -> f64 {
    steps()
        .map(|(from, to)| (to - from) * curve(from.midpoint(to)))
        .sum()
}

fn exact(feature: &Feature, answer: &Value) {
    close(
        answer["reliability"].clone(),
        reliability(feature, TIME),
        1e-9,
    );
}

/// With negations, those of the system that has failed wherever it could with fewer failures.
fn sets(feature: &Feature, answer: &Value, works: bool) {
    let coherent = |state: usize| {
        STATES
            .filter(|better| better & state == state)
            .all(|better| feature.works(better))
    };
    let holds = |set: usize| coherent(if works { set } else { 7 - set }) == works;
    let minimal = STATES
        .filter(|&set| holds(set) && (0..3).all(|i| set >> i & 1 == 0 || !holds(set - (1 << i))));
    let bits = |names: &Value| {
        (0..3)
            .filter(|&i| names.as_array().unwrap().contains(&NAMES[i].into()))
            .map(|i| 1 << i)
            .sum()
    };
    let found: Vec<usize> = answer["sets"]
        .as_array()
        .unwrap()
        .iter()
        .map(bits)
        .collect();
    assert_eq!(
        found.iter().copied().sorted().collect_vec(),
        minimal.collect_vec()
    );
    for (place, set) in found.into_iter().enumerate() {
        let together = feature.chance(TIME, |state| state & set == if works { set } else { 0 });
        close(answer["probabilities"][place].clone(), together, 1e-9);
    }
}

fn bounds(feature: &Feature, answer: &Value) {
    assert_eq!(
        answer["product"]["skipped"] == true,
        !feature.is_independent
    );
    for bound in answer
        .as_object()
        .unwrap()
        .values()
        .filter(|bound| bound["skipped"] != true)
    {
        let (lower, upper) = (
            bound["lower"].as_f64().unwrap(),
            bound["upper"].as_f64().unwrap(),
        );
        assert!(
            (lower - 1e-12..upper + 1e-12).contains(&reliability(feature, TIME)),
            "{bound}"
        );
    }
}

fn pairs(feature: &Feature, answer: &Value) {
    let mut rows = answer["pairs"].as_array().unwrap().iter();
    exact(
        feature,
        rows.find(|row| row["source"] == "s" && row["sink"] == "t")
            .unwrap(),
    );
}

fn supply(feature: &Feature, answer: &Value) {
    let mut loads = answer["loads"].as_array().unwrap().iter();
    exact(feature, loads.find(|load| load["vertex"] == "t").unwrap());
}

fn lifetime(feature: &Feature, answer: &Value, tolerance: f64) {
    close(
        answer["points"][0]["reliability"].clone(),
        reliability(feature, TIME),
        tolerance,
    );
    close(
        answer["mttf"].clone(),
        area(|time| reliability(feature, time)),
        tolerance,
    );
}

/// The chance of a state of independent components that work with these probabilities.
fn product(state: usize, p: [f64; 3]) -> f64 {
    (0..3)
        .map(|i| {
            if state >> i & 1 == 1 {
                p[i]
            } else {
                1.0 - p[i]
            }
        })
        .product()
}

fn availability(feature: &Feature, answer: &Value) {
    let up = [0, 1, 2].map(|i| {
        let own = |time| feature.chance(time, |state| state >> i & 1 == 1);
        if own(0.0) - own(50.0) < 1e-12 {
            own(0.0)
        } else {
            1.0 / (1.0 + MTTR / area(own))
        }
    });
    let product = |state: usize, up: [f64; 3]| match feature.repaired_pair() {
        Some(pair) => {
            pair[state & 3] / pair.iter().sum::<f64>()
                * if state & 4 != 0 { up[2] } else { 1.0 - up[2] }
        }
        None => product(state, up),
    };
    let down = || STATES.filter(|&state| !feature.works(state));
    close(
        answer["long_run_unavailability"].clone(),
        down().map(|state| product(state, up)).sum(),
        1e-4,
    );
    // The system fails as often as a repair brings it back.
    let returns =
        |state: usize| (0..3).filter(|i| feature.works(state | 1 << i)).count() as f64 / MTTR;
    match answer["failure_frequency"].clone() {
        Value::Null => assert_eq!(feature.name, "negation"),
        // There a test brings it back too.
        _ if feature.name == "periodic test" => {}
        frequency => close(
            frequency,
            down()
                .map(|state| product(state, up) * returns(state))
                .sum(),
            1e-4,
        ),
    }
}

fn importance(feature: &Feature, answer: &Value) {
    let q = 1.0 - reliability(feature, TIME);
    for (i, name) in NAMES.into_iter().enumerate() {
        let with_system = |state: usize| state >> i & 1 == 0 && !feature.works(state);
        let measures = &answer["components"][name];
        close(
            measures["diagnostic"].clone(),
            feature.chance(TIME, with_system) / q,
            1e-9,
        );
        let critical = feature.chance(TIME, |state| {
            with_system(state) && feature.works(state | 1 << i)
        });
        // Under a negation, the states in which its failure saves the system count against it.
        let saving = feature.chance(TIME, |state| {
            state >> i & 1 == 0 && feature.works(state) && !feature.works(state | 1 << i)
        });
        close(
            measures["criticality"].clone(),
            (critical - saving) / q,
            1e-9,
        );
    }
}

fn barlow_proschan(feature: &Feature, answer: &Value) {
    let shares = NAMES.map(|name| {
        answer["components"][name]["barlow_proschan"]
            .as_f64()
            .unwrap()
    });
    close(shares.iter().sum::<f64>(), 1.0, 1e-7);
    let own = |time: f64| {
        [0, 1, 2].map(|i| {
            if time < 0.0 {
                1.0
            } else {
                feature.chance(time, |state| state >> i & 1 == 1)
            }
        })
    };
    // Under a rule, only C's share follows from the joint law alone.
    for i in (0..3).filter(|&i| feature.is_independent || i == 2) {
        let is_critical =
            |state: usize| feature.works(state | 1 << i) && !feature.works(state & !(1 << i));
        let step = |(from, to): (f64, f64)| {
            (own(from)[i] - own(to)[i]) * feature.chance(from.midpoint(to).max(0.0), is_critical)
        };
        let share: f64 = [(-1.0, 0.0)].into_iter().chain(steps()).map(step).sum();
        assert!(
            (shares[i] - share).abs() < 1e-4,
            "{} has {}, not {share}",
            NAMES[i],
            shares[i]
        );
    }
}

fn signature(feature: &Feature, answer: &Value) {
    let fatal = |order: Vec<usize>| {
        (1..=3).find(|&count| {
            !feature.works(order[..count].iter().fold(7, |state, i| state - (1 << i)))
        })
    };
    let counts = (0..3).permutations(3).filter_map(fatal).counts();
    let thirds = (1..=3)
        .map(|count| ["0", "1/3", "2/3", "1"][counts.get(&count).unwrap_or(&0) / 2])
        .collect_vec();
    assert_eq!(answer["signature"], Value::from(thirds));
}

/// Each feature but the vote has one module of two components.
fn modules(feature: &Feature, answer: &Value) {
    let is_module = |outside: &usize| {
        let rows = STATES.filter(|state| state >> outside & 1 == 0);
        let effects = rows.map(|state| [0, 1 << outside].map(|other| feature.works(state | other)));
        effects.unique().count() == 2
    };
    let others = |outside| {
        (0..3)
            .filter(|&i| i != outside)
            .map(|i| NAMES[i])
            .collect_vec()
    };
    let sets = (0..3).filter(is_module).map(others).collect_vec();
    assert_eq!(answer["sets"], Value::from(sets));
}

fn dual(feature: &Feature, answer: &Value) {
    let works = |state: usize| !feature.works(7 - state);
    close(
        answer["reliability"].clone(),
        feature.chance(TIME, works),
        1e-9,
    );
}

fn explain(feature: &Feature, answer: &Value) {
    exact(feature, answer);
    assert_eq!(
        answer["formulas"]["lifetime"].is_string(),
        has_lifetime(feature)
    );
    let Some(mean) = answer["formulas"]["mttf"].as_str() else {
        return assert!(!has_lifetime(feature));
    };
    let value = mean
        .split('/')
        .map(|number| number.trim().parse::<f64>().unwrap())
        .reduce(|above, below| above / below);
    assert!(has_lifetime(feature));
    close(value, area(|time| reliability(feature, time)), 1e-5);
}

fn compare(feature: &Feature, answer: &Value) {
    exact(feature, &answer["systems"][0]);
    match answer["systems"][0]["mttf"].clone() {
        Value::Null => assert!(!has_lifetime(feature)),
        mean => close(mean, area(|time| reliability(feature, time)), 1e-5),
    }
}

fn converted(feature: &Feature, answer: &Value) {
    exact(
        feature,
        &case("converted", answer["text"].as_str().unwrap())
            .ask(&format!("reliability {{}} --time {TIME}"))
            .json,
    );
}
