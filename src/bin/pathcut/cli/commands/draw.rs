//! `pathcut draw`.

use std::path::PathBuf;

use pathcut::design::Measure;
use pathcut::pictures::{DrawOptions, Format, View};

use crate::cli::options::SystemArgs;
use crate::cli::output::{self, Outcome, Output};
use crate::cli::values::choice;

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// Write to this .svg or .dot file [default: standard output]
    #[arg(short, long = "output", value_name = "FILE")]
    out: Option<PathBuf>,
    /// svg or dot [default: by the extension, else svg]
    #[arg(long, value_parser = choice::<Format>)]
    format: Option<Format>,
    /// Show logic as `blocks` or as a fault `tree`, or a network as a `map` of the risk to its loads;
    /// or show the minimal `paths` or `cuts`. `auto` follows the model
    #[arg(long, default_value = "auto", value_parser = choice::<View>)]
    view: View,
    /// Highlight these components
    #[arg(long, value_name = "A,B,C")]
    highlight: Vec<String>,
    /// Highlight the N-th minimal path set, as `pathcut paths` lists them
    #[arg(long, value_name = "N")]
    path: Option<usize>,
    /// Highlight the N-th minimal cut set, as `pathcut cuts` lists them
    #[arg(long, value_name = "N")]
    cut: Option<usize>,
    /// Shade by importance: birnbaum unless another measure is named
    #[arg(long, value_name = "MEASURE", num_args = 0..=1, default_missing_value = "birnbaum")]
    #[arg(value_parser = choice::<Measure>)]
    shade: Option<Measure>,
    #[command(flatten)]
    output: Output,
    #[command(flatten)]
    system: SystemArgs,
}

const EXAMPLES: &str = "\
Examples:
  pathcut draw plant.toml -o plant.svg
  pathcut draw bridge.toml --highlight A,C,E -o cut.svg
  pathcut draw -e 'A & (B | C)' --view tree -o tree.svg
  pathcut draw backbone.edges --source 8 --sink 27 --p 0.99 --shade birnbaum -o backbone.svg
  pathcut draw city.inp --p 0.99 -o map.svg";

impl Args {
    pub fn run(self) -> Outcome {
        let mut options = DrawOptions::default();
        options.format = match (self.format, &self.out) {
            (Some(format), _) => format,
            (None, Some(file)) => Format::of(file)?,
            (None, None) => Format::Svg,
        };
        options.view = self.view;
        options.shade = self.shade;
        options.highlight = self.highlight;
        options.path = self.path;
        options.cut = self.cut;
        if options.format == Format::Dot
            && matches!(options.view, View::Blocks | View::Tree | View::Map)
        {
            output::warn("--view has no effect on DOT, which is the success-path graph");
        }
        let system = self
            .system
            .load_by(|system| options.scope(system), self.out.as_deref())?;
        self.output
            .deliver(&system.draw_with(&options)?, self.out.as_deref())
    }
}
