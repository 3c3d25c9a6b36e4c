//! What the names of a model stand for, and the order of its components and blocks.

use std::rc::Rc;

use foldhash::{HashMap, HashSet};
use itertools::Itertools;

use super::copying::Counted;
use super::draft::Draft;
use crate::error::{Error, Result};
use crate::model::copies;
use crate::model::names::{RESERVED, composed, natural_key};
use crate::model::order::{Cycle, inputs_first};
use crate::model::units::Clock;
use crate::model::{Block, Component, Part, SharedRisk, SuccessGraph, Wiring};
use crate::sorting::Arrange;
use crate::text::some_of;

/// The number of copies under each name that has some.
pub(crate) type Counts = Rc<HashMap<String, usize>>;

/// The components and the blocks that have been named so far.
#[derive(Default)]
pub(crate) struct Scope {
    pub(super) parts: HashMap<String, Part>,
    pub(super) components: Vec<Component>,
    pub(super) blocks: Vec<String>,
    pub counts: Counts,
    /// The blocks whose copies are yet to be made.
    pub(super) counted: Vec<Counted>,
    /// What has been copied with a block, and so need not be used itself.
    pub(super) originals: HashSet<Part>,
    /// The size of all copies so far.
    pub(super) copied: usize,
    /// Whether the components are listed, so that no other name is one.
    is_closed: bool,
    pub warnings: Vec<String>,
    /// The files of failure records that were read.
    pub files: Vec<String>,
    pub clock: Clock,
    shared_risks: Vec<SharedRisk>,
}

impl Scope {
    /// For a model with this unit of time.
    pub fn in_unit(unit: Option<&str>) -> Self {
        Self {
            clock: Clock::of(unit),
            ..Self::default()
        }
    }

    /// From now on, a name that was not declared is an error. Without this, it is a component
    /// without data.
    pub fn close(&mut self) {
        self.is_closed = true;
    }

    pub fn declare(&mut self, component: Component) -> Result<Part> {
        let part = self.bind(&component.name, Part::Component(self.components.len()))?;
        self.components.push(component);
        Ok(part)
    }

    pub fn declare_block(&mut self, name: &str) -> Result<()> {
        self.bind(name, Part::Block(self.blocks.len()))?;
        self.blocks.push(name.to_owned());
        Ok(())
    }

    /// Refuses a name that cannot be given to copies.
    pub(super) fn check_free(&mut self, name: &str) -> Result<()> {
        self.bind(name, Part::Block(0))?;
        self.parts.remove(&*composed(name));
        Ok(())
    }

    fn bind(&mut self, name: &str, part: Part) -> Result<Part> {
        if RESERVED.contains(&name) {
            return Err(
                Error::input(format!("`{name}` is a reserved word")).help("choose another name")
            );
        }
        if name.trim().is_empty() {
            return Err(Error::input("this name is empty").help("give it a name"));
        }
        let cause = match (self.parts.insert(composed(name).into_owned(), part), part) {
            _ if self.counts.contains_key(&*composed(name)) => format!("`{name}` is defined twice"),
            (None, _) => return Ok(part),
            (Some(Part::Component(_)), Part::Component(_))
            | (Some(Part::Block(_)), Part::Block(_)) => format!("`{name}` is defined twice"),
            _ => format!("`{name}` is both a component and a block"),
        };
        Err(Error::input(cause).help("rename one"))
    }

    /// The component of this name, if one has been declared.
    pub fn component_mut(&mut self, name: &str) -> Option<&mut Component> {
        match *self.parts.get(&*composed(name))? {
            Part::Component(index) => Some(&mut self.components[index]),
            Part::Block(_) => None,
        }
    }

    /// Whether this is the name of a listed component or of a block.
    pub fn declares(&self, name: &str) -> bool {
        self.parts
            .get(&*composed(name))
            .is_some_and(|part| self.is_closed || matches!(part, Part::Block(_)))
            || self.counts.contains_key(&*composed(name))
    }

    /// What a name in a structure stands for.
    pub fn resolve(&mut self, name: &str) -> Result<Part> {
        match self.parts.get(&*composed(name)) {
            Some(&part) => Ok(part),
            None if let Some(error) = self.wrong_copy(name) => Err(error),
            None if self.is_closed && !RESERVED.contains(&name) => {
                Err(Error::input(format!("no component is named `{name}`"))
                    .help("add it to [components]")
                    .suggest(name, self.parts.keys().map(String::as_str)))
            }
            None => self.declare(Component::named(name)),
        }
    }

    /// The members of a shared risk that a name stands for: its copies if it has some, and else itself.
    pub fn members(&self, name: &str) -> Result<Vec<usize>> {
        let part = self.parts.get(&*composed(name));
        if part.is_none_or(|part| self.originals.contains(part)) {
            let is_copy = |(index, each): (usize, &Component)| {
                copies::originals(&each.name).contains(&name)
                    && !self.originals.contains(&Part::Component(index))
            };
            let copies = self
                .components
                .iter()
                .enumerate()
                .positions(is_copy)
                .collect_vec();
            if !copies.is_empty() {
                return Ok(copies);
            }
        }
        Ok(vec![self.member(name)?])
    }

