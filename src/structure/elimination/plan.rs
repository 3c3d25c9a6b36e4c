//! From a tree of joins to the bag of each join and the layout of each table.
//!
//! All tables list their vertices in one order: those that are summed out last come first. So the
//! vertices that a join sums out are the last of its bag.

use std::cmp::Reverse;

use itertools::Itertools;

use super::bag::Bag;
use super::factors::{Entry, Factor, Factors, Goal, Rule};
use super::partitions::{Kind, MOST, NONE, Partition, Positions, Space};
use super::prices::Prices;
use crate::sorting::Arrange;
use crate::structure::decomposition::{Hypergraph, Price, Scope, Tree};

#[derive(Clone, Copy, Debug)]
pub(super) struct Step {
    pub operands: [usize; 2],
    pub bag: Bag,
    /// Of the two operands, and of the result.
    pub spaces: [Space; 3],
    pub cost: f64,
    /// Whether the source is in the bag. It then stands first, as it is never summed out.
    pub has_source: bool,
}

/// A table with few vertices: a factor, or the root.
#[derive(Clone, Debug)]
pub(super) struct Layout {
    pub vertices: Vec<u32>,
    pub kind: Kind,
}

impl Layout {
    /// For each partition in turn, where it puts each of these vertices.
    pub fn levels(&self, ends: [u32; 2]) -> Vec<[Option<u32>; 2]> {
        let places = ends.map(|end| self.vertices.iter().position(|&vertex| vertex == end));
        let positions = (0..self.vertices.len()).collect_vec();
        let mut levels = Vec::new();
        Partition::with_blocks(0).extend(&positions, self.kind, &mut |partition| {
            let level = |place: Option<usize>| {
                let block = partition.block_of[place?];
                (block != NONE).then(|| partition.below(block, u32::MAX))
            };
            levels.push(places.map(level));
        });
        levels
    }

    /// The same with one more vertex in front, which never fails.
    pub fn behind(&self, first: u32) -> Self {
        Self {
            vertices: [first].into_iter().chain(self.vertices.clone()).collect(),
            kind: Kind {
                failing: self.kind.failing << 1,
                ..self.kind
            },
        }
    }
}

#[derive(Debug)]
pub(super) struct Plan {
    pub factors: Factors,
    /// For each factor, the layout of its table, and the entries.
    pub layouts: Vec<Layout>,
    pub entries: Vec<Vec<Entry>>,
    pub steps: Vec<Step>,
    pub root: Layout,
    /// The most entries at once on the way up, and in both passes together.
    pub peaks: [f64; 2],
    /// The entries of all tables, with the ground if the reverse pass has it.
    pub entries_with_ground: f64,
    /// That of all steps.
    pub cost: f64,
    /// By how many times one rounding the answer can be off, and what the reverse pass finds.
    pub magnification: [f64; 2],
}

