//! Something that fails by itself: a component's own share of its failures, or a common cause.

use crate::analysis::Life;
use crate::error::Result;
use crate::model::Duty;
use crate::model::law::Law;
use crate::numeric::calculus::Real;
use crate::numeric::{Power, Probability, Semiring, Trend};

/// Cumulative hazards that mark out a life, from almost none failed to almost none left.
const LANDMARKS: [f64; 7] = [1e-130, 1e-16, 1e-4, 0.7, 8.0, 40.0, 300.0];

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Unit {
    pub life: Life,
    /// Its share of the law's hazard, or of q.
    pub share: f64,
    pub duty: Option<Duty>,
}

impl Unit {
    pub fn new(life: Life, share: f64, duty: Option<Duty>) -> Self {
        let is_inert = share == 0.0 && !matches!(life, Life::Fixed(_));
        let life = if is_inert {
            Life::Fixed(Probability::certain(true))
        } else {
            life
        };
        Self {
            life,
            share,
            duty: duty.filter(|duty| duty.off > 0.0),
        }
    }

    /// A key that two units share just if they are equal. Doubles have no hash, but their shortest
    /// digits do.
    pub fn fingerprint(&self) -> String {
        format!("{self:?}")
    }

    pub fn perfect() -> Self {
        Self {
            life: Life::Fixed(Probability::certain(true)),
            share: 1.0,
            duty: None,
        }
    }

    /// Its law, if it can fail after time 0.
    pub fn law(&self) -> Option<&Law> {
        match &self.life {
            Life::Timed(law) if law.constant_rate() != Some(0.0) => Some(law),
            _ => None,
        }
    }

    /// Whether its hazard depends on its age.
    pub fn ages(&self) -> bool {
        self.law().is_some_and(|law| law.constant_rate().is_none())
    }

    /// 1 while it runs, and 0 while it rests.
    pub fn activity(&self, time: f64) -> f64 {
        self.duty.map_or(1.0, |duty| duty.activity(time))
    }

    /// R, Q and density when no rule acts on it. A curve is given no density.
    pub fn trend<T: Real>(&self, time: f64) -> Result<Trend<T>> {
        let shared = |Probability { p, q }| {
            Trend::steady(Probability {
                p: T::from(p + (1.0 - self.share) * q),
                q: T::from(self.share * q),
            })
        };
        let law = match &self.life {
            Life::Fixed(chance) => return Ok(shared(*chance)),
            Life::Curve(curve) => return Ok(shared(curve.chance(time)?)),
            Life::Timed(law) => law,
        };
        let hazard = law.at(self.duty.map_or(time, |duty| duty.worked(time)));
        let chance = match self.share * hazard.cumulative {
            small @ ..0.5 => {
                let q = -(-small).exp_m1();
                Probability {
                    p: T::from(1.0 - q),
                    q: T::from(q),
                }
            }
            large => {
                let p = T::decay(large);
                Probability {
                    p,
                    q: T::one().minus(&p),
                }
            }
        };
        let load = self.share * self.activity(time);
        let wears = load > 0.0 && !chance.p.is_zero();
        Ok(Trend {
            chance,
            density: if wears {
                chance.p.scaled(load * hazard.rate)
            } else {
                T::zero()
            },
        })
    }

    /// R and Q at time 0.
    pub fn start(&self) -> Probability {
        self.trend(0.0)
            .map_or(Probability::certain(true), |trend| trend.chance)
    }

    /// R and Q in the end, as powers of time.
    pub fn tail(&self) -> Probability<Power> {
        let start = self.start();
        match self.law() {
            Some(law) if start.p > 0.0 => Probability {
                p: Power(self.share * law.tail()),
                q: Power::one(),
            },
            _ => Probability {
                p: Power::of(start.p),
                q: Power::of(start.q),
            },
        }
    }

    /// The times at which it has a kink or may drop sharply, when no rule acts on it.
    pub fn marks(&self) -> Vec<f64> {
        let Some(law) = self.law().filter(|_| self.ages()) else {
            return Vec::new();
        };
        let sharp = Some(self.landmarks(1.0))
            .filter(|landmarks| is_sharp(landmarks))
            .unwrap_or_default();
        sharp
            .iter()
            .chain(&*law.kinks())
            .map(|&age| self.duty.map_or(age, |duty| duty.time_after(age)))
            .collect()
    }

    /// The times after 0 at which its hazard is infinite, when no rule acts on it.
    pub fn poles(&self) -> impl Iterator<Item = f64> {
        let ages = self.law().into_iter().flat_map(|law| {
            let kinks = law.kinks().into_owned().into_iter();
            kinks.filter(|&age| law.at(age).rate.is_infinite())
        });
        // A pole lies just after its age, and so after any rest that begins there.
        ages.map(|age| {
            self.duty.map_or(age, |duty| {
                duty.time_after(age * (1.0 + 4.0 * f64::EPSILON))
            })
        })
    }

    /// The ages that mark out its life when its hazard is multiplied by `factor`, in rising order.
    pub fn landmarks(&self, factor: f64) -> Vec<f64> {
        self.law().map_or(Vec::new(), |law| {
            LANDMARKS
                .map(|mark| law.time_at(mark / (self.share * factor)))
                .to_vec()
        })
    }
}

/// Whether a life with these landmarks ends within so short a time that an integral could step over
/// it.
pub(super) fn is_sharp(landmarks: &[f64]) -> bool {
    let [_, _, early, _, late, ..] = *landmarks else {
        return false;
    };
    late < 1.5 * early
}
