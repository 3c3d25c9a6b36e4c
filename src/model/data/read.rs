//! From keys and their values as text to a component's data, with every check.

use std::borrow::Cow;
use std::cell::Cell;
use std::rc::Rc;
use std::sync::Arc;

use itertools::Itertools;

use super::keys::{
    DUTY_OFF, DUTY_ON, FAILURE_KEYS, FIELDS, Field, LENGTH, SYNONYMS, TEST_EVERY, TEST_FIRST,
    meaning,
};
use super::write::decimal;
use crate::error::{Error, Result};
use crate::model::component::{Component, Failure, SymbolicWeibull};
use crate::model::law::Law;
use crate::model::law::catalog::{
    FAMILIES, Family, Form, LOCATION, MTTF, RELIABILITY, SCALE, SHAPE, TIMES, WEIBULL,
};
use crate::model::range::{Fault, Quantity, Range};
use crate::model::units::{Clock, Length, Unit};
use crate::model::value::Value;

/// A place in an input: bytes of a text, or for a table the index of a row.
pub(crate) type Span = std::ops::Range<usize>;

/// Gives an error its place.
pub(crate) type Locate<'a> = &'a dyn Fn(Error, Span) -> Error;

/// A key with its value as written. A list is its numbers with spaces between them.
#[derive(Clone, Debug)]
pub(crate) struct Attribute<'a> {
    pub key: Cow<'a, str>,
    pub value: Cow<'a, str>,
    /// The unit of its column, in which a bare number is.
    pub unit: Option<Rc<Unit>>,
    pub span: Span,
    /// Set when it is looked up, so that whatever nobody read can be named.
    pub is_read: Cell<bool>,
}

impl<'a> Attribute<'a> {
    pub fn new(key: impl Into<Cow<'a, str>>, value: impl Into<Cow<'a, str>>, span: Span) -> Self {
        Self {
            key: key.into(),
            value: value.into(),
            unit: None,
            span,
            is_read: Cell::new(false),
        }
    }

    /// Looks a key up, and marks it as read.
    pub fn take<'l>(list: &'l [Self], key: &str) -> Option<&'l Self> {
        list.iter()
            .find(|attribute| attribute.key == key)
            .inspect(|attribute| attribute.is_read.set(true))
    }
}

/// The items of a list as one attribute's value. Commas and spaces would part an item there.
pub(crate) fn list_text(items: &[Cow<str>]) -> String {
    items
        .iter()
        .map(|item| item.replace(',', ".").replace(' ', ""))
        .join(" ")
}

/// Reads the attributes of one component. Those that do not apply are left unread.
pub(crate) struct DataReader<'a> {
    /// What messages call the component.
    pub name: &'a str,
    pub attributes: &'a [Attribute<'a>],
    pub locate: Locate<'a>,
    pub clock: &'a Clock,
}

impl<'a> DataReader<'a> {
    pub fn component(&self) -> Result<Component> {
        self.component_with(self.failure(None)?)
    }

    /// The component with this way of failing, and its other keys.
    pub fn component_with(&self, failure: Failure) -> Result<Component> {
        let mut component = Component {
            failure,
            ..Component::named(self.name)
        };
        self.read_fields(&mut component)?;
        Ok(component)
    }

    /// Replaces those data of a component that the attributes give. Each of them must be of use.
    pub fn lay_over(&self, component: &mut Component) -> Result<()> {
        self.length()?;
        let failure = self.failure(component.length.as_deref())?;
        if !matches!(failure, Failure::Unknown) {
            component.failure = failure;
        }
        self.read_fields(component)?;

        let Some(idle) = self.attributes.iter().find(|each| !each.is_read.get()) else {
            return Ok(());
        };
        let key = meaning(&idle.key);
        let error = Error::input(format!("`{}` cannot use `{}`", self.name, idle.key)).help(
            format!("give its failure data under one key; a symbol goes under `{key}`"),
        );
        Err(self.blame(idle, error))
    }

    /// The synonym that could give the failure data. A word under it, such as `high`, is a remark
    /// and no symbol.
    pub fn synonym(&self) -> Option<&'a Attribute<'a>> {
        for (synonym, _) in SYNONYMS {
            if let Some(given) = self.attributes.iter().find(|each| each.key == synonym)
                && !given.value.trim_start().starts_with(char::is_alphabetic)
            {
                return Some(given);
            }
        }
        None
    }

