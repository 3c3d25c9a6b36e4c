//! The system's lifetime from those of its components.

use fixedbitset::FixedBitSet;
use itertools::Itertools;

use super::document::{phrase, state};
use super::subject::{Listing, Subject};
use super::{Section, Solution};
use crate::numeric::algebra::{Expr, Function, Node, Ring};

/// Tells whether the system has a lifetime that the data describe.
pub(super) fn write(subject: &Subject, out: &mut Solution) -> bool {
    if !subject.coherent || subject.members.is_empty() {
        return false;
    }
    out.section(Section::Lifetime, "Lifetime");
    if subject.data.is_momentary {
        out.note(
            "Some probability varies with time but follows no lifetime law, so the system has no \
             one lifetime and no mean life. The values above hold at the mission time.",
        );
        return false;
    }
    let rules = subject.system.model.dependence.standby.iter();
    let queues = rules.map(|rule| subject.cold_members(rule).filter(|_| rule.switch == 1.0));
    match queues.collect::<Option<Vec<_>>>() {
        Some(queues) => lifetime(subject, &queues, out),
        None => out.note(
            "In this standby, a spare's life depends on its wait or on its switch, so the lifetime is no formula \
             of the components' own.",
        ),
    }
    if !subject.data.is_timed() && subject.options.horizon.is_some() {
        out.note("No component has a lifetime law, so the horizon has no effect.");
    }
    subject.data.is_timed()
}

/// T as a minimum of maxima, and as a maximum of minima. `queues` has the members of each cold standby.
fn lifetime(subject: &Subject, queues: &[Vec<usize>], out: &mut Solution) {
    let name = Expr::letter("T");
    let mut ends = subject.names.all("T");
    for (&before, &spare) in queues.iter().flat_map(|queue| queue.iter().tuple_windows()) {
        ends[spare] = Expr::sum([ends[before].clone(), ends[spare].clone()]);
    }
    let form = |listing: &Listing, outer, inner| {
        let each = |set: &FixedBitSet| {
            // Of a queue's members, the first ends first and the last ends last.
            let mut deciding = set.clone();
            for queue in queues {
                let mut inside = queue.iter().filter(|&&member| set[member]);
                let _decides = if inner == Function::Min {
                    inside.next()
                } else {
                    inside.next_back()
                };
                inside.for_each(|&member| deciding.remove(member));
            }
            Expr::call(inner, deciding.ones().map(|member| ends[member].clone()))
        };
        listing.all().map_or(Node::Oversized.into(), |sets| {
            Expr::call(outer, sets.iter().map(each).unique())
        })
    };
    let by_cuts = (
        "until the first cut has lost its last member",
        form(&subject.cuts, Function::Min, Function::Max),
    );
    let by_paths = (
        "until the last path has lost its first member",
        form(&subject.paths, Function::Max, Function::Min),
    );
    let (short, long) = if by_paths.1.size() < by_cuts.1.size() {
        (by_paths, by_cuts)
    } else {
        (by_cuts, by_paths)
    };
    let each = Expr::symbol("T", Some("i"), "T");
    let meaning = if subject.independent {
        "a component's lifetime"
    } else if !queues.is_empty() {
        "a component's life from its own start"
    } else {
        "the time at which a component fails"
    };
    let reason = phrase![
        "With ",
        &each,
        format!(" for {meaning}, the system lives {}:", short.0)
    ];
    out.formulas.lifetime = out.result("The lifetime as a formula", reason, &name, &short.1);
    let other = state(&name).equals(&long.1);
    if long.1 != short.1 && !other.rest.is_empty() {
        out.say(phrase![format!("Equally, it lives {}:", long.0)]);
        out.show(other);
    }
}
