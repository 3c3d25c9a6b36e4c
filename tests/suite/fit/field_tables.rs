//! Tables of entries and inspections as people write them, and what is refused or remarked on.

use pathcut::life_data::Records;

use super::fit;
use crate::command::{Scratch, close, json, json_and_remarks, refused};

#[track_caller]
fn assert_alike(clean: &str, tables: &[&str]) {
    let clean = fit(clean, &["--law", "weibull"]);
    assert_eq!(clean["best"], "weibull");
    for table in tables {
        assert_eq!(fit(table, &["--law", "weibull"]), clean, "{table}");
    }
}

#[test]
fn every_way_to_write_entries_gives_the_same_fit() {
    assert_alike(
        "entry,time,failed\n0,9,1\n4,12,1\n4,12,1\n6,15,0\n",
        &[
            "Age at entry;Age at exit;Status;Qty\n6;15;S;1\n4;12;F;2\n0;9;F;1\n",
            "entry_time,exit_time,event\n0,9,1\n4,12,1\n4,12,1\n6,15,0\n",
            "entry,exit,censored,count\n0,9,0,1\n4,12,0,2\n6,15,1,1\n7,8,0,0\n",
            "entry,from,to\n0,9,9\n4,12,12\n4,12,12\n6,15,\n",
        ],
    );
    assert_alike("time\n9\n12\n15\n", &["entry,time\n0,9\n0,12\n0,15\n"]);
}

#[test]
fn every_way_to_write_inspections_gives_the_same_fit() {
    assert_alike(
        "from,to,failures,censored\n0,4,1,0\n3,6,2,0\n5,8,1,2\n",
        &[
            "from,to\n,4\n3,6\n3,6\n5,8\n8,\n8,\n",
            "from,to,count\nNA,4,1\n3,6,2\n5,8,1\n8,Inf,2\n",
            "from,to,failures\n0,4,1\n3,6,2\n5,8,1\n8,,0\n8,,\n",
            "from,to,failures\n0,4,1\n3,6,2\n5,8,1\n8,,2\n",
            "from,to,failures,suspended\n0,4,1,0\n3,6,2,0\n5,8,1,0\n8,,,2\n",
            "from,to,failed,count\n0,4,1,1\n3,6,1,2\n5,8,1,1\n8,,0,2\n",
            "from,to,state,count\n0,4,F,1\n3,6,F,2\n5,8,F,1\n5,8,S,2\n",
        ],
    );
}

#[test]
fn units_censored_at_the_end_are_those_of_the_option() {
    assert_eq!(
        fit(
            "from,to,failures,censored\n0,5,3,0\n5,9,4,0\n9,12,2,11\n",
            &[]
        ),
        fit(
            "from,to,failures\n0,5,3\n5,9,4\n9,12,2\n",
            &["--units", "20"]
        )
    );
}

#[test]
fn wrong_rows_are_refused_with_a_remedy() {
    for (table, line, cause) in [
        ("entry,time\n1,5\n8,7\n", 3, "after the time"),
        ("entry,time\n1,5\n7,7\n", 3, "fails at its entry"),
        ("entry,time\n-1,5\n", 2, "entry -1 is negative"),
        ("entry,time\n1,5\n,7\n", 3, "write 0"),
        ("entry (days),time (h)\n1,50\n", 1, "one unit"),
        ("entry,from,to\n3,2,5\n", 2, "before the entry"),
        ("entry,from,to\n1,2,5\n3,2,\n", 3, "after the time"),
        ("from,to,failures,censored\n5,3,1,0\n", 2, "ends before"),
        ("from,to,failures,censored\n0,3,1,-2\n", 2, "whole number"),
        ("from,to,failures,censored\n0,3,1,\n", 2, "empty"),
        (
            "from,to,failures,censored\n0,3,1,1\n,,1,1\n",
            3,
            "both empty",
        ),
        (
            "from,to,failures,survived\n0,3,1,9\n",
            1,
            "all that are left",
        ),
        ("from,to,count,censored\n0,3,4,0\n3,5,6,1\n", 1, "mark rows"),
        ("from,to,failed\n0,3,1\n1,5,0\n", 3, "`entry` and `time`"),
        ("from,to,failed\n0,3,1\n1,,1\n", 3, "still runs"),
        ("from,to\n1,2\n2,3\n", 1, "--units"),
    ] {
        let scratch = Scratch::new();
        let place = format!("r.csv:{line}:");
        refused(
            &["fit", &scratch.file("r.csv", table)],
            2,
            &[&place, cause, "help:"],
        );
    }
    let wrong = Records::from_entries(&[f64::NAN], &[1.0], None, None).unwrap_err();
    assert!(wrong.message().contains("index 0"));
    let wrong = Records::from_inspections(&[0.0], &[1.0], &[1], &[], None).unwrap_err();
    assert!(wrong.message().contains("differ in length"));
}

