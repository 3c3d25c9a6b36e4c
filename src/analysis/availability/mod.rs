//! How much of the time a repaired system works, and how often it stops.
//!
//! A component that is repaired by itself and at once is an alternating `renewal` process, with any
//! law. Those under a rule, a crew or a proof test are left to [`repair`](super::repair), which also
//! joins them all.

mod averages;
mod lattice;
mod options;
mod renewal;
mod result;
mod simulation;

use itertools::Itertools;
pub use options::AvailabilityOptions;
use renewal::Repairable;
pub use result::{Availability, AvailabilityPoint, Sil};

use crate::analysis::lifetime::{LifetimeMethod, Times, round_up};
use crate::analysis::repair::{Calendar, Joint, Regime, Simulator, left_to_simulation};
use crate::analysis::{Life, System};
use crate::error::{Error, Result, Setting, say};
use crate::model::Failure;
use crate::model::units::{Base, HOUR};
use crate::numeric::{Chance, Probability, Trend};
use crate::text::some_of;

/// A point in the result, in a simulation's tallies and in the text.
const BYTES_PER_POINT: usize = 256;
/// Unless its end is given, a curve shows so many of the longest test intervals, or of the longest
/// repairs.
const INTERVALS_SHOWN: f64 = 3.0;
const REPAIRS_SHOWN: f64 = 8.0;
/// A plot shows each tooth, up to so many.
const MOST_TEETH: f64 = 500.0;

/// Which times a curve has.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Sampling {
    Even,
    /// Also just before and just after each test.
    WithTeeth,
}

impl System {
    /// The availability, failure frequency, and mean up and down time. Each lifetime law needs an
    /// `mttr` or a proof test.
    ///
    /// ```
    /// use pathcut::{Model, Scenario, System};
    ///
    /// let model = Model::from_toml(
    ///     r#"
    ///     system = { formula = "pump" }
    ///     components = { pump = { mttf = 990, mttr = 10 } }
    ///     "#,
    /// )?;
    /// let availability = System::new(model, &Scenario::default())?.availability()?;
    /// assert!((availability.unavailability - 0.01).abs() < 1e-15);
    /// # Ok::<(), pathcut::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// - [`Input`](crate::ErrorKind::Input) if a component with a lifetime law is never repaired, or
    ///   has a duty cycle.
    /// - [`Limit`](crate::ErrorKind::Limit) if a law that ages is under a rule, a crew or a test; if a
    ///   Markov chain is too large; or if the budget runs out.
    pub fn availability(&self) -> Result<Availability> {
        self.availability_with(&AvailabilityOptions::default())
    }

    /// The same with a mission's mean or a curve, or by simulation.
    ///
    /// ```
    /// use pathcut::time::AvailabilityOptions;
    /// use pathcut::{Model, Scenario, System};
    ///
    /// let system = System::new(Model::load("fixtures/trip-1oo2.toml")?, &Scenario::default())?;
    /// let answer = system.availability_with(&AvailabilityOptions::default().points(3))?;
    /// assert_eq!((answer.sil.unwrap().low_demand, answer.points.len()), (3, 3));
    /// # Ok::<(), pathcut::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As for [`availability`](Self::availability), and also if an option is out of range.
    pub fn availability_with(&self, options: &AvailabilityOptions) -> Result<Availability> {
        self.sampled_availability(options, Sampling::Even)
    }

    pub(crate) fn sampled_availability(
        &self,
        options: &AvailabilityOptions,
        sampling: Sampling,
    ) -> Result<Availability> {
        options.validate()?;
        self.budget
            .make_room(options.points.unwrap_or(0).saturating_mul(BYTES_PER_POINT))?;
        let system = self.with_causes_as_laws();
        system.require_repairs()?;
        let (mut answer, has_tests) = if options.method == LifetimeMethod::Simulation {
            let simulator = Simulator::new(&system, options.samples, options.seed)?;
            let calendar = simulator.calendar();
            let times = curve_times(options, sampling, &calendar, simulator.memory());
            (
                system.simulate_availability(&simulator, options, &times)?,
                !calendar.is_empty(),
            )
        } else {
            let joint = Joint::new(&system, None)?;
            let times = curve_times(options, sampling, &joint.calendar, joint.time_scales().1);
            (
                system.solve_availability(&joint, options, &times)?,
                !joint.calendar.is_empty(),
            )
        };

        let frequency = answer.failure_frequency;
        let spell = |share: f64| Some(share / frequency?).filter(|time| !time.is_nan());
        answer.notes.extend(self.note_on_causes());
        Ok(Availability {
            mean_up_time: spell(answer.long_run_availability),
            mean_down_time: spell(answer.long_run_unavailability),
            sil: has_tests
                .then(|| Sil::of(answer.long_run_unavailability, self.per_hour(frequency))),
            horizon: options.horizon,
            time: self.time,
            unit: self.model.unit.clone(),
            method: options.method,
            ..answer
        })
    }

    /// Times without a unit are taken as hours.
    fn per_hour(&self, rate: Option<f64>) -> Option<f64> {
        let hours = |unit| Some(Base::named(unit).in_terms_of(&HOUR)?.to_f64());
        Some(rate? / self.model.unit().map_or(Some(1.0), hours)?)
    }

    /// Whether the model speaks of any repair or test.
    pub(crate) fn has_repairs(&self) -> bool {
        self.model.components.iter().any(|component| {
            let has_rhythm =
                matches!(&component.failure, Failure::Curve(curve) if curve.rhythm().is_some());
            component.mttr.is_some() || component.test.is_some() || has_rhythm
        })
    }

    pub(super) fn require_repairs(&self) -> Result<()> {
        if self.has_repairs() || self.dependencies()?.timed().is_some() {
            return Ok(());
        }
        Err(Error::input("no component has an `mttr`")
            .help("give each that is repaired its mean time to repair"))
    }

