//! Tables as people save them: CSV, TSV and xlsx.
//!
//! The caller says which columns it needs. That finds the header under any title, the separator and
//! the sheet.

mod cells;
mod delimited;
mod header;
mod number;
#[cfg(test)]
mod tests;
mod workbook;
mod zip;

pub(crate) use cells::{Column, Row, Table};
use cells::{is_skipped, trim};
pub(crate) use header::{Needs, key_and_unit};

use super::decode;
use crate::error::{Error, Result};
use crate::text::some_of;

/// A byte of text is held twice: as it was decoded, and in its cell.
const BYTES_PER_BYTE: usize = 2;

/// What the end of a cell takes, in lists that grow by doubling.
const BYTES_PER_CELL: usize = 24;

impl Table {
    /// Reads delimited text or a workbook, whichever the bytes are. `sheet` picks among a
    /// workbook's sheets.
    pub fn read(name: &str, bytes: Vec<u8>, sheet: Option<&str>, needs: &Needs) -> Result<Self> {
        let mut table = if workbook::is_one(&bytes) {
            workbook::read(name, &bytes, sheet, needs)?
        } else if let Some(sheet) = sheet {
            return Err(Error::input(format!(
                "`{name}` is no workbook, so it has no sheet `{sheet}`"
            )));
        } else {
            delimited::read(&decode::text(name, bytes)?, needs)?
        };

        table.take_units();
        if !table.commented_out.is_empty() {
            let lines = some_of(&table.commented_out).replace('`', "");
            table.warnings.push(format!(
                "rows that start with `# ` are left out as comments: line {lines}"
            ));
        }
        if table.rows.is_empty() {
            return Err(table.at_header(Error::input("the table has a header but no rows")));
        }
        Ok(table)
    }

    /// About what reading these bytes takes: their text, and the ends of their cells, in lists that
    /// grow.
    pub fn bytes_to_read(bytes: &[u8]) -> usize {
        if workbook::is_one(bytes)
            && let Some(unpacked) = zip::unpacked_size(bytes)
        {
            return unpacked.min(decode::LARGEST);
        }
        let cells = bytes.iter().filter(|byte| b",;\t\n".contains(byte)).count();
        BYTES_PER_BYTE * bytes.len() + BYTES_PER_CELL * cells
    }

    /// A column under `heading`, if the bytes are text with one plain number a line and nothing
    /// else.
    pub fn of_list(name: &str, bytes: Vec<u8>, heading: &str) -> Option<Self> {
        let source = decode::text(name, bytes).ok()?;
        let mut table = Self::under(name, 1, &[heading], None);
        for (index, cell) in source.text.lines().map(trim).enumerate() {
            if is_skipped(&[cell]) {
                continue;
            }
            cell.parse::<f64>().ok()?;
            table.push_row(index + 1, &[cell]);
        }
        (!table.rows.is_empty()).then_some(table)
    }
}
