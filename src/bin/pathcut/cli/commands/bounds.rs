//! `pathcut bounds`.

use std::path::PathBuf;

use pathcut::Scope;
use pathcut::pictures::Against;
use pathcut::{BoundKind, BoundsOptions, ErrorKind};

use crate::cli::options::SystemArgs;
use crate::cli::output::{self, Outcome, Output};
use crate::cli::values::{choice, svg_file};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  pathcut bounds bridge.toml --p 0.9
  pathcut bounds bridge.toml --plot bounds.svg
  pathcut bounds continent.edges --source 1 --sink 500 --p 0.9 --kind min-max")]
pub struct Args {
    /// frechet, min-max, product (or esary-proschan) or bonferroni [default: all that are not too costly]
    #[arg(long, value_parser = choice::<BoundKind>)]
    kind: Option<BoundKind>,
    /// Also plot the bounds around the exact value, to this .svg file
    #[arg(long, value_name = "FILE.svg", value_parser = svg_file)]
    plot: Option<PathBuf>,
    /// The plot's axis: `time`, or one `p` for all components [default: time, if any has a lifetime
    /// law]
    #[arg(long, value_name = "AXIS", requires = "plot", value_parser = choice::<Against>)]
    against: Option<Against>,
    #[command(flatten)]
    output: Output,
    #[command(flatten)]
    system: SystemArgs,
}

impl Args {
    pub fn run(self) -> Outcome {
        let mut options = BoundsOptions::default();
        options.kind = self.kind;
        let system = self.system.load_for(Scope::Moment, self.plot.as_deref())?;
        let bounds = system.bounds_with(&options);
        let Some(file) = &self.plot else {
            return self.output.show(&bounds?);
        };
        // A plot needs neither a mission time nor, against p, any data.
        let bounds = match bounds {
            Err(error) if error.kind() != ErrorKind::Input || self.output.json => {
                return Err(error.into());
            }
            bounds => bounds,
        };
        pathcut::save(
            file,
            system.bounds_plot(&options, self.against.unwrap_or_default())?,
        )?;
        match bounds {
            Ok(bounds) => self.output.show(&bounds),
            Err(why) => {
                output::note(format_args!(
                    "only the plot is written, since {}",
                    why.message()
                ));
                Ok(())
            }
        }
    }
}
