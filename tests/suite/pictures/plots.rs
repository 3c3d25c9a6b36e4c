//! Plots, read back through their own axes.

use itertools::Itertools;
use pathcut::time::LifetimeOptions;
use pathcut::{Model, Scenario, System};
use roxmltree::Document;

use super::{HOSTILE, has_class, hostile_model, texts};
use crate::command::{Scratch, refused, text};

/// The points of the paths of a class in the `index`-th plot, as shares of its width and height.
fn shares(svg: &str, index: usize, class: &str) -> Vec<Vec<(f64, f64)>> {
    let document = Document::parse(svg).unwrap();
    let plot = document
        .descendants()
        .filter(|node| has_class(node, "plot"))
        .nth(index)
        .unwrap();
    let [x, y, width, height] = ["x", "y", "width", "height"]
        .map(|name| plot.attribute(name).unwrap().parse::<f64>().unwrap());
    let points = |data: &str| {
        let numbers = data
            .split(['M', ' '])
            .filter_map(|number| number.parse::<f64>().ok());
        numbers
            .tuples()
            .map(|(across, down)| {
                (
                    (across - x - 2.0) / (width - 4.0),
                    1.0 - (down - y - 2.0) / (height - 4.0),
                )
            })
            .collect()
    };
    plot.children()
        .filter(|node| has_class(node, class))
        .map(|path| points(path.attribute("d").unwrap()))
        .collect()
}

#[track_caller]
fn follows(points: &[(f64, f64)], function: impl Fn(f64) -> f64) {
    assert!(points.len() > 40);
    for &(x, y) in points {
        assert!(
            (y - function(x)).abs() < 2e-3,
            "at {x}: {y} is not {}",
            function(x)
        );
    }
}

#[test]
fn the_bridge_lies_between_its_textbook_bounds() {
    let scratch = Scratch::new();
    let file = scratch.path("bounds.svg");
    text(&["bounds", "fixtures/bridge.toml", "--plot", &file]);
    let svg = std::fs::read_to_string(&file).unwrap();
    follows(&shares(&svg, 0, "curve")[0], |p| {
        2.0 * p.powi(2) + 2.0 * p.powi(3) - 5.0 * p.powi(4) + 2.0 * p.powi(5)
    });
    let edges = shares(&svg, 0, "edge");
    assert_eq!(edges.len(), 3);
    let [min_max, product] = [0, 1].map(|kind| edges[kind].split_at(edges[kind].len() / 2));
    follows(min_max.0, |p| p * p);
    follows(min_max.1, |p| 1.0 - (1.0 - p).powi(2));
    follows(product.1, |p| {
        1.0 - (1.0 - p * p).powi(2) * (1.0 - p.powi(3)).powi(2)
    });
    refused(
        &[
            "bounds",
            "fixtures/bridge.toml",
            "--plot",
            &file,
            "--against",
            "time",
        ],
        2,
        &["lifetime law"],
    );
    refused(
        &[
            "bounds",
            "fixtures/bridge.toml",
            "--plot",
            &scratch.path("a.png"),
        ],
        2,
        &[".svg"],
    );
    assert_eq!(std::fs::read_to_string(&file).unwrap(), svg);
}

#[test]
fn a_parallel_pair_follows_its_closed_forms() {
    let model = Model::from_toml("unit = 'km'\nsystem.formula = 'A | B'").unwrap();
    let system = System::new(model, &Scenario::default().rate(1)).unwrap();
    let mut options = LifetimeOptions::default();
    options.until = Some(5.0);
    let svg = system.lifetime_plot(&options).unwrap();
    let alone = |share: f64| (-5.0 * share).exp();
    follows(&shares(&svg, 0, "curve")[0], |x| {
        alone(x) * (2.0 - alone(x))
    });
    follows(&shares(&svg, 1, "curve")[0], |x| {
        2.0 * (1.0 - alone(x)) / (2.0 - alone(x))
    });
    assert!(
        [
            "time (km)",
            "hazard (per km)",
            "min-max bounds (certain limits, not a confidence band)"
        ]
        .iter()
        .all(|label| texts(&svg).contains(&label.to_string()))
    );
    options.until = Some(1e-6);
    assert!(
        texts(&system.lifetime_plot(&options).unwrap()).contains(&"unreliability, Q".to_owned())
    );
}

#[test]
fn names_stay_text_in_plots() {
    let system = System::new(
        Model::from_toml(&hostile_model()).unwrap(),
        &Scenario::default().time(10.0),
    )
    .unwrap();
    let bars = texts(&system.importance().unwrap().plot());
    assert!(
        bars.contains(&HOSTILE.to_owned()) && bars.contains(&"0.181".to_owned()),
        "{bars:?}"
    );
    assert!(
        texts(&system.lifetime_plot(&LifetimeOptions::default()).unwrap())
            .contains(&format!("time ({HOSTILE})"))
    );
}

#[test]
fn bars_of_probabilities_have_no_tick_past_one() {
    let model = Model::from_formula("A & (B | C)").unwrap();
    let system = System::new(model, &Scenario::default().p(0.9)).unwrap();
    let words = texts(&system.importance().unwrap().plot());
    let numbers = words.iter().filter_map(|word| word.parse::<f64>().ok());
    assert_eq!(numbers.fold(0.0, f64::max), 1.0);
}
