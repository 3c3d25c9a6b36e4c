//! Reliability block diagrams, and the boxes that stand on the vertices and links of a network.

use super::decomposition::{Form, Gate, Graph, Link};
use super::looks::card;
use super::network::Drawn;
use super::sheets::Sheets;
use super::sketch::{GAP, Sketch};
use super::{layered, network, stacks};
use crate::error::Result;
use crate::render::pictures::svg::shortened;
use crate::render::text::probability_to;

/// A shared block of up to so many boxes is drawn at each of its places.
const MOST_REPEATED_BOXES: usize = 8;

/// About what a frame or a parallel group adds to the width of what it holds.
const INDENT: f64 = 60.0;

/// A network of more links has brief boxes, and one of more vertices has small names.
const CROWD: usize = 24;

/// An item in full, under its name.
pub(super) fn sheet(sheets: &mut Sheets, item: usize) -> Result<Sketch> {
    let parts = sheets.parts;
    let sketch = match &parts.items[item].form {
        Form::Network(graph) => match sheets.take_up(item) {
            Some(drawn) => drawn,
            None => draw_network(sheets, graph)?.sketch,
        },
        _ => inside(sheets, item, 0)?.sketch.terminated(),
    };

    let heading = match sheets.name(item).unwrap_or(&parts.items[item].name) {
        "" => Sketch::default(),
        name => Sketch::caption("heading", &shortened(name, 60), 13.0),
    };
    Ok(Sketch::stacked(&[heading, sketch], 8.0))
}

/// A component's box, or a box that stands for a sheet.
fn single_box(sheets: &mut Sheets, item: usize, is_brief: bool) -> Sketch {
    match sheets.parts.items[item].form {
        Form::Component(component) if is_brief => sheets.looks.name_tag(component),
        Form::Component(component) => sheets.looks.full_box(component, None),
        _ => card("frame", &sheets.refer(item), &["see below".to_owned()]),
    }
}

/// Copies that stand as one stack, or a single item. A spare stands behind its switch.
fn block(sheets: &mut Sheets, run: &[usize], depth: usize) -> Result<Sketch> {
    let mut sketch = if let [only] = *run {
        framed(sheets, only, None, depth)?
    } else {
        sheets.has_stacks = true;
        let title = stacks::title(sheets, run);
        framed(sheets, run[0], Some(&title), depth)?.piled()
    };
    if let Some(chance) = sheets.parts.items[run[0]].switch {
        sheets.has_switches = true;
        let label = if chance < 1.0 {
            probability_to(chance, 4)
        } else {
            String::new()
        };
        sketch = Sketch::row(&[Sketch::switch(&label), sketch]);
    }
    Ok(sketch)
}

/// An item as it stands inside another: in full if it can, and else as a single box. A `title` takes
/// the place of its name.
fn framed(sheets: &mut Sheets, index: usize, title: Option<&str>, depth: usize) -> Result<Sketch> {
    let item = &sheets.parts.items[index];
    let has_room = sheets.has_room(depth)?;
    let is_large_and_shared = item.uses > 1 && item.boxes > MOST_REPEATED_BOXES;
    let has_sheet = sheets.name(index).is_some();
    if let Form::Component(component) = item.form {
        return Ok(sheets.looks.full_box(component, title));
    }
    if !has_room || is_large_and_shared || has_sheet {
        return Ok(single_box(sheets, index, false));
    }

    let Drawn {
        sketch,
        has_open_ends,
    } = inside(sheets, index, depth)?;
    if !has_open_ends {
        sheets.set_aside(index, sketch);
        Ok(single_box(sheets, index, false))
    } else if item.name.is_empty() {
        Ok(sketch)
    } else {
        let name = shortened(title.unwrap_or(&item.name), 100);
        Ok(match item.reliability {
            Some(reliability) => sketch.framed(
                "frame",
                &format!("{name}: R = {}", probability_to(reliability, 4)),
            ),
            None => sketch.framed("frame", &name),
        })
    }
}

