//! Formulas and words in LaTeX.

use super::notation::{Mark, Notation, write};
use super::symbols::{function_name, greek, is_digits, is_tall, letter};
use crate::explain::document::Relation;
use crate::numeric::algebra::{Expr, Function, Symbol};
use crate::text::plain;

/// Lets TeX break a line between two factors, if it must. The space ends the number.
const RELUCTANT_BREAK: &str = r"\penalty5000 ";

/// Brackets around fewer bytes of LaTeX are kept on one line.
const SHORT_BRACKETS: usize = 200;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Latex {
    /// Inside our own document, whose preamble defines what it needs.
    Document,
    /// For MathJax and KaTeX too, and safe inside Markdown.
    Portable,
}

impl Latex {
    /// A user's name inside a formula.
    fn name(self, name: &str) -> String {
        let is_one_letter = name.len() == 1 && name.chars().all(|c| c.is_ascii_alphabetic());
        if is_digits(name) || is_one_letter {
            return name.into();
        }
        self.text(name)
    }

    fn text(self, name: &str) -> String {
        match self {
            Self::Document => format!(r"\text{{{}}}", escape(name)),
            Self::Portable => portable_text(&plain(name)),
        }
    }
}

/// Renderers disagree on escapes inside `\text`, so special characters stand outside it.
fn portable_text(text: &str) -> String {
    let mut written = String::new();
    let mut is_in_text = false;
    for c in text.chars() {
        let command = math_command(c);
        match (is_in_text, command) {
            (false, None) => written += r"\text{",
            (true, Some(_)) => written += "}",
            _ => {}
        }
        match command {
            Some(command) => written += &format!("{{{command}}}"),
            None => written.push(c),
        }
        is_in_text = command.is_none();
    }
    if is_in_text {
        written += "}";
    }
    written
}

/// How math mode writes a character that is special to LaTeX or to Markdown.
fn math_command(c: char) -> Option<&'static str> {
    Some(match c {
        '_' => r"\_",
        '%' => r"\%",
        '$' => r"\$",
        '#' => r"\#",
        '&' => r"\&",
        '\\' => r"\backslash",
        '|' => r"\vert",
        '{' => r"\lbrace",
        '}' => r"\rbrace",
        '[' => r"\lbrack",
        ']' => r"\rbrack",
        '<' => r"\lt",
        '>' => r"\gt",
        '*' => r"\ast",
        '~' => r"\sim",
        '^' => r"\hat{}",
        '`' => r"\grave{}",
        _ => return None,
    })
}

impl Notation for Latex {
    fn is_typeset(&self) -> bool {
        true
    }

    fn mark(&self, mark: Mark) -> &'static str {
        let breaks = *self == Self::Document;
        match mark {
            Mark::Plus => " + ",
            Mark::Minus => " - ",
            Mark::Negative => "-",
            Mark::Times => r" \cdot ",
            Mark::Beside if breaks => RELUCTANT_BREAK,
            Mark::Beside => " ",
            Mark::Comma if breaks => r",\allowbreak ",
            Mark::Comma => ", ",
            Mark::Coproduct => r" \amalg ",
            Mark::Gap => r" \thinspace ",
            Mark::Infinity => r"\infty",
            Mark::Relation(Relation::Equal) => " = ",
            Mark::Relation(Relation::About) => r" \approx ",
            Mark::Relation(Relation::AtMost) => r" \le ",
        }
    }

    fn number(&self, digits: &str, exponent: Option<&str>) -> String {
        match exponent {
            Some(exponent) => format!(r"{digits} \times 10^{{{exponent}}}"),
            None => digits.to_owned(),
        }
    }

    fn symbol(&self, Symbol { base, index, .. }: &Symbol) -> String {
        let base = match letter(base).and_then(greek) {
            Some("phi") => r"\varphi".into(),
            Some(name) => format!(r"\{name}"),
            None => self.name(base),
        };
        match index {
            Some(index) => format!("{base}_{{{}}}", self.name(index)),
            None => base,
        }
    }

    fn quotient(&self, above: &Expr, below: &Expr) -> String {
        format!(r"\frac{{{}}}{{{}}}", write(self, above), write(self, below))
    }

    /// Only short brackets may grow, since a grown pair cannot be broken.
    fn brackets(&self, inside: &str) -> String {
        let unbreakable = inside.replace(RELUCTANT_BREAK, " ");
        let is_short = unbreakable.len() < SHORT_BRACKETS;
        if is_short && inside.contains(r"\frac") {
            format!(r"\left({inside}\right)")
        } else if is_short && *self == Self::Document {
            format!("{{({unbreakable})}}")
        } else {
            format!("({inside})")
        }
    }

    fn power(&self, base: &str, exponent: &Expr) -> String {
        let exponent = write(self, exponent).replace(RELUCTANT_BREAK, " ");
        format!("{base}^{{{exponent}}}")
    }

    fn exp(&self, exponent: &Expr) -> String {
        if is_tall(exponent) {
            r"\exp".to_owned() + &self.brackets(&write(self, exponent))
        } else {
            self.power("e", exponent)
        }
    }

    fn call(&self, function: Function, arguments: &str) -> String {
        match function_name(function) {
            (name, ['{', _]) => format!(r"\{name}\lbrace {arguments}\rbrace"),
            (name, ['[', _]) => format!(r"{name}\lbrack {arguments}\rbrack"),
            ("", _) => format!(r"\left\lfloor {arguments}\right\rfloor"),
            ("Γ", _) => r"\Gamma".to_owned() + &self.brackets(arguments),
            (name, _) => format!(r"\mathrm{{{name}}}{}", self.brackets(arguments)),
        }
    }

    fn limits(&self, is_integral: bool, lower: &str, upper: &str) -> String {
        let sign = if is_integral { r"\int" } else { r"\sum" };
        format!("{sign}_{{{lower}}}^{{{upper}}} ")
    }

    fn binomial(&self, above: &str, below: &str) -> String {
        format!(r"\binom{{{above}}}{{{below}}}")
    }

    fn unit(&self, unit: &str) -> String {
        format!(r"\thinspace {}", self.text(unit))
    }
}

/// Words for the text of our own document.
pub(super) fn escape(words: &str) -> String {
    let escaped: String = plain(words).chars().map(escape_character).collect();
    // Braces after a hyphen keep it from becoming a dash with the next.
    escaped.replace("{-}{-}", "-{}-").replace("{-}", "-{}")
}

fn escape_character(c: char) -> String {
    match c {
        '_' | '%' | '$' | '#' | '&' | '{' | '}' => format!(r"\{c}"),
        '\\' => r"\textbackslash{}".into(),
        '|' => r"\textbar{}".into(),
        '~' => r"\textasciitilde{}".into(),
        '^' => r"\textasciicircum{}".into(),
        '`' => r"\textasciigrave{}".into(),
        '"' => r"\textquotedbl{}".into(),
        // In braces, these start no ligature and no optional argument.
        '-' | '<' | '>' | '[' | ']' | '*' => format!("{{{c}}}"),
        '–' => "--".into(),
        '−' => "$-$".into(),
        '≈' => r"$\approx$".into(),
        _ if c.is_ascii() => c.into(),
        _ => match greek(c) {
            Some(name) => format!(r"\ensuremath{{\{name}}}"),
            None => format!(r"\glyph{{{:04X}}}{{{c}}}", c as u32),
        },
    }
}
