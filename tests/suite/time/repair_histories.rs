//! Each rule under repair against an event-by-event simulation that shares no code with the library.

use itertools::Itertools;
use pathcut::Scenario;
use pathcut::time::{AvailabilityOptions, LifetimeMethod, LifetimeOptions};
use rand_xoshiro::Xoshiro256PlusPlus;
use rand_xoshiro::rand_core::{Rng, SeedableRng};

use super::histories::uniform;
use super::{common_cause, load_sharing, standby, under};

const NAMES: [&str; 4] = ["A", "B", "C", "D"];
const HISTORIES: usize = 4000;
/// No test falls on either. By the second, the start is forgotten.
const HORIZON: f64 = 3.1;
const LATE: f64 = 15.1;
/// A figure may be so many standard errors from the histories' mean.
const ERRORS: f64 = 4.5;

#[derive(Clone, Debug)]
struct Plant {
    rates: [f64; 4],
    mttrs: [Option<f64>; 4],
    /// The interval and the first time.
    tests: [Option<(f64, f64)>; 4],
    /// The system works while so many of these do. Each is a series of components.
    needed: usize,
    trains: Vec<Vec<usize>>,
    /// How many of the trains run, the switch and the dormant speed.
    standby: Option<(usize, f64, f64)>,
    /// Who must have failed, the member and the factor.
    loads: Vec<(usize, usize, f64)>,
    /// Members and beta.
    cause: Option<(Vec<usize>, f64)>,
    /// Members and size.
    crew: Option<(Vec<usize>, usize)>,
}

fn two_of_four() -> Plant {
    Plant {
        rates: [0.8, 0.8, 0.5, 1.1],
        mttrs: [0.6, 0.4, 0.9, 0.5].map(Some),
        tests: [None; 4],
        needed: 2,
        trains: (0..4).map(|member| vec![member]).collect(),
        standby: None,
        loads: Vec::new(),
        cause: None,
        crew: None,
    }
}

fn names(members: &[usize], between: &str) -> String {
    members.iter().map(|&member| NAMES[member]).join(between)
}

impl Plant {
    fn model(&self) -> String {
        let mut text = String::from("[components]\n");
        for (i, name) in NAMES.iter().enumerate() {
            text += &format!("{name}.rate = {:?}\n", self.rates[i]);
            if let Some(mttr) = self.mttrs[i] {
                text += &format!("{name}.mttr = {mttr:?}\n");
            }
            if let Some((every, first)) = self.tests[i] {
                text += &format!("{name}.test = {{ every = {every:?}, first = {first:?} }}\n");
            }
        }
        for train in self.trains.iter().filter(|train| train.len() > 1) {
            text += &format!(
                "[blocks.{}]\nformula = '{}'\n",
                names(train, ""),
                names(train, " & ")
            );
        }
        let trains = |between| {
            self.trains
                .iter()
                .map(|train| names(train, ""))
                .join(between)
        };
        text += &format!(
            "[system]\nformula = 'atleast({}, {})'\n",
            self.needed,
            trains(", ")
        );
        if let Some((running, switch, dormant)) = self.standby {
            let keys = format!("running = {running}\nswitch = {switch:?}\ndormant = {dormant:?}");
            text += &standby(&trains(" "), &keys);
        }
        for &(failed, member, factor) in &self.loads {
            text += &load_sharing(
                NAMES[failed],
                NAMES[member],
                &format!("factor = {factor:?}"),
            );
        }
        if let Some((members, beta)) = &self.cause {
            text += &common_cause(&names(members, " "), *beta);
        }
        if let Some((members, size)) = &self.crew {
            text += &format!(
                "[[crew]]\nsize = {size}\nmembers = ['{}']\n",
                names(members, "', '")
            );
        }
        text
    }
}

/// What one history showed.
#[derive(Default)]
struct Record {
    share_down: f64,
    failures: f64,
    down_at_horizon: f64,
    down_late: f64,
    first_failure: f64,
}

enum Event {
    Failure(usize),
    Cause,
    Repair(usize),
}

struct History<'a> {
    plant: &'a Plant,
    failed: [bool; 4],
    /// The failures that are known, in the order in which they were reported.
    reported: Vec<usize>,
    running: Vec<usize>,
    spares: Vec<usize>,
    tests_done: [f64; 4],
}

