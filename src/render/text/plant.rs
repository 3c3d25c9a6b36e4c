//! A plant's sequences and gates as text and as CSV.

use std::fmt::{self, Display, Formatter};

use itertools::Itertools;

use super::style::{
    DIGITS, Listing, counted, csv, every_digit, field, moment, number, probability_to,
};
use crate::analysis::plant::{Gates, Sequences, Total};
use crate::text::plain;

fn frequency(value: Option<f64>, digits: usize) -> String {
    value.map_or(String::new(), |value| number(value, digits))
}

impl Sequences {
    /// `12 sequences of fire`, or of so many initiating events.
    pub(crate) fn headline(&self) -> String {
        let whose = match &self.initiating_events[..] {
            [only] => only.name.clone(),
            several => counted(several.len(), "initiating event"),
        };
        let when = moment(self.time, self.unit.as_deref());
        format!(
            "{} of {whose}{when}",
            counted(self.sequences.len(), "sequence")
        )
    }

    pub(crate) fn listing(&self, digits: usize) -> Listing {
        let are_several = self.initiating_events.len() > 1;
        let rows = self.sequences.iter().map(|row| {
            vec![
                if are_several {
                    row.initiating_event.clone()
                } else {
                    String::new()
                },
                row.sequence.clone(),
                probability_to(row.probability, digits),
                frequency(row.frequency, digits),
                row.label.clone().unwrap_or_default(),
            ]
        });
        Listing::new(
            &[
                "initiating event",
                "sequence",
                "probability",
                "frequency",
                "label",
            ],
            rows,
        )
    }

    /// The totals of the initiating events, and those of the consequences.
    pub(crate) fn totals(&self, digits: usize) -> [Listing; 2] {
        let all = Total {
            name: "all".into(),
            count: self.sequences.len(),
            probability: self.total_probability,
            frequency: self.total_frequency,
        };
        let initiators = self.initiating_events.iter();
        let initiators = initiators.chain((self.initiating_events.len() > 1).then_some(&all));
        let tables = [
            ("initiating event", initiators.collect_vec()),
            ("consequence", self.consequences.iter().collect()),
        ];
        tables.map(|(what, totals)| {
            let rows = totals.into_iter().map(|total| {
                vec![
                    total.name.clone(),
                    total.count.to_string(),
                    number(total.probability, digits),
                    frequency(total.frequency, digits),
                ]
            });
            Listing::new(&[what, "sequences", "probability", "frequency"], rows)
        })
    }

    /// Every sequence as a row of CSV, with every digit.
    pub fn to_csv(&self) -> String {
        let rows = self.sequences.iter().map(|row| {
            vec![
                field(&row.initiating_event),
                field(&row.sequence),
                every_digit(row.probability),
                every_digit(row.frequency),
                field(row.label.as_deref().unwrap_or_default()),
            ]
        });
        csv(
            &[
                "initiating_event",
                "sequence",
                "probability",
                "frequency",
                "label",
            ],
            rows,
        )
    }
}

impl Display for Sequences {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let headline = plain(&self.headline());
        write!(
            f,
            "{headline}, the likeliest first\n{}",
            self.listing(DIGITS)
        )?;
        let [initiators, consequences] = self.totals(DIGITS);
        write!(f, "\nTotals\n{initiators}")?;
        if !consequences.rows.is_empty() {
            write!(f, "\n{consequences}")?;
        }
        Ok(())
    }
}

impl Gates {
    fn headline(&self) -> String {
        counted(self.gates.len(), "gate") + &moment(self.time, self.unit.as_deref())
    }

    pub(crate) fn listing(&self, digits: usize) -> Listing {
        let rows = self.gates.iter().map(|row| {
            vec![
                row.gate.clone(),
                probability_to(row.unreliability, digits),
                row.label.clone().unwrap_or_default(),
            ]
        });
        Listing::new(&["gate", "Q", "label"], rows)
    }

    /// Every gate as a row of CSV, with every digit.
    pub fn to_csv(&self) -> String {
        let rows = self.gates.iter().map(|row| {
            vec![
                field(&row.gate),
                every_digit(row.unreliability),
                every_digit(row.reliability),
                field(row.label.as_deref().unwrap_or_default()),
            ]
        });
        csv(&["gate", "unreliability", "reliability", "label"], rows)
    }
}

impl Display for Gates {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "{}, the likeliest first\n{}",
            self.headline(),
            self.listing(DIGITS)
        )
    }
}
