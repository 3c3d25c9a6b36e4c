//! A map of a supply network: thin lines and dots on one page, however many there are.
//!
//! `plan` fits the network to the page, `classes` turns values into shades, and `labels` names what
//! matters most. Each shape says in `data-is` which vertex (`v7`) and component (`c3`) it stands for.

mod classes;
mod labels;
mod plan;

use std::fmt;

use classes::{CLASSES, Classes};
use itertools::Itertools;
use labels::Labels;
use plan::Plan;

use super::decompose::decompose;
use super::decomposition::{Form, Graph};
use super::notes::marks_and_rules;
use super::sketch::Sketch;
use crate::analysis::Supply;
use crate::error::{Error, Result};
use crate::figures::Map;
use crate::render::pictures::svg::{Canvas, Point, Px, escaped, shortened};
use crate::render::text::number;
use crate::sorting::Arranged;

/// Up to so many vertices all have their names, and up to so many links.
const ALL_VERTICES_NAMED: usize = 120;
const ALL_LINKS_NAMED: usize = 24;
/// Beyond that, so many of the weakest loads do, and the sources if there are at most so many.
const WEAKEST_NAMED: usize = 5;
const SOURCES_NAMED: usize = 12;
/// Names keep clear of up to so many loads of the darkest shade.
const KEPT_CLEAR: usize = 300;

/// A shorter one-way link has no room for an arrowhead.
const SHORTEST_WITH_ARROW: f64 = 30.0;
/// Where a typical link is shorter, the dots have finer rims, and no link has an arrowhead.
const CROWDED: f64 = 15.0;

pub(super) struct Painted {
    pub land: Sketch,
    pub key: Sketch,
    pub notes: Vec<String>,
}

/// A coordinate to a hundredth of a pixel, which a page can still zoom into.
struct Exact(f64);

impl fmt::Display for Exact {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        ((self.0 * 100.0).round() / 100.0).fmt(f)
    }
}

/// A value that is shown as a shade.
#[derive(Clone, Copy)]
struct Shade {
    value: f64,
    class: usize,
}

struct Painter<'a> {
    map: &'a Map<'a>,
    graph: &'a Graph,
    plan: Plan,
    /// For each vertex that is a load, its chance of being cut off.
    risks: Vec<Option<Shade>>,
    /// For each component that matters, its share of all that is unserved.
    shares: Vec<Option<Shade>>,
    is_source: Vec<bool>,
    is_lit: Vec<bool>,
}

pub(super) fn paint(map: &Map) -> Result<Painted> {
    let drawing = &map.drawing;
    let parts = decompose(drawing.model, &[]);
    let Form::Network(graph) = &parts.items[parts.root].form else {
        return Err(Error::input("only a network has a map"));
    };
    let supply = map.supply.as_ref().ok();
    let loads = supply.iter().flat_map(|supply| &supply.loads);
    let links = supply.iter().flat_map(|supply| &supply.links);
    let components = drawing.model.components.len();
    let (risks, risk_classes) = shades(
        graph.vertices.len(),
        &map.loads,
        loads.map(|load| load.risk()),
    );
    let (shares, share_classes) =
        shades(components, &map.links, links.map(|link| 100.0 * link.share));

    let lit = drawing
        .highlight
        .iter()
        .flat_map(|highlight| &highlight.members);
    let painter = Painter {
        map,
        graph,
        plan: Plan::new(graph, &drawing.budget)?,
        risks,
        shares,
        is_source: flags(graph.vertices.len(), graph.sources()),
        is_lit: flags(components, lit),
    };

    let mut keys = Vec::new();
    if let Some((classes, supply)) = risk_classes.zip(supply) {
        keys.push(classes.key(&format!("A load's {}", supply.risk_name()), load_sample));
    }
    if let Some((classes, supply)) = share_classes.zip(supply) {
        let heading = format!(
            "A link's share of the unserved {}, in %",
            supply.weight_name()
        );
        keys.push(classes.key(&heading, link_sample));
    }
    let key = if painter.plan.size.0 < keys.iter().map(|key| key.size.0).sum() {
        Sketch::stacked(&keys, 8.0)
    } else {
        Sketch::shelved(&keys, 24.0)
    };
    let mut notes = vec![caption(&map.supply)];
    notes.append(&mut marks_and_rules(drawing));
    Ok(Painted {
        land: painter.land(),
        key,
        notes,
    })
}

