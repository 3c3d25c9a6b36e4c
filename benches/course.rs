//! Modules and the dual beside the reliability, and how a vote of copies grows.

mod common;

use common::{best, open_psa_files, run_sections};
use pathcut::{Budget, Model, Result, Scenario, SetKind, SetOptions, System};

fn trees() {
    println!("Fault trees that solve within a second, in reliabilities (target: at most 10)");
    let files = open_psa_files("fault-trees");
    if files.is_empty() {
        return println!("  PATHCUT_DATA names no folder with fault trees");
    }
    for path in files {
        let Ok(model) = Model::load(&path) else {
            continue;
        };
        let system = |dual: bool, seconds: u64| {
            let budget = Budget::default().timeout(std::time::Duration::from_secs(seconds));
            Ok(System::new(model.clone(), &Scenario::default().dual(dual))?.within(budget))
        };
        let reliability = |system: Result<System>| system?.reliability();
        let (one, Ok(_)) = best(|| reliability(system(false, 1))) else {
            continue;
        };
        let ratio = |(seconds, is_answered): (f64, bool)| match is_answered {
            true => format!("{:5.1}", seconds / one),
            false => "refused".into(),
        };
        println!(
            "  {:12} {:8.2} ms; modules {}; dual {}",
            path.file_stem().unwrap_or_default().display(),
            1e3 * one,
            ratio(best(|| system(false, 30)
                .and_then(|system| system.modules())
                .is_ok())),
            ratio(best(|| reliability(system(true, 30)).is_ok())),
        );
    }
}

fn votes() {
    println!("9,000 of 10,000 copies over 900 of 1,000, each from its text (target: at most 20)");
    type Question = fn(&System);
    let questions: [(&str, Question); 3] = [
        ("reliability", |system| drop(system.reliability().unwrap())),
        ("importance", |system| drop(system.importance().unwrap())),
        ("cut count", |system| {
            drop(
                system
                    .sets(SetKind::Cuts, &SetOptions::default().count(true))
                    .unwrap(),
            )
        }),
    ];
    for (name, question) in questions {
        let [small, large] = [1000, 10_000].map(|count| {
            let text = format!(
                "components.fan = {{ p = 0.91, count = {count} }}\nsystem.formula = 'atleast({}, fan)'",
                count * 9 / 10
            );
            let system = || System::new(Model::from_toml(&text).unwrap(), &Scenario::default());
            best(|| question(&system().unwrap())).0
        });
        println!(
            "  {name:12} {:8.2} ms / {:8.2} ms = {:.1}",
            1e3 * large,
            1e3 * small,
            large / small
        );
    }
}

fn main() {
    run_sections(&[("trees", trees), ("votes", votes)]);
}
