//! Every load of a plain network at once, from any of its sources.
//!
//! The sources become one root, from which the biconnected blocks hang as a tree. Each block is
//! solved once, from the vertex by which flow enters it to all its others. A load's chance is then
//! a product along its chain of blocks. So a radial feeder takes linear time, and a meshed block
//! one elimination.

use petgraph::visit::EdgeRef;

use super::elimination::Reach;
use super::network::{Block, Condition, Link, Network, blocks};
use super::pairs::condition;
use super::planner::Forecast;
use crate::budget::Budget;
use crate::error::Result;
use crate::model::SuccessGraph;
use crate::numeric::{Precise, Probability};

pub(crate) struct SupplyQuestion<'a> {
    pub sources: &'a [usize],
    /// Each load's vertex, and its weight in the ranking.
    pub loads: &'a [(usize, f64)],
    /// For each component.
    pub chances: &'a [Probability],
    /// Under repair, how often each component fails.
    pub frequencies: Option<&'a [f64]>,
    /// Whether [`Served::at_risk`] is wanted.
    pub ranks: bool,
}

pub(crate) struct Served {
    /// For each load, the chance that it is served, and how often it is cut off.
    pub loads: Vec<(Probability, f64)>,
    /// For each component, by how much the sum of weight × Q would fall if it never failed.
    pub at_risk: Vec<f64>,
}

/// A chance, and how often what it is the chance of ends.
#[derive(Clone, Copy)]
struct Service {
    chance: Precise,
    frequency: f64,
}

impl Service {
    fn certain(works: bool) -> Self {
        Self {
            chance: Precise::certain(works),
            frequency: 0.0,
        }
    }

    /// Two independent ones in series if `works`, and else in parallel.
    fn both(self, other: Self, works: bool) -> Self {
        let critical = |one: Self, other: Self| one.frequency * other.chance.of(works).get();
        Self {
            chance: self.chance.both(&other.chance, works),
            frequency: critical(self, other) + critical(other, self),
        }
    }
}

/// What a block does once flow has entered it.
struct Passage {
    /// For each member, whether flow arrives there.
    arrivals: Vec<Service>,
    /// For each of its components, the slope by q of the weight that is lost in and beyond it.
    slopes: Vec<(usize, f64)>,
}

impl SuccessGraph {
    pub(crate) fn serve(&self, question: &SupplyQuestion, budget: &Budget) -> Result<Served> {
        let solver = Solver::new(self, question, budget);
        let count = solver.vertices.len();
        let blocks = blocks(count, &solver.links, [solver.root]);

        // For each vertex, the weight that it serves if it works: its own, and all beyond it. A load
        // that is spared as a terminal has its own whether it works or not.
        let mut beyond = vec![0.0; count];
        let mut spared = vec![0.0; count];
        let mut is_needed = vec![false; count];
        for &(vertex, weight) in question.loads {
            let own = if solver.is_spared[vertex] {
                &mut spared
            } else {
                &mut beyond
            };
            own[solver.place[vertex]] += weight;
            is_needed[solver.place[vertex]] = true;
        }

        // Each block comes after those beyond it.
        let mut passages = Vec::new();
        for block in &blocks {
            let [entry, ref others @ ..] = block.members[..] else {
                continue;
            };
            if !others.iter().any(|&vertex| is_needed[vertex]) {
                continue;
            }
            is_needed[entry] = true;
            let worth = |&vertex: &usize| {
                spared[vertex] + solver.own(vertex).chance.p.get() * beyond[vertex]
            };
            let weights: Vec<f64> = [0.0].into_iter().chain(others.iter().map(worth)).collect();
            let passage = solver.pass(block, &weights)?;
            let served = passage.arrivals.iter().zip(&weights);
            beyond[entry] += served
                .map(|(arrival, weight)| arrival.chance.p.get() * weight)
                .sum::<f64>();
            passages.push((block, passage));
        }

        let mut arrivals = vec![Service::certain(false); count];
        arrivals[solver.root] = Service::certain(true);
        let mut slopes = vec![0.0; question.chances.len()];
        for (block, passage) in passages.iter().rev() {
            let entry = block.members[0];
            let enters = arrivals[entry].both(solver.own(entry), true);
            for (&vertex, &within) in block.members.iter().zip(&passage.arrivals).skip(1) {
                arrivals[vertex] = enters.both(within, true);
                if let Some(component) = solver.vertices[vertex] {
                    slopes[component] += arrivals[vertex].chance.p.get() * beyond[vertex];
                }
            }
            for &(component, slope) in &passage.slopes {
                slopes[component] += enters.chance.p.get() * slope;
            }
        }

        let load = |&(vertex, _): &(usize, f64)| {
            let place = solver.place[vertex];
            let own = if solver.is_spared[vertex] {
                Service::certain(true)
            } else {
                solver.own(place)
            };
            let service = arrivals[place].both(own, true);
            (service.chance.rounded(), service.frequency)
        };
        let at_risk = slopes
            .iter()
            .zip(question.chances)
            .map(|(slope, chance)| slope * chance.q);
        Ok(Served {
            loads: question.loads.iter().map(load).collect(),
            at_risk: at_risk.collect(),
        })
    }
}

