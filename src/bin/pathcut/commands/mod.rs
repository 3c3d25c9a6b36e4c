//! One file for each command.

mod analyze;
mod availability;
mod bounds;
mod check;
mod compare;
mod completions;
mod convert;
mod draw;
mod explain;
mod fit;
mod importance;
mod lifetime;
mod pairs;
mod reliability;
mod report;
mod sets;
mod signature;

use pathcut::SetKind;

use crate::output::Outcome;

// Building the flags of every command would take a tenth of a small job's time. Deferred, a doc comment on a struct
// of flags would replace its command's summary, so those structs have plain comments.
#[derive(clap::Subcommand)]
#[command(defer = true)]
pub enum Command {
    /// An overview: structure, reliability, weak points, leading sets and bounds
    Analyze(analyze::Args),
    /// The probability that the system works
    Reliability(reliability::Args),
    /// The minimal path sets
    Paths(sets::Args),
    /// The minimal cut sets
    Cuts(sets::Args),
    /// Min-max, product and Bonferroni bounds
    Bounds(bounds::Args),
    /// Reliability over time, mean life and production
    Lifetime(lifetime::Args),
    /// Availability of a system whose components are repaired
    Availability(availability::Args),
    /// Which components matter most
    Importance(importance::Args),
    /// Samaniego's signature and the survival signature
    Signature(signature::Args),
    /// A worked solution, step by step
    Explain(explain::Args),
    /// Designs side by side
    Compare(compare::Args),
    /// The reliability between every two vertices
    Pairs(pairs::Args),
    /// Estimate a lifetime law from failure records
    Fit(fit::Args),
    /// Draw the system as SVG or DOT
    Draw(draw::Args),
    /// Write a one-file interactive HTML report
    Report(report::Args),
    /// Write the system in another format
    Convert(convert::Args),
    /// Validate a model, and compute nothing
    Check(check::Args),
    /// Print a shell completion script
    Completions(completions::Args),
}

impl Command {
    pub fn run(self) -> Outcome {
        match self {
            Self::Analyze(args) => args.run(),
            Self::Reliability(args) => args.run(),
            Self::Paths(args) => args.run(SetKind::Paths),
            Self::Cuts(args) => args.run(SetKind::Cuts),
            Self::Bounds(args) => args.run(),
            Self::Lifetime(args) => args.run(),
            Self::Availability(args) => args.run(),
            Self::Importance(args) => args.run(),
            Self::Signature(args) => args.run(),
            Self::Explain(args) => args.run(),
            Self::Compare(args) => args.run(),
            Self::Pairs(args) => args.run(),
            Self::Fit(args) => args.run(),
            Self::Draw(args) => args.run(),
            Self::Report(args) => args.run(),
            Self::Convert(args) => args.run(),
            Self::Check(args) => args.run(),
            Self::Completions(args) => args.run(),
        }
    }
}
