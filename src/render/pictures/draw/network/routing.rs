//! Puts a network on the page: vertices apart from each other, links around what is in their way,
//! and labels on their links. Each takes the first free place of a few that it tries.

use foldhash::HashMap;

use super::geometry::{Bezier, Rectangle, distance, quantile};
use super::occupancy::{CLEARANCE, Occupancy};
use crate::budget::Budget;
use crate::error::Result;
use crate::render::pictures::draw::decomposition::{Graph, Link};
use crate::render::pictures::draw::sketch::Sketch;
use crate::render::pictures::svg::Point;

/// While some label finds no room on its link, the layout grows by this factor, so many times.
const GROWTH: f64 = 1.2;
const MOST_GROWTHS: usize = 5;

/// The bends that a link tries, in pixels.
const DETOURS: [f64; 9] = [0.0, 9.0, -9.0, 18.0, -18.0, 30.0, -30.0, 46.0, -46.0];

/// The places that a label tries, as shares of its link.
const LABEL_PLACES: [f64; 13] = [
    0.5, 0.44, 0.56, 0.38, 0.62, 0.32, 0.68, 0.26, 0.74, 0.2, 0.8, 0.14, 0.86,
];

/// The least room between a line and a box that it passes.
const LINE_CLEARANCE: f64 = 2.0;

/// What it costs to place a vertex, and a link or its label, in steps of the budget.
const STEPS_PER_VERTEX: usize = 50;
const STEPS_PER_LINK: usize = 200;

/// A network of more vertices gets shorter links.
const MANY_VERTICES: usize = 100;

/// About so many vertices are asked how near their nearest neighbour is.
const SAMPLED_VERTICES: usize = 200;

/// Where everything is, in pixels.
#[derive(Default)]
pub(super) struct Placement {
    pub vertices: Vec<Rectangle>,
    pub links: Vec<Bezier>,
    pub labels: Vec<Option<Rectangle>>,
    /// Whether some label found no room on its link.
    has_stray_label: bool,
    boxes: Occupancy,
    lines: Occupancy,
}

impl Placement {
    /// `places` are the vertices' positions, with links about 1 long.
    pub fn new(
        graph: &Graph,
        places: &[Point],
        vertices: &[Sketch],
        labels: &[Option<Sketch>],
        budget: &Budget,
    ) -> Result<Self> {
        let mut scale = first_scale(places, vertices, labels);
        let mut growths = 0;
        loop {
            let mut placement = Self::default();
            placement.place_vertices(places, scale, vertices, budget)?;
            placement.route_links(graph, labels, budget)?;
            placement.place_labels(labels, budget)?;
            if !placement.has_stray_label || growths == MOST_GROWTHS {
                return Ok(placement);
            }
            scale *= GROWTH;
            growths += 1;
        }
    }

    fn place_vertices(
        &mut self,
        places: &[Point],
        scale: f64,
        vertices: &[Sketch],
        budget: &Budget,
    ) -> Result<()> {
        for (index, ((x, y), vertex)) in places.iter().zip(vertices).enumerate() {
            budget.spend(STEPS_PER_VERTEX)?;
            let wanted = Rectangle {
                middle: (scale * x, scale * y),
                size: vertex.size,
            };
            let found = self.boxes.nearest_free(wanted);
            self.boxes.take(found, index);
            self.vertices.push(found);
        }
        Ok(())
    }

    fn route_links(
        &mut self,
        graph: &Graph,
        labels: &[Option<Sketch>],
        budget: &Budget,
    ) -> Result<()> {
        let has_labels = labels.iter().any(Option::is_some);
        let heights = labels.iter().flatten().map(|label| label.size.1 + 10.0);
        let spacing = heights.fold(20.0, f64::max);

        for (index, (link, bend)) in graph.links.iter().zip(fanned(graph, spacing)).enumerate() {
            budget.spend(STEPS_PER_LINK)?;
            let curve = self.route(link, bend);
            if has_labels {
                for at in curve.samples(10.0) {
                    self.lines.take(Rectangle::point(at), index);
                }
            }
            self.links.push(curve);
        }
        Ok(())
    }

