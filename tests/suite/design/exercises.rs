//! `pathcut exercise`.

use itertools::Itertools;
use pathcut::explain::{ExerciseOptions, Format, exercise};
use pathcut::{Arrangement, Model, Scenario, System};

use super::oracle::Table;
use crate::command::{Scratch, close, json, refused, text};

/// The truth table of a model's links, by walking from s along those that work.
fn table(model: &str, size: usize) -> Table {
    let links = model
        .lines()
        .filter(|line| line.contains("-["))
        .map(|line| {
            let (from, _, to) = line
                .trim_matches([' ', '"', ','])
                .split(' ')
                .collect_tuple()
                .unwrap();
            [from, to]
        });
    let links = links.collect_vec();
    let works = |state: &usize| {
        let mut reached = vec!["s"];
        for (i, ends) in (0..size).flat_map(|_| links.iter().enumerate()) {
            if state >> i & 1 == 1 && reached.contains(&ends[0]) != reached.contains(&ends[1]) {
                reached.extend(ends);
            }
        }
        reached.contains(&"t")
    };
    Table {
        size,
        paths: (0..1 << size).filter(works).collect(),
    }
}

#[test]
fn each_is_no_series_parallel_system_needs_every_component_and_is_solved_right() {
    for (size, seed) in
        (5..=9)
            .cartesian_product(1..=6)
            .chain([(10, 1), (11, 2), (12, 3), (12, 12)])
    {
        let made = exercise(&ExerciseOptions::default().components(size).seed(seed)).unwrap();
        let table = table(&made.model, size);
        let paths = table.minimal_paths();
        assert_eq!(
            paths.iter().fold(0, |all, path| all | path),
            (1 << size) - 1
        );
        assert_eq!(
            (made.paths.sets.len(), made.cuts.sets.len()),
            (paths.len(), table.minimal_cuts().len())
        );
        let numbers = made
            .model
            .lines()
            .filter_map(|line| line.split_once(" = ")?.1.parse::<f64>().ok());
        let q = numbers.map(|p| 1.0 - p).collect_vec();
        close(
            made.reliability,
            table.chance(&q, |state| table.works(state)),
            1e-12,
        );

        let system =
            System::new(Model::from_toml(&made.model).unwrap(), &Scenario::default()).unwrap();
        let modules = system.modules().unwrap();
        assert!(
            modules
                .modules
                .iter()
                .chain(&modules.system)
                .any(|module| module.arrangement == Arrangement::Other)
        );
        assert_eq!(made.solution.notes, [""; 0], "size {size}, seed {seed}");
        let solution = made.solution.render(Format::Text);
        assert!(solution.contains("every cut has") && !solution.contains("Multiplied out"));
        assert!(made.question.render(Format::Latex).contains("tikzpicture"));
    }
}

#[test]
fn a_seed_fixes_the_problem() {
    let model = |seed: u64| json(&["exercise", "--seed", &seed.to_string()])["model"].to_string();
    assert_eq!(model(4), model(4));
    let bodies = (1..=8).map(|seed| model(seed).split_once("[components]").unwrap().1.to_owned());
    assert!(bodies.into_iter().all_unique());
}

#[test]
fn the_sheet_the_solution_and_the_model_go_to_their_own_files() {
    let scratch = Scratch::new();
    let [sheet, solution, model] =
        ["sheet.md", "solution.tex", "model.toml"].map(|name| scratch.path(name));
    text(&[
        "exercise",
        "-o",
        &sheet,
        "--solution",
        &solution,
        "--model",
        &model,
    ]);
    let read = |path: &str| std::fs::read_to_string(path).unwrap();
    assert!(read(&sheet).contains("Questions") && !read(&sheet).contains("Result"));
    assert!(read(&solution).contains("\\documentclass") && read(&solution).contains("Result"));
    assert_eq!(
        json(&["reliability", &model])["reliability"],
        json(&["exercise"])["reliability"]
    );
    refused(
        &["exercise", "--components", "4"],
        2,
        &["--components", "5 to 12"],
    );
}
