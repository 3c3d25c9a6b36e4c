//! A large conjunction, level by level.
//!
//! Depth-first, each step waits for memory several times in a row. The pairs of one level do not depend on each
//! other, so here their loads are started well ahead and overlap.

use std::collections::BTreeSet;

use super::bdd::{Bdd, decided};
use super::store::{Halt, Id};
use crate::structure::memory::{prefer_huge_pages, prefetch, reserve};

/// How far ahead loads are started.
const AHEAD: usize = 24;
/// In an outcome, marks the index of a task, as against a finished function.
const TASK: u32 = 1 << 31;

/// A conjunction in progress, which can be paused between levels.
#[derive(Default)]
pub(super) struct Breadth {
    operands: [Id; 2],
    /// For each level, the pairs that wait there, each with the outcome that it is to fill.
    queues: Vec<Vec<([Id; 2], u32)>>,
    waiting: BTreeSet<u32>,
    /// Each task's low and high outcome; and once it is done, its result first. Task 0 stands for the caller.
    outcomes: Vec<u32>,
    /// Each level that is expanded, and its first task.
    levels: Vec<(u32, usize)>,
    pairs: Vec<[Id; 2]>,
    index: Vec<u32>,
    children: Vec<([Id; 2], u32)>,
    spare: Vec<Vec<([Id; 2], u32)>>,
    queued: usize,
}

impl Breadth {
    pub fn bytes(&self) -> usize {
        4 * self.outcomes.capacity() + 24 * self.queued + 48 * self.pairs.capacity()
    }

    /// Forgets a paused conjunction.
    pub fn clear(&mut self) {
        std::mem::take(&mut self.waiting).into_iter().for_each(|level| self.queues[level as usize].clear());
        (self.operands, self.queued) = ([0; 2], 0);
        self.outcomes.clear();
        self.levels.clear();
    }

    pub fn is_paused_at(&self, f: Id, g: Id) -> bool {
        self.operands == [f, g]
    }

    pub fn and(&mut self, bdd: &mut Bdd, f: Id, g: Id) -> Result<Id, Halt> {
        if !self.is_paused_at(f, g) {
            self.clear();
            self.operands = [f, g];
            self.outcomes.extend([0, 0]);
            self.children.push(([f, g], 0));
            self.enqueue(bdd);
        }
        while let Some(&level) = self.waiting.first() {
            let size = self.queues[level as usize].len();
            bdd.store.reserve(bdd.store.bytes() + self.bytes() + 64 * size)?;
            if self.outcomes.len() + 2 * size >= TASK as usize {
                bdd.store.reserve(usize::MAX)?;
            }
            self.waiting.pop_first();
            self.merge(level);
            self.expand(bdd);
            self.enqueue(bdd);
            bdd.store.steps(self.pairs.len())?;
        }
        let result = self.reduce(bdd);
        self.clear();
        result
    }

    fn enqueue(&mut self, bdd: &Bdd) {
        for (at, &([f, g], outcome)) in self.children.iter().enumerate() {
            self.children.get(at + AHEAD).inspect(|(pair, _)| bdd.store.expect_entries(*pair));
            let level = bdd.store.entry(f).level.min(bdd.store.entry(g).level);
            if self.queues.len() <= level as usize {
                self.queues.resize_with(level as usize + 1, Vec::new);
            }
            let queue = &mut self.queues[level as usize];
            if queue.is_empty() {
                self.waiting.insert(level);
                *queue = self.spare.pop().unwrap_or_default();
            }
            queue.push(([f, g], outcome));
        }
        self.queued += self.children.len();
        self.children.clear();
    }

    /// Makes one task of the equal pairs of a level.
    fn merge(&mut self, level: u32) {
        let (mut queue, first) = (std::mem::take(&mut self.queues[level as usize]), self.outcomes.len() / 2);
        self.pairs.clear();
        self.index.clear();
        self.index.resize((2 * queue.len()).next_power_of_two(), u32::MAX);
        prefer_huge_pages(&mut self.index);
        let mask = self.index.len() - 1;
        let slot = |[f, g]: [Id; 2]| super::store::mix(f, g, 0) & mask;
        for (at, &(pair, outcome)) in queue.iter().enumerate() {
            if let Some(&(later, outcome)) = queue.get(at + AHEAD) {
                prefetch(&self.index, slot(later));
                prefetch(&self.outcomes, outcome as usize);
            }
            let mut at = slot(pair);
            while self.pairs.get(self.index[at] as usize).is_some_and(|known| *known != pair) {
                at = (at + 1) & mask;
            }
            if self.index[at] == u32::MAX {
                self.index[at] = self.pairs.len() as u32;
                self.pairs.push(pair);
            }
            self.outcomes[outcome as usize] = TASK | (first as u32 + self.index[at]);
        }
        self.levels.push((level, first));
        self.queued -= queue.len();
        queue.clear();
        if self.spare.len() < 8 {
            self.spare.push(queue);
        }
    }

    fn expand(&mut self, bdd: &Bdd) {
        reserve(&mut self.outcomes, 2 * self.pairs.len());
        for (at, &[f, g]) in self.pairs.iter().enumerate() {
            self.pairs.get(at + AHEAD).inspect(|pair| bdd.store.expect_entries(**pair));
            let (_, [f0, f1], [g0, g1]) = bdd.cofactors(f, g);
            for (f, g) in [(f0.min(g0), f0.max(g0)), (f1.min(g1), f1.max(g1))] {
                let known = decided(f, g);
                if known.is_none() {
                    self.children.push(([f, g], self.outcomes.len() as u32));
                }
                self.outcomes.push(known.unwrap_or(0));
            }
        }
    }

    fn reduce(&mut self, bdd: &mut Bdd) -> Result<Id, Halt> {
        let result = |outcomes: &[u32], outcome: u32| {
            if outcome < TASK { outcome } else { outcomes[2 * (outcome - TASK) as usize] }
        };
        let mut end = self.outcomes.len() / 2;
        for &(level, first) in self.levels.iter().rev() {
            for start in (first..end).step_by(2 * AHEAD) {
                let tasks = start..end.min(start + 2 * AHEAD);
                for at in 2 * tasks.start..2 * tasks.end {
                    self.outcomes
                        .get(at + 4 * AHEAD)
                        .inspect(|&&later| prefetch(&self.outcomes, 2 * later.saturating_sub(TASK) as usize));
                    self.outcomes[at] = result(&self.outcomes, self.outcomes[at]);
                }
                tasks
                    .clone()
                    .for_each(|task| bdd.expect_node(level, self.outcomes[2 * task], self.outcomes[2 * task + 1]));
                for task in tasks {
                    self.outcomes[2 * task] = bdd.node(level, self.outcomes[2 * task], self.outcomes[2 * task + 1])?;
                }
            }
            end = first;
            bdd.store.check()?;
        }
        Ok(result(&self.outcomes, self.outcomes[0]))
    }
}
