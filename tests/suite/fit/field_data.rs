//! Late entry and inspections, against closed forms and likelihoods that are summed unit by unit.

use std::f64::consts::{SQRT_2, TAU};

use pathcut::life_data::{Distribution, Estimator, Fit, FitOptions, LawFit, Records};
use rand_xoshiro::Xoshiro256PlusPlus;
use rand_xoshiro::rand_core::{Rng, SeedableRng};

use super::fit;
use crate::command::close;

/// It failed after `from` and by `to`, which is infinite if it still runs.
#[derive(Clone, Copy)]
struct Unit {
    entry: f64,
    from: f64,
    to: f64,
}

/// Which share of the units enter late, and which share of the failures are seen as they happen.
#[derive(Clone, Copy)]
struct Watch {
    late: f64,
    exact: f64,
}

const ENTRIES: Watch = Watch {
    late: 1.0,
    exact: 1.0,
};
const INSPECTIONS: Watch = Watch {
    late: 0.0,
    exact: 0.0,
};
const MIXED: Watch = Watch {
    late: 0.5,
    exact: 0.3,
};

/// Weibull lives of shape 2.5 and scale 10. Each unit is inspected three times at a period of its
/// own, and all ages are multiples of `tick`.
fn fleet(watch: Watch, count: usize, tick: f64, seed: u64) -> Vec<Unit> {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
    let mut uniform = || ((random.next_u64() >> 12) as f64 + 0.5) / (1_u64 << 52) as f64;
    let rounded = |age: f64| (age / tick).ceil() * tick;
    let mut units = Vec::new();
    while units.len() < count {
        let life = rounded(10.0 * (-uniform().ln()).powf(0.4));
        let entry = if uniform() < watch.late {
            rounded(1.0 + 7.0 * uniform())
        } else {
            0.0
        };
        let period = rounded(1.0 + 3.0 * uniform());
        let found = entry + period * ((life - entry) / period).ceil();
        let last = entry + 3.0 * period;
        let (from, to) = match life {
            _ if life <= entry => continue,
            _ if life > last => (last, f64::INFINITY),
            _ if uniform() < watch.exact => (life, life),
            _ => (found - period, found),
        };
        units.push(Unit { entry, from, to });
    }
    units
}

/// A power of two, so that sums of ages are exact.
const FINE: f64 = 1.0 / 1_048_576.0;

fn fitted(units: &[Unit], laws: &[Distribution]) -> Fit {
    let column = |of: fn(&Unit) -> f64| units.iter().map(of).collect::<Vec<_>>();
    let (from, to, entry) = (
        column(|at| at.from),
        column(|at| at.to),
        column(|at| at.entry),
    );
    let (ones, zeros) = (vec![1; units.len()], vec![0; units.len()]);
    let records = Records::from_inspections(&from, &to, &ones, &zeros, Some(&entry)).unwrap();
    records
        .fit_with(&FitOptions::default().law(laws.to_vec()).no_test(true))
        .unwrap()
}

/// R and the density, from the textbook formulas.
fn survival(law: Distribution, parameters: &[f64], time: f64) -> (f64, f64) {
    let normal = |z: f64, width: f64| {
        (
            0.5 * libm::erfc(z / SQRT_2),
            (-0.5 * z * z).exp() / TAU.sqrt() / width,
        )
    };
    match (law, parameters) {
        (_, &[rate]) => ((-rate * time).exp(), rate * (-rate * time).exp()),
        (_, &[shape, scale, location]) => survival(
            Distribution::Weibull,
            &[shape, scale],
            (time - location).max(0.0),
        ),
        (Distribution::Weibull, &[shape, scale]) => {
            let power = (time / scale).powf(shape);
            ((-power).exp(), shape / time * power * (-power).exp())
        }
        (Distribution::Loglogistic, &[shape, scale]) => {
            let power = (time / scale).powf(shape);
            (
                1.0 / (1.0 + power),
                shape / time * power / (1.0 + power).powi(2),
            )
        }
        (Distribution::Normal, &[mean, sd]) => normal((time - mean) / sd, sd),
        (Distribution::Lognormal, &[mu, sigma]) => normal((time.ln() - mu) / sigma, sigma * time),
        (Distribution::Gamma, &[shape, scale]) => {
            let x = time / scale;
            let mut term = x.powf(shape) * (-x).exp() / libm::tgamma(shape + 1.0);
            let density = term * shape / time;
            let mut failed = 0.0;
            for index in 1..200 {
                failed += term;
                term *= x / (shape + f64::from(index));
            }
            (1.0 - failed, density)
        }
        _ => unreachable!(),
    }
}

