//! Networks of *twins*: vertices with the same neighbours and the same chances, as the leaves of a
//! leaf-spine fabric are, or the vertices of a full mesh.
//!
//! A search from the source need not know which twins it has reached, but only how many. So it is a
//! chain of binomial steps over those counts, as in the epidemic of Reed and Frost (Abbey 1952).
//! The work is polynomial in the sizes of the classes, and exponential in their number. Nothing is
//! subtracted, so R and Q both keep their digits.

mod classes;
mod search;
#[cfg(test)]
mod tests;

use foldhash::HashMap;
use itertools::Itertools;

use super::network::{Condition, Network};
use crate::budget::Budget;
use crate::error::{Error, Result};
use crate::numeric::{Conditional, Precise};

/// The relative error of a sum in double-doubles, with room for millions of roundings.
const ROUNDING: f64 = 1e-27;

#[derive(Debug)]
struct Class {
    size: usize,
    /// That a member works.
    chance: Precise,
    is_sink: bool,
    /// Each class to which its members have arcs, with the chance of each arc.
    arcs: Vec<(usize, Precise)>,
}

#[derive(Debug)]
pub(super) struct Twins {
    classes: Vec<Class>,
    pub class_of: Vec<usize>,
    source: usize,
}

impl Twins {
    pub fn classes(&self) -> usize {
        self.classes.len()
    }

    /// About the steps that [`chance`](Self::chance) takes.
    pub fn work(&self) -> f64 {
        let others = self
            .classes
            .iter()
            .enumerate()
            .filter(|&(class, _)| class != self.source);
        let sizes = others
            .map(|(_, class)| class.size as f64 + 1.0)
            .sorted_by(f64::total_cmp)
            .collect_vec();
        // Each class has a count of those not reached. All but one may also have some that wait.
        let reached: f64 = sizes.iter().product();
        let waiting: f64 = sizes
            .iter()
            .rev()
            .skip(1)
            .map(|size| (size + 1.0) / 2.0)
            .product();
        reached * waiting * sizes.last().unwrap_or(&1.0)
    }

    /// R and Q, and each input's effect on them. One link or vertex of each kind is given each of
    /// its states, and stands for all that are like it.
    ///
    /// A Birnbaum measure is a difference. One that has lost digits is off by at most the last
    /// number, and is 0 if it is less.
    pub fn conditionals(
        &self,
        network: &Network,
        inputs: &[Precise],
        budget: &Budget,
    ) -> Result<(Precise, Vec<Conditional>, f64)> {
        let whole = self.chance(budget)?;
        let vertices = network.vertices.iter().zip(&self.class_of);
        let vertices = vertices.map(|(&condition, &class)| (condition, (class, None)));
        let links = network.links.iter().map(|link| {
            let mut ends = [self.class_of[link.from], self.class_of[link.to]];
            if link.two_way {
                ends.sort_unstable();
            }
            (link.condition, (ends[0], Some((ends[1], link.two_way))))
        });

        let mut all = vec![Conditional::idle(whole); inputs.len()];
        let mut known = HashMap::default();
        for (condition, kind) in vertices.chain(links) {
            let Some(input) = condition else {
                continue;
            };
            let given = |works: bool| {
                let chance = |other: Condition| match other {
                    Some(other) if other != input => inputs[other],
                    _ => Precise::certain(works || other.is_none()),
                };
                Self::find(network, &chance)
                    .ok_or_else(too_many)?
                    .chance(budget)
            };
            all[input] = match known.get(&kind) {
                Some(&like) => like,
                None => Conditional::between(given(true)?, given(false)?),
            };
            known.insert(kind, all[input]);
        }
        let doubts = all.iter_mut().map(|input| {
            let error = ROUNDING * input.fails.q.get().min(input.works.p.get());
            input.doubt(error)
        });
        let doubt = doubts.fold(0.0, f64::max);
        Ok((whole, all, doubt))
    }
}

fn too_many() -> Error {
    Error::limit("the network has too many kinds of vertices to count its twins")
}
