//! Networks without votes: the order of a sweep, and what needs no sweep.

mod blocks;
mod lightest;
mod order;
#[cfg(test)]
pub(super) mod samples;
mod shape;
mod subsets;

use std::array::from_fn;
use std::collections::VecDeque;
use std::sync::OnceLock;

pub(crate) use blocks::{Block, blocks};
use foldhash::HashMap;
pub(crate) use order::{Effort, Order};
pub(crate) use shape::Purpose;

use crate::budget::Budget;
use crate::cache::cached;
use crate::error::Result;
use crate::numeric::{Precise, Probability};

/// A link that passes when its condition holds.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Link<G> {
    pub from: usize,
    pub to: usize,
    pub two_way: bool,
    pub condition: G,
}

impl<G: Copy> Link<G> {
    /// Tail, head and condition for each direction.
    pub fn arcs(&self) -> impl Iterator<Item = (usize, usize, G)> + use<G> {
        let both = [
            (self.from, self.to, self.condition),
            (self.to, self.from, self.condition),
        ];
        both.into_iter().take(1 + usize::from(self.two_way))
    }
}

/// The position of an input, or none for what never fails.
pub(crate) type Condition = Option<usize>;

/// A connected network that works when the source reaches every sink. Its terminals never fail.
///
/// After its reduction it also has no cut vertex and nothing in series or in parallel.
#[derive(Debug)]
pub(crate) struct Network {
    pub vertices: Vec<Condition>,
    pub links: Vec<Link<Condition>>,
    pub source: usize,
    pub sinks: Vec<usize>,
    /// For each vertex, the head and condition of each arc out.
    arcs: Vec<Vec<(usize, Condition)>>,
    purpose: Purpose,
    /// The best order found with each [`Effort`].
    orders: [OnceLock<Order>; 3],
}

impl Network {
    pub fn new(
        vertices: Vec<Condition>,
        links: Vec<Link<Condition>>,
        source: usize,
        sinks: Vec<usize>,
    ) -> Self {
        let mut arcs = vec![Vec::new(); vertices.len()];
        for (from, to, condition) in links.iter().flat_map(Link::arcs) {
            arcs[from].push((to, condition));
        }
        Self {
            vertices,
            links,
            source,
            sinks,
            arcs,
            purpose: Purpose::Sweep,
            orders: Default::default(),
        }
    }

    /// A copy whose orders suit another purpose.
    pub fn ordered_for(&self, purpose: Purpose) -> Self {
        Self {
            purpose,
            ..Self::new(
                self.vertices.clone(),
                self.links.clone(),
                self.source,
                self.sinks.clone(),
            )
        }
    }

    pub fn is_undirected(&self) -> bool {
        self.links.iter().all(|link| link.two_way)
    }

    pub fn has_failing_vertices(&self) -> bool {
        self.vertices.iter().any(Option::is_some)
    }

    pub fn has_perfect_links(&self) -> bool {
        self.links.iter().any(|link| link.condition.is_none())
    }

    pub fn is_all_terminal(&self) -> bool {
        self.sinks.len() + 1 == self.vertices.len()
    }

    pub fn is_acyclic(&self) -> bool {
        let arcs = self
            .links
            .iter()
            .flat_map(Link::arcs)
            .map(|(from, to, _)| (from as u32, to as u32));
        self.links.iter().all(|link| !link.two_way)
            && petgraph::algo::toposort(&petgraph::graph::DiGraph::<(), ()>::from_edges(arcs), None)
                .is_ok()
    }

    /// The order in which to sweep the vertices.
    pub fn order(&self, effort: Effort, budget: &Budget) -> Result<&Order> {
        cached(&self.orders[effort as usize], || {
            order::search(self, effort, budget)
        })
    }

