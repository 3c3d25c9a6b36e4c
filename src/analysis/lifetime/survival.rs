//! A system's survival from new or from an age: its chances, and the times at which they are
//! reached.

use std::ops::Range;

use itertools::Itertools;

use super::Point;
use super::decline::Decline;
use crate::analysis::{Obstacle, Property, System};
use crate::error::{Error, Result, Sentence, Setting, say};
use crate::numeric::calculus::{Quadrature, Real, Span};
use crate::numeric::{Differentiable, Probability, ScaledFloat, Trend};
use crate::sorting::Arranged;

/// The last time that is looked at. Sums of times up to it do not overflow.
pub(super) const NEVER: f64 = 4e307;
/// The least ln R at an age for which ratios of R keep ten digits.
const OLDEST: f64 = -1e5;
/// The same where a group is integrated numerically.
const OLDEST_NUMERICAL: f64 = -100.0;
/// Below this R, doubles are too near their underflow, and scaled floats take over.
pub(super) const FAINTEST: f64 = 1e-250;
/// Below this R, a numerical solution has dropped too much of what fell under its floor.
const FAINTEST_NUMERICAL: f64 = 1e-100;
/// Below this R, a wide network's sums have cancelled too far; and the least ln R at its age.
const FAINTEST_WIDE: f64 = 1e-30;
const OLDEST_WIDE: f64 = -20.0;

/// From an age at which R is below this, later values could underflow while their ratio to it does
/// not.
const FEW_SURVIVORS: f64 = 1e-40;
/// A difference below this share of its terms has lost too many digits.
const CANCELLED: f64 = 1e-4;
/// How closely the hazard is integrated over a short span, and how many edges of a duty cycle that
/// follows.
const BRIEF: Quadrature = Quadrature {
    relative: 1e-9,
    splits: 100,
    ..Quadrature::FINE
};
const MOST_EDGES: usize = 64;

/// Times count from the age, and chances are given survival to it.
pub(crate) struct Survival<'a> {
    pub decline: Decline<'a>,
    pub age: f64,
    /// Whether some group is solved by numerical integration.
    pub numerical: bool,
    /// R and Q at the age, if there is one.
    given: Option<Probability<ScaledFloat>>,
}

impl System {
    /// Refuses a system that has no one time of failure.
    pub(super) fn require_lifetime(&self, is_repaired: bool) -> Result<()> {
        if is_repaired {
            self.require_repairs()?;
        }
        let property = if is_repaired {
            Property::Coherence
        } else {
            Property::Lifetime
        };
        self.require(property, |obstacle| {
            let cause = match obstacle {
                Obstacle::Curve(name) => {
                    format!("`{name}` has a probability that varies with time, but no lifetime law")
                }
                _ => "the system has negations, so a failure may mend it, and it has no one \
                      lifetime"
                    .into(),
            };
            let call = Sentence::call("reliability", &[&Setting::Time.to("T")]);
            Error::input(cause).advise(say!("{} answers for one time", call))
        })
    }
}

pub(super) fn cannot_reach(age: f64) -> Error {
    Error::refused(say!(
        "the system has next to no chance of surviving to {}",
        Setting::Age.to(age)
    ))
    .help("give a lower age")
}

impl<'a> Survival<'a> {
    pub fn new(system: &'a System, age: Option<f64>, is_repaired: bool) -> Result<Self> {
        let decline = Decline::of(system, is_repaired)?;
        let numerical = !is_repaired && system.accuracy()?.is_some();
        let given = age
            .map(|age| decline.scaled_trend(age))
            .transpose()?
            .map(|trend| trend.chance);
        let age = age.unwrap_or(0.0);
        let oldest = match (decline.is_wide(), numerical) {
            (true, _) => OLDEST_WIDE,
            _ if numerical || is_repaired => OLDEST_NUMERICAL,
            _ => OLDEST,
        };
        if given.is_some_and(|given| given.p.ln() < oldest) {
            return Err(cannot_reach(age));
        }
        Ok(Self {
            decline,
            age,
            numerical,
            given,
        })
    }

    /// R at the age, which divides every probability.
    pub fn survivors(&self) -> f64 {
        self.given.map_or(1.0, |given| given.p.value())
    }

