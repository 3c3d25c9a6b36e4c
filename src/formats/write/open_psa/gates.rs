//! Any success-path graph as gates without loops, which is all that a fault tree can be.
//!
//! Reachability is a linear system over `and` and `or`, so a loop without votes is solved by
//! Gaussian elimination, in at most cubic time (Carré 1971, "An algebra for network routing
//! problems"). A loop with votes is unrolled.

use std::collections::{BTreeMap, BTreeSet};

use foldhash::HashMap;
use petgraph::graph::{DiGraph, NodeIndex};

use crate::error::{Error, Result};
use crate::formats::write::flat;
use crate::model::loops::{Schedule, unrolling_order};
use crate::model::{Part, SuccessGraph, Vertex};
use crate::sorting::Arranged;

/// How many gates the loops of a network may be unrolled into, those that prove unused included.
const MOST_UNROLLED: usize = 2_000_000;

/// The two constant gates, which come first.
pub(super) const NEVER: usize = 0;
pub(super) const ALWAYS: usize = 1;

/// When something works.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Gate {
    Constant,
    Component(usize),
    /// So many of these work.
    Vote(usize, Vec<usize>),
    Not(usize),
}

/// Gates with constants folded and equal ones shared. Each comes after its inputs.
pub(super) struct Gates {
    pub all: Vec<Gate>,
    index: HashMap<Gate, usize>,
    unrolled: usize,
}

/// Stands for all flow from outside a loop.
const OUTSIDE: usize = usize::MAX;

/// A graph in terms of gates.
struct Flow {
    /// For each vertex, the tails of its arcs in, each with the gate of what it carries.
    inputs: Vec<Vec<(usize, usize)>>,
    /// For each vertex, the gate of what it carries itself.
    own: Vec<usize>,
    /// For each vertex, the gate that says whether it passes, as far as that is known.
    passes: Vec<usize>,
}

/// The arcs among the vertices of a loop that are not yet eliminated.
#[derive(Default)]
struct Equations {
    /// For each head, its tails, each with the gate by which flow gets from there to it.
    into: HashMap<usize, BTreeMap<usize, usize>>,
    /// For each tail, its heads.
    out_of: HashMap<usize, BTreeSet<usize>>,
}

impl Gates {
    pub fn new() -> Self {
        Self {
            all: vec![Gate::Constant; 2],
            index: HashMap::default(),
            unrolled: 0,
        }
    }

    pub fn add(&mut self, gate: Gate) -> usize {
        *self.index.entry(gate).or_insert_with_key(|gate| {
            self.all.push(gate.clone());
            self.all.len() - 1
        })
    }

    /// The simplest gate that works when `needs` of the inputs do.
    pub fn vote(&mut self, needs: usize, inputs: &[usize]) -> usize {
        let certain = inputs.iter().filter(|&&input| input == ALWAYS).count();
        let mut needs = needs.saturating_sub(certain);
        let mut open = inputs.to_vec();
        open.retain(|&input| input != NEVER && input != ALWAYS);
        if needs == 0 {
            return ALWAYS;
        }
        if needs > open.len() {
            return NEVER;
        }

        open.sort_unstable();
        if needs == 1 || needs == open.len() {
            open.dedup();
            needs = needs.min(open.len());
        }
        match open[..] {
            [only] => only,
            _ => self.add(Gate::Vote(needs, open)),
        }
    }

    fn both(&mut self, a: usize, b: usize) -> usize {
        self.vote(2, &[a, b])
    }

    /// For each vertex, the gate that says whether it passes. `works` has the gate of each
    /// component.
    pub fn of_vertices(&mut self, system: &SuccessGraph, works: &[usize]) -> Result<Vec<usize>> {
        let graph = &system.graph;
        let gate = |part| match part {
            Some(Part::Component(index)) => works[index],
            _ => ALWAYS,
        };
        let mut flow = Flow {
            inputs: vec![Vec::new(); graph.node_count()],
            own: graph
                .node_weights()
                .map(|vertex| gate(vertex.part))
                .collect(),
            passes: vec![NEVER; graph.node_count()],
        };
        let mut arcs = DiGraph::new();
        for _ in graph.node_indices() {
            arcs.add_node(());
        }
        for (from, to, part) in flat::arcs(system) {
            flow.inputs[to.index()].push((from.index(), gate(part)));
            arcs.add_edge(from, to, ());
        }

        let source = system
            .terminals
            .as_ref()
            .map(|terminals| terminals.source());
        for part in unrolling_order(&arcs, Schedule::OncePerVertex) {
            let is_loop = part.vertices.len() > 1;
            if is_loop && part.vertices.iter().all(|&at| graph[at].needs == 1) {
                self.eliminate(&part.vertices, &mut flow)?;
                continue;
            }
            for _ in 0..part.passes {
                for &at in &part.vertices {
                    let index = at.index();
                    if is_loop {
                        self.count(flow.inputs[index].len())?;
                    }
                    let fed = if Some(at) == source {
                        ALWAYS
                    } else {
                        self.is_fed(&graph[at], &flow.inputs[index], &flow.passes)
                    };
                    flow.passes[index] = self.both(fed, flow.own[index]);
                }
            }
        }
        Ok(flow.passes)
    }

