//! The tables that BDDs and ZDDs under construction both need: the nodes, the unique table that
//! keeps each node once, and the cache of results.

use crate::budget::Budget;
use crate::error::{Error, Result};
use crate::structure::diagram::{Diagram, FALSE, Input, Node, Reduction, TERMINALS, TRUE};
use crate::structure::memory::{prefer_huge_pages, prefetch, zeroed};

/// A node's index, doubled; the odd ones are complements. Only functions use those, and families
/// keep 0 and 1 for their two terminals.
pub(crate) type Id = u32;

/// The level of the terminal, below all others.
const BOTTOM: u32 = u32::MAX;

/// A node.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Entry {
    pub level: u32,
    pub low: Id,
    pub high: Id,
}

/// An operation was given up. The manager keeps the reason, so that the recursion's results stay
/// small.
#[derive(Debug)]
pub(crate) struct Halt;

pub(crate) struct Manager {
    entries: Vec<Entry>,
    /// Indices of entries by hash; 0 is free. The spare bits hold more of the hash, which saves
    /// most looks at entries.
    unique: Vec<u32>,
    /// Two operands and a result. Newer ones overwrite older ones.
    cache: Vec<[Id; 3]>,
    /// Results put into the cache so far.
    insertions: usize,
    pub budget: Budget,
    /// Operations that were not in the cache.
    pub steps: u64,
    /// The steps that the budget has been paid for.
    checked: u64,
    /// Halts without an error at this many steps.
    pub pause_at: u64,
    /// Bytes that others hold under the same budget.
    pub bytes_beside: usize,
    error: Option<Error>,
}

/// A slot of the unique table, half an entry and a quarter of a cached result, with room to grow or
/// collect.
const BYTES_PER_SLOT: usize = 16;
/// Steps between two looks at the budget, and between two reports of progress.
const CHECK_EVERY: u64 = 1024;
const REPORT_EVERY: u64 = 1 << 16;
/// The sizes at which the tables start. Most modules are tiny.
const FIRST_SLOTS: usize = 256;
const FIRST_CACHE: usize = 32;
/// With more slots, a node's index would not fit an [`Id`] beside the marks that it carries.
const MOST_SLOTS: usize = 1 << 30;
/// How many items ahead a load from memory is started.
pub(super) const PREFETCH_DISTANCE: usize = 48;

/// A hash of three numbers, by multiplying with odd constants.
#[inline(always)]
pub(super) fn mix(a: u32, b: u32, c: u32) -> usize {
    let key =
        (u64::from(a) << 32 | u64::from(b)) ^ u64::from(c).wrapping_mul(0xd6e8_feb8_6659_fd93);
    ((key ^ key >> 29).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 32) as usize
}

impl Entry {
    /// A BDD's node has no complement on its low edge, which makes each function's diagram unique.
    #[inline(always)]
    pub(super) fn normalised(level: u32, low: Id, high: Id) -> Self {
        Self {
            level,
            low: low & !1,
            high: high ^ (low & 1),
        }
    }
}

impl Manager {
    pub fn new(budget: &Budget) -> Self {
        Self {
            entries: vec![Entry {
                level: BOTTOM,
                low: 0,
                high: 0,
            }],
            unique: vec![0; FIRST_SLOTS],
            cache: vec![[0; 3]; FIRST_CACHE],
            insertions: 0,
            budget: budget.clone(),
            steps: 0,
            checked: 0,
            pause_at: u64::MAX,
            bytes_beside: 0,
            error: None,
        }
    }

    pub fn len(&self) -> usize {
        self.entries.len()
    }

    pub fn bytes(&self) -> usize {
        BYTES_PER_SLOT * self.unique.len()
    }

    /// Starts loading two nodes.
    #[inline(always)]
    pub fn prefetch_entries(&self, ids: [Id; 2]) {
        for id in ids {
            prefetch(&self.entries, id as usize / 2);
        }
    }

    /// Starts loading the slot where a node would be found.
    #[inline(always)]
    pub fn prefetch_slot(&self, entry: Entry) {
        prefetch(&self.unique, self.slot(entry).0);
    }

    /// Once that slot has arrived, starts loading the node that it names, if that is likely the
    /// same.
    #[inline(always)]
    pub fn prefetch_match(&self, entry: Entry) {
        let (at, tag) = self.slot(entry);
        let index = (self.unique[at] ^ tag) as usize;
        prefetch(
            &self.entries,
            std::hint::select_unpredictable(index < self.unique.len(), index, 0),
        );
    }

    /// Where the search for a node starts, and the bits of its hash that fit beside an index.
    #[inline(always)]
    fn slot(&self, entry: Entry) -> (usize, u32) {
        let hash = mix(entry.low, entry.high, entry.level);
        let mask = self.unique.len() - 1;
        (hash & mask, (hash & !mask) as u32)
    }

