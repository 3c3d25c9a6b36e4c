//! Systems far beyond a truth table, against published values, closed forms, and the fast paths
//! against plain ones.

use pathcut::{
    BoundKind, BoundsOptions, Budget, Method, Model, Reader, ReliabilityOptions, Scenario, SetKind,
    SetOptions, Sort, System,
};

use super::{complete, corners, grid, network};
use crate::command::close;

fn count(system: &System, kind: SetKind) -> String {
    let mut options = SetOptions::default();
    options.count = true;
    system.sets(kind, &options).unwrap().count.to_string()
}

fn formula(text: &str, p: f64) -> System {
    System::new(
        Model::from_formula(text).unwrap(),
        &Scenario::default().p(p),
    )
    .unwrap()
}

/// By the whole diagram, in exact decimals.
fn plainly(system: &System) -> (f64, String) {
    let mut options = ReliabilityOptions::default();
    options.fraction = true;
    let result = system.reliability_with(&options).unwrap();
    (result.unreliability, result.fraction.unwrap())
}

#[test]
fn published_counts() {
    let (five, eight) = (grid(5, 5), grid(8, 8));
    assert_eq!(
        count(&network(&eight, corners(&eight), 0.9), SetKind::Paths),
        "789360053252",
        "OEIS A007764"
    );
    assert_eq!(
        count(
            &network(&five, Reader::default().all_terminals(), 0.9),
            SetKind::Cuts
        ),
        "16213",
        "OEIS A068416"
    );
    assert_eq!(
        count(
            &network(&five, Reader::default().all_terminals(), 0.9),
            SetKind::Paths
        ),
        "557568000",
        "OEIS A007341"
    );
    assert_eq!(
        plainly(&network(&five, corners(&five), 0.5)).1,
        "83588242265/549755813888",
        "OEIS A373037"
    );
    assert_eq!(
        count(
            &network(&complete(7), Reader::default().all_terminals(), 0.9),
            SetKind::Paths
        ),
        "16807",
        "Cayley"
    );
}

#[test]
fn a_complete_graph_has_a_path_for_each_arrangement_of_the_others() {
    let links = complete(12);
    let arrangements: u64 = (0..=10)
        .map(|left_out| (left_out + 1..=10).product::<u64>())
        .sum();
    assert_eq!(
        count(&network(&links, corners(&links), 0.9), SetKind::Paths),
        arrangements.to_string()
    );
}

#[test]
fn one_way_sweeps_of_every_width_agree_with_gates() {
    // Asking for two copies of the last vertex is a vote, which makes gates of the whole diagram.
    for side in [5, 9, 10] {
        let mut lines: Vec<String> = grid(side, side)
            .iter()
            .map(|(v, w)| format!("c{v} -> c{w}"))
            .collect();
        let last = side * side - 1;
        lines.extend([
            "in -> c0".into(),
            format!("c{last} -> J -> out"),
            format!("c{last} -> out"),
        ]);
        let [swept, gates] = [1, 2].map(|needs| {
            let text = format!(
                "[system]\ndiagram = {lines:?}\njunctions = ['J']\nneeds = {{ out = {needs} }}"
            );
            System::new(
                Model::from_toml(&text).unwrap(),
                &Scenario::default().p(0.8),
            )
            .unwrap()
            .reliability()
            .unwrap()
        });
        close(swept.unreliability, gates.unreliability, 1e-13);
    }
}

#[test]
fn one_way_grids_have_binomially_many_paths() {
    for (side, paths) in [(9, "12870"), (14, "10400600")] {
        let links = grid(side, side);
        assert_eq!(
            count(
                &network(&links, corners(&links).directed(true), 0.9),
                SetKind::Paths
            ),
            paths
        );
    }
}

