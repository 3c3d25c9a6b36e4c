//! Rewrites that keep the function and uncover independent modules.
//!
//! Each is one pass, in about linear time. SCRAM and XFTA preprocess fault trees by rules of the
//! same kinds.

use std::cmp::Reverse;

use fixedbitset::FixedBitSet;
use foldhash::HashMap;
use itertools::Itertools;

use super::modules::Visits;
use super::{Builder, Kind, Literal, Logic, Term};
use crate::budget::Budget;
use crate::error::Result;
use crate::sorting::{Arrange, Arranged};

/// The rewrites take turns while the logic shrinks, but at most so often.
const ROUNDS: usize = 8;

/// The same function, with fewer and more independent terms.
pub(crate) fn simplify(mut logic: Logic, budget: &Budget) -> Result<Logic> {
    logic = coalesce(&logic);
    // Every rewrite is about terms in several places.
    if logic.uses().iter().all(|&uses| uses < 2) {
        return Ok(logic);
    }
    for _ in 0..ROUNDS {
        budget.check()?;
        let before = size(&logic);
        logic = [assume, bundle, factor, factor_votes]
            .iter()
            .fold(logic, |logic, rewrite| coalesce(&rewrite(&logic)));
        if size(&logic) >= before {
            break;
        }
    }
    Ok(cluster(&logic))
}

fn size(logic: &Logic) -> usize {
    logic.terms.iter().map(|term| term.inputs.len()).sum()
}

/// Builds the logic anew from its leaves. `rule` makes each term that is in use, given what earlier
/// terms became.
fn rebuild(
    logic: &Logic,
    mut rule: impl FnMut(&mut Builder, usize, &[Literal]) -> Literal,
) -> Logic {
    let mut builder = Builder::new();
    let mut renamed = Vec::with_capacity(logic.terms.len());
    for (index, &uses) in logic.uses().iter().enumerate() {
        let literal = if uses == 0 {
            Literal::TRUE
        } else {
            rule(&mut builder, index, &renamed)
        };
        renamed.push(literal);
    }
    builder.finish(logic.root.through(&renamed))
}

/// The same, where `rule` makes only the "all" gates, and the other terms stay as they are.
fn rebuild_conjunctions(
    logic: &Logic,
    mut rule: impl FnMut(&mut Builder, usize, &[Literal]) -> Literal,
) -> Logic {
    rebuild(logic, |builder, index, renamed| match &logic.terms[index] {
        Term {
            kind: Kind::All, ..
        } => rule(builder, index, renamed),
        Term { kind, inputs } => builder.like(kind, renamed_inputs(inputs, renamed)),
    })
}

fn renamed_inputs(inputs: &[Literal], renamed: &[Literal]) -> Vec<Literal> {
    inputs.iter().map(|input| input.through(renamed)).collect()
}

/// `all(a, all(b, c))` becomes `all(a, b, c)`, where nothing else uses the inner gate.
fn coalesce(logic: &Logic) -> Logic {
    let uses = logic.uses();
    let is_all = |index: usize| matches!(logic.terms[index].kind, Kind::All);
    let mut absorbed = vec![false; logic.terms.len()];
    for index in (0..logic.terms.len()).filter(|&index| uses[index] > 0 && is_all(index)) {
        for input in logic.terms[index]
            .inputs
            .iter()
            .filter(|input| !input.is_negated())
        {
            absorbed[input.term()] = uses[input.term()] == 1 && is_all(input.term());
        }
    }
    rebuild(logic, |builder, index, renamed| {
        if absorbed[index] {
            return Literal::TRUE;
        }
        let mut inputs = Vec::new();
        let mut pending = vec![index];
        while let Some(term) = pending.pop() {
            for input in &logic.terms[term].inputs {
                if absorbed[input.term()] {
                    pending.push(input.term())
                } else {
                    inputs.push(input.through(renamed))
                }
            }
        }
        builder.like(&logic.terms[index].kind, inputs)
    })
}

