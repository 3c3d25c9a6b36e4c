//! Each law, in both tails, against values from mpmath at 60 digits.

use super::{life_with, point, system};
use crate::command::close;

/// A time, with the cumulative hazard and the hazard there.
type Sample = (f64, f64, f64);

/// A law, its mean, and samples.
#[rustfmt::skip]
const LAWS: [(&str, f64, &[Sample]); 10] = [
    (r#"law = "weibull", shape = 1.5, scale = 100, location = 20"#, 110.27452929509336, &[(20.5, 0.00035355339059327376, 0.0010606601717798212), (9000.0, 850.9705000762365, 0.14214429288578562)]),
    (r#"law = "gamma", shape = 2.5, scale = 40"#, 100.0, &[(1e-06, 2.97354014048902e-20, 7.433850298123619e-14), (90.0, 0.7342120418339027, 0.013940528548204862), (50000.0, 1239.58713486522, 0.024970023990388522)]),
    (r#"law = "gamma", shape = 0.01, scale = 1"#, 0.01, &[(1e-30, 0.701274664984798, 1.0163212041733684e+28), (0.5, 5.180222167358926, 2.153206223546326)]),
    (r#"law = "gamma", shape = 400, scale = 1"#, 400.0, &[(250.0, 1.649181254456405e-18, 1.000204485700093e-18), (410.0, 1.1902626689928444, 0.056570702724233396)]),
    (r#"law = "normal", mean = 100, sd = 80"#, 104.04694946443622, &[(1.0, 0.11423394295649898, 0.0025995047056671153), (800.0, 41.381902152945095, 0.11076848074668054), (5000.0, 1880.8154187608347, 0.7658289729791667)]),
    (r#"law = "lognormal", mu = 4, sigma = 1.5"#, 168.17414165184545, &[(0.0001, 6.433086838992655e-19, 3.82454978183227e-14), (1e+30, 945.8202230339313, 2.8938706792778375e-29)]),
    (r#"law = "loglogistic", shape = 3, scale = 70"#, 84.64397033093017, &[(1e-05, 2.9154518950437325e-21, 8.746355685131197e-16), (1000000000000.0, 70.14757762163757, 3e-12)]),
    (r#"law = "nhpp-power", lambda = 2e-7, delta = 2.5"#, 424.26848492115863, &[(0.001, 6.324555320336759e-15, 1.5811388300841897e-11), (305.0, 0.3249223563022403, 0.0026632980024773796)]),
    (r#"law = "nhpp-loglinear", alpha0 = -10, alpha1 = 0.002"#, 1652.462305521106, &[(1e-09, 4.5399929762530257e-14, 4.539992976257565e-05), (6000.0, 3694.505349500444, 7.38905609893065)]),
    (r#"law = "table", times = [0, 100, 200], reliability = [1, 0.76, 0.52]"#, 287.72079547892343, &[(50.0, 0.13721842285088015, 0.002744368457017603), (1000.0, 3.689843441045894, 0.003794896217049037)]),
];

#[test]
fn every_law_keeps_its_precision_in_both_tails() {
    for (law, _, samples) in LAWS {
        let system = system(&format!("A = {{ {law} }}"), "A", "");
        for &(time, cumulative, hazard) in samples {
            let point = point(&system, time);
            close(point.reliability, (-cumulative).exp(), 1e-12);
            close(point.unreliability, -(-cumulative).exp_m1(), 1e-12);
            close(point.hazard, hazard, 1e-12);
            close(point.density, hazard * (-cumulative).exp(), 1e-12);
        }
    }
}

#[test]
fn every_law_has_its_mean_by_integral_by_formula_and_by_simulation() {
    for (law, mean, _) in LAWS {
        let system = system(&format!("A = {{ {law}, mttr = 1 }}"), "A", "");
        close(system.lifetime().unwrap().mttf, mean, 1e-11);
        close(system.availability().unwrap().mean_up_time, mean, 1e-11);
        let sampled = life_with(&system, |options| {
            (options.method, options.samples) = ("simulation".parse().unwrap(), Some(4000))
        });
        assert!(
            (sampled.mttf - mean).abs() < 4.0 * sampled.standard_error.unwrap(),
            "{law}"
        );
    }
}

#[test]
fn no_time_scale_is_assumed() {
    for (shape, scale) in [
        (0.05, 1.0),
        (0.2, 1e-5),
        (1.5, 1e17),
        (50.0, 1e-150),
        (2.0, 1e200),
    ] {
        let law = format!("A = {{ law = 'weibull', shape = {shape:?}, scale = {scale:?} }}");
        let life = system(&law, "A", "").lifetime().unwrap();
        let moment = |order: f64| libm::tgamma(1.0 + order / shape);
        close(life.mttf, scale * moment(1.0), 1e-12);
        close(
            life.sd,
            scale * (moment(2.0) - moment(1.0).powi(2)).sqrt(),
            1e-11,
        );
        close(life.median, scale * 2_f64.ln().powf(shape.recip()), 1e-12);
    }
    let sharp = system("A = { law = 'normal', mean = 1e6, sd = 1e-3 }", "A", "")
        .lifetime()
        .unwrap();
    close(sharp.sd, 1e-3, 1e-7);
}

#[test]
fn the_tails_decide_whether_a_moment_is_finite() {
    let law = |shape: f64| format!("A B = {{ law = 'loglogistic', shape = {shape:?}, scale = 1 }}");
    let life = |shape, formula| system(&law(shape), formula, "").lifetime().unwrap();
    assert_eq!(life(1.0, "A").mttf, f64::INFINITY);
    assert_eq!(life(0.7, "A | B").mttf, f64::INFINITY);
    assert_eq!(life(0.5, "A & B").mttf, f64::INFINITY);
    assert_eq!(life(2.0, "A").sd, f64::INFINITY);
    let angle = std::f64::consts::PI / 1.01;
    close(life(1.01, "A").mttf, angle / angle.sin(), 1e-10);
    close(
        life(0.7, "A & B").mttf,
        libm::tgamma(1.0 / 0.7) * libm::tgamma(2.0 - 1.0 / 0.7) / 0.7,
        1e-11,
    );
    let fading = system(
        "A = { law = 'nhpp-loglinear', alpha0 = 0, alpha1 = -1 }",
        "A",
        "",
    )
    .lifetime()
    .unwrap();
    assert_eq!(fading.mttf, f64::INFINITY);
    close(fading.median, -(1.0 - 2_f64.ln()).ln(), 1e-12);
}

#[test]
fn a_table_that_reaches_zero_ends_the_life() {
    let system = system(
        "A = { law = 'table', times = [0, 1, 2], reliability = [1, 0.5, 0] }",
        "A",
        "",
    );
    close(system.lifetime().unwrap().mttf, 0.5 / 2_f64.ln(), 1e-12);
    let after = point(&system, 1.5);
    assert_eq!(
        (after.reliability, after.density, after.hazard),
        (0.0, Some(0.0), None)
    );
}

#[test]
fn an_infinite_hazard_at_the_start_gives_the_systems_limit() {
    // Two in parallel have Q near t^(2 shape).
    let density = |shape: f64| {
        point(
            &system(
                &format!("A B = {{ law = 'weibull', shape = {shape}, scale = 1 }}"),
                "A | B",
                "",
            ),
            0.0,
        )
        .density
    };
    assert_eq!(
        (density(0.3), density(0.8)),
        (Some(f64::INFINITY), Some(0.0))
    );
    close(density(0.5), 1.0, 1e-12);
}

#[test]
fn a_uniform_life_and_its_spare_have_their_closed_forms() {
    use crate::faults::model;
    let pair =
        "A = { law = 'uniform', min = 0, max = 10 }\nB = { law = 'uniform', min = 0, max = 10 }";
    model(pair, "A | B")
        .ask("lifetime {}")
        .has("/mttf", 20.0 / 3.0, 1e-9);
    // The sum of the two lives has a triangular density.
    model(
        &format!("{pair}\n[[standby]]\nmembers = ['A', 'B']"),
        "A | B",
    )
    .ask("lifetime {} --time 14")
    .has("/mttf", 10.0, 1e-7)
    .has("/points/0/reliability", 0.18, 1e-7);
    model("A = { law = 'uniform', min = 3, max = 3 }", "A").refuses("check {}", &["max", "min"]);
    model(
        "A = { law = 'table', times = [0, 10], reliability = [1, 0] }",
        "A",
    )
    .ask("lifetime {}")
    .says(&["warning", "uniform"]);
}
