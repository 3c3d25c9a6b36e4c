//! The `pathcut` command as a program of its own.

mod allocator;
mod cli;

fn main() -> std::process::ExitCode {
    cli::run(std::env::args_os()).into()
}
