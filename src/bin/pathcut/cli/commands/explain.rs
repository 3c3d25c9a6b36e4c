//! `pathcut explain`.

use std::path::{Path, PathBuf};

use pathcut::explain::{ExplainOptions, Format, Section};
use pathcut::{Method, Scope, SetKind, Setting};

use crate::cli::options::{SystemArgs, times};
use crate::cli::output::{Outcome, Output};
use crate::cli::values::choice;

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// auto, keystone (or pivotal, factoring), inclusion-exclusion, disjoint-products or diagram (or bdd)
    #[arg(long, value_name = "M", default_value = "auto", value_parser = choice::<Method>)]
    method: Method,
    /// The component on which to decompose first; repeat it for the next ones
    #[arg(long, value_name = "NAME")]
    keystone: Vec<String>,
    /// Work from the minimal `paths` or `cuts` [default: those that are fewer]
    #[arg(long, value_name = "SETS", value_parser = choice::<SetKind>)]
    over: Option<SetKind>,
    /// Write only these of diagram, components, dependence, sets, forms, structure, table, dual, modules,
    /// expectation, steps, result, lifetime, importance and bounds
    #[arg(long, value_name = "A,B", value_delimiter = ',', value_parser = choice::<Section>)]
    sections: Vec<Section>,
    /// Round numbers to so many significant digits [default: 10]
    #[arg(long, value_name = "N")]
    digits: Option<usize>,
    /// Count the mean life and the production up to this time
    #[arg(long, value_name = "T", allow_negative_numbers = true)]
    horizon: Option<String>,
    /// Write 1 − (1 − a)(1 − b) as a ∐ b
    #[arg(long)]
    coproduct: bool,
    #[command(flatten)]
    handout: Handout,
    #[command(flatten)]
    system: SystemArgs,
}

// Where a solution or a question sheet goes, and in what format.
#[derive(clap::Args)]
pub struct Handout {
    /// text, markdown, latex, html (a fragment) or page [default: by the file's extension, else text]
    #[arg(long, value_name = "F", conflicts_with = "json", value_parser = choice::<Format>)]
    format: Option<Format>,
    /// Write to this .txt, .md, .tex or .html file [default: standard output]
    #[arg(short, long = "output", value_name = "FILE")]
    pub out: Option<PathBuf>,
    #[command(flatten)]
    pub output: Output,
}

impl Handout {
    pub fn format_for(&self, file: Option<&Path>) -> Format {
        let extension = file.and_then(Path::extension).unwrap_or_default();
        self.format
            .unwrap_or(match extension.to_ascii_lowercase().to_str() {
                Some("md") => Format::Markdown,
                Some("tex") => Format::Latex,
                Some("html" | "htm") => Format::Page,
                _ => Format::Text,
            })
    }
}

const EXAMPLES: &str = "\
Examples:
  pathcut explain car.toml --p p
  pathcut explain car.toml --rate lambda -o car.tex
  pathcut explain bridge.toml --p 0.9 --method inclusion-exclusion --over cuts
  pathcut explain bypass.toml --keystone C --sections diagram,steps,result -o bypass.html";

impl Args {
    pub fn run(self) -> Outcome {
        let Handout { out, output, .. } = &self.handout;
        let mut system = self.system.load_for(Scope::Life, out.as_deref())?;
        let mut options = ExplainOptions::default();
        options.method = self.method;
        options.keystones = self.keystone;
        options.over = self.over;
        options.sections = self.sections;
        options.digits = self.digits;
        options.horizon = times(&mut system, Setting::Horizon, &self.horizon)?.pop();
        options.coproduct = self.coproduct;
        let solution = system.explain_with(&options)?;
        if output.json && out.is_none() {
            return output.show(&solution);
        }
        output.deliver(
            &solution.render(self.handout.format_for(out.as_deref())),
            out.as_deref(),
        )
    }
}
