//! `pathcut availability`.

use std::path::PathBuf;

use pathcut::time::{Availability, AvailabilityOptions, LifetimeMethod};
use pathcut::{Scope, Setting};

use crate::cli::options::{SystemArgs, times};
use crate::cli::output::{self, Outcome, Tabular};
use crate::cli::values::{choice, svg_file, whole_number};

#[derive(clap::Args)]
#[command(after_help = "\
Each component with a lifetime law needs an `mttr`, its mean time to repair, or a proof `test`.

Examples:
  pathcut availability station.toml
  pathcut availability station.toml --time 24 --horizon 1year
  pathcut availability trip.toml --plot saw-tooth.svg
  pathcut availability station.toml --points 200 --until 100 --csv")]
pub struct Args {
    /// Also the mean unavailability and the expected failures up to this time
    #[arg(long, value_name = "H", allow_negative_numbers = true)]
    horizon: Option<String>,
    /// Also a curve of this many points, spread evenly from time 0
    #[arg(long, value_name = "N")]
    points: Option<usize>,
    /// Where the curve ends [default: the horizon, three test intervals, or eight repairs]
    #[arg(long, value_name = "T", allow_negative_numbers = true)]
    until: Option<String>,
    /// auto or simulation
    #[arg(long, value_name = "M", default_value = "auto", value_parser = choice::<LifetimeMethod>)]
    method: LifetimeMethod,
    /// Histories to simulate [default: 10000]
    #[arg(long, value_name = "N", value_parser = whole_number)]
    samples: Option<u64>,
    /// The seed of the simulation [default: 0]
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
    /// Also draw the unavailability over time
    #[arg(long, value_name = "FILE.svg", value_parser = svg_file)]
    plot: Option<PathBuf>,
    #[command(flatten)]
    output: Tabular,
    #[command(flatten)]
    system: SystemArgs,
}

/// The points of CSV unless a number is given.
const CSV_POINTS: usize = 101;

impl Args {
    pub fn run(self) -> Outcome {
        let mut system = self.system.load_for(Scope::Repair, self.plot.as_deref())?;
        let mut options = AvailabilityOptions::default().method(self.method);
        options.horizon = times(&mut system, Setting::Horizon, &self.horizon)?.pop();
        options.until = times(&mut system, Setting::Until, &self.until)?.pop();
        options.points = self.points.or(self.output.csv.then_some(CSV_POINTS));
        options.samples = self.samples;
        options.seed = self.seed;
        if self.output.csv && !self.system.scenario.time.is_empty() {
            output::warn("--time has no effect: --csv prints the curve, which --until ends");
        }
        let availability = system.availability_with(&options)?;
        if let Some(path) = self.plot {
            pathcut::save(path, system.availability_plot(&options)?)?;
        }
        availability.notes.iter().for_each(output::warn);
        self.output.show(&availability, Availability::to_csv)
    }
}
