//! A table with a row for each link: CSV, TSV or a workbook.

use super::chosen::{Chosen, END_KEYS};
use super::layout::{Layout, chosen_column};
use super::options::GraphOptions;
use super::raw_graph::RawGraph;
use crate::budget::Budget;
use crate::error::{Error, Result, Setting, say};
use crate::formats::table::{Column, Needs, Table};
use crate::model::builder::Draft;
use crate::model::data::Span;
use crate::model::data::keys::LENGTH;
use crate::model::units::{Base, Clock};
use crate::text::some_of;

/// The usual headers of a link's two ends, without their spaces.
pub(super) const ENDS: [[&str; 2]; 30] = [
    ["from", "to"],
    ["source", "target"],
    ["source", "sink"],
    ["source", "destination"],
    ["origin", "destination"],
    ["src", "dst"],
    ["fromnode", "tonode"],
    ["fromid", "toid"],
    ["frombus", "tobus"],
    ["fbus", "tbus"],
    ["bus0", "bus1"],
    ["bus1", "bus2"],
    ["node1", "node2"],
    ["nodea", "nodeb"],
    ["nodea", "nodez"],
    ["aend", "zend"],
    ["aend", "bend"],
    ["sitea", "sitez"],
    ["sitea", "siteb"],
    ["busa", "busb"],
    ["hvbus", "lvbus"],
    ["sendingbus", "receivingbus"],
    ["sendingend", "receivingend"],
    ["frombusnumber", "tobusnumber"],
    ["fromjunction", "tojunction"],
    ["startnodename", "endnodename"],
    ["vertex1", "vertex2"],
    ["startnode", "endnode"],
    ["tail", "head"],
    ["u", "v"],
];

/// Whether a header is this word, whatever its case and the gaps in it.
pub(super) fn is_spelt(header: &str, word: &str) -> bool {
    header
        .bytes()
        .filter(|byte| !b" _-".contains(byte))
        .map(|byte| byte.to_ascii_lowercase())
        .eq(word.bytes())
}

/// Reads a table of links. Also tells whether it holds failure data, be they ignored.
pub(in crate::formats) fn read(
    name: &str,
    bytes: Vec<u8>,
    options: GraphOptions,
    budget: &Budget,
) -> Result<(Draft, bool)> {
    let mut chosen = Chosen::new(options.columns)?;
    let has_chosen_end = |headers: &[String]| {
        let mut choices = END_KEYS.iter().filter_map(|end| chosen.get(end));
        choices.any(|choice| headers.contains(&choice.name))
    };
    let [from, to] = END_KEYS.map(|end| Setting::Column.to(format!("{end}=HEADER")));
    let wanted = END_KEYS.map(|end| chosen.get(end).map_or(end, |choice| &choice.header));
    let otherwise = if wanted == END_KEYS {
        ", or `source` and `target`"
    } else {
        ""
    };
    let described = format!("the columns `{}` and `{}`{otherwise}", wanted[0], wanted[1]);
    let needs = Needs {
        found: &|headers| has_chosen_end(headers) || has_ends(headers),
        described: &described,
        otherwise: Some(say!(
            "name the columns of the ends with {} and {}",
            from,
            to
        )),
    };
    let mut table = Table::read(name, bytes, options.sheet, &needs)?;
    let headers = table
        .columns()
        .map(|column| table.header(column).to_owned());
    chosen
        .offered
        .extend(headers.filter(|header| !header.is_empty()));
    let ends = find_ends(&table, &chosen)?;
    let layout = Layout::new(&mut table, &ends, &chosen)?;

    let locate = |error: Error, span: Span| match table.rows().nth(span.start) {
        Some(row) => row.at(error),
        None => error,
    };
    let mut network = RawGraph::new(&locate, options, budget);
    network.is_table = true;
    network.chosen = chosen;
    network.warnings.extend(table.warnings.clone());
    layout.pass_over(&table, &mut network.link_keys, &mut network.warnings);
    set_clock(&table, &layout, &mut network);
    add_links(&table, ends, &layout, &mut network)?;
    network.finish(name)
}

