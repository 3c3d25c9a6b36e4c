//! Availability as text, and its curve as CSV.

use std::fmt::{self, Display, Formatter};

use super::lifetime::range;
use super::style::{
    DIGITS, Listing, csv, duration, every_digit, number, probability_to, row, table,
};
use crate::analysis::Interval;
use crate::text::plain;
use crate::time::{Availability, AvailabilityPoint, Sil};

/// The digits of a simulated figure.
const FEW_DIGITS: usize = 5;

fn within(interval: Option<Interval>) -> String {
    interval.map_or(String::new(), |interval| {
        format!("  (95 %: {})", range(&interval))
    })
}

impl Sil {
    /// `SIL 3 in low demand, and SIL 2 in high demand`.
    pub(crate) fn in_words(self) -> String {
        let band = |level: usize| {
            if level == 0 {
                "no SIL".into()
            } else {
                format!("SIL {level}")
            }
        };
        let high = self
            .high_demand
            .map(|level| format!(", and {} in high demand", band(level)));
        format!(
            "{} in low demand{}",
            band(self.low_demand),
            high.unwrap_or_default()
        )
    }
}

impl Availability {
    fn digits(&self) -> usize {
        if self.samples.is_some() {
            FEW_DIGITS
        } else {
            DIGITS
        }
    }

    pub(crate) fn long_run(&self) -> Vec<Vec<String>> {
        let digits = self.digits();
        let unit = self.unit.as_deref();
        let per = unit.map_or(String::new(), |unit| format!(" per {unit}"));
        let frequency = self
            .failure_frequency
            .map_or("undefined".into(), |rate| number(rate, digits) + &per);
        let spell = |time: Option<f64>| duration(time.unwrap_or(f64::NAN), digits, unit);
        let [pfd, pfh] = match self.sil {
            Some(_) if unit.is_none_or(|unit| unit == "h") => [" (PFDavg)", " (PFH)"],
            Some(_) => [" (PFDavg)", ""],
            None => ["", ""],
        };
        let down =
            probability_to(self.long_run_unavailability, digits) + &within(self.long_run_interval);
        let mut rows = vec![
            row(
                "availability",
                probability_to(self.long_run_availability, digits),
            ),
            row(format!("unavailability{pfd}"), down),
            row(
                format!("failure frequency{pfh}"),
                frequency + &within(self.frequency_interval),
            ),
            row("mean up time", spell(self.mean_up_time)),
            row("mean down time", spell(self.mean_down_time)),
        ];
        rows.extend(
            self.sil
                .map(|sil| row("bands of IEC 61508", sil.in_words())),
        );
        rows
    }

    fn curve(&self) -> Listing {
        let time = self
            .unit
            .as_ref()
            .map_or("time".into(), |unit| format!("time ({unit})"));
        let cells = |point: &AvailabilityPoint| {
            vec![
                number(point.time, DIGITS),
                probability_to(point.availability, self.digits()),
                probability_to(point.unavailability, self.digits()),
                point.interval.as_ref().map(range).unwrap_or_default(),
            ]
        };
        Listing::new(
            &[&time, "availability", "unavailability", "at 95 %"],
            self.points.iter().map(cells),
        )
    }

    /// The points of the curve as rows of CSV, with every digit.
    pub fn to_csv(&self) -> String {
        let mut header = vec!["time", "availability", "unavailability"];
        header.extend(
            self.samples
                .iter()
                .flat_map(|_| ["unavailability_lower", "unavailability_upper"]),
        );
        let cells = |point: &AvailabilityPoint| {
            let ends = point
                .interval
                .iter()
                .flat_map(|sure| [sure.lower, sure.upper]);
            [point.time, point.availability, point.unavailability]
                .into_iter()
                .chain(ends)
                .map(every_digit)
                .collect()
        };
        csv(&header, self.points.iter().map(cells))
    }
}

impl Display for Availability {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let digits = self.digits();
        let when = |time| plain(&duration(time, DIGITS, self.unit.as_deref()));
        if let Some(time) = self.time {
            let rows = [
                row("availability", probability_to(self.availability, digits)),
                row(
                    "unavailability",
                    probability_to(self.unavailability, digits) + &within(self.interval),
                ),
            ];
            writeln!(
                f,
                "At {}, if all components work at the start\n{}",
                when(time),
                table(&[], rows)
            )?;
        }
        if let Some((horizon, mean)) = self.horizon.zip(self.mean_unavailability) {
            let failures = number(self.expected_failures.unwrap_or(f64::NAN), digits);
            let rows = [
                row(
                    "mean unavailability",
                    probability_to(mean, digits) + &within(self.mean_interval),
                ),
                row(
                    "expected failures",
                    failures + &within(self.failures_interval),
                ),
            ];
            writeln!(
                f,
                "From the start to {}\n{}",
                when(horizon),
                table(&[], rows)
            )?;
        }
        write!(f, "In the long run\n{}", table(&[], self.long_run()))?;
        if !self.points.is_empty() {
            write!(f, "\n{}", self.curve())?;
        }
        match self.samples {
            Some(samples) => writeln!(f, "\nEstimated from {samples} simulated histories."),
            None => Ok(()),
        }
    }
}
