//! Units of time and of length, as people write them.
//!
//! A quantity is converted once, as it is read. After that, a model holds bare numbers in the unit
//! of its [`Clock`].

mod clock;
mod length;
mod rescale;
mod words;

pub(crate) use clock::{Clock, Rate};
pub(crate) use length::Length;
use words::Word;
pub(crate) use words::with_plain_powers;

use crate::numeric::{Decimal, Semiring};

/// What a number measures, and so which units it may carry.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Dimension {
    /// It takes no unit.
    None,
    Time,
    /// Something in each unit of time.
    Rate,
}

/// A unit that has a name of its own.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Base {
    /// Its usual symbol, and its seconds.
    Time(&'static str, i64),
    /// Its usual symbol, and its tenths of a millimetre.
    Length(&'static str, i64),
    /// Anything else along which a life is measured, such as cycles. It converts only to itself.
    Label(String),
}

pub(crate) const HOUR: Base = Base::Time("h", 3600);
/// A year is 8,760 hours.
pub(crate) const YEAR: Base = Base::Time("y", 8760 * 3600);

impl Base {
    /// The unit that a model's `unit` names.
    pub fn named(label: &str) -> Self {
        match words::read(label).as_deref() {
            Some([Word::Base(base)]) => base.clone(),
            _ => Self::Label(label.trim().to_lowercase()),
        }
    }

    pub fn symbol(&self) -> &str {
        match self {
            Self::Time(symbol, _) | Self::Length(symbol, _) => symbol,
            Self::Label(label) => label,
        }
    }

    /// How many of `other` one of these is, if the two measure the same.
    pub fn in_terms_of(&self, other: &Self) -> Option<Ratio> {
        match (self, other) {
            _ if self == other => Some(Ratio::one()),
            (Self::Time(_, own), Self::Time(_, other))
            | (Self::Length(_, own), Self::Length(_, other)) => Some(Ratio {
                above: (*own).into(),
                below: (*other).into(),
            }),
            (Self::Label(own), Self::Label(other)) => {
                (own.trim_end_matches('s') == other.trim_end_matches('s')).then(Ratio::one)
            }
            _ => None,
        }
    }

    /// Whether it is a word that nothing is known of, and so may be a slip.
    pub fn is_unknown(&self) -> bool {
        matches!(self, Self::Label(label) if !words::is_count(label))
    }
}

/// An exact factor, so that a conversion rounds only once.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Ratio {
    above: Decimal,
    below: Decimal,
}

impl Ratio {
    fn one() -> Self {
        Decimal::one().into()
    }

    fn times(&self, other: &Self) -> Self {
        Self {
            above: &self.above * &other.above,
            below: &self.below * &other.below,
        }
    }

    pub fn inverse(self) -> Self {
        Self {
            above: self.below,
            below: self.above,
        }
    }

    /// This many of `number`. None if that is beyond the range of a double.
    pub fn of(&self, number: &Decimal) -> Option<Decimal> {
        (&self.above * number).over(&self.below)
    }

    pub fn to_f64(&self) -> f64 {
        self.of(&Decimal::one())
            .map_or(f64::NAN, |ratio| ratio.to_f64())
    }
}

impl From<Decimal> for Ratio {
    fn from(above: Decimal) -> Self {
        Self {
            above,
            below: Decimal::one(),
        }
    }
}

/// A unit as a whole, such as `1e-6/h` or `failures per 100 km per year`.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Unit {
    factor: Ratio,
    above: Vec<Base>,
    below: Vec<Base>,
}

impl Unit {
    /// None if the text is not put together as a unit is.
    pub fn parse(text: &str) -> Option<Self> {
        let mut unit = Self::of(Vec::new());
        let mut is_below = false;
        for word in words::read(text)? {
            match word {
                Word::Per => is_below = true,
                Word::Event => {}
                Word::Factor(factor) if factor.is_zero() => return None,
                Word::Factor(factor) if is_below => {
                    unit.factor.below = &unit.factor.below * &factor
                }
                Word::Factor(factor) => unit.factor.above = &unit.factor.above * &factor,
                Word::Base(base) if is_below => unit.below.push(base),
                Word::Base(base) => unit.above.push(base),
                Word::Inverse => unit.below.push(unit.above.pop()?),
            }
        }
        Some(unit)
    }

