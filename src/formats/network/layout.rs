//! What each column of a table holds, and in which unit.

use std::rc::Rc;

use super::cells::Content;
use super::chosen::{Chosen, END_KEYS, displaces};
use super::ledger::Ledger;
use super::{attributes, fitness};
use crate::error::Result;
use crate::formats::table::{Column, Row, Table};
use crate::model::Remarks;
use crate::model::data::keys::{self, FAILURE_KEYS, LENGTH, gives_failure_data};
use crate::model::data::{Attribute, Span};
use crate::model::units::{Base, Dimension, Unit};
use crate::sorting::Arrange;

/// Other usual headers for some keys. One counts only if no column has the key itself.
const ALIASES: [(&str, &[&str]); 8] = [
    (
        "failure_rate",
        &[
            "fault rate",
            "outage rate",
            "failure frequency",
            "break rate",
        ],
    ),
    (
        "mttr",
        &[
            "repair time",
            "mean repair time",
            "repair duration",
            "mean time to repair",
        ],
    ),
    (LENGTH, &["distance", "len", "line length", "pipe length"]),
    (
        "customers",
        &[
            "number of customers",
            "no. of customers",
            "customer count",
            "consumers",
        ],
    ),
    ("demand", &["load", "pd", "base demand", "average load"]),
    ("lon", &["lng", "long"]),
    ("x", &["easting", "x coord"]),
    ("y", &["northing", "y coord"]),
];

/// A column that is read.
pub(super) struct Field {
    pub key: &'static str,
    pub column: Column,
    pub unit: Option<Rc<Unit>>,
    content: Content,
}

pub(super) struct Layout {
    /// First the usual keys of failure data, then their synonyms.
    pub fields: Vec<Field>,
    others: Vec<Column>,
}

/// The column that the user chose for a key: by its whole header, or else by its name.
pub(super) fn chosen_column(table: &Table, chosen: &Chosen, key: &str) -> Option<Column> {
    let choice = chosen.get(key)?;
    let column = table
        .columns()
        .find(|&column| table.header(column) == choice.header)
        .or_else(|| {
            table
                .columns()
                .find(|&column| table.key(column) == choice.name)
        })?;
    choice.is_found.set(true);
    Some(column)
}

impl Layout {
    /// The layout of all columns but the `taken` ones.
    pub fn new(table: &mut Table, taken: &[Column], chosen: &Chosen) -> Result<Self> {
        let mut keyed: Vec<(&str, Column)> = Vec::new();
        for choice in &chosen.choices {
            let column = chosen_column(table, chosen, choice.key);
            if let Some(column) = column.filter(|_| !END_KEYS.contains(&choice.key)) {
                if let Some(unit) = &choice.unit {
                    table.set_unit(column, unit);
                }
                keyed.push((choice.key, column));
            }
        }
        let by_choice = keyed.len();

        let mut others = Vec::new();
        for column in table.columns().filter(|column| !taken.contains(column)) {
            if keyed[..by_choice]
                .iter()
                .any(|&(_, chosen)| chosen == column)
            {
                continue;
            }
            let is_free = |key: &&str| {
                !keyed[..by_choice]
                    .iter()
                    .any(|(chosen, _)| displaces(chosen, key))
            };
            let fits = |key: &&str| {
                table
                    .unit(column)
                    .is_none_or(|unit| fitness::fits(key, unit))
            };
            match attributes::known(table.key(column))
                .filter(fits)
                .filter(is_free)
            {
                Some(key) if keyed.iter().any(|(earlier, _)| *earlier == key) => {
                    return Err(table.named_twice(column));
                }
                Some(key) => keyed.push((key, column)),
                None => others.push(column),
            }
        }
        others.retain(|&column| {
            let is_free = |key: &str| !keyed.iter().any(|(earlier, _)| displaces(earlier, key));
            let Some((key, unit)) = alias(table, column).filter(|(key, _)| is_free(key)) else {
                return true;
            };
            if let Some(unit) = unit {
                table.set_unit(column, &unit);
            }
            keyed.push((key, column));
            false
        });
        keyed.arrange_by_key(|(key, _)| (!FAILURE_KEYS.contains(key), !gives_failure_data(key)));

        let mut fields = Vec::new();
        for (key, column) in keyed {
            fields.push(Field::new(table, key, column)?);
        }
        Ok(Self { fields, others })
    }

