//! Splits a function into its largest modules, and each of those in turn, by the refinement of
//! partitions (after Ehrenfeucht, Gabow, McConnell and Sullivan 1994).

use itertools::Itertools;

use super::field::Field;
use super::hessian::Hessian;
use super::{Joining, Piece};
use crate::budget::Budget;
use crate::error::Result;
use crate::sorting::Arrange;
use crate::structure::diagram::Bdd;

/// Variables in rising order.
type Set = Vec<usize>;

/// Makes the piece `top` the diagram's function. Gives the piece of each input that matters.
pub(super) fn split(
    bdd: &Bdd,
    top: usize,
    pieces: &mut Vec<Piece>,
    budget: &Budget,
) -> Result<Vec<(usize, usize)>> {
    let hessian = Hessian::new(bdd, budget)?;
    match bdd.levels[..] {
        [] => return Ok(Vec::new()),
        [(only, _)] => {
            if hessian.value != hessian.point[0] {
                pieces[top].as_factor = pieces[top].as_factor.map(|value| Field::ONE - value);
            }
            return Ok(vec![(only.index(), top)]);
        }
        _ => {}
    }

    let mut leaves = Vec::new();
    // Each set with the piece that holds it, and the bond between that piece's parts if it is a product.
    let mut pending = vec![((0..bdd.levels.len()).collect_vec(), None, None::<Field>)];
    while let Some((set, holder, outer_bond)) = pending.pop() {
        let mut own_piece = || {
            let Some(holder): Option<usize> = holder else {
                return top;
            };
            let piece = pieces.len();
            pieces[holder].parts.push(piece);
            pieces.push(Piece::default());
            piece
        };
        if let [only] = set[..] {
            let piece = own_piece();
            let excess = |bond: Field| bond.inverse() * hessian.inverse_slopes[only];
            pieces[piece].as_factor = outer_bond.map(|bond| hessian.point[only] - excess(bond));
            leaves.push((bdd.levels[only].0.index(), piece));
            continue;
        }

        let (parts, bond) = largest_modules(&hessian, &set)?;
        let goes_on = holder.filter(|_| bond.is_some() && bond == outer_bond);
        let piece = goes_on.unwrap_or_else(own_piece);
        if let Some(bond) = bond.filter(|_| goes_on.is_none()) {
            // The whole function has this value when one of the factors is 0.
            let settled = hessian.value - bond.inverse();
            let is_series = settled == hessian.value_without(&set)?;
            pieces[piece].joining = if is_series {
                Joining::Series
            } else {
                Joining::Parallel
            };
            pieces[piece].as_product = Some(settled).filter(|_| piece == top);
        }
        pending.extend(parts.into_iter().map(|part| (part, Some(piece), bond)));
    }
    Ok(leaves)
}

/// The largest modules within one. A product is split in two only, and comes with their bond.
fn largest_modules(hessian: &Hessian, set: &Set) -> Result<(Vec<Set>, Option<Field>)> {
    let first = set[0];
    let mut classes = modules_without(hessian, set, first)?;

    // A class that completes the module around the first variable lies outside its largest one.
    let mut around = vec![first];
    let mut farthest = &classes[0];
    while around.len() < set.len() {
        let is_outside = |class: &&Set| around.binary_search(&class[0]).is_err();
        let Some(next) = classes
            .iter()
            .filter(is_outside)
            .max_by_key(|class| class[class.len() - 1])
        else {
            break;
        };
        farthest = next;
        let mut more = farthest.clone();
        while !more.is_empty() {
            around.append(&mut more);
            around.sort_unstable();
            more = splitters(hessian, &around, set)?;
        }
    }

    let rest = without(set, farthest);
    if splitters(hessian, &rest, set)?.is_empty() {
        let bond = hessian.mixed_bonds(set, &[first], Field::ONE)?[farthest[0]];
        return Ok((vec![rest, farthest.clone()], Some(bond)));
    }
    // The first variable's own module is the largest around it that no outsider splits.
    let mut own = rest;
    while own.len() > 1 {
        let bonds = hessian.mixed_bonds(set, &without(set, &own), Field::ONE)?;
        let size = own.len();
        own.retain(|&member| bonds[member] == bonds[first]);
        if own.len() == size {
            break;
        }
    }
    classes.retain(|class| own.binary_search(&class[0]).is_err());
    classes.push(own);
    Ok((classes, None))
}

/// The others of a set that can tell some members of a part of it apart. A module has none.
fn splitters(hessian: &Hessian, part: &Set, set: &Set) -> Result<Set> {
    let mut others = without(set, part);
    if part.len() == 1 || others.is_empty() {
        return Ok(Vec::new());
    }
    let differences = hessian.mixed_bonds(set, part, Field::ZERO)?;
    others.retain(|&other| differences[other] != Field::ZERO);
    Ok(others)
}

/// The largest modules within a set that do not hold one of its variables.
fn modules_without(hessian: &Hessian, set: &Set, left_out: usize) -> Result<Vec<Set>> {
    let mut modules = Vec::new();
    let mut open = vec![without(set, &[left_out])];
    while !open.is_empty() {
        let marks = marks_by_outsiders(hessian, set, &open)?;
        for mut class in std::mem::take(&mut open) {
            class.arrange_by_key(|&member| marks[member]);
            for run in class.chunk_by(|&a, &b| marks[a] == marks[b]) {
                if run.len() == 1 || run.len() == class.len() {
                    modules.push(run.to_vec());
                } else {
                    open.push(run.to_vec());
                }
            }
        }
    }
    Ok(modules)
}

/// Marks the members of some classes, so that two of one class differ just if an outsider tells them
/// apart.
///
/// A pass tries some classes against all the rest. Each class takes part in another half of the passes, so
/// that every other class sits out one of those (Sperner). Nine passes then serve 126 classes.
fn marks_by_outsiders(hessian: &Hessian, set: &Set, classes: &[Set]) -> Result<Vec<Field>> {
    let mut marks = vec![Field::ZERO; hessian.point.len()];
    if classes.iter().all(|class| class.len() == 1) {
        return Ok(marks);
    }
    let mut passes = 1_usize;
    while num_integer::binomial(passes, passes.div_ceil(2)) < classes.len() {
        passes += 1;
    }
    let turns = (0..passes).combinations(passes.div_ceil(2));
    let turns = turns.zip(classes).collect_vec();
    for pass in 0..passes {
        let tried = turns.iter().filter(|(own, _)| own.contains(&pass));
        let tried = tried
            .flat_map(|(_, class)| *class)
            .copied()
            .sorted_unstable()
            .collect_vec();
        let bonds = hessian.mixed_bonds(set, &without(set, &tried), Field::ONE)?;
        for member in tried {
            marks[member] = marks[member] + bonds[member];
        }
    }
    Ok(marks)
}

fn without(set: &[usize], part: &[usize]) -> Set {
    let is_outside = |member: &usize| part.binary_search(member).is_err();
    set.iter().copied().filter(is_outside).collect()
}
