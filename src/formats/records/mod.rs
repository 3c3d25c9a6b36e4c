//! Failure records from a table.

mod entry;
mod intervals;
mod shapes;
mod state;

use std::path::Path;
use std::sync::Arc;

use shapes::{LOOSELY, NEEDS, ONE_ROW_A_UNIT};

use super::decode;
use super::foreign::Suspect;
use super::table::Table;
use crate::budget::Budget;
use crate::error::{Error, Result};
use crate::life_data::{Distribution, ReadOptions, Records};
use crate::model::Failure;
use crate::model::data::write::decimal;
use crate::model::law::Law;

/// The failure data of a component such as `{ law = "weibull", data = "pumps.csv" }`: what `fit`
/// gives for that law.
///
/// The reader's notes come with it. Its doubts are among them, since a model file that once opened
/// keeps opening.
pub(crate) fn fitted(
    law: Distribution,
    data: &Path,
    units: Option<u64>,
) -> Result<(Failure, Vec<String>)> {
    let (mut records, doubts) = read(data, &ReadOptions { units, sheet: None })?;
    for doubt in doubts {
        let remedy = doubt.remedy().unwrap_or_default();
        records.notes.push(format!("{}; {remedy}", doubt.message()));
    }
    let failure = match records.estimate(law)? {
        Law::Exponential { rate } => Failure::Rate(decimal(rate).into()),
        law => Failure::Law(Arc::new(law)),
    };
    Ok((failure, records.notes))
}

impl Records {
    /// Reads a CSV, TSV or xlsx file, or standard input for `-`. Its columns tell which shape of
    /// records it holds.
    ///
    /// ```
    /// use pathcut::life_data::Records;
    ///
    /// let folder = tempfile::tempdir()?;
    /// let path = folder.path().join("pumps.csv");
    /// std::fs::write(&path, "time,failed\n120,1\n340,maybe\n")?;
    /// assert_eq!(Records::read(&path).unwrap_err().line(), Some(3));
    ///
    /// std::fs::write(&path, "time,failed\n120,1\n340,0\n")?;
    /// assert!(Records::read(&path).is_ok());
    /// # Ok::<(), std::io::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Input`](crate::ErrorKind::Input) if the file cannot be read, a cell is wrong,
    /// or a column that is left out might change the fit.
    /// [`ErrorKind::Limit`](crate::ErrorKind::Limit) if it is too large.
    pub fn read(path: impl AsRef<Path>) -> Result<Self> {
        Self::read_with(path, &ReadOptions::default())
    }

    /// The same with options. Intervals need [`ReadOptions::units`], unless their rows tell of the
    /// units still running.
    ///
    /// # Errors
    ///
    /// As [`read`](Self::read).
    pub fn read_with(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Self> {
        let (records, doubts) = read(path.as_ref(), options)?;
        doubts.into_iter().next().map_or(Ok(records), Err)
    }
}

/// The records, and what is ambiguous about them.
fn read(path: &Path, options: &ReadOptions) -> Result<(Records, Vec<Error>)> {
    let budget = Budget::default();
    let name = decode::name(path);
    let bytes = decode::read(path, &budget)?;
    // The records take about as much again as their table.
    budget.make_room(2 * Table::bytes_to_read(&bytes))?;

    let under = |needs| Table::read(&name, bytes.clone(), options.sheet.as_deref(), needs);
    let list = || Table::of_list(&name, bytes.clone(), "time").filter(|_| options.sheet.is_none());
    let unusual = || under(&LOOSELY).or_else(|_| under(&ONE_ROW_A_UNIT)).ok();
    let table = under(&NEEDS).or_else(|error| list().or_else(unusual).ok_or(error));
    let table = table.map_err(|error| Suspect::new(&name, &bytes).explain(error))?;
    shapes::read(&table, options.units)
}
