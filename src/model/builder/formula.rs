//! Success logic by calls.

use petgraph::graph::NodeIndex;

use super::scope::Scope;
use crate::error::Result;
use crate::model::names::composed;
use crate::model::{Logic, SuccessGraph, copies};

/// Success logic: when a system or a block works, in terms of the components and blocks that do.
///
/// Wherever a formula is wanted, a name will do.
///
/// ```
/// use pathcut::{Format, Formula, Model};
///
/// let pumps = Formula::at_least(2, ["P1", "P2", "P3"]);
/// let plant = Formula::all([Formula::name("power"), pumps]);
/// let built = Model::builder().system(plant).build()?;
///
/// let read = Model::from_formula("power & atleast(2, P1, P2, P3)")?;
/// assert_eq!(built.convert(Format::Toml)?, read.convert(Format::Toml)?);
/// # Ok::<(), pathcut::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Formula {
    /// In postfix order, so that nothing recurses however deep the formula is.
    steps: Vec<Step>,
}

#[derive(Clone, Debug, PartialEq)]
enum Step {
    Name(String),
    /// A gate over so many of the latest operands.
    Gate(Gate, usize),
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Gate {
    All,
    Any,
    AtLeast(usize),
    Not,
}

impl Formula {
    /// Works when the component or the block of this name does.
    pub fn name(name: impl Into<String>) -> Self {
        Self {
            steps: vec![Step::Name(name.into())],
        }
    }

    /// A series system: works when all operands do. Without any, it always works.
    pub fn all(operands: impl IntoIterator<Item = impl Into<Self>>) -> Self {
        Self::gate(Gate::All, operands.into_iter().map(Into::into).collect())
    }

    /// A parallel system: works when some operand does. Without any, it never works.
    pub fn any(operands: impl IntoIterator<Item = impl Into<Self>>) -> Self {
        Self::gate(Gate::Any, operands.into_iter().map(Into::into).collect())
    }

    /// A k-out-of-n system: works when `k` or more operands do, for `k` from 1 to their number.
    pub fn at_least(k: usize, operands: impl IntoIterator<Item = impl Into<Self>>) -> Self {
        Self::gate(
            Gate::AtLeast(k),
            operands.into_iter().map(Into::into).collect(),
        )
    }

    /// Works when the operand has failed. The system may then be non-coherent, which some questions
    /// refuse. A model file holds it only outside blocks.
    pub fn not(operand: impl Into<Self>) -> Self {
        Self::gate(Gate::Not, vec![operand.into()])
    }

    fn gate(gate: Gate, operands: Vec<Self>) -> Self {
        let count = operands.len();
        // The first operand's list grows in place, so that adding to a long formula is cheap.
        let mut operands = operands.into_iter();
        let mut steps = operands.next().map_or_else(Vec::new, |first| first.steps);
        for operand in operands {
            steps.extend(operand.steps);
        }
        steps.push(Step::Gate(gate, count));
        Self { steps }
    }

    pub(super) fn wire(&self, scope: &mut Scope) -> Result<SuccessGraph> {
        let mut logic = Logic::new();
        // Each operand's vertices. A name that has copies has one for each.
        let mut operands: Vec<Vec<NodeIndex>> = Vec::new();
        for (index, step) in self.steps.iter().enumerate() {
            let vertex = match *step {
                Step::Name(ref name) => {
                    let next = self.steps.get(index + 1);
                    let is_alone = matches!(next, None | Some(Step::Gate(Gate::Not, _)));
                    if let Some(&count) = scope.counts.get(&*composed(name)).filter(|_| !is_alone) {
                        let copies = (1..=count).map(|number| copies::name(name, number));
                        let mention =
                            |copy: String| Ok(logic.mention(&copy, scope.resolve(&copy)?));
                        operands.push(copies.map(mention).collect::<Result<_>>()?);
                        continue;
                    }
                    logic.mention(name, scope.resolve(name)?)
                }
                Step::Gate(gate, count) => {
                    let inputs = operands.split_off(operands.len() - count).concat();
                    match gate {
                        Gate::All => logic.all(&inputs),
                        Gate::Any => logic.any(&inputs),
                        Gate::AtLeast(k) => logic.at_least(k, &k.to_string(), &inputs)?,
                        Gate::Not => logic.not_all(&inputs),
                    }
                }
            };
            operands.push(vec![vertex]);
        }
        Ok(logic.finish(operands[0][0]))
    }
}

impl From<&str> for Formula {
    fn from(name: &str) -> Self {
        Self::name(name)
    }
}

impl From<String> for Formula {
    fn from(name: String) -> Self {
        Self::name(name)
    }
}
