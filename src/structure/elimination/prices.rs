//! What a join of tables of partitions takes, and how far its rounding errors can grow.

use std::sync::LazyLock;

use super::partitions::count;
use crate::structure::decomposition::{Counts, Price};

/// Larger bags all count as this large.
pub(super) const WIDEST: usize = 40;

/// The steps for each partition of a join's bag, and for each entry of its result.
const PER_TERM: f64 = 0.08;
const PER_ENTRY: f64 = 0.2;
/// Among ordered partitions, the offsets of a term are seldom found in the cache.
const PER_ORDERED_TERM: f64 = 4.0 * PER_TERM;
/// In a table of so many entries, each is priced so much higher than its time, as memory runs out
/// before patience does.
const LARGE: (f64, f64) = (1e7, 8.0);

/// The partitions: plain and ordered, by their vertices, and by those of them that can fail.
type Sizes = [[[f64; WIDEST + 1]; WIDEST + 1]; 2];

static SIZES: LazyLock<Box<Sizes>> = LazyLock::new(|| {
    let mut all = Box::new([[[0.0; WIDEST + 1]; WIDEST + 1]; 2]);
    for (sizes, is_ordered) in all.iter_mut().zip([false, true]) {
        for vertices in 0..=WIDEST {
            sizes[vertices][0] = count(vertices, 0, is_ordered);
            // One more vertex that can fail either works, or is left out.
            for failing in 1..=vertices {
                sizes[vertices][failing] =
                    sizes[vertices][failing - 1] + sizes[vertices - 1][failing - 1];
            }
        }
    }
    all
});

#[derive(Clone, Copy)]
pub(crate) struct Prices {
    sizes: &'static Sizes,
    /// Whether each table also has the ground, as in the reverse pass from one source to all.
    has_ground: bool,
}

impl Prices {
    pub fn new(has_ground: bool) -> Self {
        Self {
            sizes: &SIZES,
            has_ground,
        }
    }

    /// The partitions of so many vertices, of which so many can fail.
    #[inline(always)]
    pub fn size(&self, vertices: u32, failing: u32, is_ordered: bool) -> f64 {
        let vertices = (vertices as usize + usize::from(self.has_ground)).min(WIDEST);
        self.sizes[usize::from(is_ordered)][vertices][(failing as usize).min(vertices)]
    }

    /// The partitions of a join's bag, and those of its result.
    #[inline(always)]
    pub fn sizes(&self, counts: Counts) -> [f64; 2] {
        let flag = u32::from(counts.is_flagged);
        [
            self.size(counts.bag - flag, counts.marked_in_bag, counts.is_flagged),
            self.size(
                counts.result - flag,
                counts.marked_in_result,
                counts.is_flagged,
            ),
        ]
    }

    /// By how many times one rounding this join can change the answer: on the way up, and in the
    /// reverse pass, where all its terms may go into one sum.
    ///
    /// Each term is a probability. It reaches the answer with a weight of at most 4 k! if its
    /// partition has k blocks, and the k! add up to the ordered partitions. A sum of n terms
    /// gathers about √n roundings (Higham and Mary 2019).
    pub fn magnification(&self, counts: Counts) -> [f64; 2] {
        /// The roundings of a term's two products, and of its own addition.
        const OWN_ROUNDINGS: f64 = 8.0;
        let [terms, entries] = self.sizes(counts);
        let weights = self.size(
            counts.bag - u32::from(counts.is_flagged),
            counts.marked_in_bag,
            true,
        );
        [terms / entries, terms].map(|longest| 4.0 * weights * (OWN_ROUNDINGS + longest.sqrt()))
    }
}

impl Price for Prices {
    const PER_JOIN: f64 = 40.0;

    #[inline(always)]
    fn of(&self, counts: Counts) -> f64 {
        let [terms, entries] = self.sizes(counts);
        let per_term = if counts.is_flagged {
            PER_ORDERED_TERM
        } else {
            PER_TERM
        };
        per_term * terms
            + if entries < LARGE.0 {
                PER_ENTRY
            } else {
                LARGE.1
            } * entries
    }
}
