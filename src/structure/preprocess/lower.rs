//! From success-path graphs to logic: graphs without votes become networks, and the others gates.
//!
//! It takes linear time, but a loop through votes is unrolled as often as it has vertices at worst.

use std::sync::Arc;

use fixedbitset::FixedBitSet;
use petgraph::Direction::Incoming;
use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::visit::EdgeRef;

use super::reduce::reduce;
use super::{Builder, Draft, Kind, Literal, Logic};
use crate::budget::Budget;
use crate::error::{Error, Result, Sentence, Setting, say};
use crate::model::loops::{Schedule, unrolling_order};
use crate::model::{Part, SuccessGraph, Wiring};
use crate::structure::network::Link;

/// A gate with its inputs, in the builder's list and again in its table.
const BYTES_PER_TERM: usize = 400;

/// The logic of a wiring in which some variables are `forced` to work or fail.
pub(crate) fn lower(wiring: &Wiring, forced: &[Option<bool>], budget: &Budget) -> Result<Logic> {
    let wiring = wiring.without_shared_risks();
    let mut lowering = Lowering::with_blocks(&wiring, forced, budget)?;
    let root = lowering.graph(&wiring.system.with_one_source())?;
    Ok(lowering.builder.finish(root))
}

/// The same for several vertices of the system's graph, which become the [`Kind::Outputs`].
pub(crate) fn lower_vertices(
    wiring: &Wiring,
    vertices: &[usize],
    forced: &[Option<bool>],
    budget: &Budget,
) -> Result<Logic> {
    let wiring = wiring.without_shared_risks();
    let mut lowering = Lowering::with_blocks(&wiring, forced, budget)?;
    let (draft, votes) = lowering.draft(&wiring.system.with_one_source())?;
    let passes = lowering.passes(&draft, &votes)?;
    let outputs = vertices.iter().map(|&vertex| passes[vertex]).collect();
    let root = lowering.builder.like(&Kind::Outputs, outputs);
    Ok(lowering.builder.finish(root))
}

fn no_terminals(has_sources: bool) -> Error {
    let [several, all] = ["a,b,c", "all"].map(|names| Setting::Terminals.to(names));
    let remedy = if has_sources {
        let supply = Sentence::call("supply", &[]);
        say!(
            "give {}, or {}; {} answers for every load",
            Setting::Sink,
            several,
            supply
        )
    } else {
        say!(
            "give {} and {}, or {}, or {}",
            Setting::Source,
            Setting::Sink,
            several,
            all
        )
    };
    Error::input("the network's terminals are not given").advise(remedy)
}

struct Lowering<'a> {
    builder: Builder,
    blocks: Vec<Literal>,
    forced: &'a [Option<bool>],
    budget: &'a Budget,
}

/// What a vertex does with the flow that reaches it.
#[derive(Clone, Copy)]
struct Vote {
    needs: usize,
    inverts: bool,
}

const ANY: Vote = Vote {
    needs: 1,
    inverts: false,
};

impl<'a> Lowering<'a> {
    fn with_blocks(
        wiring: &Wiring,
        forced: &'a [Option<bool>],
        budget: &'a Budget,
    ) -> Result<Self> {
        let mut lowering = Self {
            builder: Builder::new(),
            blocks: Vec::new(),
            forced,
            budget,
        };
        for block in &wiring.blocks {
            let literal = lowering.graph(&block.graph.with_one_source())?;
            lowering.blocks.push(literal);
        }
        Ok(lowering)
    }

    fn literal(&mut self, part: Option<Part>) -> Literal {
        match part {
            None => Literal::TRUE,
            Some(Part::Block(index)) => self.blocks[index],
            Some(Part::Component(index)) => match self.forced[index] {
                Some(works) => Literal::TRUE.negated_if(!works),
                None => self.builder.variable(index),
            },
        }
    }

