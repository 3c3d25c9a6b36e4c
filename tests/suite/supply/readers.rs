//! EPANET and MATPOWER. `python/tests/test_utilities.py` compares both with other programs.

use super::load;
use crate::command::close;
use crate::faults::case;

const WATER: &str = "\
[JUNCTIONS]
a 0 5 ; a remark
b 0 0
c 0 9
[RESERVOIRS]
r 10
[TANKS]
tank 10 1 0 2 5 0
[PIPES]
main a b 1000 10 100 0 Open
check tank b 500 10 100 0 CV
spare r c 10 10 100 0 Closed
[PUMPS]
pump r a HEAD 1
[VALVES]
valve b c 10 PRV 5 0
[DEMANDS]
c 1
c 2
[END]
";

#[test]
fn a_water_network_has_its_directions_sources_and_demands() {
    let answer = case("a.inp", WATER)
        .ask("supply {} --p 0.9")
        .says(&["note", "spare"])
        .json;
    let two_ways = 1.0 - 0.1 * 0.19;
    close(load(&answer, "a")["reliability"].clone(), two_ways, 1e-12);
    close(
        answer["unserved_demand"].clone(),
        5.0 * (1.0 - two_ways) + 3.0 * (1.0 - 0.9 * two_ways),
        1e-12,
    );
    assert_eq!(answer["demand_unit"], "GPM");

    let file = case("a.inp", WATER);
    file.ask("reliability {} --source a --sink tank --p 0.9")
        .is(0.0);
    file.ask("reliability {} --source a --sink tank --p 0.9 --undirected")
        .is(0.81);
    file.ask("reliability {} --source a --sink b --rate 1/year/ft --time 8.76")
        .is((-1.0_f64).exp());
    let controlled = WATER.replace("[END]", "[CONTROLS]\nLink spare OPEN IF NODE tank BELOW 1");
    case("a.inp", controlled)
        .ask("reliability {} --source r --sink c --p 0.9")
        .is(1.0 - 0.1 * (1.0 - 0.729));
}

#[test]
fn a_water_network_is_read_as_it_was_saved() {
    let want = case("a.inp", WATER).ask("supply {} --p 0.9").json;
    let wide: Vec<u8> = "\u{feff}"
        .encode_utf16()
        .chain(WATER.encode_utf16())
        .flat_map(u16::to_le_bytes)
        .collect();
    let (vertices, links) = WATER.split_at(WATER.find("[PIPES]").unwrap());
    for saved in [
        WATER.replace('\n', "\r\n").replace(' ', "\t").into_bytes(),
        WATER.replace('\n', "\r").into_bytes(),
        WATER
            .replace("[PIPES]", " [Pipes] ")
            .replace("CV", "cv")
            .into_bytes(),
        (links.replace("[END]", "") + vertices).into_bytes(),
        [b"; Stra\xdfe\n", WATER.as_bytes()].concat(),
        wide,
    ] {
        for name in ["A.INP", "without-extension"] {
            assert_eq!(case(name, &saved).ask("supply {} --p 0.9").json, want);
        }
    }
}

#[test]
fn a_fault_in_a_water_network_is_shown_at_its_line() {
    for (sound, damaged, words) in [
        ("main a b", "main a z", ["no node `z`", "a.inp:10"]),
        ("spare r", "main r", ["two links", "a.inp:12"]),
        ("0 CV", "0 Ajar", ["`Ajar`", "a.inp:11"]),
        ("a 0 5", "a 0 five", ["`five`", "a.inp:2"]),
        ("b 0 0", "a 0 0", ["`a`", "a.inp:3"]),
    ] {
        case("a.inp", WATER.replace(sound, damaged)).refuses("check {}", &words);
    }
    case("a.inp", WATER.replace("[VALVES]", "[VALVE]"))
        .ask("check {}")
        .says(&["warning", "valve"]);
}

const GRID: &str = "\
function mpc = ring
mpc.version = '2'; % 50% of it
mpc.bus = [
  1 3 0 0;
  2 1 40 0;
  3 2 10 0;
];
mpc.gen = [1 0 0 0 0 1 100 1; 3 0 0 0 0 1 100 0];
mpc.branch = [
  1 2 0 0 0 0 0 0 0 0 1;
  1 2 0 0 0 0 0 0 0 0 1;
  2, 3, 0, 0, 0, 0, 0, ...
     0, 0, 0, 1
  1 3 0 0 0 0 0 0 0 0 0;
];
";

#[test]
fn a_power_grid_has_only_what_is_in_service() {
    let answer = case("a.m", GRID)
        .ask("supply {} --p 0.9")
        .says(&["note", "1-3"])
        .json;
    assert_eq!(
        (&answer["sources"], &answer["demand_unit"]),
        (&serde_json::json!(["1"]), &"MW".into())
    );
    close(
        answer["unserved_demand"].clone(),
        40.0 * 0.01 + 10.0 * (1.0 - 0.891),
        1e-12,
    );
    case("a.m", GRID)
        .ask("reliability {} --source 3 --sink 2 --p 0.9")
        .is(0.9);
}

#[test]
fn code_that_could_change_the_topology_is_refused() {
    for (code, name) in [
        ("mpc.branch(2, 11) = 0;", "mpc.branch(2, 11)"),
        ("mpc.branch(:, BR_STATUS) = 1;", "BR_STATUS"),
        ("mpc.gen(1, :) = [];", "mpc.gen"),
        ("mpc = toggle(mpc);", "`mpc`"),
        ("eval(text);", "`eval`"),
    ] {
        case("a.m", format!("{GRID}{code}\n"))
            .refuses("check {}", &[name, "a.m:16", "no code is run"]);
    }
    let with = |code: &str| case("a.m", format!("{GRID}{code}\n")).ask("supply {} --p 0.9");
    with("mpc.branch(:, [BR_R BR_X]) = 2;\n%{\nmpc = 0;\n%}").has_no_warning();
    with("mpc.bus(:, PD) = mpc.bus(:, PD) / 1e3;").says(&["warning", "Pd"]);
    case("a.m", GRID.replace("  1 3 0 0 0", "  1 4 0 0 0"))
        .refuses("check {}", &["no bus 4", "a.m:14"]);
}
