//! `pathcut paths` and `pathcut cuts`.

use std::io::Write;

use pathcut::{SetKind, SetOptions, Sets, Sort, System};

use crate::cli::options::SystemArgs;
use crate::cli::output::{self, Outcome, Tabular};
use crate::cli::values::choice;

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  pathcut paths bridge.toml
  pathcut cuts plant.toml --sort probability --limit 20
  pathcut cuts plant.xml --sequence melt --cutoff 1e-9 --approximations
  pathcut cuts backbone.edges --source 8 --sink 27 --count --by-order --max-order 4")]
pub struct Args {
    /// Count the sets, and list none
    #[arg(long, conflicts_with_all = ["all", "limit", "csv"])]
    count: bool,
    /// Also count the sets of each order
    #[arg(long, conflicts_with = "csv")]
    by_order: bool,
    /// Only sets of at most this many components
    #[arg(long, value_name = "K")]
    max_order: Option<usize>,
    /// Only sets of at least this probability
    #[arg(long, value_name = "P", allow_negative_numbers = true)]
    cutoff: Option<f64>,
    /// Beside the exact Q, the rare-event sum and the min-cut upper bound of these cuts
    #[arg(long, conflicts_with = "csv")]
    approximations: bool,
    /// order (smallest first) or probability (likeliest first)
    #[arg(long, value_name = "BY", default_value = "order", value_parser = choice::<Sort>)]
    sort: Sort,
    /// List at most this many [default: 1000]
    #[arg(long, value_name = "N", conflicts_with = "all")]
    limit: Option<usize>,
    /// List them all, as they are found
    #[arg(long)]
    all: bool,
    #[command(flatten)]
    output: Tabular,
    #[command(flatten)]
    system: SystemArgs,
}

impl Args {
    pub fn run(self, kind: SetKind) -> Outcome {
        // Rows of CSV have each set's probability, which a stream lacks.
        let is_streamed = self.all && !self.output.csv;
        let mut options = SetOptions::default();
        options.count = self.count || is_streamed;
        options.by_order = self.by_order;
        options.max_order = self.max_order;
        options.sort = self.sort;
        options.cutoff = self.cutoff;
        options.approximations = self.approximations;
        options.limit = self.limit.or(self.all.then_some(usize::MAX));
        if self.count && self.sort != Sort::Order {
            output::warn("--sort has no effect: --count lists nothing");
        }
        let system = self.system.load(options.scope())?;
        if is_streamed {
            return self.stream(&system, kind, &options);
        }
        let sets = system.sets(kind, &options)?;
        if self.output.csv && !sets.complete && self.limit.is_none() {
            output::warn(format_args!(
                "these are the first {} of {} sets; --limit N or --all gives more",
                sets.sets.len(),
                sets.count
            ));
        }
        self.output.show(&sets, Sets::to_csv)
    }

    fn stream(&self, system: &System, kind: SetKind, options: &SetOptions) -> Outcome {
        let mut stream = system.stream(kind, options)?;
        let mut counted = system.sets(kind, options)?;
        let json = self.output.output.json;
        let mut out = output::stdout();
        let spell = |name: &str| {
            if json {
                serde_json::Value::from(name).to_string()
            } else {
                pathcut::plain(name)
            }
        };
        let names: Vec<String> = system
            .model()
            .components()
            .iter()
            .map(|component| spell(component.name()))
            .collect();
        let [open, comma, close, between, end] = if json {
            ["[", ",", "]", ",", "]}\n"]
        } else {
            ["  {", ", ", "}\n", "", ""]
        };
        if json {
            // `sets` is the last key, so its list can be left open.
            counted.complete = true;
            let head = serde_json::to_string(&counted).map_err(std::io::Error::from)?;
            out.write_all(head.trim_end_matches([']', '}']).as_bytes())?;
        } else {
            write!(out, "{counted}")?;
        }
        let mut line = String::new();
        let mut before = "";
        while let Some(set) = stream.next_indices()? {
            line.clear();
            line.extend([std::mem::replace(&mut before, between), open]);
            line.extend(itertools::intersperse(
                set.iter().map(|&member| names[member].as_str()),
                comma,
            ));
            line.push_str(close);
            out.write_all(line.as_bytes())?;
        }
        out.write_all(end.as_bytes())?;
        Ok(out.flush()?)
    }
}
