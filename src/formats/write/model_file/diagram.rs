//! Any graph as a `diagram`.

use foldhash::{HashMap, HashSet};
use itertools::Itertools;
use petgraph::visit::EdgeRef;

use super::sections::Sections;
use super::toml::{inline_table, key, lines, strings};
use crate::formats::syntax::quoted;
use crate::formats::write::flat;
use crate::model::names::{INLET, OUTLET};
use crate::model::{Part, SuccessGraph, Terminals};

pub(super) fn write(of: &SuccessGraph, terminals: &Terminals, sections: &mut Sections) -> String {
    let graph = &of.graph;
    let source = terminals.source();
    // A single sink that carries nothing can be `out` itself.
    let outlet = match terminals.sinks[..] {
        [sink] if sink != source && graph[sink].part.is_none() => Some(sink),
        _ => None,
    };
    let mut diagram = Diagram {
        sections,
        counts: HashMap::default(),
        junctions: Vec::new(),
        lines: Vec::new(),
    };
    let mut places = Vec::new();
    for at in graph.node_indices() {
        places.push(match graph[at].part {
            None if at == source => Place::named(INLET),
            None if Some(at) == outlet => Place::named(OUTLET),
            part => diagram.place(part, &graph[at].name),
        });
    }

    // A vertex that needs nothing is fed from `in`, and one that needs too much is not fed at all.
    for (at, place) in graph.node_indices().zip(&places) {
        if (at == source || graph[at].needs == 0) && place.in_line != INLET {
            diagram.lines.push(format!("{INLET} -> {}", place.in_line));
        }
    }
    let listens = listening(of);
    diagram.add_links(of, &places, &listens);

    let mut votes = Vec::new();
    for (index, vertex) in graph.node_weights().enumerate() {
        if listens[index] {
            votes.push((&*places[index].as_key, vertex.needs));
        }
    }
    if outlet.is_none() {
        for sink in &terminals.sinks {
            diagram
                .lines
                .push(format!("{} -> {OUTLET}", places[sink.index()].in_line));
        }
        votes.push((OUTLET, terminals.sinks.len()));
    }
    diagram.finish(&votes)
}

/// For each vertex, whether its links in decide if it passes. The source has none that count.
fn listening(of: &SuccessGraph) -> Vec<bool> {
    let mut inputs = vec![0; of.graph.node_count()];
    for (_, to, _) in flat::arcs(of) {
        inputs[to.index()] += 1;
    }
    let vertices = of.graph.node_weights().zip(inputs);
    vertices
        .map(|(vertex, inputs)| (1..=inputs).contains(&vertex.needs))
        .collect()
}

/// A vertex of the diagram, in its two spellings.
struct Place {
    in_line: String,
    /// As a key of `needs`.
    as_key: String,
}

impl Place {
    fn named(name: &str) -> Self {
        Self {
            in_line: quoted(name),
            as_key: name.to_owned(),
        }
    }
}

struct Diagram<'s, 'a> {
    sections: &'s mut Sections<'a>,
    /// How many places each part has so far.
    counts: HashMap<Part, usize>,
    junctions: Vec<String>,
    lines: Vec<String>,
}

impl Diagram<'_, '_> {
    /// A new vertex that carries this part, or else a junction with a name like `wanted`.
    fn place(&mut self, part: Option<Part>, wanted: &str) -> Place {
        let Some(part) = part else {
            let name = self.sections.free_name(wanted, "J");
            let place = Place::named(&name);
            self.junctions.push(name);
            return place;
        };
        let mut place = Place::named(self.sections.name(part));
        let count = self.counts.entry(part).or_default();
        *count += 1;
        if *count > 1 {
            let tag = format!("@{count}");
            place.in_line += &tag;
            place.as_key += &tag;
        }
        place
    }

    /// Adds a line for each link that can matter, and for each vertex that is then on none.
    fn add_links(&mut self, of: &SuccessGraph, places: &[Place], listens: &[bool]) {
        let mut joined = HashSet::default();
        let mut is_mentioned = vec![false; places.len()];
        for link in of.graph.edge_references() {
            let [from, to] = [link.source().index(), link.target().index()];
            let arrow = match (link.weight().two_way && listens[from], listens[to]) {
                _ if from == to => continue,
                (true, true) => " <-> ",
                (false, true) => " -> ",
                (true, false) => " <- ",
                (false, false) => continue,
            };

            let mut line = places[from].in_line.clone() + arrow;
            // A diagram counts predecessors and not links, so a second link needs a vertex of its
            // own.
            let part = link.weight().part;
            if part.is_some() || !joined.insert((from.min(to), from.max(to))) {
                line += &self.place(part, "").in_line;
                line += arrow;
            }
            self.lines.push(line + &places[to].in_line);
            is_mentioned[from] = true;
            is_mentioned[to] = true;
        }

        for (place, is_mentioned) in places.iter().zip(is_mentioned) {
            if !is_mentioned {
                self.lines.push(place.in_line.clone());
            }
        }
    }

    /// The keys `diagram`, `junctions` and `needs`. `votes` says how many predecessors vertices
    /// need.
    fn finish(self, votes: &[(&str, usize)]) -> String {
        let mut body = lines("diagram", &self.lines);
        if !self.junctions.is_empty() {
            let junctions = self.junctions.iter().map(String::as_str).collect_vec();
            body += &format!("junctions = {}\n", strings(&junctions));
        }
        let above_one = votes.iter().filter(|&&(_, needs)| needs > 1);
        let needs = above_one
            .map(|(name, needs)| format!("{} = {needs}", key(name)))
            .collect_vec();
        if !needs.is_empty() {
            body += &format!("needs = {}\n", inline_table(&needs));
        }
        body
    }
}
