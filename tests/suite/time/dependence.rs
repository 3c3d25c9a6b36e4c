//! Dependence against closed forms.

use itertools::Itertools;
use pathcut::Scenario;

use super::{common_cause, load_sharing, model, point, standby, system, under};
use crate::command::{Scratch, close, json, refused};

const DOZEN: &str = "A B C D E F G H I J K L";

#[test]
fn the_resin_plant() {
    let life = json(&[
        "lifetime",
        "fixtures/resin-plant.toml",
        "--time",
        "0.9",
        "--time",
        "10",
    ]);
    close(life["mttf"].clone(), 10.981_882_952_704_549, 1e-11);
    close(life["production"].clone(), 380.362_340_945_909, 1e-11);
    close(life["outputs"][0]["production"].clone(), 300.0, 1e-11);
    close(
        life["points"][0]["reliability"].clone(),
        0.979_806_982_435_303_4,
        1e-13,
    );
    close(
        life["points"][1]["reliability"].clone(),
        0.409_595_604_103_396_9,
        1e-13,
    );
}

#[test]
fn cold_standby_is_erlang_in_both_tails() {
    let three = system("A B C = { rate = 1 }", "A | B | C", &standby("A B C", ""));
    close(point(&three, 1e-20).unreliability, 1e-60 / 6.0, 1e-13);
    close(point(&three, 1e-20).density, 0.5e-40, 1e-13);
    close(
        point(&three, 600.0).reliability,
        (-600_f64).exp() * 180_601.0,
        1e-12,
    );
    close(
        point(&three, 5000.0).hazard,
        12_500_000.0 / 12_505_001.0,
        1e-12,
    );
    close(three.lifetime().unwrap().sd, 3_f64.sqrt(), 1e-12);
}

#[test]
fn standby_means() {
    let mean = |components: &str, formula: &str, members, more| {
        system(components, formula, &standby(members, more))
            .lifetime()
            .unwrap()
            .mttf
    };
    close(
        mean(
            &format!("{DOZEN} = {{ rate = 1 }}"),
            &DOZEN.replace(' ', "|"),
            DOZEN,
            "switch = 0.9",
        ),
        10.9,
        1e-12,
    );
    close(
        mean(
            "A B C D E = { rate = 1 }",
            "A|B|C|D|E",
            "A B C D E",
            "dormant = 0.5",
        ),
        2.9,
        1e-12,
    );
    close(
        mean(
            "A B C D E = { rate = 1 }",
            "atleast(3, A, B, C, D, E)",
            "A B C D E",
            "running = 3",
        ),
        1.0,
        1e-12,
    );
    close(
        mean(
            "A = { rate = 1e5 }; B = { rate = 1e-17 }",
            "A | B",
            "A B",
            "",
        ),
        1e17,
        1e-12,
    );
}

#[test]
fn production_is_found_at_each_components_own_scale() {
    let components = "A = { rate = 1e5, output = 1 }; B = { rate = 1e-17, output = 1 }; C = { rate = 1, output = 1 }";
    let life = system(components, "A | B", &standby("A B C", ""))
        .lifetime()
        .unwrap();
    life.outputs
        .iter()
        .zip_eq([1e-5, 1e17, 0.0])
        .for_each(|(output, want)| close(output.production, want, 1e-10));
}

#[test]
fn many_small_groups_multiply() {
    let names = (0..40).map(|i| format!("A{i} B{i}")).join(" ");
    let formula = (0..40).map(|i| format!("(A{i} | B{i})")).join(" & ");
    let rules: String = (0..40)
        .map(|i| standby(&format!("A{i} B{i}"), "") + &common_cause(&format!("A{i} B{i}"), 0.1))
        .collect();
    let system = system(&format!("{names} = {{ rate = 1 }}"), &formula, &rules);
    close(
        system.curve(&[0.1]).unwrap().reliability[0],
        ((-0.1_f64).exp() * 1.09).powi(40),
        1e-12,
    );
}

