//! Families of sets as text and as CSV.

use std::fmt::{self, Display, Formatter};

use itertools::Itertools;

use super::style::{
    Table, csv, every_digit, field, number, percent, probability, probability_to, row, set, table,
};
use crate::analysis::{Approximations, Sets};
use crate::numeric::Count;
use crate::structure::SetKind;

/// A longer count is not grouped.
const MOST_DIGITS: usize = 36;

/// Digits in threes; a count too long to read is also given as a power of ten.
pub(super) fn grouped(count: &Count) -> String {
    let digits = count.to_string();
    if digits.len() > MOST_DIGITS {
        return format!(
            "{digits} (about {}.{}e{})",
            &digits[..1],
            &digits[1..3],
            digits.len() - 1
        );
    }
    digits
        .as_bytes()
        .rchunks(3)
        .rev()
        .map(String::from_utf8_lossy)
        .join(",")
}

/// The first names of a long list, and how many more there are.
pub(super) fn shortened(names: &[String]) -> impl Iterator<Item = String> {
    const LONG: usize = 16;
    const SHOWN: usize = 12;
    let shown = if names.len() > LONG {
        SHOWN
    } else {
        names.len()
    };
    names[..shown]
        .iter()
        .cloned()
        .chain((shown < names.len()).then(|| format!("… {} more", names.len() - shown)))
}

impl Sets {
    pub(super) fn heading(&self, count: &str) -> String {
        let kind = if self.kind == SetKind::Paths {
            "path"
        } else {
            "cut"
        };
        let plural = if self.count == 1 { "" } else { "s" };
        let order = self
            .max_order
            .map_or(String::new(), |order| format!(" of order {order} or less"));
        let likely = self.cutoff.map_or(String::new(), |cutoff| {
            format!(" with a probability of {} or more", number(cutoff, 15))
        });
        let whose = if self.coherent_approximation {
            " of the coherent approximation"
        } else {
            ""
        };
        format!("{count} minimal {kind} set{plural}{order}{likely}{whose}")
    }

    /// A row for each listed set, with its probability first, as the sets differ in length.
    pub(super) fn rows(&self, members: impl Fn(&[String]) -> String) -> Table {
        let Some(probabilities) = self
            .probabilities
            .as_ref()
            .filter(|_| !self.sets.is_empty())
        else {
            return table(&[], self.sets.iter().map(|names| vec![members(names)]));
        };
        let state = if self.kind == SetKind::Paths {
            "works"
        } else {
            "fails"
        };
        let header = [
            Some(state),
            self.shares.as_ref().map(|_| "of Q"),
            Some("set"),
        ];
        let rows = self.sets.iter().enumerate().map(|(place, names)| {
            let share = self.shares.as_ref().map(|shares| percent(shares[place]));
            let cells = [
                Some(probability_to(probabilities[place], 6)),
                share,
                Some(members(names)),
            ];
            cells.into_iter().flatten().collect()
        });
        table(&header.into_iter().flatten().collect_vec(), rows)
    }

    /// The exact Q, and the estimates beside it.
    fn estimates(&self, estimates: Approximations) -> Table {
        let estimate = |name, value: f64| {
            let exact = self.unreliability.filter(|&q| q > 0.0);
            let ratio = exact.map(|q| format!("{} times the exact Q", number(value / q, 6)));
            [row(name, probability(value)), Vec::from_iter(ratio)].concat()
        };
        let exact = self
            .unreliability
            .map_or("out of reach".into(), probability);
        table(
            &[],
            [
                row("exact Q", exact),
                estimate("rare-event sum", estimates.rare_event),
                estimate("min-cut upper bound", estimates.min_cut_upper_bound),
            ],
        )
    }

    /// The listed sets as rows of CSV, with every digit. Semicolons separate a set's members, and
    /// their labels.
    pub fn to_csv(&self) -> String {
        let row = |(place, names): (usize, &Vec<String>)| {
            let value =
                |values: &Option<Vec<f64>>| every_digit(values.as_ref().map(|all| all[place]));
            let labels = names
                .iter()
                .map(|name| self.labels.get(name).unwrap_or(name));
            let labels = labels.filter(|_| !self.labels.is_empty()).join("; ");
            vec![
                names.len().to_string(),
                value(&self.probabilities),
                value(&self.shares),
                field(&names.join("; ")),
                field(&labels),
            ]
        };
        let header = ["order", "probability", "share", "set", "labels"];
        csv(&header, self.sets.iter().enumerate().map(row))
    }
}

impl Display for Sets {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        writeln!(f, "{}", self.heading(&grouped(&self.count)))?;
        if let Some(estimates) = self.approximations {
            let more = !self.sets.is_empty() || self.by_order.is_some();
            write!(
                f,
                "{}{}",
                self.estimates(estimates),
                if more { "\n" } else { "" }
            )?;
        }
        if let Some(counts) = self.by_order.as_ref().filter(|counts| !counts.is_empty()) {
            let rows = counts
                .iter()
                .map(|(order, count)| vec![order.to_string(), grouped(count)]);
            write!(
                f,
                "{}{}",
                table(&["order", "sets"], rows),
                if self.sets.is_empty() { "" } else { "\n" }
            )?;
        }
        self.rows(|names| set(names)).fmt(f)?;
        if !self.complete && !self.sets.is_empty() {
            writeln!(
                f,
                "These are the first {}; --limit N or --all gives more.",
                number(self.sets.len() as f64, 15)
            )?;
        }
        if !self.labels.is_empty() {
            let labels = self
                .labels
                .iter()
                .map(|(name, label)| row(name, label.clone()));
            write!(f, "\n{}", table(&["name", "label"], labels))?;
        }
        Ok(())
    }
}
