//! Derivatives of every vertex's Q at once, by differentiating both passes along one direction
//! (forward over reverse mode; Pearlmutter 1994). Each direction costs about two reverse passes.
//!
//! Along the inputs' failure frequencies, a vertex's Q changes by its own failure frequency. Along
//! weights on the vertices, it is the weighted sum of their Q that comes out, with its slope by each
//! input.

use std::mem::take;

use super::factors::{Entry, Factor, Rule};
use super::numbers::Signed;
use super::passes::{GROUND, Passes, RESULT, total};
use super::plan::Step;
use crate::error::Result;
use crate::numeric::DoubleDouble;

#[derive(Clone, Copy)]
pub(crate) enum Direction<'a> {
    /// For each input, how often it fails.
    Frequencies(&'a [f64]),
    /// For each vertex, what it is worth.
    Weights(&'a [f64]),
}

/// How fast each table and each table of slopes changes. An empty one does not.
pub(super) struct Tangent<'a, T> {
    direction: Direction<'a>,
    /// What the direction was divided by, so that the numbers stay as small as probabilities.
    scale: f64,
    tables: Vec<Vec<T>>,
    slopes: Vec<Vec<T>>,
}

impl<'a, T: Signed> Tangent<'a, T> {
    /// The pass up, beside the finished one that gave `values`.
    pub fn new(direction: Direction<'a>, values: &[Vec<T>], passes: &Passes) -> Result<Self> {
        let plan = passes.plan;
        let amounts = plan.factors.list.iter().map(|factor| match direction {
            Direction::Frequencies(of) => factor.condition.map_or(0.0, |input| of[input]),
            Direction::Weights(of) if factor.rule == Rule::Vertex => of[factor.ends[0] as usize],
            Direction::Weights(_) => 0.0,
        });
        let mut tangent = Self {
            direction,
            scale: amounts.clone().sum(),
            tables: Vec::new(),
            slopes: vec![Vec::new(); values.len() + 1],
        };
        for (factor, amount) in amounts.enumerate() {
            let table = tangent.of_factor(factor, amount, passes);
            tangent.tables.push(table);
        }

        let ground = tangent.has_ground();
        for step in &plan.steps {
            let mut sum = Vec::new();
            for side in 0..2 {
                let own = tangent.tables[step.operands[side]].as_slice();
                let other = values[step.operands[side ^ 1]].as_slice();
                let terms = [(side, ground, own), (side ^ 1, false, other)];
                add(&mut sum, passes.join(step, terms, (RESULT, ground))?);
            }
            tangent.tables.push(sum);
        }
        Ok(tangent)
    }

    /// A weight sits where its vertex has the ground's colour, so those tables have the ground.
    fn has_ground(&self) -> bool {
        matches!(self.direction, Direction::Weights(_))
    }

    /// Whether [`finish`](Self::finish) reads this factor's slopes.
    fn reads(&self, factor: &Factor) -> bool {
        match self.direction {
            Direction::Frequencies(_) => factor.rule == Rule::Vertex,
            Direction::Weights(_) => factor.condition.is_some(),
        }
    }

    fn of_factor(&self, factor: usize, amount: f64, passes: &Passes) -> Vec<T> {
        if amount == 0.0 {
            return Vec::new();
        }
        let amount = T::from(DoubleDouble::from(amount / self.scale));
        if self.has_ground() {
            let layout = &passes.plan.layouts[factor];
            let levels = layout.behind(GROUND).levels([GROUND, layout.vertices[0]]);
            let weight = |[ground, own]: [_; 2]| if ground == own { amount } else { T::zero() };
            return levels.into_iter().map(weight).collect();
        }
        let change = |entry: &Entry| match entry {
            Entry::Fails => amount,
            Entry::Works => T::zero().minus(amount),
            Entry::Zero | Entry::One => T::zero(),
        };
        passes.plan.entries[factor].iter().map(change).collect()
    }

    /// One step of the reverse pass, whose result has the slopes `above`.
    pub fn step_back(
        &mut self,
        step: &Step,
        above: &[T],
        operands: &[Vec<T>; 2],
        passes: &Passes,
    ) -> Result<()> {
        let ground = self.has_ground();
        let own_above = self.slopes.pop().unwrap_or_default();
        let own = step.operands.map(|table| take(&mut self.tables[table]));
        for side in 0..2 {
            let factor = passes.plan.factors.list.get(step.operands[side]);
            if factor.is_some_and(|factor| !self.reads(factor)) {
                continue;
            }
            let other = side ^ 1;
            let target = (side, !ground);
            let first = [
                (RESULT, !ground, &own_above[..]),
                (other, false, &operands[other]),
            ];
            let second = [(RESULT, true, above), (other, ground, &own[other])];
            let mut sum = passes.join(step, first, target)?;
            add(&mut sum, passes.join(step, second, target)?);
            self.slopes[step.operands[side]] = sum;
        }
        Ok(())
    }

    /// Along frequencies, that of each vertex. Along weights, the slope by each factor's q.
    pub fn finish(self, passes: &Passes) -> Vec<f64> {
        let scaled = |value: T| self.scale * Into::<DoubleDouble>::into(value).get().max(0.0);
        if !self.has_ground() {
            return passes.at_the_ground(&self.slopes).map(scaled).collect();
        }
        let slope = |(entries, slopes): (&Vec<Entry>, &Vec<T>)| {
            let [fails, works] = [Entry::Fails, Entry::Works]
                .map(|kind| total(slopes, entries.iter().map(|&entry| entry == kind)));
            scaled(fails.minus(works))
        };
        passes
            .plan
            .entries
            .iter()
            .zip(&self.slopes)
            .map(slope)
            .collect()
    }
}

fn add<T: Signed>(sum: &mut Vec<T>, table: Vec<T>) {
    if sum.is_empty() {
        *sum = table;
        return;
    }
    for (entry, other) in sum.iter_mut().zip(&table) {
        *entry = entry.plus(other);
    }
}
