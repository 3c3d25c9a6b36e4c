//! The model file.

mod components;
mod gates;
mod item;
mod parameters;
mod rules;
mod structure;

use std::str::FromStr;

use item::Item;
use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::syntax::formula;
use crate::error::{Error, Result, Setting, Source, say};
use crate::model::builder::{Draft, Scope};
use crate::model::copies;
use crate::model::data::write::Datum;
use crate::model::data::{ComponentData, Entries};

/// The newest `format` that is understood.
const FORMAT: usize = 1;

const KEYS: [&str; 14] = [
    "format",
    "title",
    "unit",
    "demand_unit",
    "parameters",
    "components",
    "blocks",
    "gates",
    "system",
    "standby",
    "load_sharing",
    "common_cause",
    "crew",
    "shared_risk",
];

/// `unit` is the unit of time if the file names none, and `top` a gate in the place of its own.
pub(super) fn read(source: &Source, unit: Option<&str>, top: Option<&str>) -> Result<Draft> {
    let table = DeTable::parse(&source.text).map_err(|error| malformed(source, &error))?;
    let value = Spanned::new(0..0, DeValue::Table(table.into_inner()));
    let file = Item::root(source, &value);
    if let Some(format) = file.get("format")
        && format.count("write `format = 1`")? > FORMAT
    {
        let error = Error::input("this file needs a newer pathcut");
        return Err(format.blame(error.help(format!("this one reads format {FORMAT}"))));
    }
    file.only(&KEYS)?;

    let scope = Scope::in_unit(file.text_at("unit")?.as_deref().or(unit));
    let parameters = parameters::read(file, &scope.clock)?;

    let mut draft = read_parts(file, source, top, scope)?;
    draft.title = file.text_at("title")?;
    draft.demand_unit = file.text_at("demand_unit")?;
    draft.parameters = parameters.values;
    draft.deviates = parameters.deviates;
    if let Some((component, error)) = draft.excess_probability() {
        let name = draft.components[component].name();
        let entries = file.entries_at("components")?;
        let mut names = [name].into_iter().chain(copies::originals(name));
        return Err(
            match names.find_map(|name| entries.iter().find(|entry| entry.key == name)) {
                Some(entry) => entry.blame(error),
                None => error,
            },
        );
    }
    rules::read(file, &mut draft)?;
    Ok(draft)
}

/// Reads `[components]`, `[blocks]`, `[gates]`, `[system]` and `[[shared_risk]]`.
fn read_parts(file: Item, source: &Source, top: Option<&str>, mut scope: Scope) -> Result<Draft> {
    if let Some(components) = file.get("components") {
        scope.close();
        for entry in components.entries()? {
            let component = components::read(entry, source, &mut scope)?;
            let declared = match count(entry)? {
                Some(count) => scope.declare_copies(&component, count),
                None => scope.declare(component).map(drop),
            };
            declared.map_err(|error| entry.blame_key(error))?;
        }
    }
    let blocks = file.entries_at("blocks")?;
    for block in &blocks {
        scope
            .declare_block(block.key)
            .map_err(|error| block.blame_key(error))?;
    }

    for (index, &block) in blocks.iter().enumerate() {
        count_block(index, block, &mut scope)?;
    }

    let mut graphs = Vec::new();
    for &block in &blocks {
        graphs.push(structure::read(block, &structure::COPY_KEYS, &mut scope)?);
    }
    // A circle may be found at a copy, which has no entry of its own.
    let blame = |(block, error): (usize, Error)| match blocks.get(block) {
        Some(entry) => entry.blame_key(error),
        None => error,
    };
    scope.copy_blocks(&mut graphs).map_err(blame)?;
    let (system, gates) = match (file.get("gates"), file.get("system")) {
        (Some(table), system) => gates::read(table, system, top, &mut scope)?,
        (None, _) if top.is_some() => {
            let name = &source.name;
            let cause = say!("{} does not apply to `{name}`", Setting::Top.subject());
            return Err(Error::refused(cause)
                .help("it is for Open-PSA fault trees, and model files with [gates]"));
        }
        (None, Some(system)) if let Some(top) = system.get("top") => {
            return Err(top.blame_key(
                Error::input("`top` names a gate, but there is no [gates]").help("add that table"),
            ));
        }
        (None, Some(system)) => (structure::read(system, &[], &mut scope)?, Vec::new()),
        (None, None) => {
            return Err(Error::input(format!("`{}` has no [system]", source.name))
                .help("add one with a `formula`, `diagram`, `links`, `paths` or `cuts`, or add [gates]"));
        }
    };
    rules::read_shared_risks(file, &mut scope)?;
    let draft = scope.finish(graphs, system);
    let mut draft = draft.map_err(blame)?;
    draft.plant.gates = gates;
    Ok(draft)
}

