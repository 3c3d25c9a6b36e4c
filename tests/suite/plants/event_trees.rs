//! The event-tree layer of Open-PSA, one construct at a time.

use pathcut::{Reader, Scenario};

use super::{basic_event, float, read, system, wrong};
use crate::command::{Scratch, close, json, refused, text};

const PLANT: &str = "fixtures/cooling.xml";

/// A tree `T` with the functional event `f` and the sequences `good` and `bad`.
fn tree(start: &str, inside: &str) -> String {
    format!(
        "<define-event-tree name='T'><define-functional-event name='f'/><define-sequence name='good'/>\
         <define-sequence name='bad'/>{inside}<initial-state>{start}</initial-state></define-event-tree>"
    )
}

fn model(parts: &[&str]) -> String {
    let events = basic_event("a", &float(0.1)) + &basic_event("b", &float(0.2));
    format!(
        "<opsa-mef>{}<model-data>{events}</model-data></opsa-mef>",
        parts.concat()
    )
}

fn fork(works: &str, fails: &str) -> String {
    format!(
        "<fork functional-event='f'><path state='works'>{works}<sequence name='good'/></path>\
         <path state='fails'>{fails}<sequence name='bad'/></path></fork>"
    )
}

fn times(expression: &str) -> String {
    format!("<collect-expression>{expression}</collect-expression>")
}

const A: &str = "<collect-formula><event name='a'/></collect-formula>";
const NOT_A: &str = "<collect-formula><not><event name='a'/></not></collect-formula>";

#[test]
fn the_small_plant_by_hand() {
    let power = 0.02 * 0.04;
    let pumps = (1.0 - power) * 1e-4;
    let answer = json(&["sequences", PLANT]);
    let expected = [
        ("safe", 1.0 - power - pumps),
        ("release", power + pumps * 0.05),
        ("contained", pumps * 0.95),
    ];
    for (place, (name, probability)) in expected.into_iter().enumerate() {
        let row = &answer["sequences"][place];
        assert_eq!(
            (row["initiating_event"].as_str(), row["sequence"].as_str()),
            (Some("leak"), Some(name))
        );
        close(row["probability"].clone(), probability, 1e-14);
        close(row["frequency"].clone(), 0.01 * probability, 1e-14);
    }
    close(answer["total_frequency"].clone(), 0.01, 1e-14);
    let csv = text(&["sequences", PLANT, "--csv"]);
    assert!(
        csv.starts_with("initiating_event,sequence,probability,frequency,label\nleak,safe,0.999"),
        "{csv}"
    );
    assert!(csv.ends_with(",\"Damage, which is contained\"\n"), "{csv}");
}

#[test]
fn any_sequence_is_a_system_and_no_choice_lists_them() {
    for command in [
        "analyze",
        "reliability",
        "cuts",
        "paths",
        "importance",
        "uncertainty",
        "convert",
        "explain",
    ] {
        refused(
            &[command, PLANT],
            2,
            &["`contained`", "--sequence", "`no_spray`", "--top"],
        );
        text(&[command, PLANT, "--sequence", "release"]);
    }
    refused(
        &["cuts", PLANT, "--sequence", "relase"],
        2,
        &["no such sequence", "`release`"],
    );
    let cuts = json(&["cuts", PLANT, "--sequence", "contained"]);
    assert_eq!(cuts["sets"], serde_json::json!([["pump_a", "pump_b"]]));
}

#[test]
fn rules_conditions_and_consequences() {
    let rule = format!(
        "<define-rule name='r'><if><test-initiating-event name='fire'/>{}{}</if></define-rule>",
        times(&float(0.5)),
        times(&float(0.25))
    );
    let initiator = |name, frequency| {
        format!(
            "<define-initiating-event name='{name}' event-tree='T'><frequency>{}</frequency></define-initiating-event>",
            float(frequency)
        )
    };
    let consequence = |name| {
        format!(
            "<define-consequence name='after-{name}'><initiating-event name='{name}'/><sequence name='bad'/></define-consequence>"
        )
    };
    let text = model(&[
        &initiator("fire", 0.001),
        &initiator("flood", 2.0),
        &rule,
        &tree(&fork(NOT_A, &format!("{A}<rule name='r'/>")), ""),
        &consequence("fire"),
        &consequence("flood"),
        "<define-consequence-group name='damage'><consequence name='after-fire'/>\
         <consequence name='after-flood'/></define-consequence-group>",
    ]);
    let all = system(&text).sequences().unwrap();
    let rows = all
        .sequences
        .iter()
        .map(|row| (row.initiating_event.as_str(), row.probability));
    assert!(rows.eq([
        ("flood", 0.9),
        ("flood", 0.025),
        ("fire", 0.9),
        ("fire", 0.05)
    ]));
    close(all.consequences[2].frequency, 0.05 + 5e-5, 1e-15);

    let choose = |name| {
        read(
            &text,
            Reader::default().sequence(name),
            &Scenario::default(),
        )
    };
    wrong(choose("bad"), "`fire/bad`, `flood/bad`");
    close(
        choose("fire/bad")
            .unwrap()
            .reliability()
            .unwrap()
            .unreliability,
        0.05,
        1e-15,
    );
}

