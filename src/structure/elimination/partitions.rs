//! Partitions of a few vertices into blocks, and their ranks (after Knuth 2011, 7.2.1.5).
//!
//! A partition is a series of choices. Each vertex joins a block that is there, or opens a new one,
//! or has failed and is in none. Among *ordered* partitions, a new block also has a choice of where
//! to stand among the others. Counting the ways to go on from each choice gives every partition a
//! rank, so a table is a plain array.

/// The most vertices in a partition.
pub(super) const MOST: usize = 18;
/// The block of a vertex that has failed, and the label of a block that has not been seen.
pub(super) const NONE: u8 = u8::MAX;

/// Some of a bag's vertices, with a bit for each position.
pub(super) type Positions = u32;

pub(super) fn has(positions: Positions, position: usize) -> bool {
    positions >> position & 1 == 1
}

/// A partition of some of the positions.
#[derive(Clone, Copy, Debug)]
pub(super) struct Partition {
    pub blocks: u8,
    pub block_of: [u8; MOST],
    /// For each block, how many stand below it.
    level: [u8; MOST],
}

impl Partition {
    /// So many blocks, each above the one before it, whose vertices do not matter.
    pub fn with_blocks(blocks: u8) -> Self {
        Self {
            blocks,
            block_of: [NONE; MOST],
            level: std::array::from_fn(|block| block as u8),
        }
    }

    /// The same partition, with its blocks numbered from the lowest up.
    pub fn by_level(&self) -> Self {
        let level = |block: u8| self.level.get(usize::from(block)).copied().unwrap_or(NONE);
        Self {
            block_of: self.block_of.map(level),
            ..Self::with_blocks(self.blocks)
        }
    }

    /// Visits each way to add these positions, in the order of the ranks.
    pub fn extend(&self, positions: &[usize], kind: Kind, visit: &mut dyn FnMut(&Self)) {
        let Some((&position, later)) = positions.split_first() else {
            return visit(self);
        };
        let mut next = *self;
        for block in 0..self.blocks {
            next.block_of[position] = block;
            next.extend(later, kind, visit);
        }
        let lowest = if kind.is_ordered { 0 } else { self.blocks };
        for level in lowest..=self.blocks {
            let mut opened = *self;
            if kind.is_ordered {
                opened.level = self.level.map(|other| other + u8::from(other >= level));
            }
            opened.level[usize::from(self.blocks)] = level;
            opened.block_of[position] = self.blocks;
            opened.blocks += 1;
            opened.extend(later, kind, visit);
        }
        if has(kind.failing, position) {
            next.block_of[position] = NONE;
            next.extend(later, kind, visit);
        }
    }

    /// A number that tells how the members of a space end this partition, after so many blocks.
    pub fn seen_by(&self, space: Space, mut blocks: u8) -> u64 {
        let mut labels: [u8; MOST] = std::array::from_fn(|block| block as u8);
        let mut seen = (1 << blocks) - 1;
        let mut code = 0;
        for position in space.positions() {
            let block = self.block_of[position];
            let mut choice = [NONE, 0];
            if block != NONE {
                if !has(seen, block.into()) {
                    labels[usize::from(block)] = blocks;
                    blocks += 1;
                    seen |= 1 << block;
                }
                choice[0] = labels[usize::from(block)];
                if space.kind.is_ordered {
                    choice[1] = self.below(block, seen) as u8;
                }
            }
            code = code << u16::BITS | u64::from(u16::from_be_bytes(choice));
        }
        code
    }

    /// How many of the blocks that have a bit in `among` stand below this one.
    #[inline(always)]
    pub fn below(&self, block: u8, among: u32) -> u32 {
        let level = self.level[usize::from(block)];
        let others = self.level[..usize::from(self.blocks)].iter().enumerate();
        others
            .filter(|&(other, &own)| has(among, other) && own < level)
            .count() as u32
    }
}

/// What a vertex may choose.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Kind {
    pub failing: Positions,
    pub is_ordered: bool,
}

/// The partitions of some of a bag's vertices: the entries of one table.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Space {
    pub members: Positions,
    pub kind: Kind,
}

impl Space {
    /// The same without the positions before this one.
    pub fn from(self, position: usize) -> Self {
        let later = Positions::MAX << position;
        let members = self.members & later;
        let failing = self.kind.failing & members;
        Self {
            members,
            kind: Kind {
                failing,
                ..self.kind
            },
        }
    }

