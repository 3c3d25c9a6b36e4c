//! Whole plants beside their sequences one by one, uncertainty beside SCRAM, and how honest the
//! interval of a simulation is.
//!
//! It needs `PATHCUT_DATA` to hold `real/plants/` and `fault-trees/`. Each time includes the reading.

mod common;

use std::path::Path;
use std::process::Command;
use std::time::Instant;

use common::{best, data, open_psa_files, peak_megabytes, run_sections};
use itertools::Itertools;
use pathcut::plant::{EventSequence, UncertaintyOptions};
use pathcut::{Method, Reader, ReliabilityOptions, Scenario, System};

const SAMPLES: u64 = 100_000;

fn read(reader: Reader, path: &Path) -> System {
    System::new(reader.load([path]).unwrap(), &Scenario::default()).unwrap()
}

fn alone(plant: &Path, row: &EventSequence) -> System {
    let name = format!("{}/{}", row.initiating_event, row.sequence);
    read(Reader::default().sequence(&name), plant)
}

fn main() {
    if data().is_none() {
        return println!("set PATHCUT_DATA to a folder with real/plants and fault-trees");
    }
    run_sections(&[
        ("sequences", whole_plants),
        ("uncertainty", || {
            uncertainty("baobab1");
            uncertainty("edf9203");
        }),
        ("coverage", coverage),
    ]);
}

fn whole_plants() {
    let files = open_psa_files("real/plants");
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
            let alone = alone(path, row).reliability().unwrap();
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
}

/// How often the 95 % interval of a simulation holds the exact Q of a rare event.
fn coverage() {
    const SEEDS: u64 = 10;
    const RARE: f64 = 0.002;

    // In how many runs the interval held, or nothing if the event is not rare.
    let held = |system: System| {
        let exact = system.reliability().unwrap().unreliability;
        let holds = |&seed: &u64| {
            let options = ReliabilityOptions::default()
                .method(Method::Simulation)
                .samples(SAMPLES)
                .seed(seed);
            let interval = system.reliability_with(&options).unwrap().interval.unwrap();
            (interval.lower..=interval.upper).contains(&exact)
        };
        (0.0 < exact && exact < RARE).then(|| (0..SEEDS).filter(holds).count())
    };
    let trees = open_psa_files("fault-trees")
        .iter()
        .filter_map(|tree| held(read(Reader::default(), tree)))
        .collect_vec();
    let mut sequences = Vec::new();
    for plant in open_psa_files("real/plants") {
        let answer = read(Reader::default(), &plant).sequences().unwrap();
        let rows = answer.sequences.iter();
        sequences.extend(rows.filter_map(|row| held(alone(&plant, row))));
    }
    for (kind, counts) in [("fault trees", trees), ("sequences", sequences)] {
        println!(
            "{} {kind}, {SEEDS} seeds each: held in {} runs, and in {} for the worst",
            counts.len(),
            counts.iter().sum::<usize>(),
            counts.iter().min().unwrap()
        );
    }
}

/// Gives every event a lognormal deviate about its own probability, with an error factor of 3.
fn uncertainty(name: &str) {
    let tree = data().unwrap().join(format!("fault-trees/{name}.xml"));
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
