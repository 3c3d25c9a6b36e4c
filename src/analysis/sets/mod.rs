//! The minimal path and cut sets: counted, listed or streamed.

mod cutoff;
mod options;
mod stream;

use std::collections::BTreeMap;
use std::sync::OnceLock;

pub use cutoff::Approximations;
use itertools::Itertools;
pub use options::{SetOptions, Sort};
use serde::Serialize;
pub use stream::SetStream;

use super::{Property, System};
use crate::budget::cost::limit;
use crate::cache::cached;
use crate::error::{Error, ErrorKind, Result, Sentence, Setting, say};
use crate::numeric::{Count, DoubleDouble, Probability, Semiring};
use crate::sorting::Arranged;
use crate::structure::SetKind;

/// The sets that a list holds unless a limit is given.
const DEFAULT_LIMIT: usize = 1000;

/// What a listed set and each of its members take, as indices, as names and as text. The names'
/// letters come on top.
const BYTES_PER_SET: usize = 120;
const BYTES_PER_MEMBER: usize = 72;
/// A name stands in the result, in a table's cells and in the text.
const COPIES_OF_NAMES: usize = 3;

/// A family of minimal sets: its size, and its leading members.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Sets {
    /// Path sets or cut sets.
    pub kind: SetKind,
    /// How many there are.
    pub count: Count,
    /// The order to which the family was narrowed.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub max_order: Option<usize>,
    /// The probability to which the family was narrowed.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub cutoff: Option<f64>,
    /// How many there are of each order, if asked for.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub by_order: Option<BTreeMap<usize, Count>>,
    /// Whether the system has negations, so that these are the sets of its coherent approximation.
    pub coherent_approximation: bool,
    /// Whether `sets` holds them all.
    pub complete: bool,
    /// For each listed set, the chance that all of it works (a path) or has failed (a cut), if the
    /// data are there.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub probabilities: Option<Vec<f64>>,
    /// The system's exact Q, beside cuts with probabilities, unless it costs far more than they do.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub unreliability: Option<f64>,
    /// For each listed cut, its probability over that Q. Cuts overlap, so these may add up to more
    /// than 1.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub shares: Option<Vec<f64>>,
    /// Estimates of Q from the cuts, if asked for.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub approximations: Option<Approximations>,
    /// The label of each listed component that has one.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub labels: BTreeMap<String, String>,
    /// The leading sets, each with its components' names in the model's order.
    pub sets: Vec<Vec<String>>,
}

impl System {
    /// The minimal path sets: their count, and the 1,000 smallest.
    ///
    /// ```
    /// use pathcut::{Model, Scenario, System};
    ///
    /// let model = Model::load("fixtures/bridge.toml")?;
    /// let bridge = System::new(model, &Scenario::default().p(0.9))?;
    /// assert_eq!(bridge.paths()?.sets[0], ["A", "D"]);
    /// # Ok::<(), pathcut::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As for [`sets`](Self::sets).
    pub fn paths(&self) -> Result<Sets> {
        self.paths_with(&SetOptions::default())
    }

    /// The minimal cut sets: their count, and the 1,000 smallest.
    ///
    /// ```
    /// use pathcut::{Model, Scenario, System};
    ///
    /// let model = Model::load("fixtures/bridge.toml")?;
    /// let bridge = System::new(model, &Scenario::default().p(0.9))?;
    /// assert_eq!(bridge.cuts()?.count, 4);
    /// # Ok::<(), pathcut::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As for [`sets`](Self::sets).
    pub fn cuts(&self) -> Result<Sets> {
        self.cuts_with(&SetOptions::default())
    }

    /// The minimal path sets, narrowed, sorted or only counted.
    ///
    /// ```
    /// use pathcut::{Model, Scenario, SetOptions, System};
    ///
    /// let model = Model::load("fixtures/bridge.toml")?;
    /// let bridge = System::new(model, &Scenario::default().p(0.9))?;
    /// assert_eq!(bridge.paths_with(&SetOptions::default().max_order(2))?.count, 2);
    /// # Ok::<(), pathcut::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As for [`sets`](Self::sets).
    pub fn paths_with(&self, options: &SetOptions) -> Result<Sets> {
        self.sets(SetKind::Paths, options)
    }

    /// The minimal cut sets, narrowed, sorted or only counted.
    ///
    /// ```
    /// use pathcut::{Model, Scenario, SetOptions, System};
    ///
    /// let model = Model::load("fixtures/bridge.toml")?;
    /// let bridge = System::new(model, &Scenario::default().p(0.9))?;
    /// assert_eq!(bridge.cuts_with(&SetOptions::default().limit(1))?.sets, [["A", "B"]]);
    /// # Ok::<(), pathcut::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As for [`sets`](Self::sets).
    pub fn cuts_with(&self, options: &SetOptions) -> Result<Sets> {
        self.sets(SetKind::Cuts, options)
    }

    /// The minimal sets of either kind.
    ///
    /// ```
    /// use pathcut::{Model, Scenario, SetKind, SetOptions, System};
    ///
    /// let model = Model::load("fixtures/bridge.toml")?;
    /// let bridge = System::new(model, &Scenario::default().p(0.9))?;
    /// let counted = bridge.sets(SetKind::Cuts, &SetOptions::default().count(true))?;
    /// assert!(counted.count == 4 && counted.sets.is_empty());
    /// # Ok::<(), pathcut::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// - [`Input`](crate::ErrorKind::Input) if the sets are to be sorted or narrowed by probability, and a
    ///   component lacks data.
    /// - [`Limit`](crate::ErrorKind::Limit) if the budget runs out.
    pub fn sets(&self, kind: SetKind, options: &SetOptions) -> Result<Sets> {
        let mut sets = self.bare_sets(kind, options)?;
        if kind == SetKind::Cuts && (sets.probabilities.is_some() || options.approximations) {
            let steps = if options.approximations {
                u64::MAX
            } else {
                limit::SHARES_OF_CUTS
            };
            let exact = self
                .budget
                .if_affordable(self.with_step_limit(steps).reliability())?;
            sets.unreliability = exact.map(|exact| exact.unreliability);
        }
        if let (Some(q), Some(probabilities)) =
            (sets.unreliability.filter(|&q| q > 0.0), &sets.probabilities)
        {
            sets.shares = Some(probabilities.iter().map(|own| own / q).collect());
        }
        Ok(sets)
    }

