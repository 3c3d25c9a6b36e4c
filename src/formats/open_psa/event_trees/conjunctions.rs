//! The formula of a path: all that it collects, each with the events that are set for it.
//!
//! Paths share the conjunction of what they collect before they part. A gate is copied only if it
//! depends on an event that is set.

use std::collections::BTreeMap;
use std::collections::hash_map::Entry;

use foldhash::HashMap;

use super::walk::Action;
use crate::error::{Error, Result};
use crate::formats::open_psa::gates::{Connective, Formula, Formulas};

/// How many gates may be looked through, under all settings together.
const MOST_VISITS: usize = 10_000_000;

/// For each event that is set, the formula that stands in for it.
type Settings = BTreeMap<usize, usize>;

/// A formula, and whether it is negated.
pub(super) type Literal = (usize, bool);

pub(super) struct Conjunctions<'f> {
    pub formulas: &'f mut Formulas,
    /// What each formula becomes under some settings; none while that is being found out.
    copies: HashMap<Settings, HashMap<usize, Option<usize>>>,
    pairs: HashMap<(usize, usize), usize>,
    visits: usize,
}

impl<'f> Conjunctions<'f> {
    pub fn new(formulas: &'f mut Formulas) -> Self {
        Self {
            formulas,
            copies: HashMap::default(),
            pairs: HashMap::default(),
            visits: 0,
        }
    }

    /// The formulas that a path collects. Of two settings that reach one, the later wins.
    pub fn collected(&mut self, actions: &[Action]) -> Result<Vec<usize>> {
        let is_set = |action: &Action| matches!(action, Action::Set { .. });
        let sets: Vec<(usize, &Action)> = actions
            .iter()
            .enumerate()
            .filter(|(_, each)| is_set(each))
            .collect();
        let mut collected = Vec::new();
        for (place, action) in actions.iter().enumerate() {
            let Action::Collect(formula) = *action else {
                continue;
            };
            let mut settings = Settings::new();
            for &(at, set) in &sets {
                if let Action::Set {
                    event,
                    formula,
                    backward,
                    forward,
                } = *set
                    && (if at < place { forward } else { backward })
                {
                    settings.insert(event, formula);
                }
            }
            self.visits += sets.len();
            collected.push(self.under(settings, formula)?);
        }
        Ok(collected)
    }

    /// The formula that holds when all of these do.
    pub fn all(&mut self, collected: &[usize]) -> usize {
        let both = |before, next| {
            *self
                .pairs
                .entry((before, next))
                .or_insert_with(|| self.formulas.add(Connective::and(2), vec![before, next]))
        };
        let all = collected.iter().copied().reduce(both);
        all.unwrap_or_else(|| self.formulas.add(Connective::Constant(true), Vec::new()))
    }

    /// What a formula says, without the negations and the other names around it.
    pub fn literal(&self, mut formula: usize) -> Literal {
        let mut is_negated = false;
        while let Formula {
            connective,
            arguments,
            event: None,
        } = &self.formulas.all[formula]
            && let [only] = arguments[..]
            && [Connective::NOT, Connective::or(1)].contains(connective)
        {
            is_negated ^= *connective == Connective::NOT;
            formula = only;
        }
        (formula, is_negated)
    }

    fn under(&mut self, settings: Settings, root: usize) -> Result<usize> {
        if settings.is_empty() {
            return Ok(root);
        }
        let copies = self.copies.entry(settings.clone()).or_default();
        let mut pending = vec![(root, false)];
        while let Some((formula, is_ready)) = pending.pop() {
            let original = &self.formulas.all[formula];
            let stand_in = settings.get(&formula);
            let inputs = stand_in.map_or(&original.arguments[..], std::slice::from_ref);
            self.visits += 1;
            if self.visits > MOST_VISITS {
                return Err(Error::limit(
                    "the event trees set their house events in too many ways",
                )
                .help("analyse the initiating events in separate runs"));
            }
            if is_ready {
                let arguments: Vec<usize> =
                    inputs.iter().filter_map(|input| copies[input]).collect();
                let copy = if stand_in.is_some() {
                    arguments[0]
                } else if arguments == inputs {
                    formula
                } else {
                    self.formulas.all.push(Formula {
                        arguments,
                        ..original.clone()
                    });
                    self.formulas.all.len() - 1
                };
                copies.insert(formula, Some(copy));
            } else if copies.get(&formula) == Some(&None) {
                return Err(
                    Error::input("a <set-gate> puts a gate inside itself").help("break the circle")
                );
            } else if let Entry::Vacant(unseen) = copies.entry(formula) {
                unseen.insert(None);
                pending.push((formula, true));
                pending.extend(inputs.iter().map(|&input| (input, false)));
            }
        }
        Ok(copies[&root].unwrap_or(root))
    }
}
