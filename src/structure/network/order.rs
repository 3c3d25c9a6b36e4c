//! The order in which a sweep takes the vertices, which decides its cost. The best is a path
//! decomposition of least width, and NP-hard to find.
//!
//! A beam search keeps the frontier narrow (Inoue and Minato 2016). It runs again, wider and from
//! elsewhere, for as long as the search has cost much less than the sweep that it predicts. Its
//! effort is counted in steps, so the order is reproducible.

use foldhash::HashSet;

use super::Network;
use super::shape::Shape;
use crate::budget::Budget;
use crate::error::Result;

/// The share of a sweep's predicted work that the search may take. A step takes about as long as a
/// state.
const SEARCH_SHARE: f64 = 1.0 / 20.0;
/// The most steps of a quick search, and of a thorough one.
const QUICK_STEPS: usize = 1_000_000;
const THOROUGH_STEPS: usize = 60_000_000;
/// In a search that is worth so many steps, all tries but the first run two side by side.
const WORTH_THREADS: usize = 50_000;
/// The beam gains a prefix for each so many steps that the search has spent on each vertex.
const STEPS_PER_PREFIX: usize = 100;
/// A try copies the beam's prefixes, with a number for each vertex, at each vertex. It may copy so
/// many numbers.
const MOST_COPIED: usize = 20_000_000;
const COPIED_PER_STEP: usize = 256;
/// A vertex of the frontier is a hub if it has so many more links to come than the one with the
/// fewest.
const HUB: u32 = 16;
/// Where the frontier has only hubs, each offers so many of its neighbours.
const MOST_OFFERED: usize = 32;
/// A vertex with more links than this would always be put off for its crossing ones. So it comes
/// next once so many of its neighbours wait for it.
const GREAT_HUB: usize = 64;
const MOST_WAITING: usize = 3;

/// In a prefix's rank, the weight of each link that crosses the frontier, and that of the work so
/// far.
const CROSSING_WEIGHT: f64 = 0.1;
const WORK_WEIGHT: f64 = 0.05;
/// So many extensions are sorted for each place in the beam, since several may have placed the same
/// vertices.
const SHORTLIST: usize = 4;
/// Marks a vertex that is in the order.
const PLACED: u32 = 1 << 31;

/// How hard to search.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Effort {
    /// One greedy try.
    Glance,
    /// Enough to tell whether an exact answer is near.
    Quick,
    Thorough,
}

