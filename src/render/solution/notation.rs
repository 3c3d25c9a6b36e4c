//! The one walk over an expression. It places the brackets, and each notation supplies the marks.

use super::symbols::{is_digits, letter};
use crate::explain::document::{Inline, Relation, Statement};
use crate::numeric::algebra::{Expr, Function, Node, Symbol};

/// How tightly an expression holds together.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Binding {
    Sum,
    Quotient,
    Product,
    Power,
    Atom,
}

/// What stands between, before or in place of expressions.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Mark {
    Plus,
    Minus,
    Negative,
    /// A visible multiplication sign.
    Times,
    /// Multiplication by standing side by side.
    Beside,
    Comma,
    Infinity,
    Coproduct,
    /// A thin space.
    Gap,
    Relation(Relation),
}

/// The marks of one way to write formulas.
pub(super) trait Notation {
    /// Whether fractions and subscripts are set above and below the line.
    fn is_typeset(&self) -> bool {
        false
    }

    /// Whether a short form such as R(t) is replaced by what it stands for.
    fn spells_out(&self) -> bool {
        false
    }

    /// Digits, and perhaps a power of ten.
    fn number(&self, digits: &str, exponent: Option<&str>) -> String {
        match exponent {
            Some(exponent) => format!("{digits}e{exponent}"),
            None => digits.to_owned(),
        }
    }

    fn brackets(&self, inside: &str) -> String {
        format!("({inside})")
    }

    fn mark(&self, mark: Mark) -> &'static str;
    fn symbol(&self, symbol: &Symbol) -> String;
    fn quotient(&self, above: &Expr, below: &Expr) -> String;
    fn power(&self, base: &str, exponent: &Expr) -> String;
    fn exp(&self, exponent: &Expr) -> String;
    fn call(&self, function: Function, arguments: &str) -> String;

    /// The sign of an integral, or else of a sum, with its limits.
    fn limits(&self, is_integral: bool, lower: &str, upper: &str) -> String;

    fn binomial(&self, above: &str, below: &str) -> String {
        format!("C({above}, {below})")
    }

    /// A number's unit, with the space before it. Code has none.
    fn unit(&self, _: &str) -> String {
        String::new()
    }
}

pub(super) fn write(notation: &dyn Notation, expr: &Expr) -> String {
    match expr.node() {
        Node::Number(text) => match text.split_once('e') {
            Some((digits, exponent)) => notation.number(digits, Some(exponent)),
            None => notation.number(text, None),
        },
        Node::Symbol(symbol) => notation.symbol(symbol),
        Node::Negative(size) => write_negated(notation, Mark::Negative, size),
        Node::Sum(terms) => write_sum(notation, terms),
        Node::Product(factors) => write_product(notation, factors),
        Node::Quotient(above, below) => notation.quotient(above, below),
        Node::Power(base, exponent) => {
            notation.power(&write_tight(notation, base, Binding::Atom), exponent)
        }
        Node::Exp(exponent) => notation.exp(exponent),
        Node::Call(function, arguments) => {
            let written: Vec<String> = arguments.iter().map(|one| write(notation, one)).collect();
            notation.call(*function, &written.join(notation.mark(Mark::Comma)))
        }
        Node::Apply(name, argument) => {
            write(notation, name) + &notation.brackets(&write(notation, argument))
        }
        Node::Named(_, meaning) if notation.spells_out() => write(notation, meaning),
        Node::Named(short, _) => write(notation, short),
        Node::Integral(integrand, to, over) => {
            let sign = notation.limits(true, &notation.number("0", None), &write(notation, to));
            let differential = write(notation, &Expr::letter("d")) + &write(notation, over);
            sign + &write_tight(notation, integrand, Binding::Product)
                + notation.mark(Mark::Gap)
                + &differential
        }
        Node::Series(term, from, to) => {
            let equals = notation.mark(Mark::Relation(Relation::Equal));
            let lower = write(notation, &Expr::letter("j")) + equals + &write(notation, from);
            notation.limits(false, &lower, &write(notation, to))
                + &write_tight(notation, term, Binding::Product)
        }
        Node::Binomial(above, below) => {
            notation.binomial(&write(notation, above), &write(notation, below))
        }
        Node::Coproduct(all) => {
            let written: Vec<String> = all
                .iter()
                .map(|one| write_tight(notation, one, Binding::Product))
                .collect();
            written.join(notation.mark(Mark::Coproduct))
        }
        Node::Quantity(number, unit) => write(notation, number) + &notation.unit(unit),
        Node::Infinity => notation.mark(Mark::Infinity).into(),
        Node::Oversized => notation.symbol(&Symbol {
            base: "?".into(),
            index: None,
            identifier: "nan".into(),
        }),
    }
}

fn write_negated(notation: &dyn Notation, minus: Mark, size: &Expr) -> String {
    notation.mark(minus).to_owned() + &write_tight(notation, size, Binding::Quotient)
}

