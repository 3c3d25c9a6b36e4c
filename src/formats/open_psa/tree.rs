//! From a model's definitions to the success logic of one top gate.

use itertools::Itertools;
use petgraph::graph::NodeIndex;

use super::basic_events::BasicEvents;
use super::definitions::{Definition, Definitions, MODEL};
use super::elements::label;
use super::gates::{Connective, Formula, Formulas};
use crate::error::{Error, Result, Setting, say};
use crate::model::builder::Draft;
use crate::model::order::{Cycle, inputs_first};
use crate::model::{Logic, Wiring};
use crate::text::some_of;

pub(super) fn build(mut definitions: Definitions, top: Option<&str>) -> Result<Draft> {
    let formulas = Formulas::read(&mut definitions)?.all;
    let tree = Tree {
        definitions: &definitions,
        formulas: &formulas,
    };
    // A circle is refused even among gates that the top gate does not use.
    tree.order(&(0..formulas.len()).collect_vec())?;
    let top = tree.choose_top(top)?;
    let (mut basic, gates): (Vec<usize>, Vec<usize>) = tree
        .order(&[top])?
        .into_iter()
        .partition(|&formula| formulas[formula].connective == Connective::Basic);

    basic.sort_unstable();
    let events = basic
        .iter()
        .filter_map(|&formula| formulas[formula].event)
        .collect_vec();
    let mut leaves = BasicEvents::new(&definitions);
    let mut vertices = vec![NodeIndex::end(); formulas.len()];
    for (formula, vertex) in basic.into_iter().zip(leaves.wire(&events)?) {
        vertices[formula] = vertex;
    }
    tree.wire_gates(&gates, &mut vertices, &mut leaves.logic);

    let wiring = Wiring::new(Vec::new(), leaves.logic.finish(vertices[top]));
    let mut draft = Draft::new(leaves.components, wiring);
    draft.title = definitions
        .title
        .clone()
        .or_else(|| label(definitions.events.all[top].element))
        .or_else(|| definitions.tree_name().map(str::to_owned));
    draft.unit = definitions.unit.clone();
    draft.warnings.extend(definitions.warnings.clone());
    draft.warnings.extend(leaves.expressions.warnings);
    Ok(draft)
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

    /// Gives each of these formulas its vertex, once its arguments have theirs.
    fn wire_gates(&self, gates: &[usize], vertices: &mut [NodeIndex], logic: &mut Logic) {
        // Gates over house events alone are constants too, so that negating one leaves the tree
        // coherent.
        let mut constants: Vec<Option<bool>> = vec![None; self.formulas.len()];
        for &gate in gates {
            let Formula {
                connective,
                arguments,
                ..
            } = &self.formulas[gate];
            let known: Option<Vec<bool>> = arguments.iter().map(|&each| constants[each]).collect();
            constants[gate] = known.and_then(|known| connective.occurs(&known));

            let connective = constants[gate].map_or(*connective, Connective::Constant);
            let inputs = arguments.iter().map(|&each| vertices[each]).collect_vec();
            vertices[gate] = connective.wire(&inputs, logic);
            if let Some(definition) = self.definition(gate) {
                logic.graph[vertices[gate]].name = self.definitions.full_name(definition);
            }
        }
    }

    /// The gate that is `wanted`, or else the only one that no other uses.
    fn choose_top(&self, wanted: Option<&str>) -> Result<usize> {
        let candidates = match wanted {
            Some(name) => self.gates_named(name),
            None => self.roots(),
        };
        match (&candidates[..], wanted) {
            (&[only], _) => Ok(only),
            ([], None) => Err(Error::input("the model defines no gate")
                .help("give the file with the fault tree too")),
            ([], Some(name)) => {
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
            (several, _) => {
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