    fn of(above: Vec<Base>) -> Self {
        Self {
            factor: Ratio::one(),
            above,
            below: Vec::new(),
        }
    }

    /// The unit in a column's header, or what it can be taken for: `Rate (h)` means "per hour",
    /// and `op. hours` is a label. None if it holds a factor that is not understood.
    pub fn of_header(text: &str, dimension: Dimension) -> Option<Self> {
        let is_whole = |unit: &Self| match dimension {
            Dimension::Rate => {
                let is_length = |base: &Base| matches!(base, Base::Length(..));
                let is_simple = unit.below.len() < 2 || unit.below.iter().any(is_length);
                unit.above.len() + unit.below.len() == 1 || unit.above.is_empty() && is_simple
            }
            _ => unit.above.len() + unit.below.len() <= 1,
        };
        // A year of publication is no factor.
        let is_round = |unit: &Self| {
            let digits = unit.factor.to_f64().log10();
            (digits - digits.round()).abs() < 1e-9
        };
        let mut unit = match Self::parse(text).filter(is_whole).filter(is_round) {
            Some(unit) => unit,
            None if text.contains("10") || text.contains("1e") => return None,
            None => {
                let label = text.rsplit('/').next()?.rsplit("per ").next()?;
                Self::of(vec![Base::Label(label.trim().to_lowercase())])
            }
        };
        if dimension == Dimension::Rate {
            unit.below.append(&mut unit.above);
        }
        Some(unit)
    }

    /// What it measures a life in: the year of `1/yr/km`, or the kilometre of `1/km`.
    pub fn axis(&self) -> Option<&Base> {
        let bases = || self.above.iter().chain(&self.below);
        bases()
            .find(|base| !matches!(base, Base::Length(..)))
            .or(bases().next())
    }

    /// Whether it is a rate for each unit of a link's length.
    pub fn is_per_length(&self) -> bool {
        self.below
            .iter()
            .any(|base| matches!(base, Base::Length(..)))
    }
}

/// Parts a quantity such as `8 h`, `2/year` or `1/1500` into its number and its unit. None if it
/// has no unit.
pub(crate) fn split(text: &str) -> Option<(&str, &str)> {
    let text = text.trim();
    let (number, rest) = text.split_at(words::length_of_number(text));
    let unit = rest.trim_start();
    let is_unit = unit.starts_with(|c: char| c.is_alphabetic() || "/%[(".contains(c))
        || unit.starts_with("1/");
    (!number.is_empty() && is_unit && unit != "%").then_some((number, unit))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn per_hour(text: &str) -> f64 {
        let rate = Clock::of(Some("h")).rate(text, None).ok().unwrap();
        rate.value.factor.to_f64()
    }

    #[test]
    fn one_rate_has_many_spellings() {
        for text in [
            "2000 FIT",
            "2 fpmh",
            "2e-6/h",
            "2e-6 1/h",
            "2e-6 h^-1",
            "2e-6 h⁻¹",
            "2 per million hours",
            "2 failures / 10^6 h",
            "2/10⁶ h",
            "0.2 %/1000 h",
            "1/500000",
            "1/500,000 hours",
            "0.01752/year",
            "0,01752 per annum",
            "0.01752 [1/a]",
        ] {
            assert_eq!(per_hour(text), 2e-6, "{text}");
        }
    }

    #[test]
    fn what_is_no_rate_is_refused() {
        for text in ["2 h", "2/parsec", "2/0", "2/h/h", "2 km/h", "2/", "2/h^-1"] {
            assert!(Clock::of(Some("h")).rate(text, None).is_err(), "{text}");
        }
    }
}
