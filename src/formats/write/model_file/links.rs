//! A graph as `links`.

use foldhash::HashSet;
use itertools::Itertools;
use petgraph::graph::NodeIndex;
use petgraph::visit::EdgeRef;

use super::sections::Sections;
use super::toml::{inline_table, key, lines, string, strings};
use crate::formats::syntax::quoted;
use crate::model::data::write::{Datum, of_load};
use crate::model::{Link, Part, SuccessGraph, Terminals, Vertex};

/// None if the graph is no plain network.
pub(super) fn write(
    of: &SuccessGraph,
    terminals: &Terminals,
    sections: &Sections,
) -> Option<String> {
    if !is_plain(of, sections) {
        return None;
    }
    let graph = &of.graph;
    let name = |vertex: NodeIndex| graph[vertex].name.as_str();

    let names = |vertices: &[NodeIndex]| strings(&vertices.iter().copied().map(name).collect_vec());

    let mut body = match (&terminals.sources[..], &terminals.sinks[..]) {
        (&[source], [_]) => format!("source = {}\n", string(name(source))),
        ([_], [_, _, ..]) => String::new(),
        (sources, _) => format!("sources = {}\n", names(sources)),
    };
    body += &match (&terminals.sources[..], &terminals.sinks[..]) {
        (_, []) => String::new(),
        (_, &[sink]) => format!("sink = {}\n", string(name(sink))),
        ([_], _) => format!(
            "terminals = {}\n",
            names(&terminals.all().unique().collect_vec())
        ),
        (_, sinks) => format!("terminals = {}\n", names(sinks)),
    };
    let failing = graph
        .node_indices()
        .filter(|&vertex| graph[vertex].part.is_some());
    let failing = failing.map(name).collect_vec();
    if !failing.is_empty() {
        body += &format!("failing = {}\n", strings(&failing));
    }

    let mut links = Vec::new();
    for link in graph.edge_references() {
        let [from, to] = [link.source(), link.target()].map(|end| quoted(name(end)));
        links.push(format!("{from} {} {to}", arrow(link.weight(), sections)));
    }
    for vertex in graph.node_indices() {
        if graph.neighbors_undirected(vertex).next().is_none() {
            links.push(quoted(name(vertex)));
        }
    }
    body += &lines("links", &links);
    body.extend(graph.node_weights().filter_map(description));
    Some(body)
}

/// The line with a vertex's load and coordinates, if it has any.
fn description(vertex: &Vertex) -> Option<String> {
    let mut keyed = of_load(vertex.load);
    if let Some((x, y)) = vertex.position {
        keyed.extend([("x", Datum::number(x)), ("y", Datum::number(y))]);
    }
    let entries = keyed.iter().map(|(key, value)| format!("{key} = {value}"));
    let table = inline_table(&entries.collect_vec());
    (!keyed.is_empty()).then(|| format!("vertices.{} = {table}\n", key(&vertex.name)))
}

/// Whether each vertex has a name and no vote, and fails only as the part of that name, which no
/// link carries.
fn is_plain(of: &SuccessGraph, sections: &Sections) -> bool {
    let carried: HashSet<Part> = of
        .graph
        .edge_weights()
        .filter_map(|link| link.part)
        .collect();
    let fits = |vertex: &Vertex| {
        let is_own = |part| sections.name(part) == vertex.name && !carried.contains(&part);
        vertex.needs == 1 && !vertex.name.is_empty() && vertex.part.is_none_or(is_own)
    };
    of.graph.node_weights().all(fits)
}

fn arrow(link: &Link, sections: &Sections) -> String {
    let carried = link.part.map(|part| quoted(sections.name(part)));
    match (carried, link.two_way) {
        (None, true) => "--".into(),
        (None, false) => "->".into(),
        (Some(name), true) => format!("-[{name}]-"),
        (Some(name), false) => format!("-[{name}]->"),
    }
}
