//! `pathcut compare`.

use std::path::PathBuf;

use pathcut::Result;
use pathcut::design::compare_under;

use crate::input::Reading;
use crate::options::{BudgetArgs, ScenarioArgs};
use crate::output::{Outcome, Output};

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// One file for each design
    #[arg(value_name = "MODEL", required_unless_present = "formula", value_hint = clap::ValueHint::FilePath)]
    files: Vec<PathBuf>,
    /// A design as a formula, listed after the files; may be repeated
    #[arg(short = 'e', long, value_name = "FORMULA")]
    formula: Vec<String>,
    #[command(flatten)]
    output: Output,
    #[command(flatten)]
    reading: Reading,
    #[command(flatten)]
    scenario: ScenarioArgs,
    #[command(flatten)]
    budget: BudgetArgs,
}

const EXAMPLES: &str = "\
Examples:
  pathcut compare two-pumps.toml three-pumps.toml --time 8760
  pathcut compare -e '(A & B) | (C & D)' -e '(A | C) & (B | D)' --p 0.9";

impl Args {
    pub fn run(self) -> Outcome {
        let (scenario, budget) = (self.scenario.at_one_time()?, self.budget.start());
        let files = self.files.iter().map(|file| Ok((file.display().to_string(), self.reading.load([file])?)));
        let formulas = self.formula.iter().map(|text| Ok((text.clone(), self.reading.formula(text)?)));
        let designs = files.chain(formulas).collect::<Result<Vec<_>>>()?;
        self.output.show(&compare_under(designs, &scenario, &budget)?)
    }
}
