//! The event-tree layer: from initiating events to their sequences, each as a formula.
//!
//! `layer` finds the definitions, `walk` follows each path, and `conjunctions` makes its formula.
//! What comes out is a plant's initiators, whose "vertices" are still formulas.

mod conjunctions;
mod consequences;
mod layer;
mod walk;

use conjunctions::{Conjunctions, Literal};
use foldhash::{HashMap, HashSet};
use itertools::Itertools;
pub(super) use layer::Layer;
use walk::{Route, Walker};

use super::definitions::{Definitions, MODEL};
use super::elements::{body, content, label, required_body};
use super::expressions::Expressions;
use super::gates::{Connective, Formulas};
use crate::error::Result;
use crate::formats::xml::Element;
use crate::model::plant::{Case, Initiator, Path, Plant, Sequence};
use crate::sorting::Arranged;
use crate::text::some_of;

/// Past so many paths, a sequence's are not compared in pairs.
const MOST_COMPARED: usize = 2000;

pub(super) struct EventTrees {
    /// It has no gates and no terms yet.
    pub plant: Plant,
    /// For each path of each initiator, what it collects.
    literals: Vec<Vec<Vec<Literal>>>,
}

impl EventTrees {
    pub fn read<'a>(
        layer: &Layer<'a>,
        definitions: &Definitions<'a>,
        formulas: &mut Formulas,
        expressions: &mut Expressions<'a>,
    ) -> Result<Self> {
        let mut walker = Walker::new(layer, definitions, expressions);
        let mut conjunctions = Conjunctions::new(formulas);
        let mut trees = Self {
            plant: Plant::default(),
            literals: Vec::new(),
        };
        let mut reached = HashSet::default();
        for (start, tree) in starts(layer, &mut walker.expressions.warnings)? {
            let name = start.required("name")?;
            let routes = walker.paths(name, tree)?;
            reached.extend(routes.iter().map(|(_, sequence)| sequence.id()));
            let initiator = Initiator {
                name: name.to_owned(),
                frequency: frequency(start, definitions, walker.expressions)?,
                ..Initiator::default()
            };
            trees.add(initiator, &routes, layer, &mut conjunctions)?;
        }

        let is_idle = |sequence: &&Element| {
            !reached.contains(&sequence.id()) && !sequence.descendants().any(is_link)
        };
        let sequences = layer.trees.iter().flat_map(|tree| &tree.sequences.all);
        let idle = some_of(
            sequences
                .filter(is_idle)
                .filter_map(|sequence| sequence.get("name")),
        );
        if !idle.is_empty() {
            walker
                .expressions
                .warnings
                .insert(format!("sequences in which no path ends: {idle}"));
        }
        trees.plant.conditions = walker.conditions.into_iter().unique().collect();
        trees.plant.consequences = consequences::read(layer, &trees.plant.initiators)?;
        Ok(trees)
    }

    fn add(
        &mut self,
        mut initiator: Initiator,
        routes: &[(Route, Element)],
        layer: &Layer,
        conjunctions: &mut Conjunctions,
    ) -> Result<()> {
        // The headings stand tree by tree as the paths come to them, each tree's in its own order.
        let turns = || routes.iter().flat_map(|(route, _)| &route.turns);
        let trees: HashMap<usize, usize> =
            turns().map(|&(tree, ..)| tree).unique().zip(0..).collect();
        let events = turns()
            .map(|&(tree, event, _)| (trees[&tree], event, tree))
            .unique()
            .arranged()
            .collect_vec();
        for &(_, event, tree) in &events {
            let element = layer.trees[tree].functional_events.all[event];
            initiator
                .headings
                .push(label(element).unwrap_or(element.required("name")?.to_owned()));
        }
        let heading =
            |tree, event| events.partition_point(|&other| other < (trees[&tree], event, tree));

        let mut places: HashMap<&str, usize> = HashMap::default();
        let mut literals = Vec::new();
        for (route, end) in routes {
            let name = end.required("name")?;
            let sequence = *places.entry(name).or_insert(initiator.sequences.len());
            if sequence == initiator.sequences.len() {
                initiator.sequences.push(Sequence {
                    name: name.to_owned(),
                    label: label(*end),
                    cases: Vec::new(),
                });
            }
            let collected = conjunctions
                .collected(&route.actions)
                .map_err(|error| end.blame(error))?;
            literals.push(
                collected
                    .iter()
                    .map(|&formula| conjunctions.literal(formula))
                    .collect(),
            );
            initiator.paths.push(Path {
                turns: route
                    .turns
                    .iter()
                    .map(|&(tree, event, state)| (heading(tree, event), state.to_owned()))
                    .collect(),
                sequence,
                case: Case {
                    vertex: conjunctions.all(&collected),
                    factors: route.factors.clone(),
                },
            });
        }

        let key = |path: &&Path| (path.sequence, path.case.factors.clone());
        for ((sequence, factors), paths) in
            &initiator.paths.iter().arranged_by_key(key).chunk_by(key)
        {
            let vertex = match paths.map(|path| path.case.vertex).unique().collect_vec() {
                one if one.len() == 1 => one[0],
                several => conjunctions
                    .formulas
                    .add(Connective::or(several.len()), several),
            };
            initiator.sequences[sequence]
                .cases
                .push(Case { vertex, factors });
        }
        self.plant.initiators.push(initiator);
        self.literals.push(literals);
        Ok(())
    }

    /// Whether it is plain that no two cases of a sequence occur together: of any two of their paths,
    /// one collects the negation of what the other does.
    pub fn are_exclusive(&self, initiator: usize, sequence: usize) -> bool {
        let paths = self.plant.initiators[initiator]
            .paths
            .iter()
            .zip(&self.literals[initiator]);
        let paths = paths
            .filter(|(path, _)| path.sequence == sequence)
            .collect_vec();
        let differ = |a: &[Literal], b: &[Literal]| {
            a.iter()
                .any(|&(formula, sign)| b.contains(&(formula, !sign)))
        };
        let mut pairs = paths
            .iter()
            .enumerate()
            .flat_map(|(place, a)| paths[..place].iter().map(move |b| (a, b)));
        paths.len() <= MOST_COMPARED
            && pairs.all(|(a, b)| a.0.case.factors == b.0.case.factors || differ(a.1, b.1))
    }
}

