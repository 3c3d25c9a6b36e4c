//! Sets of dependent components, likeliest first.
//!
//! A joint probability is no product, so the family cannot be walked in its order. It is walked in
//! the order of a product that bounds it, and a set is given out once no set to come can beat it.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::sync::Arc;

use crate::analysis::{Property, System};
use crate::budget::cost;
use crate::error::{Error, Result, Setting, say};
use crate::numeric::Probability;
use crate::structure::{ByWeight, Zdd, weight_of};

/// The most sets that may wait for their turn.
const MOST_WAITING: usize = 2_000_000;
/// The fewest sets that are weighed together, since each batch solves the groups anew.
const BATCH: usize = 1024;
/// What a set costs, with its joint probability; and each member, which offers a later set.
const STEPS_PER_SET: usize = 20;
const STEPS_PER_MEMBER: usize = 8;
/// A pass over the family for each rule tightens the bound, if that takes no more nodes than this,
/// and the rule has no more members.
const MOST_NODES_LOOKED_AT: usize = 100_000_000;
const MOST_MEMBERS: usize = 16;
/// The largest cost whose probability is still a normal double.
const MOST_COST: f64 = 700.0;

pub(crate) struct Ranking {
    works: bool,
    costs: Vec<f64>,
    candidates: ByWeight,
    /// No set to come is likelier than this; `None` when there is none to come.
    ceiling: Option<f64>,
    waiting: BinaryHeap<Ranked>,
}

/// A set, ordered by probability, then the smaller first, then as in the model.
type Ranked = (u64, Reverse<(usize, Vec<usize>)>);

/// A probability without its last bits, so that those which differ by rounding tie.
fn rank(probability: f64) -> u64 {
    const DROPPED: u32 = 10;
    (probability.to_bits() + (1 << (DROPPED - 1))) >> DROPPED
}

impl System {
    /// Chances whose products put the sets in the order of their probabilities, if there are such.
    pub(crate) fn ordering_chances(&self) -> Result<Option<Vec<Probability>>> {
        if self.has(Property::NoRules)? {
            return self.chances().map(Some);
        }
        Ok(self
            .moment()?
            .ordering_chances()
            .map(<[Probability]>::to_vec))
    }
}

impl Ranking {
    pub fn new(system: &System, family: Arc<Zdd>, works: bool) -> Result<Self> {
        let is_cheap = family.nodes.len() * system.forced.len() < MOST_NODES_LOOKED_AT;
        let most_of = |members: &[usize]| match members.len() {
            2..=MOST_MEMBERS if is_cheap => family.most_of(&|member| members.contains(&member)),
            count => count,
        };
        let costs = system.moment()?.costs(works, &most_of)?;
        let weights = costs
            .iter()
            .map(|&cost| {
                weight_of(
                    &Probability::from_cumulative_hazard(cost.min(MOST_COST)),
                    true,
                )
            })
            .collect();
        let candidates = ByWeight::new(family, weights, usize::MAX, &system.budget)?;
        Ok(Self {
            works,
            costs,
            candidates,
            ceiling: Some(f64::INFINITY),
            waiting: BinaryHeap::new(),
        })
    }

    /// Whether the best waiting set is sure to be the best of all that are left, but for rounding.
    fn is_settled(&self) -> bool {
        self.ceiling.is_none_or(|ceiling| {
            self.waiting
                .peek()
                .is_some_and(|(best, _)| best + 1 >= rank(ceiling))
        })
    }

    pub fn next(&mut self, system: &System) -> Result<Option<Vec<usize>>> {
        while !self.is_settled() {
            if self.waiting.len() > MOST_WAITING {
                return Err(Error::limit(
                    "too many sets of dependent components could be the likeliest",
                )
                .advise(say!("use {}", Setting::Sort.to("order"))));
            }
            let moment = system.moment()?;
            for _ in 0..BATCH.max(self.costs.len() / 8) {
                let Some(set) = self.candidates.next(&system.budget)? else {
                    self.ceiling = None;
                    break;
                };
                system
                    .budget
                    .spend(STEPS_PER_SET + STEPS_PER_MEMBER * set.len())?;
                system
                    .budget
                    .hold(self.waiting.len() * (cost::LIST_OVERHEAD + size_of_val(&set[..])))?;
                self.ceiling =
                    Some((-set.iter().map(|&member| self.costs[member]).sum::<f64>()).exp());
                self.waiting.push((
                    rank(moment.together(&set, self.works)?),
                    Reverse((set.len(), set)),
                ));
            }
        }
        Ok(self.waiting.pop().map(|(_, Reverse((_, set)))| set))
    }
}
