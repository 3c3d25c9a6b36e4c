//! The reliability between every two vertices of a network.

use std::sync::Arc;

use petgraph::graph::NodeIndex;
use serde::{Deserialize, Serialize};

use super::split::foreign;
use super::{Property, System};
use crate::error::{Error, Result};
use crate::model::{Model, Terminals};
use crate::numeric::Probability;
use crate::options::setters;
use crate::sorting::Arrange;

/// Which pairs to give.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct PairsOptions {
    /// Only the pairs from this vertex.
    pub source: Option<String>,
    /// One run for each pair, even where they could share their work. It is far slower, but needs
    /// less memory.
    pub separately: bool,
}

setters!(PairsOptions {
    source: &str,
    separately: bool
});

/// Pairs of vertices, the weakest first. Over two-way links without votes, each pair stands once.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Pairs {
    /// One row for each pair.
    pub pairs: Vec<VertexPair>,
}

/// The reliability from one vertex to another.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct VertexPair {
    /// Where the flow starts.
    pub source: String,
    /// Where it must arrive.
    pub sink: String,
    /// The probability that it does.
    pub reliability: f64,
    /// The probability that it does not.
    pub unreliability: f64,
}

/// What a pair takes in the result and in its text, without its names.
const BYTES_PER_ROW: usize = 300;
/// A pair has two names, and each stands in the result, in a table's cells and in the text.
const COPIES_OF_NAMES: usize = 6;
/// Separate runs between two reports of progress.
const ROUND: usize = 256;

impl System {
    /// The reliability between every two vertices, whatever terminals the model has.
    ///
    /// ```
    /// use pathcut::{Model, Scenario, System};
    ///
    /// let model = Model::load("fixtures/bridge.toml")?;
    /// let bridge = System::new(model, &Scenario::default().p(0.9))?;
    /// let pairs = bridge.pairs()?.pairs;
    /// assert_eq!((pairs.len(), pairs[0].reliability), (6, 0.97848));
    /// # Ok::<(), pathcut::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// - [`Input`](crate::ErrorKind::Input) if the model is no network, or a component lacks data.
    /// - [`Limit`](crate::ErrorKind::Limit) if the budget runs out.
    pub fn pairs(&self) -> Result<Pairs> {
        self.pairs_with(&PairsOptions::default())
    }

    /// The same, or from one vertex to all others.
    ///
    /// Pairs share their work if the components are independent and each in one place, and the
    /// links are two-way or there is one source.
    ///
    /// ```
    /// use pathcut::{Model, PairsOptions, Scenario, System};
    ///
    /// let model = Model::load("fixtures/bridge.toml")?;
    /// let bridge = System::new(model, &Scenario::default().p(0.9))?;
    /// assert_eq!(bridge.pairs_with(&PairsOptions::default().source("x"))?.pairs.len(), 3);
    /// # Ok::<(), pathcut::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As for [`pairs`](Self::pairs), and also if no vertex has the name of the source.
    pub fn pairs_with(&self, options: &PairsOptions) -> Result<Pairs> {
        let (wanted, together) = self.wanted_pairs(options)?;
        let chances = self.solve_pairs(&wanted, together)?;
        self.budget.check()?;
        let pairs = self.ranked_pairs(&wanted, chances);
        self.budget.check()?;
        Ok(pairs)
    }

    /// The pairs, and whether they share their work.
    pub(super) fn wanted_pairs(
        &self,
        options: &PairsOptions,
    ) -> Result<(Vec<(usize, usize)>, bool)> {
        let network = &self.model.wiring.system;
        self.require(Property::Network, |_| {
            Error::input("pairs of vertices need a network")
                .help("give a graph file, or a model with `links`")
        })?;
        let count = network.graph.node_count();
        let name = |vertex| network.graph[NodeIndex::new(vertex)].name.as_str();
        let find = |wanted: &String| {
            let unknown = || {
                Error::input(format!("no vertex is named `{wanted}`"))
                    .suggest(wanted, (0..count).map(name))
            };
            (0..count)
                .find(|&vertex| name(vertex) == wanted)
                .ok_or_else(unknown)
        };
        let source = options.source.as_ref().map(find).transpose()?;
        let two_way = self.has(Property::Symmetry)?;
        let shares = !options.separately
            && (two_way || source.is_some())
            && self.has(Property::PlainNetwork)?;
        let all = count * count / if two_way { 2 } else { 1 };
        let letters = (0..count).map(|vertex| name(vertex).len()).sum::<usize>() / count.max(1);
        let rows = if source.is_some() { count } else { all }
            * (BYTES_PER_ROW + COPIES_OF_NAMES * letters);
        self.budget.make_room(rows)?;
        let wanted: Vec<(usize, usize)> = itertools::iproduct!(
            source.map_or(0..count, |source| source..source + 1),
            0..count
        )
        .filter(|&(from, to)| from < to || from > to && (source.is_some() || !two_way))
        .collect();
        Ok((wanted, shares))
    }

    pub(super) fn solve_pairs(
        &self,
        wanted: &[(usize, usize)],
        together: bool,
    ) -> Result<Vec<Probability>> {
        if wanted
            .iter()
            .any(|&(from, to)| from.max(to) >= self.model.wiring.system.graph.node_count())
        {
            return Err(foreign());
        }
        if together && let Some(chances) = self.pairs_together(wanted)? {
            return Ok(chances);
        }
        self.pairs_one_by_one(wanted)
    }

    pub(super) fn ranked_pairs(
        &self,
        wanted: &[(usize, usize)],
        chances: Vec<Probability>,
    ) -> Pairs {
        let name = |vertex| &self.model.wiring.system.graph[NodeIndex::new(vertex)].name;
        let mut rows: Vec<_> = wanted.iter().copied().zip(chances).collect();
        rows.arrange_by(|(_, a), (_, b)| b.q.total_cmp(&a.q).then(a.p.total_cmp(&b.p)));
        let row = |((from, to), chance): (_, Probability)| VertexPair {
            source: name(from).to_owned(),
            sink: name(to).to_owned(),
            reliability: chance.p,
            unreliability: chance.q,
        };
        Pairs {
            pairs: rows.into_iter().map(row).collect(),
        }
    }

    fn pairs_together(&self, wanted: &[(usize, usize)]) -> Result<Option<Vec<Probability>>> {
        let chances: Vec<Probability> = (0..self.forced.len())
            .map(|component| self.chance(component))
            .collect::<Result<_>>()?;
        self.model
            .wiring
            .system
            .connections(wanted, &chances, &self.budget)
    }

    fn pairs_one_by_one(&self, wanted: &[(usize, usize)]) -> Result<Vec<Probability>> {
        let mut chances = Vec::with_capacity(wanted.len());
        for round in wanted.chunks(ROUND) {
            self.budget
                .report("pairs", chances.len() as f64, Some(wanted.len() as f64));
            let solve = |pair: usize| {
                let (from, to) = round[pair];
                let mut model = Model::clone(&self.model);
                Arc::make_mut(&mut model.wiring).system.terminals = Some(Terminals::new(
                    NodeIndex::new(from),
                    vec![NodeIndex::new(to)],
                ));
                let result = self
                    .rewired(model)
                    .within(self.budget.shared(rayon::current_num_threads()))
                    .reliability()?;
                Ok(Probability {
                    p: result.reliability,
                    q: result.unreliability,
                })
            };
            chances.extend(self.budget.try_map_parallel(round.len(), solve)?);
        }
        Ok(chances)
    }
}
