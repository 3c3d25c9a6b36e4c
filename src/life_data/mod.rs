//! From failure records to a lifetime law: estimators, fits, confidence intervals and tests of fit.
//!
//! ```
//! use pathcut::life_data::{Distribution, Records};
//!
//! let hours = [410.0, 620.0, 705.0, 880.0, 950.0, 1000.0, 1000.0];
//! let failed = [true, true, true, true, true, false, false];
//! let fit = Records::from_times(&hours, Some(&failed), None)?.fit()?;
//!
//! let exponential = fit.law(Distribution::Exponential).unwrap();
//! assert!((exponential.mean_life.value - 5565.0 / 5.0).abs() < 1e-9);
//! let shape = fit.law(Distribution::Weibull).unwrap().parameter("shape").unwrap();
//! assert!(shape.interval.unwrap().lower > 1.0, "these units wear out");
//! # Ok::<(), pathcut::Error>(())
//! ```

// Each group of files uses only its own and those above it.

mod attempt;
mod field_records;
mod law;
mod location_scale;
mod options;
mod records;
mod sample;

mod innermost;
mod likelihood;
mod location_search;
mod nonparametric;
mod probability_paper;
mod product_limit;
mod turnbull;

mod likelihood_ratio;
mod rank_regression;
mod three_parameter_weibull;

mod empirical;
mod goodness_of_fit;
mod maximum_likelihood;

mod fit;
mod law_fit;
mod probability_plot;
mod result;

pub(crate) use field_records::Inspection;
pub use goodness_of_fit::{Test, TestKind};
pub use likelihood_ratio::Confidence;
pub use nonparametric::{Interval, Point};
pub use options::{Distribution, Estimator, FitMethod, FitOptions, ReadOptions};
pub(crate) use probability_plot::ProbabilityPlot;
pub(crate) use records::Life;
pub use records::Records;
pub use result::{Estimate, Fit, LawFit};
