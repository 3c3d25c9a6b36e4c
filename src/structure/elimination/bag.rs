//! The vertices of one join, and the weights with which some of them are summed out.
//!
//! Think of the blocks as colours, of which there are c in all. A vertex that is summed out takes
//! one of the k colours that are in use, or one of the c − k others. Over one-way links the colours
//! are ordered, and the others lie in gaps: −1 of them in each gap between two blocks, c − 1 below
//! the lowest, and none above the highest. With c = 1, any run of blocks and the gaps between them
//! then adds up to one colour.

use super::partitions::{Kind, NONE, Partition, Positions, has};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Bag {
    pub len: usize,
    /// So many of the first vertices are in the join's result, and the others are summed out.
    pub kept: usize,
    pub kind: Kind,
    /// c, which is 1 or 0.
    pub colours: i8,
    /// Whether the first two vertices are the ground and the source. Partitions that join those
    /// two never count, so they need not be visited.
    pub parts_first_two: bool,
}

impl Bag {
    /// The weight of the choices at these positions, if the blocks in `seen` are open before them.
    #[inline(always)]
    pub fn weight(&self, partition: &Partition, positions: Positions, mut seen: u32) -> f64 {
        let mut weight = 1.0;
        for position in (0..self.len).filter(|&position| has(positions, position)) {
            let block = partition.block_of[position];
            if block == NONE || has(seen, block.into()) {
                continue;
            }
            if position >= self.kept {
                weight *= self.other_colours(partition, block, seen);
            }
            seen |= 1 << block;
        }
        weight
    }

    /// How many colours a new block stands for.
    fn other_colours(&self, partition: &Partition, block: u8, seen: u32) -> f64 {
        let colours = f64::from(self.colours);
        let open = seen.count_ones();
        if !self.kind.is_ordered || open == 0 {
            return colours - f64::from(open);
        }
        match partition.below(block, seen) {
            0 => colours - 1.0,
            below if below == open => 0.0,
            _ => -1.0,
        }
    }
}
