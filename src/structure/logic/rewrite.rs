//! Rewrites that keep the function and uncover independent modules.

use foldhash::HashMap;

use super::modules::Visits;
use super::{Builder, Kind, Logic, Signal};
use crate::budget::Budget;
use crate::error::Result;

const ROUNDS: usize = 8;

pub(crate) fn simplify(mut logic: Logic, budget: &Budget) -> Result<Logic> {
    logic = coalesce(&logic);
    for _ in 0..ROUNDS {
        budget.check()?;
        let before = size(&logic);
        logic = coalesce(&bundle(&logic));
        if size(&logic) >= before {
            break;
        }
    }
    Ok(cluster(&logic))
}

fn size(logic: &Logic) -> usize {
    logic.terms.iter().map(|term| term.inputs.len()).sum()
}

/// Builds the logic anew from its leaves. `rule` makes each term that is in use, given what earlier terms became.
fn rebuild(logic: &Logic, mut rule: impl FnMut(&mut Builder, usize, &[Signal]) -> Signal) -> Logic {
    let (mut builder, mut renamed) = (Builder::new(), Vec::with_capacity(logic.terms.len()));
    for (index, &uses) in logic.uses().iter().enumerate() {
        let signal = if uses == 0 { Signal::TRUE } else { rule(&mut builder, index, &renamed) };
        renamed.push(signal);
    }
    builder.finish(logic.root.through(&renamed))
}

fn renamed_inputs(inputs: &[Signal], renamed: &[Signal]) -> Vec<Signal> {
    inputs.iter().map(|input| input.through(renamed)).collect()
}

/// `all(a, all(b, c))` becomes `all(a, b, c)`, where nothing else uses the inner gate.
fn coalesce(logic: &Logic) -> Logic {
    let (uses, is_all) = (logic.uses(), |index: usize| matches!(logic.terms[index].kind, Kind::All));
    let mut absorbed = vec![false; logic.terms.len()];
    for index in (0..logic.terms.len()).filter(|&index| uses[index] > 0 && is_all(index)) {
        for input in logic.terms[index].inputs.iter().filter(|input| !input.is_negated()) {
            absorbed[input.term()] = uses[input.term()] == 1 && is_all(input.term());
        }
    }
    rebuild(logic, |builder, index, renamed| {
        if absorbed[index] {
            return Signal::TRUE;
        }
        let (mut inputs, mut pending) = (Vec::new(), vec![index]);
        while let Some(term) = pending.pop() {
            for input in &logic.terms[term].inputs {
                if absorbed[input.term()] { pending.push(input.term()) } else { inputs.push(input.through(renamed)) }
            }
        }
        builder.like(&logic.terms[index].kind, inputs)
    })
}

/// Signals that always appear together become one gate, and so one variable if they are independent of the rest.
fn bundle(logic: &Logic) -> Logic {
    let uses = logic.uses();
    let mut users: Vec<Vec<Signal>> = vec![Vec::new(); logic.terms.len()];
    for (index, term) in logic.terms.iter().enumerate().filter(|&(index, _)| uses[index] > 0) {
        if matches!(term.kind, Kind::All) {
            for input in term.inputs.iter().filter(|input| uses[input.term()] > 1) {
                users[input.term()].push(Signal::of(index).negated_if(input.is_negated()));
            }
        }
    }
    let mut first_with = HashMap::default();
    let mut leader: Vec<usize> = (0..logic.terms.len()).collect();
    for (index, users) in users.iter().enumerate().filter(|(index, users)| users.len() == uses[*index] as usize) {
        if users.len() > 1 && users.iter().all(|user| user.is_negated() == users[0].is_negated()) {
            let terms: Vec<usize> = users.iter().map(|user| user.term()).collect();
            leader[index] = *first_with.entry(terms).or_insert(index);
        }
    }
    rebuild(logic, |builder, index, renamed| {
        let term = &logic.terms[index];
        if !matches!(term.kind, Kind::All) {
            return builder.like(&term.kind, renamed_inputs(&term.inputs, renamed));
        }
        let mut inputs = term.inputs.clone();
        inputs.sort_by_key(|input| leader[input.term()]);
        let bundles = inputs.chunk_by(|a, b| leader[a.term()] == leader[b.term()]);
        let bundles: Vec<Signal> = bundles.map(|bundle| builder.all(renamed_inputs(bundle, renamed))).collect();
        builder.all(bundles)
    })
}

/// Among a gate's inputs, each cluster that shares nothing with anything else gets a gate of its own.
fn cluster(logic: &Logic) -> Logic {
    let visits = Visits::new(logic);
    rebuild(logic, |builder, index, renamed| {
        let term = &logic.terms[index];
        if !matches!(term.kind, Kind::All) {
            return builder.like(&term.kind, renamed_inputs(&term.inputs, renamed));
        }
        let mut inputs = term.inputs.clone();
        inputs.sort_by_key(|input| visits.span(input.term()));
        let (mut independent, mut shared, mut rest) = (Vec::new(), Vec::new(), &inputs[..]);
        while let Some(head) = rest.first() {
            let (first, mut last) = visits.span(head.term());
            let overlapping = rest.iter().take_while(|input| {
                let span = visits.span(input.term());
                (span.0 <= last).then(|| last = last.max(span.1)).is_some()
            });
            let cluster;
            (cluster, rest) = rest.split_at(overlapping.count());
            let cluster = renamed_inputs(cluster, renamed);
            if visits.encloses(index, (first, last)) {
                independent.push(builder.all(cluster))
            } else {
                shared.extend(cluster)
            }
        }
        shared.push(builder.all(independent));
        builder.all(shared)
    })
}
