//! The system's lifetime from those of its components, and its mean by integration.

use std::collections::BTreeMap;

use itertools::Itertools;
use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{One, ToPrimitive, Zero};

use super::data::{Atom, Rate, Term, approximately};
use super::document::{Relation, phrase, state};
use super::subject::{Listing, Subject, braces};
use super::{Formula, Solution};
use crate::error::{ErrorKind, Result};
use crate::numeric::Semiring;
use crate::numeric::algebra::{Expr, Function, Monomial, Node, Polynomial, Ring};

/// The most exponentials that are integrated exactly. Their common denominator grows with each.
const MOST_TERMS: usize = 600;
/// With more bits in its denominator, a mean life is shown as a decimal.
const LONG_DENOMINATOR: u64 = 100;
/// With more than these, it is kept as one too.
const HUGE_DENOMINATOR: u64 = 1000;

pub(super) fn write(subject: &Subject, expanded: &Polynomial, out: &mut Solution) -> Result<()> {
    if !subject.coherent || subject.members.is_empty() {
        return Ok(());
    }
    out.section("Lifetime");
    if subject.data.is_momentary {
        out.note(
            "Some probability varies with time but follows no lifetime law, so the system has no \
             one lifetime and no mean life. The values above hold at the mission time.",
        );
        return Ok(());
    }
    match subject.system.model.dependence.standby.first() {
        None => lifetime(subject, out),
        Some(rule) => out.note(format!(
            "{} are in standby. A spare's life does not run beside the others' but after them, so \
             the lifetime is no minimum or maximum of the components' own.",
            braces(rule.members.iter().map(|&member| {
                let model = &subject.system.model;
                model.wiring.name_of(member, &model.components)
            }))
        )),
    }
    if subject.data.is_timed() {
        let mean = Expr::letter("E").at(&Expr::letter("T"));
        if !subject.independent || subject.data.has_laws() || expanded.len() > MOST_TERMS {
            numeric_mean(subject, &mean, out)?;
        } else {
            exact_mean(subject, &subject.data.terms(expanded), &mean, out);
        }
    }
    Ok(())
}

