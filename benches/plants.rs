//! Whole plants beside their sequences one by one, and uncertainty beside SCRAM.
//!
//! It needs `PATHCUT_DATA` to hold `real/plants/` and `fault-trees/`. Each time includes the reading.

mod common;

use std::path::Path;
use std::process::Command;
use std::time::Instant;

use common::{best, data, peak_megabytes};
use itertools::Itertools;
use pathcut::plant::UncertaintyOptions;
use pathcut::{Reader, Scenario, System};

const SAMPLES: u64 = 100_000;

fn read(reader: Reader, path: &Path) -> System {
    System::new(reader.load([path]).unwrap(), &Scenario::default()).unwrap()
}

fn main() {
    let Some(folder) = data() else {
        return println!("set PATHCUT_DATA to a folder with real/plants and fault-trees");
    };
    let files = std::fs::read_dir(folder.join("real/plants")).unwrap();
    let files = files.map(|entry| entry.unwrap().path()).sorted();
    let files = files
        .filter(|path| path.extension().is_some_and(|end| end == "xml"))
        .collect_vec();
    let wholes = files
        .iter()
        .map(|path| best(|| read(Reader::default(), path).sequences().unwrap()))
        .collect_vec();
    println!(
        "the peak for any whole plant is {:.0} MB",
        peak_megabytes().unwrap_or(0.0)
    );

    for (path, (whole, answer)) in files.iter().zip(wholes) {
        let start = Instant::now();
        for row in &answer.sequences {
            let name = format!("{}/{}", row.initiating_event, row.sequence);
            let alone = read(Reader::default().sequence(&name), path)
                .reliability()
                .unwrap();
            assert!((alone.unreliability - row.probability).abs() <= 1e-10 * row.probability);
        }
        let apart = start.elapsed().as_secs_f64();
        println!(
            "{}: {} sequences together {whole:.3} s, one by one {apart:.3} s ({:.1} times)",
            path.file_stem().unwrap().display(),
            answer.sequences.len(),
            apart / whole
        );
    }
    for name in ["baobab1", "edf9203"] {
        uncertainty(name, &folder.join(format!("fault-trees/{name}.xml")));
    }
}

/// Gives every event a lognormal deviate about its own probability, with an error factor of 3.
fn uncertainty(name: &str, tree: &Path) {
    let text = std::fs::read_to_string(tree).unwrap();
    let mut pieces = text.split("<float ");
    let mut uncertain = pieces.next().unwrap().to_owned();
    for (value, rest) in pieces.map(|piece| piece.split_once("/>").unwrap()) {
        uncertain += &format!(
            r#"<lognormal-deviate><float {value}/><float value="3"/><float value="0.95"/></lognormal-deviate>{rest}"#
        );
    }
    let scratch = tempfile::tempdir().unwrap();
    let path = scratch.path().join("uncertain.xml");
    std::fs::write(&path, uncertain).unwrap();

    let options = UncertaintyOptions::default().samples(SAMPLES);
    let (own, answer) = best(|| {
        read(Reader::default(), &path)
            .uncertainty_with(&options)
            .unwrap()
    });
    print!(
        "{name}: {SAMPLES} samples {own:.3} s, mean {:.4e}",
        answer.mean
    );

    let start = Instant::now();
    let flags = format!("--bdd -l 1 --uncertainty true --num-trials {SAMPLES}");
    let Ok(peer) = Command::new("scram")
        .args(flags.split(' '))
        .arg(&path)
        .output()
    else {
        return println!("; SCRAM is not installed");
    };
    let theirs = start.elapsed().as_secs_f64();
    let report = String::from_utf8(peer.stdout).unwrap();
    let mean = report
        .split("<mean value=\"")
        .nth(1)
        .and_then(|rest| rest.split('"').next());
    println!(
        "; SCRAM {theirs:.2} s ({:.1} times), mean {}",
        theirs / own,
        mean.unwrap()
    );
}
