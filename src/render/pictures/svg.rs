//! What every picture shares: safe text, its width, and the document around the shapes.
//!
//! Lengths are in pixels. Attributes are always in double quotes, as `escape_xml` needs.

use std::fmt::{self, Write};

use itertools::Itertools;
use unicode_width::UnicodeWidthChar;

use crate::text::{escape_xml, replace_controls};

/// The look of every picture, in plain class rules that slide and print programs understand too.
pub(super) const STYLE: &str = include_str!("picture.css");

/// What a map adds to that.
pub(super) const MAP_STYLE: &str = include_str!("map.css");

/// A place on the page, with y downwards. Also a width and a height.
pub(in crate::render) type Point = (f64, f64);

/// Text that stays text in XML and HTML, between tags or in an attribute.
pub(super) fn escaped(text: &str) -> String {
    escape_xml(&printable(text))
}

/// Text on one line, without the characters that XML cannot hold even as references.
pub(super) fn printable(text: &str) -> String {
    printable_except(text, None)
}

/// The same for a text that keeps its line ends.
pub(super) fn printable_lines(text: &str) -> String {
    printable_except(text, Some('\n'))
}

fn printable_except(text: &str, kept: Option<char>) -> String {
    const REPLACEMENT: &str = "\u{fffd}";
    const NONCHARACTERS: [char; 2] = ['\u{fffe}', '\u{ffff}'];
    let stand_in = |c: char| match c {
        '\t' | '\n' | '\r' => " ".to_owned(),
        _ => REPLACEMENT.to_owned(),
    };
    replace_controls(text, |c| Some(c) != kept, stand_in).replace(NONCHARACTERS, REPLACEMENT)
}

/// A coordinate, to a tenth of a pixel.
pub(super) struct Px(pub f64);

impl fmt::Display for Px {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // The sum turns −0 into 0.
        ((self.0 * 10.0).round() / 10.0 + 0.0).fmt(f)
    }
}

/// The width of a text in the Helvetica family, a little on the wide side.
pub(super) fn text_width(text: &str, size: f64) -> f64 {
    size * text.chars().map(width_in_ems).sum::<f64>()
}

fn width_in_ems(c: char) -> f64 {
    match c {
        'i' | 'j' | 'l' | '\'' | '|' => 0.26,
        'f' | 't' | 'I' | ' ' | '.' | ',' | ':' | ';' | '!' | '/' | '[' | ']' => 0.3,
        'r' | '-' | '(' | ')' | '{' | '}' => 0.35,
        'm' | 'M' | '%' => 0.9,
        'W' | '@' | '—' | '…' => 1.02,
        'w' | '&' | 'A'..='Z' => 0.75,
        _ if c.is_ascii() => 0.58,
        _ => match c.width() {
            Some(0) => 0.0,
            Some(1) if c.is_lowercase() => 0.68,
            // A control character has no width of its own, but its stand-in does.
            Some(1) | None => 0.9,
            Some(_) => 1.25,
        },
    }
}

/// A text cut to so many characters.
pub(super) fn shortened(text: &str, most: usize) -> String {
    if text.chars().nth(most).is_none() {
        return text.to_owned();
    }
    // Generated names differ at their ends, so the middle goes.
    let head: String = text.chars().take(most - most / 3 - 2).collect();
    let tail_start = text.char_indices().nth_back(most / 3);
    let tail = tail_start.map_or("", |(at, _)| &text[at..]);
    format!("{head}…{tail}")
}

/// The words of a text in lines no wider than `width`, but for single words that are.
pub(super) fn wrapped(text: &str, size: f64, width: f64) -> Vec<String> {
    let space = text_width(" ", size);
    let mut lines: Vec<String> = Vec::new();
    for word in text.split_whitespace() {
        match lines.last_mut() {
            Some(line) if text_width(line, size) + text_width(word, size) + space <= width => {
                line.push(' ');
                line.push_str(word);
            }
            _ => lines.push(word.to_owned()),
        }
    }
    lines
}

/// A name in lines no wider than `width`. It breaks at spaces, after marks such as `_`, and where it must.
pub(super) fn broken(name: &str, size: f64, width: f64) -> Vec<String> {
    let fits = |line: &str, more: &str| {
        text_width(line, size) + text_width(more.trim_end(), size) <= width
    };
    let mut lines = Vec::new();
    let mut line = String::new();
    for word in name.split_inclusive([' ', '_', '-', '.', '/']) {
        let pieces = if fits("", word) {
            vec![word]
        } else {
            word.split_inclusive(|_| true).collect()
        };
        for piece in pieces {
            if !line.is_empty() && !fits(&line, piece) {
                lines.push(std::mem::take(&mut line).trim_end().to_owned());
            }
            line += piece;
        }
    }
    lines.push(line);
    lines
}

/// Names cut to so many characters, or to as many more as keep them apart.
pub(super) fn shortened_apart(names: &[&str], most: usize) -> Vec<String> {
    const LONGEST: usize = 80;
    let cut = |most| {
        names
            .iter()
            .map(|name| shortened(name, most))
            .collect::<Vec<_>>()
    };
    let mut tries = (most..LONGEST).map(cut);
    tries
        .find(|short| short.iter().all_unique())
        .unwrap_or_else(|| cut(LONGEST))
}

