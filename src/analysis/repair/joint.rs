//! The whole system under repair: independent groups, joined through the decision diagram.
//!
//! Each group's patterns become a few independent variables, as they do without repair. So the cost
//! is the sum of the groups', and not their product.
//!
//! The rate at which the system fails is the rate at which Q would grow if only failures happened. It
//! goes through the diagram as a derivative, which for independent components is the sum of their
//! own rates times their Birnbaum measures (Barlow and Proschan 1975).

use std::borrow::Cow;
use std::sync::Arc;

use foldhash::HashMap;
use itertools::Itertools;

use super::calendar::since_last;
use super::chain::Chain;
use super::course::Course;
use super::group::{Group, Ties};
use super::markov::Generator;
use super::patterns::Patterns;
use super::{Calendar, Regime};
use crate::analysis::dependence::{Classes, choice, marks};
use crate::analysis::{Life, Property, System};
use crate::error::Result;
use crate::model::expression::{Expression, Rhythm};
use crate::model::{ProofTest, SuccessGraph, Wiring};
use crate::numeric::{LANES, Lanes, Probability, Trend};
use crate::sorting::Arranged;
use crate::structure::Structure;

/// A group with more patterns than this is worth a search for those that the structure cannot tell
/// apart.
const FEW_PATTERNS: usize = 32;
/// The values of variables that are held at once.
const VALUES_AT_ONCE: usize = 1 << 20;
/// Less work than this is not worth threads.
const WORTH_THREADS: usize = 20_000;

pub(crate) struct Joint<'a> {
    system: &'a System,
    /// Over the components and the groups' variables. None if it is the system's own.
    structure: Option<Structure>,
    variables: usize,
    /// The components that matter, and need no chain.
    alone: Vec<(usize, Alone)>,
    groups: Vec<Solved>,
    pub calendar: Calendar,
}

enum Alone {
    /// It has a fixed probability, or is repaired at once.
    Serviced(Life),
    /// It has this constant rate, and each test leaves it as new.
    Tested(f64, ProofTest),
    /// An Open-PSA expression that no chain stands for.
    Curve(Arc<Expression>, Rhythm),
}

struct Solved {
    course: Course,
    tally_of: Vec<usize>,
    /// For each tally, its classes, each with its probability.
    classes_of: Vec<Vec<(usize, f64)>>,
    /// The failures that change the tally: from a state, to a tally, at a rate.
    failures: Vec<(usize, usize, f64)>,
    variables: std::ops::Range<usize>,
}

/// The system at one time.
pub(crate) struct Moment {
    pub chance: Probability,
    /// Its failures per unit of time; NaN if some variable that tells has none.
    pub intensity: f64,
}

impl<'a> Joint<'a> {
    /// Of the system's structure, or of another `wiring` of its components.
    pub fn new(system: &'a System, wiring: Option<&Wiring>) -> Result<Self> {
        let budget = &system.budget;
        let other = wiring
            .map(|wiring| Structure::new(wiring, &system.forced, budget))
            .transpose()?;
        let structure = other.as_ref().map_or_else(|| system.structure(), Ok)?;
        let ties = Ties::new(system)?;
        let mut joint = Self {
            system,
            structure: None,
            variables: system.forced.len(),
            alone: Vec::new(),
            groups: Vec::new(),
            calendar: Calendar::default(),
        };

        let used = structure.used();
        let mut chained = Vec::new();
        for component in used.iter().positions(|&is_used| is_used) {
            match alone(system, component)?.filter(|_| !ties.has_rules(component)) {
                Some(alone) => joint.alone.push((component, alone)),
                None => chained.push(component),
            }
        }
        let twins_of = |structure: &Structure| {
            if chained.is_empty() {
                Vec::new()
            } else {
                structure.twin_numbers()
            }
        };
        let twins = twins_of(structure);
        // Another wiring looks at the same chains, in which the system's twins queue alike.
        let own_twins = match wiring {
            Some(_) => Cow::Owned(twins_of(system.structure()?)),
            None => Cow::Borrowed(&twins),
        };
        let mut formulas = Vec::new();
        for leader in ties.leaders(chained) {
            let group = ties.group(&[leader], &own_twins, true)?;
            let own = joint.add_group(&group, structure, &twins)?;
            formulas.extend(own.into_iter().filter(|&(component, _)| used[component]));
        }

        let of_groups = joint
            .groups
            .iter()
            .flat_map(|group| &group.course.calendar.tests);
        let of_curves = joint.alone.iter().flat_map(|(_, alone)| match alone {
            Alone::Curve(_, rhythm) => &rhythm.tests[..],
            Alone::Tested(_, test) => std::slice::from_ref(test),
            Alone::Serviced(_) => &[],
        });
        joint.calendar = Calendar::of(of_groups.chain(of_curves).copied());
        joint.structure = other;
        if !formulas.is_empty() {
            let wiring: Cow<Wiring> = wiring
                .unwrap_or(&system.model.wiring)
                .without_shared_risks();
            let mut forced = system.forced.to_vec();
            forced.resize(joint.variables, None);
            joint.structure = Some(Structure::new(
                &wiring.substitute(formulas),
                &forced,
                budget,
            )?);
        }
        Ok(joint)
    }