fn write_sum(notation: &dyn Notation, terms: &[Expr]) -> String {
    let mut sum = write(notation, &terms[0]);
    for term in &terms[1..] {
        if let Node::Negative(size) = term.node() {
            sum += &write_negated(notation, Mark::Minus, size);
        } else {
            sum += notation.mark(Mark::Plus);
            sum += &write(notation, term);
        }
    }
    sum
}

fn write_product(notation: &dyn Notation, factors: &[Expr]) -> String {
    let mut product = write_tight(notation, &factors[0], Binding::Product);
    for [left, right] in factors.array_windows() {
        let touch = can_touch(left, right, notation.is_typeset());
        product += notation.mark(if touch { Mark::Beside } else { Mark::Times });
        // An integral ends with its differential, and so needs no brackets after a factor.
        let is_closed = matches!(right.node(), Node::Integral(..));
        product += &write_tight(
            notation,
            right,
            if is_closed {
                Binding::Sum
            } else {
                Binding::Product
            },
        );
    }
    product
}

/// In brackets, unless it holds together at least this tightly.
pub(super) fn write_tight(notation: &dyn Notation, expr: &Expr, least: Binding) -> String {
    let written = write(notation, expr);
    if binding(notation, expr) < least {
        notation.brackets(&written)
    } else {
        written
    }
}

fn binding(notation: &dyn Notation, expr: &Expr) -> Binding {
    match expr.node() {
        Node::Named(_, meaning) if notation.spells_out() => binding(notation, meaning),
        Node::Named(short, _) => binding(notation, short),
        Node::Sum(_)
        | Node::Negative(_)
        | Node::Integral(..)
        | Node::Series(..)
        | Node::Coproduct(_)
        | Node::Quantity(..) => Binding::Sum,
        Node::Quotient(..) if !notation.is_typeset() => Binding::Quotient,
        Node::Quotient(..) | Node::Product(_) => Binding::Product,
        Node::Number(text) if text.contains('e') => Binding::Product,
        Node::Power(..) | Node::Exp(_) => Binding::Power,
        _ => Binding::Atom,
    }
}

/// A quotient on one line.
pub(super) fn write_slashed(notation: &dyn Notation, above: &Expr, below: &Expr) -> String {
    let above = write_tight(notation, above, Binding::Product);
    let below = write_tight(notation, below, Binding::Power);
    format!("{above}/{below}")
}

/// Each link of a chain such as a = b ≈ c, with its relation in front.
pub(super) fn write_links(notation: &dyn Notation, statement: &Statement) -> Vec<String> {
    let mut links = Vec::new();
    for (relation, expr) in &statement.rest {
        let sign = notation.mark(Mark::Relation(*relation));
        links.push(sign.to_owned() + &write(notation, expr));
    }
    links
}

pub(super) fn write_statement(notation: &dyn Notation, statement: &Statement) -> String {
    write(notation, &statement.first) + &write_links(notation, statement).concat()
}

/// A line, with its words escaped and its formulas between delimiters.
pub(super) fn write_line(
    notation: &dyn Notation,
    line: &[Inline],
    escape: fn(&str) -> String,
    [open, close]: [&str; 2],
) -> String {
    let mut written = String::new();
    for piece in line {
        written += &match piece {
            Inline::Words(words) => escape(words),
            Inline::Math(statement) => {
                format!("{open}{}{close}", write_statement(notation, statement))
            }
        };
    }
    written
}

/// Whether two factors can be told apart with no sign between them.
fn can_touch(left: &Expr, right: &Expr, is_typeset: bool) -> bool {
    match (base_of(left), base_of(right)) {
        (_, Node::Number(_)) => false,
        (Node::Symbol(a), Node::Symbol(b)) if a == b => false,
        (Node::Symbol(_), Node::Exp(_)) if !is_typeset => false,
        (Node::Number(text), Node::Symbol(_)) => {
            !text.contains('e') && matches!(left.node(), Node::Number(_))
        }
        (left, right) => has_clear_ends(left, is_typeset) && has_clear_ends(right, is_typeset),
    }
}

/// A factor without its exponent.
fn base_of(factor: &Expr) -> &Node {
    match factor.node() {
        Node::Power(base, _) => base_of(base),
        Node::Named(short, _) if !matches!(short.node(), Node::Apply(..)) => base_of(short),
        other => other,
    }
}

/// Whether a reader sees where a factor begins and ends.
fn has_clear_ends(factor: &Node, is_typeset: bool) -> bool {
    match factor {
        Node::Symbol(Symbol { base, index, .. }) => {
            letter(base).is_some() && (is_typeset || index.as_deref().is_none_or(is_digits))
        }
        Node::Number(text) => !text.contains('e'),
        Node::Sum(_) | Node::Exp(_) | Node::Coproduct(_) => true,
        Node::Named(..) | Node::Apply(..) | Node::Binomial(..) => is_typeset,
        _ => false,
    }
}
