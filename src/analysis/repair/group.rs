//! The components that rules and crews tie together under repair, with their data.

use std::ops::Range;
use std::sync::Arc;

use foldhash::HashMap;
use itertools::Itertools;
use petgraph::unionfind::UnionFind;

use super::Calendar;
use super::kinds::kinds;
use crate::analysis::dependence::{Train, Unit};
use crate::analysis::{Life, System};
use crate::error::{Error, Result, Sentence, Setting, say};
use crate::model::ProofTest;
use crate::model::dependence::{Crew, LoadSharing, Standby};
use crate::model::law::Law;
use crate::text::some_of;

/// A state gives a member's place in a queue so many bits.
pub(super) const RANK_BITS: u32 = 15;

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Member {
    /// Its law, with the share of the hazard that no common cause has.
    pub unit: Unit,
    /// The probability that it has failed at time 0.
    pub at_start: f64,
    /// Without one, only a test mends it.
    pub mttr: Option<f64>,
    pub test: Option<ProofTest>,
    /// It is taken as working, so that no switch loses it.
    pub is_sure: bool,
}

#[derive(Clone, Debug)]
pub(super) struct Cause {
    pub unit: Unit,
    pub members: Vec<usize>,
}

/// Rules among some components.
#[derive(Clone, Debug, Default)]
pub(super) struct Rules {
    pub standby: Vec<Standby<Train>>,
    pub load_sharing: Vec<LoadSharing>,
    pub causes: Vec<Cause>,
    pub crews: Vec<Crew>,
}

/// Members are numbered within the group, with those of one *kind* side by side. Those can change
/// places without changing what happens, so a state need only count them.
#[derive(Debug)]
pub(super) struct Group {
    /// Each member's number among all components.
    pub components: Vec<usize>,
    pub members: Vec<Member>,
    pub kinds: Vec<Range<usize>>,
    pub rules: Rules,
    /// For each member, its crew.
    pub crew_of: Vec<Option<usize>>,
    pub calendar: Calendar,
    /// The first few names, for messages.
    pub title: String,
}

impl Rules {
    /// For each rule, the components that it ties.
    fn ties(&self) -> impl Iterator<Item = Vec<usize>> {
        let loads = self
            .load_sharing
            .iter()
            .map(|rule| [&rule.failed[..], &[rule.member]].concat());
        let causes = self.causes.iter().map(|cause| cause.members.clone());
        let crews = self.crews.iter().map(|crew| crew.members.clone());
        self.standby
            .iter()
            .map(Standby::components)
            .chain(loads)
            .chain(causes)
            .chain(crews)
    }

    fn extend(&mut self, other: &Self, number: impl Fn(usize) -> usize + Copy) {
        let all = |members: &[usize]| members.iter().copied().map(number).sorted().collect();
        let standby = other.standby.iter();
        self.standby.extend(
            standby
                .map(|rule| rule.with(rule.members.iter().map(|train| train.renumbered(number)))),
        );
        self.load_sharing
            .extend(other.load_sharing.iter().map(|rule| LoadSharing {
                failed: all(&rule.failed),
                member: number(rule.member),
                ..*rule
            }));
        self.causes.extend(other.causes.iter().map(|cause| Cause {
            unit: cause.unit.clone(),
            members: all(&cause.members),
        }));
        self.crews.extend(other.crews.iter().map(|crew| Crew {
            size: crew.size,
            members: all(&crew.members),
        }));
    }
}

/// A system's components, sorted into the sets that are independent under repair.
pub(super) struct Ties<'a> {
    system: &'a System,
    /// For each component, one of its set that stands for it.
    pub leader: Vec<usize>,
    /// Under that component's number, each set's members and rules.
    members: Vec<Vec<usize>>,
    rules: Vec<Rules>,
}

