//! The sum of disjoint products: the event that some minimal set holds, cut into events that
//! exclude each other.
//!
//! This is Abraham's method (1979), except that components which matter to one earlier set alone
//! are inverted as a group. The products may be exponentially many.

use fixedbitset::FixedBitSet;

use super::{Sets, all_of, chances_of, total};
use crate::budget::Budget;
use crate::error::{Error, Result};
use crate::numeric::algebra::Ring;
use crate::sorting::Arrange;

/// One way in which a set holds while no earlier set does.
#[derive(Clone, Debug)]
pub(crate) struct Product {
    /// The set's place in the list.
    pub set: usize,
    /// Components in the sets' own state: working for paths, failed for cuts.
    pub with: FixedBitSet,
    /// Components in the other state.
    pub against: FixedBitSet,
    /// Groups that each have some member in the other state.
    pub groups: Vec<FixedBitSet>,
}

#[derive(Debug)]
pub(crate) struct DisjointProducts {
    state: bool,
    pub products: Vec<Product>,
}

/// More products than this take too long to add up exactly.
const MOST_PRODUCTS: usize = 500_000;
/// What a set takes beside its bits.
const SET_OVERHEAD: usize = 48;
/// Bytes of a product that one step handles, and that one step copies.
const HANDLED_PER_STEP: usize = 12;
const COPIED_PER_STEP: usize = 24;
/// Tests between two sets in one step: whether they are disjoint, and whether one holds the other.
const DISJOINT_TESTS_PER_STEP: usize = 4;
const SUBSET_TESTS_PER_STEP: usize = 6;

impl DisjointProducts {
    pub fn new(sets: &Sets, budget: &Budget) -> Result<Self> {
        let mut products = Vec::new();
        let mut bytes = 0;
        for (place, set) in sets.list.iter().enumerate() {
            let rivals = rivals(set, &sets.list[..place], sets.cost(), budget)?;
            let nothing = FixedBitSet::with_capacity(set.len());
            // For each rival, the members of it and of all after it.
            let mut later = vec![nothing.clone(); rivals.len() + 1];
            for (i, rival) in rivals.iter().enumerate().rev() {
                later[i] = &later[i + 1] | rival;
            }
            // Each product, with the first rival that it may not yet rule out.
            let mut open = vec![(
                Product {
                    set: place,
                    with: set.clone(),
                    against: nothing,
                    groups: Vec::new(),
                },
                0,
            )];
            while let Some((product, from)) = open.pop() {
                let live = (from..rivals.len()).find(|&i| rivals[i].is_disjoint(&product.against));
                let size = (2 + product.groups.len()) * (SET_OVERHEAD + set.len() / 8);
                let tests = (live.unwrap_or(rivals.len()) - from) * sets.cost();
                budget.spend(size / HANDLED_PER_STEP + tests / DISJOINT_TESTS_PER_STEP)?;
                if let Some(i) = live {
                    let pieces = product.breaking(&rivals[i], &later[i + 1], size, budget)?;
                    open.extend(pieces.into_iter().rev().map(|piece| (piece, i + 1)));
                } else if products.len() < MOST_PRODUCTS {
                    bytes += size;
                    budget.hold(2 * bytes)?;
                    products.push(product);
                } else {
                    return Err(Error::limit("there are too many products"));
                }
            }
        }
        Ok(Self {
            state: sets.state(),
            products,
        })
    }

    /// Each product's probability.
    pub fn values<T: Ring>(&self, p: &[T]) -> impl Iterator<Item = T> {
        let with = chances_of(self.state, p);
        let against = chances_of(!self.state, p);
        self.products.iter().map(move |product| {
            let groups = product
                .groups
                .iter()
                .map(|group| all_of(group, &with).rest());
            T::product(
                [
                    all_of(&product.with, &with),
                    all_of(&product.against, &against),
                ]
                .into_iter()
                .chain(groups),
            )
        })
    }

    pub fn reliability<T: Ring>(&self, p: &[T], budget: &Budget) -> Result<T> {
        total(self.state, self.values(p), budget)
    }
}

impl Product {
    /// Splits it by the first member at which `rival` breaks. Members that no `later` rival has
    /// break as one.
    fn breaking(
        mut self,
        rival: &FixedBitSet,
        later: &FixedBitSet,
        size: usize,
        budget: &Budget,
    ) -> Result<Vec<Self>> {
        let mut free = rival.clone();
        free.difference_with(&self.with);
        let mut pieces = Vec::new();
        for member in free.intersection(later) {
            budget.spend(size / COPIED_PER_STEP)?;
            let mut piece = self.clone();
            piece.against.insert(member);
            pieces.push(piece);
            self.with.insert(member);
        }
        free.difference_with(later);
        match free.count_ones(..) {
            0 => return Ok(pieces),
            1 => self.against.union_with(&free),
            _ => self.groups.push(free),
        }
        pieces.push(self);
        Ok(pieces)
    }
}

/// The *rivals* of a set: what each earlier set needs beyond it. Only the minimal ones count, the
/// smallest first.
fn rivals(
    set: &FixedBitSet,
    earlier: &[FixedBitSet],
    cost: usize,
    budget: &Budget,
) -> Result<Vec<FixedBitSet>> {
    let mut by_size: Vec<(usize, &FixedBitSet)> = earlier
        .iter()
        .map(|own| (own.difference_count(set), own))
        .collect();
    by_size.arrange_by_key(|&(size, _)| size);
    let mut minimal = Vec::<FixedBitSet>::new();
    let mut needs = FixedBitSet::new();
    let mut tests = 0;
    for (_, own) in by_size {
        needs.clone_from(own);
        needs.difference_with(set);
        let covered = minimal.iter().position(|smaller| smaller.is_subset(&needs));
        tests += SUBSET_TESTS_PER_STEP + covered.unwrap_or(minimal.len());
        if covered.is_none() {
            minimal.push(needs.clone());
        }
    }
    budget.spend(tests * cost / SUBSET_TESTS_PER_STEP)?;
    Ok(minimal)
}
