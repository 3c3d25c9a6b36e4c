//! The structure function at several times in one pass.
//!
//! A diagram takes the times in SIMD lanes. A system with a wide module takes them one by one, on
//! the budget's threads.

use itertools::Itertools;

use super::{Evaluator, MANY_PASSES, Role};
use crate::budget::Budget;
use crate::cache::cached;
use crate::error::{Error, Result, Setting, say};
use crate::numeric::calculus::Real;
use crate::numeric::{LANES, Lanes, Power, Probability, ScaledFloat, Semiring, Trend};
use crate::structure::Structure;
use crate::structure::diagram::{Input, ModularBdd, Program};
use crate::structure::elimination::Digits;
use crate::structure::network::Network;
use crate::structure::preprocess::Body;

/// What a wide system's chances may be off by, where they only go into an integral or a search.
const ROUGHLY: Digits = Digits {
    floor: 1e-42,
    ..Digits::FULL
};

pub(crate) struct OverTime<'a> {
    pub evaluator: Evaluator<'a>,
    /// None if a module is wide.
    compiled: Option<(&'a ModularBdd, &'a Program)>,
}

impl Structure {
    /// Ready for very many passes.
    pub fn over_time<'a>(&'a self, budget: &'a Budget) -> Result<OverTime<'a>> {
        self.over_time_with(false, budget)
    }

    /// The same, if most variables are known to be copies or not.
    pub fn over_time_with<'a>(
        &'a self,
        are_copies: bool,
        budget: &'a Budget,
    ) -> Result<OverTime<'a>> {
        let evaluator = Evaluator::new(self, MANY_PASSES, are_copies, budget)?;
        let compile = |bdd| Ok((bdd, cached(&self.program, || Program::new(bdd, budget))?));
        let compiled = evaluator.whole()?.map(compile).transpose()?;
        Ok(OverTime {
            evaluator,
            compiled,
        })
    }
}

impl OverTime<'_> {
    /// Whether a module is wide. Then a chance below 1e-30 has no digits to spare, and one past the
    /// range of a double is 0.
    pub fn is_wide(&self) -> bool {
        self.compiled.is_none()
    }

    /// The steps of a pass that the caller must pay. Wide modules pay for themselves.
    pub fn cost(&self) -> usize {
        self.compiled
            .map_or(LANES * self.evaluator.roles.len(), |(_, program)| {
                program.cost()
            })
    }

    /// R and Q in so many lanes. `slots` is scratch space.
    pub fn chance(
        &self,
        lanes: usize,
        variable: impl Fn(usize) -> Probability<Lanes> + Sync,
        slots: &mut Vec<Probability<Lanes>>,
    ) -> Result<Probability<Lanes>> {
        if let Some((_, program)) = self.compiled {
            return Ok(program.chance(variable, slots));
        }
        let chance = |lane: usize| {
            let variables = self.each_variable(&|index| variable(index).lane(lane));
            self.evaluator
                .chance_by_modules(&variables, ROUGHLY)
                .map(Trend::steady)
        };
        Ok(self.each_lane(lanes, &chance)?.chance)
    }

    /// The same with the density.
    pub fn trend(
        &self,
        lanes: usize,
        variable: impl Fn(usize) -> Trend<Lanes> + Sync,
        slots: &mut Vec<Trend<Lanes>>,
    ) -> Result<Trend<Lanes>> {
        match self.compiled {
            Some((_, program)) => Ok(program.trend(variable, slots)),
            None => self.each_lane(lanes, &|lane| {
                self.trend_by_modules(&|index| variable(index).lane(lane))
            }),
        }
    }

    /// The same at one time, past underflow.
    pub fn scaled_trend(
        &self,
        variable: impl Fn(usize) -> Trend<ScaledFloat>,
    ) -> Result<Trend<ScaledFloat>> {
        if let Some((_, program)) = self.compiled {
            return Ok(program.trend(variable, &mut Vec::new()));
        }
        let trend = self.trend_by_modules(&|index| variable(index).map(|value| value.value()))?;
        Ok(trend.map(ScaledFloat::from))
    }

    /// R and Q in so many lanes, and ∂R/∂p for each variable.
    pub fn gradient(
        &self,
        lanes: usize,
        variables: &[Probability<Lanes>],
    ) -> Result<(Probability<Lanes>, Vec<Lanes>)> {
        let budget = self.evaluator.budget;
        if let Some((bdd, _)) = self.compiled {
            return bdd.gradient(variables, budget);
        }
        let gradient = |lane: usize| {
            let variables = variables
                .iter()
                .map(|chance| chance.lane(lane))
                .collect_vec();
            self.evaluator.gradient_by_modules(&variables, ROUGHLY)
        };
        let mut system = Trend::steady(Probability::certain(true));
        let mut slopes = vec![Lanes::zero(); variables.len()];
        for (lane, (chance, own)) in budget
            .try_map_parallel(lanes, gradient)?
            .into_iter()
            .enumerate()
        {
            system.set(lane, Trend::steady(chance));
            for (slopes, slope) in slopes.iter_mut().zip(own) {
                slopes.0[lane] = slope;
            }
        }
        Ok((system.chance, slopes))
    }

    /// The power of time with which R falls in the end, from those of the variables.
    pub fn tail(&self, variables: &[Probability<Power>]) -> Result<Power> {
        let Evaluator {
            structure,
            roles,
            budget,
            ..
        } = &self.evaluator;
        let mut modules = Vec::with_capacity(roles.len());
        for (index, module) in structure.modules.iter().enumerate() {
            let power = |input: &Input| *input.pick(variables, &modules);
            modules.push(match (roles[index], &module.body) {
                (Role::Idle, _) => Probability::certain(true),
                (Role::Wide, Body::Network(network)) => Probability {
                    p: slowest_path(
                        network,
                        &module
                            .inputs
                            .iter()
                            .map(|input| power(input).p)
                            .collect_vec(),
                    )?,
                    q: Power::one(),
                },
                (Role::Wide, &Body::Vote(needs)) => {
                    let powers = module.inputs.iter().map(|input| power(input).p.0);
                    Probability {
                        p: Power(powers.sorted_by(f64::total_cmp).take(needs).sum()),
                        q: Power::one(),
                    }
                }
                _ => structure
                    .diagram(index, budget)?
                    .evaluate(|input| power(&module.inputs[input.index()]), budget)?,
            });
        }
        Ok(modules[modules.len() - 1].p)
    }

    /// A value for each variable that is read, by its own number.
    fn each_variable(&self, chance: &dyn Fn(usize) -> Probability) -> Vec<Probability> {
        let mut all = vec![Probability::certain(true); self.evaluator.structure.variables];
        for index in self.evaluator.variables() {
            all[index] = chance(index);
        }
        all
    }

    fn each_lane(
        &self,
        lanes: usize,
        trend: &(dyn Fn(usize) -> Result<Trend> + Sync),
    ) -> Result<Trend<Lanes>> {
        let mut all = Trend::steady(Probability::certain(true));
        for (lane, trend) in self
            .evaluator
            .budget
            .try_map_parallel(lanes, trend)?
            .into_iter()
            .enumerate()
        {
            all.set(lane, trend);
        }
        Ok(all)
    }

    /// The density is the sum of the variables' own, each times its Birnbaum measure.
    fn trend_by_modules(&self, variable: &dyn Fn(usize) -> Trend) -> Result<Trend> {
        let chances = self.each_variable(&|index| variable(index).chance);
        let (chance, slopes) = self.evaluator.gradient_by_modules(&chances, Digits::FULL)?;
        let parts = self
            .evaluator
            .variables()
            .map(|index| variable(index).density * slopes[index]);
        Ok(Trend {
            chance,
            density: parts.sum(),
        })
    }
}

