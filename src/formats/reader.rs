//! From files or text to a model.

use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::foreign::Suspect;
use super::format::Format;
use super::input::Input;
use super::network::{GraphOptions, LinkNames};
use super::open_psa::Top;
use super::{decode, model_file, network, open_psa};
use crate::budget::Budget;
use crate::error::{Error, Result, Sentence, Setting, say};
use crate::model::builder::Draft;
use crate::model::{Failure, Model, Style, TerminalChoice};

/// Reads a [`Model`] in any [`Format`], with the options that graph files and fault trees need.
///
/// ```
/// let model = pathcut::Reader::default().source("s").sink("t").parse("s x 0.9\nx t 0.8\n")?;
/// assert_eq!(model.components()[1].name(), "x-t");
/// # Ok::<(), pathcut::Error>(())
/// ```
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Reader {
    format: Option<Format>,
    terminals: TerminalChoice,
    directed: bool,
    node_p: Option<String>,
    failing_links: bool,
    top: Option<String>,
    sequence: Option<String>,
    sheet: Option<String>,
    link_names: Option<LinkNames>,
    ignore_data: bool,
    undirected: bool,
    unit: Option<String>,
    columns: Vec<(String, String)>,
    vertices: Option<PathBuf>,
    vertex_sheet: Option<String>,
    srlg_q: Option<String>,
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

    /// In place of one source, several of which any one suffices. Either replaces a file's own.
    ///
    /// ```
    /// use pathcut::{Reader, Scenario, System};
    ///
    /// let model = Reader::default().sources(["a", "b"]).sink("t").parse("a t 0.9\nb t 0.8\n")?;
    /// assert_eq!(System::new(model, &Scenario::default())?.reliability()?.reliability, 0.98);
    /// # Ok::<(), pathcut::Error>(())
    /// ```
    #[must_use]
    pub fn sources(mut self, vertices: impl IntoIterator<Item = impl ToString>) -> Self {
        self.terminals.sources = Some(
            vertices
                .into_iter()
                .map(|vertex| vertex.to_string())
                .collect(),
        );
        self
    }

    /// The vertex that flow must reach.
    #[must_use]
    pub fn sink(mut self, vertex: impl ToString) -> Self {
        self.terminals.sink = Some(vertex.to_string());
        self
    }

    /// Vertices that must all be reached: from the sources, or else from the first.
    #[must_use]
    pub fn terminals(mut self, vertices: impl IntoIterator<Item = impl ToString>) -> Self {
        self.terminals.several = Some(
            vertices
                .into_iter()
                .map(|vertex| vertex.to_string())
                .collect(),
        );
        self
    }

    /// Every vertex must be reached, from the [`source`](Self::source) or else from the file's
    /// first vertex.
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

    /// Makes every link of a network two-way.
    #[must_use]
    pub fn undirected(mut self, undirected: bool) -> Self {
        self.undirected = undirected;
        self
    }

    /// The unit of bare times and rates, and of the results. A model that names another is
    /// converted.
    #[must_use]
    pub fn unit(mut self, unit: impl Into<String>) -> Self {
        self.unit = Some(unit.into());
        self
    }

    /// Says which column or attribute holds `from`, `to`, `name`, `length`, a vertex's `id`,
    /// `customers` or `demand`, or any key of a component. A unit may follow in brackets.
    ///
    /// ```
    /// use pathcut::{Format, Reader};
    ///
    /// let reader = Reader::default().format(Format::Csv).column("rate", "Faults [1/year]");
    /// assert_eq!(reader.parse("from,to,Faults\ns,t,0.5\n")?.unit(), Some("y"));
    /// # Ok::<(), pathcut::Error>(())
    /// ```
    #[must_use]
    pub fn column(mut self, key: impl Into<String>, header: impl Into<String>) -> Self {
        self.columns.push((key.into(), header.into()));
        self
    }

    /// A table with a row for each vertex of a graph file: its `id`, its failure data, its
    /// `customers` and `demand`, and its coordinates.
    #[must_use]
    pub fn vertices(mut self, file: impl AsRef<Path>) -> Self {
        self.vertices = Some(file.as_ref().into());
        self
    }

    /// The sheet that holds the [`vertices`](Self::vertices), in their file or else in the workbook
    /// of the links.
    #[must_use]
    pub fn vertex_sheet(mut self, name: impl Into<String>) -> Self {
        self.vertex_sheet = Some(name.into());
        self
    }

    /// Makes a component of each shared risk that the links' `srlg` names. It has failed with this
    /// probability, and then so have its links.
    #[must_use]
    pub fn srlg_q(mut self, q: impl ToString) -> Self {
        self.srlg_q = Some(q.to_string());
        self
    }

    /// Makes the vertices other than the terminals components that work with this probability (a
    /// number or a symbol).
    ///
    /// If no link has data, links then never fail, unless [`failing_links`](Self::failing_links)
    /// says otherwise.
    #[must_use]
    pub fn node_p(mut self, p: impl ToString) -> Self {
        self.node_p = Some(p.to_string());
        self
    }

    /// Keeps links without data as components beside [`node_p`](Self::node_p), for a scenario to
    /// give them data.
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

    /// The sequence of an event tree that stands for the system's failure. If several initiating
    /// events lead to it, one of them and a `/` go before its name.
    #[must_use]
    pub fn sequence(mut self, name: impl Into<String>) -> Self {
        self.sequence = Some(name.into());
        self
    }

    /// The sheet of a workbook that holds the links, if several could.
    #[must_use]
    pub fn sheet(mut self, name: impl Into<String>) -> Self {
        self.sheet = Some(name.into());
        self
    }

    /// Says what it means that several links of a graph file have one name. Without it, they are
    /// one component, with a warning.
    #[must_use]
    pub fn link_names(mut self, meaning: LinkNames) -> Self {
        self.link_names = Some(meaning);
        self
    }

    /// Drops the file's failure data, so that a scenario's covers every component.
    #[must_use]
    pub fn ignore_data(mut self, ignore: bool) -> Self {
        self.ignore_data = ignore;
        self
    }

    /// Reads one file, or the several files of an Open-PSA model. `-` is standard input.
    ///
    /// ```
    /// let grid = pathcut::Reader::default().source(1).sink(36).load(["fixtures/grid6.edges"])?;
    /// assert_eq!(grid.components().len(), 60);
    /// # Ok::<(), pathcut::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Input`](crate::ErrorKind::Input) if a file cannot be read, holds no valid model
    /// or does not suit the options, with the place where it is known.
    /// [`ErrorKind::Limit`](crate::ErrorKind::Limit) if it is too large or nests too deep.
    pub fn load(&self, paths: impl IntoIterator<Item = impl AsRef<Path>>) -> Result<Model> {
        self.load_within(paths, &Budget::default())
    }

    /// The same within a budget of memory and time, which only very large files need.
    ///
    /// # Errors
    ///
    /// As [`load`](Self::load), and [`ErrorKind::Limit`](crate::ErrorKind::Limit) if the budget
    /// runs out.
    pub fn load_within(
        &self,
        paths: impl IntoIterator<Item = impl AsRef<Path>>,
        budget: &Budget,
    ) -> Result<Model> {
        let paths: Vec<PathBuf> = paths.into_iter().map(|path| path.as_ref().into()).collect();
        self.load_paths(&paths, budget)
    }

    /// Reads a text. Without a [`format`](Self::format), it is recognised from the first lines.
    ///
    /// Files that the text names are looked for from the working directory.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Input`](crate::ErrorKind::Input) if the text is no valid model or does not suit
    /// the options, with the place where it is known. [`ErrorKind::Limit`](crate::ErrorKind::Limit)
    /// if it is too large or nests too deep.
    pub fn parse(&self, text: &str) -> Result<Model> {
        let name = if self.format == Some(Format::Formula) {
            "formula"
        } else {
            "text"
        };
        Input::open(name.into(), text.into(), self.format, None)
            .and_then(|input| self.read(input, None, &Budget::default()))
            .map_err(|error| Suspect::new(name, text.as_bytes()).explain(error))
    }

    fn load_paths(&self, paths: &[PathBuf], budget: &Budget) -> Result<Model> {
        let mut suspects = Vec::new();
        let read = self
            .open_files(paths, budget, &mut suspects)
            .and_then(|input| self.read(input, paths.first().map(PathBuf::as_path), budget));
        match read {
            Ok(mut model) => {
                let given = paths.iter().map(|path| path.display().to_string());
                model.files.splice(..0, given);
                Ok(model)
            }
            Err(mut error) => {
                for file in &suspects {
                    error = file.explain(error);
                }
                Err(error)
            }
        }
    }

    /// Opens one file, or several of Open-PSA. The start of each joins the `suspects`.
    fn open_files(
        &self,
        paths: &[PathBuf],
        budget: &Budget,
        suspects: &mut Vec<Suspect>,
    ) -> Result<Input> {
        let mut open = |path: &PathBuf| {
            let name = decode::name(path);
            let bytes = decode::read(path, budget)?;
            suspects.push(Suspect::new(&name, &bytes));
            Input::open(name, bytes, self.format, Format::of(path))
        };
        let [first, rest @ ..] = paths else {
            return Err(Error::input("there is no file to read"));
        };
        let mut inputs = vec![open(first)?];
        for path in rest {
            inputs.push(open(path)?);
        }
        if rest.is_empty() {
            return Ok(inputs.remove(0));
        }

        let mut trees = Vec::new();
        for input in inputs {
            let Input::Text(source, Format::OpenPsa) = input else {
                let compare = Sentence::call("compare", &[]);
                let remedy = say!(
                    "only fault trees may be split over files; {} takes several models",
                    compare
                );
                return Err(Error::input(
                    "several files are given, and not all are Open-PSA files",
                )
                .advise(remedy));
            };
            trees.push(source);
        }
        Ok(Input::Trees(trees))
    }

    fn read(&self, input: Input, path: Option<&Path>, budget: &Budget) -> Result<Model> {
        let format = input.format();
        self.check_options(input.name(), format)?;
        budget.make_room(input.bytes_to_parse())?;

        let top = match (&self.top, &self.sequence) {
            (None, None) => Top::Any,
            (Some(gate), None) => Top::Gate(gate),
            (None, Some(sequence)) => Top::Sequence(sequence),
            (Some(_), Some(_)) => {
                let cause = say!(
                    "{} and {} exclude each other",
                    Setting::Top.subject(),
                    Setting::Sequence.subject()
                );
                return Err(Error::refused(cause).help("give one of them"));
            }
        };
        let options = self.graph_options(path);
        let (mut draft, has_failure_data) = match input {
            Input::Text(source, Format::Toml) => self.adjust(model_file::read(
                &source,
                self.unit.as_deref(),
                self.top.as_deref(),
            )?)?,
            Input::Text(source, Format::Formula) => {
                self.adjust(model_file::read_formula(&source)?)?
            }
            Input::Text(source, Format::OpenPsa) => {
                self.adjust(open_psa::read(vec![source], top)?)?
            }
            Input::Trees(sources) => self.adjust(open_psa::read(sources, top)?)?,
            Input::Text(source, format) => network::read(&source, format, options, budget)?,
            Input::Table(name, bytes) => network::read_table(&name, bytes, options, budget)?,
        };

        if let Some(unit) = &self.unit {
            draft.change_unit(unit)?;
        }
        if self.undirected {
            make_two_way(&mut draft)?;
        }
        if self.ignore_data && !has_failure_data {
            let flag = Setting::IgnoreData.subject();
            draft
                .warnings
                .say(say!("{} has no effect: the file has no failure data", flag));
        }
        if matches!(format, Format::Toml | Format::Formula) {
            draft.is_bespoke = self.terminals.is_empty();
            draft.warn_of_repeated_operands();
        }
        draft.build()
    }

    /// Refuses an option that means nothing for this format.
    fn check_options(&self, name: &str, format: Format) -> Result<()> {
        let is_graph = format.is_graph();
        let (option, purpose) = if self.top.is_some()
            && !matches!(format, Format::OpenPsa | Format::Toml)
        {
            (
                Setting::Top,
                "Open-PSA fault trees, and model files with [gates]",
            )
        } else if self.sequence.is_some() && format != Format::OpenPsa {
            (Setting::Sequence, "Open-PSA event trees")
        } else if self.sheet.is_some() && format != Format::Xlsx {
            (Setting::Sheet, "workbooks")
        } else if self.vertex_sheet.is_some() && self.vertices.is_none() && format != Format::Xlsx {
            (Setting::VertexSheet, "workbooks")
        } else if self.vertices.is_some() && !is_graph {
            (
                Setting::Vertices,
                "graph files; a model file has `vertices` beside its `links`",
            )
        } else if !self.columns.is_empty() && !is_graph {
            (Setting::Column, "graph files and tables")
        } else if self.srlg_q.is_some() && !is_graph {
            (
                Setting::SrlgQ,
                "graph files; a model file has `[[shared_risk]]`",
            )
        } else if self.directed && self.undirected {
            (Setting::Directed, "links that are not all made two-way")
        } else if self.directed && !is_graph {
            (
                Setting::Directed,
                "graph files; a model file marks one-way links with `>`",
            )
        } else if self.node_p.is_some() && !is_graph {
            (
                Setting::NodeP,
                "graph files; a model file lists vertices in `failing`",
            )
        } else if self.link_names.is_some() && !is_graph {
            (
                Setting::LinkNames,
                "graph files; here, one name is one component",
            )
        } else {
            return Ok(());
        };
        let cause = say!("{} does not apply to `{name}`", option.subject());
        Err(Error::refused(cause).help(format!("it is for {purpose}")))
    }

    /// Applies the options to a file that is a whole model by itself, and tells whether it had
    /// failure data.
    ///
    /// A graph's reader does both as it reads: what it is to ignore may be no valid data at all.
    fn adjust(&self, mut draft: Draft) -> Result<(Draft, bool)> {
        self.terminals.apply(&mut draft.wiring.system)?;
        let mut has_failure_data = false;
        for component in &mut draft.components {
            has_failure_data |= component.failure != Failure::Unknown;
            if self.ignore_data {
                component.failure = Failure::Unknown;
                component.term = None;
            }
        }
        Ok((draft, has_failure_data))
    }

    /// `path` is that of the graph's own file.
    fn graph_options<'a>(&'a self, path: Option<&'a Path>) -> GraphOptions<'a> {
        let sheet = self.vertex_sheet.as_deref();
        let vertices = self
            .vertices
            .as_deref()
            .or(path.filter(|_| sheet.is_some()));
        GraphOptions {
            terminals: &self.terminals,
            directed: self.directed,
            node_p: self.node_p.as_deref(),
            failing_links: self.failing_links,
            sheet: self.sheet.as_deref(),
            link_names: self.link_names,
            ignore_data: self.ignore_data,
            undirected: self.undirected,
            unit: self.unit.as_deref(),
            columns: &self.columns,
            vertices: vertices.map(|file| (file, sheet)),
            srlg_q: self.srlg_q.as_deref(),
        }
    }
}

