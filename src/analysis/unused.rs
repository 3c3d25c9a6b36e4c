//! What a model or a scenario gives that has no effect on a question.
//!
//! Each question has a [`Scope`], which says what it reads. Everything else that was given is named
//! from here.

use std::fmt;

use foldhash::HashSet;

use super::System;
use crate::error::{FrontEnd, Sentence, Setting, say};
use crate::formats::exports::Format;
use crate::model::Failure;
use crate::model::expression::Written;
use crate::text::{plain, some_of};

/// What a question reads of a system. Each reads the structure.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Scope {
    /// Nothing else: a signature, or a count of sets.
    Structure,
    /// The failure data as they are written, at no time: a drawing or a check.
    Data,
    /// The failure data at the mission time, without repair.
    Moment,
    /// The same as at a moment, but between any two vertices and not between the terminals.
    Pairs,
    /// The failure data at all times, without repair.
    Life,
    /// The failure data and the repairs.
    Repair,
    /// The same as at a moment, but from the sources to every load.
    Supply,
    /// The failure data and the repairs in the long run, from the sources to every load.
    RepairedSupply,
    /// The same as at a moment, but of every gate and sequence.
    Plant,
    /// The failure data as they are written, as far as this format can hold them.
    Conversion(Format),
    /// The failure data and the repairs, in the long run only.
    LongRun,
}

/// Something that was given and has no effect. It prints as one line.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Unused {
    /// The scenario's option, such as `p` or `time`; none for a part of the model.
    pub option: Option<&'static str>,
    /// What it is, and why it has no effect.
    pub message: String,
    sentence: Sentence,
}

impl Unused {
    fn new(setting: Option<Setting>, sentence: Sentence) -> Self {
        Self {
            option: setting.map(Setting::name),
            message: sentence.text(FrontEnd::Shell).to_owned(),
            sentence,
        }
    }

    /// The same remark in another front end's words. Remarks start in the words of the command.
    #[must_use]
    pub fn worded_for(mut self, front_end: FrontEnd) -> Self {
        self.message = self.sentence.text(front_end).to_owned();
        self
    }
}

impl fmt::Display for Unused {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&plain(&self.message))
    }
}

impl System {
    /// What the model and the scenario give that a question of this scope does not read.
    ///
    /// A model that is used as intended has nothing. What its reader passed over is in
    /// [`Model::warnings`](crate::Model::warnings).
    ///
    /// ```
    /// use pathcut::{Model, Scenario, Scope, System};
    ///
    /// let model = Model::from_formula("A | B")?;
    /// let system = System::new(model, &Scenario::default().p(0.9).time(100.0))?;
    /// assert_eq!(system.unused(Scope::Moment)[0].option, Some("time"));
    /// # Ok::<(), pathcut::Error>(())
    /// ```
    pub fn unused(&self, scope: Scope) -> Vec<Unused> {
        if let Scope::Conversion(format) = scope {
            let lost = self
                .deviates_lost_in(format)
                .map(|message| Unused::new(None, message.into()));
            return self.unused(Scope::Data).into_iter().chain(lost).collect();
        }
        let options = [
            self.unused_default(scope),
            self.unused_default_repair(scope),
            self.unused_time(scope),
            self.unused_values(scope),
        ];
        let options = options.into_iter().flatten().map(|(setting, why)| {
            Unused::new(Some(setting), say!("{} has no effect: {}", setting, why))
        });
        let parts = [
            self.irrelevant_components(scope),
            self.unused_parameters(),
            self.unused_duties(),
            self.unused_rules(),
            self.unused_repairs(scope),
            self.unused_upkeep(scope),
            self.unused_sinks(scope),
        ];
        options
            .chain(
                parts
                    .into_iter()
                    .flatten()
                    .map(|message| Unused::new(None, message.into())),
            )
            .collect()
    }

    /// The components that are not forced, each with its data as written or as the scenario fills
    /// them in.
    fn data(&self) -> impl Iterator<Item = (usize, &Failure)> {
        let all = self
            .model
            .components
            .iter()
            .map(|component| self.written(component))
            .enumerate();
        all.filter(|&(component, _)| self.forced[component].is_none())
    }

