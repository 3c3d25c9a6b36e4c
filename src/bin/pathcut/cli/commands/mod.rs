//! The commands. One with flags of its own has a file, and any other is a [`Plain`] question.

mod availability;
mod bounds;
mod compare;
mod completions;
mod convert;
mod draw;
mod exercise;
mod explain;
mod fit;
mod gates;
mod importance;
mod lifetime;
mod pairs;
mod reliability;
mod report;
mod sequences;
mod sets;
mod supply;
mod uncertainty;

use std::fmt::Display;

use pathcut::{Result, Scope, SetKind, System};
use serde::Serialize;

use crate::cli::options::SystemArgs;
use crate::cli::output::{Outcome, Output};

// Building the flags of every command would take a tenth of a small job's time. Deferred, a doc
// comment on a struct of flags would replace its command's summary, so those structs have plain
// comments.
#[derive(clap::Subcommand)]
#[command(defer = true)]
pub enum Command {
    /// An overview: structure, reliability, weak points, leading sets and bounds
    #[command(after_help = "\
Examples:
  pathcut analyze -e 'A & (B | C)' --p 0.9
  pathcut analyze race-car.toml --time 305
  pathcut analyze backbone.edges --source 8 --sink 27 --p 0.99")]
    Analyze(Plain),
    /// The probability that the system works
    Reliability(reliability::Args),
    /// The minimal path sets
    Paths(sets::Args),
    /// The minimal cut sets
    Cuts(sets::Args),
    /// Fréchet, min-max, product and Bonferroni bounds
    Bounds(bounds::Args),
    /// Reliability over time, mean life and production
    Lifetime(lifetime::Args),
    /// Availability of a system whose components are repaired and tested
    Availability(availability::Args),
    /// Which components matter most
    Importance(importance::Args),
    /// Samaniego's signature and the survival signature
    #[command(after_help = "\
Examples:
  pathcut signature bridge.toml
  pathcut signature -e 'A & (B | C)'

Give components a `type` in the model file to get the survival signature too.")]
    Signature(Plain),
    /// The parts that can be solved apart, and the structure that joins them
    #[command(after_help = "\
Examples:
  pathcut modules plant.toml
  pathcut modules -e 'A & C | A & D | B & C | B & D'")]
    Modules(Plain),
    /// A worked solution, step by step
    Explain(explain::Args),
    /// A fresh problem, with a question sheet and a separate solution
    Exercise(exercise::Args),
    /// Designs side by side
    Compare(compare::Args),
    /// The reliability between every two vertices
    Pairs(pairs::Args),
    /// Every load of a network at once: who is most exposed, and through which links
    Supply(supply::Args),
    /// Every sequence of a plant's event trees, the likeliest first
    Sequences(sequences::Args),
    /// The probability of each top gate of a fault tree, or of every gate
    Gates(gates::Args),
    /// How uncertain parameters spread the unreliability
    Uncertainty(uncertainty::Args),
    /// Estimate a lifetime law from failure records
    Fit(fit::Args),
    /// Draw the system as SVG or DOT
    Draw(draw::Args),
    /// Write a one-file interactive HTML report
    Report(report::Args),
    /// Write the system in another format
    Convert(convert::Args),
    /// Validate a model, and compute nothing
    #[command(after_help = "\
Examples:
  pathcut check plant.toml
  pathcut check backbone.graphml --source Berlin --sink Munich
  pathcut check gates.xml data.xml --top loss-of-cooling")]
    Check(Plain),
    /// Print a shell completion script
    Completions(completions::Args),
}

impl Command {
    pub fn run(self) -> Outcome {
        match self {
            Self::Analyze(args) => args.ask(Scope::Moment, System::analyze),
            Self::Reliability(args) => args.run(),
            Self::Paths(args) => args.run(SetKind::Paths),
            Self::Cuts(args) => args.run(SetKind::Cuts),
            Self::Bounds(args) => args.run(),
            Self::Lifetime(args) => args.run(),
            Self::Availability(args) => args.run(),
            Self::Importance(args) => args.run(),
            Self::Signature(args) => args.ask(Scope::Structure, System::signature),
            Self::Modules(args) => args.ask(Scope::Structure, System::modules),
            Self::Explain(args) => args.run(),
            Self::Exercise(args) => args.run(),
            Self::Compare(args) => args.run(),
            Self::Pairs(args) => args.run(),
            Self::Supply(args) => args.run(),
            Self::Sequences(args) => args.run(),
            Self::Gates(args) => args.run(),
            Self::Uncertainty(args) => args.run(),
            Self::Fit(args) => args.run(),
            Self::Draw(args) => args.run(),
            Self::Report(args) => args.run(),
            Self::Convert(args) => args.run(),
            Self::Check(args) => args.ask(Scope::Data, |system| Ok(system.model().inventory())),
            Self::Completions(args) => args.run(),
        }
    }
}

// The flags of a question that has none of its own.
#[derive(clap::Args)]
pub struct Plain {
    #[command(flatten)]
    output: Output,
    #[command(flatten)]
    system: SystemArgs,
}

impl Plain {
    fn ask<T: Serialize + Display>(
        self,
        scope: Scope,
        question: fn(&System) -> Result<T>,
    ) -> Outcome {
        self.output.show(&question(&self.system.load(scope)?)?)
    }
}
