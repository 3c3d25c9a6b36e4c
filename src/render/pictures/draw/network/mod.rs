//! Paints a network, with its vertices where the input or the stress layout puts them.

mod coordinates;
pub(super) mod geometry;
pub(super) mod occupancy;
mod orientation;
mod routing;
mod stress;

use geometry::{Bezier, Rectangle};
use routing::Placement;

use super::decomposition::{Graph, Link};
use super::looks::Looks;
use super::sketch::Sketch;
use crate::budget::Budget;
use crate::error::Result;
use crate::render::pictures::svg::Point;

pub(super) struct Drawn {
    pub sketch: Sketch,
    /// Whether wires can reach its source from the left and its sink from the right.
    pub has_open_ends: bool,
}

/// Where each vertex stands, on a scale on which a typical link is 1 long.
pub(super) fn places(graph: &Graph, budget: &Budget) -> Result<Vec<Point>> {
    coordinates::given(graph).map_or_else(|| stress::positions(graph, budget), Ok)
}

/// `vertices` and `labels` are the sketches that stand on the graph's vertices and links.
pub(super) fn draw(
    graph: &Graph,
    vertices: &[Sketch],
    labels: &[Option<Sketch>],
    looks: &Looks,
    budget: &Budget,
) -> Result<Drawn> {
    let places = places(graph, budget)?;
    let placement = Placement::new(graph, &places, vertices, labels, budget)?;

    let mut inner = Sketch::default();
    for (link, curve) in graph.links.iter().zip(&placement.links) {
        let markup = link_markup(link, curve, &placement.vertices[link.to], looks);
        inner.canvas.put(format_args!("{markup}"));
    }
    for (place, label) in placement
        .labels
        .iter()
        .flatten()
        .zip(labels.iter().flatten())
    {
        inner.place(place.top_left(), label);
    }
    for (place, vertex) in placement.vertices.iter().zip(vertices) {
        inner.place(place.top_left(), vertex);
    }

    let ((left, top), (right, bottom)) = corners(&placement);
    let mut sketch = Sketch::default();
    sketch.place((-left, -top), &inner);
    sketch.size = (right - left, bottom - top);

    let mut has_open_ends = false;
    if let [source, sink] = graph.terminals[..] {
        let source = placement.vertices[source];
        let sink = placement.vertices[sink];
        sketch.entry = source.middle.1 - top;
        sketch.exit = sink.middle.1 - top;
        has_open_ends = source.top_left().0 < left + 0.5 && sink.bottom_right().0 > right - 0.5;
    }
    Ok(Drawn {
        sketch,
        has_open_ends,
    })
}

/// A one-way link has an arrowhead where it meets its `target`.
fn link_markup(link: &Link, curve: &Bezier, target: &Rectangle, looks: &Looks) -> String {
    let path = curve.path();
    let mut shapes = Sketch::default();
    shapes.canvas.path("link", &path);
    if !link.two_way {
        let mut outside = curve
            .samples(2.0)
            .filter(|&at| !target.meets(&Rectangle::point(at)));
        if let Some(tip) = outside.next()
            && let Some(tail) = outside.nth(2)
        {
            shapes.arrow(tip, (tip.0 - tail.0, tip.1 - tail.1));
        }
    }
    looks.link(link.item, &shapes.canvas, &path)
}

/// The top left and the bottom right corner of all that is placed.
fn corners(placement: &Placement) -> (Point, Point) {
    let mut points = Vec::new();
    for rectangle in placement
        .vertices
        .iter()
        .chain(placement.labels.iter().flatten())
    {
        points.extend([rectangle.top_left(), rectangle.bottom_right()]);
    }
    for curve in &placement.links {
        points.extend(curve.samples(40.0));
    }

    let mut least = points.first().copied().unwrap_or_default();
    let mut most = least;
    for (x, y) in points {
        least = (least.0.min(x), least.1.min(y));
        most = (most.0.max(x), most.1.max(y));
    }
    (least, most)
}
