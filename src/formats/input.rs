//! An input once it is opened: its format, and what parsing it will cost.

use super::decode::{self, ZIP_SIGNATURE};
use super::format::Format;
use super::table::Table;
use crate::error::{Result, Source};

// About how many bytes of a syntax tree each of these gives rise to.
/// An operator of a formula or an arrow, with its operand.
const BYTES_PER_OPERATOR: usize = 900;
/// An item of a TOML list, or a table.
const BYTES_PER_TOML_ITEM: usize = 700;
const BYTES_PER_TOML_KEY: usize = 300;
/// A tag or an attribute.
const BYTES_PER_OPEN_PSA_ITEM: usize = 200;
const BYTES_PER_GRAPHML_ITEM: usize = 100;
/// A byte of the file.
const BYTES_PER_GML_BYTE: usize = 16;
const BYTES_PER_JSON_BYTE: usize = 2;
const BYTES_PER_UTILITY_BYTE: usize = 4;

pub(super) enum Input {
    Text(Source, Format),
    /// A table, with its name. It stays bytes, since it may be a workbook.
    Table(String, Vec<u8>),
    /// The files of one Open-PSA model.
    Trees(Vec<Source>),
}

impl Input {
    /// Takes the format that is `chosen`, or else that of the extension, or else that of the text.
    pub fn open(
        name: String,
        bytes: Vec<u8>,
        chosen: Option<Format>,
        by_extension: Option<Format>,
    ) -> Result<Self> {
        let by_signature = bytes.starts_with(ZIP_SIGNATURE).then_some(Format::Xlsx);
        let expected = chosen.or(by_extension).or(by_signature);
        let source = match expected {
            Some(Format::Csv | Format::Tsv | Format::Xlsx) => return Ok(Self::Table(name, bytes)),
            Some(Format::Gml) => decode::latin_text(&name, bytes)?,
            _ => decode::text(&name, bytes)?,
        };

        let format = match expected {
            Some(format) if chosen.is_some() => format,
            // `.xml` and `.txt` say little.
            Some(Format::OpenPsa) => match Format::recognise(&source.text) {
                Format::Graphml => Format::Graphml,
                _ => Format::OpenPsa,
            },
            Some(Format::Edges) => match Format::recognise(&source.text) {
                Format::Formula => Format::Edges,
                found => found,
            },
            Some(format) => format,
            None => Format::recognise(&source.text),
        };
        Ok(Self::Text(source, format))
    }

    pub fn name(&self) -> &str {
        match self {
            Self::Text(source, _) => &source.name,
            Self::Table(name, _) => name,
            Self::Trees(sources) => &sources[0].name,
        }
    }

    /// Every table counts as a workbook here. Its reader tells them apart.
    pub fn format(&self) -> Format {
        match self {
            Self::Text(_, format) => *format,
            Self::Table(..) => Format::Xlsx,
            Self::Trees(_) => Format::OpenPsa,
        }
    }

    /// About what its syntax tree takes, from the marks that part its items. A graph's reader
    /// counts the graph itself.
    pub fn bytes_to_parse(&self) -> usize {
        match self {
            Self::Text(source, format) => bytes_to_parse(source, *format),
            Self::Table(_, bytes) => Table::bytes_to_read(bytes),
            Self::Trees(sources) => sources
                .iter()
                .map(|source| bytes_to_parse(source, Format::OpenPsa))
                .sum(),
        }
    }
}

fn bytes_to_parse(source: &Source, format: Format) -> usize {
    let text = source.text.as_bytes();
    let count = |marks: &[u8]| text.iter().filter(|byte| marks.contains(byte)).count();
    match format {
        Format::Toml | Format::Formula => {
            BYTES_PER_OPERATOR * count(b"&|>")
                + BYTES_PER_TOML_ITEM * count(b",[")
                + BYTES_PER_TOML_KEY * count(b"=")
        }
        Format::OpenPsa => BYTES_PER_OPEN_PSA_ITEM * count(b"<="),
        Format::Graphml => BYTES_PER_GRAPHML_ITEM * count(b"<="),
        Format::Gml => BYTES_PER_GML_BYTE * text.len(),
        Format::Json => BYTES_PER_JSON_BYTE * text.len(),
        Format::Epanet | Format::Matpower => BYTES_PER_UTILITY_BYTE * text.len(),
        _ => 0,
    }
}
