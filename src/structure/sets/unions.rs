//! For each variable, the probability that some minimal cut that holds it has failed: the exact
//! numerator of the Fussell-Vesely measure (Fussell 1975).
//!
//! Each level of a module's ZDD takes a BDD of its own, so the cost is at least the levels times
//! the nodes.

use std::cmp::Ordering;

use super::Family;
use crate::budget::Budget;
use crate::error::Result;
use crate::numeric::Probability;
use crate::structure::apply::{BddManager, Halt, Id};
use crate::structure::diagram::{FALSE, Input, TERMINALS, TRUE, Zdd};

/// Nodes below which garbage is not worth collecting.
const FEW_NODES: usize = 1 << 16;

/// From so many levels times nodes on, the levels are dealt to so many jobs, on any number of
/// threads.
const WORTH_THREADS: usize = 200_000;
const JOBS: usize = 4;

/// What one module contributes.
struct Unions {
    /// `q` is the chance that some cut has failed.
    any: Probability,
    /// For each level, the chance that the rest of some cut with its input has failed.
    rests: Vec<f64>,
}

/// For each node of a family of cuts, the function "one of its cuts has failed".
pub(super) fn closures(cuts: &Zdd, bdds: &mut BddManager) -> Result<Vec<Id>, Halt> {
    cuts.fold([FALSE, TRUE], |mut level| {
        let depth = level.depth as u32;
        level.try_each(|&without, &with| closure(bdds, depth, without, with))
    })
}

/// While the level's input works, only the cuts without it can fail.
fn closure(bdds: &mut BddManager, level: u32, without: Id, with: Id) -> Result<Id, Halt> {
    bdds.manager.step()?;
    let either = bdds.or(without, with)?;
    bdds.node(level, either, without)
}

fn by_diagrams(
    cuts: &Zdd,
    chance: &(dyn Fn(Input) -> Probability + Sync),
    budget: &Budget,
) -> Result<Unions> {
    let levels = cuts.levels.len();
    let jobs = if levels * cuts.nodes.len() > WORTH_THREADS {
        JOBS
    } else {
        1
    };
    let job = |first: usize, budget: &Budget| {
        let mut bdds = BddManager::new(budget);
        let own = (first..levels).step_by(jobs);
        of_levels(cuts, own, chance, &mut bdds).map_err(|Halt| bdds.manager.failure())
    };
    if jobs == 1 {
        return job(0, budget);
    }
    let shared = budget.shared(budget.parallel(rayon::current_num_threads).min(jobs));
    let parts = budget.try_map_parallel(jobs, |first| job(first, &shared))?;
    let rests = (0..levels).map(|level| parts[level % jobs].rests[level / jobs]);
    Ok(Unions {
        any: parts[0].any,
        rests: rests.collect(),
    })
}

/// The unions of some of the levels.
fn of_levels(
    cuts: &Zdd,
    levels: impl Iterator<Item = usize>,
    chance: &dyn Fn(Input) -> Probability,
    bdds: &mut BddManager,
) -> Result<Unions, Halt> {
    let inputs = cuts.inputs_from_top();
    let chance_of = |bdds: &mut BddManager, function: Id| {
        let found = bdds
            .freeze(function, &inputs)
            .evaluate(chance, &bdds.manager.budget);
        bdds.manager.or_halt(found)
    };
    let mut failed = closures(cuts, bdds)?;
    let any = chance_of(bdds, failed[cuts.root as usize])?.swapped();

    let mut rests = Vec::new();
    let mut collect_above = FEW_NODES;
    for own in levels {
        // For each node, the function "the rest of one of its cuts with this level's input has
        // failed".
        let holding = cuts.fold([FALSE; 2], |mut level| {
            let depth = level.depth as u32;
            let mut highs = level.nodes.iter().map(|node| failed[node.high as usize]);
            match level.height.cmp(&own) {
                Ordering::Less => level.each(|_, _| FALSE),
                Ordering::Equal => level.each(|_, _| highs.next().unwrap_or(FALSE)),
                Ordering::Greater => {
                    level.try_each(|&low, &high| closure(bdds, depth, low, high))?
                }
            }
            Ok(())
        })?;
        rests.push(chance_of(bdds, holding[cuts.root as usize])?.p);
        if bdds.manager.len() > collect_above {
            bdds.collect_garbage(&mut failed);
            collect_above = collect_above.max(2 * bdds.manager.len());
        }
    }
    Ok(Unions { any, rests })
}

/// The same for a family of one set, or of single inputs, in linear time.
fn in_series_or_parallel(cuts: &Zdd, chance: &dyn Fn(Input) -> Probability) -> Option<Unions> {
    let inner = &cuts.nodes[TERMINALS as usize..];
    let series = inner.iter().all(|node| node.high == TRUE);
    let parallel = inner.iter().all(|node| node.low == FALSE);
    if inner.is_empty() || !(series || parallel) {
        return None;
    }
    let chances: Vec<Probability> = cuts.inputs().map(chance).collect();
    let any = chances
        .iter()
        .fold(Probability::certain(series), |any, chance| {
            any.both(chance, series)
        });
    let mut rests = vec![1.0; chances.len()];
    if !series {
        // The product of all the others, from that of those before and that of those after.
        let mut before = 1.0;
        let mut after = 1.0;
        for (up, down) in (0..chances.len()).zip((0..chances.len()).rev()) {
            rests[up] *= before;
            rests[down] *= after;
            before *= chances[up].q;
            after *= chances[down].q;
        }
    }
    Some(Unions { any, rests })
}

impl Family {
    /// For each variable, the chance that some cut that holds it has failed.
    ///
    /// Within a module, that is the variable's own failure and the failure of the rest of such a
    /// cut; and modules are independent, so these factors multiply on the way to the top.
    pub fn unions(&self, variables: &[Probability], budget: &Budget) -> Result<Vec<f64>> {
        let mut modules = Vec::new();
        let mut factors = Vec::new();
        for cuts in &self.zdd.modules {
            let chance = |input: Input| *input.pick(variables, &modules);
            let Unions { any, rests } = match in_series_or_parallel(cuts, &chance) {
                Some(known) => known,
                None => by_diagrams(cuts, &chance, budget)?,
            };
            modules.push(any);
            factors.push(rests);
        }

        let mut above = vec![1.0; modules.len()];
        let mut unions = vec![0.0; variables.len()];
        for (module, cuts) in self.zdd.modules.iter().enumerate().rev() {
            for (input, rest) in cuts.inputs().zip(&factors[module]) {
                match input {
                    Input::Variable(index) => {
                        unions[index] = above[module] * rest * variables[index].q
                    }
                    Input::Module(index) => above[index] = above[module] * rest,
                }
            }
        }
        Ok(unions)
    }
}
