//! From files or text to a model.

use std::path::Path;

use serde::{Deserialize, Serialize};

use super::format::Format;
use super::terminals::Choice;
use super::{decode, model_file, network, open_psa};
use crate::error::{Error, Result, Source};
use crate::model::Model;

/// Reads a [`Model`] in any [`Format`], with the options that graph files and fault trees need.
///
/// ```
/// let model = pathcut::Reader::default().source("s").sink("t").parse("s x 0.9\nx t 0.8\n")?;
/// assert_eq!(model.components()[1].name(), "x-t");
/// # Ok::<(), pathcut::Error>(())
/// ```
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Reader {
    format: Option<Format>,
    pub(super) terminals: Choice,
    pub(super) directed: bool,
    pub(super) node_p: Option<String>,
    pub(super) failing_links: bool,
    top: Option<String>,
    pub(super) sheet: Option<String>,
}

impl Reader {
    /// Reads this format, whatever the extension or the text suggests.
    #[must_use]
    pub fn format(mut self, format: Format) -> Self {
        self.format = Some(format);
        self
    }

    /// The vertex where flow starts.
    #[must_use]
    pub fn source(mut self, vertex: impl ToString) -> Self {
        self.terminals.source = Some(vertex.to_string());
        self
    }

    /// The vertex that flow must reach.
    #[must_use]
    pub fn sink(mut self, vertex: impl ToString) -> Self {
        self.terminals.sink = Some(vertex.to_string());
        self
    }

    /// Vertices that must all be reached from the first.
    #[must_use]
    pub fn terminals(mut self, vertices: impl IntoIterator<Item = impl ToString>) -> Self {
        self.terminals.several = Some(vertices.into_iter().map(|vertex| vertex.to_string()).collect());
        self
    }

    /// Every vertex must be reached, from the [`source`](Self::source) or else from the file's first vertex.
    #[must_use]
    pub fn all_terminals(mut self) -> Self {
        self.terminals.all = true;
        self
    }

    /// Makes the links of a graph file one-way, except those that are each marked as two-way.
    #[must_use]
    pub fn directed(mut self, directed: bool) -> Self {
        self.directed = directed;
        self
    }

    /// Makes the vertices other than the terminals components that work with this probability (a number or a symbol).
    ///
    /// If no link has data, links then never fail, unless [`failing_links`](Self::failing_links) says otherwise.
    #[must_use]
    pub fn node_p(mut self, p: impl ToString) -> Self {
        self.node_p = Some(p.to_string());
        self
    }

    /// Keeps links without data as components beside [`node_p`](Self::node_p), for a scenario to give them data.
    #[must_use]
    pub fn failing_links(mut self, failing: bool) -> Self {
        self.failing_links = failing;
        self
    }

    /// The gate of a fault tree that stands for the system's failure.
    #[must_use]
    pub fn top(mut self, gate: impl Into<String>) -> Self {
        self.top = Some(gate.into());
        self
    }

    /// The sheet of a workbook that holds the links, if several could.
    #[must_use]
    pub fn sheet(mut self, name: impl Into<String>) -> Self {
        self.sheet = Some(name.into());
        self
    }

    /// Reads one file, or the several files of an Open-PSA model. `-` is standard input.
    pub fn load(&self, paths: impl IntoIterator<Item = impl AsRef<Path>>) -> Result<Model> {
        let open = |path: &Path| self.open(decode::name(path), decode::read(path)?, Format::of(path));
        let mut inputs = paths.into_iter().map(|path| open(path.as_ref()));
        let first = inputs.next().ok_or_else(|| Error::input("there is no file to read"))??;
        let Some(second) = inputs.next() else { return self.read(first) };
        let trees = [Ok(first), second].into_iter().chain(inputs).map(|input| match input? {
            Input::Text(source, Format::OpenPsa) => Ok(source),
            _ => Err(Error::input("several files are given, and not all are Open-PSA files")
                .help("only fault trees may be split over files; `pathcut compare` takes several models")),
        });
        self.read(Input::Trees(trees.collect::<Result<_>>()?))
    }

