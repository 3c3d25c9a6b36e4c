//! The pass up the tree, which gives the answer, and the reverse pass, which gives its derivative
//! by each entry of each factor (Darwiche 2003).

use std::mem::take;

use super::bag::Bag;
use super::factors::{Entry, Goal, Rule};
use super::join::{Join, Workspace};
use super::numbers::Signed;
use super::partitions::{Kind, Space};
use super::plan::{Plan, Step};
use super::tangent::{Direction, Tangent};
use crate::budget::Budget;
use crate::error::Result;
use crate::numeric::{Conditional, DoubleDouble, Precise, Probability};

/// Stands for the ground among the vertices of a layout.
pub(super) const GROUND: u32 = u32::MAX;
/// The third table of a step, after its two operands.
pub(super) const RESULT: usize = 2;
/// From so many steps on, the two halves of a reverse step run side by side.
const WORTH_THREADS: f64 = 1e4;

/// One run of a plan.
pub(super) struct Passes<'a> {
    pub plan: &'a Plan,
    pub inputs: &'a [Precise],
    pub goes_back: bool,
    /// From one source to all, what the vertices' Q are also differentiated along.
    pub directions: &'a [Direction<'a>],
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
    /// What each direction [comes to](Tangent::finish).
    pub tangents: Vec<Vec<f64>>,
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
            let operands = [0, 1].map(|side| (side, false, &tables[step.operands[side]][..]));
            let table = self.join(step, operands, (RESULT, false))?;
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
            tangents: Vec::new(),
        };
        if self.goes_back {
            let mut tangents = Vec::new();
            for &direction in self.directions {
                tangents.push(Tangent::new(direction, &tables, self)?);
            }
            let slopes = self.reverse(tables, &mut tangents, done)?;
            readings
                .tangents
                .extend(tangents.into_iter().map(|each| each.finish(self)));
            if plan.factors.goal == Goal::EachApart {
                readings.vertices = self
                    .at_the_ground(&slopes)
                    .map(|q| self.chance(q))
                    .collect();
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
            self.budget
                .report("eliminating vertices", *done, Some(passes * self.plan.cost));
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
    fn reverse<T: Signed>(
        &self,
        mut tables: Vec<Vec<T>>,
        tangents: &mut [Tangent<T>],
        mut done: f64,
    ) -> Result<Vec<Vec<T>>> {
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
                // With the ground, only the vertices' slopes are read.
                let factor = plan.factors.list.get(step.operands[side]);
                if has_ground && factor.is_some_and(|factor| factor.rule != Rule::Vertex) {
                    return Ok(Vec::new());
                }
                let terms = [
                    (RESULT, has_ground, &above[..]),
                    (side ^ 1, false, &operands[side ^ 1]),
                ];
                self.join(step, terms, (side, has_ground))
            };
            let both = if step.cost > WORTH_THREADS {
                self.budget.try_map_parallel(2, slope)?
            } else {
                vec![slope(0)?, slope(1)?]
            };
            for (table, slope) in step.operands.into_iter().zip(both) {
                slopes[table] = slope;
            }
            for tangent in tangents.iter_mut() {
                tangent.step_back(step, &above, &operands, self)?;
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

    /// For each vertex, the slope of its own factor where it has the ground's colour. That is its Q.
    pub fn at_the_ground<T: Signed>(&self, slopes: &[Vec<T>]) -> impl Iterator<Item = T> {
        let layouts = self.plan.layouts.iter().zip(slopes);
        layouts
            .take_while(|(layout, _)| layout.vertices.len() == 1)
            .map(|(layout, slopes)| {
                let levels = layout.behind(GROUND).levels([GROUND, layout.vertices[0]]);
                total(
                    slopes,
                    levels.into_iter().map(|[ground, own]| ground == own),
                )
            })
    }

    /// Any one of a step's three tables from the other two. Each comes with its place in the step,
    /// and with whether it has the ground, which then stands first in the bag. An empty table is 0.
    pub fn join<T: Signed>(
        &self,
        step: &Step,
        operands: [(usize, bool, &[T]); 2],
        (target, target_has_ground): (usize, bool),
    ) -> Result<Vec<T>> {
        let tables = operands.map(|(.., table)| table);
        if tables.iter().any(|table| table.is_empty()) {
            return Ok(Vec::new());
        }
        let shift = usize::from(operands.iter().any(|&(_, has_ground, _)| has_ground));
        let shifted = |kind: Kind| Kind {
            failing: kind.failing << shift,
            ..kind
        };
        let space = |place: usize, has_ground: bool| Space {
            members: step.spaces[place].members << shift | u32::from(has_ground),
            kind: shifted(step.spaces[place].kind),
        };
        let bag = Bag {
            len: step.bag.len + shift,
            kept: step.bag.kept + shift,
            kind: shifted(step.bag.kind),
            parts_first_two: shift == 1 && step.has_source,
            ..step.bag
        };
        let spaces = operands.map(|(place, has_ground, _)| space(place, has_ground));
        Join::new(bag, spaces, space(target, target_has_ground)).run(
            tables,
            self.workspace,
            self.budget,
        )
    }
}

pub(super) fn total<T: Signed>(table: &[T], counts: impl IntoIterator<Item = bool>) -> T {
    let entries = table.iter().zip(counts).filter(|(_, counts)| *counts);
    entries.fold(T::zero(), |sum, (entry, _)| sum.plus(entry))
}
