//! Orders of the variables. None wins on every fault tree, so several are raced.
//!
//! Ties are broken by the shape around each term, so neither names nor the order of the input play a part.

use std::cmp::{Ordering, Reverse};

use fixedbitset::FixedBitSet;
use itertools::Itertools;

use crate::structure::Diagram;
use crate::structure::logic::{Kind, Logic};

struct Shape<'a> {
    logic: &'a Logic,
    networks: &'a [Option<Diagram>],
    /// Leaves under each term, each counted once for every way to it.
    leaves: Vec<f64>,
    uses: Vec<u32>,
    fingerprints: Vec<u64>,
}

fn scramble(value: u64) -> u64 {
    (value ^ value >> 31).wrapping_mul(0x9e37_79b9_7f4a_7c15).rotate_left(27).wrapping_add(1)
}

/// Equal for terms that nothing in the structure tells apart.
fn fingerprints(logic: &Logic) -> Vec<u64> {
    let mut prints = vec![0_u64; logic.terms.len()];
    for _ in 0..3 {
        for (index, term) in logic.terms.iter().enumerate() {
            let inputs = term.inputs.iter().map(|input| scramble(prints[input.term()] ^ u64::from(input.is_negated())));
            prints[index] = scramble(inputs.fold(prints[index], u64::wrapping_add));
        }
        for (index, term) in logic.terms.iter().enumerate().rev() {
            let own = scramble(!prints[index]);
            term.inputs.iter().for_each(|input| prints[input.term()] = prints[input.term()].wrapping_add(own));
        }
    }
    prints
}

impl<'a> Shape<'a> {
    fn new(logic: &'a Logic, networks: &'a [Option<Diagram>]) -> Self {
        let mut leaves = vec![1.0_f64; logic.terms.len()];
        for (index, term) in logic.terms.iter().enumerate().filter(|(_, term)| !term.inputs.is_empty()) {
            leaves[index] = term.inputs.iter().map(|input| leaves[input.term()]).sum();
        }
        Self { logic, networks, leaves, uses: logic.uses(), fingerprints: fingerprints(logic) }
    }

    /// The variables as a depth-first walk meets them, when it takes each gate's inputs by rising `rank`.
    fn walk(&self, rank: impl Fn(usize) -> (f64, f64)) -> Vec<usize> {
        let (mut order, mut seen, mut pending) =
            (Vec::new(), vec![false; self.uses.len()], vec![self.logic.root.term()]);
        while let Some(index) = pending.pop() {
            if std::mem::replace(&mut seen[index], true) {
                continue;
            }
            let (term, first) = (&self.logic.terms[index], pending.len());
            order.extend(term.variable());
            pending.extend(term.inputs.iter().map(|input| input.term()));
            pending[first..].sort_by(|&a, &b| {
                let (x, y) = (rank(a), rank(b));
                y.0.total_cmp(&x.0).then(y.1.total_cmp(&x.1)).then(self.fingerprints[a].cmp(&self.fingerprints[b]))
            });
            let swept = self.networks[index].iter().flat_map(|diagram| &diagram.levels);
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
            term.inputs.iter().for_each(|input| support.union_with(&supports[input.term()]));
            supports.push(support);
        }
        supports
    }

