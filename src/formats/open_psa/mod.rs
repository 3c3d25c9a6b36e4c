//! Fault trees and event trees in the Open-PSA Model Exchange Format.
//!
//! `files` gathers the files, `collect` their `definitions`, and `gates` their formulas.
//! `event_trees` adds a formula for each path, and `tree` wires what the top event needs, with its
//! `basic_events`.

mod basic_events;
mod collect;
mod common_cause;
mod definitions;
mod elements;
mod event_trees;
mod expressions;
mod files;
mod gates;
mod sequence;
mod tree;

use files::Files;
pub(super) use tree::Top;

use super::xml::Xml;
use crate::error::{Result, Source};
use crate::model::builder::Draft;

/// Reads one model from its files, and from those that they include.
pub(super) fn read(given: Vec<Source>, top: Top) -> Result<Draft> {
    let files = Files::gather(given)?;
    let documents: Vec<Xml> = files
        .sources
        .iter()
        .map(Xml::parse)
        .collect::<Result<_>>()?;
    let definitions = collect::definitions(&files, &documents)?;

    let mut draft = tree::build(definitions, top)?;
    let included = &files.sources[files.given..];
    draft.files = included.iter().map(|source| source.name.clone()).collect();
    Ok(draft)
}
