//! The keys of a component: the one list that readers, writers and checks share.

use itertools::Itertools;

use crate::error::Error;
use crate::model::component::Component;
use crate::model::law::catalog::{self, FAMILIES, Family};
use crate::model::range::{Quantity, Range};
use crate::model::units::Dimension;

/// The keys that give failure data.
pub(crate) const FAILURE_KEYS: [&str; 5] = ["p", "q", "rate", "mttf", "law"];

/// Other words for those keys. One counts only where none of them is given, and the earliest comes
/// first.
pub(crate) const SYNONYMS: [(&str, &str); 5] = [
    ("failure_rate", "rate"),
    ("lambda", "rate"),
    ("mtbf", "mttf"),
    ("reliability", "p"),
    ("availability", "p"),
];

/// The key that a synonym stands for. Any other key stands for itself.
pub(crate) fn meaning(key: &str) -> &str {
    SYNONYMS
        .iter()
        .find(|(synonym, _)| *synonym == key)
        .map_or(key, |(_, meaning)| meaning)
}

/// Whether this is a key of failure data, or a synonym of one.
pub(crate) fn gives_failure_data(key: &str) -> bool {
    FAILURE_KEYS.contains(&meaning(key))
}

/// Whether some law has a parameter under this key.
pub(crate) fn is_law_parameter(key: &str) -> bool {
    catalog::parameter(key).is_some()
}

/// What any component may have beside its failure data, and where the component keeps it.
pub(crate) enum Field {
    Text {
        key: &'static str,
        get: fn(&Component) -> Option<&str>,
        set: fn(&mut Component, String),
    },
    Number {
        quantity: Quantity,
        /// It says how the component is run or repaired, and so counts even without failure data.
        is_service: bool,
        get: fn(&Component) -> Option<f64>,
        set: fn(&mut Component, f64),
    },
    /// A link's length, which keeps its own unit.
    Length,
}

/// The number of copies, which belongs to no one component.
pub(crate) const COUNT: &str = "count";
pub(crate) const LENGTH: &str = "length";
pub(crate) const DUTY_ON: Quantity = Quantity::time("duty.on", Range::Positive);
pub(crate) const DUTY_OFF: Quantity = Quantity::time("duty.off", Range::NotNegative);
pub(crate) const TEST_EVERY: Quantity = Quantity::time("test.every", Range::Positive);
pub(crate) const TEST_FIRST: Quantity = Quantity::time("test.first", Range::NotNegative);

/// Every field, in the order in which messages list them. A key with a dot is one of an inner
/// table.
pub(crate) const FIELDS: &[Field] = &[
    Field::Text {
        key: "label",
        get: |of| of.label.as_deref(),
        set: |of, text| of.label = Some(text),
    },
    Field::Number {
        quantity: Quantity::new("price", Range::NotNegative),
        is_service: false,
        get: |of| of.price,
        set: |of, price| of.price = Some(price),
    },
    Field::Text {
        key: "type",
        get: |of| of.kind.as_deref(),
        set: |of, text| of.kind = Some(text),
    },
    Field::Number {
        quantity: Quantity::time("mttr", Range::NotNegative),
        is_service: true,
        get: |of| of.mttr,
        set: |of, time| of.mttr = Some(time),
    },
    Field::Number {
        quantity: TEST_EVERY,
        is_service: true,
        get: |of| of.test.map(|test| test.every),
        set: |of, time| of.test.get_or_insert_default().every = time,
    },
    Field::Number {
        quantity: TEST_FIRST,
        is_service: true,
        get: |of| of.test?.first,
        set: |of, time| of.test.get_or_insert_default().first = Some(time),
    },
    Field::Number {
        quantity: Quantity::new("output", Range::NotNegative).measuring(Dimension::Rate),
        is_service: false,
        get: |of| of.output,
        set: |of, output| of.output = Some(output),
    },
    Field::Number {
        quantity: DUTY_ON,
        is_service: true,
        get: |of| of.duty.map(|duty| duty.on),
        set: |of, time| of.duty.get_or_insert_default().on = time,
    },
    Field::Number {
        quantity: DUTY_OFF,
        is_service: true,
        get: |of| of.duty.map(|duty| duty.off),
        set: |of, time| of.duty.get_or_insert_default().off = time,
    },
    Field::Length,
];

