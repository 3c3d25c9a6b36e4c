//! Bounds as text.

use std::fmt::{self, Display, Formatter};

use super::sets::shortened;
use super::style::{probability, set, skipped, table};
use crate::analysis::{BoundKind, Bounds, Interval, Part};

impl BoundKind {
    pub(in crate::render) fn title(self) -> &'static str {
        match self {
            Self::Frechet => "Fréchet",
            Self::MinMax => "Min-max",
            Self::Product => "Esary–Proschan",
            Self::Bonferroni => "Bonferroni",
        }
    }
}

impl Display for Bounds {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        for (index, (kind, part)) in self.kinds().enumerate() {
            let name = kind.title();
            writeln!(f, "{}{name} bounds", if index > 0 { "\n" } else { "" })?;
            let bound = match part {
                Part::Done(bound) => bound,
                Part::Skipped(why) => {
                    writeln!(f, "  {}", skipped(why))?;
                    continue;
                }
            };
            let Interval { lower, upper } = bound.unreliability;
            writeln!(
                f,
                "  {} ≤ R ≤ {}",
                probability(bound.lower),
                probability(bound.upper)
            )?;
            writeln!(f, "  {} ≤ Q ≤ {}", probability(lower), probability(upper))?;
            let witnesses = [
                ("likeliest path", &bound.path),
                ("likeliest cut", &bound.cut),
            ];
            let witnesses = witnesses.into_iter().filter_map(|(name, members)| {
                Some(vec![name.into(), set(shortened(members.as_ref()?))])
            });
            write!(
                f,
                "{}",
                table(
                    &[],
                    witnesses.chain([vec!["assumes".into(), bound.assumption.into()]])
                )
            )?;
        }
        Ok(())
    }
}
