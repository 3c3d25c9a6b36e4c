//! The modules of a structure function (Birnbaum and Esary 1965), however it was written.
//!
//! A module is a set of variables that acts on the system through one state of its own. Those that
//! overlap no other form a tree. Preprocessing has found the modules that the wiring shows, and
//! `search` finds the rest in each of their diagrams.

mod field;
mod hessian;
mod search;

use field::Field;

use super::diagram::Input;
use super::preprocess::Body;
use super::{Structure, gates};
use crate::budget::Budget;
use crate::error::Result;

/// How a module is made of its parts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Joining {
    Series,
    Parallel,
    /// So many must work, which is more than one and not all.
    Vote(usize),
    /// In no simpler way, or with negations.
    #[default]
    Other,
}

/// The modules that overlap no other, each after those inside it. The last is the whole, and a system
/// of one variable or none has no modules.
#[derive(Debug, Default)]
pub(crate) struct ModuleTree {
    pub modules: Vec<(Joining, Vec<Input>)>,
}

/// A variable or a module under construction. It comes before its parts.
///
/// Series, parallel and "exclusive or" are *products*: the function less some value has one factor for
/// each part, which is that part less its own value. That value is 0 in a series, 1 in parallel, and ½
/// under "exclusive or". A product within a product is no module of its own if their values agree.
#[derive(Default)]
struct Piece {
    variable: Option<usize>,
    parts: Vec<usize>,
    joining: Joining,
    /// Its value as a product, and as a factor of one, where the two may come from different diagrams.
    as_product: Option<Field>,
    as_factor: Option<Field>,
}

impl Structure {
    /// Takes a few passes over a diagram for each module that is hidden in it.
    pub fn module_tree(&self, budget: &Budget) -> Result<ModuleTree> {
        let mut pieces = vec![Piece::default()];
        // Each of the wiring's modules that matters, with its piece.
        let mut pending = vec![(self.modules.len() - 1, 0)];
        while let Some((index, top)) = pending.pop() {
            let module = &self.modules[index];
            let leaves = match module.body {
                Body::Vote(needs) => split_vote(needs, module.inputs.len(), top, &mut pieces),
                _ => search::split(self.diagram(index, budget)?, top, &mut pieces, budget)?,
            };
            if leaves.is_empty() && index + 1 < self.modules.len() {
                return self.module_tree_of_whole(budget);
            }
            for (position, piece) in leaves {
                match module.inputs[position] {
                    Input::Variable(variable) => pieces[piece].variable = Some(variable),
                    Input::Module(inner) => pending.push((inner, piece)),
                }
            }
        }
        Ok(ModuleTree::of(&pieces, self.coherent))
    }

    /// Negations can make a part constant, which the diagram around it does not know.
    fn module_tree_of_whole(&self, budget: &Budget) -> Result<ModuleTree> {
        let mut pieces = vec![Piece::default()];
        let whole = gates::compile(&self.logic, budget)?;
        for (variable, piece) in search::split(&whole, 0, &mut pieces, budget)? {
            pieces[piece].variable = Some(variable);
        }
        Ok(ModuleTree::of(&pieces, self.coherent))
    }
}

/// Gives the piece of each input.
fn split_vote(
    needs: usize,
    count: usize,
    top: usize,
    pieces: &mut Vec<Piece>,
) -> Vec<(usize, usize)> {
    let (joining, value) = match needs {
        _ if count == 1 => return vec![(0, top)],
        1 => (Joining::Parallel, Some(Field::ONE)),
        _ if needs == count => (Joining::Series, Some(Field::ZERO)),
        _ => (Joining::Vote(needs), None),
    };
    let parts = pieces.len()..pieces.len() + count;
    pieces.resize_with(parts.end, || Piece {
        as_factor: value,
        ..Piece::default()
    });
    pieces[top].parts = parts.clone().collect();
    pieces[top].joining = joining;
    pieces[top].as_product = value;
    parts.enumerate().collect()
}

impl ModuleTree {
    fn of(pieces: &[Piece], is_coherent: bool) -> Self {
        let is_dissolved =
            |piece: &Piece| piece.as_product.is_some() && piece.as_product == piece.as_factor;
        let mut tree = Self::default();
        let mut inputs: Vec<Option<Input>> = vec![None; pieces.len()];
        for (index, piece) in pieces.iter().enumerate().rev() {
            inputs[index] = piece.variable.map(Input::Variable);
            if piece.parts.is_empty() || is_dissolved(piece) {
                continue;
            }
            let mut parts = Vec::new();
            let mut pending = piece.parts.clone();
            while let Some(part) = pending.pop() {
                if is_dissolved(&pieces[part]) {
                    pending.extend(&pieces[part].parts);
                }
                parts.extend(inputs[part]);
            }
            inputs[index] = Some(Input::Module(tree.modules.len()));
            let joining = if is_coherent {
                piece.joining
            } else {
                Joining::Other
            };
            tree.modules.push((joining, parts));
        }
        tree
    }
}
