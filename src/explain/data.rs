//! The components' reliabilities as polynomials, and the way back from polynomials to formulas.
//!
//! A polynomial's variables are *atoms*: a symbol, an exponential e^(−λt), or another law's R(t).

use std::collections::BTreeMap;

use foldhash::HashMap;
use itertools::Itertools;
use num_rational::BigRational;
use num_traits::{ToPrimitive, Zero};

use super::document::Relation;
use super::laws::{self, Curve};
use super::names::Names;
use crate::analysis::{Life, System};
use crate::error::Result;
use crate::model::{Duty, Failure, Value};
use crate::numeric::algebra::{Expr, Monomial, Node, Polynomial, Ring};
use crate::numeric::{Decimal, Semiring};
use crate::sorting::Arranged;

/// A step's value with more terms than this is not shown.
const MOST_TERMS: usize = 12;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Atom {
    Symbol(Expr),
    /// e^(−rate·t), with the rate a number times a symbol (or times 1).
    Decay(BigRational, Expr),
    /// R(t) by its formula.
    Law(Curve),
}

/// A sum of rates: for the place of each symbol among [`Data::units`], its factor.
pub(super) type Rate = BTreeMap<usize, BigRational>;

/// `coefficient` · `plain` · e^(−`rate`·t).
pub(super) struct Term {
    pub coefficient: Decimal,
    pub plain: Monomial,
    pub rate: Rate,
}

#[derive(Default)]
pub(super) struct Data {
    pub atoms: Vec<Atom>,
    /// How each atom is written, and for an exponential the place of its symbol.
    written: Vec<(Expr, usize)>,
    places: HashMap<Atom, usize>,
    /// The symbols in which rates are written; 1 for a rate that is a number.
    units: Vec<Expr>,
    /// Each component's reliability; 1 for those that do not matter.
    pub p: Vec<Polynomial>,
    /// Each component's rate while it runs, if that is constant.
    pub rates: Vec<Option<Rate>>,
    /// The reliabilities as numbers, if the data and the mission time settle them all.
    pub now: Option<Vec<Decimal>>,
    /// Whether some component has no data, so that it is its own symbol.
    pub unknown: bool,
    /// Whether some probability varies with time but follows no law, so that all are taken at the
    /// mission time.
    pub is_momentary: bool,
    /// Whether some component has no data, or a symbol in them.
    pub is_open: bool,
    /// The significant digits of a rounded number.
    digits: usize,
}

impl Data {
    pub fn new(
        system: &System,
        members: &[usize],
        names: &Names,
        digits: Option<usize>,
    ) -> Result<Self> {
        let count = system.model.components.len();
        let mut data = Self {
            p: vec![Polynomial::one(); count],
            now: Some(vec![Decimal::one(); count]),
            is_momentary: system.first_curve(members.iter().copied()).is_some(),
            digits: digits.unwrap_or(10),
            ..Self::default()
        };
        for &member in members {
            let failure = system.failure(member);
            let is_open = failure == Failure::Unknown || failure.symbols().next().is_some();
            let number = if is_open {
                None
            } else {
                reliability_now(system, member)?
            };
            data.is_open |= is_open;
            data.unknown |= failure == Failure::Unknown;
            // Under a rule, the states say when a component rests.
            let duty = system.model.components[member].duty;
            let duty = duty.filter(|duty| duty.off > 0.0 && system.model.dependence.is_empty());
            data.p[member] = match data.formula(&failure, member, duty, names) {
                Some(formula) => formula,
                None => Polynomial::constant(number.clone().unwrap_or_default()),
            };
            match (&mut data.now, number) {
                (Some(now), Some(number)) => now[member] = number,
                _ => data.now = None,
            }
        }
        data.rates = (0..count)
            .map(|component| data.constant_rate(&system.failure(component), names))
            .collect();
        Ok(data)
    }

    fn constant_rate(&mut self, failure: &Failure, names: &Names) -> Option<Rate> {
        let (factor, symbol) = match failure {
            Failure::Rate(rate) => (rate.factor.to_fraction(), rate.symbol.as_deref()),
            Failure::Mttf(mean) if !mean.is_zero() => (mean.to_fraction().recip(), None),
            _ => return None,
        };
        let unit = self.unit(&symbol.map_or(Expr::one(), |symbol| names.symbol(symbol)));
        Some(std::iter::once((unit, factor)).collect_ordered())
    }