pub(super) fn has_ends(headers: &[String]) -> bool {
    let has = |end: &&str| headers.iter().any(|header| is_spelt(header, end));
    ENDS.iter().any(|pair| pair.iter().all(has))
}

/// The columns of the links' two ends.
fn find_ends(table: &Table, chosen: &Chosen) -> Result<[Column; 2]> {
    let keys = || table.columns().map(|column| table.key(column));
    let spelling = |end| keys().find(|key| is_spelt(key, end));
    let pair = ENDS
        .into_iter()
        .find_map(|[from, to]| Some([spelling(from)?, spelling(to)?]));

    let end = |side: usize| {
        let key = END_KEYS[side];
        let column = match chosen.get(key) {
            Some(choice) => {
                chosen_column(table, chosen, key).ok_or_else(|| chosen.missing(choice, "column"))
            }
            None => {
                let usual = pair
                    .map(|pair| pair[side])
                    .or_else(|| ENDS.iter().find_map(|pair| spelling(pair[side])));
                table.column(usual.as_slice())?.ok_or_else(|| {
                    let flag = Setting::Column.to(format!("{key}=HEADER"));
                    let columns = some_of(&chosen.offered);
                    Error::input(format!("no column holds the links' `{key}`"))
                        .advise(say!("choose among {columns} with {}", flag))
                })
            }
        };
        column.map_err(|error| table.at_header(error))
    };
    let ends = [end(0)?, end(1)?];
    if ends[0] == ends[1] {
        let cause = format!(
            "`{}` is taken for both ends of the links",
            table.header(ends[0])
        );
        return Err(table.at_header(Error::input(cause).help("choose two columns")));
    }
    for end in ends {
        table.require_values(end)?;
    }
    Ok(ends)
}

/// Unless the options set it, the model's unit is the first that the headers of the data name.
pub(super) fn set_clock(table: &Table, layout: &Layout, network: &mut RawGraph) {
    let fields = || layout.timed(network.options.ignore_data);
    let has_lengths = layout.field(LENGTH).is_some();
    let named = fields().find_map(|field| {
        let unit = field.unit.as_ref()?;
        let axis = unit.axis()?;
        let is_only_per_length = unit.is_per_length() && matches!(axis, Base::Length(..));
        (!(is_only_per_length && has_lengths)).then_some((field, axis, is_only_per_length))
    });
    let Some((field, axis, is_only_per_length)) = named else {
        return;
    };
    let header = table.header(field.column);
    let symbol = axis.symbol();
    if network.clock.is_set() {
        return;
    }

    network.clock = Clock::of(Some(symbol));
    if is_only_per_length {
        let warning =
            format!("there is no column `length`, so `{header}` makes distance the time axis");
        network.warnings.push(warning);
    } else if axis.is_unknown() {
        let warning = format!("the unit of `{header}` is not known, so `{symbol}` is only a label");
        network.warnings.push(warning);
    }
    let is_bare = |column| {
        table
            .rows()
            .any(|row| row.text(column).replace(',', ".").parse::<f64>().is_ok())
    };
    let bare = fields().filter(|field| field.unit.is_none() && is_bare(field.column));
    let bare = some_of(bare.map(|field| table.header(field.column)));
    if !bare.is_empty() {
        network.warnings.push(format!(
            "without a unit in the header, {bare} is taken to be in `{symbol}`, as `{header}` is"
        ));
    }
}

fn add_links(
    table: &Table,
    ends: [Column; 2],
    layout: &Layout,
    network: &mut RawGraph,
) -> Result<()> {
    let mut list = Vec::new();
    for (index, row) in table.rows().enumerate() {
        if let Some(&empty) = ends.iter().find(|&&end| row.text(end).is_empty()) {
            let error = Error::input(format!("this row has no `{}`", table.key(empty)))
                .help("give every link both ends, and put `# ` before a remark");
            return Err(row.at(error));
        }
        let span = index..index;
        layout.read(row, &span, network.options.ignore_data, &mut list)?;
        let ends = ends.map(|end| network.vertex_in_cell(row.text(end)));
        network.link(ends, &list, span)?;
    }
    Ok(())
}
