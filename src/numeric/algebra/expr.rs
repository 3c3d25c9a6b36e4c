//! Expression trees: formulas as a person writes them, before any notation is chosen.

use std::sync::Arc;

use itertools::Itertools;
use num_rational::BigRational;
use num_traits::Signed;

use super::{OVERSIZED_BYTES, Ring};
use crate::budget::cost;
use crate::numeric::{Decimal, Semiring};

/// A letter or a word, perhaps with a subscript: `p`, `lambda`, `X` of `pump 1`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Symbol {
    pub base: String,
    pub index: Option<String>,
    /// Its name in Python's syntax, which no other symbol of the same solution has.
    pub identifier: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Function {
    Min,
    Max,
    Log,
    Erfc,
    UpperGamma,
    Floor,
    /// 0 below 0, and 1 from there on.
    Step,
    Expectation,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Node {
    /// Without a sign, as `12`, `0.5` or `1.5e-9`.
    Number(String),
    Symbol(Symbol),
    Negative(Expr),
    Sum(Vec<Expr>),
    Product(Vec<Expr>),
    Quotient(Expr, Expr),
    Power(Expr, Expr),
    Exp(Expr),
    Call(Function, Vec<Expr>),
    /// A named function at an argument, such as R(t).
    Apply(Expr, Expr),
    /// A short form for people, and what it stands for.
    Named(Expr, Expr),
    /// The integral of the first from 0 to the second, over the third.
    Integral(Expr, Expr, Expr),
    /// The sum of the first for j from the second to the third.
    Series(Expr, Expr, Expr),
    Binomial(Expr, Expr),
    /// 1 − (1 − a)(1 − b)…, written with ∐.
    Coproduct(Vec<Expr>),
    /// A number with its unit.
    Quantity(Expr, String),
    Infinity,
    /// Too large to write. It spreads to every expression built from it.
    Oversized,
}

/// A tree of bounded size and depth, so that walking it by recursion is safe.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Expr {
    size: usize,
    depth: usize,
    node: Arc<Node>,
}

/// The most nodes and the greatest depth. An expression past either is oversized.
const LARGEST: usize = 20_000;
const DEEPEST: usize = 60;
/// Longer decimals are written as their nearest double.
const MOST_PLACES: u64 = 100;

impl From<Node> for Expr {
    fn from(node: Node) -> Self {
        let children: Vec<&Expr> = match &node {
            Node::Number(_) | Node::Symbol(_) | Node::Infinity => Vec::new(),
            Node::Negative(a) | Node::Exp(a) | Node::Quantity(a, _) => vec![a],
            Node::Integral(a, b, c) | Node::Series(a, b, c) => vec![a, b, c],
            Node::Quotient(a, b)
            | Node::Power(a, b)
            | Node::Apply(a, b)
            | Node::Named(a, b)
            | Node::Binomial(a, b) => {
                vec![a, b]
            }
            Node::Sum(all) | Node::Product(all) | Node::Call(_, all) | Node::Coproduct(all) => {
                all.iter().collect()
            }
            Node::Oversized => {
                return Self {
                    size: LARGEST,
                    depth: 0,
                    node: Arc::new(node),
                };
            }
        };
        let size = match &node {
            Node::Named(short, meaning) if !meaning.is_oversized() => short.size,
            _ => 1 + children.iter().map(|child| child.size).sum::<usize>(),
        };
        let depth = 1 + children.iter().map(|child| child.depth).max().unwrap_or(0);
        if size >= LARGEST || depth > DEEPEST || children.len() > Self::WIDEST {
            return Node::Oversized.into();
        }
        Self {
            size,
            depth,
            node: Arc::new(node),
        }
    }
}

impl Expr {
    /// The most terms or factors. Python's compiler recurses along a sum or a product.
    pub const WIDEST: usize = 900;

    pub fn node(&self) -> &Node {
        &self.node
    }

    /// The number of nodes, a measure of its length on the page.
    pub fn size(&self) -> usize {
        self.size
    }

    pub fn is_oversized(&self) -> bool {
        matches!(self.node(), Node::Oversized)
    }

    pub fn symbol(base: &str, index: Option<&str>, identifier: &str) -> Self {
        Node::Symbol(Symbol {
            base: base.into(),
            index: index.map(Into::into),
            identifier: identifier.into(),
        })
        .into()
    }

    pub fn letter(letter: &str) -> Self {
        Self::symbol(letter, None, letter)
    }

    /// A letter with a number below it, such as S₂.
    pub fn numbered(letter: &str, number: usize) -> Self {
        Self::symbol(
            letter,
            Some(&number.to_string()),
            &format!("{letter}_{number}"),
        )
    }

    pub fn whole(number: usize) -> Self {
        Node::Number(number.to_string()).into()
    }

    /// The shortest decimal that reads back as this double.
    pub fn float(value: f64) -> Self {
        Decimal::from_f64(value).map_or(Node::Infinity.into(), Self::constant)
    }

    /// A fraction, times `above` and over `below`.
    pub fn fraction(value: &BigRational, above: &Self, below: &Self) -> Self {
        let [top, bottom] = [value.numer(), value.denom()]
            .map(|n| Self::from(Node::Number(n.magnitude().to_string())));
        let size = top.times(above).over(&bottom.times(below));
        if value.is_negative() {
            size.negated()
        } else {
            size
        }
    }

    /// Whether it is the number with these digits.
    fn is(&self, digits: &str) -> bool {
        matches!(self.node(), Node::Number(own) if own == digits)
    }

