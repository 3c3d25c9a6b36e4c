//! Fréchet's, the min-max and the product bounds as formulas. Their numbers are those of
//! [`System::bounds`](crate::System::bounds).

use std::collections::BTreeMap;

use fixedbitset::FixedBitSet;
use itertools::Itertools;
use num_rational::BigRational;

use super::data::Rate;
use super::document::{LEGIBLE, Relation, Statement, phrase};
use super::subject::{Listing, Subject};
use super::{Formula, Section, Solution};
use crate::analysis::reliability::classical::{all_of, chances_of};
use crate::analysis::{Bound, BoundKind, BoundsOptions, Property};
use crate::error::{Error, Result};
use crate::numeric::algebra::{Expr, Function, Node, Polynomial, Ring};
use crate::numeric::{Decimal, Probability, Semiring};

const FRECHET: &str = "Fréchet: a path fails with at most the sum of its members' chances of failing, and a \
                       cut holds with at most the sum of their reliabilities. This is true under any dependence.";
const MIN_MAX: &str = "Min-max: the system is at least as reliable as its best path, and at most \
                       as reliable as its weakest cut. This holds for independent and for \
                       positively associated components.";
const PRODUCT: &str = "Product (Esary–Proschan): treat the cuts as if they failed independently \
                       for a lower bound, and the paths for an upper bound. This needs \
                       independent components.";

pub(super) fn write(subject: &Subject, out: &mut Solution) -> Result<()> {
    if !subject.coherent || subject.members.is_empty() {
        return Ok(());
    }
    out.section(Section::Bounds, "Bounds");
    frechet(subject, out)?;
    if !subject.independent {
        if let Some(numbers) = numbers_of(subject, BoundKind::MinMax)? {
            without_formulas(subject, BoundKind::MinMax, MIN_MAX, Some(numbers), out);
        }
        return Ok(());
    }
    let numbers = numbers_of(subject, BoundKind::MinMax)?;
    if let Some((paths, cuts)) =
        contenders(subject, &subject.paths).zip(contenders(subject, &subject.cuts))
    {
        min_max(subject, paths, cuts, numbers, out);
    } else {
        without_formulas(subject, BoundKind::MinMax, MIN_MAX, numbers, out);
        if let Some([lower, upper]) = numbers.filter(|_| !subject.data.is_timed()) {
            out.formulas.min_max_lower = Formula::new(&Expr::float(lower.p));
            out.formulas.min_max_upper = Formula::new(&Expr::float(upper.p));
        }
    }

    let numbers = numbers_of(subject, BoundKind::Product)?;
    match subject.paths.all().zip(subject.cuts.all()) {
        Some((paths, cuts)) => product(subject, paths, cuts, numbers, out),
        None => without_formulas(subject, BoundKind::Product, PRODUCT, numbers, out),
    }
    Ok(())
}

/// The lower and the upper bound, if the data come to numbers and the bounds are quick to find.
type Numbers = Option<[Probability; 2]>;

fn numbers_of(subject: &Subject, kind: BoundKind) -> Result<Numbers> {
    let holds =
        || Ok::<_, Error>(kind != BoundKind::MinMax || subject.system.has(Property::Association)?);
    if subject.data.now.is_none() || !holds()? {
        return Ok(None);
    }
    let options = BoundsOptions::default().kind(kind);
    let found =
        subject.attempt(|budget| subject.system.within(budget.clone()).bounds_with(&options))?;
    Ok(found.and_then(|bounds| {
        bounds
            .kinds()
            .find_map(|(_, part)| part.get().map(Bound::ends))
    }))
}

/// Displays the numbers, if there are any and they are short enough.
fn show_numbers(subject: &Subject, numbers: Numbers, out: &mut Solution) -> bool {
    numbers.is_some_and(|ends| {
        let [lower, upper] = ends.map(|end| subject.data.rounded(&end.exact().p).1);
        between(&lower, subject.reliability_now(), &upper, out)
    })
}

