//! Gates as a product of tables of at most two binary indices, none with a negative entry.
//!
//! Each gate has an *accumulator*: an index that tells whether any of its inputs so far is false. A
//! table that holds some of the inputs *feeds* it, and the table that holds the gate's own factor
//! *reads* it. So a gate costs one index, whatever its fan-in. A term that is used more than once
//! also has an index for its value.

use crate::numeric::Probability;
use crate::structure::decomposition::{Hypergraph, Scope};
use crate::structure::preprocess::{Builder, Kind, Literal, Logic};

/// The index of the root's value. It is given from the start, and is in no scope.
pub(super) const ROOT: u32 = 0;
/// A vote that takes more gates than this is left to the diagram.
const MOST_GATES_PER_VOTE: usize = 1 << 12;

#[derive(Clone, Copy, Debug)]
pub(super) enum Source {
    /// Whether one of the module's inputs works.
    Input(usize),
    Index(u32),
}

/// An index equals a source, or its negation.
#[derive(Clone, Copy, Debug)]
pub(super) struct Factor {
    pub source: Source,
    pub target: u32,
    negates: bool,
}

impl Factor {
    /// Its table. `known` gives the value of an index that is not in the scope.
    pub fn table(
        &self,
        scope: &Scope,
        inputs: &[Probability],
        known: impl Fn(u32) -> bool,
    ) -> Vec<f64> {
        let entry = |bits: usize| {
            let value = |index: u32| match scope.iter().position(|&own| own == index) {
                Some(place) => bits >> place & 1 == 1,
                None => known(index),
            };
            let needed = value(self.target) != self.negates;
            match self.source {
                Source::Input(input) => *inputs[input].of(needed),
                Source::Index(index) => f64::from(value(index) == needed),
            }
        };
        (0..1 << scope.len()).map(entry).collect()
    }

    pub fn indices(&self) -> impl Iterator<Item = u32> + use<> {
        let source = match self.source {
            Source::Index(index) => Some(index),
            Source::Input(_) => None,
        };
        source.into_iter().chain([self.target])
    }
}

/// The same function of `All` gates alone; none if it has a network or a large vote.
fn without_votes(logic: &Logic) -> Option<Logic> {
    let mut builder = Builder::new();
    let mut renamed = Vec::with_capacity(logic.terms.len());
    for term in &logic.terms {
        let inputs = term.inputs.iter().map(|input| input.through(&renamed));
        renamed.push(match term.kind {
            Kind::True => Literal::TRUE,
            Kind::Variable(index) => builder.variable(index),
            Kind::All => builder.all(inputs),
            Kind::AtLeast(needs) if needs * inputs.len() <= MOST_GATES_PER_VOTE => {
                let mut at_least = vec![Literal::FALSE; needs + 1];
                at_least[0] = Literal::TRUE;
                for input in inputs {
                    for count in (1..=needs).rev() {
                        let with_it = builder.all([input, at_least[count - 1]]);
                        at_least[count] = builder.any([at_least[count], with_it]);
                    }
                }
                at_least[needs]
            }
            Kind::AtLeast(_) | Kind::Network(_) | Kind::Outputs => return None,
        });
    }
    Some(builder.finish(logic.root.through(&renamed)))
}

/// The factors, and their scopes with the accumulators marked. None if contraction does not apply.
pub(super) fn factors(logic: &Logic) -> Option<(Vec<Factor>, Hypergraph)> {
    let logic =
        without_votes(logic).filter(|logic| !logic.terms[logic.root.term()].inputs.is_empty())?;
    let uses = logic.uses();
    let mut marked = vec![false];
    let mut new_index = |is_accumulator: bool| {
        marked.push(is_accumulator);
        marked.len() as u32 - 1
    };

    // For each term, what tells its value, and whether that tells the opposite.
    let mut values = vec![(Source::Index(ROOT), false); logic.terms.len()];
    let mut factors = Vec::new();
    let mut equate = |(source, opposite): (Source, bool), target: u32, negated: bool| {
        factors.push(Factor {
            source,
            target,
            negates: opposite != negated,
        });
    };
    for (place, term) in logic
        .terms
        .iter()
        .enumerate()
        .filter(|&(place, _)| uses[place] > 0)
    {
        values[place] = match term.variable() {
            Some(input) => (Source::Input(input), false),
            None => {
                let accumulator = new_index(true);
                for input in &term.inputs {
                    equate(values[input.term()], accumulator, !input.is_negated());
                }
                (Source::Index(accumulator), true)
            }
        };
        if uses[place] > 1 {
            let value = new_index(false);
            equate(values[place], value, false);
            values[place] = (Source::Index(value), false);
        }
    }
    equate(values[logic.root.term()], ROOT, logic.root.is_negated());

    let scope = |factor: &Factor| factor.indices().filter(|&index| index != ROOT).collect();
    let hypergraph = Hypergraph {
        factors: factors.iter().map(scope).collect(),
        marked,
        ..Hypergraph::default()
    };
    Some((factors, hypergraph))
}
