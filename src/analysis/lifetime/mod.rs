//! The mean life (MTTF), its spread and quantiles, and the production until failure.
//!
//! The mean is the integral of R over time, by adaptive quadrature. That takes a few hundred
//! evaluations of the diagram, eight at a time.

mod curve;
mod decline;
mod options;
mod simulation;
mod survival;
mod tested;
mod time_axis;
mod times;

pub use curve::{Curve, Point};
use itertools::Itertools;
pub use options::{LifetimeMethod, LifetimeOptions};
use serde::Serialize;
use simulation::Sample;
use survival::FAINTEST;
pub(super) use survival::Survival;
pub(super) use time_axis::TimeAxis;
use time_axis::beyond_doubles;
pub(super) use times::{Times, round_up};

use crate::analysis::{Interval, System};
use crate::error::{Error, Result, Setting, say};
use crate::numeric::{Decimal, Probability, json};

/// Sums of the laws' powers are rounded, so one this near to a bound is taken as on it.
const SLACK: f64 = 1e-12;

/// A point in a list that grows, and its row of text.
const BYTES_PER_POINT: usize = 2 * size_of::<Point>() + 130;

/// A system's time to failure.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct Lifetime {
    /// The mean, up to the horizon if there is one. It may be infinite.
    #[serde(serialize_with = "json::extended")]
    pub mttf: f64,
    /// The standard deviation, likewise.
    #[serde(serialize_with = "json::extended")]
    pub sd: f64,
    /// The first time at which R is at most ½.
    #[serde(serialize_with = "json::extended")]
    pub median: f64,
    /// The level of R that was asked for.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub target_reliability: Option<f64>,
    /// The first time at which R is at most that level.
    #[serde(
        serialize_with = "json::extended",
        skip_serializing_if = "Option::is_none"
    )]
    pub time_to_reliability: Option<f64>,
    /// The probability of failing between the two times that were asked for.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub between: Option<Between>,
    /// The expected output until the system fails, if any component has an `output`.
    #[serde(
        serialize_with = "json::extended",
        skip_serializing_if = "Option::is_none"
    )]
    pub production: Option<f64>,
    /// Each such component's part of it.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub outputs: Vec<Output>,
    /// The system at each time.
    pub points: Vec<Point>,
    /// The horizon that was given.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub horizon: Option<f64>,
    /// The age that was given.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub age: Option<f64>,
    /// The label of the time axis.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub unit: Option<String>,
    /// How it was found.
    pub method: LifetimeMethod,
    /// The relative accuracy, where a dependent group was solved by numerical integration.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub accuracy: Option<f64>,
    /// From a simulation, the number of histories that the figures rest on.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub samples: Option<u64>,
    /// From a simulation, the 95 % interval of a finite mean.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub interval: Option<Interval>,
    /// From a simulation, the standard error of a finite mean.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub standard_error: Option<f64>,
    /// From a simulation, the 95 % interval of a finite production.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub production_interval: Option<Interval>,
    /// Whether the components are repaired, so that this is the time to the first failure.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub repair: bool,
    /// What was assumed.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub notes: Vec<String>,
}

/// The probability of failing after one time and by another.
#[derive(Clone, Copy, Debug, Serialize)]
#[non_exhaustive]
pub struct Between {
    /// The earlier time.
    pub from: f64,
    /// The later time.
    pub to: f64,
    /// R at the earlier less R at the later.
    pub probability: f64,
}

/// What one component makes until the system fails.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Output {
    /// The component's name.
    pub component: String,
    /// The expected time for which it runs.
    #[serde(serialize_with = "json::extended")]
    pub running_time: f64,
    /// That time multiplied by its `output`.
    #[serde(serialize_with = "json::extended")]
    pub production: f64,
}

