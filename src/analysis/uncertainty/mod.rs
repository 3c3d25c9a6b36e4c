//! The distribution of Q over uncertain parameters.
//!
//! Each sample of a `hypercube` goes through a `program` to the components' data, and from there
//! through the diagram, which is built once and takes several samples in one pass. So each sample's
//! Q is exact. `summary` then describes them.

mod hypercube;
mod program;
mod summary;

use std::ops::Range;

pub(crate) use hypercube::Hypercube;
use itertools::Itertools;
pub(crate) use program::Clamps;
use program::{Drawn, Program, Run};
use serde::{Deserialize, Serialize};
pub(crate) use summary::Summary;
pub use summary::{Bin, Quantiles, Spread, Uncertainty};

use super::split::foreign;
use super::{Property, System};
use crate::budget::cost;
use crate::error::{Error, Result, Setting};
use crate::model::{Failure, Model};
use crate::numeric::{Decimal, LANES, Lanes, Probability};
use crate::options::setters;
use crate::structure::OverTime;

const DEFAULT_SAMPLES: u64 = 10_000;
/// The hypercube's levels are exact up to here.
const MOST_SAMPLES: u64 = 1_000_000_000;
/// The samples of one job for a thread, and the jobs between two reports of progress.
const JOB: u64 = 512;
const JOBS_PER_ROUND: usize = 64;

/// How to sample.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct UncertaintyOptions {
    /// How many samples to draw; 10,000 unless given.
    pub samples: Option<u64>,
    /// One seed gives the same digits, whatever the threads.
    pub seed: Option<u64>,
}

setters!(UncertaintyOptions {
    samples: u64,
    seed: u64
});

impl System {
    /// The distribution of Q over the model's uncertain parameters, from 10,000 samples.
    ///
    /// ```
    /// use pathcut::{Model, Scenario, System};
    ///
    /// let text = "parameters.x = { law = 'uniform', min = 0, max = 0.2 }\nsystem.formula = 'A'";
    /// let system = System::new(Model::from_toml(text)?, &Scenario::default().q("x"))?;
    /// assert!((system.uncertainty()?.quantiles.p95 - 0.19).abs() < 1e-4);
    /// # Ok::<(), pathcut::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As for [`reliability`](Self::reliability), and also if a draw leaves an expression undefined.
    pub fn uncertainty(&self) -> Result<Uncertainty> {
        self.uncertainty_with(&UncertaintyOptions::default())
    }

    /// The same, with a number of samples or a seed.
    ///
    /// ```
    /// use pathcut::plant::UncertaintyOptions;
    /// use pathcut::{Model, Scenario, System};
    ///
    /// let system = System::new(Model::load("fixtures/cooling.toml")?, &Scenario::default())?;
    /// let spread = system.uncertainty_with(&UncertaintyOptions::default().samples(1000).seed(3))?;
    /// assert!(spread.quantiles.p50 < spread.mean);
    /// # Ok::<(), pathcut::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As for [`uncertainty`](Self::uncertainty), and also for fewer than 2 samples or more than a
    /// billion.
    pub fn uncertainty_with(&self, options: &UncertaintyOptions) -> Result<Uncertainty> {
        let summary = self.plan_samples(options)?;
        let (values, clamps) = self.draw_samples(summary.cube, 0..summary.cube.samples)?;
        Ok(summary.of(values, &clamps))
    }

    pub(super) fn plan_samples(&self, options: &UncertaintyOptions) -> Result<Summary> {
        let samples = options.samples.unwrap_or(DEFAULT_SAMPLES);
        if !(2..=MOST_SAMPLES).contains(&samples) {
            let rule = "it must lie from 2 to a billion";
            return Err(Error::invalid(Setting::Samples.subject(), samples, rule)
                .help("10000 give about two digits"));
        }
        // Each sample's Q is held in its job's list and in the whole one, and each stratum has a class.
        self.budget
            .make_room(cost::bytes::<[f64; 3]>(samples as usize))?;
        let cube = Hypercube {
            samples,
            seed: options.seed.unwrap_or(0),
        };
        // The diagram comes first, so that the one answer takes no other method beside it.
        self.independent_structure()?.over_time(&self.budget)?;
        Ok(Summary {
            cube,
            at_means: self.reliability()?.unreliability,
            parameters: self.program(cube)?.parameters,
            system: self.clone(),
        })
    }

