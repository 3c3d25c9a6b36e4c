//! Crews, proof tests and the first failure under repair, against closed forms.

use itertools::Itertools;
use pathcut::design::{ImportanceOptions, Measure};
use pathcut::time::{AvailabilityOptions, LifetimeMethod, LifetimeOptions};
use pathcut::{Scenario, System};

use super::{common_cause, model, standby, system, under};
use crate::command::{Scratch, close, json, json_and_remarks, refused, text};

fn first_failure(system: &System) -> f64 {
    system
        .lifetime_with(&LifetimeOptions::default().repair(true))
        .unwrap()
        .mttf
}

fn numbered(count: usize, between: &str) -> String {
    (0..count).map(|index| format!("u{index}")).join(between)
}

#[test]
fn a_repaired_pair_keeps_its_digits_however_rarely_it_fails() {
    for rate in [1e-3, 1e-10] {
        let components = format!("A B = {{ rate = {rate:?}, mttr = 10 }}");
        let active = system(&components, "A | B", "");
        close(
            first_failure(&active),
            (3.0 * rate + 0.1) / (2.0 * rate * rate),
            1e-9,
        );
        let cold = system(&components, "A | B", &standby("A B", ""));
        close(
            first_failure(&cold),
            (2.0 * rate + 0.1) / (rate * rate),
            1e-9,
        );
        let load = 10.0 * rate;
        let both = load * load / 2.0;
        close(
            cold.availability().unwrap().unavailability,
            both / (1.0 + load + both),
            1e-13,
        );
    }
}

#[test]
fn forty_like_units_with_three_crews_are_a_process_of_births_and_deaths() {
    let plant = system(
        &format!("{} = {{ rate = 1e-3, mttr = 10 }}", numbered(40, " ")),
        &format!("atleast(35, {})", numbered(40, ", ")),
        "[[crew]]\nsize = 3\n",
    );
    let birth = |failed: usize| (40 - failed) as f64 * 1e-3;
    let mut weights = vec![1.0];
    for failed in 0..40 {
        weights.push(weights[failed] * birth(failed) / ((failed + 1).min(3) as f64 * 0.1));
    }
    let sum = |weights: &[f64]| weights.iter().sum::<f64>();
    let answer = plant.availability().unwrap();
    close(
        answer.unavailability,
        sum(&weights[6..]) / sum(&weights),
        1e-12,
    );
    close(
        answer.failure_frequency,
        weights[5] * birth(5) / sum(&weights),
        1e-12,
    );
    let climbs = (0..=5).map(|failed| sum(&weights[..=failed]) / (weights[failed] * birth(failed)));
    close(first_failure(&plant), climbs.sum(), 1e-9);
}

#[test]
fn groups_in_series_multiply() {
    let pairs = (0..200).map(|pair| [2 * pair, 2 * pair + 1].map(|unit| format!("u{unit}")));
    let plant = system(
        &format!("{} = {{ rate = 0.01, mttr = 1 }}", numbered(400, " ")),
        &pairs
            .clone()
            .map(|[a, b]| format!("({a} | {b})"))
            .join(" & "),
        &pairs
            .map(|pair| format!("[[crew]]\nsize = 1\nmembers = {pair:?}\n"))
            .join(""),
    );
    let pair: f64 = 1.02 / 1.0202;
    close(
        plant.availability().unwrap().availability,
        pair.powi(200),
        1e-12,
    );
}

/// The mean of exp(−x) for x from 0 to `end`.
fn mean_survival(end: f64) -> f64 {
    -(-end).exp_m1() / end
}

#[test]
fn it_is_the_systems_q_that_is_averaged() {
    let tested = "A B = { rate = 1e-5, test = { every = 8760 } }";
    let exposure = 0.0876;
    for beta in [0.0, 0.1] {
        let answer = system(tested, "A | B", &common_cause("A B", beta))
            .availability()
            .unwrap();
        let works = 2.0 * mean_survival(exposure) - mean_survival((2.0 - beta) * exposure);
        close(answer.unavailability, 1.0 - works, 1e-9);
        let at_test = 1.0 - 2.0 * (-exposure).exp() + ((beta - 2.0) * exposure).exp();
        close(answer.failure_frequency, at_test / 8760.0, 1e-9);
        assert_eq!(answer.sil.unwrap().low_demand, 2);
    }
}

