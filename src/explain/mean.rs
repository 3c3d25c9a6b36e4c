//! The mean life: term by term, state by state, or as a number.

use foldhash::HashMap;
use itertools::Itertools;
use num_rational::BigRational;
use num_traits::{ToPrimitive, Zero};

use super::data::{Atom, Rate, Term};
use super::document::{Relation, phrase, state};
use super::exponentials::primitive;
use super::markov::Chain;
use super::subject::Subject;
use super::{Formula, Solution, laws, production, sojourn};
use crate::analysis::lifetime::{Lifetime, LifetimeOptions};
use crate::error::{ErrorKind, Result};
use crate::numeric::Semiring;
use crate::numeric::algebra::{Expr, Function, Monomial, Node, Polynomial, Ring};

/// The most exponentials that are integrated exactly. Their common denominator grows with each.
const MOST_TERMS: usize = 600;
/// With more bits in its denominator, a mean life is shown as a decimal.
const LONG_DENOMINATOR: u64 = 24;
/// With more than these, it is kept as one too.
const HUGE_DENOMINATOR: u64 = 1000;

/// Writes the production too.
pub(super) fn write(
    subject: &Subject,
    reliability: &Polynomial,
    chain: Option<&Chain>,
    out: &mut Solution,
) -> Result<()> {
    let data = &subject.data;
    let mean = &name(subject);
    let horizon = subject.options.horizon;
    if let Some(stays) = chain
        .filter(|_| horizon.is_none())
        .and_then(|chain| sojourn::write(subject, chain, out))
    {
        production::by_states(subject, &stays, out);
        return Ok(());
    }

    let has_terms = subject.independent && reliability.len() <= MOST_TERMS;
    let terms = &if has_terms {
        data.terms(reliability)
    } else {
        Vec::new()
    };
    let is_written = match horizon {
        _ if !has_terms => false,
        None if !data.has_laws() => {
            exact_mean(subject, terms, mean, out);
            true
        }
        None => data.is_open && weibull_mean(subject, terms, out).is_some(),
        Some(horizon) if data.is_open && !data.has_laws() => {
            mean_up_to(subject, terms, horizon, out);
            true
        }
        Some(_) => false,
    };
    let produces = subject
        .system
        .model
        .components
        .iter()
        .any(|own| own.output.is_some());
    if is_written && !produces {
        return Ok(());
    }
    let Some(life) = by_engine(subject, is_written, out)? else {
        return Ok(());
    };
    if !is_written {
        out.say(phrase![if horizon.is_some() {
            "The mean life up to the horizon is the area under the reliability curve until then, here found numerically:"
        } else {
            "The mean life is the area under the reliability curve, here found numerically:"
        }]);
        let relation = if life.mttf.is_finite() {
            Relation::About
        } else {
            Relation::Equal
        };
        let value = subject.with_unit(&data.approximately(life.mttf).1);
        out.show(state(mean).equals(&area(subject)).then((relation, value)));
        out.formulas.mttf = Formula::new(&Expr::float(life.mttf)).filter(|_| life.mttf.is_finite());
    }
    production::by_integrals(subject, &life, out);
    Ok(())
}

/// E(T), or E(min{T, H}) under a horizon.
pub(super) fn name(subject: &Subject) -> Expr {
    let horizon = subject.options.horizon.map(Expr::float);
    Expr::letter("E").at(&Expr::call(
        Function::Min,
        [Expr::letter("T")].into_iter().chain(horizon),
    ))
}

/// The end of every integral over the life.
pub(super) fn end(subject: &Subject) -> Expr {
    subject
        .options
        .horizon
        .map_or(Node::Infinity.into(), Expr::float)
}

pub(super) fn area(subject: &Subject) -> Expr {
    subject.reliability().integral(&end(subject), "t")
}

/// The numbers, or else a note on why there are none.
fn by_engine(subject: &Subject, has_mean: bool, out: &mut Solution) -> Result<Option<Lifetime>> {
    let system = subject.system;
    let what = if has_mean { "production" } else { "mean life" };
    if subject.data.is_open {
        out.note(format!(
            "The {what} has no short formula. With a value for each symbol (--set), it is found as a number."
        ));
        return Ok(None);
    }
    let options = LifetimeOptions {
        time: vec![0.0],
        horizon: subject.options.horizon,
        ..LifetimeOptions::default()
    };
    match system.budget.if_affordable(system.lifetime_with(&options)) {
        Ok(Some(life)) => return Ok(Some(life)),
        Ok(None) => out.note(format!(
            "The {what} takes too long to find here; `pathcut lifetime` gives it."
        )),
        Err(error) if error.kind() == ErrorKind::Input => {
            out.note(format!("There is no {what}: {}.", error.message()))
        }
        Err(error) => return Err(error),
    }
    Ok(None)
}