    fn solve_availability(
        &self,
        joint: &Joint,
        options: &AvailabilityOptions,
        times: &[f64],
    ) -> Result<Availability> {
        let (long_run, window) = joint.long_run()?;
        let now = Chance::from(
            self.time
                .map_or(Ok(long_run.chance), |time| joint.chance(time))?,
        );
        if let Some(ageing) = joint.ageing().filter(|_| options.horizon.is_some()) {
            let cause = format!(
                "a mission's mean needs constant rates, and the law of `{}` ages",
                self.name(ageing)
            );
            return Err(left_to_simulation(Error::limit(cause)));
        }
        let mission = options
            .horizon
            .map(|horizon| joint.average(0.0, horizon, Regime::FromNew))
            .transpose()?;
        let mut points = Vec::new();
        if !times.is_empty() {
            for (&time, moment) in times.iter().zip(joint.moments(times, Regime::FromNew)?) {
                let Chance {
                    reliability: availability,
                    unreliability: unavailability,
                } = moment.chance.into();
                points.push(AvailabilityPoint {
                    time,
                    availability,
                    unavailability,
                    interval: None,
                });
            }
        }

        let mut notes = Vec::new();
        if long_run.intensity.is_nan() {
            notes.extend(self.note_on_uncounted(&joint.uncounted()?));
        }
        notes.extend(window.filter(|window| !window.is_period).map(|window| {
            format!(
                "the test intervals have no short common period, so the long run is the average from {} to {}",
                window.from,
                window.from + window.length
            )
        }));
        let known = |value: f64| Some(value).filter(|value| !value.is_nan());
        let settled = Chance::from(long_run.chance);
        Ok(Availability {
            availability: now.reliability,
            unavailability: now.unreliability,
            failure_frequency: known(long_run.intensity),
            long_run_availability: settled.reliability,
            long_run_unavailability: settled.unreliability,
            mean_unavailability: mission.as_ref().map(|mission| mission.chance.q.min(1.0)),
            expected_failures: mission
                .zip(options.horizon)
                .and_then(|(mission, horizon)| known(mission.intensity * horizon)),
            points,
            notes,
            ..Availability::default()
        })
    }

    fn note_on_uncounted(&self, components: &[usize]) -> Option<String> {
        let why = if self.first_curve(components.iter().copied()).is_some() {
            "some probabilities do not say how long their outages last"
        } else {
            "a fixed probability needs an `mttr` to say how long its outages last"
        };
        let names = some_of(components.iter().map(|&component| self.name(component)));
        (!components.is_empty()).then(|| {
            format!("the failure frequency and the mean up and down times are left out, since {why}: {names}")
        })
    }

    /// A component that is repaired by itself and at once, at a time or else in the long run. The
    /// density is its failures per unit of time, or NaN if that is not known.
    pub(super) fn service(
        &self,
        component: usize,
        life: &Life,
        time: Option<f64>,
    ) -> Result<Trend> {
        let mttr = self.model.components[component].mttr;
        let law = match life {
            Life::Curve(_) => return Err(self.no_law_under_repair(component)),
            Life::Fixed(chance) if chance.p == 0.0 || chance.q == 0.0 => {
                return Ok(Trend::steady(*chance));
            }
            // A fixed probability is an availability already. With an mttr, it also says how often
            // repairs end.
            &Life::Fixed(chance) => {
                let density = mttr
                    .filter(|&mttr| mttr > 0.0)
                    .map_or(f64::NAN, |mttr| chance.q / mttr);
                return Ok(Trend { chance, density });
            }
            Life::Timed(law) if law.constant_rate() == Some(0.0) => {
                return Ok(Trend::steady(Probability::certain(true)));
            }
            Life::Timed(law) => law,
        };
        let mttr = mttr.ok_or_else(|| self.lack_of_mttr(component))?;
        let repairable = Repairable { law, mttr };
        let Some(time) = time else {
            let (chance, density) = repairable.long_run();
            return Ok(Trend { chance, density });
        };
        match repairable.at(time, &self.budget) {
            Ok(chance) => Ok(Trend {
                chance,
                density: law.constant_rate().map_or(f64::NAN, |rate| rate * chance.p),
            }),
            Err(error) if self.budget.is_stated_limit(&error) => {
                let name = self.name(component);
                let error = error.map_cause(|cause| say!("for `{name}`, {}", cause));
                Err(error.advise(say!("leave out {} for the long run", Setting::Time)))
            }
            Err(error) => Err(error),
        }
    }
}

/// The times of the curve; none unless one is asked for.
fn curve_times(
    options: &AvailabilityOptions,
    sampling: Sampling,
    calendar: &Calendar,
    longest_repair: f64,
) -> Vec<f64> {
    /// The share of a curve that is too short to see.
    const HAIR: f64 = 1e-9;
    if options.points.is_none() && options.until.is_none() {
        return Vec::new();
    }
    let extent =
        (INTERVALS_SHOWN * calendar.longest_interval()).max(REPAIRS_SHOWN * longest_repair);
    let (steps, end) = match options.until.or(options.horizon) {
        Some(end) => (10, end),
        None if calendar.is_empty() => round_up(if extent.is_normal() { extent } else { 1.0 }),
        None => (12, extent),
    };
    let even = Times::Even(options.points.map_or(steps, |points| points - 1), end);
    let mut times = even.batches().flatten().collect_vec();
    if sampling == Sampling::WithTeeth && calendar.count_within(end) <= MOST_TEETH {
        times.extend(
            calendar
                .between(0.0, end)
                .iter()
                .flat_map(|&(time, _)| [time, time + HAIR * end]),
        );
        times.sort_by(f64::total_cmp);
    }
    times
}