#[test]
fn a_first_failure_may_come_after_any_number_of_tests() {
    for rate in [2e-6, 1e-9] {
        let pair = |more: &str| {
            let components =
                format!("A B = {{ rate = {rate:?}, test = {{ every = 8760 }}{more} }}");
            first_failure(&system(&components, "A | B", ""))
        };
        // Each test that the pair reaches leaves it as new.
        let exposure = 8760.0 * rate;
        let served = 8760.0 * (2.0 * mean_survival(exposure) - mean_survival(2.0 * exposure));
        let mean = served / (-exposure).exp_m1().powi(2);
        close(pair(""), mean, 1e-8);
        // A repair adds 8 h to the 4,380 h for which a failure waits on average.
        close(pair(", mttr = 8"), mean * 4380.0 / 4388.0, 1e-4);
    }
}

#[test]
fn a_week_beside_a_year_and_a_month_is_summed_by_whole_periods() {
    // Parts in series multiply, and each pair is as new after each of its tests.
    let rate = 4e-5;
    let intervals = [168.0, 730.0, 8760.0];
    let pairs = ["A B", "C D", "E F"].iter().zip(intervals);
    let mut pairs = pairs.map(|(pair, every)| {
        format!("{pair} = {{ rate = {rate:?}, test = {{ every = {every} }} }}")
    });
    let plant = system(&pairs.join(";"), "(A | B) & (C | D) & (E | F)", "");
    let pair = |time: f64| 1.0 - (-rate * time).exp_m1().powi(2);
    let survival = |time: f64| -> f64 {
        let each =
            intervals.map(|every| pair(every).powf((time / every).floor()) * pair(time % every));
        each.iter().product()
    };

    for (age, horizon) in [(0.0, 2e5), (100_002.0, 3e6)] {
        // Simpson's rule in steps of 2 h, on which every test falls.
        let mut moments = [0.0; 2];
        for step in 0..(horizon / 2.0) as u32 {
            for (offset, weight) in [(0.0, 1.0), (1.0, 4.0), (2.0, 1.0)] {
                let time = 2.0 * f64::from(step) + offset;
                let area = weight / 3.0 * survival(age + time) / survival(age);
                moments = [moments[0] + area, moments[1] + 2.0 * time * area];
            }
        }
        let mut options = LifetimeOptions::default().repair(true);
        options.age = Some(age).filter(|&age| age > 0.0);
        options.horizon = Some(horizon).filter(|_| age == 0.0);
        let life = plant.lifetime_with(&options).unwrap();
        close(life.mttf, moments[0], 1e-9);
        close(life.sd, (moments[1] - moments[0].powi(2)).sqrt(), 1e-9);
    }
}

#[test]
fn a_part_that_never_forgets_its_start_is_the_mix_of_its_cases() {
    let components = "A = { rate = 2e-5, test = { every = 168 }, mttr = 8 }; \
                      B = { rate = 2e-5, test = { every = 504, first = 30 } }; \
                      D E = { rate = 1e-5, test = { every = 1008 } }";
    let moments = |p: f64| {
        let plant = system(
            &format!("{components}; C = {p:?}"),
            "atleast(2, A, B, C) & (D | E)",
            "",
        );
        let life = plant
            .lifetime_with(&LifetimeOptions::default().repair(true))
            .unwrap();
        [life.mttf, life.sd.powi(2) + life.mttf.powi(2)]
    };
    let [mixed, works, fails] = [0.75, 1.0, 0.0].map(moments);
    for power in 0..2 {
        close(
            mixed[power],
            0.75 * works[power] + 0.25 * fails[power],
            1e-9,
        );
    }
}

