//! A block diagram or a network in TikZ, from the same shapes as its SVG.

use std::fmt::Write;

use itertools::Itertools;
use roxmltree::{Document, Node};

use super::svg::{Picture, Point, Px};

/// The points of a pixel, unless the picture would then pass this size, in points. That leaves room
/// for a title above it and a caption below.
const SCALE: f64 = 0.68;
const LARGEST: Point = (450.0, 500.0);

struct Tikz {
    text: String,
    scale: f64,
    escape: fn(&str) -> String,
}

impl Picture {
    /// A `tikzpicture` that fits a page. `escape` keeps a text from being read as LaTeX.
    pub fn tikz(&self, escape: fn(&str) -> String) -> String {
        let scale = SCALE
            .min(LARGEST.0 / self.size.0)
            .min(LARGEST.1 / self.size.1);
        let mut tikz = Tikz {
            text: format!(
                "\\begin{{tikzpicture}}[x={scale:.4}pt, y=-{scale:.4}pt, line join=round]\n"
            ),
            scale,
            escape,
        };
        if let Ok(shapes) = Document::parse(&format!("<g>{}</g>", self.shapes)) {
            tikz.add(shapes.root_element(), (0.0, 0.0), "");
        }
        tikz.text + "\\end{tikzpicture}"
    }
}

impl Tikz {
    /// A shape, or a group of them. `marks` are the classes of the component that it belongs to.
    fn add(&mut self, shape: Node, origin: Point, marks: &str) {
        let number = |name| {
            shape
                .attribute(name)
                .and_then(|text| text.parse().ok())
                .unwrap_or(0.0)
        };
        let at = |x: f64, y: f64| format!("({},{})", Px(origin.0 + x), Px(origin.1 + y));
        let class = shape.attribute("class").unwrap_or_default();
        let style = style(class, marks);
        let (x, y) = (number("x"), number("y"));
        let _ = match shape.tag_name().name() {
            "g" => {
                let shift = numbers(shape.attribute("transform").unwrap_or_default());
                let (x, y) = shift.into_iter().collect_tuple().unwrap_or((0.0, 0.0));
                let marks = if class.is_empty() { marks } else { class };
                for inner in shape.children().filter(Node::is_element) {
                    self.add(inner, (origin.0 + x, origin.1 + y), marks);
                }
                Ok(())
            }
            "rect" => {
                let corners =
                    [at(x, y), at(x + number("width"), y + number("height"))].join(" rectangle ");
                let radius = 0.98 * self.scale * number("rx");
                writeln!(
                    self.text,
                    "\\path[{style}, rounded corners={radius:.1}pt] {corners};"
                )
            }
            "circle" => {
                let radius = self.scale * number("r");
                writeln!(
                    self.text,
                    "\\path[{style}] {} circle ({radius:.1}pt);",
                    at(number("cx"), number("cy"))
                )
            }
            "path" if class != "reach" => {
                writeln!(
                    self.text,
                    "\\path[{style}]{};",
                    course(shape.attribute("d").unwrap_or_default(), &at)
                )
            }
            "text" => {
                let anchor = if class.ends_with("start") {
                    "base west"
                } else {
                    "base"
                };
                let ink = if class == "reversed" {
                    "white"
                } else {
                    "black"
                };
                let weight = if class.starts_with("heading") || class == "reversed" {
                    r"\bfseries"
                } else {
                    ""
                };
                let size = self.scale * number("font-size");
                let font =
                    format!(r"\fontsize{{{size:.1}}}{{{size:.1}}}\sffamily{weight}\selectfont");
                let words = (self.escape)(shape.text().unwrap_or_default());
                writeln!(
                    self.text,
                    "\\node[anchor={anchor}, inner sep=0, text={ink}, font={font}] at {} {{{words}}};",
                    at(x, y)
                )
            }
            _ => Ok(()),
        };
    }
}

/// In black and grey, for print.
fn style(class: &str, marks: &str) -> &'static str {
    let is = |mark| marks.split(' ').contains(&mark);
    match class {
        "box" if is("down") => "draw, dashed, fill=white",
        "box" if is("up") => "draw, very thick, fill=black!5",
        "box" => "draw, semithick, fill=black!5",
        "link" if is("down") => "draw, dashed",
        "link" if is("up") => "draw, very thick",
        "vertex" => "draw, semithick, fill=white",
        "joint" | "terminal" => "fill",
        "frame" => "draw=black!55, fill=white",
        "frame dash1" => "draw=black!55, dashed",
        _ => "draw, semithick",
    }
}

fn numbers(text: &str) -> Vec<f64> {
    let pieces = text.split([' ', ',', '(', ')']);
    pieces.filter_map(|piece| piece.parse().ok()).collect()
}

/// Path data with the commands that drawings use: `M` with lines after it, `H` and `C`.
fn course(data: &str, at: &dyn Fn(f64, f64) -> String) -> String {
    let mut course = String::new();
    let mut level = 0.0;
    let operands = data.split(char::is_uppercase).skip(1).map(numbers);
    for (command, numbers) in data.matches(char::is_uppercase).zip(operands) {
        let points = numbers
            .iter()
            .tuples()
            .map(|(&x, &y)| at(x, y))
            .collect_vec();
        course += &match (command, &points[..], &numbers[..]) {
            ("H", _, &[x]) => format!(" -- {}", at(x, level)),
            ("C", [first, second, end], _) => format!(" .. controls {first} and {second} .. {end}"),
            _ => format!(" {}", points.join(" -- ")),
        };
        if let [.., _, y] = numbers[..] {
            level = y;
        }
    }
    course
}
