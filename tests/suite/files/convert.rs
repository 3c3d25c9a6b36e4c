use pathcut::{Format, Model, Reader, Result};

use super::{dice, names, open_psa, unreliability, wrong};
use crate::command::{Scratch, close, json, refused, root, text};

const WRITTEN: [Format; 3] = [Format::Toml, Format::OpenPsa, Format::Graphml];

fn again(model: &Model, format: Format) -> Result<Model> {
    Reader::default().parse(&model.convert(format)?)
}

/// A network or a diagram with loops, one-way links, votes and shared parts.
fn structure(roll: &mut impl FnMut(usize) -> usize, parts: &[&str]) -> String {
    if roll(2) == 0 {
        let link = |_| {
            format!(
                "'{} -[{}]-{} {}', ",
                roll(5),
                parts[roll(parts.len())],
                ["", ">"][roll(2)],
                roll(5)
            )
        };
        let links: String = (0..7).map(link).collect();
        let ends = [
            "source = '0'\nsink = '1'",
            "terminals = ['2', '0', '1']",
            "terminals = 'all'",
        ][roll(3)];
        return format!("links = [{links}'0', '1', '2', 'V -- 2']\n{ends}\nfailing = ['V']");
    }
    let places: Vec<String> = ["in", "out", "J"]
        .map(String::from)
        .into_iter()
        .chain((0..4).map(|i| format!("{}@{i}", parts[roll(parts.len())])))
        .collect();
    let arcs: String = (0..8)
        .map(|_| {
            format!(
                "'{} {} {}', ",
                places[roll(7)],
                ["->", "<->"][roll(2)],
                places[roll(7)]
            )
        })
        .collect();
    format!(
        "diagram = [{arcs}'in -> A -> J -> out', 'B <-> J']\njunctions = ['J']\n\
         needs = {{ J = {} }}",
        1 + roll(2)
    )
}

#[test]
fn random_systems_keep_their_answer_through_any_two_formats() {
    let mut roll = dice(2);
    for _ in 0..60 {
        let (block, system) = (
            structure(&mut roll, &["A", "B", "C"]),
            structure(&mut roll, &["A", "C", "D", "inner"]),
        );
        let data = "A = 0.9\nB = 0.8\nC = { q = 0.35 }\nD = { rate = 0.5 }\nV = 0.95";
        let model = Model::from_toml(&format!(
            "[components]\n{data}\n[blocks.inner]\n{block}\n[system]\n{system}"
        ));
        let (expected, model) = (unreliability(model.clone(), 1.0), model.unwrap());
        for format in WRITTEN {
            let once = again(&model, format);
            close(unreliability(once.clone(), 1.0), expected, 1e-12);
            close(
                unreliability(again(&once.unwrap(), WRITTEN[roll(3)]), 1.0),
                expected,
                1e-12,
            );
        }
    }
}

#[test]
fn trees_with_negations_keep_their_answer() {
    let mut roll = dice(3);
    for _ in 0..60 {
        let model = open_psa::tree(&open_psa::formula(&mut roll, 2).0, "");
        let (expected, model) = (unreliability(model.clone(), 0.0), model.unwrap());
        for format in WRITTEN {
            match again(&model, format) {
                refusal @ Err(_) if format == Format::Toml => drop(wrong(refusal, "negation")),
                read => close(unreliability(read, 0.0), expected, 1e-12),
            }
        }
    }
}

#[test]
fn laws_keep_their_digits_and_their_names() {
    for law in [
        "law = 'weibull', shape = 2, scale = 30, location = -1",
        "law = 'loglogistic', shape = 3, scale = 20",
        "law = 'nhpp-power', lambda = 1e-3, delta = 2",
        "law = 'nhpp-loglinear', alpha0 = -5, alpha1 = -0.01",
        "law = 'table', times = [5, 20], reliability = [0.9, 0.5]",
    ] {
        let text = format!(
            "[components]\n'<a> & \"b\"' = {{ {law}, mttr = 3 }}\n[system]\n\
             paths = [['<a> & \"b\"']]"
        );
        let model = Model::from_toml(&text).unwrap();
        for format in WRITTEN {
            assert_eq!(
                again(&model, format)
                    .unwrap()
                    .convert(Format::Toml)
                    .unwrap(),
                model.convert(Format::Toml).unwrap()
            );
        }
        let spelt_out = model
            .convert(Format::OpenPsa)
            .unwrap()
            .replace("pathcut-", "other-");
        for time in [1e-4, 10.0, 50.0] {
            close(
                unreliability(Reader::default().parse(&spelt_out), time),
                unreliability(Ok(model.clone()), time),
                1e-12,
            );
        }
    }
}

