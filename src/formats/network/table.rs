//! A table with a row for each link: CSV, TSV or a workbook.

use std::borrow::Cow;

use itertools::Itertools;

use super::{Network, attributes};
use crate::error::{Error, Result};
use crate::formats::Span;
use crate::formats::data::{Attribute, FAILURE_KEYS};
use crate::formats::reader::Reader;
use crate::formats::table::{Column, Needs, Row, Table};
use crate::model::{Model, Value};

const ENDS: [[&str; 2]; 3] = [["from", "to"], ["source", "target"], ["source", "sink"]];

pub(in crate::formats) fn read(name: &str, bytes: Vec<u8>, options: &Reader) -> Result<Model> {
    let found = |keys: &[String]| ENDS.iter().any(|pair| pair.iter().all(|end| keys.iter().any(|key| key == end)));
    let needs = Needs { found: &found, described: "the columns `from` and `to`, or `source` and `target`" };
    let table = Table::read(name, bytes, options.sheet.as_deref(), &needs)?;
    let has = |end: &&str| table.columns().any(|column| table.key(column) == *end);
    let pair = ENDS.into_iter().find(|pair| pair.iter().all(has)).unwrap_or_default();
    let ends = [table.column(&pair[..1])?, table.column(&pair[1..])?];
    let mut columns = Vec::new();
    for key in table.columns().map(|column| table.key(column)).unique() {
        if let Some(known) = attributes::known(key) {
            columns.extend(table.column(&[key])?.map(|column| (known, column)));
        }
    }
    let (failure, others): (Vec<_>, Vec<_>) = columns.iter().copied().partition(|(key, _)| FAILURE_KEYS.contains(key));

    let locate = |error: Error, span: Span| table.rows().nth(span.start).map_or(error.clone(), |row| row.at(error));
    let (mut network, mut list) = (Network::new(&locate), Vec::new());
    for (index, row) in table.rows().enumerate() {
        let span = index..index;
        let names = ends.map(|end| end.map_or("", |end| row.text(end)));
        if let Some(empty) = names.iter().position(|name| name.is_empty()) {
            let error = Error::input(format!("this row has no `{}`", pair[empty]));
            return Err(row.at(error.help("give every link both ends, and put `# ` before a remark")));
        }
        list.clear();
        for &(key, column) in failure.iter().chain(&others) {
            let value = cell(row, key, column, &list)?;
            attributes::set(&mut list, key, value, span.clone());
        }
        let ends = names.map(|name| network.vertex(name));
        network.link(ends, &list, span)?;
    }
    let unit = if network.used[0].is_empty() { None } else { time_unit(&table, &columns)? };
    Ok(Model { unit, ..network.finish(name, options)? })
}

/// A cell in the model file's spelling. A number is read as one only where it counts.
fn cell<'a>(row: Row<'a>, key: &str, column: Column, before: &[Attribute]) -> Result<Cow<'a, str>> {
    let text = row.text(column);
    let has = |keys: &[&str]| before.iter().any(|attribute| keys.contains(&&*attribute.key));
    let is_number = match key {
        "directed" => return Ok(row.flag(column)?.map_or("", |flag| if flag { "true" } else { "false" }).into()),
        "p" | "q" | "rate" | "mttf" => true,
        "price" | "mttr" | "output" | "duty.on" | "duty.off" => has(&FAILURE_KEYS),
        "shape" | "scale" | "mean" | "sd" | "mu" | "sigma" | "lambda" | "delta" | "alpha0" | "alpha1" => has(&["law"]),
        "location" => has(&["law"]),
        _ => false,
    };
    let is_word = text.starts_with(char::is_alphabetic) || text.contains('*') && Value::parse(text).is_some();
    Ok(if is_number && !is_word {
        row.decimal(column)?.map(|number| number.to_string()).unwrap_or_default().into()
    } else {
        text.into()
    })
}

/// The one unit of time that the headers name. Nothing is converted, so two are refused.
fn time_unit(table: &Table, columns: &[(&str, Column)]) -> Result<Option<String>> {
    let timed = columns.iter().filter(|(key, _)| ["rate", "mttf", "mttr", "scale", "mean", "sd"].contains(key));
    let units = timed.filter_map(|&(_, column)| table.unit(column)).map(|unit| {
        let unit = unit.rsplit('/').next().unwrap_or(unit).trim_start_matches("per ");
        unit.trim_end_matches(['-', '1', '^', '⁻', '¹']).trim().to_lowercase()
    });
    let short = |unit: String| match unit.trim_end_matches('s') {
        "hr" | "hour" => "h".to_owned(),
        "day" => "d".to_owned(),
        "a" | "yr" | "year" => "y".to_owned(),
        _ => unit,
    };
    match &units.map(short).unique().collect_vec()[..] {
        [] => Ok(None),
        [unit] if unit != "fit" => Ok(Some(unit.clone()).filter(|unit| unit != "%")),
        units => Err(table
            .at_header(Error::input(format!("the columns are in {}, and units are not converted", units.join(" and "))))
            .help("give all times and rates in one plain unit of time; 1 FIT is 1e-9 per hour")),
    }
}
