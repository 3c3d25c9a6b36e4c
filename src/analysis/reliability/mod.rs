//! The probability that the system works: exactly, within a sure interval, or by simulation.

pub(crate) mod classical;
mod method;
mod options;

use classical::Classical;
pub use method::Method;
pub use options::ReliabilityOptions;
use serde::Serialize;

use super::System;
use crate::analysis::monte_carlo::{Estimate, SamplingPlan};
use crate::analysis::{Obstacle, Property};
use crate::error::{Error, ErrorKind, Result, Setting, say};
use crate::numeric::{Decimal, Probability};

/// The two ends of a range.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Interval {
    /// The lower end.
    pub lower: f64,
    /// The upper end.
    pub upper: f64,
}

/// R and Q, and how they were found.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Reliability {
    /// R, the probability that the system works.
    pub reliability: f64,
    /// Q, the probability that it has failed, to its own relative precision.
    pub unreliability: f64,
    /// The method that was used.
    pub method: Method,
    /// Whether nothing but rounding stands between these and the true values.
    pub exact: bool,
    /// The relative accuracy, where a dependent group was solved by numerical integration.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub accuracy: Option<f64>,
    /// R in lowest terms, if asked for.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub fraction: Option<String>,
    /// A range for Q: sure under a tolerance, and at 95 % from a simulation.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub interval: Option<Interval>,
    /// The standard error of a simulation.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub standard_error: Option<f64>,
    /// The samples that a simulation drew.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub samples: Option<u64>,
    /// Why the interval is wider than the tolerance, if it is.
    #[serde(skip)]
    pub shortfall: Option<Error>,
}

impl Reliability {
    pub(crate) fn exact(chance: Probability, method: Method) -> Self {
        Self {
            reliability: chance.p.min(1.0),
            unreliability: chance.q.min(1.0),
            method,
            exact: true,
            accuracy: None,
            fraction: None,
            interval: None,
            standard_error: None,
            samples: None,
            shortfall: None,
        }
    }

    pub(crate) fn estimated(
        Estimate {
            chance,
            standard_error,
            interval: (lower, upper),
            samples,
        }: Estimate,
    ) -> Self {
        Self {
            exact: false,
            interval: Some(Interval { lower, upper }),
            standard_error: Some(standard_error),
            samples: Some(samples),
            ..Self::exact(chance, Method::Simulation)
        }
    }
}

impl System {
    /// The exact R and Q, by the fastest method.
    ///
    /// ```
    /// use pathcut::{Model, Scenario, System};
    ///
    /// let model = Model::load("fixtures/bridge.toml")?;
    /// let bridge = System::new(model, &Scenario::default().p(0.9))?;
    /// assert_eq!(bridge.reliability()?.unreliability, 0.02152);
    /// # Ok::<(), pathcut::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// - [`Input`](crate::ErrorKind::Input) if a component that matters lacks data, or ages and
    ///   there is no mission time.
    /// - [`Limit`](crate::ErrorKind::Limit) if the budget runs out.
    pub fn reliability(&self) -> Result<Reliability> {
        self.reliability_with(&ReliabilityOptions::default())
    }

    /// R and Q by a chosen method, as a fraction, or within a tolerance.
    ///
    /// ```
    /// use pathcut::{Method, Model, ReliabilityOptions, Scenario, System};
    ///
    /// let model = Model::load("fixtures/bridge.toml")?;
    /// let bridge = System::new(model, &Scenario::default().p(0.9))?;
    /// let options = ReliabilityOptions::default().method(Method::Keystone).fraction(true);
    /// assert_eq!(bridge.reliability_with(&options)?.fraction.unwrap(), "12231/12500");
    /// # Ok::<(), pathcut::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As for [`reliability`](Self::reliability), and also if the options do not go together or do
    /// not suit the system. A tolerance that is not met is no error: see
    /// [`Reliability::shortfall`].
    pub fn reliability_with(&self, options: &ReliabilityOptions) -> Result<Reliability> {
        options.validate()?;
        if options.fraction {
            self.require_fixed_probabilities()?;
        }
        if options.method == Method::Simulation {
            return SamplingPlan::of(self, options.samples, options.seed)?
                .run_all(self)
                .map(Reliability::estimated);
        }
        let result = self.solved(options)?;
        let accuracy = self.accuracy()?;
        let Some(error) = accuracy else {
            return Ok(result);
        };
        let widened = |Interval { lower, upper }| Interval {
            lower: lower * (1.0 - error),
            upper: f64::min(upper * (1.0 + error), 1.0),
        };
        Ok(Reliability {
            exact: false,
            accuracy,
            interval: result.interval.map(widened),
            ..result
        })
    }

