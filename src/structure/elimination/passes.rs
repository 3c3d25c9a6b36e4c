//! The pass up the tree, which gives the answer, and the reverse pass, which gives its derivative
//! by each entry of each factor (Darwiche 2003).

use std::mem::take;

use super::bag::Bag;
use super::factors::{Entry, Goal};
use super::join::{Join, Workspace};
use super::numbers::Signed;
use super::partitions::{Kind, Space};
use super::plan::{Plan, Step};
use crate::budget::Budget;
use crate::error::Result;
use crate::numeric::{Conditional, DoubleDouble, Precise, Probability};

/// Stands for the ground among the vertices of a layout.
const GROUND: u32 = u32::MAX;
/// From so many steps on, the two halves of a reverse step run side by side.
const WORTH_THREADS: f64 = 1e4;

/// One run of a plan.
pub(super) struct Passes<'a> {
    pub plan: &'a Plan,
    pub inputs: &'a [Precise],
    pub goes_back: bool,
    /// What multiplies the plan's steps in these numbers.
    pub slowdown: f64,
    pub workspace: &'a Workspace,
    pub budget: &'a Budget,
}

/// What a run finds.
pub(super) struct Readings {
    pub whole: Precise,
    /// After a reverse pass, one for each input. From one source to all, there is none.
    pub inputs: Vec<Conditional>,
    /// From one source to all, the chance that each vertex is reached if it works.
    pub vertices: Vec<Precise>,
}

