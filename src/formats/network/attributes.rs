//! Which attributes of a link or a vertex mean something, among the many that graph files carry.

use std::borrow::Cow;
use std::collections::BTreeSet;

use super::position::Position;
use crate::error::{Error, Result};
use crate::formats::data::{Attribute, Data, FAILURE_KEYS, LAWS, OTHER_KEYS};
use crate::formats::{Locate, Span};
use crate::model::Component;

const GRAPH_KEYS: [&str; 12] =
    ["name", "title", "directed", "dir", "key", "pos", "x", "y", "lon", "lat", "longitude", "latitude"];

/// What `convert` writes, because GraphML has no words for it.
const OWN_KEYS: [&str; 8] = [
    "pathcut.component",
    "pathcut.perfect",
    "pathcut.terminal",
    "pathcut.needs",
    "pathcut.inverts",
    "pathcut.style",
    "pathcut.unit",
    "pathcut.parameters",
];

/// The usual spelling of a key that is read, whatever its case.
pub(super) fn known(key: &str) -> Option<&'static str> {
    let parameters = LAWS.iter().flat_map(|(_, parameters)| *parameters);
    let mut keys = FAILURE_KEYS.iter().chain(&GRAPH_KEYS).chain(&OTHER_KEYS).chain(parameters).chain(&OWN_KEYS);
    let key = key.trim();
    let alike = |(a, b): (u8, u8)| a == b.to_ascii_lowercase() || a == b'.' && b"_ ".contains(&b);
    keys.find(|known| known.len() == key.len() && known.bytes().zip(key.bytes()).all(alike)).copied()
}

/// Sets an attribute in place of any earlier one. Unknown keys are left out, and an empty value is no value.
pub(super) fn set<'a>(list: &mut Vec<Attribute<'a>>, key: &str, value: impl Into<Cow<'a, str>>, span: Span) {
    let (Some(key), value) = (known(key), value.into()) else { return };
    list.retain(|earlier| earlier.key != key);
    if !is_missing(key, &value) {
        list.push(Attribute::new(key, value, span));
    }
}

/// igraph, R and pandas write a word where a number is missing.
fn is_missing(key: &str, value: &str) -> bool {
    let is_text = ["name", "label", "type", "title", "pathcut.component"].contains(&key);
    let words: &[&str] = if is_text { &[""] } else { &["", "nan", "na", "null", "none"] };
    words.iter().any(|word| value.trim().eq_ignore_ascii_case(word))
}

/// Own attributes over defaults. Own failure data replaces the default's, under whichever key.
pub(super) fn over<'a>(defaults: &[Attribute<'a>], own: Vec<Attribute<'a>>) -> Vec<Attribute<'a>> {
    let mut list = defaults.to_vec();
    let gives_data = |each: &Attribute| each.key != "law" && FAILURE_KEYS.contains(&&*each.key);
    let has =
        |test: &dyn Fn(&Attribute) -> bool| own.iter().any(|each| test(each) && !is_missing(&each.key, &each.value));
    if has(&gives_data) {
        list.retain(|each| !FAILURE_KEYS.contains(&&*each.key));
    } else if has(&|each| each.key == "law" && !each.value.eq_ignore_ascii_case("exponential")) {
        list.retain(|each| !gives_data(each));
    }
    own.into_iter().for_each(|each| set(&mut list, &each.key, each.value, each.span));
    list
}

/// A vertex's place in a system that `convert` wrote.
pub(super) struct Role {
    pub component: Option<String>,
    pub source: bool,
    pub sink: bool,
    pub needs: usize,
    pub inverts: bool,
}

#[derive(Clone, Copy)]
pub(super) struct Attributes<'a> {
    pub list: &'a [Attribute<'a>],
    pub locate: Locate<'a>,
}

impl<'a> Attributes<'a> {
    fn get(self, key: &str) -> Option<&'a Attribute<'a>> {
        self.list.iter().find(|attribute| attribute.key == key)
    }

    pub fn text(self, key: &str) -> Option<&'a str> {
        self.get(key).map(|attribute| attribute.value.trim())
    }

    pub fn parsed<T>(self, key: &str, help: &str, parse: impl Fn(&str) -> Option<T>) -> Result<Option<T>> {
        let read = |given: &Attribute| {
            let wrong = || Error::input(format!("`{key}` is `{}`", given.value)).help(help);
            parse(given.value.trim()).ok_or_else(|| (self.locate)(wrong(), given.span.clone()))
        };
        self.get(key).map(read).transpose()
    }

    pub fn flag(self, key: &str) -> Result<Option<bool>> {
        self.parsed(key, "write true or false", |text| match text.to_ascii_lowercase().as_str() {
            "true" | "1" | "1.0" | "yes" => Some(true),
            "false" | "0" | "0.0" | "no" => Some(false),
            _ => None,
        })
    }

    /// `directed`, or the `Type` that Gephi writes.
    pub fn directed(self) -> Result<Option<bool>> {
        Ok(self.flag("directed")?.or(self.text("type").and_then(direction)))
    }

    /// The component, if these attributes hold failure data. The key that gave it joins `used`.
    pub fn component(self, name: &str, used: &mut BTreeSet<String>) -> Result<Option<Box<Component>>> {
        let key = FAILURE_KEYS.into_iter().find(|key| self.get(key).is_some());
        if key.is_none() && self.get("pathcut.component").is_none() {
            return Ok(None);
        }
        used.extend(key.filter(|key| !used.contains(*key)).map(str::to_owned));
        let mut component = Data { name, attributes: self.list, locate: self.locate }.component()?;
        component.kind.take_if(|kind| direction(kind).is_some());
        Ok(Some(Box::new(component)))
    }

    /// Coordinates never change an answer, so those that cannot be read are left out.
    pub fn position(self) -> Option<Position> {
        let number = |text: &str| text.parse().ok().filter(|value: &f64| value.is_finite());
        let pair = |(x, y)| number(self.text(x)?).zip(number(self.text(y)?));
        let listed = || {
            let mut numbers =
                self.text("pos")?.split([',', ' ', '[', ']', '(', ')', '!']).filter(|part| !part.is_empty());
            number(numbers.next()?).zip(number(numbers.next()?))
        };
        let degrees = [("longitude", "latitude"), ("lon", "lat")].into_iter().find_map(pair);
        let (x, y) = degrees.or_else(|| pair(("x", "y"))).or_else(listed)?;
        Some(Position { x, y, on_globe: degrees.is_some() && x.abs() <= 360.0 && y.abs() <= 90.0 })
    }

    pub fn role(self) -> Result<Option<Box<Role>>> {
        if !self.list.iter().any(|attribute| attribute.key.starts_with("pathcut.")) {
            return Ok(None);
        }
        let ends = |text: &str| ["source", "sink", "both"].iter().position(|&known| known == text);
        let terminal = self.parsed("pathcut.terminal", "write source, sink or both", ends)?;
        Ok(Some(Box::new(Role {
            component: self.text("pathcut.component").map(str::to_owned),
            source: matches!(terminal, Some(0 | 2)),
            sink: matches!(terminal, Some(1 | 2)),
            needs: self.parsed("pathcut.needs", "give a whole number", |text| text.parse().ok())?.unwrap_or(1),
            inverts: self.flag("pathcut.inverts")?.unwrap_or(false),
        })))
    }
}

fn direction(kind: &str) -> Option<bool> {
    ["undirected", "directed"].iter().position(|known| kind.eq_ignore_ascii_case(known)).map(|place| place == 1)
}
