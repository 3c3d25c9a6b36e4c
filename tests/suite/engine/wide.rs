//! Systems that the planner gives to other methods than the diagram, against closed forms and
//! against one another.

use itertools::{Itertools, iproduct};
use pathcut::design::{ImportanceOptions, Measure};
use pathcut::{
    BoundKind, BoundsOptions, Budget, ErrorKind, Format, Method, Model, PairsOptions, Reader,
    Reliability, ReliabilityOptions, Scenario, SetKind, SetOptions, Sort, System,
};

use super::{complete, corners, edge_list, grid, network};
use crate::command::{close, json, refused};

/// Each new vertex is joined to a triangle, and each triangle is taken in turn. The treewidth is 3,
/// but every frontier is wide.
fn branching(count: usize) -> Vec<(usize, usize)> {
    let mut links = complete(3);
    let mut triangles = vec![[0, 1, 2]];
    for vertex in 3..count {
        let [a, b, c] = triangles[vertex - 3];
        links.extend([a, b, c].map(|other| (other, vertex)));
        triangles.extend([[a, b, vertex], [b, c, vertex], [a, c, vertex]]);
    }
    links
}

fn read(links: &[(usize, usize)], reader: Reader, scenario: Scenario) -> System {
    let model = reader
        .format(Format::Edges)
        .parse(&edge_list(links))
        .unwrap();
    System::new(model, &scenario).unwrap()
}

fn by(system: &System, method: Method) -> Reliability {
    let result = system
        .reliability_with(&ReliabilityOptions::default().method(method))
        .unwrap();
    assert_eq!(result.method, method);
    result
}

const WIDE: usize = 370;

#[test]
fn small_inputs_keep_the_diagram_and_can_ask_for_the_others() {
    let bridge = ["reliability", "fixtures/bridge.toml", "--p", "0.9"];
    assert_eq!(json(&bridge)["method"], "diagram");
    for method in ["elimination", "twins"] {
        let answer = json(&[&bridge[..], &["--method", method]].concat());
        assert_eq!(
            (&answer["method"], &answer["unreliability"]),
            (&method.into(), &0.02152.into())
        );
    }
    refused(
        &[&bridge[..], &["--method", "contraction"]].concat(),
        2,
        &["gates", "--method auto"],
    );
    refused(
        &[&bridge[..], &["--method", "twins", "--fraction"]].concat(),
        2,
        &["--fraction"],
    );
}

#[test]
fn a_branching_network_is_eliminated_at_any_probability() {
    let links = branching(WIDE);
    let last = links.len() - 1;
    for reader in [corners(&links), Reader::default().all_terminals()] {
        let system = read(&links, reader, Scenario::default().q(1e-15));
        assert_eq!(system.reliability().unwrap().method, Method::Elimination);
    }
    // The last vertex has three links, and every other cut between the two has more.
    let reliable = read(&links, corners(&links), Scenario::default().q(1e-15));
    close(reliable.reliability().unwrap().unreliability, 1e-45, 1e-10);
    let leaves = (0..WIDE).filter(|&v| {
        links
            .iter()
            .filter(|link| link.0 == v || link.1 == v)
            .count()
            == 3
    });
    let all = read(
        &links,
        Reader::default().all_terminals(),
        Scenario::default().q(1e-15),
    );
    close(
        all.reliability().unwrap().unreliability,
        leaves.count() as f64 * 1e-45,
        1e-10,
    );
    let neighbours = Reader::default().source(links[last].0).sink(links[last].1);
    close(
        read(&links, neighbours, Scenario::default().p(1e-15))
            .reliability()
            .unwrap()
            .reliability,
        1e-15,
        1e-10,
    );
}

#[test]
fn one_way_links_do_not_stop_elimination() {
    let with_pumps = |count: usize| {
        let links = branching(count);
        let line = |(index, (from, to)): (usize, &(usize, usize))| {
            format!(
                "v{from} -[c{index}]-{} v{to}",
                if index % 37 == 5 { ">" } else { "" }
            )
        };
        let lines = links.iter().enumerate().map(line).collect_vec();
        let text = format!(
            "[system]\nlinks = {lines:?}\nterminals = [\"v{}\", \"v{}\"]",
            count - 1,
            count - 9
        );
        System::new(
            Model::from_toml(&text).unwrap(),
            &Scenario::default().p(0.6),
        )
        .unwrap()
    };
    let small = with_pumps(18);
    close(
        by(&small, Method::Elimination).unreliability,
        by(&small, Method::Diagram).unreliability,
        1e-12,
    );
    assert_eq!(
        with_pumps(WIDE).reliability().unwrap().method,
        Method::Elimination
    );
}

