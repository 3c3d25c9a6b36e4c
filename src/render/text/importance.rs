//! Importance measures as text.

use std::fmt::{Display, Formatter, Result};

use itertools::Itertools;

use super::style::{csv, every_digit, field, moment, notes, number, probability, table};
use crate::design::{ComponentImportance, Importance};
use crate::text::plain;

/// Rows of a ranking that are printed.
const RANKED: usize = 200;

impl Display for Importance {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        let by = self.measures.first().map_or(String::new(), |measure| {
            format!(", ranked by {}", measure.title())
        });
        writeln!(
            f,
            "Importance{}{by}",
            if self.repair {
                " for the long-run unavailability".into()
            } else {
                moment(self.time, self.unit.as_deref())
            }
        )?;
        let header = ["rank", "component"]
            .into_iter()
            .chain(self.measures.iter().map(|measure| measure.title()));
        let row = |own: &ComponentImportance| {
            let values = self.measures.iter().map(|&measure| {
                own.get(measure)
                    .map_or("-".into(), |value| number(value, 5))
            });
            [
                own.rank.map_or("-".into(), |rank| rank.to_string()),
                own.name.clone(),
            ]
            .into_iter()
            .chain(values)
            .collect()
        };
        write!(
            f,
            "\n{}",
            table(
                &header.collect_vec(),
                self.components.iter().take(RANKED).map(row)
            )
        )?;
        if self.components.len() > RANKED {
            writeln!(
                f,
                "  and {} more, which --csv and --json list",
                self.components.len() - RANKED
            )?;
        }
        let meanings = self
            .measures
            .iter()
            .map(|measure| vec![measure.title().into(), measure.meaning().into()]);
        write!(f, "\n{}", table(&[], meanings))?;
        advice(self, f)?;
        notes(f, &self.notes)
    }
}

impl Importance {
    /// Every component as a row of CSV, with every digit.
    pub fn to_csv(&self) -> String {
        let measures = self.measures.iter().map(ToString::to_string);
        let header = ["rank".into(), "component".into()]
            .into_iter()
            .chain(measures)
            .collect_vec();
        let row = |own: &ComponentImportance| {
            let rank = own.rank.map_or(String::new(), |rank| rank.to_string());
            let values = self
                .measures
                .iter()
                .map(|&measure| every_digit(own.get(measure)));
            [rank, field(&own.name)].into_iter().chain(values).collect()
        };
        csv(&header, self.components.iter().map(row))
    }
}

/// Names the components whose perfection gains most.
fn advice(importance: &Importance, f: &mut Formatter<'_>) -> Result {
    const NAMED: usize = 5;
    let (Some((best, share)), Some(q)) = (importance.most_rewarding(), importance.unreliability)
    else {
        return Ok(());
    };
    let names = plain(&best.iter().take(NAMED).join(", "));
    let which = match best.len() {
        1 => names,
        2..=NAMED => format!("any one of {names}"),
        count => format!("any one of {names} and {} more", count - NAMED),
    };
    let percent = number(100.0 * share, 3);
    writeln!(
        f,
        "\nQ is {}. Improving {which} can gain most: up to {percent} % of Q.",
        probability(q)
    )
}
