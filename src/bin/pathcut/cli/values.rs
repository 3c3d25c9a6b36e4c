//! From a flag's text to its value.

use std::path::PathBuf;
use std::time::Duration;

use pathcut::{Budget, Error, Format};

pub fn assignment(text: &str) -> Result<(String, String), &'static str> {
    let (symbol, value) = text.split_once('=').ok_or("write it as NAME=VALUE")?;
    Ok((symbol.trim().to_owned(), value.to_owned()))
}

pub fn size(text: &str) -> Result<usize, String> {
    Budget::parse_size(text).map_err(|error| error.message().to_owned())
}

pub fn seconds(text: &str) -> Result<Duration, &'static str> {
    let time = text
        .parse()
        .ok()
        .and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    time.filter(|time| !time.is_zero())
        .ok_or("give a positive number of seconds")
}

/// Reads one of a few words, and lists them if it is none.
pub fn choice<T: std::str::FromStr<Err = Error>>(word: &str) -> Result<T, String> {
    word.parse()
        .map_err(|error: Error| error.remedy().unwrap_or(error.message()).to_owned())
}

/// Reads `1000000` or `1e6`.
pub fn whole_number(text: &str) -> Result<u64, &'static str> {
    let rounded = || {
        text.parse::<f64>()
            .ok()
            .filter(|n| n.fract() == 0.0 && (0.0..1e18).contains(n))
            .map(|n| n as u64)
    };
    text.parse()
        .ok()
        .or_else(rounded)
        .ok_or("give a whole number")
}

pub fn svg_file(name: &str) -> Result<PathBuf, String> {
    output_file(name, &["svg"])
}

/// A name without an extension will do, since `-` is standard output.
pub fn html_file(name: &str) -> Result<PathBuf, String> {
    output_file(name, &["html", "htm", ""])
}

/// Refuses a name that promises another format, which also keeps a slip from overwriting an input.
fn output_file(name: &str, extensions: &[&str]) -> Result<PathBuf, String> {
    let file = PathBuf::from(name);
    let fits = extensions.iter().any(|known| {
        file.extension()
            .unwrap_or_default()
            .eq_ignore_ascii_case(known)
    });
    fits.then_some(file)
        .ok_or_else(|| format!("end the name in .{}", extensions[0]))
}

pub fn format(name: &str) -> Result<Format, String> {
    name.parse()
        .map_err(|error: Error| error.message().to_owned())
}