/// T as a minimum of maxima, and as a maximum of minima.
fn lifetime(subject: &Subject, out: &mut Solution) {
    let name = Expr::letter("T");
    let lives = subject.names.all("T");
    let form = |listing: &Listing, outer, inner| {
        let each = |set: &fixedbitset::FixedBitSet| {
            Expr::call(inner, set.ones().map(|member| lives[member].clone()))
        };
        listing.all().map_or(Node::Oversized.into(), |sets| {
            Expr::call(outer, sets.iter().map(each))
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

fn area(subject: &Subject) -> Expr {
    Node::Integral(subject.reliability()).into()
}

fn numeric_mean(subject: &Subject, mean: &Expr, out: &mut Solution) -> Result<()> {
    let system = subject.system;
    let symbolic = subject.data.atoms.iter().any(|atom| match atom {
        Atom::Decay(_, unit) => *unit != Expr::one(),
        other => matches!(other, Atom::Symbol(_)),
    });
    if symbolic {
        out.note(
            "The mean life has no short formula. With a value for each symbol (--set), it is \
             found as a number.",
        );
        return Ok(());
    }
    match system.budget.if_affordable(system.mean_life()) {
        Ok(Some(value)) => {
            out.say(phrase![
                "The mean life is the area under the reliability curve, here found numerically:"
            ]);
            let relation = if value.is_finite() {
                Relation::About
            } else {
                Relation::Equal
            };
            out.show(
                state(mean)
                    .equals(&area(subject))
                    .then((relation, approximately(value).1)),
            );
            out.formulas.mttf = Formula::new(&Expr::float(value)).filter(|_| value.is_finite());
        }
        Ok(None) => {
            out.note("The mean life takes too long to find here; `pathcut lifetime` gives it.")
        }
        Err(error) if error.kind() == ErrorKind::Input => {
            out.note(format!("There is no mean life: {}.", error.message()))
        }
        Err(error) => return Err(error),
    }
    Ok(())
}

/// The mean life of a sum of exponentials, term by term.
fn exact_mean(subject: &Subject, terms: &[Term], mean: &Expr, out: &mut Solution) {
    let data = &subject.data;
    if terms.iter().any(|term| term.rate.is_empty()) {
        out.say(phrase![
            "The mean life is the area under the reliability curve, which here does not fall to 0:"
        ]);
        return out.show(
            state(mean)
                .equals(&area(subject))
                .equals(&Node::Infinity.into()),
        );
    }
    let a = Expr::letter("a");
    let one = Expr::one();
    let rule =
        state(&Node::Integral(a.times(&Expr::letter("t")).decay()).into()).equals(&one.over(&a));
    out.say(phrase![
        "The mean life is the area under the reliability curve. Term by term, with ",
        rule,
        ":"
    ]);
    let integrals = terms.iter().map(
        |Term {
             coefficient,
             plain,
             rate,
         }| {
            let size = if coefficient.is_negative() {
                -coefficient
            } else {
                coefficient.clone()
            };
            let integral = Expr::constant(size)
                .times(&data.monomial(plain))
                .over(&data.rate(rate, &one));
            if coefficient.is_negative() {
                integral.negated()
            } else {
                integral
            }
        },
    );
    let integrals = Expr::sum(integrals);
    out.show(state(mean).equals(&area(subject)).equals(&integrals));
    // Rates that are multiples of each other share a denominator.
    let mut sums: Vec<((&Monomial, Rate), BigRational)> = Vec::new();
    let mut places = BTreeMap::new();
    for term in terms {
        let (scale, direction) = primitive(&term.rate);
        let place = *places
            .entry((&term.plain, direction.clone()))
            .or_insert(sums.len());
        if place == sums.len() {
            sums.push(((&term.plain, direction), BigRational::zero()));
        }
        sums[place].1 += term.coefficient.to_fraction() / scale;
    }
    sums.retain(|(_, sum)| !sum.is_zero());
    let parts = sums
        .iter()
        .map(|((plain, rate), sum)| (sum, data.monomial(plain), data.rate(rate, &one)))
        .collect_vec();
    let total = Expr::sum(
        parts
            .iter()
            .map(|(sum, above, below)| Expr::fraction(sum, above, below)),
    );

    // A single fraction is also given as a decimal.
    let mut decimal = None;
    if let [(sum, above, below)] = &parts[..] {
        let value = sum.to_f64().unwrap_or(f64::INFINITY);
        if sum.denom().bits() > LONG_DENOMINATOR {
            let short = Expr::float(value).times(above).over(below);
            out.show(state(mean).then((
                Relation::About,
                approximately(value).1.times(above).over(below),
            )));
            out.formulas.mttf = Formula::new(if sum.denom().bits() > HUGE_DENOMINATOR {
                &short
            } else {
                &total
            });
            return;
        }
        decimal = (*above == one && *below == one).then(|| approximately(value));
    }
    if total == integrals && decimal.is_none() {
        out.formulas.mttf = Formula::new(&total);
        return;
    }
    out.formulas.mttf = out.result("The mean life", phrase!["Collecting terms:"], mean, &total);
    out.show(state(mean).then(decimal.filter(|(_, decimal)| *decimal != total)));
}

/// A rate as a number times a sum of symbols whose factors are whole and have no common divisor.
fn primitive(rate: &Rate) -> (BigRational, Rate) {
    let above = rate.values().fold(BigInt::zero(), |divisor, factor| {
        divisor.gcd(factor.numer())
    });
    let below = rate.values().fold(BigInt::one(), |multiple, factor| {
        multiple.lcm(factor.denom())
    });
    let scale = BigRational::new(above, below);
    let direction = rate
        .iter()
        .map(|(&unit, factor)| (unit, factor / &scale))
        .collect();
    (scale, direction)
}
