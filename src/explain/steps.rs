//! The steps of inclusion–exclusion, of disjoint products and of the decision diagram.

use fixedbitset::FixedBitSet;
use itertools::Itertools;

use super::document::{Line, SHOWN, phrase, state};
use super::subject::{Subject, label, noun};
use super::{Section, Solution, keystone, reduction};
use crate::analysis::Method;
use crate::analysis::reliability::classical::{
    DisjointProducts, InclusionExclusion, Plan, Sets, all_of, chances_of,
};
use crate::error::Result;
use crate::numeric::Semiring;
use crate::numeric::algebra::{Expr, Polynomial, Ring};
use crate::structure::Joining;

/// The most sets whose selections are all written out before they are merged.
const SPELLED_OUT: usize = 4;

pub(super) fn write(subject: &Subject, out: &mut Solution) -> Result<()> {
    let options = subject.options;
    let is_free =
        matches!(options.method, Method::Auto | Method::Keystone) && !options.has_keystones();
    let has_votes = subject
        .modules
        .iter()
        .any(|module| matches!(module.joining, Joining::Vote(_)));
    // A vote has keystones too, for whoever asks for that method.
    if is_free && reduction::applies(subject) && !(has_votes && options.method == Method::Keystone)
    {
        out.method = Method::Keystone;
        reduction::write(subject, out);
        return Ok(());
    }
    match &subject.plan {
        Some((Plan::InclusionExclusion(plan), sets)) => {
            inclusion_exclusion(subject, plan, sets, out)
        }
        Some((Plan::DisjointProducts(plan), sets)) => disjoint_products(subject, plan, sets, out),
        Some((Plan::Keystone(plan), sets)) => keystone::write(subject, plan, sets, out)?,
        None => diagram(subject, out),
    }
    Ok(())
}

/// What a sum over these sets gives, and the event that it is the chance of.
fn goal(sets: &Sets) -> (Expr, &'static str) {
    let r = Expr::letter("r");
    if sets.state() {
        (r, "some path works")
    } else {
        (r.rest(), "some cut has failed")
    }
}

/// A table cell for each value, and empty cells if there are no values.
fn cells<'a>(
    subject: &'a Subject,
    values: Option<impl Iterator<Item = Polynomial> + 'a>,
) -> impl Iterator<Item = Line> {
    let cell = |value| {
        subject
            .data
            .value(&value)
            .map_or(Line::new(), |(_, value)| phrase![&value])
    };
    values
        .into_iter()
        .flatten()
        .map(cell)
        .chain(std::iter::repeat(Line::new()))
}

fn inclusion_exclusion(
    subject: &Subject,
    plan: &InclusionExclusion,
    sets: &Sets,
    out: &mut Solution,
) {
    out.section(Section::Steps, "Reliability by inclusion–exclusion");
    let p = subject.names.all("p");
    let values = subject.data.for_steps();
    let (goal, event) = goal(sets);
    let kind = noun(sets);
    let (k, s) = (Expr::letter("k"), Expr::symbol("S", Some("k"), "S"));
    let all = if sets.state() {
        "all work"
    } else {
        "have all failed"
    };
    out.say(phrase![
        &goal,
        format!(
            " is the chance that {event}. The {kind}s can do so together, so overlaps are taken \
             off and put back in turn."
        )
    ]);
    out.say(phrase![
        &s,
        " adds up, over every choice of ",
        &k,
        format!(" {kind}s, the chance that the components in their union {all}.")
    ]);
    let count = sets.list.len();
    let signed = |k: usize, term: Expr| if k % 2 == 1 { term } else { term.negated() };
    if count <= 3 * SPELLED_OUT {
        out.show(state(&goal).equals(&Expr::sum(
            (1..=count).map(|k| signed(k, Expr::numbered("S", k))),
        )));
    } else {
        out.say(phrase![format!(
            "The {count} sums enter with alternating signs, the first with a plus."
        )]);
    }
    if count <= SPELLED_OUT {
        let union = |chosen: Vec<&FixedBitSet>| {
            chosen
                .into_iter()
                .fold(FixedBitSet::new(), |all, set| &all | set)
        };
        for k in 1..=count {
            let unions = sets.list.iter().combinations(k).map(union).collect_vec();
            let value = values
                .as_ref()
                .and_then(|p| subject.data.value(&sum_over(&unions, sets, p)));
            out.show(
                state(&Expr::numbered("S", k))
                    .equals(&sum_over(&unions, sets, &p))
                    .then(value),
            );
        }
    }
    out.say(phrase![
        format!("Choices with the same union merge or cancel, which leaves these terms for "),
        &goal,
        ":"
    ]);
    let values = cells(subject, values.as_ref().map(|p| plan.values(p)));
    let rows = plan.terms.iter().zip(plan.values(&p)).zip(values);
    let rows = rows.map(|(((union, _), term), value)| {
        vec![phrase![subject.set(union)], phrase![&term], value]
    });
    out.table(
        vec![phrase!["union"], phrase!["term"], phrase!["value"]],
        rows,
        plan.terms.len(),
        "terms",
    );
}

