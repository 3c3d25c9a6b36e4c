//! A component's keys and values before they are checked, and their form in JSON.

use std::borrow::Cow;
use std::collections::BTreeMap;

use serde::{Deserialize, Deserializer, Serialize, Serializer, de};
use serde_json::{Map, Value as Json};

use super::keys;
use super::read::{Attribute, DataReader, list_text};
use super::write::{self, Datum, Keyed};
use crate::error::{Error, Result};
use crate::model::component::Component;
use crate::model::units::Clock;
use crate::numeric::Decimal;

/// Keys and values as they were given. They are checked when they are laid over a component.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Entries(BTreeMap<String, Datum>);

impl Entries {
    /// All of a component's data, but for an Open-PSA expression.
    pub fn of(component: &Component) -> Self {
        let mut entries = Self::default();
        entries.set_failure(write::of_failure(&component.failure).unwrap_or_default());
        for (key, datum) in write::of_fields(component) {
            entries.set(key, datum);
        }
        entries
    }

    pub fn set(&mut self, key: &str, datum: Datum) {
        self.0.insert(key.to_owned(), datum);
    }

    /// Replaces the failure data, under whichever keys they were.
    pub fn set_failure(&mut self, failure: Keyed) {
        self.0
            .retain(|key, _| !keys::gives_failure_data(key) && !keys::is_law_parameter(key));
        for (key, datum) in failure {
            self.set(key, datum);
        }
    }

    /// Checks the entries as a model file's, and replaces those data of the component that they
    /// give. After an error, the component is as it was.
    pub fn lay_over(&self, component: &mut Component, clock: &Clock) -> Result<()> {
        let mut attributes = Vec::new();
        for (key, datum) in &self.0 {
            attributes.push(Attribute::new(key, datum.to_string(), 0..0));
        }
        let name = &component.name;
        let reader = DataReader {
            name,
            attributes: &attributes,
            locate: &|error, _| error,
            clock,
        };

        let law = reader.law()?;
        let allowed = keys::allowed(law);
        for key in self.0.keys().map(|key| keys::outer(key)) {
            if allowed.contains(&key) {
                continue;
            }
            if keys::is_law_parameter(key) {
                return Err(keys::stray_parameter(name, law, key));
            }
            return Err(keys::unknown(key, &allowed));
        }

        let mut changed = component.clone();
        reader.lay_over(&mut changed)?;
        *component = changed;
        Ok(())
    }

    fn from_json(json: &Json) -> Result<Self> {
        let mut entries = Self::default();
        let Json::Object(table) = json else {
            entries.set("p", datum("p", json)?);
            return Ok(entries);
        };
        for (key, value) in table.iter().filter(|(_, value)| !value.is_null()) {
            let inner_keys = keys::inner_keys(key);
            if key.contains('.') {
                return Err(keys::unknown(key, &keys::allowed(None)));
            } else if inner_keys.is_empty() {
                entries.set(key, datum(key, value)?);
            } else {
                entries.set_inner(key, &inner_keys, value)?;
            }
        }
        Ok(entries)
    }

    /// Takes in an inner table, such as `duty`.
    fn set_inner(&mut self, key: &str, inner_keys: &[&str], json: &Json) -> Result<()> {
        let Json::Object(table) = json else {
            return Err(keys::wrong_type(
                key,
                type_of(json),
                "a table of keys and values",
            ));
        };
        if let Some(stray) = table
            .keys()
            .find(|stray| !inner_keys.contains(&stray.as_str()))
        {
            return Err(keys::unknown(stray, inner_keys));
        }
        for &inner in inner_keys {
            let whole = format!("{key}.{inner}");
            match table.get(inner) {
                Some(value) => self.set(&whole, datum(inner, value)?),
                None if keys::is_optional(&whole) => {}
                None => return Err(Error::input(format!("`{key}` lacks `{inner}`")).help("add it")),
            }
        }
        Ok(())
    }

    fn to_json(&self) -> Json {
        let mut table = Json::Object(Map::new());
        for (key, datum) in &self.0 {
            let value = match datum {
                Datum::Number(number) => json_number(number),
                Datum::Text(text) => text.as_str().into(),
                Datum::List(numbers) => numbers.iter().map(json_number).collect(),
            };
            match key.split_once('.') {
                Some((outer, inner)) if !self.0.contains_key(outer) => table[outer][inner] = value,
                _ => table[key] = value,
            }
        }
        table
    }
}

fn datum(key: &str, json: &Json) -> Result<Datum> {
    match json {
        Json::Array(items) if keys::takes_list(key) => {
            let mut texts = Vec::new();
            for item in items {
                texts.push(scalar(key, item)?);
            }
            let numbers: Option<Vec<Decimal>> =
                texts.iter().map(|text| Decimal::parse(text)).collect();
            Ok(numbers.map_or_else(|| Datum::Text(list_text(&texts)), Datum::List))
        }
        Json::Number(number) => Ok(Datum::parse(number.to_string())),
        // A number with more digits than a double comes in quotes.
        Json::String(text) if keys::gives_failure_data(key) => Ok(Datum::parse(text.clone())),
        _ => Ok(Datum::Text(scalar(key, json)?.into_owned())),
    }
}

fn scalar<'a>(key: &str, json: &'a Json) -> Result<Cow<'a, str>> {
    match json {
        Json::String(text) => Ok(text.into()),
        Json::Number(number) => Ok(number.to_string().into()),
        _ => Err(keys::wrong_type(
            key,
            type_of(json),
            "a decimal number or text",
        )),
    }
}

/// The type of a value, in the model file's words.
fn type_of(json: &Json) -> &'static str {
    match json {
        Json::Null => "null",
        Json::Bool(_) => "boolean",
        Json::Number(_) => "number",
        Json::String(_) => "string",
        Json::Array(_) => "array",
        Json::Object(_) => "table",
    }
}

/// A number if a double holds every digit, and else text.
fn json_number(number: &Decimal) -> Json {
    let nearest = number.to_f64();
    if Decimal::from_f64(nearest).as_ref() == Some(number) {
        nearest.into()
    } else {
        number.to_string().into()
    }
}

/// A binary format may not say which type comes next, so there each value carries a tag.
impl Serialize for Entries {
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        if to.is_human_readable() {
            self.to_json().serialize(to)
        } else {
            self.0.serialize(to)
        }
    }
}

impl<'de> Deserialize<'de> for Entries {
    fn deserialize<D: Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
        if !from.is_human_readable() {
            return BTreeMap::deserialize(from).map(Self);
        }
        Self::from_json(&Json::deserialize(from)?).map_err(|error| for_serde(&error))
    }
}

/// An error as serde can carry it: the cause and the remedy on one line.
pub(crate) fn for_serde<E: de::Error>(error: &Error) -> E {
    match error.remedy() {
        Some(remedy) => E::custom(format_args!("{}; {remedy}", error.message())),
        None => E::custom(error.message()),
    }
}
