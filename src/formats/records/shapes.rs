//! The three shapes that a table of failure records can have: times of single units, counts in
//! intervals, and points of R(t).

use itertools::Itertools;

use super::state::{FAILED, RUNNING, Remarks, State};
use crate::error::{Error, Result, Setting, say};
use crate::formats::table::{Column, Needs, Row, Table};
use crate::life_data::Records;
use crate::numeric::{Decimal, Semiring};
use crate::text::some_of;

// Each column's names, the preferred one first.
const TIME: &[&str] = &[
    "time",
    "times",
    "time to failure",
    "failure time",
    "failure times",
    "ttf",
    "lifetime",
    "life",
    "age",
    "duration",
    "hours",
    "days",
    "cycles",
    "km",
    "miles",
    "t",
];

const COUNT: &[&str] = &[
    "count",
    "counts",
    "quantity",
    "qty",
    "frequency",
    "freq",
    "number in state",
    "number of units",
    "failures",
];

/// These may also number the rows, or count the units at risk.
const DOUBTFUL_COUNT: &[&str] = &["n", "number", "num", "units", "weight", "weights"];

const FAILURES: &[&str] = &["failures", "failed", "count", "frequency"];

const RELIABILITY: &[&str] = &["reliability", "survival", "r"];

const UNRELIABILITY: &[&str] = &["unreliability"];

/// A longer header for the times, such as `Time to F or S` or `Operating hours`.
fn is_like_time(key: &str) -> bool {
    key.split(' ')
        .any(|word| word.len() > 2 && TIME.contains(&word))
}

/// For a table that has none of the usual headers. A title would pass too, so this comes second.
pub(super) const LOOSELY: Needs = Needs {
    found: &|keys| keys.iter().filter(|key| is_like_time(key)).count() == 1,
    ..NEEDS
};

pub(super) const NEEDS: Needs = Needs {
    found: &|keys| {
        let has = |names: &[&str]| keys.iter().any(|key| names.contains(&key.as_str()));
        has(TIME) || has(&["from"]) && has(&["to"]) && has(FAILURES)
    },
    described: "a column `time`, or columns `from`, `to` and `failures`",
    otherwise: None,
};

/// The records in a table, and what is ambiguous about them.
pub(super) fn read(table: &Table, units: Option<u64>) -> Result<(Records, Vec<Error>)> {
    let remarks = Remarks {
        notes: table.warnings.clone(),
        doubts: Vec::new(),
    };
    let mut reader = Reader {
        table,
        rows: table.rows().collect(),
        used: Vec::new(),
        remarks,
    };
    let mut records = reader.records(units)?;

    let time_unit = reader.used.first().and_then(|&time| table.unit(time));
    records.unit = time_unit.map(str::to_owned);
    let unused = some_of(reader.unused().map(|column| table.header(column)));
    records.notes = reader.remarks.notes;
    if !unused.is_empty() {
        records
            .notes
            .push(format!("columns that have no effect: {unused}"));
    }
    Ok((records, reader.remarks.doubts))
}

struct Reader<'a> {
    table: &'a Table,
    rows: Vec<Row<'a>>,
    /// The first is a column of times.
    used: Vec<Column>,
    remarks: Remarks,
}

