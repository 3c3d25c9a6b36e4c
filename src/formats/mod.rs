//! Readers and writers, one for each format.

mod data;
pub(crate) mod decode;
mod format;
mod logic;
mod model_file;
mod network;
mod order;
mod outline;
mod reader;
pub(crate) mod records;
mod syntax;
pub(crate) mod table;
mod terminals;

use crate::error::Error;

/// A place in an input: bytes of a text, or for a table the index of a row.
type Span = std::ops::Range<usize>;

/// Gives an error its place.
type Locate<'a> = &'a dyn Fn(Error, Span) -> Error;

/// What the crate's root offers of this folder.
pub(crate) mod exports {
    pub use super::format::Format;
    pub use super::outline::Outline;
    pub use super::reader::Reader;
}

/// `` `a`, `b`, `c` and 7 more ``.
fn some_of<T: std::fmt::Display>(names: impl IntoIterator<Item = T>) -> String {
    let mut names = names.into_iter();
    let shown: Vec<String> = names.by_ref().take(8).map(|name| format!("`{name}`")).collect();
    match names.count() {
        0 => shown.join(", "),
        more => format!("{} and {more} more", shown.join(", ")),
    }
}
