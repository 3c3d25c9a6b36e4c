//! The choice of a network's terminals, from a file, from options or by calls.

use foldhash::{HashMap, HashSet};
use petgraph::graph::NodeIndex;
use serde::{Deserialize, Serialize};

use super::graph::{Style, SuccessGraph, Terminals};
use super::names::composed;
use crate::error::{Error, Result, Setting, say};
use crate::text::some_of;

/// Terminals by name.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct TerminalChoice {
    pub source: Option<String>,
    /// Vertices of which any one suffices as the source.
    pub sources: Option<Vec<String>>,
    pub sink: Option<String>,
    /// Vertices that must all be reached: from the sources, or else from the first.
    pub several: Option<Vec<String>>,
    /// Whether every vertex must be reached.
    pub all: bool,
}

impl TerminalChoice {
    /// Whether nothing is chosen.
    pub fn is_empty(&self) -> bool {
        *self == Self::default()
    }

    /// Each terminal that is named.
    pub fn names(&mut self) -> impl Iterator<Item = &mut String> {
        self.source
            .iter_mut()
            .chain(self.sources.iter_mut().flatten())
            .chain(&mut self.sink)
            .chain(self.several.iter_mut().flatten())
    }

    /// Sets the graph's terminals. A source or a sink alone replaces only that end of what the
    /// graph had.
    pub fn apply(&self, network: &mut SuccessGraph) -> Result<()> {
        if self.is_empty() {
            return Ok(());
        }
        if network.style != Style::Network {
            let remedy = say!(
                "leave out {}, {} and {}",
                Setting::Source,
                Setting::Sink,
                Setting::Terminals
            );
            return Err(
                Error::input("this model is no network, so it has no terminals to choose")
                    .advise(remedy),
            );
        }
        let mut terminals = self.resolve(network)?;
        if let ([source], [_, _, ..]) = (&terminals.sources[..], &terminals.sinks[..]) {
            terminals.sinks.retain(|sink| sink != source);
        }
        network.terminals = Some(terminals);
        Ok(())
    }

    fn resolve(&self, network: &SuccessGraph) -> Result<Terminals> {
        let names = || {
            network
                .graph
                .node_weights()
                .map(|vertex| vertex.name.as_str())
        };
        let index: HashMap<_, usize> = names().map(composed).zip(0..).collect();
        let find = |name: &str| {
            if let Some(&vertex) = index
                .get(&*composed(name))
                .or_else(|| index.get(name.trim()))
            {
                return Ok(NodeIndex::new(vertex));
            }
            // One number is no slip for another.
            let words = names().filter(|name| name.parse::<u64>().is_err());
            Err(
                Error::input(format!("the terminal `{name}` is no vertex of the network"))
                    .help(format!("its vertices are {}", some_of(names())))
                    .suggest(name, words),
            )
        };

        let sources = match (&self.source, &self.sources) {
            (None, None) => None,
            (Some(source), None) => Some(vec![find(source)?]),
            (None, Some(sources)) => Some(listed(sources, &find)?),
            (Some(_), Some(_)) => {
                return Err(Error::input("the sources are given in two ways")
                    .help("give either one source, or the list of them"));
            }
        };
        let before = network.terminals.as_ref();
        // Those of a supply network stay when terminals are chosen. A lone one with its sinks goes.
        let own = before.filter(|ends| ends.sinks.is_empty() || ends.sources.len() > 1);
        let feeding = sources.clone().or(own.map(|ends| ends.sources.clone()));

        let sink = self.sink.as_deref().map(find).transpose()?;
        match (&self.several, self.all) {
            (None, false) => two_terminal(sources, sink, before),
            (None, true) if sink.is_none() => Ok(Terminals {
                sources: feeding.unwrap_or(vec![NodeIndex::new(0)]),
                sinks: network.graph.node_indices().collect(),
            }),
            (Some(several), false) if sink.is_none() => {
                k_terminal(feeding, listed(several, &find)?)
            }
            _ => Err(Error::input("the terminals are given in two ways")
                .help("give either a source and a sink, or the terminals")),
        }
    }
}

/// Sources and a sink. An end that is not given stays as it was `before`.
fn two_terminal(
    sources: Option<Vec<NodeIndex>>,
    sink: Option<NodeIndex>,
    before: Option<&Terminals>,
) -> Result<Terminals> {
    let Some(sources) = sources.or(before.map(|before| before.sources.clone())) else {
        let remedy = say!("add {}", Setting::Source);
        return Err(Error::input("there is a sink but no source").advise(remedy));
    };
    let sinks = match (sink, before) {
        (Some(sink), _) => vec![sink],
        (None, Some(before)) => before.sinks.clone(),
        (None, None) => Vec::new(),
    };
    Ok(Terminals { sources, sinks })
}

/// Several terminals. Without sources, the first is the source.
fn k_terminal(sources: Option<Vec<NodeIndex>>, sinks: Vec<NodeIndex>) -> Result<Terminals> {
    match (sources, &sinks[..]) {
        (Some(sources), _) => Ok(Terminals { sources, sinks }),
        (None, &[source, _, ..]) => Ok(Terminals::new(source, sinks)),
        _ => Err(Error::input("a network needs two terminals or more").help("name another one")),
    }
}

/// The vertices of a list that names one or more, and each once.
fn listed(names: &[String], find: &dyn Fn(&str) -> Result<NodeIndex>) -> Result<Vec<NodeIndex>> {
    if names.is_empty() {
        return Err(Error::input("a list of terminals is empty").help("name its vertices"));
    }
    let vertices: Vec<NodeIndex> = names.iter().map(|name| find(name)).collect::<Result<_>>()?;
    let mut seen = HashSet::default();
    match vertices.iter().position(|&vertex| !seen.insert(vertex)) {
        Some(place) => {
            let cause = format!("the terminal `{}` is listed twice", names[place]);
            Err(Error::input(cause).help("list it once"))
        }
        None => Ok(vertices),
    }
}