    /// These components' names, for a message; none if there are none.
    fn listed(&self, components: impl Iterator<Item = usize>) -> Option<String> {
        Some(some_of(components.map(|component| self.name(component))))
            .filter(|names| !names.is_empty())
    }

    fn unused_default(&self, scope: Scope) -> Option<(Setting, Sentence)> {
        let option = match self.default {
            Failure::Works(_) => Setting::P,
            Failure::Fails(_) => Setting::Q,
            Failure::Rate(_) => Setting::Rate,
            Failure::Mttf(_) => Setting::Mttf,
            _ => return None,
        };
        if scope == Scope::Structure {
            return Some((option, NO_DATA_NEEDED.into()));
        }
        let fills = self
            .model
            .components
            .iter()
            .any(|component| component.failure == Failure::Unknown);
        (!fills).then(|| {
            (
                option,
                say!(
                    "every component has data of its own, which {} drops",
                    Setting::IgnoreData
                ),
            )
        })
    }

    fn unused_default_repair(&self, scope: Scope) -> Option<(Setting, Sentence)> {
        if !self.fills_repairs {
            return None;
        }
        let why = if !matches!(
            scope,
            Scope::Data | Scope::Repair | Scope::LongRun | Scope::RepairedSupply
        ) {
            "nothing is repaired in this answer"
        } else if self.given.components.iter().all(|each| each.mttr.is_some()) {
            "every component has an `mttr` of its own"
        } else {
            return None;
        };
        Some((Setting::Mttr, why.into()))
    }

    fn unused_time(&self, scope: Scope) -> Option<(Setting, Sentence)> {
        self.time?;
        let why = match scope {
            Scope::Structure => NO_DATA_NEEDED.into(),
            Scope::LongRun | Scope::RepairedSupply => "this answer is for the long run".into(),
            Scope::Data => "this answer does not depend on time".into(),
            Scope::Plant if self.model.plant.terms.contains(&Written::Time) => return None,
            _ if self
                .model
                .components
                .iter()
                .all(|component| self.written(component).is_fixed()) =>
            {
                say!(
                    "every component has a fixed probability; a failure rate is written `{{ rate \
                     = 1e-4 }}`, or {}",
                    Setting::Rate
                )
            }
            _ => return None,
        };
        Some((Setting::Time, why))
    }

    fn unused_values(&self, scope: Scope) -> Option<(Setting, Sentence)> {
        (scope == Scope::Structure && *self.values != self.model.parameters)
            .then(|| (Setting::Set, NO_DATA_NEEDED.into()))
    }

    /// Those that the structure names, but does not depend on: a spare that leads nowhere, or B in
    /// `A | A & B`.
    fn irrelevant_components(&self, scope: Scope) -> Option<String> {
        if matches!(scope, Scope::Pairs | Scope::Supply | Scope::RepairedSupply)
            || !self.model.is_bespoke
            // A fault tree may hold gates beside its top event.
            || self.model.plant.gates.iter().filter(|gate| gate.is_top).count() > 1
            || self.forced.iter().any(Option::is_some)
        {
            return None;
        }
        let mut matters = self.structure().ok()?.used();
        // A system that never works has had its own warning.
        if !matters.contains(&true) && !self.structure().ok()?.can_work() {
            return None;
        }
        let rules = &self.model.dependence;
        let watched = rules.load_sharing.iter().flat_map(|rule| &rule.failed);
        for &component in watched {
            matters[component] = true;
        }
        let placed = self.model.wiring.placed(matters.len());
        let names = self.listed(
            (0..matters.len()).filter(|&component| placed[component] && !matters[component]),
        )?;
        Some(format!(
            "components that are on no minimal path, and so have no effect: {names}"
        ))
    }

    fn unused_sinks(&self, scope: Scope) -> Option<String> {
        let is_supply = matches!(scope, Scope::Supply | Scope::RepairedSupply);
        (is_supply && self.model.wiring.system.has_terminals())
            .then(|| "the model's sinks have no effect, since supply is to every load".into())
    }

    fn unused_parameters(&self) -> Option<String> {
        if self.values.is_empty() {
            return None;
        }
        let components = self.model.components.iter();
        let used: HashSet<&str> = components
            .flat_map(|component| self.written(component).symbols())
            .collect();
        let names = some_of(
            self.values
                .keys()
                .filter(|symbol| !used.contains(symbol.as_str())),
        );
        (!names.is_empty()).then(|| format!("parameters that no component uses: {names}"))
    }