/// An item without its frame.
fn inside(sheets: &mut Sheets, item: usize, depth: usize) -> Result<Drawn> {
    let parts = sheets.parts;
    let sketch = match &parts.items[item].form {
        Form::Component(_) => single_box(sheets, item, false),
        Form::Gate(gate) => draw_gate(sheets, &parts.flattened(gate), depth)?,
        Form::Diagram(graph) => draw_diagram(sheets, graph, depth)?,
        Form::Network(graph) => return draw_network(sheets, graph),
    };
    Ok(Drawn {
        sketch,
        has_open_ends: true,
    })
}

fn draw_gate(sheets: &mut Sheets, gate: &Gate, depth: usize) -> Result<Sketch> {
    let mut inputs = Vec::new();
    let runs = stacks::runs(sheets, gate);
    for run in &runs {
        let mut input = block(sheets, run, depth + 1)?;
        if run.len() > 1 {
            let needs = if gate.is_series() {
                run.len()
            } else {
                gate.needs
            };
            input = Sketch::row(&[input, Sketch::voter(needs, run.len())]);
        }
        inputs.push(input);
    }

    let sketch = if inputs.is_empty() && gate.needs == 0 {
        // A bare wire.
        Sketch::row(&[Sketch::blank((0.0, GAP)), Sketch::blank((0.0, GAP))])
    } else if inputs.is_empty() {
        Sketch::pill("vertex", "never", 12.0)
    } else if gate.is_series() || runs.len() < gate.inputs.len() && runs.len() == 1 {
        // Each level of nesting takes some of the page.
        let width = (sheets.width - INDENT * depth as f64).max(sheets.width / 2.0);
        Sketch::series(&inputs, width)
    } else {
        Sketch::branches(&inputs, gate.needs)
    };
    Ok(if gate.inverts {
        sketch.framed("frame dash1", "NOT")
    } else {
        sketch
    })
}

fn draw_diagram(sheets: &mut Sheets, graph: &Graph, depth: usize) -> Result<Sketch> {
    let in_degrees = graph.in_degrees();
    let mut vertices = Vec::new();
    for (at, vertex) in graph.vertices.iter().enumerate() {
        let mut row = Vec::new();
        if vertex.needs != 1 && !graph.terminals.contains(&at) {
            row.push(Sketch::voter(vertex.needs, in_degrees[at]));
        }
        if let Some(item) = vertex.item {
            row.push(block(sheets, &[item], depth + 1)?);
        }
        vertices.push(Sketch::row(&row));
    }
    layered::draw(graph, &vertices, sheets.budget)
}

fn draw_network(sheets: &mut Sheets, graph: &Graph) -> Result<Drawn> {
    let is_crowded = graph.links.len() > CROWD;
    let font_size = if graph.vertices.len() > CROWD {
        11.0
    } else {
        14.0
    };
    let in_degrees = graph.in_degrees();

    let mut vertices = Vec::new();
    for (at, vertex) in graph.vertices.iter().enumerate() {
        let mut row = Vec::new();
        if vertex.needs != 1 && !graph.sources().contains(&at) {
            row.push(Sketch::voter(vertex.needs, in_degrees[at]));
        }
        let is_terminal = graph.terminals.contains(&at);
        row.push(match vertex.item {
            Some(item) if is_terminal => single_box(sheets, item, is_crowded).ringed(),
            Some(item) => single_box(sheets, item, is_crowded),
            None if is_terminal => Sketch::pill("terminal", &vertex.name, font_size),
            None => Sketch::pill("vertex", &vertex.name, font_size),
        });
        vertices.push(Sketch::row(&row));
    }

    let mut labels = Vec::new();
    for link in &graph.links {
        labels.push(link_label(sheets, graph, link, is_crowded));
    }
    network::draw(graph, &vertices, &labels, sheets.looks, sheets.budget)
}

fn link_label(sheets: &mut Sheets, graph: &Graph, link: &Link, is_crowded: bool) -> Option<Sketch> {
    let item = link.item?;
    let ends = format!(
        "{}-{}",
        graph.vertices[link.from].name, graph.vertices[link.to].name
    );
    // A link that is named after its ends needs no name on it.
    if let Form::Component(component) = sheets.parts.items[item].form
        && sheets.looks.is_named(component, &ends)
    {
        return if is_crowded {
            None
        } else {
            sheets.looks.value_tag(component)
        };
    }
    Some(single_box(sheets, item, is_crowded))
}