    /// By any method but simulation.
    fn solved(&self, options: &ReliabilityOptions) -> Result<Reliability> {
        if !self.has(Property::NoRules)? && (options.fraction || !options.method.is_by_engine()) {
            let restated = self.restated()?;
            if !options.fraction
                && self.has(Property::Coherence)?
                && !restated.has(Property::Coherence)?
            {
                let cause = say!(
                    "{} cannot follow this system's standby or load sharing",
                    Setting::Method.to(options.method)
                );
                let remedy = say!(
                    "use {} or {}",
                    Setting::Method.to(Method::Diagram),
                    Setting::Method.to(Method::Simulation)
                );
                return Err(Error::refused(cause).advise(remedy));
            }
            return restated.solved(options);
        }
        let in_decimals = |chance: Probability<Decimal>, method| Reliability {
            fraction: options.fraction.then(|| chance.p.to_fraction().to_string()),
            ..Reliability::exact(chance.rounded(), method)
        };
        let classical = |method| {
            classical::solve(self, method).map(|chance| in_decimals(chance, options.method))
        };
        match (options.method, options.tolerance) {
            (Method::InclusionExclusion, _) => classical(Classical::InclusionExclusion),
            (Method::Keystone, _) => classical(Classical::Keystone),
            (Method::DisjointProducts, _) => classical(Classical::DisjointProducts),
            (_, Some(tolerance)) => self.within_tolerance(tolerance, options.method),
            _ if options.fraction => {
                let chances = self.exact_chances()?;
                let chance = self
                    .bdd()
                    .and_then(|bdd| bdd.evaluate(&chances, &self.budget));
                Ok(in_decimals(chance.map_err(with_ways_out)?, Method::Diagram))
            }
            _ => {
                self.require_use_for(options.method)?;
                let chances = self.independent_chances()?;
                let (chance, algorithm) = self
                    .independent_structure()?
                    .chance_by(options.method.algorithm(), &chances, &self.budget)
                    .map_err(with_ways_out)?;
                Ok(Reliability::exact(chance, Method::of(algorithm)))
            }
        }
    }

    fn within_tolerance(&self, tolerance: f64, method: Method) -> Result<Reliability> {
        let chances = self.independent_chances()?;
        let (ends, algorithm, shortfall) = self.independent_structure()?.enclose(
            &chances,
            tolerance,
            method == Method::Auto,
            &self.budget,
        )?;
        let middle = Probability {
            p: f64::midpoint(ends.worst.p, ends.best.p),
            q: f64::midpoint(ends.best.q, ends.worst.q),
        };
        let explain = |error: Error| {
            let asked = Setting::Tolerance.to(format!("{tolerance:e}"));
            let remedy = say!(
                "the interval printed still holds Q; raise {} or the budget, or try {}",
                Setting::Tolerance,
                Setting::Method.to(Method::Simulation)
            );
            error
                .map_cause(|cause| say!("the interval is wider than {}: {}", asked, cause))
                .advise(remedy)
        };
        Ok(Reliability {
            exact: ends.exact,
            interval: Some(Interval {
                lower: ends.best.q,
                upper: ends.worst.q,
            }),
            shortfall: shortfall.map(explain),
            ..Reliability::exact(middle, Method::of(algorithm))
        })
    }

    /// Refuses a method that no part of the system can take.
    fn require_use_for(&self, method: Method) -> Result<()> {
        let structure = self.independent_structure()?;
        if method
            .algorithm()
            .is_none_or(|algorithm| structure.admits(algorithm))
        {
            return Ok(());
        }
        let needed = match method {
            Method::Contraction => "plain gates that share inputs",
            _ => "a network of independent links",
        };
        let cause = say!(
            "{} needs {needed}, and the reductions leave none",
            Setting::Method.to(method)
        );
        Err(Error::refused(cause).advise(say!("use {}", Setting::Method.to(Method::Auto))))
    }

    fn require_fixed_probabilities(&self) -> Result<()> {
        let refusal = |obstacle: Obstacle| {
            let cause = match obstacle {
                Obstacle::Ageing(name) => {
                    format!("`{name}` has a lifetime law, so R is no fraction")
                }
                _ => "standby and load sharing are not solved in fractions".into(),
            };
            Error::input(cause).advise(say!("leave out {}", Setting::Fraction))
        };
        self.require(Property::FixedProbabilities, refusal)?;
        self.require(Property::NoGroups, refusal)
    }
}

/// Offers the approximate methods where the exact one has run out of budget.
fn with_ways_out(error: Error) -> Error {
    if error.kind() != ErrorKind::Limit {
        return error;
    }
    let ways = say!(
        "{} gives a sure interval, and {} an estimate",
        Setting::Tolerance.to("1e-3"),
        Setting::Method.to(Method::Simulation)
    );
    let remedy = match error.advice() {
        Some(budget) => say!("{}; or {}", ways, budget),
        None => ways,
    };
    error.advise(remedy)
}
