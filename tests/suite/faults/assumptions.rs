//! Answers at the edge of what a method assumes. `matrix` has every command against every feature.

use itertools::Itertools;

use super::{case, event, model, tree};
use crate::command::text;

const BARLOW: &str = "importance {} --measure barlow_proschan";
const OF_A: &str = "/components/A/barlow_proschan";
const OF_B: &str = "/components/B/barlow_proschan";

#[test]
fn barlow_proschan_counts_jumps() {
    // Each is the chance that A fails before B, from mpmath.
    for (a, rate, share) in [
        (
            "law = 'table', times = [500, 1000, 1500], reliability = [0.98, 0.9, 0]",
            2e-4,
            0.8248276071675557,
        ),
        (
            "law = 'normal', mean = 1000, sd = 600",
            1e-4,
            0.9052509027722442,
        ),
        (
            "law = 'weibull', shape = 0.5, scale = 100, location = 50",
            1e-2,
            0.330948214511323,
        ),
    ] {
        let series = model(&format!("A = {{ {a} }}\nB = {{ rate = {rate} }}"), "A & B");
        series
            .ask(BARLOW)
            .has(OF_A, share, 1e-8)
            .has(OF_B, 1.0 - share, 1e-8);
    }
}

#[test]
fn components_that_jump_together_are_taken_in_a_random_order() {
    let ends_at_ten = "{ law = 'table', times = [10, 20], reliability = [1, 0] }";
    let components = ["A", "B", "C"]
        .map(|name| format!("{name} = {ends_at_ten}"))
        .join("\n");
    // A ends the system in four of the six orders.
    model(&components, "A & (B | C)")
        .ask(BARLOW)
        .has(OF_A, 4.0 / 6.0, 1e-9)
        .has(OF_B, 1.0 / 6.0, 1e-9);
    // With a duty cycle, A is ten hours old only after 18.
    let resting = format!(
        "A = {}, duty = {{ on = 4, off = 4 }} }}\nB = {{ rate = 0.1 }}",
        ends_at_ten.trim_end_matches('}')
    );
    model(&resting, "A & B")
        .ask(BARLOW)
        .has(OF_A, (-1.8_f64).exp(), 1e-8);
    let flawed = "{ law = 'normal', mean = 1, sd = 1 }";
    let spare = model(
        &format!("A = {flawed}\nB = {flawed}\n[[standby]]\nmembers = ['A', 'B']"),
        "A | B",
    );
    spare.refuses(BARLOW, &["time 0"]);
}

#[test]
fn diagnosis_under_a_common_cause() {
    let components = "A = { q = 0.001 }\nB = { q = 0.001 }\nV = { q = 5e-5 }\n[[common_cause]]\nmembers = ['A', 'B']\nbeta = 0.1";
    let importance = model(components, "(A | B) & V").ask("importance {}");
    let importance = importance.has("/components/A/diagnostic", 0.6687772637364743, 1e-9);
    importance.has("/components/A/criticality", 0.6684457393156733, 1e-9);
}

#[test]
fn a_tiny_criticality_under_a_common_cause_keeps_its_digits() {
    let components = "A = 0.5\nB = 0.5\nC = { q = 1e-20 }\nV = 0.5\n[[common_cause]]\nmembers = ['A', 'B']\nbeta = 1";
    // A and B fail as one. A is critical when C has failed too and V has not, and Q is V's to 20
    // digits.
    model(components, "(A | B | C) & V")
        .ask("importance {}")
        .has("/components/A/criticality", 0.5e-20, 1e-12);
}

#[test]
fn a_fixed_probability_says_nothing_of_how_long_an_outage_lasts() {
    let with = |grid| {
        model(
            &format!("grid = {grid}\npump = {{ mttf = 9992, mttr = 8 }}"),
            "grid & pump",
        )
        .ask("availability {}")
    };
    let unknown = with("0.99")
        .has("/availability", 0.99 * 0.9992, 1e-12)
        .says(&["warning", "`grid`", "mttr"]);
    assert!(
        ["failure_frequency", "mean_up_time", "mean_down_time"]
            .iter()
            .all(|key| unknown.json[key].is_null())
    );
    with("{ p = 0.99, mttr = 2 }")
        .has("/failure_frequency", 0.005 * 0.9992 + 1e-4 * 0.99, 1e-12)
        .is_quiet();
    with("1").has("/mean_down_time", 8.0, 1e-12).is_quiet();
}

