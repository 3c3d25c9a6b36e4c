//! The symbols of a solution, and their names in Python's syntax.

use std::collections::{BTreeMap, BTreeSet};

use itertools::Itertools;
use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

use super::document::SHOWN;
use crate::analysis::System;
use crate::model::Failure;
use crate::numeric::algebra::Expr;
use crate::sorting::Arranged;

/// Python's keywords, and the names that formulas use themselves.
const RESERVED: &str = "False None True and as assert async await break class continue def del \
                        elif else except finally for from global if import in is lambda nonlocal \
                        not or pass raise return try while with yield t exp min max log erfc \
                        uppergamma floor Heaviside";

/// A longer name gets a symbol, if the legend has room for all.
const LONGEST_NAME: usize = 9;

pub(super) struct Names {
    /// Each component's name, and what stands for it in Python.
    components: Vec<(String, String)>,
    /// What stands for each component in the text.
    shown: Vec<String>,
    symbols: BTreeMap<String, String>,
    pub renamed: BTreeMap<String, String>,
}

impl Names {
    pub fn new(system: &System) -> Self {
        let all = 0..system.model.components.len();
        let names = all
            .clone()
            .map(|component| system.name(component).to_owned())
            .collect_vec();
        let components = names
            .iter()
            .cloned()
            .zip(identifiers(&names, BTreeSet::new()))
            .collect_vec();
        let mut taken: BTreeSet<String> = RESERVED
            .split_whitespace()
            .map(Into::into)
            .collect_ordered();
        let mut symbols = BTreeSet::new();
        for component in all {
            match system.failure(component) {
                Failure::Unknown => taken.extend([format!("p_{}", components[component].1)]),
                failure => symbols.extend(failure.symbols().map(String::from)),
            }
        }
        let symbols = symbols.into_iter().collect_vec();
        let symbols: BTreeMap<_, _> = symbols
            .iter()
            .cloned()
            .zip(identifiers(&symbols, taken))
            .collect_ordered();
        let pairs = components
            .iter()
            .map(|(name, python)| (name, python))
            .chain(&symbols);
        let renamed = pairs
            .filter(|(name, python)| name != python)
            .map(|(a, b)| (b.clone(), a.clone()))
            .collect_ordered();
        Self {
            shown: if names.len() <= SHOWN {
                shortened(&names)
            } else {
                names
            },
            components,
            symbols,
            renamed,
        }
    }

    /// A letter with a component's name below it: its state X, its lifetime T, its reliability p.
    pub fn of(&self, letter: &str, component: usize) -> Expr {
        let (_, python) = &self.components[component];
        Expr::symbol(
            letter,
            Some(self.shown(component)),
            &format!("{letter}_{python}"),
        )
    }

    /// A component's name, or its symbol if that is long.
    pub fn shown(&self, component: usize) -> &str {
        &self.shown[component]
    }

    /// That letter for every component.
    pub fn all(&self, letter: &str) -> Vec<Expr> {
        (0..self.components.len())
            .map(|component| self.of(letter, component))
            .collect()
    }

    /// A user's symbol. `lambda_A` and `p1` are written with a subscript.
    pub fn symbol(&self, symbol: &str) -> Expr {
        let stem = symbol.trim_end_matches(|c: char| c.is_ascii_digit());
        let split = symbol
            .split_once('_')
            .unwrap_or((stem, &symbol[stem.len()..]));
        let (base, index) = if split.0.is_empty() || split.1.is_empty() {
            (symbol, None)
        } else {
            (split.0, Some(split.1))
        };
        Expr::symbol(base, index, &self.symbols[symbol])
    }
}

/// The names, with the initials of each long one in its place: `FP2` for `feedwater_pump_2`.
fn shortened(names: &[String]) -> Vec<String> {
    const LONGEST_SYMBOL: usize = 5;
    let is_long = |name: &&String| name.chars().count() > LONGEST_NAME;
    let mut taken: BTreeSet<String> = names
        .iter()
        .filter(|name| !is_long(name))
        .cloned()
        .collect_ordered();
    let mut short = |name: &String| {
        let before = [' '].into_iter().chain(name.chars());
        let starts = |&(before, c): &(char, char)| {
            c.is_numeric()
                || c.is_alphabetic()
                    && (!before.is_alphabetic() || before.is_lowercase() && c.is_uppercase())
        };
        let initials = before
            .zip(name.chars())
            .filter(starts)
            .flat_map(|(_, c)| c.to_uppercase());
        let initials = initials.collect_vec();
        // Like names differ at their ends.
        let dropped = initials.len().saturating_sub(LONGEST_SYMBOL);
        let stem: String = match initials[..] {
            [] => "C".into(),
            [_] => name
                .chars()
                .filter(|c| c.is_alphanumeric())
                .take(3)
                .collect(),
            _ => initials[..2]
                .iter()
                .chain(&initials[2 + dropped..])
                .collect(),
        };
        let numbered = (2..).map(|number| format!("{stem}.{number}"));
        let mut tries = [stem.clone()].into_iter().chain(numbered);
        tries
            .find(|symbol| taken.insert(symbol.clone()))
            .unwrap_or_default()
    };
    names
        .iter()
        .map(|name| {
            if is_long(&name) {
                short(name)
            } else {
                name.clone()
            }
        })
        .collect()
}

/// A different identifier for each name. Names that need no change are served first, and the others
/// gain underscores until they are free.
fn identifiers(names: &[String], mut taken: BTreeSet<String>) -> Vec<String> {
    let mut chosen = names
        .iter()
        .map(|name| name.chars().map(allowed).collect::<String>())
        .collect_vec();
    let mut clashes = BTreeMap::<String, usize>::new();
    for index in (0..names.len()).arranged_by_key(|&index| chosen[index] != names[index]) {
        let wanted = chosen[index].clone();
        // Python compares identifiers in this normal form.
        while !taken.insert(chosen[index].nfkc().collect()) {
            let count = clashes.entry(wanted.clone()).or_default();
            *count += 1;
            chosen[index] = if *count == 1 {
                format!("{wanted}_")
            } else {
                format!("{wanted}_{count}")
            };
        }
    }
    chosen
}

/// The character itself if Python allows it inside a name, else `_`.
fn allowed(c: char) -> char {
    let enclosed =
        matches!(c, '\u{2460}'..='\u{24ff}' | '\u{2776}'..='\u{2793}' | '\u{1f100}'..='\u{1f1ff}');
    let digit = c.is_numeric() && c.to_string().chars().nfkc().eq([c]);
    if (c.is_alphabetic() || digit || is_combining_mark(c)) && !enclosed {
        c
    } else {
        '_'
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn long_names_get_different_initials() {
        let names = [
            "FP2",
            "feedwater_pump_2",
            "FeedwaterPump2",
            "train.1.pump",
            "compressor",
            "----------",
        ];
        let shown = shortened(&names.map(String::from));
        assert_eq!(shown, ["FP2", "FP2.2", "FP2.3", "T1P", "com", "C"]);
    }

    #[test]
    fn different_names_stay_different() {
        let names = ["a b", "a_b", "a-b", "x²", "насос", "lambda"].map(String::from);
        let chosen = identifiers(&names, ["lambda".to_owned()].into());
        assert_eq!(chosen, ["a_b_", "a_b", "a_b_2", "x_", "насос", "lambda_"]);
    }
}
