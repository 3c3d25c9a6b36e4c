//! What every writer needs: free names, safe text, and the refusal of what its format cannot hold.

use foldhash::{HashMap, HashSet};

use crate::error::{Error, Result};
use crate::model::names::first_repeated;
use crate::text::{escape_xml, replace_controls};

/// The refusal of something that the `better` formats can hold.
pub(super) fn cannot_hold(format: &str, what: &str, better: &str) -> Error {
    Error::input(format!("{format} cannot hold {what}"))
        .help(format!("convert to {better} instead"))
}

/// The readers of XML drop the spaces around a name, which must not make two names one.
pub(super) fn check_spaces<'a>(format: &str, names: impl Iterator<Item = &'a str>) -> Result<()> {
    match first_repeated(names.map(str::trim)) {
        Some(name) => {
            let what = format!("two names that are `{name}` but for the spaces around them");
            Err(cannot_hold(format, &what, ".toml"))
        }
        None => Ok(()),
    }
}

/// Hands out names that differ from each other.
#[derive(Default)]
pub(super) struct Names {
    taken: HashSet<String>,
    counts: HashMap<String, usize>,
}

impl Names {
    pub fn besides<'a>(taken: impl IntoIterator<Item = &'a str>) -> Self {
        Self {
            taken: taken.into_iter().map(str::to_owned).collect(),
            ..Self::default()
        }
    }

    /// `wanted`, or else the first of `wanted_2`, `wanted_3`, … that is free.
    pub fn like(&mut self, wanted: &str) -> String {
        let mut name = wanted.to_owned();
        while !self.taken.insert(name.clone()) {
            let count = self.counts.entry(wanted.to_owned()).or_insert(1);
            *count += 1;
            name = format!("{wanted}_{count}");
        }
        name
    }
}

/// A whole XML document, unless a user's text brought in a character that XML has no way to write.
pub(super) fn checked_xml(document: String) -> Result<String> {
    let is_forbidden = |&c: &char| c < ' ' && c != '\n' || c == '\u{fffe}' || c == '\u{ffff}';
    if let Some(c) = document.chars().find(is_forbidden) {
        let what = format!("the character {}", c.escape_unicode());
        return Err(cannot_hold("XML", &what, ".toml"));
    }
    Ok(document)
}

/// A user's text for an XML element or attribute.
///
/// A parser would change white space, and the characters from DEL on steer a terminal, so both are
/// spelt out. XML has no way to write the other control characters, which [`checked_xml`] refuses.
pub(super) fn escaped(text: &str) -> String {
    let can_be_spelt = |c| matches!(c, '\n' | '\r' | '\t' | '\u{7f}'..);
    replace_controls(&escape_xml(text), can_be_spelt, |c| {
        format!("&#{};", u32::from(c))
    })
}
