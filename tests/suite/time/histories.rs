//! Each kind of dependence against an event-by-event simulation that shares no code with the
//! library.

use pathcut::Scenario;
use rand_xoshiro::Xoshiro256PlusPlus;
use rand_xoshiro::rand_core::{Rng, SeedableRng};

use super::{common_cause, life_with, load_sharing, standby, under};

const NAMES: [&str; 5] = ["A", "B", "C", "D", "E"];
const HISTORIES: usize = 4000;
const TIME: f64 = 0.9;
/// The end of a shift.
const HORIZON: f64 = 2.0;

/// Five components with Weibull lives, each making one unit for each unit of time that it runs.
#[derive(Clone, Debug, Default)]
struct Plant {
    shape: f64,
    scales: [f64; 5],
    /// Those that run for 0.3 and rest for 0.2.
    resting: Vec<usize>,
    cuts: Vec<Vec<usize>>,
    /// Members, how many run, the switch and the dormant speed.
    standby: Option<(Vec<usize>, usize, f64, f64)>,
    /// Who must have failed, the member, the factor and whether it still rests.
    loads: Vec<(Vec<usize>, usize, f64, bool)>,
    /// Members and beta.
    cause: Option<(Vec<usize>, f64)>,
}

#[derive(Clone, Copy, PartialEq)]
enum Status {
    Running,
    Waiting,
    Failed,
}

pub fn uniform(random: &mut impl Rng) -> f64 {
    ((random.next_u64() >> 11) as f64 + 0.5) / (1_u64 << 53) as f64
}

fn names(members: &[usize]) -> Vec<&'static str> {
    members.iter().map(|&member| NAMES[member]).collect()
}

impl Plant {
    fn model(&self) -> String {
        let mut text = String::from("[components]\n");
        for (i, name) in NAMES.iter().enumerate() {
            let duty = if self.resting.contains(&i) {
                ", duty = { on = 0.3, off = 0.2 }"
            } else {
                ""
            };
            text += &format!(
                "{name} = {{ law = 'weibull', shape = {:?}, scale = {:?}, output = 1{duty} }}\n",
                self.shape, self.scales[i]
            );
        }
        text += &format!(
            "[system]\ncuts = {:?}\n",
            self.cuts.iter().map(|cut| names(cut)).collect::<Vec<_>>()
        );
        if let Some((members, running, switch, dormant)) = &self.standby {
            text += &standby(
                &names(members).join(" "),
                &format!("running = {running}\nswitch = {switch:?}\ndormant = {dormant:?}"),
            );
        }
        for (failed, member, factor, rests) in &self.loads {
            text += &load_sharing(
                &names(failed).join(" "),
                NAMES[*member],
                &format!("factor = {factor:?}\nrests = {rests}"),
            );
        }
        text + &self
            .cause
            .iter()
            .map(|(members, beta)| common_cause(&names(members).join(" "), *beta))
            .collect::<String>()
    }

    /// A life and its production, up to the horizon. Every life that is left is drawn afresh at
    /// each event, and each shift is an event.
    fn history(&self, random: &mut impl Rng) -> (f64, f64) {
        let (struck, beta) = self.cause.clone().unwrap_or_default();
        let (group, running, switch, dormant) = self.standby.clone().unwrap_or_default();
        let mut status = [Status::Running; 6];
        group[running..]
            .iter()
            .for_each(|&spare| status[spare] = Status::Waiting);
        // The sixth is the common cause, which wears like its first member.
        let like = |i: usize| {
            if i == 5 {
                struck.first().copied().unwrap_or(0)
            } else {
                i
            }
        };
        let (mut ages, mut now, mut shift, mut made) = ([0.0_f64; 6], 0.0, 0_u32, 0.0);
        while now < HORIZON - 1e-9
            && !self
                .cuts
                .iter()
                .any(|cut| cut.iter().all(|&i| status[i] == Status::Failed))
        {
            let shift_end = 0.5 * f64::from(shift / 2) + if shift % 2 == 0 { 0.3 } else { 0.5 };
            let (mut speeds, mut step, mut failing) = ([0.0; 6], shift_end - now, None);
            for i in (0..6).filter(|&i| status[i] != Status::Failed) {
                let loads = || {
                    self.loads.iter().filter(|load| {
                        load.1 == i && load.0.iter().all(|&j| status[j] == Status::Failed)
                    })
                };
                if shift % 2 == 1 && self.resting.contains(&like(i)) && loads().all(|load| load.3) {
                    continue;
                }
                speeds[i] = if status[i] == Status::Waiting {
                    dormant
                } else {
                    1.0
                };
                let share = if i == 5 {
                    beta
                } else if struck.contains(&i) {
                    1.0 - beta
                } else {
                    1.0
                };
                let (factor, scale) = (
                    share * loads().map(|load| load.2).product::<f64>(),
                    self.scales[like(i)],
                );
                let end = scale
                    * ((ages[i] / scale).powf(self.shape) - uniform(random).ln() / factor)
                        .powf(self.shape.recip());
                if (end - ages[i]) / speeds[i] < step {
                    (step, failing) = ((end - ages[i]) / speeds[i], Some(i));
                }
            }
            made += step
                * (0..5)
                    .filter(|&i| status[i] == Status::Running)
                    .map(|i| speeds[i])
                    .sum::<f64>();
            (0..6).for_each(|i| ages[i] += step * speeds[i]);
            now += step;
            match failing {
                None => shift += 1,
                Some(5) => struck
                    .iter()
                    .chain(&[5])
                    .for_each(|&i| status[i] = Status::Failed),
                Some(i) => status[i] = Status::Failed,
            }
            for &spare in &group {
                if status[spare] == Status::Waiting
                    && group
                        .iter()
                        .filter(|&&i| status[i] == Status::Running)
                        .count()
                        < running
                {
                    status[spare] = if uniform(random) < switch {
                        Status::Running
                    } else {
                        Status::Failed
                    };
                }
            }
        }
        (now, made)
    }

