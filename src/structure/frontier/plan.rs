//! From an order of the vertices to moves on the slots of the frontier, in linear time.

use crate::budget::Budget;
use crate::error::{Error, Result, Setting, say};
use crate::sorting::Arrange;
use crate::structure::network::{Condition, Effort, Link, Network, Order};

/// A mask has a bit for each slot, and a spec may need two more.
const WIDEST: usize = 62;
/// A state with its weight, and as much again on its way to the next level.
pub(super) const BYTES_PER_STATE: f64 = 32.0;
/// Past this, more memory is no remedy.
const IMAGINABLE_BYTES: f64 = 1e12;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Action {
    /// The vertex in `slot` works or fails.
    Vertex,
    /// A link from `slot` to `other`.
    Link,
    /// The last link of the vertex in `slot`, whose other end is new and takes over the slot. Most
    /// states then stay as they are when the link works, and the frontier does not widen.
    HandOver,
    /// The vertex in `slot` is marked as the source, or as a sink.
    Source,
    Sink,
    /// The vertex in `slot` leaves the frontier.
    Leave,
}

/// What decides whether a move's vertex or link works.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Decision {
    Input(usize),
    Always,
    /// A direction in which a hand-over has no link.
    Never,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Move {
    pub action: Action,
    pub decision: Decision,
    pub vertex: usize,
    pub slot: u64,
    pub other: u64,
    /// Whether a link passes from `slot` to `other`, or a hand-over from the old vertex to the new.
    pub forward: bool,
    pub backward: bool,
    /// Whether this link is the first of the vertex in `other`.
    pub is_first: bool,
    pub after: Frontier,
}

/// What holds for every state after a move. The masks have a bit for each slot.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Frontier {
    pub occupied: u64,
    /// Vertices with arcs in still to come.
    pub awaiting: u64,
    /// Vertices with arcs out still to come, and sinks.
    pub leading_on: u64,
    /// Sinks that are still to be marked.
    pub sinks: u64,
    /// Vertices that are no terminals and have just one link to come.
    pub dangling: u64,
    pub source_seen: bool,
    pub sinks_left: usize,
}

impl Move {
    /// Whether it works, on the branch on which its level's input is `taken` or not.
    pub fn outcome(&self, taken: bool) -> bool {
        match self.decision {
            Decision::Input(_) => taken,
            fixed => fixed == Decision::Always,
        }
    }
}

/// When terminals are marked and vertices decided.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Manner {
    /// A vertex is decided as it comes. The source is marked after its first links, and a sink as
    /// it leaves.
    Usual,
    /// No terminal is marked.
    Unmarked,
    /// A vertex is decided as it leaves.
    VerticesLast,
    /// Every vertex is marked as the source, just before it is decided.
    Pairs,
}

impl Manner {
    fn marks(self) -> bool {
        matches!(self, Self::Usual | Self::VerticesLast)
    }
}

pub(super) struct Plan {
    pub moves: Vec<Move>,
    pub width: usize,
    /// The predicted number of states.
    pub work: f64,
    /// Whether a flow is given up once its growth shows that it will not fit.
    pub is_watched: bool,
}

pub(super) fn too_wide(width: usize) -> Error {
    Error::limit(format!(
        "the network is too wide: its frontier has {width} vertices"
    ))
}

/// The best order, unless it shows that an exact sweep is hopeless.
pub(crate) fn feasible_order<'a>(network: &'a Network, budget: &Budget) -> Result<&'a Order> {
    /// Predictions are rough, and more search may improve them. So only what is so many times over
    /// is refused untried.
    const MARGINS: [(Effort, f64); 2] = [(Effort::Quick, 100.0), (Effort::Thorough, 8.0)];
    for (effort, margin) in MARGINS {
        let Order {
            width, work, peak, ..
        } = network.order(effort, budget)?;
        let bytes = BYTES_PER_STATE * peak;
        if work / margin > budget.steps_left() as f64
            || budget.hold((bytes / margin) as usize).is_err()
        {
            let error = Error::limit(format!(
                "the network is too wide: a frontier of {width} vertices would take some \
                 {work:.0e} states"
            ));
            return Err(if bytes < IMAGINABLE_BYTES {
                error.advise(say!("raise {}", Setting::MaxMemory))
            } else {
                error
            });
        }
    }
    network.order(Effort::Thorough, budget)
}

