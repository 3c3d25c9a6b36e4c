//! What the unit in a header says of its column: whether it can hold failure data.

/// Words for what a failure rate counts. Anything else over a time is a flow, such as Gb/s.
const EVENTS: [&str; 23] = [
    "f",
    "fail",
    "failure",
    "fault",
    "occ",
    "occurrence",
    "outage",
    "event",
    "int",
    "interruption",
    "break",
    "burst",
    "cut",
    "time",
    "no",
    "n",
    "e",
    "x",
    "fit",
    "fpmh",
    "ppm",
    "million",
    "thousand",
];

const TIMES: [&str; 20] = [
    "s", "sec", "second", "min", "minute", "h", "hr", "hour", "d", "day", "week", "month", "a",
    "y", "yr", "year", "annum", "cycle", "demand", "mission",
];

/// Words that describe a probability without giving it a dimension.
const SHARES: [&str; 18] = [
    "p",
    "q",
    "prob",
    "probability",
    "fraction",
    "share",
    "ratio",
    "unitless",
    "dimensionless",
    "work",
    "working",
    "up",
    "success",
    "failed",
    "down",
    "at",
    "to",
    "of",
];

/// A unit as its words, in lower case and in the singular.
struct Words {
    above: Vec<String>,
    /// What follows `/` or `per`, or everything if it has a negative power.
    below: Vec<String>,
}

/// The words of a text but `per`, each in the singular.
fn words(text: &str) -> Vec<String> {
    let mut words = Vec::new();
    for word in text.split(|c: char| !c.is_alphabetic()) {
        if word.is_empty() || word == "per" {
            continue;
        }
        let stem = word.strip_suffix('s').filter(|stem| stem.len() > 1);
        words.push(stem.unwrap_or(word).to_owned());
    }
    words
}

/// Whether a word is on one of the lists. It may have lost a final `s` that was no plural.
fn is_among(word: &str, lists: &[&[&str]]) -> bool {
    lists.iter().flat_map(|list| *list).any(|known| {
        known
            .strip_prefix(word)
            .is_some_and(|rest| ["", "s"].contains(&rest))
    })
}

impl Words {
    fn new(written: &str) -> Self {
        let lower = written.to_lowercase().replace('−', "-");
        let has_power = lower.contains("-1") && !lower.contains("0-1");
        let bar = lower.find('/').into_iter().chain(lower.find("per ")).min();
        let (above, below) = lower.split_at(bar.unwrap_or(if has_power { 0 } else { lower.len() }));
        Self {
            above: words(above),
            below: words(below),
        }
    }
}

/// Whether a column under this key can have this unit. The short keys also name powers, flows
/// and wavelengths.
pub(super) fn fits(key: &str, unit: &str) -> bool {
    let unit = Words::new(unit);
    match key {
        "p" | "q" | "reliability" | "availability" => {
            unit.above
                .iter()
                .all(|word| word == "percent" || is_among(word, &[&SHARES, &EVENTS, &TIMES]))
                && unit.below.iter().all(|word| is_among(word, &[&TIMES]))
        }
        "rate" | "lambda" => unit
            .above
            .iter()
            .all(|word| is_among(word, &[&EVENTS, &TIMES])),
        _ => true,
    }
}