/// In `all(a, g)`, whatever only `g` leads to may take `a` as true.
fn assume(logic: &Logic) -> Logic {
    /// Each gate keeps a bit for each shared term. Past this many in all, the rewrite is left out.
    const MOST_BITS: usize = 1 << 28;
    let uses = logic.uses();
    let shared: Vec<usize> = (0..uses.len()).filter(|&index| uses[index] > 1).collect();
    let bit = |literal: Literal| {
        shared
            .binary_search(&literal.term())
            .ok()
            .map(|at| 2 * at + usize::from(literal.is_negated()))
    };
    if shared.len() * uses.len() > MOST_BITS {
        return logic.clone();
    }
    // What holds on every way from the root to each gate.
    let mut known: Vec<Option<FixedBitSet>> = vec![None; uses.len()];
    let mut inputs: Vec<Vec<Literal>> = vec![Vec::new(); uses.len()];
    known[logic.root.term()] = Some(FixedBitSet::with_capacity(2 * shared.len()));
    for (index, term) in logic.terms.iter().enumerate().rev() {
        let Some(mut here) = known[index].take() else {
            continue;
        };
        let holds = |literal| {
            bit(literal).is_some_and(|bit| here[bit]) && !matches!(term.kind, Kind::Network(_))
        };
        let decided = |&input: &Literal| {
            if holds(input) {
                Literal::TRUE
            } else if holds(!input) {
                Literal::FALSE
            } else {
                input
            }
        };
        inputs[index] = term.inputs.iter().map(decided).collect();
        if matches!(term.kind, Kind::All) {
            here.extend(inputs[index].iter().filter_map(|&input| bit(input)));
        }
        for input in inputs[index]
            .iter()
            .filter(|input| !logic.terms[input.term()].inputs.is_empty())
        {
            known[input.term()]
                .get_or_insert_with(|| here.clone())
                .intersect_with(&here);
        }
    }
    rebuild(logic, |builder, index, renamed| {
        builder.like(
            &logic.terms[index].kind,
            renamed_inputs(&inputs[index], renamed),
        )
    })
}

/// `any(all(a, x), all(a, y))` becomes `all(a, any(x, y))`, for the most common `a` first.
fn factor(logic: &Logic) -> Logic {
    let uses = logic.uses();
    rebuild_conjunctions(logic, |builder, index, renamed| {
        // An "any" is stored as a negated "all" of negations, so its branches are the negated gates
        // among the inputs.
        let mut branches = Vec::new();
        let mut inputs = Vec::new();
        for input in &logic.terms[index].inputs {
            let new = input.through(renamed);
            let term = builder.term(new);
            if uses[input.term()] == 1 && new.is_negated() && matches!(term.kind, Kind::All) {
                branches.push(term.inputs.clone());
            } else {
                inputs.push(new);
            }
        }

        let mut holders = HashMap::<Literal, Vec<usize>>::default();
        for (at, branch) in branches.iter().enumerate() {
            for &input in branch {
                holders.entry(input).or_default().push(at);
            }
        }
        for (_, mut group) in holders
            .into_iter()
            .arranged_by_key(|(input, group)| (Reverse(group.len()), *input))
        {
            group.retain(|&at| !branches[at].is_empty());
            if group.len() > 1 {
                let group = group
                    .iter()
                    .map(|&at| std::mem::take(&mut branches[at]))
                    .collect_vec();
                inputs.push(!factored(builder, 1, &group));
            }
        }
        for branch in branches.into_iter().filter(|branch| !branch.is_empty()) {
            inputs.push(!builder.all(branch));
        }
        builder.all(inputs)
    })
}

