//! `pathcut lifetime`.

use std::io::Write;
use std::ops::ControlFlow;
use std::path::PathBuf;

use pathcut::time::{LifetimeMethod, LifetimeOptions, Point};
use pathcut::{Setting, System};

use crate::cli::options::{SystemArgs, times};
use crate::cli::output::{self, Outcome, Output};
use crate::cli::values::{choice, svg_file, whole_number};

#[derive(clap::Args)]
#[command(after_help = "\
--time may be given several times. Without it, the points are spread over the system's life.

Examples:
  pathcut lifetime car.toml --rate 0.001
  pathcut lifetime race-car.toml --time 305 --horizon 6000 --reliability 0.9
  pathcut lifetime race-car.toml --age 305 --time 305
  pathcut lifetime plant.toml --points 1000 --csv > curve.csv
  pathcut lifetime station.toml --repair --time 1year
  pathcut lifetime plant.toml --plot life.svg")]
pub struct Args {
    /// Components are repaired: give the time to the system's first failure
    #[arg(long)]
    repair: bool,
    /// The mean, the standard deviation and the production count up to this time
    #[arg(long, value_name = "H", allow_negative_numbers = true)]
    horizon: Option<String>,
    /// Given that the system has survived to this age; times count from it
    #[arg(long, value_name = "A", allow_negative_numbers = true)]
    age: Option<String>,
    /// Also find the time at which the reliability falls to this
    #[arg(long, value_name = "R", allow_negative_numbers = true)]
    reliability: Option<f64>,
    /// Also find the probability of failing between two times
    #[arg(long, value_names = ["FROM", "TO"], num_args = 2, action = clap::ArgAction::Set)]
    #[arg(allow_negative_numbers = true)]
    between: Vec<String>,
    /// Spread this many points evenly from time 0
    #[arg(long, value_name = "N")]
    points: Option<usize>,
    /// Where those points end [default: the horizon, or when nearly all failures have happened]
    #[arg(long, value_name = "T", allow_negative_numbers = true)]
    until: Option<String>,
    /// auto or simulation
    #[arg(long, value_name = "M", default_value = "auto", value_parser = choice::<LifetimeMethod>)]
    method: LifetimeMethod,
    /// Histories to simulate [default: 100000, or 10000 with --repair]
    #[arg(long, value_name = "N", value_parser = whole_number)]
    samples: Option<u64>,
    /// The seed of the simulation [default: 0]
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
    /// Print the points alone, as CSV
    #[arg(long, conflicts_with_all = ["json", "reliability", "between"])]
    csv: bool,
    /// Also draw the reliability and the hazard
    #[arg(long, value_name = "FILE.svg", value_parser = svg_file)]
    plot: Option<PathBuf>,
    #[command(flatten)]
    output: Output,
    #[command(flatten)]
    system: SystemArgs,
}

impl Args {
    pub fn run(self) -> Outcome {
        let mut options = LifetimeOptions::default().repair(self.repair);
        let mut system = self
            .system
            .load_over_time(options.scope(), self.plot.as_deref())?;
        options.time = times(&mut system, Setting::Time, &self.system.scenario.time)?;
        options.points = self.points;
        options.until = times(&mut system, Setting::Until, &self.until)?.pop();
        options.horizon = times(&mut system, Setting::Horizon, &self.horizon)?.pop();
        options.age = times(&mut system, Setting::Age, &self.age)?.pop();
        options.reliability = self.reliability;
        if let [from, to] = times(&mut system, Setting::Between, &self.between)?[..] {
            options.between = Some((from, to));
        }
        options.method = self.method;
        options.samples = self.samples;
        options.seed = self.seed;
        if let Some(path) = self.plot {
            pathcut::save(path, system.lifetime_plot(&options)?)?;
        }
        if self.csv {
            print_csv(&system, &options)
        } else {
            self.output.show(&system.lifetime_with(&options)?)
        }
    }
}

/// Prints each point as it is found. Nothing is printed if the first is refused.
fn print_csv(system: &System, options: &LifetimeOptions) -> Outcome {
    let mut out = None;
    let mut write = |point: &Point| {
        let is_first = out.is_none();
        let out = out.get_or_insert_with(output::stdout);
        if is_first {
            writeln!(out, "{}", point.csv_header())?;
        }
        writeln!(out, "{}", point.csv())
    };
    let broken = system.each_point(options, |point| match write(point) {
        Ok(()) => ControlFlow::Continue(()),
        Err(cause) => ControlFlow::Break(cause),
    })?;
    match (broken, out) {
        (Some(cause), _) => Err(cause.into()),
        (None, Some(mut out)) => Ok(out.flush()?),
        (None, None) => Ok(()),
    }
}