    /// The family that `law` names, if there is that key.
    pub fn law(&self) -> Result<Option<&'static Family>> {
        let Some(law) = self.get("law") else {
            return Ok(None);
        };
        if let Some(family) = Family::named(&law.value) {
            return Ok(Some(family));
        }
        let names = FAMILIES.iter().map(|family| family.name).collect_vec();
        let fault = Fault::new(
            "there is no such law",
            format!("the laws are {}", names.join(", ")),
        );
        Err(self.wrong(law, fault).suggest(&law.value, names))
    }

    fn get(&self, key: &str) -> Option<&'a Attribute<'a>> {
        Attribute::take(self.attributes, key)
    }

    fn read_fields(&self, component: &mut Component) -> Result<()> {
        if let Some(side) = self.get(DUTY_ON.key).or(self.get(DUTY_OFF.key)) {
            self.required(side, &DUTY_ON)?;
            self.required(side, &DUTY_OFF)?;
        }
        if let Some(side) = self.get(TEST_EVERY.key).or(self.get(TEST_FIRST.key)) {
            self.required(side, &TEST_EVERY)?;
            component.test = None;
        }
        for field in FIELDS {
            let Some(given) = self.attributes.iter().find(|each| each.key == field.key()) else {
                continue;
            };
            match field {
                Field::Text { set, .. } => set(component, given.value.to_string()),
                Field::Number { quantity, set, .. } => {
                    set(component, self.number(given, quantity)?)
                }
                // Graph files have lengths of all kinds. One counts only once a rate needs it.
                Field::Length => {
                    let length = Length::read(&given.value, given.unit.as_deref());
                    component.length = length.ok().map(Box::new);
                    continue;
                }
            }
            given.is_read.set(true);
        }
        Ok(())
    }

    fn length(&self) -> Result<Option<Length>> {
        let read = |given: &Attribute| {
            Length::read(&given.value, given.unit.as_deref())
                .map_err(|fault| self.wrong(given, fault))
        };
        self.get(LENGTH).map(read).transpose()
    }

    /// The rate of the whole component. `known` is its length if the attributes give none.
    fn rate(&self, given: &Attribute, known: Option<&Length>) -> Result<Value> {
        let wrong = |fault| self.wrong(given, fault);
        let rate = self
            .clock
            .rate(&given.value, given.unit.as_deref())
            .map_err(wrong)?;
        if !rate.is_per_length() {
            return Ok(rate.value);
        }
        let own = self.length()?;
        let Some(length) = own.as_ref().or(known) else {
            let cause = format!("`{}` has a rate per length, but no `length`", self.name);
            let remedy = "give its length, or the rate of the whole link";
            return Err(self.blame(given, Error::input(cause).help(remedy)));
        };
        rate.over(length).map_err(wrong)
    }

    fn failure(&self, length: Option<&Length>) -> Result<Failure> {
        let family = self.law()?;
        let Some(given) = self.failure_attribute(family)? else {
            return Ok(Failure::Unknown);
        };
        given.is_read.set(true);

        let text = &*given.value;
        let failure = match (meaning(&given.key), family) {
            ("p", _) => Range::Probability.value(text).map(Failure::Works),
            ("q", _) => Range::Probability.value(text).map(Failure::Fails),
            ("rate", _) => Ok(Failure::Rate(self.rate(given, length)?)),
            ("law", Some(family)) => Ok(match self.symbolic_weibull(family, given)? {
                Some(symbolic) => symbolic,
                None => Failure::Law(Arc::new(self.law_of(family, given)?)),
            }),
            _ => self
                .clock
                .time(text, given.unit.as_deref(), MTTF.range)
                .map(Failure::Mttf),
        };
        failure.map_err(|fault| self.wrong(given, fault))
    }

    /// The one attribute that gives the failure data. `law = "exponential"` only goes with one.
    fn failure_attribute(&self, family: Option<&Family>) -> Result<Option<&'a Attribute<'a>>> {
        let is_exponential = family.is_some_and(Family::is_exponential);
        let counts = |key: &str| FAILURE_KEYS.contains(&key) && !(key == "law" && is_exponential);
        let mut given = self.attributes.iter().filter(|each| counts(&each.key));
        let first = given.next().or_else(|| self.synonym());
        if let Some((first, second)) = first.zip(given.next()) {
            return Err(self.clash(first, second));
        }

        let Some(law) = self.get("law").filter(|_| is_exponential) else {
            return Ok(first);
        };
        match first {
            None => Err(self.missing(law, "rate` or `mttf")),
            Some(fixed) if matches!(meaning(&fixed.key), "p" | "q") => Err(self.clash(law, fixed)),
            Some(_) => Ok(first),
        }
    }

    /// The law of a family other than the exponential, which the attribute `law` names.
    fn law_of(&self, family: &Family, law: &Attribute) -> Result<Law> {
        let Form::Numbers(make) = family.form else {
            return self.table(law);
        };
        let mut numbers = Vec::new();
        for parameter in family.parameters {
            numbers.push(self.required(law, parameter)?);
        }
        match make(&numbers) {
            Law::Uniform { min, max } if min >= max => {
                let cause = format!(
                    "the uniform law of `{}` has a `max` that is not above its `min`",
                    self.name
                );
                Err(self.blame(
                    law,
                    Error::input(cause).help("give the shortest life and the longest"),
                ))
            }
            law => Ok(law),
        }
    }

    /// A Weibull law whose shape or scale is a symbol; none for any other law.
    fn symbolic_weibull(&self, family: &Family, law: &Attribute) -> Result<Option<Failure>> {
        let symbolic = |quantity: &Quantity| {
            let given = self
                .attributes
                .iter()
                .find(|each| each.key == quantity.key)?;
            let value = Value::parse(&given.value)?;
            (value.symbol.is_some() && value.factor.to_f64() > 0.0).then_some(value)
        };
        if family.name != WEIBULL.name || symbolic(&SHAPE).or(symbolic(&SCALE)).is_none() {
            return Ok(None);
        }
        let value = |quantity: &Quantity| match symbolic(quantity) {
            Some(value) if self.get(quantity.key).is_some() => Ok(value),
            _ => self
                .required(law, quantity)
                .map(|number| decimal(number).into()),
        };
        Ok(Some(Failure::Weibull(Arc::new(SymbolicWeibull {
            shape: value(&SHAPE)?,
            scale: value(&SCALE)?,
            location: self.required(law, &LOCATION)?,
        }))))
    }

    fn table(&self, law: &Attribute) -> Result<Law> {
        let (given_times, times) = self.list(law, &TIMES)?;
        let (given_reliability, reliability) = self.list(law, &RELIABILITY)?;
        if !times.is_sorted_by(|a, b| a < b) || times.last().is_none_or(|&last| last == 0.0) {
            let fault = Fault::new("times must rise, and pass 0", "give rising times");
            return Err(self.wrong(given_times, fault));
        }
        if reliability.len() != times.len() {
            let fault = Fault::new(
                format!("there are {} times", times.len()),
                "give one value for each",
            );
            return Err(self.wrong(given_reliability, fault));
        }
        if !reliability.is_sorted_by(|a, b| a >= b) {
            let fault = Fault::new(
                "reliability cannot rise with time",
                "give the share that still works",
            );
            return Err(self.wrong(given_reliability, fault));
        }
        Ok(Law::Table { times, reliability })
    }

    /// The numbers of a list that the attribute `by` needs, with the attribute that holds them.
    fn list(&self, by: &Attribute, quantity: &Quantity) -> Result<(&'a Attribute<'a>, Vec<f64>)> {
        let given = self
            .get(quantity.key)
            .ok_or_else(|| self.missing(by, quantity.key))?;
        let items = given
            .value
            .trim_matches(['[', ']', '(', ')'])
            .split([' ', ',', ';']);
        let mut numbers = Vec::new();
        for item in items.filter(|item| !item.is_empty()) {
            numbers.push(self.item(item, given, quantity)?);
        }
        Ok((given, numbers))
    }

    /// A number that the attribute `by` needs, unless it has a default.
    fn required(&self, by: &Attribute, quantity: &Quantity) -> Result<f64> {
        match self.get(quantity.key) {
            Some(given) => self.number(given, quantity),
            None => quantity
                .default
                .ok_or_else(|| self.missing(by, quantity.key)),
        }
    }

    fn number(&self, given: &Attribute, quantity: &Quantity) -> Result<f64> {
        self.item(&given.value, given, quantity)
    }

    /// A number that is all of an attribute's value, or an item of it.
    fn item(&self, text: &str, given: &Attribute, quantity: &Quantity) -> Result<f64> {
        let Quantity {
            range, dimension, ..
        } = *quantity;
        match self
            .clock
            .number(text, given.unit.as_deref(), range, dimension)
        {
            Ok(number) => Ok(number.to_f64()),
            Err(fault) => Err(self.wrong(given, fault)),
        }
    }

    fn clash(&self, one: &Attribute, other: &Attribute) -> Error {
        let cause = format!("`{}` has both `{}` and `{}`", self.name, one.key, other.key);
        self.blame(other, Error::input(cause).help("keep one of them"))
    }

    fn missing(&self, by: &Attribute, key: &str) -> Error {
        let error = Error::input(format!("`{}` lacks `{key}`", self.name))
            .help(format!("`{} = {}` needs it", by.key, by.value));
        self.blame(by, error)
    }

    fn wrong(&self, given: &Attribute, fault: Fault) -> Error {
        let what = format!("`{}` of `{}`", given.key, self.name);
        self.blame(given, fault.of(what, &given.value))
    }

    fn blame(&self, attribute: &Attribute, error: Error) -> Error {
        (self.locate)(error, attribute.span.clone())
    }
}
