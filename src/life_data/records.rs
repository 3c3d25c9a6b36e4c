//! Failure records in their three shapes, checked once.

use itertools::Itertools;

use super::field_records::{Inspection, checked_entry};
use super::sample::{Entry, Event, Sample, Timing};
use crate::budget::Budget;
use crate::error::{Error, Result, Setting, say};
use crate::numeric::{Decimal, Semiring};
use crate::sorting::Arrange;

/// Counts are held in doubles, which are exact up to here.
const MOST_UNITS: f64 = 1e15;

/// A later time could not be squared.
const LATEST_TIME: f64 = 1e150;

/// Failure times, failures counted by interval, or a table of R(t). Units may also be
/// [first seen in service](Self::from_entries), or [inspected](Self::from_inspections).
///
/// ```
/// use pathcut::life_data::Records;
///
/// // Two units failed at 10 hours and one at 25. One more was still running at 40.
/// let failed = [true, true, false];
/// let times = Records::from_times(&[10.0, 25.0, 40.0], Some(&failed), Some(&[2, 1, 1]))?;
/// assert_eq!(times.fit()?.failures, Some(3));
///
/// let groups = Records::from_groups(&[0.0, 5.0], &[5.0, 7.0], &[3, 2], 100)?;
/// assert_eq!(groups.fit()?.points[1].unreliability, 0.05);
///
/// let table = Records::from_reliability(&[10.0, 20.0, 30.0], &[0.9, 0.7, 0.4])?;
/// assert_eq!(table.fit()?.n, None);
/// # Ok::<(), pathcut::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Records {
    pub(super) data: Data,
    /// The refusal of a law with more parameters than there are distinct times. It is made here,
    /// while it can still point at the last of their rows.
    pub(super) too_few_times: Error,
    pub(super) budget: Budget,
    pub(crate) unit: Option<String>,
    /// What the reader left out or assumed.
    pub(crate) notes: Vec<String>,
}

#[derive(Clone, Debug)]
pub(super) enum Data {
    Sample(Sample),
    /// Rising times, each with its R.
    Curve(Vec<(f64, Decimal)>),
}

impl Data {
    /// How many parameters the records can settle.
    pub fn distinct_times(&self) -> usize {
        match self {
            Self::Sample(sample) => sample.failing().count(),
            Self::Curve(points) => {
                let one = Decimal::one();
                points
                    .iter()
                    .filter(|(_, r)| !r.is_zero() && *r != one)
                    .count()
            }
        }
    }
}

/// Points an error at the record of this index.
pub(super) type Blame<'a> = &'a dyn Fn(usize, Error) -> Error;

/// A row of exact times.
pub(crate) struct Life {
    /// The age from which its units were seen.
    pub entry: f64,
    pub time: f64,
    pub has_failed: bool,
    pub count: u64,
}

/// A row of a table of R(t).
struct CurveRow {
    index: usize,
    time: f64,
    reliability: Decimal,
}

impl Records {
    /// Units by their times. `failed` is false for one that is still running, and `counts` repeats
    /// a record.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Input`](crate::ErrorKind::Input) if the lists differ in length, a time is
    /// negative or no number, or no unit has failed. [`ErrorKind::Limit`](crate::ErrorKind::Limit)
    /// for more than 10¹⁵ units.
    pub fn from_times(
        times: &[f64],
        failed: Option<&[bool]>,
        counts: Option<&[u64]>,
    ) -> Result<Self> {
        Self::of_lists(None, times, failed, counts)
    }

    pub(super) fn of_lists(
        entry: Option<&[f64]>,
        times: &[f64],
        failed: Option<&[bool]>,
        counts: Option<&[u64]>,
    ) -> Result<Self> {
        require_same_lengths(&[
            entry.map(<[_]>::len),
            Some(times.len()),
            failed.map(<[_]>::len),
            counts.map(<[_]>::len),
        ])?;
        let row = |index: usize| {
            Ok(Life {
                entry: entry.map_or(0.0, |all| all[index]),
                time: times[index],
                has_failed: failed.is_none_or(|all| all[index]),
                count: counts.map_or(1, |all| all[index]),
            })
        };
        Self::exact((0..times.len()).map(row), None, &by_position)
    }