impl Plan {
    pub fn new(network: &Network, order: &Order, manner: Manner) -> Result<Self> {
        if order.width > WIDEST {
            return Err(too_wide(order.width));
        }
        let count = network.vertices.len();
        let mut position = vec![0; count];
        for (index, &vertex) in order.vertices.iter().enumerate() {
            position[vertex] = index;
        }
        let mut planner = Planner {
            network,
            manner,
            moves: Vec::new(),
            frontier: Frontier {
                sinks_left: network.sinks.len(),
                ..Frontier::default()
            },
            vertices: vec![Waiting::default(); count],
        };
        let mut behind = vec![Vec::new(); count];
        for link in &network.links {
            let (old, new) = if position[link.from] < position[link.to] {
                (link.from, link.to)
            } else {
                (link.to, link.from)
            };
            behind[new].push((old, *link));
            planner.count(link, 1);
        }
        for &sink in network.sinks.iter() {
            planner.vertices[sink].is_sink = true;
        }
        for &vertex in &order.vertices {
            behind[vertex].arrange_by_key(|&(old, _)| position[old]);
            planner.place(vertex, &behind[vertex]);
        }
        let width = planner
            .moves
            .iter()
            .map(|step| step.slot.max(step.other) as usize + 1)
            .max()
            .unwrap_or(0);
        Ok(Self {
            moves: planner.moves,
            width,
            work: order.work,
            is_watched: false,
        })
    }

    /// The moves before the first input.
    pub fn opening(&self) -> &[Move] {
        &self.moves[..self
            .moves
            .iter()
            .take_while(|step| !matches!(step.decision, Decision::Input(_)))
            .count()]
    }

    /// Each input with its move and the certain moves that follow.
    pub fn levels(&self) -> impl Iterator<Item = (usize, &[Move])> {
        let levels = self
            .moves
            .chunk_by(|_, next| !matches!(next.decision, Decision::Input(_)));
        levels.filter_map(|moves| {
            if let Decision::Input(input) = moves[0].decision {
                Some((input, moves))
            } else {
                None
            }
        })
    }
}

/// A vertex's slot, and what is still to come for it.
#[derive(Clone, Copy, Default)]
struct Waiting {
    slot: u64,
    links: isize,
    arcs_in: isize,
    arcs_out: isize,
    is_sink: bool,
}

struct Planner<'a> {
    network: &'a Network,
    manner: Manner,
    moves: Vec<Move>,
    frontier: Frontier,
    vertices: Vec<Waiting>,
}

/// The links from a new vertex to one earlier neighbour.
type Bundle<'a> = &'a [(usize, Link<Condition>)];

