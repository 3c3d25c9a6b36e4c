//! Simulated annealing of a connected part of a tree of joins (Kalachev, Panteleev and Yung 2021).
//!
//! A move is a rotation: A(BC) becomes B(AC). It changes one scope and the prices of two joins.
//! Scopes are bit sets over the window's own indices, so a move takes about one step.

use std::array::from_fn;
use std::sync::LazyLock;

use foldhash::HashMap;
use itertools::Itertools;
use rand_xoshiro::Xoshiro256PlusPlus;
use rand_xoshiro::rand_core::Rng;

use super::{Counts, Hypergraph, Price, Scope};
use crate::numeric::vectorised;

/// The temperatures, and the random thresholds that are tabled for each.
const STAGES: usize = 16;
const THRESHOLDS: usize = 64;
/// One over the first temperature, and over the last.
const COLDNESS: [f64; 2] = [2.5, 20.0];

/// A move is taken if it multiplies the price of its two joins by less than a random threshold.
/// That is Metropolis's rule for the logarithm of the price, so it suits cheap and dear joins
/// alike.
static SCHEDULE: LazyLock<[[f64; THRESHOLDS]; STAGES]> = LazyLock::new(|| {
    let [first, last] = COLDNESS;
    from_fn(|stage| {
        let coldness = first * libm::pow(last / first, stage as f64 / (STAGES - 1) as f64);
        from_fn(|draw| libm::pow((draw as f64 + 0.5) / THRESHOLDS as f64, -1.0 / coldness))
    })
});

#[derive(Clone, Copy)]
struct Bits<const WORDS: usize>([u64; WORDS]);

impl<const WORDS: usize> Bits<WORDS> {
    const EMPTY: Self = Self([0; WORDS]);

    #[inline(always)]
    fn or(mut self, other: &Self) -> Self {
        for (word, other) in self.0.iter_mut().zip(&other.0) {
            *word |= other;
        }
        self
    }

    #[inline(always)]
    fn and(mut self, other: &Self) -> Self {
        for (word, other) in self.0.iter_mut().zip(&other.0) {
            *word &= other;
        }
        self
    }

    #[inline(always)]
    fn count(&self) -> u32 {
        let mut count = 0;
        for word in &self.0 {
            count += word.count_ones();
        }
        count
    }

    fn insert(&mut self, bit: usize) {
        self.0[bit / 64] |= 1 << (bit % 64);
    }

    fn ones(self) -> impl Iterator<Item = usize> {
        let rest = |word: &u64| Some(word & word.wrapping_sub(1));
        self.0
            .into_iter()
            .enumerate()
            .flat_map(move |(place, word)| {
                std::iter::successors(Some(word), rest)
                    .take_while(|&word| word != 0)
                    .map(move |word| 64 * place + word.trailing_zeros() as usize)
            })
    }
}

#[derive(Clone, Copy)]
struct Node<const WORDS: usize> {
    scope: Bits<WORDS>,
    size: u32,
    operands: [u16; 2],
    cost: f64,
}

/// Some joins, and after them their other operands, under numbers of the window's own.
pub(super) struct Window<const WORDS: usize> {
    nodes: Vec<Node<WORDS>>,
    joins: usize,
    /// What each node and each index is called in the whole tree.
    tables: Vec<u32>,
    indices: Vec<u32>,
    marked: Bits<WORDS>,
    flag: Bits<WORDS>,
}

impl<const WORDS: usize> Window<WORDS> {
    pub const INDICES: usize = 64 * WORDS;

    /// `describe` gives a table's scope and operands.
    pub fn new<'a>(
        hypergraph: &Hypergraph,
        joins: &[u32],
        describe: impl Fn(u32) -> (&'a Scope, [u32; 2]),
    ) -> Self {
        let operands = joins.iter().flat_map(|&join| describe(join).1);
        let tables = joins.iter().copied().chain(operands).unique().collect_vec();
        let scopes = tables.iter().flat_map(|&table| describe(table).0);
        let indices = scopes.copied().sorted_unstable().dedup().collect_vec();
        let places: HashMap<u32, u16> = tables.iter().copied().zip(0..).collect();
        let bits = |members: &mut dyn Iterator<Item = &u32>| {
            let mut bits = Bits::EMPTY;
            for bit in members.filter_map(|index| indices.binary_search(index).ok()) {
                bits.insert(bit);
            }
            bits
        };
        let node = |&table: &u32| {
            let (scope, operands) = describe(table);
            Node {
                scope: bits(&mut scope.iter()),
                size: scope.len() as u32,
                operands: operands.map(|operand| places.get(&operand).copied().unwrap_or(0)),
                cost: 0.0,
            }
        };
        Self {
            nodes: tables.iter().map(node).collect(),
            joins: joins.len(),
            marked: bits(
                &mut indices
                    .iter()
                    .filter(|&&index| hypergraph.marked[index as usize]),
            ),
            flag: bits(&mut hypergraph.flag.iter()),
            tables,
            indices,
        }
    }

