//! Reliability block diagrams: by calls, and step by step as the model file's reader makes them.

use std::collections::BTreeMap;

use foldhash::{HashMap, HashSet};
use petgraph::graph::{EdgeIndex, NodeIndex};

use super::scope::Scope;
use super::vertices::{NamedGraph, strings};
use crate::error::{Error, Result};
use crate::model::names::{INLET, OUTLET};
use crate::model::range::{Fault, whole_number};
use crate::model::{Link, Style, SuccessGraph, Terminals};

/// A reliability block diagram. Its vertices are components or blocks, and it works when flow gets
/// from `in` to `out`.
///
/// ```
/// use pathcut::{BlockDiagram, Model, Scenario, System};
///
/// let two_of_three = BlockDiagram::default()
///     .chain(["in", "A", "vote", "out"])
///     .chain(["in", "B", "vote"])
///     .chain(["in", "C", "vote"])
///     .junction("vote")
///     .needs("vote", 2);
/// let model = Model::builder().system(two_of_three).build()?;
/// let system = System::new(model, &Scenario::default().p(0.9))?;
/// assert_eq!(system.reliability()?.reliability, 0.972);
/// # Ok::<(), pathcut::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct BlockDiagram {
    chains: Vec<Chain>,
    junctions: Vec<String>,
    needs: Vec<(String, usize)>,
    /// The name and the tag of each vertex that is another place for something.
    places: BTreeMap<String, (String, String)>,
}

#[derive(Clone, Debug, PartialEq)]
struct Chain {
    vertices: Vec<String>,
    two_way: bool,
}

impl BlockDiagram {
    /// Flow goes from each of these vertices to the next: `A -> B -> C`.
    #[must_use]
    pub fn chain(mut self, vertices: impl IntoIterator<Item = impl ToString>) -> Self {
        self.chains.push(Chain {
            vertices: strings(vertices),
            two_way: false,
        });
        self
    }

    /// Flow goes both ways between two vertices: `A <-> B`.
    #[must_use]
    pub fn two_way(mut self, a: impl ToString, b: impl ToString) -> Self {
        self.chains.push(Chain {
            vertices: vec![a.to_string(), b.to_string()],
            two_way: true,
        });
        self
    }

    /// This vertex never fails, and is no component.
    #[must_use]
    pub fn junction(mut self, vertex: impl ToString) -> Self {
        self.junctions.push(vertex.to_string());
        self
    }

    /// This vertex passes only when so many of its predecessors do.
    #[must_use]
    pub fn needs(mut self, vertex: impl ToString, predecessors: usize) -> Self {
        self.needs.push((vertex.to_string(), predecessors));
        self
    }

    /// The vertex `name@tag`, such as `supply@2`, is another place for the component or block
    /// `name`.
    #[must_use]
    pub fn another_place(mut self, name: impl ToString, tag: impl ToString) -> Self {
        let name = name.to_string();
        let tag = tag.to_string();
        self.places.insert(format!("{name}@{tag}"), (name, tag));
        self
    }

    pub(super) fn wire(&self, scope: &mut Scope) -> Result<SuccessGraph> {
        let mut draft = DiagramDraft::default();
        for junction in &self.junctions {
            draft.declare_junction(junction, scope)?;
        }
        for chain in &self.chains {
            let mut before = None;
            for vertex in &chain.vertices {
                let here = match self.places.get(vertex) {
                    Some((name, tag)) => draft.vertex(name, Some(tag), scope)?,
                    None => draft.vertex(vertex, None, scope)?,
                };
                if let Some(before) = before {
                    draft.arrow(before, here, chain.two_way);
                }
                before = Some(here);
            }
        }

        for junction in &self.junctions {
            draft.find(junction, "junctions")?;
        }
        for place in self.places.keys() {
            draft.find(place, "another_place")?;
        }
        let terminals = draft.terminals()?;
        for (name, count) in &self.needs {
            let vertex = draft.find(name, "needs")?;
            let count = count.to_string();
            draft
                .set_needs(vertex, &count)
                .map_err(|fault| fault.of(format!("`{name}`"), &count))?;
        }
        Ok(draft.finish(terminals, scope))
    }
}