#[test]
fn one_pass_down_gives_every_sink_and_every_measure() {
    let links = branching(WIDE);
    let system = network(&links, corners(&links), 0.6);
    let pairs = system
        .pairs_with(&PairsOptions::default().source("0"))
        .unwrap()
        .pairs;
    for pair in pairs.iter().step_by(90) {
        let alone = network(&links, Reader::default().source(0).sink(&pair.sink), 0.6)
            .reliability()
            .unwrap();
        close(pair.unreliability, alone.unreliability, 1e-12);
    }

    let options = ImportanceOptions::default()
        .measure(Measure::Birnbaum)
        .measure(Measure::Raw);
    let q = system.reliability().unwrap().unreliability;
    for component in system
        .importance_with(&options)
        .unwrap()
        .components
        .iter()
        .step_by(3)
        .take(4)
    {
        let given = |scenario: Scenario| {
            system
                .under(&scenario.p(0.6))
                .unwrap()
                .reliability()
                .unwrap()
                .unreliability
        };
        let fails = given(Scenario::default().down(&component.name));
        close(
            component.get(Measure::Birnbaum),
            fails - given(Scenario::default().up(&component.name)),
            1e-9,
        );
        close(component.get(Measure::Raw), fails / q, 1e-12);
    }

    let bounds = system
        .bounds_with(&BoundsOptions::default().kind(BoundKind::MinMax))
        .unwrap();
    close(
        bounds.min_max.unwrap().get().unwrap().unreliability.lower,
        0.4_f64.powi(3),
        1e-12,
    );
    let within = system
        .reliability_with(&ReliabilityOptions::default().tolerance(1e-6))
        .unwrap();
    let interval = within.interval.unwrap();
    assert!(within.method == Method::Elimination && interval.lower <= q && q <= interval.upper);
}

#[test]
fn a_wide_network_has_a_curve_and_an_availability() {
    let links = branching(WIDE);
    let ageing = read(&links, corners(&links), Scenario::default().rate(0.01));
    let q = |time: f64| {
        ageing
            .at(time)
            .unwrap()
            .reliability()
            .unwrap()
            .unreliability
    };
    let curve = ageing.curve(&[0.0, 50.0]).unwrap();
    assert_eq!((curve.reliability[0], curve.density[0]), (1.0, 0.0));
    close(curve.unreliability[1], q(50.0), 1e-12);
    close(curve.density[1], (q(50.001) - q(49.999)) / 0.002, 1e-8);

    let lines = links
        .iter()
        .enumerate()
        .map(|(index, (from, to))| format!("v{from} -[c{index}]- v{to}"));
    let data: String = (0..links.len())
        .map(|index| format!("c{index} = {{ mttf = 90, mttr = 10 }}\n"))
        .collect();
    let text = format!(
        "[system]\nlinks = {:?}\nterminals = [\"v0\", \"v{}\"]\n[components]\n{data}",
        lines.collect_vec(),
        WIDE - 1
    );
    let repaired = System::new(Model::from_toml(&text).unwrap(), &Scenario::default())
        .unwrap()
        .availability()
        .unwrap();
    let q = |p: f64| {
        network(&links, corners(&links), p)
            .reliability()
            .unwrap()
            .unreliability
    };
    close(repaired.unavailability, q(0.9), 1e-12);
    close(
        repaired.failure_frequency,
        0.01 * (q(0.899_999) - q(0.900_001)) / 2e-6,
        1e-8,
    );
}

#[test]
fn fabrics_count_their_twins() {
    let fabric = iproduct!(0..12, 12..36).collect_vec();
    let leaves = || Reader::default().source(12).sink(13);
    let system = network(&fabric, leaves(), 0.999);
    let result = system.reliability().unwrap();
    assert_eq!(result.method, Method::Twins);
    close(result.unreliability, 2e-36, 1e-10);

    let pairs = network(&iproduct!(0..8, 8..24).collect_vec(), leaves(), 0.999)
        .pairs()
        .unwrap()
        .pairs;
    close(pairs[0].unreliability, 2e-24, 1e-10);
    close(pairs[pairs.len() - 1].unreliability, 2e-48, 1e-10);

    // Gilbert's recurrence gives the chance that a full mesh is connected.
    let mut connected = vec![1.0; 31];
    for n in 2..=30 {
        let ways = |k: usize| (1..k).fold(1.0, |ways, i| ways * (n - i) as f64 / i as f64);
        connected[n] = 1.0
            - (1..n)
                .map(|k| ways(k) * connected[k] * 0.8_f64.powi((k * (n - k)) as i32))
                .sum::<f64>();
    }
    let mesh = network(&complete(30), Reader::default().all_terminals(), 0.2);
    close(
        mesh.reliability().unwrap().reliability,
        connected[30],
        1e-10,
    );
}