/// `atleast(2, all(a, x), all(a, y), all(a, z))` becomes `all(a, atleast(2, x, y, z))`, as like
/// trains on one supply need.
fn factor_votes(logic: &Logic) -> Logic {
    rebuild(logic, |builder, index, renamed| {
        let Term { kind, inputs } = &logic.terms[index];
        let inputs = renamed_inputs(inputs, renamed);
        let is_conjunction =
            |input: &Literal| !input.is_negated() && matches!(builder.term(*input).kind, Kind::All);
        match *kind {
            Kind::AtLeast(needs) if inputs.iter().all(is_conjunction) => {
                let branches = inputs
                    .iter()
                    .map(|&input| builder.term(input).inputs.clone())
                    .collect_vec();
                factored(builder, needs, &branches)
            }
            _ => builder.like(kind, inputs),
        }
    })
}

/// At least so many of these conjunctions, with what they all have in front.
fn factored(builder: &mut Builder, needs: usize, branches: &[Vec<Literal>]) -> Literal {
    let mut common = branches[0].clone();
    common.retain(|input| {
        branches
            .iter()
            .all(|branch| branch.binary_search(input).is_ok())
    });
    let mut rests = Vec::new();
    for branch in branches {
        let own = branch
            .iter()
            .copied()
            .filter(|input| common.binary_search(input).is_err());
        rests.push(builder.all(own));
    }
    common.push(builder.at_least(needs, rests));
    builder.all(common)
}

/// Literals that always appear together become one gate, and so one variable if they are
/// independent of the rest.
fn bundle(logic: &Logic) -> Logic {
    let uses = logic.uses();
    let mut users: Vec<Vec<Literal>> = vec![Vec::new(); logic.terms.len()];
    for (index, term) in logic
        .terms
        .iter()
        .enumerate()
        .filter(|&(index, _)| uses[index] > 0)
    {
        if matches!(term.kind, Kind::All) {
            for input in term.inputs.iter().filter(|input| uses[input.term()] > 1) {
                users[input.term()].push(Literal::of(index).negated_if(input.is_negated()));
            }
        }
    }
    let mut first_with = HashMap::default();
    let mut leader: Vec<usize> = (0..logic.terms.len()).collect();
    for (index, users) in users
        .iter()
        .enumerate()
        .filter(|(index, users)| users.len() == uses[*index] as usize)
    {
        if users.len() > 1
            && users
                .iter()
                .all(|user| user.is_negated() == users[0].is_negated())
        {
            let terms: Vec<usize> = users.iter().map(|user| user.term()).collect();
            leader[index] = *first_with.entry(terms).or_insert(index);
        }
    }
    rebuild_conjunctions(logic, |builder, index, renamed| {
        let mut inputs = logic.terms[index].inputs.clone();
        inputs.arrange_by_key(|input| leader[input.term()]);
        let bundles = inputs.chunk_by(|a, b| leader[a.term()] == leader[b.term()]);
        let bundles: Vec<Literal> = bundles
            .map(|bundle| builder.all(renamed_inputs(bundle, renamed)))
            .collect();
        builder.all(bundles)
    })
}

/// Among a gate's inputs, each cluster that shares nothing with anything else gets a gate of its
/// own.
fn cluster(logic: &Logic) -> Logic {
    let visits = Visits::new(logic);
    rebuild_conjunctions(logic, |builder, index, renamed| {
        let mut inputs = logic.terms[index].inputs.clone();
        inputs.arrange_by_key(|input| visits.span(input.term()));
        let mut independent = Vec::new();
        let mut shared = Vec::new();
        let mut rest = &inputs[..];
        while let Some(head) = rest.first() {
            // A cluster is a run of inputs whose spans overlap.
            let (first, mut last) = visits.span(head.term());
            let mut size = 0;
            while let Some(input) = rest.get(size)
                && visits.span(input.term()).0 <= last
            {
                last = last.max(visits.span(input.term()).1);
                size += 1;
            }
            let cluster = renamed_inputs(&rest[..size], renamed);
            rest = &rest[size..];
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
