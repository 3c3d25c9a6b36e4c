//! Evaluates the part of Python's syntax that formulas use.

use std::collections::HashMap;

pub type Values = HashMap<String, f64>;

#[track_caller]
pub fn evaluate(formula: &str, values: &Values) -> f64 {
    let mut reader = Reader {
        rest: formula,
        values,
    };
    let value = reader.sum();
    assert_eq!(reader.rest, "", "in {formula}");
    value
}

struct Reader<'a> {
    rest: &'a str,
    values: &'a Values,
}

impl Reader<'_> {
    fn eat(&mut self, token: &str) -> bool {
        self.rest
            .trim_start()
            .strip_prefix(token)
            .map(|rest| self.rest = rest)
            .is_some()
    }

    fn sum(&mut self) -> f64 {
        let mut value = self.product();
        while let Some(sign) = ["+", "-"].into_iter().find(|sign| self.eat(sign)) {
            value += if sign == "+" {
                self.product()
            } else {
                -self.product()
            };
        }
        value
    }

    fn product(&mut self) -> f64 {
        let mut value = self.power();
        while let Some(sign) = ["*", "/"].into_iter().find(|sign| self.eat(sign)) {
            value = if sign == "*" {
                value * self.power()
            } else {
                value / self.power()
            };
        }
        value
    }

    fn power(&mut self) -> f64 {
        if self.eat("-") {
            return -self.power();
        }
        let base = self.atom();
        if self.eat("**") {
            base.powf(self.power())
        } else {
            base
        }
    }

    fn atom(&mut self) -> f64 {
        let text = self.rest.trim_start();
        let number = text.starts_with(|c: char| c.is_ascii_digit());
        let inside = |&(i, c): &(usize, char)| {
            c.is_alphanumeric()
                || c == '_'
                || number && (c == '.' || c == '-' && text[..i].ends_with('e'))
        };
        let (word, rest) = text.split_at(
            text.char_indices()
                .find(|c| !inside(c))
                .map_or(text.len(), |(i, _)| i),
        );
        self.rest = rest;
        if !self.eat("(") {
            return if number {
                word.parse().unwrap()
            } else {
                *self.values.get(word).expect(word)
            };
        }
        let mut arguments = vec![self.sum()];
        while self.eat(",") {
            arguments.push(self.sum());
        }
        assert!(self.eat(")"));
        match (word, &arguments[..]) {
            ("", [only]) => *only,
            ("exp", [x]) => x.exp(),
            ("floor", [x]) => x.floor(),
            ("Heaviside", [x, 1.0]) => f64::from(*x >= 0.0),
            ("log", [x]) => x.ln(),
            ("erfc", [x]) => libm::erfc(*x),
            ("uppergamma", [shape, 0.0]) => libm::tgamma(*shape),
            ("uppergamma", [shape, x]) => statrs::function::gamma::gamma_ui(*shape, *x),
            ("min", [_, _, ..]) => arguments.into_iter().fold(f64::INFINITY, f64::min),
            ("max", [_, _, ..]) => arguments.into_iter().fold(f64::NEG_INFINITY, f64::max),
            _ => panic!("Python cannot call {word}{arguments:?}"),
        }
    }
}
