//! The wiring as it will be drawn: gates wherever it is series, parallel or voting, and graphs for
//! the rest. Each component, gate or graph is an *item*, known by its index.

use crate::render::pictures::svg::Point;

/// Works when `needs` of its inputs do or, if it `inverts`, when fewer do. Without inputs it is a
/// constant.
#[derive(Clone, Debug)]
pub(super) struct Gate {
    pub needs: usize,
    pub inverts: bool,
    pub inputs: Vec<usize>,
}

impl Gate {
    pub fn is_series(&self) -> bool {
        self.needs == self.inputs.len()
    }

    pub fn is_parallel(&self) -> bool {
        self.needs == 1 && !self.inputs.is_empty()
    }
}

#[derive(Clone, Debug, Default)]
pub(super) struct Vertex {
    pub name: String,
    /// What stands there.
    pub item: Option<usize>,
    /// How many of its links in must pass.
    pub needs: usize,
    pub position: Option<Point>,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Link {
    pub from: usize,
    pub to: usize,
    pub two_way: bool,
    pub item: Option<usize>,
}

impl Link {
    /// Its two vertices, the lower first.
    pub fn ends(&self) -> (usize, usize) {
        (self.from.min(self.to), self.from.max(self.to))
    }
}

#[derive(Clone, Debug)]
pub(super) struct Graph {
    pub vertices: Vec<Vertex>,
    pub links: Vec<Link>,
    /// The sources, then the sinks. Empty if none are chosen.
    pub terminals: Vec<usize>,
    /// How many of them are sources. Only a network has several.
    pub source_count: usize,
}

impl Graph {
    pub fn sources(&self) -> &[usize] {
        &self.terminals[..self.source_count]
    }

    pub fn sinks(&self) -> &[usize] {
        &self.terminals[self.source_count..]
    }

    /// Whether the two differ only in their items and names.
    pub fn has_shape_of(&self, other: &Self) -> bool {
        let vertex = |vertex: &Vertex| (vertex.needs, vertex.item.is_some());
        let link = |link: &Link| (link.from, link.to, link.two_way, link.item.is_some());
        self.terminals == other.terminals
            && self
                .vertices
                .iter()
                .map(vertex)
                .eq(other.vertices.iter().map(vertex))
            && self.links.iter().map(link).eq(other.links.iter().map(link))
    }

    /// How many links lead into each vertex.
    pub fn in_degrees(&self) -> Vec<usize> {
        let mut degrees = vec![0; self.vertices.len()];
        for link in &self.links {
            degrees[link.to] += 1;
            if link.two_way {
                degrees[link.from] += 1;
            }
        }
        degrees
    }
}

#[derive(Clone, Debug)]
pub(super) enum Form {
    Component(usize),
    Gate(Gate),
    /// What is left of a block diagram that is not series-parallel. Its two-way links form chains.
    Diagram(Graph),
    Network(Graph),
}

impl Form {
    /// The items that it is made of, each as often as it occurs.
    pub fn parts(&self) -> Vec<usize> {
        match self {
            Self::Component(_) => Vec::new(),
            Self::Gate(gate) => gate.inputs.clone(),
            Self::Diagram(graph) | Self::Network(graph) => {
                let on_vertices = graph.vertices.iter().filter_map(|vertex| vertex.item);
                let on_links = graph.links.iter().filter_map(|link| link.item);
                on_vertices.chain(on_links).collect()
            }
        }
    }
}

#[derive(Clone, Debug)]
pub(super) struct Item {
    /// Empty but for blocks and named gates.
    pub name: String,
    /// A gate's label, and its Q.
    pub label: String,
    pub chance: Option<f64>,
    /// A block's R at the mission time.
    pub reliability: Option<f64>,
    /// For a spare in standby, the chance that its switch works.
    pub switch: Option<f64>,
    pub form: Form,
    /// The places at which the system uses it.
    pub uses: usize,
    /// The boxes that it takes to draw it in full.
    pub boxes: usize,
}

impl Item {
    pub fn is_component(&self) -> bool {
        matches!(self.form, Form::Component(_))
    }