impl Reader<'_> {
    fn column(&mut self, names: &[&str]) -> Result<Option<Column>> {
        let column = self.table.column(names)?;
        self.used.extend(column);
        Ok(column)
    }

    fn unused(&self) -> impl Iterator<Item = Column> {
        self.table
            .columns()
            .filter(|column| !self.used.contains(column) && !self.table.key(*column).is_empty())
    }

    fn records(&mut self, units: Option<u64>) -> Result<Records> {
        self.drop_summaries();
        let table = self.table;
        if let (Some(from), Some(to), Some(failures)) = (
            table.column(&["from"])?,
            table.column(&["to"])?,
            table.column(FAILURES)?,
        ) {
            self.used = vec![from, to, failures];
            return self.grouped([from, to, failures], units);
        }

        let longer = table
            .columns()
            .map(|column| table.key(column))
            .filter(|key| is_like_time(key));
        let time = self.column(&TIME.iter().copied().chain(longer).collect_vec())?;
        let time =
            time.ok_or_else(|| table.at_header(Error::input("no column holds the times")))?;
        if let Some(column) = self.column(&[RELIABILITY, UNRELIABILITY].concat())? {
            if table.column(&[FAILED, RUNNING].concat())?.is_none() {
                return self.curve(time, column, units);
            }
            // Beside each unit's state, it is a result that someone worked out.
            self.used.pop();
        }
        self.exact(time, units)
    }

    /// Leaves out the totals and means under the table, which would pass for records.
    fn drop_summaries(&mut self) {
        const SUMMARIES: [&str; 9] = [
            "total",
            "totals",
            "grand total",
            "sum",
            "mean",
            "average",
            "median",
            "mttf",
            "mtbf",
        ];
        while let [_, .., last] = self.rows[..]
            && let Some(label) = self
                .table
                .columns()
                .map(|column| last.text(column))
                .find(|text| !text.is_empty())
            && SUMMARIES.contains(&label.trim_end_matches(':').to_lowercase().as_str())
        {
            self.remarks
                .notes
                .push(format!("the row `{label}` is left out"));
            self.rows.pop();
        }
    }

    fn grouped(&self, [from, to, failures]: [Column; 3], units: Option<u64>) -> Result<Records> {
        let Some(units) = units else {
            let remedy = say!(
                "give {} (in a model file, `units = N`), counting those that outlasted the last \
                 interval too",
                Setting::Units.to("N")
            );
            let error = Error::input("grouped records need the number of units on test");
            return Err(self.table.at_header(error.advise(remedy)));
        };
        if let Some(column) = self.table.column(RUNNING)? {
            let cause = format!(
                "grouped records cannot have units withdrawn in column `{}`",
                self.table.key(column)
            );
            return Err(self
                .table
                .at_header(Error::input(cause))
                .help("remove it if it only follows from `failures`"));
        }

        let record = |&row: &Row| {
            Ok((
                self.number(row, from)?,
                self.number(row, to)?,
                self.count(row, failures)?,
            ))
        };
        Records::grouped(self.rows.iter().map(record), units, &|index, error| {
            self.rows[index].at(error)
        })
    }

    fn curve(&self, time: Column, share: Column, units: Option<u64>) -> Result<Records> {
        if units.is_some() {
            let remedy = say!(
                "leave out {}, or give the counts in columns `from`, `to` and `failures`",
                Setting::Units
            );
            return Err(Error::input("a table of R(t) takes no number of units").advise(remedy));
        }
        let is_reliability = RELIABILITY.contains(&self.table.key(share));

        let record = |&row: &Row| {
            let value = row.filled(share, row.decimal(share)?)?;
            Ok((
                self.number(row, time)?,
                if is_reliability {
                    value
                } else {
                    &Decimal::one() - &value
                },
            ))
        };
        Records::curve(self.rows.iter().map(record), &|index, error| {
            self.rows[index].at(error)
        })
    }

    fn exact(&mut self, time: Column, units: Option<u64>) -> Result<Records> {
        let count = match self.column(COUNT)? {
            Some(count) => Some(count),
            None => self.doubtful_count()?,
        };
        let state = State::find(
            self.table,
            &self.rows,
            &self.unused().collect_vec(),
            &mut self.remarks,
        )?;
        if let Some(state) = &state {
            self.used.push(state.column);
        }
        if let Some(count) = count.filter(|&count| self.table.key(count) == "failures")
            && (state.is_some() || self.rows.iter().any(|row| row.text(count) == "0"))
        {
            return Err(self
                .table
                .at_header(Error::input(
                    "beside `time`, column `failures` may count units or mark those that failed",
                ))
                .help("name it `count` or `failed`"));
        }

        let record = |&row: &Row| {
            let time = self.number(row, time)?;
            let failed = match &state {
                Some(state) => state.has_failed(self.table, row)?,
                None => true,
            };
            let units = match count {
                Some(count) => self.count(row, count)?,
                None => 1,
            };
            Ok((time, failed, units))
        };
        Records::exact(self.rows.iter().map(record), units, &|index, error| {
            self.rows[index].at(error)
        })
    }

    /// A column such as `N`, if its values are counts of units.
    fn doubtful_count(&mut self) -> Result<Option<Column>> {
        let Some(column) = self.table.column(DOUBTFUL_COUNT)? else {
            return Ok(None);
        };
        let counts: Option<Vec<u64>> = self
            .rows
            .iter()
            .map(|&row| self.count(row, column).ok())
            .collect();
        let Some(counts) = counts else {
            return Ok(None);
        };

        // Two rows show no pattern.
        let can_tell = counts.len() > 2;
        let are_serial = counts
            .iter()
            .sorted_unstable()
            .tuple_windows()
            .all(|(a, b)| b - a == 1);
        if can_tell && are_serial {
            return Ok(None);
        }
        let header = self.table.header(column);
        if can_tell && (counts.is_sorted_by(|a, b| a < b) || counts.is_sorted_by(|a, b| a > b)) {
            let cause =
                format!("column `{header}` may count each row's units, or be a running total");
            let error =
                Error::input(cause).help("name it `count` if it counts them, and else remove it");
            self.remarks.doubts.push(self.table.at_header(error));
            return Ok(None);
        }

        self.remarks.notes.push(format!(
            "`{header}` is taken as the number of units in each row"
        ));
        self.used.push(column);
        Ok(Some(column))
    }

    fn number(&self, row: Row, column: Column) -> Result<f64> {
        if row.text(column).ends_with('%') || self.table.unit(column) == Some("%") {
            return Err(row.at(Error::input(format!(
                "column `{}` cannot hold a percentage",
                self.table.key(column)
            ))));
        }
        row.filled(column, row.number(column)?)
    }

    fn count(&self, row: Row, column: Column) -> Result<u64> {
        let count = self.number(row, column)?;
        if count < 0.0 || count.fract() != 0.0 {
            return Err(row.at(Error::input(format!(
                "the count {count} is not a whole number of 0 or more"
            ))));
        }
        Ok(count as u64)
    }
}
