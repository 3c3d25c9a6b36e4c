//! Importance for the unavailability in the long run.
//!
//! A component that is repaired by itself and at once is as good as one with a fixed probability.
//! Under a rule, a crew or a proof test, each component takes five solutions of the smallest part that
//! is independent of the rest.

use itertools::{Itertools, izip};

use super::mission::{difference, failed_and_critical, failed_with_system};
use super::parts::{Lever, levers, pieces};
use super::{DEPENDENCE, Importance, ImportanceOptions, Measure};
use crate::analysis::dependence::Clusters;
use crate::analysis::repair::{Calendar, Joint};
use crate::analysis::{Life, Property, System};
use crate::budget::cost;
use crate::error::{Error, ErrorKind, Result, Setting, say};
use crate::model::{Failure, Logic, Model, Part, Wiring};
use crate::numeric::Probability;

/// The long-run probabilities from which one component's measures follow.
#[derive(Clone, Copy, Default)]
struct Effect {
    /// Q if it is taken as working, and as failed.
    works: f64,
    fails: f64,
    /// The second less the first, and Q less the first.
    birnbaum: f64,
    gain: f64,
    /// That it and the system are down; and that, if so, its repair alone would mend the system.
    with_system: f64,
    critical: f64,
}

/// A part of the system, at the times that stand for the long run.
struct Subsystem {
    system: System,
    /// The numbers that its components have in the whole.
    components: Vec<usize>,
    chances: Vec<Probability>,
    levers: Vec<Lever>,
}

impl Subsystem {
    /// The independent parts of a system, or else the whole, whose `chances` these are.
    fn all(whole: &System, times: &[f64], chances: Vec<Probability>) -> Result<Vec<Self>> {
        let clusters = Clusters::under_repair(whole);
        let pieces = if clusters.can_be_cut() && whole.has(Property::Coherence)? {
            pieces(whole, &clusters, &|own| whole.forced[own].is_none())?
        } else {
            None
        };
        let Some(pieces) = pieces else {
            return Ok(vec![Self {
                system: whole.clone(),
                components: (0..whole.forced.len()).collect(),
                chances,
                levers: vec![Lever::WHOLE; times.len()],
            }]);
        };

        let budget = &whole.budget;
        budget.make_room(cost::bytes::<(Probability, Lever)>(
            pieces.len() * times.len(),
        ))?;
        let solve = |piece: usize| Joint::new(&pieces[piece].system, None)?.settled_chances(times);
        let chances = budget.try_map_parallel(pieces.len(), solve)?;
        let mut all_levers = vec![Vec::with_capacity(times.len()); pieces.len()];
        for time in 0..times.len() {
            let now = chances.iter().map(|own| own[time]).collect_vec();
            let others = vec![Probability::certain(true); whole.forced.len()];
            for (own, lever) in all_levers
                .iter_mut()
                .zip(levers(whole, &pieces, &now, others)?)
            {
                own.push(lever);
            }
        }
        let all = izip!(pieces, chances, all_levers).map(|(piece, chances, levers)| Self {
            system: piece.system,
            components: piece.components,
            chances,
            levers,
        });
        Ok(all.collect())
    }