    pub fn is_graph(&self) -> bool {
        matches!(self.form, Form::Diagram(_) | Form::Network(_))
    }
}

/// Items that refer only to earlier ones. Item `i` is component `i`.
#[derive(Debug, Default)]
pub(super) struct Decomposition {
    pub items: Vec<Item>,
    pub root: usize,
    /// The item of each block.
    pub blocks: Vec<usize>,
    /// Whether the model names its gates, as a fault tree does.
    pub names_gates: bool,
}

impl Decomposition {
    pub fn add(&mut self, form: Form) -> usize {
        let mut boxes: usize = 0;
        for part in form.parts() {
            boxes = boxes.saturating_add(self.items[part].boxes);
        }
        self.items.push(Item {
            name: String::new(),
            label: String::new(),
            chance: None,
            reliability: None,
            switch: None,
            form,
            uses: 0,
            boxes: boxes.max(1),
        });
        self.items.len() - 1
    }

    /// The item that works when `needs` of these do.
    pub fn vote(&mut self, needs: usize, inputs: Vec<usize>) -> usize {
        match inputs[..] {
            [only] if needs == 1 => only,
            _ => self.add(Form::Gate(Gate {
                needs,
                inverts: false,
                inputs,
            })),
        }
    }

    /// The series of those items that are there.
    pub fn series(&mut self, items: &[Option<usize>]) -> usize {
        let inputs: Vec<usize> = items.iter().flatten().copied().collect();
        self.vote(inputs.len(), inputs)
    }

    /// The series of two items, either of which may be a bare wire.
    pub fn then(&mut self, first: Option<usize>, second: Option<usize>) -> Option<usize> {
        first.or(second)?;
        Some(self.series(&[first, second]))
    }

    /// The item under a name. Only a fresh item is renamed, since others may stand for an older
    /// one.
    pub fn named(&mut self, mut item: usize, name: &str) -> usize {
        let is_newest = item + 1 == self.items.len();
        let known = &self.items[item];
        if !is_newest || !known.name.is_empty() || known.is_component() {
            item = self.add(Form::Gate(Gate {
                needs: 1,
                inverts: false,
                inputs: vec![item],
            }));
        }
        self.items[item].name = name.to_owned();
        item
    }

    /// Makes an item the system, and counts the uses of all that it is made of.
    pub fn set_root(&mut self, root: usize) {
        self.root = root;
        self.items[root].uses = 1;
        for item in (0..self.items.len()).rev() {
            if self.items[item].uses > 0 {
                for part in self.items[item].form.parts() {
                    self.items[part].uses += 1;
                }
            }
        }
    }

    /// For each item, whether the system uses it at several places, or within something that it does.
    pub fn repeated(&self) -> Vec<bool> {
        let mut repeated: Vec<bool> = self.items.iter().map(|item| item.uses > 1).collect();
        for (index, item) in self.items.iter().enumerate().rev() {
            if repeated[index] {
                item.form
                    .parts()
                    .into_iter()
                    .for_each(|part| repeated[part] = true);
            }
        }
        repeated
    }

    /// A gate with the nameless gates of its own kind dissolved into it: `(A & B) & C` has three
    /// inputs.
    pub fn flattened(&self, gate: &Gate) -> Gate {
        let is_series = gate.is_series();
        if !is_series && !gate.is_parallel() {
            return gate.clone();
        }
        let is_alike = if is_series {
            Gate::is_series
        } else {
            Gate::is_parallel
        };

        let mut inputs = Vec::new();
        let mut pending: Vec<usize> = gate.inputs.iter().rev().copied().collect();
        while let Some(input) = pending.pop() {
            let item = &self.items[input];
            if let Form::Gate(inner) = &item.form
                && item.uses == 1
                && item.name.is_empty()
                && !inner.inverts
                && is_alike(inner)
            {
                pending.extend(inner.inputs.iter().rev());
            } else {
                inputs.push(input);
            }
        }
        Gate {
            needs: if is_series { inputs.len() } else { 1 },
            inverts: gate.inverts,
            inputs,
        }
    }
}
