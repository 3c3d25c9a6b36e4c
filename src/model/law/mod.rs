//! Lifetime laws. Each gives its cumulative hazard, from which R and Q both follow without
//! cancellation.

pub(crate) mod catalog;
mod table;

use std::borrow::Cow;
use std::f64::consts::PI;

use serde::{Deserialize, Serialize};
use table::Table;

use crate::numeric::Probability;
use crate::numeric::calculus::crossing;
use crate::numeric::calculus::special::{self, Hazard};

const NO_HAZARD: Hazard = Hazard {
    cumulative: 0.0,
    rate: 0.0,
};

/// From these odds of failure on, adding 1 changes no digit of a double.
const HUGE_ODDS: f64 = 1e17;

/// The distribution of a time to failure, with the model file's names for its parameters.
///
/// The parameters are checked when the law is given to a component.
///
/// ```
/// use pathcut::{Law, Model, Formula, Scenario, System};
///
/// let wear = Law::Weibull { shape: 2.0, scale: 1000.0, location: 0.0 };
/// let model = Model::builder().component("pump", wear).system(Formula::name("pump")).build()?;
/// let system = System::new(model, &Scenario::default().time(1000.0))?;
/// assert!((system.reliability()?.reliability - (-1.0_f64).exp()).abs() < 1e-15);
/// # Ok::<(), pathcut::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Law {
    /// R = exp(−rate · t).
    Exponential {
        /// The constant hazard, 0 or more.
        rate: f64,
    },
    /// R = exp(−((t − location) / scale)^shape).
    Weibull {
        /// Above 0. The hazard rises if it is above 1.
        shape: f64,
        /// The characteristic life, above 0.
        scale: f64,
        /// The time before which nothing fails, usually 0.
        location: f64,
    },
    /// The gamma distribution, whose mean is shape · scale.
    Gamma {
        /// Above 0. A whole number gives Erlang's distribution.
        shape: f64,
        /// Above 0.
        scale: f64,
    },
    /// The normal distribution. It is not truncated, so R(0) < 1.
    Normal {
        /// The mean.
        mean: f64,
        /// The standard deviation, above 0.
        sd: f64,
    },
    /// The lognormal distribution.
    Lognormal {
        /// The mean of ln t.
        mu: f64,
        /// The standard deviation of ln t, above 0.
        sigma: f64,
    },
    /// R = 1 / (1 + (t / scale)^shape).
    Loglogistic {
        /// Above 0.
        shape: f64,
        /// The median life, above 0.
        scale: f64,
    },
    /// The first event of a Poisson process with a power law: R = exp(−lambda · t^delta).
    NhppPower {
        /// The expected number of events by time 1, above 0.
        lambda: f64,
        /// Above 0.
        delta: f64,
    },
    /// The first event of a Poisson process with the intensity exp(alpha0 + alpha1 · t).
    NhppLoglinear {
        /// The logarithm of the intensity at time 0.
        alpha0: f64,
        /// How fast that logarithm grows.
        alpha1: f64,
    },
    /// Points of R(t), with a constant hazard between them. The last hazard goes on.
    Table {
        /// Rising times, of which the last is above 0.
        times: Vec<f64>,
        /// R at each of them. It must not rise.
        reliability: Vec<f64>,
    },
    /// R falls in a straight line from 1 to 0.
    Uniform {
        /// The shortest life, 0 or more.
        min: f64,
        /// The longest life, above `min`.
        max: f64,
    },
}

impl Law {
    /// R and Q at a time.
    pub(crate) fn chance(&self, time: f64) -> Probability {
        Probability::from_cumulative_hazard(self.at(time).cumulative)
    }

