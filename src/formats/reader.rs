//! From files or text to a model.

use std::path::Path;

use serde::{Deserialize, Serialize};

use super::format::Format;
use super::terminals::Choice;
use super::{decode, model_file, network};
use crate::error::{Error, Result, Source};
use crate::model::{Model, Style};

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

    /// Reads one file, or the several files of an Open-PSA model. `-` is standard input.
    pub fn load(&self, paths: impl IntoIterator<Item = impl AsRef<Path>>) -> Result<Model> {
        let mut inputs = Vec::new();
        for path in paths {
            inputs.push(self.open(&decode::name(path.as_ref()), decode::read(path.as_ref())?, Format::of(path))?);
        }
        self.read(inputs)
    }

    /// Reads a text. Without a [`format`](Self::format), it is recognised from the first lines.
    pub fn parse(&self, text: &str) -> Result<Model> {
        let name = if self.format == Some(Format::Formula) { "formula" } else { "text" };
        self.read(vec![self.open(name, text.into(), None)?])
    }

    fn open(&self, name: &str, bytes: Vec<u8>, by_extension: Option<Format>) -> Result<(Source, Format)> {
        let source = decode::text(name, bytes)?;
        let format = self.format.or(by_extension).unwrap_or_else(|| Format::recognise(&source.text));
        Ok((source, format))
    }

    fn read(&self, inputs: Vec<(Source, Format)>) -> Result<Model> {
        let (source, format) = &inputs[0].clone();
        let locate = |error: Error, span| error.at(source, span);
        let mut model = match format {
            Format::Toml => model_file::read(source)?,
            Format::Formula => model_file::read_formula(source)?,
            Format::OpenPsa => {
                super::open_psa::read(inputs.into_iter().map(|input| input.0).collect(), self.top.as_deref())?
            }
            Format::Edges => return network::edges::read(source, &locate)?.finish(self),
            _ => return Err(Error::input("this format is not read yet")),
        };
        if self.directed || self.node_p.is_some() {
            return Err(Error::input(format!(
                "--directed and --node-p are for graph files, and `{}` is none",
                source.name
            ))
            .help("in a model file, write one-way links with `>` and list vertices in `failing`"));
        }
        if self.terminals != Choice::default() && model.wiring.system.style != Style::Network {
            return Err(Error::input(format!("`{}` is no network, so it has no terminals to choose", source.name))
                .help("leave out --source, --sink and --terminals"));
        }
        self.terminals.apply(&mut model.wiring.system)?;
        Ok(model)
    }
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
