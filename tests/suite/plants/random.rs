//! Seeded random plants against their truth tables.

use itertools::Itertools;
use pathcut::plant::GatesOptions;
use pathcut::{Reader, Scenario};

use super::{basic_event, float, read};
use crate::command::close;
use crate::files::dice;

const EVENTS: usize = 7;
const GATES: usize = 7;
const SEQUENCES: usize = 4;
const FORKS: usize = 4;
/// The events, then one house event, then the gates.
const HOUSE: usize = EVENTS;

type Dice<'a> = &'a mut dyn FnMut(usize) -> usize;

/// It occurs when so many of its inputs do, each of which may be negated.
struct Gate {
    least: usize,
    inputs: Vec<(usize, bool)>,
}

enum Instruction {
    Collect(usize, bool),
    Multiply(f64),
    SetHouse(bool),
}

enum End {
    Sequence(usize),
    Fork(usize, Vec<Branch>),
    /// The same branch, written under a name or as a linked tree.
    Named(Box<Branch>),
    Linked(Box<Branch>),
}

struct Branch(Vec<Instruction>, End);

struct Plant {
    q: Vec<f64>,
    house: bool,
    gates: Vec<Gate>,
    tree: Branch,
    /// A what-if.
    forced: Option<(usize, bool)>,
}

fn name(node: usize) -> String {
    match node {
        ..HOUSE => format!("e{node}"),
        HOUSE => "house".into(),
        _ => format!("g{node}"),
    }
}

fn literal(node: usize, is_negated: bool) -> String {
    let event = format!("<event name='{}'/>", name(node));
    if is_negated {
        format!("<not>{event}</not>")
    } else {
        event
    }
}

fn branch(depth: usize, dice: Dice) -> Branch {
    let mut instructions = Vec::new();
    match dice(8) {
        0 => instructions.push(Instruction::Multiply([0.25, 0.5][dice(2)])),
        1 => instructions.push(Instruction::SetHouse(dice(2) == 0)),
        _ => {}
    }
    let end = match dice(9) {
        _ if depth == FORKS => End::Sequence(dice(SEQUENCES)),
        0 if depth > 0 => End::Sequence(dice(SEQUENCES)),
        1 => End::Named(Box::new(branch(depth + 1, dice))),
        2 => End::Linked(Box::new(branch(depth + 1, dice))),
        _ => {
            let gate = HOUSE + 1 + dice(GATES);
            let paths = [true, false].map(|is_negated| {
                let mut path = branch(depth + 1, dice);
                path.0.insert(0, Instruction::Collect(gate, is_negated));
                path
            });
            End::Fork(depth, paths.into())
        }
    };
    Branch(instructions, end)
}

impl Plant {
    fn random(dice: Dice) -> Self {
        let mut gates = Vec::new();
        for own in HOUSE + 1..=HOUSE + GATES {
            let nodes = (0..2 + dice(3)).map(|_| dice(own)).unique().collect_vec();
            let inputs = nodes
                .into_iter()
                .map(|node| (node, dice(6) == 0))
                .collect_vec();
            gates.push(Gate {
                least: 1 + dice(inputs.len()),
                inputs,
            });
        }
        Self {
            q: (0..EVENTS)
                .map(|_| [0.0, 1.0, 1e-7, 0.01, 0.1, 0.25, 0.4, 0.7][dice(8)])
                .collect(),
            house: dice(2) == 0,
            gates,
            tree: branch(0, dice),
            forced: None,
        }
    }

    fn xml(&self) -> String {
        let mut trees = Vec::new();
        let first = event_tree(&self.tree, &mut trees);
        let gates = self.gates.iter().zip(HOUSE + 1..).map(|(gate, node)| {
            let inputs = gate
                .inputs
                .iter()
                .map(|&(node, is_negated)| literal(node, is_negated))
                .join("");
            let formula = format!("<atleast min='{}'>{inputs}</atleast>", gate.least);
            format!("<define-gate name='{}'>{formula}</define-gate>", name(node))
        });
        let events = self
            .q
            .iter()
            .enumerate()
            .map(|(node, &q)| basic_event(&name(node), &float(q)));
        format!(
            "<opsa-mef><define-initiating-event name='I' event-tree='{first}'/>{}\
             <define-fault-tree name='F'>{}<define-house-event name='house'><constant value='{}'/>\
             </define-house-event></define-fault-tree></opsa-mef>",
            trees.concat(),
            gates.chain(events).join(""),
            self.house
        )
    }

    fn has_occurred(&self, node: usize, state: usize, house: bool) -> bool {
        match node {
            _ if let Some((forced, occurred)) = self.forced
                && forced == node =>
            {
                occurred
            }
            ..HOUSE => state >> node & 1 == 1,
            HOUSE => house,
            _ => {
                let Gate { least, inputs } = &self.gates[node - HOUSE - 1];
                let holds = |&&(input, is_negated): &&_| {
                    self.has_occurred(input, state, house) != is_negated
                };
                inputs.iter().filter(holds).count() >= *least
            }
        }
    }

    fn chance(&self, state: usize) -> f64 {
        let own = |(event, &q): (usize, &f64)| if state >> event & 1 == 1 { q } else { 1.0 - q };
        self.q.iter().enumerate().map(own).product()
    }

