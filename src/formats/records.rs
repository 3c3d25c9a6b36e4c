//! Failure records from a table.

use std::path::Path;
use std::sync::Arc;

use itertools::Itertools;

use super::decode;
use super::table::{Column, Needs, Row, Table};
use crate::error::{Error, Result};
use crate::life_data::{Distribution, ReadOptions, Records};
use crate::model::law::Law;
use crate::model::{Failure, Value};
use crate::numeric::{Decimal, Weight};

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
const FAILED: &[&str] = &["failed", "failure", "fail", "event", "observed"];
const RUNNING: &[&str] = &["censored", "right censored", "suspended", "suspension", "running", "survived"];
/// Programs disagree on what 1 means under these names, so only words are read there.
const STATE: &[&str] = &["status", "state", "censor", "censoring", "cens", "f/s"];
const COUNT: &[&str] = &["count", "quantity", "qty", "frequency", "failures"];
const FAILURES: &[&str] = &["failures", "failed", "count", "frequency"];
const RELIABILITY: &[&str] = &["reliability", "survival", "r"];
const UNRELIABILITY: &[&str] = &["unreliability"];

const NEEDS: Needs = Needs {
    found: &|keys| {
        let has = |names: &[&str]| keys.iter().any(|key| names.contains(&key.as_str()));
        has(TIME) || has(&["from"]) && has(&["to"]) && has(FAILURES)
    },
    described: "a column `time`, or columns `from`, `to` and `failures`",
};

/// The failure data of a component such as `{ law = "weibull", data = "pumps.csv" }`: what `fit` gives for that law.
pub(crate) fn fitted(law: Distribution, data: &Path, units: Option<u64>) -> Result<Failure> {
    Ok(match Records::read_with(data, &ReadOptions { units, sheet: None })?.estimate(law)? {
        Law::Exponential { rate } => Failure::Rate(Value::from(Decimal::from_f64(rate).unwrap_or_default())),
        law => Failure::Law(Arc::new(law)),
    })
}

impl Records {
    /// Reads a CSV, TSV or xlsx file, or standard input for `-`. Its columns tell which shape of records it holds.
    pub fn read(path: impl AsRef<Path>) -> Result<Self> {
        Self::read_with(path, &ReadOptions::default())
    }

    /// The same with options. Grouped records need [`ReadOptions::units`].
    pub fn read_with(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Self> {
        let path = path.as_ref();
        let (name, bytes) = (decode::name(path), decode::read(path)?);
        let table = Table::read(&name, bytes.clone(), options.sheet.as_deref(), &NEEDS)
            .or_else(|error| Table::of_list(&name, bytes, "time").filter(|_| options.sheet.is_none()).ok_or(error))?;
        let mut reader = Reader { table: &table, rows: table.rows().collect(), used: Vec::new(), notes: Vec::new() };
        let mut records = reader.records(options.units)?;
        records.unit = reader.used.first().and_then(|&time| table.unit(time)).map(str::to_owned);
        let unused = table.columns().filter(|column| !reader.used.contains(column) && !table.key(*column).is_empty());
        let unused = unused.map(|column| format!("`{}`", table.key(column))).join(", ");
        records.notes = reader.notes;
        records.notes.extend((!unused.is_empty()).then(|| format!("columns not used: {unused}")));
        Ok(records)
    }
}

struct Reader<'a> {
    table: &'a Table,
    rows: Vec<Row<'a>>,
    /// The first is a column of times.
    used: Vec<Column>,
    notes: Vec<String>,
}