/// Bounds from more sets than a formula holds.
fn without_formulas(
    subject: &Subject,
    kind: BoundKind,
    reason: &str,
    numbers: Numbers,
    out: &mut Solution,
) {
    if numbers.is_none() {
        return out.note(format!(
            "The sets are too many for the {kind} bounds as formulas; `pathcut bounds` gives \
             numbers."
        ));
    }
    out.say(phrase![reason]);
    show_numbers(subject, numbers, out);
}

/// A set's chance of holding, as a product that can be compared with others whatever the symbols'
/// values.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Likelihood {
    number: Decimal,
    rate: Rate,
    /// The other factors, each between 0 and 1, with their exponents.
    others: BTreeMap<Polynomial, usize>,
}

impl Likelihood {
    fn new(subject: &Subject, set: &FixedBitSet, chances: &[Polynomial]) -> Self {
        let mut numbers = Vec::new();
        let mut rate = Rate::new();
        let mut others = BTreeMap::new();
        for chance in set.ones().map(|member| &chances[member]) {
            match &subject.data.terms(chance)[..] {
                [] => numbers.push(Decimal::zero()),
                [only] if only.plain.0.is_empty() => {
                    numbers.push(only.coefficient.clone());
                    for (&unit, factor) in only.rate.iter() {
                        *rate.entry(unit).or_default() += factor;
                    }
                }
                _ => *others.entry(chance.clone()).or_default() += 1,
            }
        }
        Self {
            number: Decimal::product(numbers),
            rate,
            others,
        }
    }

    /// Whether it is as likely as another, whatever the symbols' values.
    fn at_least(&self, other: &Self) -> bool {
        let slower = |(unit, factor): (_, &BigRational)| {
            other.rate.get(unit).is_some_and(|more| factor <= more)
        };
        let fewer = |(factor, count): (_, &usize)| {
            other.others.get(factor).is_some_and(|more| count <= more)
        };
        self.others.iter().all(fewer) && self.rate.iter().all(slower) && self.number >= other.number
    }

    fn expr(&self, subject: &Subject) -> Expr {
        let data = &subject.data;
        let others = self
            .others
            .iter()
            .map(|(factor, &count)| data.expr(factor).power(&Expr::whole(count)));
        let decay = data.rate(&self.rate, &Expr::letter("t")).decay();
        Expr::constant(self.number.clone())
            .times(&Expr::product(others))
            .times(&decay)
    }
}

/// The sets that can be the likeliest. If all components are alike, that is the smallest, however
/// many there are.
fn contenders<'a>(subject: &Subject, listing: &'a Listing) -> Option<&'a [FixedBitSet]> {
    let alike = subject
        .members
        .iter()
        .map(|&member| &subject.data.p[member])
        .all_equal();
    listing
        .all()
        .or(listing.sets.list.get(..1).filter(|_| alike))
}

/// The chance of each set that no other is sure to match.
fn likeliest(subject: &Subject, sets: &[FixedBitSet], state: bool) -> Vec<Expr> {
    let chances = chances_of(state, &subject.data.p);
    let mut best: Vec<Likelihood> = Vec::new();
    for new in sets
        .iter()
        .map(|set| Likelihood::new(subject, set, &chances))
    {
        if !best.iter().any(|known| known.at_least(&new)) {
            best.retain(|known| !new.at_least(known));
            best.push(new);
        }
    }
    let write = |chance: &Likelihood| match chance.others.is_empty() && chance.rate.is_empty() {
        true if state => Expr::constant(chance.number.clone()),
        true => Expr::constant(chance.number.rest()),
        false if state => chance.expr(subject),
        false => chance.expr(subject).rest(),
    };
    best.iter().map(write).collect()
}

/// Displays lower ≤ r ≤ upper, if it is short enough.
fn between(lower: &Expr, name: Expr, upper: &Expr, out: &mut Solution) -> bool {
    let legible = lower.size().max(upper.size()) <= LEGIBLE / 2;
    if legible {
        let rest = vec![(Relation::AtMost, name), (Relation::AtMost, upper.clone())];
        out.show(Statement {
            first: lower.clone(),
            rest,
        });
    }
    legible
}