impl System {
    /// The mean life, its spread and median, and points over a sensible range.
    ///
    /// ```
    /// use pathcut::{Model, Scenario, System};
    ///
    /// let model = Model::from_formula("A | B")?;
    /// let pair = System::new(model, &Scenario::default().rate(0.01))?;
    /// assert!((pair.lifetime()?.mttf - 150.0).abs() < 1e-9);
    /// # Ok::<(), pathcut::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// - [`Input`](crate::ErrorKind::Input) if the system has negations, or a component that
    ///   matters lacks data or follows no lifetime law.
    /// - [`Limit`](crate::ErrorKind::Limit) if only a simulation can follow a dependent group, or
    ///   the budget runs out.
    pub fn lifetime(&self) -> Result<Lifetime> {
        self.lifetime_with(&LifetimeOptions::default())
    }

    /// The same, with options.
    ///
    /// ```
    /// use pathcut::{Model, Scenario, System, time::LifetimeOptions};
    ///
    /// let model = Model::from_formula("A | B")?;
    /// let pair = System::new(model, &Scenario::default().rate(0.01))?;
    /// let life = pair.lifetime_with(&LifetimeOptions::default().reliability(0.75))?;
    /// assert!((life.time_to_reliability.unwrap() - 100.0 * 2_f64.ln()).abs() < 1e-9);
    /// # Ok::<(), pathcut::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As for [`lifetime`](Self::lifetime), and also if an option is out of range, or the age out
    /// of reach.
    pub fn lifetime_with(&self, options: &LifetimeOptions) -> Result<Lifetime> {
        let mut notes = self.note_on_causes();
        if options.repair
            && self
                .model
                .components
                .iter()
                .any(|each| each.output.is_some())
        {
            notes.push("the production is left out under repair".into());
        }
        let mut life = self.with_causes_as_laws().life_by_laws(options)?;
        life.notes.append(&mut notes);
        life.repair = options.repair;
        Ok(life)
    }

    fn life_by_laws(&self, options: &LifetimeOptions) -> Result<Lifetime> {
        options.validate()?;
        self.budget.make_room(
            options
                .points
                .unwrap_or(options.time.len())
                .saturating_mul(BYTES_PER_POINT),
        )?;
        self.producers(options)
            .into_iter()
            .try_for_each(|component| self.life(component).map(drop))?;
        let (life, running_times) = match options.method {
            LifetimeMethod::Auto => self.solve_life(options)?,
            LifetimeMethod::Simulation => Sample::draw(self, options)?.summary(self, options)?,
        };
        let output = |(component, running_time): (usize, f64)| {
            let production = self.production(component, running_time);
            Output {
                component: self.name(component).to_owned(),
                running_time,
                production,
            }
        };
        let outputs = self
            .producers(options)
            .into_iter()
            .zip(running_times)
            .map(output)
            .collect_vec();
        Ok(Lifetime {
            production: outputs
                .iter()
                .map(|output| output.production)
                .reduce(|a, b| a + b),
            outputs,
            target_reliability: options.reliability,
            horizon: options.horizon,
            age: options.age,
            unit: self.model.unit.clone(),
            method: options.method,
            ..life
        })
    }

    /// The mean life alone, with no curve.
    pub(crate) fn mean_life(&self) -> Result<f64> {
        Ok(self
            .lifetime_with(&LifetimeOptions {
                time: vec![0.0],
                ..LifetimeOptions::default()
            })?
            .mttf)
    }

    /// The components that have an `output`.
    fn producers(&self, options: &LifetimeOptions) -> Vec<usize> {
        self.model
            .components
            .iter()
            .positions(|component| component.output.is_some() && !options.repair)
            .collect()
    }

    pub(super) fn production(&self, component: usize, running_time: f64) -> f64 {
        self.model.components[component]
            .output
            .filter(|&rate| rate > 0.0)
            .map_or(0.0, |rate| rate * running_time)
    }

