//! The components that rules tie together, and systems cut down to a few such clusters.
//!
//! A question about some components needs only their own clusters. Asked of the whole system for
//! each component in turn, it would take time quadratic in the system's size.

use itertools::Itertools;
use petgraph::unionfind::UnionFind;

use crate::analysis::System;
use crate::model::dependence::{CommonCause, Crew, Dependence, LoadSharing, Standby};
use crate::model::{Model, Part, Wiring};

pub(crate) struct Clusters<'a> {
    system: &'a System,
    /// For each component, one of its cluster that stands for it.
    pub of: Vec<usize>,
    /// Under that component's number, each cluster's members and rules.
    members: Vec<Vec<usize>>,
    rules: Vec<Dependence>,
}

impl<'a> Clusters<'a> {
    pub fn new(system: &'a System) -> Self {
        Self::tied(system, &[])
    }

    /// Under repair, a crew ties its members too.
    pub fn under_repair(system: &'a System) -> Self {
        Self::tied(system, &system.model.dependence.crews)
    }

    fn tied(system: &'a System, crews: &[Crew]) -> Self {
        let all = &system.model.dependence;
        let count = system.forced.len();
        let mut sets = UnionFind::new(count);
        let inside = |rule: &Standby<Part>| {
            let members = rule.members.iter();
            members
                .flat_map(|&member| system.model.wiring.components_of(member))
                .collect_vec()
        };
        let standby = all.standby.iter().map(inside).collect_vec();
        let lists = standby
            .iter()
            .chain(all.common_cause.iter().map(|rule| &rule.members))
            .chain(crews.iter().map(|crew| &crew.members));
        let pairs = lists.flat_map(|members| members.iter().copied().tuple_windows());
        let loads = all
            .load_sharing
            .iter()
            .flat_map(|rule| rule.failed.iter().map(|&failed| (failed, rule.member)));
        for (a, b) in pairs.chain(loads) {
            sets.union(a, b);
        }

        let of = sets.into_labeling();
        let mut members = vec![Vec::new(); count];
        for (component, &cluster) in of.iter().enumerate() {
            members[cluster].push(component);
        }
        let mut rules = vec![Dependence::default(); count];
        for (rule, inside) in all.standby.iter().zip(&standby) {
            if let Some(&first) = inside.first() {
                rules[of[first]].standby.push(rule.clone());
            }
        }
        for rule in &all.load_sharing {
            rules[of[rule.member]].load_sharing.push(rule.clone());
        }
        for rule in &all.common_cause {
            rules[of[rule.members[0]]].common_cause.push(rule.clone());
        }
        for crew in crews {
            rules[of[crew.members[0]]].crews.push(crew.clone());
        }
        Self {
            system,
            of,
            members,
            rules,
        }
    }

    /// Whether so many have rules that cutting the system down pays for solving their groups anew.
    pub fn are_many(&self) -> bool {
        const FEW: usize = 4;
        self.can_be_cut() && self.rules.iter().filter(|rules| !rules.is_empty()).count() > FEW
    }

    /// A system that is cut down has lost the blocks that trains are.
    pub fn can_be_cut(&self) -> bool {
        let mut standby = self.system.model.dependence.standby.iter();
        !standby.any(Standby::has_trains)
    }

    /// Whether any rule names this component.
    pub fn has_rules(&self, component: usize) -> bool {
        !self.rules[self.of[component]].is_empty()
    }

    /// A wiring of some components as a system, with only their clusters and that of `also`; and
    /// the numbers that its components have in the whole, in rising order.
    pub fn system(&self, mut wiring: Wiring, also: Option<usize>) -> (System, Vec<usize>) {
        let placed =
            wiring
                .graphs()
                .flat_map(|graph| graph.parts())
                .filter_map(|part| match part {
                    Part::Component(component) => Some(component),
                    Part::Block(_) => None,
                });
        let clusters = placed
            .chain(also)
            .map(|component| self.of[component])
            .sorted()
            .dedup()
            .collect_vec();
        let members = clusters.iter().flat_map(|&cluster| &self.members[cluster]);
        let components = members.copied().sorted().collect_vec();
        let local = |component: usize| components.partition_point(|&other| other < component);
        let locals = |components: &[usize]| components.iter().copied().map(local).collect();

        let local_part = |part| match part {
            Part::Component(component) => Part::Component(local(component)),
            block => block,
        };
        wiring.replace_parts(local_part);
        let own = components
            .iter()
            .map(|&component| self.system.model.components[component].clone());
        let mut model = Model::new(own.collect(), wiring);
        for rules in clusters.iter().map(|&cluster| &self.rules[cluster]) {
            let Dependence {
                standby,
                load_sharing,
                common_cause,
                crews,
            } = &mut model.dependence;
            standby.extend(rules.standby.iter().map(|rule| Standby {
                members: rule.members.iter().copied().map(local_part).collect(),
                ..*rule
            }));
            load_sharing.extend(rules.load_sharing.iter().map(|rule| LoadSharing {
                failed: locals(&rule.failed),
                member: local(rule.member),
                ..*rule
            }));
            common_cause.extend(rules.common_cause.iter().map(|rule| CommonCause {
                members: locals(&rule.members),
                ..*rule
            }));
            crews.extend(rules.crews.iter().map(|crew| Crew {
                size: crew.size,
                members: locals(&crew.members),
            }));
        }
        let mut system = self.system.rewired(model);
        system.forced = components
            .iter()
            .map(|&component| self.system.forced[component])
            .collect();
        (system, components)
    }
}
