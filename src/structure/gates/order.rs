//! Orders of the variables of a BDD. The best is NP-hard to find, and no heuristic wins on every
//! fault tree, so several are raced: depth-first walks (Rauzy 1993), a breadth-first one, and FORCE
//! (Aloul, Markov and Sakallah 2003).
//!
//! Each takes about linear time, but for one that is left out on the largest modules. Ties are
//! broken by the shape around each term, so neither names nor the order of the input play a part.

use std::cmp::{Ordering, Reverse};

use fixedbitset::FixedBitSet;
use itertools::Itertools;

use crate::sorting::{Arrange, Arranged};
use crate::structure::diagram::Bdd;
use crate::structure::preprocess::{Kind, Logic};

/// Passes up and down the gates that tell terms apart.
const FINGERPRINT_ROUNDS: usize = 3;
/// Rounds after which FORCE has mostly settled.
const FORCE_ROUNDS: usize = 30;
/// The most that the order with a quadratic cost may take.
const MOST_QUADRATIC_STEPS: usize = 20_000_000;
/// Among inputs with equally many new variables, the more used goes first.
const SHARED_BONUS: f64 = 1e-3;
/// Puts a variable after a place in the order, and before the next.
const JUST_AFTER: f64 = 1e-6;

/// What the heuristics know of a module's gates.
struct Shape<'a> {
    logic: &'a Logic,
    networks: &'a [Option<Bdd>],
    /// Leaves under each term, each counted once for every way to it.
    leaves: Vec<f64>,
    uses: Vec<u32>,
    fingerprints: Vec<u64>,
}

fn scramble(value: u64) -> u64 {
    (value ^ value >> 31)
        .wrapping_mul(0x9e37_79b9_7f4a_7c15)
        .rotate_left(27)
        .wrapping_add(1)
}

/// Equal for terms that nothing in the structure tells apart.
fn fingerprints(logic: &Logic) -> Vec<u64> {
    let mut prints = vec![0_u64; logic.terms.len()];
    for _ in 0..FINGERPRINT_ROUNDS {
        for (index, term) in logic.terms.iter().enumerate() {
            let inputs = term
                .inputs
                .iter()
                .map(|input| scramble(prints[input.term()] ^ u64::from(input.is_negated())));
            prints[index] = scramble(inputs.fold(prints[index], u64::wrapping_add));
        }
        for (index, term) in logic.terms.iter().enumerate().rev() {
            let own = scramble(!prints[index]);
            for input in term.inputs.iter() {
                prints[input.term()] = prints[input.term()].wrapping_add(own);
            }
        }
    }
    prints
}

impl<'a> Shape<'a> {
    fn new(logic: &'a Logic, networks: &'a [Option<Bdd>]) -> Self {
        let mut leaves = vec![1.0_f64; logic.terms.len()];
        for (index, term) in logic
            .terms
            .iter()
            .enumerate()
            .filter(|(_, term)| !term.inputs.is_empty())
        {
            leaves[index] = term.inputs.iter().map(|input| leaves[input.term()]).sum();
        }
        Self {
            logic,
            networks,
            leaves,
            uses: logic.uses(),
            fingerprints: fingerprints(logic),
        }
    }

    /// The variables as a depth-first walk meets them, when it takes each gate's inputs by rising
    /// `rank`.
    fn walk(&self, rank: impl Fn(usize) -> (f64, f64)) -> Vec<usize> {
        let mut order = Vec::new();
        let mut seen = vec![false; self.uses.len()];
        let mut pending = vec![self.logic.root.term()];
        while let Some(index) = pending.pop() {
            if std::mem::replace(&mut seen[index], true) {
                continue;
            }
            let term = &self.logic.terms[index];
            let first = pending.len();
            order.extend(term.variable());
            pending.extend(term.inputs.iter().map(|input| input.term()));
            pending[first..].arrange_by(|&a, &b| {
                let x = rank(a);
                let y = rank(b);
                y.0.total_cmp(&x.0)
                    .then(y.1.total_cmp(&x.1))
                    .then(self.fingerprints[a].cmp(&self.fingerprints[b]))
            });
            let swept = self.networks[index]
                .iter()
                .flat_map(|diagram| &diagram.levels);
            pending.extend(swept.map(|(input, _)| term.inputs[input.index()].term()));
        }
        order
    }

