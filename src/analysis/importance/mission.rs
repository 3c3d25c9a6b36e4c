//! Each component's effect at the mission time, with every dependence rule and duty cycle followed.
//!
//! The measures of Birnbaum (1969) and those that follow from his take two passes over the diagram
//! for all independent components together. Each dependent one takes a few solutions of its part.

use crate::numeric::Probability;
use fixedbitset::FixedBitSet;
use itertools::Itertools;

use super::Measure;
use super::parts::Subsystems;
use crate::analysis::dependence::Clusters;
use crate::analysis::{Property, System};
use crate::budget::cost::limit;
use crate::error::{Error, Result, Setting, say};
use crate::model::{Block, Logic, Part, Wiring};
use crate::structure::{Effect, Effects, SetKind};

/// The most minimal cuts whose unions are solved one by one, as dependence requires.
const MOST_CUTS: usize = 20_000;

/// A plain difference below this share of its terms is rounding.
const NOISE: f64 = 1e-13;

/// A difference below this share of its terms has lost too many digits.
const CANCELLED: f64 = 1e-3;

/// What a cut costs as a part of a system of its own.
const STEPS_PER_CUT: usize = 200;

/// The system's Q, and what each component does to it.
pub(super) struct MissionEffects {
    pub q: f64,
    /// See [`Effects::doubt`].
    pub doubt: f64,
    components: Vec<ComponentEffect>,
    subsystems: Subsystems,
}

struct ComponentEffect {
    /// Its own chance of having failed; NaN if it has no data.
    q: f64,
    effect: Effect,
    /// Q − Q0.
    gain: f64,
    /// Whether a rule ties it to others. Forcing its state then changes theirs, and is not the same
    /// as seeing it.
    is_bound: bool,
}

impl MissionEffects {
    pub fn new(system: &System) -> Result<Self> {
        let moment = system.moment()?;
        let dependencies = system.dependencies()?;
        let budget = &system.budget;
        let variables = moment.variables()?;
        let Effects {
            chance: Probability { q, .. },
            variables: effects,
            doubt,
            ..
        } = system
            .independent_structure()?
            .evaluator(budget)?
            .effects(&variables)?;
        let subsystems = Subsystems::new(system, q)?;
        let of_component = |component: usize| {
            if dependencies.binds(component) && system.forced[component].is_none() {
                let (part, member) = subsystems.of(component);
                let given = |works| Ok(part.system.forcing(member, works).moment()?.chance()?.q);
                let works = given(true)?;
                let fails = given(false)?;
                let effect = Effect {
                    works: part.floor + part.scale * works,
                    fails: part.floor + part.scale * fails,
                    birnbaum: part.scale * difference(fails, works),
                };
                let own = moment.component(component)?.q;
                let gain = part.scale * difference(part.q, works);
                return Ok(ComponentEffect {
                    q: own,
                    effect,
                    gain,
                    is_bound: true,
                });
            }
            let effect = effects[component].unwrap_or(Effect {
                works: q,
                fails: q,
                birnbaum: 0.0,
            });
            let lacks_data = effects[component].is_none() && system.life(component).is_err();
            let own = variables[component].q;
            Ok(ComponentEffect {
                q: if lacks_data { f64::NAN } else { own },
                effect,
                gain: own * effect.birnbaum,
                is_bound: false,
            })
        };
        Ok(Self {
            q,
            doubt,
            components: (0..system.forced.len())
                .map(of_component)
                .collect::<Result<_>>()?,
            subsystems,
        })
    }

    /// Whether Q changes with this component. One that a rule binds can matter though it is in no
    /// minimal set.
    pub fn feels(&self, component: usize) -> bool {
        self.components[component].effect.birnbaum != 0.0
    }

    /// A measure of one moment, for each component.
    pub fn column(&self, measure: Measure) -> Result<Vec<f64>> {
        let value = |(component, of_component): (usize, &ComponentEffect)| {
            let ComponentEffect {
                q,
                effect:
                    Effect {
                        works,
                        fails,
                        birnbaum,
                    },
                gain,
                is_bound,
            } = *of_component;
            // Rounding must not put a ratio on the wrong side of 1.
            let ratio = |value: f64| {
                if is_bound || birnbaum < 0.0 || value.is_nan() {
                    value
                } else {
                    value.max(1.0)
                }
            };
            let (part, member) = self.subsystems.of(component);
            let share = |failed: f64| (failed / self.q).clamp(0.0, 1.0);
            Ok(match measure {
                Measure::Criticality if is_bound => {
                    share(part.scale * chance_of_critical_failure(&part.system, member)?)
                }
                Measure::Criticality if birnbaum == 0.0 => 0.0 / self.q,
                Measure::Criticality => (q * birnbaum / self.q).clamp(f64::NEG_INFINITY, 1.0),
                Measure::Diagnostic if is_bound => {
                    let both = failed_with_system(&part.system.model.wiring, member, false);
                    share(part.floor * q + part.scale * part.system.moment()?.chance_of(&both)?.q)
                }
                Measure::Diagnostic => (q * (fails / self.q)).clamp(0.0, 1.0),
                Measure::Improvement => gain,
                Measure::Raw => ratio(fails / self.q),
                Measure::Rrw => ratio(self.q / works),
                _ => birnbaum,
            })
        };
        self.components.iter().enumerate().map(value).collect()
    }