    fn program(&self, cube: Hypercube) -> Result<Program> {
        for component in &self.model.components {
            let mut symbols = component.failure.symbols();
            if matches!(component.failure, Failure::Weibull(_))
                && let Some(symbol) =
                    symbols.find(|&symbol| self.model.deviates.contains_key(symbol))
            {
                let cause = format!(
                    "the uncertain `{symbol}` stands in the Weibull law of `{}`",
                    component.name
                );
                return Err(Error::input(cause)
                    .help("only `p`, `q` and `rate` can be uncertain; give it one value"));
            }
        }
        if self.has(Property::NoRules)? {
            return Program::new(self, &self.structure()?.used(), cube);
        }
        // A common cause takes its data from a member, which need not matter by itself.
        let rules = self.dependencies()?;
        let matters = |component| rules.matters[component] || rules.binds(component);
        Program::new(
            self,
            &(0..self.forced.len()).map(matters).collect_vec(),
            cube,
        )
    }

    /// Q in each of some samples.
    pub(super) fn draw_samples(
        &self,
        cube: Hypercube,
        samples: Range<u64>,
    ) -> Result<(Vec<f64>, Clamps)> {
        if samples.is_empty() || samples.end > cube.samples || cube.samples > MOST_SAMPLES {
            return Err(foreign());
        }
        let program = self.program(cube)?;
        let function = self.independent_structure()?.over_time(&self.budget)?;
        let at_means = self.independent_chances()?;
        let has_rules = !self.has(Property::NoRules)?;
        let job = |first: u64| {
            let samples = first..samples.end.min(first + JOB);
            self.budget.spend(JOB as usize * program.cost())?;
            let mut run = program.start(self);
            let values = if has_rules {
                samples
                    .map(|sample| self.sample_under_rules(sample, &mut run))
                    .collect()
            } else {
                self.samples_in_lanes(samples, &mut run, &function, &at_means)
            };
            Ok((values?, run))
        };

        let mut values = Vec::new();
        let mut clamps = Clamps::new();
        let firsts = samples.clone().step_by(JOB as usize).collect_vec();
        for round in firsts.chunks(JOBS_PER_ROUND) {
            let total = (samples.end - samples.start) as f64;
            self.budget
                .report("samples", values.len() as f64, Some(total));
            for (own, run) in self
                .budget
                .try_map_parallel(round.len(), |at| job(round[at]))?
            {
                values.extend(own);
                run.add_clamps_to(&mut clamps);
            }
        }
        Ok((values, clamps))
    }

    fn samples_in_lanes(
        &self,
        samples: Range<u64>,
        run: &mut Run,
        function: &OverTime,
        at_means: &[Probability],
    ) -> Result<Vec<f64>> {
        let everywhere = |chance: &Probability| Probability {
            p: Lanes([chance.p; LANES]),
            q: Lanes([chance.q; LANES]),
        };
        let mut variables = at_means.iter().map(everywhere).collect_vec();
        let time = self.time.unwrap_or_default();
        let mut values = Vec::new();
        let mut slots = Vec::new();
        for first in samples.clone().step_by(LANES) {
            let lanes = LANES.min((samples.end - first) as usize);
            for lane in 0..lanes {
                run.draw(first + lane as u64, |component, drawn| {
                    let chance = match drawn {
                        Drawn::Chance(chance) => chance,
                        Drawn::Rate(rate) => Probability::from_cumulative_hazard(rate * time),
                    };
                    variables[component].p.0[lane] = chance.p;
                    variables[component].q.0[lane] = chance.q;
                })?;
            }
            self.budget.spend(function.cost())?;
            let chance = function.chance(lanes, |variable| variables[variable], &mut slots)?;
            values.extend(chance.q.0[..lanes].iter().map(|q| q.min(1.0)));
        }
        Ok(values)
    }

    /// Rules turn data into chances in ways of their own, so each sample is a system.
    fn sample_under_rules(&self, sample: u64, run: &mut Run) -> Result<f64> {
        let mut model = Model::clone(&self.model);
        run.draw(sample, |component, drawn| {
            model.components[component].failure = match drawn {
                Drawn::Chance(chance) => Failure::Fails(chance.exact().q.into()),
                Drawn::Rate(rate) => {
                    Failure::Rate(Decimal::from_f64(rate).unwrap_or_default().into())
                }
            };
        })?;
        let drawn = self.with_data_of(model);
        let chance = if self.has(Property::NoGroups)? {
            // Without groups, the data do not change what the variables are.
            self.independent_structure()?
                .chance(&drawn.moment()?.units, &self.budget)
        } else {
            drawn.moment()?.chance()
        };
        Ok(chance?.q.min(1.0))
    }
}
