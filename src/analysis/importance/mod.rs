//! Which components matter most. The measures are listed in `measure`, and those of one moment
//! found in `mission`.

mod barlow_proschan;
mod long_run;
mod measure;
mod mission;
mod parts;

use crate::structure::Effects;
use itertools::Itertools;
pub use measure::Measure;
use mission::MissionEffects;
use serde::ser::SerializeMap;
use serde::{Deserialize, Serialize, Serializer};

use crate::analysis::{Life, Property, Scope, System};
use crate::budget::cost::limit;
use crate::error::{Error, ErrorKind, Result, Setting, say};
use crate::model::Failure;
use crate::numeric::Probability;
use crate::numeric::json::Extended;
use crate::sorting::{Arrange, Arranged};

/// Which measures to find.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct ImportanceOptions {
    /// The measures, ranked by the first. If empty, all that the data allow and that are quick to
    /// find.
    pub measure: Vec<Measure>,
    /// The components are repaired, and the measures are those of the long-run unavailability.
    pub repair: bool,
}

impl ImportanceOptions {
    /// Adds a measure. The first gives the ranks.
    #[must_use]
    pub fn measure(mut self, measure: Measure) -> Self {
        self.measure.push(measure);
        self
    }

    /// Sets the field `repair`.
    #[must_use]
    pub fn repair(mut self, repair: bool) -> Self {
        self.repair = repair;
        self
    }

    /// What these measures read.
    pub fn scope(&self) -> Scope {
        match &self.measure[..] {
            _ if self.repair => Scope::LongRun,
            all if all.is_empty() || all.iter().any(|measure| measure.is_momentary()) => {
                Scope::Moment
            }
            all if all.contains(&Measure::BarlowProschan) => Scope::Data,
            _ => Scope::Structure,
        }
    }
}

/// The components, ranked.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Importance {
    /// The mission time.
    pub time: Option<f64>,
    /// The label of the time axis.
    pub unit: Option<String>,
    /// The system's Q, if some measure needed it.
    pub unreliability: Option<f64>,
    /// Whether Q is the unavailability in the long run, under repair.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub repair: bool,
    /// The measures that were found. The first gives the ranks.
    pub measures: Vec<Measure>,
    /// The most important first, and irrelevant ones last. Those taken as working or failed are
    /// left out.
    #[serde(serialize_with = "by_name")]
    pub components: Vec<ComponentImportance>,
    /// What was left out, and why.
    pub notes: Vec<String>,
}

/// One component's measures.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ComponentImportance {
    /// The component's name.
    pub name: String,
    /// Its place, from 1. Equal components share one, and an irrelevant component has none.
    pub rank: Option<usize>,
    values: Vec<(Measure, f64)>,
}

impl Importance {
    /// The components whose perfection would lower Q most, and by what share of it. None without
    /// the improvement measure.
    pub(crate) fn most_rewarding(&self) -> Option<(Vec<&str>, f64)> {
        /// Gains closer than this count as equal.
        const EQUAL: f64 = 1e-9;
        let gain = |own: &ComponentImportance| own.get(Measure::Improvement).unwrap_or(0.0);
        let most = self.components.iter().map(gain).fold(0.0, f64::max);
        let q = self.unreliability.filter(|_| most > 0.0)?;
        let best = self
            .components
            .iter()
            .filter(|own| gain(own) >= most * (1.0 - EQUAL));
        Some((best.map(|own| own.name.as_str()).collect(), most / q))
    }
}

impl ComponentImportance {
    /// A measure's value. None if it was not found, or is undefined, as a share of Q is when Q = 0.
    pub fn get(&self, measure: Measure) -> Option<f64> {
        self.values
            .iter()
            .find(|(own, value)| *own == measure && !value.is_nan())
            .map(|&(_, value)| value)
    }
}

impl Serialize for ComponentImportance {
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        let mut map = to.serialize_map(None)?;
        map.serialize_entry("rank", &self.rank)?;
        self.values
            .iter()
            .try_for_each(|(measure, value)| map.serialize_entry(measure, &Extended(*value)))?;
        map.end()
    }
}

fn by_name<S: Serializer>(components: &[ComponentImportance], to: S) -> Result<S::Ok, S::Error> {
    to.collect_map(
        components
            .iter()
            .map(|component| (&component.name, component)),
    )
}

const DEPENDENCE: &str = "For a dependent component, Birnbaum, improvement, RAW and RRW force its \
                          state from time 0; criticality and diagnostic come from the joint \
                          states.";

