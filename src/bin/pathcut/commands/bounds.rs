//! `pathcut bounds`.

use pathcut::{BoundKind, BoundsOptions};

use crate::options::{SystemArgs, choice};
use crate::output::{Outcome, Output};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  pathcut bounds bridge.toml --p 0.9
  pathcut bounds continent.edges --source 1 --sink 500 --p 0.9 --kind min-max")]
pub struct Args {
    /// min-max, product or bonferroni [default: all that are not too costly]
    #[arg(long, value_parser = choice::<BoundKind>)]
    kind: Option<BoundKind>,
    #[command(flatten)]
    output: Output,
    #[command(flatten)]
    system: SystemArgs,
}

impl Args {
    pub fn run(self) -> Outcome {
        let mut options = BoundsOptions::default();
        options.kind = self.kind;
        self.output.show(&self.system.load()?.bounds_with(&options)?)
    }
}
