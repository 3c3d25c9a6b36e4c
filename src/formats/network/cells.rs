//! The cells of a table of links or of vertices, in the model file's spelling.

use std::borrow::Cow;

use super::attributes;
use crate::error::Result;
use crate::formats::missing;
use crate::formats::table::{Column, Row};
use crate::model::data::Attribute;
use crate::model::data::keys::{
    FAILURE_KEYS, Field, LENGTH, gives_failure_data, is_law_parameter, takes_list,
};
use crate::model::{Value, units};

/// What the cells under a key hold. A number is read as one only in a row where it counts, so that
/// a column that means something else is no error.
pub(super) enum Content {
    Text,
    Flag,
    /// `p`, `q`, `rate` or `mttf`.
    FailureData,
    /// A vertex's customers or its demand.
    Amount,
    /// One that cannot be read is left out.
    Coordinate,
    /// It must be a number only if a rate is per length.
    Length,
    /// A price, a time of repair or the like, which counts beside failure data.
    Field,
    /// A number of a law, which counts beside `law`.
    Parameter,
    /// Another word for failure data, which counts if the usual words give none. Beside `law`, it
    /// may be a parameter instead.
    Synonym {
        /// If it is a parameter, whether that is one number.
        beside_law: Option<bool>,
    },
}

impl Content {
    pub fn under(key: &str) -> Self {
        let is_parameter = is_law_parameter(key);
        let is_number = !takes_list(key);
        match key {
            "directed" => Self::Flag,
            "law" => Self::Text,
            "customers" | "demand" => Self::Amount,
            "x" | "y" | "lon" | "lat" | "longitude" | "latitude" => Self::Coordinate,
            LENGTH => Self::Length,
            _ if FAILURE_KEYS.contains(&key) => Self::FailureData,
            _ if gives_failure_data(key) => Self::Synonym {
                beside_law: is_parameter.then_some(is_number),
            },
            _ if Field::named(key).and_then(Field::quantity).is_some() => Self::Field,
            _ if is_parameter && is_number => Self::Parameter,
            _ => Self::Text,
        }
    }

    /// Whether the cell is a number, given what the row has said `before` it.
    fn is_number(&self, before: &[Attribute]) -> bool {
        let has_law = || attributes::has(before, "law");
        let mut keys = before.iter().map(|attribute| &*attribute.key);
        match *self {
            Self::Text | Self::Flag => false,
            Self::FailureData | Self::Amount | Self::Coordinate | Self::Length => true,
            Self::Field => keys.any(gives_failure_data),
            Self::Parameter => has_law(),
            Self::Synonym {
                beside_law: Some(is_number),
            } if has_law() => is_number,
            Self::Synonym { .. } => !keys.any(|key| key != "law" && FAILURE_KEYS.contains(&key)),
        }
    }

    /// A cell in the model file's spelling.
    pub fn read<'a>(
        &self,
        row: Row<'a>,
        column: Column,
        before: &[Attribute],
    ) -> Result<Cow<'a, str>> {
        if let Self::Flag = self {
            let word = match row.flag(column)? {
                Some(true) => "true",
                Some(false) => "false",
                None => "",
            };
            return Ok(word.into());
        }
        let text = row.text(column);
        let is_word = text.starts_with(char::is_alphabetic)
            || missing::is_no_value(text)
            || text.contains('*') && Value::parse(text).is_some()
            || units::split(text).is_some();
        let must_be_number = matches!(self, Self::Amount)
            && !missing::is_no_value(text)
            && !missing::is_doubtful_name(text);
        if is_word && !must_be_number || !self.is_number(before) {
            return Ok(text.into());
        }
        let is_per_length =
            |each: &Attribute| each.unit.as_ref().is_some_and(|unit| unit.is_per_length());
        match (row.decimal(column), self) {
            (Ok(number), _) => Ok(number
                .map(|number| number.to_string())
                .unwrap_or_default()
                .into()),
            (Err(_), Self::Coordinate) => Ok("".into()),
            (Err(_), Self::Amount) if !must_be_number => Ok("".into()),
            // In quotes it is no length, and so is named as unread.
            (Err(_), Self::Length) if !before.iter().any(is_per_length) => {
                Ok(format!("`{text}`").into())
            }
            (Err(error), _) => Err(error),
        }
    }
}