#[test]
fn cold_standby_of_gamma_lives_is_gamma() {
    let pair = system(
        "A B = { law = 'gamma', shape = 2.5, scale = 1e17 }",
        "A | B",
        &standby("A B", ""),
    );
    let sum = system("A = { law = 'gamma', shape = 5, scale = 1e17 }", "A", "");
    for time in [1e11, 3e17, 1e19] {
        let (got, want) = (point(&pair, time), point(&sum, time));
        close(got.reliability, want.reliability, 1e-8);
        close(got.unreliability, want.unreliability, 1e-8);
        close(got.density, want.density.unwrap(), 1e-8);
    }
}

#[test]
fn cold_standby_adds_means_and_variances_of_any_law() {
    for law in [
        "law = 'weibull', shape = 0.3, scale = 1e-5",
        "law = 'weibull', shape = 1.5, scale = 100, location = 20",
        "law = 'normal', mean = 100, sd = 0.5",
        "law = 'loglogistic', shape = 2.2, scale = 1",
        "law = 'table', times = [0, 100, 200], reliability = [1, 0.76, 0.52]",
    ] {
        let components = format!("A B = {{ {law} }}");
        let one = system(&components, "A", "").lifetime().unwrap();
        let two = system(&components, "A | B", &standby("A B", ""))
            .lifetime()
            .unwrap();
        close(two.mttf, 2.0 * one.mttf, 1e-8);
        close(two.sd, 2_f64.sqrt() * one.sd, 1e-8);
    }
}

#[test]
fn shared_load_on_weibull_lives() {
    let rules = load_sharing("A", "B", "factor = 3") + &load_sharing("B", "A", "factor = 3");
    let pair = system(
        "A B = { law = 'weibull', shape = 2, scale = 1 }",
        "A | B",
        &rules,
    );
    close(
        point(&pair, 1.0).reliability,
        3.0 * (-2_f64).exp() - 2.0 * (-3_f64).exp(),
        1e-8,
    );
}

#[test]
fn forcing_acts_from_time_zero() {
    let mean = |rules: &str, scenario: Scenario| {
        under(
            &model("A B = { rate = 1 }; C = { rate = 2 }", "(A | B) & C", rules),
            &scenario,
        )
        .lifetime()
        .unwrap()
        .mttf
    };
    let (down, up) = (
        |name| Scenario::default().down(name),
        |name| Scenario::default().up(name),
    );
    close(
        mean(&standby("A B", "switch = 0.9"), down("A")),
        0.9 / 3.0,
        1e-12,
    );
    close(mean(&standby("A B", "switch = 0.9"), up("B")), 0.5, 1e-12);
    close(
        mean(&load_sharing("A", "B", "factor = 4"), down("A")),
        1.0 / 6.0,
        1e-12,
    );
    close(mean(&common_cause("A B", 0.5), down("A")), 1.0 / 3.0, 1e-12);
    close(mean(&common_cause("A B", 0.5), up("A")), 0.5, 1e-12);
}

#[test]
fn rules_that_contradict_are_refused() {
    let scratch = Scratch::new();
    for (components, rules, word) in [
        (
            "A B C = { rate = 1 }",
            standby("A B", "") + &standby("C B", ""),
            "two standby groups",
        ),
        (
            "A B C = { rate = 1 }",
            load_sharing("A B", "B", "factor = 2"),
            "failed itself",
        ),
        (
            "A C = { rate = 1 }; B = 0.9",
            load_sharing("A", "B", "factor = 2"),
            "no hazard",
        ),
        (
            "A C = { rate = 1 }; B = { mttf = 2 }",
            common_cause("A B", 0.1),
            "one law",
        ),
        (
            "A C = { rate = 2 }; B = {}",
            common_cause("A B", 0.1),
            "one law",
        ),
        (
            "A B C = { rate = 1 }",
            common_cause("A B", 0.6) + &common_cause("B C", 0.6),
            "more than 1",
        ),
    ] {
        refused(
            &[
                "lifetime",
                &scratch.file("m.toml", model(components, "A | B | C", &rules)),
                "--rate",
                "1",
            ],
            2,
            &[word],
        );
    }
}

