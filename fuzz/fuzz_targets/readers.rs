//! No text makes a reader panic, and whatever is read and then written is read again.
//!
//! The format is recognised from the text, so any sample file is a seed. `PATHCUT_FUZZ=dot` holds it to one format.
#![no_main]

use std::sync::LazyLock;

use pathcut::{Format, Reader};

static READER: LazyLock<Reader> = LazyLock::new(|| {
    let format = std::env::var("PATHCUT_FUZZ")
        .ok()
        .map(|name| name.parse().expect("a format's name"));
    format.into_iter().fold(Reader::default(), Reader::format)
});

libfuzzer_sys::fuzz_target!(|text: &str| {
    // These name other files, which a fuzzer must not open.
    if text.contains("include") || text.contains("law") && text.contains("data") {
        return;
    }
    let model = match READER
        .clone()
        .all_terminals()
        .parse(text)
        .or_else(|_| READER.parse(text))
    {
        Ok(model) => model,
        Err(error) => return drop(error.to_string()),
    };
    // A sequence is wired only once it is chosen.
    if text.contains("<sequence") {
        drop(READER.clone().sequence("release").parse(text));
    }
    for format in [Format::Toml, Format::OpenPsa, Format::Graphml] {
        if let Ok(written) = model.convert(format)
            && let Err(error) = Reader::default().format(format).parse(&written)
        {
            panic!("{error}\n{written}");
        }
    }
});
