//! The minimal sets, the structure function and its dual, and the step from there to the reliability.

use fixedbitset::FixedBitSet;
use itertools::Itertools;

use super::closed_form::factored;
use super::document::{SHOWN, phrase, state};
use super::subject::{Listing, Subject, label, noun};
use super::{Section, Solution};
use crate::analysis::reliability::classical::all_of;
use crate::error::Result;
use crate::model::{Logic, Part};
use crate::numeric::Semiring;
use crate::numeric::algebra::{Expr, Function, Node, Polynomial, Ring};
use crate::sorting::Arranged;

/// The sets that are listed of a family that is too large for a table.
const SAMPLE: usize = 10;
/// The most sets of a path or cut form that is drawn.
const MOST_DRAWN: usize = 10;

pub(super) fn sets(subject: &Subject, out: &mut Solution) {
    out.section(Section::Sets, "Minimal path and cut sets");
    if !subject.coherent {
        return out.note(
            "This system has negations, so minimal sets, bounds and a lifetime do not describe it.",
        );
    }
    for (Listing { sets, count }, meaning) in [
        (
            &subject.paths,
            "keeps the system working by itself, and has no component to spare.",
        ),
        (
            &subject.cuts,
            "fails the system when all of it has failed, and has no component to spare.",
        ),
    ] {
        let kind = noun(sets);
        let Some(count) = count else {
            out.note(format!(
                "The minimal {kind} sets take too long to find here; `pathcut {kind}s` lists them."
            ));
            continue;
        };
        out.say(phrase![if *count == 1_u8.into() {
            format!("There is one minimal {kind} set. It {meaning}")
        } else {
            format!("There are {count} minimal {kind} sets. Each {meaning}")
        }]);
        let rows = sets
            .list
            .iter()
            .take(if *count > SHOWN.into() { SAMPLE } else { SHOWN })
            .enumerate()
            .map(|(i, set)| vec![phrase![&label(sets, i)], phrase![subject.set(set)]]);
        out.table(vec![phrase![kind], phrase!["components"]], rows, 0, "");
        if *count > SHOWN.into() {
            out.note(format!(
                "Only the {SAMPLE} smallest {kind} sets are shown; `pathcut {kind}s` lists the \
                 others."
            ));
        }
    }

    out.section(Section::Forms, "The path form and the cut form");
    for (listing, caption) in [
        (
            &subject.paths,
            "The same system as its minimal paths in parallel.",
        ),
        (
            &subject.cuts,
            "The same system as its minimal cuts in series.",
        ),
    ] {
        if let Some(sets) = listing
            .all()
            .filter(|sets| (2..=MOST_DRAWN).contains(&sets.len()))
        {
            let sets = sets
                .iter()
                .map(|set| set.ones().map(Part::Component).collect())
                .collect_vec();
            out.draw(subject.figure(Logic::of_sets(&sets, listing.sets.state()), caption.into()));
        }
    }
}

/// Gives the factors of the expanded form, unless they are too large.
pub(super) fn function(subject: &Subject, out: &mut Solution) -> Result<Option<Vec<Polynomial>>> {
    out.section(Section::Structure, "Structure function");
    if subject.options.coproduct {
        let pair = [Expr::letter("a"), Expr::letter("b")];
        out.say(phrase![
            "Here ",
            state(&subject.either(pair.clone())).equals(&Expr::coproduct(pair)),
            "."
        ]);
    }
    let phi = Expr::letter("phi");
    let x = subject.names.all("X");
    let oversized = || Expr::from(Node::Oversized);
    if subject.coherent {
        let paths = subject
            .paths
            .all()
            .map(|paths| subject.either(paths.iter().map(|path| all_of(path, &x))));
        let reason = phrase![
            "The system works, ",
            state(&phi).equals(&Expr::one()),
            ", unless every path has a failed member:"
        ];
        out.formulas.structure_from_paths = out.result(
            "The form from the paths",
            reason,
            &phi,
            &paths.unwrap_or_else(oversized),
        );
        let intact = |cut: &FixedBitSet| subject.either(cut.ones().map(|member| x[member].clone()));
        let cuts = subject
            .cuts
            .all()
            .map(|cuts| Expr::product(cuts.iter().map(intact)));
        let reason = phrase!["Equally, it works when every cut has a working member:"];
        let cuts = cuts.unwrap_or_else(oversized);
        let same = out
            .formulas
            .structure_from_paths
            .clone()
            .filter(|paths| paths.0 == cuts);
        out.formulas.structure_from_cuts = if same.is_some() {
            out.say(phrase!["The cuts give the same form."]);
            same
        } else {
            out.result("The form from the cuts", reason, &phi, &cuts)
        };
    }
    let states = (0..x.len()).map(Polynomial::variable).collect_vec();
    // Each minimal path is a term of the expanded form, unless the cuts show how to factor it.
    let few_paths = subject
        .paths
        .count
        .as_ref()
        .is_some_and(|count| *count <= Expr::WIDEST.into());
    let hopeful = !subject.coherent || few_paths || subject.cuts.all().is_some();
    let factors = if hopeful {
        subject.attempt(|budget| subject.series_factors(&states, budget))?
    } else {
        None
    };
    let expanded = factors
        .as_ref()
        .map_or_else(oversized, |factors| multilinear(factors, &x));
    let each = Expr::symbol("X", Some("i"), "X");
    let reason = phrase![
        "Multiplied out, with ",
        state(&each.power(&Expr::whole(2))).equals(&each),
        " since a state is 0 or 1:"
    ];
    out.formulas.structure_expanded = out.result("The expanded form", reason, &phi, &expanded);
    Ok(factors)
}

