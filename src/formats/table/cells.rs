//! A table once it is read: its columns by their headers, and its cells as text, numbers or flags.

use std::cell::OnceCell;

use fixedbitset::FixedBitSet;
use itertools::Itertools;

use super::header::{self, Heading};
use super::number::{self, Habits, Misread};
use crate::error::{Error, Result};
use crate::numeric::Decimal;

/// The rows under a header. Blank rows and comments are gone, and cells are trimmed.
#[derive(Debug, Default)]
pub(crate) struct Table {
    name: String,
    pub(super) headings: Vec<Heading>,
    header_line: usize,
    /// How many of `rows` belong to the header.
    header_rows: usize,
    /// None in a workbook and in a lone column.
    separator: Option<u8>,
    /// Every cell's text, end to end.
    pub(super) text: String,
    pub(super) cell_ends: Vec<usize>,
    /// Each row's line in the file, and its cells' end in `cell_ends`.
    pub(super) rows: Vec<(usize, usize)>,
    /// Cells that a workbook holds as numbers, so that their point is surely a decimal one.
    pub(super) stored: FixedBitSet,
    habits: Vec<OnceCell<Habits>>,
    /// Cells that hold a formula whose value the workbook has not saved.
    pub(super) unsaved: FixedBitSet,
    /// The lines of comments that would pass for rows.
    pub(super) commented_out: Vec<usize>,
    /// What may not have been read as it was meant.
    pub warnings: Vec<String>,
}

/// A column of a [`Table`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Column(pub(super) usize);

impl Column {
    pub const FIRST: Self = Self(0);
}

/// A row of a [`Table`].
#[derive(Clone, Copy)]
pub(crate) struct Row<'a> {
    table: &'a Table,
    index: usize,
}

impl Table {
    /// A table without rows, under this header.
    pub(super) fn under(
        name: &str,
        line: usize,
        header: &[impl AsRef<str>],
        separator: Option<u8>,
    ) -> Self {
        let headings = header
            .iter()
            .map(|cell| Heading::new(cell.as_ref()))
            .collect();
        let habits = vec![OnceCell::new(); header.len()];
        Self {
            name: name.to_owned(),
            headings,
            header_line: line,
            separator,
            habits,
            ..Self::default()
        }
    }

    pub(super) fn push_row(&mut self, line: usize, cells: &[impl AsRef<str>]) {
        for cell in cells.iter().take(self.headings.len()) {
            self.text.push_str(cell.as_ref());
            self.cell_ends.push(self.text.len());
        }
        self.rows.push((line, self.cell_ends.len()));
    }

    /// Whether a row is blank or a comment. A comment with several cells is remembered, since it
    /// may be a record.
    ///
    /// Beside other cells, a first cell that is `literal` starts no comment.
    pub(super) fn skips(&mut self, line: usize, cells: &[impl AsRef<str>], literal: bool) -> bool {
        let filled = cells
            .iter()
            .filter(|cell| !cell.as_ref().is_empty())
            .count();
        let looks_like_row = filled > 1 && cells.len() >= self.headings.len().min(3);
        let skipped = is_skipped(cells) && !(literal && looks_like_row);
        if skipped && looks_like_row {
            self.commented_out.push(line);
        }
        skipped
    }

    /// Moves a row of units, if there is one, from the top of the data into the headings.
    pub(super) fn take_units(&mut self) {
        let Some((first, second)) = self.rows().next_tuple() else {
            return;
        };
        let fits = |column| {
            let above_number = second
                .text(column)
                .starts_with(|c: char| c.is_ascii_digit());
            header::is_dash(first.text(column))
                || header::is_unit(first.text(column)) && above_number
        };
        if self.columns().all(fits) {
            let units: Vec<String> = self
                .columns()
                .map(|column| first.text(column).to_owned())
                .collect();
            for (heading, unit) in self.headings.iter_mut().zip(units) {
                heading.take_unit(&unit);
            }
            self.header_rows = 1;
        }
    }

    /// Every column, from the left.
    pub fn columns(&self) -> impl Iterator<Item = Column> + use<> {
        (0..self.headings.len()).map(Column)
    }

