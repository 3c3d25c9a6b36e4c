//! The columns and attributes that the user has chosen for keys: `--column KEY=HEADER`.

use std::cell::Cell;
use std::collections::BTreeSet;
use std::rc::Rc;

use super::attributes;
use crate::error::{Error, Result, Setting, say};
use crate::formats::table::key_and_unit;
use crate::model::data::Attribute;
use crate::model::data::keys::{self, COUNT, gives_failure_data};
use crate::model::names::first_repeated;
use crate::model::units::Unit;
use crate::text::some_of;

/// The keys that only a table of links has.
pub(super) const END_KEYS: [&str; 2] = ["from", "to"];

pub(super) struct Choice {
    pub key: &'static str,
    /// As it was given.
    pub header: String,
    /// The header's own key, and the unit that follows it.
    pub name: String,
    pub unit: Option<String>,
    pub is_found: Cell<bool>,
    /// The unit, read once for all the attributes that are in it.
    parsed: Option<Rc<Unit>>,
}

#[derive(Default)]
pub(super) struct Chosen {
    pub choices: Vec<Choice>,
    /// The columns or attributes that the file has, while some choice is not found.
    pub offered: BTreeSet<String>,
}

impl Chosen {
    pub fn new(given: &[(String, String)]) -> Result<Self> {
        let flag = Setting::Column.subject();
        let mut choices = Vec::new();
        for (written, header) in given {
            let end = END_KEYS
                .into_iter()
                .find(|end| end.eq_ignore_ascii_case(written.trim()));
            // Files count all sorts of things, so copies are made only on request.
            let count = Some(COUNT).filter(|count| count.eq_ignore_ascii_case(written.trim()));
            let Some(key) = end
                .or(count)
                .or(attributes::known(written))
                .map(keys::meaning)
            else {
                let usual = "from, to, name, length, p, q, rate, mttf, mttr, customers and demand";
                return Err(
                    Error::refused(say!("{} names the unknown key `{written}`", flag))
                        .help(format!("the usual keys are {usual}"))
                        .suggest(written, keys::all()),
                );
            };
            let (name, unit) = key_and_unit(header.trim());
            let parsed = match &unit {
                Some(unit) => attributes::unit_of(key, unit)
                    .map_err(|fault| fault.of(flag.clone(), header))?,
                None => None,
            };
            choices.push(Choice {
                key,
                header: header.trim().to_owned(),
                name,
                unit,
                is_found: Cell::new(false),
                parsed,
            });
        }
        if let Some(key) = first_repeated(choices.iter().map(|choice| choice.key)) {
            return Err(Error::refused(say!("{} gives `{key}` twice", flag)).help("give it once"));
        }
        Ok(Self {
            choices,
            offered: BTreeSet::new(),
        })
    }

    pub fn get(&self, key: &str) -> Option<&Choice> {
        self.choices.iter().find(|choice| choice.key == key)
    }

    /// The choice that names this attribute of a graph file.
    pub fn naming(&self, attribute: &str) -> Option<&Choice> {
        let same = |a: u8, b: u8| a.eq_ignore_ascii_case(&b) || b"_-".contains(&a) && b == b' ';
        self.choices.iter().find(|Choice { header, name, .. }| {
            let mut pairs = attribute.bytes().zip(name.bytes());
            attribute == header || attribute.len() == name.len() && pairs.all(|(a, b)| same(a, b))
        })
    }

    /// An item's attributes, with the chosen ones under their keys. Those that they displace get a
    /// key that nothing reads.
    pub fn rename<'a>(&mut self, list: &[Attribute<'a>]) -> Vec<Attribute<'a>> {
        if self.choices.iter().any(|choice| !choice.is_found.get()) {
            for attribute in list {
                self.offered.insert(attribute.key.to_string());
            }
        }
        let taken: Vec<&str> = list
            .iter()
            .filter_map(|each| Some(self.naming(&each.key)?.key))
            .collect();
        let mut renamed = list.to_vec();
        for attribute in &mut renamed {
            if let Some(choice) = self.naming(&attribute.key) {
                choice.is_found.set(true);
                attribute.key = choice.key.into();
                attribute.unit.clone_from(&choice.parsed);
            } else if taken.iter().any(|key| displaces(key, &attribute.key)) {
                attribute.key.to_mut().push_str(" (displaced)");
            }
        }
        renamed.retain(|each| !attributes::is_missing(&each.key, &each.value));
        renamed
    }

    /// Refuses a choice that nothing in the files answers to.
    pub fn check_found(&self, what: &str) -> Result<()> {
        match self.choices.iter().find(|choice| !choice.is_found.get()) {
            Some(choice) => Err(self.missing(choice, what)),
            None => Ok(()),
        }
    }

    /// `what` is "column" or "attribute".
    pub fn missing(&self, Choice { key, header, .. }: &Choice, what: &str) -> Error {
        let flag = Setting::Column.to(format!("{key}={header}"));
        let error = Error::refused(say!("there is no {what} `{header}`, which {} names", flag));
        match some_of(&self.offered) {
            offered if offered.is_empty() => error.help("leave that out"),
            offered => error
                .help(format!("the {what}s are {offered}"))
                .suggest(header, self.offered.iter().map(String::as_str)),
        }
    }
}

/// Whether a column that is chosen for a key takes the place of one that has the `other` key.
pub(super) fn displaces(chosen: &str, other: &str) -> bool {
    chosen == other
        || chosen != "law"
            && gives_failure_data(chosen)
            && gives_failure_data(other)
            && other != "law"
}
