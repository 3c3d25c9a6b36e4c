//! EPANET's input file, as Appendix C of the EPANET 2.2 User Manual describes it.
//!
//! Only what says who is connected to whom is read, with the base demands, the lengths and the
//! coordinates. Sections may come in any order.

use foldhash::{HashMap, HashSet};

use super::position::Position;
use super::raw_graph::{Carries, Edge, RawGraph};
use crate::error::{Error, Result};
use crate::model::Component;
use crate::model::data::{Attribute, Span};
use crate::model::range::Fault;
use crate::model::units::Length;
use crate::sorting::Arrange;
use crate::text::some_of;

/// The sections that say nothing of connection: hydraulics, water quality, reports and the map's
/// decoration.
const OTHER_SECTIONS: [&str; 17] = [
    "tags",
    "patterns",
    "curves",
    "energy",
    "emitters",
    "quality",
    "sources",
    "reactions",
    "mixing",
    "times",
    "report",
    "vertices",
    "labels",
    "backdrop",
    "roughness",
    "leakage",
    "end",
];

/// With these units of flow, lengths are in feet. With the others they are in metres.
const US_FLOWS: [&str; 5] = ["GPM", "CFS", "MGD", "IMGD", "AFD"];
const METRIC_FLOWS: [&str; 6] = ["LPS", "LPM", "MLD", "CMH", "CMD", "CMS"];

/// A line of a section, without its comment.
struct Line<'a> {
    text: &'a str,
    span: Span,
}

impl<'a> Line<'a> {
    /// Its items, which white space parts. One in double quotes may hold spaces.
    fn items(&self) -> Vec<&'a str> {
        let mut items = Vec::new();
        for (index, piece) in self.text.split('"').enumerate() {
            if index % 2 == 1 {
                items.push(piece);
            } else {
                items.extend(piece.split_whitespace());
            }
        }
        items
    }
}

/// The lines of each section, by its name in lower case.
struct Sections<'a>(HashMap<String, Vec<Line<'a>>>);

impl<'a> Sections<'a> {
    fn of(text: &'a str, network: &RawGraph) -> Result<Self> {
        let mut sections: HashMap<String, Vec<Line>> = HashMap::default();
        let mut current = None;
        for whole in text.split('\n') {
            let kept = whole.split(';').next().unwrap_or_default().trim();
            let start = kept.as_ptr().addr() - text.as_ptr().addr();
            let span = start..start + kept.len();
            if let Some((name, _)) = kept.strip_prefix('[').and_then(|rest| rest.split_once(']')) {
                let name = name.trim().to_ascii_lowercase();
                if name == "end" {
                    break;
                }
                let is_read = !OTHER_SECTIONS.contains(&name.as_str());
                current = is_read.then(|| sections.entry(name).or_default());
            } else if let Some(lines) = current.as_mut().filter(|_| !kept.is_empty()) {
                network.make_room(lines.len() / 2, span.clone())?;
                lines.push(Line { text: kept, span });
            }
        }
        Ok(Self(sections))
    }

    fn take(&mut self, name: &str) -> Vec<Line<'a>> {
        self.0.remove(name).unwrap_or_default()
    }
}

pub(super) fn read(text: &str, network: &mut RawGraph) -> Result<()> {
    let mut sections = Sections::of(text, network)?;
    if sections.0.contains_key("conduits") {
        return Err(
            Error::input("this is a SWMM model, which pathcut does not read")
                .help("export its conduits as CSV with the columns `from` and `to`"),
        );
    }
    network.has_separate_ids = true;
    if let Some(title) = sections.take("title").first() {
        network.set_about(vec![Attribute::new(
            "title",
            title.text,
            title.span.clone(),
        )]);
    }

    let flow = unit_of_flow(&sections.take("options"), network)?;
    network.demand_unit = Some(flow.to_owned());
    add_vertices(&mut sections, network)?;
    add_demands(&sections.take("demands"), network)?;
    add_coordinates(&sections.take("coordinates"), network);

    let length_unit = if US_FLOWS.contains(&flow) { "ft" } else { "m" };
    let mut links = links(&mut sections, length_unit, network)?;
    set_statuses(&sections.take("status"), &mut links, network)?;
    let controlled = controlled(&[sections.take("controls"), sections.take("rules")]);
    add_links(links, &controlled, network);

    let mut unknown: Vec<String> = sections.0.into_keys().collect();
    unknown.arrange_by(Ord::cmp);
    if !unknown.is_empty() {
        let warning = format!(
            "sections that are not known, and have no effect: {}",
            some_of(unknown)
        );
        network.warnings.push(warning);
    }
    Ok(())
}

