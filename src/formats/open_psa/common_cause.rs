//! Common-cause groups, as one independent basic event for each subset of members that can fail
//! together.
//!
//! The factors are those of the beta-factor, multiple Greek letter, alpha-factor and phi-factor
//! models, as the Open-PSA Model Exchange Format defines them.

use itertools::Itertools;

use super::definitions::{Definition, Definitions, Group};
use super::elements::{required_body, whole};
use super::expressions::Expressions;
use crate::error::{Error, Result};
use crate::formats::xml::Element;
use crate::model::Component;
use crate::model::expression::{Operation, Terms};
use crate::numeric::{Decimal, Semiring};
use crate::sorting::Arrange;

/// How many basic events one group may become: all subsets of 16 members.
const MOST_EVENTS: f64 = 65_536.0;

/// How far from 1 the phi factors may sum without a warning, since published factors are rounded.
const PHI_SLACK: f64 = 1e-3;

/// The group's basic events, named like `[A B]`, each with the members that it fails.
pub(super) fn expand<'a>(
    group: &Group<'a>,
    definitions: &Definitions,
    expressions: &mut Expressions<'a>,
) -> Result<Vec<(Component, Vec<usize>)>> {
    let Definition {
        element,
        name,
        scope,
        ..
    } = group.definition;
    if group.members.len() < 2 {
        let cause = format!("the group `{name}` has fewer than two members");
        return Err(element.wrong(cause, "list them in <members>"));
    }
    let Some(distribution) = element.child("distribution") else {
        return Err(element.wrong(format!("`{name}` lacks a <distribution>"), "add one"));
    };
    let total = expressions.read(required_body(distribution)?, scope)?;
    expressions
        .terms
        .failure(total, name)
        .map_err(|error| distribution.blame(error))?;

    let mut events = Vec::new();
    for (level, share) in levels(group, expressions)? {
        let terms = &mut expressions.terms;
        let probability = terms
            .apply(Operation::MUL, vec![share, total])
            .map_err(Error::input)?;
        let failure = terms
            .failure_of_cause(probability, name)
            .map_err(|error| element.blame(error))?;

        let full_name = |&member: &usize| definitions.full_name(&definitions.events.all[member]);
        for members in group.members.iter().copied().combinations(level) {
            let names = members.iter().map(full_name).join(" ");
            let mut event = Component::named(format!("[{names}]"));
            event.failure = failure.clone();
            event.term = Some(probability).filter(|&term| terms.may_change(term));
            events.push((event, members));
        }
    }
    Ok(events)
}

/// The sizes of the subsets that can fail together, each with the term for one subset's share.
fn levels<'a>(group: &Group<'a>, expressions: &mut Expressions<'a>) -> Result<Vec<(usize, usize)>> {
    let mut levels = Vec::new();
    let mut events = 0.0;
    for (level, share) in (1..).zip(shares(group, expressions)?) {
        let terms = &expressions.terms;
        if level == 1
            || terms.may_change(share)
            || !terms.constant(share).is_some_and(Decimal::is_zero)
        {
            events += choose(group.members.len(), level);
            levels.push((level, share));
        }
    }
    if events > MOST_EVENTS {
        let Definition { element, name, .. } = group.definition;
        let cause = format!("the group `{name}` expands to more than {MOST_EVENTS} basic events");
        let error = Error::limit(cause).help("split it, or use the beta-factor model");
        return Err(element.blame(error));
    }
    Ok(levels)
}

/// The binomial coefficient.
fn choose(n: usize, k: usize) -> f64 {
    /// After so many factors it has overflowed anyway.
    const MOST_FACTORS: usize = 1000;

    let mut ways = 1.0;
    for i in 0..k.min(n - k).min(MOST_FACTORS) {
        ways = ways * (n - i) as f64 / (i + 1) as f64;
    }
    ways
}

/// For each level k from 1, the share of a member's probability that goes to one subset of k
/// members. They are terms, so that they follow a parameter or a deviate among the factors.
fn shares<'a>(group: &Group<'a>, expressions: &mut Expressions<'a>) -> Result<Vec<usize>> {
    let Definition { element, name, .. } = group.definition;
    let size = group.members.len();
    let (lowest, formula): (_, Shares) = match element.required("model")? {
        "beta-factor" => (size, beta_shares),
        "MGL" => (2, greek_letter_shares),
        "alpha-factor" => (1, alpha_shares),
        "phi-factor" => (1, |factors, _, _| Ok(factors.to_vec())),
        other => {
            return Err(element.wrong(
                format!("the common-cause model `{other}` is not supported"),
                "the models are beta-factor, MGL, alpha-factor and phi-factor",
            ));
        }
    };
    let factors = factors(group, lowest, expressions)?;
    let values = factors
        .iter()
        .filter_map(|&factor| expressions.terms.constant(factor));
    let sum = values.fold(Decimal::zero(), |sum, each| &sum + each);
    match element.get("model") {
        Some("alpha-factor") if sum.is_zero() => {
            return Err(element.wrong("the alpha factors are all 0", "they should sum to 1"));
        }
        Some("phi-factor") if (sum.to_f64() - 1.0).abs() > PHI_SLACK => {
            expressions.warnings.insert(format!(
                "the phi factors of `{name}` sum to {sum}, not 1, and are used as written"
            ));
        }
        _ => {}
    }
    formula(&factors, size, &mut expressions.terms).map_err(Error::input)
}

