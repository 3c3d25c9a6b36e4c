//! Systems under repair.

use super::system;
use crate::command::{close, refused};

#[test]
fn the_long_run_of_a_series_parallel_system() {
    let components =
        "A = { mttf = 990, mttr = 10 }; B = { mttf = 90, mttr = 10 }; C = { mttf = 80, mttr = 20 }";
    let result = system(components, "A & (B | C)", "")
        .availability()
        .unwrap();
    close(result.availability, 0.9702, 1e-14);
    close(result.failure_frequency, 0.00395, 1e-14);
    close(result.mean_up_time, 0.9702 / 0.00395, 1e-14);
    close(result.mean_down_time, 0.0298 / 0.00395, 1e-14);
}

#[test]
fn a_tiny_unavailability_keeps_its_digits() {
    let result = system("A B C = { rate = 1e-9, mttr = 1 }", "A | B | C", "")
        .availability()
        .unwrap();
    close(
        result.unavailability,
        (1e-9_f64 / (1.0 + 1e-9)).powi(3),
        1e-13,
    );
    close(result.mean_down_time, 1.0 / 3.0, 1e-13);
}

#[test]
fn a_constant_rate_settles_exponentially() {
    let result = system("A = { mttf = 90, mttr = 10 }", "A", "")
        .at(5.0)
        .unwrap()
        .availability()
        .unwrap();
    close(
        result.availability,
        0.9 + 0.1 * (-5.0 / 9.0_f64).exp(),
        1e-14,
    );
    close(result.long_run_availability, 0.9, 1e-14);
}

#[test]
fn a_life_of_two_stages_follows_its_markov_chain() {
    // Two stages of rate 1 and a repair of rate 10 have the poles 0 and −6 ± √15.
    let exact = |time: f64| {
        let [a, b] = [-6.0 + 15_f64.sqrt(), -6.0 - 15_f64.sqrt()];
        1.0 / 21.0 + (a * time).exp() / (a * (a - b)) + (b * time).exp() / (b * (b - a))
    };
    let system = system(
        "A = { law = 'gamma', shape = 2, scale = 1, mttr = 0.1 }",
        "A",
        "",
    );
    for time in [0.01, 1.0, 7.0, 1e4] {
        close(
            system
                .at(time)
                .unwrap()
                .availability()
                .unwrap()
                .unavailability,
            exact(time),
            1e-7,
        );
    }
}

#[test]
fn what_repair_needs_is_asked_for() {
    refused(
        &["availability", "fixtures/race-car.toml"],
        2,
        &["`FS`", "mttr"],
    );
    refused(
        &["availability", "fixtures/bridge.toml", "--p", "0.9"],
        2,
        &["mttr"],
    );
}
