//! The structure function as an acyclic circuit of gates and networks, before any diagram is built.

mod lower;
mod modules;
mod rewrite;
mod sample;
mod witness;

use std::ops::Not;
use std::sync::Arc;

use foldhash::HashMap;

pub(crate) use lower::lower;
pub(crate) use modules::{Body, Module, split};
pub(crate) use rewrite::simplify;
pub(crate) use witness::{Networks, Witness, Witnesses};

use super::network::Network;

/// A term or its negation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Signal(u32);

impl Signal {
    pub const TRUE: Self = Self(0);
    pub const FALSE: Self = Self(1);

    pub fn of(term: usize) -> Self {
        Self(term as u32 * 2)
    }

    pub fn term(self) -> usize {
        self.0 as usize / 2
    }

    /// Its place in a table of every term and its negation.
    fn index(self) -> usize {
        self.0 as usize
    }

    pub fn is_negated(self) -> bool {
        self.0 % 2 == 1
    }

    pub fn negated_if(self, negate: bool) -> Self {
        Self(self.0 ^ u32::from(negate))
    }

    /// The same signal, after its term has become `renamed[term]`.
    fn through(self, renamed: &[Self]) -> Self {
        renamed[self.term()].negated_if(self.is_negated())
    }
}

impl Not for Signal {
    type Output = Self;
    fn not(self) -> Self {
        self.negated_if(true)
    }
}

/// "Any" is written as a negated `All` of negations, so that each rule is needed once.
#[derive(Clone, Debug)]
pub(crate) enum Kind {
    True,
    Variable(usize),
    All,
    AtLeast(usize),
    /// The network connects its terminals. Its vertices and links name the term's inputs by position.
    Network(Arc<Network>),
}

#[derive(Clone, Debug)]
pub(crate) struct Term {
    pub kind: Kind,
    pub inputs: Vec<Signal>,
}

impl Term {
    pub fn variable(&self) -> Option<usize> {
        if let Kind::Variable(index) = self.kind { Some(index) } else { None }
    }
}

/// Terms, each after its inputs. The first is the constant.
#[derive(Clone, Debug)]
pub(crate) struct Logic {
    pub terms: Vec<Term>,
    pub root: Signal,
}

impl Logic {
    /// For each term, how often the root and the terms under it use it.
    pub fn uses(&self) -> Vec<u32> {
        let mut uses = vec![0; self.terms.len()];
        uses[self.root.term()] = 1;
        for (index, term) in self.terms.iter().enumerate().rev() {
            if uses[index] > 0 {
                term.inputs.iter().for_each(|input| uses[input.term()] += 1);
            }
        }
        uses
    }

    /// Whether no variable reaches the root through an odd number of negations.
    pub fn is_coherent(&self) -> bool {
        self.literals(self.root).all(|(_, works)| works)
    }

    /// Each variable with each state in which it can help `goal` to hold.
    pub fn literals(&self, goal: Signal) -> impl Iterator<Item = (usize, bool)> {
        let mut reached = vec![false; 2 * self.terms.len()];
        reached[goal.index()] = true;
        let signals = (0..self.terms.len()).rev().flat_map(|term| [Signal::of(term), !Signal::of(term)]);
        signals.filter_map(move |signal| {
            let term = Some(&self.terms[signal.term()]).filter(|_| reached[signal.index()])?;
            term.inputs.iter().for_each(|input| reached[input.negated_if(signal.is_negated()).index()] = true);
            Some((term.variable()?, !signal.is_negated()))
        })
    }
}

/// Makes terms, folding constants and sharing equal gates.
pub(crate) struct Builder {
    terms: Vec<Term>,
    variables: Vec<Signal>,
    gates: HashMap<(usize, Vec<Signal>), Signal>,
}

impl Builder {
    pub fn new() -> Self {
        let terms = vec![Term { kind: Kind::True, inputs: Vec::new() }];
        Self { terms, variables: Vec::new(), gates: HashMap::default() }
    }

    pub fn len(&self) -> usize {
        self.terms.len()
    }

    fn push(&mut self, kind: Kind, inputs: Vec<Signal>) -> Signal {
        self.terms.push(Term { kind, inputs });
        Signal::of(self.terms.len() - 1)
    }

    fn gate(&mut self, needs: usize, inputs: Vec<Signal>) -> Signal {
        *self.gates.entry((needs, inputs)).or_insert_with_key(|(_, inputs)| {
            let kind = if needs == inputs.len() { Kind::All } else { Kind::AtLeast(needs) };
            self.terms.push(Term { kind, inputs: inputs.clone() });
            Signal::of(self.terms.len() - 1)
        })
    }

    pub fn variable(&mut self, index: usize) -> Signal {
        if self.variables.len() <= index {
            self.variables.resize(index + 1, Signal::TRUE);
        }
        if self.variables[index] == Signal::TRUE {
            self.variables[index] = self.push(Kind::Variable(index), Vec::new());
        }
        self.variables[index]
    }

    pub fn all(&mut self, inputs: impl IntoIterator<Item = Signal>) -> Signal {
        let mut inputs: Vec<Signal> = inputs.into_iter().filter(|&input| input != Signal::TRUE).collect();
        inputs.sort_unstable();
        inputs.dedup();
        match inputs[..] {
            [] => Signal::TRUE,
            [only] => only,
            [Signal::FALSE, ..] => Signal::FALSE,
            _ if inputs.windows(2).any(|pair| pair[0] == !pair[1]) => Signal::FALSE,
            _ => self.gate(inputs.len(), inputs),
        }
    }

    pub fn any(&mut self, inputs: impl IntoIterator<Item = Signal>) -> Signal {
        !self.all(inputs.into_iter().map(Not::not))
    }

    pub fn at_least(&mut self, needs: usize, mut inputs: Vec<Signal>) -> Signal {
        let needs = needs.saturating_sub(inputs.iter().filter(|&&input| input == Signal::TRUE).count());
        inputs.retain(|input| input.term() != 0);
        inputs.sort_unstable();
        match needs {
            0 => Signal::TRUE,
            _ if needs > inputs.len() => Signal::FALSE,
            1 => self.any(inputs),
            _ if needs == inputs.len() => self.all(inputs),
            _ => self.gate(needs, inputs),
        }
    }

    pub fn network(&mut self, network: Arc<Network>, inputs: Vec<Signal>) -> Signal {
        self.push(Kind::Network(network), inputs)
    }

    /// A term of the same kind on other inputs.
    fn like(&mut self, kind: &Kind, inputs: Vec<Signal>) -> Signal {
        match kind {
            Kind::True => Signal::TRUE,
            Kind::Variable(index) => self.variable(*index),
            Kind::All => self.all(inputs),
            Kind::AtLeast(needs) => self.at_least(*needs, inputs),
            Kind::Network(network) => self.network(network.clone(), inputs),
        }
    }

    pub fn finish(self, root: Signal) -> Logic {
        Logic { terms: self.terms, root }
    }
}
