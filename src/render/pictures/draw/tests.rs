//! What is drawn must be the system that was written.

use itertools::Itertools;
use rand_xoshiro::Xoshiro256PlusPlus;
use rand_xoshiro::rand_core::{Rng, SeedableRng};

use super::decompose::decompose;
use super::decomposition::{Decomposition, Form, Graph, Link};
use crate::model::Model;

/// The vertices that flow reaches, by the definition: `passes(vertex, links in that pass)`.
fn reached(
    count: usize,
    source: usize,
    links: &[Link],
    passes: &dyn Fn(usize, usize) -> bool,
) -> Vec<bool> {
    let arcs = arcs(links);
    let mut reached = vec![false; count];
    for _ in 0..=count {
        let mut inputs = vec![0; count];
        for &(from, to) in &arcs {
            inputs[to] += usize::from(reached[from]);
        }
        for vertex in 0..count {
            reached[vertex] = vertex == source || passes(vertex, inputs[vertex]);
        }
    }
    reached
}

/// Each direction of each link, once.
fn arcs(links: &[Link]) -> Vec<(usize, usize)> {
    let mut arcs = Vec::new();
    for link in links {
        arcs.push((link.from, link.to));
        if link.two_way {
            arcs.push((link.to, link.from));
        }
    }
    arcs.into_iter().unique().collect()
}

fn graph_works(graph: &Graph, works: &[bool]) -> bool {
    let passes = |at: usize, inputs: usize| {
        let vertex = &graph.vertices[at];
        inputs >= vertex.needs && vertex.item.is_none_or(|item| works[item])
    };
    let reached = reached(
        graph.vertices.len(),
        graph.terminals[0],
        &graph.links,
        &passes,
    );
    reached[graph.terminals[1]]
}

/// `state` has a bit for each component that works.
fn works_as_drawn(parts: &Decomposition, state: u32) -> bool {
    let mut works: Vec<bool> = Vec::new();
    for item in &parts.items {
        works.push(match &item.form {
            Form::Component(component) => is_up(state, *component),
            Form::Gate(gate) => {
                let gate = parts.flattened(gate);
                let working = gate.inputs.iter().filter(|&&input| works[input]).count();
                (working >= gate.needs) != gate.inverts
            }
            Form::Diagram(graph) | Form::Network(graph) => graph_works(graph, &works),
        });
    }
    works[parts.root]
}

fn is_up(state: u32, component: usize) -> bool {
    state >> component & 1 == 1
}

/// Vertex 0 is `in`, the last is `out`, and the one before it is a junction.
struct RandomDiagram {
    count: usize,
    links: Vec<Link>,
    voter: usize,
    needs: usize,
}

impl RandomDiagram {
    fn new(random: &mut Xoshiro256PlusPlus) -> Self {
        let mut below = |bound: usize| random.next_u32() as usize % bound;
        let link = |from, to, two_way| Link {
            from,
            to,
            two_way,
            item: None,
        };
        let count = 4 + below(5);

        let mut links = Vec::new();
        for at in 1..count - 1 {
            links.push(link(below(at), at, false));
            links.push(link(at, at + 1 + below(count - at - 1), false));
        }
        for _ in 0..below(3) {
            links.push(link(
                1 + below(count - 2),
                1 + below(count - 2),
                below(2) == 0,
            ));
        }
        links.retain(|link| link.from != link.to);

        let voter = 1 + below(count - 1);
        let inputs = arcs(&links).iter().filter(|&&(_, to)| to == voter).count();
        Self {
            count,
            links,
            voter,
            needs: 1 + below(inputs),
        }
    }

    fn name(&self, vertex: usize) -> String {
        match vertex {
            0 => "in".to_owned(),
            _ if vertex == self.count - 1 => "out".to_owned(),
            _ => format!("V{vertex}"),
        }
    }

    fn text(&self) -> String {
        let mut lines = Vec::new();
        for link in &self.links {
            let arrow = if link.two_way { "<->" } else { "->" };
            lines.push(format!(
                "{} {arrow} {}",
                self.name(link.from),
                self.name(link.to)
            ));
        }
        let junction = self.name(self.count - 2);
        let vote = format!("{} = {}", self.name(self.voter), self.needs);
        format!("[system]\ndiagram = {lines:?}\njunctions = [{junction:?}]\nneeds = {{ {vote} }}")
    }

    fn works(&self, model: &Model, state: u32) -> bool {
        let passes = |at: usize, inputs: usize| {
            let needs = if at == self.voter { self.needs } else { 1 };
            let component = model.find(&self.name(at)).ok();
            inputs >= needs && component.is_none_or(|component| is_up(state, component))
        };
        reached(self.count, 0, &self.links, &passes)[self.count - 1]
    }
}

#[test]
fn a_reduced_diagram_has_the_truth_table_of_the_written_one() {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(5);
    let mut reduced = 0;
    let mut irreducible = 0;
    for _ in 0..300 {
        let diagram = RandomDiagram::new(&mut random);
        let text = diagram.text();
        let model = Model::from_toml(&text).unwrap_or_else(|error| panic!("{error}"));
        let parts = decompose(&model, &[]);
        match parts.items[parts.root].form {
            Form::Diagram(_) => irreducible += 1,
            _ => reduced += 1,
        }
        for state in 0..1 << model.components.len() {
            let expected = diagram.works(&model, state);
            assert_eq!(
                works_as_drawn(&parts, state),
                expected,
                "{text}\nstate {state:b}"
            );
        }
    }
    assert!(
        reduced > 25 && irreducible > 25,
        "{reduced} and {irreducible}"
    );
}

#[test]
fn a_bridge_written_with_arrows_gets_a_two_way_middle() {
    let lines = [
        "in -> A -> D -> out",
        "in -> B -> E -> out",
        "A -> C -> E",
        "B -> C -> D",
    ];
    let model = Model::from_toml(&format!("system.diagram = {lines:?}")).unwrap();
    let parts = decompose(&model, &[]);
    let Form::Diagram(graph) = &parts.items[parts.root].form else {
        panic!("a bridge is not series-parallel")
    };
    assert_eq!(graph.links.iter().filter(|link| link.two_way).count(), 2);

    for state in 0..32 {
        let works = |name: char| is_up(state, model.find(&name.to_string()).unwrap());
        let expected = ["AD", "BE", "ACE", "BCD"]
            .iter()
            .any(|path| path.chars().all(works));
        assert_eq!(works_as_drawn(&parts, state), expected);
    }
}
