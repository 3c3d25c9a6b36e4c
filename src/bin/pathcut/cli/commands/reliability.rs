//! `pathcut reliability`.

use pathcut::Scope;
use pathcut::{Method, ReliabilityOptions};

use crate::cli::options::SystemArgs;
use crate::cli::output::{Outcome, Output};
use crate::cli::values::choice;

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  pathcut reliability bridge.toml --p 0.9 --fraction
  pathcut reliability bridge.toml --p 0.9 --method keystone --down C
  pathcut reliability continent.edges --source 1 --sink 500 --p 0.9 --tolerance 1e-3")]
pub struct Args {
    /// auto, diagram, elimination, contraction, twins, inclusion-exclusion, keystone,
    /// disjoint-products or simulation
    #[arg(long, value_name = "M", default_value = "auto", value_parser = choice::<Method>)]
    method: Method,
    /// Also give R as a fraction in lowest terms
    #[arg(long)]
    fraction: bool,
    /// Stop short of exact, once a sure interval for Q is at most this share of Q wide
    #[arg(long, value_name = "E", allow_negative_numbers = true)]
    tolerance: Option<f64>,
    /// Samples for a simulation [default: 1000000]
    #[arg(long, value_name = "N", value_parser = crate::cli::values::whole_number)]
    samples: Option<u64>,
    /// The seed of a simulation [default: 0]
    #[arg(long, value_name = "S")]
    seed: Option<u64>,
    #[command(flatten)]
    output: Output,
    #[command(flatten)]
    system: SystemArgs,
}

impl Args {
    pub fn run(self) -> Outcome {
        let mut options = ReliabilityOptions::default();
        options.method = self.method;
        options.fraction = self.fraction;
        options.tolerance = self.tolerance;
        options.samples = self.samples;
        options.seed = self.seed;
        let result = self
            .system
            .load(Scope::Moment)?
            .reliability_with(&options)?;
        self.output.show(&result)?;
        result.shortfall.map_or(Ok(()), |error| Err(error.into()))
    }
}