#[test]
fn a_fat_tree_is_refused_before_any_table_is_made() {
    let pods = iproduct!(0..8, 0..4, 0..4).flat_map(|(pod, a, b)| {
        [
            (16 + 8 * pod + a, 4 * a + b),
            (16 + 8 * pod + a, 20 + 8 * pod + b),
        ]
    });
    let links = pods.collect_vec();
    let budget = Budget::default()
        .max_memory(1 << 30)
        .on_progress(|progress| {
            assert!(progress.task.starts_with("searching"), "{}", progress.task);
        });
    let error = network(&links, Reader::default().source(20).sink(28), 0.99)
        .within(budget)
        .reliability()
        .unwrap_err();
    assert!(
        error.kind() == ErrorKind::Limit && error.to_string().contains("too wide"),
        "{error}"
    );
}

#[test]
fn hubs_and_long_rings_have_their_closed_forms() {
    // With three hubs and very many sites, the hubs are as good as one.
    let homed = iproduct!(0..3, 3..1500).collect_vec();
    let result = network(&homed, Reader::default().source(3).sink(4), 0.9)
        .reliability()
        .unwrap();
    close(result.reliability, 0.999 * 0.999, 1e-12);

    let ring = (0..1500).map(|v| (v, (v + 1) % 1500)).collect_vec();
    let pairs = network(&ring, corners(&ring), 0.9)
        .pairs_with(&PairsOptions::default().source("0"))
        .unwrap()
        .pairs;
    for pair in pairs {
        let ways = [
            pair.sink.parse().unwrap(),
            1500 - pair.sink.parse::<i32>().unwrap(),
            1500,
        ]
        .map(|links| 0.9_f64.powi(links));
        close(pair.reliability, ways[0] + ways[1] - ways[2], 1e-10);
    }
}

#[test]
fn short_paths_and_huge_counts() {
    // The shortest paths across a grid are the lattice paths, C(38, 19).
    let wide = grid(20, 20);
    let mut options = SetOptions::default();
    (options.count, options.max_order) = (true, Some(39));
    assert_eq!(
        network(&wide, corners(&wide), 0.9)
            .sets(SetKind::Paths, &options)
            .unwrap()
            .count,
        35_345_263_800
    );

    // A ladder of n rungs has 2ⁿ⁻¹ paths between opposite corners.
    options.max_order = None;
    for rungs in [120, 121, 135, 300] {
        let ladder = grid(rungs, 2);
        let count = network(&ladder, corners(&ladder), 0.9)
            .sets(SetKind::Paths, &options)
            .unwrap()
            .count;
        assert_eq!(
            count.to_string(),
            (num_bigint::BigUint::from(1_u8) << (rungs - 1)).to_string()
        );
    }
}

/// Fails if both ends of any link of a full mesh have.
fn tangled(count: usize) -> System {
    let formula = complete(count)
        .iter()
        .map(|(a, b)| format!("(x{a} | x{b})"))
        .join(" & ");
    System::new(
        Model::from_formula(&formula).unwrap(),
        &Scenario::default().q(0.01),
    )
    .unwrap()
}

#[test]
fn gates_are_contracted_and_split_into_slices() {
    let system = tangled(8);
    let q = by(&system, Method::Diagram).unreliability;
    close(by(&tangled(8), Method::Contraction).unreliability, q, 1e-13);

    // So little memory slices even a narrow tree, and the plan is kept.
    close(
        by(
            &system.within(Budget::default().max_memory(256)),
            Method::Contraction,
        )
        .unreliability,
        q,
        1e-13,
    );
    let split = system
        .split_reliability(&ReliabilityOptions::default(), None)
        .unwrap();
    assert!(split.pieces().len() > 1);
    let elsewhere = tangled(8);
    let joined = split
        .join(
            split
                .pieces()
                .iter()
                .map(|piece| elsewhere.solve(piece).unwrap()),
        )
        .unwrap();
    assert_eq!(joined.method, Method::Contraction);
    close(joined.unreliability, q, 1e-13);
    assert_eq!(
        tangled(7).solve(&split.pieces()[0]).unwrap_err().kind(),
        ErrorKind::Input
    );

    // Slicing does not go on until the work is endless.
    let formula = branching(60)
        .iter()
        .map(|(a, b)| format!("(x{a} | x{b})"))
        .join(" & ");
    let wide = System::new(
        Model::from_formula(&formula).unwrap(),
        &Scenario::default().q(0.01),
    )
    .unwrap();
    by(&wide, Method::Diagram);
    let starved = wide.within(Budget::default().max_memory(32));
    let error = starved
        .reliability_with(&ReliabilityOptions::default().method(Method::Contraction))
        .unwrap_err();
    assert!(error.to_string().contains("too tangled"), "{error}");
}