/// Tells what a wide network's smallest values of a measure may be off by.
fn note_of_doubt(measure: Measure, doubt: f64) -> Option<String> {
    let title = measure.title();
    (doubt > 0.0).then(|| {
        format!(
            "This network is very wide, so {title} is found to within {doubt:.0e}, and less than that may \
             show as 0."
        )
    })
}

/// Values closer than this share a rank.
const TIE: f64 = 1e-11;

impl System {
    /// Every importance measure that the data allow, at the mission time if there is one.
    ///
    /// ```
    /// use pathcut::{Model, Scenario, System};
    ///
    /// let model = Model::from_formula("A & (B | C)")?;
    /// let system = System::new(model, &Scenario::default().p(0.9))?;
    /// assert_eq!(system.importance()?.components[0].name, "A");
    /// # Ok::<(), pathcut::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// - [`Input`](crate::ErrorKind::Input) if only some of the components that matter have data.
    /// - [`Limit`](crate::ErrorKind::Limit) if the budget runs out.
    pub fn importance(&self) -> Result<Importance> {
        self.importance_with(&ImportanceOptions::default())
    }

    /// The chosen measures. All that follow from Birnbaum's cost a few passes over the diagram
    /// together.
    ///
    /// ```
    /// use pathcut::{Model, Scenario, System};
    /// use pathcut::design::{ImportanceOptions, Measure};
    ///
    /// let model = Model::from_formula("A & (B | C)")?;
    /// let system = System::new(model, &Scenario::default())?;
    /// let options = ImportanceOptions::default().measure(Measure::Structural);
    /// let first = &system.importance_with(&options)?.components[0];
    /// assert_eq!(first.get(Measure::Structural), Some(0.75));
    /// # Ok::<(), pathcut::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As for [`importance`](Self::importance), and also if a measure that is asked for lacks its
    /// data or does not apply.
    pub fn importance_with(&self, options: &ImportanceOptions) -> Result<Importance> {
        if options.repair {
            return self.with_causes_as_laws().importance_under_repair(options);
        }
        let mut notes = Vec::new();
        let mut matters = vec![false; self.forced.len()];
        for component in self.evaluator()?.variables() {
            matters[component] = true;
        }
        let are_asked = !options.measure.is_empty();
        let wanted = if are_asked {
            options.measure.iter().copied().unique().collect()
        } else {
            self.measures(&matters, &mut notes)
        };
        let needs_a_moment = wanted.iter().any(|measure| measure.is_momentary());
        let at_mission = needs_a_moment
            .then(|| MissionEffects::new(self))
            .transpose()?;

        let mut columns = Vec::new();
        for measure in wanted {
            let mut find =
                |system: &Self| system.column(measure, at_mission.as_ref(), &matters, &mut notes);
            if are_asked || !matches!(measure, Measure::FussellVesely | Measure::BarlowProschan) {
                columns.push((measure, find(self)?));
                continue;
            }
            let title = measure.title();
            match self
                .budget
                .if_affordable(find(&self.with_step_limit(limit::MEASURE)))
            {
                Ok(Some(column)) => columns.push((measure, column)),
                Ok(None) => notes.push(format!(
                    "{title} is left out as too costly; ask for it with --measure {measure}."
                )),
                Err(error) if error.kind() == ErrorKind::Input => {
                    notes.push(format!("{title} is left out: {}.", error.message()))
                }
                Err(error) => return Err(error),
            }
        }

        if let Some(at_mission) = &at_mission {
            notes.extend(note_of_doubt(Measure::Birnbaum, at_mission.doubt));
            if at_mission.q == 0.0 {
                notes.push(
                    "Q is 0, so the measures that divide by it are undefined or infinite.".into(),
                );
            }
            if !self.has(Property::Independence)? {
                notes.push(DEPENDENCE.into());
            }
            for (component, matters) in matters.iter_mut().enumerate() {
                *matters |= at_mission.feels(component);
            }
        }
        if !self.has(Property::Coherence)? {
            notes.push(
                "This system has negations: where a measure is negative, that failure helps it."
                    .into(),
            );
        }
        Ok(Importance {
            time: self.time,
            repair: false,
            unit: self.model.unit.clone(),
            unreliability: at_mission.map(|at_mission| at_mission.q.min(1.0)),
            measures: columns.iter().map(|&(measure, _)| measure).collect(),
            components: self.ranked(&columns, &matters),
            notes,
        })
    }

