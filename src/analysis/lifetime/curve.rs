//! R, Q, density and hazard at many times.

use std::ops::ControlFlow;

use serde::Serialize;

use super::simulation::Sample;
use super::survival::Survival;
use super::time_axis::TimeAxis;
use super::times::{BATCH, Times, round_up};
use super::{LifetimeMethod, LifetimeOptions};
use crate::analysis::system::check_time;
use crate::analysis::{Interval, System};
use crate::error::{Result, Setting};
use crate::numeric::{Probability, json};

/// Five columns, each of which may have grown to twice its length.
const BYTES_PER_POINT: usize = 10 * size_of::<f64>();

/// A system at one time.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Point {
    /// The time, counted from the age if there is one.
    pub time: f64,
    /// R, the probability of still working.
    pub reliability: f64,
    /// Q, the probability of having failed.
    pub unreliability: f64,
    /// The rate at which Q grows. A simulation has none.
    #[serde(serialize_with = "json::extended")]
    pub density: Option<f64>,
    /// The density over R. There is none where the system has surely failed.
    #[serde(serialize_with = "json::extended")]
    pub hazard: Option<f64>,
    /// From a simulation, the 95 % interval of Q.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub interval: Option<Interval>,
}

impl Point {
    pub(super) fn new(
        time: f64,
        chance: Probability,
        density: Option<f64>,
        hazard: Option<f64>,
    ) -> Self {
        Self {
            time,
            reliability: chance.p,
            unreliability: chance.q,
            density,
            hazard,
            interval: None,
        }
    }
}

/// Points as columns. A density or a hazard that is undefined is NaN here.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct Curve {
    /// The times.
    pub time: Vec<f64>,
    /// R at each.
    pub reliability: Vec<f64>,
    /// Q at each.
    pub unreliability: Vec<f64>,
    /// The rate at which Q grows.
    #[serde(serialize_with = "column")]
    pub density: Vec<f64>,
    /// The density over R.
    #[serde(serialize_with = "column")]
    pub hazard: Vec<f64>,
}

fn column<S: serde::Serializer>(values: &[f64], to: S) -> Result<S::Ok, S::Error> {
    to.collect_seq(values.iter().map(|&value| json::Extended(value)))
}

impl Curve {
    fn push(&mut self, point: &Point) {
        self.time.push(point.time);
        self.reliability.push(point.reliability);
        self.unreliability.push(point.unreliability);
        self.density.push(point.density.unwrap_or(f64::NAN));
        self.hazard.push(point.hazard.unwrap_or(f64::NAN));
    }
}

impl System {
    /// R, Q, density and hazard at each time, several times to a pass. Only the result grows with
    /// their number.
    ///
    /// ```
    /// use pathcut::{Model, Scenario, System};
    ///
    /// let model = Model::from_formula("A | B")?;
    /// let pair = System::new(model, &Scenario::default().rate(0.01))?;
    /// let curve = pair.curve(&[0.0, 100.0 * 2_f64.ln()])?;
    /// assert!(curve.hazard[0] == 0.0 && (curve.reliability[1] - 0.75).abs() < 1e-15);
    /// # Ok::<(), pathcut::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As for [`lifetime_with`](Self::lifetime_with).
    pub fn curve(&self, times: &[f64]) -> Result<Curve> {
        times
            .iter()
            .try_for_each(|&time| check_time(Setting::Time, time))?;
        self.budget.make_room(times.len() * BYTES_PER_POINT)?;
        let system = self.with_causes_as_laws();
        let survival = Survival::new(&system, None, false)?;
        let mut curve = Curve::default();
        for batch in times.chunks(BATCH) {
            for point in survival.points(batch)?.iter() {
                curve.push(point);
            }
        }
        Ok(curve)
    }

    /// The points of [`lifetime_with`](Self::lifetime_with) alone, as columns.
    ///
    /// ```
    /// use pathcut::{Model, Scenario, System, time::LifetimeOptions};
    ///
    /// let model = Model::from_formula("A | B")?;
    /// let pair = System::new(model, &Scenario::default().rate(0.01))?;
    /// let curve = pair.curve_with(&LifetimeOptions::default().points(3).until(80.0))?;
    /// assert_eq!(curve.time, [0.0, 40.0, 80.0]);
    /// # Ok::<(), pathcut::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As for [`lifetime_with`](Self::lifetime_with).
    pub fn curve_with(&self, options: &LifetimeOptions) -> Result<Curve> {
        self.budget.make_room(
            options
                .points
                .unwrap_or(options.time.len())
                .saturating_mul(BYTES_PER_POINT),
        )?;
        let mut curve = Curve::default();
        let _: Option<()> = self.each_point(options, |point| {
            curve.push(point);
            ControlFlow::Continue(())
        })?;
        Ok(curve)
    }

    /// Hands those points to `sink` one by one, in constant memory, until it breaks.
    ///
    /// ```
    /// use pathcut::{Model, Scenario, System, time::LifetimeOptions};
    /// use std::ops::ControlFlow::{Break, Continue};
    ///
    /// let model = Model::from_formula("A | B")?;
    /// let pair = System::new(model, &Scenario::default().rate(0.01))?;
    /// let options = LifetimeOptions::default().points(1001).until(1000.0);
    /// let below_half = pair.each_point(&options, |point| {
    ///     if point.reliability < 0.5 { Break(point.time) } else { Continue(()) }
    /// })?;
    /// assert_eq!(below_half, Some(123.0));
    /// # Ok::<(), pathcut::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As for [`lifetime_with`](Self::lifetime_with).
    pub fn each_point<B>(
        &self,
        options: &LifetimeOptions,
        mut sink: impl FnMut(&Point) -> ControlFlow<B>,
    ) -> Result<Option<B>> {
        options.validate()?;
        let system = self.with_causes_as_laws();
        let mut stream = |times: Times, points: &dyn Fn(&[f64]) -> Result<Vec<Point>>| {
            for (done, batch) in times.batches().enumerate() {
                self.budget.report(
                    "following the curve",
                    (done * BATCH) as f64,
                    Some(times.len() as f64),
                );
                if let ControlFlow::Break(reason) = points(&batch)?.iter().try_for_each(&mut sink) {
                    return Ok(Some(reason));
                }
            }
            Ok(None)
        };
        if options.method == LifetimeMethod::Simulation {
            let sample = Sample::draw(&system, options)?;
            return stream(
                Times::new(self, options, || Ok(sample.extent()))?,
                &|times| Ok(sample.points(times)),
            );
        }
        let survival = Survival::new(&system, options.age, options.repair)?;
        let times = Times::new(self, options, || {
            Ok(TimeAxis::new(&survival, None)?.extent())
        })?;
        stream(times, &|times| survival.points(times))
    }

    /// A round time by which nearly all failures have happened: a sensible end for a plot.
    ///
    /// ```
    /// use pathcut::{Model, Scenario, System};
    ///
    /// let model = Model::from_formula("A | B")?;
    /// let pair = System::new(model, &Scenario::default().rate(0.01))?;
    /// assert_eq!(pair.time_range()?, 800.0);
    /// # Ok::<(), pathcut::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As for [`lifetime_with`](Self::lifetime_with).
    pub fn time_range(&self) -> Result<f64> {
        let system = self.with_causes_as_laws();
        Ok(round_up(TimeAxis::new(&Survival::new(&system, None, false)?, None)?.extent()).1)
    }
}