    /// The cumulative hazard and the hazard at a time of 0 or more, also where R underflows. At a
    /// kink, the hazard is the one just after it.
    pub(crate) fn at(&self, time: f64) -> Hazard {
        match *self {
            Self::Exponential { rate: 0.0 } | Self::NhppPower { lambda: 0.0, .. } => NO_HAZARD,
            Self::Exponential { rate } => Hazard {
                cumulative: rate * time,
                rate,
            },
            Self::Uniform { min, max } => uniform(time, min, max),
            Self::Weibull { location, .. } if time < location => NO_HAZARD,
            Self::Weibull {
                shape,
                scale,
                location,
            } => power(time - location, scale, shape),
            Self::Gamma { shape, scale } => stretched(special::gamma(shape, time / scale), scale),
            Self::Normal { mean, sd } => stretched(special::normal((time - mean) / sd), sd),
            Self::Lognormal { .. } if time <= 0.0 => NO_HAZARD,
            Self::Lognormal { .. } if time == f64::INFINITY => Hazard {
                cumulative: time,
                rate: 0.0,
            },
            Self::Lognormal { mu, sigma } => {
                let in_logarithm = stretched(special::normal((time.ln() - mu) / sigma), sigma);
                stretched(in_logarithm, time)
            }
            Self::Loglogistic { shape, scale } => loglogistic(time, scale, shape),
            Self::NhppPower { lambda, delta } => {
                let Hazard { cumulative, rate } = power(time, 1.0, delta);
                Hazard {
                    cumulative: lambda * cumulative,
                    rate: lambda * rate,
                }
            }
            Self::NhppLoglinear {
                alpha0,
                alpha1: 0.0,
            } => Self::Exponential { rate: alpha0.exp() }.at(time),
            Self::NhppLoglinear { alpha0, alpha1 } => loglinear(time, alpha0, alpha1),
            Self::Table {
                ref times,
                ref reliability,
            } => Table { times, reliability }.at(time),
        }
    }

    /// The first time at which the cumulative hazard reaches this value; infinite if it never does.
    pub(crate) fn time_at(&self, cumulative: f64) -> f64 {
        let time = match *self {
            Self::Exponential { rate } => cumulative / rate,
            Self::Uniform { min, max } => (min - (max - min) * (-cumulative).exp_m1()).min(max),
            Self::Weibull {
                shape,
                scale,
                location,
            } => location + scale * cumulative.powf(shape.recip()),
            Self::Gamma { .. } => {
                crossing(|time| Ok(self.at(time).cumulative - cumulative)).unwrap_or(0.0)
            }
            Self::Normal { mean, sd } => mean + sd * special::normal_point(cumulative),
            Self::Lognormal { mu, sigma } => (mu + sigma * special::normal_point(cumulative)).exp(),
            Self::Loglogistic { shape, scale } => {
                scale * ((cumulative + (-(-cumulative).exp_m1()).ln()) / shape).exp()
            }
            Self::NhppPower { lambda, delta } => (cumulative / lambda).powf(delta.recip()),
            Self::NhppLoglinear {
                alpha0,
                alpha1: 0.0,
            } => cumulative / alpha0.exp(),
            Self::NhppLoglinear { alpha0, alpha1 } => match alpha1 * cumulative / alpha0.exp() {
                f64::INFINITY => ((alpha1 * cumulative).ln() - alpha0) / alpha1,
                growth => growth.max(-1.0).ln_1p() / alpha1,
            },
            Self::Table {
                ref times,
                ref reliability,
            } => Table { times, reliability }.time_at(cumulative),
        };
        time.max(0.0)
    }

    /// The hazard, if it is the same at every age.
    pub(crate) fn constant_rate(&self) -> Option<f64> {
        match self {
            Self::Exponential { .. }
            | Self::Weibull {
                shape: 1.0,
                location: 0.0,
                ..
            }
            | Self::Gamma { shape: 1.0, .. }
            | Self::NhppPower { delta: 1.0, .. }
            | Self::NhppLoglinear { alpha1: 0.0, .. } => Some(self.at(0.0).rate),
            _ => None,
        }
    }

