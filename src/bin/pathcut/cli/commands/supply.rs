//! `pathcut supply`.

use pathcut::{Error, SupplyOptions};

use crate::cli::options::SystemArgs;
use crate::cli::output::{self, Outcome, Output};

#[derive(clap::Args)]
#[command(after_help = "\
The loads are the vertices with `customers` or `demand`, or else all but the sources. A load is served \
whenever some source reaches it: there is no capacity, protection or switching.

Examples:
  pathcut supply city.inp --p 0.99
  pathcut supply grid.m --rate 0.5/year --mttr 10h --repair
  pathcut supply lines.csv --sources G1,G2 --vertices buses.csv --repair")]
pub struct Args {
    /// Components are repaired: give each load's outages, and SAIFI, SAIDI and CAIDI
    #[arg(long)]
    repair: bool,
    /// List this many loads and links; JSON and CSV have them all [default: 10]
    #[arg(long, value_name = "N", conflicts_with_all = ["json", "csv"])]
    limit: Option<u16>,
    /// Find the likeliest cuts of this many loads [default: 5]
    #[arg(long, value_name = "N", conflicts_with = "csv")]
    weakest: Option<usize>,
    /// Find this many cuts for each of them [default: 3]
    #[arg(long, value_name = "N", conflicts_with = "csv")]
    cuts: Option<usize>,
    /// Leave out the cuts and the ranking of the links, which take most of the time
    #[arg(long, conflicts_with_all = ["weakest", "cuts"])]
    loads_only: bool,
    /// Print the loads alone, as CSV
    #[arg(long, conflicts_with = "json")]
    csv: bool,
    #[command(flatten)]
    output: Output,
    #[command(flatten)]
    system: SystemArgs,
}

impl Args {
    pub fn run(self) -> Outcome {
        let reading = &self.system.input.reading;
        if reading.sink.is_some() || !reading.terminals.is_empty() {
            let error = Error::input("`supply` takes every load as a sink");
            return Err(error
                .help("leave out --sink and --terminals, or use `pathcut reliability`")
                .into());
        }
        let mut options = SupplyOptions::default()
            .repair(self.repair)
            .loads_only(self.loads_only || self.csv);
        options.weakest = self.weakest;
        options.cuts = self.cuts;
        let supply = self.system.load(options.scope())?.supply_with(&options)?;
        if self.csv {
            supply.notes.iter().for_each(output::warn);
            return output::print(supply.to_csv());
        }
        match self.limit.map(usize::from) {
            Some(rows) => output::print(format_args!("{supply:.rows$}")),
            None => self.output.show(&supply),
        }
    }
}
