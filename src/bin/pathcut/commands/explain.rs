//! `pathcut explain`.

use pathcut::Method;
use pathcut::explain::{ExplainOptions, Format};

use crate::options::{SystemArgs, choice};
use crate::output::{Outcome, Output, print};

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// auto, keystone, inclusion-exclusion, disjoint-products or diagram
    #[arg(long, value_name = "M", default_value = "auto", value_parser = choice::<Method>)]
    method: Method,
    /// The component on which to decompose first
    #[arg(long, value_name = "NAME")]
    keystone: Option<String>,
    /// text, markdown, latex or html
    #[arg(long, value_name = "F", default_value = "text", conflicts_with = "json", value_parser = choice::<Format>)]
    format: Format,
    #[command(flatten)]
    output: Output,
    #[command(flatten)]
    system: SystemArgs,
}

const EXAMPLES: &str = "\
Examples:
  pathcut explain car.toml --p p
  pathcut explain car.toml --rate lambda --format latex > car.tex
  pathcut explain bridge.toml --p 0.9 --method inclusion-exclusion
  pathcut explain bypass.toml --keystone C --format markdown";

impl Args {
    pub fn run(self) -> Outcome {
        let mut options = ExplainOptions::default();
        (options.method, options.keystone) = (self.method, self.keystone);
        let solution = self.system.load()?.explain_with(&options)?;
        if self.output.json { self.output.show(&solution) } else { print(solution.render(self.format)) }
    }
}
