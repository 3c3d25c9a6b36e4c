//! Cuts a block diagram at the vertices through which all flow passes. The stages between them are in
//! series, so that a long plant with a bridge in it can be folded into rows.

use super::decomposition::{Decomposition, Form, Graph, Link, Vertex};

/// The search is quadratic, so a larger diagram stays whole.
const MOST_VERTICES: usize = 200;

/// The diagram's item; none for a bare wire.
pub(super) fn in_series(parts: &mut Decomposition, graph: Graph) -> Option<usize> {
    if graph.vertices.len() == 2 && graph.links.len() == 1 {
        return None;
    }
    let mut tried = (0..graph.vertices.len()).filter(|_| graph.vertices.len() <= MOST_VERTICES);
    let Some((joint, is_before)) = tried.find_map(|at| Some((at, before(&graph, at)?))) else {
        return Some(parts.add(Form::Diagram(graph)));
    };
    let first = in_series(parts, stage(&graph, joint, &is_before, true));
    let through = parts.then(first, graph.vertices[joint].item);
    let second = in_series(parts, stage(&graph, joint, &is_before, false));
    parts.then(through, second)
}

/// For each vertex, whether it lies on the source's side of `joint`. None unless all flow passes that,
/// in one direction.
fn before(graph: &Graph, joint: usize) -> Option<Vec<bool>> {
    if graph.terminals.contains(&joint) || graph.vertices[joint].needs != 1 {
        return None;
    }
    let mut is_before = vec![false; graph.vertices.len()];
    is_before[graph.terminals[0]] = true;
    let mut has_grown = true;
    while std::mem::take(&mut has_grown) {
        for link in graph
            .links
            .iter()
            .filter(|link| link.from != joint && link.to != joint)
        {
            if is_before[link.from] != is_before[link.to] {
                (is_before[link.from], is_before[link.to], has_grown) = (true, true, true);
            }
        }
    }
    let leads_on = |link: &Link| match (link.from == joint, link.to == joint) {
        (false, false) => true,
        (false, true) => !link.two_way && is_before[link.from],
        (true, false) => !link.two_way && !is_before[link.to],
        (true, true) => false,
    };
    (!is_before[graph.terminals[1]] && graph.links.iter().all(leads_on)).then_some(is_before)
}

/// The part on one side of `joint`, which becomes its sink or its source.
fn stage(graph: &Graph, joint: usize, is_before: &[bool], is_first: bool) -> Graph {
    let kept: Vec<usize> = (0..is_before.len())
        .filter(|&at| at == joint || is_before[at] == is_first)
        .collect();
    let place = |at: usize| kept.binary_search(&at).ok();
    let vertex = |&at: &usize| Vertex {
        item: graph.vertices[at].item.filter(|_| at != joint),
        ..graph.vertices[at].clone()
    };
    let link = |link: &Link| {
        Some(Link {
            from: place(link.from)?,
            to: place(link.to)?,
            ..*link
        })
    };
    let ends = if is_first {
        [graph.terminals[0], joint]
    } else {
        [joint, graph.terminals[1]]
    };
    Graph {
        vertices: kept.iter().map(vertex).collect(),
        links: graph.links.iter().filter_map(link).collect(),
        terminals: ends.into_iter().filter_map(place).collect(),
        source_count: 1,
    }
}
