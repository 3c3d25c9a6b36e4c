//! `pathcut convert`.

use std::path::PathBuf;

use pathcut::Scope;
use pathcut::{Error, Format};
use serde_json::json;

use crate::cli::options::SystemArgs;
use crate::cli::output::{self, Outcome};
use crate::cli::values;

#[derive(clap::Args)]
#[command(after_help = "\
What a format cannot hold is refused, never dropped. --p, --q, --rate, --set, --up and --down \
become part of the file.

Examples:
  pathcut convert plant.toml -o plant.xml
  pathcut convert backbone.gml --source Berlin --sink Munich --p 0.99 -o backbone.toml
  pathcut convert -e 'A & (B | C)' --to graphml")]
pub struct Args {
    /// The file to write: .toml, .xml (Open-PSA) or .graphml [default: standard output]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// toml, open-psa or graphml [default: by the extension, or toml]
    #[arg(long, value_name = "FORMAT", value_parser = values::format)]
    to: Option<Format>,
    /// Print one JSON object: the `format`, and the `file` or the `text`
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    system: SystemArgs,
}

impl Args {
    pub fn run(self) -> Outcome {
        let file = self.output.filter(|file| file.as_os_str() != "-");
        let format = self
            .to
            .or(file.as_ref().map_or(Some(Format::Toml), Format::of))
            .ok_or_else(|| {
                Error::input("the name of the output does not tell its format")
                    .help("end it in .toml, .xml or .graphml, or give --to")
            })?;
        let text = self
            .system
            .load(Scope::Conversion(format))?
            .convert(format)?;
        let Some(file) = file else {
            return if self.json {
                output::print_json(&json!({ "format": format, "text": text }))
            } else {
                output::print(&text)
            };
        };
        pathcut::save(&file, &text)?;
        if self.json {
            output::print_json(&json!({ "format": format, "file": file.to_string_lossy() }))?;
        }
        Ok(())
    }
}
