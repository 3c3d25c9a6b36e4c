//! From an expression to the simplest way of failing that equals it.
//!
//! A term is one step of an expression, and goes by its index. Constant parts are folded as they
//! come, exactly where that is cheap. What was written is kept too, so that it can be folded again
//! with another parameter, or drawn at random.

use std::collections::BTreeSet;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::{Expression, Number, Operation, Step};
use crate::error::{Error, Result};
use crate::model::Failure;
use crate::model::law::Law;
use crate::numeric::{Decimal, Probability, Semiring};

/// Sums and products of constants stay exact up to this many decimal places.
const MOST_PLACES: u64 = 400;

/// How many steps the expressions of all basic events may hold, with their parameters written out.
const MOST_STEPS: usize = 20_000_000;

/// A term as it was written. Its arguments are earlier terms.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) enum Written {
    Number(Decimal),
    Time,
    Apply(Operation, Vec<usize>),
    /// Another term under a name.
    Parameter(String, usize),
}

impl Written {
    pub fn arguments(&self) -> &[usize] {
        match self {
            Self::Apply(_, arguments) => arguments,
            Self::Parameter(_, term) => std::slice::from_ref(term),
            Self::Number(_) | Self::Time => &[],
        }
    }

    pub fn is_deviate(&self) -> bool {
        matches!(self, Self::Apply(operation, _) if operation.is_deviate())
    }
}

struct Term {
    step: Step,
    /// The value of a finite constant, or the factor c of a term that is c times the mission time.
    exact: Option<Decimal>,
    /// Whether it depends on a parameter or a deviate.
    may_change: bool,
}

/// The terms read so far. Each comes after its arguments.
#[derive(Default)]
pub(crate) struct Terms {
    terms: Vec<Term>,
    pub written: Vec<Written>,
    /// How many steps have been handed out as expressions.
    steps: usize,
}

impl Terms {
    /// Folds what was written once more. An error has the term whose arguments are wrong.
    pub fn fold(all: &[Written]) -> Result<Self, (usize, &'static str)> {
        let mut terms = Self::default();
        for (index, written) in all.iter().cloned().enumerate() {
            match written {
                Written::Number(value) => terms.exactly(value),
                Written::Time => terms.time(),
                Written::Parameter(name, term) => terms.parameter(name, term),
                Written::Apply(operation, arguments) => terms
                    .apply(operation, arguments)
                    .map_err(|rule| (index, rule))?,
            };
        }
        Ok(terms)
    }

    fn push(&mut self, written: Written, step: Step, exact: Option<Decimal>) -> usize {
        let may_change = matches!(written, Written::Parameter(..))
            || written.is_deviate()
            || written
                .arguments()
                .iter()
                .any(|&each| self.may_change(each));
        self.written.push(written);
        self.terms.push(Term {
            step,
            exact,
            may_change,
        });
        self.terms.len() - 1
    }

    /// Whether a term depends on a parameter or a deviate.
    pub fn may_change(&self, term: usize) -> bool {
        self.terms[term].may_change
    }

    /// The mission time.
    pub fn time(&mut self) -> usize {
        self.push(Written::Time, Step::Time, Some(Decimal::one()))
    }

    /// A constant with every digit of this number.
    pub fn exactly(&mut self, value: Decimal) -> usize {
        self.push_exact(Written::Number(value.clone()), value)
    }

    fn push_exact(&mut self, written: Written, value: Decimal) -> usize {
        let number = Number {
            value: value.to_f64(),
            rest: (&Decimal::one() - &value).to_f64(),
        };
        self.push(
            written,
            Step::Constant(number),
            number.value.is_finite().then_some(value),
        )
    }

    /// A term under a parameter's name.
    pub fn parameter(&mut self, name: String, term: usize) -> usize {
        let Term { step, exact, .. } = &self.terms[term];
        self.push(Written::Parameter(name, term), step.clone(), exact.clone())
    }

