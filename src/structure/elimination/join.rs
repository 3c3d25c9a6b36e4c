//! One join: over the partitions of a bag, target += weight × left × right.
//!
//! With the result as the target this is a step up the tree, and with an operand as the target it
//! is a step of the reverse pass. The first vertices of a partition, its *head*, are ranked one
//! head at a time. All endings of that head then go through the inner loop together.

use std::sync::{Mutex, MutexGuard, PoisonError};

use super::bag::Bag;
use super::numbers::{Signed, Sums};
use super::partitions::{Cursor, MOST, Partition, Positions, Ranking, Space, has};
use super::patterns::{Patterns, Tail};
use crate::budget::Budget;
use crate::error::Result;

use crate::structure::memory;

/// The vertices of a tail. A longer one pays only in large bags, and its offsets must fit 16 bits.
const TAIL: usize = 3;
const LONG_TAIL: (usize, std::ops::RangeInclusive<usize>) = (4, 14..=16);
/// The blocks of a head must fit the key of the patterns' cache.
const _: () = assert!(MOST - TAIL <= size_of::<u128>());
/// In a bag of more vertices than this, the first so many of the target tell the jobs apart.
const SMALL_BAG: usize = 9;
const VERTICES_PER_JOB: usize = 7;

/// Each thread's patterns, which are kept from one join to the next.
#[derive(Default)]
pub(super) struct Workspace(Mutex<Vec<Patterns>>);

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Workspace {
    fn with<R>(&self, work: impl FnOnce(&mut Patterns) -> R) -> R {
        let mut patterns = lock(&self.0).pop().unwrap_or_default();
        let result = work(&mut patterns);
        lock(&self.0).push(patterns);
        result
    }
}

/// A join's shape.
pub(super) struct Join {
    tail: Tail,
    /// Of the two operands and the target.
    rankings: [Ranking; 3],
    /// The positions of the head, those of the target first. So each job has its own part of the
    /// target, and every sum is taken in the same order on any number of threads.
    head: Vec<usize>,
    /// So many of them tell the jobs apart.
    split: usize,
}

impl Join {
    pub fn new(bag: Bag, operands: [Space; 2], target: Space) -> Self {
        let is_long = !bag.kind.is_ordered && LONG_TAIL.1.contains(&bag.len);
        let start = bag
            .len
            .saturating_sub(if is_long { LONG_TAIL.0 } else { TAIL });
        let (mut head, others): (Vec<_>, Vec<_>) =
            (0..start).partition(|&position| has(target.members, position));
        let can_split = bag.kind.is_ordered == target.kind.is_ordered && bag.len > SMALL_BAG;
        let split = if can_split {
            head.len().min(VERTICES_PER_JOB)
        } else {
            0
        };
        head.extend(others);
        Self {
            tail: Tail {
                bag,
                start,
                target: target.from(start),
            },
            rankings: [operands[0], operands[1], target].map(Ranking::new),
            head,
            split,
        }
    }

    /// The target's table.
    pub fn run<T: Signed>(
        &self,
        operands: [&[T]; 2],
        workspace: &Workspace,
        budget: &Budget,
    ) -> Result<Vec<T>> {
        let mut target = Vec::new();
        memory::reserve(&mut target, self.rankings[2].size);
        target.resize(self.rankings[2].size, T::zero());
        if self.split == 0 {
            let whole = Partition::with_blocks(0);
            workspace
                .with(|patterns| self.job(&whole, operands, (0, &mut target), patterns, budget))?;
            return Ok(target);
        }

        // The last jobs have the most blocks and are the longest, so they are begun first.
        let mut rest = target.as_mut_slice();
        let mut jobs = Vec::new();
        for (start, first) in self.starts().into_iter().rev() {
            let own = rest.split_off_mut(first..).unwrap_or_default();
            jobs.push((start, (first, own)));
        }
        let jobs = Mutex::new(jobs.into_iter());
        let next = || lock(&jobs).next();
        let work = |_| {
            workspace.with(|patterns| {
                while let Some((start, part)) = next() {
                    self.job(&start, operands, part, patterns, budget)?;
                }
                Ok(())
            })
        };
        budget.parallel(|| budget.try_map_parallel(rayon::current_num_threads(), work))?;
        Ok(target)
    }

    /// How each job's partitions begin, and the first of its entries in the target.
    fn starts(&self) -> Vec<(Partition, usize)> {
        let positions = &self.head[..self.split];
        let members = positions.iter().map(|position| 1 << position).sum();
        let mut starts = Vec::new();
        Partition::with_blocks(0).extend(positions, self.tail.bag.kind, &mut |start| {
            starts.push((*start, self.rankings[2].cursor(start, members).rank));
        });
        starts
    }

    /// Adds the terms of all partitions that begin with `start` to a part of the target.
    fn job<T: Signed>(
        &self,
        start: &Partition,
        [left, right]: [&[T]; 2],
        (first, part): (usize, &mut [T]),
        patterns: &mut Patterns,
        budget: &Budget,
    ) -> Result<()> {
        /// Heads between two looks at the clock.
        const CHECK_EVERY: usize = 1 << 10;
        let bag = &self.tail.bag;
        let in_head: Positions = (1 << self.tail.start) - 1;
        let mut heads = 0;
        let mut outcome = Ok(());
        start.extend(&self.head[self.split..], bag.kind, &mut |head| {
            if heads % CHECK_EVERY == 0 {
                outcome = budget.check();
            }
            heads += 1;
            let scale = bag.weight(head, in_head, 0);
            let is_void =
                bag.parts_first_two && self.tail.start > 1 && head.block_of[0] == head.block_of[1];
            if scale == 0.0 || is_void || outcome.is_err() {
                return;
            }
            let head = if bag.kind.is_ordered {
                head.by_level()
            } else {
                *head
            };
            let mut cursors = [Cursor::START; 3];
            for (ranking, cursor) in self.rankings.iter().zip(&mut cursors) {
                ranking.advance(cursor, &head, in_head);
            }
            // The target's vertices come first, and so open the first blocks, unless those are
            // numbered by level. Then endings that differ in the bag may be the same to the target.
            let known = if bag.kind.is_ordered {
                head.blocks
            } else {
                cursors[2].opened
            };
            let sees_head = cursors[2].opened == known
                && self.rankings[2].space.kind.is_ordered == bag.kind.is_ordered;
            let (pattern, [at_left, at_right, at_target]) =
                patterns.find(&self.tail, [head.blocks, known], &self.rankings, &cursors);
            T::add_up(Sums {
                groups: &pattern.groups,
                entries: at_target,
                are_distinct: pattern.are_distinct && sees_head,
                weights: &pattern.weights,
                offsets: [at_left, at_right],
                scale,
                operands: [&left[cursors[0].rank..], &right[cursors[1].rank..]],
                target: &mut part[cursors[2].rank - first..],
            });
        });
        outcome
    }
}
