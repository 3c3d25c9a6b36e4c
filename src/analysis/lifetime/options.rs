//! What to ask about a system's life.

use serde::{Deserialize, Serialize};

use crate::analysis::Scope;
use crate::analysis::system::check_time;
use crate::error::{Error, Result, Setting, say};
use crate::options::{choice, setters};

/// How a life is found.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum LifetimeMethod {
    /// The decision diagram, with each dependent group solved by itself.
    #[default]
    Auto,
    /// An estimate from random histories.
    Simulation,
}

choice!(
    LifetimeMethod,
    "method for a lifetime",
    [Auto = "auto", Simulation = "simulation"]
);

/// Options of [`System::lifetime_with`](crate::System::lifetime_with).
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct LifetimeOptions {
    /// The times of the points. With none, they are the mission time, or else spread evenly over a
    /// range.
    pub time: Vec<f64>,
    /// How many points to spread; 11 or so by default.
    pub points: Option<usize>,
    /// Where their range ends; by default at the horizon, or where the system has almost surely
    /// failed.
    pub until: Option<f64>,
    /// The mean, the standard deviation and the production count up to this time.
    pub horizon: Option<f64>,
    /// Takes as given that the system has survived to this age. All other times count from it.
    pub age: Option<f64>,
    /// Also finds the time at which R falls to this.
    pub reliability: Option<f64>,
    /// Also finds the probability of failing between these two times.
    pub between: Option<(f64, f64)>,
    /// Exact, or by simulation.
    pub method: LifetimeMethod,
    /// Histories to simulate; 100,000 by default.
    pub samples: Option<u64>,
    /// The seed of the simulation.
    pub seed: Option<u64>,
    /// The components are repaired, and the life ends at the system's first failure.
    pub repair: bool,
}

setters!(LifetimeOptions {
    time: &[f64],
    points: usize,
    until: f64,
    horizon: f64,
    age: f64,
    reliability: f64,
    between: (f64, f64),
    method: LifetimeMethod,
    samples: u64,
    seed: u64,
    repair: bool
});

impl LifetimeOptions {
    /// What these options make the question read.
    pub fn scope(&self) -> Scope {
        if self.repair {
            Scope::Repair
        } else {
            Scope::Life
        }
    }

    /// Refuses values out of range, and options that do not go together.
    pub(crate) fn validate(&self) -> Result<()> {
        self.validate_times()?;
        if let Some(target) = self
            .reliability
            .filter(|&target| !(0.0 < target && target < 1.0))
        {
            return Err(Error::invalid(
                Setting::Reliability.subject(),
                target,
                "it must lie above 0 and below 1",
            )
            .help("write 90 % as 0.9"));
        }
        if let Some((from, to)) = self.between {
            check_time(Setting::Between, from)?;
            check_time(Setting::Between, to)?;
            if from > to {
                let cause = say!(
                    "{} runs backwards, from {from} to {to}",
                    Setting::Between.subject()
                );
                return Err(Error::refused(cause).help("give the earlier time first"));
            }
        }
        if let Some(count @ ..2) = self.points {
            return Err(Error::invalid(
                Setting::Points.subject(),
                count,
                "a curve needs 2 or more",
            )
            .advise(say!("name one time with {}", Setting::Time)));
        }
        if !self.time.is_empty() && (self.points.is_some() || self.until.is_some()) {
            let cause = say!(
                "{} excludes {} and {}",
                Setting::Time,
                Setting::Points,
                Setting::Until
            );
            return Err(Error::refused(cause).help("name the times, or give a range"));
        }
        self.validate_simulation()
    }

    fn validate_times(&self) -> Result<()> {
        for &time in &self.time {
            check_time(Setting::Time, time)?;
        }
        if let Some(age) = self.age {
            check_time(Setting::Age, age)?;
        }
        for (setting, end) in [
            (Setting::Horizon, self.horizon),
            (Setting::Until, self.until),
        ] {
            if let Some(end) = end.filter(|&end| !(end.is_finite() && end > 0.0)) {
                return Err(Error::invalid(
                    setting.subject(),
                    end,
                    "it must be finite and above 0",
                )
                .help("give a later time"));
            }
        }
        Ok(())
    }

    fn validate_simulation(&self) -> Result<()> {
        match (self.method, self.samples, self.seed) {
            (LifetimeMethod::Simulation, Some(count @ ..2), _) => Err(Error::invalid(
                Setting::Samples.subject(),
                count,
                "a spread needs 2 or more",
            )
            .help("give more")),
            (LifetimeMethod::Simulation, ..) | (_, None, None) => Ok(()),
            _ => {
                let cause = say!(
                    "{} and {} belong to a simulation",
                    Setting::Samples,
                    Setting::Seed
                );
                Err(Error::refused(cause).advise(say!(
                    "add {}",
                    Setting::Method.to(LifetimeMethod::Simulation)
                )))
            }
        }
    }
}