    /// Gives each member's formula over the group's variables.
    fn add_group(
        &mut self,
        group: &Group,
        structure: &Structure,
        twins: &[usize],
    ) -> Result<Vec<(usize, SuccessGraph)>> {
        let budget = &self.system.budget;
        let chain = Chain::of(group, &|states| vec![false; states.len()], budget)?;
        let Patterns {
            tally_of,
            of_tally,
            failed,
        } = Patterns::of(group, &chain, twins)?;
        let marks = match failed.len() {
            count @ ..=FEW_PATTERNS => (0..count as u64).collect(),
            _ => marks(
                structure.bdd(budget)?,
                self.system.forced.len(),
                &group.components,
                &failed,
                budget,
            )?,
        };
        let classes = Classes::new(self.groups.len(), &failed, &marks, self.variables);
        let by_class = |patterns: Vec<(usize, f64)>| {
            let mut shares: HashMap<usize, f64> = HashMap::default();
            for (pattern, share) in patterns {
                *shares.entry(classes.of_state[pattern]).or_default() += share;
            }
            shares
                .into_iter()
                .arranged_by_key(|&(class, _)| class)
                .collect_vec()
        };
        let classes_of = of_tally.into_iter().map(by_class).collect_vec();
        let failures = chain
            .failures
            .iter()
            .map(|jump| (jump.from as usize, tally_of[jump.to as usize], jump.rate));
        let failures = failures
            .filter(|&(from, to, _)| classes_of[tally_of[from]] != classes_of[to])
            .collect();

        let generator = Generator::new(
            chain.states.len(),
            chain.failures.iter().chain(&chain.repairs).copied(),
        );
        self.variables = classes.variables.end;
        self.groups.push(Solved {
            course: Course::new(
                generator,
                chain.starts.into_iter(),
                group.calendar.clone(),
                chain.tests,
            ),
            tally_of,
            classes_of,
            failures,
            variables: classes.variables.clone(),
        });
        let formula = |(member, &component)| (component, choice(&classes, &failed, member));
        Ok(group.components.iter().enumerate().map(formula).collect())
    }

    fn structure(&self) -> Result<&Structure> {
        self.structure
            .as_ref()
            .map_or_else(|| self.system.structure(), Ok)
    }

    /// The shortest and the longest time in which a repair makes itself felt.
    pub fn time_scales(&self) -> (f64, f64) {
        let chains = self
            .groups
            .iter()
            .map(|group| group.course.generator.instant());
        let chains = chains.chain(self.alone.iter().filter_map(|(_, alone)| match alone {
            Alone::Tested(rate, _) => Some(rate.recip()),
            _ => None,
        }));
        let repairs = self
            .system
            .model
            .components
            .iter()
            .filter_map(|component| component.mttr);
        let repairs = repairs.filter(|&mttr| mttr > 0.0);
        let shortest = chains
            .clone()
            .chain(repairs.clone())
            .fold(f64::INFINITY, f64::min);
        let longest = repairs.reduce(f64::max).or(chains.reduce(f64::min));
        (shortest, longest.unwrap_or(1.0))
    }

