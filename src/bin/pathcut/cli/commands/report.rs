//! `pathcut report`.

use std::path::PathBuf;

use pathcut::Setting;
use pathcut::pictures::ReportOptions;

use crate::cli::options::{SystemArgs, times};
use crate::cli::output::{Outcome, Output};
use crate::cli::values::html_file;

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  pathcut report plant.toml --time 1000 -o plant.html
  pathcut report backbone.edges --source 8 --sink 27 --p 0.99 -o backbone.html
  pathcut report city.inp --p 0.99 -o city.html")]
pub struct Args {
    /// Write to this .html file [default: standard output]
    #[arg(short, long = "output", value_name = "FILE", value_parser = html_file)]
    out: Option<PathBuf>,
    /// The page's heading [default: the model's title]
    #[arg(long, value_name = "TEXT")]
    title: Option<String>,
    /// List this many path sets and cut sets, or loads and links [default: 12]
    #[arg(long, value_name = "N")]
    limit: Option<usize>,
    /// Where the time axis ends
    #[arg(long, value_name = "T", allow_negative_numbers = true)]
    until: Option<String>,
    /// Compute the costly parts too, however long they take; list every load and link
    #[arg(long)]
    full: bool,
    #[command(flatten)]
    output: Output,
    #[command(flatten)]
    system: SystemArgs,
}

impl Args {
    pub fn run(self) -> Outcome {
        let mut options = ReportOptions::default();
        options.title = self.title;
        options.limit = self.limit;
        options.full = self.full;
        let mut system = self
            .system
            .load_by(|system| options.scope(system), self.out.as_deref())?;
        options.until = times(&mut system, Setting::Until, &self.until)?.pop();
        self.output
            .deliver(&system.report_with(&options)?, self.out.as_deref())
    }
}
