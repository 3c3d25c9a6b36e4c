//! Each component's effect at the mission time, with every dependence rule and duty cycle followed.

use super::Measure;
use super::sensitivity::{Effect, effects};
use crate::analysis::System;
use crate::error::{Error, Result};

pub(super) struct Snapshot {
    pub q: f64,
    components: Vec<Standing>,
}

struct Standing {
    /// Its own chance of having failed; NaN if it has no data.
    q: f64,
    effect: Effect,
    /// Q − Q0.
    gain: f64,
    /// What a share of Q cannot pass: 1, unless the component is dependent.
    most: f64,
}

impl Snapshot {
    pub fn new(system: &System) -> Result<Self> {
        if !system.model.dependence.is_empty() || system.model.components.iter().any(|own| own.duty.is_some()) {
            return Err(Error::limit("importance does not follow dependence rules or duty cycles"));
        }
        let variables = system.chances()?;
        let (q, effects) = effects(system.circuit()?, &variables, &system.budget)?;
        let standing = |component: usize| {
            let effect = effects[component].unwrap_or(Effect { works: q, fails: q, birnbaum: 0.0 });
            let lacks_data = effects[component].is_none() && system.life(component).is_err();
            let own = variables[component].q;
            Ok(Standing { q: if lacks_data { f64::NAN } else { own }, effect, gain: own * effect.birnbaum, most: 1.0 })
        };
        Ok(Self { q, components: (0..system.forced.len()).map(standing).collect::<Result<_>>()? })
    }

    /// Whether Q changes with this component. One that a rule binds can matter though it is in no minimal set.
    pub fn feels(&self, component: usize) -> bool {
        self.components[component].effect.birnbaum != 0.0
    }

    /// A measure that follows from Q1 and Q0, for each component.
    pub fn column(&self, measure: Measure) -> Vec<f64> {
        let value = |&Standing { q, effect: Effect { works, fails, birnbaum }, gain, most }: &Standing| {
            // Rounding must not put a ratio on the wrong side of 1.
            let ratio = |value: f64| match birnbaum {
                _ if most > 1.0 || birnbaum < 0.0 || value.is_nan() => value,
                _ => value.max(1.0),
            };
            match measure {
                Measure::Criticality if birnbaum == 0.0 => 0.0 / self.q,
                Measure::Criticality => (q * birnbaum / self.q).clamp(f64::NEG_INFINITY, most),
                Measure::Diagnostic => (q * (fails / self.q)).clamp(0.0, most),
                Measure::Improvement => gain,
                Measure::Raw => ratio(fails / self.q),
                Measure::Rrw => ratio(self.q / works),
                _ => birnbaum,
            }
        };
        self.components.iter().map(value).collect()
    }

    /// For each component, the share of Q in which some minimal cut that holds it has failed.
    pub fn fussell_vesely(&self, system: &System) -> Result<Vec<f64>> {
        if !system.structure()?.is_coherent() {
            return Err(Error::input("it needs a coherent system, and this one has negations")
                .help("--measure criticality is the nearest to Fussell-Vesely"));
        }
        let unions = system.structure()?.cut_unions(&system.chances()?, &system.budget)?;
        Ok(unions.into_iter().map(|union| (union / self.q).clamp(0.0, 1.0)).collect())
    }
}

impl System {
    pub(super) fn failure_shares_unknown(&self) -> Result<Vec<f64>> {
        Err(Error::limit("Barlow-Proschan is not available"))
    }
}