    /// The same without Q and the shares of it, for an answer that has Q already.
    pub(crate) fn bare_sets(&self, kind: SetKind, options: &SetOptions) -> Result<Sets> {
        self.list(kind, options)
            .map_err(|error| with_ways_out(error, kind, options))
    }

    fn list(&self, kind: SetKind, options: &SetOptions) -> Result<Sets> {
        let known = OnceLock::new();
        let family = || cached(&known, || self.narrowed_family(kind, options));
        let mut listed = Vec::new();
        let mut bytes = 0;
        if !options.count {
            let limited = SetOptions {
                limit: options.limit.or(Some(DEFAULT_LIMIT)),
                ..options.clone()
            };
            let mut stream = SetStream::new(self, kind, family()?, &limited)?;
            while let Some(set) = stream.next_indices()? {
                let letters: usize = set.iter().map(|&member| self.name(member).len()).sum();
                bytes += BYTES_PER_SET + BYTES_PER_MEMBER * set.len() + COPIES_OF_NAMES * letters;
                self.budget.hold(bytes)?;
                listed.push(set);
            }
        }
        let most = options.max_order.unwrap_or(usize::MAX);
        let by_order = (options.by_order || options.max_order.is_some())
            .then(|| family()?.by_order(most, &self.budget))
            .transpose()?;
        let count = match &by_order {
            Some(counts) => counts
                .values()
                .fold(Count::zero(), |sum, count| sum.plus(count)),
            None if options.cutoff.is_some() => Count(family()?.count().clone()),
            None => self.structure()?.count(kind, &self.budget)?,
        };
        self.budget.make_room(bytes)?;
        let named = |set: &Vec<usize>| self.budget.check().map(|()| self.names(set));
        let labelled = |&member: &usize| {
            let component = &self.model.components[member];
            Some((component.name.clone(), component.label.clone()?))
        };
        let approximations = options
            .approximations
            .then(|| self.approximations(kind, family()?, options));
        Ok(Sets {
            kind,
            cutoff: options.cutoff,
            unreliability: None,
            shares: None,
            approximations: approximations.transpose()?,
            labels: listed
                .iter()
                .flatten()
                .unique()
                .filter_map(labelled)
                .collect_ordered(),
            complete: count == listed.len() as u64,
            count,
            max_order: options.max_order,
            by_order: by_order.filter(|_| options.by_order),
            coherent_approximation: !self.has(Property::Coherence)?,
            probabilities: if options.count {
                None
            } else {
                self.set_probabilities(kind, &listed).ok()
            },
            sets: listed.iter().map(named).collect::<Result<_>>()?,
        })
    }

    fn set_probabilities(&self, kind: SetKind, sets: &[Vec<usize>]) -> Result<Vec<f64>> {
        if !self.has(Property::Independence)? {
            let moment = self.moment()?;
            return sets
                .iter()
                .map(|set| Ok(moment.together(set, kind.works())?.min(1.0)))
                .collect();
        }
        let chances = Probability::widen(&self.marginal_chances()?);
        let product = |set: &Vec<usize>| {
            set.iter().fold(DoubleDouble::one(), |all, &i| {
                all.times(chances[i].of(kind.works()))
            })
        };
        Ok(sets.iter().map(|set| product(set).get()).collect())
    }

    /// The minimal sets one after another, without holding them.
    ///
    /// ```
    /// use pathcut::{Model, Scenario, SetKind, SetOptions, System};
    ///
    /// let model = Model::load("fixtures/bridge.toml")?;
    /// let bridge = System::new(model, &Scenario::default().p(0.9))?;
    /// let mut paths = bridge.stream(SetKind::Paths, &SetOptions::default())?;
    /// assert_eq!(paths.nth(2).unwrap()?.len(), 3);
    /// # Ok::<(), pathcut::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As for [`sets`](Self::sets). An error on the way is the stream's last item.
    pub fn stream(&self, kind: SetKind, options: &SetOptions) -> Result<SetStream> {
        SetStream::new(self, kind, &*self.narrowed_family(kind, options)?, options)
    }
}

/// Offers the cheaper questions where this one has run out of budget.
fn with_ways_out(error: Error, kind: SetKind, options: &SetOptions) -> Error {
    if error.kind() != ErrorKind::Limit {
        return error;
    }
    let mut ways = Vec::new();
    if !options.count {
        ways.push(say!("{} needs less than a list", Setting::Count));
    }
    if kind == SetKind::Cuts {
        ways.push(say!(
            "a low {} finds a network's small cuts, and {} the likely ones",
            Setting::MaxOrder,
            Setting::Cutoff
        ));
    }
    let bounds = Sentence::call("bounds", &[&Setting::Kind.to("min-max")]);
    ways.push(say!(
        "{} finds the likeliest path and cut without the others",
        bounds
    ));
    ways.extend(error.advice().cloned());
    error.advise(Sentence::join(&ways, "; "))
}
