//! For each variable, the probability that some minimal cut that holds it has failed: the exact
//! numerator of the Fussell-Vesely measure (Fussell 1975).
//!
//! Each level of a module's ZDD takes a BDD of its own, so the cost is at least the levels times
//! the nodes.

use std::cmp::Ordering;
use std::sync::OnceLock;

use crate::budget::Budget;
use crate::cache::cached;
use crate::error::Result;
use crate::numeric::Probability;
use crate::sorting::Arrange;
use crate::structure::apply::{BddManager, Halt, Id, ZddManager, with_stack};
use crate::structure::diagram::{FALSE, Input, TERMINALS, TRUE, Zdd};

/// Nodes below which garbage is not worth collecting.
const FEW_NODES: usize = 1 << 16;

/// From so many levels times nodes on, a family is worked from both ends.
const LARGE: usize = 20_000;
/// The most steps for each node that turning a family upside down may take.
const STEPS_TO_TURN: usize = 300;
/// An end waits while its levels cost so many times those of the other.
const UNEVEN: u64 = 3;
/// The other end is tried each time that the steps have grown so many times.
const GROWTH_BETWEEN_TRIES: u64 = 4;

type Chances<'a> = &'a (dyn Fn(Input) -> Probability + Sync);

/// What one module contributes.
pub(in crate::structure) struct Unions {
    /// `q` is the chance that some cut has failed.
    pub any: Probability,
    /// For each level, the chance that the rest of some cut with its input has failed.
    pub rests: Vec<f64>,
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

/// A level costs the more, the more stand above it. So a large family is also turned upside down,
/// and the two are worked from their tops until they meet.
///
/// The turned family can be far dearer to begin, above all a fault tree's. So a try may take only
/// half the steps that the first end has taken.
fn by_diagrams(cuts: &Zdd, chance: Chances, budget: &Budget) -> Result<Ends> {
    let count = cuts.levels.len();
    let is_large = count * cuts.nodes.len() > LARGE;
    let turned = OnceLock::new();
    let mut descents = vec![Descent::new(cuts, chance, budget)?];
    let mut next_try = GROWTH_BETWEEN_TRIES * descents[0].bdds.manager.steps;

    loop {
        let done: usize = descents.iter().map(|descent| descent.rests.len()).sum();
        let left = count - done;
        let steps = descents[0].bdds.manager.steps;
        if is_large && descents.len() == 1 && left > 1 && steps >= next_try {
            if let Some(turned) = cached(&turned, || cheaply_turned(cuts, budget))? {
                descents.extend(Descent::within(steps / 2, turned, chance, budget)?);
            }
            next_try = GROWTH_BETWEEN_TRIES * steps;
        }
        descents.arrange_by_key(|descent| descent.last_steps);
        match &mut descents[..] {
            _ if left == 0 => break,
            [cheaper, dearer] if left > 1 && dearer.last_steps < UNEVEN * cheaper.last_steps => {
                let mut both = [(cheaper, Ok(())), (dearer, Ok(()))];
                budget.for_each_parallel(&mut both, |_, (descent, outcome)| {
                    *outcome = descent.go_on()
                });
                both.into_iter().try_for_each(|(_, outcome)| outcome)?;
            }
            all => all[0].go_on()?,
        }
    }

    // The turned family's top is the bottom.
    descents.arrange_by_key(|descent| !std::ptr::eq(descent.cuts, cuts));
    let mut rests = descents.iter().map(|descent| descent.rests.clone());
    Ok(Ends {
        any: descents[0].any,
        from_top: rests.next().unwrap_or_default(),
        from_bottom: rests.next().unwrap_or_default(),
    })
}

/// The rests of a family's levels, in the order in which each end found them.
struct Ends {
    any: Probability,
    from_top: Vec<f64>,
    from_bottom: Vec<f64>,
}

impl Ends {
    fn joined(mut self) -> Unions {
        self.from_bottom.extend(self.from_top.iter().rev());
        Unions {
            any: self.any,
            rests: self.from_bottom,
        }
    }
}

/// The family upside down, unless that is slow to find or much larger.
fn cheaply_turned(cuts: &Zdd, budget: &Budget) -> Result<Option<Zdd>> {
    let allowed = budget.with_step_limit((cuts.nodes.len() * STEPS_TO_TURN) as u64);
    let turned = budget.if_affordable(upside_down(cuts, &allowed))?;
    Ok(turned.filter(|turned| turned.nodes.len() < 2 * cuts.nodes.len()))
}

/// The same family with its levels in the opposite order.
fn upside_down(family: &Zdd, budget: &Budget) -> Result<Zdd> {
    let turn = |zdds: &mut ZddManager| {
        // For each node, the sets on the ways down to it.
        let mut above = vec![FALSE; family.nodes.len()];
        above[family.root as usize] = TRUE;
        for (height, (_, nodes)) in family.levels.iter().enumerate().rev() {
            for place in nodes.clone().map(|node| node as usize) {
                let node = family.nodes[place];
                let with = zdds.with(above[place], height as u32)?;
                for (child, sets) in [(node.low, above[place]), (node.high, with)] {
                    if child != FALSE {
                        above[child as usize] = zdds.union(above[child as usize], sets)?;
                    }
                }
            }
        }
        Ok(above[TRUE as usize])
    };
    with_stack(family.levels.len(), || {
        let mut zdds = ZddManager::new(budget);
        let root = turn(&mut zdds).map_err(|Halt| zdds.manager.failure())?;
        Ok(zdds.freeze(root, &family.inputs().collect::<Vec<_>>()))
    })
}

/// Finds the unions of a family's levels, from the top down.
struct Descent<'a> {
    cuts: &'a Zdd,
    chance: Chances<'a>,
    bdds: BddManager,
    /// For each node, the function "one of its cuts has failed".
    failed: Vec<Id>,
    collect_above: usize,
    any: Probability,
    rests: Vec<f64>,
    /// What the last level took.
    last_steps: u64,
}