    /// The place of a symbol in which rates are written.
    fn unit(&mut self, symbol: &Expr) -> usize {
        self.units
            .iter()
            .position(|known| known == symbol)
            .unwrap_or_else(|| {
                self.units.push(symbol.clone());
                self.units.len() - 1
            })
    }

    /// A component's reliability in symbols and in time; none if it is just a number.
    fn formula(
        &mut self,
        failure: &Failure,
        component: usize,
        duty: Option<Duty>,
        names: &Names,
    ) -> Option<Polynomial> {
        let unit = |value: &Value| {
            value
                .symbol
                .as_deref()
                .map_or(Expr::one(), |symbol| names.symbol(symbol))
        };
        let factor = |value: &Value| Polynomial::constant(value.factor.clone());
        let has_symbol = failure.symbols().next().is_some();
        Some(match failure {
            Failure::Unknown => self.symbol(names.of("p", component)),
            Failure::Works(value) if has_symbol => self.symbol(unit(value)).times(&factor(value)),
            Failure::Fails(value) if has_symbol => {
                self.symbol(unit(value)).times(&factor(value)).rest()
            }
            Failure::Rate(_) if self.is_momentary && has_symbol => {
                self.symbol(names.of("p", component))
            }
            _ if self.is_momentary => return None,
            _ if let Some(curve) = laws::curve(failure, duty, component, names) => {
                let short = names.of("R", component).at(&Expr::letter("t"));
                let written = short.meaning(&curve.reliability);
                self.atom(Atom::Law(curve), written)
            }
            Failure::Rate(value) => self.decay(value.factor.to_fraction(), unit(value)),
            Failure::Mttf(mean) if !mean.is_zero() => {
                self.decay(mean.to_fraction().recip(), Expr::one())
            }
            _ => return None,
        })
    }

    fn symbol(&mut self, symbol: Expr) -> Polynomial {
        self.atom(Atom::Symbol(symbol.clone()), symbol)
    }

    /// An atom as a polynomial. A new one is added to the list.
    fn atom(&mut self, atom: Atom, written: Expr) -> Polynomial {
        let place = *self.places.entry(atom.clone()).or_insert(self.atoms.len());
        if place == self.atoms.len() {
            let unit = match &atom {
                Atom::Decay(_, symbol) => self.unit(symbol),
                _ => 0,
            };
            self.atoms.push(atom);
            self.written.push((written, unit));
        }
        Polynomial::variable(place)
    }

    fn decay(&mut self, factor: BigRational, unit: Expr) -> Polynomial {
        if factor.is_zero() {
            Polynomial::one()
        } else {
            self.atom(Atom::Decay(factor, unit), Expr::one())
        }
    }

    /// Whether R depends on time.
    pub fn is_timed(&self) -> bool {
        self.atoms
            .iter()
            .any(|atom| !matches!(atom, Atom::Symbol(_)))
    }

    pub fn has_laws(&self) -> bool {
        self.atoms.iter().any(|atom| matches!(atom, Atom::Law(_)))
    }

    /// The reliabilities to put into each step, unless that would only rename the components.
    pub fn for_steps(&self) -> Option<Vec<Polynomial>> {
        let numbers = self
            .now
            .as_ref()
            .map(|now| now.iter().cloned().map(Polynomial::constant).collect());
        numbers.or_else(|| (!self.unknown && !self.has_laws()).then(|| self.p.clone()))
    }

    /// The terms in the order in which they are written, with equal exponentials merged.
    pub fn terms(&self, polynomial: &Polynomial) -> Vec<Term> {
        let mut merged = BTreeMap::<(Monomial, Rate), Decimal>::new();
        for (monomial, coefficient) in polynomial.terms() {
            let mut plain = Monomial::default();
            let mut rate = Rate::new();
            for &(atom, exponent) in &monomial.0 {
                match &self.atoms[atom] {
                    Atom::Decay(factor, _) => {
                        *rate.entry(self.written[atom].1).or_default() +=
                            factor * BigRational::from_integer(exponent.into());
                    }
                    _ => plain.0.push((atom, exponent)),
                }
            }
            let sum = merged.entry((plain, rate)).or_default();
            *sum = &*sum + coefficient;
        }
        let terms = merged
            .into_iter()
            .filter(|(_, coefficient)| !coefficient.is_zero());
        let terms = terms.map(|((plain, rate), coefficient)| Term {
            coefficient,
            plain,
            rate,
        });
        let speed = |rate: &Rate| {
            if rate.len() == 1 {
                rate.first_key_value().map(|(a, b)| (*a, b.clone()))
            } else {
                None
            }
        };
        terms
            .arranged_by_key(|term| (term.plain.degree(), term.rate.len(), speed(&term.rate)))
            .collect()
    }