    /// The column with the earliest of these lower-case names. Two columns of that name are
    /// refused.
    pub fn column(&self, names: &[&str]) -> Result<Option<Column>> {
        for name in names {
            let mut named = self.columns().filter(|&column| self.key(column) == *name);
            let Some(column) = named.next() else { continue };
            if named.next().is_some() {
                return Err(self.named_twice(column));
            }
            self.require_values(column)?;
            return Ok(Some(column));
        }
        Ok(None)
    }

    pub fn named_twice(&self, column: Column) -> Error {
        let error = Error::input(format!("two columns are named `{}`", self.key(column)));
        self.at_header(error.help("remove or rename one of them"))
    }

    /// Refuses a column in which a formula has no saved value. It would read as blank.
    pub fn require_values(&self, column: Column) -> Result<()> {
        let is_unsaved = |row: &Row| {
            row.cell(column)
                .is_some_and(|cell| self.unsaved.contains(cell))
        };
        if self.unsaved.is_empty() {
            return Ok(());
        }
        let Some(row) = self.rows().find(is_unsaved) else {
            return Ok(());
        };
        let header = self.header(column);
        let error = Error::input(format!(
            "the formula in column `{header}` has no saved value"
        ))
        .help("open the workbook in a spreadsheet program and save it, or write values");
        Err(row.at(error))
    }

    /// A column's header as written.
    pub fn header(&self, column: Column) -> &str {
        &self.headings[column.0].written
    }

    /// A column's name in lower case, without its unit, and with spaces for `_` and `-`.
    pub fn key(&self, column: Column) -> &str {
        &self.headings[column.0].key
    }

    /// The `h` of `Time (h)`, or of a row of units. Numbers under `%` are already divided by 100.
    pub fn unit(&self, column: Column) -> Option<&str> {
        self.headings[column.0].unit.as_deref()
    }

    /// Takes a column's numbers to be in this unit, whatever its header says.
    pub fn set_unit(&mut self, column: Column, unit: &str) {
        self.headings[column.0].take_unit(unit);
    }

    /// Lets a column's unit hold a factor, which the caller will apply.
    pub fn allow_factor(&mut self, column: Column) {
        self.headings[column.0].is_scaled = false;
    }

    pub fn rows(&self) -> impl DoubleEndedIterator<Item = Row<'_>> + ExactSizeIterator + Clone {
        (self.header_rows..self.rows.len()).map(|index| Row { table: self, index })
    }

    /// Points an error at the header.
    pub fn at_header(&self, error: Error) -> Error {
        error.in_row(
            &self.name,
            self.header_line,
            &self.joined(self.headings.iter().map(|heading| &*heading.written)),
        )
    }

    fn joined<'a>(&self, mut cells: impl Iterator<Item = &'a str>) -> String {
        match self.separator {
            Some(separator @ (b',' | b';')) => cells.join(&char::from(separator).to_string()),
            _ => cells.join(" | "),
        }
    }

    /// What a column shows of its decimal mark.
    fn habits(&self, column: Column) -> Habits {
        // A stored fraction says nothing of its author's mark, but a stored 987 casts doubt on a
        // typed 1.234.
        let telling = |row: &Row| !(row.is_stored(column) && row.text(column).contains('.'));
        let cells = self.rows().filter(telling).map(|row| row.text(column));
        *self.habits[column.0].get_or_init(|| Habits::of(cells, self.separator))
    }
}

impl<'a> Row<'a> {
    /// The index of a cell among all, unless the row ends before it.
    fn cell(self, column: Column) -> Option<usize> {
        let first = self
            .index
            .checked_sub(1)
            .map_or(0, |before| self.table.rows[before].1);
        Some(first + column.0).filter(|&cell| cell < self.table.rows[self.index].1)
    }

    fn is_stored(self, column: Column) -> bool {
        self.cell(column)
            .is_some_and(|cell| self.table.stored.contains(cell))
    }

