//! Wide problems, and how costs grow with size.
//!
//! `cargo bench --bench wide -- NAME…` runs only those sections. `hardest` takes minutes and
//! several gigabytes, and runs only if named.

mod common;

use std::time::Instant;

use common::{Network, best, data, network, peak_megabytes};
use itertools::{Itertools, iproduct};
use pathcut::design::{ImportanceOptions, Measure};
use pathcut::{
    Budget, Format, Method, Model, PairsOptions, Reader, ReliabilityOptions, Scenario, System,
};

fn read(edges: &str, reader: Reader, p: f64) -> System {
    let model = reader.format(Format::Edges).parse(edges).unwrap();
    System::new(model, &Scenario::default().p(p)).unwrap()
}

fn between_ends(net: &Network) -> System {
    read(
        &net.edges,
        Reader::default().source(&net.source).sink(&net.sink),
        0.9,
    )
}

fn edges(links: impl Iterator<Item = (usize, usize)>) -> String {
    links.map(|(a, b)| format!("{a} {b}\n")).collect()
}

fn birnbaum(system: &System) {
    system
        .importance_with(&ImportanceOptions::default().measure(Measure::Birnbaum))
        .unwrap();
}

fn one_to_all(edges: &str) {
    read(edges, Reader::default(), 0.9999)
        .pairs_with(&PairsOptions::default().source("0"))
        .unwrap();
}

/// Sites on a ring, each of which also has a link to every hub.
fn homing(hubs: usize, sites: usize) {
    let ring = (0..sites).map(|site| (hubs + site, hubs + (site + 1) % sites));
    let links = edges(iproduct!(0..hubs, hubs..hubs + sites).chain(ring));
    read(
        &links,
        Reader::default().source(hubs).sink(hubs + sites / 2),
        0.9,
    )
    .reliability()
    .unwrap();
}

/// Pairs in series, each under a rule of its own.
fn groups(rule: &str, count: usize) {
    let formula = (0..count).map(|i| format!("(A{i} | B{i})")).join(" & ");
    let rules = (0..count)
        .map(|i| format!("{rule}\nmembers = [\"A{i}\", \"B{i}\"]\n"))
        .join("");
    let model = Model::from_toml(&format!("[system]\nformula = \"{formula}\"\n{rules}")).unwrap();
    birnbaum(&System::new(model, &Scenario::default().rate(1e-4).time(100.0)).unwrap());
}

fn supplies(count: usize) {
    let block = |i: usize| format!("(A{i} & S{} | B{i} & S{})", i % 3, (i + 1) % 3);
    let model = Model::from_formula(&(0..count).map(block).join(" & ")).unwrap();
    birnbaum(&System::new(model, &Scenario::default().p(0.999)).unwrap());
}

fn shapes() {
    let ladder = |n: usize| one_to_all(&common::grid(n / 2, 2).edges);
    let shapes: [(&str, &dyn Fn(usize)); 8] = [
        ("one source to all on a tree", &|n| {
            one_to_all(&edges((1..n).map(|v| ((v - 1) / 3, v))))
        }),
        ("the same on a ring", &|n| {
            one_to_all(&edges((0..n).map(|v| (v, (v + 1) % n))))
        }),
        ("the same on a ladder", &ladder),
        ("dual homing", &|n| homing(2, n)),
        ("triple homing", &|n| homing(3, n)),
        ("importance, on three shared supplies", &supplies),
        ("importance, with common causes", &|n| {
            groups("[[common_cause]]\nbeta = 0.1", n)
        }),
        ("importance, with standby pairs", &|n| {
            groups("[[standby]]", n)
        }),
    ];
    for (name, run) in shapes {
        let [small, large] = [2_000, 20_000].map(|size| best(|| run(size)).0);
        println!(
            "{name}: 2,000 in {small:.4} s, 20,000 in {large:.3} s, ratio {:.1}",
            large / small
        );
    }
    let fabric = |leaves: usize| {
        let links = edges(iproduct!(0..16, 16..16 + leaves));
        best(|| {
            read(&links, Reader::default().source(16).sink(17), 0.99)
                .reliability()
                .unwrap()
        })
        .0
    };
    println!(
        "16 spines: 64 leaves in {:.3} s, 640 in {:.3} s",
        fabric(64),
        fabric(640)
    );
}