    /// The curve nearest to this bend that passes no other vertex, if there is one.
    fn route(&self, link: &Link, bend: f64) -> Bezier {
        let from = self.vertices[link.from].middle;
        let to = self.vertices[link.to].middle;
        let is_clear = |at: Point| {
            let around = Rectangle::point(at).padded(LINE_CLEARANCE);
            self.boxes.is_free(around, &[link.from, link.to])
        };
        for detour in DETOURS {
            let curve = Bezier::new(from, to, bend + detour);
            if curve.samples(6.0).all(is_clear) {
                return curve;
            }
        }
        Bezier::new(from, to, bend + DETOURS[0])
    }

    fn place_labels(&mut self, labels: &[Option<Sketch>], budget: &Budget) -> Result<()> {
        const NO_VERTEX: usize = usize::MAX;
        for (link, label) in labels.iter().enumerate() {
            budget.spend(STEPS_PER_LINK)?;
            let Some(label) = label else {
                self.labels.push(None);
                continue;
            };
            let found = self.find_room(link, label.size);
            self.boxes.take(found, NO_VERTEX);
            self.labels.push(Some(found));
        }
        Ok(())
    }

    /// A label must cover no box, and should cover no other link.
    fn find_room(&mut self, link: usize, size: Point) -> Rectangle {
        let curve = self.links[link];
        let at = |share: f64| Rectangle {
            middle: curve.at(share),
            size,
        };
        let mut first_free = None;
        for share in LABEL_PLACES {
            let candidate = at(share);
            if !self.boxes.is_free(candidate.padded(CLEARANCE), &[]) {
                continue;
            }
            if self
                .lines
                .is_free(candidate.padded(LINE_CLEARANCE), &[link])
            {
                return candidate;
            }
            first_free = first_free.or(Some(candidate));
        }
        first_free.unwrap_or_else(|| {
            self.has_stray_label = true;
            self.boxes.nearest_free(at(LABEL_PLACES[0]))
        })
    }
}

/// Each link's bend. Links between the same two vertices fan out to both sides, `spacing` apart.
fn fanned(graph: &Graph, spacing: f64) -> Vec<f64> {
    let mut counts: HashMap<(usize, usize), usize> = HashMap::default();
    let mut earlier_twins = Vec::new();
    for link in &graph.links {
        let count = counts.entry(link.ends()).or_default();
        earlier_twins.push(*count);
        *count += 1;
    }

    let mut bends = Vec::new();
    for (link, earlier) in graph.links.iter().zip(earlier_twins) {
        let middle = (counts[&link.ends()] - 1) as f64 / 2.0;
        let bend = spacing * (middle - earlier as f64);
        bends.push(if link.from > link.to { -bend } else { bend });
    }
    bends
}

/// Pixels for a unit of length: enough for a typical link's ends and label, and for most vertices
/// to stand apart.
fn first_scale(places: &[Point], vertices: &[Sketch], labels: &[Option<Sketch>]) -> f64 {
    let vertex_widths = vertices.iter().map(|vertex| vertex.size.0).collect();
    let label_widths = labels.iter().flatten().map(|label| label.size.0).collect();
    let vertex = quantile(vertex_widths, 0.8).unwrap_or(0.0);
    let label = quantile(label_widths, 0.8).map_or(0.0, |width| width + 24.0);
    let bare_line = if places.len() > MANY_VERTICES {
        38.0
    } else {
        62.0
    };
    let link = vertex + label + bare_line;

    let sample = (0..places.len()).step_by(places.len() / SAMPLED_VERTICES + 1);
    let gaps = sample
        .map(|vertex| distance_to_nearest(places, vertex))
        .collect();
    match quantile(gaps, 0.2) {
        Some(small_gap) => ((vertex + 14.0) / small_gap).clamp(link, 3.0 * link),
        None => link,
    }
}

fn distance_to_nearest(places: &[Point], vertex: usize) -> f64 {
    let mut nearest = f64::INFINITY;
    for (other, &place) in places.iter().enumerate() {
        if other != vertex {
            nearest = nearest.min(distance(places[vertex], place));
        }
    }
    nearest
}
