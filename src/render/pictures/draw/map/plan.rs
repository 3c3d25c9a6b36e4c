//! Where the vertices and links of a map lie on the page.

use foldhash::HashMap;

use super::Exact;
use crate::budget::Budget;
use crate::error::Result;
use crate::render::pictures::draw::decomposition::Graph;
use crate::render::pictures::draw::network::geometry::distance;
use crate::render::pictures::draw::network::places;
use crate::render::pictures::svg::Point;

/// The room into which a network is fitted, and the border around it, which has room for names.
const ROOM: Point = (1000.0, 900.0);
const BORDER: Point = (50.0, 28.0);

/// A small network is not stretched until its typical link is longer than this.
const LONGEST_TYPICAL_LINK: f64 = 120.0;

/// Links between the same vertices bow apart by this share of their length, up to so many pixels.
const BOW: (f64, f64) = (0.12, 12.0);

pub(super) struct Plan {
    pub size: Point,
    pub vertices: Vec<Point>,
    pub links: Vec<Course>,
    /// The length of a typical link.
    pub scale: f64,
}

/// A link's way, which is straight unless others run beside it.
#[derive(Clone, Copy)]
pub(super) struct Course {
    pub from: Point,
    pub middle: Point,
    pub to: Point,
    is_bowed: bool,
}

impl Plan {
    pub fn new(graph: &Graph, budget: &Budget) -> Result<Self> {
        let places = places(graph, budget)?;
        let bounds = |axis: fn(&Point) -> f64| {
            let least = places.iter().map(axis).fold(f64::INFINITY, f64::min);
            let most = places.iter().map(axis).fold(least, f64::max);
            (least, most - least)
        };
        let (left, width) = bounds(|at| at.0);
        let (top, height) = bounds(|at| at.1);
        let scale = (ROOM.0 / width)
            .min(ROOM.1 / height)
            .min(LONGEST_TYPICAL_LINK);
        let on_page =
            |(x, y): &Point| (BORDER.0 + scale * (x - left), BORDER.1 + scale * (y - top));
        let vertices: Vec<Point> = places.iter().map(on_page).collect();
        Ok(Self {
            size: (
                scale * width + 2.0 * BORDER.0,
                scale * height + 2.0 * BORDER.1,
            ),
            links: courses(graph, &vertices),
            vertices,
            scale,
        })
    }
}

fn courses(graph: &Graph, vertices: &[Point]) -> Vec<Course> {
    // For each pair of vertices, its links, and how many of them have been laid.
    let mut bundles: HashMap<(usize, usize), (f64, f64)> = HashMap::default();
    for link in &graph.links {
        bundles.entry(link.ends()).or_default().0 += 1.0;
    }
    let mut courses = Vec::new();
    for link in &graph.links {
        let (count, laid) = bundles.entry(link.ends()).or_default();
        let lane = 2.0 * *laid - (*count - 1.0);
        *laid += 1.0;

        let (a, b) = (vertices[link.ends().0], vertices[link.ends().1]);
        let aside = lane / (*count - 1.0).max(1.0) * BOW.0.min(BOW.1 / distance(a, b));
        courses.push(Course {
            from: vertices[link.from],
            middle: (
                a.0.midpoint(b.0) + aside * (b.1 - a.1),
                a.1.midpoint(b.1) - aside * (b.0 - a.0),
            ),
            to: vertices[link.to],
            is_bowed: lane != 0.0,
        });
    }
    courses
}

impl Course {
    pub fn length(&self) -> f64 {
        distance(self.from, self.to)
    }

    /// The `d` of its path.
    pub fn path(&self) -> String {
        let pair = |(x, y): Point| format!("{} {}", Exact(x), Exact(y));
        let Self {
            from, middle, to, ..
        } = *self;
        if !self.is_bowed {
            return format!("M{} {}", pair(from), pair(to));
        }
        // A parabola goes half the way to its control point.
        let control = (
            2.0 * middle.0 - from.0.midpoint(to.0),
            2.0 * middle.1 - from.1.midpoint(to.1),
        );
        format!("M{}Q{} {}", pair(from), pair(control), pair(to))
    }
}
