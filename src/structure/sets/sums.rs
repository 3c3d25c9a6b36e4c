//! Sums over a whole family: its sets of each order, and the first two sums of inclusion–exclusion,
//! which give Bonferroni's bounds.

use std::collections::BTreeMap;

use foldhash::HashMap;

use super::Family;
use crate::budget::{Budget, cost};
use crate::error::Result;
use crate::numeric::calculus::Real;
use crate::numeric::{Count, ScaledFloat, Semiring};
use crate::sorting::Arranged;
use crate::structure::diagram::{FALSE, Input, TRUE, Zdd};

/// What a pair of nodes costs, in a hash table and in sorting.
const STEPS_PER_WALK: usize = 8;
/// The same in memory. A pair of the level at hand may lead to three more.
const BYTES_PER_WALK: usize = 80;

/// A polynomial that counts sets by their order, from `least` up, and cut off after `most`.
#[derive(Clone)]
struct Orders {
    least: usize,
    counts: Vec<Count>,
    most: usize,
}

impl Orders {
    fn empty(least: usize, end: usize, most: usize) -> Self {
        Self {
            least,
            counts: vec![Count::zero(); end.min(most.saturating_add(1)).saturating_sub(least)],
            most,
        }
    }

    fn end(&self) -> usize {
        self.least + self.counts.len()
    }
}

impl Semiring for Orders {
    fn zero() -> Self {
        Self::empty(0, 0, usize::MAX)
    }

    fn one() -> Self {
        Self {
            least: 0,
            counts: vec![Count::one()],
            most: usize::MAX,
        }
    }

    fn plus(&self, other: &Self) -> Self {
        if self.counts.is_empty() || other.counts.is_empty() {
            return if self.counts.is_empty() {
                other.clone()
            } else {
                self.clone()
            };
        }
        let mut sum = Self::empty(
            self.least.min(other.least),
            self.end().max(other.end()),
            self.most.min(other.most),
        );
        for part in [self, other] {
            for (sum, count) in sum.counts[part.least - sum.least..]
                .iter_mut()
                .zip(&part.counts)
            {
                sum.0 += &count.0;
            }
        }
        sum
    }

    fn times(&self, other: &Self) -> Self {
        if self.counts.is_empty() || other.counts.is_empty() {
            return Self::zero();
        }
        let mut product = Self::empty(
            self.least + other.least,
            self.end() + other.end() - 1,
            self.most.min(other.most),
        );
        for (shift, a) in other.counts.iter().enumerate() {
            for (sum, b) in product.counts.iter_mut().skip(shift).zip(&self.counts) {
                sum.0 += &a.0 * &b.0;
            }
        }
        product
    }

    fn heap_bytes(&self) -> usize {
        self.counts
            .iter()
            .map(|count| count.heap_bytes() + size_of::<Count>())
            .sum()
    }
}

/// Σ P(A) over the sets, and Σ P(A ∪ B) over ordered pairs of different sets.
#[derive(Clone, Copy)]
struct Sums {
    singles: ScaledFloat,
    pairs: ScaledFloat,
}

impl Family {
    /// How many sets have each order up to `most`. Orders without a set are left out.
    pub fn by_order(&self, most: usize, budget: &Budget) -> Result<BTreeMap<usize, Count>> {
        let member = Orders {
            least: 1,
            counts: vec![Count::one(); most.min(1)],
            most,
        };
        let Orders { least, counts, .. } = self.sum(|_| member.clone(), budget)?;
        Ok((least..)
            .zip(counts)
            .filter(|(_, count)| *count != 0)
            .collect_ordered())
    }

    /// The first two inclusion–exclusion sums, for members with these independent probabilities.
    ///
    /// Takes time in proportion to the pairs of nodes that two sets can be at together.
    pub fn first_two_sums(
        &self,
        probability: impl Fn(usize) -> f64,
        budget: &Budget,
    ) -> Result<(f64, f64)> {
        let mut modules: Vec<Sums> = Vec::new();
        for diagram in &self.zdd.modules {
            let input = |input| match input {
                Input::Variable(index) => Sums {
                    singles: probability(index).into(),
                    pairs: ScaledFloat::zero(),
                },
                Input::Module(index) => modules[index],
            };
            modules.push(sums_of(diagram, input, budget)?);
        }
        Ok(modules.last().map_or((0.0, 0.0), |all| {
            (all.singles.value(), all.pairs.times(&0.5.into()).value())
        }))
    }
}

/// Walks two sets down the diagram together, from the higher of their two nodes.
fn sums_of(diagram: &Zdd, input: impl Fn(Input) -> Sums, budget: &Budget) -> Result<Sums> {
    // Level 0 holds the terminals.
    budget.make_room(cost::bytes::<usize>(diagram.nodes.len()))?;
    let heights = diagram.values([0, 0], |mut level| {
        let height = level.height + 1;
        level.each(|_, _| height);
    });
    let level_of = |node: u32| heights[node as usize];
    // The flag says whether the two sets differ yet.
    let mut levels =
        vec![HashMap::<(u32, u32, bool), ScaledFloat>::default(); diagram.levels.len() + 1];
    let mut held = 1;
    levels[level_of(diagram.root)].insert((diagram.root, diagram.root, false), ScaledFloat::one());
    for (own, nodes) in diagram.levels.iter().rev() {
        let mut walks: Vec<_> = levels.pop().into_iter().flatten().collect();
        walks.sort_unstable_by_key(|&(key, _)| key);
        budget.spend(STEPS_PER_WALK * walks.len())?;
        budget.hold(BYTES_PER_WALK * (held + 3 * walks.len()))?;
        held -= walks.len();
        let Sums { singles, pairs } = input(*own);
        let children = |node: u32| {
            if nodes.contains(&node) {
                (
                    diagram.nodes[node as usize].low,
                    diagram.nodes[node as usize].high,
                )
            } else {
                (node, FALSE)
            }
        };
        for ((a, b, differ), weight) in walks {
            let (a0, a1) = children(a);
            let (b0, b1) = children(b);
            let one = ScaledFloat::one();
            let next = [
                (a0, b0, differ, one),
                (a1, b0, true, singles),
                (a0, b1, true, singles),
                (a1, b1, differ, singles),
                (a1, b1, true, pairs),
            ];
            // Only within a module can two sets both have the input, and yet differ there.
            let next = &next[..if matches!(own, Input::Module(_)) {
                5
            } else {
                4
            }];
            for &(a, b, differ, factor) in next
                .iter()
                .filter(|next| next.0 != FALSE && next.1 != FALSE)
            {
                let sum = levels[level_of(a.max(b))]
                    .entry((a.max(b), a.min(b), differ))
                    .or_insert_with(|| {
                        held += 1;
                        ScaledFloat::zero()
                    });
                *sum = sum.plus(&weight.times(&factor));
            }
        }
    }
    let end = |differ| {
        levels[0]
            .get(&(TRUE, TRUE, differ))
            .copied()
            .unwrap_or(ScaledFloat::zero())
    };
    Ok(Sums {
        singles: end(false),
        pairs: end(true),
    })
}