    /// The times after 0 at which the hazard is not smooth.
    pub(crate) fn kinks(&self) -> Cow<'_, [f64]> {
        let all = match *self {
            Self::Weibull { ref location, .. } => std::slice::from_ref(location),
            Self::Table { ref times, .. } => times,
            Self::Uniform { min: 0.0, ref max } => std::slice::from_ref(max),
            Self::Uniform { min, max } => return vec![min, max].into(),
            _ => &[],
        };
        all[all.partition_point(|&time| time <= 0.0)..].into()
    }

    /// The α with which R falls like t^−α in the end: 0 if it may last for ever, infinite if it
    /// beats every power.
    pub(crate) fn tail(&self) -> f64 {
        match *self {
            Self::Loglogistic { shape, .. } => shape,
            _ if self.at(f64::INFINITY).cumulative.is_finite() => 0.0,
            _ => f64::INFINITY,
        }
    }

    /// The mean life, ∫R from 0. It may be infinite.
    pub(crate) fn mean(&self) -> f64 {
        match *self {
            _ if self.tail() <= 1.0 => f64::INFINITY,
            Self::Exponential { rate } => rate.recip(),
            Self::Uniform { min, max } => min.midpoint(max),
            Self::Weibull {
                shape,
                scale,
                location: location @ 0.0..,
            } => location + scale * libm::tgamma(1.0 + shape.recip()),
            Self::Weibull { shape, scale, .. } => {
                let beyond = special::gamma(shape.recip(), self.at(0.0).cumulative).cumulative;
                scale * (libm::lgamma(1.0 + shape.recip()) - beyond).exp()
            }
            Self::Gamma { shape, scale } => shape * scale,
            Self::Normal { mean, sd } => {
                let start = special::normal(-mean / sd);
                (-start.cumulative).exp() * (mean + sd * start.rate)
            }
            Self::Lognormal { mu, sigma } => (mu + 0.5 * sigma * sigma).exp(),
            Self::Loglogistic { shape, scale } => scale * (PI / shape) / (PI / shape).sin(),
            Self::NhppPower { lambda, delta } => {
                (libm::lgamma(1.0 + delta.recip()) - lambda.ln() / delta).exp()
            }
            Self::NhppLoglinear {
                alpha0,
                alpha1: 0.0,
            } => (-alpha0).exp(),
            Self::NhppLoglinear { alpha0, alpha1 } => {
                special::scaled_exponential_integral(alpha0 - alpha1.ln()) / alpha1
            }
            Self::Table {
                ref times,
                ref reliability,
            } => Table { times, reliability }.mean(),
        }
    }
}

/// (time / scale)^shape and its slope.
fn power(time: f64, scale: f64, shape: f64) -> Hazard {
    let ratio = time / scale;
    let cumulative = if ratio.is_normal() {
        ratio.powf(shape)
    } else {
        (shape * (time.ln() - scale.ln())).exp()
    };
    let rate = if cumulative.is_normal() {
        cumulative / time
    } else {
        ratio.powf(shape - 1.0) / scale
    };
    Hazard {
        cumulative,
        rate: shape * rate,
    }
}

fn uniform(time: f64, min: f64, max: f64) -> Hazard {
    if time < min {
        return NO_HAZARD;
    }
    let left = (max - time).max(0.0);
    Hazard {
        cumulative: ((time - min) / left).ln_1p(),
        rate: left.recip(),
    }
}

/// The hazard of a law whose time is that of `standard` times `scale`.
fn stretched(standard: Hazard, scale: f64) -> Hazard {
    Hazard {
        rate: standard.rate / scale,
        ..standard
    }
}

fn loglogistic(time: f64, scale: f64, shape: f64) -> Hazard {
    let odds = power(time, scale, shape);
    if odds.cumulative >= HUGE_ODDS {
        // Taken in logarithms, since the odds themselves may overflow.
        return Hazard {
            cumulative: shape * (time.ln() - scale.ln()),
            rate: shape / time,
        };
    }
    Hazard {
        cumulative: odds.cumulative.ln_1p(),
        rate: odds.rate / (1.0 + odds.cumulative),
    }
}

/// The hazard exp(alpha0 + alpha1 · time), integrated from its higher end so that nothing cancels.
fn loglinear(time: f64, alpha0: f64, alpha1: f64) -> Hazard {
    let rate = (alpha0 + alpha1 * time).exp();
    let span = -(-alpha1.abs() * time).exp_m1() / alpha1.abs();
    Hazard {
        cumulative: rate.max(alpha0.exp()) * span,
        rate,
    }
}