    /// The gate that says whether enough of a vertex's arcs bring flow, or too few if it inverts.
    fn is_fed(&mut self, vertex: &Vertex, inputs: &[(usize, usize)], passes: &[usize]) -> usize {
        let mut arcs = Vec::with_capacity(inputs.len());
        for &(tail, carried) in inputs {
            arcs.push(self.both(passes[tail], carried));
        }
        match self.vote(vertex.needs, &arcs) {
            enough if !vertex.inverts => enough,
            NEVER => ALWAYS,
            ALWAYS => NEVER,
            enough => self.add(Gate::Not(enough)),
        }
    }

    /// Solves a loop without votes: takes out the least connected vertex, and joins its neighbours.
    fn eliminate(&mut self, vertices: &[NodeIndex], flow: &mut Flow) -> Result<()> {
        let Equations {
            mut into,
            mut out_of,
        } = self.equations(vertices, flow);
        let mut queue: BTreeSet<(usize, usize)> = into
            .iter()
            .map(|(&vertex, tails)| (tails.len(), vertex))
            .collect_ordered();
        let mut eliminated = Vec::new();
        while let Some((_, vertex)) = queue.pop_first() {
            let tails = into.remove(&vertex).unwrap_or_default();
            for head in out_of.remove(&vertex).unwrap_or_default() {
                let Some(others) = into.get_mut(&head) else {
                    continue;
                };
                queue.remove(&(others.len(), head));
                let onward = others.remove(&vertex).unwrap_or(NEVER);
                self.count(2 * tails.len())?;
                for (&tail, &inward) in tails.iter().filter(|&(&tail, _)| tail != head) {
                    let through = self.vote(3, &[inward, flow.own[vertex], onward]);
                    self.add_way(others, tail, through);
                    out_of.entry(tail).or_default().insert(head);
                }
                queue.insert((others.len(), head));
            }
            eliminated.push((vertex, tails));
        }

        // Back substitution: a vertex depends only on those that were eliminated after it.
        for (vertex, tails) in eliminated.into_iter().rev() {
            let mut ways = Vec::new();
            for (tail, gate) in tails {
                let passes = if tail == OUTSIDE {
                    ALWAYS
                } else {
                    flow.passes[tail]
                };
                ways.push(self.both(passes, gate));
            }
            let fed = self.vote(1, &ways);
            flow.passes[vertex] = self.both(fed, flow.own[vertex]);
        }
        Ok(())
    }

    fn equations(&mut self, vertices: &[NodeIndex], flow: &Flow) -> Equations {
        let mut equations = Equations::default();
        let Equations { into, out_of } = &mut equations;
        for vertex in vertices {
            into.insert(vertex.index(), BTreeMap::new());
        }
        for head in vertices.iter().map(|vertex| vertex.index()) {
            for &(tail, carried) in &flow.inputs[head] {
                let (tail, gate) = if into.contains_key(&tail) {
                    (tail, carried)
                } else {
                    (OUTSIDE, self.both(flow.passes[tail], carried))
                };
                self.add_way(into.entry(head).or_default(), tail, gate);
                out_of.entry(tail).or_default().insert(head);
            }
        }
        equations
    }

    /// Adds a way from `tail` to a vertex, in parallel with any that it has.
    fn add_way(&mut self, tails: &mut BTreeMap<usize, usize>, tail: usize, gate: usize) {
        let known = tails.entry(tail).or_insert(NEVER);
        *known = self.vote(1, &[*known, gate]);
    }

    /// Counts gates that a loop gives rise to.
    fn count(&mut self, gates: usize) -> Result<()> {
        self.unrolled += gates;
        if self.unrolled <= MOST_UNROLLED {
            return Ok(());
        }
        Err(Error::limit(format!(
            "a fault tree has no loops, and these would unroll into over {MOST_UNROLLED} gates"
        ))
        .help("convert to .toml or .graphml instead"))
    }
}