    /// Depth-first, but choosing each next input afresh, by the `rank` of the term and its variables not yet placed.
    fn greedy(&self, supports: &[FixedBitSet], rank: impl Fn(usize, f64) -> f64) -> Vec<usize> {
        let (mut order, mut placed) = (Vec::new(), FixedBitSet::with_capacity(supports[0].len()));
        let mut trail = vec![self.logic.root.term()];
        while let Some(&index) = trail.last() {
            let term = &self.logic.terms[index];
            let fresh =
                term.inputs.iter().map(|input| (input.term(), supports[input.term()].difference_count(&placed)));
            let ranked = fresh.filter(|&(_, new)| new > 0).map(|(input, new)| (rank(input, new as f64), input));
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

    fn compare(&self, (x, a): (f64, usize), (y, b): (f64, usize)) -> Ordering {
        x.total_cmp(&y).then(self.fingerprints[a].cmp(&self.fingerprints[b]))
    }

    /// Breadth-first from one end, past the gates that join everything. It follows chains and meshes of any size.
    fn neighbourly(&self) -> Vec<usize> {
        const HUB: usize = 32;
        let terms = &self.logic.terms;
        let mut around = vec![Vec::new(); terms.len()];
        for (index, term) in terms.iter().enumerate().filter(|(_, term)| term.inputs.len() <= HUB) {
            for input in term
                .inputs
                .iter()
                .filter(|input| index != self.logic.root.term() && self.uses[input.term()] as usize <= HUB)
            {
                around[index].push(input.term());
                around[input.term()].push(index);
            }
        }
        around.iter_mut().for_each(|around| around.sort_by_key(|&other| self.fingerprints[other]));
        let mut seen = vec![0; terms.len()];
        let mut search = |start: usize, pass: u8| {
            let (mut queue, mut next) = (Vec::from_iter((seen[start] < pass).then_some(start)), 0);
            seen[start] = seen[start].max(pass);
            while let Some(&term) = queue.get(next) {
                next += 1;
                queue.extend(around[term].iter().filter(|&&other| std::mem::replace(&mut seen[other], pass) != pass));
            }
            queue
        };
        // What is used everywhere comes first.
        let starts = (1..terms.len()).sorted_by_key(|&term| (Reverse(self.uses[term]), self.fingerprints[term]));
        let parts = starts.flat_map(|start| search(start, 1).pop().map_or(Vec::new(), |end| search(end, 2)));
        parts.filter_map(|term| terms[term].variable()).collect()
    }

    /// Moves each term to the middle of the gates that it belongs to (Aloul, Markov and Sakallah's FORCE).
    fn force(&self, start: &[usize]) -> Vec<usize> {
        let (terms, levels) = (&self.logic.terms, levels(start));
        let mut at = vec![0.0; terms.len()];
        for (index, term) in terms.iter().enumerate() {
            at[index] = match term.kind {
                Kind::Variable(variable) => f64::from(levels[variable]),
                _ => term.inputs.iter().map(|input| at[input.term()]).sum::<f64>() / term.inputs.len().max(1) as f64,
            };
        }
        let mut sorted: Vec<usize> = (1..terms.len()).collect();
        for _ in 0..30 {
            let mut pulls = vec![(0.0, 0.0); terms.len()];
            for (index, term) in terms.iter().enumerate().filter(|(_, term)| !term.inputs.is_empty()) {
                let members = || term.inputs.iter().map(|input| input.term()).chain([index]);
                let middle = members().map(|member| at[member]).sum::<f64>() / (term.inputs.len() + 1) as f64;
                members().for_each(|member| pulls[member] = (pulls[member].0 + middle, pulls[member].1 + 1.0));
            }
            let key = |term: usize| pulls[term].0 / pulls[term].1;
            sorted.sort_by(|&a, &b| self.compare((key(a), a), (key(b), b)));
            sorted.iter().enumerate().for_each(|(place, &term)| at[term] = place as f64);
        }
        sorted.iter().filter_map(|&term| terms[term].variable()).collect()
    }

    /// The variable that gets most of a weight poured in at the root comes next, and is taken out (Minato).
    fn poured(&self) -> Vec<usize> {
        let terms = &self.logic.terms;
        let (mut order, mut open) =
            (Vec::new(), terms.iter().map(|term| term.variable().is_some()).collect::<Vec<_>>());
        loop {
            for (index, term) in terms.iter().enumerate().filter(|(_, term)| !term.inputs.is_empty()) {
                open[index] = term.inputs.iter().any(|input| open[input.term()]);
            }
            let mut weights = vec![0.0; terms.len()];
            weights[self.logic.root.term()] = 1.0;
            for (index, term) in terms.iter().enumerate().rev().filter(|&(index, _)| open[index]) {
                let inputs = || term.inputs.iter().map(|input| input.term()).filter(|&input| open[input]);
                let share = weights[index] / inputs().count() as f64;
                inputs().for_each(|input| weights[input] += share);
            }
            let leaves = (0..terms.len()).filter(|&index| open[index] && terms[index].inputs.is_empty());
            let Some((_, next)) = leaves.map(|leaf| (-weights[leaf], leaf)).min_by(|&a, &b| self.compare(a, b)) else {
                return order;
            };
            open[next] = false;
            order.extend(terms[next].variable());
        }
    }
}

/// The order to try first, which is enough for most modules.
pub(super) fn first(logic: &Logic, networks: &[Option<Diagram>]) -> Vec<usize> {
    let shape = Shape::new(logic, networks);
    shape.walk(|term| (-f64::from(shape.uses[term]), -shape.leaves[term]))
}

/// The other orders. Those that cost the square of the size are left out on the largest modules.
pub(super) fn others(logic: &Logic, networks: &[Option<Diagram>]) -> Vec<Vec<usize>> {
    let shape = Shape::new(logic, networks);
    let uses = |term: usize| f64::from(shape.uses[term]);
    let heavy_first = shape.walk(|term| (-shape.leaves[term], -uses(term)));
    let (forced, count) = (shape.force(&heavy_first), heavy_first.len());
    let mut orders = vec![heavy_first, forced.iter().rev().copied().collect(), forced, shape.neighbourly()];
    if count * logic.terms.iter().map(|term| term.inputs.len()).sum::<usize>() < 20_000_000 {
        let supports = shape.supports(count);
        let sizes: Vec<f64> = supports.iter().map(|support| support.count_ones(..) as f64).collect();
        orders.extend([
            shape.walk(|term| (-shape.leaves[term] / sizes[term], -uses(term))),
            shape.greedy(&supports, |term, new| new - 1e-3 * uses(term)),
            shape.greedy(&supports, |term, new| new / sizes[term] - 1e-6 * sizes[term]),
            shape.poured(),
        ]);
    }
    orders.into_iter().unique().collect()
}

/// For each variable, its place in an order.
pub(super) fn levels(order: &[usize]) -> Vec<u32> {
    let mut levels = vec![0; order.len()];
    order.iter().zip(0..).for_each(|(&variable, level)| levels[variable] = level);
    levels
}
