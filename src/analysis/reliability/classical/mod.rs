//! The textbook methods, which work from the minimal sets.
//!
//! Each first turns the sets into a [`Plan`]: its terms or its reduced systems, with no numbers in
//! them. The plan is then evaluated in any exact arithmetic, and it is also the record of steps
//! that `explain` shows.

mod disjoint_products;
mod inclusion_exclusion;
pub(crate) mod keystone;
mod series_parallel;

pub(crate) use disjoint_products::DisjointProducts;
use fixedbitset::FixedBitSet;
pub(crate) use inclusion_exclusion::InclusionExclusion;
pub(crate) use keystone::{Decomposition, Pivots};
pub(crate) use series_parallel::{Part, connected};

use crate::analysis::{Property, System};
use crate::budget::Budget;
use crate::budget::cost::{self, limit};
use crate::error::{Error, Result, Setting, say};
use crate::numeric::algebra::Ring;
use crate::numeric::{Decimal, Probability};
use crate::sorting::Arrange;
use crate::structure::SetKind;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Classical {
    InclusionExclusion,
    Keystone,
    DisjointProducts,
}

/// All minimal sets of one kind, smallest first.
#[derive(Clone, Debug)]
pub(crate) struct Sets {
    pub kind: SetKind,
    pub list: Vec<FixedBitSet>,
}

impl Sets {
    /// A set *holds* when all its members are in this state, and then so is the system.
    pub fn state(&self) -> bool {
        self.kind == SetKind::Paths
    }

    /// What one set takes, with its place in a list.
    fn bytes_per_set(&self) -> usize {
        cost::LIST_OVERHEAD + self.list.first().map_or(0, |set| set.len() / 8)
    }

    /// Steps for one operation on a set.
    fn cost(&self) -> usize {
        1 + self.list.first().map_or(0, |set| set.len() / BITS_PER_STEP)
    }
}

/// A method's terms or reduced systems.
#[derive(Debug)]
pub(crate) enum Plan {
    InclusionExclusion(InclusionExclusion),
    Keystone(Decomposition),
    DisjointProducts(DisjointProducts),
}

/// The most sets that are listed, and the most bits that they may take together.
const MOST_SETS: usize = 50_000;
const MOST_BITS: usize = 1 << 30;
/// Members of a set that one step joins or compares.
const BITS_PER_STEP: usize = 512;

impl Plan {
    /// Works from the smaller family, and from the other if that blows up; or else only `over` one.
    pub fn new(
        system: &System,
        method: Classical,
        pivots: Pivots,
        over: Option<SetKind>,
    ) -> Result<(Self, Sets)> {
        system.require(Property::Coherence, |_| {
            Error::input("this system has negations, and the classical methods need minimal sets")
                .advise(say!("use {}", Setting::Method.to("diagram")))
        })?;
        let allowed = || system.with_step_limit(limit::CLASSICAL_PLAN);
        let most = MOST_SETS.min(MOST_BITS / system.model.components.len().max(1));
        let mut sides = Vec::new();
        for kind in over.map_or(vec![SetKind::Paths, SetKind::Cuts], |kind| vec![kind]) {
            let count = allowed()
                .family(kind)
                .map(|family| usize::try_from(family.count()).ok());
            if let Some(Some(count)) = system.budget.if_affordable(count)?
                && count <= most
            {
                sides.push((count, kind));
            }
        }
        sides.arrange_by_key(|&(count, _)| count);

        for ((count, kind), steps) in sides
            .into_iter()
            .zip([limit::CLASSICAL_PLAN, limit::CLASSICAL_RETRY])
        {
            let sets = Sets {
                kind,
                list: system.family(kind)?.list(count, &system.budget)?,
            };
            let budget = system.budget.with_step_limit(steps);
            let plan = match method {
                Classical::InclusionExclusion => {
                    InclusionExclusion::new(&sets, &budget).map(Self::InclusionExclusion)
                }
                Classical::Keystone => {
                    Decomposition::new(&sets, pivots, &budget).map(Self::Keystone)
                }
                Classical::DisjointProducts => {
                    DisjointProducts::new(&sets, &budget).map(Self::DisjointProducts)
                }
            };
            if let Some(plan) = system.budget.if_affordable(plan)? {
                return Ok((plan, sets));
            }
        }
        Err(blown_up(method))
    }

    /// The system's reliability from those of its components.
    pub fn reliability<T: Ring>(&self, p: &[T], budget: &Budget) -> Result<T> {
        match self {
            Self::InclusionExclusion(plan) => plan.reliability(p, budget),
            Self::Keystone(plan) => Ok(plan.reliabilities(p, budget)?.systems.swap_remove(0)),
            Self::DisjointProducts(plan) => plan.reliability(p, budget),
        }
    }
}

/// R and Q in exact arithmetic, so that nothing is lost where terms cancel.
pub(crate) fn solve(system: &System, method: Classical) -> Result<Probability<Decimal>> {
    let p: Vec<Decimal> = system
        .exact_chances()?
        .into_iter()
        .map(|pair| pair.p)
        .collect();
    let (plan, _) = Plan::new(system, method, Pivots::Frequent, None)?;
    let reliability = system.budget.if_affordable(plan.reliability(
        &p,
        &system.budget.with_step_limit(limit::CLASSICAL_ARITHMETIC),
    ))?;
    reliability
        .map(|reliability| Probability::with(true, reliability))
        .ok_or_else(|| blown_up(method))
}

/// The refusal of a method whose plan has grown too large.
fn blown_up(method: Classical) -> Error {
    let cause = match method {
        Classical::InclusionExclusion => "inclusion-exclusion needs too many terms",
        Classical::Keystone => "keystone decomposition needs too many reduced systems",
        Classical::DisjointProducts => "a sum of disjoint products needs too many terms",
    };
    Error::limit(format!("{cause} for this system")).advise(say!(
        "use {}, which gives the same exact answer",
        Setting::Method.to("diagram")
    ))
}

/// R as the sum of `terms`, which add up to the chance that the system is in `state`.
fn total<T: Ring>(state: bool, terms: impl Iterator<Item = T>, budget: &Budget) -> Result<T> {
    let paid = terms.map(|term| pay(&term, budget).map(|()| term));
    let sum = itertools::process_results(paid, |terms| T::sum(terms))?;
    Ok(if state { sum } else { sum.rest() })
}

/// Charges for an exact value, whose products cost more than its length.
fn pay<T: Ring>(value: &T, budget: &Budget) -> Result<()> {
    /// The allocations behind any operation on long numbers.
    const OVERHEAD: usize = 40;
    let bytes = value.heap_bytes();
    // Multiplication takes about the power 1.5 of the length.
    budget.spend(OVERHEAD + bytes * (4 + bytes.isqrt() / 8) / 8)
}

/// Each component's chance of being in `state`.
pub(crate) fn chances_of<T: Ring>(state: bool, p: &[T]) -> Vec<T> {
    p.iter()
        .map(|p| if state { p.clone() } else { p.rest() })
        .collect()
}

/// The chance that all members of a set are in a state, from each one's.
pub(crate) fn all_of<T: Ring>(set: &FixedBitSet, chances: &[T]) -> T {
    T::product(set.ones().map(|member| chances[member].clone()))
}
