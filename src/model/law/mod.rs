//! Lifetime laws.

use crate::numeric::Pair;

/// The law of a time to failure, with the model file's parameter names.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Law {
    Exponential { rate: f64 },
    Weibull { shape: f64, scale: f64, location: f64 },
    Gamma { shape: f64, scale: f64 },
    Normal { mean: f64, sd: f64 },
    Lognormal { mu: f64, sigma: f64 },
    Loglogistic { shape: f64, scale: f64 },
    NhppPower { lambda: f64, delta: f64 },
    NhppLoglinear { alpha0: f64, alpha1: f64 },
    Table { times: Vec<f64>, reliability: Vec<f64> },
}

impl Law {
    /// R and Q at a time.
    pub fn chance(&self, _time: f64) -> Pair {
        todo!()
    }
}
