//! The expected output until the system fails.

use super::document::{Relation, SHOWN, Statement, phrase, state};
use super::exponentials::Exponentials;
use super::markov::exactly;
use super::sojourn::Stay;
use super::subject::Subject;
use super::{Section, Solution, mean};
use crate::analysis::lifetime::Lifetime;
use crate::numeric::Semiring;
use crate::numeric::algebra::{Expr, Ring};

/// The components that have an output, with it.
fn producers(subject: &Subject) -> Vec<(usize, f64)> {
    let components = subject.system.model.components.iter().enumerate();
    components
        .filter_map(|(index, own)| Some((index, own.output?)))
        .collect()
}

/// Starts the section, and gives the production as a sum over the running times.
fn begin(
    subject: &Subject,
    producers: &[(usize, f64)],
    then: &str,
    out: &mut Solution,
) -> Statement {
    out.section(Section::Lifetime, "Production");
    let [time, chance] = ["W", "a"].map(|letter| Expr::symbol(letter, Some("i"), letter));
    let chance = chance.at(&Expr::letter("t"));
    out.say(phrase![
        "A component produces while it runs and the system works. If it does so with the chance ",
        &chance,
        ", its mean running time is ",
        state(&time).equals(&chance.integral(&mean::end(subject), "t")),
        ". ",
        then
    ]);
    let made = |&(component, output): &(usize, f64)| {
        Expr::float(output).times(&subject.names.of("W", component))
    };
    state(&Expr::letter("E").at(&Expr::letter("Y"))).equals(&Expr::sum(producers.iter().map(made)))
}

const TOTAL: &str =
    "The expected production is the sum of those times, each multiplied by its output:";

pub(super) fn by_states(subject: &Subject, stays: &[Stay], out: &mut Solution) {
    let producers = producers(subject);
    if producers.is_empty() {
        return;
    }
    let production = begin(
        subject,
        &producers,
        "That is the sum of the times in the states in which it runs:",
        out,
    );
    let mut total = Exponentials::default();
    for (component, output) in producers {
        let mut time = Exponentials::default();
        let mut symbols = Vec::new();
        for stay in stays {
            for &(_, duty) in stay
                .state
                .producers
                .iter()
                .filter(|&&(own, _)| own == component)
            {
                time.add(stay.under(duty).value.clone());
                symbols.push(stay.under(duty).symbol.clone());
            }
        }
        out.show(subject.ending(
            state(&subject.names.of("W", component)).equals(&Expr::sum(symbols)),
            &time,
            true,
        ));
        total.add(time.scaled(&exactly(output)));
    }
    out.say(phrase![TOTAL]);
    out.show(subject.ending(production, &total, false));
}

pub(super) fn by_integrals(subject: &Subject, life: &Lifetime, out: &mut Solution) {
    let Some(total) = life.production else {
        return;
    };
    let producers = producers(subject);
    let production = begin(subject, &producers, "Found numerically:", out);
    let about = |value: f64| subject.data.approximately(value).1;
    for (&(component, _), found) in producers.iter().zip(&life.outputs).take(SHOWN) {
        let time = subject.with_unit(&about(found.running_time));
        out.show(state(&subject.names.of("W", component)).then((Relation::About, time)));
    }
    out.say(phrase![TOTAL]);
    out.show(production.then((Relation::About, about(total))));
}
