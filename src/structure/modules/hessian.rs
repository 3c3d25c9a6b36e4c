//! The second derivatives of a reliability polynomial h at a random point, which show its modules.
//!
//! A set is a module just if the ratio of any two of its members' slopes does not depend on what is
//! outside it. So let the *bond* of i and k be hᵢₖ/(hᵢhₖ): a set is a module just if each outsider has
//! one bond with all its members. Unequal polynomials of degree d agree at the point with a chance of
//! d/2⁶¹ (Schwartz 1980).

use std::cell::RefCell;

use rand_xoshiro::Xoshiro256PlusPlus;
use rand_xoshiro::rand_core::{Rng, SeedableRng};

use super::field::Field;
use crate::budget::{Budget, cost};
use crate::error::Result;
use crate::structure::diagram::{Bdd, TRUE};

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
                pass_on(bdd, node, own, own * point[height], &mut reach);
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

    /// For each variable, a random mix of its bonds with these. The weights add up to `total`.
    pub fn mixed_bonds(&self, with: &[usize], total: Field) -> Result<Vec<Field>> {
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
        let changes = self.changes_of_slopes(&direction)?;
        Ok(changes
            .into_iter()
            .zip(&self.inverse_slopes)
            .map(|(change, &inverse)| change * inverse)
            .collect())
    }

    /// h with these variables failed, which are in rising order.
    pub fn value_without(&self, failed: &[usize]) -> Field {
        let values = self.bdd.values([Field::ZERO, Field::ONE], |mut level| {
            let works = failed.binary_search(&level.height).is_err();
            let x = if works {
                self.point[level.height]
            } else {
                Field::ZERO
            };
            level.each(|&low, &high| low + x * (high - low));
        });
        values[self.bdd.root as usize]
    }

    /// The Hessian times a direction: the fold and its reverse pass, each differentiated.
    fn changes_of_slopes(&self, direction: &[Field]) -> Result<Vec<Field>> {
        let bdd = self.bdd;
        self.budget
            .spend(4 * bdd.nodes.len() / cost::EVALUATIONS_PER_STEP + direction.len())?;
        let mut slopes = vec![Field::ZERO; direction.len()];
        let mut node = TRUE as usize;
        let mut changes = bdd.values([Field::ZERO; 2], |mut level| {
            let (x, step) = (self.point[level.height], direction[level.height]);
            let mut slope = Field::ZERO;
            level.each(|&low, &high| {
                node += 1;
                slope = slope + self.reach[node] * (high - low);
                low + x * (high - low) + step * self.gaps[node]
            });
            slopes[level.height] = slope;
        });

        changes.fill(Field::ZERO);
        for (height, (_, nodes)) in bdd.levels.iter().enumerate().rev() {
            let (x, step) = (self.point[height], direction[height]);
            for node in nodes.start as usize..nodes.end as usize {
                let own = changes[node];
                slopes[height] = slopes[height] + own * self.gaps[node];
                pass_on(
                    bdd,
                    node,
                    own,
                    own * x + step * self.reach[node],
                    &mut changes,
                );
            }
        }
        Ok(slopes)
    }
}

/// Gives a node's high child a share of its `whole`, and its low child the rest.
#[inline(always)]
fn pass_on(bdd: &Bdd, node: usize, whole: Field, share: Field, to: &mut [Field]) {
    let (low, high) = (bdd.nodes[node].low as usize, bdd.nodes[node].high as usize);
    to[low] = to[low] + (whole - share);
    to[high] = to[high] + share;
}
