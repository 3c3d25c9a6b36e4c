//! The column of the ages at which units were first seen.

use super::shapes::Reader;
use crate::error::{Error, Result};
use crate::formats::table::{Column, Row};

/// Its names, the preferred one first. A bare `start` is more often a date or a meter's reading.
pub(super) const ENTRY: &[&str] = &[
    "entry",
    "entry age",
    "entry time",
    "age at entry",
    "time at entry",
    "time of entry",
    "age in",
    "start age",
    "age at start",
    "first seen",
    "age first seen",
    "left truncation",
    "truncation",
    "truncation age",
    "truncation time",
];

/// Further names of the times, beside a column of entries.
pub(super) const EXIT: &[&str] = &["exit", "last seen"];

impl Reader<'_> {
    /// The column of the entries, which must be in the unit of the column `time`.
    pub fn entry_column(&mut self, time: Column) -> Result<Option<Column>> {
        let table = self.table;
        let Some(column) = table.column(ENTRY)?.filter(|&column| column != time) else {
            return Ok(None);
        };
        // Dates and labels are no ages, so such a column has no effect.
        let is_label =
            |text: &str| text.contains(['-', '/']) || text.starts_with(char::is_alphabetic);
        let holds_no_age = |row: &Row| {
            let text = row.text(column);
            text.is_empty() || is_label(text) && row.number(column).is_err()
        };
        if self.rows.iter().all(holds_no_age) {
            return Ok(None);
        }

        let header = table.header(column);
        if let (Some(own), Some(other)) = (table.unit(column), table.unit(time))
            && !own.eq_ignore_ascii_case(other)
        {
            let cause = format!("column `{header}` is in {own}, but the times are in {other}");
            return Err(table.at_header(Error::input(cause).help("give both in one unit")));
        }
        let mut numbered = self.rows.iter().zip(1_usize..);
        if self.rows.len() > 2 && numbered.all(|(row, place)| row.text(column).parse() == Ok(place))
        {
            self.remarks.notes.push(format!(
                "`{header}` is taken as the age at which each unit was first seen; if it only \
                 numbers the rows, rename it"
            ));
        }
        self.used.push(column);
        Ok(Some(column))
    }

    /// The age from which a row's units were seen.
    pub fn entry(&self, row: Row, column: Option<Column>) -> Result<f64> {
        let Some(column) = column else {
            return Ok(0.0);
        };
        if row.text(column).is_empty() {
            let cause = format!("the cell in column `{}` is empty", self.table.key(column));
            return Err(
                row.at(Error::input(cause).help("write 0 for a unit that was seen from new"))
            );
        }
        self.number(row, column)
    }
}
