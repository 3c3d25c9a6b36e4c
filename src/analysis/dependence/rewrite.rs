//! A wiring of dependent components, rewritten over independent variables.

use fixedbitset::FixedBitSet;
use itertools::Itertools;
use petgraph::graph::NodeIndex;

use super::classes::{Classes, marks};
use super::dependency_groups::DependencyGroups;
use crate::budget::Budget;
use crate::error::Result;
use crate::model::{Logic, Part, SuccessGraph, Wiring};
use crate::structure::Structure;

/// A group with more states than this is worth a search for those that the structure cannot tell
/// apart.
const FEW_STATES: usize = 8;

/// The variables are the units outside groups, by their own numbers, and after all units those of
/// the classes.
#[derive(Debug)]
pub(crate) struct Rewrite {
    pub wiring: Wiring,
    pub structure: Structure,
    pub classes: Vec<Classes>,
    pub variables: usize,
}

impl Rewrite {
    pub fn new(
        wiring: &Wiring,
        forced: &[Option<bool>],
        dependencies: &DependencyGroups,
        budget: &Budget,
    ) -> Result<Self> {
        let mut forced = forced.to_vec();
        forced.resize(dependencies.units.len(), None);
        let with_causes = (0..dependencies.causes.len())
            .filter(|&component| !dependencies.causes[component].is_empty());
        let over_units = wiring
            .without_shared_risks()
            .substitute(with_causes.map(|c| {
                (
                    c,
                    Logic::series(dependencies.causes[c].iter().copied().chain([c])),
                )
            }));
        let unit_structure = Structure::new(&over_units, &forced, budget)?;
        let used = unit_structure.used().into_iter().zip(&dependencies.place);
        let grouped = used
            .filter_map(|(used, place)| place.filter(|_| used))
            .sorted()
            .collect_vec();
        let mut all = Vec::new();
        let mut formulas = Vec::new();
        let mut variables = dependencies.units.len();
        for members in grouped.chunk_by(|a, b| a.0 == b.0) {
            let group = members[0].0;
            let ids = &dependencies.groups[group].ids;
            let states = &dependencies.solution(group, budget)?.states.failed;
            let marks = match states.len() {
                count @ ..=FEW_STATES => (0..count as u64).collect(),
                _ => marks(
                    unit_structure.bdd(budget)?,
                    dependencies.units.len(),
                    ids,
                    states,
                    budget,
                )?,
            };
            let classes = Classes::new(group, states, &marks, variables);
            formulas.extend(
                members
                    .iter()
                    .map(|&(_, member)| (ids[member], choice(&classes, states, member))),
            );
            variables = classes.variables.end;
            all.push(classes);
        }
        if all.is_empty() {
            return Ok(Self {
                wiring: over_units,
                structure: unit_structure,
                classes: all,
                variables,
            });
        }
        forced.resize(variables, None);
        let wiring = over_units.substitute(formulas);
        Ok(Self {
            structure: Structure::new(&wiring, &forced, budget)?,
            wiring,
            classes: all,
            variables,
        })
    }
}

fn mentions(logic: &mut Logic, variables: impl IntoIterator<Item = usize>) -> Vec<NodeIndex> {
    variables
        .into_iter()
        .map(|variable| logic.mention("", Part::Component(variable)))
        .collect()
}

/// Whether a member works in the class that the first failed variable picks. It negates only where
/// it must.
pub(crate) fn choice(classes: &Classes, states: &[FixedBitSet], member: usize) -> SuccessGraph {
    let works = classes
        .examples
        .iter()
        .map(|&state| !states[state][member])
        .collect_vec();
    let mut logic = Logic::new();
    let mut later = None;
    let mut end = classes.variables.end + 1;
    for run in works.chunk_by(|a, b| a == b).rev() {
        let variables = end - run.len()..end;
        end = variables.start;
        if variables.end > classes.variables.end {
            // The last run needs no variable: it is what remains.
            continue;
        }
        let mut inputs = mentions(&mut logic, variables);
        later = Some(match (run[0], later) {
            (true, Some(later)) => {
                let in_run = logic.not_all(&inputs);
                logic.any(&[in_run, later])
            }
            (works, later) => {
                inputs.extend(later);
                if works {
                    logic.not_all(&inputs)
                } else {
                    logic.all(&inputs)
                }
            }
        });
    }
    let sink = later.unwrap_or_else(|| logic.constant(works[0]));
    logic.finish(sink)
}