    /// The cell as written, trimmed.
    pub fn text(self, column: Column) -> &'a str {
        let Table {
            text, cell_ends, ..
        } = self.table;
        let start = |cell: usize| cell.checked_sub(1).map_or(0, |before| cell_ends[before]);
        self.cell(column)
            .map_or("", |cell| &text[start(cell)..cell_ends[cell]])
    }

    /// The cell as a finite double; none if it is empty.
    pub fn number(self, column: Column) -> Result<Option<f64>> {
        self.parsed(column, |plain| {
            plain.parse().ok().filter(|value: &f64| value.is_finite())
        })
    }

    /// The cell's number exactly as written; none if it is empty.
    pub fn decimal(self, column: Column) -> Result<Option<Decimal>> {
        self.parsed(column, Decimal::parse)
    }

    fn parsed<T>(self, column: Column, parse: impl Fn(&str) -> Option<T>) -> Result<Option<T>> {
        let text = self.text(column);
        let heading = &self.table.headings[column.0];
        if text.is_empty() {
            return Ok(None);
        }
        if heading.is_scaled {
            let cause = format!("the unit of column `{}` holds a factor", heading.written);
            return Err(self
                .table
                .at_header(Error::input(cause))
                .help("multiply the factor into the numbers"));
        }

        let habits = || {
            if self.is_stored(column) {
                Habits::POINT
            } else {
                self.table.habits(column)
            }
        };
        let plain = number::plain(text, heading.unit.as_deref() == Some("%"), habits);
        match plain.and_then(|plain| parse(&plain).ok_or(Misread::NoNumber)) {
            Ok(number) => Ok(Some(number)),
            Err(misread) => Err(self.at(misread.error(text, &heading.written))),
        }
    }

    /// The cell as yes or no; none if it is empty.
    pub fn flag(self, column: Column) -> Result<Option<bool>> {
        const YES: [&str; 10] = [
            "1",
            "true",
            "yes",
            "y",
            "t",
            "wahr",
            "vrai",
            "verdadero",
            "ja",
            "oui",
        ];
        const NO: [&str; 10] = [
            "0", "false", "no", "n", "f", "falsch", "faux", "falso", "nein", "non",
        ];

        let text = self.text(column);
        let among = |words: [&str; 10]| words.iter().any(|word| text.eq_ignore_ascii_case(word));
        if among(YES) || among(NO) {
            return Ok(Some(among(YES)));
        }
        match self.number(column) {
            Ok(None) => Ok(None),
            Ok(Some(value @ (0.0 | 1.0))) => Ok(Some(value == 1.0)),
            _ => {
                let name = &self.table.headings[column.0].written;
                let cause = format!(
                    "`{}` in column `{name}` is neither yes nor no",
                    text.escape_debug()
                );
                Err(self.at(Error::input(cause).help("write 1 or 0, true or false, or yes or no")))
            }
        }
    }

    /// The value of a cell that must not be empty.
    pub fn filled<T>(self, column: Column, value: Option<T>) -> Result<T> {
        let cause = || format!("the cell in column `{}` is empty", self.table.key(column));
        value.ok_or_else(|| self.at(Error::input(cause()).help("fill it in, or remove the row")))
    }

    /// Points an error at this row.
    pub fn at(self, error: Error) -> Error {
        let table = self.table;
        error.in_row(
            &table.name,
            table.rows[self.index].0,
            &table.joined(table.columns().map(|at| self.text(at))),
        )
    }
}

/// Without the spaces, visible or not, that typing and pasting leave around a cell.
pub(super) fn trim(cell: &str) -> &str {
    cell.trim_matches(|c: char| {
        c.is_whitespace() || matches!(c, '\u{200b}' | '\u{200e}' | '\u{200f}' | '\u{feff}')
    })
}

/// Whether a row is blank or a comment. `#1` and `#N/A` are cells like any other.
pub(super) fn is_skipped(cells: &[impl AsRef<str>]) -> bool {
    let is_comment = |first: &str| first == "#" || first.starts_with("# ");
    cells.iter().all(|cell| cell.as_ref().is_empty()) || is_comment(cells[0].as_ref())
}
