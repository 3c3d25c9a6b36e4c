//! What is valid in a structure, but was hardly meant.

use foldhash::HashMap;
use itertools::Itertools;
use petgraph::Direction::Incoming;
use petgraph::graph::NodeIndex;
use petgraph::visit::EdgeRef;

use super::graph::{Part, Style, SuccessGraph, Wiring};
use super::law::Law;
use super::{Component, Failure};
use crate::sorting::Arrange;
use crate::text::some_of;

/// A warning for each block, and for the system, that has terminals to which no links lead.
pub(super) fn islands(wiring: &Wiring) -> Vec<String> {
    let mut warnings = Vec::new();
    for block in &wiring.blocks {
        if let Some(reason) = cut_off(&block.graph) {
            warnings.push(format!(
                "the block `{}` never works, since {reason}",
                block.name
            ));
        }
    }
    if let Some(reason) = cut_off(&wiring.system) {
        warnings.push(format!("the system never works, since {reason}"));
    }
    warnings
}

/// A table's hazard is constant between its points, so one that ends at 0 gets there at once.
pub(super) fn sudden_ends(components: &[Component]) -> Option<String> {
    let mut ends = components.iter().filter_map(|component| {
        let Failure::Law(law) = &component.failure else {
            return None;
        };
        let Law::Table { times, reliability } = &**law else {
            return None;
        };
        let end = reliability.iter().position(|&left| left == 0.0)?;
        let start = end.checked_sub(1).map_or(0.0, |before| times[before]);
        Some((&component.name, start, times[end]))
    });
    let (name, start, end) = ends.next()?;
    let others = match ends.count() {
        0 => String::new(),
        more => format!(", and so do those of {more} more"),
    };
    Some(format!(
        "the table of `{name}` drops to 0 straight after t = {start}{others}, since its hazard is constant \
         between points; for a steady fall, write `law = \"uniform\", min = {start}, max = {end}`"
    ))
}

/// Names the terminals that no links lead to, if there are any.
fn cut_off(wired: &SuccessGraph) -> Option<String> {
    if wired.style == Style::Logic {
        return None;
    }
    let ends = wired.terminals.as_ref()?;
    let reached = reached(wired)?;
    let unreached = ends.sinks.iter().filter(|sink| !reached[sink.index()]);
    let sinks = some_of(unreached.map(|&sink| &wired.graph[sink].name));
    let sources = some_of(ends.sources.iter().map(|&source| &wired.graph[source].name));
    (!sinks.is_empty()).then(|| format!("no links lead from {sources} to {sinks}"))
}

/// For each vertex, whether links lead to it from a source. None if some vertex passes without
/// any.
fn reached(wired: &SuccessGraph) -> Option<Vec<bool>> {
    let graph = &wired.graph;
    let sources = &wired.terminals.as_ref()?.sources;
    let passes_unfed =
        |at: NodeIndex| (graph[at].needs == 0 || graph[at].inverts) && !sources.contains(&at);
    if graph.node_indices().any(passes_unfed) {
        return None;
    }

    let mut reached = vec![false; graph.node_count()];
    let mut pending = sources.clone();
    while let Some(vertex) = pending.pop() {
        if reached[vertex.index()] {
            continue;
        }
        reached[vertex.index()] = true;
        pending.extend(graph.neighbors(vertex));
        for link in graph.edges_directed(vertex, Incoming) {
            if link.weight().two_way {
                pending.push(link.source());
            }
        }
    }
    Some(reached)
}

/// What a vertex of a formula stands for. Equal expressions get one number, however their operands
/// are ordered.
#[derive(PartialEq, Eq, Hash)]
enum Expression {
    Name(Part),
    Vote {
        needs: usize,
        inverts: bool,
        operands: Vec<usize>,
    },
}

/// Operands that stand twice in one gate, as in `train | train`. They look redundant, and fail as
/// one.
pub(super) fn repeated_operands(wiring: &Wiring) -> Option<String> {
    let mut search = Repeats {
        numbers: HashMap::default(),
        blocks: Vec::new(),
        repeated: Vec::new(),
    };
    for block in &wiring.blocks {
        let whole = search.walk(&block.graph);
        search.blocks.push(whole);
    }
    search.walk(&wiring.system);
    let names = some_of(search.repeated.iter().unique());
    (!names.is_empty()).then(|| {
        format!(
            "one gate has the same operand twice, at {names}; that is one part, so give each copy \
             names of its own"
        )
    })
}

struct Repeats<'a> {
    numbers: HashMap<Expression, usize>,
    /// The number of each block that is a formula.
    blocks: Vec<Option<usize>>,
    /// The first name in each repeated operand.
    repeated: Vec<&'a str>,
}

impl<'a> Repeats<'a> {
    /// The number of the whole graph, if it is a formula. There, every vertex comes after its
    /// inputs.
    fn walk(&mut self, wired: &'a SuccessGraph) -> Option<usize> {
        if wired.style != Style::Logic {
            return None;
        }

        // For each vertex so far, its number and the first name in it.
        let mut known: Vec<(usize, &str)> = Vec::new();
        for at in wired.graph.node_indices() {
            let vertex = &wired.graph[at];
            let tails = wired.graph.neighbors_directed(at, Incoming);
            let mut inputs = tails.map(|tail| known[tail.index()]).collect_vec();
            // petgraph lists the latest link first.
            let first_name = inputs.last().map_or("", |&(_, name)| name);
            inputs.arrange_by(Ord::cmp);
            self.note_repeats(&inputs);

            known.push(match vertex.part {
                Some(Part::Block(block)) if let Some(number) = self.blocks[block] => {
                    (number, &vertex.name)
                }
                Some(part) => (self.number(Expression::Name(part)), &vertex.name),
                None => {
                    let vote = Expression::Vote {
                        needs: vertex.needs,
                        inverts: vertex.inverts,
                        operands: inputs.iter().map(|&(number, _)| number).collect(),
                    };
                    (self.number(vote), first_name)
                }
            });
        }
        let top = wired.terminals.as_ref()?.sinks.first()?;
        Some(known[top.index()].0)
    }

    /// Notes the names of those among a gate's sorted operands that have one number.
    fn note_repeats(&mut self, operands: &[(usize, &'a str)]) {
        for (&(a, a_name), &(b, b_name)) in operands.iter().tuple_windows() {
            if a == b {
                let names = [a_name, b_name].into_iter();
                self.repeated.extend(names.filter(|name| !name.is_empty()));
            }
        }
    }

    fn number(&mut self, expression: Expression) -> usize {
        let next = self.numbers.len();
        *self.numbers.entry(expression).or_insert(next)
    }
}
