//! Tables with columns `from` and `to`: failures counted on a test, or found at inspections.

use itertools::Itertools;

use super::shapes::{COUNT, Reader};
use super::state::{RUNNING, State};
use crate::error::{Error, Result, Setting, say};
use crate::formats::table::{Column, Row};
use crate::life_data::{Inspection, Records};
use crate::sorting::Arrange;

/// The names of a count of units that leave the records while running. Under the other names of
/// [`RUNNING`], a table more often shows all the units that are left.
const CENSORED: &[&str] = &["censored", "right censored", "suspended", "suspension"];

/// How spreadsheets, R and pandas write that a cell has no value, and that an interval has no end.
const MISSING: [&str; 5] = ["", "na", "n/a", "nan", "<na>"];
const ENDLESS: [&str; 4] = ["inf", "+inf", "infinity", "∞"];

/// A row's `from` and `to`, each unless it is missing.
type Ends = (Option<f64>, Option<f64>);

/// How a row tells its numbers of failed and of running units.
enum Counts {
    /// Each has its column.
    Apart {
        failures: Column,
        censored: Option<Column>,
    },
    /// A row's units are alike: one, unless a column counts them.
    Alike {
        count: Option<Column>,
        state: Option<State>,
    },
}

impl Reader<'_> {
    pub fn intervals(
        &mut self,
        from: Column,
        to: Column,
        failures: Option<Column>,
        units: Option<u64>,
    ) -> Result<Records> {
        self.used = [from, to].into_iter().chain(failures).collect();
        let entry = self.entry_column(from)?;
        let ends: Vec<Ends> = self
            .rows
            .iter()
            .map(|&row| self.ends(row, from, to))
            .try_collect()?;
        let are_groups = units.is_some() && are_apart(&ends);
        let counts = self.counts(failures, &ends, are_groups)?;

        let tells_of_running = ends.iter().any(|(_, to)| to.is_none())
            || matches!(
                counts,
                Counts::Apart {
                    censored: Some(_),
                    ..
                } | Counts::Alike { state: Some(_), .. }
            );
        if units.is_none() && entry.is_none() && !tells_of_running {
            let remedy = say!(
                "give {} (in a model file, `units = N`), counting those that outlasted the last \
                 interval too, or count the units still running at `to` in a column `censored`",
                Setting::Units.to("N")
            );
            let error = Error::input("grouped records need the number of units on test");
            return Err(self.table.at_header(error.advise(remedy)));
        }

        let record = |(&row, &(from, to)): (&Row, &Ends)| {
            let entry = self.entry(row, entry)?;
            let (failures, censored) = self.failed_and_running(row, &counts, to.is_some())?;
            Ok(Inspection {
                entry,
                // Found failed at the first inspection: left-censored.
                from: from.unwrap_or(entry),
                to,
                failures,
                censored,
            })
        };
        let rows = self.rows.iter().zip(&ends).map(record);
        Records::inspected(rows, units, &|index, error| self.rows[index].at(error))
    }

    fn ends(&self, row: Row, from: Column, to: Column) -> Result<Ends> {
        let has_from = !is_among(&MISSING, row, from);
        let has_to = !is_among(&MISSING, row, to) && !is_among(&ENDLESS, row, to);
        if !has_from && !has_to {
            let error = Error::input("the cells in columns `from` and `to` are both empty");
            return Err(row.at(error.help("fill in one of them, or remove the row")));
        }
        Ok((
            has_from.then(|| self.number(row, from)).transpose()?,
            has_to.then(|| self.number(row, to)).transpose()?,
        ))
    }

    /// If the rows `are_groups` of one test, any name of `failures` counts failures.
    fn counts(
        &mut self,
        failures: Option<Column>,
        ends: &[Ends],
        are_groups: bool,
    ) -> Result<Counts> {
        let table = self.table;
        let Some(failures) = failures else {
            let count = self.column(COUNT)?;
            return self.alike(count);
        };
        let key = table.key(failures);
        let is_only_a_count = !["failures", "failed"].contains(&key);

        let Some(censored) = self.column(&[CENSORED, RUNNING].concat())? else {
            if is_only_a_count && !are_groups {
                return self.alike(Some(failures));
            }
            if key == "failed" && !are_groups && self.are_flags(failures) {
                return self.flagged(failures, ends);
            }
            return Ok(Counts::Apart {
                failures,
                censored: None,
            });
        };

        let other = table.key(censored);
        if !CENSORED.contains(&other) {
            let cause = format!(
                "column `{other}` may count the units that leave the records at `to`, or all that \
                 are left"
            );
            let remedy = "name it `censored` if they leave; remove it if it only follows from \
                          `failures`";
            return Err(table.at_header(Error::input(cause).help(remedy)));
        }
        if is_only_a_count && self.are_flags(censored) {
            let cause = format!("beside `{key}`, column `{other}` may count units or mark rows");
            let remedy = "count each row's units in columns `failures` and `censored`";
            return Err(table.at_header(Error::input(cause).help(remedy)));
        }
        Ok(Counts::Apart {
            failures,
            censored: Some(censored),
        })
    }

    fn alike(&mut self, count: Option<Column>) -> Result<Counts> {
        let unused = self.unused().collect_vec();
        let state = State::find(self.table, &self.rows, &unused, &mut self.remarks)?;
        self.used.extend(state.as_ref().map(|state| state.column));
        Ok(Counts::Alike { count, state })
    }

    /// A column `failed` of yes and no gives the state of one unit a row, or of `count` units.
    fn flagged(&mut self, failed: Column, ends: &[Ends]) -> Result<Counts> {
        // Programs for survival analysis write entry, time and state in just this way.
        let is_running_at_to = |(row, (_, to)): &(&Row, &Ends)| {
            to.is_some() && matches!(row.flag(failed), Ok(Some(false)))
        };
        if let Some((row, _)) = self.rows.iter().zip(ends).find(is_running_at_to) {
            let cause = "this row may be an interval without failures, or a unit that still runs";
            let remedy = "name the columns `entry` and `time` if a unit was watched from the one \
                          to the other; leave `to` empty for a unit still running at `from`; or \
                          count in columns `failures` and `censored`";
            return Err(row.at(Error::input(cause).help(remedy)));
        }
        let count = self.column(COUNT)?;
        self.alike(count)
    }

    fn are_flags(&self, column: Column) -> bool {
        self.rows.iter().all(|row| row.flag(column).is_ok())
    }

    fn failed_and_running(&self, row: Row, counts: &Counts, has_end: bool) -> Result<(u64, u64)> {
        match *counts {
            Counts::Apart { failures, censored } if has_end => {
                let failed = self.count(row, failures)?;
                Ok((failed, self.count_in(row, censored)?.unwrap_or(0)))
            }
            Counts::Apart { failures, censored } => {
                let filled = |&column: &Column| !is_among(&MISSING, row, column);
                let failed = self
                    .count_in(row, Some(failures).filter(filled))?
                    .unwrap_or(0);
                let running = self.count_in(row, censored.filter(filled))?;
                // A row that counts no running units, and no failures, is one unit.
                Ok((failed, running.unwrap_or(u64::from(failed == 0))))
            }
            Counts::Alike { count, ref state } => {
                let count = self.count_in(row, count)?.unwrap_or(1);
                let has_failed = match state {
                    Some(state) => state.has_failed(self.table, row)?,
                    None => has_end,
                };
                if has_failed && !has_end {
                    let cause = "the unit has failed, but an empty `to` says that it still runs";
                    let remedy = "give the age at which it was found failed, the same as `from` \
                                  if that is known exactly";
                    return Err(row.at(Error::input(cause).help(remedy)));
                }
                Ok(if has_failed { (count, 0) } else { (0, count) })
            }
        }
    }

    fn count_in(&self, row: Row, column: Option<Column>) -> Result<Option<u64>> {
        column.map(|column| self.count(row, column)).transpose()
    }
}

fn is_among(words: &[&str], row: Row, column: Column) -> bool {
    let text = row.text(column);
    words.iter().any(|word| text.eq_ignore_ascii_case(word))
}

/// Whether the rows are whole intervals, of which no two overlap.
fn are_apart(ends: &[Ends]) -> bool {
    let whole: Option<Vec<(f64, f64)>> = ends.iter().map(|&(from, to)| from.zip(to)).collect();
    whole.is_some_and(|mut whole| {
        whole.arrange_by(|a, b| a.1.total_cmp(&b.1));
        whole.iter().all(|(from, to)| from < to) && whole.array_windows().all(|[a, b]| a.1 <= b.0)
    })
}
