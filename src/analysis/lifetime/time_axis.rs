//! Where on the time axis a system's life happens, and integrals over it. No scale is assumed.

use itertools::Itertools;

use super::survival::{NEVER, Survival};
use crate::analysis::dependence::Unit;
use crate::error::{Error, Result, Setting, say};
use crate::model::Duty;
use crate::numeric::Probability;
use crate::numeric::calculus::{Quadrature, Span, Stretch, graded};

/// Starts and stops of duty cycles that are followed one by one, when the cycles have no common
/// period.
const MOST_EDGES: f64 = 2e5;

/// A share of the life that is too short to matter, or of R's fall that is too small to.
const NEGLIGIBLE: f64 = 1e-14;
/// The relative accuracy of an integral, where groups are solved exactly and where numerically; and
/// the least, however noisy the times are.
const ACCURACY: f64 = 1e-10;
const NUMERICAL_ACCURACY: f64 = 2e-9;
const LEAST_ACCURACY: f64 = 1e-5;
/// Between two marks that are far apart, further cuts lie at e to these powers from each.
const CUT_POWERS: [f64; 6] = [2.0, 10.0, 40.0, 100.0, 200.0, 400.0];

/// The times by which some share of R's whole fall has happened.
#[derive(Clone, Copy)]
struct Stages {
    /// A negligible share, a thousandth, and a half.
    first: f64,
    few: f64,
    half: f64,
    /// All but a thousandth, all but 1e-20, and all that can be told from 0.
    most: f64,
    nearly_all: f64,
    all: f64,
}

pub(crate) struct TimeAxis<'a> {
    survival: &'a Survival<'a>,
    /// The α with which R falls like t^−α in the end.
    pub tail: f64,
    /// The first time at which R is at most ½.
    pub median: f64,
    /// The same for the level that was asked for.
    pub target: Option<f64>,
    stages: Stages,
    /// The components' kinks and sharp drops.
    marks: Vec<f64>,
}

impl<'a> TimeAxis<'a> {
    pub fn new(survival: &'a Survival<'a>, target: Option<Probability>) -> Result<Self> {
        let tail = survival.decline.tail()?;
        let ends = survival.chances(&[0.0, NEVER])?;
        let first = ends[0];
        let last = if tail > 0.0 {
            Probability::certain(false)
        } else {
            ends[1]
        };
        let fall = if first.p < last.q {
            first.p - last.p
        } else {
            last.q - first.q
        };
        let level = |done: f64, left: f64| Probability {
            p: last.p + left * fall,
            q: first.q + done * fall,
        };
        let least = survival.faintest();
        let early = [NEGLIGIBLE, 1e-3, 0.5].map(|done| level(done, 1.0 - done));
        let late = [1e-3, 1e-20, least].map(|left| level(1.0 - left, left));
        let asked = [Probability { p: 0.5, q: 0.5 }, target.unwrap_or(first)];
        let times = survival.times_to(&[&early[..], &late, &asked].concat())?;
        let marks = survival
            .decline
            .marks()?
            .iter()
            .map(|mark| mark - survival.age)
            .collect_vec();
        // R that only tends to a level gets there by rounding. It truly does so only at the kink of
        // a table.
        let reached = |time: f64, level: Probability| {
            let tends = tail == 0.0
                && level.p <= last.p * (1.0 + 1e-15)
                && level.q >= last.q * (1.0 - 1e-15);
            if tends && time > marks.iter().fold(0.0, |last, &mark| mark.max(last)) {
                f64::INFINITY
            } else {
                time
            }
        };
        let stages = Stages {
            first: times[0],
            few: times[1],
            half: times[2],
            most: times[3],
            nearly_all: times[4],
            all: times[5],
        };
        let median = reached(times[6], asked[0]);
        let target = target.map(|level| reached(times[7], level));
        Ok(Self {
            survival,
            tail,
            median,
            target,
            stages,
            marks,
        })
    }

    /// Also looks where these components' own lives happen, which R may not show.
    pub fn watch(&mut self, units: &[Unit], components: &[usize]) {
        let units = components
            .iter()
            .map(|&component| &units[component])
            .dedup();
        let earliest = units
            .clone()
            .filter_map(|unit| Some(unit.law()?.time_at(0.5)))
            .reduce(f64::min);
        self.marks.extend(
            units
                .flat_map(|unit| unit.marks())
                .map(|mark| mark - self.survival.age)
                .chain(earliest),
        );
    }

    /// Cuts every integral at these times.
    pub fn mark(&mut self, times: impl Iterator<Item = f64>) {
        self.marks.extend(times);
    }

    /// A time of the size of the life.
    pub fn scale(&self) -> f64 {
        [self.stages.most, self.stages.half]
            .into_iter()
            .find(|time| time.is_normal())
            .unwrap_or(1.0)
    }

    /// A time too short to matter, even beside a life near the least double.
    pub fn instant(&self) -> f64 {
        (NEGLIGIBLE * self.scale()).min(1e-300)
    }

    /// A time by which nearly all failures have happened, but not so late that a long tail dwarfs
    /// the rest.
    pub fn extent(&self) -> f64 {
        Some(self.stages.most.min(10.0 * self.stages.half))
            .filter(|time| time.is_normal())
            .unwrap_or(1.0)
    }

    /// Where to stop integrating, if there is no horizon.
    pub fn end(&self) -> f64 {
        let Stages {
            half,
            most,
            nearly_all,
            all,
            ..
        } = self.stages;
        match self.tail {
            ..=1.0 => NEVER,
            // What lies beyond cannot reach the twelfth digit even of the variance.
            _ if all - half < 1e3 * (most - half) => nearly_all,
            _ => all.min(NEVER),
        }
    }

