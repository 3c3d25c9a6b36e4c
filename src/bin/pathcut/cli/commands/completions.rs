//! `pathcut completions`.

use clap::CommandFactory;

use crate::cli::output::{self, Outcome};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  pathcut completions bash > ~/.local/share/bash-completion/completions/pathcut
  pathcut completions fish > ~/.config/fish/completions/pathcut.fish")]
pub struct Args {
    /// The shell
    shell: clap_complete::Shell,
}

impl Args {
    pub fn run(self) -> Outcome {
        let mut script = Vec::new();
        clap_complete::generate(
            self.shell,
            &mut crate::cli::Cli::command(),
            "pathcut",
            &mut script,
        );
        output::print(String::from_utf8_lossy(&script))
    }
}
