//! The native half of the Python package. Options come in as JSON, and answers go out as the
//! command's JSON and text.

mod answer;
mod call;
#[path = "../../src/bin/pathcut/cli/mod.rs"]
mod cli;
mod engine;
mod options;
mod pieces;
mod questions;

/// The engine behind `pathcut`. It is private, and changes without notice.
#[pyo3::pymodule]
mod _native {
    use pyo3::prelude::*;

    #[pymodule_export]
    use crate::engine::{Engine, Stream, compare, exercise, fit, save};
    #[pymodule_export]
    use crate::pieces::Split;

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    /// Runs the `pathcut` command, and gives its exit status.
    #[pyfunction]
    fn command(arguments: Vec<std::ffi::OsString>) -> u8 {
        crate::cli::run(std::iter::once("pathcut".into()).chain(arguments))
    }

    #[pymodule_init]
    fn init(module: &Bound<PyModule>) -> PyResult<()> {
        let names: Vec<&str> = crate::questions::RESULTS
            .iter()
            .map(|&(name, _)| name)
            .collect();
        module.add("SWEPT", names)
    }
}
