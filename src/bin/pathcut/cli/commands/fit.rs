//! `pathcut fit`.

use std::path::PathBuf;

use pathcut::life_data::{Distribution, Estimator, FitMethod, FitOptions, ReadOptions, Records};

use crate::cli::options::BudgetArgs;
use crate::cli::output::{self, Outcome, Output};
use crate::cli::values::{choice, svg_file};

const EXAMPLES: &str = "\
The table has one of three shapes:
  time [failed] [count]         one row a unit; failed = 0 marks one that is still running
  from to failures [censored]   counts by interval; an empty `to` is still running at `from`
  time reliability              a table of R(t)

In the first two, a column `entry` gives the age at which a unit was first seen.
Intervals may overlap. If no row of them tells of units still running, give --units.

Examples:
  pathcut fit pumps.csv
  pathcut fit pumps.xlsx --law weibull --plot paper.svg
  pathcut fit inspections.csv --units 100 --json";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The records: CSV, TSV or xlsx, or - for standard input
    data: PathBuf,
    /// Units on test; those not listed were still running at the last time
    #[arg(long, value_name = "N")]
    units: Option<u64>,
    /// The workbook's sheet, if several hold records
    #[arg(long, value_name = "NAME")]
    sheet: Option<String>,
    /// exponential, weibull, gamma, normal, lognormal, loglogistic, or weibull3 (with a location)
    /// [default: the first six]
    #[arg(long, value_name = "L", value_delimiter = ',', value_parser = choice::<Distribution>)]
    law: Vec<Distribution>,
    /// mle or regression [default: mle]
    #[arg(long, value_name = "M", value_parser = choice::<FitMethod>)]
    method: Option<FitMethod>,
    /// median-ranks, mean-ranks, cumulative, kaplan-meier or turnbull [default: by the records]
    #[arg(long, value_name = "E", value_parser = choice::<Estimator>)]
    estimator: Option<Estimator>,
    /// The level of the intervals and tests
    #[arg(long, value_name = "C", default_value_t = FitOptions::default().confidence)]
    confidence: f64,
    /// Leave out the tests of fit
    #[arg(long)]
    no_test: bool,
    /// Draw the best law's probability paper
    #[arg(long, value_name = "FILE.svg", value_parser = svg_file)]
    plot: Option<PathBuf>,
    #[command(flatten)]
    output: Output,
    #[command(flatten)]
    budget: BudgetArgs,
}

impl Args {
    pub fn run(self) -> Outcome {
        output::protect(&[&self.data], self.plot.as_deref())?;
        let budget = self.budget.start();
        let mut reading = ReadOptions::default();
        reading.units = self.units;
        reading.sheet = self.sheet;
        let mut options = FitOptions::default();
        options.law = self.law;
        options.method = self.method;
        options.estimator = self.estimator;
        options.confidence = self.confidence;
        options.no_test = self.no_test;
        let fit = Records::read_with(&self.data, &reading)?
            .within(budget)
            .fit_with(&options)?;
        fit.notes.iter().for_each(output::note);
        if let Some(path) = self.plot {
            pathcut::save(path, fit.paper(None)?)?;
        }
        self.output.show(&fit)
    }
}