    /// Whether each component with data is repaired by itself and at once, even if it does not matter.
    pub fn are_all_alone(&self) -> Result<bool> {
        let ties = Ties::new(self.system)?;
        let is_alone = |component: usize| {
            let own = alone(self.system, component);
            matches!(own, Ok(Some(Alone::Serviced(_))) | Err(_)) && !ties.has_rules(component)
        };
        Ok((0..self.system.forced.len()).all(is_alone))
    }

    /// A component that matters, and whose law ages.
    pub fn ageing(&self) -> Option<usize> {
        let ages = |alone: &Alone| matches!(alone, Alone::Serviced(Life::Timed(law)) if law.constant_rate().is_none());
        self.alone
            .iter()
            .find(|(_, alone)| ages(alone))
            .map(|&(component, _)| component)
    }

    /// Each variable's chance at each time, with its failures per unit of time.
    fn variables_at(&self, times: &[f64], regime: Regime) -> Result<Vec<Vec<Trend>>> {
        let system = self.system;
        let mut all =
            vec![vec![Trend::steady(Probability::certain(true)); self.variables]; times.len()];
        for (&time, variables) in times.iter().zip(&mut all) {
            let mut before: Option<(&Life, Option<f64>, Trend)> = None;
            for (component, alone) in &self.alone {
                let mttr = system.model.components[*component].mttr;
                variables[*component] = match (alone, before) {
                    // Like components often stand side by side, and are then solved once.
                    (Alone::Serviced(life), Some((other, its_mttr, trend)))
                        if (life, mttr) == (other, its_mttr) =>
                    {
                        trend
                    }
                    (Alone::Serviced(life), _) => {
                        let trend = system.service(
                            *component,
                            life,
                            (regime == Regime::FromNew).then_some(time),
                        )?;
                        before = Some((life, mttr, trend));
                        trend
                    }
                    (&Alone::Tested(rate, test), _) => {
                        let chance = Probability::from_cumulative_hazard(
                            rate * since_last(test, time, regime),
                        );
                        Trend {
                            chance,
                            density: rate * chance.p,
                        }
                    }
                    (Alone::Curve(curve, rhythm), _) => Trend {
                        chance: curve.chance(if regime == Regime::Settled {
                            settled(rhythm, time)
                        } else {
                            time
                        })?,
                        density: f64::NAN,
                    },
                };
            }
        }

        let of_group = |index: usize| self.groups[index].trends(times, regime, system);
        let work: usize = self
            .groups
            .iter()
            .map(|group| group.course.generator.size() * times.len())
            .sum();
        let trends = if work < WORTH_THREADS {
            (0..self.groups.len()).map(of_group).collect()
        } else {
            system.budget.try_map_parallel(self.groups.len(), of_group)
        };
        for (group, trends) in self.groups.iter().zip(trends?) {
            for (variables, own) in all.iter_mut().zip(trends) {
                variables[group.variables.clone()].copy_from_slice(&own);
            }
        }
        Ok(all)
    }

    /// The chances at one time.
    pub fn chance(&self, time: f64) -> Result<Probability> {
        let variables = self.variables_at(&[time], Regime::FromNew)?.swap_remove(0);
        let chances = variables.iter().map(|trend| trend.chance).collect_vec();
        self.structure()?
            .evaluator(&self.system.budget)?
            .chance(&chances)
    }

    /// The long run of a system without tests.
    pub fn stationary(&self) -> Result<Moment> {
        let variables = self.variables_at(&[0.0], Regime::Settled)?.swap_remove(0);
        let chances = variables.iter().map(|trend| trend.chance).collect_vec();
        let (chance, slopes) = self
            .structure()?
            .evaluator(&self.system.budget)?
            .gradient(&chances)?;
        let parts = variables
            .iter()
            .zip(slopes)
            .filter(|&(_, slope)| slope != 0.0);
        self.moment(
            chance,
            parts.fold(0.0, |sum, (own, slope)| sum + own.density * slope),
        )
    }

    /// With negations, a repair can fail the system too, and failures are not counted.
    fn moment(&self, chance: Probability, intensity: f64) -> Result<Moment> {
        let is_counted = self.system.has(Property::Coherence)? && !intensity.is_nan();
        Ok(Moment {
            chance,
            intensity: if is_counted {
                intensity.max(0.0)
            } else {
                f64::NAN
            },
        })
    }