#[test]
fn many_groups_have_the_measures_that_forcing_gives() {
    let rule = |index: usize| match index % 3 {
        0 => format!("[[common_cause]]\nmembers = [\"A{index}\", \"B{index}\"]\nbeta = 0.2\n"),
        1 => format!("[[standby]]\nmembers = [\"A{index}\", \"B{index}\"]\n"),
        _ => format!("[[common_cause]]\nmembers = [\"A{index}\", \"idle{index}\"]\nbeta = 0.3\n"),
    };
    let system = {
        let formula = "(A0 | B0) & ((A1 | B1) & (A2 | B2) | atleast(2, A3, B3, C)) & (A4 | B4) & (A5 | B5) & D";
        let rules: String = (0..6).map(rule).collect();
        let pairs = (0..6).flat_map(|index| [format!("A{index}"), format!("B{index}")]);
        let names = pairs.chain(["C", "D", "idle2", "idle5"].map(String::from));
        let data = names
            .map(|name| format!("{name} = {{ rate = 0.01 }}\n"))
            .join("");
        let text = format!("[system]\nformula = \"{formula}\"\n[components]\n{data}{rules}");
        System::new(
            Model::from_toml(&text).unwrap(),
            &Scenario::default().time(20.0),
        )
        .unwrap()
    };

    let q = system.reliability().unwrap().unreliability;
    for component in system.importance().unwrap().components {
        let given = |scenario: Scenario| {
            system
                .under(&scenario.time(20.0))
                .unwrap()
                .reliability()
                .unwrap()
                .unreliability
        };
        let [fails, works] = [
            Scenario::default().down(&component.name),
            Scenario::default().up(&component.name),
        ]
        .map(given);
        let near = |measure, want: f64| {
            assert!(
                (component.get(measure).unwrap() - want).abs() < 1e-11,
                "{measure} of {}",
                component.name
            )
        };
        near(Measure::Birnbaum, fails - works);
        near(Measure::Raw, fails / q);
        near(Measure::Rrw, q / works);
        // A common cause goes on whether or not one member is taken as working.
        if component.name.ends_with(['0', '2', '3', '5']) {
            near(Measure::Criticality, 1.0 - works / q);
        }
        if component.name == "A0" {
            let [failed, own] = [0.2_f64, 0.16].map(|hazard| 1.0 - (-hazard).exp());
            let cause = 1.0 - (-0.04_f64).exp();
            let pair = cause + (1.0 - cause) * own * own;
            let rest = (q - pair) / (1.0 - pair);
            near(Measure::Diagnostic, (pair + (failed - pair) * rest) / q);
            near(Measure::FussellVesely, pair / q);
        }
    }
}

#[test]
fn the_likeliest_of_very_many_tied_paths_comes_at_once() {
    let formula = (0..60).map(|i| format!("(A{i} | B{i})")).join(" & ");
    for (rule, each) in [
        ("[[common_cause]]\nbeta = 0.1", (-0.1_f64).exp()),
        ("[[standby]]", 1.1 * (-0.1_f64).exp()),
    ] {
        let rules = (0..60)
            .map(|i| format!("{rule}\nmembers = [\"A{i}\", \"B{i}\"]\n"))
            .join("");
        let model =
            Model::from_toml(&format!("[system]\nformula = \"{formula}\"\n{rules}")).unwrap();
        let system = System::new(model, &Scenario::default().rate(0.001).time(100.0)).unwrap();
        let mut options = SetOptions::default();
        (options.sort, options.limit) = (Sort::Probability, Some(2));
        let paths = system
            .within(Budget::default().max_memory(20_000_000))
            .sets(SetKind::Paths, &options)
            .unwrap();
        close(paths.probabilities.unwrap()[0], each.powi(60), 1e-11);
    }
}
