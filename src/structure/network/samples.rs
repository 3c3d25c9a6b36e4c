//! Seeded random networks and chances, and their answers by definition, for the methods' tests.

use itertools::Itertools;
use rand_xoshiro::Xoshiro256PlusPlus;
use rand_xoshiro::rand_core::{Rng, SeedableRng};

use super::{Link, Network};
use crate::numeric::{Conditional, Precise, Probability, Semiring};

pub(crate) struct Dice(Xoshiro256PlusPlus);

impl Dice {
    pub fn new(seed: u64) -> Self {
        Self(Xoshiro256PlusPlus::seed_from_u64(seed))
    }

    pub fn below(&mut self, count: usize) -> usize {
        self.0.next_u64() as usize % count
    }

    /// All alike, or each its own; from q = 1e-15 to 1 − 1e-15.
    pub fn chances(&mut self, count: usize) -> Vec<Precise> {
        const SMALLER: [f64; 5] = [1e-15, 1e-7, 1e-3, 0.1, 0.5];
        let are_alike = self.below(2) == 0;
        let mut draw = || {
            Precise::completing(
                self.below(2) == 0,
                SMALLER[self.below(SMALLER.len())].into(),
            )
        };
        let common = draw();
        (0..count)
            .map(|_| if are_alike { common } else { draw() })
            .collect()
    }

    /// A connected network with up to so many more links than a tree, and the number of its inputs.
    /// It may have one-way links, perfect links, failing vertices and several sinks.
    pub fn network(&mut self, count: usize, more: usize) -> (Network, usize) {
        let tree = (1..count)
            .map(|vertex| (self.below(vertex), vertex))
            .collect_vec();
        let others = (0..more)
            .map(|_| (self.below(count), self.below(count)))
            .collect_vec();
        let ends = tree
            .into_iter()
            .chain(others)
            .filter(|(from, to)| from != to);
        let sinks = match self.below(4) {
            0 => (1..count).collect(),
            1 => vec![1, count - 1],
            _ => vec![count - 1],
        };
        let [has_one_way, has_failing] = [(); 2].map(|()| self.below(3) == 0);

        let mut inputs = 0..;
        let can_fail = |vertex: usize| has_failing && vertex % 2 == 1 && !sinks.contains(&vertex);
        let vertices = (0..count)
            .map(|vertex| can_fail(vertex).then(|| inputs.next()).flatten())
            .collect();
        let link = |(from, to)| Link {
            from,
            to,
            two_way: !has_one_way || self.below(3) > 0,
            condition: (!has_failing || self.below(4) > 0)
                .then(|| inputs.next())
                .flatten(),
        };
        let links = ends.map(link).collect();
        (Network::new(vertices, links, 0, sinks), inputs.start)
    }
}

/// R and Q as sums over all states. `works` takes a state in each bit.
pub(crate) fn by_truth_table(
    chances: &[Precise],
    works: impl Fn(&dyn Fn(usize) -> [u64; 1]) -> [u64; 1],
) -> Precise {
    let mut weights = vec![1.0.into()];
    for chance in chances {
        let sides = [chance.q, chance.p];
        weights = sides
            .iter()
            .cartesian_product(&weights)
            .map(|(side, weight)| side.times(weight))
            .collect();
    }
    let mut sums = [0.0.into(); 2];
    for (weights, first) in weights.chunks(64).zip((0_u64..).step_by(64)) {
        let states = |input: usize| [(0..64).map(|bit| ((first + bit) >> input & 1) << bit).sum()];
        let [word] = works(&states);
        for (bit, weight) in weights.iter().enumerate() {
            Semiring::add(&mut sums[(word >> bit & 1) as usize], *weight);
        }
    }
    Probability {
        p: sums[1],
        q: sums[0],
    }
}

impl Network {
    pub(crate) fn by_truth_table(&self, chances: &[Precise]) -> Precise {
        by_truth_table(chances, |states| self.sample(states))
    }

    /// Holds each input's conditional against the truth table with that input given.
    #[track_caller]
    pub(crate) fn assert_conditionals(
        &self,
        chances: &[Precise],
        found: &[Conditional],
        doubt: f64,
    ) {
        for (input, found) in found.iter().enumerate() {
            let given = |works| {
                let mut chances = chances.to_vec();
                chances[input] = Precise::certain(works);
                self.by_truth_table(&chances)
            };
            let is_critical = by_truth_table(chances, |states| {
                let with = |word: u64| {
                    self.sample(|other| {
                        if other == input {
                            [word]
                        } else {
                            states(other)
                        }
                    })[0]
                };
                [with(u64::MAX) & !with(0)]
            });
            let birnbaum = is_critical.p.get();
            assert!(
                (found.birnbaum - birnbaum).abs() <= 1e-10 * birnbaum + 2.0 * doubt,
                "{found:?} is not {birnbaum:e}"
            );
            for (found, works) in [(found.works, true), (found.fails, false)] {
                let [got, want] = [found, given(works)].map(|chance| chance.q.get());
                assert!(
                    (got - want).abs() <= 1e-10 * want + doubt + 1e-300,
                    "{got:e} is not {want:e}"
                );
            }
        }
    }
}

/// Asserts that R and Q each have eleven digits.
#[track_caller]
pub(crate) fn assert_agree(got: Precise, want: Precise, seed: u64) {
    for (got, want) in [(got.p.get(), want.p.get()), (got.q.get(), want.q.get())] {
        assert!(
            (got - want).abs() <= 1e-11 * want + 1e-300,
            "seed {seed}: {got:e} is not {want:e}"
        );
    }
}