/// Displays bounds in the components' own p, then with the data put in, then as numbers.
fn display(
    subject: &Subject,
    general: [Expr; 2],
    given: [Expr; 2],
    numbers: Numbers,
    out: &mut Solution,
) {
    let mut shown = between(&general[0], Expr::letter("r"), &general[1], out);
    if given != general && !subject.data.atoms.is_empty() && !subject.data.has_laws() {
        shown |= between(&given[0], subject.reliability(), &given[1], out);
    }
    shown |= show_numbers(subject, numbers, out);
    if !shown {
        out.note("These bounds are too long to print; `pathcut bounds` gives them as numbers.");
    }
}

/// Each set's chance of holding.
fn holding<T: Ring>(sets: &[FixedBitSet], state: bool, p: &[T]) -> impl Iterator<Item = T> {
    let chances = chances_of(state, p);
    sets.iter().map(move |set| all_of(set, &chances))
}

fn frechet(subject: &Subject, out: &mut Solution) -> Result<()> {
    let numbers = numbers_of(subject, BoundKind::Frechet)?;
    let Some((paths, cuts)) = subject.paths.all().zip(subject.cuts.all()) else {
        without_formulas(subject, BoundKind::Frechet, FRECHET, numbers, out);
        return Ok(());
    };
    let meaning =
        " Here each reliability is the one in the system, with all that the rules do to it.";
    out.say(phrase![
        FRECHET,
        if subject.independent { "" } else { meaning }
    ]);
    let p = subject.names.all("p");
    let sum = |set: &FixedBitSet| Expr::sum(set.ones().map(|member| p[member].clone()));
    // 1 − Σ(1 − p) is Σp less one for each member but the first.
    let held =
        |path: &FixedBitSet| sum(path).minus(&Expr::whole(path.count_ones(..).saturating_sub(1)));
    let general = [
        Expr::call(
            Function::Max,
            [Expr::zero()].into_iter().chain(paths.iter().map(held)),
        ),
        Expr::call(
            Function::Min,
            [Expr::one()].into_iter().chain(cuts.iter().map(sum)),
        ),
    ];
    display(subject, general.clone(), general, numbers, out);
    Ok(())
}

fn min_max(
    subject: &Subject,
    paths: &[FixedBitSet],
    cuts: &[FixedBitSet],
    numbers: Numbers,
    out: &mut Solution,
) {
    out.say(phrase![MIN_MAX]);
    let p = subject.names.all("p");
    let general = match subject.paths.all().and(subject.cuts.all()) {
        Some(_) => [
            Expr::call(Function::Max, holding(paths, true, &p)),
            Expr::call(
                Function::Min,
                holding(cuts, false, &p).map(|failed| failed.rest()),
            ),
        ],
        None => [Node::Oversized.into(), Node::Oversized.into()],
    };
    let given = [(Function::Max, paths, true), (Function::Min, cuts, false)];
    let given = given.map(|(pick, sets, state)| Expr::call(pick, likeliest(subject, sets, state)));
    [out.formulas.min_max_lower, out.formulas.min_max_upper] = given.each_ref().map(Formula::new);

    display(subject, general, given, numbers, out);
}

fn product(
    subject: &Subject,
    paths: &[FixedBitSet],
    cuts: &[FixedBitSet],
    numbers: Numbers,
    out: &mut Solution,
) {
    out.say(phrase![PRODUCT]);
    let p = subject.names.all("p");
    let general = [
        Expr::product(
            cuts.iter()
                .map(|cut| subject.either(cut.ones().map(|member| p[member].clone()))),
        ),
        subject.either(holding(paths, true, &p)),
    ];
    let none_holds = |sets: &[FixedBitSet], state| {
        let each = sets
            .iter()
            .flat_map(|set| likeliest(subject, std::slice::from_ref(set), state));
        let factors = each
            .map(|chance| if state { chance.rest() } else { chance })
            .collect_vec();
        let counts = factors.iter().counts();
        Expr::product(
            factors
                .iter()
                .unique()
                .map(|factor| factor.power(&Expr::whole(counts[factor]))),
        )
    };

    let symbolic = !subject.data.atoms.is_empty();
    let given = if symbolic {
        [none_holds(cuts, false), none_holds(paths, true).rest()]
    } else {
        general.clone()
    };
    display(subject, general, given, numbers, out);
}
