//! Every input's effect on Q, to full relative precision, from one fold and one reverse pass
//! (after Dutuit and Rauzy 2001). Takes time n log l for n nodes on l levels.
//!
//! Q with a variable fixed is a sum of positive terms. Birnbaum's measure is a sum of differences
//! between two nodes' values, which can be far smaller than either. So values carry their rounding
//! error along, which doubles the digits, and a difference that cancels even so is expanded until
//! nothing does.

use std::collections::BTreeMap;

use super::{Bdd, Input};
use crate::budget::{Budget, cost};
use crate::error::Result;
use crate::numeric::{Probability, two_sum, vectorised};

/// Differences below this share of the values have lost too many of their 32 digits.
const CANCELLED: f64 = 1e-18;
/// Above this probability, differences are taken between the complements.
const NEARLY_SURE: f64 = 1.0 - 1e-6;
/// A node costs about twice what it does in a plain evaluation.
const NODES_PER_STEP: usize = cost::EVALUATIONS_PER_STEP / 2;
/// What a pair of nodes takes while a difference is expanded.
const STEPS_PER_PAIR: usize = 8;
const BYTES_PER_PAIR: usize = 48;

/// What a variable's state does to a probability.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Effect {
    /// The probability when the variable works: Q0.
    pub works: f64,
    /// The probability when it has failed: Q1.
    pub fails: f64,
    /// Q1 − Q0, to its own relative precision.
    pub birnbaum: f64,
}

impl Bdd {
    /// The chance that the function is in `state`, and each level's effect on that.
    pub fn effects(
        &self,
        chance: impl FnMut(Input) -> Probability,
        state: bool,
        budget: &Budget,
    ) -> Result<(f64, Vec<Effect>)> {
        budget.make_room(self.bytes_for::<(Value, f64)>())?;
        let module = Module {
            diagram: self,
            chances: self.inputs().map(chance).collect(),
            budget,
        };
        module.effects(state)
    }
}

/// The chance of going on from a node to the terminal in question.
#[derive(Clone, Copy, Default)]
struct Value {
    chance: f64,
    rounding_error: f64,
    /// The node's level, counted from 1. The terminals have 0.
    height: u32,
}

impl Value {
    /// This value, moved towards another by a share of the way. Each rounding is caught and carried
    /// along.
    #[inline(always)]
    fn towards(&self, other: &Self, share: f64, height: u32) -> Self {
        let (gap, gap_error) = two_sum(other.chance, -self.chance);
        let shift = share * gap;
        let (chance, sum_error) = two_sum(self.chance, shift);
        let carried = share.mul_add(
            gap_error + (other.rounding_error - self.rounding_error),
            self.rounding_error,
        );
        let rounding_error = carried + (share.mul_add(gap, -shift) + sum_error);
        Self {
            chance,
            rounding_error,
            height,
        }
    }

    #[inline(always)]
    fn minus(&self, other: &Self) -> f64 {
        (self.chance - other.chance) + (self.rounding_error - other.rounding_error)
    }
}

struct Module<'a> {
    diagram: &'a Bdd,
    /// For each level.
    chances: Vec<Probability>,
    budget: &'a Budget,
}

/// What the two passes find out about reaching one terminal.
struct Passes {
    values: Vec<Value>,
    reach: Vec<f64>,
    /// For each level, its effect, and the size of the terms that were subtracted to find it.
    levels: Vec<(Effect, f64)>,
}

