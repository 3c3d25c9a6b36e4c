//! Budgets hold for reading, for tables that are kept, and for results.

use itertools::Itertools;
use pathcut::{Budget, ErrorKind, Model, Reader, Scenario, System};

use super::{case, model};
use crate::command::refused;

/// One input is used again, so that the vote needs its whole diagram.
fn vote() -> String {
    format!(
        "[system]\nformula = \"atleast(9000, {}) & (C0 | Z)\"",
        (0..10_000).map(|i| format!("C{i}")).join(", ")
    )
}

/// The library must refuse by itself: the command's last resort does not protect a Python
/// interpreter.
#[cfg(target_os = "linux")]
#[test]
fn under_ulimit_the_work_is_refused_before_an_allocation_fails() {
    let (vote, chain) = (
        case("vote.toml", vote()),
        case(
            "a.edges",
            (0..400_000).map(|i| format!("{i} {}\n", i + 1)).join(""),
        ),
    );
    for (file, call) in [
        (&vote, "importance {} --p 0.99"),
        (&vote, "cuts {} --p 0.99 --sort probability"),
        (&vote, "lifetime -e A --rate 1 --points 2000000"),
        (&chain, "check {}"),
    ] {
        let limited = [
            "-c",
            "ulimit -v 230000 && exec \"$@\"",
            "sh",
            env!("CARGO_BIN_EXE_pathcut"),
        ];
        let output = std::process::Command::new("sh")
            .args(limited)
            .args(file.words(call))
            .args(["--threads", "1"])
            .output()
            .unwrap();
        let message = String::from_utf8_lossy(&output.stderr);
        assert!(
            output.status.code() == Some(3) && message.contains("the work needs more"),
            "{call}: {message}"
        );
    }
}

#[cfg(target_os = "linux")]
#[test]
fn tables_that_each_fit_the_budget_do_not_fit_together() {
    // The diagram takes 72 MB, and so does its copy in the circuit.
    refused(
        &case("vote.toml", vote()).words("importance {} --p 0.99 --max-memory 100M"),
        3,
        &["memory budget"],
    );
}

#[test]
fn results_and_models_count() {
    refused(
        &model("A = { rate = 1 }", "A").words("lifetime {} --points 1000000 --max-memory 200M"),
        3,
        &["memory"],
    );
    let star = case("a.edges", (1..2000).map(|i| format!("0 {i}\n")).join(""));
    refused(
        &star.words("pairs {} --p 0.9 --max-memory 500M"),
        3,
        &["memory"],
    );
    let chain = case(
        "b.edges",
        (0..20_000).map(|i| format!("{i} {}\n", i + 1)).join(""),
    );
    let tight = Budget::default().max_memory(3_000_000);
    assert_eq!(
        Reader::default()
            .load_within([&chain.path], &tight)
            .unwrap_err()
            .kind(),
        ErrorKind::Limit
    );
}

#[test]
fn a_vast_gamma_shape_takes_no_longer_than_a_small_one() {
    // From mpmath at 50 digits, by integrating the density.
    for (shape, time, unreliability) in [
        (2e6, 1_990_000.0, 7.071094761752726e-13),
        (2e6, 2_001_000.0, 0.7602865609469363),
        (1e20, 9.999999999e19, 0.15865508048690385),
    ] {
        let text = format!(
            "[components]\nA = {{ law = 'gamma', shape = {shape:e}, scale = 1 }}\n[system]\nformula = 'A'"
        );
        let system = System::new(
            Model::from_toml(&text).unwrap(),
            &Scenario::default().time(time),
        )
        .unwrap();
        crate::command::close(
            system.reliability().unwrap().unreliability,
            unreliability,
            1e-9,
        );
    }
}
