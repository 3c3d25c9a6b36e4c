//! Makes the copies that a `count` asks for.
//!
//! A component's are made as it is declared. A block's are declared with it, and filled in once all
//! blocks have their graphs.

use std::rc::Rc;

use foldhash::{HashMap, HashSet};
use itertools::Itertools;

use super::scope::Scope;
use crate::error::{Error, Result};
use crate::model::copies::{self, MOST_COPIED};
use crate::model::names::composed;
use crate::model::{Component, Logic, Part, SuccessGraph};
use crate::text::some_of;

/// A block that has copies.
pub(super) struct Counted {
    block: usize,
    copies: Vec<usize>,
    shared: Vec<String>,
}

impl Scope {
    /// Declares `name.1`, `name.2` and so on, each with this component's data.
    pub fn declare_copies(&mut self, component: &Component, count: usize) -> Result<()> {
        self.count(&component.name, count)?;
        for number in 1..=count {
            let name = copies::name(&component.name, number);
            self.declare(Component {
                name,
                ..component.clone()
            })?;
        }
        Ok(())
    }

    /// Declares the copies of a block. What is `shared` stays one part, and the rest is copied.
    pub fn count_block(&mut self, block: usize, count: usize, shared: Vec<String>) -> Result<()> {
        let name = self.blocks[block].clone();
        self.parts.remove(&*composed(&name));
        self.count(&name, count)?;
        let first = self.blocks.len();
        for number in 1..=count {
            self.declare_block(&copies::name(&name, number))?;
        }
        self.counted.push(Counted {
            block,
            copies: (first..first + count).collect(),
            shared,
        });
        Ok(())
    }

    fn count(&mut self, name: &str, count: usize) -> Result<()> {
        if count == 0 {
            return Err(Error::input(format!("`{name}` has a count of 0"))
                .help("give the number of copies, which is 1 or more"));
        }
        self.check_free(name)?;
        self.make_room(name, count)?;
        Rc::make_mut(&mut self.counts).insert(composed(name).into_owned(), count);
        Ok(())
    }

    fn make_room(&mut self, name: &str, size: usize) -> Result<()> {
        self.copied = self.copied.saturating_add(size);
        if self.copied > MOST_COPIED {
            let cause =
                format!("the copies of `{name}` take the model past {MOST_COPIED} copied parts");
            return Err(Error::limit(cause).help("give a lower `count`"));
        }
        Ok(())
    }

    /// The error for a name that can only have meant a copy, or all of them.
    pub fn wrong_copy(&self, name: &str) -> Option<Error> {
        if let Some(count) = self.counts.get(&*composed(name)) {
            let remedy = format!(
                "say how many are needed in a formula, with `any({name})`, `all({name})` or \
                 `atleast(k, {name})`; or name one, as `{name}.1`"
            );
            return Some(Error::input(format!("`{name}` has {count} copies")).help(remedy));
        }
        let (original, count, rest) = name.match_indices('.').find_map(|(dot, _)| {
            let count = self.counts.get(&*composed(&name[..dot]))?;
            Some((&name[..dot], *count, &name[dot + 1..]))
        })?;
        let number = rest.split('.').next().and_then(|first| first.parse().ok());
        let remedy = if !number.is_some_and(|number| (1..=count).contains(&number)) {
            format!("the copies are `{original}.1` to `{original}.{count}`")
        } else if self.counted.is_empty() {
            format!(
                "a copy has the parts of `{original}`, but those that are shared keep their own names"
            )
        } else {
            "a block may name a whole copy, but only the system and the rules may name its parts"
                .into()
        };
        Some(Error::input(format!("there is no copy `{name}`")).help(remedy))
    }