/// The `d` of a path through these points.
pub(super) fn polyline(points: &[Point]) -> String {
    let mut corners = Vec::with_capacity(points.len());
    for &(x, y) in points {
        corners.push(format!("{} {}", Px(x), Px(y)));
    }
    corners.dedup();
    format!("M{}", corners.join(" "))
}

/// Shapes in the order in which they are painted.
#[derive(Clone, Debug, Default)]
pub(super) struct Canvas {
    markup: String,
    /// The class of the last shape, if that is a path.
    last_path: Option<String>,
}

impl Canvas {
    /// Adds a line of markup.
    pub fn put(&mut self, markup: fmt::Arguments) {
        self.last_path = None;
        writeln!(self.markup, "{markup}").expect("a string takes any text");
    }

    /// A path joins the one before it if that has the same class, so that shared stretches do not
    /// come out darker.
    pub fn path(&mut self, class: &str, data: &str) {
        if self.last_path.as_deref() == Some(class) {
            self.markup.truncate(self.markup.len() - "\"/>\n".len());
            self.put(format_args!(r#"{data}"/>"#));
        } else {
            self.put(format_args!(r#"<path class="{class}" d="{data}"/>"#));
        }
        self.last_path = Some(class.to_owned());
    }

    pub fn rect(&mut self, class: &str, (x, y): Point, (width, height): Point, radius: f64) {
        let [x, y, w, h, radius] = [x, y, width, height, radius].map(Px);
        self.put(format_args!(
            r#"<rect class="{class}" x="{x}" y="{y}" width="{w}" height="{h}" rx="{radius}"/>"#
        ));
    }

    pub fn circle(&mut self, class: &str, (x, y): Point, radius: f64) {
        let [x, y, radius] = [x, y, radius].map(Px);
        self.put(format_args!(
            r#"<circle class="{class}" cx="{x}" cy="{y}" r="{radius}"/>"#
        ));
    }

    /// Text whose middle line passes through the point. The classes `start` and `end` anchor it;
    /// else it is centred.
    pub fn text(&mut self, class: &str, (x, y): Point, size: f64, text: &str) {
        let x = Px(x);
        let baseline = Px(y + 0.35 * size);
        let text = escaped(text);
        self.put(format_args!(
            r#"<text class="{class}" x="{x}" y="{baseline}" font-size="{size}">{text}</text>"#
        ));
    }

    pub fn finish(self, size: Point, title: &str) -> Picture {
        Picture {
            shapes: self.markup,
            size: (size.0.ceil(), size.1.ceil()),
            title: title.to_owned(),
        }
    }
}

impl fmt::Display for Canvas {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.markup)
    }
}

/// A finished picture, for a file of its own or for a page.
#[derive(Clone, Debug)]
pub(in crate::render) struct Picture {
    pub shapes: String,
    pub size: Point,
    pub title: String,
}

impl Picture {
    /// This picture with another one under it.
    pub fn above(&self, lower: &Self) -> Self {
        let (width, height) = self.size;
        let moved = format!(
            "<g transform=\"translate(0 {height})\">\n{}</g>\n",
            lower.shapes
        );
        Self {
            shapes: self.shapes.clone() + &moved,
            size: (width.max(lower.size.0), height + lower.size.1),
            title: self.title.clone(),
        }
    }

    /// An SVG element that shrinks to fit a page. With `styled`, it brings rules that reach nothing else.
    pub fn element(&self, styled: bool) -> String {
        let (width, height) = self.size;
        let mut style = String::new();
        if styled {
            let scoped = |rule: &str| {
                let (selectors, body) = rule.split_once('{').unwrap_or_default();
                let each = selectors.split(',').map(|selector| {
                    match selector.trim().strip_prefix(".picture") {
                        Some(rest) => format!("svg.handout{rest}"),
                        None => format!(".handout {}", selector.trim()),
                    }
                });
                format!("{} {{{body}\n", each.format(", "))
            };
            style = format!("<style>\n{}</style>\n", STYLE.lines().map(scoped).join(""));
        }
        let class = if styled { "handout" } else { "picture" };
        let paper = format!(r#"<rect class="paper" width="{width}" height="{height}"/>"#);
        let paper = if styled { &paper } else { "" };
        let size =
            format!(r#"viewBox="0 0 {width} {height}" style="width: {width}px; max-width: 100%""#);
        let title = escaped(&self.title);
        let shapes = &self.shapes;
        format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" class=\"{class}\" role=\"img\" aria-label=\"{title}\" {size}>\n\
             {style}{paper}{shapes}</svg>"
        )
    }

    /// An SVG file, on white.
    pub fn document(&self) -> String {
        self.document_with("")
    }

    /// The same with further rules of style.
    pub fn document_with(&self, style: &str) -> String {
        let (width, height) = self.size;
        let size = format!(r#"width="{width}" height="{height}""#);
        let frame = format!(r#"{size} viewBox="0 0 {width} {height}""#);
        let title = escaped(&self.title);
        let shapes = &self.shapes;
        format!(
            r#"<svg xmlns="http://www.w3.org/2000/svg" class="picture" role="img" {frame}>
<title>{title}</title>
<style>
{STYLE}{style}</style>
<rect class="paper" {size}/>
{shapes}</svg>
"#
        )
    }
}
