//! What can be chosen about reading and fitting.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use crate::error::Error;

/// An enum whose variants go by one name in options, JSON and text.
macro_rules! choice {
    ($(#[$doc:meta])* $name:ident, $noun:literal { $($(#[$about:meta])* $variant:ident = $text:literal,)* }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
        #[non_exhaustive]
        pub enum $name {
            $($(#[$about])* #[serde(rename = $text)] $variant,)*
        }

        impl fmt::Display for $name {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str(match self { $(Self::$variant => $text,)* })
            }
        }

        impl FromStr for $name {
            type Err = Error;

            fn from_str(name: &str) -> Result<Self, Error> {
                match name.to_lowercase().as_str() {
                    $($text => Ok(Self::$variant),)*
                    _ => Err(Error::input(format!("`{name}` is none of the {}: {}", $noun, [$($text),*].join(", ")))
                        .suggest(name, [$($text),*])),
                }
            }
        }
    };
}

choice! {
    /// A law that can be fitted.
    Distribution, "laws that can be fitted" {
        /// A constant hazard: `rate`.
        Exponential = "exponential",
        /// `shape` and `scale`.
        Weibull = "weibull",
        /// `shape` and `scale`.
        Gamma = "gamma",
        /// `mean` and `sd`, not truncated.
        Normal = "normal",
        /// `mu` and `sigma` of ln t.
        Lognormal = "lognormal",
        /// `shape` and `scale`.
        Loglogistic = "loglogistic",
        /// The Weibull law with `shape`, `scale` and `location`. It is fitted only on request.
        Weibull3 = "weibull3",
    }
}

impl Distribution {
    pub(super) const USUAL: [Self; 6] =
        [Self::Exponential, Self::Weibull, Self::Gamma, Self::Normal, Self::Lognormal, Self::Loglogistic];

    /// The parameters' names in a model file.
    pub(super) fn parameters(self) -> &'static [&'static str] {
        match self {
            Self::Exponential => &["rate"],
            Self::Weibull | Self::Gamma | Self::Loglogistic => &["shape", "scale"],
            Self::Normal => &["mean", "sd"],
            Self::Lognormal => &["mu", "sigma"],
            Self::Weibull3 => &["shape", "scale", "location"],
        }
    }
}

choice! {
    /// How parameters are estimated.
    FitMethod, "methods" {
        /// Maximum likelihood.
        Mle = "mle",
        /// Least squares of the straightened median ranks on the straightened time.
        Regression = "regression",
    }
}

choice! {
    /// How R(t) is estimated without a law, from Nt failures among N units.
    Estimator, "estimators" {
        /// F = (Nt − 0.3)/(N + 0.4).
        MedianRanks = "median-ranks",
        /// F = Nt/(N + 1).
        MeanRanks = "mean-ranks",
        /// F = Nt/N.
        Cumulative = "cumulative",
        /// The product of the shares that survive each failure time.
        KaplanMeier = "kaplan-meier",
    }
}

/// The options of [`Records::fit_with`](super::Records::fit_with).
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct FitOptions {
    /// The laws to fit. If empty, all but [`Distribution::Weibull3`].
    pub law: Vec<Distribution>,
    /// By default maximum likelihood; a table of R(t) allows only regression.
    pub method: Option<FitMethod>,
    /// By default chosen by the number of units, and Kaplan–Meier if some are still running.
    pub estimator: Option<Estimator>,
    /// The level of the intervals, 0.95 by default. Tests reject at 1 minus this.
    pub confidence: f64,
    /// Leaves out the tests of fit, which take most of the time on small samples.
    pub no_test: bool,
}

impl Default for FitOptions {
    fn default() -> Self {
        Self { law: Vec::new(), method: None, estimator: None, confidence: 0.95, no_test: false }
    }
}

/// The options of [`Records::read_with`](super::Records::read_with).
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct ReadOptions {
    /// How many units were on test. Those that the table does not list were still running at its last time.
    pub units: Option<u64>,
    /// The sheet of a workbook, if several hold records.
    pub sheet: Option<String>,
}
