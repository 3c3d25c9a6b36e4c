//! GraphML that other programs read as a plain graph, and pathcut as the whole system.

use std::collections::BTreeMap;

use foldhash::HashSet;
use itertools::Itertools;
use petgraph::visit::EdgeRef;

use super::flat;
use super::text::{Names, cannot_hold, check_spaces, checked_xml, escaped};
use crate::error::Result;
use crate::model::data::write::{Datum, Keyed, of_failure, of_fields, of_load};
use crate::model::{Component, Model, Part, Style, SuccessGraph};

const FORMAT: &str = "GraphML";

/// The body so far, and for each attribute in it whether all of its values are numbers.
#[derive(Default)]
struct Document {
    body: String,
    keys: BTreeMap<(&'static str, &'static str), bool>,
}

fn text(text: &str) -> Datum {
    Datum::Text(text.to_owned())
}

pub(super) fn write(model: &Model) -> Result<String> {
    if !model.dependence.is_empty() || !model.dependence.crews.is_empty() {
        return Err(cannot_hold(
            FORMAT,
            "standby, load sharing, common causes or crews",
            ".toml",
        ));
    }
    let system = flat::without_blocks(&model.wiring);
    if system.has_forbidden_loop() {
        return Err(cannot_hold(FORMAT, "both negation and loops", ".xml"));
    }

    let id = |(index, name): (usize, &str)| match system.style {
        Style::Network => escaped(name),
        _ => format!("n{index}"),
    };
    let names = system
        .graph
        .node_weights()
        .map(|vertex| vertex.name.as_str());
    let ids = names.enumerate().map(id).collect_vec();
    if system.style == Style::Network {
        check_ids(&system)?;
    }
    // Most programs cannot mix the two kinds of link, so among one-way links a two-way one is two
    // arcs of one name.
    let directed = system.graph.edge_weights().any(|link| !link.two_way);

    let mut document = Document::default();
    let about = document.data("graph", &about(model, system.style));
    document.vertices(model, &system, &ids)?;
    document.links(model, &system, &ids, directed)?;
    document.unused_components(model, &system, &ids)?;
    checked_xml(document.finish(&about, directed))
}

/// A vertex's name is its id, which is read without the spaces around it.
fn check_ids(network: &SuccessGraph) -> Result<()> {
    let names = || network.graph.node_weights().map(|own| own.name.as_str());
    if names().any(|name| name.trim().is_empty()) {
        return Err(cannot_hold(FORMAT, "a vertex without a name", ".toml"));
    }
    check_spaces(FORMAT, names())
}