#[test]
fn a_group_that_only_simulation_can_answer_says_so() {
    let scratch = Scratch::new();
    let many = format!("{DOZEN} M N");
    for (data, members, more) in [
        (
            "law = 'weibull', shape = 2, scale = 1",
            "A B C D E",
            "running = 2",
        ),
        ("rate = 1", &many, "dormant = 0.5"),
    ] {
        let file = scratch.file(
            "m.toml",
            model(
                &format!("{members} = {{ {data} }}"),
                &members.replace(' ', "|"),
                &standby(members, more),
            ),
        );
        refused(&["lifetime", &file], 3, &["`A`", "--method simulation"]);
        let life = json(&[
            "lifetime",
            &file,
            "--method",
            "simulation",
            "--samples",
            "200",
        ]);
        assert!(life["interval"]["lower"].as_f64() < life["mttf"].as_f64());
    }
}

#[test]
fn laws_with_failures_at_time_0_are_solved_under_rules() {
    // Cold lives add, and each has the mean ∫R from 0, which is μΦ(μ/σ) + σφ(μ/σ).
    for (sd, mean) in [(10, 100.0), (50, 100.424_535_130_841_48)] {
        let pair = format!("A B = {{ law = 'normal', mean = 100, sd = {sd} }}");
        close(
            system(&pair, "A | B", &standby("A B", ""))
                .lifetime()
                .unwrap()
                .mttf,
            2.0 * mean,
            1e-7,
        );
    }
    // Both work at first with chance 0.64, and one alone with 0.32; every hazard is ln 2 until it
    // is doubled.
    let pair = "A B = { law = 'table', times = [0, 1], reliability = [0.8, 0.4] }";
    let rules = load_sharing("A", "B", "factor = 2") + &load_sharing("B", "A", "factor = 2");
    close(
        system(pair, "A | B", &rules).lifetime().unwrap().mttf,
        (0.64 + 0.32 / 2.0) / 2_f64.ln(),
        1e-7,
    );
}

#[test]
fn a_simulated_table_keeps_its_last_value_above_0() {
    let one = system(
        "A = { law = 'table', times = [1, 2], reliability = [0.5, 0] }",
        "A",
        "",
    );
    let life = super::life_with(&one, |options| {
        (options.method, options.samples) = (pathcut::time::LifetimeMethod::Simulation, Some(4000));
        options.time = vec![1.0];
    });
    close(life.points[0].reliability, 0.5, 0.06);
}

fn two_with_two_spares(law: &str, more: &str) -> pathcut::System {
    system(
        &format!("A B C D = {{ {law} }}"),
        "atleast(2, A, B, C, D)",
        &standby("A B C D", &format!("running = 2\n{more}")),
    )
}

#[test]
fn two_running_with_two_spares_that_age() {
    // Each of the two places renews lives of two stages, so it has seen k failures after 2k or 2k + 1
    // stages. The system works until the third failure.
    let system = two_with_two_spares("law = 'gamma', shape = 2, scale = 1", "");
    for time in [0.01, 2.5, 12.0_f64] {
        let stages =
            |count: i32| (1..=count).fold((-time).exp(), |term, k| term * time / f64::from(k));
        let failures = |count: i32| stages(2 * count) + stages(2 * count + 1);
        let chance = |totals: std::ops::Range<i32>| -> f64 {
            totals
                .flat_map(|total| (0..=total).map(move |k| failures(k) * failures(total - k)))
                .sum()
        };
        let answer = system.at(time).unwrap().reliability().unwrap();
        close(answer.reliability, chance(0..3), 1e-7);
        close(answer.unreliability, chance(3..60), 1e-7);
    }
}

#[test]
fn two_spares_that_hardly_age_agree_with_their_markov_chain() {
    let more = "switch = 0.8\ndormant = 0.3";
    let q = |law| {
        two_with_two_spares(law, more)
            .at(0.9)
            .unwrap()
            .reliability()
            .unwrap()
            .unreliability
    };
    close(
        q("law = 'weibull', shape = 1.00000001, scale = 1"),
        q("rate = 1"),
        1e-7,
    );
}
