//! `pathcut pairs`.

use pathcut::{Error, Pairs, PairsOptions, Scope};

use crate::cli::options::SystemArgs;
use crate::cli::output::{Outcome, Tabular};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  pathcut pairs backbone.edges --p 0.99
  pathcut pairs backbone.graphml --source Berlin --csv")]
pub struct Args {
    #[command(flatten)]
    output: Tabular,
    #[command(flatten)]
    system: SystemArgs,
}

impl Args {
    pub fn run(mut self) -> Outcome {
        let reading = &mut self.system.input.reading;
        if reading.sink.is_some() || !reading.terminals.is_empty() {
            let error = Error::input("`pairs` takes every vertex as a sink");
            return Err(error
                .help("leave out --sink and --terminals, or use `pathcut reliability`")
                .into());
        }
        if !reading.sources.is_empty() {
            let error = Error::input("`pairs` takes one source at a time");
            return Err(error.help("give --source, or use `pathcut supply`").into());
        }
        let mut options = PairsOptions::default();
        options.source = reading.source.take();
        let pairs = self.system.load(Scope::Pairs)?.pairs_with(&options)?;
        self.output.show(&pairs, Pairs::to_csv)
    }
}
