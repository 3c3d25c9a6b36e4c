//! The engine's speed: growth with size, sweeps against the memory system, threads, and the other
//! tuned paths.
//!
//! `cargo bench --bench engine -- NAME…` runs only those sections. `hardest` takes a minute, and
//! runs only if named.

mod common;

use std::hint::black_box;
use std::sync::{Arc, Mutex};

use common::{Network, best, grid, network, peak_megabytes};
use pathcut::design::{ImportanceOptions, Measure};
use pathcut::{
    Budget, Format, Method, Reader, ReliabilityOptions, Scenario, SetKind, SetOptions, System,
};

fn read(network: &Network, reader: Reader) -> System {
    System::new(
        reader.format(Format::Edges).parse(&network.edges).unwrap(),
        &Scenario::default().p(0.9),
    )
    .unwrap()
}

fn ends(network: &Network) -> Reader {
    Reader::default()
        .source(&network.source)
        .sink(&network.sink)
}

fn unreliability(network: &Network, reader: Reader) -> f64 {
    read(network, reader).reliability().unwrap().unreliability
}

fn growth() {
    for (name, columns, links_per_row) in [("chain", 1, 1), ("ladder", 2, 3)] {
        let [small, large] = [10_000, 100_000]
            .map(|links| grid(links / links_per_row, columns))
            .map(|net| best(|| unreliability(&net, ends(&net))).0);
        println!(
            "{name}: 10,000 links {small:.4} s, 100,000 links {large:.4} s, ratio {:.1}",
            large / small
        );
    }
    let net = grid(10, 10);
    let times = [1_u64, 3, 7, 9, 11].map(|factor| {
        let rename = |vertex: &str| vertex.parse::<u64>().unwrap() * factor % 100;
        let lines = net
            .edges
            .lines()
            .map(|line| line.split_once(' ').unwrap())
            .map(|(v, w)| (rename(v), rename(w)));
        let edges = itertools::sorted(lines)
            .map(|(v, w)| format!("{v} {w}\n"))
            .collect();
        let renamed = Network {
            edges,
            source: "0".into(),
            sink: rename("99").to_string(),
        };
        best(|| unreliability(&renamed, ends(&renamed))).0
    });
    let spread =
        times.iter().copied().fold(0.0, f64::max) / times.iter().copied().fold(f64::MAX, f64::min);
    println!("grid10 renamed and shuffled five ways: slowest over fastest {spread:.2}");
}

/// Seconds, states visited, and Q.
fn sweep(net: &Network, threads: usize) -> (f64, f64, f64) {
    let states = Arc::new(Mutex::new(0.0));
    let seen = states.clone();
    let budget = Budget::default()
        .threads(threads)
        .max_memory(4_000_000_000)
        .on_progress(move |progress| {
            if progress.task == "states" {
                *seen.lock().unwrap() = progress.done;
            }
        });
    let (time, result) = best(|| {
        read(net, ends(net))
            .within(budget.clone())
            .reliability_with(&ReliabilityOptions::default().method(Method::Diagram))
            .unwrap()
    });
    (time, *states.lock().unwrap(), result.unreliability)
}

fn threads() {
    let net = grid(12, 12);
    let before = peak_megabytes().unwrap_or(0.0);
    let (one, states, alone) = sweep(&net, 1);
    let (two, _, together) = sweep(&net, 2);
    assert_eq!(alone.to_bits(), together.to_bits());
    println!(
        "grid12: {states:.3e} states, one thread {one:.3} s ({:.1} ns a state), two {two:.3} s, ratio {:.2}",
        1e9 * one / states,
        one / two
    );
    println!(
        "  peak memory {:.0} MB, from {before:.0} MB before",
        peak_megabytes().unwrap_or(0.0)
    );

    let mut words: Vec<u64> = (0..1 << 24)
        .map(|i| (i * 1_664_525 + 1_013_904_223) % (1 << 24))
        .collect();
    let (chase, _) = best(|| (0..1_000_000).fold(0, |at, _| words[at as usize]));
    let (update, ()) = best(|| black_box(&mut words).iter_mut().for_each(|word| *word ^= 1));
    println!(
        "memory: {:.1} GB/s read and written by one thread, {:.0} ns a random access",
        16.0 * words.len() as f64 / update / 1e9,
        1e3 * chase
    );
}