fn passes() {
    let names = ["net6", "case1354pegase", "case1888rte", "case2869pegase"];
    for (name, net) in names
        .into_iter()
        .filter_map(|name| Some((name, network(name)?)))
    {
        let (one, _) = best(|| between_ends(&net).reliability().unwrap());
        let from_source = PairsOptions::default().source(net.source.as_str());
        let (all, _) = best(|| between_ends(&net).pairs_with(&from_source).unwrap());
        let (measures, ()) = best(|| birnbaum(&between_ends(&net)));
        println!(
            "{name}: one answer {one:.3} s; every sink {:.1} times that, every Birnbaum measure {:.1}; peak so far {:.0} MB",
            all / one,
            measures / one,
            peak_megabytes().unwrap_or(0.0)
        );
    }
}

/// `auto` beside each method that it could have chosen.
fn planner() {
    let compare = |name: &str, system: &dyn Fn() -> System, other: Method| {
        let [(auto, chosen), (diagram, _), (by_other, _)] = [Method::Auto, Method::Diagram, other]
            .map(|method| {
                best(|| {
                    system()
                        .reliability_with(&ReliabilityOptions::default().method(method))
                        .unwrap()
                        .method
                })
            });
        println!(
            "{name}: diagram {diagram:.4} s, {other} {by_other:.4} s; auto took {chosen}, at {:.2} times the better",
            auto / diagram.min(by_other)
        );
    };
    let names = [
        "germany50",
        "north-america",
        "africa",
        "ky10",
        "gabriel-200-0",
        "grid8",
        "grid10",
        "grid11",
    ];
    for (name, net) in names
        .into_iter()
        .filter_map(|name| Some((name, network(name)?)))
    {
        compare(name, &|| between_ends(&net), Method::Elimination);
    }
    let names = [
        "baobab1", "das9207", "edf9204", "edfpa14q", "jbd9601", "cea9601", "das9701",
    ];
    for (name, model) in names
        .into_iter()
        .filter_map(|name| Some((name, tree(name)?)))
    {
        compare(
            name,
            &|| System::new(model.clone(), &Scenario::default()).unwrap(),
            Method::Contraction,
        );
    }
}

fn tree(name: &str) -> Option<Model> {
    Model::load(data()?.join(format!("fault-trees/{name}.xml"))).ok()
}

/// The pieces that an executor would get, each on one thread.
fn slices() {
    let Some(model) = tree("nus9601") else {
        return;
    };
    let system = System::new(model, &Scenario::default())
        .unwrap()
        .within(Budget::default().threads(1));
    let start = Instant::now();
    let split = system
        .split_reliability(&ReliabilityOptions::default(), None)
        .unwrap();
    let planning = start.elapsed().as_secs_f64();
    let (whole, _) = best(|| system.reliability().unwrap());
    let pieces = split.pieces().iter().map(|piece| {
        let start = Instant::now();
        system.solve(piece).unwrap();
        start.elapsed().as_secs_f64()
    });
    let pieces = pieces.collect_vec();
    println!(
        "nus9601: planned in {planning:.2} s, and contracted in {whole:.2} s; {} pieces take {:.2} s in all, and the longest {:.2} s",
        pieces.len(),
        pieces.iter().sum::<f64>(),
        pieces.iter().copied().fold(0.0, f64::max)
    );
}

fn hardest() {
    let Some(net) = network("case2848rte") else {
        return;
    };
    let (time, result) = best(|| between_ends(&net).reliability().unwrap());
    println!(
        "case2848rte: Q = {:e} in {time:.1} s, peak {:.0} MB",
        result.unreliability,
        peak_megabytes().unwrap_or(0.0)
    );
}

fn main() {
    common::run_sections(&[
        ("shapes", shapes),
        ("passes", passes),
        ("planner", planner),
        ("slices", slices),
        ("hardest", hardest),
    ]);
}