impl Passes<'_> {
    pub fn run<T: Signed>(&self) -> Result<Readings> {
        let plan = self.plan;
        let mut tables: Vec<Vec<T>> = (0..plan.entries.len())
            .map(|factor| self.table(factor))
            .collect();
        let mut done = 0.0;
        for step in &plan.steps {
            self.pay(step, &mut done)?;
            let [left, right, result] = step.spaces;
            let operands = step.operands.map(|table| tables[table].as_slice());
            let table = Join::new(step.bag, [left, right], result).run(
                operands,
                self.workspace,
                self.budget,
            )?;
            tables.push(table);
            if !self.goes_back {
                step.operands
                    .iter()
                    .for_each(|&table| tables[table] = Vec::new());
            }
        }
        let root = tables.pop().unwrap_or_default();
        let mut readings = Readings {
            whole: self.chance(total(&root, plan.ends(&plan.root))),
            inputs: Vec::new(),
            vertices: Vec::new(),
        };
        if self.goes_back {
            let slopes = self.reverse(tables, done)?;
            if plan.factors.goal == Goal::EachApart {
                readings.vertices = self.vertices(&slopes);
            } else {
                readings.inputs = self.conditionals(&slopes);
            }
        }
        Ok(readings)
    }

    fn pay(&self, step: &Step, done: &mut f64) -> Result<()> {
        *done += step.cost;
        if step.cost > WORTH_THREADS {
            let passes = if self.goes_back { 3.0 } else { 1.0 };
            let total: f64 = self.plan.steps.iter().map(|step| step.cost).sum();
            self.budget
                .report("eliminating vertices", *done, Some(passes * total));
        }
        self.budget.spend((step.cost * self.slowdown) as usize)
    }

    /// A factor's entries. The larger side of its input is exactly the rest of the smaller.
    fn table<T: Signed>(&self, factor: usize) -> Vec<T> {
        let condition = self.plan.factors.list[factor].condition;
        let given = condition.map_or(Precise::certain(true), |input| self.inputs[input]);
        let works = given.p < given.q;
        let smaller = T::from(*given.of(works));
        let chance = Probability {
            p: smaller,
            q: T::one().minus(smaller),
        };
        let chance = if works { chance } else { chance.swapped() };
        self.plan.entries[factor]
            .iter()
            .map(|entry| entry.value(&chance))
            .collect()
    }

    /// R and Q from the one that the goal sums.
    fn chance<T: Signed>(&self, sum: T) -> Precise {
        let side = |value: T| {
            let value: DoubleDouble = value.into();
            if value.get() > 0.0 { value } else { 0.0.into() }
        };
        let chance = Probability {
            p: side(sum),
            q: side(T::one().minus(sum)),
        };
        match self.plan.factors.goal {
            Goal::Apart | Goal::EachApart => chance.swapped(),
            Goal::Together | Goal::AllTogether => chance,
        }
    }

    /// For each factor, the answer's derivative by each of its entries.
    fn reverse<T: Signed>(&self, mut tables: Vec<Vec<T>>, mut done: f64) -> Result<Vec<Vec<T>>> {
        let plan = self.plan;
        let has_ground = plan.factors.goal == Goal::EachApart;
        let root = if has_ground {
            plan.root.behind(GROUND)
        } else {
            plan.root.clone()
        };
        let one_if = |counts| if counts { T::one() } else { T::zero() };
        let mut slopes = vec![Vec::new(); tables.len()];
        slopes.push(plan.ends(&root).into_iter().map(one_if).collect());

        for step in plan.steps.iter().rev() {
            self.pay(step, &mut done)?;
            self.pay(step, &mut done)?;
            let above = slopes.pop().unwrap_or_default();
            let operands = step.operands.map(|table| take(&mut tables[table]));
            let slope = |side: usize| {
                let join = reverse_join(step, side, has_ground);
                join.run([&above, &operands[side ^ 1]], self.workspace, self.budget)
            };
            let both = if step.cost > WORTH_THREADS {
                self.budget.try_map_parallel(2, slope)?
            } else {
                vec![slope(0)?, slope(1)?]
            };
            for (table, slope) in step.operands.into_iter().zip(both) {
                slopes[table] = slope;
            }
        }
        Ok(slopes)
    }

    /// The answer is linear in each factor, so the factor's slopes give it for either state.
    fn conditionals<T: Signed>(&self, slopes: &[Vec<T>]) -> Vec<Conditional> {
        let plan = self.plan;
        let mut inputs = vec![Conditional::idle(Precise::certain(true)); self.inputs.len()];
        for ((factor, entries), slopes) in plan.factors.list.iter().zip(&plan.entries).zip(slopes) {
            let Some(input) = factor.condition else {
                continue;
            };
            let [always, works, fails] = [Entry::One, Entry::Works, Entry::Fails]
                .map(|kind| total(slopes, entries.iter().map(|&entry| entry == kind)));
            let gain: DoubleDouble = works.minus(fails).into();
            let sign = if plan.factors.goal == Goal::Apart {
                -1.0
            } else {
                1.0
            };
            inputs[input] = Conditional {
                works: self.chance(always.plus(&works)),
                fails: self.chance(always.plus(&fails)),
                birnbaum: sign * gain.get(),
            };
        }
        inputs
    }

    /// A vertex's Q is the slope of its own factor where it has the ground's colour.
    fn vertices<T: Signed>(&self, slopes: &[Vec<T>]) -> Vec<Precise> {
        let layouts = self.plan.layouts.iter().zip(slopes);
        layouts
            .take_while(|(layout, _)| layout.vertices.len() == 1)
            .map(|(layout, slopes)| {
                let levels = layout.behind(GROUND).levels([GROUND, layout.vertices[0]]);
                self.chance(total(
                    slopes,
                    levels.into_iter().map(|[ground, own]| ground == own),
                ))
            })
            .collect()
    }
}

fn total<T: Signed>(table: &[T], counts: impl IntoIterator<Item = bool>) -> T {
    let entries = table.iter().zip(counts).filter(|(_, counts)| *counts);
    entries.fold(T::zero(), |sum, (entry, _)| sum.plus(entry))
}

/// The join that gives one operand's slopes, from the result's slopes and the other operand. The
/// ground, if there is one, stands first in the bag and in every table of slopes.
fn reverse_join(step: &Step, side: usize, has_ground: bool) -> Join {
    let shift = usize::from(has_ground);
    let shifted = |kind: Kind| Kind {
        failing: kind.failing << shift,
        ..kind
    };
    let space = |table: usize, has_ground: bool| Space {
        members: step.spaces[table].members << shift | u32::from(has_ground),
        kind: shifted(step.spaces[table].kind),
    };
    let bag = Bag {
        len: step.bag.len + shift,
        kept: step.bag.kept + shift,
        kind: shifted(step.bag.kind),
        ..step.bag
    };
    Join::new(
        bag,
        [space(2, has_ground), space(side ^ 1, false)],
        space(side, has_ground),
    )
}
