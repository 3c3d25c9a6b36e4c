//! `pathcut availability`.

use pathcut::Scope;

use crate::options::SystemArgs;
use crate::output::{self, Outcome, Output};

#[derive(clap::Args)]
#[command(after_help = "\
Each component with a lifetime law needs an `mttr`, its mean time to repair.

Examples:
  pathcut availability station.toml
  pathcut availability station.toml --time 24")]
pub struct Args {
    #[command(flatten)]
    output: Output,
    #[command(flatten)]
    system: SystemArgs,
}

impl Args {
    pub fn run(self) -> Outcome {
        let availability = self.system.load(Scope::Repair)?.availability()?;
        availability.notes.iter().for_each(output::warn);
        self.output.show(&availability)
    }
}
