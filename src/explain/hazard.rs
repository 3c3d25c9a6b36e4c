//! The density and the hazard of the system's lifetime.

use super::data::{Atom, Rate, Term};
use super::document::{LEGIBLE, SHOWN, phrase, state};
use super::exponentials::plus;
use super::markov::Chain;
use super::subject::Subject;
use super::{Formula, Solution};
use crate::numeric::Semiring;
use crate::numeric::algebra::{Expr, Function, Monomial, Node, Polynomial, Ring};

pub(super) fn write(
    subject: &Subject,
    reliability: &Polynomial,
    chain: Option<&Chain>,
    out: &mut Solution,
) {
    let data = &subject.data;
    let Some(Formula(whole)) = out.formulas.reliability.clone() else {
        return;
    };
    let density = if subject.independent {
        fall(subject, reliability)
    } else {
        chain
            .and_then(Chain::reliability)
            .map(|sum| sum.fall(data).expr(data))
    };
    let Some(density) = density else {
        return;
    };
    out.formulas.density = Formula::new(&density);
    let hazard = hazard(subject, reliability).unwrap_or_else(|| density.over(&whole));
    out.formulas.hazard = Formula::new(&hazard);

    let t = Expr::letter("t");
    let [f, z] = ["f", "z"].map(|letter| Expr::letter(letter).at(&t));
    let ratio = state(&z).equals(&f.over(&subject.reliability()));
    out.say(phrase![
        "The density ",
        &f,
        " is the rate at which the reliability falls, and the hazard ",
        &z,
        " is that rate among the systems that still work:"
    ]);
    if data.has_laws() && density.size() > LEGIBLE / 4 {
        let [measure, own] =
            ["I", "f"].map(|letter| Expr::symbol(letter, Some("j"), "each").at(&t));
        let count = Expr::whole(subject.members.len());
        out.show(state(&f).equals(&Node::Series(measure.times(&own), Expr::one(), count).into()));
        out.show(ratio);
        out.say(phrase![
            "That sums over the components, each with Birnbaum's measure and its own density."
        ]);
    } else {
        out.show(state(&f).equals(&density));
        out.show(if hazard.size() <= LEGIBLE / 4 {
            ratio.equals(&hazard)
        } else {
            ratio
        });
    }
    own_densities(subject, out);
}

/// A component's density under its short name. None if it has no formula.
fn density_of(subject: &Subject, atom: usize) -> Option<Expr> {
    let Atom::Law(curve) = &subject.data.atoms[atom] else {
        return Some(Expr::zero());
    };
    let variable = Polynomial::variable(atom);
    let first = subject
        .members
        .iter()
        .find(|&&member| subject.data.p[member] == variable)?;
    Some(
        subject
            .names
            .of("f", *first)
            .at(&Expr::letter("t"))
            .meaning(curve.density.as_ref()?),
    )
}

fn own_densities(subject: &Subject, out: &mut Solution) {
    let mut has_steps = false;
    for atom in 0..subject.data.atoms.len().min(SHOWN) {
        if let Some(Node::Named(short, formula)) =
            density_of(subject, atom).as_ref().map(Expr::node)
        {
            has_steps |= formula.calls(Function::Step);
            out.show(state(short).equals(formula));
        }
    }
    if has_steps {
        out.say(phrase![
            "The step ",
            &Expr::call(Function::Step, [Expr::letter("x")]),
            " is 0 for a negative x, and else 1."
        ]);
    }
}

/// −dR/dt, term by term.
fn fall(subject: &Subject, reliability: &Polynomial) -> Option<Expr> {
    let data = &subject.data;
    if reliability.len() > Expr::WIDEST {
        return None;
    }
    let mut terms = Vec::new();
    for Term {
        coefficient,
        plain,
        rate,
    } in data.terms(reliability)
    {
        let decay = data.rate(&rate, &Expr::letter("t")).decay();
        let size = if coefficient.is_negative() {
            -&coefficient
        } else {
            coefficient.clone()
        };
        let signed = |term: Expr| {
            if coefficient.is_negative() {
                term.negated()
            } else {
                term
            }
        };
        let scaled = plus(&Rate::new(), &size.to_fraction(), &rate);
        terms.push(signed(
            data.rate(&scaled, &Expr::one())
                .times(&data.monomial(&plain))
                .times(&decay),
        ));
        for (place, &(atom, exponent)) in plain.0.iter().enumerate() {
            let mut others = plain.0.clone();
            others[place].1 -= 1;
            let factor = Expr::constant(&size * &(exponent as i64).into());
            let own = factor.times(&density_of(subject, atom)?);
            terms.push(signed(
                own.times(&data.monomial(&Monomial(others))).times(&decay),
            ));
        }
    }
    Some(Expr::sum(terms))
}

/// The constant hazard of a series system of exponentials.
fn hazard(subject: &Subject, reliability: &Polynomial) -> Option<Expr> {
    match &subject.data.terms(reliability)[..] {
        [only] if !subject.data.has_laws() => Some(subject.data.rate(&only.rate, &Expr::one())),
        _ => None,
    }
}