/// The copies that a component's or a block's table asks for.
fn count(entry: Item) -> Result<Option<usize>> {
    let count = entry.get("count");
    count
        .map(|count| count.count("give the number of copies"))
        .transpose()
}

fn count_block(index: usize, block: Item, scope: &mut Scope) -> Result<()> {
    let mut shared = Vec::new();
    for item in block.list_at("shared")? {
        shared.push(item.name()?.to_owned());
    }
    match (count(block)?, block.get("shared")) {
        (Some(count), _) => scope
            .count_block(index, count, shared)
            .map_err(|error| block.blame_key(error)),
        (None, Some(shared)) => Err(shared.blame_key(
            Error::input(format!(
                "the block `{}` has `shared` but no `count`",
                block.key
            ))
            .help("give the number of copies that share those parts"),
        )),
        (None, None) => Ok(()),
    }
}

/// A formula that stands alone.
pub(super) fn read_formula(source: &Source) -> Result<Draft> {
    let mut scope = Scope::default();
    let system = formula::parse(
        &source.text,
        &|error, span| error.at(source, span),
        &mut scope,
    )?;
    scope.finish(Vec::new(), system).map_err(|(_, error)| error)
}

/// Reads a component as a model file writes it, and as a fit prints it: an inline table such as
/// `{ rate = 1e-4, mttr = 8 }`, or a bare probability. It opens no file, so `data` is refused.
impl FromStr for ComponentData {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let source = Source {
            name: "text".into(),
            text: text.trim().to_owned(),
        };
        let value = DeValue::parse(&source.text).map_err(|error| malformed(&source, &error))?;
        let mut entry = Item::root(&source, &value);
        entry.key = "component";
        if let Some(data) = entry.get("data") {
            let error = Error::input("`data` is read only in a model file")
                .help("fit the records, and give the law that results");
            return Err(data.blame_key(error));
        }
        if let Some(count) = entry.get("count") {
            let error = Error::input("`count` is read only in a model file")
                .help("ask for copies with `ModelBuilder::copies`");
            return Err(count.blame_key(error));
        }
        let mut scope = Scope::default();
        let component = components::read(entry, &source, &mut scope)?;
        if !scope.clock.assumes_hours() {
            return Ok(Self(Entries::of(&component)));
        }
        // Quantities keep their units, until a model says what to convert them to.
        let mut entries = Entries::default();
        for attribute in components::attributes(entry)? {
            entries.set(&attribute.key, Datum::parse(attribute.value.into_owned()));
        }
        Ok(Self(entries))
    }
}

/// A fault in the TOML itself, with a remedy for the usual slips.
fn malformed(source: &Source, cause: &toml::de::Error) -> Error {
    let span = cause.span().unwrap_or_default();
    if cause.message().contains("recurs") {
        return Error::limit("tables and lists nest too deep")
            .help("a model file needs four levels")
            .at(source, span);
    }

    let (before, after) = source
        .text
        .split_at(source.text.floor_char_boundary(span.start));
    let line_start = before.rsplit('\n').next().unwrap_or_default();
    let line_end = after.lines().next().unwrap_or_default();
    let line = format!("{line_start}{line_end}");
    let is_comma_in_number = |three: &[u8]| matches!(three, [b'0'..=b'9', b',', b'0'..=b'9']);
    let comma = line.as_bytes().windows(3).any(is_comma_in_number);

    let help = match line.split_once('=') {
        _ if cause.message().contains("duplicate") => "give each key and each table once",
        _ if line.contains('\u{a0}') => "the line holds a no-break space; type a plain one",
        _ if line.contains(['“', '”', '„']) => "use straight quotes: \"",
        Some(_) if comma => "write numbers with a decimal point and no separator of thousands: 0.9",
        Some((_, value)) if value.contains('%') => "put a percentage in quotes: \"90%\"",
        Some((key, _)) if !key.contains('"') && (!key.is_ascii() || key.trim().contains(' ')) => {
            "put a key of anything but ASCII letters, digits, `_` and `-` in double quotes"
        }
        _ => "a model file is TOML: text goes in double quotes, and numbers look like 0.9 or 1e-4",
    };
    Error::input(format!("this is not valid TOML: {}", cause.message()))
        .help(help)
        .at(source, span)
}
