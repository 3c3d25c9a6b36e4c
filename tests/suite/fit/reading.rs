//! Tables of records as people write them, and their refusals.

use pathcut::life_data::Records;

use super::fit;
use crate::command::{Scratch, close, json, refused};

#[test]
fn every_way_to_mark_running_units_gives_the_same_fit() {
    let clean = fit(
        "time,failed\n10,1\n10,1\n25.5,1\n40,0\n",
        &["--law", "weibull"],
    );
    for table in [
        "Time;Censored\n40;yes\n10;no\n25,5;no\n10;no\n",
        "Life test\n\nState,Hours\nF,10\nF,10\nF,25.5\nS,40\n",
        "t\tfailed\n10\tT\n10\tT\n25.5\tT\n40\tF\n",
        "id,time,failed,count\na,10,1,2\nb,25.5,1,1\nc,33,1,0\nd,40,0,1\nTotal,108.5,3,4\n",
    ] {
        assert_eq!(
            fit(table, &["--law", "weibull"])["laws"],
            clean["laws"],
            "{table}"
        );
    }
    let listed = fit("time,failed,count\n10,1,1\n20,1,1\n20,0,7\n", &[]);
    assert_eq!(fit("time\n10\n20\n", &["--units", "9"]), listed);
    assert_eq!(
        fit("time,failures\n10,1\n20,1\n", &["--units", "9"]),
        listed
    );
    assert_eq!(fit("10\n20\n", &["--units", "9"]), listed);
}

const WORKBOOK: &str = "tests/suite/fit/records.xlsx";

#[test]
fn a_workbook_gives_what_its_csv_gives() {
    // Relays has percentages both typed as 68 and formatted from 0.81, under one header with `(%)`.
    for (sheet, csv) in [
        ("Pumps", "fixtures/pumps.csv"),
        ("Relays", "fixtures/relays.csv"),
    ] {
        let got = json(&["fit", WORKBOOK, "--sheet", sheet, "--no-test"]);
        let want = json(&["fit", csv, "--no-test"]);
        assert_eq!(
            (&got["points"], &got["laws"], &got["unit"]),
            (&want["points"], &want["laws"], &want["unit"])
        );
    }
    refused(&["fit", WORKBOOK], 2, &["`Pumps` and `Relays`"]);
    refused(
        &["fit", WORKBOOK, "--sheet", "Dates"],
        2,
        &["2020-05-17", "not a number"],
    );
    refused(
        &["fit", WORKBOOK, "--sheet", "Valves"],
        2,
        &["no sheet", "`Pumps`"],
    );
    let cut_short = &include_bytes!("records.xlsx")[..900];
    refused(
        &["fit", &Scratch::new().file("cut.xlsx", cut_short)],
        2,
        &["as a workbook"],
    );
}

#[test]
fn wrong_records_are_refused_with_their_row() {
    for (table, units, line, cause) in [
        ("time,failed\n10,0\n20,0\n", None, 3, "no unit has failed"),
        ("time\n10\n10\n", None, 3, "too few distinct"),
        ("time\n10\n-5\n30\n", None, 3, "-5 is negative"),
        ("time,failed\n10,1\n20,\n", None, 3, "empty"),
        ("time,failed\n,1\n20,1\n", None, 2, "empty"),
        ("time,failed\n10,1\n20,2\n", None, 3, "neither yes nor no"),
        ("time,status\n10,1\n20,0\n", None, 2, "does not tell"),
        (
            "time,failures\n10,1\n20,0\n",
            None,
            1,
            "`count` or `failed`",
        ),
        ("time,count\n10,1.5\n", None, 2, "whole number"),
        ("time\n1,234\n900\n", None, 2, "ambiguous"),
        ("time,reliability\n1,0.9\n2,0.95\n", None, 3, "rises"),
        (
            "time,reliability\n1,0.9\n1,0.8\n",
            None,
            3,
            "two reliabilities",
        ),
        ("time,reliability\n1,90\n", None, 2, "between 0 and 1"),
        (
            "time,reliability\n1,1\n2,1\n",
            None,
            3,
            "no unit has failed",
        ),
        (
            "from,to,failures\n0,5,6\n5,7,5\n7,9,1\n",
            Some("10"),
            3,
            "more failures than units",
        ),
        ("from,to,failures\n5,4,1\n", Some("10"), 2, "ends before"),
        ("from,to,failures\n0,5,1\n", None, 1, "--units"),
        ("a,b\n1,2\n", None, 1, "no header"),
    ] {
        let scratch = Scratch::new();
        let file = scratch.file("r.csv", table);
        let units = units.into_iter().flat_map(|units| ["--units", units]);
        refused(
            &["fit", &file].into_iter().chain(units).collect::<Vec<_>>(),
            2,
            &[&format!("r.csv:{line}:"), cause],
        );
    }
}

#[test]
fn slices_are_checked_like_files() {
    for (result, cause) in [
        (Records::from_times(&[], None, None), "no records"),
        (
            Records::from_times(&[1.0, 2.0], Some(&[true]), None),
            "differ in length",
        ),
        (Records::from_times(&[1.0, f64::NAN], None, None), "index 1"),
        (
            Records::from_times(&[1.0], None, Some(&[u64::MAX])),
            "limit",
        ),
        (
            Records::from_groups(&[0.0], &[1.0], &[3], 2),
            "more failures than units",
        ),
        (Records::from_reliability(&[1.0], &[f64::NAN]), "index 0"),
    ] {
        assert!(result.unwrap_err().message().contains(cause), "{cause}");
    }
}

#[test]
fn a_component_takes_its_law_from_records_beside_the_model() {
    let scratch = Scratch::new();
    let records = scratch.file("lives.csv", "time,failed\n10,1\n25,1\n31,1\n40,0\n");
    for law in ["exponential", "weibull"] {
        let model = format!(
            "[components]\nA = {{ law = \"{law}\", data = \"lives.csv\" }}\n\
             [system]\nformula = \"A\""
        );
        let b10 = json(&["fit", &records, "--no-test"])["laws"][law]["b10"]["value"].to_string();
        let result = json(&[
            "reliability",
            &scratch.file("model.toml", model),
            "--time",
            &b10,
        ]);
        close(result["reliability"].clone(), 0.9, 1e-12);
    }
}
