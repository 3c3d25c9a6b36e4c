//! No table makes a reader panic, whether it is taken for failure records, for links or for vertices.
//!
//! The input is a file in any encoding. With `PATHCUT_FUZZ=xlsx` it is the XML of a sheet, and is put into a workbook,
//! since a checksum would stop nearly every change to a whole one.
#![no_main]

use std::io::{Cursor, Write};
use std::sync::LazyLock;

use pathcut::Reader;
use pathcut::life_data::Records;
use zip::write::SimpleFileOptions;

static IS_WORKBOOK: LazyLock<bool> =
    LazyLock::new(|| std::env::var("PATHCUT_FUZZ").is_ok_and(|name| name == "xlsx"));

const PARTS: [(&str, &str); 4] = [
    (
        "_rels/.rels",
        "<Relationships><Relationship Id='w' Target='xl/workbook.xml' Type='http://schemas.openxmlformats.org/\
         officeDocument/2006/relationships/officeDocument'/></Relationships>",
    ),
    (
        "xl/workbook.xml",
        "<workbook><sheets><sheet name='one' sheetId='1' r:id='s'/></sheets></workbook>",
    ),
    (
        "xl/_rels/workbook.xml.rels",
        "<Relationships><Relationship Id='s' Target='worksheets/sheet1.xml' Type='http://schemas.openxmlformats.org/\
         officeDocument/2006/relationships/worksheet'/></Relationships>",
    ),
    (
        "xl/sharedStrings.xml",
        "<sst><si><t>from</t></si><si><t>to</t></si><si><t>p</t></si><si><t>time</t></si></sst>",
    ),
];

fn workbook(sheet: &[u8]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    let options = SimpleFileOptions::default().compression_method(zip::CompressionMethod::Stored);
    let parts = PARTS.map(|(name, text)| (name, text.as_bytes()));
    for (name, bytes) in parts
        .into_iter()
        .chain([("xl/worksheets/sheet1.xml", sheet)])
    {
        archive.start_file(name, options).unwrap();
        archive.write_all(bytes).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let (suffix, bytes) = match *IS_WORKBOOK {
        true => (".xlsx", workbook(bytes)),
        false => (".csv", bytes.to_vec()),
    };
    let mut file = tempfile::NamedTempFile::with_suffix(suffix).unwrap();
    file.write_all(&bytes).unwrap();

    let reader = Reader::default().all_terminals();
    let errors = [
        Records::read(file.path()).err(),
        reader.load([file.path()]).err(),
        reader
            .vertices(file.path())
            .parse("from,to\ns,x\nx,t\n")
            .err(),
    ];
    for error in errors.into_iter().flatten() {
        drop(error.to_string());
    }
});
