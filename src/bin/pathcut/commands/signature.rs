//! `pathcut signature`.

use pathcut::Scope;

use crate::options::SystemArgs;
use crate::output::{Outcome, Output};

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    output: Output,
    #[command(flatten)]
    system: SystemArgs,
}

const EXAMPLES: &str = "\
Examples:
  pathcut signature bridge.toml
  pathcut signature -e 'A & (B | C)'

Give components a `type` in the model file to get the survival signature too.";

impl Args {
    pub fn run(self) -> Outcome {
        self.output.show(&self.system.load(Scope::Structure)?.signature()?)
    }
}