impl Field {
    pub fn named(key: &str) -> Option<&'static Self> {
        FIELDS.iter().find(|field| field.key() == key)
    }

    pub fn key(&self) -> &'static str {
        match self {
            Self::Text { key, .. } => key,
            Self::Number { quantity, .. } => quantity.key,
            Self::Length => LENGTH,
        }
    }

    pub fn quantity(&self) -> Option<&Quantity> {
        match self {
            Self::Text { .. } | Self::Length => None,
            Self::Number { quantity, .. } => Some(quantity),
        }
    }
}

/// Whether this key says how a component is run or repaired.
pub(crate) fn is_service(key: &str) -> bool {
    matches!(
        Field::named(key),
        Some(Field::Number {
            is_service: true,
            ..
        })
    )
}

/// What the number under this key measures.
pub(crate) fn dimension(key: &str) -> Dimension {
    let quantity = Field::named(key).and_then(Field::quantity);
    quantity
        .or(catalog::parameter(meaning(key)))
        .map_or(Dimension::None, |quantity| quantity.dimension)
}

/// `duty` for `duty.on`, and any key without a dot as it is.
pub(crate) fn outer(key: &str) -> &str {
    key.split_once('.').map_or(key, |(outer, _)| outer)
}

/// The keys of the inner table under this key, such as `on` and `off`. None if it holds no table.
pub(crate) fn inner_keys(key: &str) -> Vec<&'static str> {
    let inner = |field: &Field| field.key().strip_prefix(key)?.strip_prefix('.');
    FIELDS.iter().filter_map(inner).collect()
}

/// Whether an inner table may lack this key, which is given with its dot.
pub(crate) fn is_optional(key: &str) -> bool {
    key == TEST_FIRST.key
}

/// Whether a list may stand under this key.
pub(crate) fn takes_list(key: &str) -> bool {
    key == catalog::TIMES.key || key == catalog::RELIABILITY.key
}

/// Every key that means something on some component. A few come twice.
pub(crate) fn all() -> Vec<&'static str> {
    let mut keys = FAILURE_KEYS.to_vec();
    keys.extend(FIELDS.iter().map(Field::key));
    keys.extend(FAMILIES.iter().flat_map(Family::keys));
    keys.extend(SYNONYMS.map(|(synonym, _)| synonym));
    keys
}

/// The keys that any component's table may have beside its failure data.
pub(crate) fn of_fields() -> Vec<&'static str> {
    FIELDS
        .iter()
        .map(|field| outer(field.key()))
        .dedup()
        .collect()
}

/// The keys that a component's table may have, given the law that it names.
pub(crate) fn allowed(law: Option<&Family>) -> Vec<&'static str> {
    let law = law.filter(|law| !law.is_exponential());
    let mut keys = Vec::new();
    if let Some(law) = law {
        keys.extend(law.keys());
    }
    keys.extend(FAILURE_KEYS);
    keys.extend(of_fields());
    if law.is_none() {
        keys.extend(SYNONYMS.map(|(synonym, _)| synonym));
    }
    keys
}

/// The error for a law's parameter on a component that names another law, or none.
pub(crate) fn stray_parameter(component: &str, law: Option<&Family>, key: &str) -> Error {
    match law {
        Some(law) => Error::input(format!("the {} law has no `{key}`", law.name))
            .help(format!("its parameters are {}", law.keys().join(", "))),
        None => Error::input(format!("`{component}` has `{key}` but no `law`"))
            .help("name the law, as in `law = \"weibull\"`; a constant failure rate is `rate`"),
    }
}

/// The error for a key that is none of the `known` ones of its table.
pub(crate) fn unknown(key: &str, known: &[&str]) -> Error {
    Error::input(format!("unknown key `{key}`"))
        .help(format!("the keys here are {}", known.join(", ")))
        .suggest(key, known.iter().copied())
}

/// The error for a value whose type, such as "array", is not what the key wants.
pub(crate) fn wrong_type(key: &str, found: &str, wanted: &str) -> Error {
    let article = if found.starts_with(['a', 'i']) {
        "an"
    } else {
        "a"
    };
    Error::input(format!("`{key}` has {article} {found} here")).help(format!("give {wanted}"))
}
