//! `pathcut compare`.

use std::path::PathBuf;

use pathcut::design::compare_under;
use pathcut::{Model, Result, Scenario, Scope, System, Unused};

use crate::cli::input::{Reading, Told};
use crate::cli::options::{BudgetArgs, ScenarioArgs};
use crate::cli::output::{self, Outcome, Output};

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// One file for each design
    #[arg(value_name = "MODEL", required_unless_present = "formula")]
    #[arg(value_hint = clap::ValueHint::FilePath)]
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
        let scenario = self.scenario.at_one_time()?;
        let budget = self.budget.start();
        let files = self.files.iter().map(|file| {
            Ok((
                file.display().to_string(),
                self.reading.load([file], &budget)?,
            ))
        });
        let formulas = self
            .formula
            .iter()
            .map(|text| Ok((text.clone(), self.reading.formula(text)?)));
        let designs = files.chain(formulas).collect::<Result<Vec<_>>>()?;
        warn_of_unused(&designs, &self.scenario.for_any_model())?;
        self.output
            .show(&compare_under(designs, &scenario, &budget)?)
    }
}

/// Names the options that no design reads, and what each design leaves unused of its own model.
fn warn_of_unused(designs: &[(String, Model)], scenario: &Scenario) -> Result<()> {
    let mut options = Vec::new();
    for (name, model) in designs {
        let system = System::new(model.clone(), scenario)?;
        Told::all_of(model).tell_rest(system.model());
        let unused = system.unused(Scope::Life).into_iter();
        let (shared, own): (Vec<_>, Vec<_>) = unused.partition(|unused| unused.option.is_some());
        for unused in own.iter() {
            output::warn(format_args!("{name}: {unused}"));
        }
        options.push(shared);
    }
    let everywhere = |unused: &&Unused| options.iter().all(|others| others.contains(unused));
    options
        .iter()
        .take(1)
        .flatten()
        .filter(everywhere)
        .for_each(output::warn);
    Ok(())
}