    /// Reads a text. Without a [`format`](Self::format), it is recognised from the first lines.
    ///
    /// Files that the text names are looked for from the working directory.
    pub fn parse(&self, text: &str) -> Result<Model> {
        let name = if self.format == Some(Format::Formula) { "formula" } else { "text" };
        self.read(self.open(name.into(), text.into(), None)?)
    }

    fn open(&self, name: String, bytes: Vec<u8>, by_extension: Option<Format>) -> Result<Input> {
        let format = self.format.or(by_extension).or(bytes.starts_with(b"PK\x03\x04").then_some(Format::Xlsx));
        if matches!(format, Some(Format::Csv | Format::Tsv | Format::Xlsx)) {
            return Ok(Input::Table(name, bytes));
        }
        let source = decode::text(&name, bytes)?;
        Ok(match format {
            // `.xml` and `.txt` say little.
            Some(format) if self.format.is_some() || !matches!(format, Format::OpenPsa | Format::Edges) => {
                Input::Text(source, format)
            }
            _ => match (format, Format::recognise(&source.text)) {
                (Some(Format::OpenPsa), found) if found != Format::Graphml => Input::Text(source, Format::OpenPsa),
                (Some(Format::Edges), Format::Formula) => Input::Text(source, Format::Edges),
                (_, found) => Input::Text(source, found),
            },
        })
    }

    fn read(&self, input: Input) -> Result<Model> {
        let (name, format) = match &input {
            Input::Text(source, format) => (source.name.clone(), *format),
            Input::Trees(sources) => (sources[0].name.clone(), Format::OpenPsa),
            Input::Table(name, _) => (name.clone(), Format::Xlsx),
        };
        let is_graph = !matches!(format, Format::Toml | Format::Formula | Format::OpenPsa);
        let misplaced = [
            (self.top.is_some() && format != Format::OpenPsa, "--top", "Open-PSA fault trees"),
            (self.sheet.is_some() && format != Format::Xlsx, "--sheet", "workbooks"),
            (self.directed && !is_graph, "--directed", "graph files; a model file marks one-way links with `>`"),
            (self.node_p.is_some() && !is_graph, "--node-p", "graph files; a model file lists vertices in `failing`"),
        ];
        if let Some((_, flag, use_)) = misplaced.into_iter().find(|(misplaced, ..)| *misplaced) {
            return Err(Error::input(format!("{flag} does not apply to `{name}`")).help(format!("it is for {use_}")));
        }
        let mut model = match input {
            Input::Text(source, Format::Toml) => model_file::read(&source)?,
            Input::Text(source, Format::Formula) => model_file::read_formula(&source)?,
            Input::Text(source, Format::OpenPsa) => open_psa::read(vec![source], self.top.as_deref())?,
            Input::Trees(sources) => open_psa::read(sources, self.top.as_deref())?,
            Input::Text(source, format) => return network::read(&source, format, self),
            Input::Table(_, bytes) => return network::read_table(&name, bytes, self),
        };
        self.terminals.apply(&mut model.wiring.system)?;
        Ok(model)
    }
}

/// What was opened. A table stays bytes, since it may be a workbook.
enum Input {
    Text(Source, Format),
    Table(String, Vec<u8>),
    Trees(Vec<Source>),
}

impl Model {
    /// Reads a file in the format that its extension names. Graph files need a [`Reader`] for their terminals.
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        Reader::default().load([path])
    }

    /// Reads the text of a model file.
    pub fn from_toml(text: &str) -> Result<Self> {
        Reader::default().format(Format::Toml).parse(text)
    }

    /// Reads success logic such as `A & (B | C) & atleast(2, D, E, F)`. Its components have no data.
    pub fn from_formula(text: &str) -> Result<Self> {
        Reader::default().format(Format::Formula).parse(text)
    }
}
