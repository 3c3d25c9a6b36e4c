//! Modules, against their definition on truth tables.

use itertools::Itertools;
use pathcut::{Arrangement, Model, Reader, Scenario, System};

use super::oracle::{Random, Table};
use crate::command::{json, text};

/// A set is a module if its states fall into just two kinds, as seen from the other components.
fn is_module(set: usize, size: usize, works: &dyn Fn(usize) -> bool) -> bool {
    let within = |mask: usize| (0..1 << size).filter(move |state| state & !mask == 0);
    let row = |inside: usize| {
        within(!set)
            .map(|outside| works(inside | outside))
            .collect_vec()
    };
    within(set).map(row).unique().count() == 2
}

#[track_caller]
fn check(system: &System, size: usize, works: &dyn Fn(usize) -> bool) {
    let is_relevant = |i: &usize| (0..1 << size).any(|state| works(state) != works(state ^ 1 << i));
    let whole: usize = (0..size).filter(is_relevant).map(|i| 1 << i).sum();
    let all = (1..=whole)
        .filter(|&set| set & !whole == 0 && is_module(set, size, works))
        .collect_vec();
    let overlap = |a: usize, b: usize| a & b != 0 && a & b != a && a & b != b;
    let is_listed = |&&set: &&usize| {
        set != whole && set.count_ones() > 1 && !all.iter().any(|&other| overlap(set, other))
    };
    let mask = |names: &Vec<String>| -> usize {
        names
            .iter()
            .map(|name| 1 << name[1..].parse::<usize>().unwrap())
            .sum()
    };
    let found = system.modules().unwrap();
    assert_eq!(
        found.sets.iter().map(mask).sorted().collect_vec(),
        all.iter().filter(is_listed).copied().collect_vec()
    );
    assert_eq!(mask(&found.irrelevant) & whole, 0);
}

/// A random function of these components, each used once, by its truth table over all of them.
fn nested(random: &mut Random, members: &[usize], size: usize, negates: bool) -> Vec<bool> {
    if let [only] = members {
        return (0..1 << size).map(|state| state >> only & 1 == 1).collect();
    }
    let count = 2 + random.below(members.len().min(4) - 1);
    let parts = (0..count)
        .map(|part| {
            let own = members
                .iter()
                .copied()
                .skip(part)
                .step_by(count)
                .collect_vec();
            nested(random, &own, size, negates)
        })
        .collect_vec();
    let terms = (0..1 + random.below(4))
        .map(|_| 1 + random.below((1 << count) - 1))
        .collect_vec();
    let flips = if negates { random.below(1 << count) } else { 0 };
    let outer = |inputs: usize| match negates {
        true if flips % 3 == 0 => terms.contains(&inputs),
        _ => terms.iter().any(|term| term & !(inputs ^ flips) == 0),
    };
    let inputs = |state: usize| {
        (0..count)
            .map(|part| usize::from(parts[part][state]) << part)
            .sum()
    };
    (0..1 << size).map(|state| outer(inputs(state))).collect()
}

#[test]
fn modules_are_found_in_a_flat_list_of_paths() {
    let mut random = Random::new(1);
    for round in 0..300 {
        let mut table = Table::random(&mut random);
        if round % 3 != 0 {
            let size = 4 + random.below(5);
            let works = nested(&mut random, &(0..size).collect_vec(), size, false);
            table = Table {
                size,
                paths: works.into_iter().positions(|works| works).collect(),
            };
            table.paths = table.minimal_paths();
        }
        check(&table.system(|_| String::new()), table.size, &|state| {
            table.works(state)
        });
    }
}

#[test]
fn modules_are_found_under_negations() {
    let mut random = Random::new(2);
    for _ in 0..150 {
        let size = 3 + random.below(4);
        let works = nested(&mut random, &(0..size).collect_vec(), size, true);
        if works.iter().all_equal() {
            continue;
        }
        // A fault tree with one gate for each state in which the system has failed.
        let failure = |state: usize| {
            let event = |i: usize| match state >> i & 1 {
                0 => format!("<basic-event name='c{i}'/>"),
                _ => format!("<not><basic-event name='c{i}'/></not>"),
            };
            format!("<and>{}</and>", (0..size).map(event).join(""))
        };
        let top = works.iter().positions(|works| !works).map(failure).join("");
        let events = (0..size)
            .map(|i| format!("<define-basic-event name='c{i}'/>"))
            .join("");
        let tree = format!(
            "<opsa-mef><define-fault-tree name='t'><define-gate name='top'><or>{top}</or></define-gate>\
             {events}</define-fault-tree></opsa-mef>"
        );
        let model = Reader::default()
            .format(pathcut::Format::OpenPsa)
            .parse(&tree)
            .unwrap();
        check(
            &System::new(model, &Scenario::default()).unwrap(),
            size,
            &|state| works[state],
        );
    }
}

#[test]
fn the_organising_structure_names_a_vote_that_was_written_out() {
    let model = Model::from_formula("A & B | A & (C | D) | B & (C | D)").unwrap();
    let modules = System::new(model, &Scenario::default())
        .unwrap()
        .modules()
        .unwrap();
    let system = modules.system.unwrap();
    assert_eq!(modules.sets, [["C", "D"]]);
    assert_eq!(
        (system.arrangement, system.needs),
        (Arrangement::Vote, Some(2))
    );
    assert_eq!(system.parts, ["A", "B", "M1"]);
}

#[test]
fn a_bridge_has_none() {
    assert_eq!(
        json(&["modules", "fixtures/bridge.toml"])["sets"],
        serde_json::json!([])
    );
    assert!(text(&["modules", "-e", "A | A & B"]).contains('B'));
}
