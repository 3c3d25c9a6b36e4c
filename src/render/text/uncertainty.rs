//! The distribution of Q as text.

use std::fmt::{self, Display, Formatter};

use super::style::{DIGITS, counted, moment, number, percent, probability_to, row, table};
use crate::analysis::uncertainty::{Bin, Uncertainty};

/// Samples seldom settle more digits than these.
const FEW_DIGITS: usize = 4;
const LONGEST_BAR: f64 = 40.0;
const LISTED: usize = 10;

impl Display for Uncertainty {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let few = |value| probability_to(value, FEW_DIGITS);
        let error = number(self.standard_error, 2);
        let rows = [
            row("mean", format!("{} ± {error}", few(self.mean))),
            row("standard deviation", few(self.sd)),
            row("5 % quantile", few(self.quantiles.p05)),
            row("median", few(self.quantiles.p50)),
            row("95 % quantile", few(self.quantiles.p95)),
            row(
                "at the parameters' means",
                probability_to(self.at_means, DIGITS),
            ),
        ];
        let clamped = (self.clamped > 0).then(|| row("draws clamped", self.clamped.to_string()));
        write!(
            f,
            "Q{} over {}, from {} samples\n{}",
            moment(self.time, self.unit.as_deref()),
            counted(self.parameters.len(), "uncertain parameter"),
            self.samples,
            table(&[], rows.into_iter().chain(clamped))
        )?;
        if self.sd == 0.0 {
            return Ok(());
        }

        let tallest = self
            .histogram
            .iter()
            .map(|bin| bin.share)
            .fold(0.0, f64::max);
        let bar = |bin: &Bin| {
            let bar = "#".repeat((LONGEST_BAR * bin.share / tallest).round() as usize);
            vec![
                number(bin.lower, 3),
                number(bin.upper, 3),
                percent(bin.share),
                bar,
            ]
        };
        let bars = self.histogram.iter().map(bar);
        write!(f, "\n{}", table(&["Q from", "to", "samples"], bars))?;

        let leading = self.parameters.iter().take(LISTED);
        let rows = leading.map(|each| row(&each.name, format!("{:.0} %", 100.0 * each.share)));
        let title = "The share of the variance that would go if one parameter were known";
        write!(f, "\n{title}\n{}", table(&[], rows))?;
        if self.parameters.len() > LISTED {
            writeln!(f, "  and {} more", self.parameters.len() - LISTED)?;
        }
        Ok(())
    }
}
