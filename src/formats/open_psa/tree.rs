//! From a model's definitions to success logic: that of one top event, or else of them all.

use itertools::Itertools;
use petgraph::graph::NodeIndex;

use super::basic_events::BasicEvents;
use super::definitions::{Definition, Definitions, MODEL};
use super::elements::label;
use super::event_trees::{EventTrees, Layer};
use super::gates::{Connective, Formula, Formulas};
use super::sequence;
use crate::error::{Error, Result, Setting, say};
use crate::model::builder::Draft;
use crate::model::order::{Cycle, inputs_first};
use crate::model::plant::{Gate, Plant};
use crate::model::{Logic, Wiring};
use crate::text::some_of;

/// The top event that the reader is asked for.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::formats) enum Top<'a> {
    /// The only top gate. If there are several, or event trees, the model has them all.
    Any,
    Gate(&'a str),
    Sequence(&'a str),
}

pub(super) fn build(mut definitions: Definitions, wanted: Top) -> Result<Draft> {
    let mut formulas = Formulas::read(&mut definitions)?;
    let tree = Tree {
        definitions: &definitions,
        formulas: &formulas.all,
    };
    // A circle is refused even among gates that the top event does not use.
    tree.order(&(0..formulas.all.len()).collect_vec())?;
    let mut top_gates = tree.roots();
    if let Top::Gate(name) = wanted {
        top_gates = vec![tree.gate(name)?];
        if !std::mem::take(&mut definitions.event_tree_layer).is_empty() {
            let warning =
                "the event trees have no effect: the result is that of the chosen gate alone";
            definitions.warnings.push(warning.into());
        }
    }
    let layer = Layer::read(&mut definitions, &mut formulas)?;
    formulas.warn(&mut definitions);

    let mut leaves = BasicEvents::new(&definitions);
    let trees = EventTrees::read(&layer, &definitions, &mut formulas, &mut leaves.expressions)?;
    let (mut plant, chosen) = match wanted {
        Top::Sequence(name) => {
            top_gates.clear();
            let (plant, chosen) = sequence::choose(trees, name)?;
            (plant, Some(chosen))
        }
        _ => (trees.plant, None),
    };
    if top_gates.is_empty() && plant.initiators.is_empty() {
        return Err(
            Error::input("the model defines no gate").help("give the file with the fault tree too")
        );
    }

    let tree = Tree {
        definitions: &definitions,
        formulas: &formulas.all,
    };
    let roots = top_gates
        .iter()
        .copied()
        .chain(cases(&mut plant).map(|formula| *formula))
        .collect_vec();
    let vertices = tree.wire(&roots, &mut leaves)?;
    cases(&mut plant).for_each(|case| *case = vertices[*case].index());
    plant.gates = tree.wired_gates(&vertices, &top_gates);

    let only_gate = match top_gates[..] {
        [only] if plant.initiators.is_empty() => Some(only),
        _ => None,
    };
    let (top, own_title) = match (chosen, only_gate) {
        (Some(chosen), _) => (
            Some(chosen.wire(&plant, &mut leaves)?),
            Some(chosen.title(&plant)),
        ),
        (None, Some(gate)) => (
            Some(vertices[gate]),
            label(definitions.events.all[gate].element),
        ),
        (None, None) => (None, None),
    };
    let are_terms_read_again =
        !plant.initiators.is_empty() || leaves.components.iter().any(|each| each.term.is_some());
    if are_terms_read_again {
        plant.terms = leaves.expressions.terms.written;
    }

    let mut draft = Draft::new(
        leaves.components,
        Wiring::new(Vec::new(), leaves.logic.finish(top)),
    );
    draft.plant = plant;
    draft.title = definitions
        .title
        .clone()
        .or(own_title)
        .or_else(|| definitions.tree_name().map(str::to_owned));
    draft.unit = definitions.unit.clone();
    draft.warnings.extend(definitions.warnings.clone());
    draft.warnings.extend(leaves.expressions.warnings);
    Ok(draft)
}

/// The formula or, once it is wired, the vertex of each path and of each case of a sequence.
fn cases(plant: &mut Plant) -> impl Iterator<Item = &mut usize> {
    plant.initiators.iter_mut().flat_map(|tree| {
        let of_sequences = tree
            .sequences
            .iter_mut()
            .flat_map(|sequence| &mut sequence.cases);
        let of_paths = tree.paths.iter_mut().map(|path| &mut path.case);
        of_sequences.chain(of_paths).map(|case| &mut case.vertex)
    })
}

/// All the gates of a model. A declared event and its formula have the same index.
struct Tree<'a> {
    definitions: &'a Definitions<'a>,
    formulas: &'a [Formula],
}

