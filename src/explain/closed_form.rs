//! The answer: R as a formula, factored as a person would write it, and as a number where the data
//! allow.

use itertools::Itertools;
use num_bigint::BigInt;

use super::document::{LEGIBLE, Relation, phrase, state};
use super::markov::Chain;
use super::subject::Subject;
use super::{Formula, Section, Solution};
use crate::budget::cost::limit;
use crate::error::Result;
use crate::numeric::algebra::{Expr, Polynomial, Ring};
use crate::numeric::{Decimal, Probability, Semiring};
use crate::sorting::Arranged;
use crate::structure::ReliabilityPolynomial;

/// The largest table of coefficients that is worth finding for a formula.
const MOST_CELLS: usize = 2001;
/// Coefficients with more bits than this cancel when the polynomial is evaluated in doubles.
const CANCELLING_BITS: u64 = 16;
/// A diagram with fewer nodes is evaluated exactly.
const FEW_NODES: usize = 1000;

/// Writes the answer, and gives R multiplied out: oversized if that is not known.
pub(super) fn write(
    subject: &Subject,
    chain: Option<&Chain>,
    out: &mut Solution,
) -> Result<Polynomial> {
    out.section(Section::Result, "Result");
    let mut expanded = Polynomial::OVERSIZED;
    match chain.and_then(Chain::reliability) {
        _ if subject.independent && subject.data.atoms.is_empty() => {}
        _ if subject.independent => expanded = formula(subject, out)?,
        Some(sum) => {
            let reason = phrase!["The reliability is the chance of being in some working state:"];
            let formula = sum.expr(&subject.data);
            out.formulas.reliability = out.result("The formula for the reliability", reason, &subject.reliability(), &formula);
        }
        None if chain.is_some() => {}
        None => out.note(
            "Under these rules the components' own reliabilities do not multiply. A formula follows from the \
             states and their rates only for a small system whose rates are constant.",
        ),
    }
    if let Some(now) = &subject.data.now {
        number(subject, now, out)?;
    }
    Ok(expanded)
}

/// R in the data's symbols.
fn formula(subject: &Subject, out: &mut Solution) -> Result<Polynomial> {
    let data = &subject.data;
    let name = subject.reliability();
    let by_types = if subject.plan.is_none() && subject.cuts.all().is_none() {
        by_types(subject)?
    } else {
        None
    };
    let factors = match &by_types {
        Some((by_types, types)) => Some(vec![substitute(by_types, types)]),
        None => subject.attempt(|budget| subject.series_factors(&data.p, budget))?,
    };
    let factors = factors.unwrap_or(vec![Polynomial::OVERSIZED]);
    let expanded = Polynomial::product(factors.iter().cloned());
    let mut best = factored(&factors, &|polynomial| data.expr(polynomial));
    if best.size() > LEGIBLE {
        let p = data.p.iter().map(|p| data.expr(p)).collect_vec();
        let nested = subject.attempt(|budget| subject.evaluate(&p, budget))?;
        best = nested
            .filter(|nested| 2 * nested.size() < best.size())
            .unwrap_or(best);
    }
    let reason = phrase![if data.unknown {
        "Collecting terms:"
    } else {
        "With the components' data put in:"
    }];
    out.formulas.reliability = out.result("The formula for the reliability", reason, &name, &best);
    let flat = data.expr(&expanded);
    if flat != best && !data.has_laws() && flat.size() <= LEGIBLE / 4 {
        out.say(phrase!["Multiplied out:"]);
        out.show(state(&name).equals(&flat));
    }
    let large = |by_types: &ReliabilityPolynomial| {
        by_types
            .coefficients
            .iter()
            .any(|coefficient| coefficient.bits() > CANCELLING_BITS)
    };
    if let Some((by_types, types)) =
        by_types.filter(|(by_types, types)| types.len() == 1 && large(by_types))
    {
        let p = data.expr(&types[0]);
        let count = subject.members.len();
        let term = |(working, states): (usize, &BigInt)| {
            let powers = [
                p.power(&Expr::whole(working)),
                p.rest().power(&Expr::whole(count - working)),
            ];
            Expr::constant(decimal(states)).times(&Expr::product(powers))
        };
        if let Some(stable) = Formula::new(&Expr::sum(
            by_types.working_states().iter().enumerate().map(term),
        )) {
            out.formulas.reliability = Some(stable);
            out.note(
                "These terms cancel in floating point. --json gives the same polynomial as a sum \
                 of positive terms, one for each number of working components.",
            );
        }
    }
    Ok(expanded)
}

