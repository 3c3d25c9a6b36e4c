//! For each dependent component, the smallest system in which its measures can be found.
//!
//! A part that is independent of all else enters Q linearly. So a component's effect on the system
//! is its effect on such a part, times that part's own Birnbaum measure.

use foldhash::HashMap;
use itertools::izip;

use crate::analysis::dependence::Clusters;
use crate::analysis::{Property, System};
use crate::error::Result;
use crate::model::{Logic, Wiring};
use crate::numeric::Probability;
use crate::structure::Input;

/// A part that is independent of all else, as a system of its own.
pub(super) struct Piece {
    /// What it is in the whole's structure. None for a cluster that this does not hold.
    input: Option<Input>,
    pub system: System,
    /// The numbers that its components have in the whole.
    pub components: Vec<usize>,
}

/// The whole's Q is `floor`, and `scale` times a part's.
#[derive(Clone, Copy)]
pub(super) struct Lever {
    pub floor: f64,
    pub scale: f64,
}

impl Lever {
    /// Of the whole itself.
    pub const WHOLE: Self = Self {
        floor: 0.0,
        scale: 1.0,
    };
}

/// The pieces of a coherent system that hold the `wanted` components. None unless those are several.
pub(super) fn pieces(
    whole: &System,
    clusters: &Clusters,
    wanted: &dyn Fn(usize) -> bool,
) -> Result<Option<Vec<Piece>>> {
    let structure = whole.structure()?;
    let inputs = structure.independent_parts(&clusters.of).into_iter();
    let wired = |input: Input| Some((input, structure.wiring_of(input)?));
    let inputs = inputs.filter(|input| input.variable().is_none_or(wanted));
    let parts: Option<Vec<_>> = inputs.map(wired).collect();
    let Some(parts) = parts.filter(|parts| parts.len() > 1) else {
        return Ok(None);
    };

    let mut is_placed = vec![false; whole.forced.len()];
    let piece = |input, wiring, also, is_placed: &mut [bool]| {
        let (system, components) = clusters.system(wiring, also);
        components.iter().for_each(|&own| is_placed[own] = true);
        Piece {
            input,
            system,
            components,
        }
    };
    let mut pieces = Vec::new();
    for (input, wiring) in parts {
        pieces.push(piece(Some(input), wiring, None, &mut is_placed));
    }
    // What is left are the clusters that the structure does not hold.
    for component in (0..whole.forced.len()).filter(|&component| wanted(component)) {
        if !is_placed[component] {
            let mut logic = Logic::new();
            let top = logic.constant(true);
            let wiring = Wiring::new(Vec::new(), logic.finish(top));
            pieces.push(piece(None, wiring, Some(component), &mut is_placed));
        }
    }
    Ok(Some(pieces))
}

/// Each piece's lever, from the `chances` of the pieces and those of the other `variables`.
pub(super) fn levers(
    whole: &System,
    pieces: &[Piece],
    chances: &[Probability],
    mut variables: Vec<Probability>,
) -> Result<Vec<Lever>> {
    let mut modules = HashMap::default();
    for (piece, &chance) in pieces.iter().zip(chances) {
        match piece.input {
            Some(Input::Module(module)) => drop(modules.insert(module, chance)),
            Some(Input::Variable(variable)) => variables[variable] = chance,
            None => {}
        }
    }
    let effects = whole.evaluator()?.given(modules).effects(&variables)?;
    let lever = |piece: &Piece| {
        let effect = piece
            .input
            .and_then(|input| *input.pick(&effects.variables, &effects.modules));
        let (floor, scale) =
            effect.map_or((effects.chance.q, 0.0), |own| (own.works, own.birnbaum));
        Lever { floor, scale }
    };
    Ok(pieces.iter().map(lever).collect())
}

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
        let Some(pieces) = pieces(whole, clusters, &|own| clusters.has_rules(own))? else {
            return Ok(());
        };
        let chances = pieces.iter().map(|piece| piece.system.moment()?.chance());
        let chances = chances.collect::<Result<Vec<_>>>()?;
        let levers = levers(whole, &pieces, &chances, whole.marginal_chances()?)?;
        for (piece, chance, Lever { floor, scale }) in izip!(pieces, chances, levers) {
            let places = (0..).map(|own| (self.all.len(), own));
            self.places.extend(piece.components.into_iter().zip(places));
            self.all.push(Subsystem {
                system: piece.system,
                q: chance.q,
                floor,
                scale,
            });
        }
        Ok(())
    }
}
