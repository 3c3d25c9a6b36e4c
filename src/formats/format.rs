//! The formats, and how a file's is recognised.

use std::path::Path;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use crate::error::{Error, Result};

/// A way to write a system down.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Format {
    /// The model file.
    Toml,
    /// A bare formula, such as `A & (B | C)`.
    Formula,
    /// An edge list: `u v [p]` a line.
    Edges,
    /// A table of links, separated by commas or semicolons.
    Csv,
    /// A table of links, separated by tabs.
    Tsv,
    /// A table of links in a workbook.
    Xlsx,
    /// Node-link JSON.
    Json,
    /// GraphML.
    Graphml,
    /// The Graph Modelling Language.
    Gml,
    /// Graphviz's DOT language.
    Dot,
    /// Fault trees in the Open-PSA Model Exchange Format.
    #[serde(alias = "xml")]
    OpenPsa,
    /// A water network in EPANET's input file.
    Epanet,
    /// A power grid as a MATPOWER case.
    Matpower,
}

/// Each format's name, then its other names and extensions.
const NAMES: [(Format, &[&str]); 13] = [
    (Format::Toml, &["toml"]),
    (Format::Formula, &["formula"]),
    (
        Format::Edges,
        &["edges", "txt", "edgelist", "edge-list", "ncol"],
    ),
    (Format::Csv, &["csv"]),
    (Format::Tsv, &["tsv", "tab"]),
    (Format::Xlsx, &["xlsx", "xlsm"]),
    (Format::Json, &["json", "node-link"]),
    (Format::Graphml, &["graphml"]),
    (Format::Gml, &["gml"]),
    (Format::Dot, &["dot", "gv"]),
    (Format::Epanet, &["epanet", "inp"]),
    (Format::Matpower, &["matpower", "m"]),
    (
        Format::OpenPsa,
        &["open-psa", "xml", "openpsa", "opsa", "mef"],
    ),
];

impl FromStr for Format {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        let found = NAMES
            .iter()
            .find(|(_, names)| names.iter().any(|known| known.eq_ignore_ascii_case(name)));
        found.map(|&(format, _)| format).ok_or_else(|| {
            let known = NAMES.map(|(_, names)| names[0]).join(", ");
            Error::input(format!("`{name}` is no known format; choose from {known}"))
        })
    }
}

impl Format {
    /// The format that a file's extension stands for.
    ///
    /// ```
    /// use pathcut::Format;
    ///
    /// assert_eq!(Format::of("grid.gv"), Some(Format::Dot));
    /// assert_eq!(Format::of("notes.pdf"), None);
    /// ```
    pub fn of(path: impl AsRef<Path>) -> Option<Self> {
        path.as_ref().extension()?.to_str()?.parse().ok()
    }

    /// Whether its files hold a bare graph, whose terminals and components are chosen by options.
    pub(super) fn is_graph(self) -> bool {
        !matches!(self, Self::Toml | Self::Formula | Self::OpenPsa)
    }

    /// The format of a text that no extension speaks for.
    pub(super) fn recognise(text: &str) -> Self {
        let is_comment =
            |line: &str| line.is_empty() || line.starts_with(['#', '%']) || line.starts_with("//");
        let mut lines = text.lines().map(str::trim).filter(|line| !is_comment(line));
        let first = lines.next().unwrap_or_default().to_ascii_lowercase();
        let word = first
            .split(|c: char| !c.is_alphanumeric())
            .next()
            .unwrap_or_default();
        let starts_list = |rest: &str| rest.trim_start().starts_with('[');
        let has_line = |start: &str| {
            let starts = |line: &str| {
                line.get(..start.len())
                    .is_some_and(|own| own.eq_ignore_ascii_case(start))
            };
            text.lines().map(str::trim_start).any(starts)
        };
        match word {
            _ if first.starts_with(['[', ';']) && has_line("[junctions]") => Self::Epanet,
            "function" | "mpc" if text.contains(".branch") && first.contains('=') => Self::Matpower,
            _ if first.starts_with('<') && text.contains("<graphml") => Self::Graphml,
            _ if first.starts_with('<') => Self::OpenPsa,
            _ if first.starts_with('{') => Self::Json,
            "creator" | "version" if text.split("graph").skip(1).any(starts_list) => Self::Gml,
            "graph" if text.split("graph").nth(1).is_some_and(starts_list) => Self::Gml,
            "graph" | "digraph" | "strict" if text.contains('{') => Self::Dot,
            _ if first.starts_with("/*") => Self::Dot,
            _ if first.starts_with('[') || first.contains('=') => Self::Toml,
            _ if first.contains(['&', '|']) || word == "atleast" => Self::Formula,
            _ => Self::Edges,
        }
    }
}
