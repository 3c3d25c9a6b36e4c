//! `pathcut gates`.

use pathcut::Scope;
use pathcut::plant::{Gates, GatesOptions};

use crate::cli::options::SystemArgs;
use crate::cli::output::{Outcome, Tabular};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  pathcut gates plant.xml
  pathcut gates plant.xml --all --down maintenance --csv")]
pub struct Args {
    /// Every gate, and not only those that no other uses
    #[arg(long)]
    all: bool,
    #[command(flatten)]
    output: Tabular,
    #[command(flatten)]
    system: SystemArgs,
}

impl Args {
    pub fn run(self) -> Outcome {
        let options = GatesOptions::default().all(self.all);
        let gates = self.system.load(Scope::Plant)?.gates_with(&options)?;
        self.output.show(&gates, Gates::to_csv)
    }
}