#[test]
fn several_parts_that_never_forget_are_the_mix_of_their_cases() {
    let moments = |c: f64, f: f64, options: &LifetimeOptions| {
        let components = format!(
            "A B = {{ rate = 2e-5, test = {{ every = 168 }}, mttr = 8 }}; C = {c:?}; \
             D E = {{ rate = 1e-5, test = {{ every = 252, first = 30 }} }}; F = {f:?}; \
             G H = {{ rate = 1e-5, test = {{ every = 1008 }} }}"
        );
        let formula = "atleast(2, A, B, C) & atleast(2, D, E, F) & (G | H)";
        let plant = system(&components, formula, "");
        let life = plant.lifetime_with(options).unwrap();
        [life.mttf, life.sd.powi(2) + life.mttf.powi(2)]
    };
    let whole = LifetimeOptions::default().repair(true);
    for options in [whole.clone(), whole.horizon(2_345_678.0)] {
        let mixed = moments(0.75, 0.5, &options);
        let cases = [(1.0, 1.0), (1.0, 0.0), (0.0, 1.0), (0.0, 0.0)];
        let cases = cases.map(|(c, f)| moments(c, f, &options));
        for power in 0..2 {
            let weights = [0.375, 0.375, 0.125, 0.125].iter().zip(cases);
            let expected = weights.map(|(weight, case)| weight * case[power]).sum();
            close(mixed[power], expected, 1e-9);
        }
    }
}

#[test]
fn a_test_of_a_fixed_probability_is_named() {
    let scratch = Scratch::new();
    let file = scratch.file(
        "m.toml",
        model("A = { p = 0.9, test = { every = 3 } }", "A", ""),
    );
    let (_, remarks) = json_and_remarks(&["availability", &file]);
    assert!(remarks.contains("`test` of `A` has no effect"), "{remarks}");
}

#[test]
fn staggered_tests_leave_each_channel_half_an_interval_older_than_the_other() {
    let components = "A = { rate = 0.2, test = { every = 1 } }; B = { rate = 0.2, test = { every = 1, first = 0.5 } }";
    let lead = (-0.1_f64).exp();
    let both = 1.0 - (1.0 + lead) * mean_survival(0.1) + lead * mean_survival(0.2);
    close(
        system(components, "A | B", "")
            .availability()
            .unwrap()
            .unavailability,
        both,
        1e-9,
    );
}

#[test]
fn intervals_without_a_common_period_get_a_stated_average() {
    let components = "A = { rate = 0.1, test = { every = 1 } }; B = { rate = 0.1, test = { every = 1.4142135623731 } }";
    let answer = system(components, "A | B", "").availability().unwrap();
    let apart = (1.0 - mean_survival(0.1)) * (1.0 - mean_survival(0.1 * 2_f64.sqrt()));
    close(answer.unavailability, apart, 1e-3);
    assert!(answer.notes[0].contains("no short common period"));
}

#[test]
fn a_curve_shows_the_worst_of_each_interval() {
    let loop_ = system("A = { rate = 0.1, test = { every = 2 } }", "A", "");
    let answer = loop_
        .availability_with(&AvailabilityOptions::default().until(4.0).points(5))
        .unwrap();
    assert_eq!(answer.points.len(), 5);
    for (point, age) in answer.points.iter().zip([0.0_f64, 1.0, 2.0, 1.0, 2.0]) {
        close(point.unavailability, -(-0.1 * age).exp_m1(), 1e-13);
    }
}

#[test]
fn a_law_that_ages_under_a_crew_is_left_to_simulation() {
    // With a crew for each, nobody waits, and each is down for 1 in 3.
    let components = "A B = { law = 'gamma', shape = 2, scale = 1, mttr = 1 }";
    let scratch = Scratch::new();
    let file = scratch.file("m.toml", model(components, "A | B", "[[crew]]\nsize = 1\n"));
    refused(&["availability", &file], 3, &["--method simulation"]);
    refused(
        &["lifetime", &file, "--repair"],
        3,
        &["--method simulation"],
    );

    let options = AvailabilityOptions::default()
        .method(LifetimeMethod::Simulation)
        .samples(300);
    let estimate = system(components, "A | B", "[[crew]]\nsize = 2\n")
        .availability_with(&options)
        .unwrap();
    close(estimate.unavailability, 1.0 / 9.0, 0.03);
}

#[test]
fn importance_under_repair_is_that_of_the_long_run() {
    let ranked = json(&["importance", "fixtures/pump-station.toml", "--repair"]);
    close(
        ranked["components"]["supply"]["birnbaum"].clone(),
        0.98,
        1e-13,
    );
}

