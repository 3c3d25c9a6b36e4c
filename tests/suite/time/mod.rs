//! Lifetimes, dependence and availability.

mod availability;
mod dependence;
mod histories;
mod joint;
mod laws;
mod lifetime;
mod repair;
mod repair_histories;

use pathcut::time::{Lifetime, LifetimeOptions, Point};
use pathcut::{Model, Scenario, System};

/// A model file. Components are separated by `;`, and `A B = data` gives several the same data.
fn model(components: &str, formula: &str, rules: &str) -> String {
    let entries = components.split(';').flat_map(|entry| {
        let (names, data) = entry.split_once('=').unwrap();
        names
            .split_whitespace()
            .map(move |name| format!("{name} = {data}\n"))
    });
    format!(
        "[components]\n{}[system]\nformula = \"{formula}\"\n{rules}",
        entries.collect::<String>()
    )
}

fn system(components: &str, formula: &str, rules: &str) -> System {
    under(&model(components, formula, rules), &Scenario::default())
}

fn under(model: &str, scenario: &Scenario) -> System {
    System::new(Model::from_toml(model).unwrap(), scenario).unwrap()
}

fn standby(members: &str, more: &str) -> String {
    format!(
        "[[standby]]\nmembers = {:?}\n{more}\n",
        members.split(' ').collect::<Vec<_>>()
    )
}

fn load_sharing(failed: &str, member: &str, more: &str) -> String {
    format!(
        "[[load_sharing]]\nfailed = {:?}\nmember = {member:?}\n{more}\n",
        failed.split(' ').collect::<Vec<_>>()
    )
}

fn common_cause(members: &str, beta: f64) -> String {
    format!(
        "[[common_cause]]\nmembers = {:?}\nbeta = {beta:?}\n",
        members.split(' ').collect::<Vec<_>>()
    )
}

fn life_with(system: &System, set: impl FnOnce(&mut LifetimeOptions)) -> Lifetime {
    let mut options = LifetimeOptions::default();
    set(&mut options);
    system.lifetime_with(&options).unwrap()
}

fn point(system: &System, time: f64) -> Point {
    life_with(system, |options| options.time = vec![time])
        .points
        .remove(0)
}
