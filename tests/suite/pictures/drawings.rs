//! `pathcut draw`.

use itertools::Itertools;
use pathcut::pictures::DrawOptions;
use pathcut::{FrontEnd, Model, Scenario, System};
use roxmltree::{Document, Node};

use super::{HOSTILE, has_class, hostile_model, texts};
use crate::command::{Scratch, refused, root, text};

/// A box or a vertex, by its first text and its middle.
#[derive(Clone, Debug)]
struct Shape {
    name: String,
    x: f64,
    y: f64,
    size: (f64, f64),
}

fn number(node: Node, attribute: &str) -> f64 {
    node.attribute(attribute).unwrap().parse().unwrap()
}

/// The sum of the translations around an element.
fn offset(node: Node) -> (f64, f64) {
    let mut sum = (0.0, 0.0);
    for group in node.ancestors() {
        let transform = group.attribute("transform").unwrap_or_default();
        if let Some(shift) = transform.strip_prefix("translate(") {
            let (x, y) = shift.trim_end_matches(')').split_once(' ').unwrap();
            sum.0 += x.parse::<f64>().unwrap();
            sum.1 += y.parse::<f64>().unwrap();
        }
    }
    sum
}

/// None unless the element is a box or a vertex with a text.
fn shape(node: Node) -> Option<Shape> {
    let is_solid = ["box", "vertex", "terminal"]
        .iter()
        .any(|class| has_class(&node, class));
    let name = node.next_sibling_element()?.text()?;
    if !node.has_tag_name("rect") || !is_solid || name.trim().is_empty() {
        return None;
    }

    let size = (number(node, "width"), number(node, "height"));
    let (left, top) = offset(node);
    Some(Shape {
        name: name.to_owned(),
        x: left + size.0 / 2.0,
        y: top + size.1 / 2.0,
        size,
    })
}

/// The boxes and vertices, which must lie on the page and apart from each other.
#[track_caller]
fn shapes(svg: &str) -> Vec<Shape> {
    assert!(!svg.contains("NaN") && !svg.contains("inf"));
    let document = Document::parse(svg).unwrap();
    let shapes = document.descendants().filter_map(shape).collect_vec();
    let width = number(document.root_element(), "width");
    let height = number(document.root_element(), "height");
    let inside = |at: f64, size: f64, page: f64| size / 2.0 <= at && at + size / 2.0 <= page;

    for (index, a) in shapes.iter().enumerate() {
        let is_on_page = inside(a.x, a.size.0, width) && inside(a.y, a.size.1, height);
        assert!(is_on_page, "{a:?} is off the page");
        for b in &shapes[..index] {
            let is_beside = 2.0 * (a.x - b.x).abs() >= a.size.0 + b.size.0;
            let is_above_or_below = 2.0 * (a.y - b.y).abs() >= a.size.1 + b.size.1;
            assert!(is_beside || is_above_or_below, "{a:?} covers {b:?}");
        }
    }
    shapes
}

#[track_caller]
fn places<const N: usize>(svg: &str, names: [&str; N]) -> [Shape; N] {
    let shapes = shapes(svg);
    names.map(|name| {
        shapes
            .iter()
            .filter(|shape| shape.name == name)
            .exactly_one()
            .unwrap()
            .clone()
    })
}

fn drawn(file: &str, contents: &str, flags: &[&str]) -> String {
    text(&[&["draw", &Scratch::new().file(file, contents)], flags].concat())
}

fn level(a: f64, b: f64) -> bool {
    (a - b).abs() < 1.5
}

/// The names in the groups of a class.
fn marked(svg: &str, class: &str) -> Vec<String> {
    let document = Document::parse(svg).unwrap();
    let groups = document
        .descendants()
        .filter(|node| has_class(node, "part") && has_class(node, class));
    let titles = groups.map(|group| group.first_element_child().unwrap().text().unwrap());
    titles
        .map(|title| title.split(',').next().unwrap().to_owned())
        .sorted()
        .dedup()
        .collect()
}