fn unit_of_flow(options: &[Line], network: &RawGraph) -> Result<&'static str> {
    let mut flow = US_FLOWS[0];
    for line in options {
        if let [key, given, ..] = line.items()[..]
            && key.eq_ignore_ascii_case("units")
        {
            let mut known = US_FLOWS.iter().chain(&METRIC_FLOWS);
            // EPANET takes `SI` for litres a second.
            let given = if given.eq_ignore_ascii_case("si") {
                "LPS"
            } else {
                given
            };
            flow = known.find(|known| known.eq_ignore_ascii_case(given)).ok_or_else(|| {
                let remedy = "the units of flow are GPM, CFS, MGD, IMGD, AFD, LPS, LPM, MLD, CMH, CMD and CMS";
                network.wrong(format!("the unit `{given}` is not known"), remedy, line.span.clone())
            })?;
        }
    }
    Ok(flow)
}

fn add_vertices(sections: &mut Sections, network: &mut RawGraph) -> Result<()> {
    for section in ["junctions", "reservoirs", "tanks"] {
        for line in sections.take(section) {
            let items = line.items();
            let vertex = network.declare(items[0], &[], line.span.clone())?;
            if section != "junctions" {
                network.sources.push(vertex);
            } else if let Some(demand) = items.get(2) {
                network.nodes[vertex].load.demand =
                    number(demand, "demand", &line, network)?.max(0.0);
            }
        }
    }
    Ok(())
}

/// A junction's lines in `[DEMANDS]` add up, and replace its demand in `[JUNCTIONS]`.
fn add_demands(lines: &[Line], network: &mut RawGraph) -> Result<()> {
    let mut sums: HashMap<usize, f64> = HashMap::default();
    for line in lines {
        let [id, demand, ..] = line.items()[..] else {
            return Err(too_short(line, "a junction and its demand", network));
        };
        // An old file may scale all demands here, which leaves the base demands as they are.
        if !id.eq_ignore_ascii_case("multiply") {
            *sums.entry(vertex(id, line, network)?).or_default() +=
                number(demand, "demand", line, network)?;
        }
    }
    for (vertex, sum) in sums {
        network.nodes[vertex].load.demand = sum.clamp(0.0, f64::MAX);
    }
    Ok(())
}

/// Coordinates never change an answer, so those that cannot be read are left out.
fn add_coordinates(lines: &[Line], network: &mut RawGraph) {
    for line in lines {
        if let [id, x, y, ..] = line.items()[..]
            && let Some(vertex) = network.find(id)
            && let (Some(x), Some(y)) = (finite(x), finite(y))
        {
            network.nodes[vertex].position = Some(Position {
                x,
                y,
                on_globe: false,
            });
        }
    }
}

/// A pipe, a pump or a valve.
struct Link<'a> {
    id: &'a str,
    ends: [usize; 2],
    length: Option<Length>,
    is_one_way: bool,
    is_closed: bool,
    span: Span,
}

fn links<'a>(
    sections: &mut Sections<'a>,
    length_unit: &str,
    network: &RawGraph,
) -> Result<Vec<Link<'a>>> {
    let mut links = Vec::new();
    let mut ids = HashSet::default();
    for section in ["pipes", "pumps", "valves"] {
        for line in sections.take(section) {
            let [id, from, to, ref rest @ ..] = line.items()[..] else {
                return Err(too_short(&line, "a link's id and its two nodes", network));
            };
            if id.is_empty() || !ids.insert(id) {
                let cause = format!("two links have the id `{id}`");
                return Err(network.wrong(cause, "give each its own", line.span));
            }
            let mut link = Link {
                id,
                ends: [vertex(from, &line, network)?, vertex(to, &line, network)?],
                length: None,
                is_one_way: section == "pumps",
                is_closed: false,
                span: line.span.clone(),
            };
            if section == "pipes" {
                describe_pipe(&mut link, rest, length_unit, &line, network)?;
            }
            links.push(link);
        }
    }
    Ok(links)
}

