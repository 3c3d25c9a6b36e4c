//! Reliability over time: curves, mean life, production and availability.
//!
//! ```
//! use pathcut::{Model, Scenario, System};
//!
//! let system = System::new(Model::from_formula("A | B")?, &Scenario::default().rate(0.01))?;
//! assert!((system.lifetime()?.mttf - 150.0).abs() < 1e-9);
//! let curve = system.curve(&[0.0, 50.0, 100.0])?;
//! assert_eq!(curve.reliability[0], 1.0);
//! # Ok::<(), pathcut::Error>(())
//! ```

mod availability;
mod curve;
mod lattice;
mod lifetime;
mod options;
mod repair;
mod shares;
mod simulation;
mod survival;
mod timeline;

pub use availability::Availability;
pub use curve::{Curve, Point};
pub use lifetime::{Between, Lifetime, Output};
pub use options::{LifetimeMethod, LifetimeOptions};