impl Module<'_> {
    /// The chance that the module is in `state`, and each level's effect on that.
    fn effects(&self, state: bool) -> Result<(f64, Vec<Effect>)> {
        let mut passes = self.passes(state)?;
        let root = passes.values[self.diagram.root as usize];
        let chance = root.chance + root.rounding_error;
        let mut effects: Vec<Effect> = passes.levels.iter().map(|&(effect, _)| effect).collect();

        let mut sign = 1.0;
        if chance > NEARLY_SURE {
            drop(passes);
            passes = self.passes(!state)?;
            sign = -1.0;
        }
        for (level, (effect, (found, size))) in effects.iter_mut().zip(&passes.levels).enumerate() {
            let cancels = found.birnbaum.abs() < CANCELLED * size;
            effect.birnbaum = sign
                * if cancels {
                    self.expand(level, &passes)?
                } else {
                    found.birnbaum
                };
        }
        Ok((chance, effects))
    }

    fn values(&self, state: bool) -> Result<Vec<Value>> {
        let terminals = [!state, state].map(|is_goal| Value {
            chance: f64::from(is_goal),
            ..Value::default()
        });
        self.diagram.fold(terminals, |mut level| {
            self.budget.spend(level.nodes.len() / NODES_PER_STEP)?;
            let Probability { p, q } = self.chances[level.height];
            let height = level.height as u32 + 1;
            // Compiled for the processor's fused multiply-add, if it has one. The result is the
            // same without.
            vectorised(
                #[inline(always)]
                || {
                    level.each(
                        #[inline(always)]
                        |low, high| {
                            if p >= q {
                                high.towards(low, q, height)
                            } else {
                                low.towards(high, p, height)
                            }
                        },
                    );
                },
            );
            Ok(())
        })
    }

    fn passes(&self, state: bool) -> Result<Passes> {
        let values = self.values(state)?;
        let mut levels = vec![(Effect::default(), 0.0); self.chances.len()];
        let mut jumps = Jumps::new(levels.len());
        let reach = self.diagram.reverse(1.0, |mut level| {
            self.budget.spend(level.nodes.len() / NODES_PER_STEP)?;
            let below = level.height;
            let Probability { p, q } = self.chances[below];
            let mut own = Effect::default();
            level.each(|node, reach| {
                let low = &values[node.low as usize];
                let high = &values[node.high as usize];
                let fails = reach * low.chance;
                let works = reach * high.chance;
                own.birnbaum += reach * low.minus(high);
                own.fails += fails;
                own.works += works;
                jumps.note(below, low.height as usize, fails * q);
                jumps.note(below, high.height as usize, works * p);
                [reach * q, reach * p]
            });
            let jumped = jumps.finish_level(below);
            let effect = Effect {
                works: own.works + jumped,
                fails: own.fails + jumped,
                ..own
            };
            levels[below] = (effect, own.works.max(own.fails));
            Ok(())
        })?;
        Ok(Passes {
            values,
            reach,
            levels,
        })
    }

    /// A level's sum of differences, by following both children of each node down side by side
    /// until they either meet or differ clearly.
    fn expand(&self, level: usize, Passes { values, reach, .. }: &Passes) -> Result<f64> {
        let nodes = &self.diagram.nodes;
        // The pairs whose difference still cancels, the highest last, with their weights.
        let mut open = BTreeMap::<(u32, u32, u32), f64>::new();
        let mut sum = 0.0;
        let mut visit = |open: &mut BTreeMap<_, f64>, low: u32, high: u32, weight: f64| {
            let a = &values[low as usize];
            let b = &values[high as usize];
            if a.minus(b).abs() >= CANCELLED * a.chance.max(b.chance) {
                sum += weight * a.minus(b);
            } else if low != high && weight > 0.0 {
                *open.entry((a.height.max(b.height), low, high)).or_default() += weight;
            }
        };

        for place in self.diagram.levels[level].1.clone() {
            let node = nodes[place as usize];
            visit(&mut open, node.low, node.high, reach[place as usize]);
        }
        while let Some(((height, low, high), weight)) = open.pop_last() {
            self.budget.spend(STEPS_PER_PAIR)?;
            self.budget.hold(BYTES_PER_PAIR * open.len())?;
            let cofactors = |node: u32| {
                let own = nodes[node as usize];
                if values[node as usize].height == height {
                    [own.low, own.high]
                } else {
                    [node, node]
                }
            };
            let [low_failed, low_working] = cofactors(low);
            let [high_failed, high_working] = cofactors(high);
            let chance = self.chances[height as usize - 1];
            visit(&mut open, low_failed, high_failed, weight * chance.q);
            visit(&mut open, low_working, high_working, weight * chance.p);
        }
        Ok(sum)
    }
}

/// The routes that jump over a level, which count alike for both states of its input. They are
/// summed by the height at which they land.
struct Jumps {
    /// Those from the level at hand, and the heights at which they land.
    landing: Vec<f64>,
    touched: Vec<usize>,
    /// Those from all levels above, in a Fenwick tree.
    landed: Vec<f64>,
}

impl Jumps {
    fn new(levels: usize) -> Self {
        Self {
            landing: vec![0.0; levels + 1],
            touched: Vec::new(),
            landed: vec![0.0; levels + 2],
        }
    }

    /// Notes an edge from a level that has so many `below` it to a node of this height.
    #[inline(always)]
    fn note(&mut self, below: usize, height: usize, weight: f64) {
        if height < below && weight > 0.0 {
            if self.landing[height] == 0.0 {
                self.touched.push(height);
            }
            self.landing[height] += weight;
        }
    }

    /// The weight of the routes that jump over this level. Its own jumps then join the others.
    fn finish_level(&mut self, below: usize) -> f64 {
        let mut jumped = 0.0;
        let mut slot = below + 1;
        while slot > 0 {
            jumped += self.landed[slot];
            slot &= slot - 1;
        }
        for height in self.touched.drain(..) {
            let weight = std::mem::take(&mut self.landing[height]);
            let mut slot = height + 1;
            while slot < self.landed.len() {
                self.landed[slot] += weight;
                slot += 1 << slot.trailing_zeros();
            }
        }
        jumped
    }
}
