//! Drawings, plots and reports.
