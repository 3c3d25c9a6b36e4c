//! How letters and functions are spelt, in every notation.

use itertools::Itertools;

use crate::numeric::algebra::{Expr, Function, Node};

const GREEK: [(&str, char); 24] = [
    ("alpha", 'α'),
    ("beta", 'β'),
    ("gamma", 'γ'),
    ("delta", 'δ'),
    ("epsilon", 'ε'),
    ("zeta", 'ζ'),
    ("eta", 'η'),
    ("theta", 'θ'),
    ("iota", 'ι'),
    ("kappa", 'κ'),
    ("lambda", 'λ'),
    ("mu", 'μ'),
    ("nu", 'ν'),
    ("xi", 'ξ'),
    ("pi", 'π'),
    ("rho", 'ρ'),
    ("sigma", 'σ'),
    ("tau", 'τ'),
    ("upsilon", 'υ'),
    ("phi", 'φ'),
    ("chi", 'χ'),
    ("psi", 'ψ'),
    ("omega", 'ω'),
    ("Lambda", 'Λ'),
];

/// The one letter that a symbol is written as, if there is one: `p`, or `λ` for `lambda`.
pub(super) fn letter(base: &str) -> Option<char> {
    match GREEK.iter().find(|(name, _)| *name == base) {
        Some(&(_, letter)) => Some(letter),
        None => base.chars().exactly_one().ok(),
    }
}

/// The name of a Greek letter.
pub(super) fn greek(letter: char) -> Option<&'static str> {
    let (name, _) = GREEK.iter().find(|(_, known)| *known == letter)?;
    Some(name)
}

/// A function's usual name, and its brackets.
pub(super) fn function_name(function: Function) -> (&'static str, [char; 2]) {
    match function {
        Function::Min => ("min", ['{', '}']),
        Function::Max => ("max", ['{', '}']),
        Function::Log => ("ln", ['(', ')']),
        Function::Erfc => ("erfc", ['(', ')']),
        Function::UpperGamma => ("Γ", ['(', ')']),
        Function::Floor => ("", ['⌊', '⌋']),
        Function::Step => ("H", ['(', ')']),
        Function::Expectation => ("E", ['[', ']']),
    }
}

pub(super) fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

/// Whether an exponent is too involved to be set small.
pub(super) fn is_tall(exponent: &Expr) -> bool {
    match exponent.node() {
        Node::Negative(inner) => is_tall(inner),
        Node::Sum(all) | Node::Product(all) => all.iter().any(is_tall),
        Node::Number(text) => text.contains('e'),
        other => !matches!(other, Node::Symbol(_)),
    }
}
