//! Files of a known kind that pathcut does not read. Naming the kind helps more than a fault in
//! their first line.

use super::decode::ZIP_SIGNATURE;
use crate::error::Error;

/// How much of a file's start is searched for a mark.
const SAMPLE: usize = 1 << 16;

const EXPORT_LINKS: &str =
    "export its links as CSV with the columns `from` and `to`, or as GraphML";
const EXPORT_TABLE: &str = "save the table as CSV or .xlsx";
const UNPACK: &str = "unpack it first";

/// What a binary file starts with, its kind, and the remedy.
const SIGNATURES: [(&[u8], &str, &str); 13] = [
    (b"%PDF-", "a PDF document", EXPORT_TABLE),
    (
        b"\x89PNG",
        "a PNG image",
        "describe the system in a model file",
    ),
    (
        b"\xff\xd8\xff",
        "a JPEG image",
        "describe the system in a model file",
    ),
    (b"\x1f\x8b", "a gzip archive", UNPACK),
    (b"\xfd7zXZ", "an xz archive", UNPACK),
    (b"7z\xbc\xaf", "a 7-Zip archive", UNPACK),
    (
        b"SQLite format 3",
        "an SQLite database or a GeoPackage",
        EXPORT_LINKS,
    ),
    (b"PAR1\x15", "a Parquet table", EXPORT_TABLE),
    (b"\x89HDF", "an HDF5 file", EXPORT_TABLE),
    (b"MATLAB 5.0", "a MATLAB data file", EXPORT_TABLE),
    (b"MATLAB 7.3", "a MATLAB data file", EXPORT_TABLE),
    (b"\x93NUMPY", "a NumPy array", EXPORT_TABLE),
    (b"\0\0\x27\x0a", "an ESRI shapefile", EXPORT_LINKS),
];

/// What a zip archive lists, if it is no Excel workbook.
const ARCHIVES: [(&str, &str); 3] = [
    ("opendocument.spreadsheet", "an OpenDocument spreadsheet"),
    ("word/document.xml", "a Word document"),
    ("xl/workbook.bin", "a binary Excel workbook"),
];

/// What a line of a text starts with, in lower case.
const LINES: [(&str, &str, &str); 5] = [
    ("*vertices", "a Pajek network", EXPORT_LINKS),
    ("%%matrixmarket", "a Matrix Market matrix", EXPORT_LINKS),
    ("?sndlib native", "an SNDlib network", EXPORT_LINKS),
    ("<gexf", "a GEXF graph", "export it from Gephi as GraphML"),
    (
        "toplevel \"",
        "a Galileo fault tree",
        "export it as Open-PSA, or write its logic as a model file",
    ),
];

/// The start of a file, kept in case reading it fails.
pub(super) struct Suspect {
    name: String,
    start: Vec<u8>,
}

impl Suspect {
    pub fn new(name: &str, bytes: &[u8]) -> Self {
        Self {
            name: name.to_owned(),
            start: bytes[..bytes.len().min(SAMPLE)].to_vec(),
        }
    }

    /// Puts the file's kind in place of the fault that reading it met, if it has such a kind.
    pub fn explain(&self, error: Error) -> Error {
        let Some((kind, remedy)) = kind(&self.start) else {
            return error;
        };
        let name = &self.name;
        Error::input(format!("`{name}` is {kind}, which pathcut does not read")).help(remedy)
    }
}

/// What a file is, and what to do about it.
fn kind(bytes: &[u8]) -> Option<(&'static str, &'static str)> {
    if let Some(&(_, kind, remedy)) = SIGNATURES
        .iter()
        .find(|(signature, ..)| bytes.starts_with(signature))
    {
        return Some((kind, remedy));
    }

    let start = String::from_utf8_lossy(bytes).to_ascii_lowercase();
    if bytes.starts_with(ZIP_SIGNATURE) {
        return ARCHIVES
            .iter()
            .find(|(entry, _)| start.contains(entry))
            .map(|&(_, kind)| (kind, EXPORT_TABLE));
    }
    if start.trim_start().starts_with('{') && start.contains("\"featurecollection\"") {
        return Some(("a GeoJSON map", EXPORT_LINKS));
    }
    let marked = |line: &str| {
        LINES
            .iter()
            .find(|(mark, ..)| line.trim_start().starts_with(mark))
    };
    start
        .lines()
        .find_map(marked)
        .map(|&(_, kind, remedy)| (kind, remedy))
}
