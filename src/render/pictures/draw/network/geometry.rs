//! Distances, rectangles and the curves of links.

use crate::render::pictures::svg::{Point, Px, polyline};

/// About the golden angle. A spiral that turns by it never repeats a direction.
pub(super) const GOLDEN_ANGLE: f64 = 2.4;

/// A longer curve gets no more samples than one of this length.
const LONGEST_SAMPLED: f64 = 600.0;

pub(crate) fn distance(from: Point, to: Point) -> f64 {
    libm::hypot(to.0 - from.0, to.1 - from.1)
}

/// The value below which this share of all lies.
pub(super) fn quantile(mut values: Vec<f64>, share: f64) -> Option<f64> {
    values.sort_by(f64::total_cmp);
    values.get((share * values.len() as f64) as usize).copied()
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Rectangle {
    pub middle: Point,
    pub size: Point,
}

impl Rectangle {
    pub fn point(middle: Point) -> Self {
        Self {
            middle,
            size: (0.0, 0.0),
        }
    }

    pub fn padded(self, margin: f64) -> Self {
        Self {
            size: (self.size.0 + 2.0 * margin, self.size.1 + 2.0 * margin),
            ..self
        }
    }

    pub fn top_left(&self) -> Point {
        let (x, y) = self.middle;
        (x - self.size.0 / 2.0, y - self.size.1 / 2.0)
    }

    pub fn bottom_right(&self) -> Point {
        let (x, y) = self.middle;
        (x + self.size.0 / 2.0, y + self.size.1 / 2.0)
    }

    pub fn meets(&self, other: &Self) -> bool {
        2.0 * (self.middle.0 - other.middle.0).abs() < self.size.0 + other.size.0
            && 2.0 * (self.middle.1 - other.middle.1).abs() < self.size.1 + other.size.1
    }
}

/// A cubic Bézier curve from the middle of one vertex to the middle of another.
#[derive(Clone, Copy)]
pub(super) struct Bezier([Point; 4]);

impl Bezier {
    /// A curve that passes the straight line's middle at `bend` pixels to one side; or a loop of
    /// about that height.
    pub fn new(from: Point, to: Point, bend: f64) -> Self {
        let length = distance(from, to);
        if length == 0.0 {
            let aside = 60.0 + bend.abs();
            let top = from.1 - (76.0 + 2.0 * bend.abs()).copysign(bend);
            return Self([from, (from.0 - aside, top), (from.0 + aside, top), to]);
        }

        let dx = to.0 - from.0;
        let dy = to.1 - from.1;
        // The curve goes three quarters of the way to its control points.
        let aside = bend / 0.75 / length;
        let control = |share: f64| {
            (
                from.0 + share * dx + aside * dy,
                from.1 + share * dy - aside * dx,
            )
        };
        Self([from, control(1.0 / 3.0), control(2.0 / 3.0), to])
    }

    pub fn at(&self, t: f64) -> Point {
        let rest = 1.0 - t;
        let weights = [
            rest * rest * rest,
            3.0 * t * rest * rest,
            3.0 * t * t * rest,
            t * t * t,
        ];
        let mut sum = (0.0, 0.0);
        for ((x, y), weight) in self.0.iter().zip(weights) {
            sum.0 += weight * x;
            sum.1 += weight * y;
        }
        sum
    }

    /// Points about `spacing` apart, from the end back to the start.
    pub fn samples(self, spacing: f64) -> impl Iterator<Item = Point> {
        let [from, first, second, to] = self.0;
        let length = distance(from, first) + distance(first, second) + distance(second, to);
        let count = (length / spacing).clamp(2.0, LONGEST_SAMPLED / spacing) as u32;
        (0..=count)
            .rev()
            .map(move |step| self.at(f64::from(step) / f64::from(count)))
    }

    /// The `d` of its path.
    pub fn path(&self) -> String {
        let [from, first, second, to] = self.0;
        let midpoint = (from.0.midpoint(to.0), from.1.midpoint(to.1));
        let is_straight = from != to && distance(self.at(0.5), midpoint) < 0.1;
        if is_straight {
            return polyline(&[from, to]);
        }
        let controls = [first, second, to].map(|(x, y)| format!("{} {}", Px(x), Px(y)));
        format!("{}C{}", polyline(&[from]), controls.join(" "))
    }
}
