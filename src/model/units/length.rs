//! A link's length, which a rate per length is multiplied by.

use std::fmt;

use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

use super::{Base, Ratio, Unit, split};
use crate::model::range::{Fault, Range};
use crate::numeric::Decimal;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Length {
    number: Decimal,
    /// Without one, it is in the unit of the rate that it multiplies.
    unit: Option<Base>,
}

impl Length {
    /// Reads `12 km`, or a bare number under a header with this unit.
    pub fn read(text: &str, header: Option<&Unit>) -> Result<Self, Fault> {
        let unknown = || Fault::new("its unit is no known length", "give it in km, m, mi or ft");
        let (number, own) = match split(text) {
            Some((number, unit)) => (number, Some(Unit::parse(unit).ok_or_else(unknown)?)),
            None => (text, None),
        };
        let number = Range::NotNegative.number(number)?;
        let Some(unit) = own.as_ref().or(header) else {
            return Ok(Self { number, unit: None });
        };
        match (&unit.above[..], &unit.below[..]) {
            ([base @ Base::Length(..)], []) => Ok(Self {
                number: unit.factor.of(&number).ok_or_else(unknown)?,
                unit: Some(base.clone()),
            }),
            _ => Err(unknown()),
        }
    }

    pub fn has_unit(&self) -> bool {
        self.unit.is_some()
    }

    /// How many of this unit of length it is.
    pub(super) fn in_terms_of(&self, unit: &Base) -> Ratio {
        let own = self.unit.as_ref().and_then(|own| own.in_terms_of(unit));
        Ratio::from(self.number.clone()).times(&own.unwrap_or_else(Ratio::one))
    }
}

impl fmt::Display for Length {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.unit {
            Some(unit) => write!(f, "{} {}", self.number, unit.symbol()),
            None => self.number.fmt(f),
        }
    }
}

impl Serialize for Length {
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        to.serialize_str(&self.to_string())
    }
}

impl<'de> Deserialize<'de> for Length {
    fn deserialize<D: Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
        Self::read(&String::deserialize(from)?, None)
            .map_err(|_| de::Error::custom("a length is damaged"))
    }
}
