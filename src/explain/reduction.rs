//! The steps of a system that needs no keystone: its modules are in series, in parallel, or votes of
//! like parts.

use itertools::Itertools;
use num_bigint::BigUint;

use super::document::{Relation, SHOWN, phrase, state};
use super::subject::Subject;
use super::{Section, Solution};
use crate::analysis::Branch;
use crate::numeric::algebra::{Expr, Node, Polynomial, Ring};
use crate::numeric::{Decimal, Semiring};
use crate::structure::{Input, Joining};

/// The steps have values in a system of up to so many components; of up to the second number if they
/// have more symbols than the third.
const MOST_COMPONENTS: [usize; 2] = [200, 16];
const FEW_SYMBOLS: usize = 2;
/// A binomial sum of more terms is not written out.
const MOST_TERMS: usize = 6;

pub(super) fn applies(subject: &Subject) -> bool {
    let is_simple = |module: &Branch| match module.joining {
        Joining::Series | Joining::Parallel => true,
        Joining::Vote(_) => module
            .parts
            .iter()
            .all(|&part| are_alike(subject, part, module.parts[0])),
        Joining::Other => false,
    };
    !subject.modules.is_empty() && subject.modules.iter().all(is_simple)
}

/// Whether two parts are sure to have one reliability.
fn are_alike(subject: &Subject, one: Input, other: Input) -> bool {
    let mut pending = vec![(one, other)];
    while let Some(pair) = pending.pop() {
        match pair {
            (Input::Variable(a), Input::Variable(b)) if subject.data.p[a] == subject.data.p[b] => {}
            (Input::Module(a), Input::Module(b)) => {
                let [a, b] = [a, b].map(|module| &subject.modules[module]);
                if (a.joining, a.parts.len()) != (b.joining, b.parts.len()) {
                    return false;
                }
                pending.extend(a.parts.iter().copied().zip(b.parts.iter().copied()));
            }
            _ => return false,
        }
    }
    true
}

pub(super) fn write(subject: &Subject, out: &mut Solution) {
    let has_votes = subject
        .modules
        .iter()
        .any(|module| matches!(module.joining, Joining::Vote(_)));
    let heading = if has_votes {
        "Reliability by reduction"
    } else {
        "Reliability by series-parallel reduction"
    };
    out.section(Section::Steps, heading);
    out.say(phrase![
        "The system needs no keystone. In series the reliabilities multiply, and in parallel the chances of \
         failure do.",
        if has_votes { " Among like parts, the number that work is binomial." } else { "" }
    ]);

    let data = &subject.data;
    let has_symbols = data.now.is_none() && data.atoms.len() > FEW_SYMBOLS;
    let is_small = subject.members.len() <= MOST_COMPONENTS[usize::from(has_symbols)];
    let components = data.for_steps().filter(|_| is_small);
    let mut values: Vec<Polynomial> = Vec::new();
    for (index, module) in subject.modules.iter().enumerate().take(SHOWN) {
        let symbols = subject.parts_of(module, ["p", "r"]);
        let mut chain = state(&subject.of_module("r", index)).equals(&formula(
            subject,
            module.joining,
            symbols,
        ));
        if let Some(components) = &components {
            let parts = module
                .parts
                .iter()
                .map(|part| part.pick(components, &values).clone())
                .collect_vec();
            let short = |value| {
                data.value(value)
                    .map_or(Node::Oversized.into(), |(_, expr)| expr)
            };
            let filled = filled(subject, module.joining, parts.iter().map(short).collect());
            values.push(value(module.joining, parts));
            let value = data.value(&values[index]);
            chain = chain
                .then((
                    value.as_ref().map_or(Relation::Equal, |value| value.0),
                    filled,
                ))
                .then(value);
        }

        let what = match module.block {
            _ if index + 1 == subject.modules.len() => "The whole system".into(),
            Some(block) => format!(
                "The block {}, {},",
                subject.system.model.wiring.blocks[block].name,
                subject.braces(&module.components)
            ),
            None => format!("The module {}", subject.braces(&module.components)),
        };
        let count = module.parts.len();
        let how = match module.joining {
            Joining::Series => format!("has {count} parts in series"),
            Joining::Vote(needs) => format!("is a {needs}-out-of-{count} system"),
            _ => format!("has {count} parts in parallel"),
        };
        out.say(phrase![format!(
            "{what} {how}{}",
            if chain.rest.is_empty() { '.' } else { ':' }
        )]);
        out.show(chain);
    }
    if subject.modules.len() > SHOWN {
        out.note(format!(
            "Only the first {SHOWN} of the {} reductions are shown.",
            subject.modules.len()
        ));
    }
}

/// In symbols. A vote's parts all have the reliability of the first.
fn formula(subject: &Subject, joining: Joining, parts: Vec<Expr>) -> Expr {
    match joining {
        Joining::Series => Expr::product(parts),
        Joining::Vote(needs) => {
            let [count, j] = [Expr::whole(parts.len()), Expr::letter("j")];
            let ways = Expr::from(Node::Binomial(count.clone(), j.clone()));
            let term = ways
                .times(&parts[0].power(&j))
                .times(&parts[0].rest().power(&count.minus(&j)));
            Node::Series(term, Expr::whole(needs), count).into()
        }
        _ => subject.either(parts),
    }
}

/// With the parts' values put in.
fn filled(subject: &Subject, joining: Joining, parts: Vec<Expr>) -> Expr {
    match joining {
        Joining::Vote(needs) if parts.len() - needs < MOST_TERMS => {
            let count = parts.len();
            Expr::sum((needs..=count).map(|working| {
                let [works, fails] = [
                    parts[0].power(&Expr::whole(working)),
                    parts[0].rest().power(&Expr::whole(count - working)),
                ];
                Expr::constant(ways(count, working))
                    .times(&works)
                    .times(&fails)
            }))
        }
        _ => formula(subject, joining, parts),
    }
}

fn value(joining: Joining, parts: Vec<Polynomial>) -> Polynomial {
    match joining {
        Joining::Series => Polynomial::product(parts),
        Joining::Vote(needs) => {
            // Horner's rule in p, with a further factor q for each part that need not work.
            let (p, q) = (&parts[0], parts[0].rest());
            let mut sum = Polynomial::zero();
            let mut failed = Polynomial::one();
            for working in (needs..=parts.len()).rev() {
                sum = sum
                    .times(p)
                    .plus(&failed.times(&Polynomial::constant(ways(parts.len(), working))));
                failed = failed.times(&q);
            }
            sum.times(&Polynomial::product(vec![p.clone(); needs]))
        }
        _ => Polynomial::coproduct(parts),
    }
}

fn ways(count: usize, working: usize) -> Decimal {
    let ways = (0..working).fold(BigUint::from(1_u8), |ways, taken| {
        ways * (count - taken) / (taken + 1)
    });
    Decimal::parse(&ways.to_string()).unwrap_or_default()
}
