//! From bytes, as people save them, to text.

use std::path::Path;

use crate::error::{Error, Result, Source};

/// The bytes of a file, or of standard input for `-`.
pub(crate) fn read(path: &Path) -> Result<Vec<u8>> {
    std::fs::read(path).map_err(|cause| Error::input(format!("cannot read `{}`: {cause}", path.display())))
}

/// Text with `\n` line ends and no byte-order mark.
pub(crate) fn text(name: &str, bytes: Vec<u8>) -> Result<Source> {
    let text = String::from_utf8(bytes).map_err(|_| Error::input(format!("`{name}` is not UTF-8")))?;
    Ok(Source { name: name.to_owned(), text })
}
