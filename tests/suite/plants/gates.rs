//! Fault trees by hand, what-if, and common-cause groups over time.

use pathcut::plant::GatesOptions;
use pathcut::{Format, Model, Reader, Scenario, System};

use super::{float, read, system, wrong};
use crate::command::{close, json, json_and_remarks, refused, text};

const POWER: f64 = 0.02 * 0.04;

fn q(system: &System) -> f64 {
    system.reliability().unwrap().unreliability
}

#[test]
fn what_if_in_both_formats() {
    for file in [
        &["fixtures/cooling.toml"][..],
        &["fixtures/cooling.xml", "--top", "no_cooling"],
    ] {
        let cases: [(&[&str], f64); 6] = [
            (&[], POWER + (1.0 - POWER) * 1e-4),
            (&["--down", "maintenance"], POWER + (1.0 - POWER) * 0.01),
            (&["--up", "no_power"], 1e-4),
            (&["--down", "no_power"], 1.0),
            (&["--down", "train_a", "--up", "grid"], 0.01),
            (&["--set", "pump=0.5", "--set", "start=0"], 0.25),
        ];
        for (flags, expected) in cases {
            close(
                json(&[&["reliability"], file, flags].concat())["unreliability"].clone(),
                expected,
                1e-14,
            );
        }
        refused(
            &[&["reliability"], file, &["--down", "no_pwer"]].concat(),
            2,
            &["`no_power`"],
        );
        refused(
            &[&["reliability"], file, &["--set", "pump=2"]].concat(),
            2,
            &["pump_a"],
        );
    }
}

#[test]
fn a_tree_with_negations_survives_each_format() {
    let by_hand = "[components]\na = 0.9\nb = 0.8\nc = 0.7\n[gates]\n\
                   top = 'atleast(2, a, !b, inner) | (c & !inner)'\ninner = '!(a & c) & b'";
    let occurs = |a: bool, b: bool, c: bool| {
        let inner = !(a && c) && b;
        u8::from(a) + u8::from(!b) + u8::from(inner) >= 2 || c && !inner
    };
    let states = itertools::iproduct!(
        [(true, 0.1), (false, 0.9)],
        [(true, 0.2), (false, 0.8)],
        [(true, 0.3), (false, 0.7)]
    );
    let expected = states
        .filter(|(a, b, c)| occurs(a.0, b.0, c.0))
        .map(|(a, b, c)| a.1 * b.1 * c.1)
        .sum();

    let mut current = system(by_hand);
    for format in [
        Format::Toml,
        Format::OpenPsa,
        Format::Toml,
        Format::Graphml,
        Format::Toml,
    ] {
        close(q(&current), expected, 1e-14);
        current = system(&current.convert(format).unwrap());
    }
    close(q(&current), expected, 1e-14);
}

#[test]
fn several_top_gates() {
    let text = "[components]\na = 0.9\nb = 0.8\n[gates]\nboth = 'a & b'\neither = 'a | b'";
    let all = system(text);
    wrong(all.reliability(), "`both`, `either`");
    wrong(all.convert(Format::OpenPsa), "--top");
    for system in [system(&all.convert(Format::Toml).unwrap()), all] {
        assert_eq!(
            system.gates().unwrap().to_csv(),
            "gate,unreliability,reliability,label\neither,0.28,0.72,\nboth,0.02,0.98,\n"
        );
    }
    close(
        q(&read(text, Reader::default().top("both"), &Scenario::default()).unwrap()),
        0.02,
        1e-15,
    );
}

#[test]
fn gates_follow_rules_of_dependence() {
    let text = "[components]\na = { rate = 1 }\nb = { rate = 1 }\nc = 0.5\n\
                [gates]\ntop = 'pair & c'\npair = 'a & b'\n[[standby]]\nmembers = ['a', 'b']";
    let gates = system(text)
        .at(1.0)
        .unwrap()
        .gates_with(&GatesOptions::default().all(true));
    let erlang = 1.0 - 2.0 / 1_f64.exp();
    for (gate, expected) in gates.unwrap().gates.iter().zip([erlang, erlang / 2.0]) {
        close(gate.unreliability, expected, 1e-12);
    }
}

#[test]
fn a_wrong_tree_by_hand_is_named() {
    wrong(
        Model::from_toml("[gates]\nx = 'y'\ny = 'x | a'"),
        "inside itself",
    );
    wrong(
        Model::from_toml("[system]\ntop = 'z'\n[gates]\nx = 'a'"),
        "no gate is named `z`",
    );
    wrong(
        Model::from_toml("[components]\na = 0.9\n[gates]\nx = 'a & b'"),
        "[components] or [gates]",
    );
    wrong(
        Model::from_toml("[components]\na = 0.9\n[gates]\na = 'a'"),
        "name of its own",
    );
    wrong(Model::from_toml("[system]\ntop = 'x'"), "no [gates]");
    refused(&["gates", "fixtures/bridge.toml"], 2, &["no gates"]);
}

#[test]
fn a_group_with_a_law_has_a_life_and_an_availability() {
    let (rate, beta) = (1e-3, 0.1);
    let text = format!(
        "<opsa-mef><define-fault-tree name='F'><define-gate name='top'><and><event name='a'/><event name='b'/></and>\
         </define-gate></define-fault-tree><define-CCF-group name='G' model='beta-factor'><members>\
         <basic-event name='a'/><basic-event name='b'/></members><distribution><exponential>{}<system-mission-time/>\
         </exponential></distribution><factor level='2'>{}</factor></define-CCF-group></opsa-mef>",
        float(rate),
        float(beta)
    );
    let life = system(&text).lifetime().unwrap();
    close(life.mttf, 2.0 / rate - 1.0 / ((2.0 - beta) * rate), 1e-9);
    assert!(life.notes[0].contains("share of the group's hazard"));

    let repaired = read(&text, Reader::default(), &Scenario::default().mttr(10)).unwrap();
    let down = |share: f64| share * rate * 10.0 / (1.0 + share * rate * 10.0);
    let expected = down(beta) + (1.0 - down(beta)) * down(1.0 - beta).powi(2);
    close(
        repaired.availability().unwrap().unavailability,
        expected,
        1e-12,
    );
    assert!(system(&text).report().unwrap().contains("Mean"));
}

#[test]
fn a_conversion_keeps_the_laws_or_says_that_it_cannot() {
    let (kept, remarks) = json_and_remarks(&["convert", "fixtures/cooling.toml"]);
    assert_eq!(remarks, "");
    let again = system(kept["text"].as_str().unwrap())
        .uncertainty()
        .unwrap();
    close(
        json(&["uncertainty", "fixtures/cooling.toml"])["sd"].clone(),
        again.sd,
        1e-12,
    );
    assert!(text(&["convert", "fixtures/cooling.toml"]).contains("[gates]"));

    let (_, remarks) = json_and_remarks(&["convert", "fixtures/cooling.toml", "--to", "open-psa"]);
    assert!(remarks.contains("written as their means"), "{remarks}");
}
