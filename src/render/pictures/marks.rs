//! What a chart shows between its axes: lines, points, bands, bars and ranges.

use foldhash::HashSet;

use super::svg::{Canvas, Point, polyline};
use crate::render::text::number;

/// The font size of the numbers on axes and bars.
pub(super) const NUMBER_SIZE: f64 = 12.0;

/// The axis of a bar reaches so many times its length, which leaves room for its number.
const BAR_REACH: f64 = 1.15;

/// More points than this are painted small.
const MANY_POINTS: usize = 200;

/// Takes a point of the data to its place on the page.
pub(super) type Projection<'a> = &'a dyn Fn(Point) -> Point;

#[derive(Clone, Debug)]
pub(super) enum Mark {
    Line(Vec<Point>),
    Points(Vec<Point>),
    /// x, and the lower and upper y.
    Band(Vec<(f64, f64, f64)>),
    /// A length from 0 for each row of the y axis.
    Bars(Vec<f64>),
    /// A lower and an upper x for each row.
    Ranges(Vec<(f64, f64)>),
}

impl Mark {
    /// Adds the points that the axes should reach.
    pub fn add_extent(&self, extent: &mut Vec<Point>) {
        match self {
            Self::Line(points) | Self::Points(points) => extent.extend(points),
            Self::Band(spans) => {
                for &(x, lower, upper) in spans {
                    extent.extend([(x, lower), (x, upper)]);
                }
            }
            Self::Ranges(ends) => {
                for &(lower, upper) in ends {
                    extent.extend([(lower, 0.0), (upper, 0.0)]);
                }
            }
            Self::Bars(lengths) => {
                for length in lengths {
                    extent.extend([(0.0, 0.0), (length * BAR_REACH, 0.0)]);
                }
            }
        }
    }

    /// A short piece of the same kind for the legend, on the page from `left` at the height `y`.
    pub fn sample(&self, (left, y): Point, width: f64) -> Self {
        let right = left + width;
        match self {
            Self::Line(_) => Self::Line(vec![(left, y), (right, y)]),
            Self::Points(_) => Self::Points(vec![(left + width / 2.0, y)]),
            Self::Band(_) | Self::Bars(_) | Self::Ranges(_) => {
                Self::Band(vec![(left, y + 5.0, y - 5.0), (right, y + 5.0, y - 5.0)])
            }
        }
    }

    /// `ink` is the classes of its colour and its dashes.
    pub fn paint(&self, canvas: &mut Canvas, ink: &str, place: Projection) {
        match self {
            Self::Line(points) => {
                let placed: Vec<Point> = points.iter().map(|&point| place(point)).collect();
                canvas.path(&format!("{ink} curve"), &broken_line(&placed));
            }
            Self::Points(points) => paint_points(canvas, points, ink, place),
            Self::Band(spans) => paint_band(canvas, spans, ink, place),
            Self::Ranges(ends) => paint_ranges(canvas, ends, ink, place),
            Self::Bars(lengths) => paint_bars(canvas, lengths, ink, place),
        }
    }
}

fn is_known((x, y): Point) -> bool {
    !x.is_nan() && !y.is_nan()
}

/// The `d` of a path with a gap at each unknown point.
fn broken_line(points: &[Point]) -> String {
    let mut data = String::new();
    for run in points.split(|&point| !is_known(point)) {
        if !run.is_empty() {
            data += &polyline(run);
        }
    }
    data
}

fn paint_points(canvas: &mut Canvas, points: &[Point], ink: &str, place: Projection) {
    let class = format!("{ink} dot");
    let radius = if points.len() > MANY_POINTS { 1.8 } else { 3.2 };
    // However many points there are, a pixel is painted once.
    let mut painted = HashSet::default();
    for &point in points {
        let at = place(point);
        if is_known(at) && painted.insert((at.0 as i64, at.1 as i64)) {
            canvas.circle(&class, at, radius);
        }
    }
}

fn paint_band(canvas: &mut Canvas, spans: &[(f64, f64, f64)], ink: &str, place: Projection) {
    let mut lower_edge = Vec::new();
    let mut upper_edge = Vec::new();
    for &(x, lower, upper) in spans {
        let lower = place((x, lower));
        let upper = place((x, upper));
        if is_known(lower) && is_known(upper) {
            lower_edge.push(lower);
            upper_edge.push(upper);
        }
    }
    if lower_edge.is_empty() {
        return;
    }

    let edges = polyline(&lower_edge) + &polyline(&upper_edge);
    let mut outline = lower_edge;
    outline.extend(upper_edge.iter().rev());
    canvas.path(&format!("{ink} band"), &polyline(&outline));
    canvas.path(&format!("{ink} edge"), &edges);
}

fn paint_ranges(canvas: &mut Canvas, ends: &[(f64, f64)], ink: &str, place: Projection) {
    let class = format!("{ink} bar");
    for (row, &(lower, upper)) in ends.iter().enumerate() {
        let (from, y) = place((lower, row as f64));
        let (to, _) = place((upper, row as f64));
        // A little wider than it is, so that even a single value shows.
        canvas.rect(&class, (from - 1.5, y - 6.0), (to - from + 3.0, 12.0), 1.0);
    }
}

fn paint_bars(canvas: &mut Canvas, lengths: &[f64], ink: &str, place: Projection) {
    let class = format!("{ink} bar");
    for (row, &length) in lengths.iter().enumerate() {
        let (zero, y) = place((0.0, row as f64));
        let end = if length.is_finite() {
            place((length, row as f64)).0
        } else {
            zero
        };
        canvas.rect(
            &class,
            (zero.min(end), y - 8.0),
            ((end - zero).abs(), 16.0),
            1.0,
        );
        canvas.text(
            "start",
            (zero.max(end) + 5.0, y),
            NUMBER_SIZE,
            &number(length, 3),
        );
    }
}
