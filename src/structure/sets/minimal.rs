//! The minimal solutions of a decision diagram (Rauzy 1993).

use super::zdd::Zdd;
use super::{SetKind, unions};
use crate::budget::Budget;
use crate::error::Result;
use crate::structure::circuit::Diagram;
use crate::structure::gates::{Bdd, Halt, Store, with_stack};

/// The minimal sets of inputs whose working (or failure), with all others in the other state, decides the diagram.
///
/// Those with an input are the minimal ones given it, less those that do without it. In a monotone function, such a
/// set is itself minimal without the input, so a plain difference will do.
pub(crate) fn minimal_sets(diagram: &Diagram, kind: SetKind, monotone: bool, budget: &Budget) -> Result<Diagram> {
    with_stack(diagram.levels.len(), || {
        let mut zdd = Zdd(Store::new(budget));
        let mut solve = || -> Result<_, Halt> {
            let mut sets = if kind.works() { vec![0, 1] } else { vec![1, 0] };
            for ((_, nodes), level) in diagram.by_level().zip((0..diagram.levels.len() as u32).rev()) {
                for node in nodes {
                    zdd.0.step()?;
                    let (low, high) = (sets[node.low as usize], sets[node.high as usize]);
                    let (without, with) = if kind.works() { (low, high) } else { (high, low) };
                    let with =
                        if monotone { zdd.without::<false>(with, without) } else { zdd.without::<true>(with, without) };
                    sets.push(zdd.node(level, without, with?)?);
                }
            }
            Ok(sets[diagram.root as usize])
        };
        let root = solve().map_err(|Halt| zdd.0.failure())?;
        Ok(zdd.0.freeze(root, &diagram.inputs_from_top()))
    })
}

/// The minimal paths of the coherent system that has these minimal cuts.
pub(crate) fn of_coherent_approximation(cuts: &Diagram, budget: &Budget) -> Result<Diagram> {
    let mut bdd = Bdd::new(budget);
    let failed = unions::closures(cuts, &mut bdd).map_err(|Halt| bdd.store.failure())?;
    let works = bdd.store.freeze(failed[cuts.root as usize] ^ 1, &cuts.inputs_from_top());
    minimal_sets(&works, SetKind::Paths, true, budget)
}
