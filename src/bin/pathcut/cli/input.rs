//! Where the model comes from.

use std::path::{Path, PathBuf};

use clap::{ArgMatches, Command};
use pathcut::{Budget, Format, LinkNames, Model, Reader, Result, With};

use crate::cli::output;
use crate::cli::values::{assignment, choice, format};

// One model: its files or its formula, and how to read them.
#[derive(clap::Args)]
pub struct Input {
    /// A model file, a graph file, or the files of an Open-PSA fault tree; `-` is standard input
    #[arg(value_name = "MODEL", required_unless_present = "formula")]
    #[arg(value_hint = clap::ValueHint::FilePath)]
    pub files: Vec<PathBuf>,
    /// A formula in place of a file, such as 'A & (B | C)'
    #[arg(short = 'e', long, value_name = "FORMULA", conflicts_with_all = ["files", "from"])]
    pub formula: Option<String>,
    #[command(flatten)]
    pub reading: Reading,
}

impl Input {
    pub fn read(&self, budget: &Budget) -> Result<Model> {
        match &self.formula {
            Some(formula) => self.reading.formula(formula),
            None => self.reading.load(&self.files, budget),
        }
    }
}

// How to read a model.
#[derive(clap::Args)]
#[command(next_help_heading = "Reading")]
pub struct Reading {
    /// toml, formula, edges, csv, tsv, xlsx, json, graphml, gml, dot, epanet, matpower or open-psa
    /// [default: by the extension]
    #[arg(long, value_name = "FORMAT", value_parser = format)]
    from: Option<Format>,
    /// The vertex of a network where flow starts
    #[arg(long, value_name = "VERTEX", allow_negative_numbers = true)]
    pub source: Option<String>,
    /// Several such vertices, of which any one suffices
    #[arg(
        long,
        value_name = "A,B",
        value_delimiter = ',',
        conflicts_with = "source"
    )]
    pub sources: Vec<String>,
    /// The vertex that flow must reach
    #[arg(long, value_name = "VERTEX", allow_negative_numbers = true)]
    pub sink: Option<String>,
    /// Vertices that must all be reached, from the sources or else from the first; or `all`
    #[arg(long, value_name = "A,B,C", value_delimiter = ',')]
    pub terminals: Vec<String>,
    /// Read the links of a graph file as one-way
    #[arg(long)]
    directed: bool,
    /// Read every link as two-way
    #[arg(long, conflicts_with = "directed")]
    undirected: bool,
    /// The unit of bare times and rates, and of the results, such as h or year
    #[arg(long, value_name = "UNIT")]
    unit: Option<String>,
    /// Which column or attribute holds a key, as in 'mttr=Duration [h]'; may be repeated
    #[arg(long, value_name = "KEY=HEADER", value_parser = assignment)]
    column: Vec<(String, String)>,
    /// A table of vertices: their failure data, customers, demand and coordinates
    #[arg(long, value_name = "FILE", value_hint = clap::ValueHint::FilePath)]
    vertices: Option<PathBuf>,
    /// The sheet that holds the vertices, in that file or else beside the links
    #[arg(long, value_name = "NAME")]
    vertex_sheet: Option<String>,
    /// Each shared risk that a column `srlg` names has struck with this probability
    #[arg(long, value_name = "Q", allow_negative_numbers = true)]
    srlg_q: Option<String>,
    /// Vertices other than the terminals fail too, and work with this probability
    #[arg(long, value_name = "P", allow_negative_numbers = true)]
    node_p: Option<String>,
    /// Whether links of one name are `shared`, as one component, or `separate` [default: shared,
    /// with a warning]
    #[arg(long, value_name = "HOW", value_parser = choice::<LinkNames>)]
    link_names: Option<LinkNames>,
    /// Drop the file's failure data, so that --p, --q or --rate covers every component
    #[arg(long)]
    ignore_data: bool,
    /// The top gate of a fault tree, if it has several
    #[arg(long, value_name = "GATE")]
    top: Option<String>,
    /// The sequence of an event tree to take as the top event
    #[arg(long, value_name = "NAME", conflicts_with = "top")]
    sequence: Option<String>,
    /// The sheet of a workbook that holds the links
    #[arg(long, value_name = "NAME")]
    sheet: Option<String>,
    #[command(flatten)]
    default_data: DefaultData,
}

impl Reading {
    /// Reads one model from its files, and tells the reader's remarks.
    pub fn load(
        &self,
        files: impl IntoIterator<Item = impl AsRef<Path>>,
        budget: &Budget,
    ) -> Result<Model> {
        self.reader().load_within(files, budget).inspect(remark)
    }

    pub fn formula(&self, text: &str) -> Result<Model> {
        self.reader()
            .format(Format::Formula)
            .parse(text)
            .inspect(remark)
    }

    fn reader(&self) -> Reader {
        let reader = Reader::default()
            .directed(self.directed)
            .failing_links(self.default_data.0)
            .ignore_data(self.ignore_data)
            .with(self.link_names, Reader::link_names)
            .with(self.from, Reader::format)
            .with(&self.source, Reader::source)
            .with(&self.sink, Reader::sink)
            .with(&self.node_p, Reader::node_p)
            .with(&self.top, Reader::top)
            .with(&self.sequence, Reader::sequence)
            .with(&self.sheet, Reader::sheet)
            .undirected(self.undirected)
            .with(&self.unit, Reader::unit)
            .with(&self.column, |reader, (key, header)| {
                reader.column(key, header)
            })
            .with(&self.vertices, Reader::vertices)
            .with(&self.vertex_sheet, Reader::vertex_sheet)
            .with(&self.srlg_q, Reader::srlg_q)
            .with(
                Some(&self.sources).filter(|all| !all.is_empty()),
                Reader::sources,
            );
        match &self.terminals[..] {
            [] => reader,
            [all] if all == "all" => reader.all_terminals(),
            several => reader.terminals(several),
        }
    }
}

fn remark(model: &Model) {
    Told::default().tell_rest(model);
}

/// How many of a model's remarks have been told. A scenario and its times may add more.
#[derive(Default)]
pub struct Told {
    notes: usize,
    warnings: usize,
}

impl Told {
    pub fn all_of(model: &Model) -> Self {
        Self {
            notes: model.notes().len(),
            warnings: model.warnings().len(),
        }
    }

    pub fn tell_rest(self, model: &Model) {
        model.notes()[self.notes..].iter().for_each(output::note);
        model.warnings()[self.warnings..]
            .iter()
            .for_each(output::warn);
    }
}

/// Whether `--p`, `--q`, `--rate` or `--mttf` is given. They are the scenario's flags, but they decide
/// whether links fail beside `--node-p`.
struct DefaultData(bool);

impl clap::FromArgMatches for DefaultData {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        Ok(Self(
            ["p", "q", "rate", "mttf"]
                .iter()
                .any(|id| matches.try_contains_id(id).unwrap_or(false)),
        ))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|found| *self = found)
    }
}

impl clap::Args for DefaultData {
    fn augment_args(command: Command) -> Command {
        command
    }

    fn augment_args_for_update(command: Command) -> Command {
        command
    }
}
