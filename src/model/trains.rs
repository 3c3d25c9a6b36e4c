//! Blocks that stand by as whole trains.
//!
//! A train's *own* components are those that the system uses through it alone. They wait and stop with
//! it. Any other, such as a supply that two trains share, runs all the time.

use std::collections::BTreeSet;

use super::dependence::Dependence;
use super::{Component, Part, Wiring};

/// Through what the system uses a part.
#[derive(Clone, Copy, PartialEq)]
enum User {
    Nobody,
    Train(usize),
    Others,
}

pub(crate) struct Trains {
    /// For each component.
    users: Vec<User>,
    /// For each block, whether some train holds it.
    is_held: Vec<bool>,
}

impl Trains {
    /// The rules' members must exist.
    pub fn of(rules: &Dependence, wiring: &Wiring, components: usize) -> Self {
        let mut is_train = vec![false; wiring.blocks.len()];
        for member in rules.standby.iter().flat_map(|rule| &rule.members) {
            if let Part::Block(block) = *member {
                is_train[block] = true;
            }
        }
        let mut trains = Self {
            users: vec![User::Nobody; components],
            is_held: vec![false; wiring.blocks.len()],
        };

        // From the system down, since a block holds only earlier ones.
        let mut of_blocks = vec![User::Nobody; wiring.blocks.len()];
        let graphs: Vec<_> = wiring.graphs().collect();
        for (index, graph) in graphs.into_iter().enumerate().rev() {
            let (user, is_held) = match is_train.get(index) {
                None => (User::Others, false),
                Some(true) => (User::Train(index), true),
                Some(false) => (of_blocks[index], trains.is_held[index]),
            };
            for part in graph.parts() {
                let known = match part {
                    Part::Component(component) => &mut trains.users[component],
                    Part::Block(block) => {
                        trains.is_held[block] |= is_held;
                        &mut of_blocks[block]
                    }
                };
                *known = if [User::Nobody, user].contains(known) {
                    user
                } else {
                    User::Others
                };
            }
        }
        trains
    }

    pub fn is_nested(&self, member: Part) -> bool {
        matches!(member, Part::Block(block) if self.is_held[block])
    }

    pub fn owns(&self, train: usize, component: usize) -> bool {
        self.users[component] == User::Train(train)
    }
}

impl Wiring {
    pub fn name_of<'a>(&'a self, part: Part, components: &'a [Component]) -> &'a str {
        match part {
            Part::Component(component) => components[component].name(),
            Part::Block(block) => &self.blocks[block].name,
        }
    }

    /// The blocks and the components that a part is made of, with itself, each in rising order.
    fn contents(&self, part: Part) -> [Vec<usize>; 2] {
        let mut blocks = BTreeSet::new();
        let mut components = BTreeSet::new();
        let mut pending = vec![part];
        while let Some(part) = pending.pop() {
            match part {
                Part::Component(component) => drop(components.insert(component)),
                Part::Block(block) if blocks.insert(block) => {
                    pending.extend(self.blocks[block].graph.parts())
                }
                Part::Block(_) => {}
            }
        }
        [blocks, components].map(Vec::from_iter)
    }

    /// In rising order.
    pub fn components_of(&self, part: Part) -> Vec<usize> {
        let [_, components] = self.contents(part);
        components
    }

    /// Whether the system uses what is in a block through that block alone.
    pub fn is_self_contained(&self, block: usize) -> bool {
        let [blocks, components] = self.contents(Part::Block(block));
        let is_inside = |part: Part| match part {
            Part::Component(component) => components.binary_search(&component).is_ok(),
            Part::Block(inner) => inner != block && blocks.binary_search(&inner).is_ok(),
        };
        let mut outside = self
            .graphs()
            .enumerate()
            .filter(|(index, _)| blocks.binary_search(index).is_err());
        outside.all(|(_, graph)| !graph.parts().any(is_inside))
    }

    /// A block as a system, whose components are numbered as in [`components_of`](Self::components_of).
    pub fn alone(&self, block: usize) -> Self {
        let [blocks, components] = self.contents(Part::Block(block));
        let inner = blocks.iter().filter(|&&inner| inner != block);
        let inner = inner.map(|&inner| self.blocks[inner].clone()).collect();
        let mut wiring = Self::new(inner, self.blocks[block].graph.clone());
        let place = |all: &[usize], index: usize| all.partition_point(|&other| other < index);
        wiring.replace_parts(|part| match part {
            Part::Component(component) => Part::Component(place(&components, component)),
            Part::Block(inner) => Part::Block(place(&blocks, inner)),
        });
        wiring
    }
}