impl History<'_> {
    fn train_works(&self, train: usize) -> bool {
        self.plant.trains[train]
            .iter()
            .all(|&member| !self.failed[member])
    }

    fn is_down(&self) -> bool {
        (0..self.plant.trains.len())
            .filter(|&train| self.train_works(train))
            .count()
            < self.plant.needed
    }

    fn next_test(&self, member: usize) -> f64 {
        self.plant.tests[member].map_or(f64::INFINITY, |(every, first)| {
            first + every * self.tests_done[member]
        })
    }

    fn events(&self) -> Vec<(f64, Event)> {
        let plant = self.plant;
        let mut events = Vec::new();
        for member in (0..4).filter(|&member| !self.failed[member]) {
            let mut rate = plant.rates[member];
            if let Some((_, beta)) = plant
                .cause
                .as_ref()
                .filter(|(all, _)| all.contains(&member))
            {
                rate *= 1.0 - beta;
            }
            let train = plant
                .trains
                .iter()
                .position(|train| train.contains(&member))
                .unwrap();
            match plant.standby {
                Some((_, _, dormant)) if self.spares.contains(&train) => rate *= dormant,
                Some(_) if !self.running.contains(&train) => rate = 0.0,
                _ => {}
            }
            for &(failed, loaded, factor) in &plant.loads {
                if loaded == member && self.failed[failed] {
                    rate *= factor;
                }
            }
            events.push((rate, Event::Failure(member)));
        }
        if let Some((members, beta)) = &plant.cause {
            events.push((beta * plant.rates[members[0]], Event::Cause));
        }
        let mut busy = 0;
        for &member in &self.reported {
            if let Some((_, size)) = plant.crew.as_ref().filter(|(all, _)| all.contains(&member)) {
                busy += 1;
                if busy > *size {
                    continue;
                }
            }
            events.push((1.0 / plant.mttrs[member].unwrap(), Event::Repair(member)));
        }
        events
    }

    fn fail(&mut self, member: usize) {
        if !self.failed[member] && self.plant.tests[member].is_none() {
            self.reported.push(member);
        }
        self.failed[member] = true;
    }

    fn test(&mut self, member: usize) {
        self.tests_done[member] += 1.0;
        if self.plant.mttrs[member].is_none() {
            self.failed[member] = false;
        } else if self.failed[member] && !self.reported.contains(&member) {
            self.reported.push(member);
        }
    }

    /// Failed trains leave, spares take over, and those that are mended come back.
    fn switch(&mut self, random: &mut impl Rng) {
        let Some((places, switch, _)) = self.plant.standby else {
            return;
        };
        let works = (0..self.plant.trains.len())
            .map(|train| self.train_works(train))
            .collect_vec();
        self.running.retain(|&train| works[train]);
        self.spares.retain(|&train| works[train]);
        while self.running.len() < places && !self.spares.is_empty() {
            let train = self.spares.remove(0);
            if uniform(random) < switch {
                self.running.push(train);
                continue;
            }
            for &member in &self.plant.trains[train] {
                self.failed[member] = true;
                self.reported.push(member);
            }
        }
        for train in 0..works.len() {
            if self.train_works(train)
                && !self.running.contains(&train)
                && !self.spares.contains(&train)
            {
                let has_place = self.running.len() < places;
                if has_place {
                    &mut self.running
                } else {
                    &mut self.spares
                }
                .push(train);
            }
        }
    }

    /// Goes on to the next event or test, and gives its time.
    fn step(&mut self, now: f64, random: &mut impl Rng) -> f64 {
        let events = self.events();
        let total: f64 = events.iter().map(|(rate, _)| rate).sum();
        let next = now - uniform(random).ln() / total;
        let test = (0..4)
            .map(|member| self.next_test(member))
            .fold(f64::INFINITY, f64::min);
        if test < next {
            for member in 0..4 {
                if self.next_test(member) == test {
                    self.test(member);
                }
            }
        } else {
            let mut left = uniform(random) * total;
            let mut falls_on = |rate: f64| {
                left -= rate;
                left <= 0.0
            };
            match events.iter().find(|(rate, _)| falls_on(*rate)).unwrap().1 {
                Event::Failure(member) => self.fail(member),
                Event::Cause => self
                    .plant
                    .cause
                    .iter()
                    .flat_map(|cause| &cause.0)
                    .for_each(|&member| self.fail(member)),
                Event::Repair(member) => {
                    self.failed[member] = false;
                    self.reported.retain(|&other| other != member);
                }
            }
        }
        self.switch(random);
        next.min(test)
    }
}

fn simulate(plant: &Plant, random: &mut impl Rng) -> Record {
    let places = plant.standby.map_or(0, |(places, ..)| places);
    let mut history = History {
        plant,
        failed: [false; 4],
        reported: Vec::new(),
        running: (0..places).collect(),
        spares: (places..plant.trains.len()).collect(),
        tests_done: [0.0; 4],
    };
    let mut record = Record::default();
    let mut now = 0.0;
    while now < LATE || record.first_failure == 0.0 {
        let was_down = history.is_down();
        let next = history.step(now, random);
        if was_down {
            record.share_down += (next.min(HORIZON) - now.min(HORIZON)) / HORIZON;
            record.down_at_horizon += f64::from((now..next).contains(&HORIZON));
            record.down_late += f64::from((now..next).contains(&LATE));
        } else if history.is_down() {
            record.failures += f64::from(next < HORIZON);
            if record.first_failure == 0.0 {
                record.first_failure = next;
            }
        }
        now = next;
    }
    record
}