    /// Failures counted in intervals, among `units` that all started at time 0.
    ///
    /// # Errors
    ///
    /// As for [`from_times`](Self::from_times), and if an interval ends before it starts, or there
    /// are more failures than units.
    pub fn from_groups(from: &[f64], to: &[f64], failures: &[u64], units: u64) -> Result<Self> {
        require_same_lengths(&[from.len(), to.len(), failures.len()].map(Some))?;
        let row = |index: usize| {
            Ok(Inspection {
                entry: 0.0,
                from: from[index],
                to: Some(to[index]),
                failures: failures[index],
                censored: 0,
            })
        };
        Self::inspected((0..from.len()).map(row), Some(units), &by_position)
    }

    /// A table of R(t), with no count of units behind it.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Input`](crate::ErrorKind::Input) if the lists differ in length, a time is
    /// negative or no number, or R is no probability, rises, has two values at one time or never
    /// falls.
    pub fn from_reliability(times: &[f64], reliability: &[f64]) -> Result<Self> {
        require_same_lengths(&[times.len(), reliability.len()].map(Some))?;
        let row = |index: usize| match Decimal::from_f64(reliability[index]) {
            Some(r) => Ok((times[index], r)),
            None => Err(by_position(
                index,
                Error::input("the reliability is not a number"),
            )),
        };
        Self::curve((0..times.len()).map(row), &by_position)
    }

    /// Fits within this budget.
    #[must_use]
    pub fn within(self, budget: Budget) -> Self {
        Self { budget, ..self }
    }

    /// From rows of exact times.
    pub(crate) fn exact(
        rows: impl Iterator<Item = Result<Life>>,
        units: Option<u64>,
        blame: Blame,
    ) -> Result<Self> {
        let mut events = Vec::with_capacity(rows.size_hint().0);
        let mut entries = Vec::new();
        for (index, row) in rows.enumerate() {
            let life = row?;
            let time = checked_time(life.time).map_err(|error| blame(index, error))?;
            let count = life.count as f64;
            let event = if life.has_failed {
                Event::at(time, count, 0.0)
            } else {
                Event::at(time, 0.0, count)
            };
            entries.extend(checked_entry(life.entry, &event).map_err(|error| blame(index, error))?);
            events.push(event);
        }
        Self::of_events(events, entries, units, blame)
    }

    /// From one event for each row, and the entries of the rows that have one.
    pub(super) fn of_events(
        mut events: Vec<Event>,
        entries: Vec<Entry>,
        units: Option<u64>,
        blame: Blame,
    ) -> Result<Self> {
        add_unlisted(&mut events, &entries, units, blame)?;
        let last = last_failure(&events, blame)?;
        Ok(Self::new(
            Data::Sample(Sample::new(events, entries)),
            last,
            blame,
        ))
    }

    /// From each row's time and R.
    pub(crate) fn curve(
        rows: impl Iterator<Item = Result<(f64, Decimal)>>,
        blame: Blame,
    ) -> Result<Self> {
        let mut checked = Vec::new();
        for (index, row) in rows.enumerate() {
            checked.push(checked_curve_row(index, row?).map_err(|error| blame(index, error))?);
        }
        Self::of_curve_rows(checked, blame)
    }

    fn of_curve_rows(mut rows: Vec<CurveRow>, blame: Blame) -> Result<Self> {
        rows.arrange_by(|a, b| a.time.total_cmp(&b.time));
        rows.dedup_by(|a, b| a.time == b.time && a.reliability == b.reliability);
        for [earlier, later] in rows.array_windows() {
            require_falling(earlier, later).map_err(|error| blame(later.index, error))?;
        }

        let last = rows.last().map_or(0, |row| row.index);
        if rows
            .last()
            .is_none_or(|row| row.reliability == Decimal::one())
        {
            return Err(blame(last, no_failures()));
        }
        let points = rows.into_iter().map(|row| (row.time, row.reliability));
        Ok(Self::new(Data::Curve(points.collect()), last, blame))
    }

    /// `last` is the index of the last record with a failure.
    fn new(data: Data, last: usize, blame: Blame) -> Self {
        let count = data.distinct_times();
        let cause = match &data {
            Data::Sample(sample) if sample.timing != Timing::Exact => {
                format!("too few distinct times: only {count} of the intervals with failures")
            }
            Data::Sample(_) => format!("too few distinct failure times: only {count}"),
            Data::Curve(_) => {
                format!("too few distinct times with a reliability between 0 and 1: only {count}")
            }
        };
        Self {
            data,
            too_few_times: blame(last, Error::input(cause)),
            budget: Budget::default(),
            unit: None,
            notes: Vec::new(),
        }
    }
}