    /// Each join with its operands, its scope and its price, in the whole tree's numbers.
    pub fn joins(&self) -> impl Iterator<Item = (u32, [u32; 2], Scope, f64)> {
        self.nodes[..self.joins]
            .iter()
            .zip(&self.tables)
            .map(|(node, &join)| {
                let operands = node.operands.map(|operand| self.tables[operand as usize]);
                let scope = node.scope.ones().map(|bit| self.indices[bit]).collect();
                (join, operands, scope, node.cost)
            })
    }

    /// Cools from hot to cold in about so many moves, and gives the price of all joins.
    pub fn anneal(
        &mut self,
        price: &impl Price,
        moves: usize,
        random: &mut Xoshiro256PlusPlus,
    ) -> f64 {
        for join in 0..self.joins {
            let [left, right] = self.nodes[join]
                .operands
                .map(|operand| &self.nodes[operand as usize]);
            self.nodes[join].cost = price.of(self.counts(left, right, &self.nodes[join]));
        }
        // A hot start finds new shapes, and a cool one keeps what is good in the old.
        let stages = &SCHEDULE[random.next_u32() as usize % (STAGES / 2)..];
        let sweeps = moves.div_ceil(stages.len() * self.joins.max(1));
        // Counting bits is one instruction only where the processor's own are used.
        vectorised(
            #[inline(always)]
            || {
                for thresholds in stages {
                    for _ in 0..sweeps {
                        for join in 0..self.joins {
                            let draw = random.next_u64() as usize;
                            self.rotate(
                                join,
                                draw / THRESHOLDS,
                                thresholds[draw % THRESHOLDS],
                                price,
                            );
                        }
                    }
                }
            },
        );
        self.nodes[..self.joins].iter().map(|node| node.cost).sum()
    }

    #[inline(always)]
    fn counts(&self, left: &Node<WORDS>, right: &Node<WORDS>, result: &Node<WORDS>) -> Counts {
        let bag = left.scope.or(&right.scope);
        let marked_in_result = result.scope.and(&self.marked);
        Counts {
            smaller_operand: left.size.min(right.size),
            larger_operand: left.size.max(right.size),
            bag: bag.count(),
            result: result.size,
            marked_in_bag: bag.and(&self.marked).count(),
            marked_in_result: marked_in_result.count(),
            marked_throughout: marked_in_result.and(&left.scope).and(&right.scope).count(),
            is_flagged: result.scope.and(&self.flag).0 != Bits::EMPTY.0,
        }
    }

    /// Tries to swap one operand of a join with an operand of its other one. The two lowest bits of
    /// `choice` say which.
    #[inline(always)]
    fn rotate(&mut self, outer: usize, choice: usize, threshold: f64, price: &impl Price) {
        let operands = self.nodes[outer].operands;
        let is_join = |side: usize| usize::from(operands[side]) < self.joins;
        let side = choice & 1 ^ usize::from(!is_join(choice & 1));
        if !is_join(side) {
            return;
        }
        let inner = usize::from(operands[side]);
        let sinking = operands[side ^ 1];
        let rising = self.nodes[inner].operands[choice >> 1 & 1];
        let staying = self.nodes[inner].operands[choice >> 1 & 1 ^ 1];

        let a = &self.nodes[usize::from(sinking)];
        let b = &self.nodes[usize::from(rising)];
        let c = &self.nodes[usize::from(staying)];
        let needed = b.scope.or(&self.nodes[outer].scope);
        let scope = a.scope.or(&c.scope).and(&needed);
        let mut node = Node {
            scope,
            size: scope.count(),
            operands: [sinking, staying],
            cost: 0.0,
        };
        let allowed = threshold * (self.nodes[outer].cost + self.nodes[inner].cost);
        node.cost = price.of(self.counts(a, c, &node));
        if node.cost > allowed {
            return;
        }
        let outer_cost = price.of(self.counts(b, &node, &self.nodes[outer]));
        if node.cost + outer_cost <= allowed {
            self.nodes[inner] = node;
            self.nodes[outer].operands[side ^ 1] = rising;
            self.nodes[outer].cost = outer_cost;
        }
    }
}
