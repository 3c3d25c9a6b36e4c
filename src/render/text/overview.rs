//! The overview as text.

use std::fmt::{self, Display, Formatter};

use itertools::Itertools;

use super::reliability::headline;
use super::sets::{grouped, shortened};
use super::style::{number, probability_to, set, skipped, table};
use crate::analysis::{Overview, Part, Sets, Sort};
use crate::numeric::Chance;
use crate::sorting::Arrange;
use crate::text::plain;

fn names(names: &[String]) -> String {
    if names.is_empty() {
        "none".into()
    } else {
        plain(&shortened(names).join(", "))
    }
}

/// A table of R and Q. Of many rows, only the least reliable are shown.
fn chances(
    f: &mut Formatter<'_>,
    heading: &str,
    part: Option<&Part<Vec<(String, Chance)>>>,
) -> fmt::Result {
    const SHOWN: usize = 20;
    let mut rows = match part {
        None => return Ok(()),
        Some(Part::Skipped(why)) => return writeln!(f, "\n{heading}\n  {}", skipped(why)),
        Some(Part::Done(rows)) => rows.iter().collect_vec(),
    };
    write!(f, "\n{heading}")?;
    if rows.len() > SHOWN {
        rows.arrange_by(|a, b| b.1.unreliability.total_cmp(&a.1.unreliability));
        write!(f, ", the {SHOWN} least reliable of {}", rows.len())?;
    }
    let cells = |(name, chance): &(String, Chance)| {
        vec![
            name.clone(),
            probability_to(chance.reliability, 7),
            probability_to(chance.unreliability, 7),
        ]
    };
    write!(
        f,
        "\n{}",
        table(&["name", "R", "Q"], rows.into_iter().take(SHOWN).map(cells))
    )
}

impl Overview {
    fn leading(&self, f: &mut Formatter<'_>, name: &str, part: &Part<Sets>) -> fmt::Result {
        let sets = match part {
            Part::Done(sets) => sets,
            Part::Skipped(why) => return writeln!(f, "\nMinimal {name} sets\n  {}", skipped(why)),
        };
        let count = grouped(&sets.count);
        let count = count
            .split_once('(')
            .map_or(&*count, |(_, rough)| rough.trim_end_matches(')'));
        let first = if self.sort == Sort::Order {
            "smallest"
        } else {
            "likeliest"
        };
        let which = if sets.complete {
            String::new()
        } else {
            format!(", of which the {} {first}", sets.sets.len())
        };
        write!(
            f,
            "\n{}{which}\n{}",
            sets.heading(count),
            sets.rows(|members| set(shortened(members)))
        )
    }
}

impl Display for Overview {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        if let Some(title) = &self.title {
            writeln!(f, "{}", plain(title))?;
        }
        let shape = match &self.structure {
            outline if !outline.coherent => "with negations",
            outline if outline.series_parallel => "series-parallel",
            _ => "not series-parallel",
        };
        let count = self.structure.components;
        let unit = self
            .unit
            .as_deref()
            .map_or(String::new(), |unit| format!(" {}", plain(unit)));
        let when = self.time.map_or(String::new(), |time| {
            format!(", at t = {}{unit}", number(time, 10))
        });
        writeln!(
            f,
            "{count} component{}, {shape}{when}\n",
            if count == 1 { "" } else { "s" }
        )?;
        match &self.reliability {
            Part::Done(reliability) => {
                headline(f, reliability, if reliability.exact { 10 } else { 7 })?
            }
            Part::Skipped(why) => writeln!(f, "Reliability\n  {}", skipped(why))?,
        }
        writeln!(
            f,
            "\nSingle points of failure: {}",
            names(&self.single_points_of_failure)
        )?;
        for members in &self.fatal_common_causes {
            writeln!(
                f,
                "A common cause that alone fails the system: {}",
                names(members)
            )?;
        }
        let irrelevant = &self.structure.irrelevant;
        match (self.structure.irrelevant_complete, irrelevant.is_empty()) {
            (true, true) => {}
            (true, false) => writeln!(f, "In no minimal set: {}", names(irrelevant))?,
            (false, true) => writeln!(f, "In no minimal set: not known without the sets")?,
            (false, false) => writeln!(
                f,
                "In no minimal set: {}, and perhaps others",
                names(irrelevant)
            )?,
        }
        chances(f, "Components", self.components.as_ref())?;
        chances(f, "Blocks", self.blocks.as_ref())?;
        self.leading(f, "path", &self.paths)?;
        self.leading(f, "cut", &self.cuts)?;

        writeln!(f, "\nBounds")?;
        let bounds = match &self.bounds {
            Part::Done(bounds) => bounds,
            Part::Skipped(why) => return writeln!(f, "  {}", skipped(why)),
        };
        let rows = bounds.kinds().filter_map(|(kind, part)| {
            let bound = part.get()?;
            let range = format!(
                "{} ≤ R ≤ {}",
                probability_to(bound.lower, 7),
                probability_to(bound.upper, 7)
            );
            Some(vec![
                kind.title().to_owned(),
                range,
                format!("for {}", bound.assumption),
            ])
        });
        write!(f, "{}", table(&[], rows))?;
        bounds.kinds().try_for_each(|(kind, part)| match part {
            Part::Skipped(why) => writeln!(f, "  {} {}", kind.title(), skipped(why)),
            Part::Done(_) => Ok(()),
        })
    }
}
