//! A component's data are the same from calls, from TOML and from JSON.

use pathcut::{ComponentData, Format, Law, Model, Reader, Result, Scenario, System};
use serde_json::{Value, from_value, json, to_value};

use super::wrong;

/// The model file of one component with the data in this JSON.
fn written(json: Value) -> Result<String> {
    let data: ComponentData =
        from_value(json).map_err(|error| pathcut::Error::input(error.to_string()))?;
    let scenario = Scenario::default().component("component", data);
    System::new(Model::from_formula("component")?, &scenario)?.convert(Format::Toml)
}

#[test]
fn every_spelling_gives_the_same_data() {
    let data = ComponentData::default;
    let nines = "0.99999999999999999999";
    let table = Law::Table {
        times: vec![1.0, 2.5],
        reliability: vec![0.9, 0.5],
    };
    let lognormal = Law::Lognormal {
        mu: -1.0,
        sigma: 0.5,
    };
    for (built, toml, json) in [
        (data(), "{}", json!({"p": null})),
        (0.9.into(), "0.90", json!(0.9)),
        (data().p(0.95), "'95%'", json!({"reliability": 0.95})),
        (data().q(0.5).p(nines), nines, json!({"p": nines})),
        (
            data().law(table.clone()).mttf(8),
            "{ mtbf = 8 }",
            json!({"law": "exponential", "mttf": 8}),
        ),
        (
            data().rate("2*x").kind("7"),
            "{ rate = 'x*2', type = 7 }",
            json!({"rate": "2*x", "type": 7}),
        ),
        (
            data().law(lognormal).duty(6.0, 2.0),
            "{ law = 'Log-normal', mu = -1, sigma = 0.5, duty = { on = 6, off = 2 } }",
            json!({"law": "lognormal", "mu": -1, "sigma": 0.5, "duty": {"on": 6, "off": 2}}),
        ),
        (
            table.into(),
            "{ law = 'table', times = [1, 2.5], reliability = ['90%', 0.5] }",
            json!({"law": "table", "times": [1, 2.5], "reliability": [0.9, 0.5]}),
        ),
    ] {
        assert_eq!(toml.parse::<ComponentData>().unwrap(), built);
        assert_eq!(
            written(json).unwrap(),
            written(to_value(&built).unwrap()).unwrap()
        );
        assert_eq!(
            from_value::<ComponentData>(to_value(&built).unwrap()).unwrap(),
            built
        );
    }
    assert_eq!(
        to_value(data().p(nines).mttr(0.5)).unwrap(),
        json!({"p": nines, "mttr": 0.5})
    );
}

#[test]
fn json_is_refused_in_the_words_of_the_model_file() {
    for json in [
        json!({"p": 90}),
        json!({"p": true}),
        json!({"p": [1]}),
        json!({"q": 0.1, "rate": 1}),
        json!({"rte": 1}),
        json!({"shape": 2}),
        json!({"law": "weibul"}),
        json!({"law": "weibull", "shape": 2}),
        json!({"law": "gamma", "sd": 2}),
        json!({"law": "exponential"}),
        json!({"rate": 1, "lambda": 2}),
        json!({"mttr": -1}),
        json!({"duty": {"on": 1}}),
        json!({"duty": {"on": 1, "of": 1}}),
        json!({"duty.on": 1}),
    ] {
        let toml = Value::to_string(&json).replace(':', "=");
        let words = |error: pathcut::Error| match error.remedy() {
            Some(remedy) => format!("{}; {remedy}", error.message()),
            None => error.message().to_owned(),
        };
        assert_eq!(
            words(written(json).unwrap_err()),
            // Only a model can have copies.
            words(toml.parse::<ComponentData>().unwrap_err()).replace(", count", "")
        );
    }
    wrong(
        "{ law = 'weibull', data = 'pumps.csv' }".parse::<ComponentData>(),
        "only in a model file",
    );
    wrong("{ p = ".parse::<ComponentData>(), "not valid TOML");
}

#[test]
fn a_scenario_lays_data_over_single_components() -> Result<()> {
    let model = Reader::default()
        .parse("[components]\nA = { mttf = 90, mttr = 10 }\nB = {}\n[system]\nformula = 'A & B'")?;
    let plain = Scenario::default().component("B", ComponentData::default().mttf(30).mttr(10.0));
    let system = System::new(model, &plain)?;
    let up = |system: &System| system.availability().map(|answer| answer.availability);
    assert!((up(&system)? - 0.9 * 0.75).abs() < 1e-15);

    // The new law keeps the time to repair, and the next scenario starts from the model again.
    let better = system.under(
        &plain
            .clone()
            .component("A", Law::Exponential { rate: 1.0 / 990.0 }),
    )?;
    assert!((up(&better)? - 0.99 * 0.75).abs() < 1e-15);
    assert_eq!(up(&better.under(&plain)?)?, up(&system)?);

    wrong(
        system.under(&Scenario::default().component("C", 0.9)),
        "no component is named `C`",
    );
    wrong(
        system.under(&Scenario::default().component("B", 90.0)),
        "`B`",
    );
    Ok(())
}