impl<'a> Descent<'a> {
    fn new(cuts: &'a Zdd, chance: Chances<'a>, budget: &Budget) -> Result<Self> {
        let mut bdds = BddManager::new(budget);
        let failed = closures(cuts, &mut bdds).map_err(|Halt| bdds.manager.failure())?;
        Self::with_closures(cuts, chance, bdds, failed)
    }

    /// The same; none if it takes more than so many steps to begin.
    fn within(
        most_steps: u64,
        cuts: &'a Zdd,
        chance: Chances<'a>,
        budget: &Budget,
    ) -> Result<Option<Self>> {
        let mut bdds = BddManager::new(budget);
        bdds.manager.pause_at = most_steps;
        let Ok(failed) = closures(cuts, &mut bdds) else {
            return bdds.manager.paused().map(|()| None);
        };
        bdds.manager.pause_at = u64::MAX;
        Self::with_closures(cuts, chance, bdds, failed).map(Some)
    }

    fn with_closures(
        cuts: &'a Zdd,
        chance: Chances<'a>,
        bdds: BddManager,
        failed: Vec<Id>,
    ) -> Result<Self> {
        let any = bdds.freeze(failed[cuts.root as usize], &cuts.inputs_from_top());
        Ok(Self {
            any: any.evaluate(chance, &bdds.manager.budget)?.swapped(),
            cuts,
            chance,
            bdds,
            failed,
            collect_above: FEW_NODES,
            rests: Vec::new(),
            last_steps: 0,
        })
    }

    fn go_on(&mut self) -> Result<()> {
        let Self {
            cuts, bdds, failed, ..
        } = self;
        let own = cuts.levels.len() - 1 - self.rests.len();
        let steps_before = bdds.manager.steps;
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
        });
        let holding = holding.map_err(|Halt| bdds.manager.failure())?[cuts.root as usize];
        let diagram = bdds.freeze(holding, &cuts.inputs_from_top());
        self.rests
            .push(diagram.evaluate(self.chance, &bdds.manager.budget)?.p);
        self.last_steps = bdds.manager.steps - steps_before;
        if bdds.manager.len() > self.collect_above {
            bdds.collect_garbage(failed);
            self.collect_above = self.collect_above.max(2 * bdds.manager.len());
        }
        Ok(())
    }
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

impl Unions {
    /// Those of a module's cuts, with one rest for each of the module's `inputs`.
    pub fn of(cuts: &Zdd, inputs: &[Probability], budget: &Budget) -> Result<Self> {
        let chance = |input: Input| inputs[input.index()];
        let by_level = match in_series_or_parallel(cuts, &chance) {
            Some(known) => known,
            None => by_diagrams(cuts, &chance, budget)?.joined(),
        };
        let mut rests = vec![0.0; inputs.len()];
        for (input, rest) in cuts.inputs().zip(by_level.rests) {
            rests[input.index()] = rest;
        }
        Ok(Self {
            any: by_level.any,
            rests,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::structure::SetKind;
    use crate::structure::frontier::Sweep;
    use crate::structure::network::{Link, Network};

    #[test]
    fn both_halves_of_a_large_family_agree_with_the_plain_way() {
        let budget = Budget::default();
        let across = (0..54)
            .filter(|vertex| vertex % 3 < 2)
            .map(|vertex| (vertex, vertex + 1));
        let ends = across.chain((0..51).map(|vertex| (vertex, vertex + 3)));
        let links = ends.zip(0..).map(|((from, to), input)| Link {
            from,
            to,
            two_way: true,
            condition: Some(input),
        });
        let network = Network::new(vec![None; 54], links.collect(), 3, vec![53]);
        let cuts = Sweep::sets(&network, SetKind::Cuts, &budget)
            .unwrap()
            .diagram(&budget)
            .unwrap();
        assert!(cuts.levels.len() * cuts.nodes.len() > LARGE);

        let chance =
            |input: Input| Probability::from_cumulative_hazard(0.01 * (1 + input.index()) as f64);
        let mut plain = Descent::new(&cuts, &chance, &budget).unwrap();
        cuts.levels.iter().for_each(|_| plain.go_on().unwrap());
        let ends = by_diagrams(&cuts, &chance, &budget).unwrap();
        assert!(!ends.from_top.is_empty() && !ends.from_bottom.is_empty());
        let halves = ends.joined();
        assert_eq!(halves.rests.len(), plain.rests.len());
        for (got, want) in halves.rests.iter().zip(plain.rests.iter().rev()) {
            assert!((got - want).abs() < 1e-13 * want, "{got} is not {want}");
        }
    }
}