#[test]
fn expressions_and_common_causes_reach_open_psa() {
    let shared = "[components]\nA = { rate = 1e-3 }\nB = { mttf = 1000 }\n[system]\n\
     formula = 'A | B'\n\
                  [[common_cause]]\nmembers = ['A', 'B']\nbeta = 0.1";
    for model in [
        Model::load(root().join("fixtures/formats/cooling.xml")),
        Model::from_toml(shared),
    ] {
        let written = again(model.as_ref().unwrap(), Format::OpenPsa);
        close(
            unreliability(written, 900.0),
            unreliability(model, 900.0),
            1e-13,
        );
    }
}

#[test]
fn the_scenario_becomes_part_of_the_file() {
    let scratch = Scratch::new();
    for file in ["m.toml", "m.xml", "m.graphml"].map(|name| scratch.path(name)) {
        text(&[
            "convert",
            "fixtures/bridge.toml",
            "--p",
            "0.9",
            "--down",
            "C",
            "-o",
            &file,
        ]);
        close(
            json(&["reliability", &file])["reliability"].clone(),
            1.0 - 0.19 * 0.19,
            1e-14,
        );
        assert_eq!(names(Model::load(&file)).len(), 4);
    }
}

#[test]
fn what_a_format_cannot_hold_leaves_the_file_alone() {
    let scratch = Scratch::new();
    let file = scratch.file("old.xml", "precious");
    refused(
        &["convert", "fixtures/resin-plant.toml", "-o", &file],
        2,
        &["load sharing"],
    );
    refused(
        &["convert", "fixtures/formats/bridge.csv", "-o", &file],
        2,
        &["--source"],
    );
    refused(
        &["convert", "-e", "A", "--p", "x", "-o", &file],
        2,
        &["--set x="],
    );
    refused(&["convert", "fixtures/formats/cooling.xml"], 2, &["pump-b"]);
    assert_eq!(std::fs::read_to_string(file).unwrap(), "precious");
}

#[test]
fn names_that_would_be_read_back_as_others_are_refused() {
    let twins = Model::from_formula("'pump 2' | ' pump 2'").unwrap();
    for format in [Format::OpenPsa, Format::Graphml] {
        assert!(
            twins
                .convert(format)
                .unwrap_err()
                .message()
                .contains("`pump 2`")
        );
    }
    let links = "['s -[NaN]- x -[A]- t', 's -[NaN]- y -[B]- t']";
    let shared = Model::from_toml(&format!(
        "system = {{ source = 's', sink = 't', links = {links} }}"
    ))
    .unwrap();
    assert!(
        shared
            .convert(Format::Graphml)
            .unwrap_err()
            .message()
            .contains("`NaN`")
    );
}

#[test]
fn vertices_that_graphml_would_lose_or_merge_are_refused() {
    let reader = Reader::default().format(Format::Dot).all_terminals();
    for (links, cause) in [(r#""" x -- z"#, "without a name"), (r#""x " -- x"#, "`x`")] {
        let model = reader.parse(&format!("graph {{ {links} -- y }}")).unwrap();
        let refusal = model.convert(Format::Graphml).unwrap_err();
        assert!(refusal.message().contains(cause), "{refusal}");
        let kept = Model::from_toml(&model.convert(Format::Toml).unwrap()).unwrap();
        assert_eq!(kept.components().len(), 2);
    }
}

#[test]
fn a_vote_that_can_never_pass_survives_graphml() {
    let graph = "<graphml><graph edgedefault='undirected'><node id='s'/>\
                 <node id='t'><data key='pathcut.needs'>18000000000000000000</data></node>\
                 <edge source='s' target='t'><data key='p'>0.9</data></edge></graph></graphml>";
    let model = Reader::default().all_terminals().parse(graph).unwrap();
    assert_eq!(unreliability(again(&model, Format::Graphml), 1.0), 1.0);
}