impl<'a> Ties<'a> {
    pub fn new(system: &'a System) -> Result<Self> {
        let all = rules(system)?;
        let count = system.forced.len();
        let mut sets = UnionFind::new(count);
        for (a, b) in all.ties().flat_map(|tied| tied.into_iter().tuple_windows()) {
            sets.union(a, b);
        }
        let leader = sets.into_labeling();
        let mut members = vec![Vec::new(); count];
        for (component, &leader) in leader.iter().enumerate() {
            members[leader].push(component);
        }

        let mut rules = vec![Rules::default(); count];
        for rule in all.standby {
            rules[leader[rule.components()[0]]].standby.push(rule);
        }
        for rule in all.load_sharing {
            rules[leader[rule.member]].load_sharing.push(rule);
        }
        for cause in all.causes {
            rules[leader[cause.members[0]]].causes.push(cause);
        }
        for crew in all.crews {
            rules[leader[crew.members[0]]].crews.push(crew);
        }
        Ok(Self {
            system,
            leader,
            members,
            rules,
        })
    }

    /// The leaders of the sets that hold these components.
    pub fn leaders(&self, components: impl IntoIterator<Item = usize>) -> Vec<usize> {
        components
            .into_iter()
            .map(|component| self.leader[component])
            .unique()
            .collect()
    }

    pub fn has_rules(&self, component: usize) -> bool {
        self.rules[self.leader[component]].ties().next().is_some()
    }

    /// Some sets as one group. `twins` numbers the components that the structure cannot tell apart,
    /// and the others are of one kind only if it `may_mix` them.
    pub fn group(&self, leaders: &[usize], twins: &[usize], may_mix: bool) -> Result<Group> {
        let all = leaders
            .iter()
            .flat_map(|&leader| &self.members[leader])
            .copied()
            .sorted()
            .collect_vec();
        let mut rules = Rules::default();
        for &leader in leaders {
            rules.extend(&self.rules[leader], |own| own);
        }
        let title = some_of(all.iter().map(|&component| self.system.name(component)));
        if all.len() >> RANK_BITS > 0 {
            let most = 1 << RANK_BITS;
            return Err(Error::limit(format!(
                "the group of {title} has {most} members or more"
            )));
        }
        let members: Vec<Member> = all
            .iter()
            .map(|&component| self.member(component))
            .try_collect()?;

        // Who waits or queues first follows from the order, which mixing would lose.
        let has_tests = members.iter().any(|member| member.test.is_some());
        let has_order = !rules.standby.is_empty()
            || !rules.crews.is_empty() && (has_tests || !rules.causes.is_empty());
        let twin = |component: usize| (has_order || !may_mix).then(|| twins[component]);
        let kinds = kinds(&all, &members, &rules, &twin);

        let order = kinds.concat();
        let number: HashMap<usize, usize> =
            order.iter().map(|&place| all[place]).zip(0..).collect();
        let mut own = Rules::default();
        own.extend(&rules, |component| number[&component]);
        let mut crew_of = vec![None; all.len()];
        for (index, crew) in own.crews.iter().enumerate() {
            crew.members
                .iter()
                .for_each(|&member| crew_of[member] = Some(index));
        }
        let mut end = 0;
        let range = |kind: &Vec<usize>| {
            end += kind.len();
            end - kind.len()..end
        };
        Ok(Group {
            components: order.iter().map(|&place| all[place]).collect(),
            calendar: Calendar::of(order.iter().filter_map(|&place| members[place].test)),
            members: order.iter().map(|&place| members[place].clone()).collect(),
            kinds: kinds.iter().map(range).collect(),
            rules: own,
            crew_of,
            title,
        })
    }

