//! `[gates]`: a fault tree by hand, in failure logic.

use foldhash::{HashMap, HashSet};
use itertools::Itertools;
use petgraph::graph::NodeIndex;

use super::item::Item;
use crate::error::{Error, Result, Setting, say};
use crate::formats::syntax::formula::{Resolve, Sense, parse_into};
use crate::model::builder::{Counts, Scope};
use crate::model::names::composed;
use crate::model::order::{Cycle, inputs_first};
use crate::model::plant::Gate;
use crate::model::{Logic, SuccessGraph};
use crate::text::some_of;

struct Gates<'a> {
    entries: Vec<Item<'a>>,
    places: HashMap<String, usize>,
    counts: Counts,
}

/// Reads every gate into one graph. Its top event is the one `chosen`, or else the `top` of
/// `[system]`, or else the only gate that no other uses.
pub(super) fn read(
    table: Item,
    system: Option<Item>,
    chosen: Option<&str>,
    scope: &mut Scope,
) -> Result<(SuccessGraph, Vec<Gate>)> {
    let gates = Gates::new(table, scope)?;
    let inputs: Vec<Vec<usize>> = gates
        .entries
        .iter()
        .map(|&entry| gates.inputs(entry))
        .try_collect()?;
    let mut logic = Logic::new();
    let mut vertices = vec![NodeIndex::end(); inputs.len()];
    for gate in gates.order(&inputs)? {
        vertices[gate] = gates.wire(gate, &vertices, &mut logic, scope)?;
    }

    let used: HashSet<usize> = inputs.into_iter().flatten().collect();
    let named = gates
        .entries
        .iter()
        .positions(|entry| entry.value().as_bool().is_none())
        .collect_vec();
    let roots = named
        .iter()
        .copied()
        .filter(|gate| !used.contains(gate))
        .collect_vec();
    let top = match (chosen, written_top(system)?) {
        (Some(name), _) => Some(gates.find(name).map_err(|error| {
            let tops = some_of(roots.iter().map(|&gate| gates.entries[gate].key));
            error.advise(say!("give {} one of {tops}", Setting::Top))
        })?),
        (None, Some(item)) => Some(
            gates
                .find(item.name()?)
                .map_err(|error| item.blame(error))?,
        ),
        (None, None) if roots.is_empty() => {
            return Err(table.blame_key(
                Error::input("[gates] holds no gate")
                    .help("add one, such as `no_flow = \"A & B\"`"),
            ));
        }
        (None, None) => roots.iter().copied().exactly_one().ok(),
    };
    let described = |gate: usize| Gate {
        vertex: vertices[gate].index(),
        label: None,
        is_top: Some(gate) == top || chosen.is_none() && !used.contains(&gate),
    };
    Ok((
        logic.finish(top.map(|top| vertices[top])),
        named.into_iter().map(described).collect(),
    ))
}

fn written_top(system: Option<Item<'_>>) -> Result<Option<Item<'_>>> {
    let Some(system) = system else {
        return Ok(None);
    };
    if let Some(other) = system.entries()?.find(|item| item.key != "top") {
        let error = Error::input(format!("`{}` does not go with [gates]", other.key));
        return Err(
            other.blame_key(error.help("name the top event with `top`; a gate may use a block"))
        );
    }
    Ok(system.get("top"))
}

impl<'a> Gates<'a> {
    fn new(table: Item<'a>, scope: &Scope) -> Result<Self> {
        let entries = table.entries()?.collect_vec();
        let mut places = HashMap::default();
        for (place, entry) in entries.iter().enumerate() {
            let is_new = places
                .insert(composed(entry.key).into_owned(), place)
                .is_none();
            if scope.declares(entry.key) || !is_new || entry.key.trim().is_empty() {
                let error =
                    Error::input(format!("the gate `{}` needs a name of its own", entry.key));
                return Err(
                    entry.blame_key(error.help("no component, block or other gate may have it"))
                );
            }
        }
        Ok(Self {
            entries,
            places,
            counts: scope.counts.clone(),
        })
    }

    fn place(&self, name: &str) -> Option<usize> {
        self.places.get(&*composed(name)).copied()
    }

    fn find(&self, name: &str) -> Result<usize> {
        self.place(name).ok_or_else(|| {
            Error::input(format!("no gate is named `{name}`"))
                .help("add it to [gates]")
                .suggest(name, self.entries.iter().map(|entry| entry.key))
        })
    }

    /// A gate's formula, or the constant of a house event.
    fn parse(&self, entry: Item, logic: &mut Logic, resolve: Resolve) -> Result<NodeIndex> {
        if let Some(has_occurred) = entry.value().as_bool() {
            return Ok(logic.constant(!has_occurred));
        }
        let locate = |error, span| entry.blame_within(error, span);
        parse_into(
            logic,
            entry.text()?,
            Sense::HasFailed,
            &self.counts,
            &locate,
            resolve,
        )
    }

    /// The gates that one uses.
    fn inputs(&self, entry: Item) -> Result<Vec<usize>> {
        let mut inputs = Vec::new();
        self.parse(entry, &mut Logic::new(), &mut |name, logic| {
            inputs.extend(self.place(name));
            Ok(logic.constant(true))
        })?;
        Ok(inputs)
    }

    fn order(&self, inputs: &[Vec<usize>]) -> Result<Vec<usize>> {
        let all = (0..inputs.len()).collect_vec();
        inputs_first(inputs.len(), &all, &|gate| inputs[gate].clone()).map_err(|Cycle(cycle)| {
            let first = self.entries[cycle[0]];
            let names = some_of(cycle.iter().map(|&gate| self.entries[gate].key));
            let error = Error::input(format!("the gate `{}` is inside itself", first.key));
            first.blame_key(error.help(format!("break the circle through {names}")))
        })
    }

    /// A gate's own vertex, once those that it uses have theirs.
    fn wire(
        &self,
        gate: usize,
        vertices: &[NodeIndex],
        logic: &mut Logic,
        scope: &mut Scope,
    ) -> Result<NodeIndex> {
        let entry = self.entries[gate];
        let mut seen = HashSet::default();
        let mut vertex = self.parse(entry, logic, &mut |name, logic| match self.place(name) {
            Some(input) if seen.insert(input) => Ok(vertices[input]),
            // Two links from one vertex would count as one.
            Some(input) => Ok(logic.junction(1, &[vertices[input]])),
            None => {
                let is_of_copies = scope.wrong_copy(name).is_some();
                let part = scope.resolve(name).map_err(|error| {
                    if is_of_copies {
                        return error;
                    }
                    error
                        .help("add it to [components] or [gates]")
                        .suggest(name, self.entries.iter().map(|entry| entry.key))
                })?;
                Ok(logic.mention(name, part))
            }
        })?;
        if !logic.graph[vertex].name.is_empty() {
            vertex = logic.junction(1, &[vertex]);
        }
        logic.graph[vertex].name = entry.key.to_owned();
        Ok(vertex)
    }
}
