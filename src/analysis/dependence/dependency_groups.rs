//! A system's components and common causes as units, sorted into the groups that must be solved
//! together.

use std::collections::BTreeMap;
use std::sync::OnceLock;

use itertools::Itertools;
use petgraph::unionfind::UnionFind;

use super::group::Group;
use super::solution::Solution;
use super::train::Train;
use super::unit::Unit;
use crate::analysis::{Life, System};
use crate::budget::Budget;
use crate::cache::cached;
use crate::error::Result;
use crate::model::Part;
use crate::model::dependence::{LoadSharing, Standby};

/// A component works when its own unit does, and those of its common causes.
#[derive(Debug)]
pub(crate) struct DependencyGroups {
    /// One for each component, then one for each common cause.
    pub units: Vec<Unit>,
    /// For each component, the units of its common causes.
    pub causes: Vec<Vec<usize>>,
    /// For each unit, the components that it fails if it is a common cause.
    pub strikes: Vec<Vec<usize>>,
    pub groups: Vec<Group>,
    /// For each unit, its group and its number there.
    pub place: Vec<Option<(usize, usize)>>,
    /// For each unit, whether it can affect the system. One that cannot needs no data.
    pub matters: Vec<bool>,
    solutions: Vec<OnceLock<Solution>>,
}

impl DependencyGroups {
    pub fn of(system: &System) -> Result<Self> {
        Self::new(system, false)
    }

    /// The same with all that matters or produces in one group.
    pub(super) fn as_one(system: &System) -> Result<Self> {
        Self::new(system, true)
    }

    fn new(system: &System, as_one: bool) -> Result<Self> {
        let model = &system.model;
        let rules = &system.model.dependence;
        if let Some((_, error)) = model.contradiction_given(|component| system.failure(component)) {
            return Err(error);
        }
        let count = model.components.len();
        let mut causes = vec![Vec::new(); count];
        let mut strikes = vec![Vec::new(); count];
        let mut own = vec![1.0; count];
        let (standby, load_sharing) = system.rules_with_effect()?;
        let mut matters = system.structure()?.used();
        for member in links(&standby, &load_sharing).flat_map(|(from, to)| [from, to].concat()) {
            matters[member] = true;
        }
        let mut betas = Vec::new();
        for rule in rules.common_cause.iter().filter(|rule| rule.beta > 0.0) {
            let members = rule
                .members
                .iter()
                .copied()
                .filter(|&member| system.forced[member].is_none())
                .collect_vec();
            let Some(&first) = members.first() else {
                continue;
            };
            for &member in &members {
                causes[member].push(strikes.len());
                own[member] = f64::max(own[member] - rule.beta, 0.0);
            }
            matters.push(members.iter().any(|&member| matters[member]));
            betas.push((first, rule.beta));
            strikes.push(members);
        }
        let unit =
            |((component, share), &matters): ((usize, f64), &bool)| match system.life(component) {
                Ok(life) => Ok(Unit::new(life, share, model.components[component].duty)),
                Err(error) if matters => Err(error),
                Err(_) => Ok(Unit::perfect()),
            };
        let units: Vec<Unit> = own
            .into_iter()
            .enumerate()
            .chain(betas)
            .zip(&matters)
            .map(unit)
            .collect::<Result<_>>()?;
        let place = vec![None; units.len()];
        let mut dependencies = Self {
            units,
            causes,
            strikes,
            groups: Vec::new(),
            place,
            matters,
            solutions: Vec::new(),
        };
        dependencies.form_groups(system, standby, load_sharing, as_one);
        Ok(dependencies)
    }