/// `rest` is the length, the diameter and the roughness, and then perhaps a minor loss and a status.
fn describe_pipe(
    pipe: &mut Link,
    rest: &[&str],
    unit: &str,
    line: &Line,
    network: &RawGraph,
) -> Result<()> {
    if let Some(text) = rest.first() {
        let length = number(text, "length", line, network)?;
        let length = Length::read(&format!("{length:e} {unit}"), None);
        let wrong =
            |fault: Fault| (network.locate)(fault.of("the length", text), line.span.clone());
        pipe.length = Some(length.map_err(wrong)?);
    }
    let Some(status) = rest
        .iter()
        .skip(1)
        .take(4)
        .find(|item| item.starts_with(char::is_alphabetic))
    else {
        return Ok(());
    };
    match status.to_ascii_lowercase().as_str() {
        "open" => {}
        "closed" => pipe.is_closed = true,
        "cv" => pipe.is_one_way = true,
        _ => {
            let cause = format!("`{status}` is no status of a pipe");
            return Err(network.wrong(cause, "write Open, Closed or CV", line.span.clone()));
        }
    }
    Ok(())
}

fn set_statuses(lines: &[Line], links: &mut [Link], network: &RawGraph) -> Result<()> {
    let places: HashMap<&str, usize> = links.iter().map(|link| link.id).zip(0..).collect();
    for line in lines {
        let [id, status] = line.items()[..] else {
            let remedy = "give one link and its status on each line";
            return Err(network.wrong(
                "this line of [STATUS] is not understood",
                remedy,
                line.span.clone(),
            ));
        };
        let Some(&place) = places.get(id) else {
            return Err(network.wrong(
                format!("there is no link `{id}`"),
                "list it, or remove this line",
                line.span.clone(),
            ));
        };
        let link = &mut links[place];
        link.is_closed = match status.to_ascii_lowercase().as_str() {
            "closed" => true,
            "open" | "active" => false,
            // A setting is a pump's speed, and a pump at rest is closed.
            _ => {
                number(status, "status", line, network)? == 0.0
                    && link.is_one_way
                    && link.length.is_none()
            }
        };
    }
    Ok(())
}

/// The ids of the links that some control or rule names.
fn controlled<'a>(sections: &[Vec<Line<'a>>]) -> HashSet<&'a str> {
    let mut ids = HashSet::default();
    for line in sections.iter().flatten() {
        for pair in line.items().windows(2) {
            if ["link", "pipe", "pump", "valve"]
                .iter()
                .any(|word| pair[0].eq_ignore_ascii_case(word))
            {
                ids.insert(pair[1]);
            }
        }
    }
    ids
}

fn add_links(links: Vec<Link>, controlled: &HashSet<&str>, network: &mut RawGraph) {
    let mut left_out = Vec::new();
    for link in links {
        if link.is_closed && !controlled.contains(link.id) {
            left_out.push(link.id);
            continue;
        }
        let component = Component {
            length: link.length.map(Box::new),
            ..Component::named(link.id)
        };
        network.edges.push(Edge {
            ends: link.ends,
            directed: Some(link.is_one_way),
            carries: Carries::Described(Box::new(component)),
            id: None,
            span: link.span,
        });
    }
    if !left_out.is_empty() {
        let left_out = some_of(left_out);
        network.notes.push(format!(
            "closed links that no control or rule names are left out: {left_out}"
        ));
    }
}

fn vertex(id: &str, line: &Line, network: &RawGraph) -> Result<usize> {
    network.find(id).ok_or_else(|| {
        let remedy = "list it under [JUNCTIONS], [RESERVOIRS] or [TANKS]";
        network.wrong(
            format!("there is no node `{id}`"),
            remedy,
            line.span.clone(),
        )
    })
}

/// EPANET writes a decimal comma where Windows is set to one, and never groups thousands.
fn finite(text: &str) -> Option<f64> {
    let number = text.replace(',', ".").parse().ok();
    number.filter(|number: &f64| number.is_finite())
}

fn number(text: &str, what: &str, line: &Line, network: &RawGraph) -> Result<f64> {
    finite(text).ok_or_else(|| {
        let cause = format!("the {what} `{text}` is not a number");
        network.wrong(
            cause,
            "part the items of a line by spaces, in EPANET's order",
            line.span.clone(),
        )
    })
}

fn too_short(line: &Line, wanted: &str, network: &RawGraph) -> Error {
    network.wrong(
        "this line is too short",
        &format!("give {wanted}"),
        line.span.clone(),
    )
}
