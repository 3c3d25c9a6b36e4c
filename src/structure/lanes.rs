//! A circuit evaluated at several times at once, with its derivatives.

use std::ops::Range;

use super::{Circuit, Diagram, Input};
use crate::budget::Budget;
use crate::error::Result;
use crate::numeric::calculus::{Faint, Real};
use crate::numeric::{Pair, Weight};

/// Times in one pass.
pub(crate) const LANES: usize = 8;

/// One value for each of those times. Lanes never mix, so a result does not depend on its neighbours or on the CPU.
#[derive(Clone, Copy, Debug)]
#[repr(align(64))]
pub(crate) struct Lanes(pub [f64; LANES]);

impl Lanes {
    #[inline(always)]
    fn each(f: impl Fn(usize) -> f64) -> Self {
        let mut lanes = [0.0; LANES];
        for (lane, value) in lanes.iter_mut().enumerate() {
            *value = f(lane);
        }
        Self(lanes)
    }
}

impl Weight for Lanes {
    #[inline(always)]
    fn zero() -> Self {
        Self([0.0; LANES])
    }
    #[inline(always)]
    fn one() -> Self {
        Self([1.0; LANES])
    }
    #[inline(always)]
    fn plus(&self, other: &Self) -> Self {
        Self::each(|lane| self.0[lane] + other.0[lane])
    }
    #[inline(always)]
    fn times(&self, other: &Self) -> Self {
        Self::each(|lane| self.0[lane] * other.0[lane])
    }
}

/// A weight in which derivatives can be taken.
pub(crate) trait Smooth: Weight + Copy {
    /// How much likelier `high` is to work than `low`, from the side that has the smaller numbers.
    fn gap(high: &Pair<Self>, low: &Pair<Self>) -> Self;
}

impl Smooth for f64 {
    #[inline(always)]
    fn gap(high: &Pair, low: &Pair) -> Self {
        let (by_p, by_q) = (high.p - low.p, low.q - high.q);
        if high.p < low.q { by_p } else { by_q }
    }
}

impl Smooth for Faint {
    fn gap(high: &Pair<Self>, low: &Pair<Self>) -> Self {
        if high.p.value() < low.q.value() { high.p.minus(&low.p) } else { low.q.minus(&high.q) }
    }
}

impl Smooth for Lanes {
    #[inline(always)]
    fn gap(high: &Pair<Self>, low: &Pair<Self>) -> Self {
        Self::each(|lane| f64::gap(&high.lane(lane), &low.lane(lane)))
    }
}

impl Pair<Lanes> {
    #[inline(always)]
    pub fn lane(&self, lane: usize) -> Pair {
        Pair { p: self.p.0[lane], q: self.q.0[lane] }
    }
}

/// R and Q at a time, and the rate at which Q grows.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Trend<T = f64> {
    pub chance: Pair<T>,
    pub density: T,
}

impl<T: Weight> Trend<T> {
    pub fn steady(chance: Pair<T>) -> Self {
        Self { chance, density: T::zero() }
    }
}

impl Trend<Lanes> {
    pub fn lane(&self, lane: usize) -> Trend {
        Trend { chance: self.chance.lane(lane), density: self.density.0[lane] }
    }

    pub fn set(&mut self, lane: usize, value: Trend) {
        (self.chance.p.0[lane], self.chance.q.0[lane]) = (value.chance.p, value.chance.q);
        self.density.0[lane] = value.density;
    }
}

#[inline(always)]
fn mix<T: Weight>(by: &Pair<T>, high: &T, low: &T) -> T {
    by.p.times(high).plus(&by.q.times(low))
}

#[inline(always)]
fn decide<T: Weight>(by: &Pair<T>, high: &Pair<T>, low: &Pair<T>) -> Pair<T> {
    Pair { p: mix(by, &high.p, &low.p), q: mix(by, &high.q, &low.q) }
}

/// Runs `kernel` with the widest instructions that this CPU has. Only what is inlined into it gets them.
fn vectorised<T>(kernel: impl FnMut() -> T) -> T {
    // Given a closure directly, pulp calls it through a shim that the compiler may leave out of line.
    struct Kernel<F>(F);

    impl<T, F: FnMut() -> T> pulp::WithSimd for Kernel<F> {
        type Output = T;

        #[inline(always)]
        fn with_simd<S: pulp::Simd>(mut self, _: S) -> T {
            (self.0)()
        }
    }

    pulp::Arch::new().dispatch(Kernel(kernel))
}

/// A circuit as straight-line steps on slots. A slot is reused once its last reader is done, so a pass holds about one
/// level of the diagram, and stays in cache.
#[derive(Debug)]
pub(crate) struct Program {
    /// What decides, with a module given by its slot, and the steps that it decides.
    levels: Vec<(Input, Range<usize>)>,
    /// The slots of the high child, the low child and the result.
    steps: Vec<[u32; 3]>,
    slots: usize,
    root: usize,
}