impl Plan {
    /// None if a bag has too many vertices.
    pub fn new(
        factors: Factors,
        hypergraph: &Hypergraph,
        tree: &Tree,
        prices: Prices,
    ) -> Option<Self> {
        let scopes = hypergraph.scopes(tree);
        let results = &scopes[factors.list.len()..];
        let operands = |join: &[u32; 2]| join.map(|table| &scopes[table as usize]);
        let mut summed_at = vec![usize::MAX; hypergraph.marked.len()];
        for (turn, (join, result)) in tree.joins.iter().zip(results).enumerate() {
            for &vertex in operands(join).into_iter().flatten() {
                if !result.contains(&vertex) {
                    summed_at[vertex as usize] = turn;
                }
            }
        }
        let layout = |scope: &Scope| {
            let mut vertices = scope.clone();
            vertices.retain(|&vertex| Some(vertex) != hypergraph.flag);
            vertices.arrange_by_key(|&vertex| Reverse(summed_at[vertex as usize]));
            let kind = Kind {
                failing: positions(&vertices, |vertex| hypergraph.marked[vertex as usize]),
                is_ordered: vertices.len() < scope.len(),
            };
            Layout { vertices, kind }
        };

        let mut steps = Vec::with_capacity(tree.joins.len());
        let mut sizes = Sizes::new(factors.list.len());
        let mut magnification = [0.0; 2];
        for (join, result) in tree.joins.iter().zip(results) {
            let [left, right] = operands(join);
            let counts = hypergraph.counts([left, right], result);
            if counts.bag as usize >= MOST {
                return None;
            }
            let Layout { vertices, kind } =
                layout(&left.iter().merge(right).dedup().copied().collect());
            let space = |scope: &Scope| Space {
                members: positions(&vertices, |vertex| scope.contains(&vertex)),
                kind: Kind {
                    is_ordered: hypergraph.flag.is_some_and(|flag| scope.contains(&flag)),
                    ..kind
                },
            };
            let spaces = [left, right, result].map(space);
            let bag = Bag {
                len: vertices.len(),
                kept: spaces[2].members.count_ones() as usize,
                kind,
                colours: i8::from(factors.goal != Goal::AllTogether),
                parts_first_two: false,
            };
            let operands = join.map(|table| table as usize);
            let plain = Prices::new(false);
            sizes.note(operands, plain.sizes(counts)[1], prices.sizes(counts)[1]);
            for (sum, own) in magnification.iter_mut().zip(prices.magnification(counts)) {
                *sum += own;
            }
            steps.push(Step {
                operands,
                bag,
                spaces,
                cost: Prices::PER_JOIN + prices.of(counts),
                has_source: vertices.first() == Some(&factors.source),
            });
        }

        let layouts = hypergraph.factors.iter().map(layout).collect_vec();
        let entries = |(factor, layout): (&Factor, &Layout)| {
            let levels = layout.levels(factor.ends).into_iter();
            levels.map(|levels| factor.entry(levels)).collect()
        };
        Some(Self {
            entries: factors.list.iter().zip(&layouts).map(entries).collect(),
            root: layout(scopes.last()?),
            peaks: sizes.peaks(),
            entries_with_ground: sizes.reverse.iter().map(|&(entries, _)| entries).sum(),
            cost: steps.iter().map(|step| step.cost).sum(),
            factors,
            layouts,
            steps,
            magnification,
        })
    }

    /// Whether each entry of a root with this layout counts. The source must stand above the other
    /// vertex there, or at least apart from it.
    pub fn ends(&self, root: &Layout) -> Vec<bool> {
        let source = self.factors.source;
        let Some(&other) = root.vertices.iter().find(|&&vertex| vertex != source) else {
            return vec![true];
        };
        let cut = Factor {
            rule: if root.kind.is_ordered {
                Rule::Arc
            } else {
                Rule::Link
            },
            ends: [source, other],
            condition: None,
        };
        let levels = root.levels(cut.ends).into_iter();
        levels
            .map(|levels| cut.entry(levels) == Entry::Fails)
            .collect()
    }
}

fn positions(vertices: &[u32], is_member: impl Fn(u32) -> bool) -> Positions {
    let members = vertices.iter().positions(|&vertex| is_member(vertex));
    members.map(|position| 1 << position).sum()
}

/// Follows the entries that the tables hold.
struct Sizes {
    /// For each table, its own, and the most that the reverse pass holds for its subtree.
    tables: Vec<f64>,
    reverse: Vec<(f64, f64)>,
    held: f64,
    peak: f64,
}

impl Sizes {
    fn new(factors: usize) -> Self {
        Self {
            tables: vec![0.0; factors],
            reverse: vec![(0.0, 0.0); factors],
            held: 0.0,
            peak: 0.0,
        }
    }

    /// Adds a join whose result has so many entries, and so many in the reverse pass.
    fn note(&mut self, [first, second]: [usize; 2], entries: f64, reverse: f64) {
        self.peak = self.peak.max(self.held + entries);
        self.held += entries - self.tables[first] - self.tables[second];
        self.tables.push(entries);

        // The second operand's subtree is passed while the first one's table waits.
        let [(waiting, under_first), (own, under_second)] =
            [self.reverse[first], self.reverse[second]];
        let most = under_first.max(waiting + under_second.max(reverse + own));
        self.reverse.push((reverse, most));
    }

    fn peaks(&self) -> [f64; 2] {
        let reverse = self.reverse.last().map_or(0.0, |&(_, most)| most);
        [self.peak, self.tables.iter().sum::<f64>() + reverse]
    }
}