    /// For each term, the variables under it.
    fn supports(&self, count: usize) -> Vec<FixedBitSet> {
        let mut supports: Vec<FixedBitSet> = Vec::new();
        for term in &self.logic.terms {
            let mut support = FixedBitSet::with_capacity(count);
            support.extend(term.variable());
            for input in term.inputs.iter() {
                support.union_with(&supports[input.term()]);
            }
            supports.push(support);
        }
        supports
    }

    /// Depth-first, but always into the input with the fewest variables that are not yet placed.
    fn fewest_new_first(&self, count: usize) -> Vec<usize> {
        let supports = self.supports(count);
        let mut order = Vec::new();
        let mut placed = FixedBitSet::with_capacity(count);
        let mut trail = vec![self.logic.root.term()];
        while let Some(&index) = trail.last() {
            let term = &self.logic.terms[index];
            let fresh = term.inputs.iter().map(|input| {
                (
                    input.term(),
                    supports[input.term()].difference_count(&placed),
                )
            });
            let ranked = fresh.filter(|&(_, new)| new > 0).map(|(input, new)| {
                (
                    new as f64 - SHARED_BONUS * f64::from(self.uses[input]),
                    input,
                )
            });
            match ranked.min_by(|&a, &b| self.compare(a, b)) {
                Some((_, next)) => trail.push(next),
                None => {
                    placed.extend(term.variable());
                    order.extend(term.variable());
                    trail.pop();
                }
            }
        }
        order
    }

    /// Orders two terms by their keys, and then by their fingerprints.
    fn compare(&self, (x, a): (f64, usize), (y, b): (f64, usize)) -> Ordering {
        x.total_cmp(&y)
            .then_with(|| self.fingerprints[a].cmp(&self.fingerprints[b]))
    }

    /// Breadth-first from one end, past the gates that join everything. It follows chains and
    /// meshes of any size.
    fn breadth_first(&self) -> Vec<usize> {
        let terms = &self.logic.terms;
        let around = self.neighbours();
        // The last pass that has seen each term.
        let mut seen = vec![0; terms.len()];
        let mut search = |start: usize, pass: u8| {
            let mut queue = Vec::new();
            if seen[start] < pass {
                seen[start] = pass;
                queue.push(start);
            }
            let mut next = 0;
            while let Some(&term) = queue.get(next) {
                next += 1;
                for &other in &around[term] {
                    if std::mem::replace(&mut seen[other], pass) != pass {
                        queue.push(other);
                    }
                }
            }
            queue
        };

        // What is used everywhere comes first. In each connected part, one search finds an end, and
        // one starts from it.
        let starts = (1..terms.len())
            .arranged_by_key(|&term| (Reverse(self.uses[term]), self.fingerprints[term]));
        let mut order = Vec::new();
        for start in starts {
            if let Some(end) = search(start, 1).pop() {
                order.extend(
                    search(end, 2)
                        .into_iter()
                        .filter_map(|term| terms[term].variable()),
                );
            }
        }
        order
    }

    /// For each term, its inputs and the gates that use it, but for the root and for hubs.
    fn neighbours(&self) -> Vec<Vec<usize>> {
        /// A term with more inputs or uses than this is a hub.
        const HUB: usize = 32;
        let mut around = vec![Vec::new(); self.logic.terms.len()];
        for (index, term) in self.logic.terms.iter().enumerate() {
            if index == self.logic.root.term() || term.inputs.len() > HUB {
                continue;
            }
            for input in term.inputs.iter().map(|input| input.term()) {
                if self.uses[input] as usize <= HUB {
                    around[index].push(input);
                    around[input].push(index);
                }
            }
        }
        for neighbours in &mut around {
            neighbours.arrange_by_key(|&other| self.fingerprints[other]);
        }
        around
    }

