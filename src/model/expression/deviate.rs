//! The distributions of uncertain parameters.

use std::f64::consts::SQRT_2;

use serde::{Deserialize, Serialize};
use statrs::function::beta::inv_beta_reg;
use statrs::function::erf::erfc_inv;

use super::Operation;
use crate::model::law::Law;

/// An error factor is the ratio of this quantile to the median, unless more is said.
const USUAL_LEVEL: f64 = 0.95;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) enum Deviate {
    Uniform {
        min: f64,
        max: f64,
    },
    Normal {
        mean: f64,
        sd: f64,
    },
    /// `sigma` is the standard deviation of the logarithm.
    Lognormal {
        mean: f64,
        sigma: f64,
    },
    Gamma {
        shape: f64,
        scale: f64,
    },
    Beta {
        alpha: f64,
        beta: f64,
    },
    /// Each bin is its upper bound and its value, which is as likely as the bin is wide.
    Histogram {
        start: f64,
        bins: Vec<[f64; 2]>,
    },
}

/// The quantile of the standard normal distribution.
fn normal_quantile(level: f64) -> f64 {
    -SQRT_2 * erfc_inv(2.0 * level)
}

impl Deviate {
    /// The deviate of an Open-PSA element, or what its arguments must satisfy.
    pub fn of(operation: Operation, arguments: &[f64]) -> Result<Self, &'static str> {
        let deviate = match (operation.name(), arguments) {
            ("uniform-deviate", &[min, max]) => Self::Uniform { min, max },
            ("normal-deviate", &[mean, sd]) => Self::Normal { mean, sd },
            ("lognormal-deviate", &[mu, sigma]) => Self::Lognormal {
                mean: (mu + sigma * sigma / 2.0).exp(),
                sigma,
            },
            ("lognormal-deviate", &[mean, factor, level @ 0.0..=1.0])
                if mean >= 0.0 && factor >= 1.0 =>
            {
                // At the median or below it, the factor tells nothing, though the mean still holds.
                let sigma = factor.ln() / normal_quantile(level);
                Self::Lognormal {
                    mean,
                    sigma: if factor == 1.0 {
                        0.0
                    } else if level > 0.5 {
                        sigma
                    } else {
                        f64::INFINITY
                    },
                }
            }
            ("lognormal-deviate", _) => {
                return Err(
                    "it takes a mean, an error factor of 1 or more, and a level from 0 to 1",
                );
            }
            ("gamma-deviate", &[shape, scale]) => Self::Gamma { shape, scale },
            ("beta-deviate", &[alpha, beta]) => Self::Beta { alpha, beta },
            (_, [start, bins @ ..]) => Self::Histogram {
                start: *start,
                bins: bins.as_chunks().0.to_vec(),
            },
            _ => return Err("it needs arguments"),
        };
        deviate.check().map(|()| deviate)
    }

    /// The `sigma` of a lognormal deviate with this error factor.
    pub fn sigma_of(error_factor: f64) -> f64 {
        error_factor.ln() / normal_quantile(USUAL_LEVEL)
    }

    pub fn error_factor_of(sigma: f64) -> f64 {
        (sigma * normal_quantile(USUAL_LEVEL)).exp()
    }

    /// Says what its parameters must satisfy, if they do not.
    pub fn check(&self) -> Result<(), &'static str> {
        let (holds, rule) = match *self {
            Self::Uniform { min, max } => (min <= max, "its lower bound must come first"),
            Self::Normal { sd: spread, .. } | Self::Lognormal { sigma: spread, .. } => {
                (spread >= 0.0, "its standard deviation must be 0 or more")
            }
            Self::Gamma { shape: a, scale: b } | Self::Beta { alpha: a, beta: b } => {
                (a > 0.0 && b > 0.0, "both of its parameters must be above 0")
            }
            Self::Histogram { start, ref bins } => {
                let bounds = [start]
                    .into_iter()
                    .chain(bins.iter().map(|&[high, _]| high));
                (
                    !bins.is_empty() && bounds.is_sorted_by(|a, b| a < b),
                    "its bounds must rise",
                )
            }
        };
        if holds { Ok(()) } else { Err(rule) }
    }

    pub fn mean(&self) -> f64 {
        match *self {
            Self::Uniform { min, max } => min.midpoint(max),
            Self::Normal { mean, .. } | Self::Lognormal { mean, .. } => mean,
            Self::Gamma { shape, scale } => shape * scale,
            Self::Beta { alpha, beta } => alpha / (alpha + beta),
            Self::Histogram { start, ref bins } => {
                let mut low = start;
                let mut sum = 0.0;
                for &[high, value] in bins {
                    sum += (high - low) * value;
                    low = high;
                }
                sum / (low - start)
            }
        }
    }

    /// The draw that a uniform one between 0 and 1 stands for. NaN if the spread is not known.
    pub fn draw(&self, level: f64) -> f64 {
        match *self {
            Self::Uniform { min, max } => min + level * (max - min),
            Self::Normal { mean, sd } => mean + sd * normal_quantile(level),
            Self::Lognormal { sigma, .. } if sigma.is_infinite() => f64::NAN,
            Self::Lognormal { mean, sigma } => {
                mean * libm::exp(sigma * (normal_quantile(level) - sigma / 2.0))
            }
            Self::Gamma { shape, scale } => Law::Gamma { shape, scale }.time_at(-(-level).ln_1p()),
            Self::Beta { alpha, beta } => inv_beta_reg(alpha, beta, level),
            Self::Histogram { start, ref bins } => {
                let last = bins.len() - 1;
                let point = start + level * (bins[last][0] - start);
                bins[bins.partition_point(|&[high, _]| high < point).min(last)][1]
            }
        }
    }

    /// The distribution of so many times its draws; none if that is of another kind.
    pub fn times(&self, factor: f64) -> Option<Self> {
        match *self {
            Self::Uniform { min, max } => Some(Self::Uniform {
                min: factor * min,
                max: factor * max,
            }),
            Self::Lognormal { mean, sigma } => Some(Self::Lognormal {
                mean: factor * mean,
                sigma,
            }),
            Self::Gamma { shape, scale } => Some(Self::Gamma {
                shape,
                scale: factor * scale,
            }),
            _ => None,
        }
    }
}