    /// Cuts that keep every span short beside the features at its ends.
    fn cuts(&self, end: f64) -> Vec<f64> {
        let blurs = self
            .survival
            .decline
            .cycles()
            .into_iter()
            .map(|duty| duty.blur() - self.survival.age);
        let Stages {
            first,
            few,
            half,
            most,
            nearly_all,
            all,
        } = self.stages;
        let stages = [first, few, half, most, nearly_all, all];
        let marks = stages
            .iter()
            .chain(&self.marks)
            .copied()
            .chain([self.median, NEGLIGIBLE * end.min(self.scale())]);
        let marks = marks
            .chain(blurs)
            .filter(|&mark| self.instant() < mark && mark < end)
            .sorted_by(f64::total_cmp);
        let marks = marks.dedup().chain([end]).collect_vec();
        let mut cuts = vec![0.0];
        for (&from, &to) in marks.iter().tuple_windows() {
            let steps = CUT_POWERS.map(f64::exp).into_iter();
            let steps = steps.take_while(|step| step * step < to / from / 4.0);
            cuts.extend(steps.flat_map(|step| [from * step, to / step]));
        }
        cuts.extend(marks);
        cuts
    }

    /// Integrals from 0 to the horizon, or to infinity, of `width` functions of time that fall at
    /// least as R does. An error below `absolute` is accepted however small the integral.
    pub fn integrate(
        &self,
        horizon: Option<f64>,
        width: usize,
        absolute: f64,
        mut f: impl FnMut(&[f64]) -> Result<Vec<f64>>,
    ) -> Result<Vec<f64>> {
        let age = self.survival.age;
        let decline = &self.survival.decline;
        let end = self.end().min(horizon.unwrap_or(f64::INFINITY));
        // Times are rounded, which shows as noise if the life is short beside the time at which it
        // ends.
        let noise =
            64.0 * f64::EPSILON * (age + self.stages.half) / (self.stages.most - self.stages.few);
        let relative = noise
            .max(if self.survival.numerical {
                NUMERICAL_ACCURACY
            } else {
                ACCURACY
            })
            .min(LEAST_ACCURACY);
        let quadrature = Quadrature {
            relative,
            absolute,
            ..Quadrature::default()
        };
        let spans = Span::between(self.cuts(end));
        let duties = decline.cycles();
        let mut totals = if duties.is_empty() {
            quadrature.vector(spans, width, &mut f)?
        } else {
            let blur = duties.iter().map(Duty::blur).fold(0.0, f64::max);
            let edges = cycle(&duties, (age + end).min(blur), decline.shortest_bend())?;
            let stretches = spans.into_iter().map(Span::ends).flat_map(|(from, to)| {
                if age + from < blur * (1.0 - 1e-12) {
                    Stretch::covering(age + from, age + to, &edges)
                } else {
                    vec![Stretch::Smooth(Span::new(age + from, age + to))]
                }
            });
            let since_age =
                |times: &[f64]| f(&times.iter().map(|time| (time - age).max(0.0)).collect_vec());
            quadrature.vector(stretches.collect(), width, since_age)?
        };
        if horizon.is_none_or(|horizon| horizon > end)
            && end > self.stages.nearly_all.min(NEVER / 2.0)
        {
            self.add_tails(&mut totals, end, horizon, &f(&[0.5 * end, end])?)?;
        }
        Ok(totals)
    }

    /// Adds what lies past `end`, where each function falls like a power of time.
    fn add_tails(
        &self,
        totals: &mut [f64],
        end: f64,
        horizon: Option<f64>,
        values: &[f64],
    ) -> Result<()> {
        let (earlier, last) = values.split_at(totals.len());
        for ((total, earlier), last) in totals.iter_mut().zip(earlier).zip(last) {
            if last * end <= 1e-17 * *total {
                continue;
            }
            // The function falls like t to the minus (1 + excess).
            let excess = (earlier / last).log2() - 1.0;
            let rest = last * end / excess
                * (1.0 - horizon.map_or(0.0, |horizon| (end / horizon).powf(excess)));
            if !(excess > 0.0 && (self.tail.is_finite() || rest < 1e-9 * *total)) {
                return Err(beyond_doubles());
            }
            *total += rest;
        }
        Ok(())
    }
}

pub(super) fn beyond_doubles() -> Error {
    Error::limit("the life's tail reaches beyond the range of a double").advise(say!(
        "give a {}, or a longer unit of time",
        Setting::Horizon
    ))
}

/// The edges of the duties' common cycle. If they have none, all time up to `end` is one cycle.
fn cycle(duties: &[Duty], end: f64, bend: f64) -> Result<Vec<f64>> {
    match Duty::common_cycle(duties) {
        // A run of cycles cannot be split within one, so its cuts must be fine from the start.
        Some(edges) => Ok(graded(&edges, 2.0 * bend, 4.0)),
        None if Duty::edge_count(duties, end) <= MOST_EDGES => {
            Ok(Duty::edges(duties, end.max(f64::MIN_POSITIVE)))
        }
        None => Err(Error::limit(
            "the duty cycles or the tests have no short common period, and the life spans too many of them",
        )
        .advise(say!(
            "give a {}, or use {}",
            Setting::Horizon,
            Setting::Method.to("simulation")
        ))),
    }
}
