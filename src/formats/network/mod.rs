//! Graph files. Each format's reader fills a [`RawGraph`], which then names its components and
//! becomes a draft of the model.

mod attributes;
mod cells;
mod chosen;
mod components;
mod dot;
mod edges;
mod epanet;
mod finish;
mod fitness;
mod gml;
mod graphml;
mod json;
mod layout;
mod ledger;
mod matpower;
mod names;
mod options;
mod position;
mod raw_graph;
mod risks;
mod table;
mod vertex_table;

use chosen::Chosen;
pub(super) use options::GraphOptions;
pub use options::LinkNames;
use raw_graph::RawGraph;
pub(super) use table::read as read_table;

use super::format::Format;
use crate::budget::Budget;
use crate::error::{Error, Result, Source};
use crate::model::builder::Draft;

/// Reads a graph file that is text. Also tells whether it holds failure data, be they ignored.
pub(super) fn read(
    source: &Source,
    format: Format,
    options: GraphOptions,
    budget: &Budget,
) -> Result<(Draft, bool)> {
    let chosen = Chosen::new(options.columns)?;
    if format == Format::Edges && (chosen.get("from").is_some() || edges::has_header(&source.text))
    {
        return read_table(&source.name, source.text.clone().into(), options, budget);
    }

    let locate = |error: Error, span| error.at(source, span);
    let mut network = RawGraph::new(&locate, options, budget);
    network.chosen = chosen;
    match format {
        Format::Epanet => epanet::read(&source.text, &mut network)?,
        Format::Matpower => matpower::read(&source.text, &mut network)?,
        Format::Json => json::read(&source.text, &mut network)?,
        Format::Graphml => graphml::read(source, &mut network)?,
        Format::Gml => gml::read(&source.text, &mut network)?,
        Format::Dot => dot::read(&source.text, &mut network)?,
        _ => edges::read(&source.text, &mut network)?,
    }
    network.says_undirected = format != Format::Edges && !network.directed;
    network.finish(&source.name)
}