fn make_two_way(draft: &mut Draft) -> Result<()> {
    let flag = Setting::Undirected.subject();
    let network = &mut draft.wiring.system;
    if network.style != Style::Network || network.has_votes() {
        return Err(
            Error::refused(say!("{} is for networks, and this model is none", flag))
                .help("leave it out"),
        );
    }
    if network.graph.edge_weights().all(|link| link.two_way) {
        draft.warnings.say(say!(
            "{} has no effect: every link is two-way already",
            flag
        ));
    }
    for link in network.graph.edge_weights_mut() {
        link.two_way = true;
    }
    Ok(())
}

impl Model {
    /// Reads a file in the format that its extension names. Graph files need a [`Reader`] for their
    /// terminals.
    ///
    /// ```
    /// let bridge = pathcut::Model::load("fixtures/bridge.toml")?;
    /// assert_eq!(bridge.components().len(), 5);
    /// # Ok::<(), pathcut::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As [`Reader::load`].
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        Reader::default().load([path])
    }

    /// Reads the text of a model file.
    ///
    /// ```
    /// let model = pathcut::Model::from_toml("unit = 'h'\n[system]\nformula = 'A | B'")?;
    /// assert_eq!(model.unit(), Some("h"));
    /// # Ok::<(), pathcut::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As [`Reader::parse`].
    pub fn from_toml(text: &str) -> Result<Self> {
        Reader::default().format(Format::Toml).parse(text)
    }

    /// Reads success logic such as `A & (B | C) & atleast(2, D, E, F)`. Its components have no
    /// data.
    ///
    /// ```
    /// let model = pathcut::Model::from_formula("P10 & P2")?;
    /// assert_eq!(model.components()[0].name(), "P2");
    /// # Ok::<(), pathcut::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As [`Reader::parse`].
    pub fn from_formula(text: &str) -> Result<Self> {
        Reader::default().format(Format::Formula).parse(text)
    }
}
