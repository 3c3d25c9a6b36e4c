//! Orders of the variables. None wins on every fault tree, so several are raced.

use crate::structure::Diagram;
use crate::structure::logic::{Kind, Logic};

/// The variables as a depth-first walk meets them, when it takes each gate's inputs by rising `rank`.
fn walk(logic: &Logic, networks: &[Option<Diagram>], rank: impl Fn(usize) -> f64) -> Vec<usize> {
    let (mut order, mut seen, mut pending) = (Vec::new(), vec![false; logic.terms.len()], vec![logic.root.term()]);
    while let Some(index) = pending.pop() {
        if std::mem::replace(&mut seen[index], true) {
            continue;
        }
        let (term, first) = (&logic.terms[index], pending.len());
        pending.extend(term.inputs.iter().map(|input| input.term()));
        match &term.kind {
            Kind::Variable(variable) => order.push(*variable),
            Kind::Network(_) => {
                let swept = networks[index].iter().flat_map(|diagram| &diagram.levels);
                pending.extend(swept.map(|(input, _)| term.inputs[input.index()].term()));
            }
            _ => pending[first..].sort_by(|&a, &b| rank(b).total_cmp(&rank(a))),
        }
    }
    order
}

pub(super) fn candidates(logic: &Logic, networks: &[Option<Diagram>]) -> Vec<Vec<usize>> {
    let mut leaves = vec![1.0_f64; logic.terms.len()];
    for (index, term) in logic.terms.iter().enumerate().filter(|(_, term)| !term.inputs.is_empty()) {
        leaves[index] = term.inputs.iter().map(|input| leaves[input.term()]).sum();
    }
    vec![walk(logic, networks, |term| -leaves[term]), walk(logic, networks, |term| leaves[term])]
}

/// For each variable, its place in an order.
pub(super) fn levels(order: &[usize]) -> Vec<u32> {
    let mut levels = vec![0; order.len()];
    order.iter().zip(0..).for_each(|(&variable, level)| levels[variable] = level);
    levels
}
