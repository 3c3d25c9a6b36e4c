//! A chart: its title, legend and axes around its marks.
//!
//! Each mark takes the next colour and, for print and for colour-blind eyes, each line the next
//! dash pattern. The legend stands above the plot, where it hides nothing; a mark with an empty
//! name stays out of it.

use super::axis::{Axis, Ruler};
use super::marks::{Mark, NUMBER_SIZE};
use super::svg::{Canvas, Picture, Point, Px, escaped, polyline, shortened, text_width, wrapped};

/// The colours in picture.css, and likewise its dash patterns.
const INKS: usize = 6;

const TEXT_SIZE: f64 = 13.0;
const ROW_HEIGHT: f64 = 24.0;

/// The width of a whole chart and the height of its plot, unless they are given.
const USUAL_WIDTH: f64 = 600.0;
const USUAL_HEIGHT: f64 = 280.0;

const NARROWEST_PLOT: f64 = 200.0;

/// Room to the right of the plot, below it, and around the title and the legend.
const RIGHT_MARGIN: f64 = 30.0;
const BOTTOM_MARGIN: f64 = 52.0;
const PADDING: f64 = 14.0;

/// A mark is put no more than so many lengths of an axis outside the plot, even an infinite one.
const FARTHEST_SHARE: f64 = 1e3;

/// How far marks may reach over the edge of the plot. page.js knows it too.
const OVERHANG: f64 = 2.0;

/// A chart under construction. Values that an axis cannot place, such as NaN, leave gaps.
#[derive(Clone, Debug)]
pub(super) struct Chart {
    title: String,
    x: Axis,
    y: Axis,
    marks: Vec<(String, Mark)>,
    /// Of the whole chart.
    width: f64,
    /// Of the plot inside its axes.
    height: f64,
}

/// The rectangle between the axes.
#[derive(Clone, Copy)]
struct Frame {
    left: f64,
    top: f64,
    width: f64,
    height: f64,
}

impl Frame {
    fn x(self, share: f64) -> f64 {
        self.left + share * self.width
    }

    fn y(self, share: f64) -> f64 {
        self.top + (1.0 - share) * self.height
    }

    fn right(self) -> f64 {
        self.x(1.0)
    }

    fn bottom(self) -> f64 {
        self.y(0.0)
    }
}

impl Chart {
    /// An empty `title` takes no room.
    pub fn new(title: &str, x: Axis, y: Axis) -> Self {
        let height = match y.row_count() {
            Some(rows) => ROW_HEIGHT * (rows as f64 + 0.2),
            None => USUAL_HEIGHT,
        };
        Self {
            title: title.to_owned(),
            x,
            y,
            marks: Vec::new(),
            width: USUAL_WIDTH,
            height,
        }
    }

    /// The width of the whole chart, and the height of the plot inside its axes.
    pub fn sized(self, width: f64, height: f64) -> Self {
        Self {
            width,
            height,
            ..self
        }
    }

    fn add(&mut self, name: &str, mark: Mark) {
        self.marks.push((shortened(name, 80), mark));
    }

    pub fn line(&mut self, name: &str, points: &[Point]) {
        self.add(name, Mark::Line(points.to_vec()));
    }

    pub fn points(&mut self, name: &str, points: Vec<Point>) {
        self.add(name, Mark::Points(points));
    }

    /// The area between a lower and an upper y at each x.
    pub fn band(&mut self, name: &str, spans: &[(f64, f64, f64)]) {
        self.add(name, Mark::Band(spans.to_vec()));
    }

    /// One bar for each of the y axis's [`Axis::rows`].
    pub fn bars(&mut self, lengths: &[f64]) {
        // The room for a bar's number is no part of a scale of probabilities.
        if !lengths.iter().any(|&length| length > 1.0 + 1e-9) {
            self.x.last_tick = 1.0;
        }
        self.add("", Mark::Bars(lengths.to_vec()));
    }

    /// One range for each of the y axis's [`Axis::rows`].
    pub fn ranges(&mut self, ends: &[(f64, f64)]) {
        self.add("", Mark::Ranges(ends.to_vec()));
    }

    pub fn picture(&self) -> Picture {
        let mut extent = Vec::new();
        for (_, mark) in &self.marks {
            mark.add_extent(&mut extent);
        }
        let (x_values, y_values): (Vec<f64>, Vec<f64>) = extent.into_iter().unzip();
        let x = self.x.fitted(&x_values);
        let y = self.y.fitted(&y_values);

        let y_labels = y.labels(&|_| 1.3 * NUMBER_SIZE / self.height);
        let left = self.left_margin(&y_labels);
        let width = (self.width - left - RIGHT_MARGIN).max(NARROWEST_PLOT);
        let whole_width = left + width + RIGHT_MARGIN;

        let mut canvas = Canvas::default();
        let below_title = self.paint_title(&mut canvas, whole_width);
        let top = self.paint_legend(&mut canvas, below_title, whole_width);
        let frame = Frame {
            left,
            top,
            width,
            height: self.height,
        };
        self.paint_grid(&mut canvas, frame, &x, &y);
        let x_labels = x.labels(&|text| (text_width(text, NUMBER_SIZE) + 10.0) / width);
        paint_numbers(&mut canvas, frame, &x_labels, &y_labels);
        self.paint_axis_labels(&mut canvas, frame);
        self.paint_marks(&mut canvas, frame, &x, &y);

        let size = (whole_width, frame.bottom() + BOTTOM_MARGIN);
        canvas.finish(size, &self.description())
    }

    /// What a screen reader says of the chart.
    fn description(&self) -> String {
        if !self.title.is_empty() {
            self.title.clone()
        } else if self.y.label.is_empty() {
            self.x.label.clone()
        } else {
            format!("{} by {}", self.y.label, self.x.label)
        }
    }

