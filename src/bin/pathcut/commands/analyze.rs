//! `pathcut analyze`.

use pathcut::Scope;

use crate::options::SystemArgs;
use crate::output::{Outcome, Output};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  pathcut analyze -e 'A & (B | C)' --p 0.9
  pathcut analyze race-car.toml --time 305
  pathcut analyze backbone.edges --source 8 --sink 27 --p 0.99")]
pub struct Args {
    #[command(flatten)]
    output: Output,
    #[command(flatten)]
    system: SystemArgs,
}

impl Args {
    pub fn run(self) -> Outcome {
        self.output.show(&self.system.load(Scope::Moment)?.analyze()?)
    }
}
