//! How each component looks: its texts, and whether it is highlighted, shaded or forced.

use itertools::Itertools;

use super::decomposition::Decomposition;
use super::sketch::Sketch;
use crate::figures::{Drawing, Shading, View};
use crate::render::pictures::failure_data;
use crate::render::pictures::svg::{
    Canvas, Point, broken, escaped, polyline, shortened, text_width, wrapped,
};
use crate::render::text::{number, probability_to};

/// Shades run from light to dark in one hue, so they survive grey print and colour blindness.
pub(super) const SHADES: [&str; 5] = ["#f1f6fb", "#c9def0", "#8dbbdf", "#2b6fab", "#0b3d73"];

/// The font sizes of a box's name and of the lines below it.
const NAME_SIZE: f64 = 14.0;
const DETAIL_SIZE: f64 = 11.0;

const NAME_HEIGHT: f64 = 16.0;
const LINE_HEIGHT: f64 = 14.0;

/// The most characters of a name or a label in a box.
const LONGEST_TEXT: usize = 120;

/// The widths at which a name and a label wrap.
const NAME_WIDTH: f64 = 124.0;
const LABEL_WIDTH: f64 = 116.0;

const SMALLEST_BOX: Point = (54.0, 34.0);

/// Boxes grow to match each other, but not to match one that is larger than this.
const LARGEST_COMMON_BOX: Point = (152.0, 60.0);

#[derive(Clone, Debug)]
pub(super) struct Look {
    pub name: String,
    label: String,
    /// Its failure data in brief, or its importance.
    value: String,
    /// Its R at the mission time.
    now: Option<f64>,
    /// Whether it stands at several places.
    pub is_repeated: bool,
    pub is_highlighted: bool,
    /// An index of [`SHADES`].
    pub shade: Option<usize>,
    pub forced: Option<bool>,
}

impl Look {
    fn new(drawing: &Drawing, index: usize, view: View) -> Self {
        let component = &drawing.model.components[index];
        let mut look = Self {
            name: component.name.clone(),
            label: component.label.clone().unwrap_or_default(),
            value: String::new(),
            now: None,
            is_repeated: false,
            is_highlighted: false,
            shade: None,
            forced: drawing.forced[index],
        };
        let failure = &drawing.failures[index];
        if failure.is_law() && look.forced.is_none() {
            look.now = drawing.at_time.as_ref().map(|now| now.components[index]);
        }
        match &drawing.shading {
            Some(shading) => look.shade_by(shading.values[index], shading.largest),
            None if view == View::Tree => look.value = failure_data::of_event_in_brief(failure),
            None => look.value = failure_data::in_brief(failure),
        }
        look
    }

    fn shade_by(&mut self, importance: f64, largest: f64) {
        if importance.is_nan() {
            return;
        }
        self.value = number(importance, 3);
        if self.forced.is_none() {
            let shade = (importance / largest * SHADES.len() as f64) as usize;
            self.shade = Some(shade.min(SHADES.len() - 1));
        }
    }

    /// The lines below its name.
    pub fn details(&self) -> Vec<String> {
        let mut lines = details(&self.label, &self.value);
        lines.extend(
            self.now
                .map(|now| format!("R = {}", probability_to(now, 4))),
        );
        lines
    }

    /// Whether only their names differ.
    pub fn is_like(&self, other: &Self) -> bool {
        let marks = |of: &Self| (of.is_repeated, of.is_highlighted, of.shade, of.forced);
        marks(self) == marks(other) && self.details() == other.details()
    }
}

/// A label in short lines, and then a value.
pub(super) fn details(label: &str, value: &str) -> Vec<String> {
    let mut lines = wrapped(&shortened(label, LONGEST_TEXT), DETAIL_SIZE, LABEL_WIDTH);
    if !value.is_empty() {
        lines.push(value.to_owned());
    }
    lines.iter().map(|line| shortened(line, 30)).collect()
}

#[derive(Debug)]
pub(super) struct Looks {
    /// One for each component.
    pub of: Vec<Look>,
    /// Whether all values are the same, so that a link's label would tell nothing.
    is_uniform: bool,
    /// The least size of a box, so that most boxes match.
    common_size: Point,
}

impl Looks {
    pub fn new(drawing: &Drawing, view: View) -> Self {
        let count = drawing.model.components.len();
        let mut of: Vec<Look> = (0..count)
            .map(|index| Look::new(drawing, index, view))
            .collect();
        if let Some(highlight) = &drawing.highlight {
            for &component in &highlight.members {
                of[component].is_highlighted = true;
            }
        }
        Self {
            is_uniform: of.iter().map(|look| &look.value).all_equal(),
            common_size: common_size(&of),
            of,
        }
    }

    pub fn mark_repeated(&mut self, parts: &Decomposition) {
        for (look, is_repeated) in self.of.iter_mut().zip(parts.repeated()) {
            look.is_repeated = is_repeated;
        }
    }

    /// Whether the component has this name, or is a further link of this name.
    pub fn is_named(&self, component: usize, name: &str) -> bool {
        let rest = self.of[component].name.strip_prefix(name);
        rest.is_some_and(|rest| rest.is_empty() || rest.starts_with('#'))
    }

    /// A component's box, with its label and data. A `title` takes the place of its name.
    pub fn full_box(&self, component: usize, title: Option<&str>) -> Sketch {
        let look = &self.of[component];
        let name = title.unwrap_or(&look.name);
        let details = look.details();
        let (width, height) = card_size(name, &details);
        let size = (
            width.max(self.common_size.0),
            height.max(self.common_size.1),
        );
        self.marked(component, &sized_card("box", name, &details, size))
    }