    /// Only a model file keeps laws of uncertainty, and only its own.
    fn deviates_lost_in(&self, format: Format) -> Option<String> {
        let loses_own = format != Format::Toml && !self.model.deviates.is_empty();
        (loses_own || self.model.plant.terms.iter().any(Written::is_deviate)).then(|| {
            "uncertain parameters are written as their means, so keep the original for `uncertainty`".into()
        })
    }

    fn unused_duties(&self) -> Option<String> {
        let fixed = self
            .data()
            .filter(|(_, failure)| failure.is_fixed())
            .map(|(component, _)| component);
        let components = &self.model.components;
        let names = self.listed(
            fixed.filter(|&i| components[i].duty.is_some() && components[i].output.is_none()),
        )?;
        Some(format!(
            "`duty` has no effect on a fixed probability: {names}"
        ))
    }

    fn unused_rules(&self) -> Option<String> {
        let components = &self.model.components;
        let is_inert = |&member: &usize| {
            self.written(&components[member]).is_fixed() && components[member].output.is_none()
        };
        let wiring = &self.model.wiring;
        self.model.dependence.standby.iter().find_map(|rule| {
            let mut inside = rule
                .members
                .iter()
                .flat_map(|&member| wiring.components_of(member));
            let why = if rule.running == rule.members.len() && !rule.has_trains() {
                "all its members run"
            } else if rule.switch == 1.0 && inside.all(|member| is_inert(&member)) {
                "a fixed probability does not age, whether it waits or runs"
            } else {
                return None;
            };
            let names = some_of(
                rule.members
                    .iter()
                    .map(|&member| wiring.name_of(member, components)),
            );
            Some(format!("the standby of {names} has no effect: {why}"))
        })
    }

    fn unused_upkeep(&self, scope: Scope) -> Option<String> {
        let crews = &self.model.dependence.crews;
        if matches!(
            scope,
            Scope::Structure | Scope::Data | Scope::RepairedSupply
        ) {
            return None;
        }
        let is_tested = |&component: &usize| self.model.components[component].test.is_some();
        if matches!(scope, Scope::Repair | Scope::LongRun) {
            let fixed = self.data().filter(|(_, failure)| failure.is_fixed());
            if let Some(names) =
                self.listed(fixed.map(|(component, _)| component).filter(is_tested))
            {
                return Some(format!(
                    "the `test` of {names} has no effect on a fixed probability; give a `rate`"
                ));
            }
            let idle = crews.iter().find(|crew| crew.size >= crew.members.len())?;
            let names = self.listed(idle.members.iter().copied())?;
            return Some(format!(
                "the crew of {names} has no effect: it can repair them all at once"
            ));
        }
        let what = match self.listed((0..self.forced.len()).filter(is_tested)) {
            Some(names) if crews.is_empty() => format!("the `test` of {names} has"),
            Some(names) => format!("the crews and the `test` of {names} have"),
            None if crews.is_empty() => return None,
            None => "the crews have".to_owned(),
        };
        Some(format!(
            "nothing is repaired here, so {what} no effect, unlike in `availability`"
        ))
    }

    fn unused_repairs(&self, scope: Scope) -> Option<String> {
        let is_over_time = scope == Scope::Life
            || matches!(
                scope,
                Scope::Moment | Scope::Pairs | Scope::Supply | Scope::Plant
            ) && self.time.is_some();
        let ageing = self
            .data()
            .filter(|(_, failure)| is_over_time && failure.is_law());
        let repaired = ageing
            .map(|(component, _)| component)
            .filter(|&i| self.given.components[i].mttr.is_some());
        let names = self.listed(repaired)?;
        let question = if scope == Scope::Supply {
            "supply with `repair`"
        } else if scope == Scope::Life {
            "`availability`, or `lifetime` with `repair`,"
        } else {
            "`availability`"
        };
        Some(format!(
            "nothing is repaired here, so the `mttr` of {names} has no effect; {question} counts it"
        ))
    }
}

const NO_DATA_NEEDED: &str = "this answer needs no failure data";
