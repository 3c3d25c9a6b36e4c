//! The options that a message can name, and how each front end spells them.

use super::Sentence;

/// Who reads a message.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum FrontEnd {
    /// The command, with flags such as `--max-memory`.
    #[default]
    Shell,
    /// The Python package, with keywords such as `max_memory=`.
    Python,
    /// This library, with setters such as `max_memory`.
    Rust,
}

macro_rules! settings {
($($variant:ident = $name:literal,)+) => {
/// An option that a caller can give. A remedy names the ones that would help: see
/// [`Error::settings`](crate::Error::settings).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Setting {
$(#[doc = concat!("`", $name, "`.")] $variant,)+
}

impl Setting {
/// The name of its setter in Rust, and of its keyword in Python.
pub fn name(self) -> &'static str {
match self { $(Self::$variant => $name,)+ }
}
}
};
}

settings! {
    Against = "against",
    Age = "age",
    Approximations = "approximations",
    Between = "between",
    ByOrder = "by_order",
    Column = "columns",
    Confidence = "confidence",
    Count = "count",
    Cut = "cut",
    Cutoff = "cutoff",
    Directed = "directed",
    Down = "down",
    Estimator = "estimator",
    Format = "format",
    Fraction = "fraction",
    Highlight = "highlight",
    Horizon = "horizon",
    IgnoreData = "ignore_data",
    Keystone = "keystone",
    Kind = "kind",
    Law = "law",
    Limit = "limit",
    LinkNames = "link_names",
    MaxMemory = "max_memory",
    MaxOrder = "max_order",
    Measure = "measure",
    Method = "method",
    Mttf = "mttf",
    Mttr = "mttr",
    NoTest = "no_test",
    NodeP = "node_p",
    P = "p",
    Path = "path",
    Points = "points",
    Q = "q",
    Rate = "rate",
    Reliability = "reliability",
    Repair = "repair",
    Samples = "samples",
    Seed = "seed",
    Sequence = "sequence",
    Set = "set",
    Sheet = "sheet",
    Sink = "sink",
    Sort = "sort",
    Source = "source",
    Sources = "sources",
    SrlgQ = "srlg_q",
    Terminals = "terminals",
    Threads = "threads",
    Time = "time",
    Timeout = "timeout",
    Tolerance = "tolerance",
    Top = "top",
    Undirected = "undirected",
    Unit = "unit",
    Units = "units",
    Until = "until",
    Up = "up",
    VertexSheet = "vertex_sheet",
    Vertices = "vertices",
    View = "view",
    Components = "components",
    Digits = "digits",
    Dual = "dual",
    Over = "over",
}

impl Setting {
    /// Whether it is on or off, and so takes no value in a shell.
    fn is_switch(self) -> bool {
        matches!(
            self,
            Self::Approximations
                | Self::ByOrder
                | Self::Count
                | Self::Directed
                | Self::Dual
                | Self::Fraction
                | Self::IgnoreData
                | Self::NoTest
                | Self::Repair
                | Self::Undirected
        )
    }

    fn flag(self) -> String {
        match self {
            Self::Format => "--from".into(),
            Self::Column => "--column".into(),
            _ => format!("--{}", self.name().replace('_', "-")),
        }
    }

    /// The option as something to give: `--timeout`, or `timeout=`.
    pub(super) fn mentioned(self) -> Sentence {
        let name = self.name();
        let python = if self.is_switch() {
            format!("{name}=True")
        } else {
            format!("{name}=")
        };
        Sentence::naming(self, [self.flag(), python, format!("`{name}`")])
    }

    /// The option as the subject of a sentence: "--p is 90", or "`p` is 90".
    pub(crate) fn subject(self) -> Sentence {
        let name = format!("`{}`", self.name());
        Sentence::naming(self, [self.flag(), name.clone(), name])
    }

    /// The option with a value: `--method diagram`, or `method="diagram"`. A value in capitals is a
    /// placeholder.
    pub(crate) fn to(self, value: impl ToString) -> Sentence {
        let value = value.to_string();
        let literal = match value.split_once('=') {
            Some((symbol, number)) if self == Self::Set => format!("{{{symbol:?}: {number}}}"),
            Some((key, header)) if self == Self::Column => format!("{{{key:?}: {header:?}}}"),
            _ if value.parse::<f64>().is_ok() || value.chars().all(|c| c.is_ascii_uppercase()) => {
                value.clone()
            }
            _ => format!("{value:?}"),
        };
        let name = self.name();
        let quote = if value.contains([' ', '[', '(']) {
            "'"
        } else {
            ""
        };
        Sentence::naming(
            self,
            [
                format!("{} {quote}{value}{quote}", self.flag()),
                format!("{name}={literal}"),
                format!("`{name}` = {value}"),
            ],
        )
    }
}