    /// The lifetime, and each producer's running time.
    fn solve_life(&self, options: &LifetimeOptions) -> Result<(Lifetime, Vec<f64>)> {
        let survival = Survival::new(self, options.age, options.repair)?;
        let target = options
            .reliability
            .and_then(Decimal::from_f64)
            .map(|level| Probability::with(true, level).rounded());
        let mut axis = TimeAxis::new(&survival, target)?;
        let (mttf, sd) = mean_and_deviation(&survival, &axis, options.horizon)?;
        let times = Times::new(self, options, || Ok(axis.extent()))?;
        let between = |(from, to)| {
            survival.between(from, to).map(|probability| Between {
                from,
                to,
                probability,
            })
        };
        let life = Lifetime {
            mttf,
            sd,
            median: axis.median,
            time_to_reliability: axis.target,
            between: options.between.map(between).transpose()?,
            points: times
                .batches()
                .map(|batch| survival.points(&batch))
                .flatten_ok()
                .collect::<Result<_>>()?,
            accuracy: if options.repair {
                None
            } else {
                self.accuracy()?
            },
            ..Lifetime::default()
        };
        let producers = self.producers(options);
        axis.watch(&self.dependencies()?.units, &producers);
        Ok((
            life,
            running_times(&survival, &axis, options.horizon, &producers)?,
        ))
    }
}

/// Both are taken about the median, which is within one deviation of the mean, so nothing cancels.
fn mean_and_deviation(
    survival: &Survival,
    axis: &TimeAxis,
    horizon: Option<f64>,
) -> Result<(f64, f64)> {
    // A moment is finite if R falls faster than that power of time.
    let finite = |moment: f64| horizon.is_some() || axis.tail > moment + SLACK;
    if !finite(1.0) {
        return Ok((f64::INFINITY, f64::INFINITY));
    }
    if let Some(moments) = tested::moments(survival, horizon, axis.end())? {
        return Ok(moments);
    }
    let centre = axis.median.min(horizon.unwrap_or(f64::INFINITY));
    if centre.is_infinite() {
        return Err(beyond_doubles());
    }
    let scale = axis.scale().min(horizon.unwrap_or(f64::INFINITY));
    // What the life falls short of the centre by, what it passes it by, and its squared distance
    // from it.
    let parts = axis.integrate(horizon, 3, axis.instant(), |times| {
        let parts = |(&time, Probability { p, q }): (&f64, Probability)| {
            let (early, late) = if time < centre { (q, 0.0) } else { (0.0, p) };
            let spread = if finite(2.0) {
                (early + late) * (time - centre).abs() / scale
            } else {
                0.0
            };
            [early, late, 2.0 * spread]
        };
        Ok(times
            .iter()
            .zip(survival.chances(times)?)
            .flat_map(parts)
            .collect())
    })?;
    let shift = parts[1] - parts[0];
    let deviation = scale * (parts[2] / scale - (shift / scale).powi(2)).max(0.0).sqrt();
    Ok((
        centre + shift,
        if finite(2.0) {
            deviation
        } else {
            f64::INFINITY
        },
    ))
}

/// For each of these components, the expected time for which it runs before the system fails.
fn running_times(
    survival: &Survival,
    axis: &TimeAxis,
    horizon: Option<f64>,
    components: &[usize],
) -> Result<Vec<f64>> {
    let Some(evolution) = survival.decline.evolution() else {
        return Ok(Vec::new());
    };
    let mut bounded = Vec::new();
    for &component in components {
        if horizon.is_some()
            || axis.tail > 1.0 + SLACK
            || evolution.tail(Some(component))? > 1.0 + SLACK
        {
            bounded.push(component);
        }
    }
    let mut times = Vec::new();
    if !bounded.is_empty() {
        if survival.survivors() < FAINTEST {
            return Err(Error::limit(format!(
                "production cannot be found from an age at which R is below {FAINTEST:e}"
            ))
            .advise(say!("give a lower {}", Setting::Age)));
        }
        times = axis.integrate(horizon, bounded.len(), axis.instant(), |times| {
            let running = evolution.running(&bounded, &survival.since_new(times))?;
            Ok(running
                .iter()
                .map(|chance| chance / survival.survivors())
                .collect())
        })?;
    }
    Ok(components
        .iter()
        .map(|component| {
            bounded
                .binary_search(component)
                .map_or(f64::INFINITY, |i| times[i])
        })
        .collect())
}