    pub fn negated(&self) -> Self {
        match self.node() {
            Node::Negative(inner) => inner.clone(),
            _ if self.is("0") => self.clone(),
            _ => Node::Negative(self.clone()).into(),
        }
    }

    pub fn over(&self, below: &Self) -> Self {
        if below.is("1") {
            self.clone()
        } else {
            Node::Quotient(self.clone(), below.clone()).into()
        }
    }

    pub fn power(&self, exponent: &Self) -> Self {
        match self.node() {
            _ if exponent.is("0") => Self::one(),
            _ if exponent.is("1") || self.is("1") || self.is("0") => self.clone(),
            Node::Exp(own) if let Some(scaled) = own.negated().scaled(exponent) => scaled.decay(),
            _ => Node::Power(self.clone(), exponent.clone()).into(),
        }
    }

    /// A product times a number, which joins its own leading number.
    fn scaled(&self, by: &Self) -> Option<Self> {
        let number = |expr: &Self| {
            if let Node::Number(text) = expr.node() {
                Decimal::parse(text)
            } else {
                None
            }
        };
        let Node::Product(factors) = self.node() else {
            return None;
        };
        let (own, rest) =
            number(&factors[0]).map_or((Decimal::one(), &factors[..]), |own| (own, &factors[1..]));
        Some(Self::constant(&own * &number(by)?).times(&Self::product(rest.iter().cloned())))
    }

    /// e to the power of minus this.
    pub fn decay(&self) -> Self {
        if self.is("0") {
            Self::one()
        } else {
            Node::Exp(self.negated()).into()
        }
    }

    /// Whether this function stands in it, outside any power.
    pub fn calls(&self, function: Function) -> bool {
        match self.node() {
            Node::Call(own, _) => *own == function,
            Node::Negative(inner) | Node::Quotient(inner, _) => inner.calls(function),
            Node::Sum(all) | Node::Product(all) => all.iter().any(|each| each.calls(function)),
            _ => false,
        }
    }

    /// Its integral over a variable from 0.
    pub fn integral(&self, to: &Self, over: &str) -> Self {
        Node::Integral(self.clone(), to.clone(), Self::letter(over)).into()
    }

    /// This for people, and what it stands for in code.
    pub fn meaning(&self, meaning: &Self) -> Self {
        Node::Named(self.clone(), meaning.clone()).into()
    }

    /// This function at an argument.
    pub fn at(&self, argument: &Self) -> Self {
        Node::Apply(self.clone(), argument.clone()).into()
    }

    /// A function's value. The least or greatest of one value is that value.
    pub fn call(function: Function, arguments: impl IntoIterator<Item = Self>) -> Self {
        let mut arguments: Vec<Self> = arguments.into_iter().collect();
        match (function, arguments.len()) {
            (Function::Min, 0) => Node::Infinity.into(),
            (Function::Max, 0) => Self::zero(),
            (Function::Min | Function::Max, 1) => arguments.swap_remove(0),
            _ => Node::Call(function, arguments).into(),
        }
    }

    fn terms(&self) -> &[Self] {
        if let Node::Sum(terms) = self.node() {
            terms
        } else {
            std::slice::from_ref(self)
        }
    }

    fn factors(&self) -> &[Self] {
        if let Node::Product(factors) = self.node() {
            factors
        } else {
            std::slice::from_ref(self)
        }
    }
}

impl Semiring for Expr {
    fn zero() -> Self {
        Self::whole(0)
    }

    fn one() -> Self {
        Self::whole(1)
    }

    fn plus(&self, other: &Self) -> Self {
        if self.is("0") {
            other.clone()
        } else if other.is("0") {
            self.clone()
        } else {
            Node::Sum([self.terms(), other.terms()].concat()).into()
        }
    }

    fn times(&self, other: &Self) -> Self {
        match (self.node(), other.node()) {
            _ if self.is("0") || other.is("1") => self.clone(),
            _ if self.is("1") || other.is("0") => other.clone(),
            (Node::Negative(size), _) => size.times(other).negated(),
            (_, Node::Negative(size)) => self.times(size).negated(),
            _ => Node::Product([self.factors(), other.factors()].concat()).into(),
        }
    }

    fn heap_bytes(&self) -> usize {
        if self.is_oversized() {
            OVERSIZED_BYTES
        } else {
            cost::LIST_OVERHEAD + size_of_val(self.terms()) + size_of_val(self.factors())
        }
    }
}

impl Ring for Expr {
    fn constant(value: Decimal) -> Self {
        let digits = match value.places() {
            // A whole number keeps all its digits, so that Python reads it as exact.
            0 => value.to_fraction().to_string(),
            1..=MOST_PLACES => value.to_string(),
            _ => Decimal::from_f64(value.to_f64())
                .unwrap_or_default()
                .to_string(),
        };
        let size = Self::from(Node::Number(digits.trim_start_matches('-').into()));
        if value.is_negative() {
            size.negated()
        } else {
            size
        }
    }

    fn minus(&self, other: &Self) -> Self {
        match other.terms() {
            _ if self == other && !self.is_oversized() => Self::zero(),
            [first, second] if first == self => second.negated(),
            _ => self.plus(&other.negated()),
        }
    }

    /// Equal neighbours become a power.
    fn product(factors: impl IntoIterator<Item = Self>) -> Self {
        let mut powers = factors
            .into_iter()
            .dedup_with_count()
            .map(|(count, factor)| factor.power(&Self::whole(count)));
        super::balanced(&mut powers, Self::times).unwrap_or_else(Self::one)
    }
}
