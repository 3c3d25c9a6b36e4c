//! The ways in which a bag's last few vertices can end a partition, laid out for the inner loop.
//!
//! They depend only on how many blocks the earlier vertices have opened. Where they lie in a table
//! depends only on which of those blocks the table's own vertices have opened, and in which order.
//! Both repeat very often, so they are found once and kept.

use std::ops::Range;

use foldhash::HashMap;
use itertools::Itertools;

use super::bag::Bag;
use super::numbers::{Offsets, Weights};
use super::partitions::{Cursor, Partition, Positions, Ranking, Space};
use crate::numeric::LANES;
use crate::sorting::Arrange;

/// The rows of offsets that are kept, and the endings.
const MOST_ROWS: usize = 1 << 18;
const MOST_ENDINGS: usize = 1 << 17;

/// The last vertices of a join.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Tail {
    pub bag: Bag,
    pub start: usize,
    /// Its part of the table that is being made.
    pub target: Space,
}

/// The endings of a tail. Those that add up to one entry of the target lie in one lane.
pub(super) struct Pattern {
    /// How many rows each group of sums has.
    pub groups: Vec<usize>,
    pub are_distinct: bool,
    pub weights: Vec<Weights>,
    endings: Vec<[Partition; LANES]>,
}

impl Pattern {
    /// The head has opened so many `blocks`, of which the target tells the first `known` apart.
    fn new(tail: &Tail, [blocks, known]: [u8; 2]) -> Self {
        let positions = (tail.start..tail.bag.len).collect_vec();
        let mut terms = Vec::new();
        Partition::with_blocks(blocks).extend(&positions, tail.bag.kind, &mut |ending| {
            let weight = tail
                .bag
                .weight(ending, Positions::MAX << tail.start, (1 << blocks) - 1);
            if weight != 0.0 {
                terms.push((ending.seen_by(tail.target, known), *ending, weight));
            }
        });
        terms.sort_by_key(|&(entry, ..)| entry);

        // Where there are few sums and they are long, they are cut, so that all lanes have work.
        let entries = terms.chunk_by(|a, b| a.0 == b.0);
        let are_distinct = entries.clone().count() >= LANES || terms.len() < LANES * LANES;
        let longest = if are_distinct {
            usize::MAX
        } else {
            terms.len().div_ceil(LANES)
        };
        let mut sums = entries
            .flat_map(|terms| terms.chunks(longest))
            .collect_vec();
        sums.arrange_by_key(|sum| std::cmp::Reverse(sum.len()));

        // A lane that has run out repeats its first term, with no weight.
        let mut pattern = Self {
            are_distinct,
            groups: Vec::new(),
            weights: Vec::new(),
            endings: Vec::new(),
        };
        for group in sums.chunks(LANES) {
            pattern.groups.push(group[0].len());
            for row in 0..group[0].len() {
                let terms: [_; LANES] = std::array::from_fn(|lane| {
                    let first = group.get(lane).unwrap_or(&group[0])[0].1;
                    let term = group.get(lane).and_then(|sum| sum.get(row));
                    term.map_or((first, 0.0), |&(_, ending, weight)| (ending, weight))
                });
                pattern.endings.push(terms.map(|(ending, _)| ending));
                pattern.weights.push(terms.map(|(_, weight)| weight));
            }
        }
        pattern
    }

    /// The first row of each group.
    fn heads(&self) -> impl Iterator<Item = usize> {
        self.groups
            .iter()
            .scan(0, |row, len| Some(std::mem::replace(row, *row + len)))
    }
}

/// Which offsets are meant: those of a pattern's terms, or of its sums, in a table whose vertices
/// have opened these blocks.
#[derive(PartialEq, Eq, Hash)]
struct View {
    pattern: u32,
    is_of_sums: bool,
    space: Space,
    /// A byte for each block of the head, as one word, which is quick to hash.
    labels: u128,
}

/// One thread's patterns and offsets.
#[derive(Default)]
pub(super) struct Patterns {
    numbers: HashMap<(Tail, [u8; 2]), usize>,
    patterns: Vec<Pattern>,
    endings: usize,
    views: HashMap<View, Range<usize>>,
    offsets: Vec<Offsets>,
}

impl Patterns {
    /// The [pattern](Pattern::new) of a tail after so many blocks, with its offsets from each cursor: in the two
    /// operands for each term, and in the target for each sum.
    pub fn find(
        &mut self,
        tail: &Tail,
        blocks: [u8; 2],
        rankings: &[Ranking; 3],
        cursors: &[Cursor; 3],
    ) -> (&Pattern, [&[Offsets]; 3]) {
        if self.endings > MOST_ENDINGS {
            *self = Self::default();
        }
        if self.offsets.len() > MOST_ROWS {
            self.views.clear();
            self.offsets.clear();
        }
        let number = *self.numbers.entry((*tail, blocks)).or_insert_with(|| {
            let pattern = self.patterns.push_mut(Pattern::new(tail, blocks));
            self.endings += LANES * pattern.endings.len();
            self.patterns.len() - 1
        });
        let pattern = &self.patterns[number];

        let mut all_rows = [0..0, 0..0, 0..0];
        for (table, own_rows) in all_rows.iter_mut().enumerate() {
            let view = View {
                pattern: number as u32,
                is_of_sums: table == 2,
                space: rankings[table].space.from(tail.start),
                labels: u128::from_ne_bytes(std::array::from_fn(|block| {
                    cursors[table].labels[block]
                })),
            };
            let rows = self.views.entry(view).or_insert_with_key(|view| {
                let offset = |ending: &Partition| {
                    let mut cursor = cursors[table];
                    rankings[table].advance(&mut cursor, ending, view.space.members);
                    (cursor.rank - cursors[table].rank) as u16
                };
                let row = |endings: &[Partition; LANES]| endings.each_ref().map(offset);
                let first = self.offsets.len();
                if view.is_of_sums {
                    self.offsets
                        .extend(pattern.heads().map(|head| row(&pattern.endings[head])));
                } else {
                    self.offsets.extend(pattern.endings.iter().map(row));
                }
                first..self.offsets.len()
            });
            *own_rows = rows.clone();
        }
        let [left, right, target] = all_rows;
        (
            pattern,
            [
                &self.offsets[left],
                &self.offsets[right],
                &self.offsets[target],
            ],
        )
    }
}
