//! A question about a network as a product of small tables.

use super::numbers::Signed;
use crate::numeric::Probability;
use crate::structure::decomposition::Hypergraph;
use crate::structure::network::{Condition, Network};

/// What the sum over all colourings comes to.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Goal {
    /// Q of two terminals, which get different colours.
    Apart,
    /// R of several terminals. No sink may have the colour of an extra vertex, the *ground*, and
    /// that leaves no colour for a sink that is cut off.
    Together,
    /// R of all terminals. There are no colours but the source's.
    AllTogether,
    /// 1. The reverse pass then brings in the ground, and finds each vertex's Q as if it were that.
    EachApart,
}

impl Goal {
    pub fn of(network: &Network) -> Self {
        match network.sinks.len() {
            1 => Self::Apart,
            _ if network.is_all_terminal() => Self::AllTogether,
            _ => Self::Together,
        }
    }
}

/// What a factor weighs for one partition of its vertices.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Entry {
    Zero,
    One,
    /// The chance that its input works, or has failed.
    Works,
    Fails,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Rule {
    /// A link must have failed if its ends differ in colour.
    Link,
    /// A one-way link must have failed if it leads down to a lower colour.
    Arc,
    /// A vertex has a colour if it works.
    Vertex,
    /// Two vertices differ in colour.
    Differ,
}

#[derive(Clone, Debug)]
pub(super) struct Factor {
    pub rule: Rule,
    /// A vertex alone stands twice.
    pub ends: [u32; 2],
    pub condition: Condition,
}

impl Factor {
    /// Its entry where its ends stand at these levels. One that has failed has none.
    pub fn entry(&self, levels: [Option<u32>; 2]) -> Entry {
        match (self.rule, levels) {
            (Rule::Vertex, [Some(_), _]) => Entry::Works,
            (Rule::Vertex, _) => Entry::Fails,
            (Rule::Link, [Some(from), Some(to)]) if from != to => Entry::Fails,
            (Rule::Arc, [Some(from), Some(to)]) if from > to => Entry::Fails,
            (Rule::Differ, [a, b]) if a == b => Entry::Zero,
            _ => Entry::One,
        }
    }
}

impl Entry {
    pub fn value<T: Signed>(self, chance: &Probability<T>) -> T {
        match self {
            Self::Zero => T::zero(),
            Self::One => T::one(),
            Self::Works => chance.p,
            Self::Fails => chance.q,
        }
    }
}

/// The factors of a question. Their indices are the vertices, then the ground, then a flag that
/// marks the one-way links.
#[derive(Clone, Debug)]
pub(super) struct Factors {
    pub goal: Goal,
    /// For [`Goal::EachApart`], each vertex has one, and they come first.
    pub list: Vec<Factor>,
    pub source: u32,
}

impl Factors {
    pub fn new(network: &Network, goal: Goal) -> (Self, Hypergraph) {
        let ground = network.vertices.len() as u32;
        let flag = ground + 1;
        let factor = |rule, ends: [usize; 2], condition| Factor {
            rule,
            ends: ends.map(|end| end as u32),
            condition,
        };
        let vertices = network.vertices.iter().enumerate();
        let mut list: Vec<Factor> = vertices
            .filter(|(_, condition)| condition.is_some() || goal == Goal::EachApart)
            .map(|(vertex, &condition)| factor(Rule::Vertex, [vertex; 2], condition))
            .collect();
        list.extend(network.links.iter().map(|link| {
            // Flow back into the source or out of the only sink changes nothing, and two-way links
            // are much the cheaper.
            let is_at_an_end =
                link.from == network.source || goal == Goal::Apart && link.to == network.sinks[0];
            let rule = if link.two_way || is_at_an_end {
                Rule::Link
            } else {
                Rule::Arc
            };
            factor(rule, [link.from, link.to], link.condition)
        }));

        let source = network.source as u32;
        let mut open = vec![source, flag];
        match goal {
            Goal::Apart => open.push(network.sinks[0] as u32),
            Goal::Together => {
                let differ = |&sink: &usize| factor(Rule::Differ, [sink, ground as usize], None);
                list.extend(network.sinks.iter().map(differ));
                open.push(ground);
            }
            Goal::AllTogether | Goal::EachApart => {}
        }
        open.sort_unstable();

        let scope = |factor: &Factor| {
            let mut scope = factor.ends.to_vec();
            scope.extend((factor.rule == Rule::Arc).then_some(flag));
            scope.sort_unstable();
            scope.dedup();
            scope
        };
        let can_fail = network.vertices.iter().map(Option::is_some);
        let hypergraph = Hypergraph {
            factors: list.iter().map(scope).collect(),
            marked: can_fail.chain([false; 2]).collect(),
            open,
            flag: Some(flag),
        };
        (Self { goal, list, source }, hypergraph)
    }
}
