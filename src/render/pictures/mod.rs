//! Drawings, plots and the one-file report. Each call returns the text of a file, for
//! [`save`](crate::save).
//!
//! | call | gives |
//! |---|---|
//! | [`System::draw`](crate::System::draw) | the system as SVG or DOT |
//! | [`System::lifetime_plot`](crate::System::lifetime_plot) | R(t) and the hazard |
//! | [`System::bounds_plot`](crate::System::bounds_plot) | the bounds against p or time |
//! | [`Importance::plot`](crate::design::Importance::plot) | the ranked components |
//! | [`System::report`](crate::System::report) | all of these and more, as an interactive page |
//!
//! ```
//! use pathcut::pictures::DrawOptions;
//! use pathcut::{Model, Scenario, System};
//!
//! let system = System::new(Model::from_formula("A & (B | C)")?, &Scenario::default())?;
//! let svg = system.draw_with(&DrawOptions::default().cut(2))?;
//! assert!(svg.contains("Minimal cut set 2: {B, C}"));
//! # Ok::<(), pathcut::Error>(())
//! ```

mod axis;
mod calls;
mod chart;
mod draw;
mod failure_data;
mod marks;
mod plots;
mod probability_paper;
mod report;
mod svg;
mod tikz;

pub(super) use draw::for_handout;

pub use crate::figures::{Against, DrawOptions, Format, ReportOptions, View};