/// A shade for some of so many things.
fn shades(
    count: usize,
    owners: &[usize],
    values: impl Iterator<Item = f64> + Clone,
) -> (Vec<Option<Shade>>, Option<Classes>) {
    let classes = Classes::of(values.clone());
    let mut shades = vec![None; count];
    for (&owner, value) in owners.iter().zip(values) {
        let class = classes.as_ref().map_or(0, |classes| classes.class(value));
        shades[owner] = Some(Shade { value, class });
    }
    (shades, classes)
}

fn flags<'a>(count: usize, set: impl IntoIterator<Item = &'a usize>) -> Vec<bool> {
    let mut flags = vec![false; count];
    for &member in set {
        flags[member] = true;
    }
    flags
}

fn caption(supply: &Result<Supply>) -> String {
    match supply {
        Ok(supply) => format!(
            "{}. Squares are sources, and coloured dots are loads. {}",
            supply.headline(),
            supply.assumption
        ),
        Err(why) => {
            let remedy = why.remedy().map(|remedy| format!("; {remedy}"));
            format!(
                "The map is not shaded, since {}{}.",
                why.message(),
                remedy.unwrap_or_default()
            )
        }
    }
}

fn load_sample(canvas: &mut Canvas, class: usize, at: Point) {
    canvas.circle(&format!("load risk{class}"), at, 6.0);
}

fn link_sample(canvas: &mut Canvas, class: usize, (x, y): Point) {
    canvas.path(
        &format!("main share{class}"),
        &format!("M{} {y}h40", x - 20.0),
    );
}

