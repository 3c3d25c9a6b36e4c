use pathcut::{Model, Reader, Result, Scenario, System};

use super::{dice, names, unreliability, wrong};
use crate::command::{Scratch, close};

const TIME: &str = "<system-mission-time/>";

fn floats(values: &[f64]) -> String {
    values
        .iter()
        .map(|value| format!(r#"<float value="{value}"/>"#))
        .collect()
}

fn event(name: &str, expression: &str) -> String {
    format!(r#"<define-basic-event name="{name}">{expression}</define-basic-event>"#)
}

pub(super) fn tree(top: &str, rest: &str) -> Result<Model> {
    let gate = format!(r#"<define-gate name="top">{top}</define-gate>"#);
    Reader::default().parse(&format!(
        r#"<opsa-mef><define-fault-tree name="f">{gate}{rest}</define-fault-tree></opsa-mef>"#
    ))
}

fn single(expression: &str) -> Result<Model> {
    tree(r#"<event name="a"/>"#, &event("a", expression))
}

/// A random formula over four events, with its truth table.
pub(super) fn formula(roll: &mut impl FnMut(usize) -> usize, depth: usize) -> (String, Vec<bool>) {
    if depth == 0 || roll(5) == 0 {
        return match roll(13) {
            12 => (r#"<constant value="true"/>"#.into(), vec![true; 16]),
            i => (
                format!(r#"<event name="e{}"/>"#, i % 4),
                (0..16).map(|state| state >> (i % 4) & 1 == 1).collect(),
            ),
        };
    }
    let tag = [
        "and",
        "or",
        "not",
        "nand",
        "nor",
        "xor",
        "iff",
        "imply",
        "atleast",
        "cardinality",
    ][roll(10)];
    let count = if tag == "not" {
        1
    } else if tag == "imply" {
        2
    } else {
        1 + roll(4)
    };
    let (texts, tables): (String, Vec<_>) = (0..count).map(|_| formula(roll, depth - 1)).unzip();
    let (min, extra) = (roll(count + 1), roll(3));
    let value = |state: usize| {
        let values = || tables.iter().map(|table| table[state]);
        let occurred = values().filter(|&value| value).count();
        match tag {
            "and" => occurred == count,
            "or" => occurred > 0,
            "not" | "nor" => occurred == 0,
            "nand" => occurred < count,
            "xor" => values().reduce(|a, b| a != b).unwrap(),
            "iff" => values().reduce(|a, b| a == b).unwrap(),
            "imply" => !tables[0][state] || tables[1][state],
            "atleast" => occurred >= min,
            _ => (min..=min + extra).contains(&occurred),
        }
    };
    (
        format!(
            r#"<{tag} min="{min}" max="{}">{texts}</{tag}>"#,
            min + extra
        ),
        (0..16).map(value).collect(),
    )
}

#[test]
fn every_connective_agrees_with_its_truth_table() {
    let (mut roll, q) = (dice(1), [0.1, 0.23, 0.37, 0.61]);
    let events: String = (0..4)
        .map(|i| event(&format!("e{i}"), &floats(&q[i..=i])))
        .collect();
    for _ in 0..200 {
        let (text, table) = formula(&mut roll, 3);
        let chance = |state: usize| {
            (0..4)
                .map(|i| {
                    if state >> i & 1 == 1 {
                        q[i]
                    } else {
                        1.0 - q[i]
                    }
                })
                .product::<f64>()
        };
        close(
            unreliability(tree(&text, &events), 0.0),
            (0..16).filter(|&state| table[state]).map(chance).sum(),
            1e-12,
        );
    }
}

/// The six-digit values are SCRAM 0.16's.
#[test]
fn built_in_laws_and_deviates() {
    let test = |first, available| {
        vec![
            1e-3, 2e-3, 0.02, 120.0, first, 0.01, 5.0, available, 0.9, 0.02,
        ]
    };
    for (tag, arguments, time, q) in [
        ("GLM", vec![0.01, 1e-3, 0.02], TIME, 0.047619),
        ("Weibull", vec![900.0, 2.0, 100.0], TIME, 0.632121),
        ("periodic-test", vec![1e-3, 120.0, 50.0], TIME, 0.104166),
        ("periodic-test", vec![1e-3, 100.0, 100.0], TIME, 0.0951626),
        (
            "periodic-test",
            vec![1e-3, 0.02, 120.0, 50.0],
            TIME,
            0.112427,
        ),
        ("periodic-test", test(50.0, 1.0), TIME, 0.124858),
        ("periodic-test", test(38.0, 1.0), TIME, 0.142299),
        ("periodic-test", test(38.0, 0.0), TIME, 0.999487),
        ("lognormal-deviate", vec![1e-3, 3.0, 0.95], "", 1e-3),
        ("lognormal-deviate", vec![-7.0, 0.5], "", 0.0010333),
        ("beta-deviate", vec![2.0, 80.0], "", 0.0243902),
        ("uniform-deviate", vec![0.1, 0.3], "", 0.2),
    ] {
        close(
            unreliability(
                single(&format!("<{tag}>{}{time}</{tag}>", floats(&arguments))),
                1000.0,
            ),
            q,
            1e-5,
        );
    }
}

#[test]
fn arithmetic_keeps_small_probabilities() {
    let (one, rate) = (floats(&[1.0]), floats(&[1e-20]));
    let decay = format!("<sub>{one}<exp><neg><mul>{rate}{TIME}{TIME}</mul></neg></exp></sub>");
    close(unreliability(single(&decay), 10.0), 1e-18, 1e-14);
    let steps =
        format!("<switch><case><lt>{TIME}{one}</lt>{rate}</case><div>{one}{TIME}</div></switch>");
    close(unreliability(single(&steps), 0.0), 1e-20, 1e-15);
    close(unreliability(single(&steps), 4.0), 0.25, 1e-15);
    let bins = format!(
        "<histogram>{one}<bin>{}</bin><bin>{}</bin></histogram>",
        floats(&[2.0, 0.1]),
        floats(&[5.0, 0.5])
    );
    close(unreliability(single(&bins), 0.0), 0.4, 1e-15);
}

/// Three of four must fail. The values are SCRAM 0.16's.
#[test]
fn common_cause_groups() {
    let members = ["a", "b", "c", "d"]
        .map(|name| format!(r#"<basic-event name="{name}"/>"#))
        .concat();
    for (model, factors, q) in [
        ("beta-factor", &[0.2][..], 0.020665),
        ("MGL", &[0.1, 0.2, 0.3], 0.00721052),
        ("alpha-factor", &[0.9, 0.05, 0.03, 0.02], 0.0199381),
        ("phi-factor", &[0.9, 0.05, 0.03, 0.02], 0.020348),
    ] {
        let factors: String = factors
            .iter()
            .map(|&factor| format!("<factor>{}</factor>", floats(&[factor])))
            .collect();
        let group = format!(
            r#"<define-CCF-group name="g" model="{model}"><members>{members}</members>
                <factors>{factors}</factors>
            <distribution><exponential>{}{TIME}</exponential></distribution></define-CCF-group>"#,
            floats(&[1e-4])
        );
        close(
            unreliability(
                tree(&format!(r#"<atleast min="3">{members}</atleast>"#), &group),
                1000.0,
            ),
            q,
            1e-5,
        );
    }
}

#[test]
fn private_names_stay_apart() {
    let train = |name| {
        let gate = r#"<define-gate name="g"><event name="pump"/></define-gate>"#;
        format!(
            r#"<define-component name="{name}" role="private">{gate}{}</define-component>"#,
            event("pump", "")
        )
    };
    let trains = train("A") + &train("B");
    assert_eq!(
        names(tree(
            r#"<and><gate name="A.g"/><gate name="f.B.g"/></and>"#,
            &trains
        )),
        ["f.A.pump", "f.B.pump"]
    );
    wrong(tree(r#"<event name="pump"/>"#, &trains), "private");
}

#[test]
fn a_model_may_span_files() {
    let scratch = Scratch::new();
    let gates = r#"<define-fault-tree name="f"><define-gate name="one"><event name="a"/>
        </define-gate>
        <define-gate name="two"><not><event name="a"/></not></define-gate></define-fault-tree>
        </opsa-mef>"#;
    let data = scratch.file(
        "data.xml",
        format!(
            "<opsa-mef><model-data>{}</model-data></opsa-mef>",
            event("a", &floats(&[0.25]))
        ),
    );
    let plain = scratch.file("plain.xml", format!("<opsa-mef>{gates}"));
    let including = scratch.file(
        "main.xml",
        format!(r#"<opsa-mef><include file="data.xml"/><include file="main.xml"/>{gates}"#),
    );
    close(
        unreliability(Reader::default().top("one").load([&plain, &data]), 0.0),
        0.25,
        1e-15,
    );
    close(
        unreliability(Reader::default().top("two").load([&including]), 0.0),
        0.75,
        1e-15,
    );
    let several = System::new(Model::load(&including).unwrap(), &Scenario::default());
    wrong(several.unwrap().reliability(), "--top");
}

#[test]
fn what_is_wrong_or_unsupported_is_named() {
    let a = r#"<event name="a"/>"#;
    wrong(
        tree(a, "<define-substitution/>"),
        "<define-substitution> is not supported",
    );
    wrong(
        tree(a, "<define-event-tree/>"),
        "<define-event-tree> lacks `name`",
    );
    wrong(
        tree(&format!("<priority>{a}</priority>"), ""),
        "<priority> is not supported",
    );
    wrong(tree(r#"<gate name="g"/>"#, ""), "no gate is named `g`");
    wrong(tree(r#"<or><gate name="top"/></or>"#, ""), "inside itself");
    wrong(
        single(r#"<extern-function name="f"/>"#),
        "<extern-function> is not supported",
    );
    wrong(single(&floats(&[1.5])), "1.5");
    wrong(single("0.1"), "bare text");
    wrong(
        single(&format!(
            "<exponential>{}{TIME}</exponential>",
            floats(&[-1.0])
        )),
        "0 or more",
    );
    let circle = r#"<define-parameter name="x"><parameter name="x"/></define-parameter>"#;
    wrong(
        tree(a, &(event("a", r#"<parameter name="x"/>"#) + circle)),
        "depends on itself",
    );
}