    /// The least R, given survival to the age, that can be told from 0.
    pub fn faintest(&self) -> f64 {
        match (self.decline.is_wide(), self.numerical) {
            (true, _) => FAINTEST_WIDE / self.survivors(),
            (_, true) => FAINTEST_NUMERICAL / self.survivors(),
            _ => FAINTEST,
        }
    }

    /// Whether doubles could underflow where the ratio to R at the age does not.
    fn may_underflow(&self) -> bool {
        self.survivors() < FEW_SURVIVORS
    }

    pub fn since_new(&self, times: &[f64]) -> Vec<f64> {
        times
            .iter()
            .map(|time| (self.age + time).min(f64::MAX))
            .collect()
    }

    /// R and Q given survival to the age, from those since new.
    fn conditional(&self, now: Probability<ScaledFloat>) -> Probability {
        let Probability { p, q } = self.given.map_or(now, |given| Probability {
            p: now.p.over(&given.p),
            q: ScaledFloat::gap(&given, &now).over(&given.p),
        });
        Probability {
            p: p.value().min(1.0),
            q: q.value().clamp(0.0, 1.0),
        }
    }

    /// The same from doubles.
    fn settled(&self, Probability { p, q }: Probability) -> Probability {
        match self.given {
            Some(_) => self.conditional(Probability {
                p: p.into(),
                q: q.into(),
            }),
            None => Probability {
                p: p.min(1.0),
                q: q.min(1.0),
            },
        }
    }

    /// R and Q at each time. From an age, Q is a difference, and good to about 1e-16 only.
    pub fn chances(&self, times: &[f64]) -> Result<Vec<Probability>> {
        let times = self.since_new(times);
        if self.may_underflow() {
            return times
                .iter()
                .map(|&time| Ok(self.conditional(self.decline.scaled_trend(time)?.chance)))
                .collect();
        }
        Ok(self
            .decline
            .chances(&times)?
            .into_iter()
            .map(|chance| self.settled(chance))
            .collect())
    }

    pub fn points(&self, times: &[f64]) -> Result<Vec<Point>> {
        let since_new = self.since_new(times);
        let trends = self.decline.trends(&since_new)?;
        let point = |((&time, &now), trend): ((&f64, &f64), Trend)| {
            let mut chance = if self.may_underflow() {
                self.conditional(self.decline.scaled_trend(now)?.chance)
            } else {
                self.settled(trend.chance)
            };
            if self.given.is_some() && chance.q < CANCELLED * trend.chance.q {
                chance = self.brief_risk(self.age, time)?.unwrap_or(chance);
            }
            let hazard = self.hazard(now, trend)?;
            let density = if chance.p > 0.0 {
                hazard.map(|hazard| hazard * chance.p)
            } else {
                Some(0.0)
            };
            Ok(Point::new(time, chance, density, hazard))
        };
        times
            .iter()
            .zip(&since_new)
            .zip(trends)
            .map(point)
            .collect()
    }

    /// The probability of failing after one time and by another.
    pub fn between(&self, from: f64, to: f64) -> Result<f64> {
        let ends = self.chances(&[from, to])?;
        let risk = f64::gap(&ends[0], &ends[1]).max(0.0);
        let cancels = risk
            < CANCELLED
                * ends[0]
                    .p
                    .min(if self.given.is_some() { 1.0 } else { ends[1].q });
        let precise = if cancels {
            self.brief_risk(self.age + from, to - from)?
        } else {
            None
        };
        Ok(precise.map_or(risk, |chance| ends[0].p * chance.q))
    }

