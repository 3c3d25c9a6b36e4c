//! The `pathcut` command: arguments in, one result out, and an exit status.
//!
//! The Python package compiles this module too, so that its wheel has the same command.

mod clock;
mod commands;
mod input;
mod options;
mod output;
mod progress;
mod values;

use std::ffi::OsString;

use clap::Parser;
use pathcut::ErrorKind;

pub use output::LIMIT_REACHED;
use output::{Failure, WRONG_INPUT};

/// Minimal path and cut sets, exact reliability, bounds and lifetimes of a system.
#[derive(Parser)]
#[command(name = "pathcut", version, max_term_width = 110, after_help = EXAMPLES)]
struct Cli {
    #[command(subcommand)]
    command: commands::Command,
}

const EXAMPLES: &str = "\
Examples:
  pathcut analyze -e 'A & (B | C)' --p 0.9
  pathcut analyze plant.toml --time 1000
  pathcut reliability backbone.edges --source 8 --sink 27 --p 0.99

Exit status: 0 done; 2 wrong input or call; 3 a budget or a stated limit was reached.";

/// Takes the arguments with the program's name first, and gives the exit status.
pub fn run(arguments: impl IntoIterator<Item = OsString>) -> u8 {
    match Cli::parse_from(arguments).command.run() {
        Ok(()) => 0,
        Err(Failure::Output(cause)) if cause.kind() == std::io::ErrorKind::BrokenPipe => 0,
        Err(Failure::Output(cause)) => {
            output::tell(format_args!("error: cannot write the result: {cause}"));
            WRONG_INPUT
        }
        Err(Failure::Refused(error)) => {
            output::tell(&error);
            if error.kind() == ErrorKind::Input {
                WRONG_INPUT
            } else {
                LIMIT_REACHED
            }
        }
    }
}
