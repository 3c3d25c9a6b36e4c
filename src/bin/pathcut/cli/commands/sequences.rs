//! `pathcut sequences`.

use pathcut::Scope;
use pathcut::plant::Sequences;

use crate::cli::options::SystemArgs;
use crate::cli::output::{Outcome, Tabular};

#[derive(clap::Args)]
#[command(after_help = "\
Any other command takes one sequence as its top event, with --sequence NAME.

Examples:
  pathcut sequences plant.xml
  pathcut sequences trees.xml systems.xml data.xml --time 24 --csv
  pathcut sequences plant.xml --down diesel_a --set grid_loss=0.1")]
pub struct Args {
    #[command(flatten)]
    output: Tabular,
    #[command(flatten)]
    system: SystemArgs,
}

impl Args {
    pub fn run(self) -> Outcome {
        let sequences = self.system.load(Scope::Plant)?.sequences()?;
        self.output.show(&sequences, Sequences::to_csv)
    }
}
