//! Drawings, plots and the one-file report.
