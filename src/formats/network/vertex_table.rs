//! A table with a row for each vertex, beside any graph file.

use foldhash::HashMap;

use super::attributes;
use super::layout::{Layout, chosen_column};
use super::raw_graph::{RawGraph, whole};
use super::table::{has_ends, set_clock};
use crate::error::{Error, Result, Setting, say};
use crate::formats::decode;
use crate::formats::table::{Column, Needs, Row, Table};
use crate::model::data::{Attribute, Span};
use crate::text::some_of;

/// The usual headers of the column that names the vertices. Without one, it is the first.
const IDS: [&str; 8] = [
    "id", "vertex", "node", "bus", "node id", "bus id", "bus i", "junction",
];

/// Adds to the network's vertices what the table that the options name says of them.
pub(super) fn read(network: &mut RawGraph) -> Result<()> {
    let Some((path, sheet)) = network.options.vertices else {
        return Ok(());
    };
    let name = decode::name(path);
    let bytes = decode::read(path, network.budget)?;
    network.budget.make_room(Table::bytes_to_read(&bytes))?;
    network.files.push(path.display().to_string());

    let chosen = &network.chosen;
    let is_telling = |header: &String| {
        IDS.contains(&header.as_str())
            || Layout::knows(header)
            || chosen.choices.iter().any(|choice| choice.name == *header)
    };
    let needs = Needs {
        found: &|headers| headers.len() > 1 && !has_ends(headers) && headers.iter().any(is_telling),
        described: "a column of vertices, and one such as `customers`, `demand`, `p` or `x`",
        otherwise: Some(say!(
            "name them as in {}",
            Setting::Column.to("demand=HEADER")
        )),
    };
    let mut table = Table::read(&name, bytes, sheet, &needs)?;
    let ids = match chosen_column(&table, chosen, "id").or(table.column(&IDS)?) {
        Some(column) => column,
        None => Column::FIRST,
    };
    let layout = Layout::new(&mut table, &[ids], chosen)?;

    let headers = table
        .columns()
        .map(|column| table.header(column).to_owned());
    network.chosen.offered.extend(headers);
    network.warnings.extend(table.warnings.clone());
    layout.pass_over(&table, &mut network.vertex_keys, &mut network.warnings);
    set_clock(&table, &layout, network);
    if let Some(demand) = layout.field("demand") {
        network.demand_unit = table.unit(demand.column).map(str::to_owned);
    }
    describe_vertices(&name, &table, ids, &layout, network)
}

fn describe_vertices(
    name: &str,
    table: &Table,
    ids: Column,
    layout: &Layout,
    network: &mut RawGraph,
) -> Result<()> {
    let locate = |error: Error, span: Span| match table.rows().nth(span.start) {
        Some(row) => row.at(error),
        None => error,
    };
    let labels = unique_labels(network);
    let mut is_listed = vec![false; network.nodes.len()];
    let mut strangers = Vec::new();
    let mut list = Vec::new();
    for (index, row) in table.rows().enumerate() {
        network.budget.check()?;
        let id = row.text(ids);
        layout.read(row, &(index..index), network.options.ignore_data, &mut list)?;
        let found = network.find(id).or(network.find(whole(id)));
        let Some(vertex) = found.or(labels.get(id).copied().flatten()) else {
            refuse_lost_load(row, id, &list, network)?;
            strangers.push(id);
            continue;
        };
        if std::mem::replace(&mut is_listed[vertex], true) {
            let error = Error::input(format!("the vertex `{id}` has a second row"));
            return Err(row.at(error.help("keep one row for each vertex, and add up its loads")));
        }
        network.add_attributes(vertex, &list, &locate)?;
    }
    if !strangers.is_empty() {
        let strangers = some_of(strangers);
        let warning =
            format!("vertices of `{name}` that no link has, and that have no effect: {strangers}");
        network.warnings.push(warning);
    }
    Ok(())
}

/// The vertex of each label; none for a label that several have.
fn unique_labels(network: &RawGraph) -> HashMap<String, Option<usize>> {
    let mut labels = HashMap::default();
    for (vertex, node) in network.nodes.iter().enumerate() {
        if let Some(label) = &node.label {
            labels
                .entry(label.clone())
                .and_modify(|known| *known = None)
                .or_insert(Some(vertex));
        }
    }
    labels
}

/// A load that the network lacks would be missing from every total.
fn refuse_lost_load(row: Row, id: &str, list: &[Attribute], network: &RawGraph) -> Result<()> {
    let attributes = attributes::Attributes {
        list,
        locate: network.locate,
        clock: &network.clock,
    };
    if ["customers", "demand"]
        .iter()
        .all(|key| attributes.amount(key).unwrap_or(0.0) == 0.0)
    {
        return Ok(());
    }
    // One number is no slip for another.
    let known = network.nodes.iter().map(|node| node.id.as_str());
    let error = Error::input(format!(
        "`{id}` has a load, but is no vertex of the network"
    ))
    .help("add a link to it, or remove this row")
    .suggest(id, known.filter(|id| id.parse::<u64>().is_err()));
    Err(row.at(error))
}