impl Painter<'_> {
    /// What matters most is painted last, and so lies on top.
    fn land(&self) -> Sketch {
        let mut land = Sketch::blank(self.plan.size);
        let class = if self.plan.scale < CROWDED {
            "land crowded"
        } else {
            "land"
        };
        land.canvas.put(format_args!(r#"<g class="{class}">"#));

        let class_of = |shade: Option<Shade>| shade.map(|shade| shade.class);
        let rank = |&link: &usize| {
            let component = self.component(self.graph.links[link].item);
            component.map(|component| (self.is_lit[component], class_of(self.shares[component])))
        };
        for link in (0..self.graph.links.len()).arranged_by_key(rank) {
            self.link(link, &mut land);
        }
        let rank = |&vertex: &usize| (self.is_source[vertex], class_of(self.risks[vertex]));
        for vertex in (0..self.graph.vertices.len()).arranged_by_key(rank) {
            self.vertex(vertex, &mut land.canvas);
        }
        land.canvas
            .put(format_args!("{}</g>", self.labels().canvas));
        land
    }

    /// The first items are the components, and the rest are blocks.
    fn component(&self, item: Option<usize>) -> Option<usize> {
        item.filter(|&item| item < self.shares.len())
    }

    /// The classes of a component that is highlighted or taken as failed.
    fn marks(&self, component: Option<usize>) -> &'static str {
        match component {
            Some(component) if self.is_lit[component] => " chosen",
            Some(component) if self.map.drawing.forced[component] == Some(false) => " out",
            _ => "",
        }
    }

    fn link(&self, index: usize, land: &mut Sketch) {
        let link = &self.graph.links[index];
        let course = self.plan.links[index];
        let component = self.component(link.item);
        let share = component.and_then(|component| self.shares[component]);

        let [from, to] = [link.from, link.to].map(|end| &self.graph.vertices[end].name);
        let mut title = format!("{from} {} {to}", if link.two_way { "–" } else { "→" });
        let mut is = String::new();
        if let Some(component) = component {
            let name = self.map.drawing.model.components[component].name();
            title = shortened(&format!("{name} ({title})"), 200);
            is = format!(r#" data-is="c{component}""#);
        }
        if let Some(share) = share {
            title += &format!(": {} % of all that is unserved", number(share.value, 3));
        }
        let class = share.map_or(String::new(), |share| format!(" share{}", share.class));
        land.canvas.put(format_args!(
            r#"<path class="main{class}{}"{is} d="{}"><title>{}</title></path>"#,
            self.marks(component),
            course.path(),
            escaped(&title),
        ));
        if !link.two_way && course.length() > SHORTEST_WITH_ARROW && self.plan.scale >= CROWDED {
            let direction = (course.to.0 - course.from.0, course.to.1 - course.from.1);
            land.arrow(course.middle, direction);
        }
    }

    fn radius(&self, vertex: usize) -> f64 {
        let usual = (0.2 * self.plan.scale).clamp(1.3, 6.5);
        match self.risks[vertex] {
            _ if self.is_source[vertex] => usual.max(3.5),
            Some(Shade { class, .. }) => usual + 0.25 * (class * class) as f64 / usual.sqrt(),
            None => 0.5 * usual,
        }
    }

    fn vertex(&self, index: usize, canvas: &mut Canvas) {
        let vertex = &self.graph.vertices[index];
        let component = self.component(vertex.item);
        let mut title = shortened(&vertex.name, 200);
        let mut class = "junction".to_owned();
        if let Some((risk, supply)) = self.risks[index].zip(self.map.supply.as_ref().ok()) {
            title += &format!(": {} {}", supply.risk_name(), number(risk.value, 3));
            class = format!("load risk{}", risk.class);
        }

        let (x, y) = self.plan.vertices[index];
        let radius = self.radius(index);
        let (tag, shape) = if self.is_source[index] {
            class = "source".to_owned();
            let [left, top, side] = [x - radius, y - radius, 2.0 * radius].map(Exact);
            (
                "rect",
                format!(r#"x="{left}" y="{top}" width="{side}" height="{side}""#),
            )
        } else {
            (
                "circle",
                format!(r#"cx="{}" cy="{}" r="{}""#, Exact(x), Exact(y), Px(radius)),
            )
        };
        let also = component.map_or(String::new(), |component| format!(" c{component}"));
        canvas.put(format_args!(
            r#"<{tag} class="{class}{}" data-is="v{index}{also}" {shape}><title>{}</title></{tag}>"#,
            self.marks(component),
            escaped(&title),
        ));
    }

    fn labels(&self) -> Labels {
        let Graph {
            vertices, links, ..
        } = self.graph;
        let weakest = self.map.loads.iter().take(WEAKEST_NAMED);
        let sources = Some(self.graph.sources()).filter(|all| all.len() <= SOURCES_NAMED);
        let leading = weakest
            .chain(sources.into_iter().flatten())
            .copied()
            .collect_vec();
        let others = if vertices.len() <= ALL_VERTICES_NAMED {
            0..vertices.len()
        } else {
            0..0
        };
        let named = leading.iter().copied().chain(others).unique().collect_vec();

        let mut labels = Labels::new(self.plan.size);
        let is_exposed =
            |vertex: &&usize| self.risks[**vertex].is_some_and(|risk| risk.class == CLASSES - 1);
        let exposed = self
            .map
            .loads
            .iter()
            .take(KEPT_CLEAR)
            .take_while(is_exposed);
        for &vertex in named.iter().chain(exposed) {
            labels.avoid(self.plan.vertices[vertex], self.radius(vertex));
        }
        for &vertex in &named {
            let class = if leading.contains(&vertex) {
                "heading"
            } else {
                "label"
            };
            let at = self.plan.vertices[vertex];
            labels.add(class, &vertices[vertex].name, at, self.radius(vertex));
        }
        for (link, course) in links.iter().zip(&self.plan.links) {
            let Some(component) = self.component(link.item) else {
                continue;
            };
            let name = self.map.drawing.model.components[component].name();
            // A link that is named after its ends needs no name on it.
            let is_telling =
                || name != format!("{}-{}", vertices[link.from].name, vertices[link.to].name);
            if self.is_lit[component] || links.len() <= ALL_LINKS_NAMED && is_telling() {
                labels.add("quiet", name, course.middle, 2.0);
            }
        }
        labels
    }
}