    fn draft(
        &mut self,
        SuccessGraph {
            graph, terminals, ..
        }: &SuccessGraph,
    ) -> Result<(Draft, Vec<Vote>)> {
        self.budget.check()?;
        let terminals = terminals.as_ref().ok_or_else(|| no_terminals(false))?;
        let ends: FixedBitSet = terminals.all().map(NodeIndex::index).collect();
        let vertices = graph.node_weights().enumerate().map(|(index, vertex)| {
            self.literal(
                vertex
                    .part
                    .filter(|_| !(vertex.spared_as_terminal && ends.contains(index))),
            )
        });
        let vertices = vertices.collect();
        let links = graph.edge_references().map(|link| Link {
            from: link.source().index(),
            to: link.target().index(),
            two_way: link.weight().two_way,
            condition: self.literal(link.weight().part),
        });
        let sinks = terminals.sinks.iter().map(|sink| sink.index()).collect();
        let draft = Draft {
            vertices,
            links: links.collect(),
            source: terminals.source().index(),
            sinks,
        };

        let mut votes: Vec<Vote> = graph
            .node_weights()
            .map(|v| Vote {
                needs: v.needs,
                inverts: v.inverts,
            })
            .collect();
        votes[draft.source] = ANY;
        Ok((draft, votes))
    }

    fn graph(&mut self, graph: &SuccessGraph) -> Result<Literal> {
        let (draft, votes) = self.draft(graph)?;
        if draft.sinks.is_empty() {
            return Err(no_terminals(true));
        }
        if votes.iter().any(|vote| vote.needs != 1 || vote.inverts) {
            return self.gates(&draft, &votes);
        }
        let (mut series, cores) = reduce(draft, &mut self.builder, self.budget)?;
        for core in cores {
            let (network, inputs) = core.freeze();
            series.push(if network.suits_gates(self.budget)? {
                self.gates(&core, &vec![ANY; core.vertices.len()])?
            } else {
                self.builder.network(Arc::new(network), inputs)
            });
        }
        Ok(self.builder.all(series))
    }

    fn gates(&mut self, draft: &Draft, votes: &[Vote]) -> Result<Literal> {
        let passes = self.passes(draft, votes)?;
        Ok(self
            .builder
            .all(draft.sinks.iter().map(|&sink| passes[sink])))
    }

    /// One gate for each vertex. A loop is unrolled from "nothing passes", which is why it cannot
    /// feed itself.
    fn passes(&mut self, draft: &Draft, votes: &[Vote]) -> Result<Vec<Literal>> {
        let mut arcs = DiGraph::<(), Literal>::with_capacity(votes.len(), draft.links.len());
        for _ in votes {
            arcs.add_node(());
        }
        for (from, to, condition) in draft.links.iter().flat_map(Link::arcs) {
            if to != draft.source && to != from {
                arcs.add_edge(NodeIndex::new(from), NodeIndex::new(to), condition);
            }
        }
        let mut passes = vec![Literal::FALSE; votes.len()];
        passes[draft.source] = draft.vertices[draft.source];
        for part in unrolling_order(&arcs, Schedule::ByIndex) {
            if part.vertices[0].index() == draft.source {
                continue;
            }
            for _ in 0..part.passes {
                for &vertex in &part.vertices {
                    let links = arcs.edges_directed(vertex, Incoming);
                    let inputs = links.map(|arc| {
                        self.builder
                            .all([passes[arc.source().index()], *arc.weight()])
                    });
                    let inputs = inputs.collect();
                    let vote = votes[vertex.index()];
                    let reached = self
                        .builder
                        .at_least(vote.needs, inputs)
                        .negated_if(vote.inverts);
                    passes[vertex.index()] =
                        self.builder.all([reached, draft.vertices[vertex.index()]]);
                }
                self.budget.hold(BYTES_PER_TERM * self.builder.len())?;
                self.budget.check()?;
            }
        }
        Ok(passes)
    }
}
