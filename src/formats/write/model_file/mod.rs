//! The model file.
//!
//! A graph is written as a `formula` or as `links` where it is one, and otherwise as a `diagram`,
//! which any graph is. A formula that negates, or that was written as `[gates]`, becomes those.

mod diagram;
mod formula;
mod gates;
mod links;
mod sections;
mod toml;

use itertools::Itertools;
use sections::Sections;
use toml::{inline_table, key, string, strings};

use super::text::cannot_hold;
use crate::error::{Error, Result};
use crate::model::data::keys::{COUNT, outer};
use crate::model::data::write::{Datum, decimal, of_failure, of_fields};
use crate::model::expression::Deviate;
use crate::model::names::RESERVED;
use crate::model::{Component, Model, Style, SuccessGraph};

const FORMAT: &str = "a model file";

pub(super) fn write(model: &Model) -> Result<String> {
    let mut names = model.components.iter().map(Component::name).collect_vec();
    names.extend(model.wiring.blocks.iter().map(|block| block.name.as_str()));
    if let Some(name) = names
        .iter()
        .find(|name| RESERVED.contains(name) || name.trim().is_empty())
    {
        let cause = format!("{FORMAT} cannot hold a component named `{name}`");
        return Err(Error::input(cause).help("rename it"));
    }
    names.extend(RESERVED);

    let mut sections = Sections::new(model, names);
    sections.push(about(model));
    sections.push(parameters(model));
    sections.push(components(model, &sections)?);
    for block in &model.wiring.blocks {
        let body = structure(&block.graph, &mut sections)?;
        sections.push_block(&block.name, &body);
    }
    let system = &model.wiring.system;
    let was_by_hand = model.is_bespoke && !model.plant.gates.is_empty();
    let suits_gates =
        system.style == Style::Logic && (was_by_hand || negates(system) || model.lacks_top());
    let text = match suits_gates
        .then(|| gates::write(system, &mut sections))
        .flatten()
    {
        Some(text) => text,
        None => format!("[system]\n{}", structure(system, &mut sections)?),
    };
    sections.push(text);
    add_rules(model, &mut sections);
    Ok(sections.finish())
}

fn about(model: &Model) -> String {
    let mut text = String::new();
    if let Some(title) = &model.title {
        text += &format!("title = {}\n", string(title));
    }
    if let Some(unit) = &model.unit {
        text += &format!("unit = {}\n", string(unit));
    }
    if let Some(unit) = &model.demand_unit {
        text += &format!("demand_unit = {}\n", string(unit));
    }
    text
}

fn parameters(model: &Model) -> String {
    if model.parameters.is_empty() {
        return String::new();
    }
    let mut text = String::from("[parameters]\n");
    for (symbol, value) in &model.parameters {
        let law = model.deviates.get(symbol).and_then(deviate);
        text += &format!(
            "{} = {}\n",
            key(symbol),
            law.unwrap_or_else(|| value.to_string())
        );
    }
    text
}

/// None for a law that a model file lacks.
fn deviate(deviate: &Deviate) -> Option<String> {
    /// An error factor is kept as a logarithm, which blurs its last digits.
    const DIGITS: usize = 13;
    let (law, numbers) = match *deviate {
        Deviate::Lognormal { mean, sigma } => {
            let factor = format!("{:.DIGITS$e}", Deviate::error_factor_of(sigma))
                .parse()
                .ok()?;
            ("lognormal", [("mean", mean), ("error_factor", factor)])
        }
        Deviate::Gamma { shape, scale } => ("gamma", [("shape", shape), ("scale", scale)]),
        Deviate::Beta { alpha, beta } => ("beta", [("alpha", alpha), ("beta", beta)]),
        Deviate::Uniform { min, max } => ("uniform", [("min", min), ("max", max)]),
        Deviate::Normal { .. } | Deviate::Histogram { .. } => return None,
    };
    let [first, second] = numbers.map(|(key, number)| format!("{key} = {}", decimal(number)));
    Some(inline_table(&[
        format!("law = {}", string(law)),
        first,
        second,
    ]))
}

fn components(model: &Model, sections: &Sections) -> Result<String> {
    let mut text = String::from("[components]\n");
    let mut index = 0;
    while let Some(component) = model.components.get(index) {
        let copies = sections.copies(index);
        let (name, count) = copies.unwrap_or((&component.name, 1));
        text += &format!("{} = {}\n", key(name), data(component, count)?);
        index += count;
    }
    Ok(text)
}