    fn member(&self, component: usize) -> Result<Member> {
        let system = self.system;
        let name = system.name(component);
        let given = &system.model.components[component];
        let unit = system.dependencies()?.units[component].clone();
        let with_rate =
            |rate: f64| Unit::new(Life::Timed(Arc::new(Law::Exponential { rate })), 1.0, None);
        let idle = Member {
            unit: Unit::perfect(),
            at_start: 0.0,
            mttr: None,
            test: None,
            is_sure: system.forced[component] == Some(true),
        };
        if unit.duty.is_some() && unit.law().is_some() {
            return Err(system.no_duty_under_repair(component));
        }
        // A common cause with a share of 1 leaves a member no law of its own.
        match system.life(component).unwrap_or(unit.life.clone()) {
            Life::Fixed(chance) if chance.q == 0.0 || chance.p == 0.0 => {
                let at_start = chance.q;
                Ok(Member {
                    at_start,
                    mttr: given.mttr.filter(|_| at_start == 0.0),
                    ..idle
                })
            }
            Life::Fixed(_) if self.has_rules(component) => {
                let cause = format!(
                    "`{name}` has a fixed probability, and so no failures for a rule to act on under repair"
                );
                Err(Error::input(cause).help("give it a `rate` and an `mttr`"))
            }
            // It is in the long run from the start.
            Life::Fixed(chance) => Ok(match given.mttr.filter(|&mttr| mttr > 0.0) {
                Some(mttr) => Member {
                    unit: with_rate(chance.q / (chance.p * mttr)),
                    at_start: chance.q,
                    mttr: Some(mttr),
                    ..idle
                },
                None => Member {
                    at_start: chance.q,
                    ..idle
                },
            }),
            Life::Curve(curve) => {
                let upkeep = curve
                    .as_upkeep()
                    .ok_or_else(|| system.no_law_under_repair(component))?;
                Ok(Member {
                    unit: with_rate(upkeep.rate),
                    at_start: upkeep.at_start,
                    mttr: upkeep.mttr,
                    test: upkeep.test,
                    ..idle
                })
            }
            Life::Timed(law)
                if law.constant_rate() != Some(0.0)
                    && given.mttr.is_none()
                    && given.test.is_none() =>
            {
                Err(system.lack_of_mttr(component))
            }
            Life::Timed(_) => Ok(Member {
                unit,
                mttr: given
                    .mttr
                    .filter(|&mttr| mttr > 0.0 || given.test.is_none()),
                test: given.test,
                ..idle
            }),
        }
    }
}

/// The rules that have an effect, among all components.
fn rules(system: &System) -> Result<Rules> {
    let dependencies = system.dependencies()?;
    let (standby, load_sharing) = system.rules_with_effect()?;
    let causes = dependencies
        .units
        .iter()
        .zip(&dependencies.strikes)
        .skip(system.forced.len());
    let cause = |(unit, members): (&Unit, &Vec<usize>)| Cause {
        unit: unit.clone(),
        members: members.clone(),
    };
    let needs_a_crew = |&component: &usize| {
        matches!(system.life(component), Ok(Life::Timed(_)))
            && system.model.components[component].mttr.is_some()
    };
    let crews = system.model.dependence.crews.iter().map(|crew| Crew {
        size: crew.size,
        members: crew.members.iter().copied().filter(needs_a_crew).collect(),
    });
    Ok(Rules {
        standby,
        load_sharing,
        causes: causes.map(cause).collect(),
        crews: crews
            .filter(|crew| crew.size < crew.members.len())
            .collect(),
    })
}

impl System {
    pub(crate) fn lack_of_mttr(&self, component: usize) -> Error {
        Error::input(format!("`{}` has no `mttr`", self.name(component))).advise(say!(
            "give it its mean time to repair, as in `mttr = 8`, or give {}",
            Setting::Mttr
        ))
    }

    pub(crate) fn no_law_under_repair(&self, component: usize) -> Error {
        let name = self.name(component);
        Error::input(format!(
            "`{name}` has a probability that varies with time, but no lifetime law"
        ))
        .advise(say!(
            "{} gives the system's unavailability at that time",
            Sentence::call("reliability", &[&Setting::Time.to("T")])
        ))
    }

    pub(crate) fn no_duty_under_repair(&self, component: usize) -> Error {
        let name = self.name(component);
        Error::input(format!(
            "repair needs components that run all the time, but `{name}` has a duty cycle"
        ))
        .advise(say!(
            "the model does not say how that acts after a repair; remove it, or use {}",
            Sentence::call("lifetime", &[])
        ))
    }
}