    /// Room for the numbers and the label of the y axis.
    fn left_margin(&self, y_labels: &[(f64, &str)]) -> f64 {
        let widths = y_labels
            .iter()
            .map(|(_, text)| text_width(text, NUMBER_SIZE));
        let label_room = if self.y.label.is_empty() { 20.0 } else { 42.0 };
        widths.fold(34.0, f64::max) + label_room
    }

    /// Gives the height at which the title ends.
    fn paint_title(&self, canvas: &mut Canvas, width: f64) -> f64 {
        let mut top = PADDING;
        // Bold letters are as wide as those of a larger font.
        for line in wrapped(&shortened(&self.title, 200), 16.5, width - 2.0 * PADDING) {
            canvas.text(
                "heading start",
                (PADDING, top + 8.0),
                15.0,
                &shortened(&line, 90),
            );
            top += 22.0;
        }
        top
    }

    /// Gives the height at which the plot can start.
    fn paint_legend(&self, canvas: &mut Canvas, mut bottom: f64, width: f64) -> f64 {
        const SAMPLE_WIDTH: f64 = 28.0;
        const NAME_OFFSET: f64 = 34.0;
        // The first entry starts a row.
        let mut left = f64::INFINITY;
        for (index, (name, mark)) in self.marks.iter().enumerate() {
            if name.is_empty() {
                continue;
            }
            let room = NAME_OFFSET + text_width(name, TEXT_SIZE);
            if left + room > width - 10.0 {
                left = PADDING;
                bottom += 20.0;
            }

            let y = bottom - 9.0;
            let sample = mark.sample((left, y), SAMPLE_WIDTH);
            sample.paint(canvas, &self.ink(index), &|point| point);
            canvas.text("start", (left + NAME_OFFSET, y), TEXT_SIZE, name);
            left += room + PADDING;
        }
        bottom + 10.0
    }

    fn paint_grid(&self, canvas: &mut Canvas, frame: Frame, x: &Ruler, y: &Ruler) {
        let Frame { left, top, .. } = frame;
        let right = frame.right();
        let bottom = frame.bottom();

        let mut grid = String::new();
        for &(share, _) in &x.ticks {
            grid += &polyline(&[(frame.x(share), top), (frame.x(share), bottom)]);
        }
        if self.y.row_count().is_none() {
            for &(share, _) in &y.ticks {
                grid += &polyline(&[(left, frame.y(share)), (right, frame.y(share))]);
            }
        }
        canvas.path("grid", &grid);
        canvas.path(
            "axis",
            &polyline(&[(left, top), (left, bottom), (right, bottom)]),
        );
    }

    fn paint_axis_labels(&self, canvas: &mut Canvas, frame: Frame) {
        let below = (frame.x(0.5), frame.bottom() + 36.0);
        canvas.text("label", below, TEXT_SIZE, &shortened(&self.x.label, 70));
        if !self.y.label.is_empty() {
            let turned = format!("translate(22 {}) rotate(-90)", Px(frame.y(0.5)));
            let label = escaped(&shortened(&self.y.label, 50));
            canvas.put(format_args!(
                r#"<text transform="{turned}" font-size="{TEXT_SIZE}">{label}</text>"#
            ));
        }
    }

    fn paint_marks(&self, canvas: &mut Canvas, frame: Frame, x: &Ruler, y: &Ruler) {
        // An inner viewport clips the marks, and needs no id that two charts could share.
        let left = Px(frame.left - OVERHANG);
        let top = Px(frame.top - OVERHANG);
        let width = Px(frame.width + 2.0 * OVERHANG);
        let height = Px(frame.height + 2.0 * OVERHANG);
        let rectangle = format!(r#"x="{left}" y="{top}" width="{width}" height="{height}""#);
        canvas.put(format_args!(
            r#"<svg class="plot" {rectangle} viewBox="{left} {top} {width} {height}">"#
        ));

        let near = |share: f64| share.clamp(-FARTHEST_SHARE, FARTHEST_SHARE);
        let place = |at: Point| (frame.x(near(x.share(at.0))), frame.y(near(y.share(at.1))));
        // Bands go first, so that they lie under the rest.
        for bands in [true, false] {
            for (index, (_, mark)) in self.marks.iter().enumerate() {
                if matches!(mark, Mark::Band(_)) == bands {
                    mark.paint(canvas, &self.ink(index), &place);
                }
            }
        }
        canvas.put(format_args!("</svg>"));
    }

    /// The classes of a mark: its colour, and its dashes unless it is the first line.
    fn ink(&self, index: usize) -> String {
        let is_stroked =
            |(_, mark): &&(String, Mark)| matches!(mark, Mark::Line(_) | Mark::Band(_));
        let dashes = match self.marks[index].1 {
            Mark::Points(_) | Mark::Bars(_) => 0,
            _ => self.marks[..index].iter().filter(is_stroked).count(),
        };
        format!("ink{} dash{}", index % INKS, (dashes + index / INKS) % INKS)
    }
}

fn paint_numbers(
    canvas: &mut Canvas,
    frame: Frame,
    x_labels: &[(f64, &str)],
    y_labels: &[(f64, &str)],
) {
    for &(share, text) in x_labels {
        canvas.text(
            "quiet",
            (frame.x(share), frame.bottom() + 14.0),
            NUMBER_SIZE,
            text,
        );
    }
    for &(share, text) in y_labels {
        canvas.text(
            "quiet end",
            (frame.left - 7.0, frame.y(share)),
            NUMBER_SIZE,
            text,
        );
    }
}