    #[inline(always)]
    pub fn entry(&self, id: Id) -> Entry {
        self.entries[id as usize / 2]
    }

    /// The reason for a halt that was no pause.
    pub fn failure(&mut self) -> Error {
        self.error.take().unwrap_or_else(Error::interrupted)
    }

    /// After a halt: nothing if it was a pause, and else its reason.
    pub fn paused(&mut self) -> Result<()> {
        self.error.take().map_or(Ok(()), Err)
    }

    /// Turns an error into a halt, and keeps it.
    pub fn or_halt<T>(&mut self, outcome: Result<T>) -> Result<T, Halt> {
        outcome.map_err(|error| {
            self.error = Some(error);
            Halt
        })
    }

    /// Halts unless so many bytes fit the budget, beside the other managers'.
    pub fn reserve(&mut self, bytes: usize) -> Result<(), Halt> {
        self.or_halt(self.budget.hold(self.bytes_beside.saturating_add(bytes)))
    }

    #[inline(always)]
    pub fn step(&mut self) -> Result<(), Halt> {
        self.steps(1)
    }

    #[inline(always)]
    pub fn steps(&mut self, count: usize) -> Result<(), Halt> {
        self.steps += count as u64;
        if self.steps - self.checked < CHECK_EVERY {
            Ok(())
        } else {
            self.pay()
        }
    }

    pub fn check(&mut self) -> Result<(), Halt> {
        self.or_halt(self.budget.check())
    }

    /// Pays the budget for the steps since the last time.
    #[cold]
    fn pay(&mut self) -> Result<(), Halt> {
        let before = std::mem::replace(&mut self.checked, self.steps);
        if before / REPORT_EVERY != self.steps / REPORT_EVERY {
            self.budget.report("diagram steps", self.steps as f64, None);
        }
        self.or_halt(self.budget.spend((self.steps - before) as usize))?;
        if self.steps < self.pause_at {
            Ok(())
        } else {
            Err(Halt)
        }
    }

    /// The result of an operation on these two, if it is still known.
    #[inline(always)]
    pub fn cache_lookup(&self, a: Id, b: Id) -> Option<Id> {
        let [x, y, result] = self.cache[mix(a, b, 0) & (self.cache.len() - 1)];
        ((x, y) == (a, b)).then_some(result)
    }

    #[inline(always)]
    pub fn cache_insert(&mut self, a: Id, b: Id, result: Id) {
        let at = mix(a, b, 0) & (self.cache.len() - 1);
        self.cache[at] = [a, b, result];
        self.insertions += 1;
        if self.insertions > self.cache.len() && self.cache.len() < self.unique.len() / 4 {
            self.widen_cache();
        }
    }

    /// The cache grows with its own use, as large conjunctions do without it.
    #[cold]
    fn widen_cache(&mut self) {
        let wider = zeroed(2 * self.cache.len());
        for [a, b, result] in std::mem::replace(&mut self.cache, wider) {
            let at = mix(a, b, 0) & (self.cache.len() - 1);
            self.cache[at] = [a, b, result];
        }
    }

    /// The one node with these fields.
    #[inline(always)]
    pub(super) fn unique_node(&mut self, entry: Entry) -> Result<Id, Halt> {
        let (mut at, tag) = self.slot(entry);
        let mask = self.unique.len() - 1;
        while self.unique[at] != 0 {
            let index = self.unique[at] ^ tag;
            if index as usize <= mask && self.entries[index as usize] == entry {
                return Ok(index * 2);
            }
            at = (at + 1) & mask;
        }
        if self.entries.len() * 2 > mask {
            return self.grow_for(entry);
        }
        self.unique[at] = tag | self.entries.len() as u32;
        self.entries.push(entry);
        Ok((self.entries.len() as u32 - 1) * 2)
    }

    /// The function with these two cofactors, reduced and with its complement moved onto the edge
    /// that leads to it.
    #[inline(always)]
    pub(super) fn bdd_node(&mut self, level: u32, low: Id, high: Id) -> Result<Id, Halt> {
        if low == high {
            return Ok(low);
        }
        Ok(self.unique_node(Entry::normalised(level, low, high))? | (low & 1))
    }

    /// A function when the input of `level`, which is not below its own, has failed and when it
    /// works.
    #[inline(always)]
    pub(super) fn cofactors(&self, f: Id, level: u32) -> [Id; 2] {
        let entry = self.entry(f);
        let child =
            |child: Id| std::hint::select_unpredictable(entry.level == level, child ^ (f & 1), f);
        [child(entry.low), child(entry.high)]
    }

    /// Doubles the unique table, and then adds the node.
    #[cold]
    fn grow_for(&mut self, entry: Entry) -> Result<Id, Halt> {
        let slots = self.unique.len() * 2;
        if slots > MOST_SLOTS {
            return self.or_halt(Err(Error::limit(
                "the diagram would have more than 500 million nodes",
            )));
        }
        self.reserve(BYTES_PER_SLOT * slots)?;
        self.unique = Vec::new();
        self.entries
            .reserve_exact(slots / 2 + 1 - self.entries.len());
        prefer_huge_pages(&mut self.entries);
        self.rehash(slots);
        self.unique_node(entry)
    }

