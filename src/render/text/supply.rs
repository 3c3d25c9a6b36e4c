//! Supply as text and as CSV.

use std::fmt::{self, Display, Formatter};

use super::style::{
    DIGITS, Listing, counted, csv, duration, every_digit, field, moment, notes, number, percent,
    row, set, table,
};
use crate::analysis::{Load, Supply};
use crate::model::units::{Base, HOUR, YEAR};
use crate::text::plain;

/// The rows of each table, unless a precision such as `{:.50}` asks for others.
const ROWS: usize = 10;
/// The digits in a table of many numbers.
const FEW_DIGITS: usize = 6;

/// A load's value in one column of a table.
type Column = fn(&Load) -> Option<f64>;

impl Supply {
    fn is_repaired(&self) -> bool {
        self.loads
            .first()
            .is_some_and(|load| load.unavailability.is_some())
    }

    /// What a load's chance of being cut off is called.
    pub(crate) fn risk_name(&self) -> &'static str {
        if self.is_repaired() {
            "unavailability"
        } else {
            "unreliability"
        }
    }

    /// What the links are ranked by.
    pub(crate) fn weight_name(&self) -> &'static str {
        if self.unserved_demand.is_some() {
            "demand"
        } else if self.loads.iter().any(|load| load.customers > 0.0) {
            "customers"
        } else {
            "loads"
        }
    }

    /// The totals, each with its label.
    pub(crate) fn totals(&self, digits: usize) -> Vec<Vec<String>> {
        let amount = |value: f64, unit: &str| duration(value, digits, Some(unit));
        let mut rows = Vec::new();
        if let Some(demand) = self.unserved_demand {
            let all = number(self.loads.iter().map(|load| load.demand).sum(), FEW_DIGITS);
            let demand = duration(demand, digits, self.demand_unit.as_deref());
            rows.push(row("unserved demand", format!("{demand} of {all}")));
        }
        let customers: f64 = self.loads.iter().map(|load| load.customers).sum();
        let (label, all) = if customers > 0.0 {
            ("customers cut off", customers)
        } else {
            ("loads cut off", self.loads.len() as f64)
        };
        let unserved = number(self.unserved_customers, digits);
        rows.push(row(label, format!("{unserved} of {}", number(all, DIGITS))));
        rows.extend(
            self.saifi
                .map(|saifi| row("SAIFI", amount(saifi, "interruptions a year"))),
        );
        rows.extend(
            self.saidi
                .map(|saidi| row("SAIDI", amount(saidi, "hours a year"))),
        );
        rows.extend(self.caidi.map(|caidi| row("CAIDI", amount(caidi, "hours"))));
        rows
    }

    /// The header and the rows of so many of the weakest loads. Columns without values are left out.
    pub(crate) fn load_table(&self, rows: usize, digits: usize) -> Listing {
        let labelled = |label: &str, unit: Option<&str>| match unit {
            Some(unit) => format!("{label} [{unit}]"),
            None => label.to_owned(),
        };
        // Planners count outages by the year and their lengths in hours, whatever the model's unit.
        let unit = self.unit.as_deref();
        let in_terms_of = |other| Some(Base::named(unit?).in_terms_of(other)?.to_f64());
        let (frequency, duration) = match in_terms_of(&YEAR).zip(in_terms_of(&HOUR)) {
            Some((years, hours)) => (
                ("outages a year".to_owned(), 1.0 / years),
                (labelled("mean down time", Some("h")), hours),
            ),
            None => (
                (
                    labelled("outages", unit.map(|unit| format!("1/{unit}")).as_deref()),
                    1.0,
                ),
                (labelled("mean down time", unit), 1.0),
            ),
        };

        // Each has its header, and the factor by which its values are shown.
        let columns: [((String, f64), Column); 5] = [
            ((self.risk_name().into(), 1.0), |load| Some(load.risk())),
            (frequency, |load| load.failure_frequency),
            (duration, |load| load.mean_down_time),
            (("customers".into(), 1.0), |load| {
                Some(load.customers).filter(|&count| count > 0.0)
            }),
            (
                (labelled("demand", self.demand_unit.as_deref()), 1.0),
                |load| Some(load.demand).filter(|&demand| demand > 0.0),
            ),
        ];
        let (headers, values): (Vec<_>, Vec<_>) = columns
            .into_iter()
            .filter(|(_, value)| self.loads.iter().any(|load| value(load).is_some()))
            .map(|((header, factor), value)| (header, (factor, value)))
            .unzip();
        let cells = |load: &Load| {
            let numbers = values.iter().map(|(factor, value)| {
                value(load).map_or("-".into(), |value| number(factor * value, digits))
            });
            [load.vertex.clone()].into_iter().chain(numbers).collect()
        };
        let header: Vec<String> = ["load".to_owned()].into_iter().chain(headers).collect();
        Listing::new(&header, self.loads.iter().take(rows).map(cells))
    }

    /// The header, and a row for each likely cut.
    pub(crate) fn cut_table(&self) -> Listing {
        let mut rows = Vec::new();
        for load in &self.loads {
            for (place, cut) in load.cuts.iter().enumerate() {
                let name = if place == 0 {
                    load.vertex.clone()
                } else {
                    String::new()
                };
                rows.push(vec![
                    name,
                    number(cut.probability, FEW_DIGITS),
                    set(&cut.members),
                ]);
            }
        }
        Listing::new(&["load", "probability", "cut"], rows.into_iter())
    }

    /// The header and the rows of so many of the links that put most at risk.
    pub(crate) fn link_table(&self, rows: usize) -> Listing {
        let what = format!("{} at risk", self.weight_name());
        let rows = self.links.iter().take(rows).map(|link| {
            vec![
                link.name.clone(),
                number(link.at_risk, FEW_DIGITS),
                percent(link.share),
            ]
        });
        Listing::new(&["link", &what, "share"], rows)
    }

    /// `3 loads from 2 sources, in the long run`.
    pub(crate) fn headline(&self) -> String {
        let when = if self.is_repaired() {
            ", in the long run".into()
        } else {
            moment(self.time, self.unit.as_deref())
        };
        let loads = counted(self.loads.len(), "load");
        format!(
            "{loads} from {}{when}",
            counted(self.sources.len(), "source")
        )
    }

    /// Every load as a row of CSV, with every digit.
    pub fn to_csv(&self) -> String {
        let own: &[&str] = if self.is_repaired() {
            &[
                "availability",
                "unavailability",
                "failure_frequency",
                "mean_down_time",
            ]
        } else {
            &["reliability", "unreliability"]
        };
        let rows = self.loads.iter().map(|load| {
            let mut values = match load.availability {
                Some(_) => vec![
                    load.availability,
                    load.unavailability,
                    load.failure_frequency,
                    load.mean_down_time,
                ],
                None => vec![load.reliability, load.unreliability],
            };
            values.extend([Some(load.customers), Some(load.demand)]);
            let numbers = values.into_iter().map(every_digit);
            [field(&load.vertex)].into_iter().chain(numbers).collect()
        });
        csv(&[&["vertex"], own, &["customers", "demand"]].concat(), rows)
    }
}

/// The precision, as in `{:.50}`, is the number of loads and of links that are listed.
impl Display for Supply {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let most = f.precision().unwrap_or(ROWS);
        write!(
            f,
            "{}\n{}",
            self.headline(),
            table(&[], self.totals(DIGITS))
        )?;

        let links = "How much more would be served if a link never failed";
        let tables = [
            (
                "The weakest loads",
                self.load_table(most, FEW_DIGITS),
                self.loads.len(),
            ),
            ("Their likeliest cuts", self.cut_table(), 0),
            (links, self.link_table(most), self.links.len()),
        ];
        for (title, listing, all) in tables {
            if listing.rows.is_empty() {
                continue;
            }
            write!(f, "\n{title}\n{listing}")?;
            if all > most {
                writeln!(f, "  and {} more", all - most)?;
            }
        }
        writeln!(f, "\n{}", plain(&self.assumption))?;
        notes(f, &self.notes)
    }
}