#[test]
fn every_fixture_shows_each_component() {
    for file in std::fs::read_dir(root().join("fixtures"))
        .unwrap()
        .map(|entry| entry.unwrap().path())
    {
        if file
            .extension()
            .is_some_and(|extension| extension == "toml")
        {
            let svg = text(&["draw", file.to_str().unwrap()]);
            shapes(&svg);
            // The first copy stands for its stack.
            let model = Model::load(&file).unwrap();
            let is_later_copy = |name: &str| {
                let mut numbers = name.split('.').skip(1).map(str::parse::<usize>);
                numbers.any(|number| number.is_ok_and(|number| number > 1))
            };
            let shown = model
                .components()
                .iter()
                .filter(|own| !is_later_copy(own.name()));
            assert_eq!(marked(&svg, "part").len(), shown.count(), "{file:?}");
        }
    }
}

#[test]
fn series_runs_across_and_parallel_down_however_it_is_written() {
    let formula = text(&["draw", "-e", "A & (B | C) & atleast(2, D, E, F)"]);
    let [a, b, c, d, e, f] = places(&formula, ["A", "B", "C", "D", "E", "F"]);
    assert!(a.x < b.x && b.x < d.x && level(b.x, c.x) && level(d.x, f.x));
    assert!(b.y < a.y && a.y < c.y && level(a.y, e.y));
    assert!(texts(&formula).contains(&"2/3".to_owned()));
    let arrows = r#"[system]
diagram = [
    "in -> A -> B -> D -> out", "A -> C -> E -> out", "B -> E", "B -> F -> out", "C -> D", "C -> F",
]
needs = { out = 2 }
[components]
A = {}
B = {}
C = {}
D = {}
E = {}
F = {}"#;
    assert_eq!(texts(&drawn("a.toml", arrows, &[])), texts(&formula));
}

#[test]
fn a_bridge_looks_like_a_bridge() {
    let arrows = r#"system.diagram = [
        "in -> A -> D -> out", "in -> B -> E -> out", "A -> C -> E", "B -> C -> D",
    ]"#;
    for svg in [
        text(&["draw", "fixtures/bridge.toml"]),
        drawn("a.toml", arrows, &[]),
    ] {
        let [a, b, c, d, e] = places(&svg, ["A", "B", "C", "D", "E"]);
        assert!(level(a.y, d.y) && level(b.y, e.y) && level(a.x, b.x) && level(d.x, e.x));
        assert!(a.x < c.x && c.x < d.x && a.y < c.y && c.y < b.y);
    }
}

#[test]
fn a_fault_tree_speaks_of_failure() {
    let svg = text(&[
        "draw",
        "-e",
        "A & (B | C) & atleast(3, D, E, F, G)",
        "--view",
        "tree",
    ]);
    assert_eq!(
        texts(&svg),
        [
            "System fails",
            "A",
            "B",
            "C",
            "AND",
            "D",
            "E",
            "F",
            "G",
            "2/4",
            "OR"
        ]
    );
    refused(
        &["draw", "fixtures/bridge.toml", "--view", "tree"],
        2,
        &["gates", "convert"],
    );
}

#[test]
fn shared_and_deep_parts_are_drawn_once() {
    // Drawn in full, the last block would have 2^40 boxes.
    let blocks = (1..=40).map(|level| {
        format!(
            "blocks.b{level}.formula = 'b{0} | X{level} & b{0}'\n",
            level - 1
        )
    });
    let doubling = format!(
        "blocks.b0.formula = 'A & B'\n{}system.formula = 'b40'",
        blocks.format("")
    );
    let nested = (0..150).fold("A".to_owned(), |inner, level| {
        format!("X{level} {} ({inner})", ["&", "|"][level % 2])
    });
    for view in ["blocks", "tree"] {
        assert!((42..100).contains(&shapes(&drawn("a.toml", &doubling, &["--view", view])).len()));
        assert_eq!(
            shapes(&text(&["draw", "-e", &nested, "--view", view])).len(),
            151
        );
    }
}