    fn rehash(&mut self, slots: usize) {
        self.unique.fill(0);
        if self.unique.len() != slots {
            self.unique = zeroed(slots);
        }
        for index in 1..self.entries.len() {
            if let Some(&later) = self.entries.get(index + PREFETCH_DISTANCE) {
                self.prefetch_slot(later);
            }
            let (mut at, tag) = self.slot(self.entries[index]);
            while self.unique[at] != 0 {
                at = (at + 1) & (slots - 1);
            }
            self.unique[at] = tag | index as u32;
        }
    }

    /// Frees every node that `roots` do not need, and renumbers the rest, `roots` too.
    pub fn collect_garbage(&mut self, roots: &mut [Id]) {
        let mut moved = vec![0; self.entries.len()];
        for &root in roots.iter() {
            moved[root as usize / 2] = 1;
        }
        for (index, entry) in self.entries.iter().enumerate().rev() {
            if moved[index] == 1 {
                moved[entry.low as usize / 2] = 1;
                moved[entry.high as usize / 2] = 1;
            }
        }
        moved[0] = 0;
        let mut kept = 1;
        let renumbered = |moved: &[Id], id: Id| moved[id as usize / 2] | id & 1;
        for index in 1..self.entries.len() {
            if moved[index] == 1 {
                let Entry { level, low, high } = self.entries[index];
                self.entries[kept] = Entry {
                    level,
                    low: renumbered(&moved, low),
                    high: renumbered(&moved, high),
                };
                moved[index] = kept as Id * 2;
                kept += 1;
            }
        }
        self.entries.truncate(kept);
        for root in roots.iter_mut() {
            *root = renumbered(&moved, *root);
        }
        self.cache.fill([0; 3]);
        self.rehash(self.unique.len());
    }

    /// Frees the tables that only further operations would need.
    pub fn close(&mut self) {
        self.unique = Vec::new();
        self.cache = Vec::new();
    }

    /// The diagram under `root`, without complements. `inputs` lists the levels from the top.
    pub(super) fn freeze<R: Reduction>(&self, root: Id, inputs: &[Input]) -> Diagram<R> {
        let (mut diagram, roots) = self.freeze_all(&[root], inputs);
        diagram.root = roots[0];
        diagram
    }

    /// The same under several roots, with the node of each.
    pub fn freeze_all<R: Reduction>(
        &self,
        roots: &[Id],
        inputs: &[Input],
    ) -> (Diagram<R>, Vec<u32>) {
        let children = |id: Id| [self.entry(id).low ^ id & 1, self.entry(id).high ^ id & 1];
        let mut place = vec![0; 2 * self.entries.len()];
        let mut levels = vec![Vec::new(); inputs.len()];
        for &root in roots {
            place[root as usize] = 1;
        }
        for id in (TERMINALS..place.len() as Id).rev() {
            if place[id as usize] == 1 {
                levels[self.entry(id).level as usize].push(id);
                for child in children(id) {
                    place[child as usize] = 1;
                }
            }
        }
        place[0] = FALSE;
        place[1] = TRUE;
        let mut diagram = Diagram::empty();
        for (ids, &input) in levels.iter().zip(inputs).rev() {
            for (&id, index) in ids.iter().zip(diagram.nodes.len() as u32..) {
                place[id as usize] = index;
            }
            let nodes = ids
                .iter()
                .map(|&id| children(id).map(|child| place[child as usize]));
            diagram.push_level(input, nodes.map(|[low, high]| Node { low, high }));
        }
        (
            diagram,
            roots.iter().map(|&root| place[root as usize]).collect(),
        )
    }
}

/// Runs `work`, which recurses once or twice for each level, on a stack that is deep enough.
pub(crate) fn with_stack<T: Send>(
    levels: usize,
    work: impl FnOnce() -> Result<T> + Send,
) -> Result<T> {
    /// A generous size for one call's frame.
    const FRAME: usize = if cfg!(debug_assertions) { 2048 } else { 512 };
    /// What any thread's stack has to spare, and what a new one gets beside its frames.
    const SPARE: usize = 1 << 18;
    const BASE: usize = 1 << 20;

    if levels * FRAME < SPARE {
        return work();
    }
    std::thread::scope(|scope| {
        let thread = std::thread::Builder::new()
            .stack_size(levels * FRAME + BASE)
            .spawn_scoped(scope, work);
        let thread = thread.map_err(|_| {
            Error::limit(format!(
                "no memory is left for a diagram of {levels} levels"
            ))
        })?;
        thread
            .join()
            .unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    })
}