const VALVES: &str = "fixtures/valves.csv";
const TRANSFORMERS: &str = "fixtures/transformers.csv";

#[test]
fn methods_that_do_not_hold_are_refused_or_left_out() {
    for file in [VALVES, TRANSFORMERS] {
        refused(
            &["fit", file, "--method", "regression"],
            2,
            &["rank", "--method"],
        );
        refused(
            &["fit", file, "--units", "500"],
            2,
            &["ages at entry", "--units"],
        );
        let (result, remarks) = json_and_remarks(&["fit", file, "--law", "weibull"]);
        assert!(result["laws"]["weibull"]["test"].is_null());
        assert!(remarks.contains("tests of fit do not hold"), "{remarks}");
    }
    refused(
        &["fit", VALVES, "--estimator", "kaplan-meier"],
        2,
        &["Turnbull"],
    );
}

#[test]
fn what_may_mislead_is_noted() {
    for (table, note) in [
        ("entry,time\n1,10\n2,20\n3,30\n", "numbers the rows"),
        (
            "entry,time\n2020-01-05,10\n2021-03-01,20\n",
            "no effect: `entry`",
        ),
        (
            "entry,time,reliability\n1,10,0.9\n1,20,0.5\n",
            "no effect: `entry`",
        ),
        ("site,from,to\na,0,2\nb,1,3\nc,4,\n", "no effect: `site`"),
        ("entry,time\n0,2\n3,5\n4,9\n", "falls to 0 at 2"),
        (
            "entry,time,failed\n0,2,0\n3,5,1\n4,9,1\n",
            "from age 2 to 3",
        ),
        (
            "entry,time\n50,52\n50,55\n51,54\n",
            "live to the earliest entry",
        ),
    ] {
        let notes = fit(table, &["--law", "exponential"])["notes"].to_string();
        assert!(notes.contains(note), "{table}: {notes}");
    }
}

#[test]
fn the_paper_says_what_its_points_are() {
    for (file, legend) in [(VALVES, "Turnbull"), (TRANSFORMERS, "adjusted for entry")] {
        let paper = Records::read(file)
            .unwrap()
            .fit()
            .unwrap()
            .paper(None)
            .unwrap();
        assert!(paper.contains(legend) && !paper.contains("NaN"), "{file}");
    }
}

#[test]
fn an_estimate_that_falls_to_zero_at_once_still_has_a_paper() {
    let scratch = Scratch::new();
    let file = scratch.file("r.csv", "entry,from,to\n2e-100,5e-100,6e-100\n");
    let paper = scratch.path("paper.svg");
    json(&["fit", &file, "--law", "exponential", "--plot", &paper]);
    let paper = std::fs::read_to_string(paper).unwrap();
    assert!(paper.contains("semi-log paper") && !paper.contains("NaN"));
}

#[test]
fn a_component_takes_its_law_from_field_records() {
    for file in [VALVES, TRANSFORMERS] {
        let scratch = Scratch::new();
        let table = std::fs::read_to_string(file).unwrap();
        let b10 = fit(&table, &[])["laws"]["weibull"]["b10"]["value"].to_string();
        scratch.file("lives.csv", table);
        let model = "[components]\nA = { law = \"weibull\", data = \"lives.csv\" }\n\
                     [system]\nformula = \"A\"";
        let result = json(&[
            "reliability",
            &scratch.file("model.toml", model),
            "--time",
            &b10,
        ]);
        close(result["reliability"].clone(), 0.9, 1e-12);
    }
}
