//! For each dependent component, the smallest system in which its measures can be found.
//!
//! A part that is independent of all else enters Q linearly. So a component's effect on the system
//! is its effect on such a part, times that part's own Birnbaum measure.

use foldhash::HashMap;

use crate::analysis::dependence::Clusters;
use crate::analysis::{Property, System};
use crate::error::Result;
use crate::model::{Logic, Wiring};
use crate::structure::Input;

/// A part as a system of its own. The whole's Q is `floor` and `scale` times the part's.
pub(super) struct Subsystem {
    pub system: System,
    pub q: f64,
    pub floor: f64,
    pub scale: f64,
}

pub(super) struct Subsystems {
    all: Vec<Subsystem>,
    /// For each component that a rule names, its subsystem and its number there. The others are in
    /// the first, which is the whole.
    places: HashMap<usize, (usize, usize)>,
}

impl Subsystems {
    /// `q` is that of the whole.
    pub fn new(system: &System, q: f64) -> Result<Self> {
        let mut subsystems = Self {
            all: vec![Subsystem {
                system: system.clone(),
                q,
                floor: 0.0,
                scale: 1.0,
            }],
            places: HashMap::default(),
        };
        if !system.has(Property::Independence)? && system.has(Property::Coherence)? {
            let clusters = Clusters::new(system);
            if clusters.are_many() {
                subsystems.add_parts(system, &clusters)?;
            }
        }
        Ok(subsystems)
    }

    /// A component's subsystem, and its number there.
    pub fn of(&self, component: usize) -> (&Subsystem, usize) {
        let (subsystem, own) = self
            .places
            .get(&component)
            .copied()
            .unwrap_or((0, component));
        (&self.all[subsystem], own)
    }

    fn add_parts(&mut self, whole: &System, clusters: &Clusters) -> Result<()> {
        let structure = whole.structure()?;
        let inputs = structure.independent_parts(&clusters.of);
        let has_rules = |input: &Input| {
            input
                .variable()
                .is_none_or(|component| clusters.has_rules(component))
        };
        let wired = |input: Input| Some((input, structure.wiring_of(input)?));
        let parts: Option<Vec<_>> = inputs.into_iter().filter(has_rules).map(wired).collect();
        let Some(parts) = parts.filter(|parts| parts.len() > 1) else {
            return Ok(());
        };

        let mut modules = HashMap::default();
        let mut systems = Vec::new();
        for (input, wiring) in parts {
            let (system, components) = clusters.system(wiring, None);
            let chance = system.moment()?.chance()?;
            if let Input::Module(module) = input {
                modules.insert(module, chance);
            }
            systems.push((input, system, components, chance.q));
        }
        let effects = whole
            .evaluator()?
            .given(modules)
            .effects(&whole.marginal_chances()?)?;
        let idle = (self.all[0].q, 0.0);
        for (input, system, components, q) in systems {
            let effect = *input.pick(&effects.variables, &effects.modules);
            let (floor, scale) = effect.map_or(idle, |effect| (effect.works, effect.birnbaum));
            self.add(
                Subsystem {
                    system,
                    q,
                    floor,
                    scale,
                },
                components,
            );
        }

        // What is left are the clusters that the structure does not hold.
        for component in (0..whole.forced.len()).filter(|&component| clusters.has_rules(component))
        {
            if !self.places.contains_key(&component) {
                let mut logic = Logic::new();
                let top = logic.constant(true);
                let wiring = Wiring::new(Vec::new(), logic.finish(top));
                let (system, components) = clusters.system(wiring, Some(component));
                self.add(
                    Subsystem {
                        system,
                        q: 0.0,
                        floor: idle.0,
                        scale: idle.1,
                    },
                    components,
                );
            }
        }
        Ok(())
    }

    fn add(&mut self, subsystem: Subsystem, components: Vec<usize>) {
        let places = (0..).map(|own| (self.all.len(), own));
        self.places.extend(components.into_iter().zip(places));
        self.all.push(subsystem);
    }
}
