//! Families of sets under construction, as ZDDs.

use super::manager::{Entry, Halt, Id, Manager};
use crate::budget::Budget;
use crate::structure::diagram::{FALSE, Input, TERMINALS, TRUE, Zdd};

pub(crate) struct ZddManager {
    pub manager: Manager,
}

impl ZddManager {
    pub fn new(budget: &Budget) -> Self {
        Self {
            manager: Manager::new(budget),
        }
    }

    /// The finished diagram of a family. `inputs` lists the levels from the top.
    pub fn freeze(&self, family: Id, inputs: &[Input]) -> Zdd {
        self.manager.freeze(family, inputs)
    }

    /// The sets of `low`, and those of `high` with the level's input added.
    #[inline(always)]
    pub fn node(&mut self, level: u32, low: Id, high: Id) -> Result<Id, Halt> {
        if high == FALSE {
            Ok(low)
        } else {
            self.manager.unique_node(Entry { level, low, high })
        }
    }

    /// The sets of both families.
    pub fn union(&mut self, f: Id, g: Id) -> Result<Id, Halt> {
        let [f, g] = [f.min(g), f.max(g)];
        if f == FALSE || f == g {
            return Ok(g);
        }
        if let Some(known) = self.manager.cache_lookup(f, g) {
            return Ok(known);
        }
        self.manager.step()?;
        let level = self.manager.entry(f).level.min(self.manager.entry(g).level);
        let [[f0, f1], [g0, g1]] = [f, g].map(|family| self.halves(family, level));
        let low = self.union(f0, g0)?;
        let high = self.union(f1, g1)?;
        let result = self.node(level, low, high)?;
        self.manager.cache_insert(f, g, result);
        Ok(result)
    }

    /// Each set with the level's input added. It can share the cache with [`union`](Self::union).
    pub fn with(&mut self, f: Id, level: u32) -> Result<Id, Halt> {
        let top = self.manager.entry(f);
        if top.level >= level {
            let [without, with] = self.halves(f, level);
            let all = self.union(without, with)?;
            return self.node(level, FALSE, all);
        }
        // No node has so large an id.
        let key = !level;
        if let Some(known) = self.manager.cache_lookup(f, key) {
            return Ok(known);
        }
        self.manager.step()?;
        let low = self.with(top.low, level)?;
        let high = self.with(top.high, level)?;
        let result = self.node(top.level, low, high)?;
        self.manager.cache_insert(f, key, result);
        Ok(result)
    }

    /// The sets without the input of a level that is not below the family's, and those with it.
    fn halves(&self, f: Id, level: u32) -> [Id; 2] {
        let entry = self.manager.entry(f);
        if entry.level == level {
            [entry.low, entry.high]
        } else {
            [f, FALSE]
        }
    }

    /// The sets of `f` that are not in `g` or, with `SUPERSETS`, that hold no set of `g` (Rauzy
    /// 1993).
    ///
    /// Both must be minimal families. The two operations would share the cache, so a manager serves
    /// only one of them.
    pub fn without<const SUPERSETS: bool>(&mut self, f: Id, mut g: Id) -> Result<Id, Halt> {
        let a = self.manager.entry(f);
        // A set of `g` with an input above all those of `f` removes nothing.
        while f != FALSE && self.manager.entry(g).level < a.level {
            g = self.manager.entry(g).low;
        }
        if f == FALSE || f == g || SUPERSETS && g == TRUE {
            return Ok(FALSE);
        }
        if g < TERMINALS {
            return Ok(f);
        }
        if let Some(known) = self.manager.cache_lookup(f, g) {
            return Ok(known);
        }

        self.manager.step()?;
        let b = self.manager.entry(g);
        let (g0, g1) = if b.level == a.level {
            (b.low, b.high)
        } else {
            (g, FALSE)
        };
        let low = self.without::<SUPERSETS>(a.low, g0)?;
        let mut high = self.without::<SUPERSETS>(a.high, g1)?;
        if SUPERSETS {
            high = self.without::<SUPERSETS>(high, g0)?;
        }
        let result = self.node(a.level, low, high)?;
        self.manager.cache_insert(f, g, result);
        Ok(result)
    }
}
