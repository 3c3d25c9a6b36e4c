//! Formulas in Python's syntax.

use super::notation::{Binding, Mark, Notation, write, write_slashed, write_tight};
use crate::explain::document::Relation;
use crate::numeric::algebra::{Expr, Function, Symbol};

pub(super) struct Python;

impl Notation for Python {
    fn spells_out(&self) -> bool {
        true
    }

    fn mark(&self, mark: Mark) -> &'static str {
        match mark {
            Mark::Plus => " + ",
            Mark::Minus => " - ",
            Mark::Negative => "-",
            Mark::Times | Mark::Beside => "*",
            Mark::Comma => ", ",
            Mark::Coproduct => " | ",
            Mark::Gap => " ",
            Mark::Infinity => "oo",
            Mark::Relation(Relation::AtMost) => " <= ",
            Mark::Relation(_) => " == ",
        }
    }

    fn symbol(&self, symbol: &Symbol) -> String {
        symbol.identifier.clone()
    }

    fn quotient(&self, above: &Expr, below: &Expr) -> String {
        write_slashed(self, above, below)
    }

    fn power(&self, base: &str, exponent: &Expr) -> String {
        format!("{base}**{}", write_tight(self, exponent, Binding::Atom))
    }

    fn exp(&self, exponent: &Expr) -> String {
        format!("exp({})", write(self, exponent))
    }

    fn call(&self, function: Function, arguments: &str) -> String {
        let name = match function {
            Function::Min => "min",
            Function::Max => "max",
            Function::Log => "log",
            Function::Erfc => "erfc",
            Function::UpperGamma => "uppergamma",
            Function::Floor => "floor",
            Function::Step => return format!("Heaviside({arguments}, 1)"),
            Function::Expectation => "E",
        };
        format!("{name}({arguments})")
    }

    /// Only steps have integrals and sums, and no step is given as code.
    fn limits(&self, _: bool, _: &str, _: &str) -> String {
        "nan*".into()
    }
}