    /// FORCE: a place for each term, found by moving it to the middle of the gates that it belongs
    /// to.
    fn force(&self, start: &[usize]) -> Vec<f64> {
        let terms = &self.logic.terms;
        let levels = levels(start);
        let mut at = vec![0.0; terms.len()];
        for (index, term) in terms.iter().enumerate() {
            at[index] = match term.kind {
                Kind::Variable(variable) => f64::from(levels[variable]),
                _ => {
                    term.inputs
                        .iter()
                        .map(|input| at[input.term()])
                        .sum::<f64>()
                        / term.inputs.len().max(1) as f64
                }
            };
        }
        let mut sorted: Vec<usize> = (1..terms.len()).collect();
        for _ in 0..FORCE_ROUNDS {
            let mut pulls = vec![(0.0, 0.0); terms.len()];
            for (index, term) in terms
                .iter()
                .enumerate()
                .filter(|(_, term)| !term.inputs.is_empty())
            {
                let members = || term.inputs.iter().map(|input| input.term()).chain([index]);
                let middle = members().map(|member| at[member]).sum::<f64>()
                    / (term.inputs.len() + 1) as f64;
                for member in members() {
                    pulls[member] = (pulls[member].0 + middle, pulls[member].1 + 1.0);
                }
            }
            let middles: Vec<f64> = pulls.iter().map(|(sum, count)| sum / count).collect();
            sorted.arrange_by(|&a, &b| self.compare((middles[a], a), (middles[b], b)));
            for (place, &term) in sorted.iter().enumerate() {
                at[term] = place as f64;
            }
        }
        at
    }

    /// The variables, by the places of their terms.
    fn sorted(&self, place: impl Fn(usize) -> f64) -> Vec<usize> {
        let terms = (0..self.uses.len()).arranged_by(|&a, &b| place(a).total_cmp(&place(b)));
        terms
            .filter_map(|term| self.logic.terms[term].variable())
            .collect()
    }

    /// Moves each variable that stands in one gate only to where that gate's other inputs are done,
    /// so that the diagram need not remember it meanwhile.
    fn deferred(&self, order: &[usize]) -> Vec<usize> {
        let terms = &self.logic.terms;
        let levels = levels(order);
        let is_own = |term: &usize| terms[*term].variable().is_some() && self.uses[*term] == 1;
        let mut done = vec![0.0; terms.len()];
        for (index, term) in terms.iter().enumerate() {
            let (own, others): (Vec<usize>, Vec<usize>) = term
                .inputs
                .iter()
                .map(|input| input.term())
                .partition(is_own);
            let start = term
                .variable()
                .map_or(0.0, |variable| f64::from(levels[variable]));
            let deciding = if others.is_empty() { &own } else { &others };
            done[index] = deciding
                .iter()
                .map(|&input| done[input])
                .fold(start, f64::max);
            if others.is_empty() {
                continue;
            }
            for input in own
                .into_iter()
                .arranged_by_key(|&input| self.fingerprints[input])
            {
                done[index] += JUST_AFTER;
                done[input] = done[index];
            }
        }
        self.sorted(|term| done[term])
    }
}

/// The order to try first, which is enough for most modules.
pub(super) fn first(logic: &Logic, networks: &[Option<Bdd>]) -> Vec<usize> {
    let shape = Shape::new(logic, networks);
    shape.walk(|term| (-f64::from(shape.uses[term]), -shape.leaves[term]))
}

/// The other orders. The one that costs the square of the size is left out on the largest modules.
pub(super) fn others(logic: &Logic, networks: &[Option<Bdd>]) -> Vec<Vec<usize>> {
    let shape = Shape::new(logic, networks);
    let heavy_first = shape.walk(|term| (-shape.leaves[term], -f64::from(shape.uses[term])));
    let places = shape.force(&heavy_first);
    let mut orders = vec![
        shape.deferred(&shape.walk(|term| (-places[term], 0.0))),
        shape.deferred(&shape.breadth_first()),
        shape.walk(|term| (places[term], 0.0)),
        shape.sorted(|term| places[term]),
    ];
    if heavy_first.len()
        * logic
            .terms
            .iter()
            .map(|term| term.inputs.len())
            .sum::<usize>()
        < MOST_QUADRATIC_STEPS
    {
        orders.push(shape.deferred(&shape.fewest_new_first(heavy_first.len())));
    }
    orders.into_iter().chain([heavy_first]).unique().collect()
}

/// For each variable, its place in an order.
pub(super) fn levels(order: &[usize]) -> Vec<u32> {
    let mut levels = vec![0; order.len()];
    for (&variable, level) in order.iter().zip(0..) {
        levels[variable] = level;
    }
    levels
}