    /// One member's effect on the whole, as an average over `times` with their `weights`.
    fn effect(
        &self,
        member: usize,
        measures: &[Measure],
        times: &[f64],
        weights: &[f64],
    ) -> Result<Effect> {
        // Means of a Q of this part, times the floor and times the scale.
        let means = |chances: &[Probability]| {
            let terms = izip!(chances, &self.levers, weights);
            terms.fold([0.0; 2], |[floor, scale], (chance, lever, weight)| {
                let q = weight * chance.q;
                [floor + q * lever.floor, scale + q * lever.scale]
            })
        };
        let solve = |system: &System, wiring: Option<&Wiring>| {
            let chances = Joint::new(system, wiring)?.settled_chances(times)?;
            Ok::<_, Error>(means(&chances))
        };
        let [floor, _] = means(&vec![Probability::certain(false); times.len()]);
        let [_, usual] = means(&self.chances);
        let [_, works] = solve(&self.system.forcing(member, true), None)?;
        let [_, fails] = solve(&self.system.forcing(member, false), None)?;
        let mut effect = Effect {
            works: floor + works,
            fails: floor + fails,
            birnbaum: difference(fails, works),
            gain: difference(usual, works),
            ..Effect::default()
        };

        // One that does not matter may lack its data, and then how often it is down is not known.
        let if_known = |wiring: Wiring| match solve(&self.system, Some(&wiring)) {
            Err(error) if error.kind() == ErrorKind::Input => Ok([f64::NAN; 2]),
            found => found,
        };
        let wiring = &self.system.model.wiring;
        if measures.contains(&Measure::Diagnostic) {
            [_, effect.with_system] = if_known(failed_with_system(wiring, member, false))?;
            if floor > 0.0 {
                let alone = Wiring::new(Vec::new(), Logic::of(Part::Component(member)));
                let [with_others, _] = if_known(alone)?;
                effect.with_system += with_others;
            }
        }
        if measures.contains(&Measure::Criticality) {
            let [_, critical] = if_known(failed_and_critical(wiring, member))?;
            effect.critical = if critical.is_nan() { 0.0 } else { critical };
        }
        Ok(effect)
    }
}

impl System {
    pub(super) fn importance_under_repair(
        &self,
        options: &ImportanceOptions,
    ) -> Result<Importance> {
        self.require_repairs()?;
        let joint = Joint::new(self, None)?;
        let are_plain = joint.are_all_alone()?;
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
            self.importance_by_solving(&joint, Measure::all().filter(applies).collect())?
        } else {
            self.importance_by_solving(&joint, options.measure.iter().copied().unique().collect())?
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

    /// Q in the long run, and each component's effect on it.
    fn long_run_effects(&self, joint: &Joint, measures: &[Measure]) -> Result<(f64, Vec<Effect>)> {
        // A component that does not matter still has its own chance, and so its own tests.
        let has_law = |&own: &usize| matches!(self.life(own), Ok(Life::Timed(_)));
        let timed = (0..self.forced.len()).filter(has_law);
        let tests = timed.filter_map(|own| self.model.components[own].test);
        let calendar = Calendar::of(joint.calendar.tests.iter().copied().chain(tests));
        let (times, weights): (Vec<_>, Vec<_>) =
            joint.long_run_times(&calendar)?.into_iter().unzip();
        let chances = joint.settled_chances(&times)?;
        let q = chances
            .iter()
            .zip(&weights)
            .map(|(own, weight)| own.q * weight)
            .sum();

        let parts = Subsystem::all(self, &times, chances)?;
        let mut places = vec![None; self.forced.len()];
        for part in &parts {
            for (member, &component) in part.components.iter().enumerate() {
                places[component] = self.forced[component].is_none().then_some((part, member));
            }
        }
        let effect = |component: usize| match places[component] {
            Some((part, member)) => part.effect(member, measures, &times, &weights),
            None => Ok(Effect::default()),
        };
        Ok((q, self.budget.try_map_parallel(places.len(), effect)?))
    }

    fn importance_by_solving(&self, joint: &Joint, measures: Vec<Measure>) -> Result<Importance> {
        let (q, effects) = self.long_run_effects(joint, &measures)?;
        let mut notes = vec![DEPENDENCE.to_owned()];
        let mut columns = Vec::new();
        for &measure in &measures {
            let value = |own: &Effect| match measure {
                Measure::Criticality => (own.critical / q).clamp(0.0, 1.0),
                Measure::Diagnostic => (own.with_system / q).clamp(0.0, 1.0),
                Measure::Improvement => own.gain,
                Measure::Raw => own.fails / q,
                Measure::Rrw => q / own.works,
                _ => own.birnbaum,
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
            .map(|(own, is_used)| is_used || own.gain != 0.0)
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