fn log_likelihood(law: Distribution, parameters: &[f64], units: &[Unit]) -> f64 {
    let r = |time: f64| survival(law, parameters, time).0;
    let each = |&Unit { entry, from, to }: &Unit| {
        let chance = match to {
            f64::INFINITY => r(from),
            _ if from == to => survival(law, parameters, to).1,
            _ => r(from) - r(to),
        };
        (chance / if entry > 0.0 { r(entry) } else { 1.0 }).ln()
    };
    units.iter().map(each).sum()
}

fn values(fit: &LawFit) -> Vec<f64> {
    fit.parameters
        .iter()
        .map(|(_, estimate)| estimate.value)
        .collect()
}

/// The highest value of a function with one peak between two ends.
fn peak(function: impl Fn(f64) -> f64, mut low: f64, mut high: f64) -> f64 {
    for _ in 0..30 {
        let third = (high - low) / 3.0;
        if function(low + third) < function(high - third) {
            low += third;
        } else {
            high -= third;
        }
    }
    function(low)
}

#[test]
fn every_law_is_at_the_top_of_its_likelihood() {
    for watch in [ENTRIES, INSPECTIONS, MIXED] {
        let units = fleet(watch, 200, FINE, 1);
        let mut laws = fitted(&units, &[]).laws;
        laws.extend(fitted(&units, &[Distribution::Weibull3]).laws);
        assert_eq!(laws.len(), 7);
        for law in &laws {
            let top = log_likelihood(law.law, &values(law), &units);
            close(law.log_likelihood, top, 1e-10);
            for index in 0..law.parameters.len() {
                for factor in [0.9999, 1.0001] {
                    let mut moved = values(law);
                    moved[index] *= factor;
                    assert!(log_likelihood(law.law, &moved, &units) < top, "{}", law.law);
                }
            }
        }
    }
}

#[test]
fn intervals_end_where_the_profile_likelihood_has_fallen_by_half_of_chi_square() {
    for watch in [ENTRIES, INSPECTIONS, MIXED] {
        let units = fleet(watch, 60, FINE, 2);
        let result = fitted(&units, &[]);
        assert_eq!(result.laws.len(), 6);
        for law in result.laws.iter().filter(|law| law.parameters.len() == 2) {
            let [first, second] = [0, 1].map(|index| law.parameters[index].1.interval.unwrap());
            for end in [first.lower, first.upper] {
                let at = |other: f64| log_likelihood(law.law, &[end, other], &units);
                let profile = peak(at, 0.9 * second.lower, 1.1 * second.upper);
                close(law.log_likelihood.unwrap() - profile, 3.841459 / 2.0, 2e-3);
            }
        }
    }
}

#[test]
fn a_large_fleet_gives_its_law_back_with_and_without_one() {
    let result = fitted(&fleet(MIXED, 5000, FINE, 3), &[Distribution::Weibull]);
    close(values(&result.laws[0])[0], 2.5, 0.04);
    close(values(&result.laws[0])[1], 10.0, 0.02);
    assert!(result.notes.is_empty() && result.points.len() > 500);
    for point in &result.points {
        let (r, _) = survival(Distribution::Weibull, &[2.5, 10.0], point.time);
        assert!((point.reliability - r).abs() < 0.03, "{point:?}");
    }
}

/// R at the ages 0 to `last` by Turnbull's own iteration, with a mass in every whole year and with
/// the unseen companions of each unit that entered late.
fn self_consistent(units: &[Unit], last: usize) -> Vec<f64> {
    let mut masses = vec![1.0 / (last + 1) as f64; last + 1];
    for _ in 0..4000 {
        let mut expected = vec![0.0; last + 1];
        for unit in units {
            let start = unit.from as usize - usize::from(unit.from == unit.to);
            let within = start..(unit.to as usize).min(last + 1);
            let chance: f64 = masses[within.clone()].iter().sum();
            within.for_each(|year| expected[year] += masses[year] / chance);
            let entering: f64 = masses[unit.entry as usize..].iter().sum();
            (0..unit.entry as usize).for_each(|year| expected[year] += masses[year] / entering);
        }
        let total: f64 = expected.iter().sum();
        masses = expected.iter().map(|count| count / total).collect();
    }
    (0..=last).map(|age| masses[age..].iter().sum()).collect()
}