#[test]
fn a_count_past_128_bits_is_exact() {
    // A path across a ladder of n rungs chooses freely at all but the last.
    let links = grid(200, 2);
    assert_eq!(
        count(&network(&links, corners(&links), 0.9), SetKind::Paths),
        num_bigint::BigUint::from(2_u8).pow(199).to_string()
    );
}

#[test]
fn sharded_sweeps_give_the_same_bits_on_any_threads() {
    let links = grid(10, 10);
    let on = |threads| {
        network(&links, corners(&links), 0.9)
            .within(Budget::default().threads(threads))
            .reliability_with(&ReliabilityOptions::default().method(Method::Diagram))
            .unwrap()
    };
    let (one, three) = (on(1), on(3));
    assert_eq!(one.unreliability.to_bits(), three.unreliability.to_bits());
    close(one.unreliability, 0.024338376858441903, 1e-13);
}

#[test]
fn fast_paths_agree_with_the_plain_diagram() {
    let (mesh, dense) = (grid(5, 5), complete(8));
    let opposite: Vec<_> = grid(4, 4)
        .into_iter()
        .flat_map(|(v, w)| [(v, w), (w, v)])
        .collect();
    let systems = [
        network(&dense, corners(&dense), 0.9),
        network(&dense, Reader::default().all_terminals(), 1e-6),
        network(&mesh, corners(&mesh).node_p(0.99).failing_links(true), 0.9),
        network(&mesh, Reader::default().terminals([0, 4, 12, 24]), 0.999),
        network(&opposite, corners(&opposite).directed(true), 0.9),
        network(
            &opposite,
            Reader::default().terminals([5, 0, 15]).directed(true),
            0.9,
        ),
    ];
    for system in systems {
        assert_eq!(
            system.reliability().unwrap().unreliability,
            plainly(&system).0
        );
    }
}

#[test]
fn shuffling_and_renaming_change_nothing() {
    let links = grid(6, 7);
    let rename = |vertex: usize| vertex * 25 % 42;
    let mut shuffled: Vec<_> = links.iter().map(|&(v, w)| (rename(w), rename(v))).collect();
    shuffled.sort_unstable();
    let (a, b) = (
        network(&links, corners(&links), 0.9),
        network(&shuffled, Reader::default().source(0).sink(rename(41)), 0.9),
    );
    assert_eq!(
        a.reliability().unwrap().unreliability,
        b.reliability().unwrap().unreliability
    );
    assert_eq!(count(&a, SetKind::Cuts), count(&b, SetKind::Cuts));
}

#[test]
fn a_long_chain_and_a_deep_nest_need_no_deep_stack() {
    let chain: Vec<_> = (0..20_000).map(|v| (v, v + 1)).collect();
    let system = network(&chain, corners(&chain), 0.999999);
    close(
        system.reliability().unwrap().reliability,
        (20_000.0 * (-1e-6_f64).ln_1p()).exp(),
        1e-15,
    );
    assert_eq!(
        system.analyze().unwrap().single_points_of_failure.len(),
        20_000
    );

    // A ladder entered and left at one end nests 5,000 deep, and has one path through each rung.
    let system = network(&grid(5000, 2), Reader::default().source(0).sink(1), 0.5);
    let mut options = SetOptions::default();
    options.limit = Some(3);
    let paths = system.paths_with(&options).unwrap();
    assert_eq!(
        (paths.count.to_string(), paths.sets[2].len()),
        ("5000".into(), 5)
    );
    close(
        system.reliability().unwrap().reliability,
        0.5 / (1.0 - 0.125),
        1e-15,
    );
}

#[test]
fn overlapping_gates_of_many_levels() {
    // Consecutive-2-out-of-n:F, whose reliability follows a recurrence of two terms.
    let n = 3000;
    let system = formula(
        &(1..n)
            .map(|i| format!("(c{} | c{i})", i - 1))
            .collect::<Vec<_>>()
            .join(" & "),
        0.99,
    );
    let (_, want) = (1..n).fold((1.0, 1.0), |(older, old), _| {
        (old, 0.99 * old + 0.01 * 0.99 * older)
    });
    close(system.reliability().unwrap().reliability, want, 1e-11);
    assert_eq!(count(&system, SetKind::Cuts), (n - 1).to_string());
}