    /// Whether a header has a meaning without any choice.
    pub fn knows(header: &str) -> bool {
        let first_word = header.split(' ').next().unwrap_or_default();
        [header, first_word].into_iter().any(|name| {
            attributes::known(name).is_some()
                || ALIASES.iter().any(|(_, names)| names.contains(&name))
        })
    }

    pub fn field(&self, key: &str) -> Option<&Field> {
        self.fields.iter().find(|field| field.key == key)
    }

    /// Fills `list` with a row's attributes.
    pub fn read<'a>(
        &self,
        row: Row<'a>,
        span: &Span,
        ignore_data: bool,
        list: &mut Vec<Attribute<'a>>,
    ) -> Result<()> {
        list.clear();
        for field in &self.fields {
            let value = if ignore_data && gives_failure_data(field.key) {
                row.text(field.column).into()
            } else {
                field.content.read(row, field.column, list)?
            };
            if !attributes::is_missing(field.key, &value) {
                list.push(Attribute {
                    unit: field.unit.clone(),
                    ..Attribute::new(field.key, value, span.clone())
                });
            }
        }
        Ok(())
    }

    /// Remarks on the columns that are not read, unless they are empty.
    pub fn pass_over(&self, table: &Table, ledger: &mut Ledger, warnings: &mut Remarks) {
        for &column in &self.others {
            let header = table.header(column);
            if header.is_empty() || table.rows().all(|row| row.text(column).is_empty()) {
                continue;
            }
            let key_and_unit = attributes::known(table.key(column)).zip(table.unit(column));
            if key_and_unit.is_some_and(|(key, unit)| !fitness::fits(key, unit)) {
                warnings.push(format!(
                    "the column `{header}` is no failure data, by its unit"
                ));
            } else {
                ledger.pass_over(header);
            }
        }
    }

    /// The columns of times and rates that count, the failure data first.
    pub fn timed(&self, ignore_data: bool) -> impl Iterator<Item = &Field> {
        let has_law = self.field("law").is_some();
        let has_usual = self
            .fields
            .iter()
            .any(|field| FAILURE_KEYS.contains(&field.key));
        self.fields.iter().filter(move |Field { key, .. }| {
            let counts = if gives_failure_data(key) {
                !ignore_data && (FAILURE_KEYS.contains(key) || !has_usual)
            } else if keys::is_law_parameter(key) {
                !ignore_data && has_law
            } else {
                keys::is_service(key)
            };
            counts && keys::dimension(key) != Dimension::None
        })
    }
}

impl Field {
    fn new(table: &mut Table, key: &'static str, column: Column) -> Result<Self> {
        table.require_values(column)?;
        let unit = match table
            .unit(column)
            .map(|unit| attributes::unit_of(key, unit))
        {
            Some(Err(fault)) => {
                return Err(table.at_header(fault.of("a header", table.header(column))));
            }
            Some(Ok(unit)) => unit,
            None => None,
        };
        if unit.is_some() || key == "demand" {
            table.allow_factor(column);
        }
        Ok(Self {
            key,
            column,
            unit,
            content: Content::under(key),
        })
    }
}

/// The key that a less usual header stands for, with any unit at the end of its name, as in
/// `length_km` or `failure rate per year`.
fn alias(table: &Table, column: Column) -> Option<(&'static str, Option<String>)> {
    let meaning = |name: &str| {
        let alias = ALIASES.iter().find(|(_, names)| names.contains(&name));
        alias.map(|&(key, _)| key)
    };
    let header = table.key(column);
    if let Some(key) = meaning(header) {
        let fits = table
            .unit(column)
            .is_none_or(|unit| fitness::fits(keys::meaning(key), unit));
        return fits.then_some((key, None));
    }

    let (name, unit) = header.split_at(header.find(" per ").or(header.rfind(' '))?);
    let unit = unit.trim();
    let key = meaning(name).or(attributes::known(name))?;
    let key = match (keys::meaning(key), Base::named(unit)) {
        // As synonyms, these give way to the usual keys.
        ("rate", _) if unit.starts_with("per ") => "failure_rate",
        ("mttf", Base::Time(..)) if unit != "a" => "mtbf",
        ("mttr", Base::Time(..)) if unit != "a" => key,
        (LENGTH, Base::Length(..)) => key,
        ("demand", _) if ["kw", "mw", "kva", "mva"].contains(&unit) => key,
        _ => return None,
    };
    Some((key, Some(unit.to_owned())))
}
