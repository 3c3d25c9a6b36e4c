//! Which attributes of a link or a vertex mean something, among the many that graph files carry.

use std::borrow::Cow;
use std::rc::Rc;
use std::sync::LazyLock;

use super::position::Position;
use crate::error::{Error, Result, Setting, say};
use crate::formats::missing;
use crate::model::copies::MOST_COPIED;
use crate::model::data::keys::{self, FAILURE_KEYS, LENGTH};
use crate::model::data::{Attribute, DataReader, Locate, Span};
use crate::model::range::Fault;
use crate::model::units::{Clock, Dimension, Unit};
use crate::model::{Component, Failure};

/// Keys that name, direct, place or load an item.
const GRAPH_KEYS: [&str; 20] = [
    "name",
    "id",
    "title",
    "directed",
    "dir",
    "arrowhead",
    "arrowtail",
    "style",
    "key",
    "pos",
    "x",
    "y",
    "lon",
    "lat",
    "longitude",
    "latitude",
    "created_with",
    "customers",
    "demand",
    "srlg",
];

/// Keys whose value is a word, so that `none` is one.
const TEXT_KEYS: [&str; 9] = [
    "name",
    "id",
    "label",
    "type",
    "title",
    "dir",
    "arrowhead",
    "arrowtail",
    "pathcut.component",
];

/// What `convert` writes, because GraphML has no words for it.
const OWN_KEYS: [&str; 9] = [
    "pathcut.component",
    "pathcut.perfect",
    "pathcut.terminal",
    "pathcut.needs",
    "pathcut.inverts",
    "pathcut.style",
    "pathcut.unit",
    "pathcut.demand_unit",
    "pathcut.parameters",
];

/// Every key that is read, the commonest first.
static KNOWN_KEYS: LazyLock<Vec<&str>> =
    LazyLock::new(|| [&FAILURE_KEYS[..], &GRAPH_KEYS, &keys::all(), &OWN_KEYS].concat());

/// The usual spelling of a key that is read, whatever its case and the marks between its words.
pub(super) fn known(key: &str) -> Option<&'static str> {
    let key = key.trim();
    let alike = |(usual, given): (u8, u8)| {
        usual == given.to_ascii_lowercase() || b"._".contains(&usual) && b"._- ".contains(&given)
    };
    let is_meant =
        |known: &&str| known.len() == key.len() && known.bytes().zip(key.bytes()).all(alike);
    KNOWN_KEYS.iter().copied().find(is_meant)
}

/// A key in its usual spelling, or as written if it has none.
pub(super) fn spelt<'a>(key: impl Into<Cow<'a, str>>) -> Cow<'a, str> {
    let key = key.into();
    known(&key).map_or(key, Cow::Borrowed)
}

/// The unit that a header gives to the numbers under a key, if they take one.
pub(super) fn unit_of(key: &str, written: &str) -> Result<Option<Rc<Unit>>, Fault> {
    let dimension = keys::dimension(key);
    // The reader of tables has divided percentages already.
    if dimension == Dimension::None && key != LENGTH || written == "%" {
        return Ok(None);
    }
    match Unit::of_header(written, dimension) {
        Some(unit) => Ok(Some(unit.into())),
        None => Err(Fault::new(
            "the factor in its unit is not understood",
            "write it like [1e-6/h] or [per 100 km per year], or multiply it into the numbers",
        )),
    }
}

/// Sets an attribute in place of any earlier one. An empty value is no value.
pub(super) fn set<'a>(
    list: &mut Vec<Attribute<'a>>,
    key: impl Into<Cow<'a, str>>,
    value: impl Into<Cow<'a, str>>,
    span: Span,
) {
    let key = spelt(key);
    let value = value.into();
    list.retain(|earlier| earlier.key != key);
    if !is_missing(&key, &value) {
        list.push(Attribute::new(key, value, span));
    }
}

/// Whether there is an attribute under this key. It is not marked as read.
pub(super) fn has(list: &[Attribute], key: &str) -> bool {
    list.iter().any(|attribute| attribute.key == key)
}

pub(super) fn is_missing(key: &str, value: &str) -> bool {
    if TEXT_KEYS.contains(&key) {
        value.trim().is_empty()
    } else {
        missing::is_no_value(value.trim())
    }
}

