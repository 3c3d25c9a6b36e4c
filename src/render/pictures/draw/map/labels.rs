//! Names on a map, each beside its place, as far as there is room.

use super::Exact;
use crate::render::pictures::draw::network::geometry::Rectangle;
use crate::render::pictures::draw::network::occupancy::Occupancy;
use crate::render::pictures::svg::{Canvas, Point, shortened, text_width};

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

    /// Writes a name beside a mark of this radius, unless every side is taken.
    pub fn add(&mut self, class: &str, name: &str, at: Point, radius: f64) {
        let name = shortened(name, LONGEST);
        let size = (1.08 * text_width(&name, FONT_SIZE) + 2.0, 1.25 * FONT_SIZE);
        let beside = |(x, y): Point| Rectangle {
            middle: (
                at.0 + x * (radius + 0.5 + size.0 / 2.0),
                at.1 + y * (radius + 0.5 + size.1 / 2.0),
            ),
            size,
        };
        let mut places = SIDES.into_iter().map(beside);
        let Some(place) = places.find(|&place| self.has_room(place)) else {
            return;
        };
        self.taken.take(place, 0);

        // The inner group keeps its size while a page zooms.
        let [x, y] = [at.0, at.1].map(Exact);
        let offset = (place.middle.0 - at.0, place.middle.1 - at.1);
        self.canvas.put(format_args!(
            r#"<g transform="translate({x} {y})"><g class="pin">"#
        ));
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
