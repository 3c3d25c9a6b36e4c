//! Sets, reliability and bounds.

pub mod beyond_exact;
mod command_line;
mod exhaustive;
mod large;
mod random;
mod truth_table;
mod wide;

use pathcut::{Format, Reader, Scenario, System};

/// The links of a grid whose vertices are numbered by rows from 0.
fn grid(rows: usize, columns: usize) -> Vec<(usize, usize)> {
    let across = (0..rows * columns)
        .filter(|v| (v + 1) % columns != 0)
        .map(|v| (v, v + 1));
    across
        .chain((0..(rows - 1) * columns).map(|v| (v, v + columns)))
        .collect()
}

fn complete(count: usize) -> Vec<(usize, usize)> {
    (0..count)
        .flat_map(|v| (0..v).map(move |w| (w, v)))
        .collect()
}

fn edge_list(links: &[(usize, usize)]) -> String {
    links.iter().map(|(v, w)| format!("{v} {w}\n")).collect()
}

/// From the lowest vertex to the highest.
fn corners(links: &[(usize, usize)]) -> Reader {
    Reader::default()
        .source(0)
        .sink(links.iter().map(|&(v, w)| v.max(w)).max().unwrap())
}

fn network(links: &[(usize, usize)], reader: Reader, p: f64) -> System {
    let model = reader
        .format(Format::Edges)
        .parse(&edge_list(links))
        .unwrap();
    System::new(model, &Scenario::default().p(p)).unwrap()
}
