//! Which of a graph file's attributes gave failure data, and which had no effect.

use std::collections::BTreeSet;

use crate::model::data::{Attribute, keys};
use crate::text::some_of;

/// Keys that identify or draw an item. Nobody expects them to change an answer.
const DECORATION: [&str; 40] = [
    "id",
    "key",
    "name",
    "label",
    "title",
    "source",
    "target",
    "from",
    "to",
    "undirected",
    "attributes",
    "data",
    "metadata",
    "pos",
    "x",
    "y",
    "z",
    "lon",
    "lat",
    "longitude",
    "latitude",
    "graphics",
    "labelgraphics",
    "viz",
    "color",
    "fillcolor",
    "r",
    "g",
    "b",
    "size",
    "width",
    "height",
    "style",
    "dir",
    "penwidth",
    "peripheries",
    "lp",
    "xlabel",
    "tooltip",
    "constraint",
];

/// Parts of keys that may well be failure data under another name.
const TELLING: [&str; 11] = [
    "fail", "rate", "prob", "reliab", "avail", "mt", "lambda", "outage", "duty", "repair",
    "service",
];

/// The keys of all links, or of all vertices.
#[derive(Default)]
pub(super) struct Ledger {
    /// Those that gave failure data.
    pub sources: BTreeSet<String>,
    /// Those that say how items without failure data are run and repaired.
    pub service: BTreeSet<String>,
    /// Whether a rate was multiplied by a length.
    pub uses_lengths: bool,
    /// Whether items without failure data have a length, which a scenario's rate may need.
    pub keeps_lengths: bool,
    /// Those that nothing read, on one item or more.
    unread: BTreeSet<String>,
}

impl Ledger {
    /// Takes in an item's attributes, once everything has been read from them.
    pub fn enter(&mut self, source: Option<&str>, list: &[Attribute]) {
        if let Some(key) = source {
            insert(&mut self.sources, key);
        }
        for attribute in list {
            if attribute.key == keys::LENGTH && attribute.is_read.get() {
                self.uses_lengths |= source.is_some();
                self.keeps_lengths |= source.is_none();
            }
            if !attribute.is_read.get() && !is_decoration(attribute) {
                self.pass_over(&attribute.key);
            }
        }
    }

    pub fn enter_service(&mut self, list: &[Attribute]) {
        let read = list
            .iter()
            .filter(|attribute| attribute.is_read.get() && keys::is_service(&attribute.key));
        for attribute in read {
            insert(&mut self.service, &attribute.key);
        }
    }

    pub fn pass_over(&mut self, key: &str) {
        insert(&mut self.unread, key);
    }

    /// Names the unread keys, which are `what`, such as "columns".
    pub fn unread(&self, what: &str) -> Option<String> {
        let keys = self.unread_keys();
        (!self.unread.is_empty()).then(|| format!("{what} that have no effect: {}", some_of(keys)))
    }

    pub fn is_unread(&self, key: &str) -> bool {
        self.unread
            .iter()
            .any(|unread| unread.eq_ignore_ascii_case(key))
    }

    /// The unread keys, those that may be failure data first.
    pub fn unread_keys(&self) -> impl Iterator<Item = &String> {
        let telling_first = self.unread.iter().filter(|key| is_telling(key));
        telling_first.chain(self.unread.iter().filter(|key| !is_telling(key)))
    }

    pub fn may_have_missed_data(&self) -> bool {
        self.unread.iter().any(|key| is_telling(key))
    }
}

fn insert(keys: &mut BTreeSet<String>, key: &str) {
    if !keys.contains(key) {
        keys.insert(key.to_owned());
    }
}

fn is_telling(key: &str) -> bool {
    let lower = key.to_lowercase();
    TELLING.iter().any(|part| lower.contains(part))
}

fn is_decoration(Attribute { key, value, .. }: &Attribute) -> bool {
    // A box is drawn, but a number is a law's.
    let is_drawn_shape = key == "shape" && value.starts_with(char::is_alphabetic);
    is_drawn_shape
        || DECORATION
            .iter()
            .any(|known| key.eq_ignore_ascii_case(known))
        || ["font", "arrow", "_"]
            .iter()
            .any(|start| key.starts_with(start))
}
