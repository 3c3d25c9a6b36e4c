//! Names on a map, each beside its place, as far as there is room.

use itertools::iproduct;

use super::Exact;
use crate::render::pictures::draw::network::geometry::Rectangle;
use crate::render::pictures::draw::network::occupancy::Occupancy;
use crate::render::pictures::svg::{Canvas, Point, polyline, shortened, text_width};

const FONT_SIZE: f64 = 11.5;
const LONGEST: usize = 24;

/// The sides on which a name may stand, the best first.
const SIDES: [Point; 8] = [
    (1.0, -1.0),
    (-1.0, -1.0),
    (1.0, 1.0),
    (-1.0, 1.0),
    (1.0, 0.0),
    (-1.0, 0.0),
    (0.0, -1.0),
    (0.0, 1.0),
];

/// How far from its mark a name may stand. A thin line leads to one that is not next to it.
const DISTANCES: [f64; 4] = [0.5, 14.0, 28.0, 44.0];

pub(super) struct Labels {
    pub canvas: Canvas,
    /// The map's size.
    size: Point,
    taken: Occupancy,
}

impl Labels {
    pub fn new(size: Point) -> Self {
        Self {
            canvas: Canvas::default(),
            size,
            taken: Occupancy::default(),
        }
    }

    /// Keeps names off a mark.
    pub fn avoid(&mut self, at: Point, radius: f64) {
        self.taken.take(Rectangle::point(at).padded(radius), 0);
    }

    /// Writes a name near a mark of this radius, unless there is no room. One that is no `heading`
    /// stands only next to its mark.
    pub fn add(&mut self, class: &str, name: &str, at: Point, radius: f64) {
        let name = shortened(name, LONGEST);
        let size = (1.08 * text_width(&name, FONT_SIZE) + 2.0, 1.25 * FONT_SIZE);
        let beside = |(&distance, (x, y)): (&f64, Point)| {
            let corner = (x * (radius + distance), y * (radius + distance));
            let middle = (
                at.0 + corner.0 + x * size.0 / 2.0,
                at.1 + corner.1 + y * size.1 / 2.0,
            );
            (
                Rectangle { middle, size },
                (distance > DISTANCES[0]).then_some(corner),
            )
        };
        let distances = if class == "heading" {
            &DISTANCES[..]
        } else {
            &DISTANCES[..1]
        };
        let mut places = iproduct!(distances, SIDES).map(beside);
        let Some((place, far_corner)) = places.find(|&(place, _)| self.has_room(place)) else {
            return;
        };
        self.taken.take(place, 0);

        // The inner group keeps its size while a page zooms.
        let [x, y] = [at.0, at.1].map(Exact);
        let offset = (place.middle.0 - at.0, place.middle.1 - at.1);
        self.canvas.put(format_args!(
            r#"<g transform="translate({x} {y})"><g class="pin">"#
        ));
        if let Some(corner) = far_corner {
            self.canvas.path("axis", &polyline(&[(0.0, 0.0), corner]));
        }
        self.canvas
            .text(&format!("halo {class}"), offset, FONT_SIZE, &name);
        self.canvas.put(format_args!("</g></g>"));
    }

    fn has_room(&self, place: Rectangle) -> bool {
        let (left, top) = place.top_left();
        let (right, bottom) = place.bottom_right();
        let is_inside = left >= 0.0 && top >= 0.0 && right <= self.size.0 && bottom <= self.size.1;
        is_inside && self.taken.is_free(place, &[])
    }
}