impl Effort {
    /// Whether a search with this effort could bring a sweep of so much work below its rival's, and
    /// take little beside that.
    pub fn could_beat(self, work: f64, rival: f64) -> bool {
        /// What each search is trusted to gain at most, and the share of the rival that it may
        /// take.
        const GAINS: [f64; 2] = [300.0, 30.0];
        const SHARE: f64 = 0.25;
        let (gain, most) = match self {
            Self::Glance => return false,
            Self::Quick => (GAINS[0], QUICK_STEPS),
            Self::Thorough => (GAINS[1], THOROUGH_STEPS),
        };
        work < gain * rival && (SEARCH_SHARE * work).min(most as f64) < SHARE * rival
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Order {
    /// Each but the first has a neighbour before it.
    pub vertices: Vec<usize>,
    /// The most vertices in the frontier at once.
    pub width: usize,
    /// A rough count of the states that the sweep will visit.
    pub work: f64,
    /// The same for its widest level.
    pub peak: f64,
    /// Whether more search would not pay.
    pub settled: bool,
    /// The tries and the steps of the search so far.
    tries: usize,
    steps: usize,
}

impl Order {
    /// What any order beats.
    const NONE: Self = Self {
        vertices: Vec::new(),
        width: 0,
        work: f64::INFINITY,
        peak: 0.0,
        settled: false,
        tries: 0,
        steps: 0,
    };
}

/// The start of an order.
#[derive(Clone, Default)]
struct Prefix {
    /// For each vertex, its neighbours that are not placed yet; and `PLACED`.
    open: Vec<u32>,
    /// Each vertex, with the place among its neighbours before which all are placed.
    frontier: Vec<(u32, u32)>,
    score: Score,
    /// Where its last vertex stands in the search's trail.
    trail: usize,
}

/// What a prefix has cost, and how it stands.
#[derive(Clone, Copy, Default)]
struct Score {
    work: f64,
    width: usize,
    widest: usize,
    /// Terminals that have left the frontier.
    passed: usize,
    /// Links from the placed vertices to the others.
    crossing: usize,
    /// Vertices of the frontier with several links to come.
    forks: usize,
    /// Equal for equal sets of vertices.
    hash: u64,
}

fn scramble(value: u64) -> u64 {
    let product = u128::from(value.wrapping_add(0x9e37_79b9_7f4a_7c15)) * 0xbf58_476d_1ce4_e5b9;
    (product as u64 ^ (product >> 64) as u64).wrapping_mul(0x94d0_49bb_1331_11eb)
}

impl Prefix {
    fn is_placed(&self, vertex: u32) -> bool {
        self.open[vertex as usize] >= PLACED
    }

    /// The score once this vertex is placed next.
    fn score_with(&self, vertex: usize, shape: &Shape) -> Score {
        let mut leaving = 0;
        let mut passed = 0;
        let mut narrowed = 0;
        let old = self.score;
        // Only neighbours in the frontier count, so a hub looks there and not at all of its own.
        let around = &shape.around[vertex];
        let mut look_at = |other: u32| {
            let leaves = self.open[other as usize] == PLACED + 1;
            leaving += usize::from(leaves);
            narrowed += usize::from(self.open[other as usize] == PLACED + 2);
            passed += usize::from(leaves & shape.marks[other as usize]);
        };
        if around.len() > MOST_OFFERED * (1 + self.frontier.len()) / 2 {
            let frontier = self.frontier.iter().map(|&(other, _)| other);
            frontier
                .filter(|other| around.binary_search(other).is_ok())
                .for_each(look_at);
        } else {
            around.iter().for_each(|&other| look_at(other));
        }
        let ahead = self.open[vertex] as usize;
        let during = old.width + usize::from(leaving == 0);
        let behind = shape.around[vertex].len() - ahead;
        Score {
            work: old.work + behind as f64 * shape.states(during, old.passed + passed, old.forks),
            width: old.width + usize::from(ahead > 0) - leaving,
            widest: old.widest.max(during),
            passed: old.passed + passed + usize::from(ahead == 0 && shape.marks[vertex]),
            crossing: old.crossing + ahead - behind,
            forks: old.forks + usize::from(ahead > 1) - narrowed,
            hash: old.hash ^ scramble(vertex as u64),
        }
    }

    fn place(&mut self, vertex: usize, score: Score, shape: &Shape) {
        self.open[vertex] += PLACED;
        for &other in shape.around[vertex].iter() {
            self.open[other as usize] -= 1;
        }
        self.frontier.push((vertex as u32, 0));
        self.frontier
            .retain(|&(vertex, _)| self.open[vertex as usize] > PLACED);
        for (vertex, first) in &mut self.frontier {
            let later = &shape.around[*vertex as usize][*first as usize..];
            *first += later
                .iter()
                .take_while(|&&other| self.open[other as usize] >= PLACED)
                .count() as u32;
        }
        self.score = score;
    }

    /// The vertices that may come next, some more than once. Hubs are passed over, as they would
    /// offer everything.
    fn candidates<'a>(&'a self, shape: &'a Shape) -> impl Iterator<Item = usize> + 'a {
        let fewest = self
            .frontier
            .iter()
            .map(|&(vertex, _)| self.open[vertex as usize])
            .min()
            .unwrap_or(0);
        let most = if shape.before.is_some() {
            u32::MAX
        } else {
            fewest + HUB
        };
        let ready = move |vertex: usize| {
            shape
                .before
                .as_ref()
                .is_none_or(|before| before[vertex].iter().all(|&other| self.is_placed(other)))
        };
        let near = self
            .frontier
            .iter()
            .filter(move |&&(vertex, _)| self.open[vertex as usize] <= most);
        let offered = if shape.before.is_some() {
            usize::MAX
        } else {
            MOST_OFFERED
        };
        let around = near.flat_map(move |&(vertex, first)| {
            shape.around[vertex as usize][first as usize..]
                .iter()
                .take(offered)
        });
        around
            .filter(|&&vertex| !self.is_placed(vertex))
            .map(|&vertex| vertex as usize)
            .filter(move |&v| ready(v))
    }
}

/// A prefix with one more vertex.
#[derive(Clone, Copy)]
struct Extension {
    rank: f64,
    prefix: usize,
    vertex: usize,
    score: Score,
}

/// One try of the search.
struct Beam<'a> {
    shape: &'a Shape,
    size: usize,
    /// Only an order with less work than this is of use.
    bound: f64,
    prefixes: Vec<Prefix>,
    /// Prefixes whose lists can be used again.
    spare: Vec<Prefix>,
    /// Each vertex that some prefix placed, with the place here of the one before it.
    trail: Vec<(usize, usize)>,
    /// For each vertex, the last `turn` at which it was tried. Each prefix has a turn at each
    /// length.
    tried: Vec<usize>,
    turn: usize,
    steps: usize,
}

impl<'a> Beam<'a> {
    fn new(shape: &'a Shape, start: usize, size: usize, bound: f64) -> Self {
        let count = shape.around.len();
        let open = shape
            .around
            .iter()
            .map(|around| around.len() as u32)
            .collect();
        let mut first = Prefix {
            open,
            ..Prefix::default()
        };
        first.place(start, first.score_with(start, shape), shape);
        Self {
            shape,
            size,
            bound,
            prefixes: vec![first],
            spare: Vec::new(),
            trail: vec![(start, 0)],
            tried: vec![0; count],
            turn: 0,
            steps: count,
        }
    }

