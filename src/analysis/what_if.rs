//! What if a gate, a house event or a block were true or false, or a parameter had another value?
//!
//! Each changes a copy of the model. A component that is forced needs none, and is not handled here.

use std::collections::BTreeMap;
use std::sync::Arc;

use foldhash::HashMap;
use itertools::Itertools;
use petgraph::graph::NodeIndex;

use crate::error::{Error, Result, Setting, say};
use crate::model::expression::{Terms, Written};
use crate::model::{Failure, Link, Logic, Model, Style};
use crate::numeric::Decimal;
use crate::text::some_of;

/// The names of the gates, house events and members of common-cause groups.
fn events(model: &Model) -> impl Iterator<Item = (NodeIndex, &str)> {
    let system = &model.wiring.system;
    let named = system
        .graph
        .node_indices()
        .map(|at| (at, &system.graph[at]));
    named
        .filter(|(_, vertex)| {
            system.style == Style::Logic && vertex.part.is_none() && !vertex.name.is_empty()
        })
        .map(|(at, vertex)| (at, vertex.name.as_str()))
}

/// The one full name that `name` means: itself, or else that of something private to its container.
fn meant<'a>(name: &str, known: impl Iterator<Item = &'a str>) -> Result<Option<&'a str>> {
    let ending = format!(".{name}");
    let fitting = known
        .filter(|full| *full == name || full.ends_with(&ending))
        .unique()
        .collect_vec();
    match fitting[..] {
        _ if let Some(&full) = fitting.iter().find(|full| **full == name) => Ok(Some(full)),
        [] => Ok(None),
        [only] => Ok(Some(only)),
        _ => Err(Error::input(format!("`{name}` could mean several things"))
            .help(format!("choose among {}", some_of(fitting)))),
    }
}

/// The full name of the event or the block that `name` means. `unknown` is the error if it is neither.
pub(super) fn find_event(model: &Model, name: &str, unknown: Error) -> Result<String> {
    let known = || {
        let blocks = model.wiring.blocks.iter().map(|block| block.name.as_str());
        events(model).map(|(_, name)| name).chain(blocks)
    };
    meant(name, known())?
        .map(str::to_owned)
        .ok_or_else(|| unknown.suggest(name, known()))
}

/// Makes constants of these events and blocks, each given with whether it works.
pub(super) fn fix_events(model: &mut Model, states: &BTreeMap<String, bool>) {
    let fixed: HashMap<NodeIndex, bool> = events(model)
        .filter_map(|(at, name)| Some((at, *states.get(name)?)))
        .collect();
    let wiring = Arc::make_mut(&mut model.wiring);
    for block in &mut wiring.blocks {
        if let Some(&works) = states.get(&block.name) {
            let mut logic = Logic::new();
            let top = logic.constant(works);
            block.graph = logic.finish(top);
        }
    }

    let Some(source) = wiring.system.terminals.as_ref().map(|ends| ends.source()) else {
        return;
    };
    let graph = &mut wiring.system.graph;
    let is_kept = |link| {
        graph
            .edge_endpoints(link)
            .is_some_and(|(_, head)| !fixed.contains_key(&head))
    };
    *graph = graph.filter_map(
        |_, vertex| Some(vertex.clone()),
        |at, link| is_kept(at).then_some(*link),
    );
    for (at, works) in fixed {
        graph[at].needs = 1;
        graph[at].inverts = false;
        if works {
            graph.add_edge(source, at, Link::default());
        }
    }
}

/// The names of the parameters in a plant's expressions.
pub(super) fn parameters(model: &Model) -> impl Iterator<Item = &str> {
    model.plant.terms.iter().filter_map(|term| match term {
        Written::Parameter(name, _) => Some(name.as_str()),
        _ => None,
    })
}

/// The full name of the plant's parameter that `name` means, if any.
pub(super) fn find_parameter(model: &Model, name: &str) -> Result<Option<String>> {
    Ok(meant(name, parameters(model))?.map(str::to_owned))
}

/// Gives these parameters of a plant their values, and folds the components' data anew.
pub(super) fn set_parameters(model: &mut Model, values: &BTreeMap<String, Decimal>) -> Result<()> {
    let flag = Setting::Set.subject();
    let plant = Arc::make_mut(&mut model.plant);
    for term in &mut plant.terms {
        if let Written::Parameter(name, _) = term
            && let Some(value) = values.get(name)
        {
            *term = Written::Number(value.clone());
        }
    }
    let mut terms = Terms::fold(&plant.terms).map_err(|(_, rule)| {
        Error::refused(say!(
            "{} gives an expression a wrong argument",
            flag.clone()
        ))
        .help(rule)
    })?;
    let has_turned = |&(term, held): &(usize, bool)| {
        terms
            .number(term)
            .is_none_or(|now| (now.value != 0.0) != held)
    };
    if plant.conditions.iter().any(has_turned) {
        let cause = say!(
            "{} would change the choice of an <if> in an event tree",
            flag
        );
        return Err(Error::refused(cause).help("change that parameter in the file"));
    }

    for component in &mut model.components {
        let Some(term) = component.term else {
            continue;
        };
        component.failure = match &component.failure {
            Failure::Curve(curve) if curve.as_share_of_hazard.is_some() => {
                terms.failure_of_cause(term, &component.name)?
            }
            _ => terms.failure(term, &component.name)?,
        };
    }
    Ok(())
}
