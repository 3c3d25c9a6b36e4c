//! A model's serde form keeps everything, and is checked as it is read.

use pathcut::{Format, FrontEnd, Model, Reader, Scenario, System};
use serde_json::{Value, from_value, json, to_value};

use crate::command::root;

const DIAGRAM: &str = r#"
    parameters.x = 0.01
    blocks.pair.formula = "A | B | E"
    blocks.ring = { links = ["s -[pair]- t -[C]- s"], source = "s", sink = "t" }
    system.diagram = ["in -> ring <-> D -> out"]
    standby.members = ["A", "E"]
    load_sharing = { failed = ["D"], member = "E", factor = 2 }

    [components]
    A = { rate = "x", mttr = 2 }
    B = { law = "table", times = [1, 2], reliability = [0.9, 0.5] }
    C = { law = "weibull", shape = 2, scale = 9 }
    D = 0.9
    E.mttf = 50
"#;

const TREE: &str = r#"<opsa-mef>
    <define-gate name="top"><not><basic-event name="A"/></not></define-gate>
    <define-basic-event name="A">
        <periodic-test>
            <float value="0.1"/><float value="5"/><float value="1"/><system-mission-time/>
        </periodic-test>
    </define-basic-event>
</opsa-mef>"#;

#[test]
fn every_sample_comes_back_as_it_was() {
    let mut models = vec![
        Reader::default().ignore_data(true).parse("A | A").unwrap(),
        Reader::default().parse(TREE).unwrap(),
    ];
    for folder in ["fixtures", "fixtures/formats", "tests/released/0.1/files"] {
        for file in std::fs::read_dir(root().join(folder)).unwrap() {
            if let Ok(model) = Model::load(file.unwrap().path()) {
                models.push(model);
            }
        }
    }
    assert!(models.len() > 20);

    for model in models {
        let back: Model = from_value(to_value(&model).unwrap()).unwrap();
        assert_eq!(to_value(&back).unwrap(), to_value(&model).unwrap());
        assert_eq!(
            back.convert(Format::Graphml).ok(),
            model.convert(Format::Graphml).ok()
        );
        assert_eq!(
            back.warnings_for(FrontEnd::Python),
            model.warnings_for(FrontEnd::Python)
        );
    }
}

/// Every value that differs from this one in one place.
fn damaged(value: &Value) -> Vec<Value> {
    let mut all = Vec::new();
    match value {
        Value::Null => all.push(json!(-1)),
        Value::Bool(flag) => all.push(json!(!flag)),
        Value::Number(_) => all.extend([json!(0), json!(1), json!(99), json!(-1.0)]),
        Value::String(_) => all.extend(["", "A", "-2", "Logic", "Network", "neg"].map(Value::from)),
        Value::Array(items) => {
            all.push(json!([]));
            all.push(json!([&items[..], &items[..]].concat()));
            for (index, item) in items.iter().enumerate() {
                for wrong in damaged(item) {
                    let mut copy = value.clone();
                    copy[index] = wrong;
                    all.push(copy);
                }
            }
        }
        Value::Object(entries) => {
            all.push(Value::Null);
            for (key, entry) in entries {
                for wrong in damaged(entry) {
                    let mut copy = value.clone();
                    copy[key] = wrong;
                    all.push(copy);
                }
            }
        }
    }
    all
}

#[test]
fn a_damaged_model_is_refused_or_still_answers() {
    let mut refused = 0;
    let mut answered = 0;
    for text in [DIAGRAM, TREE] {
        let sound = Reader::default().parse(text).unwrap();
        for value in damaged(&to_value(sound).unwrap()) {
            let Ok(model) = from_value::<Model>(value) else {
                refused += 1;
                continue;
            };
            // Any of these may be refused, but none may panic.
            for format in [Format::Toml, Format::OpenPsa, Format::Graphml] {
                drop(model.convert(format));
            }
            let system = System::new(model, &Scenario::default().time(1.5)).unwrap();
            drop(system.cuts());
            if let Ok(answer) = system.reliability() {
                assert!((0.0..=1.0).contains(&answer.reliability));
                answered += 1;
            }
        }
    }
    assert!(refused > 300 && answered > 300, "{refused}, {answered}");
}

#[test]
fn each_kind_of_damage_is_named() {
    let sound = to_value(Model::from_toml(DIAGRAM).unwrap()).unwrap();
    for (place, value, words) in [
        ("/components/1/name", json!("A"), "defined twice"),
        ("/components/0/mttr", json!(-1), "`mttr` of `A`"),
        (
            "/components/3/failure/Works/factor",
            json!("2"),
            "between 0 and 1",
        ),
        (
            "/components/1/failure/Law/table/times",
            json!([]),
            "times must rise",
        ),
        ("/parameters/x", json!("-1"), "0 or more"),
        (
            "/dependence/standby/0/members/0/Component",
            json!(5),
            "no component",
        ),
        ("/wiring/system/terminals/sources/0", json!(9), "no vertex"),
        ("/wiring/system/style", json!("Logic"), "has a loop"),
        (
            "/wiring/blocks/0/graph/graph/0/1/part",
            json!({"Block": 1}),
            "does not come before",
        ),
    ] {
        let mut copy = sound.clone();
        *copy.pointer_mut(place).unwrap() = value;
        let error = from_value::<Model>(copy).unwrap_err().to_string();
        assert!(error.contains(words), "{place}: {error}");
    }
}