/// The power with which a network's R falls: that of the path set whose chance falls most slowly.
fn slowest_path(network: &Network, inputs: &[Power]) -> Result<Power> {
    /// Powers become whole numbers in this unit. An infinite one is heavier than any sum of others.
    const UNIT: f64 = (1_u64 << 50) as f64;
    const INFINITE: f64 = (1_u64 << 48) as f64;
    let works_with = |is_kept: fn(f64) -> bool| {
        network.sample(|input| [u64::from(is_kept(inputs[input].0))])[0] & 1 == 1
    };
    if works_with(|power| power == 0.0) {
        return Ok(Power::one());
    }
    if !works_with(f64::is_finite) {
        return Ok(Power::zero());
    }
    let weights = inputs
        .iter()
        .map(|power| (power.0.min(INFINITE) * UNIT) as u128)
        .collect_vec();
    let path = network.lightest_path(&weights).ok_or_else(|| {
        Error::limit(
            "between several terminals of so wide a network, heavy tails cannot be followed",
        )
        .advise(say!("use {}", Setting::Method.to("simulation")))
    })?;
    Ok(path
        .iter()
        .fold(Power::one(), |all, &input| all.times(&inputs[input])))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::structure::frontier::Sweep;
    use crate::structure::network::samples::Dice;

    #[test]
    fn the_slowest_path_gives_the_diagrams_tail() {
        let budget = Budget::default();
        let mut compared = 0;
        for seed in 0..100 {
            let mut dice = Dice::new(seed);
            let (network, inputs) = dice.network(6, 6);
            let power = |_| Power([0.0, 0.5, 1.25, 3.0, f64::INFINITY][dice.below(5)]);
            let powers = (0..inputs).map(power).collect_vec();
            if !network.is_undirected() || network.sinks.len() == 2 {
                continue;
            }
            let bdd = Sweep::best(&network, &budget)
                .unwrap()
                .diagram(&budget)
                .unwrap();
            let chance = |input: Input| Probability {
                p: powers[input.index()],
                q: Power::one(),
            };
            assert_eq!(
                slowest_path(&network, &powers).unwrap().0,
                bdd.evaluate(chance, &budget).unwrap().p.0,
                "seed {seed}"
            );
            compared += 1;
        }
        assert!(compared > 20);
    }
}
