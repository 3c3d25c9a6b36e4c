//! `pathcut importance`.

use std::path::PathBuf;

use pathcut::design::{Importance, ImportanceOptions, Measure};

use crate::cli::options::SystemArgs;
use crate::cli::output::{self, Outcome, Tabular};
use crate::cli::values::{choice, svg_file};

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// Only these, ranked by the first: birnbaum, structural, criticality, fussell_vesely,
    /// diagnostic, improvement, raw, rrw, barlow_proschan
    #[arg(long, value_name = "M", value_delimiter = ',', value_parser = choice::<Measure>)]
    measure: Vec<Measure>,
    /// Components are repaired: give the measures for the long-run unavailability
    #[arg(long)]
    repair: bool,
    /// Draw the first measure as bars, in an SVG file
    #[arg(long, value_name = "FILE.svg", value_parser = svg_file)]
    plot: Option<PathBuf>,
    #[command(flatten)]
    output: Tabular,
    #[command(flatten)]
    system: SystemArgs,
}

const EXAMPLES: &str = "\
Examples:
  pathcut importance bridge.toml --p 0.9
  pathcut importance race-car.toml --time 305 --measure criticality,raw
  pathcut importance race-car.toml --measure barlow_proschan --plot causes.svg";

impl Args {
    pub fn run(self) -> Outcome {
        let mut options = ImportanceOptions::default().repair(self.repair);
        options.measure = self.measure;
        let importance = self
            .system
            .load_for(options.scope(), self.plot.as_deref())?
            .importance_with(&options)?;
        if let Some(path) = self.plot {
            pathcut::save(path, importance.plot())?;
        }
        if self.output.csv {
            importance.notes.iter().for_each(output::note);
        }
        self.output.show(&importance, Importance::to_csv)
    }
}