    /// Joins the units that the rules tie, and gives each group its rules in its own numbers.
    fn form_groups(
        &mut self,
        system: &System,
        standby: Vec<Standby<Train>>,
        load_sharing: Vec<LoadSharing>,
        as_one: bool,
    ) {
        let mut sets = UnionFind::new(self.units.len());
        let mut tied = vec![false; self.units.len()];
        for (from, to) in links(&standby, &load_sharing) {
            // A cause that fails both ends of a rule leaves nothing for the rule to act on, and
            // stays independent.
            let causes = from
                .iter()
                .flat_map(|&member| &self.causes[member])
                .unique();
            let partial = causes
                .filter(|cause| !to.iter().all(|&member| self.causes[member].contains(cause)));
            for &unit in from
                .iter()
                .chain(&to)
                .chain(partial.flat_map(|cause| self.strikes[*cause].iter().chain([cause])))
            {
                sets.union(to[0], unit);
                tied[unit] = true;
            }
        }
        if as_one {
            let counts = |&unit: &usize| match system.model.components.get(unit) {
                Some(component) => {
                    self.matters[unit] || self.binds(unit) || component.output.is_some()
                }
                None => true,
            };
            for unit in (0..self.units.len()).filter(counts) {
                sets.union(0, unit);
                tied[unit] = true;
            }
        }
        let mut numbers = BTreeMap::new();
        for unit in (0..self.units.len()).filter(|&unit| tied[unit]) {
            let number = *numbers
                .entry(sets.find_mut(unit))
                .or_insert(self.groups.len());
            self.groups.resize_with(numbers.len(), Group::default);
            self.place[unit] = Some((number, self.groups[number].ids.len()));
            self.groups[number].ids.push(unit);
        }
        let place = |unit: usize| self.place[unit].unwrap_or_default();
        let local = |units: &[usize]| units.iter().map(|&unit| place(unit).1).collect_vec();
        for rule in standby {
            let trains = rule
                .members
                .iter()
                .map(|train| train.renumbered(|unit| place(unit).1));
            self.groups[place(rule.components()[0]).0]
                .standby
                .push(rule.with(trains));
        }
        for rule in load_sharing {
            let (group, member) = place(rule.member);
            self.groups[group].load_sharing.push(LoadSharing {
                failed: local(&rule.failed),
                member,
                ..rule
            });
        }
        for group in &mut self.groups {
            group.members = group
                .ids
                .iter()
                .map(|&unit| self.units[unit].clone())
                .collect();
            group.strikes = group
                .ids
                .iter()
                .map(|&unit| local(&self.strikes[unit]))
                .collect();
            group.sure = group.intact();
            group.sure.extend(
                group
                    .ids
                    .iter()
                    .positions(|&unit| system.forced.get(unit) == Some(&Some(true))),
            );
            let components = group.ids.iter().filter(|&&unit| unit < self.causes.len());
            group.title = title(&components.map(|&unit| system.name(unit)).collect_vec());
        }
        self.solutions.resize_with(self.groups.len(), OnceLock::new);
    }

    /// A group's joint law, solved when first needed.
    pub fn solution(&self, group: usize, budget: &Budget) -> Result<&Solution> {
        cached(&self.solutions[group], || {
            Solution::of(&self.groups[group], budget)
        })
    }

    /// Whether any other component's state is tied to this one's.
    pub fn binds(&self, component: usize) -> bool {
        self.place[component].is_some() || !self.causes[component].is_empty()
    }

    /// A component that matters and has such a unit.
    pub fn find(&self, fits: impl Fn(&Unit) -> bool) -> Option<usize> {
        let unit =
            (0..self.units.len()).find(|&unit| self.matters[unit] && fits(&self.units[unit]))?;
        Some(self.strikes[unit].first().copied().unwrap_or(unit))
    }

    pub fn has_common_causes(&self) -> bool {
        self.units.len() > self.causes.len()
    }

    /// A component whose reliability depends on time, if there is one.
    pub fn timed(&self) -> Option<usize> {
        self.find(|unit| !matches!(unit.life, Life::Fixed(_)))
    }
}

/// For each rule, the components whose failure matters and those to which it does.
fn links(
    standby: &[Standby<Train>],
    sharing: &[LoadSharing],
) -> impl Iterator<Item = (Vec<usize>, Vec<usize>)> {
    let spares = standby
        .iter()
        .map(|rule| (rule.components(), rule.components()));
    spares.chain(
        sharing
            .iter()
            .map(|rule| (rule.failed.clone(), vec![rule.member])),
    )
}

impl System {
    /// The rules, less those that change nothing, such as a hot standby with a perfect switch.
    pub(crate) fn rules_with_effect(&self) -> Result<(Vec<Standby<Train>>, Vec<LoadSharing>)> {
        let rules = &self.model.dependence;
        let components = &self.model.components;
        let produces = |member: &Part| matches!(*member, Part::Component(own) if components[own].output.is_some());
        let standby = rules.standby.iter().filter(|rule| {
            let waiting_tells =
                rule.dormant < 1.0 || rule.switch < 1.0 || rule.members.iter().any(produces);
            rule.has_trains() || rule.running < rule.members.len() && waiting_tells
        });
        let mut standby = self.with_trains(&standby.collect_vec())?;
        standby.retain(|rule| !rule.components().is_empty());

        let load_sharing = rules.load_sharing.iter().filter(|rule| {
            let acts = rule.factor != 1.0 || !rule.rests && components[rule.member].duty.is_some();
            acts && rule
                .failed
                .iter()
                .all(|&member| self.forced[member] != Some(true))
        });
        Ok((standby, load_sharing.cloned().collect()))
    }
}

/// The first few of a group's names, for a message.
fn title(names: &[&str]) -> String {
    const SHOWN: usize = 3;
    let shown = names
        .iter()
        .take(SHOWN)
        .map(|name| format!("`{name}`"))
        .join(", ");
    match names.len().saturating_sub(SHOWN) {
        0 => shown,
        more => format!("{shown} and {more} more"),
    }
}