    /// The best order that it finds, if that beats the bound; and the steps taken.
    fn run(mut self, budget: &Budget) -> Result<(Option<Order>, usize)> {
        let count = self.shape.around.len();
        let mut extensions = Vec::new();
        let mut seen = HashSet::default();
        for _ in 1..count {
            budget.check()?;
            self.list_extensions(&mut extensions);
            seen.clear();
            extensions.retain(|each| seen.len() < self.size && seen.insert(each.score.hash));
            if extensions.is_empty() {
                return Ok((None, self.steps));
            }
            self.extend(&mut extensions);
        }

        let Prefix {
            score,
            trail: mut at,
            ..
        } = self.prefixes[0];
        let mut vertices = vec![0; count];
        for vertex in vertices.iter_mut().rev() {
            (*vertex, at) = self.trail[at];
        }
        let order = Order {
            vertices,
            width: score.widest,
            work: score.work,
            peak: self.shape.states(score.widest, 0, 0),
            ..Order::NONE
        };
        Ok((Some(order), self.steps))
    }

    /// The most promising extensions of all prefixes, the best first.
    fn list_extensions(&mut self, extensions: &mut Vec<Extension>) {
        extensions.clear();
        for (index, prefix) in self.prefixes.iter().enumerate() {
            self.turn += 1;
            for vertex in prefix.candidates(self.shape) {
                if std::mem::replace(&mut self.tried[vertex], self.turn) == self.turn {
                    continue;
                }
                self.steps += 1;
                let score = prefix.score_with(vertex, self.shape);
                if score.work < self.bound {
                    let states = self.shape.states(score.width, score.passed, score.forks);
                    let outlook = states * (1.0 + CROSSING_WEIGHT * score.crossing as f64);
                    let degree = self.shape.around[vertex].len();
                    let is_overdue =
                        degree > GREAT_HUB && degree >= prefix.open[vertex] as usize + MOST_WAITING;
                    let rank = if is_overdue { 0.0 } else { outlook } + score.work * WORK_WEIGHT;
                    extensions.push(Extension {
                        rank,
                        prefix: index,
                        vertex,
                        score,
                    });
                }
            }
        }
        let by_rank = |a: &Extension, b: &Extension| {
            a.rank
                .total_cmp(&b.rank)
                .then((a.prefix, a.vertex).cmp(&(b.prefix, b.vertex)))
        };
        let shortlist = SHORTLIST * self.size;
        if extensions.len() > shortlist {
            extensions.select_nth_unstable_by(shortlist, by_rank);
            extensions.truncate(shortlist);
        }
        extensions.sort_unstable_by(by_rank);
    }

