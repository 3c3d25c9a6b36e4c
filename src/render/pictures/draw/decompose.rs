//! From a model's success-path graphs to the items that are drawn.

use petgraph::visit::EdgeRef;

use super::decomposition::{Decomposition, Form, Gate, Graph, Link, Vertex};
use super::series_parallel;
use crate::figures::Drawing;
use crate::model::{Model, Part, Style, SuccessGraph};

/// The name of a formula's sink, which is not a name that the user gave to a gate.
const SINK: &str = "out";

/// `chances` has Q of each vertex of the system's graph, or is empty.
pub(super) fn decompose(model: &Model, chances: &[f64]) -> Decomposition {
    let mut parts = Decomposition::default();
    for component in 0..model.components.len() {
        parts.add(Form::Component(component));
    }

    // The item of each block. A block refers only to earlier ones.
    let mut blocks = Vec::new();
    for block in &model.wiring.blocks {
        let (inside, _) = add_wiring(&mut parts, &block.graph, &blocks);
        blocks.push(parts.named(inside, &block.name));
    }
    let (root, items) = add_wiring(&mut parts, &model.wiring.system, &blocks);
    for (item, &chance) in items.iter().zip(chances) {
        if let Some(item) = *item {
            parts.items[item].chance = Some(chance);
        }
    }
    for gate in &model.plant.gates {
        if let (Some(&Some(item)), Some(label)) = (items.get(gate.vertex), &gate.label) {
            parts.items[item].label.clone_from(label);
        }
    }
    parts.set_root(root);
    parts.blocks = blocks;
    parts
}

/// Gives the spares their switches, and the blocks their R.
pub(super) fn annotate(parts: &mut Decomposition, drawing: &Drawing) {
    for rule in &drawing.model.dependence.standby {
        for &spare in &rule.members[rule.running..] {
            let item = match spare {
                Part::Component(component) => component,
                Part::Block(block) => parts.blocks[block],
            };
            parts.items[item].switch = Some(rule.switch);
        }
    }
    let mut known = drawing
        .at_time
        .iter()
        .flat_map(|now| &now.blocks)
        .peekable();
    for (block, &item) in drawing.model.wiring.blocks.iter().zip(&parts.blocks) {
        let own = known.next_if(|(name, _)| *name == block.name);
        parts.items[item].reliability = own.map(|(_, chance)| chance.reliability);
    }
}

/// The item of a graph and, if that is a formula, of each of its vertices.
type Added = (usize, Vec<Option<usize>>);

fn add_wiring(parts: &mut Decomposition, wiring: &SuccessGraph, blocks: &[usize]) -> Added {
    let graph = graph_of_items(wiring, blocks);
    let decomposed = match wiring.style {
        Style::Logic => add_logic(parts, wiring, &graph),
        Style::Diagram => series_parallel::reduce(parts, &graph).map(|item| (item, Vec::new())),
        Style::Network => None,
    };
    decomposed.unwrap_or_else(|| (parts.add(Form::Network(graph)), Vec::new()))
}

fn graph_of_items(wiring: &SuccessGraph, blocks: &[usize]) -> Graph {
    let item = |part: Part| match part {
        Part::Component(index) => index,
        Part::Block(index) => blocks[index],
    };

    let mut vertices = Vec::new();
    for vertex in wiring.graph.node_weights() {
        vertices.push(Vertex {
            name: vertex.name.clone(),
            item: vertex.part.map(item),
            needs: vertex.needs,
            position: vertex.position,
        });
    }

    let mut terminals = Vec::new();
    if let Some(ends) = &wiring.terminals {
        for terminal in ends.all() {
            terminals.push(terminal.index());
            if wiring.graph[terminal].spared_as_terminal {
                vertices[terminal.index()].item = None;
            }
        }
    }

    let mut links = Vec::new();
    for link in wiring.graph.edge_references() {
        links.push(Link {
            from: link.source().index(),
            to: link.target().index(),
            two_way: link.weight().two_way,
            item: link.weight().part.map(item),
        });
    }
    Graph {
        vertices,
        links,
        terminals,
        source_count: wiring
            .terminals
            .as_ref()
            .map_or(0, |ends| ends.sources.len()),
    }
}

/// A formula or a fault tree, whose vertices are gates already. None if it has a loop.
fn add_logic(parts: &mut Decomposition, wiring: &SuccessGraph, graph: &Graph) -> Option<Added> {
    let (&source, sinks) = graph.terminals.split_first()?;
    let mut links_in = vec![Vec::new(); graph.vertices.len()];
    for link in &graph.links {
        links_in[link.to].push(link);
    }

    // The item that works when a vertex passes; none where it always does.
    let mut items: Vec<Option<usize>> = vec![None; graph.vertices.len()];
    for node in petgraph::algo::toposort(&wiring.graph, None).ok()? {
        let at = node.index();
        let vertex = &graph.vertices[at];
        let mut inputs = Vec::new();
        let mut needs = if at == source { 0 } else { vertex.needs };
        for link in &links_in[at] {
            match parts.then(items[link.from], link.item) {
                Some(input) => inputs.push(input),
                None => needs = needs.saturating_sub(1),
            }
        }

        let inverts = wiring.graph[node].inverts;
        let gate = add_gate(
            parts,
            Gate {
                needs,
                inverts,
                inputs,
            },
            &vertex.name,
        );
        items[at] = parts.then(gate, vertex.item);
    }

    let sinks: Vec<Option<usize>> = sinks.iter().map(|&sink| items[sink]).collect();
    Some((parts.series(&sinks), items))
}

/// None for a gate that always passes. One that only hands on its input needs a name to be drawn.
fn add_gate(parts: &mut Decomposition, gate: Gate, name: &str) -> Option<usize> {
    let is_named = !name.is_empty() && name != SINK;
    match gate.inputs[..] {
        [] if gate.needs == 0 && !gate.inverts => return None,
        [only] if gate.needs == 1 && !gate.inverts && !is_named => return Some(only),
        _ => {}
    }

    let item = parts.add(Form::Gate(gate));
    if is_named {
        parts.names_gates = true;
        parts.items[item].name = name.to_owned();
    }
    Some(item)
}
