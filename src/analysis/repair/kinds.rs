//! The *kinds* of a group: sets of members that can change places without changing what happens.

use foldhash::HashMap;
use itertools::Itertools;

use super::group::{Member, Rules};
use crate::model::dependence::LoadSharing;
use crate::sorting::Arranged;

/// The places in `components` of those of each kind.
pub(super) fn kinds(
    components: &[usize],
    members: &[Member],
    rules: &Rules,
    twin: &dyn Fn(usize) -> Option<usize>,
) -> Vec<Vec<usize>> {
    // The rules that name each, but for load sharing. One in a block is like no other.
    let mut roles: HashMap<usize, Vec<(usize, Option<usize>)>> = HashMap::default();
    let trains = rules
        .standby
        .iter()
        .enumerate()
        .flat_map(|(index, rule)| rule.members.iter().map(move |train| (index, train)));
    for (index, train) in trains {
        for &component in &train.components {
            roles
                .entry(component)
                .or_default()
                .push((index, train.is_block().then_some(component)));
        }
    }
    let lists = rules
        .causes
        .iter()
        .map(|cause| &cause.members)
        .chain(rules.crews.iter().map(|crew| &crew.members));
    for (list, index) in lists.zip(rules.standby.len()..) {
        for &component in list {
            roles.entry(component).or_default().push((index, None));
        }
    }

    let mut kinds: Vec<Vec<usize>> = Vec::new();
    let mut candidates: HashMap<_, Vec<usize>> = HashMap::default();
    for (place, (&component, member)) in components.iter().zip(members).enumerate() {
        // Doubles have no hash, but their shortest digits do.
        let key = (
            format!("{member:?}"),
            roles.get(&component),
            twin(component),
        );
        let alike = candidates.entry(key).or_default();
        let fits = |&&kind: &&usize| rules.loads_allow_swap(components[kinds[kind][0]], component);
        match alike.iter().find(fits) {
            Some(&kind) => kinds[kind].push(place),
            None => {
                alike.push(kinds.len());
                kinds.push(vec![place]);
            }
        }
    }

    let turns = turns(components, members, rules);
    loop {
        let count = kinds.len();
        for turn in &turns {
            kinds = unbroken(kinds, turn);
        }
        if kinds.len() == count {
            return kinds;
        }
    }
}

/// The orders, as places in `components`, in which members take their turns when a test or a common cause
/// sends several at one instant to a crew, or back to a standby's line.
fn turns(components: &[usize], members: &[Member], rules: &Rules) -> Vec<Vec<usize>> {
    let place = |&component: &usize| components.partition_point(|&other| other < component);
    let is_tested = |&place: &usize| members[place].test.is_some();
    let mut is_struck = vec![false; components.len()];
    for member in rules.causes.iter().flat_map(|cause| &cause.members) {
        is_struck[place(member)] = true;
    }
    let queues = rules.crews.iter().map(|crew| {
        let places = crew.members.iter().map(place);
        places
            .filter(|own| is_tested(own) || is_struck[*own])
            .collect()
    });
    let lines = rules.standby.iter().map(|rule| {
        let places = rule.members.iter().flat_map(|train| &train.own).map(place);
        places.filter(is_tested).collect()
    });
    queues.chain(lines).collect()
}

/// Splits each kind where another member has its turn in between.
fn unbroken(kinds: Vec<Vec<usize>>, turn: &[usize]) -> Vec<Vec<usize>> {
    let numbered = kinds.iter().enumerate();
    let kind_of: HashMap<usize, usize> = numbered
        .flat_map(|(number, kind)| kind.iter().map(move |&member| (member, number)))
        .collect();
    let runs = turn.chunk_by(|a, b| kind_of[a] == kind_of[b]).enumerate();
    let run_of: HashMap<usize, usize> = runs
        .flat_map(|(number, run)| run.iter().map(move |&member| (member, number)))
        .collect();
    let split = |kind: Vec<usize>| {
        let by_run = kind
            .into_iter()
            .into_group_map_by(|member| run_of.get(member));
        by_run.into_values()
    };
    kinds.into_iter().flat_map(split).arranged().collect()
}

impl Rules {
    /// Whether the load sharing stays the same when two components change places.
    fn loads_allow_swap(&self, a: usize, b: usize) -> bool {
        let swapped = |own: usize| {
            if own == a {
                b
            } else if own == b {
                a
            } else {
                own
            }
        };
        let listed = |number: &dyn Fn(usize) -> usize| {
            let rule = |rule: &LoadSharing| {
                let failed = rule
                    .failed
                    .iter()
                    .copied()
                    .map(number)
                    .arranged()
                    .collect_vec();
                (number(rule.member), failed, rule.factor.to_bits())
            };
            self.load_sharing.iter().map(rule).arranged().collect_vec()
        };
        listed(&|own| own) == listed(&swapped)
    }
}
