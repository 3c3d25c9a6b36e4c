//! The options that say how a graph file is to be understood.

use std::path::Path;

use crate::model::TerminalChoice;
use crate::options::choice;

/// What it means that several links of a graph file have one name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum LinkNames {
    /// They are one component and fail together, as fibres in one duct do.
    Shared,
    /// Each is a component of its own, as the spans of one route are. They are numbered:
    /// `Route 9#1`, `Route 9#2`.
    Separate,
}

choice!(
    LinkNames,
    "meaning of link names",
    [Shared = "shared", Separate = "separate"]
);

/// Those options of a [`Reader`](crate::Reader) that graph files need. Its setters say what each
/// means.
#[derive(Clone, Copy)]
pub(in crate::formats) struct GraphOptions<'a> {
    pub terminals: &'a TerminalChoice,
    pub directed: bool,
    pub node_p: Option<&'a str>,
    pub failing_links: bool,
    pub sheet: Option<&'a str>,
    pub link_names: Option<LinkNames>,
    pub ignore_data: bool,
    pub undirected: bool,
    pub unit: Option<&'a str>,
    pub columns: &'a [(String, String)],
    /// The file with the table of vertices, and its sheet.
    pub vertices: Option<(&'a Path, Option<&'a str>)>,
    pub srlg_q: Option<&'a str>,
}