    /// Wide layers of an acyclic diagram have many frontier states but few distinct futures, which
    /// gates discover.
    pub fn suits_gates(&self, budget: &Budget) -> Result<bool> {
        /// The widest frontier that is swept where only vertices fail, and where links do.
        const WIDEST: [usize; 2] = [14, 28];
        let widest = WIDEST[usize::from(!self.has_perfect_links())];
        Ok(self.vertices.len() > widest
            && self.is_acyclic()
            && self.order(Effort::Glance, budget)?.width > widest)
    }

    /// The same network with two-way links, if it has one-way links and opposite ones are equally
    /// likely to work.
    ///
    /// A search from the source tries only one arc of each pair, so the pair may as well be one
    /// link.
    pub fn as_undirected(&self, chances: &[Probability]) -> Option<Self> {
        if self.is_undirected() {
            return None;
        }
        let chance = |condition: Condition| {
            condition.map_or(Probability::certain(true), |input| chances[input])
        };
        let one_way = self.links.iter().filter(|link| !link.two_way);
        let arcs: HashMap<(usize, usize), Condition> = one_way
            .map(|link| ((link.from, link.to), link.condition))
            .collect();
        let mut links = Vec::new();
        for link in &self.links {
            match arcs.get(&(link.to, link.from)) {
                _ if link.two_way => links.push(*link),
                Some(&back) if chance(back) != chance(link.condition) => return None,
                Some(_) if link.from > link.to => {}
                None if link.from != self.source && self.sinks != [link.to] => return None,
                _ => links.push(Link {
                    two_way: true,
                    ..*link
                }),
            }
        }
        Some(Self::new(
            self.vertices.clone(),
            links,
            self.source,
            self.sinks.clone(),
        ))
    }

    /// The states in which the network works, given those in which each input does: one state in
    /// each bit.
    pub fn sample<const N: usize>(&self, input: impl Fn(usize) -> [u64; N]) -> [u64; N] {
        let reached = self.arrivals(input);
        self.sinks
            .iter()
            .fold([!0; N], |all, &sink| from_fn(|i| all[i] & reached[sink][i]))
    }

    /// The network's state, if these chances leave it no other.
    pub fn sure_state(&self, chances: &[Precise]) -> Option<bool> {
        sure(self.sample(|input| extremes(&chances[input])))
    }

    /// The same for whether the source reaches each vertex.
    pub fn sure_arrivals(&self, chances: &[Precise]) -> Vec<Option<bool>> {
        let arrivals = self.arrivals(|input| extremes(&chances[input]));
        arrivals.into_iter().map(sure).collect()
    }

    /// For each vertex, the states in which the source reaches it.
    fn arrivals<const N: usize>(&self, input: impl Fn(usize) -> [u64; N]) -> Vec<[u64; N]> {
        let open = |condition: Condition| condition.map_or([!0; N], &input);
        let mut reached = vec![[0; N]; self.vertices.len()];
        let mut queued = vec![false; self.vertices.len()];
        reached[self.source] = [!0; N];
        let mut queue = VecDeque::from([self.source]);
        while let Some(from) = queue.pop_front() {
            queued[from] = false;
            let vertex = open(self.vertices[from]);
            let passes: [u64; N] = from_fn(|i| reached[from][i] & vertex[i]);
            for &(to, condition) in &self.arcs[from] {
                let link = open(condition);
                let more = from_fn(|i| reached[to][i] | passes[i] & link[i]);
                let has_grown = std::mem::replace(&mut reached[to], more) != more;
                if has_grown && !queued[to] {
                    queued[to] = true;
                    queue.push_back(to);
                }
            }
        }
        reached
    }
}

/// Two states: the best that can occur in the lowest bit, and the worst in the next.
fn extremes(chance: &Precise) -> [u64; 1] {
    [u64::from(chance.p.get() > 0.0) | u64::from(chance.q.get() == 0.0) << 1]
}

fn sure([extremes]: [u64; 1]) -> Option<bool> {
    let [best, worst] = [0, 1].map(|bit| extremes >> bit & 1 == 1);
    (best == worst).then_some(best)
}
