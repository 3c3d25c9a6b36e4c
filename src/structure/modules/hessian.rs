//! The second derivatives of a reliability polynomial h at a random point, which show its modules.
//!
//! A set is a module just if the ratio of any two of its members' slopes does not depend on what is
//! outside it. So let the *bond* of i and k be hᵢₖ/(hᵢhₖ): a set is a module just if each outsider has
//! one bond with all its members. Unequal polynomials of degree d agree at the point with a chance of
//! d/2⁶¹ (Schwartz 1980).

use std::cell::RefCell;
use std::ops::Range;

use rand_xoshiro::Xoshiro256PlusPlus;
use rand_xoshiro::rand_core::{Rng, SeedableRng};

use super::field::Field;
use crate::budget::{Budget, cost};
use crate::error::Result;
use crate::structure::diagram::Bdd;

/// Variables are the levels of the diagram.
pub(super) struct Hessian<'a> {
    bdd: &'a Bdd,
    pub point: Vec<Field>,
    /// h there, and 1/hᵢ for each variable.
    pub value: Field,
    pub inverse_slopes: Vec<Field>,
    /// For each node, its reach, and how its high child's value exceeds its low child's.
    reach: Vec<Field>,
    gaps: Vec<Field>,
    random: RefCell<Xoshiro256PlusPlus>,
    budget: &'a Budget,
}

impl<'a> Hessian<'a> {
    pub fn new(bdd: &'a Bdd, budget: &'a Budget) -> Result<Self> {
        budget.make_room(bdd.bytes_for::<[Field; 4]>())?;
        let mut random = Xoshiro256PlusPlus::seed_from_u64(0);
        let point: Vec<Field> = bdd
            .levels
            .iter()
            .map(|_| Field::new(random.next_u64()))
            .collect();
        let mut gaps = vec![Field::ZERO; 2];
        let mut values = bdd.values([Field::ZERO, Field::ONE], |mut level| {
            let x = point[level.height];
            level.each(|&low, &high| {
                gaps.push(high - low);
                low + x * (high - low)
            });
        });
        let value = values[bdd.root as usize];

        values.fill(Field::ZERO);
        let mut reach = values;
        reach[bdd.root as usize] = Field::ONE;
        let mut inverse_slopes = vec![Field::ZERO; point.len()];
        for (height, (_, nodes)) in bdd.levels.iter().enumerate().rev() {
            let mut slope = Field::ZERO;
            for node in nodes.start as usize..nodes.end as usize {
                let own = reach[node];
                slope = slope + own * gaps[node];
                pass_on(children(bdd, node), own, own * point[height], &mut reach);
            }
            inverse_slopes[height] = slope.inverse();
        }
        Ok(Self {
            bdd,
            point,
            value,
            inverse_slopes,
            reach,
            gaps,
            random: RefCell::new(random),
            budget,
        })
    }

    /// For each variable of a set, a random mix of its bonds with some of them. The weights add up to
    /// `total`.
    pub fn mixed_bonds(&self, set: &[usize], with: &[usize], total: Field) -> Result<Vec<Field>> {
        let mut direction = vec![Field::ZERO; self.point.len()];
        let mut left = total;
        for (place, &variable) in with.iter().enumerate() {
            let is_last = place + 1 == with.len();
            let weight = if is_last {
                left
            } else {
                Field::new(self.random.borrow_mut().next_u64())
            };
            left = left - weight;
            direction[variable] = weight * self.inverse_slopes[variable];
        }
        let changes = self.changes_of_slopes(self.band(set)?, &direction);
        Ok(changes
            .into_iter()
            .zip(&self.inverse_slopes)
            .map(|(change, &inverse)| change * inverse)
            .collect())
    }

    /// h with the variables of a set failed.
    pub fn value_without(&self, set: &[usize]) -> Result<Field> {
        let band = self.band(set)?;
        let mut changes = band.zeros();
        let mut value = self.value;
        for height in band.heights.clone() {
            let (x, has_failed) = (self.point[height], set.binary_search(&height).is_ok());
            for node in self.nodes_at(height) {
                let [low, high] = band.children(self.bdd, node).map(|place| changes[place]);
                changes[band.place(node)] = if has_failed {
                    value = value - self.reach[node] * x * (self.gaps[node] + high - low);
                    low - x * self.gaps[node]
                } else {
                    low + x * (high - low)
                };
            }
        }
        Ok(value)
    }

    /// The Hessian times a direction: the fold and its reverse pass, each differentiated.
    fn changes_of_slopes(&self, band: Band, direction: &[Field]) -> Vec<Field> {
        let mut slopes = vec![Field::ZERO; direction.len()];
        let mut changes = band.zeros();
        for height in band.heights.clone() {
            let (x, step) = (self.point[height], direction[height]);
            let mut slope = Field::ZERO;
            for node in self.nodes_at(height) {
                let [low, high] = band.children(self.bdd, node).map(|place| changes[place]);
                slope = slope + self.reach[node] * (high - low);
                changes[band.place(node)] = low + x * (high - low) + step * self.gaps[node];
            }
            slopes[height] = slope;
        }

        changes.fill(Field::ZERO);
        for height in band.heights.clone().rev() {
            let (x, step) = (self.point[height], direction[height]);
            let mut slope = slopes[height];
            for node in self.nodes_at(height) {
                let own = changes[band.place(node)];
                slope = slope + own * self.gaps[node];
                let share = own * x + step * self.reach[node];
                pass_on(band.children(self.bdd, node), own, share, &mut changes);
            }
            slopes[height] = slope;
        }
        slopes
    }

    fn nodes_at(&self, height: usize) -> Range<usize> {
        let (_, nodes) = &self.bdd.levels[height];
        nodes.start as usize..nodes.end as usize
    }

    /// Pays for a pass over the band of a set, which is in rising order.
    fn band(&self, set: &[usize]) -> Result<Band> {
        let (lowest, highest) = (set[0], set[set.len() - 1]);
        let nodes = self.nodes_at(lowest).start..self.nodes_at(highest).end;
        self.budget
            .spend(4 * nodes.len() / cost::EVALUATIONS_PER_STEP + self.point.len())?;
        Ok(Band {
            heights: lowest..highest + 1,
            nodes,
        })
    }
}

/// The levels from a set's lowest variable to its highest. A change within the set moves no value below
/// them and no reach above them, so a pass needs only these.
struct Band {
    heights: Range<usize>,
    nodes: Range<usize>,
}

impl Band {
    /// A number for each node. All the nodes below the band share the first.
    fn zeros(&self) -> Vec<Field> {
        vec![Field::ZERO; self.nodes.len() + 1]
    }

    #[inline(always)]
    fn place(&self, node: usize) -> usize {
        (node + 1).saturating_sub(self.nodes.start)
    }

    #[inline(always)]
    fn children(&self, bdd: &Bdd, node: usize) -> [usize; 2] {
        children(bdd, node).map(|child| self.place(child))
    }
}

#[inline(always)]
fn children(bdd: &Bdd, node: usize) -> [usize; 2] {
    [bdd.nodes[node].low as usize, bdd.nodes[node].high as usize]
}

/// Gives a node's high child a share of its `whole`, and its low child the rest.
#[inline(always)]
fn pass_on([low, high]: [usize; 2], whole: Field, share: Field, to: &mut [Field]) {
    to[low] = to[low] + (whole - share);
    to[high] = to[high] + share;
}
