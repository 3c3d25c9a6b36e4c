//! A system whose components are repaired, each by itself and at once.
//!
//! Each component is an alternating renewal process, and the system's failure frequency is the sum
//! of the components' times their Birnbaum measures (Barlow and Proschan 1975). That takes two
//! passes over the diagram.

mod lattice;
mod repair;

use repair::Repairable;
use serde::Serialize;

use crate::analysis::dependence::Unit;
use crate::analysis::{Life, Obstacle, Property, System};
use crate::error::{Error, Result, Sentence, Setting, say};
use crate::numeric::{Chance, Probability, json};
use crate::text::some_of;

/// How much of the time a system works, and how often it stops.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Availability {
    /// The probability of working: at the mission time from an all-working start if there is one,
    /// else in the long run.
    pub availability: f64,
    /// The probability of being down, likewise.
    pub unavailability: f64,
    /// Failures of the system per unit of time, in the long run. There is none if the system has
    /// negations, or if a component with a fixed probability has no `mttr`.
    pub failure_frequency: Option<f64>,
    /// The mean time from a repair of the system to its next failure.
    #[serde(serialize_with = "json::extended")]
    pub mean_up_time: Option<f64>,
    /// The mean time from a failure of the system to its repair.
    #[serde(serialize_with = "json::extended")]
    pub mean_down_time: Option<f64>,
    /// The availability in the long run, also when there is a mission time.
    pub long_run_availability: f64,
    /// The unavailability in the long run.
    pub long_run_unavailability: f64,
    /// The mission time.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub time: Option<f64>,
    /// The label of the time axis.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub unit: Option<String>,
    /// What was left out, and why.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub notes: Vec<String>,
}

/// One component under repair.
#[derive(Clone, Copy)]
pub(super) struct Service {
    now: Probability,
    pub long_run: Probability,
    /// Failures per unit of time. Unknown for a fixed probability without a repair time.
    pub frequency: Option<f64>,
}

impl System {
    /// The availability, failure frequency, and mean up and down time. Each lifetime law needs an
    /// `mttr`.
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
    /// - [`Input`](crate::ErrorKind::Input) if a component that ages has no `mttr`, is under a
    ///   dependence rule or has a duty cycle.
    /// - [`Limit`](crate::ErrorKind::Limit) if the budget runs out.
    pub fn availability(&self) -> Result<Availability> {
        let mut availability = self.with_causes_as_laws().availability_by_laws()?;
        availability.notes.extend(self.note_on_causes());
        Ok(availability)
    }

    fn availability_by_laws(&self) -> Result<Availability> {
        let evaluator = self.evaluator()?;
        let units = self.repairable_units()?;
        let mut services: Vec<Service> = Vec::new();
        for (component, unit) in units.iter().enumerate() {
            let mttr = |component: usize| self.model.components[component].mttr;
            // Like components often stand side by side, and are then solved once.
            let repeats = component > 0
                && self.dependencies()?.matters[component - 1]
                && units[component - 1] == *unit
                && mttr(component - 1) == mttr(component);
            services.push(if repeats {
                services[component - 1]
            } else if self.dependencies()?.matters[component] {
                self.service(component, &unit.life)?
            } else {
                self.service(component, &Life::Fixed(Probability::certain(true)))?
            });
        }
        let chances =
            |pick: fn(&Service) -> Probability| services.iter().map(pick).collect::<Vec<_>>();
        let (long_run, slopes) = evaluator.gradient(&chances(|service| service.long_run))?;
        let now = Chance::from(evaluator.chance(&chances(|service| service.now))?);
        let mut frequency = 0.0;
        let mut untimed = Vec::new();
        let mut notes = Vec::new();
        for (component, slope) in slopes
            .into_iter()
            .enumerate()
            .filter(|&(_, slope)| slope > 0.0)
        {
            match services[component].frequency {
                Some(own) => frequency += own * slope,
                None => untimed.push(self.name(component)),
            }
        }
        if !untimed.is_empty() {
            notes.push(format!(
                "the failure frequency and the mean up and down times are left out, since a fixed \
                 probability needs an `mttr` to say how long its outages last: {}",
                some_of(&untimed)
            ));
        }
        let frequency = (self.has(Property::Coherence)? && untimed.is_empty()).then_some(frequency);
        let spell = |share: f64| {
            frequency
                .map(|frequency| share / frequency)
                .filter(|time| !time.is_nan())
        };
        let long_run = Chance::from(long_run);
        Ok(Availability {
            availability: now.reliability,
            unavailability: now.unreliability,
            failure_frequency: frequency,
            mean_up_time: spell(long_run.reliability),
            mean_down_time: spell(long_run.unreliability),
            long_run_availability: long_run.reliability,
            long_run_unavailability: long_run.unreliability,
            time: self.time,
            unit: self.model.unit.clone(),
            notes,
        })
    }

