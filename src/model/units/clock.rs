//! A model's unit of time, and the conversion of times and rates into it.

use std::cell::Cell;

use super::{Base, Dimension, HOUR, Length, Ratio, Unit, split};
use crate::model::range::{Fault, Range};
use crate::model::{Remarks, Value};
use crate::numeric::Decimal;

const TIMES: &str = "the units of time are s, min, h, day, week, month and year";
const RATES: &str = "write a rate like 2/year, 1e-4/h, 100 FIT or 0.01/year/km";

/// The unit of a model's bare numbers and of its results.
#[derive(Clone, Debug, Default)]
pub(crate) struct Clock {
    /// As it was written, and as it is understood.
    unit: Option<(String, Base)>,
    /// Whether it has no unit, and took hours for a quantity that has one.
    assumes_hours: Cell<bool>,
}

/// A rate in a clock's unit of time.
pub(crate) struct Rate {
    pub value: Value,
    /// If it is still to be multiplied by a length, the unit of that length.
    per: Option<Base>,
    /// What `value` is still to be multiplied by then, so that it is rounded only once.
    factor: Ratio,
}

impl Clock {
    pub fn of(unit: Option<&str>) -> Self {
        Self {
            unit: unit.map(|label| (label.to_owned(), Base::named(label))),
            assumes_hours: Cell::new(false),
        }
    }

    /// Whether it has a unit, be that assumed.
    pub fn is_set(&self) -> bool {
        self.unit.is_some() || self.assumes_hours()
    }

    pub fn assumes_hours(&self) -> bool {
        self.assumes_hours.get()
    }

    /// The model's unit, once everything is read. If that is hours for want of any, a note says so.
    pub fn settle(&self, notes: &mut Remarks) -> Option<String> {
        if self.assumes_hours() {
            notes.push("no unit of time is set, so bare numbers and results are in hours".into());
            return Some(HOUR.symbol().into());
        }
        self.unit.as_ref().map(|(label, _)| label.clone())
    }

    /// Reads a number that may carry a unit. If it has none, it is in that of its column's `header`.
    pub fn number(
        &self,
        text: &str,
        header: Option<&Unit>,
        range: Range,
        dimension: Dimension,
    ) -> Result<Decimal, Fault> {
        match dimension {
            Dimension::None => range.number(text),
            Dimension::Time => self.time(text, header, range),
            Dimension::Rate => {
                let rate = self.rate(text, header)?;
                if rate.is_per_length() {
                    return Err(Fault::new("it cannot be per length", RATES));
                }
                range.number(&rate.value.to_string())
            }
        }
    }

    /// Reads the value of a symbol. Symbols stand in probabilities and in rates, so one with a unit
    /// is a rate.
    pub fn parameter(&self, text: &str) -> Result<Decimal, Fault> {
        self.number(text, None, Range::NotNegative, Dimension::Rate)
    }

    pub fn time(&self, text: &str, header: Option<&Unit>, range: Range) -> Result<Decimal, Fault> {
        let Some((number, written)) = split(text) else {
            let number = range.number(text)?;
            return match header {
                Some(unit) => within(range, &self.time_in(unit)?, &number),
                None => Ok(number),
            };
        };
        let mut unit = Unit::parse(written).ok_or_else(|| unknown(written, TIMES))?;
        // `1/2 h` is half an hour.
        if written.starts_with('/') && unit.factor != Ratio::one() && unit.above.is_empty() {
            std::mem::swap(&mut unit.above, &mut unit.below);
        }
        within(range, &self.time_in(&unit)?, &range.number(number)?)
    }