/// A block diagram under construction. Junctions come first, then arrows, and votes last.
#[derive(Default)]
pub(crate) struct DiagramDraft {
    named: NamedGraph,
    junctions: HashSet<String>,
    /// The link that each arc belongs to. Opposite arcs share one.
    arcs: HashMap<(NodeIndex, NodeIndex), EdgeIndex>,
    /// For each vertex, how many arcs lead to it.
    predecessors: Vec<usize>,
    /// The names that have another place.
    elsewhere: Vec<String>,
}

impl DiagramDraft {
    pub fn declare_junction(&mut self, name: &str, scope: &Scope) -> Result<()> {
        if scope.declares(name) {
            return Err(Error::input(format!(
                "`{name}` is a junction, but also a component or a block"
            ))
            .help("a junction never fails; rename it, or take it off this list"));
        }
        self.junctions.insert(name.to_owned());
        Ok(())
    }

    /// The vertex of a junction, a component or a block. With a tag, it is another place for it.
    pub fn vertex(
        &mut self,
        name: &str,
        tag: Option<&str>,
        scope: &mut Scope,
    ) -> Result<NodeIndex> {
        let never_fails = name == INLET || name == OUTLET || self.junctions.contains(name);
        let part = if never_fails {
            None
        } else {
            Some(scope.resolve(name)?)
        };
        let tagged = tag.map(|tag| format!("{name}@{tag}"));
        let full_name = tagged.as_deref().unwrap_or(name);

        let vertex = self.named.vertex(full_name, part);
        if self.named.graph[vertex].part != part || tag.is_some() && never_fails {
            return Err(Error::input(format!(
                "`{full_name}` cannot be another place for a component"
            ))
            .help("give this vertex a name of its own"));
        }
        if tag.is_some() {
            self.elsewhere.push(name.to_owned());
        }
        self.predecessors.resize(self.named.graph.node_count(), 0);
        Ok(vertex)
    }

    /// Adds an arrow. One that is there already, or leads from a vertex to itself, adds nothing.
    pub fn arrow(&mut self, from: NodeIndex, to: NodeIndex, two_way: bool) {
        self.arc(from, to);
        if two_way {
            self.arc(to, from);
        }
    }

    fn arc(&mut self, from: NodeIndex, to: NodeIndex) {
        if from == to || self.arcs.contains_key(&(from, to)) {
            return;
        }
        let graph = &mut self.named.graph;
        let link = match self.arcs.get(&(to, from)) {
            Some(&opposite) => {
                graph[opposite].two_way = true;
                opposite
            }
            None => graph.add_edge(from, to, Link::default()),
        };
        self.arcs.insert((from, to), link);
        self.predecessors[to.index()] += 1;
    }

    /// The vertex that `key`, such as `needs`, names.
    pub fn find(&self, name: &str, key: &str) -> Result<NodeIndex> {
        self.named.find(name, key)
    }

    /// `in` and `out`.
    pub fn terminals(&self) -> Result<Terminals> {
        let end = |name| match self.named.get(name) {
            Some(vertex) => Ok(vertex),
            None => Err(Error::input(format!("the diagram has no `{name}`"))
                .help("it runs from `in` to `out`")),
        };
        Ok(Terminals::new(end(INLET)?, vec![end(OUTLET)?]))
    }

    /// Reads how many of its predecessors a vertex needs.
    pub fn set_needs(&mut self, vertex: NodeIndex, count: &str) -> Result<(), Fault> {
        let is_source = self.named.get(INLET) == Some(vertex);
        let most = if is_source {
            0
        } else {
            self.predecessors[vertex.index()]
        };
        let remedy = format!(
            "`needs` takes a whole number from 1 to the number of predecessors, here {most}"
        );
        self.named.graph[vertex].needs = whole_number(count, most, &remedy)?;
        Ok(())
    }

    pub fn finish(self, terminals: Terminals, scope: &mut Scope) -> SuccessGraph {
        for name in &self.elsewhere {
            if self.named.get(name).is_none() {
                let warning =
                    format!("`{name}` has another place (`@`) in the diagram, but no first one");
                scope.warnings.push(warning);
            }
        }
        SuccessGraph {
            graph: self.named.graph,
            terminals: Some(terminals),
            style: Style::Diagram,
        }
    }
}
