//! The states and rates of a system under dependence, and the probability of each state.

use itertools::Itertools;
use num_traits::{One, ToPrimitive};

use super::document::{Line, phrase, state};
use super::markov::{Chain, State};
use super::subject::{Subject, braces};
use super::{Section, Solution};
use crate::error::Result;
use crate::numeric::Semiring;
use crate::numeric::algebra::{Expr, Ring};

/// The sets of failed components that are listed for one state.
const MOST_SETS: usize = 4;

/// Gives the chain, if the system needs one and it is small. Independent components need one only for
/// their rests and their output.
pub(super) fn write(subject: &Subject, out: &mut Solution) -> Result<Option<Chain>> {
    let components = &subject.system.model.components;
    if subject.independent
        && components
            .iter()
            .all(|own| own.output.is_none() && own.duty.is_none())
    {
        return Ok(None);
    }
    let Some(chain) = Chain::of(subject)? else {
        return Ok(None);
    };
    out.section(Section::Dependence, "States and rates");
    let is_lumped = chain.states.iter().any(|own| own.failed.len() > 1);
    out.say(phrase![
        "The rates are constant, so the future depends only on what has failed. The system passes through these \
         working states until it fails.",
        if is_lumped { " States with the same future count as one." } else { "" }
    ]);
    let header = [
        "state",
        "has failed",
        "chance at the start",
        "leads to",
        "at the rate",
    ]
    .map(|title| phrase![title]);
    let rows = chain
        .states
        .iter()
        .enumerate()
        .flat_map(|(index, own)| rows(subject, index, own, &chain));
    let rows = rows.collect_vec();
    let count = rows.len();
    out.table(header.into(), rows.into_iter(), count, "steps");

    if let Some(chances) = chain.chances.as_ref().filter(|_| !subject.independent) {
        let [t, u] = ["t", "u"].map(Expr::letter);
        let [own, leaving, inflow] =
            ["P", "Lambda", "g"].map(|letter| Expr::symbol(letter, Some("i"), letter));
        let stays = |time: &Expr| leaving.times(time).decay();
        let entered = inflow.at(&u).times(&stays(&t.minus(&u))).integral(&t, "u");
        out.say(phrase![
            "A state is left at the sum ",
            &leaving,
            " of its rates. It is entered at the rate ",
            &inflow.at(&u),
            ", which adds up the probabilities of the earlier states, each times its rate to this one. To be in it, \
             the system must have entered it and then stayed:"
        ]);
        out.show(
            state(&own.at(&t)).equals(&own.at(&Expr::zero()).times(&stays(&t)).plus(&entered)),
        );
        out.say(phrase![if subject.data.is_open {
            "State by state, for rates that make no denominator 0:"
        } else {
            "State by state:"
        }]);
        for (index, chance) in chances.iter().enumerate() {
            out.show(state(&Expr::numbered("P", index).at(&t)).equals(&chance.expr(&subject.data)));
        }
    }
    Ok(Some(chain))
}

/// One row for each step, of which the first describes the state.
fn rows(subject: &Subject, index: usize, own: &State, chain: &Chain) -> Vec<Vec<Line>> {
    let set = |failed: &Vec<usize>| match failed[..] {
        [] => "nothing".to_owned(),
        _ => braces(failed.iter().map(|&member| subject.names.shown(member))),
    };
    let mut failed = own.failed.iter().take(MOST_SETS).map(set).join(" or ");
    if own.failed.len() > MOST_SETS {
        failed += &format!(" or {} more", own.failed.len() - MOST_SETS);
    }
    let start = if chain.states[0].start.is_one() {
        Line::new()
    } else {
        phrase![
            &subject
                .data
                .approximately(own.start.to_f64().unwrap_or(0.0))
                .1
        ]
    };
    let mut about = vec![phrase![index.to_string()], phrase![failed], start];
    let mut rows = Vec::new();
    for step in &own.steps {
        let to = step
            .to
            .map_or("failure".to_owned(), |to| format!("state {to}"));
        let when = if step.duty.is_some() {
            ", but 0 during a rest"
        } else {
            ""
        };
        let rate = phrase![&subject.data.rate(&step.rate, &Expr::one()), when];
        rows.push(
            [
                std::mem::replace(&mut about, vec![Line::new(); 3]),
                vec![phrase![to], rate],
            ]
            .concat(),
        );
    }
    if rows.is_empty() {
        rows.push([about, vec![phrase!["no other"], Line::new()]].concat());
    }
    rows
}
