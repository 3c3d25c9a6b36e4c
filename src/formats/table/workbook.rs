//! Excel workbooks, streamed cell by cell, so that a stray cell far away costs nothing.

use std::io::Cursor;

use calamine::{DataRef, Reader, SheetType, SheetVisible, Xlsx, XlsxError};
use itertools::Itertools;

use super::header::{Needs, TITLE_ROWS};
use super::{Table, is_skipped, trim};
use crate::error::{Error, Result};
use crate::formats::decode::{LARGEST, too_large};

type Workbook<'a> = Xlsx<Cursor<&'a [u8]>>;

/// Excel's own limit.
const COLUMNS: usize = 16_384;

/// The container of `.xls` files and of workbooks with a password.
const COMPOUND_FILE: &[u8] = b"\xd0\xcf\x11\xe0";

pub(super) fn is_one(bytes: &[u8]) -> bool {
    bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(COMPOUND_FILE)
}

/// The table of the sheet named, or else of the one visible sheet that has the header.
pub(super) fn read(name: &str, bytes: &[u8], sheet: Option<&str>, needs: &Needs) -> Result<Table> {
    if bytes.starts_with(COMPOUND_FILE) {
        return Err(Error::input(format!("`{name}` is an old .xls workbook, or one with a password"))
            .help("save it as .xlsx without a password, or as CSV"));
    }
    if unpacked_size(bytes).is_some_and(|size| size > LARGEST) {
        return Err(too_large(name).help("the limit holds for a workbook's unpacked size; save the table as CSV"));
    }
    let mut workbook = Xlsx::new(Cursor::new(bytes)).map_err(|cause| damaged(name, &cause))?;
    let sheets = workbook.sheets_metadata().to_vec();
    if let Some(sheet) = sheet
        && !sheets.iter().any(|known| known.name == sheet)
    {
        let known = sheets.iter().map(|known| format!("`{}`", known.name)).join(", ");
        return Err(Error::input(format!("`{name}` has no sheet `{sheet}`")).help(format!("its sheets are {known}")));
    }
    let mut found: Option<(&str, Table)> = None;
    for candidate in sheets.iter().filter(|known| known.typ == SheetType::WorkSheet) {
        if sheet.map_or(candidate.visible == SheetVisible::Visible, |sheet| sheet == candidate.name)
            && let Some(table) = read_sheet(&mut workbook, name, &candidate.name, needs)?
        {
            match &found {
                Some((first, earlier)) if !earlier.rows.is_empty() && !table.rows.is_empty() => {
                    let cause = format!("sheets `{first}` and `{}` of `{name}` both hold such a table", candidate.name);
                    return Err(Error::input(cause).help("choose one with --sheet, or save it as a file of its own"));
                }
                Some(_) if table.rows.is_empty() => {}
                _ => found = Some((&candidate.name, table)),
            }
        }
    }
    found.map(|(_, table)| table).ok_or_else(|| needs.unmet(name))
}

fn damaged(name: &str, cause: &XlsxError) -> Error {
    Error::input(format!("cannot read `{name}` as a workbook: {cause}")).help("save it again as .xlsx or as CSV")
}

fn read_sheet(workbook: &mut Workbook, name: &str, sheet: &str, needs: &Needs) -> Result<Option<Table>> {
    let mut reader = workbook.worksheet_cells_reader(sheet).map_err(|cause| damaged(name, &cause))?;
    let in_percent = reader.styles().iter().map(|style| style.number_format.as_ref());
    let in_percent =
        in_percent.map(|format| format.is_some_and(|format| is_percent(&format.format_code))).collect_vec();
    let (mut table, mut titles) = (None::<Table>, 0);
    let (mut line, mut cells, mut stored) = (0, Vec::<String>::new(), Vec::new());
    while titles <= TITLE_ROWS {
        let next = reader.next_cell_with_style_id().map_err(|cause| damaged(name, &cause))?;
        let next_line = next.as_ref().map(|(cell, _)| cell.get_position().0 as usize + 1);
        if next_line != Some(line) && !cells.is_empty() {
            match &mut table {
                Some(_) if is_skipped(&cells) => {}
                Some(table) => {
                    let first = table.cell_ends.len();
                    stored.iter().for_each(|column| table.stored.grow_and_insert(first + column));
                    table.push_row(line, &cells);
                    // Shared strings and gaps let a small file stand for a huge table.
                    if table.text.len() + 8 * table.cell_ends.len() > LARGEST {
                        return Err(too_large(name));
                    }
                }
                None if needs.met_by(&cells) => {
                    table = Some(Table::under(&format!("{name}, sheet {sheet}"), line, &cells, None));
                }
                None => titles += 1,
            }
            cells.clear();
            stored.clear();
        }
        let (Some((cell, style)), Some(next_line)) = (next, next_line) else { break };
        line = next_line;
        let column = cell.get_position().1 as usize;
        let text = shown(cell.get_value(), in_percent.get(style) == Some(&true));
        if !text.is_empty() && column < table.as_ref().map_or(COLUMNS, |table| table.headings.len()) {
            cells.resize(cells.len().max(column + 1), String::new());
            cells[column] = text;
            stored.extend(matches!(cell.get_value(), DataRef::Float(_)).then_some(column));
        }
    }
    Ok(table)
}

/// Whether a number format multiplies by 100; a quoted or escaped sign does not.
fn is_percent(format: &str) -> bool {
    format.replace("\\%", "").split('"').step_by(2).any(|unquoted| unquoted.contains('%'))
}

/// A cell as text. Dates and durations must not pass for the numbers that store them.
fn shown(value: &DataRef, in_percent: bool) -> String {
    match value {
        DataRef::Int(whole) => whole.to_string(),
        // With its sign, so that a `%` in the header does not divide it a second time.
        DataRef::Float(number) if in_percent => match format!("{number:e}").split_once('e') {
            Some((digits, power)) => format!("{digits}e{}%", power.parse().unwrap_or(0) + 2),
            None => number.to_string(),
        },
        DataRef::Float(number) => number.to_string(),
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => trim(text).to_owned(),
        DataRef::SharedString(text) => trim(text).to_owned(),
        DataRef::Bool(flag) => flag.to_string(),
        DataRef::DateTime(span) if span.is_duration() => format!("{} days", span.as_f64()),
        DataRef::DateTime(date) => {
            let (year, month, day, hour, minute, ..) = date.to_ymd_hms_milli();
            format!("{year}-{month:02}-{day:02} {hour:02}:{minute:02}")
        }
        DataRef::Error(error) => error.to_string(),
        DataRef::Empty => String::new(),
    }
}

/// The sum of the sizes in a zip archive's directory.
fn unpacked_size(zip: &[u8]) -> Option<usize> {
    let field = |at: usize, width: usize| {
        Some(zip.get(at..at + width)?.iter().rev().fold(0, |value, &byte| value << 8 | usize::from(byte)))
    };
    let end = zip.windows(4).rposition(|signature| signature == b"PK\x05\x06")?;
    let (mut entry, mut size) = (field(end + 16, 4)?, 0_usize);
    while zip.get(entry..)?.starts_with(b"PK\x01\x02") {
        size = size.saturating_add(field(entry + 24, 4)?);
        entry += 46 + field(entry + 28, 2)? + field(entry + 30, 2)? + field(entry + 32, 2)?;
    }
    Some(size)
}