    /// From the graphs of the blocks that were written, those of all blocks. An error comes with the
    /// index of its block.
    pub fn copy_blocks(&mut self, graphs: &mut Vec<SuccessGraph>) -> Result<(), (usize, Error)> {
        let mut pending = HashMap::default();
        let written = graphs.len();
        // Until it is made, a copy stands for its original, which puts the originals in order.
        for counted in std::mem::take(&mut self.counted) {
            let original = Logic::of(Part::Block(counted.block));
            graphs.resize(graphs.len() + counted.copies.len(), original);
            pending.insert(counted.block, counted);
        }
        if pending.is_empty() {
            return Ok(());
        }
        for block in self.block_order(graphs, &(0..written).collect_vec())? {
            if let Some(counted) = pending.get(&block) {
                self.copy_block(counted, graphs)
                    .map_err(|error| (block, error))?;
            }
        }
        Ok(())
    }

    fn copy_block(&mut self, counted: &Counted, graphs: &mut Vec<SuccessGraph>) -> Result<()> {
        let name = self.blocks[counted.block].clone();
        let parts = self.parts_to_copy(counted, graphs)?;
        let size = |&part: &Part| match part {
            Part::Component(_) => 1,
            Part::Block(block) => {
                graphs[block].graph.node_count() + graphs[block].graph.edge_count()
            }
        };
        let size: usize = parts.iter().map(size).sum();
        self.make_room(&name, size.saturating_mul(counted.copies.len()))?;

        for &copy in &counted.copies {
            let prefix = self.blocks[copy].clone();
            let mut made = HashMap::default();
            for &part in &parts {
                let name = format!("{prefix}.{}", self.name_of(part));
                let new = match part {
                    Part::Component(component) => self.declare(Component {
                        name,
                        ..self.components[component].clone()
                    })?,
                    Part::Block(block) => {
                        let mut graph = graphs[block].clone();
                        graph.replace_parts(&|inner| made.get(&inner).copied().unwrap_or(inner));
                        if block == counted.block {
                            graphs[copy] = graph;
                            continue;
                        }
                        self.declare_block(&name)?;
                        graphs.push(graph);
                        Part::Block(graphs.len() - 1)
                    }
                };
                made.insert(part, new);
            }
        }
        self.originals.extend(parts);
        Ok(())
    }

    /// The block and all that is in it and not shared, each part after those inside it.
    fn parts_to_copy(&self, counted: &Counted, graphs: &[SuccessGraph]) -> Result<Vec<Part>> {
        let blocks = self
            .block_order(graphs, &[counted.block])
            .map_err(|(_, error)| error)?;
        let inside = blocks
            .iter()
            .flat_map(|&block| graphs[block].parts())
            .unique();
        let inside = inside.collect_vec();

        let mut shared = HashSet::default();
        for name in &counted.shared {
            let is_meant = |&&part: &&Part| {
                let own = self.name_of(part);
                composed(own) == composed(name) || copies::originals(own).contains(&name.as_str())
            };
            let meant = inside.iter().filter(is_meant).collect_vec();
            if meant.is_empty() {
                let names = || inside.iter().map(|&part| self.name_of(part));
                let block = &self.blocks[counted.block];
                return Err(Error::input(format!(
                    "`{name}` is shared, but is not in the block `{block}`"
                ))
                .help(format!("the block holds {}", some_of(names())))
                .suggest(name, names()));
            }
            shared.extend(meant.into_iter().copied());
        }
        // All that is in a shared block is shared too. Outer blocks come last.
        for &block in blocks.iter().rev() {
            if shared.contains(&Part::Block(block)) {
                shared.extend(graphs[block].parts());
            }
        }

        let components = inside.iter().filter_map(|part| match *part {
            Part::Component(component) => Some(component),
            Part::Block(_) => None,
        });
        let components = components.sorted_unstable().map(Part::Component);
        let all = components.chain(blocks.into_iter().map(Part::Block));
        Ok(all.filter(|part| !shared.contains(part)).collect())
    }

    pub(super) fn name_of(&self, part: Part) -> &str {
        match part {
            Part::Component(component) => &self.components[component].name,
            Part::Block(block) => &self.blocks[block],
        }
    }
}