    /// The chances over a span so short that a difference of R would cancel, from the hazard.
    /// `None` if the hazard is too rough for that.
    fn brief_risk(&self, from: f64, span: f64) -> Result<Option<Probability>> {
        let hazards = |offsets: &[f64]| {
            let times = offsets.iter().map(|offset| from + offset).collect_vec();
            let trends = times.iter().zip(self.decline.trends(&times)?);
            trends
                .map(|(&time, trend)| Ok(self.hazard(time, trend)?.unwrap_or(f64::NAN)))
                .collect()
        };
        // A jump of the hazard near an end would slip between the nodes of a single span.
        let duties = self.decline.cycles();
        let edges = duties
            .iter()
            .flat_map(|duty| duty.edges_within(from, from + span).take(MOST_EDGES));
        let inner = self
            .decline
            .marks()?
            .into_iter()
            .chain(edges)
            .map(|mark| mark - from);
        let spans = Span::between(
            inner
                .filter(|&offset| 0.0 < offset && offset < span)
                .chain([0.0, span])
                .collect(),
        );
        let total = BRIEF.vector(spans, 1, hazards);
        self.decline.budget().spend(1)?;
        Ok(total
            .ok()
            .map(|total| Probability::from_cumulative_hazard(total[0])))
    }

    /// The hazard at a time since new, given the trend there. `None` where the system has surely
    /// failed.
    fn hazard(&self, time: f64, trend: Trend) -> Result<Option<f64>> {
        let hazard = if trend.chance.p > FAINTEST {
            Some(trend.density / trend.chance.p)
        } else {
            self.scaled_hazard(time)?
        };
        let at_pole =
            self.numerical && time == 0.0 || hazard.is_some_and(|hazard| !hazard.is_finite());
        Ok(if at_pole {
            self.limit_of_hazard(time)?
        } else {
            hazard
        }
        .map(|hazard| hazard.max(0.0)))
    }

    /// The hazard past underflow; none where the system has surely failed.
    fn scaled_hazard(&self, time: f64) -> Result<Option<f64>> {
        let Trend { chance, density } = self.decline.scaled_trend(time)?;

        let known = if self.numerical {
            chance.p.value() > FAINTEST_NUMERICAL
        } else {
            !chance.p.is_zero()
        };
        Ok(known.then(|| density.over(&chance.p).value()))
    }

    /// The hazard just after a time at which some component's is infinite. The system's may still
    /// be finite, or 0.
    fn limit_of_hazard(&self, time: f64) -> Result<Option<f64>> {
        // Two times just after it, as near as each kind of solution resolves. The hazard rises,
        // falls or stays between them.
        let offsets = if time > 0.0 {
            [1e-15 * time, 1e-11 * time]
        } else if self.numerical {
            [1e-80, 1e-60]
        } else {
            [1e-290, 1e-200]
        };
        let (Some(near), Some(far)) = (
            self.scaled_hazard(time + offsets[0])?,
            self.scaled_hazard(time + offsets[1])?,
        ) else {
            return Ok(Some(f64::INFINITY));
        };
        Ok(Some(match near / far {
            _ if !near.is_finite() => f64::INFINITY,
            1.01.. => f64::INFINITY,
            ..0.1 => 0.0,
            _ => near,
        }))
    }

    /// For each level, the first time at which R has fallen to it; infinite if it never does.
    ///
    /// Doubles are ordered as their bits are, so bisecting the bits assumes no scale, and ends at
    /// the last digit.
    pub fn times_to(&self, levels: &[Probability]) -> Result<Vec<f64>> {
        let mut ranges = vec![0..NEVER.to_bits() + 1; levels.len()];
        while ranges.iter().any(|range| !range.is_empty()) {
            let middle_of = |range: &Range<u64>| range.start.midpoint(range.end);
            // A time can be dear, and the levels share their first ones.
            let open = ranges.iter().filter(|range| !range.is_empty());
            let middles = open.map(middle_of).arranged().dedup().collect_vec();
            let chances =
                self.chances(&middles.iter().copied().map(f64::from_bits).collect_vec())?;
            for (range, level) in ranges
                .iter_mut()
                .zip(levels)
                .filter(|(range, _)| !range.is_empty())
            {
                let middle = middle_of(range);
                let chance = chances[middles.partition_point(|&other| other < middle)];
                if if level.p < 0.5 {
                    chance.p <= level.p
                } else {
                    chance.q >= level.q
                } {
                    range.end = middle
                } else {
                    range.start = middle + 1
                }
            }
        }
        let times = ranges.iter().map(|range| f64::from_bits(range.end));
        Ok(times
            .map(|time| if time > NEVER { f64::INFINITY } else { time })
            .collect())
    }
}