#[track_caller]
fn agrees(plant: &Plant) {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(17);
    let records = (0..HISTORIES)
        .map(|_| simulate(plant, &mut random))
        .collect_vec();
    let model = plant.model();
    let compare = |what: &str, figure: f64, read: fn(&Record) -> f64| {
        let count = HISTORIES as f64;
        let mean = records.iter().map(read).sum::<f64>() / count;
        let squares: f64 = records
            .iter()
            .map(|record| (read(record) - mean).powi(2))
            .sum();
        let error = squares.sqrt() / count;
        assert!(
            (figure - mean).abs() <= ERRORS * error,
            "{what} is {figure}, not {mean} ± {error}, in\n{model}"
        );
    };

    let system = under(&model, &Scenario::default());
    let mission = AvailabilityOptions::default().horizon(HORIZON);
    let exact = system
        .at(HORIZON)
        .unwrap()
        .availability_with(&mission)
        .unwrap();
    compare("the mean Q", exact.mean_unavailability.unwrap(), |record| {
        record.share_down
    });
    compare(
        "the count of failures",
        exact.expected_failures.unwrap(),
        |record| record.failures,
    );
    compare("Q at the horizon", exact.unavailability, |record| {
        record.down_at_horizon
    });
    let late = match exact.sil {
        Some(_) => {
            system
                .at(LATE)
                .unwrap()
                .availability()
                .unwrap()
                .unavailability
        }
        None => exact.long_run_unavailability,
    };
    compare("the late Q", late, |record| record.down_late);
    let life = system
        .lifetime_with(&LifetimeOptions::default().repair(true).time(&[HORIZON]))
        .unwrap();
    compare("the mean life", life.mttf, |record| record.first_failure);
    compare(
        "the chance of a failure",
        life.points[0].unreliability,
        |record| f64::from(record.first_failure < HORIZON),
    );

    // The library's own simulation is held against its chains, with twice its 95 % interval.
    let simulation = mission.method(LifetimeMethod::Simulation).samples(200);
    let estimate = system.availability_with(&simulation).unwrap();
    for (interval, figure) in [
        (
            estimate.long_run_interval,
            Some(exact.long_run_unavailability),
        ),
        (estimate.frequency_interval, exact.failure_frequency),
        (estimate.mean_interval, exact.mean_unavailability),
    ] {
        let (interval, figure) = (interval.unwrap(), figure.unwrap());
        let miss = (figure - f64::midpoint(interval.lower, interval.upper)).abs();
        assert!(
            miss < interval.upper - interval.lower,
            "{figure} is far from {interval:?} in\n{model}"
        );
    }
}

#[test]
fn independent_components() {
    agrees(&two_of_four());
}

#[test]
fn a_standby_with_a_switch_and_warm_spares() {
    agrees(&Plant {
        standby: Some((2, 0.7, 0.3)),
        ..two_of_four()
    });
}

#[test]
fn trains_that_stand_by() {
    for standby in [(1, 1.0, 0.0), (1, 0.8, 0.4)] {
        agrees(&Plant {
            needed: 1,
            trains: vec![vec![0, 1], vec![2, 3]],
            standby: Some(standby),
            ..two_of_four()
        });
    }
}

#[test]
fn shared_loads() {
    agrees(&Plant {
        loads: vec![(0, 1, 3.0), (1, 0, 2.0), (2, 1, 0.5)],
        ..two_of_four()
    });
}

#[test]
fn a_common_cause() {
    agrees(&Plant {
        needed: 3,
        cause: Some((vec![0, 1], 0.5)),
        ..two_of_four()
    });
}

#[test]
fn crews() {
    for crew in [(vec![0, 1, 2], 1), (vec![0, 1, 2, 3], 2)] {
        agrees(&Plant {
            crew: Some(crew),
            ..two_of_four()
        });
    }
}

#[test]
fn staggered_tests_with_a_common_cause() {
    agrees(&Plant {
        tests: [Some((1.0, 1.0)), Some((1.0, 0.5)), Some((0.75, 0.25)), None],
        mttrs: [None, Some(0.2), None, Some(0.5)],
        cause: Some((vec![0, 1], 0.4)),
        ..two_of_four()
    });
}

#[test]
fn like_members_that_are_lumped() {
    agrees(&Plant {
        rates: [0.9; 4],
        mttrs: [Some(0.4); 4],
        standby: Some((2, 0.8, 0.2)),
        cause: Some((vec![0, 1, 2, 3], 0.1)),
        crew: Some((vec![0, 1, 2, 3], 1)),
        ..two_of_four()
    });
}

#[test]
fn every_rule_at_once() {
    agrees(&Plant {
        tests: [None, None, Some((1.0, 0.5)), None],
        standby: Some((3, 0.8, 0.25)),
        loads: vec![(0, 2, 2.0)],
        cause: Some((vec![0, 1], 0.3)),
        crew: Some((vec![1, 2], 1)),
        ..two_of_four()
    });
}
