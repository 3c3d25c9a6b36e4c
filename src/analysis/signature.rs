//! The signature (Samaniego 1985) and the survival signature (Coolen and Coolen-Maturi 2012), in
//! exact fractions.
//!
//! Both follow from the reliability polynomial, which takes one pass over the BDD with long
//! integers.

use std::fmt;

use itertools::Itertools;
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, ToPrimitive};
use serde::{Serialize, Serializer};

use crate::analysis::{Property, System};
use crate::error::{Error, Result, Sentence, Setting, say};
use crate::sorting::Arranged;
use crate::structure::ReliabilityPolynomial;

/// An exact fraction. It prints, and is serialized, in lowest terms: `3/5`, `0`, `1`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fraction(BigRational);

impl Fraction {
    /// The nearest double.
    pub fn to_f64(&self) -> f64 {
        self.0.to_f64().unwrap_or(f64::NAN)
    }
}

impl fmt::Display for Fraction {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl Serialize for Fraction {
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        to.collect_str(self)
    }
}

/// What the structure alone says about the order of failures.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Signature {
    /// The i-th is the chance that the i-th failure fails the system, if all orders of failure are
    /// equally likely.
    pub signature: Vec<Fraction>,
    /// The survival signature, if components have a `type`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub survival: Option<Survival>,
    /// What was assumed or left out.
    pub notes: Vec<String>,
}

/// The chance that the system works, given how many components of each type do.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Survival {
    /// The types, sorted.
    pub types: Vec<String>,
    /// How many components each type has.
    pub sizes: Vec<usize>,
    /// One row for each combination of counts, sorted.
    pub table: Vec<SurvivalRow>,
}

/// One row of a [`Survival`] signature.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct SurvivalRow {
    /// How many components of each type work.
    pub working: Vec<usize>,
    /// The share of such states in which the system works.
    pub probability: Fraction,
}

/// The work grows with the cube of the number of components, and the output with its square.
const MOST_COMPONENTS: usize = 2000;
/// The largest table of a survival signature.
const MOST_ROWS: usize = 200_000;

impl System {
    /// The signature, and the survival signature if components have types. It needs no failure
    /// data.
    ///
    /// ```
    /// use pathcut::{Model, Scenario, System};
    ///
    /// let model = Model::load("fixtures/bridge.toml")?;
    /// let bridge = System::new(model, &Scenario::default().p(0.9))?;
    /// let signature = bridge.signature()?.signature;
    /// let shares: Vec<_> = signature.iter().map(|share| share.to_string()).collect();
    /// assert_eq!(shares, ["0", "1/5", "3/5", "1/5", "0"]);
    /// # Ok::<(), pathcut::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// - [`Input`](crate::ErrorKind::Input) if the system has negations.
    /// - [`Limit`](crate::ErrorKind::Limit) if it has over 2,000 components, or the budget runs
    ///   out.
    pub fn signature(&self) -> Result<Signature> {
        self.require(Property::Coherence, |_| {
            Error::input("this system has negations, so no single failure ends its life")
                .help("a signature needs a coherent system")
        })?;
        let free = (0..self.forced.len())
            .filter(|&component| self.forced[component].is_none())
            .collect_vec();
        if free.len() > MOST_COMPONENTS {
            let cause = format!(
                "a signature takes up to {MOST_COMPONENTS} components, and this system has {}",
                free.len()
            );
            return Err(Error::limit(cause).advise(say!(
                "{} describes larger systems",
                Sentence::call("cuts", &[&Setting::Count, &Setting::ByOrder])
            )));
        }
        let shares = self.shares(&vec![0; self.forced.len()], &[free.len()])?;
        let signature = shares
            .iter()
            .rev()
            .tuple_windows()
            .map(|(more, fewer)| Fraction(more - fewer))
            .collect();
        let mut notes = Vec::new();
        if shares.iter().all_equal() {
            let when = if shares[0].is_one() {
                "always"
            } else {
                "never"
            };
            notes.push(format!("The system {when} works, so no failure fails it."));
        }
        if !self.has(Property::NoRules)? {
            notes.push(
                "A signature describes the structure alone: dependence rules and duty cycles play \
                 no part."
                    .into(),
            );
        }
        Ok(Signature {
            signature,
            survival: self.survival(&free, &mut notes)?,
            notes,
        })
    }

    /// The survival signature over the `free` components, which are those that are not forced.
    fn survival(&self, free: &[usize], notes: &mut Vec<String>) -> Result<Option<Survival>> {
        let kind = |component: usize| self.model.components[component].kind.as_deref();
        let untyped = free
            .iter()
            .filter(|&&component| kind(component).is_none())
            .count();
        if untyped == free.len() {
            return Ok(None);
        }
        let key = |component| {
            (
                kind(component).unwrap_or(self.name(component)),
                kind(component).is_none(),
            )
        };
        let (sizes, keys): (Vec<usize>, Vec<_>) = free
            .iter()
            .map(|&i| key(i))
            .arranged()
            .dedup_with_count()
            .unzip();
        if untyped > 0 {
            notes.push(
                "A component without a type counts as a type of its own, under its name.".into(),
            );
        }
        if ReliabilityPolynomial::cells(&sizes).is_none_or(|rows| rows > MOST_ROWS) {
            notes.push(format!(
                "The survival signature is left out: it has over {MOST_ROWS} rows. Use fewer \
                 types."
            ));
            return Ok(None);
        }
        let types = (0..self.forced.len())
            .map(|i| keys.binary_search(&key(i)).unwrap_or(0))
            .collect_vec();
        let rows = counts(&sizes).zip(self.shares(&types, &sizes)?);
        let table = rows
            .map(|(working, share)| SurvivalRow {
                working,
                probability: Fraction(share),
            })
            .collect();
        Ok(Some(Survival {
            types: keys.iter().map(|(name, _)| (*name).to_owned()).collect(),
            sizes,
            table,
        }))
    }

    /// For each number of working components of each type, the share of the states in which the
    /// system works.
    fn shares(&self, types: &[usize], sizes: &[usize]) -> Result<Vec<BigRational>> {
        let states =
            ReliabilityPolynomial::new(self.bdd()?, types, sizes, &self.budget)?.working_states();
        let binomials = sizes
            .iter()
            .map(|&size| num_integer::IterBinomial::new(BigInt::from(size)).collect_vec());
        let binomials = binomials.collect_vec();
        let share = |(counts, working): (Vec<usize>, BigInt)| {
            self.budget.check()?;
            Ok(BigRational::new(
                working,
                counts
                    .iter()
                    .zip(&binomials)
                    .map(|(&count, row)| &row[count])
                    .product(),
            ))
        };
        counts(sizes).zip(states).map(share).collect()
    }
}

/// Every combination of a count for each type, in order.
fn counts(sizes: &[usize]) -> impl Iterator<Item = Vec<usize>> + use<> {
    sizes
        .iter()
        .map(|&size| 0..=size)
        .collect_vec()
        .into_iter()
        .multi_cartesian_product()
}