/// Own attributes over defaults. Own failure data replaces the default's, under whichever key.
pub(super) fn over<'a>(defaults: &[Attribute<'a>], own: Vec<Attribute<'a>>) -> Vec<Attribute<'a>> {
    let mut list = defaults.to_vec();
    let is_number = |each: &Attribute| each.key != "law" && FAILURE_KEYS.contains(&&*each.key);
    let is_other_law =
        |each: &Attribute| each.key == "law" && !each.value.eq_ignore_ascii_case("exponential");
    let mut given = own
        .iter()
        .filter(|each| !is_missing(&each.key, &each.value));
    if given.clone().any(is_number) {
        list.retain(|each| !FAILURE_KEYS.contains(&&*each.key));
    } else if given.any(is_other_law) {
        list.retain(|each| !is_number(each));
    }
    for each in own {
        set(&mut list, each.key, each.value, each.span);
    }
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

/// The attributes of one item. Looking one up marks it as read.
#[derive(Clone, Copy)]
pub(super) struct Attributes<'a> {
    pub list: &'a [Attribute<'a>],
    pub locate: Locate<'a>,
    pub clock: &'a Clock,
}

impl<'a> Attributes<'a> {
    fn get(self, key: &str) -> Option<&'a Attribute<'a>> {
        Attribute::take(self.list, key)
    }

