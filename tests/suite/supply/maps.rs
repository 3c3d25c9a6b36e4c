//! The map, and the report that holds it.

use roxmltree::{Document, Node};

use crate::command::{refused, text};
use crate::faults::case;
use crate::pictures::{HOSTILE, has_class, texts};

const TOWN: [&str; 3] = ["fixtures/town.inp", "--p", "0.99"];

fn draw(more: &[&str]) -> String {
    text(&[&["draw"], &TOWN[..], more].concat())
}

/// The shape whose tooltip starts with this name.
fn shape<'a>(map: &'a Document, name: &str) -> Node<'a, 'a> {
    let is_named = |node: &Node| {
        let title = node
            .first_child()
            .and_then(|title| title.text())
            .unwrap_or_default();
        node.has_attribute("data-is") && title.split([':', ' ']).next() == Some(name)
    };
    map.descendants().find(is_named).unwrap()
}

#[test]
fn loads_and_links_are_shaded_at_the_files_coordinates() {
    let svg = draw(&[]);
    let map = Document::parse(&svg).unwrap();
    for (name, class) in [
        ("Camp", "risk4"),
        ("Market", "risk0"),
        ("Works", "junction"),
        ("Tower", "source"),
        ("Lift", "share4"),
        ("P3", "share0"),
    ] {
        assert!(has_class(&shape(&map, name), class), "{name}");
    }
    let at = |name, axis| {
        shape(&map, name)
            .attribute(axis)
            .unwrap()
            .parse::<f64>()
            .unwrap()
    };
    let east = (at("Camp", "cx") - at("Harbour", "cx")) / (3700.0 - 1350.0);
    let north = (at("Harbour", "cy") - at("Camp", "cy")) / (100.0 + 450.0);
    assert!(east > 0.0 && (east / north - 1.0).abs() < 1e-3);
    assert!(
        texts(&svg)
            .iter()
            .any(|text| text == "A load's unreliability")
    );
}

#[test]
fn a_map_shows_what_is_marked_and_says_what_it_lacks() {
    let svg = draw(&["--down", "P8", "--highlight", "P3"]);
    let map = Document::parse(&svg).unwrap();
    assert!(has_class(&shape(&map, "P8"), "out") && has_class(&shape(&map, "P3"), "chosen"));

    assert!(text(&["draw", TOWN[0], "--view", "map"]).contains("not shaded, since"));
    assert!(!text(&["draw", TOWN[0]]).contains("data-is"));
    let repaired = text(&["draw", TOWN[0], "--rate", "1/year", "--mttr", "8h"]);
    assert!(repaired.contains("unavailability") && repaired.contains("in the long run"));
    refused(
        &["draw", "-e", "A & B", "--view", "map"],
        2,
        &["only a network"],
    );
    refused(&["draw", TOWN[0], "--p", "0.9", "--shade"], 2, &["--sink"]);
    refused(&["report", TOWN[0], "--until", "5"], 2, &["no time axis"]);
}

#[test]
fn thousands_of_vertices_fit_one_page() {
    let links: String = (1..3000)
        .map(|vertex| format!("{} {vertex}\n", (vertex - 1) / 3))
        .collect();
    let vertices: String = (0..3000)
        .map(|vertex| format!("{vertex},{},{}\n", vertex % 60, vertex / 60))
        .collect();
    let file = case("tree.txt", links);
    let vertices = file.scratch.file("v.csv", format!("id,x,y\n{vertices}"));
    let svg = text(&file.words(&format!(
        "draw {{}} --source 0 --p 0.99 --vertices {vertices}"
    )));
    let map = Document::parse(&svg).unwrap();
    assert!(
        map.root_element()
            .attribute("width")
            .unwrap()
            .parse::<f64>()
            .unwrap()
            < 1200.0
    );
    assert_eq!(
        map.descendants()
            .filter(|node| node.has_attribute("data-is"))
            .count(),
        5999
    );
    assert!(texts(&svg).len() < 30);
}

#[test]
fn names_stay_text() {
    let name = format!("\"{}\"", HOSTILE.replace('"', "\"\""));
    let file = case(
        "a.csv",
        format!(
            "from,to,name,p\ns,{name},{},0.9\n",
            name.replacen('<', "<<", 1)
        ),
    );
    let svg = text(&file.words("draw {} --source s"));
    let map = Document::parse(&svg).unwrap();
    assert!(
        map.descendants()
            .any(|node| node.text().is_some_and(|text| text.starts_with(HOSTILE)))
    );
    let page = text(&file.words("report {} --source s"));
    assert!(page.contains("The weakest loads") && !page.contains("<b>"));
    assert_eq!(page.matches("</script>").count(), 1);
}
