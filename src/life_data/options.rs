//! What can be chosen about reading and fitting.

use serde::{Deserialize, Serialize};

use crate::options::{choice, setters};

/// A law that can be fitted.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Distribution {
    /// A constant hazard: `rate`.
    Exponential,
    /// `shape` and `scale`.
    Weibull,
    /// `shape` and `scale`.
    Gamma,
    /// `mean` and `sd`, not truncated.
    Normal,
    /// `mu` and `sigma` of ln t.
    Lognormal,
    /// `shape` and `scale`.
    Loglogistic,
    /// The Weibull law with `shape`, `scale` and `location`. It is fitted only on request.
    Weibull3,
}

choice!(
    Distribution,
    "law that can be fitted",
    [
        Exponential = "exponential",
        Weibull = "weibull",
        Gamma = "gamma",
        Normal = "normal",
        Lognormal = "lognormal",
        Loglogistic = "loglogistic",
        Weibull3 = "weibull3"
    ]
);

impl Distribution {
    /// The laws that are fitted unless others are asked for.
    const USUAL: [Self; 6] = [
        Self::Exponential,
        Self::Weibull,
        Self::Gamma,
        Self::Normal,
        Self::Lognormal,
        Self::Loglogistic,
    ];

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

/// How parameters are estimated.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum FitMethod {
    /// Maximum likelihood.
    Mle,
    /// Least squares of the straightened median ranks on the straightened time.
    Regression,
}

choice!(
    FitMethod,
    "method of fitting",
    [Mle = "mle", Regression = "regression"]
);

/// How R(t) is estimated without a law, from Nt failures among N units.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Estimator {
    /// F = (Nt − 0.3)/(N + 0.4).
    MedianRanks,
    /// F = Nt/(N + 1).
    MeanRanks,
    /// F = Nt/N.
    Cumulative,
    /// The product of the shares that survive each failure time.
    KaplanMeier,
    /// The likeliest R(t) for failures that are known by any intervals. For exact times it is
    /// Kaplan and Meier's.
    Turnbull,
}

choice!(
    Estimator,
    "estimator",
    [
        MedianRanks = "median-ranks",
        MeanRanks = "mean-ranks",
        Cumulative = "cumulative",
        KaplanMeier = "kaplan-meier",
        Turnbull = "turnbull"
    ]
);

/// The options of [`Records::fit_with`](super::Records::fit_with).
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct FitOptions {
    /// The laws to fit. If empty, all but [`Distribution::Weibull3`].
    pub law: Vec<Distribution>,
    /// By default maximum likelihood; a table of R(t) allows only regression.
    pub method: Option<FitMethod>,
    /// By default chosen by the number of units; Kaplan–Meier if some are still running or enter
    /// late, and Turnbull if intervals overlap.
    pub estimator: Option<Estimator>,
    /// The level of the intervals, 0.95 by default. Tests reject at 1 minus this.
    pub confidence: f64,
    /// Leaves out the tests of fit, which take most of the time on small samples.
    pub no_test: bool,
}

impl Default for FitOptions {
    fn default() -> Self {
        Self {
            law: Vec::new(),
            method: None,
            estimator: None,
            confidence: 0.95,
            no_test: false,
        }
    }
}

setters!(FitOptions {
    law: Vec<Distribution>,
    method: FitMethod,
    estimator: Estimator,
    confidence: f64,
    no_test: bool,
});

impl FitOptions {
    /// The laws to fit, each once and the simplest first.
    pub(super) fn laws_in_order(&self) -> Vec<Distribution> {
        let mut laws = Distribution::USUAL.to_vec();
        if !self.law.is_empty() {
            laws.push(Distribution::Weibull3);
            laws.retain(|law| self.law.contains(law));
        }
        laws
    }
}

/// The options of [`Records::read_with`](super::Records::read_with).
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct ReadOptions {
    /// How many units were on test. Those that the table does not list were still running at its
    /// last time.
    pub units: Option<u64>,
    /// The sheet of a workbook, if several hold records.
    pub sheet: Option<String>,
}

setters!(ReadOptions { units: u64 });

impl ReadOptions {
    /// Sets the field `sheet`.
    #[must_use]
    pub fn sheet(mut self, sheet: impl Into<String>) -> Self {
        self.sheet = Some(sheet.into());
        self
    }
}
