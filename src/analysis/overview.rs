//! The first look at a system: everything that comes quickly.

use serde::{Serialize, Serializer};

use super::{Bounds, Life, Part, Property, Reliability, SetOptions, Sets, Sort, System};
use crate::budget::cost::limit;
use crate::error::{Result, Sentence, Setting, say};
use crate::model::{self, Wiring};
use crate::numeric::Chance;
use crate::structure::SetKind;

/// A system's structure, reliability, weak points, leading sets and bounds.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Overview {
    /// The model's title.
    pub title: Option<String>,
    /// The mission time.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub time: Option<f64>,
    /// The label of the time axis.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub unit: Option<String>,
    /// What kind of structure it is.
    pub structure: Outline,
    /// R and Q. In JSON they stand at the top, as `null` if skipped, with the reason in
    /// `reliability_skipped`.
    #[serde(flatten, serialize_with = "at_the_top")]
    pub reliability: Part<Reliability>,
    /// The components whose failure alone fails the system, and which can fail.
    pub single_points_of_failure: Vec<String>,
    /// The members of each common cause that alone fails the system.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub fatal_common_causes: Vec<Vec<String>>,
    /// At a mission time, the name, R and Q of each component that has data. In JSON they are keyed
    /// by name.
    #[serde(skip_serializing_if = "Option::is_none", serialize_with = "by_name")]
    pub components: Option<Part<Vec<(String, Chance)>>>,
    /// The same for each block, if there are any.
    #[serde(skip_serializing_if = "Option::is_none", serialize_with = "by_name")]
    pub blocks: Option<Part<Vec<(String, Chance)>>>,
    /// The leading path sets: the likeliest, or the smallest if there are no data.
    pub paths: Part<Sets>,
    /// The leading cut sets.
    pub cuts: Part<Sets>,
    /// The bounds.
    pub bounds: Part<Bounds>,
    /// Whether the sets are sorted by order or by probability.
    pub sort: Sort,
}

/// The size and the kind of a structure.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Outline {
    /// The model's components.
    pub components: usize,
    /// Whether it is built from series and parallel parts alone, with each component in one place.
    pub series_parallel: bool,
    /// Whether it has no negations.
    pub coherent: bool,
    /// Components that were not forced and yet are in no minimal set, as far as is known.
    pub irrelevant: Vec<String>,
    /// Whether those are all. There may be more if both families of sets were skipped.
    pub irrelevant_complete: bool,
}

fn at_the_top<S: Serializer>(part: &Part<Reliability>, to: S) -> Result<S::Ok, S::Error> {
    match part {
        Part::Done(reliability) => reliability.serialize(to),
        skipped => to.collect_map([
            ("reliability", None),
            ("unreliability", None),
            ("reliability_skipped", Some(skipped)),
        ]),
    }
}

fn by_name<S: Serializer>(
    part: &Option<Part<Vec<(String, Chance)>>>,
    to: S,
) -> Result<S::Ok, S::Error> {
    match part {
        Some(Part::Done(chances)) => {
            to.collect_map(chances.iter().map(|(name, chance)| (name, chance)))
        }
        other => other.serialize(to),
    }
}

/// The sets of each kind that are listed.
const LEADING: usize = 10;

impl System {
    /// An overview that stays quick: a part that costs too much, or lacks data, is skipped with the
    /// reason.
    ///
    /// ```
    /// use pathcut::{Model, Scenario, System};
    ///
    /// let model = Model::from_formula("A & (B | C)")?;
    /// let system = System::new(model, &Scenario::default())?;
    /// let overview = system.analyze()?;
    /// assert_eq!(overview.single_points_of_failure, ["A"]);
    /// assert!(overview.reliability.get().is_none());
    /// # Ok::<(), pathcut::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// - [`Input`](crate::ErrorKind::Input) if the model is a network without terminals.
    /// - [`Limit`](crate::ErrorKind::Limit) if the budget does not even allow for the reductions.
    pub fn analyze(&self) -> Result<Overview> {
        self.structure()?;
        let command = Sentence::call("reliability", &[]);
        let ask = say!(
            "ask for it with {}, which also has {} and {}",
            command,
            Setting::Tolerance,
            Setting::Method.to("simulation")
        );
        let reliability = self
            .with_step_limit(limit::OVERVIEW_RELIABILITY)
            .reliability();
        let reliability = Part::new(reliability, ask.clone())?;

        let briefly = || self.with_step_limit(limit::OVERVIEW_PART);
        let has_data = briefly().marginal_chances().is_ok();
        let mut sort = if has_data {
            Sort::Probability
        } else {
            Sort::Order
        };
        let [mut paths, mut cuts] = self.leading_sets(sort)?;
        // Joint probabilities can make the likeliest sets far costlier to find than the smallest.
        if has_data && !self.has(Property::Independence)? && paths.get().and(cuts.get()).is_none() {
            sort = Sort::Order;
            [paths, cuts] = self.leading_sets(sort)?;
        }
        let outline = self.outline(&paths, &cuts)?;

        let mut components = None;
        let mut blocks = None;
        if self.time.is_some() {
            components = Some(Part::new(briefly().component_chances(), ask)?);
            if !self.model.wiring.blocks.is_empty() {
                let ask = say!("make a block the [system] and ask for it with {}", command);
                blocks = Some(Part::new(briefly().block_chances(), ask)?);
            }
        }
        let bounds = self.bounds_allowing(None, limit::OVERVIEW_PART);
        Ok(Overview {
            title: self.model.title.clone(),
            time: self.time,
            unit: self.model.unit.clone(),
            structure: outline,
            reliability,
            single_points_of_failure: self.single_points()?,
            fatal_common_causes: self.fatal_common_causes()?,
            components,
            blocks,
            paths,
            cuts,
            bounds: Part::new(
                bounds,
                say!("ask for them with {}", Sentence::call("bounds", &[])),
            )?,
            sort,
        })
    }

