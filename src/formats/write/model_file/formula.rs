//! A graph as a `formula`.

use itertools::Itertools;
use petgraph::Direction::{Incoming, Outgoing};
use petgraph::graph::NodeIndex;

use super::sections::Sections;
use super::toml::string;
use crate::formats::syntax::quoted;
use crate::model::order::inputs_first;
use crate::model::{Part, SuccessGraph, Terminals};

/// Deeper parts of a formula become blocks, so that it stays readable.
pub(super) const DEEPEST: usize = 16;

/// A part of a formula.
#[derive(Clone, Default)]
pub(super) struct Term {
    pub text: String,
    pub depth: usize,
    /// It is joined by `&` or `|`, and needs brackets inside another such.
    pub loose: bool,
}

impl Term {
    pub fn bracketed(&self) -> String {
        if self.loose {
            format!("({})", self.text)
        } else {
            self.text.clone()
        }
    }
}

/// None if the graph is no formula. Named gates, and parts that are used twice, become blocks.
pub(super) fn write(
    of: &SuccessGraph,
    terminals: &Terminals,
    sections: &mut Sections,
) -> Option<String> {
    let graph = &of.graph;
    let source = terminals.source();
    let [top] = terminals.sinks[..] else {
        return None;
    };
    if !has_parts_only_as_leaves(of, source) {
        return None;
    }
    let order = inputs_first(graph.node_count(), &[top.index()], &|index| {
        inputs(of, index)
    });

    let mut terms = vec![Term::default(); graph.node_count()];
    for index in order.ok()? {
        let at = NodeIndex::new(index);
        let vertex = &graph[at];
        if let Some(part) = vertex.part {
            terms[index].text = quoted(sections.name(part));
            continue;
        }
        if at == source && at != top {
            continue;
        }

        let (needs, term) = gate(of, at, source, &terms, sections);
        if at == top {
            return Some(body(term.as_ref(), needs));
        }

        let is_used_once = graph.neighbors_directed(at, Outgoing).nth(1).is_none();
        terms[index] = match term {
            Some(term) if vertex.name.is_empty() && is_used_once && term.depth < DEEPEST => term,
            _ => {
                let name = sections.free_name(&vertex.name, "part");
                sections.push_block(&name, &body(term.as_ref(), needs));
                Term {
                    text: quoted(&name),
                    ..Term::default()
                }
            }
        };
    }
    Some(body(Some(&terms[top.index()]), 1))
}

/// How many inputs other than the source a gate needs, and its term unless it is constant.
fn gate(
    of: &SuccessGraph,
    at: NodeIndex,
    source: NodeIndex,
    terms: &[Term],
    sections: &Sections,
) -> (usize, Option<Term>) {
    if at == source {
        return (0, None);
    }
    let inputs = inputs(of, at.index());
    let others = inputs.iter().filter(|&&input| input != source.index());
    let arguments = others.map(|&input| &terms[input]).collect_vec();
    // The source always passes, so each link from it lowers what is needed of the rest.
    let needs = of.graph[at]
        .needs
        .saturating_sub(inputs.len() - arguments.len());
    let can_vary = (1..=arguments.len()).contains(&needs);
    let term =
        || vote_of_copies(of, needs, &inputs, sections).unwrap_or_else(|| vote(needs, &arguments));
    (needs, can_vary.then(term))
}

/// A vote in one word, if its inputs are just the copies of one component.
fn vote_of_copies(
    of: &SuccessGraph,
    needs: usize,
    inputs: &[usize],
    sections: &Sections,
) -> Option<Term> {
    let parts = inputs
        .iter()
        .map(|&input| of.graph[NodeIndex::new(input)].part);
    let Part::Component(first) = parts.clone().next()?? else {
        return None;
    };
    let (name, count) = sections.copies(first)?;
    let name = quoted(name);
    let text = match needs {
        _ if !parts.eq((first..first + count).map(|copy| Some(Part::Component(copy)))) => {
            return None;
        }
        1 => format!("any({name})"),
        _ if needs == count => format!("all({name})"),
        _ => format!("atleast({needs}, {name})"),
    };
    Some(Term {
        text,
        depth: 1,
        loose: false,
    })
}

/// The tails of a vertex's links in, in the order in which those were added.
pub(super) fn inputs(of: &SuccessGraph, vertex: usize) -> Vec<usize> {
    let tails = of
        .graph
        .neighbors_directed(NodeIndex::new(vertex), Incoming);
    let mut inputs = tails.map(NodeIndex::index).collect_vec();
    inputs.reverse();
    inputs
}

/// Whether components and blocks stand only on vertices that the source alone feeds.
pub(super) fn has_parts_only_as_leaves(of: &SuccessGraph, source: NodeIndex) -> bool {
    let graph = &of.graph;
    let is_leaf =
        |at: NodeIndex| graph[at].needs == 1 && inputs(of, at.index()) == [source.index()];
    graph.edge_weights().all(|link| link.part.is_none())
        && graph
            .node_indices()
            .all(|at| graph[at].part.is_none() || is_leaf(at))
}

/// A gate's key and value. One without a term always works if it needs nothing, and else never.
fn body(term: Option<&Term>, needs: usize) -> String {
    match term {
        Some(term) => format!("formula = {}\n", string(&term.text)),
        None if needs == 0 => "paths = [[]]\n".into(),
        None => "paths = []\n".into(),
    }
}

pub(super) fn vote(needs: usize, arguments: &[&Term]) -> Term {
    let depth = arguments
        .iter()
        .map(|argument| argument.depth + 1)
        .max()
        .unwrap_or(0);
    if let [only] = arguments {
        return Term {
            depth,
            ..Term::clone(only)
        };
    }
    let operator = if needs == 1 {
        " | "
    } else if needs == arguments.len() {
        " & "
    } else {
        let arguments = arguments.iter().map(|term| &term.text).join(", ");
        return Term {
            text: format!("atleast({needs}, {arguments})"),
            depth,
            loose: false,
        };
    };
    Term {
        text: arguments.iter().map(|term| term.bracketed()).join(operator),
        depth,
        loose: true,
    }
}