    /// The value of a constant, as doubles.
    pub fn number(&self, term: usize) -> Option<Number> {
        if let Step::Constant(number) = self.terms[term].step {
            Some(number)
        } else {
            None
        }
    }

    /// The exact value of a finite constant.
    pub fn constant(&self, term: usize) -> Option<&Decimal> {
        self.number(term).and(self.terms[term].exact.as_ref())
    }

    /// The factor c of a term that is c times the mission time.
    fn slope(&self, term: usize) -> Option<&Decimal> {
        self.terms[term]
            .exact
            .as_ref()
            .filter(|_| self.number(term).is_none())
    }

    /// The term of an operation, or what its arguments must satisfy.
    pub fn apply(
        &mut self,
        operation: Operation,
        arguments: Vec<usize>,
    ) -> Result<usize, &'static str> {
        let varying = arguments
            .iter()
            .filter(|&&argument| self.number(argument).is_none())
            .count();
        let written = Written::Apply(operation, arguments.clone());
        let exact = self.exact(operation, &arguments, varying);
        let numbers: Vec<Number> = arguments
            .iter()
            .map(|&each| self.number(each).unwrap_or(0.0.into()))
            .collect();

        if varying > 0 {
            // A law whose time alone varies can have its other arguments checked now.
            let is_time_varying = self.number(arguments[arguments.len() - 1]).is_none();
            if operation.is_law() && varying == 1 && is_time_varying {
                operation.apply(&numbers)?;
            }
            return Ok(self.push(written, Step::Apply(operation, arguments), exact));
        }
        if let Some(exact) = exact {
            return Ok(self.push_exact(written, exact));
        }