#[test]
fn labels_stay_apart_in_awkward_networks() {
    let edges = |pairs: &mut dyn Iterator<Item = (usize, usize)>| {
        pairs.map(|(from, to)| format!("{from} {to}\n")).join("")
    };
    let star = edges(&mut (1..80).map(|leaf| (0, leaf)));
    let pieces = edges(&mut (0..30).map(|pair| (2 * pair, 2 * pair + 1)));
    let large = edges(&mut (1..500).flat_map(|at| [(at, at - 1), (at, at - at.min(17 + at % 5))]));
    for (network, vertices) in [(star, 80), (pieces, 60), (large, 500)] {
        assert_eq!(shapes(&drawn("a.edges", &network, &[])).len(), vertices);
    }
    let named = (0..7)
        .array_combinations()
        .map(|[from, to]| format!("v{from} -[cable_{from}_{to}]- v{to}"));
    let links = named
        .chain(["v0 -[X]- v1", "v1 -[Y]-> v0", "v2 -[Z]- v2"].map(String::from))
        .collect_vec();
    assert_eq!(
        shapes(&drawn(
            "a.toml",
            &format!("[system]\nterminals = 'all'\nlinks = {links:?}"),
            &[]
        ))
        .len(),
        31
    );
}

#[test]
fn loops_and_dead_ends_are_drawn() {
    let arrows = r#"system.diagram = [
        "in -> A -> B -> C -> out", "C -> D -> A", "in -> E -> C", "B -> F", "E <-> G", "G -> out",
    ]"#;
    assert_eq!(shapes(&drawn("a.toml", arrows, &[])).len(), 7);
}

#[test]
fn highlights_and_forced_components_are_marked() {
    let bridge = |flags: &[&str]| text(&[&["draw", "fixtures/bridge.toml"], flags].concat());
    assert_eq!(
        marked(&bridge(&["--highlight", "A, C", "--highlight", "E"]), "lit"),
        ["A", "C", "E"]
    );
    let forced = bridge(&["--down", "C", "--up", "D"]);
    assert_eq!(
        [marked(&forced, "down"), marked(&forced, "up")],
        [["C"], ["D"]]
    );
    refused(
        &["draw", "fixtures/computer.toml", "--highlight", "disc"],
        2,
        &["`disk`"],
    );
    refused(
        &[
            "draw",
            "fixtures/bridge.toml",
            "--highlight",
            "A",
            "--cut",
            "1",
        ],
        2,
        &["exclude"],
    );
}

#[test]
fn sets_are_highlighted_by_number_and_importance_by_shade() {
    let bridge = |flags: &[&str]| text(&[&["draw", "fixtures/bridge.toml"], flags].concat());
    assert_eq!(marked(&bridge(&["--cut", "1"]), "lit"), ["A", "B"]);
    assert_eq!(marked(&bridge(&["--path", "3"]), "lit"), ["A", "C", "E"]);
    refused(
        &["draw", "fixtures/bridge.toml", "--cut", "5"],
        2,
        &["has 4"],
    );
    // At p = 0.9, Birnbaum's measure is 2p²q² for the middle link and p + p² − 4p³ + 2p⁴ for
    // the others.
    let shaded = bridge(&["--p", "0.9", "--shade"]);
    assert_eq!(
        [marked(&shaded, "shade0"), marked(&shaded, "shade4")],
        [&["C"][..], &["A", "B", "D", "E"]]
    );
    assert!(
        ["0.0162", "0.106"]
            .iter()
            .all(|value| texts(&shaded).contains(&value.to_string()))
    );
}

