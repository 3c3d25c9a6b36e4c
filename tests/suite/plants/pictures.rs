//! Fault trees with their probabilities, event trees, and the report on a plant.

use itertools::Itertools;

use super::system;
use crate::command::{refused, text};

/// The texts of a picture, which must be well-formed.
fn texts(svg: &str) -> Vec<String> {
    let document = roxmltree::Document::parse(svg).unwrap();
    let texts = document
        .descendants()
        .filter(|node| node.has_tag_name("text"));
    texts
        .filter_map(|node| Some(node.text()?.to_owned()))
        .collect()
}

#[test]
fn a_fault_tree_shows_each_q_and_its_repeated_events() {
    let tree = "[components]\na = 0.9\nb = 0.8\nc = 0.5\n[gates]\ntop = 'left & right'\nleft = 'a | b'\nright = 'a | c'";
    let svg = system(tree).draw().unwrap();
    let shown = texts(&svg);
    for pair in [
        ["top", "Q = 0.19"],
        ["left", "Q = 0.28"],
        ["right", "Q = 0.55"],
    ] {
        assert!(
            shown.windows(2).any(|texts| texts == pair),
            "{pair:?} in {shown:?}"
        );
    }
    assert_eq!(svg.matches(r#"<circle class="joint""#).count(), 2);
    assert!(
        !system("[gates]\ntop = 'a & b'")
            .draw()
            .unwrap()
            .contains("Q =")
    );
}

#[test]
fn an_event_tree_has_a_row_for_each_path() {
    let shown = texts(&text(&["draw", "fixtures/cooling.xml"])).join("|");
    for part in [
        "cooling|spray",
        "works|fails|works|fails",
        "safe|contained|release",
        "0.9991|9.492e-5|0.000805",
    ] {
        assert!(shown.contains(part), "{part} in {shown}");
    }
    refused(
        &["draw", "fixtures/cooling.xml", "--cut", "1"],
        2,
        &["--sequence"],
    );
}

#[test]
fn names_stay_text_in_a_plants_pictures() {
    let plant = std::fs::read_to_string("fixtures/cooling.xml").unwrap();
    let plant = system(
        &plant
            .replace("\"safe\"", "\"&lt;b&gt;safe\"")
            .replace("\"leak\"", "\"&lt;b&gt;\""),
    );
    assert!(texts(&plant.draw().unwrap()).contains(&"<b>safe".to_owned()));
    let page = plant.report().unwrap();
    assert!(
        !page.contains("<b>")
            && page.contains("<details open>")
            && page.contains("<td>no_spray</td>")
    );
}

#[test]
fn a_large_tree_folds_in_the_report() {
    let gates = (0..40)
        .map(|gate| format!("g{gate} = 'a{gate} & (b{gate} | c{gate})'\n"))
        .join("");
    let top = (0..40).map(|gate| format!("g{gate}")).join(" | ");
    let page = system(&format!("[gates]\ntop = '{top}'\n{gates}"))
        .report()
        .unwrap();
    let numbers = |before: &str| {
        page.split(before)
            .skip(1)
            .filter_map(|rest| rest.split('"').next()?.parse::<usize>().ok())
            .sorted()
            .collect_vec()
    };
    assert!(page.matches("<details>").count() > 30);
    assert_eq!(numbers("id=\"sheet-"), numbers("data-sheet=\""));
}