        let number = operation.apply(&numbers)?;
        let exact = match number.value {
            // Near 1, the digits of such a value are in its complement.
            0.5..=1.0 if operation.is_law() || operation.name() == "exp" => {
                let chance = Probability {
                    p: number.rest,
                    q: number.value,
                };
                Some(chance.exact().q)
            }
            value => Decimal::from_f64(value),
        };
        Ok(self.push(written, Step::Constant(number), exact))
    }

    /// The exact value of sums and products of constants, or the factor of a multiple of the time.
    fn exact(&self, operation: Operation, arguments: &[usize], varying: usize) -> Option<Decimal> {
        let combine: fn(&Decimal, &Decimal) -> Option<Decimal> = match operation.name() {
            "neg" => return self.terms[arguments[0]].exact.as_ref().map(|value| -value),
            "add" if varying == 0 => |a, b| Some(a + b),
            "sub" if varying == 0 => |a, b| Some(a - b),
            "mul" if varying <= 1 => |a, b| Some(a * b),
            "div" if varying == 1 && self.slope(arguments[0]).is_some() => {
                |a, b| Decimal::from_f64(a.to_f64() / b.to_f64())
            }
            _ => return None,
        };
        let fits = |value: &Decimal| value.places() <= MOST_PLACES && value.to_f64().is_finite();
        let mut values = arguments
            .iter()
            .map(|&argument| self.terms[argument].exact.as_ref());
        let first = values.next()??.clone();
        values.try_fold(first, |sum, value| combine(&sum, value?).filter(fits))
    }

    /// The name and the arguments of a term that is an operation.
    fn applied(&self, term: usize) -> Option<(&str, &[usize])> {
        let Step::Apply(operation, arguments) = &self.terms[term].step else {
            return None;
        };
        Some((operation.name(), arguments))
    }

    /// The lifetime law whose distribution function this term is, if it is a plain one.
    fn law(&self, term: usize) -> Option<Failure> {
        let rate = |rate: Decimal| (!rate.is_negative()).then(|| Failure::Rate(rate.into()));
        match self.applied(term)? {
            ("exponential", &[lambda, time]) => rate(self.constant(lambda)? * self.slope(time)?),
            ("GLM", &[on_demand, lambda, repair, time]) => {
                let plain = self.constant(on_demand)?.is_zero() && self.constant(repair)?.is_zero();
                rate(self.constant(lambda)? * self.slope(time)?).filter(|_| plain)
            }
            ("sub", &[one, decay]) if *self.constant(one)? == Decimal::one() => {
                match self.applied(decay)? {
                    ("exp", &[exponent]) => rate(self.slope(exponent).map(|slope| -slope)?),
                    _ => None,
                }
            }
            ("Weibull", &[scale, shape, shift, time]) => {
                let speed = Some(self.slope(time)?.to_f64()).filter(|&speed| speed > 0.0)?;
                let [scale, shape, shift] =
                    [scale, shape, shift].map(|term| Some(self.number(term)?.value));
                let law = Law::Weibull {
                    shape: shape?,
                    scale: scale? / speed,
                    location: shift? / speed,
                };
                Some(Failure::Law(Arc::new(law)))
            }
            _ => None,
        }
    }

    /// How the event fails whose probability is this term.
    pub fn failure(&mut self, term: usize, event: &str) -> Result<Failure> {
        if let Some(number) = self.number(term) {
            let q = self
                .constant(term)
                .filter(|q| q.is_probability())
                .ok_or_else(|| {
                    Error::invalid(
                        format!("the probability of `{event}`"),
                        number.value,
                        "it must lie from 0 to 1",
                    )
                    .help("a failure rate goes into <exponential>")
                })?;
            return Ok(Failure::Fails(q.clone().into()));
        }
        if let Some(law) = self.law(term) {
            return Ok(law);
        }
        Ok(Failure::Curve(Arc::new(self.expression(term, event)?)))
    }

    /// The same for a common-cause event, whose probability is a share times its group's.
    pub fn failure_of_cause(&mut self, term: usize, event: &str) -> Result<Failure> {
        let mut failure = self.failure(term, event)?;
        if let Failure::Curve(curve) = &mut failure {
            Arc::make_mut(curve).as_share_of_hazard = self.share_of_hazard(term);
        }
        Ok(failure)
    }

    fn share_of_hazard(&self, term: usize) -> Option<Law> {
        let ("mul", &[share, whole]) = self.applied(term)? else {
            return None;
        };
        let share = self.number(share)?.value;
        match self.law(whole)? {
            _ if share == 0.0 => Some(Law::Exponential { rate: 0.0 }),
            Failure::Rate(rate) => Some(Law::Exponential {
                rate: share * rate.factor.to_f64(),
            }),
            Failure::Law(law) => match *law {
                Law::Weibull {
                    shape,
                    scale,
                    location,
                } => Some(Law::Weibull {
                    shape,
                    scale: scale / share.powf(shape.recip()),
                    location,
                }),
                _ => None,
            },
            _ => None,
        }
    }

    /// A term as a function of the mission time.
    pub fn expression(&mut self, term: usize, name: &str) -> Result<Expression> {
        Ok(Expression {
            name: name.to_owned(),
            steps: self.program(term)?,
            as_share_of_hazard: None,
        })
    }

    /// The steps that lead to a term, numbered afresh.
    fn program(&mut self, term: usize) -> Result<Vec<Step>> {
        let mut needed = BTreeSet::new();
        let mut pending = vec![term];
        while let Some(next) = pending.pop() {
            if needed.insert(next)
                && let Some((_, arguments)) = self.applied(next)
            {
                pending.extend(arguments);
            }
        }
        self.steps += needed.len();
        if self.steps > MOST_STEPS {
            return Err(Error::limit(format!(
                "the expressions of the basic events have over {MOST_STEPS} steps in all"
            )));
        }

        let needed: Vec<usize> = needed.into_iter().collect();
        let renumbered = |term: &usize| needed.partition_point(|other| other < term);
        let steps = needed.iter().map(|&term| match &self.terms[term].step {
            Step::Apply(operation, arguments) => {
                Step::Apply(*operation, arguments.iter().map(renumbered).collect())
            }
            leaf => leaf.clone(),
        });
        Ok(steps.collect())
    }
}
