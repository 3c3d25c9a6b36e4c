//! What the benchmarks share: a timer, and networks to run on.
//!
//! `PATHCUT_DATA` may name a folder with `networks/`, `fault-trees/` and `real/`; rows that need it
//! are left out without it.
#![allow(dead_code, reason = "each benchmark uses a part")]

use std::path::PathBuf;
use std::time::Instant;

/// Seconds for `work`: the best of as many runs as fit in about a second, and its last result.
pub fn best<T>(mut work: impl FnMut() -> T) -> (f64, T) {
    let begin = Instant::now();
    let mut least = f64::INFINITY;
    loop {
        let start = Instant::now();
        let result = std::hint::black_box(work());
        least = least.min(start.elapsed().as_secs_f64());
        if begin.elapsed().as_secs_f64() > 1.0 {
            return (least, result);
        }
    }
}

/// Runs the sections that the command line names, or else all but `hardest`.
pub fn run_sections(sections: &[(&str, fn())]) {
    let named: Vec<String> = std::env::args()
        .skip(1)
        .filter(|word| !word.starts_with('-'))
        .collect();
    for &(name, run) in sections {
        if named.iter().any(|word| word == name) || named.is_empty() && name != "hardest" {
            run();
        }
    }
}

/// An edge list with its two terminals.
pub struct Network {
    pub edges: String,
    pub source: String,
    pub sink: String,
}

/// A grid of `rows` × `columns` vertices, from corner to corner.
pub fn grid(rows: usize, columns: usize) -> Network {
    let count = rows * columns;
    let across = (0..count)
        .filter(|v| (v + 1) % columns != 0)
        .map(|v| (v, v + 1));
    let down = (0..count - columns).map(|v| (v, v + columns));
    let edges = across
        .chain(down)
        .map(|(v, w)| format!("{v} {w}\n"))
        .collect();
    Network {
        edges,
        source: "0".into(),
        sink: (count - 1).to_string(),
    }
}

pub fn data() -> Option<PathBuf> {
    std::env::var_os("PATHCUT_DATA").map(PathBuf::from)
}

/// The Open-PSA files in one folder of the data, by name; none without that folder.
pub fn open_psa_files(folder: &str) -> Vec<PathBuf> {
    let entries = data().and_then(|data| data.join(folder).read_dir().ok());
    let paths = entries
        .into_iter()
        .flatten()
        .flatten()
        .map(|entry| entry.path());
    let mut files: Vec<PathBuf> = paths
        .filter(|path| path.extension().is_some_and(|end| end == "xml"))
        .collect();
    files.sort();
    files
}

/// `gridN`, or a network of the data folder.
pub fn network(name: &str) -> Option<Network> {
    if let Some(side) = name.strip_prefix("grid") {
        return side.parse().ok().map(|side| grid(side, side));
    }
    let folder = data()?.join("networks");
    let index: serde_json::Value =
        serde_json::from_slice(&std::fs::read(folder.join("index.json")).ok()?).ok()?;
    let edges = std::fs::read_to_string(folder.join(format!("{name}.edges"))).ok()?;
    Some(Network {
        edges,
        source: index[name]["source"].to_string(),
        sink: index[name]["sink"].to_string(),
    })
}

/// This process's peak memory in MB, where the system tells it.
pub fn peak_megabytes() -> Option<f64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let line = status
        .lines()
        .find_map(|line| line.strip_prefix("VmHWM:"))?;
    Some(line.split_whitespace().next()?.parse::<f64>().ok()? / 1024.0)
}