fn tuned_paths() {
    let mut count = SetOptions::default();
    count.count = true;
    let mut birnbaum = ImportanceOptions::default();
    birnbaum.measure = vec![Measure::Birnbaum];
    for (name, net) in ["germany50", "grid10"]
        .into_iter()
        .filter_map(|name| Some((name, network(name)?)))
    {
        let plain = best(|| unreliability(&net, ends(&net))).0;
        println!("{name}: reliability {:.2} ms", 1e3 * plain);
        let show = |what: &str, time: f64| {
            println!(
                "  {what}: {:.2} ms, {:.1} times that",
                1e3 * time,
                time / plain
            )
        };
        show(
            "failing vertices",
            best(|| unreliability(&net, ends(&net).node_p(0.9))).0,
        );
        show(
            "failing vertices and links",
            best(|| unreliability(&net, ends(&net).node_p(0.9).failing_links(true))).0,
        );
        show(
            "path count",
            best(|| read(&net, ends(&net)).sets(SetKind::Paths, &count).unwrap()).0,
        );
        show(
            "cut count",
            best(|| read(&net, ends(&net)).sets(SetKind::Cuts, &count).unwrap()).0,
        );
        show(
            "Birnbaum importance",
            best(|| read(&net, ends(&net)).importance_with(&birnbaum).unwrap()).0,
        );
        // Opposite links of equal probability would count as one two-way link.
        let opposite = |line: &str| {
            line.split_once(' ')
                .map(|(v, w)| format!("{v} {w} 0.9\n{w} {v} 0.8\n"))
        };
        let edges = if name == "grid10" {
            net.edges.clone()
        } else {
            net.edges.lines().filter_map(opposite).collect()
        };
        let one_way = Network {
            edges,
            source: net.source.clone(),
            sink: net.sink.clone(),
        };
        show(
            "one-way links",
            best(|| unreliability(&one_way, ends(&net).directed(true))).0,
        );
    }
}

fn pairs() {
    let net = network("germany50").unwrap_or_else(|| grid(6, 6));
    let (together, pairs) = best(|| read(&net, Reader::default()).pairs().unwrap().pairs);
    let systems = || {
        pairs.iter().map(|pair| {
            read(
                &net,
                Reader::default().source(&pair.source).sink(&pair.sink),
            )
        })
    };
    let systems: Vec<System> = systems().collect();
    let start = std::time::Instant::now();
    systems
        .iter()
        .for_each(|system| _ = black_box(system.reliability().unwrap()));
    let apart = start.elapsed().as_secs_f64();
    println!(
        "{} pairs: together {together:.4} s, one run each {apart:.3} s, ratio {:.0}",
        pairs.len(),
        apart / together
    );
}

fn hardest() {
    let named =
        |names: &'static [&str]| names.iter().filter_map(|name| Some((name, network(name)?)));
    for (name, net) in named(&[
        "complete13",
        "africa",
        "south-america",
        "gabriel-200-0",
        "grid12",
        "grid13",
        "grid14",
    ]) {
        let (time, states, q) = sweep(&net, 2);
        println!(
            "{name}: Q = {q:e} in {time:.3} s, {states:.2e} states, peak so far {:.0} MB",
            peak_megabytes().unwrap_or(0.0)
        );
    }
    for (name, net) in named(&["gabriel-500-0", "europe", "grid15"]) {
        let mut options = ReliabilityOptions::default();
        options.tolerance = Some(if *name == "grid15" { 1e-5 } else { 1e-3 });
        let (time, result) = best(|| read(&net, ends(&net)).reliability_with(&options).unwrap());
        println!("{name}: {:?} in {time:.2} s", result.interval.unwrap());
    }
}

fn main() {
    common::run_sections(&[
        ("threads", threads),
        ("growth", growth),
        ("paths", tuned_paths),
        ("pairs", pairs),
        ("hardest", hardest),
    ]);
}