#[test]
fn bounds_on_families_too_large_to_list() {
    let system = formula(
        &(0..70)
            .map(|i| format!("A{i} & B{i}"))
            .collect::<Vec<_>>()
            .join(" | "),
        0.55,
    );
    assert_eq!(count(&system, SetKind::Cuts), (1_u128 << 70).to_string());
    let bounds = system.bounds().unwrap();
    close(
        bounds.product.unwrap().get().unwrap().lower,
        (2_f64.powi(70) * (-0.45_f64.powi(70)).ln_1p()).exp(),
        1e-13,
    );

    // Likely sets are taken one by one, and the rest by the series: here 1 path of one component
    // and 2^9 of nine.
    let system = formula(
        &format!(
            "Z | {}",
            (0..9)
                .map(|i| format!("(A{i} | B{i})"))
                .collect::<Vec<_>>()
                .join(" & ")
        ),
        0.6,
    );
    let product = system.bounds().unwrap().product.unwrap();
    close(
        product.get().unwrap().unreliability.lower,
        0.4 * (1.0 - 0.6_f64.powi(9)).powi(512),
        1e-12,
    );

    let (links, mut options) = (grid(30, 30), BoundsOptions::default());
    options.kind = Some(BoundKind::MinMax);
    let min_max = network(&links, corners(&links), 0.9)
        .bounds_with(&options)
        .unwrap()
        .min_max
        .unwrap();
    close(min_max.get().unwrap().lower, 0.9_f64.powi(58), 1e-14);
    assert_eq!(min_max.get().unwrap().upper, 0.99);
}

#[test]
fn large_families_stream_in_order() {
    let links = grid(5, 5);
    let text: String = links
        .iter()
        .enumerate()
        .map(|(i, (v, w))| format!("{v} {w} 0.{}\n", 50 + i * 7 % 49))
        .collect();
    let model = corners(&links)
        .format(pathcut::Format::Edges)
        .parse(&text)
        .unwrap();
    let (system, mut options) = (
        System::new(model, &Scenario::default()).unwrap(),
        SetOptions::default(),
    );
    options.limit = Some(usize::MAX);
    let by_order = system.paths_with(&options).unwrap();
    assert!(
        by_order.complete && by_order.count == 8512 && by_order.sets.is_sorted_by_key(Vec::len)
    );
    assert_eq!(
        by_order
            .sets
            .iter()
            .collect::<std::collections::HashSet<_>>()
            .len(),
        8512
    );

    for max_order in [None, Some(20)] {
        (options.sort, options.limit, options.max_order) =
            (Sort::Probability, Some(3000), max_order);
        let all = by_order
            .sets
            .iter()
            .zip(by_order.probabilities.as_ref().unwrap());
        let mut want: Vec<f64> = all
            .filter(|(set, _)| set.len() <= max_order.unwrap_or(99))
            .map(|(_, &p)| p)
            .collect();
        want.sort_by(|a, b| b.total_cmp(a));
        assert_eq!(
            system.paths_with(&options).unwrap().probabilities.unwrap(),
            want[..3000]
        );
    }
}

#[test]
fn small_cuts_of_a_network_too_wide_for_all() {
    // Between opposite corners, only the corners themselves come off with two links, and an edge
    // piece with three.
    let (links, mut options) = (grid(18, 18), SetOptions::default());
    (options.max_order, options.by_order) = (Some(3), true);
    let cuts = network(&links, corners(&links), 0.9)
        .cuts_with(&options)
        .unwrap();
    assert_eq!(
        serde_json::to_string(&cuts.by_order).unwrap(),
        r#"{"2":"2","3":"4"}"#
    );
}
