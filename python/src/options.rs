//! Keyword arguments, as JSON, into the library's options.

use std::path::PathBuf;

use pathcut::{ComponentData, Error, LinkNames, Reader, Scenario, Setting, System, With};
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use serde::Deserialize;
use serde::de::DeserializeOwned;
use serde_json::Value;

use crate::call::exception;

/// A wrong type or keyword is a `TypeError`, and a wrong value an `InputError`. Both name the
/// argument.
pub fn parse<T: DeserializeOwned>(json: &str) -> PyResult<T> {
    serde_path_to_error::deserialize(&mut serde_json::Deserializer::from_str(json)).map_err(
        |error| {
            let cause = error.inner().to_string();
            let cause = cause
                .rsplit_once(" at line ")
                .map_or(&*cause, |(cause, _)| cause)
                .trim_start_matches("error: ");
            let mut message = format!("{}: {cause}", error.path());
            for (rust, python) in [
                ("f64", "a number"),
                ("usize", WHOLE),
                ("u64", WHOLE),
                ("u32", WHOLE),
            ] {
                message =
                    message.replace(&format!("expected {rust}"), &format!("expected {python}"));
            }
            if cause.starts_with("invalid type") || cause.starts_with("unknown field") {
                PyTypeError::new_err(message)
            } else {
                exception(Error::input(message))
            }
        },
    )
}

const WHOLE: &str = "a whole number of 0 or more";

/// The options that hold one time or several.
const TIMES: [Setting; 5] = [
    Setting::Time,
    Setting::Until,
    Setting::Horizon,
    Setting::Age,
    Setting::Between,
];

/// A question's options, with each time that is written as text, such as `2 years`, in the system's
/// unit.
pub fn with_bare_times(system: &mut System, json: &str) -> PyResult<String> {
    let mut options: serde_json::Map<String, Value> = parse(json)?;
    for setting in TIMES {
        let times = match options.get_mut(setting.name()) {
            Some(Value::Array(several)) => several.as_mut_slice(),
            one => one.map_or(&mut [][..], std::slice::from_mut),
        };
        for time in times {
            if let Value::String(text) = time {
                *time = system.read_time(setting, text).map_err(exception)?.into();
            }
        }
    }
    Ok(Value::Object(options).to_string())
}

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Assumptions {
    p: Option<String>,
    q: Option<String>,
    rate: Option<String>,
    mttf: Option<String>,
    mttr: Option<String>,
    components: Vec<(String, ComponentData)>,
    set: Vec<(String, String)>,
    time: Option<f64>,
    written_time: Option<String>,
    up: Vec<String>,
    down: Vec<String>,
    dual: bool,
}

impl Assumptions {
    pub fn scenario(self) -> Scenario {
        Scenario::default()
            .dual(self.dual)
            .with(self.p, Scenario::p)
            .with(self.q, Scenario::q)
            .with(self.rate, Scenario::rate)
            .with(self.mttf, Scenario::mttf)
            .with(self.mttr, Scenario::mttr)
            .with(self.components, |scenario, (name, data)| {
                scenario.component(name, data)
            })
            .with(self.set, |scenario, (symbol, value)| {
                scenario.set(symbol, value)
            })
            .with(self.time, Scenario::time)
            .with(self.written_time, Scenario::mission_time)
            .with(self.up, Scenario::up)
            .with(self.down, Scenario::down)
    }
}

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Reading {
    format: Option<String>,
    source: Option<String>,
    sources: Option<Vec<String>>,
    sink: Option<String>,
    terminals: Option<Vec<String>>,
    all_terminals: bool,
    directed: bool,
    undirected: bool,
    unit: Option<String>,
    columns: Vec<(String, String)>,
    vertices: Option<PathBuf>,
    vertex_sheet: Option<String>,
    srlg_q: Option<String>,
    node_p: Option<String>,
    failing_links: bool,
    top: Option<String>,
    sequence: Option<String>,
    sheet: Option<String>,
    link_names: Option<LinkNames>,
    ignore_data: bool,
}

impl Reading {
    pub fn reader(self) -> pathcut::Result<Reader> {
        let reader = Reader::default()
            .directed(self.directed)
            .failing_links(self.failing_links)
            .ignore_data(self.ignore_data)
            .with(
                self.format.map(|name| name.parse()).transpose()?,
                Reader::format,
            )
            .with(self.link_names, Reader::link_names)
            .with(self.source, Reader::source)
            .with(self.sources, Reader::sources)
            .with(self.sink, Reader::sink)
            .undirected(self.undirected)
            .with(self.unit, Reader::unit)
            .with(self.columns, |reader, (key, header)| {
                reader.column(key, header)
            })
            .with(self.vertices, Reader::vertices)
            .with(self.vertex_sheet, Reader::vertex_sheet)
            .with(self.srlg_q, Reader::srlg_q)
            .with(self.terminals, Reader::terminals)
            .with(self.node_p, Reader::node_p)
            .with(self.top, Reader::top)
            .with(self.sequence, Reader::sequence)
            .with(self.sheet, Reader::sheet);
        Ok(if self.all_terminals {
            reader.all_terminals()
        } else {
            reader
        })
    }
}