#[test]
fn each_file_may_hold_a_tree() {
    let scratch = Scratch::new();
    let first = scratch.file("first.xml", model(&[&tree(&fork(NOT_A, A), "")]));
    let other = tree(&fork(&times(&float(0.7)), &times(&float(0.3))), "").replace("'T'", "'U'");
    let second = scratch.file("second.xml", format!("<opsa-mef>{other}</opsa-mef>"));
    let answer = json(&["sequences", &first, &second]);
    let rows = answer["sequences"].as_array().unwrap().iter();
    assert!(
        rows.map(|row| row["probability"].as_f64().unwrap())
            .eq([0.9, 0.7, 0.3, 0.1])
    );
    assert!(answer["sequences"][0]["frequency"].is_null());
}

#[test]
fn a_collected_expression_follows_the_time_and_its_parameters() {
    let law = "<exponential><parameter name='rate'/><system-mission-time/></exponential>";
    let rate = format!(
        "<model-data><define-parameter name='rate'>{}</define-parameter></model-data>",
        float(0.01)
    );
    let text = model(&[&tree(&fork("", &times(law)), ""), &rate]);
    wrong(system(&text).sequences(), "depends on time");
    let system = read(
        &text,
        Reader::default(),
        &Scenario::default().time(10.0).set("rate", 0.05),
    )
    .unwrap();
    close(
        system.sequences().unwrap().sequences[1].probability,
        -(-0.5_f64).exp_m1(),
        1e-15,
    );
}

#[test]
fn what_is_wrong_is_named() {
    let parse = |parts: &[&str]| Reader::default().parse(&model(parts));
    let again = "<define-sequence name='again'><event-tree name='T'/></define-sequence>";
    wrong(
        parse(&[&tree("<sequence name='again'/>", again)]),
        "`T` links to itself",
    );
    let circle = "<define-branch name='x'><branch name='x'/></define-branch>";
    wrong(
        parse(&[&tree("<branch name='x'/>", circle)]),
        "`x` leads to itself",
    );
    let unknown = fork("", "").replace("'f'", "'g'");
    wrong(
        parse(&[&tree(&unknown, "")]),
        "no functional event is named `g`",
    );
    wrong(parse(&[&tree("<sequence name='god'/>", "")]), "`good`");
    wrong(parse(&[&tree(A, "")]), "leads nowhere");
    wrong(
        parse(&[&tree(&fork("<shrug/>", ""), "")]),
        "<shrug> is not supported",
    );
    wrong(
        system(&model(&[&tree(&fork(&times(&float(-1.0)), ""), "")])).sequences(),
        "comes to -1",
    );
    refused(
        &["sequences", "fixtures/bridge.toml"],
        2,
        &["no event tree"],
    );
}

#[test]
fn branches_that_double_the_paths_are_refused_at_a_limit() {
    let doubling = |level: usize| {
        let paths = ["works", "fails"].map(|state| {
            format!(
                "<path state='{state}'><branch name='b{}'/></path>",
                level + 1
            )
        });
        format!(
            "<define-branch name='b{level}'><fork functional-event='f'>{}</fork></define-branch>",
            paths.concat()
        )
    };
    let branches: String = (0..60).map(doubling).collect();
    let last = "<define-branch name='b60'><sequence name='bad'/></define-branch>";
    let text = model(&[&tree("<branch name='b0'/>", &(branches + last))]);
    assert_eq!(
        Reader::default().parse(&text).unwrap_err().kind(),
        pathcut::ErrorKind::Limit
    );
}