/// A component's inline table, or its bare probability.
fn data(component: &Component, count: usize) -> Result<String> {
    let Some(mut keyed) = of_failure(&component.failure) else {
        let what = format!(
            "the expression of `{}`, which is no lifetime law",
            component.name
        );
        return Err(cannot_hold(FORMAT, &what, ".xml"));
    };
    keyed.extend(of_fields(component));
    if count > 1 {
        keyed.push((COUNT, Datum::number(count as f64)));
    }
    if let [("p", p)] = &keyed[..] {
        return Ok(value(p));
    }

    let mut entries = Vec::new();
    for group in keyed.chunk_by(|(a, _), (b, _)| outer(a) == outer(b)) {
        let key = outer(group[0].0);
        let mut inner = Vec::new();
        for (whole_key, datum) in group {
            match whole_key.split_once('.') {
                Some((_, inner_key)) => inner.push(format!("{inner_key} = {}", value(datum))),
                None => entries.push(format!("{key} = {}", value(datum))),
            }
        }
        if !inner.is_empty() {
            entries.push(format!("{key} = {}", inline_table(&inner)));
        }
    }
    Ok(inline_table(&entries))
}

fn value(datum: &Datum) -> String {
    match datum {
        Datum::Number(number) => number.to_string(),
        Datum::Text(text) => string(text),
        Datum::List(numbers) => format!("[{}]", numbers.iter().format(", ")),
    }
}

fn negates(of: &SuccessGraph) -> bool {
    of.graph.node_weights().any(|vertex| vertex.inverts)
}

/// The keys of `[system]` or of a block. Further blocks that they need join the sections.
fn structure(of: &SuccessGraph, sections: &mut Sections) -> Result<String> {
    let Some(terminals) = &of.terminals else {
        return Err(Error::input("the network has no terminals"));
    };
    if negates(of) {
        let what = "negation inside a block or a diagram";
        return Err(cannot_hold(FORMAT, what, ".xml or .graphml"));
    }
    let own_form = match of.style {
        Style::Logic => formula::write(of, terminals, sections),
        Style::Network => links::write(of, terminals, sections),
        Style::Diagram => None,
    };
    if let Some(text) = own_form {
        return Ok(text);
    }
    let of = of.with_one_source();
    match &of.terminals {
        Some(terminals) if of.has_terminals() => Ok(diagram::write(&of, terminals, sections)),
        _ => Err(cannot_hold(
            FORMAT,
            "this network without its sinks",
            ".graphml",
        )),
    }
}

fn add_rules(model: &Model, sections: &mut Sections) {
    let name = |&member: &usize| model.components[member].name();
    let names = |members: &[usize]| strings(&members.iter().map(name).collect_vec());
    for risk in &model.wiring.shared_risks {
        sections.push(format!(
            "[[shared_risk]]\ncause = {}\nmembers = {}\n",
            string(name(&risk.cause)),
            names(&risk.members)
        ));
    }
    for rule in &model.dependence.standby {
        sections.push(format!(
            "[[standby]]\nmembers = {}\nrunning = {}\nswitch = {}\ndormant = {}\n",
            strings(
                &rule
                    .members
                    .iter()
                    .map(|&part| model.wiring.name_of(part, &model.components))
                    .collect_vec()
            ),
            rule.running,
            decimal(rule.switch),
            decimal(rule.dormant)
        ));
    }
    for rule in &model.dependence.load_sharing {
        sections.push(format!(
            "[[load_sharing]]\nfailed = {}\nmember = {}\nfactor = {}\nrests = {}\n",
            names(&rule.failed),
            string(name(&rule.member)),
            decimal(rule.factor),
            rule.rests
        ));
    }
    for crew in &model.dependence.crews {
        sections.push(format!(
            "[[crew]]\nsize = {}\nmembers = {}\n",
            crew.size,
            names(&crew.members)
        ));
    }
    for rule in &model.dependence.common_cause {
        sections.push(format!(
            "[[common_cause]]\nmembers = {}\nbeta = {}\n",
            names(&rule.members),
            decimal(rule.beta)
        ));
    }
}
