//! The positions of a network's vertices, where the input gives them.

use std::collections::VecDeque;

use foldhash::HashMap;
use itertools::Itertools;

use super::geometry::{GOLDEN_ANGLE, distance, quantile};
use crate::render::pictures::draw::decomposition::Graph;
use crate::render::pictures::svg::Point;

/// A coordinate beyond this cannot be squared.
const LARGEST_COORDINATE: f64 = 1e150;

/// A map that spans more typical links than this would not fit any page.
const LARGEST_MAP: f64 = 1e4;

/// The input's coordinates if most vertices have some, scaled so that a typical link is about 1
/// long.
pub(super) fn given(graph: &Graph) -> Option<Vec<Point>> {
    let mut known = Vec::new();
    for vertex in &graph.vertices {
        known.push(vertex.position.and_then(north_up));
    }
    if 2 * known.iter().flatten().count() <= known.len() {
        return None;
    }

    let origin = *known.iter().flatten().next()?;
    let typical = median_length(graph, &known)?;
    for at in known.iter_mut().flatten() {
        *at = ((at.0 - origin.0) / typical, (at.1 - origin.1) / typical);
    }

    let mut places = interpolated(graph, &known);
    spread_coincident(&mut places, &known);
    let fits = places
        .iter()
        .all(|&at| distance(at, (0.0, 0.0)) < LARGEST_MAP);
    fits.then_some(places)
}

/// A page's y runs downwards. None for coordinates that are of no use.
fn north_up((x, y): Point) -> Option<Point> {
    let is_usable = x.abs() < LARGEST_COORDINATE && y.abs() < LARGEST_COORDINATE;
    is_usable.then_some((x, -y))
}

fn median_length(graph: &Graph, known: &[Option<Point>]) -> Option<f64> {
    let mut lengths = Vec::new();
    for link in &graph.links {
        if let (Some(from), Some(to)) = (known[link.from], known[link.to]) {
            lengths.push(distance(from, to));
        }
    }
    lengths.retain(|&length| length > 0.0);
    quantile(lengths, 0.5)
}

/// Puts each vertex that has no place among its neighbours, breadth first from those that have one.
fn interpolated(graph: &Graph, known: &[Option<Point>]) -> Vec<Point> {
    let mut neighbours = vec![Vec::new(); known.len()];
    for link in &graph.links {
        neighbours[link.from].push(link.to);
        neighbours[link.to].push(link.from);
    }

    let mut places = known.to_vec();
    let mut queue: VecDeque<usize> = known.iter().positions(Option::is_some).collect();
    while let Some(vertex) = queue.pop_front() {
        for &next in &neighbours[vertex] {
            if places[next].is_none() {
                places[next] = centre(&neighbours[next], known).or(places[vertex]);
                queue.push_back(next);
            }
        }
    }
    places.into_iter().map(Option::unwrap_or_default).collect()
}

/// The centre of those vertices whose places are known.
fn centre(vertices: &[usize], known: &[Option<Point>]) -> Option<Point> {
    let distinct = vertices.iter().copied().unique();
    let places: Vec<Point> = distinct.filter_map(|vertex| known[vertex]).collect();
    let count = places.len() as f64;
    let shares = places.iter().map(|(x, y)| (x / count, y / count));
    shares.reduce(|sum, share| (sum.0 + share.0, sum.1 + share.1))
}

/// Moves the vertices that share a place onto a spiral around it. One whose place was given stays
/// in the middle.
fn spread_coincident(places: &mut [Point], known: &[Option<Point>]) {
    let given = known.iter().positions(Option::is_some);
    let guessed = known.iter().positions(Option::is_none);
    let mut counts = HashMap::default();
    for vertex in given.chain(guessed) {
        let (x, y) = places[vertex];
        let earlier: &mut f64 = counts.entry((x.to_bits(), y.to_bits())).or_default();
        let (sine, cosine) = libm::sincos(GOLDEN_ANGLE * *earlier - 1.9);
        let radius = 0.4 * earlier.sqrt();
        places[vertex] = (x + radius * cosine, y + radius * sine);
        *earlier += 1.0;
    }
}
