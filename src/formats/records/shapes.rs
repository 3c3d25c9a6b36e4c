//! The three shapes that a table of failure records can have: times of single units, counts in
//! intervals, and points of R(t).

use itertools::Itertools;

use super::entry::{ENTRY, EXIT};
use super::state::{FAILED, RUNNING, Remarks, State};
use crate::error::{Error, Result, Setting, say};
use crate::formats::table::{Column, Needs, Row, Table};
use crate::life_data::{Life, Records};
use crate::numeric::{Decimal, Semiring};
use crate::sorting::Arranged;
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

pub(super) const COUNT: &[&str] = &[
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

/// The headers that may hold the times. That of the entry does so only for want of another.
fn time_keys<'a>(keys: impl Iterator<Item = &'a str>) -> Vec<&'a str> {
    let (entries, others): (Vec<_>, Vec<_>) = keys.partition(|key| ENTRY.contains(key));
    let among = |keys: &[&'a str], wanted: &dyn Fn(&str) -> bool| {
        let found = keys.iter().copied().filter(|key| wanted(key)).collect_vec();
        Some(found).filter(|found| !found.is_empty())
    };
    among(&others, &is_like_time)
        .or_else(|| among(&others, &|key| !entries.is_empty() && EXIT.contains(&key)))
        .or_else(|| among(&entries, &is_like_time))
        .unwrap_or_default()
}

/// For a table that has none of the usual headers. A title would pass too, so this comes second.
pub(super) const LOOSELY: Needs = Needs {
    found: &|keys| time_keys(keys.iter().map(String::as_str)).len() == 1,
    ..NEEDS
};

/// For intervals without counts, which come last for the same reason.
pub(super) const ONE_ROW_A_UNIT: Needs = Needs {
    found: &|keys| {
        ["from", "to"]
            .iter()
            .all(|name| keys.iter().any(|key| key == name))
    },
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

pub(super) struct Reader<'a> {
    pub table: &'a Table,
    pub rows: Vec<Row<'a>>,
    /// The first is a column of times.
    pub used: Vec<Column>,
    pub remarks: Remarks,
}

impl Reader<'_> {
    pub fn column(&mut self, names: &[&str]) -> Result<Option<Column>> {
        let column = self.table.column(names)?;
        self.used.extend(column);
        Ok(column)
    }

    pub fn unused(&self) -> impl Iterator<Item = Column> {
        self.table
            .columns()
            .filter(|column| !self.used.contains(column) && !self.table.key(*column).is_empty())
    }

    fn records(&mut self, units: Option<u64>) -> Result<Records> {
        self.drop_summaries();
        let table = self.table;
        let keys = table
            .columns()
            .map(|column| table.key(column))
            .collect_vec();
        let times = [TIME, &time_keys(keys.iter().copied())].concat();
        if let (Some(from), Some(to), failures) = (
            table.column(&["from"])?,
            table.column(&["to"])?,
            table.column(FAILURES)?,
        ) {
            let has_times = keys
                .iter()
                .any(|key| times.contains(key) && !ENTRY.contains(key));
            if failures.is_some() || !has_times {
                return self.intervals(from, to, failures, units);
            }
        }

        let time = self.column(&times)?;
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
        let entry = self.entry_column(time)?;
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
            let has_failed = match &state {
                Some(state) => state.has_failed(self.table, row)?,
                None => true,
            };
            let count = match count {
                Some(count) => self.count(row, count)?,
                None => 1,
            };
            Ok(Life {
                entry: self.entry(row, entry)?,
                time,
                has_failed,
                count,
            })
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
            .arranged()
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

    pub fn number(&self, row: Row, column: Column) -> Result<f64> {
        if row.text(column).ends_with('%') || self.table.unit(column) == Some("%") {
            return Err(row.at(Error::input(format!(
                "column `{}` cannot hold a percentage",
                self.table.key(column)
            ))));
        }
        row.filled(column, row.number(column)?)
    }

    pub fn count(&self, row: Row, column: Column) -> Result<u64> {
        let count = self.number(row, column)?;
        if count < 0.0 || count.fract() != 0.0 {
            let cause = format!("the count {count} is not a whole number of 0 or more");
            let key = self.table.key(column);
            let remedy = format!("in column `{key}`, give the number of units in this row alone");
            return Err(row.at(Error::input(cause).help(remedy)));
        }
        Ok(count as u64)
    }
}
