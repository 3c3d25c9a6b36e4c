//! `pathcut report` as a static page. tests/browser has what needs its script.

use itertools::Itertools;

use super::{HOSTILE, hostile_model};
use crate::command::{Scratch, refused, text};

#[track_caller]
fn holds_in_order(page: &str, pieces: &[&str]) {
    let mut rest = page;
    for piece in pieces {
        let Some((_, after)) = rest.split_once(piece) else {
            panic!("no `{piece}` here")
        };
        rest = after;
    }
}

#[test]
fn the_answer_comes_first_and_the_working_after_it() {
    let page = text(&["report", "fixtures/bridge.toml", "--p", "0.9"]);
    let pieces = [
        "<h1>Bridge",
        ">0.9785<",
        ">0.02152<",
        "R = 0.97848 ",
        "id=\"diagram\"",
        "{A, D}",
        "0.81",
        "{A, B}",
        "0.01",
        "min-max",
        "Birnbaum",
        "0.1062",
        "<math",
        "p = 0.9",
        env!("CARGO_PKG_VERSION"),
    ];
    holds_in_order(&page, &pieces);
    assert!(!page.contains("Left out"));
}

#[test]
fn a_textbook_report_is_small_and_needs_nothing_else() {
    for name in [
        "bridge",
        "bypass",
        "car",
        "computer",
        "race-car",
        "resin-plant",
        "six-pack",
    ] {
        let page = text(&["report", &format!("fixtures/{name}.toml")]);
        assert!(page.len() < 300_000, "{name}: {} bytes", page.len());
        assert!(page.contains("id=\"solution\""), "{name}");
        assert!(
            !["src=", "href=", "url(", "@import", "NaN"]
                .iter()
                .any(|outside| page.contains(outside)),
            "{name}"
        );
    }
}

#[test]
fn a_life_gets_its_mean_and_its_curves_and_says_which_time_it_chose() {
    let page = text(&["report", "-e", "A | B", "--rate", "0.01"]);
    // R falls to 0.9 at t = 38, and is 2e^−0.4 − e^−0.8 at 40.
    holds_in_order(
        &page,
        &[
            "at t = 40",
            ">0.8913<",
            "Mean life",
            "150",
            "0.891311128",
            "No mission time",
            "id=\"curve\"",
            "id=\"hazard\"",
        ],
    );
}

#[test]
fn a_time_that_the_page_chose_does_not_shorten_the_curve() {
    // R of a Weibull law with shape ½ is 0.9 at t = 1.1 and ½ at 48.
    let model =
        "components.A = { law = 'weibull', shape = 0.5, scale = 100 }\nsystem.formula = 'A'";
    holds_in_order(
        &text(&["report", &Scratch::new().file("a.toml", model)]),
        &["at t = 1<", "id=\"curve\"", ">400<"],
    );
}

#[test]
fn a_common_cause_is_in_the_numbers_and_named() {
    let model = "system.formula = 'A | B'\ncommon_cause = [{ members = ['A', 'B'], beta = 0.1 }]";
    let page = text(&[
        "report",
        &Scratch::new().file("a.toml", model),
        "--q",
        "0.1",
    ]);
    // Q = 0.01 + 0.99 × 0.09², for the system and for its one cut.
    holds_in_order(
        &page,
        &[
            "0.018019",
            "common cause of {A, B} alone",
            "id=\"cuts\"",
            "0.018019",
        ],
    );
}

#[test]
fn what_is_missing_is_named() {
    holds_in_order(
        &text(&["report", "fixtures/bridge.toml"]),
        &["Left out: the numbers", "--p", "{A, D}"],
    );
}

#[test]
fn names_stay_text_in_the_page_and_its_data() {
    let page = text(&[
        "report",
        &Scratch::new().file("a.toml", hostile_model()),
        "--time",
        "5",
    ]);
    assert_eq!(page.matches("</script>").count(), 2);
    assert!(!page.contains("<b>&"));
    let data = page
        .split_once("id=\"data\">")
        .unwrap()
        .1
        .split_once("</script>")
        .unwrap()
        .0;
    assert_eq!(
        serde_json::from_str::<serde_json::Value>(data).unwrap()["names"][0],
        HOSTILE
    );
}

#[test]
fn the_bytes_do_not_depend_on_the_threads() {
    let page = |threads| text(&["report", "fixtures/race-car.toml", "--threads", threads]);
    assert!(["1", "3"].map(page).iter().all_equal());
}

#[test]
fn a_failed_run_leaves_the_file_alone() {
    let scratch = Scratch::new();
    let file = scratch.file("old.html", "old");
    let network = scratch.file("a.edges", "a b\n");
    refused(&["report", &network, "-o", &file], 2, &["--source"]);
    refused(
        &[
            "report",
            "fixtures/race-car.toml",
            "--until",
            "-1",
            "-o",
            &file,
        ],
        2,
        &["--until"],
    );
    refused(
        &[
            "report",
            "fixtures/race-car.toml",
            "--timeout",
            "1e-9",
            "-o",
            &file,
        ],
        3,
        &["time limit"],
    );
    refused(
        &["report", "fixtures/race-car.toml", "-o", &network],
        2,
        &[".html"],
    );
    assert_eq!(std::fs::read_to_string(file).unwrap(), "old");
}

#[test]
fn a_missing_worked_solution_is_owned_up_to() {
    let page = |count| text(&["report", "-e", &(1..=count).join(" & "), "--p", "0.9"]);
    let note = "Left out: the worked solution, since the system has more than 12 components";
    assert!(page(13).contains(note) && !page(12).contains("Left out"));
}