/// `UPDATE_DOCS=pictures.md cargo test pictures` draws them afresh.
#[test]
fn the_pictures_in_the_docs_are_current() {
    let pictures: [(&str, &[&str]); 5] = [
        (
            "bridge.svg",
            &["fixtures/bridge.toml", "--p", "0.9", "--cut", "3"],
        ),
        (
            "race-car.svg",
            &[
                "fixtures/race-car.toml",
                "--time",
                "400",
                "--shade",
                "criticality",
            ],
        ),
        ("pumps.svg", &["fixtures/pumps.toml"]),
        ("town.svg", &["fixtures/town.inp", "--p", "0.99"]),
        (
            "tree.svg",
            &[
                "-e",
                "power & (pump1 | pump2) & atleast(2, A, B, C)",
                "--view",
                "tree",
            ],
        ),
    ];
    for (name, args) in pictures {
        let file = root().join("docs").join(name);
        let svg = text(&[&["draw"], args].concat());
        if std::env::var_os("UPDATE_DOCS").is_some() {
            pathcut::save(&file, &svg).unwrap();
        }
        assert!(
            std::fs::read_to_string(file)
                .unwrap()
                .lines()
                .eq(svg.lines()),
            "docs/{name} is out of date"
        );
    }
}

#[test]
fn a_fault_tree_is_drawn_as_one_with_each_shared_gate_once() {
    let gate = |name: &str, kind: &str, inputs: &str| {
        let inputs = inputs
            .split(' ')
            .map(|input| format!("<event name='{input}'/>"))
            .join("");
        format!("<define-gate name='{name}'><{kind}>{inputs}</{kind}></define-gate>")
    };
    let gates = [
        gate("top", "and", "left right"),
        gate("left", "or", "a both"),
        gate("right", "or", "b both"),
        gate("both", "nand", "c d"),
    ];
    let tree = format!(
        "<opsa-mef><define-fault-tree name='t'>{}</define-fault-tree></opsa-mef>",
        gates.concat()
    );
    let counts = texts(&drawn("a.xml", &tree, &[])).into_iter().counts();
    assert_eq!(
        ["AND", "OR", "NAND", "both", "c"].map(|text| counts[text]),
        [1, 2, 1, 3, 1]
    );
}