    /// The system at many times.
    pub fn moments(&self, times: &[f64], regime: Regime) -> Result<Vec<Moment>> {
        let budget = &self.system.budget;
        let function = self.structure()?.over_time(budget)?;
        let mut moments = Vec::with_capacity(times.len());
        let mut slots = Vec::new();
        for times in times.chunks((VALUES_AT_ONCE / self.variables.max(1)).max(LANES)) {
            for few in self.variables_at(times, regime)?.chunks(LANES) {
                budget.spend(function.cost())?;
                let variable = |index: usize| {
                    let mut lanes = Trend::<Lanes>::steady(Probability::certain(true));
                    few.iter()
                        .enumerate()
                        .for_each(|(lane, all)| lanes.set(lane, all[index]));
                    lanes
                };
                let system = function.trend(few.len(), variable, &mut slots)?;
                for Trend { chance, density } in (0..few.len()).map(|lane| system.lane(lane)) {
                    moments.push(self.moment(chance, density)?);
                }
            }
        }
        Ok(moments)
    }

    /// The components that matter, and whose failures cannot be counted.
    pub fn uncounted(&self) -> Result<Vec<usize>> {
        let variables = self
            .variables_at(&[self.calendar.origin()], Regime::Settled)?
            .swap_remove(0);
        let components = self.alone.iter().map(|&(component, _)| component);
        Ok(components
            .filter(|&component| variables[component].density.is_nan())
            .collect())
    }
}

/// None if the component needs a chain even by itself.
fn alone(system: &System, component: usize) -> Result<Option<Alone>> {
    let given = &system.model.components[component];
    Ok(match system.life(component)? {
        Life::Timed(law)
            if given.duty.is_some_and(|duty| duty.off > 0.0)
                && law.constant_rate() != Some(0.0) =>
        {
            return Err(system.no_duty_under_repair(component));
        }
        Life::Timed(law) if given.test.is_some() => {
            let is_mended_at_once = given.mttr.unwrap_or(0.0) == 0.0;
            let rate = law
                .constant_rate()
                .filter(|&rate| rate > 0.0 && is_mended_at_once);
            rate.zip(given.test)
                .map(|(rate, test)| Alone::Tested(rate, test))
        }
        Life::Curve(curve) if curve.as_upkeep().is_some() => None,
        Life::Curve(curve) => {
            let rhythm = curve
                .rhythm()
                .ok_or_else(|| system.no_law_under_repair(component))?;
            Some(Alone::Curve(curve, rhythm))
        }
        life => Some(Alone::Serviced(life)),
    })
}

/// A late time at the same place among an expression's tests.
fn settled(rhythm: &Rhythm, time: f64) -> f64 {
    let period = Calendar::of(rhythm.tests.iter().copied()).period();
    time + period.map_or(rhythm.settles_by, |period| {
        (rhythm.settles_by / period).ceil() * period
    })
}

impl Solved {
    /// For each time, the group's variables.
    fn trends(&self, times: &[f64], regime: Regime, system: &System) -> Result<Vec<Vec<Trend>>> {
        let mut trends = vec![Vec::new(); times.len()];
        self.course.follow(
            times,
            regime,
            |place, states| trends[place] = self.variables_of(states),
            &system.budget,
        )?;
        Ok(trends)
    }

    fn variables_of(&self, states: &[f64]) -> Vec<Trend> {
        // Each tally's probability, and the rate at which failures make that grow.
        let mut tallies = vec![(0.0, 0.0); self.classes_of.len()];
        for (chance, &tally) in states.iter().zip(&self.tally_of) {
            tallies[tally].0 += chance;
        }
        for &(from, to, rate) in &self.failures {
            tallies[self.tally_of[from]].1 -= states[from] * rate;
            tallies[to].1 += states[from] * rate;
        }

        let mut chances = vec![0.0; self.variables.len() + 1];
        let mut growth = chances.clone();
        for ((chance, grows), classes) in tallies.into_iter().zip(&self.classes_of) {
            for &(class, share) in classes {
                chances[class] += share * chance;
                growth[class] += share * grows;
            }
        }
        Classes::trends_of(chances, growth)
    }
}
