//! Builds the acyclic graph of a formula, a family of sets or a fault tree.

use petgraph::graph::{DiGraph, NodeIndex};

use super::graph::{Link, Part, Style, SuccessGraph, Terminals, Vertex};
use crate::error::{Error, Result};

/// Success logic under construction. Every vertex comes after its inputs.
pub(crate) struct Logic {
    pub graph: DiGraph<Vertex, Link>,
    source: NodeIndex,
}

impl Logic {
    pub fn new() -> Self {
        let mut graph = DiGraph::new();
        Self {
            source: graph.add_node(Vertex::junction(0)),
            graph,
        }
    }

    /// The graph that works when all these components do.
    pub fn series(components: impl IntoIterator<Item = usize>) -> SuccessGraph {
        let mut logic = Self::new();
        let mut inputs = Vec::new();
        for component in components {
            inputs.push(logic.mention("", Part::Component(component)));
        }
        let top = logic.all(&inputs);
        logic.finish(top)
    }

    /// The graph that works when this part does.
    pub fn of(part: Part) -> SuccessGraph {
        let mut logic = Self::new();
        let top = logic.mention("", part);
        logic.finish(top)
    }

    /// The graph with these minimal paths, as series in parallel, or these cuts, as parallels in series.
    pub fn of_sets(sets: &[Vec<Part>], are_paths: bool) -> SuccessGraph {
        let mut logic = Self::new();
        let mut each = Vec::new();
        for set in sets {
            let members: Vec<_> = set.iter().map(|&part| logic.mention("", part)).collect();
            each.push(logic.joined(&members, are_paths));
        }
        let top = logic.joined(&each, !are_paths);
        logic.finish(top)
    }

    /// The inputs in series, or else in parallel.
    pub fn joined(&mut self, inputs: &[NodeIndex], in_series: bool) -> NodeIndex {
        if in_series {
            self.all(inputs)
        } else {
            self.any(inputs)
        }
    }

    /// A vertex that passes when the part works.
    pub fn mention(&mut self, name: &str, part: Part) -> NodeIndex {
        self.add(Vertex::new(name, Some(part)), &[self.source])
    }

    /// A new vertex that passes when `needs` of the inputs do.
    pub fn junction(&mut self, needs: usize, inputs: &[NodeIndex]) -> NodeIndex {
        match inputs {
            [] if needs == 0 => self.add(Vertex::junction(1), &[self.source]),
            _ => self.add(Vertex::junction(needs), inputs),
        }
    }

    /// A k-out-of-n gate as a user may write it, with k from 1 to n. An error quotes k as
    /// `written`.
    pub fn at_least(
        &mut self,
        needs: usize,
        written: &str,
        inputs: &[NodeIndex],
    ) -> Result<NodeIndex> {
        let count = inputs.len();
        if !(1..=count).contains(&needs) {
            return Err(
                Error::input(format!("`atleast` asks for {written} of {count}"))
                    .help(format!("k is the number that must work, from 1 to {count}")),
            );
        }
        Ok(self.junction(needs, inputs))
    }

    /// The inputs in series. A single one needs no new vertex.
    pub fn all(&mut self, inputs: &[NodeIndex]) -> NodeIndex {
        if let [only] = inputs {
            *only
        } else {
            self.junction(inputs.len(), inputs)
        }
    }

    /// The inputs in parallel. A single one needs no new vertex.
    pub fn any(&mut self, inputs: &[NodeIndex]) -> NodeIndex {
        if let [only] = inputs {
            *only
        } else {
            self.junction(1, inputs)
        }
    }

    /// A new vertex that passes unless all the inputs do.
    pub fn not_all(&mut self, inputs: &[NodeIndex]) -> NodeIndex {
        self.add(
            Vertex {
                inverts: true,
                ..Vertex::junction(inputs.len())
            },
            inputs,
        )
    }

    /// A new vertex that always passes, or never does.
    pub fn constant(&mut self, passes: bool) -> NodeIndex {
        self.junction((!passes).into(), &[])
    }

    fn add(&mut self, vertex: Vertex, inputs: &[NodeIndex]) -> NodeIndex {
        let added = self.graph.add_node(vertex);
        for &input in inputs {
            self.graph.add_edge(input, added, Link::default());
        }
        added
    }

    /// The graph that works when `top` passes. Without one, the top event is yet to be chosen.
    pub fn finish(self, top: impl Into<Option<NodeIndex>>) -> SuccessGraph {
        let terminals = Some(Terminals::new(self.source, Vec::from_iter(top.into())));
        SuccessGraph {
            graph: self.graph,
            terminals,
            style: Style::Logic,
        }
    }
}