/// The network with one more vertex, the root.
struct Solver<'a> {
    root: usize,
    /// For each vertex of the graph, itself, or the root if it is a source that never fails.
    place: Vec<usize>,
    is_spared: Vec<bool>,
    vertices: Vec<Condition>,
    links: Vec<Link<Condition>>,
    chances: Vec<Precise>,
    question: &'a SupplyQuestion<'a>,
    budget: &'a Budget,
}

impl<'a> Solver<'a> {
    fn new(network: &SuccessGraph, question: &'a SupplyQuestion, budget: &'a Budget) -> Self {
        let graph = &network.graph;
        let root = graph.node_count();
        let is_spared: Vec<bool> = graph
            .node_weights()
            .map(|vertex| vertex.spared_as_terminal)
            .collect();
        let mut vertices: Vec<Condition> = graph
            .node_weights()
            .map(|vertex| condition(vertex.part))
            .collect();
        vertices.push(None);

        let mut place: Vec<usize> = (0..root).collect();
        let mut links = Vec::new();
        for &source in question.sources {
            if vertices[source].is_none() || is_spared[source] {
                place[source] = root;
            } else {
                links.push(Link {
                    from: root,
                    to: source,
                    two_way: true,
                    condition: None,
                });
            }
        }
        for link in graph.edge_references() {
            let [from, to] = [link.source(), link.target()].map(|end| place[end.index()]);
            let two_way = link.weight().two_way;
            if from != to && (two_way || to != root) {
                let condition = condition(link.weight().part);
                links.push(Link {
                    from,
                    to,
                    two_way,
                    condition,
                });
            }
        }
        Self {
            root,
            place,
            is_spared,
            vertices,
            links,
            chances: Probability::widen(question.chances),
            question,
            budget,
        }
    }

    fn service(&self, condition: Condition) -> Service {
        condition.map_or(Service::certain(true), |component| Service {
            chance: self.chances[component],
            frequency: self.question.frequencies.map_or(0.0, |all| all[component]),
        })
    }

    fn own(&self, vertex: usize) -> Service {
        self.service(self.vertices[vertex])
    }

    /// `weights` has what each member serves if flow arrives there.
    fn pass(&self, block: &Block<Condition>, weights: &[f64]) -> Result<Passage> {
        self.budget.spend(block.links.len())?;
        if let [_, weight] = *weights {
            return Ok(self.pass_in_parallel(block, weight));
        }
        let mut vertices: Vec<Condition> = block
            .members
            .iter()
            .map(|&vertex| self.vertices[vertex])
            .collect();
        vertices[0] = None;
        let links = block.links.clone();
        let network = Network::new(vertices, links, 0, (1..weights.len()).collect());

        let elimination = Forecast::elimination(&network, true, self.budget)?;
        let weights = self.question.ranks.then_some(weights);
        let Reach {
            chances,
            frequencies,
            slopes,
        } = elimination.reach_along(
            &network,
            &self.chances,
            self.question.frequencies,
            weights,
            self.budget,
        )?;
        let arrival = |(member, chance)| Service {
            chance,
            frequency: frequencies.get(member).copied().unwrap_or(0.0),
        };
        Ok(Passage {
            arrivals: chances.into_iter().enumerate().map(arrival).collect(),
            slopes,
        })
    }

    /// A block of two vertices is links in parallel.
    fn pass_in_parallel(&self, block: &Block<Condition>, weight: f64) -> Passage {
        let arcs = block.links.iter().flat_map(Link::arcs);
        let out: Vec<Condition> = arcs
            .filter(|&(from, ..)| from == 0)
            .map(|(.., condition)| condition)
            .collect();
        let any = out.iter().fold(Service::certain(false), |any, &arc| {
            any.both(self.service(arc), false)
        });
        // A link's slope is the product of the others' q.
        let slope = |component: usize| {
            let q = self.chances[component].q.get();
            (q > 0.0).then(|| (component, weight * any.chance.q.get() / q))
        };
        Passage {
            arrivals: vec![Service::certain(true), any],
            slopes: out.into_iter().flatten().filter_map(slope).collect(),
        }
    }
}