impl Planner<'_> {
    /// Adds a link to what its ends wait for, or takes it away.
    fn count(&mut self, link: &Link<Condition>, change: isize) {
        self.vertices[link.from].links += change;
        self.vertices[link.to].links += change;
        for (from, to, _) in link.arcs() {
            self.vertices[from].arcs_out += change;
            self.vertices[to].arcs_in += change;
        }
    }

    /// Brings the masks up to date for a vertex in the frontier.
    fn refresh(&mut self, vertex: usize) {
        let Waiting {
            slot,
            links,
            arcs_in,
            arcs_out,
            is_sink,
        } = self.vertices[vertex];
        let set = |mask: &mut u64, on: bool| *mask = *mask & !(1 << slot) | u64::from(on) << slot;
        set(&mut self.frontier.occupied, true);
        set(
            &mut self.frontier.awaiting,
            arcs_in > 0 || vertex == self.network.source,
        );
        set(&mut self.frontier.leading_on, arcs_out > 0 || is_sink);
        set(
            &mut self.frontier.dangling,
            links == 1 && !is_sink && vertex != self.network.source,
        );
        set(&mut self.frontier.sinks, is_sink);
    }

    fn push(&mut self, action: Action, condition: Condition, vertex: usize) -> &mut Move {
        let decision = condition.map_or(Decision::Always, Decision::Input);
        let slot = self.vertices[vertex].slot;
        let forward = true;
        let backward = true;
        let after = self.frontier;
        self.moves.push_mut(Move {
            action,
            decision,
            vertex,
            slot,
            other: slot,
            forward,
            backward,
            is_first: false,
            after,
        })
    }

    /// The moves that bring a vertex into the frontier, with its links to those before it.
    fn place(&mut self, vertex: usize, behind: Bundle) {
        let mut bundles: Vec<Bundle> = behind.chunk_by(|a, b| a.0 == b.0).collect();
        let is_last = |bundle: Bundle| self.vertices[bundle[0].0].links == bundle.len() as isize;
        let can_hand_over = |bundle: Bundle| match bundle {
            [(_, a), (_, b)] => {
                is_last(bundle) && !a.two_way && !b.two_way && self.manner != Manner::VerticesLast
            }
            _ => is_last(bundle) && bundle.len() == 1,
        };
        bundles.arrange_by_key(|bundle| (!can_hand_over(bundle), !is_last(bundle)));
        let hands_over = bundles.first().is_some_and(|bundle| can_hand_over(bundle));
        if hands_over {
            self.hand_over(vertex, bundles.remove(0));
        } else {
            self.vertices[vertex].slot = self.frontier.occupied.trailing_ones().into();
            self.refresh(vertex);
        }
        if self.manner == Manner::Pairs {
            self.push(Action::Source, None, vertex);
        }
        if self.manner != Manner::VerticesLast {
            self.decide(vertex);
        }
        let mut is_first = !hands_over;
        for &(old, link) in bundles.into_iter().flatten() {
            self.count(&link, -1);
            self.refresh(old);
            self.refresh(vertex);
            let other = self.vertices[vertex].slot;
            let step = self.push(Action::Link, link.condition, old);
            step.other = other;
            step.is_first = std::mem::take(&mut is_first);
            step.forward = link.two_way || link.from == old;
            step.backward = link.two_way || link.to == old;
            self.leave_if_done(old);
        }
        if vertex == self.network.source && self.manner.marks() {
            self.frontier.source_seen = true;
            self.push(Action::Source, None, vertex);
        }
        self.leave_if_done(vertex);
    }

    fn hand_over(&mut self, vertex: usize, bundle: Bundle) {
        let old = bundle[0].0;
        self.finish(old);
        self.vertices[vertex].slot = self.vertices[old].slot;
        for (_, link) in bundle.iter() {
            self.count(link, -1);
        }
        let one_way = |forward: bool| {
            bundle
                .iter()
                .find(|(_, link)| (link.from == old) == forward)
        };
        if bundle[0].1.two_way {
            self.refresh(vertex);
            self.push(Action::HandOver, bundle[0].1.condition, vertex);
            return;
        }
        for forward in [false, true] {
            if forward {
                self.refresh(vertex);
            }
            let step = self.push(
                Action::HandOver,
                one_way(forward).and_then(|(_, link)| link.condition),
                vertex,
            );
            step.forward = forward;
            step.backward = !forward;
            if one_way(forward).is_none() {
                step.decision = Decision::Never;
            }
        }
    }

    /// Decides whether a vertex works, if it can fail.
    fn decide(&mut self, vertex: usize) {
        if let condition @ Some(_) = self.network.vertices[vertex] {
            self.push(Action::Vertex, condition, vertex);
        }
    }

    /// What must be settled before a vertex gives up its slot.
    fn finish(&mut self, vertex: usize) {
        if self.manner == Manner::VerticesLast {
            self.decide(vertex);
        }
        if self.vertices[vertex].is_sink && self.manner.marks() {
            self.frontier.sinks_left -= 1;
            self.frontier.sinks &= !(1 << self.vertices[vertex].slot);
            self.push(Action::Sink, None, vertex);
        }
    }

    fn leave_if_done(&mut self, vertex: usize) {
        if self.vertices[vertex].links == 0 {
            self.finish(vertex);
            self.frontier.occupied &= !(1 << self.vertices[vertex].slot);
            self.push(Action::Leave, None, vertex);
        }
    }
}