    /// Reads a rate, which may hold a symbol if it has no unit of its own.
    pub fn rate(&self, text: &str, header: Option<&Unit>) -> Result<Rate, Fault> {
        let (number, own) = match split(text) {
            Some((number, written)) => {
                let unit = Unit::parse(written).ok_or_else(|| unknown(written, RATES))?;
                (number, Some(unit))
            }
            None => (text, None),
        };
        let mut value = Range::NotNegative.value(number)?;
        let (factor, per) = match (&own, header) {
            // A bare fraction is in its header's unit.
            (Some(own), Some(header)) if own.axis().is_none() => {
                let (factor, per) = self.rate_in(header)?;
                (factor.times(&own.factor), per)
            }
            (Some(unit), _) | (None, Some(unit)) => self.rate_in(unit)?,
            (None, None) => (Ratio::one(), None),
        };
        if per.is_none() {
            value.factor = within(Range::NotNegative, &factor, &value.factor)?;
        }
        Ok(Rate { value, per, factor })
    }

    /// One of this unit of time, in the clock's.
    fn time_in(&self, unit: &Unit) -> Result<Ratio, Fault> {
        match (&unit.above[..], &unit.below[..]) {
            ([], []) => Ok(unit.factor.clone()),
            ([base], []) => Ok(self.ticks(base, TIMES)?.times(&unit.factor)),
            _ => Err(Fault::new("that is no time", TIMES)),
        }
    }

    /// One of this unit of rate in the clock's, and the length that it is per.
    fn rate_in(&self, unit: &Unit) -> Result<(Ratio, Option<Base>), Fault> {
        let is_distance = matches!(self.unit, Some((_, Base::Length(..))));
        let (time, length) = match (&unit.above[..], &unit.below[..]) {
            ([], []) => (None, None),
            ([], [length @ Base::Length(..)]) if !is_distance => (None, Some(length)),
            ([], [time]) => (Some(time), None),
            ([], [time, length @ Base::Length(..)] | [length @ Base::Length(..), time]) => {
                (Some(time), Some(length))
            }
            ([Base::Label(word)], []) => return Err(unknown(word, RATES)),
            _ => return Err(Fault::new("that is no rate", RATES)),
        };
        let factor = match time {
            Some(time) => self.ticks(time, RATES)?.inverse().times(&unit.factor),
            None => unit.factor.clone(),
        };
        Ok((factor, length.cloned()))
    }

    /// How many of the clock's units one of these is.
    fn ticks(&self, base: &Base, usual: &'static str) -> Result<Ratio, Fault> {
        let own = self.unit.as_ref().map_or(&HOUR, |(_, own)| own);
        if let Some(ratio) = base.in_terms_of(own) {
            self.assumes_hours.set(self.unit.is_none());
            return Ok(ratio);
        }
        let symbol = base.symbol();
        Err(match &self.unit {
            _ if base.is_unknown() => unknown(symbol, usual),
            Some((label, _)) => Fault::new(
                format!("the model's unit is `{label}`, to which `{symbol}` does not convert"),
                format!("give it in {label}"),
            ),
            None => Fault::new(
                format!("`{symbol}` is no unit of time"),
                format!("if lives are measured in it, make `{symbol}` the model's unit"),
            ),
        })
    }
}

impl Rate {
    pub fn is_per_length(&self) -> bool {
        self.per.is_some()
    }

    /// The rate of a whole link of this length.
    pub fn over(&self, length: &Length) -> Result<Value, Fault> {
        let mut value = self.value.clone();
        if let Some(unit) = &self.per {
            let factor = length.in_terms_of(unit).times(&self.factor);
            value.factor = within(Range::NotNegative, &factor, &value.factor)?;
        }
        Ok(value)
    }
}

/// A converted number, which must still be in its range.
fn within(range: Range, factor: &Ratio, number: &Decimal) -> Result<Decimal, Fault> {
    if *factor == Ratio::one() {
        return Ok(number.clone());
    }
    let converted = factor.of(number).filter(|number| range.holds(number));
    converted.ok_or_else(|| Fault::new("it is out of range in the model's unit", "check its unit"))
}

fn unknown(unit: &str, remedy: &'static str) -> Fault {
    Fault::new(format!("the unit `{unit}` is not known"), remedy)
}
