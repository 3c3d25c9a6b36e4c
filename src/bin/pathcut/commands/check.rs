//! `pathcut check`.

use pathcut::Scope;

use crate::options::SystemArgs;
use crate::output::{Outcome, Output};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  pathcut check plant.toml
  pathcut check backbone.graphml --source Berlin --sink Munich
  pathcut check gates.xml data.xml --top loss-of-cooling")]
pub struct Args {
    #[command(flatten)]
    output: Output,
    #[command(flatten)]
    system: SystemArgs,
}

impl Args {
    pub fn run(self) -> Outcome {
        self.output.show(&self.system.load(Scope::Data)?.model().inventory())
    }
}