#[test]
fn the_importance_of_independent_parts_is_that_in_the_whole_system() {
    let components = "A = { rate = 1e-3, mttr = 10 }; B = { rate = 2e-3, mttr = 20 }; \
                      C D = { rate = 1e-4, mttr = 5, test = { every = 300 } }; \
                      E = { rate = 3e-4, test = { every = 200, first = 50 } }; \
                      F G = { rate = 2e-3, mttr = 30 }; H = 0.99; Z = 1; \
                      I = { rate = 1e-3, test = { every = 400 } }";
    let formula = "(A | B | E) & ((C | D) & H | F & G)";
    let rules = standby("A B", "")
        + &common_cause("C D", 0.1)
        + "[[crew]]\nsize = 1\nmembers = ['F', 'G']\n";
    let text = model(components, formula, &rules);
    let q = |text: &str, scenario: Scenario| {
        under(text, &scenario)
            .availability()
            .unwrap()
            .unavailability
    };
    let options = ImportanceOptions::default().repair(true);
    let ranked = system(components, formula, &rules)
        .importance_with(&options)
        .unwrap();
    let usual = q(&text, Scenario::default());
    for own in &ranked.components {
        let name = own.name.as_str();
        let measure = |measure| own.get(measure).unwrap();
        let works = q(&text, Scenario::default().up(name));
        let fails = q(&text, Scenario::default().down(name));
        close(measure(Measure::Raw), fails / usual, 1e-9);
        close(measure(Measure::Rrw), usual / works, 1e-9);
        assert!(
            (measure(Measure::Birnbaum) - (fails - works)).abs() < 1e-9 * fails,
            "{name}"
        );

        // Both are down when neither works.
        let q_of = |formula: &str| q(&model(components, formula, &rules), Scenario::default());
        let both = q_of(&format!("{name} | {formula}"));
        let anyway = q_of(&format!("{name} | {}", formula.replace(name, "Z")));
        close(measure(Measure::Diagnostic), both / usual, 1e-9);
        assert!(
            (measure(Measure::Criticality) - (both - anyway) / usual).abs() < 1e-9,
            "{name}"
        );
    }
}

#[test]
fn a_component_that_does_not_matter_keeps_its_tests_and_may_lack_data() {
    let components =
        "A B = { rate = 1e-3, mttr = 10 }; T = { rate = 1e-3, test.every = 100 }; U = {}";
    let options = ImportanceOptions::default().repair(true);
    for formula in ["A", "A | B"] {
        let ranked = system(components, formula, "")
            .importance_with(&options)
            .unwrap();
        let of = |name: &str| {
            ranked
                .components
                .iter()
                .find(|own| own.name == name)
                .unwrap()
        };
        // The mean of 1 − e^(−λt) over one interval.
        let hidden = 1.0 + (-0.1_f64).exp_m1() / 0.1;
        close(of("T").get(Measure::Diagnostic).unwrap(), hidden, 1e-10);
        assert_eq!(of("U").get(Measure::Criticality), Some(0.0));
        assert!(of("U").get(Measure::Diagnostic).is_none_or(f64::is_nan));
    }
}

#[test]
fn like_units_that_queue_together_are_equally_important() {
    let rules = common_cause("A B C", 0.25) + "[[crew]]\nsize = 1\n";
    let plant = system(
        "A B C = { rate = 0.04, mttr = 10 }",
        "atleast(2, A, B, C)",
        &rules,
    );
    // With k failed, the flow past k from below equals the flow of repairs back.
    let (own, cause, repair) = (0.03, 0.01, 0.1);
    let mut weights = vec![1.0];
    for failed in 0..3 {
        let upwards =
            (3 - failed) as f64 * own * weights[failed] + cause * weights.iter().sum::<f64>();
        weights.push(upwards / repair);
    }
    let down = weights[2] + weights[3];
    let ranked = plant.importance_with(&ImportanceOptions::default().repair(true));
    for unit in ranked.unwrap().components {
        let measure = |measure| unit.get(measure).unwrap();
        close(
            measure(Measure::Diagnostic),
            (2.0 / 3.0 * weights[2] + weights[3]) / down,
            1e-12,
        );
        close(
            measure(Measure::Criticality),
            2.0 / 3.0 * weights[2] / down,
            1e-12,
        );
    }
}