    /// The components' units, if the model says all that repair needs.
    fn repairable_units(&self) -> Result<&[Unit]> {
        let dependencies = self.dependencies()?;
        self.require(Property::IndependentRepair, |obstacle| {
            let fault = match obstacle {
                Obstacle::DutyCycle(name) => format!("`{name}` has a duty cycle"),
                Obstacle::Rule(name) => format!("`{name}` is under a dependence rule"),
                _ => "these do not".into(),
            };
            let lifetime = Sentence::call("lifetime", &[]);
            Error::input(format!(
                "availability needs components that fail and are repaired by themselves, but \
                 {fault}"
            ))
            .advise(say!(
                "the model does not say how that acts after a repair; remove it, or use {}",
                lifetime
            ))
        })?;
        if self
            .model
            .components
            .iter()
            .all(|component| component.mttr.is_none())
            && dependencies.timed().is_none()
        {
            return Err(Error::input("no component has an `mttr`")
                .help("give each that is repaired its mean time to repair"));
        }
        Ok(&dependencies.units)
    }

    pub(super) fn service(&self, component: usize, life: &Life) -> Result<Service> {
        let name = self.name(component);
        let mttr = self.model.components[component].mttr;
        let steady = |chance, frequency| Service {
            now: chance,
            long_run: chance,
            frequency,
        };
        let law = match life {
            Life::Curve(_) => {
                return Err(Error::input(format!(
                    "`{name}` has a probability that varies with time, but no lifetime law"
                ))
                .advise(say!(
                    "{} gives the system's unavailability at that time",
                    Sentence::call("reliability", &[&Setting::Time.to("T")])
                )));
            }
            // A fixed probability is an availability already. With an mttr, it also says how often
            // repairs end.
            Life::Fixed(chance) if chance.p == 0.0 || chance.q == 0.0 => {
                return Ok(steady(*chance, Some(0.0)));
            }
            Life::Fixed(chance) => {
                return Ok(steady(
                    *chance,
                    mttr.filter(|&mttr| mttr > 0.0).map(|mttr| chance.q / mttr),
                ));
            }
            Life::Timed(law) if law.constant_rate() == Some(0.0) => {
                return Ok(steady(Probability::certain(true), Some(0.0)));
            }
            Life::Timed(law) => law,
        };
        let Some(mttr) = mttr else {
            return Err(Error::input(format!("`{name}` has no `mttr`")).advise(say!(
                "give it its mean time to repair, as in `mttr = 8`, or give {}",
                Setting::Mttr
            )));
        };
        let repairable = Repairable { law, mttr };
        let (long_run, frequency) = repairable.long_run();
        let now = match self
            .time
            .map_or(Ok(long_run), |time| repairable.at(time, &self.budget))
        {
            Err(error) if self.budget.is_stated_limit(&error) => {
                let error = error.map_cause(|cause| say!("for `{name}`, {}", cause));
                return Err(error.advise(say!("leave out {} for the long run", Setting::Time)));
            }
            outcome => outcome?,
        };
        Ok(Service {
            now,
            long_run,
            frequency: Some(frequency),
        })
    }
}