    /// Makes these extensions the beam. A prefix's last one takes it over, so a beam of one copies
    /// nothing and runs in linear time.
    fn extend(&mut self, extensions: &mut [Extension]) {
        extensions.sort_by_key(|each| each.prefix);
        let mut next = Vec::with_capacity(extensions.len());
        for (position, each) in extensions.iter().enumerate() {
            let parent = &mut self.prefixes[each.prefix];
            let mut child = self.spare.pop().unwrap_or_default();
            if extensions
                .get(position + 1)
                .is_some_and(|later| later.prefix == each.prefix)
            {
                child.open.clone_from(&parent.open);
                child.frontier.clone_from(&parent.frontier);
                child.trail = parent.trail;
                self.steps += child.open.len() / COPIED_PER_STEP;
            } else {
                std::mem::swap(&mut child, parent);
            }
            child.place(each.vertex, each.score, self.shape);
            self.trail.push((each.vertex, child.trail));
            child.trail = self.trail.len() - 1;
            next.push(child);
        }
        self.spare.append(&mut self.prefixes);
        self.prefixes = next;
    }
}

/// Goes on from the order that a lesser effort found.
pub(super) fn search(network: &Network, effort: Effort, budget: &Budget) -> Result<Order> {
    let (mut best, most) = match effort {
        Effort::Glance => (Order::NONE, 1),
        Effort::Quick => (network.order(Effort::Glance, budget)?.clone(), QUICK_STEPS),
        Effort::Thorough => (
            network.order(Effort::Quick, budget)?.clone(),
            THOROUGH_STEPS,
        ),
    };
    if best.settled {
        return Ok(best);
    }
    let mut shapes = Vec::new();
    if network.is_acyclic() {
        shapes.push(Shape::new(network, true));
    }
    shapes.push(Shape::new(network, false));

    let count = network.vertices.len();
    let Order {
        mut tries,
        mut steps,
        ..
    } = best;
    while !best.settled && steps < most {
        let size = (steps / (count * STEPS_PER_PREFIX)).clamp(1, 1 + MOST_COPIED / (count * count));
        let is_long = tries > 0 && best.work * SEARCH_SHARE > WORTH_THREADS as f64;
        let together = if is_long { 2 } else { 1 };
        let attempt = |index: usize| {
            let shape = &shapes[index % shapes.len()];
            let start = start(network, shape, tries + index / shapes.len());
            Beam::new(shape, start, size, best.work).run(budget)
        };
        let found = match together {
            1 => (0..shapes.len()).map(attempt).collect(),
            _ => budget.try_map_parallel(together * shapes.len(), attempt),
        };
        for (order, more) in found? {
            best = order.filter(|order| order.work < best.work).unwrap_or(best);
            steps += more;
        }
        tries += together;
        let worthwhile = best.work * SEARCH_SHARE;
        best.settled = steps as f64 >= worthwhile;
        budget.report(
            "searching for an order",
            steps as f64,
            Some(worthwhile.min(most as f64)),
        );
    }
    Ok(Order {
        tries,
        steps,
        ..best
    })
}

/// Where a try starts: the first at an end of the network, and the others in turn at its rim and
/// anywhere.
fn start(network: &Network, shape: &Shape, attempt: usize) -> usize {
    let anywhere = scramble(attempt as u64) as usize % network.vertices.len();
    match attempt {
        _ if shape.before.is_some() => network.source,
        0 => shape.farthest(shape.farthest(network.source)),
        _ if attempt % 2 == 1 => shape.farthest(anywhere),
        _ => anywhere,
    }
}
