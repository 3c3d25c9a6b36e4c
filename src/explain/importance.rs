//! Relevance, critical path vectors and Birnbaum's measure.

use itertools::Itertools;

use super::closed_form::factored;
use super::document::{LEGIBLE, Line, Relation, in_words, phrase, state};
use super::structure::multilinear;
use super::subject::Subject;
use super::truth_table::TruthTable;
use super::{Formula, Section, Solution};
use crate::budget::cost::limit;
use crate::error::Result;
use crate::numeric::algebra::{Expr, Polynomial, Ring};
use crate::numeric::{Decimal, Semiring};

/// The most components that get Birnbaum's measure, that get it in their own reliabilities too, and whose
/// critical vectors are listed.
const MOST_COMPONENTS: usize = 30;
const MOST_IN_SYMBOLS: usize = 8;
const MOST_LISTED: usize = 5;

pub(super) fn write(
    subject: &Subject,
    table: Option<&TruthTable>,
    out: &mut Solution,
) -> Result<()> {
    if !(1..=MOST_COMPONENTS).contains(&subject.members.len()) {
        return Ok(());
    }
    out.section(Section::Importance, "Importance");
    if let Some(table) = table.filter(|table| subject.coherent && table.size > 1) {
        critical_vectors(subject, table, out);
    }
    if subject.independent {
        birnbaum(subject, out)?;
    }
    Ok(())
}

fn critical_vectors(
    subject: &Subject,
    TruthTable { size, works }: &TruthTable,
    out: &mut Solution,
) {
    let others = works.len() / 2;
    out.say(phrase![format!(
        "A critical path vector of a component is a state in which the system works, but would not without it. \
         A component is relevant if it has one. Its structural importance is their share of the {others} states \
         of the other components."
    )]);
    let row = |(place, &member): (usize, &usize)| {
        let bit = 1 << (size - 1 - place);
        let critical = (0..works.len())
            .rev()
            .filter(|&state| works[state] && !works[state & !bit]);
        let critical = critical.collect_vec();
        let listed = critical
            .iter()
            .map(|state| format!("{state:0size$b}"))
            .join(", ");
        vec![
            phrase![subject.names.shown(member)],
            if *size <= MOST_LISTED {
                phrase![listed]
            } else {
                Line::new()
            },
            phrase![format!("{}/{others}", critical.len())],
        ]
    };
    let order = subject
        .members
        .iter()
        .map(|&member| subject.names.shown(member))
        .join(", ");
    let header = vec![
        phrase!["component"],
        phrase![format!("critical path vectors ({order})")],
        phrase!["share"],
    ];
    out.table(header, subject.members.iter().enumerate().map(row), 0, "");
}

/// For each component, the reliability with it working and with it failed. None if that costs too much.
fn cases(subject: &Subject, p: &[Polynomial]) -> Result<Option<Vec<[Polynomial; 2]>>> {
    let budget = &subject.system.budget;
    let allowed = budget.with_step_limit(limit::ALGEBRA_BY_DIAGRAM);
    let both = |&member: &usize| {
        let given = |state: Polynomial| {
            let mut p = p.to_vec();
            p[member] = state;
            subject.evaluate(&p, &allowed)
        };
        Ok([given(Polynomial::one())?, given(Polynomial::zero())?])
    };
    budget.if_affordable(subject.members.iter().map(both).collect())
}

/// Each measure in the components' own reliabilities, unless one is larger than `size`. What is in series
/// with a component stays a factor of its measure.
fn in_symbols(subject: &Subject, size: usize) -> Result<Option<Vec<Expr>>> {
    if subject.members.len() > MOST_IN_SYMBOLS {
        return Ok(None);
    }
    let symbols = subject.names.all("p");
    let variables = (0..symbols.len()).map(Polynomial::variable).collect_vec();
    let all = subject.attempt(|budget| {
        let formula = |&member: &usize| {
            let given = |state: Polynomial| {
                let mut p = variables.clone();
                p[member] = state;
                subject.series_factors(&p, budget)
            };
            let pairs = given(Polynomial::one())?.into_iter();
            let factors = pairs
                .zip(given(Polynomial::zero())?)
                .flat_map(|(works, fails)| {
                    let factor = if works == fails {
                        works
                    } else {
                        works.minus(&fails)
                    };
                    <[_; 2]>::from(factor.split_common())
                });
            Ok(multilinear(&factors.collect_vec(), &symbols))
        };
        subject
            .members
            .iter()
            .map(formula)
            .collect::<Result<Vec<_>>>()
    })?;
    Ok(all.filter(|all| all.iter().all(|formula| formula.size() <= size)))
}

