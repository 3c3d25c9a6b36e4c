//! The success-path graph in Graphviz's language. Blocks are clusters beside the system.

use petgraph::Direction::Incoming;
use petgraph::graph::NodeIndex;
use petgraph::visit::EdgeRef;

use super::looks::{Look, Looks, SHADES};
use crate::model::{Link, Model, Part, Style, SuccessGraph};
use crate::render::pictures::svg::{printable, shortened};

/// The colours of a highlighted component, as in picture.css.
const HIGHLIGHT_FILL: &str = "#ffe29a";
const HIGHLIGHT_STROKE: &str = "#c24e00";

/// From this shade on, text needs to be white.
const FIRST_DARK_SHADE: usize = 3;

pub(super) fn text(model: &Model, looks: &Looks) -> String {
    let writer = Writer { model, looks };
    let mut lines = vec!["digraph {".to_owned(), "rankdir=LR".to_owned()];
    for kind in ["graph", "node", "edge"] {
        lines.push(format!("{kind} [fontname=Helvetica]"));
    }
    if let Some(title) = model.title() {
        lines.push(format!("labelloc=t; label={}", quoted(&[title.to_owned()])));
    }

    lines.append(&mut writer.statements(&model.wiring.system, "v"));
    for (index, block) in model.wiring.blocks.iter().enumerate() {
        let label = quoted(std::slice::from_ref(&block.name));
        lines.push(format!("subgraph cluster_{index} {{ label={label}"));
        for statement in writer.statements(&block.graph, &format!("b{index}_")) {
            lines.push(format!("  {statement}"));
        }
        lines.push("}".to_owned());
    }
    lines.join("\n  ") + "\n}\n"
}

struct Writer<'a> {
    model: &'a Model,
    looks: &'a Looks,
}

impl Writer<'_> {
    /// One for each vertex and each link. A vertex's id is its index after `prefix`.
    fn statements(&self, wiring: &SuccessGraph, prefix: &str) -> Vec<String> {
        let mut is_terminal = vec![false; wiring.graph.node_count()];
        if let Some(ends) = &wiring.terminals {
            for terminal in ends.all() {
                is_terminal[terminal.index()] = true;
            }
        }

        let mut statements = Vec::new();
        for at in wiring.graph.node_indices() {
            let attributes = self.vertex(wiring, at, is_terminal[at.index()]);
            statements.push(format!("{prefix}{} [{attributes}]", at.index()));
        }
        for link in wiring.graph.edge_references() {
            let from = link.source().index();
            let to = link.target().index();
            let attributes = self.link(link.weight(), wiring.style);
            statements.push(format!("{prefix}{from} -> {prefix}{to} [{attributes}]"));
        }
        statements
    }

    fn vertex(&self, wiring: &SuccessGraph, at: NodeIndex, is_terminal: bool) -> String {
        let vertex = &wiring.graph[at];
        let is_source = wiring
            .terminals
            .as_ref()
            .is_some_and(|ends| ends.sources.contains(&at));
        let is_spared = is_terminal && vertex.spared_as_terminal;
        let part = if is_spared { None } else { vertex.part };

        let mut lines = match part {
            Some(part) => self.lines(part),
            None if is_source && vertex.name.is_empty() => vec!["in".to_owned()],
            None => vec![vertex.name.clone()],
        };
        let inputs = in_degree(wiring, at);
        let is_gate = wiring.style == Style::Logic && inputs > 1;
        if (vertex.needs != 1 || is_gate) && !is_source {
            lines.push(format!("{}/{inputs}", vertex.needs));
        }
        if vertex.inverts {
            lines.push("NOT".to_owned());
        }
        lines.retain(|line| !line.is_empty());

        let shape = match part {
            Some(Part::Component(_)) => "box",
            Some(Part::Block(_)) => "folder",
            None if lines.is_empty() => "point",
            None => "ellipse",
        };
        let mut attributes = format!("shape={shape}, label={}", quoted(&lines));
        if let Some(Part::Component(component)) = part {
            attributes += &box_style(&self.looks.of[component]);
        }
        if is_terminal {
            attributes += ", peripheries=2";
        }
        if let Some((x, y)) = vertex.position {
            attributes += &format!(", pos=\"{x},{y}!\"");
        }
        attributes
    }

    fn link(&self, link: &Link, style: Style) -> String {
        let direction = match (link.two_way, style) {
            (false, _) => "forward",
            (true, Style::Network) => "none",
            (true, _) => "both",
        };
        let mut attributes = format!("dir={direction}");
        if let Some(part) = link.part {
            attributes += &format!(", label={}", quoted(&self.lines(part)));
        }
        if let Some(Part::Component(component)) = link.part {
            attributes += &line_style(&self.looks.of[component]);
        }
        attributes
    }

    fn lines(&self, part: Part) -> Vec<String> {
        match part {
            Part::Block(block) => vec![self.model.wiring.blocks[block].name.clone()],
            Part::Component(component) => {
                let look = &self.looks.of[component];
                let mut lines = look.details();
                lines.insert(0, look.name.clone());
                lines
            }
        }
    }
}

fn in_degree(wiring: &SuccessGraph, at: NodeIndex) -> usize {
    let two_way_out = wiring.graph.edges(at).filter(|link| link.weight().two_way);
    wiring.graph.edges_directed(at, Incoming).count() + two_way_out.count()
}

/// The further attributes of a component on a vertex.
fn box_style(look: &Look) -> String {
    let fill = match look.shade {
        Some(shade) => Some(SHADES[shade]),
        None => look.is_highlighted.then_some(HIGHLIGHT_FILL),
    };
    let is_down = look.forced == Some(false);
    let mut attributes = match (fill, is_down) {
        (Some(colour), true) => format!(r#", style="filled,dashed", fillcolor="{colour}""#),
        (Some(colour), false) => format!(r#", style="filled", fillcolor="{colour}""#),
        (None, true) => r#", style="dashed""#.to_owned(),
        (None, false) => String::new(),
    };
    if look.shade >= Some(FIRST_DARK_SHADE) {
        attributes += ", fontcolor=white";
    }
    if look.is_highlighted {
        attributes += &highlighted_stroke();
    }
    attributes
}

/// The further attributes of a component on a link, whose width stands for its shade.
fn line_style(look: &Look) -> String {
    let mut attributes = String::new();
    if look.forced == Some(false) {
        attributes += r#", style="dashed""#;
    }
    if look.is_highlighted {
        attributes += &highlighted_stroke();
    } else if let Some(shade) = look.shade {
        attributes += &format!(", penwidth={}", shade + 1);
    }
    attributes
}

fn highlighted_stroke() -> String {
    format!(r#", color="{HIGHLIGHT_STROKE}", penwidth=5"#)
}

/// Lines as a label. Graphviz reads both backslash escapes and entities there.
fn quoted(lines: &[String]) -> String {
    let mut escaped = Vec::new();
    for line in lines {
        let line = printable(&shortened(line, 200));
        escaped.push(
            line.replace('\\', r"\\")
                .replace('"', "\\\"")
                .replace('&', "&amp;"),
        );
    }
    format!("\"{}\"", escaped.join(r"\n"))
}