#[test]
fn counting_like_members_keeps_the_order_of_their_turns() {
    let crew = "[[crew]]\nsize = 1\n";
    let cases = [
        (
            "rate = 0.01, test.every = 100, mttr = 1",
            "(A | B) & X",
            crew.to_owned(),
        ),
        (
            "rate = 0.01, mttr = 1",
            "(A | B) & X",
            common_cause("A X B", 0.5) + crew,
        ),
        (
            "test.every = 100, rate = 0.01",
            "A | B | X",
            standby("A X B", ""),
        ),
    ];
    for (data, formula, rules) in cases {
        // More digits of the last number keep B from being counted with A.
        let hair = if data.ends_with("0.01") {
            "000000000001"
        } else {
            ".000000000001"
        };
        let [counted, named] = ["", hair].map(|digits| {
            let components =
                format!("A = {{ {data} }}; X = {{ {data}5 }}; B = {{ {data}{digits} }}");
            system(&components, formula, &rules).availability().unwrap()
        });
        close(counted.unavailability, named.unavailability, 1e-9);
    }
}

#[test]
fn trains_without_repair_take_over_whole() {
    let trains = format!(
        "[blocks.one]\nformula = 'A & B'\n[blocks.two]\nformula = 'C & D'\n{}",
        standby("one two", "")
    );
    let mean = |components| {
        system(components, "one | two", &trains)
            .lifetime()
            .unwrap()
            .mttf
    };
    close(
        mean("A B = { rate = 1 }; C D = { rate = 2 }"),
        0.5 + 0.25,
        1e-9,
    );
    // The earlier of two such lives has the scale 1/√2, and the mean √(π/8).
    let ageing = mean("A B C D = { law = 'weibull', shape = 2, scale = 1 }");
    close(ageing, 2.0 * (std::f64::consts::PI / 8.0).sqrt(), 1e-6);
}

#[test]
fn bad_crews_and_tests_are_refused_at_their_place() {
    let scratch = Scratch::new();
    let pair = "A B = { rate = 1, mttr = 1 }";
    let one_crew = "[[crew]]\nsize = 1\nmembers = ['A']\n";
    for (components, rules, words) in [
        (pair, "[[crew]]\nsize = 0\n", ["m.toml:7", "size"]),
        (pair, &one_crew.repeat(2), ["m.toml:9", "`A`"]),
        (
            "A B = { rate = 1, test = { every = 0 } }",
            "",
            ["m.toml:2", "every"],
        ),
        (
            "A = { rate = 1, mttr = 1 }; B = { rate = 1 }",
            "",
            ["`B`", "mttr"],
        ),
    ] {
        let file = scratch.file("m.toml", model(components, "A | B", rules));
        refused(&["availability", &file], 2, &words);
    }
}

#[test]
fn tests_and_crews_survive_a_conversion_and_are_named_where_they_do_nothing() {
    let scratch = Scratch::new();
    let components = "A B = { rate = 0.1, mttr = 1, test = { every = 3, first = 1 } }";
    let file = scratch.file("m.toml", model(components, "A | B", "[[crew]]\nsize = 1\n"));
    let copy = scratch.file("copy.toml", text(&["convert", &file, "--to", "toml"]));
    assert_eq!(
        json(&["availability", &file]),
        json(&["availability", &copy])
    );
    let (_, remarks) = json_and_remarks(&["lifetime", &file]);
    assert!(
        ["crew", "test", "mttr"]
            .iter()
            .all(|word| remarks.contains(word)),
        "{remarks}"
    );
}

#[test]
fn the_report_shows_the_availability_and_says_which_life_counts_repairs() {
    let scratch = Scratch::new();
    let page = scratch.path("report.html");
    text(&["report", "fixtures/trip-1oo2.toml", "-o", &page]);
    let page = std::fs::read_to_string(page).unwrap();
    for words in ["Availability", "PFDavg", "without repair", "with repair"] {
        assert!(page.contains(words), "{words}");
    }
}
