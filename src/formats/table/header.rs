//! Column names and units, and how a header is told from the titles above it.

use itertools::Itertools;
use unicode_normalization::UnicodeNormalization;

use crate::error::{Error, Sentence};
use crate::model::units::with_plain_powers;

/// How many rows that are not blank may stand above the header.
pub(super) const TITLE_ROWS: usize = 200;

/// What makes a row the header.
pub(crate) struct Needs<'a> {
    /// Whether these [keys](super::Table::key) are enough.
    pub found: &'a dyn Fn(&[String]) -> bool,
    /// The same for a message, such as "columns `from` and `to`".
    pub described: &'a str,
    /// What else to do if no row is that header.
    pub otherwise: Option<Sentence>,
}

impl Needs<'_> {
    pub(super) fn met_by(&self, cells: &[impl AsRef<str>]) -> bool {
        let keys = cells.iter().map(|cell| Heading::new(cell.as_ref()).key);
        (self.found)(&keys.collect_vec())
    }

    pub(super) fn unmet(&self, name: &str) -> Error {
        let mut remedy = vec!["put a row with these column names above the data".into()];
        remedy.extend(self.otherwise.clone());
        Error::input(format!("`{name}` has no header with {}", self.described))
            .advise(Sentence::join(&remedy, ", or "))
    }
}

#[derive(Debug)]
pub(super) struct Heading {
    pub written: String,
    pub key: String,
    pub unit: Option<String>,
    /// The unit is such as `1e-6/h`, so that the numbers do not mean what they say.
    pub is_scaled: bool,
}

impl Heading {
    pub fn new(written: &str) -> Self {
        // NumPy writes its header as a comment.
        let bare = written.strip_prefix('#').unwrap_or(written);
        let plain: String = with_plain_powers(bare).nfkc().collect();
        let unit_start = plain
            .find(['(', '['])
            .filter(|_| plain.ends_with([')', ']']));
        let percent_start = plain.strip_suffix('%').map(str::len);
        let (name, unit) = plain.split_at(unit_start.or(percent_start).unwrap_or(plain.len()));

        let mut words = name
            .split(|c: char| c.is_whitespace() || "_-:?".contains(c))
            .filter(|word| !word.is_empty());
        let key = words.join(" ").to_lowercase();
        let mut heading = Self {
            written: written.to_owned(),
            key,
            unit: None,
            is_scaled: false,
        };
        heading.take_unit(unit);
        heading
    }

    pub fn take_unit(&mut self, unit: &str) {
        const FACTORS: [&str; 8] = [
            "fit",
            "fits",
            "fpmh",
            "ppm",
            "million",
            "thousand",
            "thousands",
            "billion",
        ];
        let unit = unit.trim_matches(['(', ')', '[', ']', ' ']);
        let lower = unit.to_lowercase();
        // The `t` of `R(t)` is an argument.
        if is_dash(unit) || unit == "t" {
            return;
        }
        self.is_scaled = ["10", "1e", "‰", "%/", "% /", "% per"]
            .iter()
            .any(|factor| lower.contains(factor))
            || lower
                .split(|c: char| !c.is_alphabetic())
                .any(|word| FACTORS.contains(&word));
        let is_percent = lower.contains('%') && !lower.contains('/') && !lower.contains(" per ")
            || lower.ends_with("percent");
        self.unit = Some(if is_percent { "%" } else { unit }.to_owned());
    }
}

/// A header's [key](super::Table::key) and its unit.
pub(crate) fn key_and_unit(header: &str) -> (String, Option<String>) {
    let Heading { key, unit, .. } = Heading::new(header);
    (key, unit)
}

/// Whether a cell says that there is nothing to say.
pub(super) fn is_dash(cell: &str) -> bool {
    cell.chars().all(|c| "-–—:[]()".contains(c))
}

/// Whether a cell is a unit. Single letters but `h` are left out: they are more often names.
pub(super) fn is_unit(cell: &str) -> bool {
    const UNITS: [&str; 16] = [
        "%", "h", "hr", "hour", "min", "minute", "sec", "second", "day", "week", "month", "year",
        "km", "mile", "cycle", "unit",
    ];
    let lower = cell.to_lowercase();
    let bare = lower
        .trim_start_matches("1/")
        .trim_start_matches("per ")
        .trim_end_matches('s');
    UNITS.contains(&bare)
        || cell.starts_with(['(', '['])
            && cell.ends_with([')', ']'])
            && !cell[1..].starts_with(char::is_numeric)
}