    /// One measure, for each component.
    fn column(
        &self,
        measure: Measure,
        at_mission: Option<&MissionEffects>,
        matters: &[bool],
        notes: &mut Vec<String>,
    ) -> Result<Vec<f64>> {
        match (measure, at_mission) {
            (Measure::BarlowProschan, _) => self.barlow_proschan(matters),
            (Measure::Structural, _) | (_, None) => self.structural(notes),
            (Measure::FussellVesely, Some(at_mission)) => at_mission.fussell_vesely(self),
            (_, Some(at_mission)) => at_mission.column(measure),
        }
    }

    /// The measures that the data allow.
    fn measures(&self, matters: &[bool], notes: &mut Vec<String>) -> Vec<Measure> {
        let data = matters
            .iter()
            .positions(|&matters| matters)
            .map(|component| self.failure(component))
            .collect_vec();
        let ageing = data.iter().filter(|failure| failure.is_law()).count();
        if !data.is_empty() && data.iter().all(|failure| *failure == Failure::Unknown) {
            notes.push(
                "The other measures need failure data; give it in the file, or with --p, --q or \
                 --rate."
                    .into(),
            );
            return vec![Measure::Structural];
        }
        let settled = || {
            matters
                .iter()
                .positions(|&matters| matters)
                .all(|component| self.life(component).is_ok())
        };
        if ageing > 0 && ageing == data.len() && self.time.is_none() && settled() {
            notes.push("The other measures change with time; choose one with --time.".into());
            return vec![Measure::BarlowProschan, Measure::Structural];
        }
        Measure::all()
            .filter(|&measure| measure != Measure::BarlowProschan || ageing > 0)
            .collect()
    }

    fn barlow_proschan(&self, matters: &[bool]) -> Result<Vec<f64>> {
        let fixed = |&component: &usize| {
            self.life(component)
                .is_ok_and(|life| !matches!(life, Life::Timed(_)))
        };
        match matters.iter().positions(|&matters| matters).find(fixed) {
            Some(component) => Err(Error::input(format!(
                "`{}` has no lifetime law",
                self.name(component)
            ))
            .advise(say!(
                "Barlow-Proschan needs one for every component; choose another {}",
                Setting::Measure
            ))),
            None => self.failure_shares(),
        }
    }

    /// Birnbaum's measure with every p at ½, which is the share of states in which a component
    /// decides.
    fn structural(&self, notes: &mut Vec<String>) -> Result<Vec<f64>> {
        let halves = vec![Probability { p: 0.5, q: 0.5 }; self.forced.len()];
        let Effects {
            variables, doubt, ..
        } = self.evaluator()?.effects(&halves)?;
        notes.extend(note_of_doubt(Measure::Structural, doubt));
        Ok(variables
            .into_iter()
            .map(|effect| effect.map_or(0.0, |effect| effect.birnbaum))
            .collect())
    }

    /// The components that are not forced, by the first column.
    fn ranked(
        &self,
        columns: &[(Measure, Vec<f64>)],
        matters: &[bool],
    ) -> Vec<ComponentImportance> {
        let score = |i: usize| {
            columns
                .first()
                .map(|(_, column)| column[i])
                .filter(|score| !score.is_nan())
                .unwrap_or(0.0)
        };
        let free = (0..matters.len()).filter(|&component| self.forced[component].is_none());
        let mut ranks = Vec::new();
        // The rank and the score of the first among the latest equals.
        let mut leader = (0, f64::NAN);
        for component in free.arranged_by(|&a, &b| {
            matters[b]
                .cmp(&matters[a])
                .then(score(b).total_cmp(&score(a)))
        }) {
            let own = score(component);
            let tied = own == leader.1 || leader.1 - own < TIE * leader.1.abs();
            if !tied {
                leader = (ranks.len() + 1, own);
            }
            ranks.push((matters[component].then_some(leader.0), component));
        }
        ranks.arrange_by_key(|&(rank, component)| (rank.unwrap_or(usize::MAX), component));
        let entry = |(rank, component): (Option<usize>, usize)| {
            // Adding 0 turns a negative zero into a plain one.
            let values = columns
                .iter()
                .map(|(measure, column)| (*measure, column[component] + 0.0))
                .collect();
            ComponentImportance {
                name: self.name(component).into(),
                rank,
                values,
            }
        };
        ranks.into_iter().map(entry).collect()
    }
}

/// Q from one plain pass over the built diagram: the unit in which the benchmark measures
/// importance.
#[doc(hidden)]
pub fn one_evaluation(system: &System) -> Result<f64> {
    Ok(system
        .bdd()?
        .evaluate(&system.chances()?, &system.budget)?
        .q)
}
