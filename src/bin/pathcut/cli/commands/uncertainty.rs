//! `pathcut uncertainty`.

use std::path::PathBuf;

use pathcut::Scope;
use pathcut::plant::UncertaintyOptions;

use crate::cli::options::SystemArgs;
use crate::cli::output::{self, Outcome, Output};
use crate::cli::values::{svg_file, whole_number};

#[derive(clap::Args)]
#[command(after_help = "\
Uncertain are Open-PSA's deviates, and [parameters] of a model file such as \
lambda = { law = \"lognormal\", median = 1e-4, error_factor = 3 }. Every other command takes them at their means.

Examples:
  pathcut uncertainty plant.toml --time 24
  pathcut uncertainty plant.xml --sequence melt --samples 1e6 --plot spread.svg")]
pub struct Args {
    /// Latin-hypercube samples to draw [default: 10000]
    #[arg(long, value_name = "N", value_parser = whole_number)]
    samples: Option<u64>,
    /// The seed of the samples [default: 0]
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
    /// Also draw the histogram, and the parameters that carry the spread
    #[arg(long, value_name = "FILE.svg", value_parser = svg_file)]
    plot: Option<PathBuf>,
    #[command(flatten)]
    output: Output,
    #[command(flatten)]
    system: SystemArgs,
}

impl Args {
    pub fn run(self) -> Outcome {
        let mut options = UncertaintyOptions::default();
        options.samples = self.samples;
        options.seed = self.seed;
        let system = self.system.load_for(Scope::Moment, self.plot.as_deref())?;
        let uncertainty = system.uncertainty_with(&options)?;
        uncertainty.warnings.iter().for_each(output::warn);
        if let Some(path) = self.plot {
            pathcut::save(path, uncertainty.plot())?;
        }
        self.output.show(&uncertainty)
    }
}