    /// A small box with only the component's name.
    pub fn name_tag(&self, component: usize) -> Sketch {
        self.marked(component, &tag(&shortened(&self.of[component].name, 24)))
    }

    /// A small box with only the component's value, if that tells it from others.
    pub fn value_tag(&self, component: usize) -> Option<Sketch> {
        let value = &self.of[component].value;
        if self.is_uniform || value.is_empty() {
            return None;
        }
        Some(self.marked(component, &tag(value)))
    }

    /// A link's shapes, marked as its component if it carries one. A broad unseen line along its
    /// `course` makes it easy to point at.
    pub fn link(&self, item: Option<usize>, shapes: &Canvas, course: &str) -> String {
        // The first items are the components.
        match item.filter(|&item| item < self.of.len()) {
            Some(component) => {
                let opening = self.opening(component);
                format!(r#"{opening}<path class="reach" d="{course}"/>{shapes}</g>"#)
            }
            None => shapes.to_string(),
        }
    }

    fn marked(&self, component: usize, sketch: &Sketch) -> Sketch {
        let opening = self.opening(component);
        let mut shapes = sketch.canvas.clone();
        if self.of[component].is_repeated {
            let right = sketch.size.0;
            shapes.path(
                "joint",
                &polyline(&[(right - 10.0, 0.0), (right, 0.0), (right, 10.0)]),
            );
        }
        let mut marked = Sketch::blank(sketch.size);
        marked.canvas.put(format_args!("{opening}{shapes}</g>"));
        marked
    }

    /// The start of the group by which the style sheet and the script know a component.
    fn opening(&self, component: usize) -> String {
        let look = &self.of[component];
        let mut classes = "part".to_owned();
        if let Some(shade) = look.shade {
            classes += &format!(" shade{shade}");
        }
        if let Some(works) = look.forced {
            classes += if works { " up" } else { " down" };
        }
        if look.is_highlighted {
            classes += " lit";
        }

        let mut texts = Vec::new();
        for text in [&look.name, &look.label, &look.value] {
            if !text.is_empty() {
                texts.push(shortened(text, 200));
            }
        }
        let tooltip = escaped(&texts.join(", "));
        format!(r#"<g class="{classes}" data-part="{component}"><title>{tooltip}</title>"#)
    }
}

fn common_size(looks: &[Look]) -> Point {
    let mut common: Point = (0.0, 0.0);
    for look in looks {
        let (width, height) = card_size(&look.name, &look.details());
        if width <= LARGEST_COMMON_BOX.0 {
            common.0 = common.0.max(width);
        }
        if height <= LARGEST_COMMON_BOX.1 {
            common.1 = common.1.max(height);
        }
    }
    common
}

/// A box with a name and smaller lines below it.
pub(super) fn card(class: &str, name: &str, details: &[String]) -> Sketch {
    sized_card(class, name, details, card_size(name, details))
}

fn name_lines(name: &str) -> Vec<String> {
    broken(&shortened(name, LONGEST_TEXT), NAME_SIZE, NAME_WIDTH)
}

fn card_size(name: &str, details: &[String]) -> Point {
    let names = name_lines(name);
    let bold_name = names
        .iter()
        .map(|line| 1.08 * text_width(line, NAME_SIZE))
        .fold(0.0, f64::max);
    let lines = details.iter().map(|line| text_width(line, DETAIL_SIZE));
    let width = (lines.fold(bold_name, f64::max) + 18.0).ceil();
    let height = 14.0 + NAME_HEIGHT * names.len() as f64 + LINE_HEIGHT * details.len() as f64;
    (width.max(SMALLEST_BOX.0), height.max(SMALLEST_BOX.1))
}

fn sized_card(class: &str, name: &str, details: &[String], size: Point) -> Sketch {
    let mut card = Sketch::blank(size);
    let (x, middle) = card.middle();
    let names = name_lines(name);
    let mut top = middle
        - (LINE_HEIGHT * details.len() as f64 + NAME_HEIGHT * (names.len() + 1) as f64) / 2.0;
    card.canvas.rect(class, (0.0, 0.0), size, 3.0);
    for line in &names {
        top += NAME_HEIGHT;
        card.canvas.text("heading", (x, top), NAME_SIZE, line);
    }
    for (row, line) in details.iter().enumerate() {
        let y = top + 15.5 + LINE_HEIGHT * row as f64;
        card.canvas.text("quiet", (x, y), DETAIL_SIZE, line);
    }
    card
}

fn tag(text: &str) -> Sketch {
    let width = (text_width(text, DETAIL_SIZE) + 10.0).ceil();
    let mut tag = Sketch::blank((width.max(22.0), 20.0));
    tag.canvas.rect("box", (0.0, 0.0), tag.size, 3.0);
    tag.canvas.text("label", tag.middle(), DETAIL_SIZE, text);
    tag
}

/// The shades, with the values at which they change.
pub(super) fn key(shading: &Shading) -> Sketch {
    const SWATCH: Point = (64.0, 14.0);
    let mut key = Sketch::blank((360.0, 50.0));
    let canvas = &mut key.canvas;
    let heading = format!("{} importance", shading.measure.title());
    canvas.text("quiet start", (0.0, 7.0), 12.0, &heading);

    for shade in 0..=SHADES.len() {
        let left = 4.0 + SWATCH.0 * shade as f64;
        let value = shading.largest * shade as f64 / SHADES.len() as f64;
        canvas.text("quiet", (left, 43.0), DETAIL_SIZE, &number(value, 2));
        if shade < SHADES.len() {
            canvas.put(format_args!(r#"<g class="shade{shade}">"#));
            canvas.rect("box", (left, 19.0), SWATCH, 0.0);
            canvas.put(format_args!("</g>"));
        }
    }
    key
}
