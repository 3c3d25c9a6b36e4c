//! Lifetimes as text, and their points as CSV.

use std::fmt::{self, Display, Formatter};

use super::style::{DIGITS, Table, duration, notes, number, probability, row, table};
use crate::analysis::Interval;
use crate::text::plain;
use crate::time::{Lifetime, Point};

/// For a figure that comes with an interval.
const SAMPLED_DIGITS: usize = 5;

pub(super) fn range(interval: &Interval) -> String {
    format!(
        "{} to {}",
        number(interval.lower, SAMPLED_DIGITS),
        number(interval.upper, SAMPLED_DIGITS)
    )
}

impl Lifetime {
    /// The digits that its method can vouch for.
    fn digits(&self) -> usize {
        match (self.samples, self.accuracy) {
            (Some(_), _) => SAMPLED_DIGITS,
            (None, Some(accuracy)) => -accuracy.log10().round() as usize,
            (None, None) => DIGITS,
        }
    }

    fn figures(&self) -> Vec<Vec<String>> {
        let digits = self.digits();
        let unit = self.unit.as_deref();
        let time = |time: f64| duration(time, digits, unit);
        let within = |interval: &Option<Interval>| {
            interval
                .iter()
                .map(|sure| format!("  (95 %: {})", range(sure)))
                .collect::<String>()
        };
        let up_to = self.horizon.map_or(String::new(), |horizon| {
            format!(" up to {}", duration(horizon, DIGITS, unit))
        });
        let mut rows = vec![
            row(
                format!("mean{up_to}"),
                time(self.mttf) + &within(&self.interval),
            ),
            row(format!("standard deviation{up_to}"), time(self.sd)),
            row("median", time(self.median)),
        ];
        let target = self.target_reliability.zip(self.time_to_reliability);
        rows.extend(
            target.map(|(level, at)| row(format!("time to R = {}", probability(level)), time(at))),
        );
        rows.extend(self.between.map(|span| {
            let label = format!(
                "fails between {} and {}",
                number(span.from, DIGITS),
                duration(span.to, DIGITS, unit)
            );
            row(label, number(span.probability, digits))
        }));
        let total = |total| {
            row(
                format!("production{up_to}"),
                number(total, digits) + &within(&self.production_interval),
            )
        };
        rows.extend(self.production.map(total));
        rows
    }

    fn point_table(&self) -> Table {
        let digits = self.digits();
        let chance = |value: f64| match number(value, digits) {
            text if text == "1" && digits == DIGITS => probability(value),
            text => text,
        };
        let rate = |rate: Option<f64>| number(rate.unwrap_or(f64::NAN), digits.min(7));
        let cells = |point: &Point| {
            let mut cells = vec![
                number(point.time, DIGITS),
                chance(point.reliability),
                chance(point.unreliability),
            ];
            match &point.interval {
                Some(interval) => cells.push(range(interval)),
                None => cells.extend([rate(point.density), rate(point.hazard)]),
            }
            cells
        };
        let time = self
            .unit
            .as_ref()
            .map_or("time".into(), |unit| format!("time ({unit})"));
        let last: &[&str] = if self.samples.is_some() {
            &["Q at 95 %"]
        } else {
            &["density", "hazard"]
        };
        table(
            &[&[time.as_str(), "R", "Q"], last].concat(),
            self.points.iter().map(cells),
        )
    }
}

impl Display for Lifetime {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let until = if self.repair {
            ", until the first failure under repair"
        } else {
            ""
        };
        match self.age {
            Some(age) => writeln!(
                f,
                "Remaining life at an age of {}{until}",
                plain(&duration(age, DIGITS, self.unit.as_deref()))
            )?,
            None => writeln!(f, "Life{until}")?,
        }
        write!(f, "{}", table(&[], self.figures()))?;
        if !self.outputs.is_empty() {
            let rows = self.outputs.iter().map(|output| {
                let runs = duration(output.running_time, self.digits(), self.unit.as_deref());
                vec![
                    output.component.clone(),
                    runs,
                    number(output.production, self.digits()),
                ]
            });
            write!(
                f,
                "\n{}",
                table(&["component", "runs for", "production"], rows)
            )?;
        }
        write!(f, "\n{}", self.point_table())?;
        match (self.samples, self.accuracy) {
            (Some(samples), _) => writeln!(f, "\nEstimated from {samples} simulated histories."),
            (None, Some(accuracy)) => {
                writeln!(
                    f,
                    "\nDependent groups are integrated numerically, to a relative {accuracy:e}."
                )
            }
            (None, None) => Ok(()),
        }?;
        notes(f, &self.notes)
    }
}

impl Point {
    /// The names of the columns of [`csv`](Self::csv).
    pub fn csv_header(&self) -> &'static str {
        match self.interval {
            Some(_) => "time,reliability,unreliability,unreliability_lower,unreliability_upper",
            None => "time,reliability,unreliability,density,hazard",
        }
    }

    /// A line of CSV, without its end. Numbers round-trip, and one that is undefined is left empty.
    pub fn csv(&self) -> impl Display {
        let last = self
            .interval
            .as_ref()
            .map_or([self.density, self.hazard], |sure| {
                [Some(sure.lower), Some(sure.upper)]
            });
        let first = [self.time, self.reliability, self.unreliability];
        fmt::from_fn(move |f| {
            write!(f, "{:?},{:?},{:?}", first[0], first[1], first[2])?;
            last.iter().try_for_each(|cell| match cell {
                Some(value) => write!(f, ",{value:?}"),
                None => f.write_str(","),
            })
        })
    }
}
