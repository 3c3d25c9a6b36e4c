//! Formulas in Python's syntax.

use super::notation::{Binding, Mark, Notation};
use crate::explain::document::Relation;
use crate::numeric::algebra::{Expr, Function, Symbol};

pub(super) struct Python;

impl Notation for Python {
    const TYPESET: bool = false;
    const SPELLS_OUT: bool = true;

    fn mark(&self, mark: Mark) -> &'static str {
        match mark {
            Mark::Plus => " + ",
            Mark::Minus => " - ",
            Mark::Negative => "-",
            Mark::Times | Mark::Beside => "*",
            Mark::Comma => ", ",
            Mark::Infinity => "oo",
            Mark::Relation(Relation::AtMost) => " <= ",
            Mark::Relation(_) => " == ",
        }
    }

    fn number(&self, digits: &str, exponent: Option<&str>) -> String {
        exponent.map_or(digits.into(), |exponent| format!("{digits}e{exponent}"))
    }

    fn symbol(&self, symbol: &Symbol) -> String {
        symbol.identifier.clone()
    }

    fn quotient(&self, above: &Expr, below: &Expr) -> String {
        self.slashed(above, below)
    }

    fn power(&self, base: &str, exponent: &Expr) -> String {
        format!("{base}**{}", self.tight(exponent, Binding::Atom))
    }

    fn exp(&self, exponent: &Expr) -> String {
        format!("exp({})", self.write(exponent))
    }

    fn call(&self, function: Function, arguments: &str) -> String {
        let name = match function {
            Function::Min => "min",
            Function::Max => "max",
            Function::Log => "log",
            Function::Erfc => "erfc",
            Function::UpperGamma => "uppergamma",
        };
        format!("{name}({arguments})")
    }

    fn integral(&self, integrand: &str) -> String {
        format!("integrate({integrand}, (t, 0, oo))")
    }
}