/// The sum of each term's coefficient times what `integral` makes of the rest.
fn summed(terms: &[Term], integral: &dyn Fn(&Term, Expr) -> Expr) -> Expr {
    Expr::sum(terms.iter().map(|term| {
        if term.coefficient.is_negative() {
            integral(term, Expr::constant(-&term.coefficient)).negated()
        } else {
            integral(term, Expr::constant(term.coefficient.clone()))
        }
    }))
}

fn mean_up_to(subject: &Subject, terms: &[Term], horizon: f64, out: &mut Solution) {
    let data = &subject.data;
    let end = Expr::float(horizon);
    let total = summed(terms, &|Term { plain, rate, .. }, size| {
        let size = size.times(&data.monomial(plain));
        let rate = data.rate(rate, &Expr::one());
        if rate == Expr::zero() {
            end.times(&size)
        } else {
            size.times(&end.times(&rate).decay().rest()).over(&rate)
        }
    });
    let reason = phrase![
        "The mean life up to the horizon is ",
        &area(subject),
        ". Term by term:"
    ];
    out.formulas.mttf = out.result("The mean life", reason, &name(subject), &total);
}

/// A product of Weibull laws of one shape is another, so its mean is known. None for any other laws.
fn weibull_mean(subject: &Subject, terms: &[Term], out: &mut Solution) -> Option<()> {
    let weibull = |atom: &Atom| match atom {
        Atom::Law(curve) => curve.weibull.clone(),
        _ => None,
    };
    let laws: Vec<[Expr; 2]> = subject
        .data
        .atoms
        .iter()
        .map(weibull)
        .collect::<Option<_>>()?;
    let shape = laws.iter().map(|[shape, _]| shape).all_equal_value().ok()?;
    if terms.iter().any(|term| term.plain.0.is_empty()) {
        return None;
    }
    let root = Expr::one().over(shape);
    let gamma = laws::gamma(&Expr::one().plus(&root));
    let total = match &laws[..] {
        [[_, scale]] => {
            let each =
                |term: &Term, size: Expr| size.over(&Expr::whole(term.plain.degree()).power(&root));
            scale.times(&gamma).times(&summed(terms, &each))
        }
        _ => gamma.times(&summed(terms, &|term, size| {
            let hazards = term
                .plain
                .0
                .iter()
                .map(|&(atom, count)| Expr::whole(count).over(&laws[atom][1].power(shape)));
            size.over(&Expr::sum(hazards).power(&root))
        })),
    };
    let a = Expr::letter("a");
    let integral = a
        .times(&Expr::letter("t").power(shape))
        .decay()
        .integral(&Node::Infinity.into(), "t");
    let reason = phrase![
        "The mean life is the area under the reliability curve. Term by term, with ",
        state(&integral).equals(&gamma.over(&a.power(&root))),
        ":"
    ];
    out.formulas.mttf = out.result("The mean life", reason, &name(subject), &total);
    Some(())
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
    let rule = state(
        &a.times(&Expr::letter("t"))
            .decay()
            .integral(&Node::Infinity.into(), "t"),
    )
    .equals(&one.over(&a));
    out.say(phrase![
        "The mean life is the area under the reliability curve. Term by term, with ",
        rule,
        ":"
    ]);
    let integrals = summed(terms, &|Term { plain, rate, .. }, size| {
        size.times(&data.monomial(plain))
            .over(&data.rate(rate, &one))
    });
    out.show(state(mean).equals(&area(subject)).equals(&integrals));
    // Rates that are multiples of each other share a denominator.
    let mut sums: Vec<((&Monomial, Rate), BigRational)> = Vec::new();
    let mut places = HashMap::default();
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
                subject.with_unit(&data.approximately(value).1.times(above).over(below)),
            )));
            out.formulas.mttf = Formula::new(if sum.denom().bits() > HUGE_DENOMINATOR {
                &short
            } else {
                &total
            });
            return;
        }
        decimal = (*above == one && *below == one).then(|| data.approximately(value));
    }
    if total == integrals && decimal.is_none() {
        out.formulas.mttf = Formula::new(&total);
        return;
    }
    out.formulas.mttf = out.result("The mean life", phrase!["Collecting terms:"], mean, &total);
    let decimal = decimal.map(|(relation, value)| (relation, subject.with_unit(&value)));
    out.show(state(mean).then(decimal.filter(|(_, decimal)| *decimal != total)));
}