    /// The components whose failure alone fails the system. One that cannot fail is none.
    pub(crate) fn single_points(&self) -> Result<Vec<String>> {
        let mut points = self.structure()?.single_points();
        points.retain(|&component| match self.life(component) {
            Ok(Life::Fixed(chance)) => chance.q > 0.0,
            Ok(Life::Timed(law)) => law.constant_rate() != Some(0.0),
            _ => true,
        });
        Ok(self.names(&points))
    }

    fn outline(&self, paths: &Part<Sets>, cuts: &Part<Sets>) -> Result<Outline> {
        let structure = self.structure()?;
        // Paths and cuts have the same members, so either family tells them all.
        let known = cuts.get().or(paths.get());
        let mut relevant = structure.relevant();
        if let Some(sets) = known {
            relevant.fill(false);
            for member in self.family(sets.kind)?.flat(&self.budget)?.inputs() {
                relevant[member.index()] = true;
            }
        }
        let is_irrelevant =
            |&component: &usize| !relevant[component] && self.forced[component].is_none();
        let irrelevant: Vec<usize> = (0..relevant.len()).filter(is_irrelevant).collect();
        Ok(Outline {
            components: relevant.len(),
            series_parallel: structure.is_series_parallel(),
            coherent: self.has(Property::Coherence)?,
            irrelevant: self.names(&irrelevant),
            irrelevant_complete: known.is_some(),
        })
    }

    fn leading_sets(&self, sort: Sort) -> Result<[Part<Sets>; 2]> {
        let options = SetOptions {
            sort,
            limit: Some(LEADING),
            ..SetOptions::default()
        };
        let sets = |kind, ask: Sentence| {
            Part::new(
                self.with_step_limit(limit::OVERVIEW_PART)
                    .bare_sets(kind, &options),
                ask,
            )
        };
        Ok([
            sets(
                SetKind::Paths,
                say!("ask for them with {}", Sentence::call("paths", &[])),
            )?,
            sets(
                SetKind::Cuts,
                say!(
                    "ask for them with {}, or for the small ones with {}",
                    Sentence::call("cuts", &[]),
                    Setting::MaxOrder.to(3)
                ),
            )?,
        ])
    }

    /// The members of each common cause that alone fails the system.
    pub(crate) fn fatal_common_causes(&self) -> Result<Vec<Vec<String>>> {
        let structure = self.structure()?;
        let mut fatal = Vec::new();
        let causes: Vec<_> = self
            .model
            .dependence
            .common_cause
            .iter()
            .filter(|cause| cause.beta > 0.0)
            .collect();
        // One cause in each bit, and none in the last.
        const LAST: usize = u64::BITS as usize - 1;
        for causes in causes.chunks(LAST) {
            self.budget.check()?;
            let mut working = vec![u64::MAX; self.forced.len()];
            for (bit, cause) in causes.iter().enumerate() {
                for &member in cause.members.iter() {
                    working[member] &= !(1 << bit);
                }
            }
            let [works] = structure.sample(|component| [working[component]]);
            let fails = causes
                .iter()
                .enumerate()
                .filter(|(bit, _)| works >> LAST == 1 && works >> bit & 1 == 0);
            fatal.extend(fails.map(|(_, cause)| self.names(&cause.members)));
        }
        Ok(fatal)
    }

    fn component_chances(&self) -> Result<Vec<(String, Chance)>> {
        let with_data = self
            .marginal_chances()?
            .into_iter()
            .enumerate()
            .filter(|&(i, _)| self.life(i).is_ok());
        Ok(with_data
            .map(|(component, chance)| (self.name(component).to_owned(), chance.into()))
            .collect())
    }

    /// Of the blocks whose components all have data.
    pub(crate) fn block_chances(&self) -> Result<Vec<(String, Chance)>> {
        let blocks = &self.model.wiring.blocks;
        let moment = self.moment()?;
        let mut complete = Vec::new();
        let mut chances = Vec::new();
        let mut size = self.forced.len();
        for (index, block) in blocks.iter().enumerate() {
            let graph = &block.graph.graph;
            complete.push(block.graph.parts().all(|part| match part {
                model::Part::Component(component) => self.life(component).is_ok(),
                model::Part::Block(inner) => complete[inner],
            }));
            size += graph.node_count() + graph.edge_count();
            self.budget.spend(size)?;
            if complete[index] {
                let wiring = Wiring {
                    blocks: blocks[..index].to_vec(),
                    system: block.graph.clone(),
                    shared_risks: self.model.wiring.shared_risks.clone(),
                };
                chances.push((block.name.clone(), moment.chance_of(&wiring)?.into()));
            }
        }
        Ok(chances)
    }
}