impl Program {
    pub fn new(circuit: &Circuit, budget: &Budget) -> Result<Self> {
        budget.make_room(circuit.size() * 28)?;
        let mut program = Self { levels: Vec::new(), steps: Vec::with_capacity(circuit.size()), slots: 2, root: 1 };
        let (mut free, mut roots) = (Vec::new(), Vec::new());
        for diagram in &circuit.modules {
            budget.spend(diagram.nodes.len())?;
            let mut last_reader = vec![0; diagram.nodes.len()];
            for (index, node) in diagram.nodes.iter().enumerate().skip(2) {
                (last_reader[node.low as usize], last_reader[node.high as usize]) = (index, index);
            }
            let mut slot = vec![Diagram::FAILS, Diagram::WORKS];
            for (input, level) in &diagram.levels {
                let first = program.steps.len();
                for index in level.start as usize..level.end as usize {
                    let [high, low] = [diagram.nodes[index].high, diagram.nodes[index].low].map(|node| node as usize);
                    free.extend([high, low].iter().filter(|&&n| n > 1 && last_reader[n] == index).map(|&n| slot[n]));
                    let target = free.pop().unwrap_or(program.slots as u32);
                    program.slots = program.slots.max(target as usize + 1);
                    program.steps.push([slot[high], slot[low], target]);
                    slot.push(target);
                }
                let input = if let Input::Module(module) = *input { Input::Module(roots[module]) } else { *input };
                program.levels.push((input, first..program.steps.len()));
            }
            program.root = slot[diagram.root as usize] as usize;
            roots.push(program.root);
        }
        budget.make_room(program.slots * size_of::<Trend<Lanes>>())?;
        Ok(program)
    }

    /// The work of one pass, in steps of the budget.
    pub fn cost(&self) -> usize {
        self.steps.len() / 4 + self.levels.len()
    }

    /// The variables that it reads.
    pub fn variables(&self) -> impl Iterator<Item = usize> {
        self.levels.iter().filter_map(|level| if let Input::Variable(index) = level.0 { Some(index) } else { None })
    }

    /// The system's trend from those of its variables. `slots` is scratch space.
    pub fn trend<T: Smooth>(&self, variable: impl Fn(usize) -> Trend<T>, slots: &mut Vec<Trend<T>>) -> Trend<T> {
        self.run(
            variable,
            Trend::steady,
            slots,
            #[inline(always)]
            |by, high, low| Trend {
                chance: decide(&by.chance, &high.chance, &low.chance),
                density: mix(&by.chance, &high.density, &low.density)
                    .plus(&by.density.times(&T::gap(&high.chance, &low.chance))),
            },
        )
    }

    /// R and Q alone.
    pub fn chance<T: Smooth>(&self, variable: impl Fn(usize) -> Pair<T>, slots: &mut Vec<Pair<T>>) -> Pair<T> {
        self.run(
            variable,
            |chance| chance,
            slots,
            #[inline(always)]
            |by, high, low| decide(by, high, low),
        )
    }

    fn run<T: Weight, V: Copy>(
        &self,
        variable: impl Fn(usize) -> V,
        constant: impl Fn(Pair<T>) -> V,
        slots: &mut Vec<V>,
        step: impl Fn(&V, &V, &V) -> V,
    ) -> V {
        slots.resize(self.slots, constant(Pair::certain(false)));
        slots[Diagram::WORKS as usize] = constant(Pair::certain(true));
        let slots = slots.as_mut_slice();
        vectorised(
            #[inline(always)]
            || {
                for (input, steps) in &self.levels {
                    let by = match *input {
                        Input::Variable(index) => variable(index),
                        Input::Module(slot) => slots[slot],
                    };
                    for &[high, low, target] in &self.steps[steps.clone()] {
                        slots[target as usize] = step(&by, &slots[high as usize], &slots[low as usize]);
                    }
                }
                slots[self.root]
            },
        )
    }
}

impl Circuit {
    /// R and Q, and ∂R/∂p for each variable: one pass up and one down.
    pub fn gradient<T: Smooth>(&self, variables: &[Pair<T>], budget: &Budget) -> Result<(Pair<T>, Vec<T>)> {
        budget.make_room(self.size() * 3 * size_of::<T>())?;
        budget.spend(self.size())?;
        Ok(vectorised(
            #[inline(always)]
            || self.up_and_down(variables),
        ))
    }

    #[inline(always)]
    fn up_and_down<T: Smooth>(&self, variables: &[Pair<T>]) -> (Pair<T>, Vec<T>) {
        let (mut values, mut roots) = (Vec::new(), Vec::<Pair<T>>::new());
        let chance = |input: Input, roots: &[Pair<T>]| match input {
            Input::Variable(index) => variables[index],
            Input::Module(index) => roots[index],
        };
        for diagram in &self.modules {
            let mut value = Vec::with_capacity(diagram.nodes.len());
            value.extend([Pair::certain(false), Pair::certain(true)]);
            for (input, level) in &diagram.levels {
                let by = chance(*input, &roots);
                for node in &diagram.nodes[level.start as usize..level.end as usize] {
                    value.push(decide(&by, &value[node.high as usize], &value[node.low as usize]));
                }
            }
            roots.push(value[diagram.root as usize]);
            values.push(value);
        }
        let (mut slopes, mut module_slopes) = (vec![T::zero(); variables.len()], vec![T::zero(); roots.len()]);
        for (module, (diagram, value)) in self.modules.iter().zip(&values).enumerate().rev() {
            let mut reach = vec![T::zero(); value.len()];
            reach[diagram.root as usize] = if module + 1 == roots.len() { T::one() } else { module_slopes[module] };
            for (input, level) in diagram.levels.iter().rev() {
                let (by, mut slope) = (chance(*input, &roots), T::zero());
                for index in level.start as usize..level.end as usize {
                    let (high, low) = (diagram.nodes[index].high as usize, diagram.nodes[index].low as usize);
                    slope = slope.plus(&reach[index].times(&T::gap(&value[high], &value[low])));
                    reach[high] = reach[high].plus(&reach[index].times(&by.p));
                    reach[low] = reach[low].plus(&reach[index].times(&by.q));
                }
                match *input {
                    Input::Variable(index) => slopes[index] = slope,
                    Input::Module(index) => module_slopes[index] = slope,
                }
            }
        }
        (roots.pop().unwrap_or_else(|| Pair::certain(true)), slopes)
    }
}
