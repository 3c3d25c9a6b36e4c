//! The `pathcut` command as a program of its own.

mod allocator;
mod cli;
#[cfg(all(target_os = "linux", target_env = "gnu"))]
mod heap;

fn main() -> std::process::ExitCode {
    let arguments: Vec<_> = std::env::args_os().collect();
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    heap::tune(&arguments);
    cli::run(arguments).into()
}