#[test]
fn availability_at_a_kink() {
    let table = "A = { law = 'table', times = [100, 500, 1000, 2000], reliability = [0.97, 0.9, 0.6, 0.1], mttr = 4 }";
    model(table, "A")
        .ask("availability {} --time 2000")
        .has("/unavailability", 0.00328018, 1e-5);
    let located = "A = { law = 'weibull', shape = 0.7, scale = 800, location = 300, mttr = 4 }";
    model(located, "A")
        .ask("availability {} --time 600")
        .has("/unavailability", 0.00286489, 1e-5);
    // Every life lasts 10, so the second repair is on at 25 if the first ended by then and the two
    // together did not.
    let certain = "A = { law = 'table', times = [10, 20], reliability = [1, 0], mttr = 4 }";
    let expected = (-15.0_f64 / 4.0).exp() + 1.25 * (-1.25_f64).exp();
    model(certain, "A")
        .ask("availability {} --time 25")
        .has("/unavailability", expected, 1e-5);
}

#[test]
fn a_worked_solution_keeps_to_the_rules() {
    let spare = model(
        "A = { rate = 'x' }\nB = { rate = 'x' }\n[[standby]]\nmembers = ['A', 'B']",
        "A | B",
    );
    assert_eq!(
        spare.ask("explain {}").json["formulas"]["lifetime"],
        "T_A + T_B"
    );
    assert!(text(&spare.words("explain {}")).contains("standby"));
    let resting = model(
        "A = { rate = 0.01, duty = { on = 1, off = 9 } }\nB = 0.5",
        "A & B",
    );
    let solution = text(&resting.words("explain {} --time 100"));
    let row = solution
        .lines()
        .find(|line| line.trim_start().starts_with("A "))
        .unwrap();
    assert!(
        row.contains("w_A(t)") && solution.contains("running time") && row.contains("0.904837418"),
        "{row}"
    );
}

#[test]
fn a_fault_tree_shows_the_chance_of_failing() {
    let simple = model("A = 0.9\nB = { q = 0.25 }", "A | B");
    let [tree, blocks] =
        ["tree", "blocks"].map(|view| text(&simple.words(&format!("draw {{}} --view {view}"))));
    assert!(tree.contains("q = 0.1<") && tree.contains("q = 0.25<") && !tree.contains("p = 0.9"));
    assert!(blocks.contains("p = 0.9<"));
}

#[test]
fn only_the_parts_of_a_design_have_a_price() {
    let parts = "A = { q = 0.1, price = 150 }\nB = { q = 0.3, price = 75 }\nC = { q = 0.4 }";
    model(parts, "A | B")
        .ask("compare {}")
        .has("/systems/0/price", 225.0, 0.0);
}

#[test]
fn a_failure_that_cannot_happen_is_within_any_tolerance() {
    let never = tree(
        &format!("<and>{}<not>{}</not></and>", event("a"), event("b")),
        &[("a", 0.1), ("b", 1.0)],
    );
    case("a.xml", never)
        .ask("reliability {} --tolerance 1e-3")
        .has("/interval/upper", 0.0, 0.0);
}

#[test]
fn a_narrow_one_way_network_takes_any_number_of_terminals() {
    let ladder = |rungs: usize| {
        let rails = (1..rungs).map(|i| format!("a{} a{i}\nb{} b{i}\n", i - 1, i - 1));
        case(
            "a.edges",
            rails
                .chain((0..rungs).map(|i| format!("a{i} b{i}\n")))
                .join(""),
        )
    };
    for rungs in [20, 200] {
        let terminals = (4..rungs).map(|i| format!("a{i},b{i}")).join(",");
        // The upper rail must be whole. Then each lower vertex is fed from above or from the one
        // before it.
        let fed = (0..3).fold(0.99, |before, _| 1.0 - 0.01 * (1.0 - 0.99 * before));
        let expected = 0.99_f64.powi(rungs as i32 - 1) * fed * 0.9999_f64.powi(rungs as i32 - 4);
        ladder(rungs)
            .ask(&format!(
                "reliability {{}} --directed --terminals a0,b3,{terminals} --p 0.99"
            ))
            .is(expected);
    }
}

#[test]
fn pairs_follow_votes_in_both_directions() {
    let text = r#"<graphml><key id="n" for="node" attr.name="pathcut.needs"/><graph edgedefault="undirected">
        <node id="s"/><node id="x"/><node id="t"><data key="n">2</data></node>
        <edge source="s" target="x"/><edge source="x" target="t"/><edge source="s" target="t"/></graph></graphml>"#;
    let pairs = case("a.graphml", text).ask("pairs {} --p 0.9").json;
    let between = |from, to| {
        pairs["pairs"]
            .as_array()
            .unwrap()
            .iter()
            .find(|row| row["source"] == from && row["sink"] == to)
    };
    assert_eq!(between("s", "t").unwrap()["reliability"], 0.729);
    assert_eq!(between("t", "s").unwrap()["reliability"], 0.981);
}
