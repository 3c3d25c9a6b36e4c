//! A fault tree in the Open-PSA format, within what SCRAM reads.

mod gates;
mod probability;
mod tree;

use foldhash::HashMap;
use gates::{Gate, Gates};
use itertools::Itertools;
use probability::{FORMAT, Parameters};

use super::flat;
use super::text::{Names, cannot_hold, checked_xml, escaped};
use crate::error::Result;
use crate::model::data::write::{Datum, Keyed, decimal, of_fields, of_law};
use crate::model::{Component, Failure, Model};
use crate::numeric::{Decimal, Semiring};

/// A basic event: a component, or a common cause. It has this share of the component's hazard.
struct Event {
    component: Component,
    share: Decimal,
}

pub(super) fn write(model: &Model) -> Result<String> {
    check_fits(model)?;
    let mut gates = Gates::new();
    let (events, works) = events(model, &mut gates);
    let flat = flat::without_blocks(&model.wiring);
    let system = flat.with_one_source();
    let passes = gates.of_vertices(&system, &works)?;
    let sinks = system
        .terminals
        .iter()
        .flat_map(|terminals| &terminals.sinks);
    let sinks = sinks.map(|sink| passes[sink.index()]).collect_vec();
    let top = gates.vote(sinks.len(), &sinks);

    let (ids, names) = event_ids(&events);
    let mut gate_names = HashMap::default();
    for (vertex, gate) in system.graph.node_weights().zip(passes) {
        if vertex.part.is_none() && !vertex.name.is_empty() {
            gate_names.insert(gate, identifier(&vertex.name));
        }
    }

    let mut kept = Keyed::new();
    if let Some(unit) = &model.unit {
        kept.push(("unit", Datum::Text(unit.clone())));
    }
    let mut text = String::from("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<opsa-mef>");
    text += &description(model.title(), &kept);
    text += "\n  <define-fault-tree name=\"system\">\n";
    text += &tree::write(&gates.all, top, &ids, &gate_names, names);
    text += "  </define-fault-tree>\n  <model-data>\n";

    let mut parameters = Parameters::default();
    for (event, id) in events.iter().zip(&ids) {
        text += &define_event(event, id, model, &mut parameters)?;
    }
    checked_xml(text + &parameters.text + "  </model-data>\n</opsa-mef>\n")
}

/// Refuses what a fault tree cannot say.
fn check_fits(model: &Model) -> Result<()> {
    let refuse = |what: &str| Err(cannot_hold(FORMAT, what, ".toml"));
    let rules = &model.dependence;
    if !rules.standby.is_empty() {
        return refuse("standby");
    }
    if !rules.load_sharing.is_empty() {
        return refuse("load sharing");
    }
    if !rules.crews.is_empty() {
        return refuse("repair crews");
    }
    if let Some(tested) = model.components.iter().find(|each| each.test.is_some()) {
        return refuse(&format!("the `test` of `{}`", tested.name));
    }
    if let Some(resting) = model.components.iter().find(|each| each.duty.is_some()) {
        return refuse(&format!("the duty cycle of `{}`", resting.name));
    }
    for &member in rules.common_cause.iter().flat_map(|rule| &rule.members) {
        let Component {
            name, mttr, output, ..
        } = &model.components[member];
        if mttr.is_some() || output.is_some() {
            return refuse(&format!(
                "a common cause beside the `mttr` or `output` of `{name}`"
            ));
        }
    }
    Ok(())
}

/// The basic events, and the gate by which each component works.
///
/// A common cause is an event of its own, as the format's groups share out the probability and not
/// the hazard.
fn events(model: &Model, gates: &mut Gates) -> (Vec<Event>, Vec<usize>) {
    let mut events = Vec::new();
    // For each component, the gates of the events that fail it.
    let mut causes = Vec::new();
    for (index, component) in model.components.iter().enumerate() {
        events.push(Event {
            component: component.clone(),
            share: Decimal::one(),
        });
        causes.push(vec![gates.add(Gate::Component(index))]);
    }

    let mut names = Names::besides(model.components.iter().map(Component::name));
    for rule in &model.dependence.common_cause {
        let share = decimal(rule.beta);
        let cause = gates.add(Gate::Component(events.len()));
        for &member in &rule.members {
            let own = &mut events[member].share;
            *own = (&*own - &share).max(Decimal::zero());
            causes[member].push(cause);
        }
        let members = rule
            .members
            .iter()
            .map(|&member| model.components[member].name())
            .join(" ");
        let mut component = Component::named(names.like(&format!("[{members}]")));
        component.failure = model.components[rule.members[0]].failure.clone();
        events.push(Event { component, share });
    }

    let works = causes
        .iter()
        .map(|causes| gates.vote(causes.len(), causes))
        .collect();
    (events, works)
}

/// The id of each event, and the names that are then taken. Names that are identifiers already keep
/// themselves.
fn event_ids(events: &[Event]) -> (Vec<String>, Names) {
    let given = events.iter().map(|event| event.component.name());
    let mut names = Names::besides(given.clone().filter(|name| identifier(name) == *name));
    let mut ids = Vec::new();
    for name in given {
        let id = identifier(name);
        ids.push(if id == name { id } else { names.like(&id) });
    }
    (ids, names)
}

fn define_event(
    event: &Event,
    id: &str,
    model: &Model,
    parameters: &mut Parameters,
) -> Result<String> {
    let Event { component, share } = event;
    let failure = component.failure.given(&model.parameters);
    let expression = parameters
        .probability(&component.name, &failure, share)?
        .unwrap_or_default();

    let mut kept = of_fields(component);
    kept.retain(|(key, _)| *key != "label");
    if id != component.name {
        kept.push(("name", Datum::Text(component.name.clone())));
    }
    // A law that had to be spelt out is also named, so that it is a law again when it is read.
    if let Failure::Law(law) = &failure
        && *share == Decimal::one()
        && !expression.starts_with("<Weibull>")
    {
        kept.extend(of_law(law));
    }
    let content = description(component.label(), &kept) + &expression;
    Ok(format!(
        "    <define-basic-event name=\"{id}\">{content}</define-basic-event>\n"
    ))
}

/// The nearest name that the specification calls portable.
fn identifier(name: &str) -> String {
    let is_portable =
        |c: char| c.is_ascii_alphanumeric() || c.is_alphabetic() && ('À'..='ÿ').contains(&c);
    // A hyphen may stand only between two words.
    let portable = |word: &str| match word {
        "" => "_".to_owned(),
        _ => word.replace(|c| !is_portable(c), "_"),
    };
    let joined = name.split('-').map(portable).join("-");
    if joined.starts_with(|c: char| c.is_ascii_digit()) {
        format!("_{joined}")
    } else {
        joined
    }
}

/// A label, and attributes for what the format has no place for.
fn description(label: Option<&str>, kept: &Keyed) -> String {
    let mut text = String::new();
    if let Some(label) = label.filter(|label| !label.trim().is_empty()) {
        text += &format!("<label>{}</label>", escaped(label));
    }

    let mut attributes = String::new();
    for (key, value) in kept {
        let value = escaped(&value.to_string());
        if !value.is_empty() {
            attributes += &format!(r#"<attribute name="pathcut-{key}" value="{value}"/>"#);
        }
    }
    if !attributes.is_empty() {
        text += &format!("<attributes>{attributes}</attributes>");
    }
    text
}