    pub fn text(self, key: &str) -> Option<&'a str> {
        self.get(key).map(|attribute| attribute.value.trim())
    }

    /// A name, unless a program wrote it for a missing one.
    pub fn name(self, key: &str) -> Option<&'a str> {
        self.text(key).filter(|name| !missing::is_no_name(name))
    }

    /// A value that `parse` reads, and that is `wanted` if it does not.
    pub fn parsed<T>(
        self,
        key: &str,
        wanted: &str,
        parse: impl Fn(&str) -> Option<T>,
    ) -> Result<Option<T>> {
        let Some(given) = self.get(key) else {
            return Ok(None);
        };
        parse(given.value.trim())
            .map(Some)
            .ok_or_else(|| self.wrong(given, wanted))
    }

    fn wrong(self, given: &Attribute, wanted: &str) -> Error {
        let Attribute {
            key, value, span, ..
        } = given;
        let error = Error::input(format!("`{key}` is `{value}`, but it must be {wanted}"));
        (self.locate)(error.help("correct it"), span.clone())
    }

    pub fn flag(self, key: &str) -> Result<Option<bool>> {
        self.parsed(key, "true or false", |text| {
            match text.to_ascii_lowercase().as_str() {
                "true" | "1" | "1.0" | "yes" => Some(true),
                "false" | "0" | "0.0" | "no" => Some(false),
                _ => None,
            }
        })
    }

    /// How many parallel links a row stands for.
    pub fn count(self) -> Result<usize> {
        let whole = |text: &str| {
            let count = text.strip_suffix(".0").unwrap_or(text).parse().ok();
            count.filter(|count| (1..=MOST_COPIED).contains(count))
        };
        let wanted = format!("a whole number from 1 to {MOST_COPIED}");
        Ok(self.parsed(keys::COUNT, &wanted, whole)?.unwrap_or(1))
    }

    /// `directed`, or the `Type` that Gephi writes.
    pub fn directed(self) -> Result<Option<bool>> {
        let mut by_kind = None;
        if let Some(kind) = self.list.iter().find(|attribute| attribute.key == "type")
            && let Some(directed) = direction(kind.value.trim())
        {
            kind.is_read.set(true);
            by_kind = Some(directed);
        }
        Ok(self.flag("directed")?.or(by_kind))
    }

    fn data(self, name: &'a str) -> DataReader<'a> {
        DataReader {
            name,
            attributes: self.list,
            locate: self.locate,
            clock: self.clock,
        }
    }

    /// The key that gives failure data, if one does.
    pub fn failure_key(self) -> Option<&'a str> {
        let given = |key: &&str| self.list.iter().any(|attribute| attribute.key == *key);
        FAILURE_KEYS
            .into_iter()
            .find(given)
            .or_else(|| self.data("").synonym().map(|synonym| &*synonym.key))
    }

    /// The component that these attributes describe. An error says how to pass over data that are
    /// something else.
    pub fn component(self, name: &'a str) -> Result<Box<Component>> {
        let mut component = self.data(name).component().map_err(|error| {
            let mut remedy = say!("if these are no failure data, add {}", Setting::IgnoreData);
            if let Some(first) = error.advice() {
                remedy = say!("{}; {}", first, remedy);
            }
            error.advise(remedy)
        })?;
        component.kind.take_if(|kind| direction(kind).is_some());
        Ok(Box::new(component))
    }

    /// The same without its failure data, which count as read.
    pub fn component_without_data(self, name: &'a str) -> Box<Component> {
        for each in self.list {
            if keys::gives_failure_data(&each.key) || keys::is_law_parameter(&each.key) {
                each.is_read.set(true);
            }
        }
        self.service(name).unwrap_or_default()
    }

    /// How a link without failure data is run and repaired. Values that make no sense as such stay
    /// unread.
    pub fn service(self, name: &'a str) -> Option<Box<Component>> {
        let marks: Vec<bool> = self
            .list
            .iter()
            .map(|attribute| attribute.is_read.get())
            .collect();
        let Ok(mut component) = self.data(name).component_with(Failure::Unknown) else {
            for (attribute, mark) in self.list.iter().zip(marks) {
                attribute.is_read.set(mark);
            }
            return None;
        };
        component.kind.take_if(|kind| direction(kind).is_some());
        Some(Box::new(component))
    }

    /// Whether it says how long it is, or how it is run or repaired. That counts without failure data too, since a
    /// scenario gives it some.
    pub fn has_service(self) -> bool {
        self.list
            .iter()
            .any(|attribute| keys::is_service(&attribute.key) || attribute.key == LENGTH)
    }

    /// A vertex's `customers` or `demand`. A negative demand feeds the network, and is no load.
    /// What is no number stays unread.
    pub fn amount(self, key: &str) -> Option<f64> {
        let given = self.list.iter().find(|attribute| attribute.key == key)?;
        let amount = given
            .value
            .trim()
            .parse()
            .ok()
            .filter(|amount: &f64| amount.is_finite())?;
        given.is_read.set(true);
        Some(if amount > 0.0 { amount } else { 0.0 })
    }

    /// Coordinates never change an answer, so those that cannot be read are left out.
    pub fn position(self) -> Option<Position> {
        let number = |text: &str| text.parse().ok().filter(|value: &f64| value.is_finite());
        let pair = |(x, y)| number(self.text(x)?).zip(number(self.text(y)?));
        let listed = || {
            let mut numbers = self
                .text("pos")?
                .split([',', ' ', '[', ']', '(', ')', '!'])
                .filter(|part| !part.is_empty());
            number(numbers.next()?).zip(number(numbers.next()?))
        };
        let degrees = [("longitude", "latitude"), ("lon", "lat")]
            .into_iter()
            .find_map(pair);
        let (x, y) = degrees.or_else(|| pair(("x", "y"))).or_else(listed)?;
        Some(Position {
            x,
            y,
            on_globe: degrees.is_some() && x.abs() <= 360.0 && y.abs() <= 90.0,
        })
    }

    pub fn role(self) -> Result<Option<Box<Role>>> {
        if !self
            .list
            .iter()
            .any(|attribute| attribute.key.starts_with("pathcut."))
        {
            return Ok(None);
        }
        let ends = |text: &str| match text {
            "source" => Some((true, false)),
            "sink" => Some((false, true)),
            "both" => Some((true, true)),
            _ => None,
        };
        let terminal = self.parsed("pathcut.terminal", "source, sink or both", ends)?;
        let (source, sink) = terminal.unwrap_or_default();
        Ok(Some(Box::new(Role {
            component: self.text("pathcut.component").map(str::to_owned),
            source,
            sink,
            needs: self
                .parsed("pathcut.needs", "a whole number", |text| text.parse().ok())?
                .unwrap_or(1),
            inverts: self.flag("pathcut.inverts")?.unwrap_or(false),
        })))
    }
}

/// Whether Gephi's `Type` says that a link is one-way, if it speaks of that at all.
fn direction(kind: &str) -> Option<bool> {
    if kind.eq_ignore_ascii_case("directed") {
        Some(true)
    } else {
        kind.eq_ignore_ascii_case("undirected").then_some(false)
    }
}
