//! Drawings, plots and the one-file report.

mod axis;
mod chart;
mod paper;
mod svg;
