//! A MATPOWER case, as Appendix B of the MATPOWER User's Manual describes it.
//!
//! A case is a MATLAB function. Its tables are read as data. Any other code is only searched for
//! what would change them.

mod statements;

use statements::{Statement, span_of};

use super::raw_graph::{Carries, Edge, RawGraph};
use crate::error::{Error, Result};
use crate::model::data::{Attribute, Span};
use crate::text::some_of;

/// A column, by MATPOWER's name for it and its number from 1.
type Column = (&'static str, usize);

const BUS_I: Column = ("BUS_I", 1);
const BUS_TYPE: Column = ("BUS_TYPE", 2);
const PD: Column = ("PD", 3);
const GEN_BUS: Column = ("GEN_BUS", 1);
const GEN_STATUS: Column = ("GEN_STATUS", 8);
const F_BUS: Column = ("F_BUS", 1);
const T_BUS: Column = ("T_BUS", 2);
const BR_STATUS: Column = ("BR_STATUS", 11);

/// The type of a bus that is out of service, with all that is joined to it.
const ISOLATED: f64 = 4.0;

/// The tables that are read, each with the columns that make the topology.
const TABLES: [(&str, &[Column]); 3] = [
    ("bus", &[BUS_I, BUS_TYPE]),
    ("gen", &[GEN_BUS, GEN_STATUS]),
    ("branch", &[F_BUS, T_BUS, BR_STATUS]),
];

/// The names of the other columns of these tables.
const OTHER_COLUMNS: &str = "PD QD GS BS BUS_AREA VM VA BASE_KV ZONE VMAX VMIN PG QG QMAX QMIN VG \
                             MBASE PMAX PMIN BR_R BR_X BR_B RATE_A RATE_B RATE_C TAP SHIFT ANGMIN ANGMAX";

/// What starts a loop or a branch of the code.
const CONTROL_WORDS: [&str; 9] = [
    "if",
    "elseif",
    "else",
    "for",
    "while",
    "switch",
    "case",
    "otherwise",
    "try",
];
/// Statements that change no table.
const HARMLESS_WORDS: [&str; 9] = [
    "end",
    "endfunction",
    "endif",
    "endfor",
    "return",
    "define_constants",
    "disp",
    "fprintf",
    "warning",
];

pub(super) fn read(text: &str, network: &mut RawGraph) -> Result<()> {
    let code = statements::without_comments(text);
    let statements = statements::split(&code).map_err(|span| {
        network.wrong(
            "the brackets here do not match",
            "the file may be cut short",
            span,
        )
    })?;
    let mut case = Case {
        code: &code,
        variable: Some("mpc"),
        tables: [None; 3],
        is_conditional: false,
        changes_demand: false,
    };
    for statement in &statements {
        case.take_in(statement, network)?;
    }

    if case.changes_demand {
        let warning =
            "code in the case changes Pd and is not run, so demands are as its table has them";
        network.warnings.push(warning.into());
    } else {
        network.demand_unit = Some("MW".into());
    }
    let in_service = case.add_buses(network)?;
    case.add_generators(&in_service, network)?;
    case.add_branches(&in_service, network)
}

struct Case<'a> {
    code: &'a str,
    /// The structure that holds the tables. In version 1 of the format, they are variables.
    variable: Option<&'a str>,
    /// What stands between the brackets of each of [`TABLES`].
    tables: [Option<&'a str>; 3],
    /// Whether a loop or a condition has begun, so that what follows may not run.
    is_conditional: bool,
    changes_demand: bool,
}

/// The name at the start of a text, and what follows it.
fn split_name(text: &str) -> (&str, &str) {
    let text = text.trim_start();
    let end = text.find(|c: char| !c.is_alphanumeric() && c != '_');
    let (name, rest) = text.split_at(end.unwrap_or(text.len()));
    (name, rest.trim_start())
}

impl<'a> Case<'a> {
    fn take_in(&mut self, statement: &Statement<'a>, network: &mut RawGraph) -> Result<()> {
        let (word, rest) = split_name(statement.target.unwrap_or(statement.value));
        let span = &statement.span;
        if word == "function" {
            if self.tables == [None; 3] {
                self.variable = Some(rest.trim_matches(['[', ']', ' ']))
                    .filter(|name| !name.contains([',', ' ']));
                let title = split_name(statement.value).0;
                network.set_about(vec![Attribute::new("title", title, span.clone())]);
            }
            return Ok(());
        }
        if CONTROL_WORDS.contains(&word) {
            self.is_conditional = true;
            return Ok(());
        }
        if statement.target.is_none() {
            if HARMLESS_WORDS.contains(&word) {
                return Ok(());
            }
            return Err(refusal(&format!("`{word}`"), span, network));
        }

        let (table, subscript) = match (self.variable, rest.strip_prefix('.')) {
            // Several variables are set at once.
            (Some(variable), _) if word.is_empty() && rest.contains(variable) => ("", ""),
            (Some(variable), _) if word != variable => return Ok(()),
            (Some(_), Some(field)) => split_name(field),
            (Some(_), None)
                if self.tables == [None; 3] && statement.value.starts_with("struct") =>
            {
                return Ok(());
            }
            (Some(_), None) => ("", ""),
            (None, _) if word.is_empty() => return Ok(()),
            (None, _) => (word, rest),
        };
        self.assign(table, subscript, statement, network)
    }

    /// Takes in an assignment to a table, or to a part of it. Without a name, it is to the case.
    fn assign(
        &mut self,
        table: &str,
        subscript: &str,
        statement: &Statement<'a>,
        network: &mut RawGraph,
    ) -> Result<()> {
        let literal = statement
            .value
            .strip_prefix('[')
            .and_then(|rest| rest.strip_suffix(']'));
        let target = format!(
            "the assignment to `{}`",
            statement.target.unwrap_or_default()
        );
        let Some(index) = TABLES.iter().position(|(name, _)| *name == table) else {
            if table == "dcline" && literal.is_none_or(|rows| !rows.trim().is_empty()) {
                network
                    .warnings
                    .push("the DC lines (`dcline`) are no branches, and have no effect".into());
            }
            return match table {
                "" => Err(refusal(&target, &statement.span, network)),
                _ => Ok(()),
            };
        };

        if subscript.is_empty()
            && literal.is_some()
            && self.tables[index].is_none()
            && !self.is_conditional
        {
            self.tables[index] = literal;
            return Ok(());
        }
        let is = |given: &str, (name, number): Column| given == name || given.parse() == Ok(number);
        let is_harmless = |given: &&str| {
            let is_known = given.parse::<usize>().is_ok()
                || OTHER_COLUMNS.split(' ').any(|name| name == *given);
            is_known && !TABLES[index].1.iter().any(|&column| is(given, column))
        };
        // Assigning nothing deletes.
        let columns =
            columns(subscript).filter(|_| literal.is_none_or(|rows| !rows.trim().is_empty()));
        match columns {
            Some(columns) if columns.iter().all(is_harmless) => {
                self.changes_demand |= table == "bus" && columns.iter().any(|given| is(given, PD));
                Ok(())
            }
            _ => Err(refusal(&target, &statement.span, network)),
        }
    }

    /// These columns of each row of a table, with the row's place.
    fn rows<const N: usize>(
        &self,
        index: usize,
        columns: [Column; N],
        network: &RawGraph,
    ) -> Result<Vec<([f64; N], Span)>> {
        let name = TABLES[index].0;
        let Some(table) = self.tables[index] else {
            return Err(Error::input(format!("the case has no table `{name}`"))
                .help("a MATPOWER case sets `mpc.bus`, `mpc.gen` and `mpc.branch`"));
        };
        let mut rows = Vec::new();
        let mut width = None;
        let mut cells = Vec::new();
        for row in table
            .split([';', '\n'])
            .map(str::trim)
            .filter(|row| !row.is_empty())
        {
            let span = span_of(row, self.code);
            network.make_room(rows.len(), span.clone())?;
            cells.clear();
            cells.extend(
                row.split(|c: char| c.is_whitespace() || c == ',')
                    .filter(|cell| !cell.is_empty()),
            );
            let is_operator = |cell: &&str| {
                cell.ends_with(['+', '-', '*', '/', '^']) || cell.starts_with(['*', '/', '^'])
            };
            if *width.get_or_insert(cells.len()) != cells.len() || cells.iter().any(is_operator) {
                let cause = format!("this row of `{name}` does not have the columns of a table");
                return Err(network.wrong(
                    cause,
                    "give each row as many plain numbers as the first",
                    span,
                ));
            }

            let mut numbers = [0.0; N];
            for (number, (column, place)) in numbers.iter_mut().zip(columns) {
                let cell = cells.get(place - 1).and_then(|cell| cell.parse().ok());
                *number = cell
                    .filter(|number: &f64| number.is_finite())
                    .ok_or_else(|| {
                        let cause = format!(
                            "column {place} ({column}) of `{name}` holds no plain number here"
                        );
                        network.wrong(cause, "write the number; no code is run", span.clone())
                    })?;
            }
            rows.push((numbers, span));
        }
        Ok(rows)
    }

    /// Tells for each bus whether it is in service.
    fn add_buses(&self, network: &mut RawGraph) -> Result<Vec<bool>> {
        let mut in_service = Vec::new();
        let mut isolated = Vec::new();
        for ([id, kind, demand], span) in self.rows(0, [BUS_I, BUS_TYPE, PD], network)? {
            let bus = network.declare(&id.to_string(), &[], span)?;
            network.nodes[bus].load.demand = if demand > 0.0 { demand } else { 0.0 };
            in_service.push(kind != ISOLATED);
            if kind == ISOLATED {
                isolated.push(id);
            }
        }
        if !isolated.is_empty() {
            let buses = some_of(isolated);
            network.notes.push(format!(
                "the branches and generators of isolated buses are left out: {buses}"
            ));
        }
        Ok(in_service)
    }

    fn add_generators(&self, in_service: &[bool], network: &mut RawGraph) -> Result<()> {
        for ([id, status], span) in self.rows(1, [GEN_BUS, GEN_STATUS], network)? {
            let bus = bus(id, span, network)?;
            if status > 0.0 && in_service[bus] {
                network.sources.push(bus);
            }
        }
        network.sources.sort_unstable();
        network.sources.dedup();
        Ok(())
    }

    /// A branch answers to the number of its row too.
    fn add_branches(&self, in_service: &[bool], network: &mut RawGraph) -> Result<()> {
        let rows = self.rows(2, [F_BUS, T_BUS, BR_STATUS], network)?;
        let mut left_out = Vec::new();
        for (index, ([from, to, status], span)) in rows.into_iter().enumerate() {
            let ends = [
                bus(from, span.clone(), network)?,
                bus(to, span.clone(), network)?,
            ];
            if status == 0.0 {
                left_out.push(format!("{from}-{to}"));
            } else if ends.iter().all(|&end| in_service[end]) {
                network.edges.push(Edge {
                    ends,
                    directed: None,
                    carries: Carries::Plain,
                    id: Some(format!("branch {}", index + 1).into()),
                    span,
                });
            }
        }
        if !left_out.is_empty() {
            let branches = some_of(left_out);
            network.notes.push(format!(
                "branches that are out of service are left out: {branches}"
            ));
        }
        Ok(())
    }
}

/// The columns of a subscript such as `(:, [PD, QD])`.
fn columns(subscript: &str) -> Option<Vec<&str>> {
    let inner = subscript.strip_prefix('(')?.strip_suffix(')')?.trim_end();
    let (rows, columns) = match inner.strip_suffix(']') {
        Some(list) => list.rsplit_once('[')?,
        None => inner.split_at(inner.rfind(',')? + 1),
    };
    let names = columns
        .split([',', ' ', '\t'])
        .filter(|name| !name.is_empty());
    rows.trim_end().ends_with(',').then(|| names.collect())
}

fn bus(id: f64, span: Span, network: &RawGraph) -> Result<usize> {
    network
        .find(&id.to_string())
        .ok_or_else(|| network.wrong(format!("there is no bus {id}"), "list it in `bus`", span))
}

fn refusal(what: &str, span: &Span, network: &RawGraph) -> Error {
    network.wrong(
        format!("{what} could change which buses are connected, and no code is run"),
        "load the case in MATPOWER, and write it out with `savecase`",
        span.clone(),
    )
}