#[test]
fn turnbulls_estimate_is_the_limit_of_his_iteration() {
    for watch in [INSPECTIONS, MIXED] {
        let units = fleet(watch, 60, 1.0, 4);
        let result = fitted(&units, &[Distribution::Exponential]);
        let reliability = self_consistent(&units, 21);
        assert_eq!(result.estimator, Some(Estimator::Turnbull));
        assert!(result.points.len() > 4);
        for point in &result.points {
            let expected = reliability[point.time as usize];
            assert!(
                (point.reliability - expected).abs() < 1e-4,
                "{point:?}, not {expected}"
            );
        }
    }
}

#[track_caller]
fn assert_reliabilities(table: &str, options: &[&str], expected: &[f64]) {
    let result = fit(table, &[options, &["--law", "exponential"]].concat());
    let points = result["points"].as_array().unwrap();
    assert_eq!(points.len(), expected.len());
    for (point, &r) in points.iter().zip(expected) {
        close(point["reliability"].clone(), r, 1e-6);
    }
}

#[test]
fn units_inspected_once_give_the_isotonic_regression_of_their_shares() {
    // 3 of 10 by age 1 and 1 of 10 by age 2 are pooled.
    let table = "from,to,failures,censored\n0,1,3,7\n0,2,1,9\n0,3,6,4\n";
    assert_reliabilities(table, &[], &[0.8, 0.4]);
}

#[test]
fn a_life_table_gives_the_product_of_its_surviving_shares() {
    let table = "from,to,failures,censored\n0,1,2,8\n1,2,5,1\n2,3,1,3\n";
    for options in [&[][..], &["--estimator", "turnbull"]] {
        assert_reliabilities(table, options, &[0.9, 0.45, 0.3375]);
    }
}

#[test]
fn a_unit_is_at_risk_only_after_its_entry() {
    // At risk: three at age 5, since the entry at 5 comes after; three at 7; two at 9.
    let table = "entry,time,failed\n1,5,1\n2,7,1\n2,6,0\n5,9,1\n6,12,0\n";
    assert_reliabilities(table, &[], &[2.0 / 3.0, 4.0 / 9.0, 2.0 / 9.0]);
    assert_reliabilities(
        table,
        &["--estimator", "mean-ranks"],
        &[0.75, 0.5625, 0.375],
    );

    let result = fit(table, &["--law", "exponential"]);
    close(
        result["laws"]["exponential"]["rate"].clone(),
        3.0 / 23.0,
        1e-12,
    );
    assert_eq!(result["earliest_entry"], 1.0);
    close(result["intervals"][0]["density"].clone(), 1.0 / 12.0, 1e-12);
}

#[test]
fn entries_before_the_first_failure_leave_the_median_ranks() {
    let expected = [1.0, 2.0, 3.0].map(|rank| 1.0 - (rank - 0.3) / 3.4);
    assert_reliabilities(
        "entry,time\n1,5\n0,7\n2,9\n",
        &["--estimator", "median-ranks"],
        &expected,
    );
}

#[test]
fn a_likelihood_without_a_maximum_gives_no_law() {
    // Every unit may have failed at the age of 3.
    let result = fit("from,to\n0,4\n2,5\n1,\n", &["--law", "weibull"]);
    assert!(
        result["unfitted"]["weibull"]
            .as_str()
            .unwrap()
            .contains("no maximum")
    );

    // The hazard falls faster than 1/t, which no Weibull or gamma law does.
    let table = "entry,time,failed\n10,10.1,1\n10,10.2,1\n10,10.5,1\n10,11,1\n10,500,0\n10,900,0\n";
    assert_eq!(fit(table, &[])["laws"].as_object().unwrap().len(), 1);
}