    /// For each component, the share of Q in which some minimal cut that holds it has failed.
    pub fn fussell_vesely(&self, system: &System) -> Result<Vec<f64>> {
        system.require(Property::Coherence, |_| {
            Error::input("it needs a coherent system, and this one has negations").advise(say!(
                "{} is the nearest to Fussell-Vesely",
                Setting::Measure.to(Measure::Criticality)
            ))
        })?;
        let unions = if !system.has(Property::Independence)? {
            joint_unions(system)?
        } else {
            system.structure()?.cut_unions(
                &system.moment()?.variables()?[..system.forced.len()],
                &system.budget,
            )?
        };
        Ok(unions
            .into_iter()
            .map(|union| (union / self.q).clamp(0.0, 1.0))
            .collect())
    }
}

/// A difference, or 0 if it is only rounding.
pub(super) fn difference(larger: f64, smaller: f64) -> f64 {
    if (larger - smaller).abs() <= NOISE * larger {
        0.0
    } else {
        larger - smaller
    }
}

/// The chance that a component and the system have failed, and that the system would work if that
/// component alone did.
///
/// It is the chance that both have failed, less the chance that the system would have failed
/// anyway. Where that cancels, the event is solved as one system, unless its two copies of the
/// structure cost too much.
fn chance_of_critical_failure(system: &System, component: usize) -> Result<f64> {
    let moment = system.moment()?;
    let wiring = &system.model.wiring;
    let both = moment
        .chance_of(&failed_with_system(wiring, component, false))?
        .q;
    let anyway = moment
        .chance_of(&failed_with_system(wiring, component, true))?
        .q;
    let plain = difference(both, anyway);
    if plain >= CANCELLED * both {
        return Ok(plain);
    }
    let allowed = system.with_step_limit(limit::CRITICALITY);
    let direct = allowed
        .moment()?
        .chance_of(&failed_and_critical(wiring, component));
    Ok(system
        .budget
        .if_affordable(direct)?
        .map_or(plain, |chance| chance.q))
}

/// Solves each component's cuts as a system of their own, under the same rules.
fn joint_unions(system: &System) -> Result<Vec<f64>> {
    let family = system.family(SetKind::Cuts)?;
    let moment = system.moment()?;
    if *family.count() > MOST_CUTS.into() {
        return Err(Error::limit(format!(
            "under dependence, Fussell-Vesely takes up to {MOST_CUTS} minimal cuts"
        ))
        .advise(say!("use {}", Setting::Measure.to(Measure::Criticality))));
    }
    let cuts = family.list(MOST_CUTS, &system.budget)?;
    let mut holding = vec![Vec::new(); system.forced.len()];
    for cut in &cuts {
        cut.ones().for_each(|member| holding[member].push(cut));
    }
    let clusters = Clusters::new(system);
    let are_many = clusters.are_many();
    let union = |own: &Vec<&FixedBitSet>| {
        system.budget.spend(STEPS_PER_CUT * own.len())?;
        match own[..] {
            [] => Ok(0.0),
            _ if are_many => Ok(clusters
                .system(in_series(own), None)
                .0
                .moment()?
                .chance()?
                .q),
            _ => Ok(moment.chance_of(&in_series(own))?.q),
        }
    };
    holding.iter().map(union).collect()
}

/// The system that works while none of these cuts has failed.
fn in_series(cuts: &[&FixedBitSet]) -> Wiring {
    let mut logic = Logic::new();
    let mut intact = Vec::new();
    for cut in cuts {
        let members = cut
            .ones()
            .map(|member| logic.mention("", Part::Component(member)))
            .collect_vec();
        intact.push(logic.any(&members));
    }
    let top = logic.all(&intact);
    Wiring::new(Vec::new(), logic.finish(top))
}

/// What fails when the component has, and so has the system with that component taken as working or
/// as failed.
pub(super) fn failed_with_system(wiring: &Wiring, component: usize, works: bool) -> Wiring {
    let mut blocks = Vec::new();
    let mut logic = Logic::new();
    let either = [
        Part::Component(component),
        given(wiring, component, works, &mut blocks),
    ]
    .map(|part| logic.mention("", part));
    let top = logic.any(&either);
    Wiring::new(blocks, logic.finish(top))
}

/// What fails when both have, and the system would work if that component alone did.
pub(super) fn failed_and_critical(wiring: &Wiring, component: usize) -> Wiring {
    let mut blocks = Vec::new();
    let [without, with] = [false, true].map(|works| given(wiring, component, works, &mut blocks));
    let mut logic = Logic::new();
    let [own, without, with] =
        [Part::Component(component), without, with].map(|part| logic.mention("", part));
    let fails_anyway = logic.not_all(&[with]);
    let top = logic.any(&[own, without, fails_anyway]);
    Wiring::new(blocks, logic.finish(top))
}

/// Adds the structure with a constant in one component's place to `blocks`. No rule sees that
/// constant.
fn given(wiring: &Wiring, component: usize, works: bool, blocks: &mut Vec<Block>) -> Part {
    let first = blocks.len();
    let mut constant = Logic::new();
    let mut copy = wiring.without_shared_risks().into_owned();
    copy.replace_parts(|part| match part {
        Part::Block(block) => Part::Block(first + 1 + block),
        _ if part == Part::Component(component) => Part::Block(first),
        _ => part,
    });
    let top = constant.constant(works);
    blocks.push(Block {
        name: String::new(),
        graph: constant.finish(top),
    });
    blocks.extend(copy.blocks);
    blocks.push(Block {
        name: String::new(),
        graph: copy.system,
    });
    Part::Block(blocks.len() - 1)
}
