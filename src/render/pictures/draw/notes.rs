//! The sentences under a drawing, which say what its wires do not show.

use itertools::Itertools;

use super::decomposition::{Decomposition, Form, Graph};
use super::sheets::Sheets;
use crate::figures::{Drawing, GateRemark, Highlight, Selection, View};
use crate::model::Model;
use crate::render::pictures::svg::shortened;
use crate::render::text::{number, set};
use crate::text::some_of;

/// The most sentences on forced components and on dependence.
const MOST_RULES: usize = 12;

pub(super) fn all(drawing: &Drawing, parts: &Decomposition, view: View) -> Vec<String> {
    let mut notes = Vec::new();
    if let Form::Network(graph) = &parts.items[parts.root].form
        && let Some(sentence) = terminals(graph)
    {
        notes.push(sentence);
    }
    if view == View::Tree {
        notes.extend(on_gates(drawing));
        if parts
            .items
            .iter()
            .any(|item| item.is_component() && item.uses > 1)
        {
            notes.push("A dot in its circle marks an event that stands in several places.".into());
        }
    }
    if let Some(now) = &drawing.at_time {
        notes.push(format!(
            "Each R is that at t = {}.",
            time(drawing, now.time)
        ));
    }
    notes.append(&mut marks_and_rules(drawing));
    notes
}

/// What the marks that a block diagram has used mean.
pub(super) fn on_marks(sheets: &Sheets) -> Vec<String> {
    let has_repeats = sheets.looks.of.iter().any(|look| look.is_repeated);
    let meanings = [
        (
            sheets.has_stacks,
            "A stack holds like copies, and its circle says how many are needed.",
        ),
        (
            has_repeats,
            "A dark corner marks one component that stands in several places.",
        ),
        (sheets.has_switches, "A spare waits behind an open switch."),
    ];
    let used = meanings.into_iter().filter(|&(is_used, _)| is_used);
    used.map(|(_, meaning)| meaning.to_owned()).collect()
}

fn time(drawing: &Drawing, time: f64) -> String {
    let unit = drawing.model.unit().unwrap_or_default();
    format!("{} {unit}", number(time, 6)).trim_end().to_owned()
}

fn on_gates(drawing: &Drawing) -> Option<String> {
    Some(match drawing.gate_remark? {
        GateRemark::AtTime(at) => format!("Each gate's Q is that at t = {}.", time(drawing, at)),
        GateRemark::TooCostly => {
            "The gates' probabilities are left out, since they take too long.".into()
        }
    })
}

/// What is highlighted or forced, and the rules of dependence.
pub(super) fn marks_and_rules(drawing: &Drawing) -> Vec<String> {
    let mut notes = Vec::new();
    if let Some(highlight) = &drawing.highlight {
        notes.push(highlighted(drawing.model, highlight));
    }

    let mut rules = forced(drawing);
    rules.append(&mut dependence(drawing.model));
    if rules.len() > MOST_RULES {
        let more = rules.split_off(MOST_RULES - 1).len();
        rules.push(format!("And {more} more rules of dependence."));
    }
    notes.append(&mut rules);
    notes
}

fn terminals(graph: &Graph) -> Option<String> {
    let name = |vertex: usize| shortened(&graph.vertices[vertex].name, 40);
    let sources = match graph.sources() {
        [] => return None,
        [source] => name(*source),
        several => format!("any of {}", some_of(several.iter().map(|&each| name(each)))),
    };
    Some(match graph.sinks() {
        [] => format!("Supply comes from {sources}."),
        [sink] => format!("From {sources} to {}.", name(*sink)),
        _ => format!("Every dark vertex must be reached from {sources}."),
    })
}

fn highlighted(model: &Model, highlight: &Highlight) -> String {
    let members = highlight.members.iter().copied().unique();
    let members = set(members.map(|member| model.components[member].name()));
    match highlight.selection {
        Selection::Names => format!("Highlighted: {members}"),
        Selection::Path(number) => format!("Minimal path set {number}: {members}"),
        Selection::Cut(number) => format!("Minimal cut set {number}: {members}"),
    }
}

fn forced(drawing: &Drawing) -> Vec<String> {
    let mut sentences = Vec::new();
    for (works, state) in [(true, "working"), (false, "failed")] {
        let members = drawing
            .forced
            .iter()
            .positions(|&forced| forced == Some(works));
        let members: Vec<usize> = members.collect();
        if !members.is_empty() {
            sentences.push(format!(
                "Taken as {state}: {}.",
                names(drawing.model, &members)
            ));
        }
    }
    sentences
}

fn dependence(model: &Model) -> Vec<String> {
    let mut sentences = Vec::new();
    for rule in &model.dependence.standby {
        let members = rule.members.iter();
        let members = members
            .map(|&member| model.wiring.name_of(member, &model.components))
            .join(", ");
        sentences.push(format!(
            "Standby: {members}, with {} running.",
            rule.running
        ));
    }
    for rule in &model.dependence.load_sharing {
        let failed = names(model, &rule.failed);
        let member = model.components[rule.member].name();
        let factor = number(rule.factor, 4);
        sentences.push(format!(
            "Load sharing: without {failed}, the hazard of {member} is multiplied by {factor}."
        ));
    }
    for rule in &model.dependence.common_cause {
        let members = names(model, &rule.members);
        let beta = number(rule.beta, 4);
        sentences.push(format!("Common cause: {members}, with β = {beta}."));
    }
    for crew in &model.dependence.crews {
        let members = names(model, &crew.members);
        sentences.push(format!(
            "Repair crew: {} at once, for {members}.",
            crew.size
        ));
    }
    for risk in &model.wiring.shared_risks {
        let cause = model.components[risk.cause].name();
        let members = names(model, &risk.members);
        sentences.push(format!("Shared risk: {cause} fails {members}."));
    }
    sentences
}

fn names(model: &Model, members: &[usize]) -> String {
    members
        .iter()
        .map(|&member| model.components[member].name())
        .join(", ")
}
