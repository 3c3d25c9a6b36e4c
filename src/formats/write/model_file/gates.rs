//! A graph as `[gates]`, in failure logic, which may negate.

use itertools::Itertools;
use petgraph::graph::NodeIndex;

use super::formula::{DEEPEST, Term, has_parts_only_as_leaves, inputs, vote};
use super::sections::Sections;
use super::toml::{key, string};
use crate::formats::syntax::quoted;
use crate::model::SuccessGraph;
use crate::model::order::inputs_first;

/// The tables `[system]` and `[gates]`; none if the graph is no formula. Named gates, and parts that
/// are used twice, get an entry each.
pub(super) fn write(of: &SuccessGraph, sections: &mut Sections) -> Option<String> {
    let graph = &of.graph;
    let terminals = of.terminals.as_ref()?;
    let source = terminals.source().index();
    if terminals.sinks.len() > 1 || !has_parts_only_as_leaves(of, terminals.source()) {
        return None;
    }
    let top = terminals.sinks.first().map(|top| top.index());
    let vertex = |index: usize| &graph[NodeIndex::new(index)];
    let is_named = |&index: &usize| vertex(index).part.is_none() && !vertex(index).name.is_empty();
    let roots = top
        .into_iter()
        .chain((0..graph.node_count()).filter(is_named))
        .collect_vec();
    let order = inputs_first(graph.node_count(), &roots, &|index| inputs(of, index)).ok()?;

    let mut terms = vec![Term::default(); graph.node_count()];
    let mut entries = Vec::new();
    let mut system = String::new();
    for index in order.into_iter().filter(|&index| index != source) {
        let formula = match vertex(index).part {
            Some(part) => Ok(Term::named(sections.name(part))),
            None => failure(of, index, source, &terms),
        };
        let is_used_once = graph.neighbors(NodeIndex::new(index)).nth(1).is_none();
        let is_inline = |term: &Term| {
            vertex(index).part.is_some()
                || !is_named(&index) && is_used_once && term.depth < DEEPEST
        };
        terms[index] = match formula {
            Ok(term) if Some(index) != top && is_inline(&term) => term,
            formula => {
                let own = if is_named(&index) {
                    vertex(index).name.as_str()
                } else {
                    ""
                };
                let name = sections.free_name(own, "gate");
                let value = formula.map_or_else(
                    |has_occurred| has_occurred.to_string(),
                    |term| string(&term.text),
                );
                entries.push(format!("{} = {value}\n", key(&name)));
                if Some(index) == top {
                    system = format!("[system]\ntop = {}\n\n", string(&name));
                }
                Term::named(&name)
            }
        };
    }
    Some(format!(
        "{system}[gates]\n{}",
        entries.iter().rev().join("")
    ))
}

/// When a gate has failed; or else whether it always has.
fn failure(of: &SuccessGraph, at: usize, source: usize, terms: &[Term]) -> Result<Term, bool> {
    let vertex = &of.graph[NodeIndex::new(at)];
    let inputs = inputs(of, at);
    let arguments = inputs
        .iter()
        .filter(|&&input| input != source)
        .map(|&input| &terms[input])
        .collect_vec();
    // So many of its inputs must have failed. The source never does.
    let failed = (inputs.len() + 1).saturating_sub(vertex.needs);
    if !(1..=arguments.len()).contains(&failed) {
        return Err((failed == 0) != vertex.inverts);
    }
    let term = vote(failed, &arguments);
    Ok(if vertex.inverts {
        Term {
            text: format!("!{}", term.bracketed()),
            loose: false,
            ..term
        }
    } else {
        term
    })
}

impl Term {
    fn named(name: &str) -> Self {
        Self {
            text: quoted(name),
            ..Self::default()
        }
    }
}
