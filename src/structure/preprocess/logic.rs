//! The structure function as an acyclic circuit of gates and networks, before any diagram is built.

use std::ops::Not;
use std::sync::Arc;

use foldhash::HashMap;

use crate::structure::network::Network;

/// A term or its negation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Literal(u32);

impl Literal {
    pub const TRUE: Self = Self(0);
    pub const FALSE: Self = Self(1);

    pub fn of(term: usize) -> Self {
        Self(term as u32 * 2)
    }

    pub fn term(self) -> usize {
        self.0 as usize / 2
    }

    /// Its place in a table of every term and its negation.
    pub fn index(self) -> usize {
        self.0 as usize
    }

    pub fn is_negated(self) -> bool {
        self.0 % 2 == 1
    }

    pub fn negated_if(self, negate: bool) -> Self {
        Self(self.0 ^ u32::from(negate))
    }

    /// The same signal, after its term has become `renamed[term]`.
    pub fn through(self, renamed: &[Self]) -> Self {
        renamed[self.term()].negated_if(self.is_negated())
    }
}

impl Not for Literal {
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
    /// The network connects its terminals. Its vertices and links name the term's inputs by
    /// position.
    Network(Arc<Network>),
    /// The root of several functions that are wanted side by side, in the order of its inputs. It has
    /// no value of its own.
    Outputs,
}

/// A constant, a variable, a gate or a network.
#[derive(Clone, Debug)]
pub(crate) struct Term {
    pub kind: Kind,
    pub inputs: Vec<Literal>,
}

impl Term {
    pub fn variable(&self) -> Option<usize> {
        if let Kind::Variable(index) = self.kind {
            Some(index)
        } else {
            None
        }
    }
}

/// Terms, each after its inputs. The first is the constant.
#[derive(Clone, Debug)]
pub(crate) struct Logic {
    pub terms: Vec<Term>,
    pub root: Literal,
}

impl Logic {
    /// For each term, how often the root and the terms under it use it.
    pub fn uses(&self) -> Vec<u32> {
        let mut uses = vec![0; self.terms.len()];
        uses[self.root.term()] = 1;
        for (index, term) in self.terms.iter().enumerate().rev() {
            if uses[index] > 0 {
                for input in term.inputs.iter() {
                    uses[input.term()] += 1;
                }
            }
        }
        uses
    }

    /// Whether no variable reaches the root through an odd number of negations.
    pub fn is_coherent(&self) -> bool {
        self.assignments(self.root).iter().all(|&(_, works)| works)
    }

    /// Each variable with each state in which it can help `goal` to hold.
    pub fn assignments(&self, goal: Literal) -> Vec<(usize, bool)> {
        let mut reached = vec![false; 2 * self.terms.len()];
        reached[goal.index()] = true;
        let mut assignments = Vec::new();
        for (index, term) in self.terms.iter().enumerate().rev() {
            for negated in [false, true] {
                if !reached[Literal::of(index).negated_if(negated).index()] {
                    continue;
                }
                for input in &term.inputs {
                    reached[input.negated_if(negated).index()] = true;
                }
                assignments.extend(term.variable().map(|variable| (variable, !negated)));
            }
        }
        assignments
    }
}

/// Makes terms, folding constants and sharing equal gates.
pub(crate) struct Builder {
    terms: Vec<Term>,
    variables: Vec<Literal>,
    gates: HashMap<(usize, Vec<Literal>), Literal>,
}

impl Builder {
    pub fn new() -> Self {
        let terms = vec![Term {
            kind: Kind::True,
            inputs: Vec::new(),
        }];
        Self {
            terms,
            variables: Vec::new(),
            gates: HashMap::default(),
        }
    }

    pub fn len(&self) -> usize {
        self.terms.len()
    }

    /// The term of a literal that this builder made.
    pub(super) fn term(&self, literal: Literal) -> &Term {
        &self.terms[literal.term()]
    }

    fn push(&mut self, kind: Kind, inputs: Vec<Literal>) -> Literal {
        self.terms.push(Term { kind, inputs });
        Literal::of(self.terms.len() - 1)
    }

    /// The one gate that needs so many of these inputs, which are sorted.
    fn gate(&mut self, needs: usize, inputs: Vec<Literal>) -> Literal {
        *self
            .gates
            .entry((needs, inputs))
            .or_insert_with_key(|(_, inputs)| {
                let kind = if needs == inputs.len() {
                    Kind::All
                } else {
                    Kind::AtLeast(needs)
                };
                self.terms.push(Term {
                    kind,
                    inputs: inputs.clone(),
                });
                Literal::of(self.terms.len() - 1)
            })
    }

    pub fn variable(&mut self, index: usize) -> Literal {
        if self.variables.len() <= index {
            self.variables.resize(index + 1, Literal::TRUE);
        }
        if self.variables[index] == Literal::TRUE {
            self.variables[index] = self.push(Kind::Variable(index), Vec::new());
        }
        self.variables[index]
    }

    pub fn all(&mut self, inputs: impl IntoIterator<Item = Literal>) -> Literal {
        let mut inputs: Vec<Literal> = inputs
            .into_iter()
            .filter(|&input| input != Literal::TRUE)
            .collect();
        inputs.sort_unstable();
        inputs.dedup();
        match inputs[..] {
            [] => Literal::TRUE,
            [only] => only,
            [Literal::FALSE, ..] => Literal::FALSE,
            _ if inputs.windows(2).any(|pair| pair[0] == !pair[1]) => Literal::FALSE,
            _ => self.gate(inputs.len(), inputs),
        }
    }

    pub fn any(&mut self, inputs: impl IntoIterator<Item = Literal>) -> Literal {
        !self.all(inputs.into_iter().map(Not::not))
    }

    pub fn at_least(&mut self, needs: usize, mut inputs: Vec<Literal>) -> Literal {
        let needs = needs.saturating_sub(
            inputs
                .iter()
                .filter(|&&input| input == Literal::TRUE)
                .count(),
        );
        inputs.retain(|input| input.term() != 0);
        inputs.sort_unstable();
        match needs {
            0 => Literal::TRUE,
            _ if needs > inputs.len() => Literal::FALSE,
            1 => self.any(inputs),
            _ if needs == inputs.len() => self.all(inputs),
            _ => self.gate(needs, inputs),
        }
    }

    pub fn network(&mut self, network: Arc<Network>, inputs: Vec<Literal>) -> Literal {
        self.push(Kind::Network(network), inputs)
    }

    /// A term of the same kind on other inputs.
    pub fn like(&mut self, kind: &Kind, inputs: Vec<Literal>) -> Literal {
        match kind {
            Kind::True => Literal::TRUE,
            Kind::Variable(index) => self.variable(*index),
            Kind::All => self.all(inputs),
            Kind::AtLeast(needs) => self.at_least(*needs, inputs),
            Kind::Network(network) => self.network(network.clone(), inputs),
            Kind::Outputs => self.push(Kind::Outputs, inputs),
        }
    }

    pub fn finish(self, root: Literal) -> Logic {
        Logic {
            terms: self.terms,
            root,
        }
    }
}