fn birnbaum(subject: &Subject, out: &mut Solution) -> Result<()> {
    let Subject { data, members, .. } = subject;
    let difference = |[works, fails]: &[Polynomial; 2]| works.minus(fails);
    let Some(given) = cases(subject, &data.p)? else {
        out.note("Birnbaum's measure is too large to write; `pathcut importance` gives numbers.");
        return Ok(());
    };
    let given = given
        .iter()
        .map(|own| factored(&[difference(own)], &|polynomial| data.expr(polynomial)))
        .collect_vec();
    let zero = Expr::zero();
    for component in (0..data.p.len()).filter(|&own| subject.system.forced[own].is_none()) {
        let formula = members
            .binary_search(&component)
            .map_or(&zero, |place| &given[place]);
        let name = subject.system.name(component).to_owned();
        out.formulas
            .birnbaum
            .extend(Formula::new(formula).map(|formula| (name, formula)));
    }

    let values = data.for_steps().map(|p| cases(subject, &p));
    let values = values.transpose()?.flatten();
    // Without data, the formula is the only answer.
    let general = in_symbols(subject, LEGIBLE / if values.is_some() { 8 } else { 3 })?;
    let place = |member: usize| members.partition_point(|&other| other < member);
    let agree = |a: usize, b: usize| general.is_none() && given[place(a)] == given[place(b)];
    let mut rows = Vec::new();
    for run in subject.runs(members, &agree) {
        let own = values.as_ref().map(|all| &all[place(run[0])]);
        let formula = match &general {
            Some(all) => Some((Relation::Equal, all[place(run[0])].clone())),
            None => own.and_then(|own| subtraction(subject, own)),
        };
        let mut value = own.and_then(|own| data.value(&difference(own)));
        if let (Some((Relation::About, _)), Some((relation, _))) = (&formula, &mut value) {
            *relation = Relation::About;
        }
        let chain = state(&Expr::symbol("I", Some(&subject.title(run)), "each"));
        rows.extend(Some(chain.then(formula).then(value)).filter(|chain| !chain.rest.is_empty()));
    }
    if rows.is_empty() {
        return Ok(());
    }
    let [own, p] = ["I", "p"].map(|letter| Expr::symbol(letter, Some("i"), letter));
    let when = match subject
        .system
        .time
        .filter(|_| data.is_timed() && data.now.is_some())
    {
        Some(time) => phrase![
            ", here at ",
            state(&Expr::letter("t")).equals(&subject.with_unit(&Expr::float(time)))
        ],
        None => Line::new(),
    };
    let about = phrase![
        "Birnbaum's measure ",
        &own,
        " is the chance that the others leave a component critical. It is the reliability with that component \
         working less the reliability with it failed, and so the slope of ",
        &Expr::letter("r"),
        " in ",
        &p
    ];
    out.say([about, when, phrase![":"]].concat());
    rows.into_iter().for_each(|row| out.show(row));
    let numbers: Option<Vec<_>> =
        values.and_then(|all| all.iter().map(|own| difference(own).number()).collect());
    if let Some(numbers) = numbers {
        name_the_largest(
            subject,
            &numbers.iter().map(Decimal::to_f64).collect_vec(),
            out,
        );
    }
    Ok(())
}

/// The two reliabilities, one less the other, if they are numbers.
fn subtraction(subject: &Subject, cases: &[Polynomial; 2]) -> Option<(Relation, Expr)> {
    let [works, fails] = cases.each_ref().map(Polynomial::number);
    let [works, fails] = [works?, fails?].map(|number| subject.data.rounded(&number));
    let relation = if works.0 == Relation::Equal {
        fails.0
    } else {
        works.0
    };
    Some((relation, works.1.minus(&fails.1)))
}

/// Says which component matters most, if one does.
fn name_the_largest(subject: &Subject, measures: &[f64], out: &mut Solution) {
    let largest = measures.iter().copied().fold(0.0, f64::max);
    let leaders = measures
        .iter()
        .positions(|&own| own >= largest * (1.0 - 1e-12));
    let names = leaders
        .map(|place| subject.names.shown(subject.members[place]))
        .collect_vec();
    if names.len() < measures.len().min(MOST_LISTED) {
        out.say(phrase![format!(
            "The measure is largest for {}.",
            in_words(names)
        )]);
    }
}