    /// A component that the structure or the list of components has named before.
    fn member(&self, name: &str) -> Result<usize> {
        match self.parts.get(&*composed(name)) {
            Some(&Part::Component(component)) => Ok(component),
            _ => Err(Error::input(format!("no component is named `{name}`"))
                .help("a shared risk speaks of components, not of blocks or plain vertices")
                .suggest(name, self.components.iter().map(Component::name))),
        }
    }

    pub fn share_risk(&mut self, cause: &str, members: Vec<usize>) -> Result<()> {
        self.resolve(cause)?;
        let cause = self.member(cause)?;
        self.shared_risks.push(SharedRisk { cause, members });
        Ok(())
    }

    /// Orders the blocks and the components, and drops those that are not needed. `blocks` has the
    /// graph of each declared block. A block inside itself is an error, with its index.
    pub fn finish(
        mut self,
        blocks: Vec<SuccessGraph>,
        system: SuccessGraph,
    ) -> Result<Draft, (usize, Error)> {
        // A circle is refused even among blocks that the system does not use.
        self.block_order(&blocks, &(0..blocks.len()).collect_vec())?;
        let used = self.block_order(&blocks, &inner_blocks(&system))?;
        let block_index = new_indices(&used, blocks.len());
        let mut wiring = Wiring {
            blocks: self.keep_blocks(blocks, &used),
            system,
            shared_risks: std::mem::take(&mut self.shared_risks),
        };

        let kept = self.component_order(&wiring);
        let component_index = new_indices(&kept, self.components.len());
        let mut components = Vec::with_capacity(kept.len());
        for old in kept {
            components.push(std::mem::take(&mut self.components[old]));
        }
        wiring.replace_parts(|part| match part {
            Part::Block(old) => Part::Block(block_index[old]),
            Part::Component(old) => Part::Component(component_index[old]),
        });

        for risk in &mut wiring.shared_risks {
            for component in risk.members.iter_mut().chain([&mut risk.cause]) {
                *component = component_index[*component];
            }
        }

        let mut draft = Draft::new(components, wiring);
        draft.unit = self.clock.settle(&mut draft.notes);
        draft.warnings.extend(self.warnings.into_iter().unique());
        draft.files = self.files;
        Ok(draft)
    }

    /// The blocks that `roots` need, each after those inside it.
    pub(super) fn block_order(
        &self,
        graphs: &[SuccessGraph],
        roots: &[usize],
    ) -> Result<Vec<usize>, (usize, Error)> {
        let order = inputs_first(graphs.len(), roots, &|block| inner_blocks(&graphs[block]));
        order.map_err(|Cycle(cycle)| {
            let first = &self.blocks[cycle[0]];
            let members = some_of(cycle.iter().map(|&block| &self.blocks[block]));
            let error = Error::input(format!("the block `{first}` is inside itself"))
                .help(format!("break the circle through {members}"));
            (cycle[0], error)
        })
    }

    /// The `used` blocks in that order, with a warning of the others.
    fn keep_blocks(&mut self, graphs: Vec<SuccessGraph>, used: &[usize]) -> Vec<Block> {
        let mut left = Vec::new();
        for (name, graph) in self.blocks.drain(..).zip(graphs) {
            left.push(Some(Block { name, graph }));
        }
        let kept = used.iter().filter_map(|&old| left[old].take()).collect();

        let unused = left.iter().enumerate();
        let unused = unused.filter(|&(index, _)| !self.originals.contains(&Part::Block(index)));
        let unused = some_of(unused.filter_map(|(_, block)| Some(&block.as_ref()?.name)));
        if !unused.is_empty() {
            self.warnings
                .push(format!("blocks that the system does not use: {unused}"));
        }
        kept
    }

    /// The components to keep. Listed ones stay in their order, with a warning of those that are not
    /// used, but an original leaves if only its copies are. Others stay if they are used, and are sorted
    /// by name.
    fn component_order(&mut self, wiring: &Wiring) -> Vec<usize> {
        let placed = wiring.placed(self.components.len());
        let name = |component: usize| self.components[component].name();
        if !self.is_closed {
            let mut is_kept = placed;
            for risk in &wiring.shared_risks {
                for &component in risk.members.iter().chain([&risk.cause]) {
                    is_kept[component] = true;
                }
            }
            let mut kept = is_kept.iter().positions(|&is_kept| is_kept).collect_vec();
            kept.arrange_by_key(|&component| (natural_key(name(component)), name(component)));
            return kept;
        }

        let is_kept =
            |&index: &usize| placed[index] || !self.originals.contains(&Part::Component(index));
        let kept = (0..placed.len()).filter(is_kept).collect_vec();
        let unused = some_of(
            kept.iter()
                .copied()
                .filter(|&index| !placed[index])
                .map(name),
        );
        if !unused.is_empty() {
            self.warnings
                .push(format!("components that the system does not use: {unused}"));
        }
        kept
    }
}

fn inner_blocks(graph: &SuccessGraph) -> Vec<usize> {
    let mut blocks = Vec::new();
    for part in graph.parts() {
        if let Part::Block(block) = part {
            blocks.push(block);
        }
    }
    blocks
}

/// For each of `count` items, its place in `order`, or 0 if it has none.
fn new_indices(order: &[usize], count: usize) -> Vec<usize> {
    let mut indices = vec![0; count];
    for (new, &old) in order.iter().enumerate() {
        indices[old] = new;
    }
    indices
}