    /// Whether a rate is a plain number.
    pub fn is_number(&self, rate: &Rate) -> bool {
        rate.keys().all(|&unit| self.units[unit] == Expr::one())
    }

    pub fn monomial(&self, plain: &Monomial) -> Expr {
        Expr::product(
            plain
                .0
                .iter()
                .map(|&(atom, exponent)| self.written[atom].0.power(&Expr::whole(exponent))),
        )
    }

    /// A rate, times `scale`.
    pub fn rate(&self, rate: &Rate, scale: &Expr) -> Expr {
        let part = |(&unit, factor): (&usize, &BigRational), scale: &Expr| {
            let symbol = self.units[unit].times(scale);
            let decimal = factor
                .to_f64()
                .and_then(Decimal::from_f64)
                .filter(|short| short.to_fraction() == *factor);
            decimal.map_or_else(
                || Expr::fraction(factor, &symbol, &Expr::one()),
                |short| Expr::constant(short).times(&symbol),
            )
        };
        match rate.iter().exactly_one() {
            Ok(only) => part(only, scale),
            Err(all) => Expr::sum(all.map(|each| part(each, &Expr::one()))).times(scale),
        }
    }

    /// A polynomial as a formula.
    pub fn expr(&self, polynomial: &Polynomial) -> Expr {
        if polynomial.is_oversized() {
            return Node::Oversized.into();
        }
        Expr::sum(self.terms(polynomial).into_iter().map(
            |Term {
                 coefficient,
                 plain,
                 rate,
             }| {
                let decay = self.rate(&rate, &Expr::letter("t")).decay();
                Expr::constant(coefficient)
                    .times(&self.monomial(&plain))
                    .times(&decay)
            },
        ))
    }

    /// A number to the chosen digits. One just below 1 gets as many more as it has nines.
    pub fn rounded(&self, exact: &Decimal) -> (Relation, Expr) {
        let round = |value: &Decimal, digits: usize| {
            Decimal::parse(&format!("{:.*e}", digits - 1, value.to_f64()))
        };
        let half = self.digits.div_ceil(2);
        let short = match exact.rest().to_f64() {
            lack @ 1e-40.. if lack < 0.1_f64.powi(half as i32) => {
                round(&exact.rest(), self.digits + 1 - half).map(|lack| lack.rest())
            }
            _ => round(exact, self.digits),
        };
        let short = short.unwrap_or_else(|| exact.clone());
        let relation = if short == *exact {
            Relation::Equal
        } else {
            Relation::About
        };
        (relation, Expr::constant(short))
    }

    /// A double as a step's value.
    pub fn approximately(&self, value: f64) -> (Relation, Expr) {
        Decimal::from_f64(value).map_or((Relation::Equal, Node::Infinity.into()), |exact| {
            self.rounded(&exact)
        })
    }

    /// A step's value, if it is short.
    pub fn value(&self, polynomial: &Polynomial) -> Option<(Relation, Expr)> {
        match polynomial.number() {
            Some(number) => Some(self.rounded(&number)),
            None => {
                (polynomial.len() <= MOST_TERMS).then(|| (Relation::Equal, self.expr(polynomial)))
            }
        }
    }
}

/// A component's reliability as a number; none if that needs a mission time, and there is none.
fn reliability_now(system: &System, component: usize) -> Result<Option<Decimal>> {
    if let Some(exact) = system.fixed_probability(component)? {
        return Ok(Some(exact.p));
    }
    if system.time.is_none() && matches!(system.life(component)?, Life::Timed(_)) {
        return Ok(None);
    }
    let chance = match (
        system.life(component)?,
        system.model.components[component].duty.zip(system.time),
    ) {
        (Life::Timed(law), Some((duty, time))) => law.chance(duty.worked(time)),
        _ => system.chance(component)?,
    };
    Ok(Some(chance.exact().p))
}