pub(super) fn by_position(index: usize, error: Error) -> Error {
    Error::input(format!("at index {index}: {}", error.message()))
}

/// A list that was not given has no length.
pub(super) fn require_same_lengths(lengths: &[Option<usize>]) -> Result<()> {
    if !lengths.iter().flatten().all_equal() {
        let lengths = lengths.iter().flatten().join(", ");
        return Err(Error::input(format!(
            "the lists differ in length: {lengths}"
        )));
    }
    if lengths.contains(&Some(0)) {
        return Err(Error::input("there are no records"));
    }
    Ok(())
}

pub(super) fn checked_time(time: f64) -> Result<f64> {
    match time {
        // The sum turns −0 into 0.
        0.0..=LATEST_TIME => Ok(time + 0.0),
        ..0.0 => {
            let remedy =
                "give each unit's age; mark a unit that is still running by 0 in a column `failed`";
            Err(Error::input(format!("the time {time} is negative")).help(remedy))
        }
        _ => Err(Error::input(format!(
            "the time {time:e} is not a number up to {LATEST_TIME:e}"
        ))),
    }
}

fn checked_curve_row(index: usize, (time, reliability): (f64, Decimal)) -> Result<CurveRow> {
    if !reliability.is_probability() {
        let error = Error::input(format!(
            "the reliability {reliability} is not between 0 and 1"
        ));
        return Err(error.help("for percentages, write `(%)` after the column's name"));
    }
    Ok(CurveRow {
        index,
        time: checked_time(time)?,
        reliability,
    })
}

fn require_falling(earlier: &CurveRow, later: &CurveRow) -> Result<()> {
    let time = later.time;
    let before = &earlier.reliability;
    let after = &later.reliability;
    if time == earlier.time {
        let cause = format!("time {time} has two reliabilities, {before} and {after}");
        return Err(Error::input(cause));
    }
    if after > before {
        let start = earlier.time;
        let cause = format!(
            "the reliability rises, from {before} at time {start} to {after} at time {time}"
        );
        return Err(Error::input(cause).help("R(t) is the share still working, so it never rises"));
    }
    Ok(())
}

/// Makes the units that no row lists run until the last time, and refuses rows that list more than
/// there are.
fn add_unlisted(
    events: &mut [Event],
    entries: &[Entry],
    units: Option<u64>,
    blame: Blame,
) -> Result<()> {
    let mut listed = 0.0;
    for (index, event) in events.iter().enumerate() {
        listed += event.failed + event.running;
        if let Some(units) = units
            && listed > units as f64
        {
            return Err(blame(index, more_than_units(events, listed, units)));
        }
    }

    let units = units.map_or(listed, |units| units as f64);
    if units > MOST_UNITS {
        let cause = format!("the records count more than the limit of {MOST_UNITS:e} units");
        return Err(Error::limit(cause));
    }
    if units > listed && !entries.is_empty() {
        let cause = format!(
            "the records list {listed} of {units} units, and the others' ages at entry are unknown"
        );
        let remedy = say!(
            "list every unit with its entry, and leave out {}",
            Setting::Units
        );
        return Err(blame(events.len() - 1, Error::input(cause).advise(remedy)));
    }
    if let Some(last) = events.iter_mut().max_by(|a, b| a.time.total_cmp(&b.time)) {
        last.running += units - listed;
    }
    Ok(())
}

fn more_than_units(events: &[Event], listed: f64, units: u64) -> Error {
    let has_running = events.iter().any(|event| event.running > 0.0);
    let what = if has_running { "records" } else { "failures" };
    let cause = format!("more {what} than units: {listed} up to here, of {units} units");
    let option = Setting::Units.subject();
    Error::input(cause).advise(say!(
        "{} is the number of all units on test, failed or not",
        option
    ))
}

fn no_failures() -> Error {
    Error::input("no unit has failed, so no law can be fitted")
        .help("the records need at least one failure")
}

fn last_failure(events: &[Event], blame: Blame) -> Result<usize> {
    let last = events.iter().rposition(|event| event.failed > 0.0);
    last.ok_or_else(|| blame(events.len().saturating_sub(1), no_failures()))
}
