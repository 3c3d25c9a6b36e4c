//! Systems under repair, each timed from the text of its model. `PATHCUT_PYTHON` may name a Python that
//! has RePyability.

mod common;

use std::process::Command;

use common::{best, peak_megabytes, run_sections};
use itertools::Itertools;
use pathcut::design::ImportanceOptions;
use pathcut::time::LifetimeOptions;
use pathcut::{Model, Scenario, System};

fn main() {
    run_sections(&[
        ("peer", beside_the_peer),
        ("large", large_chains),
        ("groups", many_groups),
        ("calendar", weeks_and_years),
        ("spares", spares_that_age),
    ]);
    println!(
        "peak memory: {:.0} MB",
        peak_megabytes().unwrap_or(f64::NAN)
    );
}

fn system(model: &str) -> System {
    System::new(Model::from_toml(model).unwrap(), &Scenario::default()).unwrap()
}

fn unavailability(model: &str) -> f64 {
    system(model).availability().unwrap().unavailability
}

fn first_failure(model: &str) -> f64 {
    system(model)
        .lifetime_with(&LifetimeOptions::default().repair(true))
        .unwrap()
        .mttf
}

/// Pairs in series, as `repyability_repair.py` has them.
fn pairs(count: usize, kind: &str) -> String {
    let formula = (0..count)
        .map(|pair| format!("(a{pair} | b{pair})"))
        .join(" & ");
    let mut components = String::new();
    let mut rules = String::new();
    for pair in 0..count {
        let upkeep = match kind {
            "tests" => format!("test.every = {}", 730 * (1 + pair % 2)),
            _ => "mttr = 10".into(),
        };
        for side in ["a", "b"] {
            components += &format!(
                "{side}{pair} = {{ rate = {}e-5, {upkeep} }}\n",
                pair % 6 + 1
            );
        }
        let rule = match kind {
            "causes" => "[[common_cause]]\nbeta = 0.1",
            "standby" => "[[standby]]",
            _ => continue,
        };
        rules += &format!("{rule}\nmembers = ['a{pair}', 'b{pair}']\n");
    }
    format!("system.formula = '{formula}'\n[components]\n{components}{rules}")
}

/// RePyability's seconds and answer.
fn peer(kind: &str) -> Option<(f64, f64)> {
    let script = concat!(env!("CARGO_MANIFEST_DIR"), "/benches/repyability_repair.py");
    let output = Command::new(std::env::var_os("PATHCUT_PYTHON")?)
        .args([script, kind])
        .output()
        .unwrap();
    assert!(
        output.status.success(),
        "{}",
        String::from_utf8_lossy(&output.stderr)
    );
    let printed = String::from_utf8(output.stdout).unwrap();
    printed
        .split_whitespace()
        .map(|number| number.parse().unwrap())
        .collect_tuple()
}

fn beside_the_peer() {
    for kind in ["tests", "causes", "standby"] {
        let model = pairs(6, kind);
        let (seconds, answer) = best(|| unavailability(&model));
        print!(
            "a dozen units with {kind}: {answer:.9e} in {:.3} ms",
            1e3 * seconds
        );
        match peer(kind) {
            Some((theirs, other)) => {
                println!(
                    "; RePyability {other:.9e} in {:.1} ms; ratio {:.1}",
                    1e3 * theirs,
                    theirs / seconds
                );
            }
            None => println!(),
        }
    }
}

fn vote(needed: usize, rates: &[f64], rules: &str) -> String {
    let names = (0..rates.len()).map(|unit| format!("u{unit}")).join(", ");
    let units = rates
        .iter()
        .enumerate()
        .map(|(unit, rate)| format!("u{unit} = {{ rate = {rate:?}, mttr = 10 }}\n"));
    format!(
        "system.formula = 'atleast({needed}, {names})'\n[components]\n{}{rules}",
        units.collect::<String>()
    )
}

fn large_chains() {
    let unlike = (0..20)
        .map(|unit| 1e-3 * (1.0 + f64::from(unit) / 10.0))
        .collect_vec();
    for needed in [17, 14, 10] {
        let model = vote(needed, &unlike, "");
        let (seconds, mean) = best(|| first_failure(&model));
        println!("first failure of {needed} of 20 unlike: {mean:.9e} in {seconds:.4} s");
    }
    let model = vote(35, &[1e-3; 40], "[[crew]]\nsize = 3\n");
    let (seconds, (down, mean)) = best(|| (unavailability(&model), first_failure(&model)));
    println!("35 of 40 like with 3 crews: {down:.9e} and {mean:.9e} in {seconds:.4} s");
}

fn many_groups() {
    let ranking = |model: &str| {
        let options = ImportanceOptions::default().repair(true);
        drop(system(model).importance_with(&options).unwrap());
    };
    type Question = fn(&str);
    let questions: [(&str, Question); 2] = [
        ("unavailability", |model| _ = unavailability(model)),
        ("importance", ranking),
    ];
    for (name, question) in questions {
        for kind in ["tests", "causes", "standby"] {
            let [few, many] = [100, 1000].map(|count| {
                let model = pairs(count, kind);
                best(|| question(&model)).0
            });
            println!(
                "{name} of 100 and 1,000 pairs with {kind}: {few:.4} and {many:.4} s; ratio {:.1}",
                many / few
            );
        }
    }
}

/// Standby pairs are slow to forget which member ran first.
fn weeks_and_years() {
    let mut model = pairs(3, "standby");
    for every in [168, 168, 730, 730, 8760, 8760] {
        let tested = format!("test.every = {every}, mttr = 8");
        model = model.replacen("mttr = 10", &tested, 1);
    }
    let (seconds, mean) = best(|| first_failure(&model));
    println!("three standby pairs tested weekly, monthly and yearly: {mean:.9e} in {seconds:.3} s");
}

fn spares_that_age() {
    let units = ["A", "B", "C", "D"]
        .map(|name| format!("{name} = {{ law = 'weibull', shape = 2, scale = 1000 }}\n"));
    let model = format!(
        "system.formula = 'atleast(2, A, B, C, D)'\nstandby = {{ members = ['A', 'B', 'C', 'D'], running = 2 }}\n[components]\n{}",
        units.concat()
    );
    let (once, _) = best(|| system(&model).at(1000.0).unwrap().reliability().unwrap());
    let (life, _) = best(|| system(&model).lifetime().unwrap());
    println!(
        "two running and two spares that age: R at a time in {once:.3} s, the lifetime in {life:.3} s"
    );
}
