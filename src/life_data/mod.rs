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

mod estimator;
mod fit;
mod goodness;
mod law;
mod likelihood;
mod options;
mod paper;
mod records;
mod region;
mod result;
mod sample;
mod threshold;

pub use options::{Distribution, Estimator, FitMethod, FitOptions, ReadOptions};
pub(crate) use paper::{Mark, Paper};
pub use records::Records;
pub use result::{Confidence, Estimate, Fit, Interval, LawFit, Point, Test, TestKind};