/// A product of polynomials in the components' states or reliabilities.
pub(super) fn multilinear(factors: &[Polynomial], variables: &[Expr]) -> Expr {
    factored(factors, &|polynomial| {
        if polynomial.is_oversized() {
            return Node::Oversized.into();
        }
        let terms = polynomial
            .terms()
            .arranged_by_key(|(monomial, _)| monomial.degree());
        Expr::sum(terms.map(|(monomial, coefficient)| {
            let factors = monomial
                .0
                .iter()
                .map(|&(index, _)| variables[index].clone());
            Expr::constant(coefficient.clone()).times(&Expr::product(factors))
        }))
    })
}

pub(super) fn dual(subject: &Subject, out: &mut Solution) {
    let Some((paths, cuts)) = subject.paths.all().zip(subject.cuts.all()) else {
        return;
    };
    if subject.members.len() < 2 || cuts.len() > SHOWN {
        return;
    }
    out.section(Section::Dual, "The dual system");
    let [phi, x] = ["phi", "X"].map(Expr::letter);
    let dual = Expr::symbol("phi", Some("D"), "phi_D");
    let outcome = if paths == cuts {
        "Here those are the same sets, so the system is its own dual."
    } else {
        "So its structure function is:"
    };
    out.say(phrase![
        "The dual, ",
        state(&dual.at(&x)).equals(&phi.at(&x.rest()).rest()),
        ", exchanges series and parallel. Its minimal paths are this system's minimal cuts, and its cuts are these paths. ",
        outcome
    ]);
    if paths != cuts {
        let x = subject.names.all("X");
        out.show(state(&dual).equals(&subject.either(cuts.iter().map(|cut| all_of(cut, &x)))));
    }
}

/// r = E[φ], and what independence makes of it.
pub(super) fn expectation(subject: &Subject, expanded: Option<&[Polynomial]>, out: &mut Solution) {
    if subject.members.is_empty() {
        return;
    }
    out.section(
        Section::Expectation,
        "From the structure function to the reliability",
    );
    let mean = |of: &Expr| Expr::call(Function::Expectation, [of.clone()]);
    let [x, p] = ["X", "p"].map(|letter| Expr::symbol(letter, Some("i"), letter));
    let reliability = state(&Expr::letter("r")).equals(&mean(&Expr::letter("phi")));
    out.say(phrase![
        "The mean of what is either 0 or 1 is its chance of being 1. So ",
        state(&mean(&x)).equals(&p),
        " and ",
        reliability.clone(),
        if subject.independent {
            ". Each term of the expanded form is a product of different states. They are independent, so \
             its mean is the product of their means."
        } else {
            ". But here the states depend on each other, so the mean of a product is not the product of the \
             means."
        }
    ]);
    if let Some(factors) = expanded.filter(|_| subject.independent) {
        let filled = reliability.equals(&multilinear(factors, &subject.names.all("p")));
        if filled.rest.len() > 1 {
            out.show(filled);
        }
    }
}
