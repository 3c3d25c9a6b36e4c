//! The words that units are made of.

use super::{Base, HOUR, YEAR};
use crate::numeric::Decimal;

/// Longer texts are no units, and are not taken apart.
const LONGEST: usize = 80;

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Word {
    /// `/` or `per`. All that follows divides.
    Per,
    /// `^-1`, after the unit that it inverts.
    Inverse,
    Factor(Decimal),
    Base(Base),
    /// What a rate counts, such as `failures`.
    Event,
}

/// Each unit with its spellings in the singular. A month is a twelfth of a year, and `m` is a
/// metre.
const BASES: [(Base, &[&str]); 11] = [
    (Base::Time("s", 1), &["s", "sec", "second"]),
    (Base::Time("min", 60), &["min", "minute"]),
    (HOUR, &["h", "hr", "hour", "std"]),
    (Base::Time("d", 86_400), &["d", "day"]),
    (Base::Time("week", 604_800), &["wk", "week"]),
    (Base::Time("month", 730 * 3600), &["mo", "month"]),
    (YEAR, &["y", "a", "yr", "year", "annum"]),
    (
        Base::Length("km", 10_000_000),
        &["km", "kilometre", "kilometer"],
    ),
    (Base::Length("m", 10_000), &["m", "metre", "meter"]),
    (Base::Length("mi", 16_093_440), &["mi", "mile"]),
    (Base::Length("ft", 3048), &["ft", "foot", "feet"]),
];

/// What a failure rate counts. Anything else over a time is a flow, such as Gb/s.
const EVENTS: [&str; 18] = [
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
    "unit",
    "x",
];

/// What else lives are commonly counted in.
const COUNTS: [&str; 8] = [
    "cycle",
    "demand",
    "mission",
    "operation",
    "start",
    "revolution",
    "landing",
    "lap",
];

/// Words for a factor, and whether they are per hour too.
const FACTORS: [(&str, &str, bool); 8] = [
    ("fit", "1e-9", true),
    ("fpmh", "1e-6", true),
    ("ppm", "1e-6", false),
    ("percent", "0.01", false),
    ("hundred", "100", false),
    ("thousand", "1e3", false),
    ("million", "1e6", false),
    ("billion", "1e9", false),
];

pub(super) fn is_count(word: &str) -> bool {
    COUNTS.contains(&singular(word))
}

/// `ms` is no plural of the metre.
fn singular(word: &str) -> &str {
    word.strip_suffix('s')
        .filter(|stem| stem.len() > 1)
        .unwrap_or(word)
}

/// The words of a unit. None if it holds a mark that no unit has.
pub(super) fn read(text: &str) -> Option<Vec<Word>> {
    if text.len() > LONGEST {
        return None;
    }
    let text = with_plain_powers(&text.to_lowercase());
    let mut words = Vec::new();
    let mut rest = text.as_str();
    while let Some(first) = rest.chars().next() {
        let mut length = first.len_utf8();
        match first {
            '/' => words.push(Word::Per),
            '%' => words.push(Word::Factor(Decimal::parse("0.01")?)),
            '‰' => words.push(Word::Factor(Decimal::parse("0.001")?)),
            '^' | '-' if let Some(power) = ["^-1", "-1"].iter().find(|p| is_token(rest, p)) => {
                words.push(Word::Inverse);
                length = power.len();
            }
            '0'..='9' => length = push_number(rest, &mut words)?,
            _ if first.is_alphabetic() => {
                length = rest
                    .find(|c: char| !c.is_alphabetic())
                    .unwrap_or(rest.len());
                push_word(&rest[..length], &mut words)?;
            }
            _ if first.is_whitespace() || "()[]*·×.-#".contains(first) => {}
            _ => return None,
        }
        rest = &rest[length..];
    }
    (words.last() != Some(&Word::Per)).then_some(words)
}

fn is_token(text: &str, token: &str) -> bool {
    text.strip_prefix(token)
        .is_some_and(|rest| !rest.starts_with(|c: char| c.is_ascii_digit()))
}

/// `10^-6` for `10⁻⁶`.
pub(crate) fn with_plain_powers(text: &str) -> String {
    const RAISED: [char; 11] = ['⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹', '⁻'];
    let mut plain = String::with_capacity(text.len());
    let mut was_raised = false;
    for c in text.chars() {
        let place = RAISED.iter().position(|&raised| raised == c);
        if place.is_some() && !was_raised {
            plain.push('^');
        }
        was_raised = place.is_some();
        plain.push(match place {
            Some(place) => char::from(b"0123456789-"[place]),
            None if c == '−' => '-',
            None => c,
        });
    }
    plain
}

/// Reads `1500`, `1,000`, `1e6` or `10^-6`, and gives its length.
fn push_number(text: &str, words: &mut Vec<Word>) -> Option<usize> {
    let length = length_of_number(text);
    let (number, rest) = text.split_at(length);
    if let Some(power) = rest.strip_prefix('^').filter(|_| number == "10") {
        let power = &power[..length_of_number(power)];
        words.push(Word::Factor(Decimal::parse(&format!("1e{power}"))?));
        return Some(length + 1 + power.len());
    }
    // Only noughts are surely a group of thousands.
    words.push(Word::Factor(Decimal::parse(
        &number.replace(",000", "000"),
    )?));
    Some(length)
}

fn push_word(word: &str, words: &mut Vec<Word>) -> Option<()> {
    let stem = singular(word);
    if let Some(&(_, factor, is_hourly)) = FACTORS.iter().find(|(name, ..)| *name == stem) {
        words.push(Word::Factor(Decimal::parse(factor)?));
        if is_hourly {
            words.extend([Word::Base(HOUR), Word::Inverse]);
        }
        return Some(());
    }
    let base = BASES.iter().find(|(_, names)| names.contains(&stem));
    words.push(match base {
        Some((base, _)) => Word::Base(base.clone()),
        None if word == "per" => Word::Per,
        None if EVENTS.contains(&stem) => Word::Event,
        None => Word::Base(Base::Label(word.to_owned())),
    });
    Some(())
}

/// How many bytes at the start of a text belong to a number.
pub(super) fn length_of_number(text: &str) -> usize {
    let digits = |text: &str, marks: &str| {
        let unsigned = text.strip_prefix(['+', '-']).unwrap_or(text);
        let rest = unsigned.trim_start_matches(|c: char| c.is_ascii_digit() || marks.contains(c));
        if rest.len() == unsigned.len() {
            0
        } else {
            text.len() - rest.len()
        }
    };
    let mantissa = digits(text, ".,");
    match text[mantissa..].strip_prefix(['e', 'E']) {
        Some(exponent) if mantissa > 0 && digits(exponent, "") > 0 => {
            mantissa + 1 + digits(exponent, "")
        }
        _ => mantissa,
    }
}
