//! Which parts of the page are taken, so that no label covers another: a spatial hash.

use foldhash::HashMap;
use itertools::Itertools;

use super::geometry::{GOLDEN_ANGLE, Rectangle};

/// The side of the squares by which rectangles are filed.
const TILE: f64 = 48.0;

/// The least room between two boxes.
pub(super) const CLEARANCE: f64 = 5.0;

/// Rectangles with their owners, filed by each tile that they touch.
#[derive(Default)]
pub(crate) struct Occupancy(HashMap<(i32, i32), Vec<(Rectangle, usize)>>);

impl Occupancy {
    pub fn take(&mut self, rectangle: Rectangle, owner: usize) {
        for tile in tiles(rectangle) {
            self.0.entry(tile).or_default().push((rectangle, owner));
        }
    }

    /// Whether the rectangle meets none but those of `owners`.
    pub fn is_free(&self, rectangle: Rectangle, owners: &[usize]) -> bool {
        let mut near = tiles(rectangle)
            .filter_map(|tile| self.0.get(&tile))
            .flatten();
        near.all(|(other, owner)| !rectangle.meets(other) || owners.contains(owner))
    }

    /// The first free place on a spiral that starts at the wanted one, and takes ever longer steps.
    pub fn nearest_free(&self, wanted: Rectangle) -> Rectangle {
        let (x, y) = wanted.middle;
        let mut step: f64 = 0.0;
        loop {
            let radius = 3.0 * step.sqrt();
            let (sine, cosine) = libm::sincos(GOLDEN_ANGLE * step);
            let moved = Rectangle {
                middle: (x + radius * cosine, y + radius * sine),
                ..wanted
            };
            if self.is_free(moved.padded(CLEARANCE), &[]) {
                return moved;
            }
            step = step * 1.01 + 1.0;
        }
    }
}

fn tiles(rectangle: Rectangle) -> impl Iterator<Item = (i32, i32)> {
    let tile = |at: f64| (at / TILE).floor() as i32;
    let (left, top) = rectangle.top_left();
    let (right, bottom) = rectangle.bottom_right();
    (tile(left)..=tile(right)).cartesian_product(tile(top)..=tile(bottom))
}
