//! Pairs of vertices as a table and as CSV.

use std::fmt::{self, Display, Formatter};

use super::style::{csv, every_digit, field, probability, table};
use crate::analysis::Pairs;

const HEADER: [&str; 4] = ["source", "sink", "reliability", "unreliability"];

impl Display for Pairs {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let rows = self.pairs.iter().map(|pair| {
            vec![
                pair.source.clone(),
                pair.sink.clone(),
                probability(pair.reliability),
                probability(pair.unreliability),
            ]
        });
        write!(
            f,
            "{} pairs, the weakest first\n{}",
            self.pairs.len(),
            table(&HEADER, rows)
        )
    }
}

impl Pairs {
    /// The same rows as CSV, with every digit.
    pub fn to_csv(&self) -> String {
        let rows = self.pairs.iter().map(|pair| {
            vec![
                field(&pair.source),
                field(&pair.sink),
                every_digit(pair.reliability),
                every_digit(pair.unreliability),
            ]
        });
        csv(&HEADER, rows)
    }
}