/// The coefficients by types, and each type's reliability, if the components have few different
/// data.
fn by_types(subject: &Subject) -> Result<Option<(ReliabilityPolynomial, Vec<Polynomial>)>> {
    let p = &subject.data.p;
    let budget = &subject.system.budget;
    let members = subject.members.iter().map(|&member| &p[member]);
    let (sizes, types): (Vec<usize>, Vec<Polynomial>) =
        members.arranged().cloned().dedup_with_count().unzip();
    if ReliabilityPolynomial::cells(&sizes).is_none_or(|cells| cells > MOST_CELLS) {
        return Ok(None);
    }
    let type_of = p
        .iter()
        .map(|p| types.binary_search(p).unwrap_or(0))
        .collect_vec();
    let by_types = ReliabilityPolynomial::new(
        subject.bdd,
        &type_of,
        &sizes,
        &budget.with_step_limit(limit::POLYNOMIAL),
    );
    Ok(budget
        .if_affordable(by_types)?
        .map(|by_types| (by_types, types)))
}

/// Horner's rule along each axis.
fn substitute(by_types: &ReliabilityPolynomial, types: &[Polynomial]) -> Polynomial {
    let mut table = by_types
        .coefficients
        .iter()
        .map(|whole| Polynomial::constant(decimal(whole)))
        .collect_vec();
    for (size, p) in by_types.sizes.iter().zip(types).rev() {
        let along = |line: &[Polynomial]| {
            line.iter()
                .rfold(Polynomial::zero(), |sum, next| sum.times(p).plus(next))
        };
        table = table.chunks(size + 1).map(along).collect();
    }
    table.swap_remove(0)
}

/// A whole number as a decimal.
fn decimal(whole: &BigInt) -> Decimal {
    let base = Decimal::from(1 << 32);
    let digits = whole
        .iter_u32_digits()
        .rev()
        .map(|digit| Decimal::from(i64::from(digit)));
    let size = digits.fold(Decimal::zero(), |sum, digit| &(&sum * &base) + &digit);
    if *whole < BigInt::ZERO { -&size } else { size }
}

/// A product of polynomials, with the terms that divide them gathered in front and equal factors as
/// powers.
///
/// A single long polynomial stays as it is: 2p² + 2p³ − 5p⁴ + 2p⁵ gains nothing from a bracket.
pub(super) fn factored(factors: &[Polynomial], write: &dyn Fn(&Polynomial) -> Expr) -> Expr {
    if let [only] = factors
        && only.len() > 3
    {
        return write(only);
    }
    let (common, rests): (Vec<_>, Vec<_>) = factors.iter().map(Polynomial::split_common).unzip();
    let rests = rests.iter().map(write).collect_vec();
    let counts = rests.iter().counts();
    let powers = rests
        .iter()
        .unique()
        .map(|rest| rest.power(&Expr::whole(counts[rest])));
    write(&Polynomial::product(common)).times(&Expr::product(powers))
}

/// R and Q as numbers: exactly where that is cheap.
fn number(subject: &Subject, now: &[Decimal], out: &mut Solution) -> Result<()> {
    let system = subject.system;
    let small = subject.independent && (subject.plan.is_some() || subject.bdd.size() < FEW_NODES);
    let exact = if small {
        subject.attempt(|budget| subject.evaluate(now, budget))?
    } else {
        None
    };
    let (p, q, chance) = match exact.map(|p| Probability::with(true, p)) {
        Some(pair) => (
            subject.data.rounded(&pair.p),
            subject.data.rounded(&pair.q),
            pair.rounded(),
        ),
        None => {
            let found = system.reliability()?;
            let pair = Probability {
                p: found.reliability,
                q: found.unreliability,
            };
            let about = |value| (Relation::About, subject.data.approximately(value).1);
            (about(pair.p), about(pair.q), pair)
        }
    };
    out.reliability = Some(chance.p);
    out.unreliability = Some(chance.q);
    let name = subject.reliability_now();
    if !subject.data.is_timed() {
        let digits = if p.0 == Relation::Equal {
            p.1.clone()
        } else {
            Expr::float(chance.p)
        };
        out.formulas.reliability = Formula::new(&digits);
    }
    out.say(phrase!["The reliability, and the chance of failure:"]);
    out.show(state(&name).then(p));
    out.show(state(&name.rest()).then(q));
    Ok(())
}