    pub fn positions(self) -> impl DoubleEndedIterator<Item = usize> + Clone {
        let end = (Positions::BITS - self.members.leading_zeros()) as usize;
        (0..end).filter(move |&position| has(self.members, position))
    }
}

/// The number of partitions of so many vertices, of which so many can fail.
pub(super) fn count(vertices: usize, failing: usize, is_ordered: bool) -> f64 {
    let mut ways = vec![1.0; vertices + 1];
    for vertex in (0..vertices).rev() {
        for blocks in 0..=vertex {
            let places = if is_ordered { blocks + 1 } else { 1 };
            let stays = blocks + usize::from(vertex < failing);
            ways[blocks] = stays as f64 * ways[blocks] + places as f64 * ways[blocks + 1];
        }
    }
    ways[0]
}

/// Finds ranks in a [`Space`].
pub(super) struct Ranking {
    pub space: Space,
    /// For each member, and by the blocks that are open after it, the ways to go on.
    ways: Vec<[usize; MOST + 1]>,
    pub size: usize,
}

/// How far the ranking of a partition has come.
#[derive(Clone, Copy)]
pub(super) struct Cursor {
    /// The first rank of the partitions that begin in this way.
    pub rank: usize,
    /// For each block of the bag, its number among those that the members have opened.
    pub labels: [u8; MOST],
    pub opened: u8,
    seen: u32,
}

impl Cursor {
    pub const START: Self = Self {
        rank: 0,
        labels: [NONE; MOST],
        opened: 0,
        seen: 0,
    };
}

impl Ranking {
    pub fn new(space: Space) -> Self {
        let mut ways =
            vec![[0; MOST + 1]; space.positions().next_back().map_or(0, |last| last + 1)];
        let mut later = [1; MOST + 1];
        let mut before = space.members.count_ones() as usize;
        for position in space.positions().rev() {
            ways[position] = later;
            for blocks in 0..before {
                let places = if space.kind.is_ordered { blocks + 1 } else { 1 };
                let stays = blocks + usize::from(has(space.kind.failing, position));
                later[blocks] = stays * later[blocks] + places * later[blocks + 1];
            }
            before -= 1;
        }
        Self {
            space,
            ways,
            size: later[0],
        }
    }

    /// Takes in the choices of the members among these positions, which must be the next ones.
    #[inline(always)]
    pub fn advance(&self, cursor: &mut Cursor, partition: &Partition, positions: Positions) {
        let is_ordered = self.space.kind.is_ordered;
        let mut left = self.space.members & positions;
        while left != 0 {
            let position = left.trailing_zeros() as usize;
            left &= left - 1;
            let opened = usize::from(cursor.opened);
            let [staying, opening] = [self.ways[position][opened], self.ways[position][opened + 1]];
            let block = partition.block_of[position];
            cursor.rank += match cursor.labels.get_mut(usize::from(block)) {
                None => opened * staying + opening * if is_ordered { opened + 1 } else { 1 },
                Some(label @ &mut NONE) => {
                    let place = if is_ordered {
                        partition.below(block, cursor.seen)
                    } else {
                        0
                    };
                    *label = cursor.opened;
                    cursor.opened += 1;
                    cursor.seen |= 1 << block;
                    opened * staying + place as usize * opening
                }
                Some(&mut label) => usize::from(label) * staying,
            };
        }
    }

    /// Where the partitions stand that agree with this one on these first positions.
    #[inline(always)]
    pub fn cursor(&self, partition: &Partition, positions: Positions) -> Cursor {
        let mut cursor = Cursor::START;
        self.advance(&mut cursor, partition, positions);
        cursor
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ranks_count_the_partitions_in_order() {
        // Bell's numbers, the next one if all vertices can fail, and Fubini's.
        let known = [
            (0, false, 203),
            (0b111_111, false, 877),
            (0, true, 4683),
            (0b1, true, 5224),
        ];
        for (failing, is_ordered, size) in known {
            let kind = Kind {
                failing,
                is_ordered,
            };
            let ranking = Ranking::new(Space {
                members: 0b111_111,
                kind,
            });
            let mut ranks = Vec::new();
            Partition::with_blocks(0).extend(&[0, 1, 2, 3, 4, 5], kind, &mut |partition| {
                ranks.push(ranking.cursor(partition, Positions::MAX).rank);
            });
            assert!(ranks.into_iter().eq(0..size));
            assert_eq!(ranking.size, size);
            assert_eq!(
                count(6, failing.count_ones() as usize, is_ordered),
                size as f64
            );
        }
    }
}
