//! The entries of `[components]`.

use std::borrow::Cow;

use itertools::Itertools;

use super::item::Item;
use crate::error::{Error, Result, Sentence, Source, say};
use crate::formats::{decode, records};
use crate::model::builder::Scope;
use crate::model::data::keys::COUNT;
use crate::model::data::{Attribute, DataReader, keys, list_text};
use crate::model::law::catalog::Family;
use crate::model::{Component, Failure};

/// The keys of a component whose law is fitted to failure records.
const FIT_KEYS: [&str; 3] = ["law", "data", "units"];

pub(super) fn read(entry: Item, source: &Source, scope: &mut Scope) -> Result<Component> {
    let locate = |error: Error, span| error.at(source, span);
    let blank = DataReader {
        name: entry.key,
        attributes: &[],
        locate: &locate,
        clock: &scope.clock,
    };
    if !entry.value().is_table() {
        let p = entry
            .scalar()
            .map_err(|_| entry.expected("a probability, or a table like { rate = 1e-4 }"))?;
        let attributes = &[Attribute::new("p", p, entry.span())];
        return DataReader {
            attributes,
            ..blank
        }
        .component();
    }

    let mut family = None;
    if let Some(law) = entry.get("law") {
        let attributes = &[Attribute::new("law", law.text()?, law.span())];
        // Fits have a list of laws of their own, which `weibull3` is on.
        if let Some(file) = entry.get("data") {
            check_fit_keys(entry)?;
            let attributes = &self::attributes(entry)?;
            let failure = fitted(entry, file, source, &mut scope.warnings, &mut scope.files)?;
            return DataReader {
                attributes,
                ..blank
            }
            .component_with(failure);
        }
        family = DataReader {
            attributes,
            ..blank
        }
        .law()?;
    }

    check_keys(entry, family)?;
    let attributes = &attributes(entry)?;
    let mut component = Component::named(entry.key);
    DataReader {
        attributes,
        ..blank
    }
    .lay_over(&mut component)?;
    Ok(component)
}

/// A component's table as a flat list of keys and texts.
pub(super) fn attributes(entry: Item<'_>) -> Result<Vec<Attribute<'_>>> {
    let mut attributes = Vec::new();
    for item in entry.entries()?.filter(|item| item.key != COUNT) {
        let inner_keys = keys::inner_keys(item.key);
        if inner_keys.is_empty() {
            attributes.push(Attribute::new(item.key, text(item)?, item.span()));
            continue;
        }
        item.only(&inner_keys)?;
        for key in inner_keys {
            let whole = format!("{}.{key}", item.key);
            if keys::is_optional(&whole) && item.get(key).is_none() {
                continue;
            }
            let inner = item.required(key)?;
            attributes.push(Attribute::new(whole, inner.scalar()?, inner.span()));
        }
    }
    Ok(attributes)
}

fn text(item: Item<'_>) -> Result<Cow<'_, str>> {
    if !item.value().is_array() || !keys::takes_list(item.key) {
        return item.scalar();
    }
    let numbers: Vec<_> = item.list()?.into_iter().map(Item::scalar).try_collect()?;
    Ok(list_text(&numbers).into())
}

/// The law that fits the records in `file`.
fn fitted(
    entry: Item,
    file: Item,
    source: &Source,
    warnings: &mut Vec<String>,
    files: &mut Vec<String>,
) -> Result<Failure> {
    let law = entry.required("law")?;
    let distribution = law.text()?.parse().map_err(|error| law.blame(error))?;
    let name = file.text()?;
    let units = match entry.get("units") {
        Some(units) => Some(units.count("give the number of units on test")? as u64),
        None => None,
    };

    let path = decode::beside(source, name);
    let (failure, notes) =
        records::fitted(distribution, &path, units).map_err(|error| file.blame(error))?;
    for note in notes {
        warnings.push(format!("in `{name}`, {note}"));
    }
    files.push(path.display().to_string());
    Ok(failure)
}

fn check_keys(entry: Item, family: Option<&Family>) -> Result<()> {
    let known = [&keys::allowed(family)[..], &[COUNT]].concat();
    let Some(stray) = entry.entries()?.find(|item| !known.contains(&item.key)) else {
        return Ok(());
    };
    let error = if entry.get("data").is_some() {
        let fit = Sentence::call("fit", &[]);
        let remedy = say!(
            "name the law to fit, as in `law = \"weibull\"`; {} compares them",
            fit
        );
        Error::input(format!("`{}` has `data` but no `law`", entry.key)).advise(remedy)
    } else if keys::is_law_parameter(stray.key) {
        keys::stray_parameter(entry.key, family, stray.key)
    } else {
        unknown_key(entry, stray, &known)
    };
    Err(stray.blame_key(error))
}

fn check_fit_keys(entry: Item) -> Result<()> {
    let known = [&FIT_KEYS[..], &keys::of_fields(), &[COUNT]].concat();
    let Some(stray) = entry.entries()?.find(|item| !known.contains(&item.key)) else {
        return Ok(());
    };
    let error = if keys::is_law_parameter(stray.key) || keys::FAILURE_KEYS.contains(&stray.key) {
        Error::input(format!(
            "`{}` has both `data` and `{}`",
            entry.key, stray.key
        ))
        .help("the fit gives every parameter")
    } else {
        unknown_key(entry, stray, &known)
    };
    Err(stray.blame_key(error))
}

/// TOML takes `pump.1 = {…}` for the key `1` of `pump`, so an unknown table is likely such a name.
fn unknown_key(entry: Item, stray: Item, known: &[&str]) -> Error {
    let error = keys::unknown(stray.key, known);
    if !stray.value().is_table() {
        return error;
    }
    error.help(format!(
        "a name with a dot goes in quotes: \"{}.{}\"",
        entry.key, stray.key
    ))
}