#[test]
fn names_stay_text() {
    let svg = drawn("a.toml", &hostile_model(), &[]);
    // In its box, a long name takes several lines.
    assert_eq!(texts(&svg).concat().matches(HOSTILE).count(), 3);
    let dot = drawn("a.toml", &hostile_model(), &["--format", "dot"]);
    assert_eq!(dot.matches(r#"</script><b>&amp;amp;\"\\N]]>--"#).count(), 3);
}

/// An apostrophe is not escaped, so it must never end an attribute.
#[test]
fn an_apostrophe_stays_text() {
    let svg = drawn("a.toml", r#"system.paths = [["Bob's"]]"#, &[]);
    assert!(texts(&svg).contains(&"Bob's".to_owned()));
    assert!(!svg.contains("='"));
}

#[test]
fn a_refusal_names_options_as_its_reader_spells_them() {
    let system = System::new(Model::from_formula("A | B").unwrap(), &Scenario::default()).unwrap();
    let error = system
        .draw_with(&DrawOptions::default().path(1).cut(1))
        .unwrap_err();
    assert_eq!(
        error.message(),
        "--highlight, --path and --cut exclude each other"
    );
    let error = error.worded_for(FrontEnd::Python);
    assert_eq!(
        error.message(),
        "`highlight`, `path` and `cut` exclude each other"
    );
}

#[test]
fn the_extension_picks_the_format_and_a_failure_keeps_the_file() {
    let scratch = Scratch::new();
    let file = scratch.file("old.dot", "old");
    refused(
        &[
            "draw",
            "fixtures/bridge.toml",
            "--highlight",
            "Z",
            "-o",
            &file,
        ],
        2,
        &["`Z`"],
    );
    assert_eq!(std::fs::read_to_string(&file).unwrap(), "old");
    text(&["draw", "fixtures/bridge.toml", "-o", &file]);
    assert_eq!(
        std::fs::read_to_string(&file)
            .unwrap()
            .matches("dir=none")
            .count(),
        5
    );
    refused(
        &["draw", "fixtures/bridge.toml", "-o", &scratch.path("a.png")],
        2,
        &[".png", ".svg"],
    );
}

#[test]
fn too_large_a_system_is_refused() {
    let chain = (0..26_000).map(|at| format!("{at} {}\n", at + 1)).join("");
    refused(
        &["draw", &Scratch::new().file("a.edges", chain)],
        3,
        &["50000", "DOT"],
    );
}

#[test]
fn coordinates_place_the_vertices_with_north_up() {
    let places = [("s", 0, 0), ("x", 4, 3), ("y", 5, -2), ("t", 9, 1)];
    let each = |node: &dyn Fn(&str, i32, i32) -> String| {
        places
            .iter()
            .map(|&(name, x, y)| node(name, x, y))
            .join("\n")
    };
    let dot = each(&|name, x, y| format!("{name} [pos=\"{x},{y}!\"]"));
    // At 60° north, two degrees of longitude are as long as one of latitude.
    let gml = each(&|name, x, y| {
        format!(
            "node [ id \"{name}\" Longitude {} Latitude {} ]",
            2 * x,
            f64::from(y) + 59.5
        )
    });
    let links = ["sx", "sy", "xy", "xt", "yt"]
        .map(|ends| format!("edge [ source {:?} target {:?} ]", &ends[..1], &ends[1..]));
    let scratch = Scratch::new();
    for file in [
        scratch.file(
            "a.dot",
            format!("graph {{ {dot} s -- x -- t -- y -- s; x -- y; t -- unplaced }}"),
        ),
        scratch.file("a.gml", format!("graph [ {gml} {} ]", links.join(" "))),
    ] {
        let drawn = shapes(&text(&["draw", &file]));
        let at = |name| drawn.iter().find(|shape| shape.name == name).unwrap();
        let scale = (at("t").x - at("s").x) / 9.0;
        for (name, x, y) in places {
            let off = (
                at(name).x - at("s").x - scale * f64::from(x),
                at(name).y - at("s").y + scale * f64::from(y),
            );
            assert!(
                scale > 0.0 && off.0.hypot(off.1) < 1.0,
                "{file}: {:?}",
                at(name)
            );
        }
    }
}

#[test]
fn copies_are_one_stack() {
    let all = texts(&text(&["draw", "fixtures/pump-trains.toml"])).join(" ");
    assert!(
        all.contains("fan.1 to fan.20") && all.contains("15/20"),
        "{all}"
    );
    assert!(all.contains("train.1 and train.2") && !all.contains("train.2.pump"));
}

#[test]
fn the_path_and_cut_forms_have_a_box_for_each_member() {
    for (view, is_row) in [("paths", true), ("cuts", false)] {
        let svg = text(&["draw", "fixtures/bridge.toml", "--view", view]);
        let boxes = shapes(&svg)
            .into_iter()
            .filter(|shape| shape.name.len() == 1)
            .collect_vec();
        let line = |shape: &Shape| if is_row { shape.y } else { shape.x }.round() as i64;
        let lines = boxes
            .iter()
            .into_group_map_by(|shape| line(shape))
            .into_values();
        let names = |line: Vec<&Shape>| line.iter().map(|shape| &shape.name).sorted().join("");
        let expected = if is_row {
            "ACE AD BCD BE"
        } else {
            "AB ACE BCD DE"
        };
        assert_eq!(lines.map(names).sorted().join(" "), expected);
    }
}

#[test]
fn a_long_chain_of_long_names_fits_a_page_and_keeps_them_apart() {
    let name = |i: usize| format!("cooling_water_circulation_pump_of_train_{i}");
    let svg = text(&["draw", "-e", &(0..25).map(name).join(" & ")]);
    assert!(number(Document::parse(&svg).unwrap().root_element(), "width") < 1500.0);
    assert!(
        shapes(&svg)
            .iter()
            .map(|shape| shape.y as i64)
            .unique()
            .count()
            > 2
    );
    let all = texts(&svg).concat();
    assert!((0..25).all(|i| all.contains(&name(i))), "{all}");
}

#[test]
fn a_box_shows_its_reliability_at_the_time() {
    let all = texts(&text(&["draw", "fixtures/generators.toml", "--time", "50"])).join(" ");
    assert!(all.contains("0.6065") && all.contains("switch"), "{all}");
}
