//! Quantities with units, in files and in flags.

use crate::faults::{case, model};

#[test]
fn every_spelling_of_one_rate_gives_one_answer() {
    let want = (-2.0_f64).exp();
    for data in [
        "rate = '2/year'",
        "rate = '2 per year'",
        "rate = '2 failures/yr'",
        "rate = '2 1/a'",
        "rate = '200 %/y'",
        "rate = '1/4380'",
        "rate = '0.5/year/km', length = '4000 m'",
        "rate = '50 per 100 km per year', length = '4 km'",
        "mttf = '6 months'",
        "mttf = '182.5 days'",
        "mttf = '262800 min'",
        "law = 'weibull', shape = 1, scale = '0.5 years'",
    ] {
        println!("{data}");
        let file = model(&format!("A = {{ {data} }}"), "A");
        file.ask("reliability {} --time 1y").is(want);
        file.ask("reliability {} --time 8760").is(want);
    }
    let fits = model("A = { rate = '100 FIT' }", "A");
    fits.ask("reliability {} --time 1000h")
        .is((-1e-4_f64).exp())
        .says(&["note", "hours"]);
}

#[test]
fn results_are_in_the_models_unit() {
    let file = case(
        "a.toml",
        "unit = 'days'\n[components]\nA = { mttf = '48 h', mttr = 0.5 }\n[system]\nformula = 'A'",
    );
    let life = file.ask("lifetime {}").has("/mttf", 2.0, 1e-9);
    assert_eq!(life.json["unit"], "days");
    file.ask("availability {}")
        .has("/unavailability", 0.2, 1e-12)
        .has("/failure_frequency", 0.4, 1e-12);
    // Bare numbers stay the file's, so another unit changes only how the results are written.
    file.ask("availability {} --unit h")
        .has("/unavailability", 0.2, 1e-12)
        .has("/failure_frequency", 0.4 / 24.0, 1e-12);
}

#[test]
fn flags_fill_in_with_their_units() {
    let file = model("A = {}", "A");
    file.ask("reliability {} --rate 1/1500 --time 1500")
        .is((-1.0_f64).exp());
    file.ask("lifetime {} --mttf 2years --unit months")
        .has("/mttf", 24.0, 1e-9);
    file.ask("availability {} --mttf 99h --mttr 60min")
        .has("/unavailability", 0.01, 1e-12);
    file.ask("reliability {} --p 0.9 --mttr 8")
        .says(&["--mttr has no effect"]);
}

#[test]
fn a_unit_that_is_unknown_or_does_not_fit_is_refused() {
    for (data, words) in [
        ("rate = '2/fortnite'", "fortnite"),
        ("rate = '8 h'", "`rate`"),
        ("mttf = '2/year'", "`mttf`"),
        ("rate = 1, mttr = '3 km'", "`mttr`"),
        ("p = '0.9 h'", "`p`"),
        ("rate = '0.1/year/km'", "length"),
    ] {
        model(&format!("A = {{ {data} }}"), "A").refuses("check {}", &[words, "model.toml:4"]);
    }
    let by_distance = case(
        "a.toml",
        "unit = 'km'\n[components]\nA = { rate = 1e-5 }\n[system]\nformula = 'A'",
    );
    by_distance
        .ask("reliability {} --time 1e5")
        .is((-1.0_f64).exp());
    by_distance.refuses("reliability {} --time 3h", &["--time", "km"]);
}