impl Reader<'_> {
    fn column(&mut self, names: &[&str]) -> Result<Option<Column>> {
        let column = self.table.column(names)?;
        self.used.extend(column);
        Ok(column)
    }

    fn records(&mut self, units: Option<u64>) -> Result<Records> {
        self.drop_summaries();
        let table = self.table;
        if let (Some(from), Some(to), Some(failures)) =
            (table.column(&["from"])?, table.column(&["to"])?, table.column(FAILURES)?)
        {
            self.used = vec![from, to, failures];
            return self.grouped([from, to, failures], units);
        }
        let time = self.column(TIME)?.ok_or_else(|| table.at_header(Error::input("no column holds the times")))?;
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
        const SUMMARIES: [&str; 9] =
            ["total", "totals", "grand total", "sum", "mean", "average", "median", "mttf", "mtbf"];
        while let [_, .., last] = self.rows[..]
            && let Some(label) = self.table.columns().map(|column| last.text(column)).find(|text| !text.is_empty())
            && SUMMARIES.contains(&label.trim_end_matches(':').to_lowercase().as_str())
        {
            self.notes.push(format!("the row `{label}` is left out"));
            self.rows.pop();
        }
    }

    fn grouped(&self, [from, to, failures]: [Column; 3], units: Option<u64>) -> Result<Records> {
        let Some(units) = units else {
            return Err(self.table.at_header(Error::input("grouped records need the number of units on test")).help(
                "give --units N (in a model file, `units = N`), counting those that outlasted the last interval too",
            ));
        };
        if let Some(column) = self.table.column(RUNNING)? {
            let cause = format!("grouped records cannot have units withdrawn in column `{}`", self.table.key(column));
            return Err(self.table.at_header(Error::input(cause)).help("remove it if it only follows from `failures`"));
        }
        let record = |&row: &Row| Ok((self.number(row, from)?, self.number(row, to)?, self.count(row, failures)?));
        Records::grouped(self.rows.iter().map(record), units, &|index, error| self.rows[index].at(error))
    }

    fn curve(&self, time: Column, share: Column, units: Option<u64>) -> Result<Records> {
        if units.is_some() {
            return Err(Error::input("a table of R(t) takes no number of units")
                .help("leave out --units, or give the counts in columns `from`, `to` and `failures`"));
        }
        let is_reliability = RELIABILITY.contains(&self.table.key(share));
        let record = |&row: &Row| {
            let value = self.filled(row, share, row.decimal(share)?)?;
            Ok((self.number(row, time)?, if is_reliability { value } else { &Decimal::one() - &value }))
        };
        Records::curve(self.rows.iter().map(record), &|index, error| self.rows[index].at(error))
    }

    fn exact(&mut self, time: Column, units: Option<u64>) -> Result<Records> {
        let state = self.column(&[FAILED, RUNNING, STATE].concat())?;
        let count = self.column(COUNT)?;
        if let Some(count) = count.filter(|&count| self.table.key(count) == "failures")
            && (state.is_some() || self.rows.iter().any(|row| row.text(count) == "0"))
        {
            return Err(self
                .table
                .at_header(Error::input("beside `time`, column `failures` may count units or mark those that failed"))
                .help("name it `count` or `failed`"));
        }
        // Beside a T, an F is false; otherwise it is a failure.
        let has_t = state.is_some_and(|state| self.rows.iter().any(|row| row.text(state).eq_ignore_ascii_case("t")));
        let record = |&row: &Row| {
            let time = self.number(row, time)?;
            let failed = state.map_or(Ok(true), |state| self.has_failed(row, state, has_t))?;
            Ok((time, failed, count.map_or(Ok(1), |count| self.count(row, count))?))
        };
        Records::exact(self.rows.iter().map(record), units, &|index, error| self.rows[index].at(error))
    }

    fn has_failed(&self, row: Row, state: Column, has_t: bool) -> Result<bool> {
        let (text, key) = (row.text(state), self.table.key(state));
        let among = |words: &[&str]| words.iter().any(|word| text.eq_ignore_ascii_case(word));
        if among(&["failed", "failure", "fail"]) || among(&["f"]) && !has_t {
            Ok(true)
        } else if among(RUNNING) || among(&["s", "c", "working"]) {
            Ok(false)
        } else if STATE.contains(&key) {
            Err(row
                .at(Error::input(format!("`{text}` in column `{key}` does not tell whether the unit has failed")))
                .help("name the column `failed` if 1 marks a failure, or `censored` if 1 marks a unit still running"))
        } else {
            Ok(self.filled(row, state, row.flag(state)?)? == FAILED.contains(&key))
        }
    }

    fn filled<T>(&self, row: Row, column: Column, cell: Option<T>) -> Result<T> {
        let cause = || format!("the cell in column `{}` is empty", self.table.key(column));
        cell.ok_or_else(|| row.at(Error::input(cause())).help("fill it in, or remove the row"))
    }

    fn number(&self, row: Row, column: Column) -> Result<f64> {
        if row.text(column).ends_with('%') || self.table.unit(column) == Some("%") {
            return Err(row.at(Error::input(format!("column `{}` cannot hold a percentage", self.table.key(column)))));
        }
        self.filled(row, column, row.number(column)?)
    }

    fn count(&self, row: Row, column: Column) -> Result<u64> {
        let count = self.number(row, column)?;
        if count < 0.0 || count.fract() != 0.0 {
            return Err(row.at(Error::input(format!("the count {count} is not a whole number of 0 or more"))));
        }
        Ok(count as u64)
    }
}
