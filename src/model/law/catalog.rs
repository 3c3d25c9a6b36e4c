//! The laws by name, with their parameters: the one list that readers, writers and checks share.

use super::Law;
use crate::model::range::{Quantity, Range};
use crate::model::units::Dimension;

/// A family of laws, as the model file names it.
pub(crate) struct Family {
    pub name: &'static str,
    pub parameters: &'static [Quantity],
    pub form: Form,
}

/// How the parameters of a family make a law.
pub(crate) enum Form {
    /// Either of them is the component's failure data by itself.
    Exponential,
    /// Each is one number. The function takes them in their order.
    Numbers(fn(&[f64]) -> Law),
    /// They are two lists of one length.
    Table,
}

pub(crate) const SHAPE: Quantity = Quantity::new("shape", Range::Positive);
pub(crate) const SCALE: Quantity = Quantity::time("scale", Range::Positive);
pub(crate) const LOCATION: Quantity = Quantity::time("location", Range::Any).or(0.0);
pub(crate) const RATE: Quantity =
    Quantity::new("rate", Range::NotNegative).measuring(Dimension::Rate);
pub(crate) const MTTF: Quantity = Quantity::time("mttf", Range::Positive);
pub(crate) const TIMES: Quantity = Quantity::time("times", Range::NotNegative);
pub(crate) const RELIABILITY: Quantity = Quantity::new("reliability", Range::Probability);

const EXPONENTIAL: Family = Family {
    name: "exponential",
    parameters: &[RATE, MTTF],
    form: Form::Exponential,
};

pub(crate) const WEIBULL: Family = Family {
    name: "weibull",
    parameters: &[SHAPE, SCALE, LOCATION],
    form: Form::Numbers(|x| Law::Weibull {
        shape: x[0],
        scale: x[1],
        location: x[2],
    }),
};

const GAMMA: Family = Family {
    name: "gamma",
    parameters: &[SHAPE, SCALE],
    form: Form::Numbers(|x| Law::Gamma {
        shape: x[0],
        scale: x[1],
    }),
};

const NORMAL: Family = Family {
    name: "normal",
    parameters: &[
        Quantity::time("mean", Range::Any),
        Quantity::time("sd", Range::Positive),
    ],
    form: Form::Numbers(|x| Law::Normal {
        mean: x[0],
        sd: x[1],
    }),
};

const LOGNORMAL: Family = Family {
    name: "lognormal",
    parameters: &[
        Quantity::new("mu", Range::Any),
        Quantity::new("sigma", Range::Positive),
    ],
    form: Form::Numbers(|x| Law::Lognormal {
        mu: x[0],
        sigma: x[1],
    }),
};

const LOGLOGISTIC: Family = Family {
    name: "loglogistic",
    parameters: &[SHAPE, SCALE],
    form: Form::Numbers(|x| Law::Loglogistic {
        shape: x[0],
        scale: x[1],
    }),
};

const NHPP_POWER: Family = Family {
    name: "nhpp-power",
    parameters: &[
        Quantity::new("lambda", Range::Positive),
        Quantity::new("delta", Range::Positive),
    ],
    form: Form::Numbers(|x| Law::NhppPower {
        lambda: x[0],
        delta: x[1],
    }),
};

const NHPP_LOGLINEAR: Family = Family {
    name: "nhpp-loglinear",
    parameters: &[
        Quantity::new("alpha0", Range::Any),
        Quantity::new("alpha1", Range::Any),
    ],
    form: Form::Numbers(|x| Law::NhppLoglinear {
        alpha0: x[0],
        alpha1: x[1],
    }),
};

const UNIFORM: Family = Family {
    name: "uniform",
    parameters: &[
        Quantity::time("min", Range::NotNegative).or(0.0),
        Quantity::time("max", Range::Positive),
    ],
    form: Form::Numbers(|x| Law::Uniform {
        min: x[0],
        max: x[1],
    }),
};

const TABLE: Family = Family {
    name: "table",
    parameters: &[TIMES, RELIABILITY],
    form: Form::Table,
};

/// Every family, in the order in which messages list them.
pub(crate) const FAMILIES: &[Family] = &[
    EXPONENTIAL,
    WEIBULL,
    GAMMA,
    NORMAL,
    LOGNORMAL,
    LOGLOGISTIC,
    NHPP_POWER,
    NHPP_LOGLINEAR,
    UNIFORM,
    TABLE,
];

impl Family {
    /// The family of this name, whatever its case and the gaps in it.
    pub fn named(name: &str) -> Option<&'static Self> {
        let letters = |name: &str| name.to_ascii_lowercase().replace(['-', '_', ' '], "");
        let wanted = letters(name);
        FAMILIES
            .iter()
            .find(|family| letters(family.name) == wanted)
    }

    pub fn is_exponential(&self) -> bool {
        matches!(self.form, Form::Exponential)
    }

    /// The keys of its parameters.
    pub fn keys(&self) -> impl Iterator<Item = &'static str> + use<> {
        self.parameters.iter().map(|parameter| parameter.key)
    }
}

/// The parameter under this key, in the first family that has one.
pub(crate) fn parameter(key: &str) -> Option<&'static Quantity> {
    let mut all = FAMILIES.iter().flat_map(|family| family.parameters);
    all.find(|parameter| parameter.key == key)
}

impl Law {
    /// Its name in a model file.
    pub(crate) fn name(&self) -> &'static str {
        self.family_and_numbers().0.name
    }

    /// Its numbers under their keys, but for those that have their default. A table has none.
    pub(crate) fn parameters(&self) -> Vec<(&'static str, f64)> {
        let (family, numbers) = self.family_and_numbers();
        let mut parameters = Vec::new();
        for (parameter, number) in family.parameters.iter().zip(numbers) {
            if parameter.default != Some(number) {
                parameters.push((parameter.key, number));
            }
        }
        parameters
    }

    fn family_and_numbers(&self) -> (&'static Family, Vec<f64>) {
        match *self {
            Self::Exponential { rate } => (&EXPONENTIAL, vec![rate]),
            Self::Weibull {
                shape,
                scale,
                location,
            } => (&WEIBULL, vec![shape, scale, location]),
            Self::Gamma { shape, scale } => (&GAMMA, vec![shape, scale]),
            Self::Normal { mean, sd } => (&NORMAL, vec![mean, sd]),
            Self::Lognormal { mu, sigma } => (&LOGNORMAL, vec![mu, sigma]),
            Self::Loglogistic { shape, scale } => (&LOGLOGISTIC, vec![shape, scale]),
            Self::NhppPower { lambda, delta } => (&NHPP_POWER, vec![lambda, delta]),
            Self::NhppLoglinear { alpha0, alpha1 } => (&NHPP_LOGLINEAR, vec![alpha0, alpha1]),
            Self::Uniform { min, max } => (&UNIFORM, vec![min, max]),
            Self::Table { .. } => (&TABLE, Vec::new()),
        }
    }
}
