//! One sequence as the top event.
//!
//! Its collected expressions become basic events, so that its Q is the sequence's value.

use itertools::Itertools;
use petgraph::graph::NodeIndex;

use super::basic_events::BasicEvents;
use super::event_trees::EventTrees;
use super::gates::Connective;
use crate::error::{Error, Result, Sentence, Setting, say};
use crate::model::Component;
use crate::model::expression::Operation;
use crate::model::plant::{Plant, Sequence};
use crate::numeric::{Decimal, Semiring};
use crate::text::some_of;

#[derive(Clone, Copy)]
pub(super) struct Chosen {
    /// Whether no two of its cases can occur together.
    are_exclusive: bool,
}

/// The plant with only that sequence. Its name may follow its initiating event's and a `/`.
pub(super) fn choose(trees: EventTrees, name: &str) -> Result<(Plant, Chosen)> {
    let initiators = &trees.plant.initiators;
    let all = (0..initiators.len())
        .flat_map(|tree| {
            (0..initiators[tree].sequences.len()).map(move |sequence| (tree, sequence))
        })
        .collect_vec();
    let short =
        |&(tree, sequence): &(usize, usize)| initiators[tree].sequences[sequence].name.as_str();
    let full = |place: &(usize, usize)| format!("{}/{}", initiators[place.0].name, short(place));
    let flag = Setting::Sequence.subject();
    let meant = all
        .iter()
        .filter(|place| short(place) == name || full(place) == name)
        .collect_vec();
    let (tree, sequence) = match meant[..] {
        [&only] => only,
        [] if all.is_empty() => {
            return Err(Error::refused(say!(
                "{} names `{name}`, but there is no event tree",
                flag
            ))
            .help("give the file with the event tree too"));
        }
        [] => {
            return Err(Error::refused(say!(
                "{} names `{name}`, but there is no such sequence",
                flag
            ))
            .help(format!(
                "the sequences are {}",
                some_of(all.iter().map(short).unique())
            ))
            .suggest(name, all.iter().map(short)));
        }
        _ => {
            return Err(
                Error::input(format!("several initiating events lead to `{name}`")).help(format!(
                    "choose among {}",
                    some_of(meant.into_iter().map(full))
                )),
            );
        }
    };

    let chosen = Chosen {
        are_exclusive: trees.are_exclusive(tree, sequence),
    };
    let mut plant = trees.plant;
    let mut initiator = plant.initiators.swap_remove(tree);
    initiator.sequences = vec![initiator.sequences.swap_remove(sequence)];
    initiator.paths.retain(|path| path.sequence == sequence);
    initiator
        .paths
        .iter_mut()
        .for_each(|path| path.sequence = 0);
    plant.initiators = vec![initiator];
    plant.consequences.clear();
    Ok((plant, chosen))
}

impl Chosen {
    fn sequence(plant: &Plant) -> &Sequence {
        &plant.initiators[0].sequences[0]
    }

    pub fn title(self, plant: &Plant) -> String {
        let Sequence { name, label, .. } = Self::sequence(plant);
        label
            .clone()
            .unwrap_or_else(|| format!("Sequence {name} of {}", plant.initiators[0].name))
    }

    /// The vertex that passes unless the sequence occurs.
    ///
    /// Where its cases do not exclude each other, their events do: each counts only if none before
    /// it has occurred, and has its probability given that.
    pub fn wire(self, plant: &Plant, leaves: &mut BasicEvents) -> Result<NodeIndex> {
        let Sequence { name, cases, .. } = Self::sequence(plant);
        let too_large = || {
            Error::input(format!(
                "the expressions that `{name}` collects are no probabilities, so it is no event"
            ))
            .advise(say!("{} gives its value", Sentence::call("sequences", &[])))
        };
        let one = leaves.expressions.terms.exactly(Decimal::one());
        let mut left = one;
        let mut none_before = Vec::new();
        let mut ways = Vec::new();
        for (number, case) in (1..).zip(cases) {
            let mut parts = vec![NodeIndex::new(case.vertex)];
            if !case.factors.is_empty() || cases.len() > 1 && !self.are_exclusive {
                let terms = &mut leaves.expressions.terms;
                let factors = [one]
                    .into_iter()
                    .chain(case.factors.iter().copied())
                    .collect();
                let weight = terms.apply(Operation::MUL, factors).map_err(Error::input)?;
                let mut given = weight;
                if left != one && !terms.constant(weight).is_some_and(Decimal::is_zero) {
                    given = terms
                        .apply(Operation::DIV, vec![weight, left])
                        .map_err(Error::input)?;
                }
                let mut event = Component::named(format!("[{name} {number}]"));
                event.label = Some("collected expressions".into());
                event.failure = terms.failure(given, name).map_err(|_| too_large())?;
                event.term = Some(given).filter(|&term| terms.may_change(term));
                if !self.are_exclusive {
                    left = terms
                        .apply(Operation::SUB, vec![left, weight])
                        .map_err(Error::input)?;
                }

                let event = leaves.add(event);
                parts.push(event);
                if !self.are_exclusive {
                    parts.append(&mut none_before);
                    let mut none = vec![Connective::NOT.wire(&[event], &mut leaves.logic)];
                    none.extend(parts.get(2));
                    none_before.push(leaves.logic.any(&none));
                }
            }
            ways.push(leaves.logic.any(&parts));
        }
        let top = Connective::or(ways.len()).wire(&ways, &mut leaves.logic);
        leaves.logic.graph[top].name.clone_from(name);
        Ok(top)
    }
}
