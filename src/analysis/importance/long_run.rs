//! Importance for the unavailability in the long run.
//!
//! A component that is repaired by itself and at once is as good as one with a fixed probability.
//! Under a rule, a crew or a proof test, each component takes four solutions of the whole system.

use itertools::Itertools;

use super::mission::{difference, failed_and_critical, failed_with_system};
use super::{DEPENDENCE, Importance, ImportanceOptions, Measure};
use crate::analysis::System;
use crate::analysis::repair::Joint;
use crate::error::{Error, Result, Setting, say};
use crate::model::{Failure, Model};

/// The long-run probabilities from which one component's measures follow.
#[derive(Clone, Copy, Default)]
struct Effect {
    /// Q if it is taken as working, and as failed.
    works: f64,
    fails: f64,
    /// That it and the system are down; and that, if so, its repair alone would mend the system.
    with_system: f64,
    critical: f64,
}

impl System {
    pub(super) fn importance_under_repair(
        &self,
        options: &ImportanceOptions,
    ) -> Result<Importance> {
        self.require_repairs()?;
        let joint = Joint::new(self, None)?;
        let are_plain = joint.are_all_alone();
        let applies = |measure: &Measure| match measure {
            Measure::BarlowProschan => false,
            Measure::FussellVesely => are_plain,
            _ => true,
        };
        if let Some(measure) = options.measure.iter().find(|measure| !applies(measure)) {
            let cause = format!(
                "{} is not found for this system under repair",
                measure.title()
            );
            return Err(Error::input(cause)
                .advise(say!("use {}", Setting::Measure.to(Measure::Criticality))));
        }
        let importance = if are_plain {
            // This names a component that matters and lacks its `mttr`.
            joint.stationary()?;
            self.in_the_long_run()?
                .importance_with(&options.clone().repair(false))?
        } else if options.measure.is_empty() {
            self.importance_by_solving(Measure::all().filter(applies).collect())?
        } else {
            self.importance_by_solving(options.measure.iter().copied().unique().collect())?
        };
        Ok(Importance {
            time: None,
            repair: true,
            ..importance
        })
    }

    /// The same structure, in which each component has its long-run unavailability for ever.
    fn in_the_long_run(&self) -> Result<Self> {
        let mut model = Model::clone(&self.model);
        model.dependence = Default::default();
        for (index, component) in model.components.iter_mut().enumerate() {
            // One that does not matter may lack its data.
            let service = self
                .life(index)
                .and_then(|life| self.service(index, &life, None));
            component.failure = Failure::Fails(
                service
                    .map(|own| own.chance.exact().q)
                    .unwrap_or_default()
                    .into(),
            );
            component.duty = None;
        }
        Ok(self.with_data_of(model))
    }

    fn importance_by_solving(&self, measures: Vec<Measure>) -> Result<Importance> {
        let q = self.long_run_unavailability(None)?;
        let wiring = &self.model.wiring;
        let wants = |measure| measures.contains(&measure);
        let effect = |component: usize| {
            if self.forced[component].is_some() {
                return Ok(Effect::default());
            }
            let given = |works| self.forcing(component, works).long_run_unavailability(None);
            let mut effect = Effect {
                works: given(true)?,
                fails: given(false)?,
                ..Effect::default()
            };
            if wants(Measure::Diagnostic) {
                effect.with_system = self
                    .long_run_unavailability(Some(&failed_with_system(wiring, component, false)))?;
            }
            if wants(Measure::Criticality) {
                effect.critical =
                    self.long_run_unavailability(Some(&failed_and_critical(wiring, component)))?;
            }
            Ok(effect)
        };
        let effects = self.budget.try_map_parallel(self.forced.len(), effect)?;

        let mut notes = vec![DEPENDENCE.to_owned()];
        let mut columns = Vec::new();
        for &measure in &measures {
            let value = |own: &Effect| match measure {
                Measure::Criticality => (own.critical / q).clamp(0.0, 1.0),
                Measure::Diagnostic => (own.with_system / q).clamp(0.0, 1.0),
                Measure::Improvement => difference(q, own.works),
                Measure::Raw => own.fails / q,
                Measure::Rrw => q / own.works,
                _ => difference(own.fails, own.works),
            };
            columns.push((
                measure,
                match measure {
                    Measure::Structural => self.structural(&mut notes)?,
                    _ => effects.iter().map(value).collect(),
                },
            ));
        }
        let matters = effects.iter().zip(self.structure()?.used());
        let matters = matters
            .map(|(own, is_used)| is_used || difference(q, own.works) != 0.0)
            .collect_vec();
        Ok(Importance {
            time: None,
            unit: self.model.unit.clone(),
            unreliability: Some(q.min(1.0)),
            repair: true,
            measures,
            components: self.ranked(&columns, &matters),
            notes,
        })
    }
}
