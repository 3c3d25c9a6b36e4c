//! How numbers, sets and tables look in text.

use std::fmt;

use itertools::Itertools;
use unicode_width::UnicodeWidthStr;

use crate::error::Error;
use crate::text::plain;

/// The significant digits of an exact result, and all that a double has.
pub(super) const DIGITS: usize = 10;
const ALL_DIGITS: usize = 17;

/// A number to so many significant digits, without trailing zeros.
pub(crate) fn number(value: f64, digits: usize) -> String {
    if value.is_nan() {
        return "undefined".into();
    }
    if value.is_infinite() {
        return if value > 0.0 { "infinite" } else { "-infinite" }.into();
    }
    let rounded: f64 = format!("{value:.*e}", digits.max(1) - 1)
        .parse()
        .unwrap_or(value);
    match rounded.abs() {
        0.0 => "0".into(),
        1e-4..1e9 => rounded.to_string(),
        _ => format!("{rounded:e}"),
    }
}

/// A probability to ten digits, or to as many as it takes not to look like 1.
pub(crate) fn probability(value: f64) -> String {
    probability_to(value, DIGITS)
}

/// The same from so many digits.
pub(crate) fn probability_to(value: f64, digits: usize) -> String {
    (digits..=ALL_DIGITS)
        .map(|digits| number(value, digits))
        .find(|text| text != "1")
        .unwrap_or_else(|| "1".into())
}

/// `{A, B, C}`.
pub(crate) fn set(names: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    format!(
        "{{{}}}",
        names
            .into_iter()
            .map(|name| plain(name.as_ref()))
            .join(", ")
    )
}

/// Left-aligned columns, indented, with a line end after each row. An empty `header` is left out.
pub(crate) fn table(header: &[&str], rows: impl IntoIterator<Item = Vec<String>>) -> Table {
    Table::new(header, &mut rows.into_iter())
}

/// A table that is padded only as it is written, since it may have millions of rows.
#[derive(Default)]
pub(crate) struct Table {
    /// A tab after each cell, and a line end after each row. A plain cell holds neither.
    cells: String,
    widths: Vec<usize>,
}

impl Table {
    fn new(header: &[&str], rows: &mut dyn Iterator<Item = Vec<String>>) -> Self {
        let mut table = Self::default();
        if !header.is_empty() {
            table.push(&header.iter().map(|&cell| cell.to_owned()).collect_vec());
        }
        for row in rows {
            table.push(&row);
        }
        table
    }

    fn push(&mut self, row: &[String]) {
        self.widths.resize(self.widths.len().max(row.len()), 0);
        for (cell, width) in row.iter().zip(&mut self.widths) {
            let cell = plain(cell);
            *width = cell.width().max(*width);
            self.cells.extend([&*cell, "\t"]);
        }
        self.cells.push('\n');
    }
}

impl fmt::Display for Table {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for row in self.cells.split_terminator('\n') {
            let mut gap = 0;
            for (cell, width) in row.trim_end().split_terminator('\t').zip(&self.widths) {
                write!(f, "  {}{cell}", " ".repeat(gap))?;
                gap = width.saturating_sub(cell.width());
            }
            f.write_str("\n")?;
        }
        Ok(())
    }
}

/// A table as data, for text and for a page alike.
#[derive(Debug)]
pub(crate) struct Listing {
    pub header: Vec<String>,
    pub rows: Vec<Vec<String>>,
}

impl Listing {
    /// Leaves out the columns in which every cell is empty.
    pub fn new(header: &[impl AsRef<str>], rows: impl Iterator<Item = Vec<String>>) -> Self {
        let rows = rows.collect_vec();
        let is_filled = |&column: &usize| rows.iter().any(|row| !row[column].is_empty());
        let kept = (0..header.len()).filter(is_filled).collect_vec();
        let cells = |row: &Vec<String>| kept.iter().map(|&column| row[column].clone()).collect();
        Self {
            header: kept
                .iter()
                .map(|&column| header[column].as_ref().to_owned())
                .collect(),
            rows: rows.iter().map(cells).collect(),
        }
    }
}

impl fmt::Display for Listing {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let header = self.header.iter().map(String::as_str).collect_vec();
        table(&header, self.rows.iter().cloned()).fmt(f)
    }
}

/// `1 gate`, or `3 gates`.
pub(super) fn counted(count: usize, what: &str) -> String {
    format!("{count} {what}{}", if count == 1 { "" } else { "s" })
}

/// `12.3 %`.
pub(super) fn percent(share: f64) -> String {
    format!("{} %", number(100.0 * share, 3))
}

/// A result's notes, after a blank line.
pub(super) fn notes(f: &mut fmt::Formatter<'_>, notes: &[String]) -> fmt::Result {
    if !notes.is_empty() {
        writeln!(f)?;
    }
    notes
        .iter()
        .try_for_each(|note| writeln!(f, "Note: {}", plain(note)))
}

/// ` at 305 km`.
pub(super) fn moment(time: Option<f64>, unit: Option<&str>) -> String {
    let words = time.map(|time| {
        format!(
            " at {} {}",
            number(time, 10),
            plain(unit.unwrap_or_default())
        )
    });
    words.unwrap_or_default().trim_end().into()
}

/// A time with its unit.
pub(super) fn duration(time: f64, digits: usize, unit: Option<&str>) -> String {
    match unit.filter(|_| time.is_finite()) {
        Some(unit) => format!("{} {unit}", number(time, digits)),
        None => number(time, digits),
    }
}

/// A row of a label and a value.
pub(super) fn row(label: impl Into<String>, value: String) -> Vec<String> {
    vec![label.into(), value]
}

/// One line that says why a part is missing, and how to get it.
pub(super) fn skipped(why: &Error) -> String {
    plain(&format!(
        "skipped: {}{}",
        why.message(),
        why.remedy()
            .map_or(String::new(), |remedy| format!("; {remedy}"))
    ))
}

/// A name as a CSV field, with no control character but a line end. One that a spreadsheet would
/// run as a formula gets a leading `'`.
pub(super) fn field(name: &str) -> String {
    let runs = name.starts_with(['=', '+', '-', '@']) && name.parse::<f64>().is_err();
    let shown = name.split('\n').map(plain).join("\n");
    let text = if runs { format!("'{shown}") } else { shown };
    if text.contains([',', ';', '"', '\n']) {
        format!("\"{}\"", text.replace('"', "\"\""))
    } else {
        text
    }
}

/// A number as a CSV field, which is empty if there is none.
pub(super) fn every_digit(value: impl Into<Option<f64>>) -> String {
    value
        .into()
        .map_or(String::new(), |value| format!("{value:?}"))
}

/// Rows of finished fields under a header.
pub(super) fn csv(header: &[impl AsRef<str>], rows: impl Iterator<Item = Vec<String>>) -> String {
    let header = header.iter().map(AsRef::as_ref).join(",");
    let lines = std::iter::once(header).chain(rows.map(|row| row.join(",")));
    lines.map(|line| line + "\n").collect()
}
