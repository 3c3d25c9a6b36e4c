//! Drawings, plots and the one-file report.

mod axis;
mod chart;
mod draw;
mod paper;
mod svg;

pub use draw::{DrawOptions, Format, View};