/// From a group's factors and its size to its shares.
type Shares = fn(&[usize], usize, &mut Terms) -> Result<Vec<usize>, &'static str>;

/// A member fails alone, or with all the others.
fn beta_shares(
    factors: &[usize],
    size: usize,
    terms: &mut Terms,
) -> Result<Vec<usize>, &'static str> {
    let mut shares = vec![terms.exactly(Decimal::zero()); size];
    shares[0] = complement(factors[0], terms)?;
    shares[size - 1] = factors[0];
    Ok(shares)
}

/// Each letter is the chance that a failure which has reached one level reaches the next.
fn greek_letter_shares(
    letters: &[usize],
    size: usize,
    terms: &mut Terms,
) -> Result<Vec<usize>, &'static str> {
    let mut reached = terms.exactly(Decimal::one());
    let mut shares = Vec::new();
    for (others, &next) in letters.iter().enumerate() {
        let goes_no_further = complement(next, terms)?;
        let stops = terms.apply(Operation::MUL, vec![reached, goes_no_further])?;
        shares.push(divided(stops, choose(size - 1, others), terms)?);
        reached = terms.apply(Operation::MUL, vec![reached, next])?;
    }
    shares.push(divided(reached, choose(size - 1, letters.len()), terms)?);
    Ok(shares)
}

/// Each alpha is the share of failure events that take so many members.
fn alpha_shares(
    alphas: &[usize],
    size: usize,
    terms: &mut Terms,
) -> Result<Vec<usize>, &'static str> {
    let mut weighted = Vec::new();
    for (&alpha, members) in alphas.iter().zip(1..) {
        let members = terms.exactly(members.into());
        weighted.push(terms.apply(Operation::MUL, vec![alpha, members])?);
    }
    let total = terms.apply(Operation::ADD, weighted.clone())?;
    let mut shares = Vec::new();
    for (others, each) in weighted.into_iter().enumerate() {
        let of_level = terms.apply(Operation::DIV, vec![each, total])?;
        shares.push(divided(of_level, choose(size - 1, others), terms)?);
    }
    Ok(shares)
}

fn complement(term: usize, terms: &mut Terms) -> Result<usize, &'static str> {
    let one = terms.exactly(Decimal::one());
    terms.apply(Operation::SUB, vec![one, term])
}

/// A quotient as a double has it. Dividing by 1 keeps every digit.
fn divided(share: usize, by: f64, terms: &mut Terms) -> Result<usize, &'static str> {
    match Decimal::from_f64(by).filter(|_| by != 1.0) {
        Some(by) => {
            let by = terms.exactly(by);
            terms.apply(Operation::DIV, vec![share, by])
        }
        None => Ok(share),
    }
}

/// The factors by level, from `lowest` on with none left out.
fn factors<'a>(
    group: &Group<'a>,
    lowest: usize,
    expressions: &mut Expressions<'a>,
) -> Result<Vec<usize>> {
    let element = group.definition.element;
    let listed = element
        .children()
        .filter(|child| child.tag() == "factors")
        .flat_map(Element::children);
    let mut found = Vec::new();
    let mut level = lowest - 1;
    for factor in listed.chain(element.children().filter(|child| child.tag() == "factor")) {
        level = if factor.get("level").is_some() {
            whole(factor, "level")?
        } else {
            level.saturating_add(1)
        };
        let term = expressions.read(required_body(factor)?, group.definition.scope)?;
        let value = expressions
            .terms
            .constant(term)
            .filter(|value| value.is_probability());
        value.ok_or_else(|| {
            factor.wrong("this factor is no constant from 0 to 1", "give one that is")
        })?;
        // The beta model has one factor, which tools variously put at level 2 or at the group's
        // size.
        let alone = element.get("model") == Some("beta-factor") && level == 2;
        found.push((if alone { lowest } else { level }, term));
    }

    found.arrange_by_key(|&(level, _)| level);
    let size = group.members.len();
    let levels = found.iter().map(|&(level, _)| level);
    if found.is_empty() || !levels.eq((lowest..=size).take(found.len())) {
        let help = format!("give one factor for each level from {lowest} on, up to {size} at most");
        return Err(element.wrong(
            format!(
                "the factors of `{}` do not fit its model",
                group.definition.name
            ),
            help,
        ));
    }
    Ok(found.into_iter().map(|(_, value)| value).collect())
}
