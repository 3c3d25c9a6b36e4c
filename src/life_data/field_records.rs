//! Records from the field: units that are first seen in service, and failures that are found at
//! inspections.

use super::records::{Blame, Records, by_position, checked_time, require_same_lengths};
use super::sample::{Entry, Event};
use crate::error::{Error, Result};

/// A row of counts in an interval.
pub(crate) struct Inspection {
    /// The age from which its units were seen.
    pub entry: f64,
    pub from: f64,
    /// Without one, all its units were still running at `from`.
    pub to: Option<f64>,
    pub failures: u64,
    /// Units still running at `to`.
    pub censored: u64,
}

impl Records {
    /// As [`from_times`](Self::from_times), for units that were seen only from their ages at
    /// `entry`. Units that failed before they could be seen are missing from such records, and the
    /// fit allows for that left truncation.
    ///
    /// ```
    /// use pathcut::life_data::{Distribution, Records};
    ///
    /// let entry = [0.0, 10.0, 20.0, 20.0];
    /// let failed = [true, true, true, false];
    /// let times = [25.0, 30.0, 45.0, 40.0];
    /// let fit = Records::from_entries(&entry, &times, Some(&failed), None)?.fit()?;
    ///
    /// // Three failures in the 90 hours for which the units were watched.
    /// let exponential = fit.law(Distribution::Exponential).unwrap();
    /// assert!((exponential.mean_life.value - 30.0).abs() < 1e-9);
    /// # Ok::<(), pathcut::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As for [`from_times`](Self::from_times), and if a unit enters after its time, or fails at
    /// its entry.
    pub fn from_entries(
        entry: &[f64],
        times: &[f64],
        failed: Option<&[bool]>,
        counts: Option<&[u64]>,
    ) -> Result<Self> {
        Self::of_lists(Some(entry), times, failed, counts)
    }

    /// Counts in intervals, which may overlap. The `failures` happened after `from` and by `to`,
    /// or exactly then if the two are equal, and the `censored` units were still running at `to`.
    /// If `to` is infinite, both counts are of units that were still running at `from`. A row's
    /// units were seen from its `entry`, or else from new.
    ///
    /// ```
    /// use pathcut::life_data::{Estimator, Records};
    ///
    /// // One failure by 2 years, one between 1 and 3, and two units still running at 4.
    /// let (from, to) = ([0.0, 1.0, 4.0], [2.0, 3.0, f64::INFINITY]);
    /// let fit = Records::from_inspections(&from, &to, &[1, 1, 0], &[0, 0, 2], None)?.fit()?;
    ///
    /// assert_eq!(fit.estimator, Some(Estimator::Turnbull));
    /// assert_eq!((fit.intervals[0].from, fit.intervals[0].to), (1.0, 2.0));
    /// assert!((fit.points[0].reliability - 0.5).abs() < 1e-6);
    /// # Ok::<(), pathcut::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As for [`from_entries`](Self::from_entries), and if an interval ends before it starts, or
    /// holds failures and starts before its units' entry.
    pub fn from_inspections(
        from: &[f64],
        to: &[f64],
        failures: &[u64],
        censored: &[u64],
        entry: Option<&[f64]>,
    ) -> Result<Self> {
        require_same_lengths(&[
            Some(from.len()),
            Some(to.len()),
            Some(failures.len()),
            Some(censored.len()),
            entry.map(<[_]>::len),
        ])?;
        let row = |index: usize| {
            Ok(Inspection {
                entry: entry.map_or(0.0, |all| all[index]),
                from: from[index],
                to: Some(to[index]).filter(|&to| to != f64::INFINITY),
                failures: failures[index],
                censored: censored[index],
            })
        };
        Self::inspected((0..from.len()).map(row), None, &by_position)
    }

    /// From rows of intervals.
    pub(crate) fn inspected(
        rows: impl Iterator<Item = Result<Inspection>>,
        units: Option<u64>,
        blame: Blame,
    ) -> Result<Self> {
        let mut events = Vec::with_capacity(rows.size_hint().0);
        let mut entries = Vec::new();
        for (index, row) in rows.enumerate() {
            let row = row?;
            let event = checked_interval(&row).map_err(|error| blame(index, error))?;
            entries.extend(checked_entry(row.entry, &event).map_err(|error| blame(index, error))?);
            events.push(event);
        }
        Self::of_events(events, entries, units, blame)
    }
}

fn checked_interval(row: &Inspection) -> Result<Event> {
    let from = checked_time(row.from)?;
    let failed = row.failures as f64;
    let running = row.censored as f64;
    let Some(to) = row.to else {
        return Ok(Event::at(from, 0.0, failed + running));
    };

    let time = checked_time(to)?;
    if time < from {
        let cause = format!("the interval from {from} to {time} ends before it starts");
        let remedy = "`from` is the age at which the units were last seen running, and `to` the \
                      age at which they were found failed";
        return Err(Error::input(cause).help(remedy));
    }
    Ok(Event {
        from,
        time,
        failed,
        running,
    })
}

/// The entry of an event's units; none if they were seen from new.
pub(super) fn checked_entry(entry: f64, event: &Event) -> Result<Option<Entry>> {
    const MEANING: &str = "the entry is the age at which a unit was first seen, and 0 for one \
                           that was seen from new";
    if entry == 0.0 {
        return Ok(None);
    }
    if entry < 0.0 {
        return Err(Error::input(format!("the entry {entry} is negative")).help(MEANING));
    }
    let entry = checked_time(entry)?;

    let Event { from, time, .. } = *event;
    if entry > time {
        let cause = format!("the entry at {entry} is after the time {time}");
        let remedy = "count both from when the unit was new, and not the time from its entry";
        return Err(Error::input(cause).help(remedy));
    }
    if event.failed > 0.0 && entry == time {
        let cause = format!("a unit fails at its entry, {entry}, so it was never seen running");
        let remedy = "give the times with more digits, or remove a unit that came already failed";
        return Err(Error::input(cause).help(remedy));
    }
    if event.failed > 0.0 && entry > from {
        let cause =
            format!("the interval from {from} to {time} starts before the entry at {entry}");
        let remedy = "a unit runs when it is first seen, so let the interval start at its entry";
        return Err(Error::input(cause).help(remedy));
    }
    let count = event.failed + event.running;
    Ok((count > 0.0).then_some(Entry { time: entry, count }))
}