    /// Holds these methods' mean, production and R to 4.5 standard errors.
    fn check(&self, methods: &[&str], random: &mut impl Rng) {
        let histories: Vec<(f64, f64)> = (0..HISTORIES).map(|_| self.history(random)).collect();
        let system = under(&self.model(), &Scenario::default());
        for &method in methods {
            let simulated = method == "simulation";
            let life = life_with(&system, |options| {
                (options.time, options.method) = (vec![TIME], method.parse().unwrap());
                (options.horizon, options.samples) =
                    (Some(HORIZON), simulated.then_some(HISTORIES as u64));
            });
            let agrees = |what: &str, got: f64, of: fn(&(f64, f64)) -> f64| {
                let mean = histories.iter().map(of).sum::<f64>() / HISTORIES as f64;
                let error = histories
                    .iter()
                    .map(|history| (of(history) - mean).powi(2))
                    .sum::<f64>()
                    .sqrt()
                    / HISTORIES as f64;
                let allowed = 4.5 * error * if simulated { 2_f64.sqrt() } else { 1.0 };
                assert!(
                    (got - mean).abs() <= allowed + 1e-3,
                    "{method}: {what} is {got}, not {mean}, in\n{}",
                    self.model()
                );
            };
            agrees("the mean", life.mttf, |history| history.0);
            agrees("the production", life.production.unwrap(), |history| {
                history.1
            });
            agrees("R", life.points[0].reliability, |history| {
                f64::from(history.0 > TIME)
            });
        }
    }
}

fn bridge(shape: f64) -> Plant {
    let cuts = vec![vec![0, 1], vec![3, 4], vec![0, 2, 4], vec![1, 2, 3]];
    Plant {
        shape,
        scales: [1.0, 1.0, 1.5, 2.0, 2.5],
        cuts,
        ..Plant::default()
    }
}

#[test]
fn each_kind_of_dependence_in_a_bridge() {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
    for shape in [1.0, 1.8] {
        for plant in [
            Plant {
                standby: Some((vec![0, 1, 4], 1, 0.8, 0.0)),
                ..bridge(shape)
            },
            Plant {
                standby: Some((vec![3, 1], 1, 1.0, 0.4)),
                ..bridge(shape)
            },
            Plant {
                standby: Some((vec![0, 1], 1, 0.6, 1.0)),
                ..bridge(shape)
            },
            Plant {
                standby: Some((vec![0, 3, 1], 2, 0.9, 0.0)),
                ..bridge(shape)
            },
            Plant {
                loads: vec![(vec![0], 1, 3.0, true), (vec![0, 2], 1, 0.5, true)],
                ..bridge(shape)
            },
            Plant {
                cause: Some((vec![0, 1], 0.3)),
                resting: vec![0, 1, 3],
                ..bridge(shape)
            },
            Plant {
                cause: Some((vec![0, 1], 0.3)),
                standby: Some((vec![0, 1], 1, 1.0, 0.0)),
                ..bridge(shape)
            },
        ] {
            plant.check(&["auto", "simulation"], &mut random);
        }
    }
}

#[test]
fn random_mixtures_of_rules() {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(2);
    for round in 0..16 {
        let mut some = |count: usize| {
            let mut all = [0, 1, 2, 3, 4].map(|i| (random.next_u64(), i));
            all.sort_unstable();
            all[..count]
                .iter()
                .map(|pair| pair.1)
                .collect::<Vec<usize>>()
        };
        // Laws that age, under all rules at once, are for simulation alone.
        let (shape, methods) = if round % 4 == 3 {
            (0.7, ["simulation"])
        } else {
            (1.0, ["auto"])
        };
        let (load, struck) = (some(3), some(2));
        let plant = Plant {
            shape,
            scales: std::array::from_fn(|i| {
                if struck.contains(&i) {
                    1.5
                } else {
                    1.0 + i as f64 / 2.0
                }
            }),
            resting: (0..5)
                .filter(|i| struck.contains(i) == (round % 2 == 0))
                .collect(),
            cuts: vec![some(2), some(3), some(3)],
            standby: Some((
                some(3 + round % 2),
                1 + round / 8,
                0.8,
                [0.0, 0.5, 1.0][round % 3],
            )),
            loads: vec![(
                load[1..2 + round % 2].to_vec(),
                load[0],
                2.5,
                round % 3 == 0,
            )],
            cause: Some((struck, 0.25)).filter(|_| round % 5 > 0),
        };
        plant.check(&methods, &mut random);
    }
}