fn is_link(element: Element) -> bool {
    element.tag() == "event-tree"
}

/// Each initiating event with its tree. A tree that nothing leads to stands for its own.
fn starts<'a>(
    layer: &Layer<'a>,
    warnings: &mut std::collections::BTreeSet<String>,
) -> Result<Vec<(Element<'a>, usize)>> {
    let tree_of = |element: Element| {
        element
            .get("event-tree")
            .map(|_| layer.tree_names.named_by(element, "event-tree"))
            .transpose()
    };
    let mut trees: Vec<Option<usize>> = layer
        .initiators
        .all
        .iter()
        .copied()
        .map(tree_of)
        .try_collect()?;
    for &group in &layer.initiator_groups.all {
        for member in content(group) {
            if member.tag() != "initiating-event" {
                return Err(member.wrong(
                    format!("<{}> is not supported in this group", member.tag()),
                    "list initiating events",
                ));
            }
            let own = &mut trees[layer.initiators.named_by(member, "name")?];
            *own = own.or(tree_of(group)?);
        }
    }

    let initiators = || {
        layer
            .initiators
            .all
            .iter()
            .copied()
            .zip(trees.iter().copied())
    };
    let idle = some_of(
        initiators()
            .filter(|(_, tree)| tree.is_none())
            .filter_map(|(each, _)| each.get("name")),
    );
    if !idle.is_empty() {
        warnings.insert(format!(
            "initiating events without an `event-tree`, which have no effect: {idle}"
        ));
    }
    let holders = layer.tree_names.all.iter().chain(&layer.rules.all);
    let mut is_led_to = vec![false; layer.trees.len()];
    for tree in trees.iter().flatten() {
        is_led_to[*tree] = true;
    }
    for holder in holders {
        for link in holder
            .descendants()
            .filter(|&each| is_link(each) && each.get("name") != holder.get("name"))
        {
            is_led_to[layer.tree_names.named_by(link, "name")?] = true;
        }
    }
    // If every tree is led to only by another, following one shows the circle.
    if trees.iter().all(Option::is_none) && !is_led_to.contains(&false) {
        is_led_to
            .iter_mut()
            .take(1)
            .for_each(|first| *first = false);
    }
    let alone = is_led_to
        .iter()
        .positions(|&is_led_to| !is_led_to)
        .map(|tree| (layer.trees[tree].element, tree));
    Ok(initiators()
        .filter_map(|(each, tree)| Some((each, tree?)))
        .chain(alone)
        .collect())
}

/// The term of an initiating event's frequency.
fn frequency<'a>(
    start: Element<'a>,
    definitions: &Definitions<'a>,
    expressions: &mut Expressions<'a>,
) -> Result<Option<usize>> {
    if start.tag() != "define-initiating-event" {
        return Ok(None);
    }
    let Some(given) = body(start)? else {
        return Ok(None);
    };
    let (expression, scope) = match given.tag() {
        "frequency" => (required_body(given)?, MODEL),
        "basic-event" => {
            let name = given.required("name")?;
            let events = &definitions.events;
            let found = definitions
                .find(events, MODEL, name)
                .map(|event| events.all[event]);
            let event = found.ok_or_else(|| given.blame(events.unknown("basic-event", name)))?;
            (required_body(event.element)?, event.scope)
        }
        _ => (given, MODEL),
    };
    expressions.read(expression, scope).map(Some)
}