    /// Adds a state's weight to the sequence in which it ends.
    fn follow(
        &self,
        branch: &Branch,
        state: usize,
        mut house: bool,
        mut weight: f64,
        sums: &mut [f64],
    ) {
        for instruction in &branch.0 {
            match *instruction {
                Instruction::Collect(node, is_negated)
                    if self.has_occurred(node, state, house) == is_negated =>
                {
                    return;
                }
                Instruction::Collect(..) => {}
                Instruction::Multiply(factor) => weight *= factor,
                Instruction::SetHouse(value) => house = value,
            }
        }
        match &branch.1 {
            End::Sequence(sequence) => sums[*sequence] += weight,
            End::Named(next) | End::Linked(next) => self.follow(next, state, house, weight, sums),
            End::Fork(_, paths) => paths
                .iter()
                .for_each(|path| self.follow(path, state, house, weight, sums)),
        }
    }

    fn sequences(&self) -> [f64; SEQUENCES] {
        let mut sums = [0.0; SEQUENCES];
        for state in 0..1 << EVENTS {
            self.follow(&self.tree, state, self.house, self.chance(state), &mut sums);
        }
        sums
    }
}

/// Adds a tree, after those that it links to, and gives its name.
fn event_tree(start: &Branch, trees: &mut Vec<String>) -> String {
    let mut definitions = (0..FORKS)
        .map(|fork| format!("<define-functional-event name='f{fork}'/>"))
        .collect_vec();
    let body = write(start, &mut definitions, trees);
    if trees.is_empty() {
        definitions.extend((0..SEQUENCES).map(|each| format!("<define-sequence name='s{each}'/>")));
    }
    let name = format!("t{}", trees.len());
    trees.push(format!(
        "<define-event-tree name='{name}'>{}<initial-state>{body}</initial-state></define-event-tree>",
        definitions.concat()
    ));
    name
}

fn write(
    Branch(instructions, end): &Branch,
    definitions: &mut Vec<String>,
    trees: &mut Vec<String>,
) -> String {
    let instructions = instructions.iter().map(|instruction| match *instruction {
        Instruction::Collect(node, is_negated) => format!(
            "<collect-formula>{}</collect-formula>",
            literal(node, is_negated)
        ),
        Instruction::Multiply(factor) => {
            format!("<collect-expression>{}</collect-expression>", float(factor))
        }
        Instruction::SetHouse(value) => {
            format!("<set-house-event name='house'><constant value='{value}'/></set-house-event>")
        }
    });
    let end = match end {
        End::Sequence(sequence) => format!("<sequence name='s{sequence}'/>"),
        End::Named(next) => {
            let body = write(next, definitions, trees);
            let name = format!("b{}", definitions.len());
            definitions.push(format!(
                "<define-branch name='{name}'>{body}</define-branch>"
            ));
            format!("<branch name='{name}'/>")
        }
        End::Linked(next) => {
            let tree = event_tree(next, trees);
            definitions.push(format!(
                "<define-sequence name='to-{tree}'><event-tree name='{tree}'/></define-sequence>"
            ));
            format!("<sequence name='to-{tree}'/>")
        }
        End::Fork(event, paths) => {
            let mut paths = paths.iter().zip(["works", "fails"]).map(|(path, state)| {
                format!(
                    "<path state='{state}'>{}</path>",
                    write(path, definitions, trees)
                )
            });
            format!(
                "<fork functional-event='f{event}'>{}</fork>",
                paths.join("")
            )
        }
    };
    instructions.chain([end]).join("")
}

#[test]
fn sequences_agree_with_truth_tables() {
    let mut possible = 0;
    for seed in 0..300 {
        let plant = Plant::random(&mut dice(seed));
        let text = plant.xml();
        let expected = plant.sequences();
        let all = read(&text, Reader::default(), &Scenario::default())
            .unwrap()
            .sequences()
            .unwrap();
        println!("seed {seed}");
        close(all.total_probability, expected.iter().sum(), 1e-12);
        assert!(
            all.sequences
                .is_sorted_by(|a, b| a.probability >= b.probability)
        );
        for row in all.sequences {
            let expected = expected[row.sequence[1..].parse::<usize>().unwrap()];
            close(row.probability, expected, 1e-12);
            let alone = read(
                &text,
                Reader::default().sequence(&row.sequence),
                &Scenario::default(),
            );
            close(
                alone.unwrap().reliability().unwrap().unreliability,
                expected,
                1e-12,
            );
            possible += usize::from(expected > 0.0);
        }
    }
    assert!(possible > 500, "{possible}");
}

#[test]
fn gates_and_what_ifs_agree_with_truth_tables() {
    for seed in 1000..1200 {
        let dice = &mut dice(seed);
        let mut plant = Plant::random(dice);
        let (node, occurred) = (HOUSE + 1 + dice(GATES), dice(2) == 0);
        plant.forced = Some((node, occurred));
        let scenario = if occurred {
            Scenario::down
        } else {
            Scenario::up
        }(Scenario::default(), name(node));
        let system = read(&plant.xml(), Reader::default(), &scenario).unwrap();
        println!("seed {seed}");

        let expected = plant.sequences();
        for row in system.sequences().unwrap().sequences {
            close(
                row.probability,
                expected[row.sequence[1..].parse::<usize>().unwrap()],
                1e-12,
            );
        }
        let gates = system
            .gates_with(&GatesOptions::default().all(true))
            .unwrap()
            .gates;
        assert_eq!(gates.len(), GATES);
        for row in gates {
            let node = row.gate[1..].parse().unwrap();
            let states =
                (0..1 << EVENTS).filter(|&state| plant.has_occurred(node, state, plant.house));
            close(
                row.unreliability,
                states.map(|state| plant.chance(state)).sum(),
                1e-12,
            );
        }
    }
}
