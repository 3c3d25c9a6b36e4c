//! Structure-function and cut-set analysis: minimal path and cut sets, exact reliability, bounds
//! and lifetimes.
//!
//! # A tutorial in five steps
//!
//! A [`Model`] describes a system. This one is the bridge, the smallest that is not
//! series-parallel. A [`System`] is a model under a [`Scenario`], which here gives every component
//! a reliability of 0.9.
//!
//! ```
//! use pathcut::{Model, Scenario, System};
//!
//! let bridge = Model::from_toml(
//!     r#"
//!     [system]
//!     source = "s"
//!     sink = "t"
//!     links = ["s -[A]- x -[D]- t", "s -[B]- y -[E]- t", "x -[C]- y"]
//!     "#,
//! )?;
//! let system = System::new(bridge, &Scenario::default().p(0.9))?;
//!
//! let cuts = system.cuts()?;
//! assert_eq!(cuts.count, 4);
//! assert_eq!(cuts.sets[0], ["A", "B"]);
//! assert_eq!(system.reliability()?.reliability, 0.97848);
//!
//! // With its middle link failed, the bridge is two branches in parallel.
//! let without = system.under(&Scenario::default().p(0.9).down("C"))?;
//! assert_eq!(without.reliability()?.reliability, 0.9639);
//! # Ok::<(), pathcut::Error>(())
//! ```
//!
//! Each question has a `_with` form that takes options. Each answer prints as the command's text,
//! and serializes as its JSON.
//!
//! ```
//! use pathcut::{Method, Model, ReliabilityOptions, Scenario, System};
//!
//! let two_of_three = Model::from_formula("atleast(2, A, B, C)")?;
//! let system = System::new(two_of_three, &Scenario::default().q(0.1))?;
//! let options = ReliabilityOptions::default().method(Method::InclusionExclusion).fraction(true);
//! assert_eq!(system.reliability_with(&options)?.fraction.as_deref(), Some("243/250"));
//! assert!(system.bounds()?.to_string().contains("0.81 ≤ R ≤ 0.99"));
//! # Ok::<(), pathcut::Error>(())
//! ```
//!
//! A [`ModelBuilder`] makes a model without text: from a [`Formula`], a [`BlockDiagram`], a
//! [`Network`] or a petgraph graph. Another scenario changes the data, and keeps what was built.
//!
//! ```
//! use pathcut::{Formula, Law, Model, Scenario, System};
//!
//! let wear = Law::Weibull { shape: 2.0, scale: 1000.0, location: 0.0 };
//! let model = Model::builder()
//!     .component("pump", wear)
//!     .component("valve", 0.5)
//!     .system(Formula::all(["pump", "valve"]))
//!     .build()?;
//! let new = Scenario::default().time(0.0);
//! let system = System::new(model, &new)?;
//! assert_eq!(system.reliability()?.reliability, 0.5);
//! assert_eq!(system.under(&new.component("valve", 0.9))?.reliability()?.reliability, 0.9);
//! # Ok::<(), pathcut::Error>(())
//! ```
//!
//! A [`Reader`] takes graph files and fault trees. A family of sets is counted without being
//! listed, and streams in constant memory.
//!
//! ```
//! use pathcut::{Reader, Scenario, SetKind, SetOptions, System};
//!
//! let grid = Reader::default().source(1).sink(36).load(["fixtures/grid6.edges"])?;
//! let system = System::new(grid, &Scenario::default())?;
//! assert_eq!(system.paths()?.count, 1_262_816);
//! for path in system.stream(SetKind::Paths, &SetOptions::default())?.take(3) {
//!     assert_eq!(path?.len(), 10);
//! }
//! # Ok::<(), pathcut::Error>(())
//! ```
//!
//! Nothing panics or prints. A wrong input, or a [`Budget`] that runs out, is an [`Error`] that
//! says what to do.
//!
//! ```
//! use pathcut::{ErrorKind, Model, Scenario, System};
//!
//! let system = System::new(Model::from_formula("pump & valve")?, &Scenario::default())?;
//! let error = system.reliability().unwrap_err();
//! assert_eq!((error.kind(), error.message()), (ErrorKind::Input, "`pump` has no failure data"));
//! # Ok::<(), pathcut::Error>(())
//! ```
//!
//! [`time`] has lifetimes and availability, [`design`] importance and signatures, [`explain`]
//! worked solutions, [`life_data`] fits to failure records, and [`pictures`] drawings and reports.
//! [`split`] spreads one question over several machines.

mod analysis;
mod budget;
mod cache;
mod error;
pub mod explain;
mod figures;
mod formats;
pub mod life_data;
mod model;
mod numeric;
mod options;
mod render;
mod sorting;
mod structure;
mod text;

pub use analysis::exports::*;
pub use budget::{Budget, Progress};
pub use error::{Error, ErrorKind, FrontEnd, Result, Setting};
pub use formats::exports::*;
pub use model::builder::{
    BlockDiagram, CommonCauseRule, CrewRule, Formula, LoadSharingRule, ModelBuilder, Network,
    StandbyRule, Structure,
};
pub use model::data::ComponentData;
pub use model::law::Law;
pub use model::{Component, Model};
pub use numeric::{Chance, Count};
#[doc(hidden)]
pub use options::With;
/// The graph library whose graphs [`Network::from_graph`] takes.
pub use petgraph;
pub use render::{pictures, save};
pub use structure::SetKind;
#[doc(hidden)]
pub use text::plain;

/// The manual's examples in Rust run as tests.
#[cfg(doctest)]
#[doc = include_str!("../docs/design.md")]
#[doc = include_str!("../docs/explain.md")]
#[doc = include_str!("../docs/model-file.md")]
struct Manual;
