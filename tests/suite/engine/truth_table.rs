//! The answers by definition, from every state of a small system.

use std::collections::BTreeMap;

use pathcut::{Method, ReliabilityOptions, SetKind, SetOptions, Sort, System};

use crate::command::close;

/// Components are named `c0`, `c1`, …; bit i of a state says that `ci` works.
pub struct TruthTable {
    pub p: Vec<f64>,
    pub works: Vec<bool>,
}

fn mask(names: &[String]) -> usize {
    names
        .iter()
        .map(|name| 1 << name[1..].parse::<usize>().unwrap())
        .sum()
}

impl TruthTable {
    fn product(&self, set: usize, works: bool) -> f64 {
        (0..self.p.len())
            .filter(|i| set >> i & 1 == 1)
            .map(|i| if works { self.p[i] } else { 1.0 - self.p[i] })
            .product()
    }

    fn chance_that(&self, holds: impl Fn(usize) -> bool) -> f64 {
        (0..self.works.len())
            .filter(|&s| holds(s))
            .map(|s| self.product(s, true) * self.product(!s, false))
            .sum::<f64>()
            + 0.0
    }

    pub fn chance(&self, works: bool) -> f64 {
        self.chance_that(|state| self.works[state] == works)
    }

    fn minimal(&self, works: bool) -> Vec<usize> {
        let decides = |set: usize| {
            self.works[if works {
                set
            } else {
                !set & (self.works.len() - 1)
            }] == works
        };
        let minimal = |&set: &usize| {
            decides(set) && (0..self.p.len()).all(|i| set >> i & 1 == 0 || !decides(set ^ 1 << i))
        };
        (0..self.works.len()).filter(minimal).collect()
    }

    pub fn check_sets(&self, system: &System) {
        for (kind, works) in [(SetKind::Paths, true), (SetKind::Cuts, false)] {
            let (want, mut options) = (self.minimal(works), SetOptions::default());
            options.count = true;
            assert_eq!(
                system.sets(kind, &options).unwrap().count,
                want.len() as u64,
                "{kind:?}"
            );
            let mut got: Vec<usize> = system
                .stream(kind, &options)
                .unwrap()
                .map(|set| mask(&set.unwrap()))
                .collect();
            assert!(got.is_sorted_by_key(|set| set.count_ones()));
            got.sort_unstable();
            assert_eq!(got, want, "{kind:?}");
        }
    }

    pub fn check_narrowed_sets(&self, system: &System, most: usize) {
        for (kind, works) in [(SetKind::Paths, true), (SetKind::Cuts, false)] {
            let mut options = SetOptions::default();
            (options.by_order, options.max_order, options.sort) =
                (true, Some(most), Sort::Probability);
            let mut want = self.minimal(works);
            want.retain(|set| set.count_ones() as usize <= most);
            want.sort_by(|&a, &b| self.product(b, works).total_cmp(&self.product(a, works)));
            let got = system.sets(kind, &options).unwrap();
            assert_eq!(got.sets.len(), want.len());
            for ((set, probability), &want) in
                got.sets.iter().zip(got.probabilities.unwrap()).zip(&want)
            {
                close(probability, self.product(want, works), 1e-12);
                close(probability, self.product(mask(set), works), 1e-12);
            }
            let mut orders = BTreeMap::new();
            want.iter()
                .for_each(|set| *orders.entry(set.count_ones() as usize).or_insert(0) += 1);
            assert_eq!(
                orders,
                got.by_order
                    .unwrap()
                    .iter()
                    .map(|(&order, n)| (order, n.to_u128().unwrap()))
                    .collect()
            );
        }
    }

    pub fn check_methods(&self, system: &System, methods: &[Method]) {
        for &method in methods {
            let mut options = ReliabilityOptions::default();
            (options.method, options.fraction) = (method, method == Method::Diagram);
            let got = system.reliability_with(&options).unwrap();
            close(got.reliability, self.chance(true), 1e-12);
            close(got.unreliability, self.chance(false), 1e-12);
        }
    }

    pub fn check_bounds(&self, system: &System) {
        let (paths, cuts, bounds) = (
            self.minimal(true),
            self.minimal(false),
            system.bounds().unwrap(),
        );
        let weights = |sets: &[usize], works| {
            sets.iter()
                .map(|&set| self.product(set, works))
                .collect::<Vec<f64>>()
        };
        let (working, failed) = (weights(&paths, true), weights(&cuts, false));
        let near = |got: f64, want: f64| assert!((got - want).abs() < 1e-12, "{got} is not {want}");

        let min_max = bounds.min_max.as_ref().unwrap().get().unwrap();
        near(min_max.lower, working.iter().copied().fold(0.0, f64::max));
        near(
            min_max.unreliability.lower,
            failed.iter().copied().fold(0.0, f64::max),
        );
        let product = bounds.product.as_ref().unwrap().get().unwrap();
        near(product.lower, failed.iter().map(|w| 1.0 - w).product());
        near(
            product.unreliability.lower,
            working.iter().map(|w| 1.0 - w).product(),
        );
        let bonferroni = bounds.bonferroni.as_ref().unwrap().get().unwrap();
        let pairs = (0..cuts.len()).flat_map(|i| (0..i).map(move |j| (i, j)));
        let (first, second): (f64, f64) = (
            failed.iter().sum(),
            pairs
                .map(|(i, j)| self.product(cuts[i] | cuts[j], false))
                .sum(),
        );
        near(bonferroni.unreliability.upper, first.min(1.0));
        near(
            bonferroni.unreliability.lower,
            (first - second).clamp(0.0, 1.0),
        );
        let frechet = bounds.frechet.as_ref().unwrap().get().unwrap();
        let least_sum = |sets: &[usize], works| {
            let members = |set: usize| (0..self.p.len()).filter(move |i| set >> i & 1 == 1);
            let sum = |&set: &usize| members(set).map(|i| self.product(1 << i, works)).sum();
            sets.iter().map(sum).fold(1.0, f64::min)
        };
        near(frechet.lower, 1.0 - least_sum(&paths, false));
        near(frechet.upper, least_sum(&cuts, true));
        for bound in [frechet, min_max, product, bonferroni] {
            assert!((bound.lower - 1e-12..=bound.upper + 1e-12).contains(&self.chance(true)));
        }
    }

    pub fn check_single_points(&self, system: &System) {
        let want: usize = self
            .minimal(false)
            .into_iter()
            .filter(|cut| cut.count_ones() == 1)
            .sum();
        assert_eq!(
            mask(&system.analyze().unwrap().single_points_of_failure),
            want
        );
    }
}
