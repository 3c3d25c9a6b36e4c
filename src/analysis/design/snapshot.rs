//! Each component's effect at the mission time, with every dependence rule and duty cycle followed.

use fixedbitset::FixedBitSet;
use itertools::Itertools;
use petgraph::graph::DiGraph;

use super::Measure;
use super::sensitivity::{Effect, effects};
use crate::analysis::System;
use crate::error::{Error, Result};
use crate::model::{Link, Part, Style, SuccessGraph, Terminals, Vertex, Wiring};
use crate::structure::SetKind;

/// The most minimal cuts whose unions are solved one by one, as dependence requires.
const MOST_CUTS: usize = 20_000;

/// A plain difference below this share of its terms is rounding.
const NOISE: f64 = 1e-13;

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
        let (moment, ties, budget) = (system.moment()?, system.ties()?, &system.budget);
        let variables = moment.variables()?;
        let (q, effects) = effects(system.independent_structure()?.circuit(budget)?, &variables, budget)?;
        let standing = |component: usize| {
            if ties.binds(component) && system.forced[component].is_none() {
                let given = |works| Ok(system.forcing(component, works).moment()?.chance()?.q);
                let (works, fails) = (given(true)?, given(false)?);
                let effect = Effect { works, fails, birnbaum: difference(fails, works) };
                let (own, gain) = (moment.component(component)?.q, difference(q, works));
                return Ok(Standing { q: own, effect, gain, most: f64::INFINITY });
            }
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
        let unions = if system.is_dependent()? {
            joint_unions(system)?
        } else {
            system.structure()?.cut_unions(&system.moment()?.variables()?[..system.forced.len()], &system.budget)?
        };
        Ok(unions.into_iter().map(|union| (union / self.q).clamp(0.0, 1.0)).collect())
    }
}

fn difference(larger: f64, smaller: f64) -> f64 {
    if (larger - smaller).abs() <= NOISE * larger { 0.0 } else { larger - smaller }
}

/// Solves each component's cuts as a system of their own, under the same rules.
fn joint_unions(system: &System) -> Result<Vec<f64>> {
    let (family, moment) = (system.family(SetKind::Cuts)?, system.moment()?);
    if *family.count() > MOST_CUTS.into() {
        return Err(Error::limit(format!("under dependence, Fussell-Vesely takes up to {MOST_CUTS} minimal cuts"))
            .help("use --measure criticality"));
    }
    let cuts = family.list(MOST_CUTS, &system.budget)?;
    let union = |component: usize| {
        let own = cuts.iter().filter(|cut| cut.contains(component)).collect_vec();
        system.budget.spend(cuts.len() + 200 * own.len())?;
        if own.is_empty() { Ok(0.0) } else { Ok(moment.chance_of(&in_series(&own))?.q) }
    };
    (0..system.forced.len()).map(union).collect()
}

/// The system that works while none of these cuts has failed.
fn in_series(cuts: &[&FixedBitSet]) -> Wiring {
    let mut graph = DiGraph::new();
    let (source, sink) = (graph.add_node(Vertex::junction(0)), graph.add_node(Vertex::junction(cuts.len())));
    for cut in cuts {
        let intact = graph.add_node(Vertex::junction(1));
        graph.add_edge(intact, sink, Link::default());
        for member in cut.ones() {
            graph.add_edge(source, intact, Link { part: Some(Part::Component(member)), two_way: false });
        }
    }
    let terminals = Some(Terminals { source, sinks: vec![sink] });
    Wiring { blocks: Vec::new(), system: SuccessGraph { graph, terminals, style: Style::Logic } }
}