impl Document {
    fn vertices(&mut self, model: &Model, system: &SuccessGraph, ids: &[String]) -> Result<()> {
        let marks = terminal_marks(system);
        for (index, vertex) in system.graph.node_weights().enumerate() {
            let mut data = Keyed::new();
            if system.style != Style::Network && !vertex.name.is_empty() {
                data.push(("name", text(&vertex.name)));
            }
            if let Some(mark) = marks[index] {
                data.push(("pathcut.terminal", text(mark)));
            }
            if vertex.needs != 1 {
                // Any need past all the links is never met, and a huge one would print with an exponent.
                let needs = vertex.needs.min(system.graph.edge_count() + 1);
                data.push(("pathcut.needs", Datum::number(needs as f64)));
            }
            if vertex.inverts {
                data.push(("pathcut.inverts", text("true")));
            }
            if let Some((x, y)) = vertex.position {
                data.push(("x", Datum::number(x)));
                data.push(("y", Datum::number(y)));
            }
            data.extend(of_load(vertex.load));
            if let Some(Part::Component(component)) = vertex.part {
                data.extend(component_data(&model.components[component])?);
            }
            self.element("node", &format!(r#"id="{}""#, ids[index]), &data);
        }
        Ok(())
    }

    fn links(
        &mut self,
        model: &Model,
        system: &SuccessGraph,
        ids: &[String],
        directed: bool,
    ) -> Result<()> {
        for link in system.graph.edge_references() {
            let mut data = Keyed::new();
            if let Some(Part::Component(index)) = link.weight().part {
                let component = &model.components[index];
                data.push(("name", text(&component.name)));
                data.extend(component_data(component)?);
            } else {
                data.push(("pathcut.perfect", text("true")));
            }

            let [from, to] = [link.source(), link.target()].map(|end| &ids[end.index()]);
            self.element("edge", &format!(r#"source="{from}" target="{to}""#), &data);
            if directed && link.weight().two_way {
                self.element("edge", &format!(r#"source="{to}" target="{from}""#), &data);
            }
        }
        Ok(())
    }

    /// A component that the system does not use stands apart from it.
    fn unused_components(
        &mut self,
        model: &Model,
        system: &SuccessGraph,
        ids: &[String],
    ) -> Result<()> {
        let mut free = Names::besides(ids.iter().map(String::as_str));
        let placed: HashSet<Part> = system.parts().collect();
        for (index, component) in model.components.iter().enumerate() {
            if !placed.contains(&Part::Component(index)) {
                let id = free.like("unused");
                self.element(
                    "node",
                    &format!(r#"id="{id}""#),
                    &component_data(component)?,
                );
            }
        }
        Ok(())
    }

    fn element(&mut self, tag: &'static str, identity: &str, data: &Keyed) {
        let data = self.data(tag, data);
        self.body += &format!("    <{tag} {identity}>{data}</{tag}>\n");
    }

    /// The `<data>` of a graph, a node or an edge. Their keys are noted.
    fn data(&mut self, owner: &'static str, data: &Keyed) -> String {
        let mut written = String::new();
        for (key, value) in data {
            *self.keys.entry((owner, key)).or_insert(true) &= matches!(value, Datum::Number(_));
            let value = escaped(&value.to_string());
            written += &format!(r#"<data key="{owner}.{key}">{value}</data>"#);
        }
        written
    }

    fn finish(self, about: &str, directed: bool) -> String {
        let mut text = String::from("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n");
        text += "<graphml xmlns=\"http://graphml.graphdrawing.org/xmlns\">\n";
        for ((owner, key), is_numeric) in self.keys {
            let kind = if is_numeric { "double" } else { "string" };
            text += &format!(r#"  <key id="{owner}.{key}" for="{owner}" "#);
            text += &format!("attr.name=\"{key}\" attr.type=\"{kind}\"/>\n");
        }
        let edges = if directed { "directed" } else { "undirected" };
        text += &format!("  <graph edgedefault=\"{edges}\">\n    {about}\n");
        text + &self.body + "  </graph>\n</graphml>\n"
    }
}

fn component_data(component: &Component) -> Result<Keyed> {
    let Some(failure) = of_failure(&component.failure) else {
        let what = format!("the expression of `{}`", component.name);
        return Err(cannot_hold(FORMAT, &what, ".xml"));
    };
    let mut data = vec![("pathcut.component", text(&component.name))];
    data.extend(failure);
    data.extend(of_fields(component));
    Ok(data)
}

/// The attributes of the whole graph.
fn about(model: &Model, style: Style) -> Keyed {
    let mut data = Keyed::new();
    if let Some(title) = &model.title {
        data.push(("title", text(title)));
    }
    data.push(("pathcut.style", text(style.name())));
    if let Some(unit) = &model.unit {
        data.push(("pathcut.unit", text(unit)));
    }
    if let Some(unit) = &model.demand_unit {
        data.push(("pathcut.demand_unit", text(unit)));
    }
    if !model.parameters.is_empty() {
        let mut assignments = model
            .parameters
            .iter()
            .map(|(symbol, value)| format!("{symbol}={value}"));
        data.push(("pathcut.parameters", Datum::Text(assignments.join(" "))));
    }
    data
}

/// For each vertex, its `pathcut.terminal`.
fn terminal_marks(system: &SuccessGraph) -> Vec<Option<&'static str>> {
    let mut marks = vec![None; system.graph.node_count()];
    if let Some(terminals) = &system.terminals {
        for sink in &terminals.sinks {
            marks[sink.index()] = Some("sink");
        }
        for source in &terminals.sources {
            let mark = &mut marks[source.index()];
            *mark = Some(if mark.is_some() { "both" } else { "source" });
        }
    }
    marks
}
