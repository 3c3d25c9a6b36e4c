//! Boolean functions as decision diagrams with complement edges. 0 is false and 1 is true.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use super::store::{Entry, Halt, Id, Store};
use crate::numeric::Pair;
use crate::structure::circuit::Diagram;

pub(crate) struct Bdd(pub Store);

impl Bdd {
    /// No low edge is a complement, which makes each function's diagram unique.
    #[inline(always)]
    pub fn node(&mut self, level: u32, low: Id, high: Id) -> Result<Id, Halt> {
        if low == high {
            return Ok(low);
        }
        Ok(self.0.intern(Entry { level, low: low & !1, high: high ^ low & 1 })? | low & 1)
    }

    /// The top level of two functions, and their low and high cofactors there.
    #[inline(always)]
    pub fn cofactors(&self, f: Id, g: Id) -> (u32, [Id; 2], [Id; 2]) {
        let (a, b) = (self.0.entry(f), self.0.entry(g));
        let level = a.level.min(b.level);
        let split = |id: Id, entry: Entry| match entry.level == level {
            true => [entry.low ^ id & 1, entry.high ^ id & 1],
            false => [id; 2],
        };
        (level, split(f, a), split(g, b))
    }

    #[inline(always)]
    pub fn and(&mut self, f: Id, g: Id) -> Result<Id, Halt> {
        let (f, g) = (f.min(g), f.max(g));
        match () {
            () if f == 0 || f ^ g == 1 => Ok(0),
            () if f == 1 || f == g => Ok(g),
            () => self.0.recall(f, g).map_or_else(|| self.descend(f, g), Ok),
        }
    }

    fn descend(&mut self, f: Id, g: Id) -> Result<Id, Halt> {
        self.0.step()?;
        let (level, [f0, f1], [g0, g1]) = self.cofactors(f, g);
        self.0.expect(f1, g1);
        self.0.expect(f0, g0);
        let (low, high) = (self.and(f0, g0)?, self.and(f1, g1)?);
        let result = self.node(level, low, high)?;
        self.0.remember(f, g, result);
        Ok(result)
    }

    pub fn or(&mut self, f: Id, g: Id) -> Result<Id, Halt> {
        Ok(self.and(f ^ 1, g ^ 1)? ^ 1)
    }

    /// `high` where `condition` holds, else `low`.
    pub fn choose(&mut self, condition: Id, low: Id, high: Id) -> Result<Id, Halt> {
        let (high, low) = (self.and(condition, high)?, self.and(condition ^ 1, low)?);
        self.or(low, high)
    }

    /// Lowest first, so that each step works near the top of what it has.
    pub fn sort(&self, inputs: &mut [Id]) {
        inputs.sort_by_key(|&input| Reverse(self.0.entry(input).level));
    }

    /// Folds inputs into `tally`, whose entry j holds "at least j of those so far".
    pub fn at_least(&mut self, needs: usize, inputs: &[Id]) -> Result<Id, Halt> {
        let mut tally = vec![0; needs + 1];
        tally[0] = 1;
        for (done, &input) in inputs.iter().enumerate() {
            let fewest = needs.saturating_sub(inputs.len() - done - 1).max(1);
            for count in (fewest..=needs.min(done + 1)).rev() {
                tally[count] = self.choose(input, tally[count], tally[count - 1])?;
            }
        }
        Ok(tally[needs])
    }

    /// The chances that a function is true and false, given those of each level.
    pub fn chance(&self, function: Id, levels: &[Pair]) -> Pair {
        let mut reach = BTreeMap::from([(function, 1.0)]);
        while let Some(last) = reach.last_entry().filter(|last| *last.key() > 1) {
            let (id, weight) = last.remove_entry();
            let (level, [low, high], _) = self.cofactors(id, id);
            *reach.entry(low).or_default() += weight * levels[level as usize].q;
            *reach.entry(high).or_default() += weight * levels[level as usize].p;
        }
        Pair { p: reach.get(&1).copied().unwrap_or(0.0), q: reach.get(&0).copied().unwrap_or(0.0) }
    }

    /// A frozen diagram with a function in the place of each variable.
    pub fn compose(&mut self, diagram: &Diagram, inputs: &[Id]) -> Result<Id, Halt> {
        let mut ids = vec![0, 1];
        for (input, nodes) in diagram.by_level() {
            for node in nodes {
                ids.push(self.choose(inputs[input.index()], ids[node.low as usize], ids[node.high as usize])?);
            }
        }
        Ok(ids[diagram.root as usize])
    }
}
