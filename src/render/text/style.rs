//! How numbers, sets and tables look in text.

use itertools::Itertools;
use unicode_width::UnicodeWidthStr;

/// A number to so many significant digits, without trailing zeros.
pub(crate) fn number(value: f64, digits: usize) -> String {
    if value.is_nan() {
        return "undefined".into();
    }
    if value.is_infinite() {
        return if value > 0.0 { "infinite" } else { "-infinite" }.into();
    }
    let rounded: f64 = format!("{value:.*e}", digits.max(1) - 1).parse().unwrap_or(value);
    match rounded.abs() {
        0.0 => "0".into(),
        1e-4..1e9 => rounded.to_string(),
        _ => format!("{rounded:e}"),
    }
}

/// A probability to ten digits, or to as many as it takes not to look like 1.
pub(crate) fn probability(value: f64) -> String {
    probability_to(value, 10)
}

pub(crate) fn probability_to(value: f64, digits: usize) -> String {
    (digits..=17).map(|digits| number(value, digits)).find(|text| text != "1").unwrap_or_else(|| "1".into())
}

/// A user's text with control characters made visible, so that it cannot steer a terminal.
pub fn plain(text: &str) -> String {
    text.chars().map(|c| if c.is_control() { c.escape_default().to_string() } else { c.to_string() }).collect()
}

/// `{A, B, C}`.
pub(crate) fn set(names: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    format!("{{{}}}", names.into_iter().map(|name| plain(name.as_ref())).join(", "))
}

/// Left-aligned columns, indented, with a line end after each row. An empty `header` is left out.
pub(crate) fn table(header: &[&str], rows: impl IntoIterator<Item = Vec<String>>) -> String {
    let header = (!header.is_empty()).then(|| header.iter().map(|&cell| cell.to_owned()).collect());
    let rows: Vec<Vec<String>> =
        header.into_iter().chain(rows).map(|row| row.iter().map(|cell| plain(cell)).collect()).collect();
    let columns = rows.iter().map(Vec::len).max().unwrap_or(0);
    let width = |column| rows.iter().filter_map(|row| row.get(column)).map(|cell: &String| cell.width()).max();
    let widths: Vec<usize> = (0..columns).map(|column| width(column).unwrap_or(0)).collect();
    let line = |row: &Vec<String>| {
        let padded = row.iter().zip(&widths).map(|(cell, width)| cell.clone() + &" ".repeat(width - cell.width()));
        format!("  {}", { padded }.join("  ")).trim_end().to_owned() + "\n"
    };
    rows.iter().map(line).collect()
}