fn sum_over<T: Ring>(unions: &[FixedBitSet], sets: &Sets, p: &[T]) -> T {
    let chances = chances_of(sets.state(), p);
    T::sum(unions.iter().map(|union| all_of(union, &chances)))
}

fn disjoint_products(subject: &Subject, plan: &DisjointProducts, sets: &Sets, out: &mut Solution) {
    out.section(Section::Steps, "Reliability by disjoint products");
    let p = subject.names.all("p");
    let values = subject.data.for_steps();
    let (goal, event) = goal(sets);
    let kind = noun(sets);
    out.say(phrase![
        &goal,
        format!(
            " is the chance that {event}. Split that event by the first {kind} in the list that \
             does so."
        )
    ]);
    out.say(phrase![
        format!(
            "Each row fixes enough components to rule out all earlier {kind}s. No two rows can \
             happen together, so they add up to "
        ),
        &goal,
        "."
    ]);
    let [with, against] = if sets.state() {
        ["working", "failed"]
    } else {
        ["failed", "working"]
    };
    let values = cells(subject, values.as_ref().map(|p| plan.values(p)));
    let rows =
        plan.products
            .iter()
            .zip(plan.values(&p))
            .zip(values)
            .map(|((product, term), value)| {
                let fixed = (!product.against.is_clear()).then(|| subject.set(&product.against));
                let groups = product
                    .groups
                    .iter()
                    .map(|group| format!("some of {}", subject.set(group)));
                let broken = Some(fixed.into_iter().chain(groups).join(", "))
                    .filter(|text| !text.is_empty());
                let broken = broken.map_or(Line::new(), |text| phrase![text]);
                vec![
                    phrase![&label(sets, product.set)],
                    phrase![subject.set(&product.with)],
                    broken,
                    phrase![&term],
                    value,
                ]
            });
    let header = [kind, with, against, "probability", "value"]
        .map(|title| phrase![title])
        .into();
    out.table(header, rows, plan.products.len(), "products");
}

fn diagram(subject: &Subject, out: &mut Solution) {
    out.section(Section::Steps, "Reliability by decision diagram");
    let modules = &subject.bdd.modules;
    let decisions = subject.bdd.size() - 2 * modules.len();
    out.say(phrase![format!(
        "A decision diagram is keystone decomposition in a fixed order, with equal reduced \
         systems solved only once. This one has {decisions} decisions."
    )]);
    if decisions > SHOWN {
        return out.note("The decisions are too many to show.");
    }
    out.say(phrase![
        "Each line takes a component, or an independent part solved above it, as working and as \
         failed:"
    ]);
    let p = subject.names.all("p");
    let values = subject.data.for_steps();
    let variable = |(index, p): (usize, Expr)| {
        (
            p,
            values
                .as_ref()
                .map_or(Polynomial::OVERSIZED, |values| values[index].clone()),
        )
    };
    let variables = p.into_iter().enumerate().map(variable).collect_vec();
    let mut solved = Vec::new();
    let mut count = 0;
    for bdd in modules {
        let terminals = [
            (Expr::zero(), Polynomial::zero()),
            (Expr::one(), Polynomial::one()),
        ];
        let mut known = bdd.values(terminals, |mut level| {
            let (name, value) = level.input.pick(&variables, &solved);
            level.each(|fails, works| {
                count += 1;
                let own = if count == decisions {
                    Expr::letter("r")
                } else {
                    Expr::numbered("r", count)
                };
                let formula = name.pivot(&works.0, &fails.0);
                let value = value.pivot(&works.1, &fails.1);
                out.show(
                    state(&own)
                        .equals(&formula)
                        .then(subject.data.value(&value)),
                );
                (own, value)
            });
        });
        solved.push(known.swap_remove(bdd.root as usize));
    }
}