impl<'a> Tree<'a> {
    /// The definition whose whole formula this is.
    fn definition(&self, formula: usize) -> Option<&'a Definition<'a>> {
        Some(&self.definitions.events.all[self.formulas[formula].event?])
    }

    /// The formulas that `roots` need, each after its arguments.
    fn order(&self, roots: &[usize]) -> Result<Vec<usize>> {
        let arguments = |formula: usize| self.formulas[formula].arguments.clone();
        inputs_first(self.formulas.len(), roots, &arguments).map_err(|Cycle(cycle)| {
            let gates = cycle
                .into_iter()
                .filter_map(|formula| self.definition(formula))
                .collect_vec();
            let names = some_of(gates.iter().map(|gate| gate.name));
            gates[0].element.wrong(
                format!("the gate `{}` is inside itself", gates[0].name),
                format!("break the circle through {names}"),
            )
        })
    }

    /// Gives a vertex to each formula that `roots` need.
    fn wire(&self, roots: &[usize], leaves: &mut BasicEvents) -> Result<Vec<NodeIndex>> {
        let is_basic = |&formula: &usize| self.formulas[formula].connective == Connective::Basic;
        let (mut basic, gates): (Vec<usize>, Vec<usize>) =
            self.order(roots)?.into_iter().partition(is_basic);
        basic.sort_unstable();
        let events = basic
            .iter()
            .filter_map(|&formula| self.formulas[formula].event)
            .collect_vec();
        let mut vertices = vec![NodeIndex::end(); self.formulas.len()];
        for (formula, vertex) in basic.into_iter().zip(leaves.wire(&events)?) {
            vertices[formula] = vertex;
        }
        for gate in gates {
            vertices[gate] = self.wire_gate(gate, &vertices, &mut leaves.logic);
        }
        Ok(vertices)
    }

    fn wire_gate(&self, gate: usize, vertices: &[NodeIndex], logic: &mut Logic) -> NodeIndex {
        let Formula {
            connective,
            arguments,
            ..
        } = &self.formulas[gate];
        let inputs = arguments.iter().map(|&each| vertices[each]).collect_vec();
        let vertex = connective.wire(&inputs, logic);
        if let Some(definition) = self.definition(gate) {
            logic.graph[vertex].name = self.definitions.full_name(definition);
        }
        vertex
    }

    fn wired_gates(&self, vertices: &[NodeIndex], tops: &[usize]) -> Vec<Gate> {
        let wired = self
            .gates()
            .filter(|&gate| vertices[gate] != NodeIndex::end());
        let gate = |gate: usize| Gate {
            vertex: vertices[gate].index(),
            label: label(self.definitions.events.all[gate].element),
            is_top: tops.binary_search(&gate).is_ok(),
        };
        wired.map(gate).collect()
    }

    /// The one gate that a name means.
    fn gate(&self, name: &str) -> Result<usize> {
        match &self.gates_named(name)[..] {
            &[only] => Ok(only),
            [] => {
                let cause = say!(
                    "{} names `{name}`, but there is no such gate",
                    Setting::Top.subject()
                );
                let names = self
                    .gates()
                    .map(|gate| self.definitions.events.all[gate].name);
                Err(Error::refused(cause)
                    .help(format!("the top gates are {}", self.list(&self.roots())))
                    .suggest(name, names))
            }
            several => {
                let cause = format!("there are several top gates: {}", self.list(several));
                Err(Error::input(cause).advise(say!("choose one with {}", Setting::Top)))
            }
        }
    }

    fn gates(&self) -> impl Iterator<Item = usize> {
        let events = self.definitions.events.all.iter();
        events.positions(|event| event.kind() == "gate")
    }

    /// The gate with this public name or path, or else the private ones of this name.
    fn gates_named(&self, name: &str) -> Vec<usize> {
        let events = &self.definitions.events;
        match self.definitions.find(events, MODEL, name) {
            Some(found) if events.all[found].kind() == "gate" => vec![found],
            _ => self
                .gates()
                .filter(|&gate| events.all[gate].name == name)
                .collect(),
        }
    }

    /// The gates that no other uses, and that have not lost their name to a later one.
    fn roots(&self) -> Vec<usize> {
        let mut is_root = vec![true; self.formulas.len()];
        let arguments = self.formulas.iter().flat_map(|formula| &formula.arguments);
        for &gate in arguments.chain(&self.definitions.events.shadowed) {
            is_root[gate] = false;
        }
        self.gates().filter(|&gate| is_root[gate]).collect()
    }

    fn list(&self, gates: &[usize]) -> String {
        let definitions = self.definitions;
        some_of(
            gates
                .iter()
                .map(|&gate| definitions.full_name(&definitions.events.all[gate])),
        )
    }
}
