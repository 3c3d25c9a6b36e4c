//! Boolean functions under construction, as BDDs with complement edges. Every operation is a
//! conjunction.

use std::cmp::Reverse;

pub(crate) use super::breadth_first::Pruning;
use super::breadth_first::{BreadthFirst, terminal_case};
use super::manager::{Halt, Id, Manager};
use crate::budget::Budget;
use crate::error::Result;
use crate::sorting::Arrange;
use crate::structure::diagram::{Bdd, FALSE, Input, TRUE};

/// Steps after which a conjunction counts as large, and goes level by level. It also bounds the
/// recursion.
const DEPTH_FIRST_STEPS: u32 = 200;

/// The complement of a function.
#[inline(always)]
pub(crate) fn not(function: Id) -> Id {
    function ^ 1
}

pub(crate) struct BddManager {
    pub manager: Manager,
    breadth_first: BreadthFirst,
    /// What is left of [`DEPTH_FIRST_STEPS`].
    steps_left: u32,
}

impl BddManager {
    pub fn new(budget: &Budget) -> Self {
        Self {
            manager: Manager::new(budget),
            breadth_first: BreadthFirst::default(),
            steps_left: 0,
        }
    }

    pub fn bytes(&self) -> usize {
        self.manager.bytes() + self.breadth_first.bytes()
    }

    /// Frees every node that `roots` do not need, and renumbers the rest, `roots` too.
    pub fn collect_garbage(&mut self, roots: &mut [Id]) {
        self.breadth_first.clear();
        self.manager.collect_garbage(roots);
    }

    /// The finished diagram of a function. `inputs` lists the levels from the top.
    pub fn freeze(&self, function: Id, inputs: &[Input]) -> Bdd {
        self.manager.freeze(function, inputs)
    }

    /// The function that is `low` when the level's input has failed, and `high` when it works.
    #[inline(always)]
    pub fn node(&mut self, level: u32, low: Id, high: Id) -> Result<Id, Halt> {
        self.manager.bdd_node(level, low, high)
    }

    /// The function that holds when the level's input works.
    pub fn variable(&mut self, level: u32) -> Result<Id, Halt> {
        self.node(level, FALSE, TRUE)
    }

    pub fn and(&mut self, f: Id, g: Id) -> Result<Id, Halt> {
        let [f, g] = [f.min(g), f.max(g)];
        self.steps_left = if self.breadth_first.is_paused_at(f, g) {
            0
        } else {
            DEPTH_FIRST_STEPS
        };
        if let Some(result) = self.depth_first(f, g) {
            self.manager
                .steps((DEPTH_FIRST_STEPS - self.steps_left) as usize)?;
            return Ok(result);
        }
        let result = self.breadth_first.and(&mut self.manager, f, g, None)?;
        self.manager.cache_insert(f, g, result);
        Ok(result)
    }

    /// A function near the conjunction, in which `pruning` has replaced the branches that are
    /// seldom reached.
    pub fn and_pruned(&mut self, f: Id, g: Id, pruning: Pruning) -> Result<Id, Halt> {
        self.breadth_first
            .and(&mut self.manager, f.min(g), f.max(g), Some(pruning))
    }

    /// The conjunction, if it takes no work.
    pub fn trivial_and(f: Id, g: Id) -> Option<Id> {
        let (is_known, result) = terminal_case(f.min(g), f.max(g));
        is_known.then_some(result)
    }

    /// The conjunction, unless the steps or the memory run out first.
    #[inline(always)]
    fn depth_first(&mut self, f: Id, g: Id) -> Option<Id> {
        let [f, g] = [f.min(g), f.max(g)];
        match terminal_case(f, g) {
            (true, result) => Some(result),
            _ => self
                .manager
                .cache_lookup(f, g)
                .or_else(|| self.expand(f, g)),
        }
    }

    /// One step of the recursion: the Shannon expansion on the higher of the two top levels.
    fn expand(&mut self, f: Id, g: Id) -> Option<Id> {
        self.steps_left = self.steps_left.checked_sub(1)?;
        let level = self.manager.entry(f).level.min(self.manager.entry(g).level);
        let [f0, f1] = self.manager.cofactors(f, level);
        let [g0, g1] = self.manager.cofactors(g, level);
        self.manager.prefetch_entries([f1, g1]);
        let low = self.depth_first(f0, g0)?;
        let high = self.depth_first(f1, g1)?;
        let result = self.node(level, low, high).ok()?;
        self.manager.cache_insert(f, g, result);
        Some(result)
    }

    pub fn or(&mut self, f: Id, g: Id) -> Result<Id, Halt> {
        Ok(not(self.and(not(f), not(g))?))
    }

    /// If `condition`, then `high`, else `low`.
    pub fn ite(&mut self, condition: Id, high: Id, low: Id) -> Result<Id, Halt> {
        let high = self.and(condition, high)?;
        let low = self.and(not(condition), low)?;
        self.or(low, high)
    }

    /// Puts the lowest first, so that each step of joining them works near the top of what it has.
    pub fn sort_from_bottom<const N: usize>(&self, inputs: &mut [[Id; N]]) {
        inputs.arrange_by_key(|input| Reverse(self.manager.entry(input[N - 1]).level));
    }

    /// The function that holds when at least `k` of the inputs do.
    pub fn at_least(&mut self, k: usize, inputs: &[Id]) -> Result<Id, Halt> {
        // Entry j holds "at least j of the inputs so far".
        let mut at_least = vec![FALSE; k + 1];
        at_least[0] = TRUE;
        for (done, &input) in inputs.iter().enumerate() {
            let fewest = k.saturating_sub(inputs.len() - done - 1).max(1);
            for count in (fewest..=k.min(done + 1)).rev() {
                at_least[count] = self.ite(input, at_least[count - 1], at_least[count])?;
            }
        }
        Ok(at_least[k])
    }

    /// A finished diagram with a function in the place of each variable.
    pub fn compose(&mut self, bdd: &Bdd, inputs: &[Id]) -> Result<Id, Halt> {
        let functions = bdd.fold([FALSE, TRUE], |mut level| {
            let input = inputs[level.input.index()];
            level.try_each(|&low, &high| self.ite(input, high, low))
        })?;
        Ok(functions[bdd.root as usize])
    }
}
